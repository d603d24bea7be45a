# SPDX-License-Identifier: GPL-2.0-only
"""From a board's tree and a request to an overlay that has been applied and checked."""

from collections import Counter
from dataclasses import dataclass

from ..panel import table
from ..panel.table import InputError
from . import backlight, dtc, graph, hosts, listing, outputs, panel_node, pins, source
from .outputs import Output
from .plan import Plan
from .request import Request
from .tree import Tree, unflatten

UNTRIED = (
    "Nobody has run this driver on a real panel: check each pin and voltage before you connect one."
)


@dataclass(frozen=True)
class Result:
    source: str
    notes: list[str]
    merged: bytes
    # This is true if the overlay uses phandle numbers, and so fits only this build of the tree.
    by_number: bool


def has_our_panel(tree: Tree) -> bool:
    ours = set(table.compatibles())
    return any(ours.intersection(node.compatible) for node in tree.nodes)


def refuse_board(tree: Tree, is_running: bool) -> None:
    if any(name.startswith(hosts.RASPBERRY_PI) for name in tree.root.compatible):
        raise InputError(
            "a Raspberry Pi has ready overlays: 'auo-panel fit PANEL --host HOST' prints the lines"
            " for config.txt"
        )
    if "__fixups__" in tree.root.children or not tree.root.compatible:
        raise InputError("this is an overlay or a fragment: give the board's whole tree")
    # An overlay that is written against another one would not work once it had replaced that one.
    if any(label.startswith(source.PREFIX) for label in tree.labels) or (
        is_running and has_our_panel(tree)
    ):
        raise InputError(
            "this tree has the panel's overlay in it already: give the board's own .dtb"
        )


def _take_output(plan: Plan, output: Output) -> None:
    tree, name = plan.tree, output.name(plan.tree)
    if output.host.refusal:
        raise InputError(f"{name} cannot drive this panel: {output.host.refusal}")
    if output.host.pll and "lvds-channel@0" in output.device.children:
        raise InputError(
            "NXP's own kernel forces the pixel clock: write the node by hand, with the timing from"
            " 'auo-panel fit PANEL --host imx8mp-nxp'"
        )
    if old := output.panel:
        old_backlight = tree.follow(old, "backlight")
        plan.replaced |= (
            {old, old_backlight} if old_backlight and backlight.is_simple(old_backlight) else {old}
        )
    elif not plan.request.names_wiring:
        raise InputError(
            "this tree has no panel, so say how yours is wired, with --output, --vdd-gpio, --pwm,"
            f" --led-enable-gpio and --vled-gpio.\n{listing.text(tree)}"
        )
    plan.refuse_if_used(name, filter(None, [output.sink(tree)]))
    if output.host.warning:
        plan.note(f"About {name}: {output.host.warning}")


def _check(merged: Tree, compatible: str) -> None:
    """Refuses faults that the schemas cannot see, and that give no picture and no message."""
    panels = [node for node in merged.nodes if compatible in node.compatible and node.enabled]
    if not panels:
        raise InputError("the panel would not be enabled, as a node above it is not")
    for panel in panels:
        for end in graph.endpoints(panel):
            far = graph.remote(merged, end)
            if not far or graph.remote(merged, far) is not end or not far.enabled:
                raise InputError(f"{end.path} would not be linked both ways to an enabled host")
        for name in panel.properties:
            if name.endswith(("-supply", "-gpios", "pwms", "backlight", "-bus")) and panel.cell(
                name
            ):
                provider = merged.follow(panel, name)
                if not provider or not provider.enabled:
                    raise InputError(f"the {name} of {panel.path} would be missing or disabled")


def _refuse_shared_gpios(plan: Plan, merged: Tree) -> None:
    """The old wiring's pins are free for the user to name, but some of them may have been kept."""
    requests = Counter(
        (pin.provider.path, pin.number)
        for node in merged.nodes
        if node.enabled
        for pin in pins.gpios(merged, node)
    )
    for pin, flag in plan.taken.items():
        if not pin.is_pwm and requests[pin.provider.path, pin.number] > 1:
            raise InputError(
                f"{flag}: {pin.name(plan.tree)} keeps its job from the old wiring too: choose"
                " another pin, or move that job with --led-enable-gpio or --hpd-gpio"
            )


def generate(tree: Tree, request: Request) -> Result:
    plan, panel = Plan(tree, request), request.target.panel
    if request.target.remark:
        plan.note(request.target.remark)
    given_up = [outputs.lookup(tree, "--disable", name) for name in request.disable]
    for node in given_up:
        plan.disable(node, "As --disable asks.")
    output = outputs.choose(tree, request)
    _take_output(plan, output)
    panel_node.write(plan, output)
    for node in given_up:
        if node.enabled and (harm := plan.harm_of_disabling(node)):
            raise InputError(f"{tree.name(node)} {harm}: leave it out of --disable")

    board = tree.root.string("model") or tree.root.compatible[0]
    header = [f"For {panel.name} on {output.name(tree)} of {board}.", UNTRIED]
    if plan.overlay.by_number:
        header += ["It holds phandles as numbers, so apply it to no other build of that tree."]
    text = plan.overlay.source("\n".join(header))
    try:
        merged = dtc.apply(tree.blob, dtc.from_source(text))
    except dtc.RejectedError as why:
        raise InputError(f"the overlay does not apply to this tree ({why})") from None
    merged_tree = unflatten(merged)
    _check(merged_tree, panel.compatible)
    _refuse_shared_gpios(plan, merged_tree)
    return Result(text, [*header[:2], *plan.notes], merged, bool(plan.overlay.by_number))

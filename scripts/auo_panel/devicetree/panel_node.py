# SPDX-License-Identifier: GPL-2.0-only
"""The panel's own node: the old one's wiring, and nothing that belonged to the old panel."""

import re

from ..panel import properties
from ..panel.table import InputError
from . import backlight, chain, flags, graph, mode, outputs, pins, rails
from .hosts import EDP
from .outputs import Output
from .plan import Plan
from .source import Block
from .tree import Node, Specifier

# These may stay in a node that is changed in place.
HARMLESS = {"status", "phandle", "linux,phandle", "label", "rotation"}
HARMLESS |= {"#address-cells", "#size-cells"}


def _delays_and_limits(plan: Plan, old: Node | None) -> dict[str, int]:
    """Returns the values by property name. The old node's are kept only for the same panel."""
    own = [each for each in properties.PROPERTIES if each.applies_to(plan.target.panel)]
    given = {}
    if old and plan.target.undescribed:
        given = {each.name: old.cell(each.name) or 0 for each in own if each.name in old}
    for text in plan.request.set:
        found = re.fullmatch(r"([\w,-]+) ?= ?([0-9]{1,9})", text.strip())
        if not found:
            raise InputError(f"--set {text!r}: write it as off-time-ms=500")
        each = properties.BY_NAME.get(found[1])
        given[each.name if each else found[1]] = int(found[2])
    plan.descriptor = properties.resolve(plan.target.panel, given)
    if not plan.target.in_table and not given.keys() - {"auo,bpc"}:
        plan.note("The delays are slow defaults: give the datasheet's, as --set off-time-ms=500.")
    return given


def _enable_pins(plan: Plan, output: Output) -> tuple[Specifier | None, Specifier | None, str]:
    """Returns the old enable pins of VDD and of the backlight, and a comment for the first."""
    old, request = output.panel, plan.request
    pin, led = backlight.first_gpio(plan, old, "enable-gpios"), backlight.old_enable(plan, old)
    if not old or not pin:
        if request.old_enable:
            raise InputError("--old-enable: the old panel has no enable-gpios, so leave it out")
        return None, led, ""
    flagged = (request.vdd_gpio, request.led_enable_gpio, request.vled_gpio, request.hpd_gpio)
    named = [flags.pin(plan, "a GPIO", text) for text in flagged if text]
    if pins.gpio_pin(pin) in (*named, led and pins.gpio_pin(led)):
        return None, led, ""
    plan.enable(pin.provider)
    if request.old_enable == "led" and led:
        raise InputError("--old-enable led: the backlight has an enable pin already")
    if request.old_enable:
        return (None, pin, "") if request.old_enable == "led" else (pin, led, "")
    rail = plan.tree.follow(old, "power-supply")
    if not rail or not rails.has_own_switch(rail):
        if request.vdd_gpio:
            plan.guess("--vdd-gpio replaces the old enable-gpios. If not, give --old-enable vdd.")
            return None, led, ""
        return pin, led, plan.guess("the old enable-gpios switches VDD, as its rail has no switch.")
    said = "VDD's rail has its own switch, so the old enable-gpios"
    old_backlight = plan.tree.follow(old, "backlight")
    has_transmitter = plan.target.link != EDP and (
        output.host.is_transmitter or not output.host.link
    )
    if led or has_transmitter or (old_backlight and not backlight.is_simple(old_backlight)):
        return pin, led, plan.guess(f"{said} wakes a transmitter or the like, along with VDD.")
    plan.guess(f"{said} is the backlight's enable. If not, give --old-enable vdd.")
    return None, pin, ""


def _set_hpd(plan: Plan, output: Output, panel: Block) -> None:
    old, flag = output.panel, plan.request.hpd_gpio
    if plan.target.link != EDP:
        if flag:
            raise InputError("--hpd-gpio is for eDP: leave it out")
        return
    pin = backlight.first_gpio(plan, old, "hpd-gpios")
    pin = flags.gpio(plan, "--hpd-gpio", flag) if flag else pin
    if pin:
        plan.enable(pin.provider)
        panel.cells("hpd-gpios", pin)
    if not old and "force-hpd" not in output.device:
        why = "This works whether or not HPD reaches the controller."
        plan.overlay.edit(output.device).flag("force-hpd", why)
    blind = not old or "no-hpd" in old or "force-hpd" in output.device or output.host.hides_hpd
    if blind and not pin:
        panel.flag("no-hpd")


def _link(plan: Plan, panel: Block, sources: list[Node | Block]) -> None:
    if not sources and plan.target.link != EDP:
        panel.child("port", why="The host has no graph, but the binding requires a port.")
    if len(sources) == 1:
        chain.link(plan, panel.child("port").child("endpoint", "panel_in"), sources[0])
        return
    for number, (pixels, source) in enumerate(zip(("odd", "even"), sources, strict=False)):
        port = panel.child("ports").numbered("port", number)
        port.flag(f"dual-lvds-{pixels}-pixels")
        chain.link(plan, port.child("endpoint", f"panel_in_{pixels}"), source)


def _overwrite(plan: Plan, old: Node, panel: Block) -> bool:
    """Makes the old node the new one, unless something in it would have to be deleted."""
    extra = old.properties.keys() - panel.properties.keys() - HARMLESS
    delays = [p for p in properties.PROPERTIES if p.name in extra and p.name.endswith("-ms")]
    has_own_child = old.children.keys() - {"port", "ports"}
    if has_own_child or extra - {each.name for each in delays} - {"enable-gpios"}:
        return False
    for each in delays:
        panel.cells(each.name, plan.descriptor[each.member] // each.scale)
    if "enable-gpios" in extra:
        panel.cells("enable-gpios", 0, why="An overlay cannot delete this, but 0 means no pin.")
    block = plan.overlay.edit(old, "The AUX bus has room for one panel, so its node is reused.")
    block.properties |= panel.properties
    block.children |= panel.children
    plan.enable(old)
    return True


def _place(plan: Plan, output: Output, panel: Block, sources: list[Node | Block]) -> None:
    old, overlay = output.panel, plan.overlay
    if old and outputs.on_aux_bus(old):
        if _overwrite(plan, old, panel):
            for end, source in zip(graph.endpoints(old), sources, strict=False):
                if isinstance(source, Node) and graph.remote(plan.tree, source) is not end:
                    chain.link(plan, end, source)
            return
        new = overlay.add("panel-auo", "panel", parent=old.parent)
    elif has_aux_bus(plan, output):
        new = overlay.edit(output.device).child("aux-bus").child("panel", "panel")
    else:
        new = overlay.add("panel-auo", "panel")
    new.properties, new.children = panel.properties, panel.children
    _link(plan, new, sources)
    if not old:
        return
    # A touchscreen may follow the panel's power through the same kind of property as Tegra's.
    for user in plan.tree.nodes:
        for name in ("panel", outputs.TEGRA_PANEL):
            if len(user.properties.get(name, b"")) == 4 and plan.tree.follow(user, name) is old:
                overlay.edit(user).cells(name, new)
    plan.disable(old, "An overlay cannot delete what belonged to the old panel.")


def has_aux_bus(plan: Plan, output: Output) -> bool:
    """Mainline has an AUX bus for the hosts that it does not route, and the vendor has none."""
    if output.panel:
        return outputs.on_aux_bus(output.panel)
    is_mainline = not any(end for end in graph.endpoints(output.node) if not graph.port_number(end))
    return bool(output.host.vop_endpoints) and is_mainline


def write(plan: Plan, output: Output) -> None:
    tree, target, old = plan.tree, plan.target, output.panel
    dual = target.panel.dual or (not target.links_known and chain.has_two_links(output))
    on_aux = has_aux_bus(plan, output)
    given = _delays_and_limits(plan, old)
    chain.enable(plan, output)
    sources = chain.sources(plan, output, dual)

    panel = Block(plan.overlay, "panel")
    panel.text("compatible", target.panel.compatible, *filter(None, [output.host.fallback]))
    gate, led_enable, why = _enable_pins(plan, output)
    plan.vdd = rails.vdd(plan, tree.follow(old, "power-supply") if old else None, bool(gate))
    panel.cells("power-supply", plan.vdd)
    if gate:
        panel.cells("enable-gpios", gate, why=why)
    taken_over = backlight.connect(plan, panel, old, led_enable, on_aux)
    _set_hpd(plan, output, panel)
    kept = dict.fromkeys([*(pins.groups(tree, old) if old else []), *taken_over])
    groups: list[Node | Block] = [*kept, *flags.pad_group(plan)]
    if groups:
        panel.text("pinctrl-names", "default")
        panel.cells("pinctrl-0", *groups)
    if old and "rotation" in old:
        panel.cells("rotation", old.cell("rotation") or 0)
    if old and "reset-gpios" in old:
        plan.note("The driver does not drive the old reset-gpios: hold that pin with a gpio-hog.")
    if old and "data-mirror" in old and target.undescribed:
        panel.flag("data-mirror")

    chain.set_clocks(plan, output, dual, mode.set_timing(plan, output, panel, on_aux))
    mode.set_depth(plan, output, panel, on_aux)
    for name, value in given.items():
        panel.cells(name, value)
    _place(plan, output, panel, sources)

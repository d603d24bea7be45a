# SPDX-License-Identifier: GPL-2.0-only
"""A board's LVDS and eDP outputs, the panel that each has now, and which one to use."""

from dataclasses import dataclass

from ..panel.table import InputError
from . import graph, hosts
from .hosts import EDP, LVDS, Host
from .request import Request
from .tree import Node, Tree

# Tegra has no graph, and points at its panel with this.
TEGRA_PANEL = "nvidia,panel"
UNKNOWN = Host((), "")


@dataclass(frozen=True)
class Output:
    # This node has the port. It is the device, or one of its channels.
    node: Node
    host: Host
    # The link is empty if the tree does not show it, as when it leaves out a transmitter.
    link: str
    panel: Node | None = None

    @property
    def device(self) -> Node:
        return (self.node.parent if self.host.channels else None) or self.node

    def name(self, tree: Tree) -> str:
        if self.host.channels and not tree.label(self.node):
            return f"{tree.name(self.device)}/{self.node.name}"
        return tree.name(self.node)

    def sink(self, tree: Tree) -> Node | None:
        """Returns what the output feeds now, which may be a bridge or a panel of another kind."""
        if self.panel or self.host.port is None:
            return self.panel
        return graph.peer(tree, graph.endpoint(self.node, self.host.port))

    def describe(self, tree: Tree) -> str:
        sink = self.sink(tree)
        if not sink:
            return f"{self.name(tree)} ({self.link}, free)"
        model = sink.string("compatible") or "no compatible"
        state = "" if sink.enabled else ", disabled"
        return f"{self.name(tree)} ({self.link or 'link unknown'}, to {sink.path}: {model}{state})"


def on_aux_bus(panel: Node) -> bool:
    return bool(panel.parent and panel.parent.name == "aux-bus")


def _is_panel(node: Node) -> bool:
    """A node with a reg is on DSI, SPI or I2C, and one with a port each way is a bridge."""
    named = "panel" in node.kind or any("panel" in name for name in node.compatible)
    described = "backlight" in node or "panel-timing" in node.children
    is_bridge = len(graph.ports(node)) > 1 and not any(
        name.startswith("dual-lvds") for port in node.walk() for name in port.properties
    )
    return (named or described or on_aux_bus(node)) and "reg" not in node and not is_bridge


def _feeder(tree: Tree, panel: Node, pointing: dict[Node | None, Node]) -> Node | None:
    for end in graph.endpoints(panel)[:1]:
        far = graph.remote(tree, end)
        if far and graph.remote(tree, far) in (end, None):
            return graph.owner(far)
        if far:
            return None
    return pointing.get(panel, panel.lineage()[2] if on_aux_bus(panel) else None)


def _host(node: Node) -> Host:
    above = hosts.known(node.parent) if node.parent else None
    return above if above and above.channels == node.kind else hosts.known(node) or UNKNOWN


def _link(panel: Node, node: Node, host: Host) -> str:
    if host.fallback and host.fallback not in panel.compatible:
        return ""
    if host.link:
        return host.link
    if on_aux_bus(panel) or "edp-panel" in panel.compatible:
        return EDP
    named = " ".join([*node.compatible[:1], *panel.compatible])
    # A parallel RGB panel has no EDID, so a DDC bus shows that a transmitter is in between.
    if "lvds" in named or "data-mapping" in panel or "ddc-i2c-bus" in panel:
        return LVDS
    if "edp" in named:
        return EDP
    is_parallel = hosts.PARALLEL.search(" ".join([node.name, *node.compatible]))
    return LVDS if is_parallel and hosts.NOTEBOOK_PANEL.match(panel.string("compatible")) else ""


def find(tree: Tree) -> list[Output]:
    found: dict[Node, Output] = {}
    pointing = {tree.follow(node, TEGRA_PANEL): node for node in tree.nodes}
    # Where two panels name one output, the enabled one counts.
    for panel in sorted(filter(_is_panel, tree.nodes), key=lambda panel: not panel.enabled):
        if node := _feeder(tree, panel, pointing):
            host = _host(node)
            link = _link(panel, node, host)
            if link or host is UNKNOWN:
                found.setdefault(node, Output(node, host, link, panel))
    second_links = [
        graph.peer(tree, end)
        for output in found.values()
        if output.panel and output.panel.enabled
        for end in graph.endpoints(output.panel)[1:]
    ]
    for node in tree.nodes:
        host = _host(node)
        is_output = host.port is not None and host.channels in ("", node.kind)
        if is_output and node not in second_links:
            found.setdefault(node, Output(node, host, host.link))
    return sorted(found.values(), key=lambda output: tree.nodes.index(output.node))


def lookup(tree: Tree, flag: str, name: str) -> Node:
    """Finds a node by label, by path, or by a label and a path below it."""
    label, _, below = name.lstrip("&").partition("/")
    start = tree.labels.get(label) if label else tree.root
    node = tree.at(f"{start.path}/{below}") if start and name else None
    if not node:
        hint = "give a label or a path" if tree.labels else "it has no labels, so give a path"
        raise InputError(f"{flag}: the tree has no {name!r}: {hint}")
    return node


def _other_kernels(tree: Tree, link: str) -> str:
    return "".join(hosts.OTHER_KERNELS.get((soc, link), "") for soc in tree.root.compatible[-1:])


def _none_suits(tree: Tree, found: list[Output], link: str) -> InputError:
    if others := _other_kernels(tree, link):
        return InputError(
            f"this tree's kernel has no driver for the SoC's {link} output, which {others}:"
            " boot one of those, and give its tree"
        )
    if unknown := [output for output in found if not output.link]:
        return InputError(
            f"the tree does not say what {unknown[0].describe(tree)} carries, and it may be"
            f" parallel RGB or DSI. If the board makes {link} of it, give --output-link"
            f" {link.lower()}"
        )
    has = ", ".join(output.describe(tree) for output in found)
    return InputError(
        f"the panel is {link}, and this tree has only {has}: it needs a bridge, or another panel"
        if found
        else f"this tree has no {link} panel, and no output that this command can set up without"
        " one: those are Rockchip's, i.MX6's, i.MX8MP's and Allwinner's. Start from the node that"
        " 'auo-panel show' or 'auo-panel new' prints"
    )


def choose(tree: Tree, request: Request) -> Output:
    found, link = find(tree), request.target.link
    suitable = [output for output in found if (output.link or request.output_link) == link]
    # If the kernel has no driver for such an output, report that, whatever --output names.
    if request.output and (suitable or not _other_kernels(tree, link)):
        node = lookup(tree, "--output", request.output)
        named = [output for output in found if node in (output.node, output.device, output.panel)]
        if not named:
            names = ", ".join(output.name(tree) for output in suitable)
            if names:
                raise InputError(f"--output {request.output} is no output: choose from {names}")
        elif not (suitable := [output for output in suitable if output in named]):
            if named[0].link:
                raise InputError(f"{named[0].describe(tree)} cannot drive an {link} panel")
            found = named
    if not suitable:
        raise _none_suits(tree, found, link)

    with_panel = [output for output in suitable if output.panel]
    in_use = [output for output in with_panel if output.panel and output.panel.enabled]
    best, *others = in_use or with_panel or suitable
    # With no old panel and no flags, the caller lists everything.
    if others and (with_panel or request.names_wiring):
        names = " or ".join(output.describe(tree) for output in (best, *others))
        raise InputError(f"say with --output where the panel is connected: {names}")
    return best

# SPDX-License-Identifier: GPL-2.0-only
"""The host's side: everything that feeds the output, and what the host must be told."""

from itertools import zip_longest

from ..panel.table import InputError
from . import graph, hosts, outputs, pins
from .hosts import Clock
from .outputs import Output
from .plan import Plan
from .source import Block, Entry
from .tree import Node, Specifier

LVDS_BITS = 7
# imx-ldb's channel has its own properties for each data-mapping, which overrule the panel's.
IMX_MAPPINGS = {"jeida-18": ("spwg", 18), "vesa-24": ("spwg", 24), "jeida-24": ("jeida", 24)}
DUAL_PROPERTIES = (
    "fsl,dual-channel",
    "dual-channel",
    "rockchip,dual-channel",
    "allwinner,lvds-dual-link",
)


def has_two_links(output: Output) -> bool:
    """Tells whether the old panel's ports, or a setting on the host, show two LVDS links."""
    name, _, dual = output.host.selector or ("", "", "")
    return (
        bool(output.panel and len(graph.endpoints(output.panel)) > 1)
        or any(each in output.device for each in DUAL_PROPERTIES)
        or bool(dual and output.device.string(name) == dual)
    )


def _assign(plan: Plan, user: Node | None, clock: Clock, why: str, rate: int = 0) -> None:
    """An overlay replaces whole properties, so the node's other assignments are written again."""
    provider = next((node for node in plan.tree.nodes if clock.provider in node.compatible), None)
    if not provider:
        raise InputError(f"the tree has no {clock.provider}, so the pixel clock cannot be set")
    user = user or provider
    if user not in plan.clocks:
        clocks, parents = (
            plan.tree.entries(user, name, "#clock-cells")
            for name in ("assigned-clocks", "assigned-clock-parents")
        )
        rows = zip_longest(clocks, parents, user.cells("assigned-clock-rates"))
        plan.clocks[user] = {each: (parent, hz or 0) for each, parent, hz in rows if each}
    assigned = plan.clocks[user]
    source = None if clock.parent is None else Specifier(provider, (clock.parent,))
    assigned[Specifier(provider, (clock.clock,))] = (source, rate)

    block = plan.overlay.edit(user)
    block.cells("assigned-clocks", *assigned, why=why)
    for column, name in enumerate(("assigned-clock-parents", "assigned-clock-rates")):
        values: list[Entry] = [row[column] or 0 for row in assigned.values()]
        while len(values) > 1 and values[-1] == 0:
            values.pop()
        if values != [0] or name in user:
            block.cells(name, *values)


def set_clocks(plan: Plan, output: Output, dual: bool, hz: int | None) -> None:
    host = output.host
    for channel, clock in enumerate(host.clocks):
        if dual or channel == output.node.cell("reg"):
            _assign(plan, None, clock, "The LDB takes the video PLL, which can be tuned.")
    if host.pll:
        if not hz:
            raise InputError(
                "this host's video PLL must be set from the pixel clock, which nothing gives:"
                " give --panel a file with the panel's EDID"
            )
        why = f"The video PLL runs at {LVDS_BITS} times the pixel clock."
        _assign(plan, output.device, host.pll, why, hz * LVDS_BITS)
        plan.note("The video PLL is set for the panel, so DSI, which shares it, may lose modes.")


def _free_video_port(plan: Plan, candidates: list[Node]) -> Node:
    def users(port: Node) -> list[Node]:
        inputs = (graph.remote(plan.tree, end) for end in port.children.values())
        return [graph.owner(end) for end in inputs if end and plan.is_enabled(end)]

    port = min(candidates, key=lambda port: len(users(port)))
    plan.refuse_if_used(f"every video port is taken, and {plan.tree.name(port)}", users(port))
    return port


def _route_mainline_vop2(plan: Plan, output: Output) -> Node:
    tree = plan.tree
    vop = next((n for n in tree.nodes if n.string("compatible").endswith("-vop")), None)
    ports = graph.ports(vop) if vop else {}
    candidates = [ports[n] for n in range(hosts.EDP_VIDEO_PORT, -1, -1) if n in ports]
    if not vop or not candidates:
        raise InputError(f"the tree has no VOP to feed {output.name(tree)}")
    is_rk3588 = "rockchip,rk3588-vop" in vop.compatible
    port = _free_video_port(plan, candidates if is_rk3588 else candidates[::-1])
    kin = sorted((n for n in tree.nodes if hosts.known(n) is output.host), key=lambda n: n.name)
    number = output.host.vop_endpoints[kin.index(output.device) % 2]
    source = plan.overlay.edit(port).numbered("endpoint", number, "vop_out")
    sink = endpoint(plan, output.node, 0, "edp_in")
    link(plan, source, sink)
    if is_rk3588 and port is ports.get(hosts.EDP_VIDEO_PORT):
        _assign(plan, vop, hosts.EDP_VIDEO_CLOCK, "This video port gets a PLL of its own.")
    else:
        plan.note(f"{tree.name(port)} keeps its clock source, and may miss the panel's clock.")
    return vop


def _controllers(plan: Plan, output: Output) -> list[Node]:
    """Returns the display controllers that will feed the output, and routes them to it."""
    tree, first = plan.tree, graph.ports(output.node).get(0)
    inputs = [end for end in first.children.values() if graph.remote(tree, end)] if first else []
    if not inputs:
        return [_route_mainline_vop2(plan, output)] if output.host.vop_endpoints else []
    by_port = {far.parent: e for e in inputs if (far := graph.remote(tree, e)) and far.parent}
    routed = [port for port, end in by_port.items() if end.okay]
    if not routed:
        # Rockchip's own trees have every route, and disable them all. Their boards give LVDS the
        # first video port that reaches it, and eDP the last.
        order = list(by_port)[:: -1 if output.link == hosts.EDP else 1]
        routed = [port for port in order if port is plan.video_port]
        routed = routed or [_free_video_port(plan, order)]
        plan.enable(by_port[routed[0]])
    plan.video_port = routed[0]
    peers = [peer for end in inputs if plan.is_enabled(end) and (peer := graph.peer(tree, end))]
    return [peer for peer in peers if plan.is_enabled(peer)] or peers


def _claim_phy(plan: Plan, device: Node) -> None:
    """Rockchip's own trees describe one PHY twice, at one address: for eDP, and for HDMI."""
    tree = plan.tree
    for phy in (entry.provider for entry in tree.specifiers(device, "phys", "#phy-cells")):
        siblings = phy.parent.children.values() if phy.parent and "reg" in phy else [phy]
        twins = [node for node in siblings if node.cells("reg") == phy.cells("reg")]
        users = [
            node
            for node in tree.nodes
            if node is not device
            and any(each.provider in twins for each in tree.specifiers(node, "phys", "#phy-cells"))
        ]
        plan.refuse_if_used(f"the PHY of {tree.name(device)}", users)
        for twin in twins:
            if twin is not phy:
                plan.disable(twin, "This is the same PHY as the panel's, in its other mode.")


def _mux_allwinner(plan: Plan, output: Output) -> None:
    tree, block = plan.tree, plan.overlay.edit(output.node)
    controller = next(
        (n for n in tree.nodes if "gpio-controller" in n and pins.is_allwinner(n)), None
    )
    if not controller:
        raise InputError("the tree has no pin controller for the LVDS pins")
    for name in output.host.pins:
        plan.claim(pins.Pin(controller, pins.allwinner_line(name)), "LVDS", output.node)
    group = plan.overlay.add("lvds-panel-pins", "lvds_pins", parent=controller)
    group.text("pins", *output.host.pins)
    group.text("function", "lvds0")
    block.text("pinctrl-names", "default")
    block.cells("pinctrl-0", group)


def enable(plan: Plan, output: Output) -> None:
    """Enables the output, and everything that feeds it."""
    tree = plan.tree
    if output.host.pins and not output.panel:
        _mux_allwinner(plan, output)
    if output.link == hosts.EDP and not output.panel and "pinctrl-0" in output.device:
        why = "HPD is forced, so its pin is left to others, such as HDMI's CEC on RK3399."
        plan.overlay.edit(output.device).text("pinctrl-names", "unused", why=why)
    if not output.device.enabled:
        _claim_phy(plan, output.device)
    plan.enable(output.node)
    if output.host.port is None:
        _enable_bridges_source(plan, output)
    else:
        for controller in _controllers(plan, output):
            plan.enable(controller)
        for node in tree.root.children.values():
            if node.string("compatible").endswith(hosts.SUBSYSTEMS):
                plan.enable(node)
    for route in hosts.logo_routes(tree):
        shown_on = graph.peer(tree, tree.follow(route, "connect"))
        if shown_on is output.node:
            plan.disable(route, "Rockchip's code for the boot logo cannot drive this panel.")
        elif shown_on and plan.status.get(shown_on) is False:
            plan.disable(route, "This boot logo's output is disabled now.")


def _enable_bridges_source(plan: Plan, output: Output) -> None:
    """A board that has only a placeholder for its panel leaves the bridge's sources disabled."""
    node = output.node
    while far := graph.remote(plan.tree, graph.endpoint(node, 0)):
        node = graph.owner(far)
        # A controller's first port is an output, and leads to the input of another encoder.
        is_input = not graph.port_number(far) and len(graph.ports(node)) > 1
        if is_input or node is output.panel or plan.is_enabled(node):
            break
        plan.enable(node)


def endpoint(plan: Plan, device: Node, number: int, label: str) -> Node | Block:
    """Returns the first endpoint of one of a host's ports, and adds it if the tree lacks it."""
    if found := graph.endpoint(device, number):
        return found
    port = graph.ports(device).get(number)
    if not port:
        return (
            plan.overlay.edit(graph.holder(device))
            .numbered("port", number)
            .child("endpoint", label)
        )
    block = plan.overlay.edit(port)
    if "#address-cells" in port:
        return block.numbered("endpoint", 0, label)
    return block.child("endpoint", label)


def link(plan: Plan, one: Node | Block, other: Node | Block) -> None:
    for near, far in ((one, other), (other, one)):
        if isinstance(near, Node):
            plan.enable(near)
        block = plan.overlay.edit(near) if isinstance(near, Node) else near
        block.cells("remote-endpoint", far)


def _second_link(plan: Plan, output: Output) -> list[Node | Block]:
    """Turns the host's second link on. Returns its endpoint, unless one port carries both."""
    tree, host = plan.tree, output.host
    name, _, dual = host.selector or ("", "", "")
    if dual:
        plan.overlay.edit(output.device).text(name, dual)
        if hosts.logo_routes(tree):
            plan.overlay.edit(output.device).flag("dual-channel")
        return []
    if host.second_port is not None:
        ends = [graph.endpoint(output.node, port) for port in (host.port or 0, host.second_port)]
        sinks = filter(None, (graph.peer(tree, end) for end in ends))
        plan.refuse_if_used(f"one link of {output.name(tree)}", sinks)
        return [endpoint(plan, output.node, host.second_port, "second_out")]
    kin = [each for each in outputs.find(tree) if each.host is host]
    if not host.dual_property or len(kin) != 2:
        raise InputError(
            f"{plan.target.panel.name} needs two LVDS links, and {output.name(tree)} has one."
            " If the panel has only one, give --link lvds"
        )
    if kin[0].node is not output.node:
        raise InputError(f"two links begin at the first output: give --output {kin[0].name(tree)}")
    plan.refuse_if_used(f"the second link, {kin[1].name(tree)},", filter(None, [kin[1].sink(tree)]))
    plan.overlay.edit(output.device).flag(host.dual_property)
    if host.channels:
        return []
    enable(plan, kin[1])
    return [endpoint(plan, kin[1].node, host.port or 0, "second_out")]


def _has_even_pixels(end: Node) -> bool:
    return "dual-lvds-even-pixels" in (end.parent or end)


def sources(plan: Plan, output: Output, dual: bool) -> list[Node | Block]:
    """Returns the host's endpoint for each of the panel's ports. Tegra has none."""
    tree, host, had_two = plan.tree, output.host, has_two_links(output)
    if had_two and not dual:
        raise InputError(
            f"{output.name(tree)} is set up for two LVDS links, which an overlay cannot undo, and"
            f" {plan.target.panel.name} has one. If the panel has two, give --link dual-lvds"
        )
    ends: list[Node | Block] = []
    if output.panel:
        # A board may cross its links, so that the old panel's first port had the even pixels.
        odd_first = sorted(graph.endpoints(output.panel), key=_has_even_pixels)
        ends += filter(None, (graph.remote(tree, end) for end in odd_first))
    if host.port is not None and (not ends or (dual and not had_two)):
        ends = [endpoint(plan, output.node, host.port, "host_out")]
    if host.selector and not dual and output.device.string(host.selector[0]) != host.selector[1]:
        plan.overlay.edit(output.device).text(*host.selector[:2])
    return ends + (_second_link(plan, output) if dual and not had_two else [])


def set_mapping(plan: Plan, output: Output, mapping: str) -> None:
    if "fsl,data-width" in output.node or "fsl,data-mapping" in output.node:
        order, width = IMX_MAPPINGS[mapping]
        block = plan.overlay.edit(output.node)
        block.text("fsl,data-mapping", order, why=f"These overrule the panel's {mapping}.")
        block.cells("fsl,data-width", width)

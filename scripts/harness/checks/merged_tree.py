# SPDX-License-Identifier: GPL-2.0-only
"""What no schema sees in a board's tree with our overlay applied: the clock and the wiring."""

from auo_panel.panel import table
from auo_panel.panel.table import Axis, Panel, Timing
from auo_panel.timing import limits
from auo_panel.timing.hosts import Host

from ..tally import expect
from .devicetree import Node
from .pi_parameters import at_label

LVDS_BITS = 7


def find(tree: Node, start: str) -> Node:
    """Return the one node whose name or compatible begins with this text."""
    nodes = [
        node
        for node in tree.walk()
        if any(name.startswith(start) for name in (node.name, *node.strings("compatible")))
    ]
    expect(len(nodes) == 1, f"the tree has {len(nodes)} nodes that match {start}")
    return nodes[0]


def named_model(tree: Node) -> Panel:
    return table.find(find(tree, "auo,").strings("compatible")[0])


def offered_timing(tree: Node, connected: Panel) -> Timing:
    node = find(tree, "auo,").child("panel-timing")
    if not node:
        return connected.timing
    lengths = ("active", "front-porch", "sync-len", "back-porch")
    names = ["clock-frequency", *(prefix + name for prefix in "hv" for name in lengths)]
    expect(all(map(node.cells, names)), "panel-timing is incomplete")
    hz, *values = (node.cells(name)[0] for name in names)
    return Timing(hz, Axis(*values[:4]), Axis(*values[4:]))


def check_host_clock(tree: Node, connected: Panel, host: Host) -> None:
    """Both the timing that the driver offers and the one that the host sends must be legal."""
    offered = offered_timing(tree, connected)
    output = host.output(offered, connected.link)
    marked_outside = "auo,timing-outside-datasheet" in find(tree, "auo,").properties
    for timing in (offered, output):
        fault = limits.forbidden(connected, timing) or host.trouble(timing, connected.link)
        expect(not fault, f"on {host.name}, {fault}")
        slow = limits.too_slow(connected, timing)
        expect(
            bool(slow) == marked_outside,
            slow or "a legal timing is marked as outside the datasheet",
        )
    expect(not output.h.total % host.line_step, f"a line of {output.h.total} on {host.name}")


def check_video_pll(tree: Node, connected: Panel) -> None:
    """On i.MX8MP the devicetree has to assign the pixel clock's source."""
    if "fsl,imx8mp" in tree.strings("compatible"):
        pll = find(tree, "fsl,imx8mp-ldb").cells("assigned-clock-rates")[-1]
        hz, links = offered_timing(tree, connected).hz, 2 if connected.dual else 1
        fits = not pll % hz and not pll % (hz * LVDS_BITS // links)
        expect(fits, f"a video PLL of {pll} Hz cannot make a pixel clock of {hz} Hz")


def check_wiring(tree: Node, connected: Panel) -> None:
    panel = find(tree, "auo,")
    rail = tree.by_phandle(sum(panel.cells("power-supply")))
    switched = "enable-gpios" in panel.properties or (rail and "gpio" in rail.properties)
    expect(switched, "nothing switches VDD")
    expect(connected.led or "pwms" not in panel.properties, "a CCFL panel has LED pins")
    ends = [node for node in panel.walk() if node.name == "endpoint"]
    expect(len(ends) == 1 + connected.dual, f"{connected.link} has {len(ends)} endpoints")
    for end in ends:
        remote = tree.by_phandle(sum(end.cells("remote-endpoint")))
        expect(remote and remote.cells("remote-endpoint") == end.cells("phandle"), "a link is open")


def check_bus(tree: Node, bus: Node) -> None:
    """A branch of a multiplexer needs the multiplexer and its parent too."""
    mux = next(node for node in tree.walk() if any(child is bus for child in node.children))
    controller = tree.by_phandle(*mux.cells("i2c-parent")) if mux.cells("i2c-parent") else bus
    for node in (bus, mux, controller):
        expect(node and node.strings("status") != ["disabled"], "the bridge's I2C is disabled")
    expect(controller and controller.cells("clock-frequency") == [400_000], "I2C is not at 400 kHz")


def check_bridge(tree: Node, connected: Panel, host: Host, words: list[str]) -> None:
    """The bridge must be wired as the parameters say, by the labels of the Pi's own trees."""
    bridge = find(tree, "ti,sn65dsi86" if connected.edp else f"ti,sn65dsi8{3 + connected.dual}")
    port, cable = ("dsi0", "i2c_csi_dsi0") if "dsi0" in words else ("dsi1", "i2c_csi_dsi")
    bus = cable if "cable-i2c" in words else "i2c1"
    expect(bridge in at_label(tree, bus).children, f"the bridge is not on {bus}")
    check_bus(tree, at_label(tree, bus))

    dsi = at_label(tree, port)
    sent_to = [node.cells("remote-endpoint") for node in dsi.walk() if node.name == "endpoint"]
    fed = any(node.cells("phandle") in sent_to for node in bridge.walk())
    expect(fed and dsi.strings("status") == ["okay"], f"{port} does not feed the bridge")
    if not connected.edp:
        lanes = sum(len(node.cells("data-lanes")) for node in bridge.walk())
        expect(lanes == host.lanes, f"the bridge has {lanes} lanes, and {host.name} {host.lanes}")
    for node, name, remover in (
        (bridge, "enable-gpios", "no-bridge-enable"),
        (find(tree, "auo,"), "auo,off-at-boot", "off-at-boot=off"),
    ):
        expect((name in node.properties) != (remover in words), f"{name} ignores {remover}")

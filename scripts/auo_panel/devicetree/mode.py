# SPDX-License-Identifier: GPL-2.0-only
"""What the panel's node says of its picture: the timing, the size, the depth and the mapping."""

from ..panel import properties
from ..panel.table import InputError
from ..timing import timing_node
from . import chain, graph
from .hosts import EDP
from .outputs import Output, lookup
from .plan import Plan
from .source import Block
from .tree import Node

MAPPINGS = tuple(chain.IMX_MAPPINGS)
# Vendors' bus-format holds a media bus format. These give the mapping of each LVDS format, and the
# depth of each parallel one.
BUS_MAPPINGS = {0x1010: "jeida-18", 0x1011: "vesa-24", 0x1012: "jeida-24"}
BUS_DEPTHS = {0x1009: 6, 0x1015: 6, 0x100A: 8, 0x1018: 10}
LENGTHS = ("active", "front-porch", "sync-len", "back-porch")
TIMING = ("clock-frequency", *(axis + name for axis in "hv" for name in LENGTHS))
POLARITIES = ("hsync-active", "vsync-active", "de-active", "pixelclk-active")
# One eDP lane carries this much at HBR, the fastest rate of the panels in the table.
LANE_BITS_PER_S = 2_160_000_000
GIVE_EDID = "give --panel a file with the panel's EDID"


def _old_timing(plan: Plan, output: Output) -> Node | None:
    """Returns the old timing. Older i.MX6 trees have it in the LDB's channel, with no panel."""
    holder = output.panel or output.node
    if listed := holder.children.get("display-timings"):
        return plan.tree.follow(listed, "native-mode") or next(iter(listed.children.values()), None)
    return holder.children.get("panel-timing")


def _typical(node: Node, name: str) -> int:
    """A timing property is one cell, or a minimum, a typical value and a maximum."""
    cells = node.cells(name)
    if len(cells) not in (1, 3):
        raise InputError(f"the old timing, {node.path}, has no usable {name}: {GIVE_EDID}")
    return cells[len(cells) // 2]


def _ddc(plan: Plan, output: Output, panel: Block) -> bool:
    request = plan.request
    if request.ddc and plan.target.link == EDP:
        raise InputError("--ddc is for LVDS, as an eDP panel's EDID is on AUX: leave it out")
    bus = plan.tree.follow(output.panel or output.node, "ddc-i2c-bus")
    if request.ddc:
        bus = lookup(plan.tree, "--ddc", request.ddc)
        if "i2c" not in bus.kind + bus.string("compatible"):
            raise InputError(f"--ddc: {request.ddc} is no I2C bus")
    if not bus or plan.target.link == EDP:
        return False
    plan.enable(bus)
    panel.cells("ddc-i2c-bus", bus)
    return True


def set_timing(plan: Plan, output: Output, panel: Block, on_aux: bool) -> int | None:
    """Returns the pixel clock, if it is known before the panel's EDID is read."""
    target, has_ddc = plan.target, _ddc(plan, output, panel)
    values, size, why = {}, [0, 0], ""
    old = _old_timing(plan, output)
    if target.edid and not on_aux and not plan.request.ddc:
        timing = timing_node.tidy(target.edid.timing)
        lengths = (*vars(timing.h).values(), *vars(timing.v).values())
        values = dict(zip(TIMING, (timing.hz, *lengths), strict=True))
        values |= zip(POLARITIES, (int(p == "P") for p in target.edid.polarities), strict=False)
        size, why = list(target.edid.millimetres), "From the panel's EDID."
    elif target.undescribed and old and not plan.request.ddc:
        values = {n: _typical(old, n) for n in (*TIMING, *filter(old.__contains__, POLARITIES))}
        size = [(output.panel or old).cell(f"{side}-mm") or 0 for side in ("width", "height")]
        why = plan.guess(f"the old timing is kept, as no other is known. For another, {GIVE_EDID}.")
    elif target.undescribed and target.link != EDP and not has_ddc:
        raise InputError(f"the tree holds no timing and no DDC bus: {GIVE_EDID}, or give --ddc")

    # With a size, panel-lvds could bind to a node that has it as its fallback.
    if all(size) and not output.host.fallback:
        panel.cells("width-mm", size[0])
        panel.cells("height-mm", size[1])
    for name, value in values.items():
        panel.child("panel-timing", why=why).cells(name, value)
    return target.timing.hz if target.timing else values.get("clock-frequency")


def _old_mapping(output: Output) -> str:
    channel = (output.node.string("fsl,data-mapping"), output.node.cell("fsl,data-width"))
    on_host = (name for name, spelled in chain.IMX_MAPPINGS.items() if spelled == channel)
    old = output.panel or Node("")
    mapping = next(on_host, "") or old.string("data-mapping")
    return mapping if mapping in MAPPINGS else BUS_MAPPINGS.get(old.cell("bus-format") or 0, "")


def _is_vendors(output: Output) -> bool:
    """Rockchip's simple-panel sends 8 bits where its node does not say."""
    return bool(output.panel and "simple-panel" in output.panel.compatible)


def _mapping(plan: Plan, output: Output) -> tuple[str, str]:
    target, host, old = plan.target, output.host, _old_mapping(output)
    if plan.request.data_mapping:
        if target.in_table and plan.request.data_mapping == "vesa-24":
            raise InputError(f"{target.panel.name} has 6 bits, and cannot take vesa-24")
        return plan.request.data_mapping, ""
    # A host that is no LVDS encoder by its compatible has a transmitter that the tree leaves out.
    is_wired = host.is_transmitter or not (host.link or "lvds" in output.node.string("compatible"))
    fixed = host.only_mapping or (old if is_wired else "")
    if target.undescribed:
        if old or fixed:
            return old or fixed, plan.guess(f"the old mapping, {old or fixed}, is kept.")
        mapping = "vesa-24" if _is_vendors(output) else host.six_bit_mapping
    elif target.edid and target.edid.bits > 6:
        mapping = fixed or "vesa-24"
    elif fixed == "vesa-24":
        how = "sends only" if host.only_mapping else "was wired for"
        raise InputError(
            f"{output.name(plan.tree)} {how} vesa-24, which gives a panel of 6 bits the wrong"
            " colours. If the board can send another mapping, name it with --data-mapping"
        )
    elif fixed or not is_wired:
        return fixed or host.six_bit_mapping, ""
    else:
        return "jeida-18", plan.guess("the board's transmitter is wired for jeida-18 or jeida-24.")
    return mapping, plan.guess(f"the mapping is {mapping}. If colours are wrong: --data-mapping.")


def _check_lanes(plan: Plan, output: Output) -> None:
    panel = plan.target.panel
    for end in graph.endpoints(output.panel) if output.panel and plan.target.in_table else []:
        lanes = len((graph.remote(plan.tree, end) or end).cells("data-lanes"))
        if lanes and lanes * LANE_BITS_PER_S < panel.timing.hz * 3 * properties.DEPTHS[0]:
            name = output.name(plan.tree)
            raise InputError(f"{name} has {lanes} in data-lanes, which is too few for {panel.name}")


def set_depth(plan: Plan, output: Output, panel: Block, on_aux: bool) -> None:
    target = plan.target
    if target.link != EDP:
        mapping, why = _mapping(plan, output)
        panel.text("data-mapping", mapping, why=why)
        chain.set_mapping(plan, output, mapping)
        return
    if plan.request.data_mapping:
        raise InputError("--data-mapping is for LVDS: on eDP, give --set bpc=8")
    _check_lanes(plan, output)
    old = output.panel or Node("")
    if target.edid and not on_aux and target.edid.bits in properties.DEPTHS:
        panel.cells("auo,bpc", target.edid.bits)
    elif target.undescribed and "panel-timing" in panel.children:
        given = (
            old.cell("auo,bpc") or old.cell("bpc") or BUS_DEPTHS.get(old.cell("bus-format") or 0)
        )
        bits = given if given in properties.DEPTHS else 8 if _is_vendors(output) else 6
        said = "is kept" if given == bits else "is assumed"
        why = plan.guess(f"the old depth, {bits} bits, {said}. For another, give --set bpc=N.")
        panel.cells("auo,bpc", bits or 0, why=why)

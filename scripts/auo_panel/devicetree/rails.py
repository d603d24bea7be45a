# SPDX-License-Identifier: GPL-2.0-only
"""VDD and VLED: which regulator each is, and whether its voltage suits the panel."""

from dataclasses import dataclass

from ..panel.table import InputError, Panel
from . import flags
from .outputs import lookup
from .plan import Plan
from .source import Block
from .tree import Node, Tree

# These are microvolts. All five datasheets agree on VDD, and only B156HAN04.4 takes VLED under 6 V.
# A panel outside the table gets the widest of their ranges.
VDD = (3_000_000, 3_600_000)
VLED, WIDE_VLED = (6_000_000, 21_000_000), (5_000_000, 21_000_000)
TAKE_WIDE_VLED = ("b156han04.4", "notebook-lvds", "notebook-edp")
DELAYS = ("startup-delay-us", "regulator-enable-ramp-delay")


@dataclass(frozen=True)
class Rail:
    regulator: Node | Block
    # This is true if its voltage is known to be under the panel's range.
    is_low: bool = False


def vled_range(panel: Panel) -> tuple[int, int]:
    return WIDE_VLED if panel.key in TAKE_WIDE_VLED else VLED


def _volts(low: int, high: int) -> str:
    return f"{low / 1e6:g} V" if low == high else f"{low / 1e6:g} to {high / 1e6:g} V"


def _chain(tree: Tree, regulator: Node) -> list[Node]:
    """Returns the regulator and those that feed it, for as long as each is a fixed regulator."""
    chain = [regulator]
    while "regulator-fixed" in chain[-1].compatible:
        parent = tree.follow(chain[-1], "vin-supply")
        if not parent or parent in chain:
            break
        chain.append(parent)
    return chain


def _voltage(tree: Tree, regulator: Node) -> tuple[int, int] | None:
    for node in _chain(tree, regulator):
        low, high = (node.cell(f"regulator-{end}-microvolt") for end in ("min", "max"))
        if either := low or high:
            return low or either, high or either
    return None


def has_own_switch(regulator: Node) -> bool:
    if "regulator-fixed" in regulator.compatible:
        return "gpio" in regulator or "gpios" in regulator
    return "regulator-always-on" not in regulator


def is_switched(tree: Tree, regulator: Node) -> bool:
    """Whether Linux can turn it off, by its own switch or by one further up."""
    for node in _chain(tree, regulator):
        if "regulator-always-on" in node:
            return False
        if has_own_switch(node):
            return True
    return False


def _check(plan: Plan, regulator: Node, rail: str, limits: tuple[int, int], strict: bool) -> Rail:
    """A VLED that is too low does no harm, and is usually the input of the board's LED driver."""
    name, voltage = plan.tree.name(regulator), _voltage(plan.tree, regulator)
    if not voltage:
        plan.note(f"The tree gives no voltage for {name}: {rail} must measure {_volts(*limits)}.")
    elif voltage[1] > limits[1] or (voltage[0] < limits[0] and strict):
        flag = f"--{rail.lower()}"
        raise InputError(
            f"{rail} would be {name}, which is {_volts(*voltage)}, and {plan.target.panel.name}"
            f" needs {_volts(*limits)}. Give {flag}-converted if your adapter converts it, or name"
            f" another rail with {flag}-supply, or a switch with {flag}-gpio alone"
        )
    return Rail(regulator, bool(voltage and voltage[0] < limits[0]))


def _switch(plan: Plan, rail: str, pin: str, supply: Node | None, limits: tuple[int, int]) -> Block:
    line = flags.gpio(plan, f"--{rail}-gpio", pin)
    why = f"Your switch for {rail.upper()}, which must be {_volts(*limits)}."
    block = _fixed(plan, rail, why)
    block.cells("gpio", line)
    if not line.cells[-1] & flags.ACTIVE_LOW:
        block.flag("enable-active-high")
    if supply:
        block.cells("vin-supply", supply)
    return block


def _fixed(plan: Plan, rail: str, why: str) -> Block:
    block = plan.overlay.add(f"regulator-panel-{rail}", rail, why)
    block.text("compatible", "regulator-fixed")
    block.text("regulator-name", f"panel-{rail}")
    return block


def _named(plan: Plan, flag: str, name: str | None) -> Node | None:
    node = lookup(plan.tree, flag, name) if name else None
    if node and not any(each.startswith("regulator-") for each in node.properties):
        raise InputError(f"{flag}: {name} is no regulator")
    return node


def _drop_delays(plan: Plan, regulator: Node, was_the_panels: bool) -> None:
    """An LVDS panel allows only 50 ms from VDD to video, and the regulator's wait is part of it."""
    ramp_us = plan.target.panel["delays.ramp"] * 1000
    for name in DELAYS:
        delay = regulator.cell(name) or 0
        if delay > ramp_us and not was_the_panels:
            plan.note(
                f"{name} of {plan.tree.name(regulator)} is {delay}, which keeps VDD on without"
                f" video. Cut it to {ramp_us} if no other device needs it."
            )
        elif delay > ramp_us:
            said = f"{name} of {plan.tree.name(regulator)} was {delay}"
            why = plan.guess(f"{said} for the old panel's sake. The driver times the panel itself.")
            plan.overlay.edit(regulator).cells(name, ramp_us, why=why)


def vdd(plan: Plan, old: Node | None, has_enable: bool) -> Node | Block:
    """Returns the old panel's rail, unless the user names a switch or a supply."""
    request, tree = plan.request, plan.tree
    supply = _named(plan, "--vdd-supply", request.vdd_supply) or (None if request.vdd_gpio else old)
    if supply:
        plan.enable(supply)
        if not request.vdd_converted:
            _check(plan, supply, "VDD", VDD, strict=True)
    if request.vdd_gpio:
        if old and not supply:
            name = tree.name(old)
            plan.note(
                f"The old rail is dropped. If it feeds your switch, give --vdd-supply {name}."
            )
        return _switch(plan, "vdd", request.vdd_gpio, supply, VDD)
    if not has_enable and not (supply and is_switched(tree, supply)):
        cause = f"{tree.name(supply)} is always on" if supply else "The tree has no rail for VDD"
        plan.note(
            f"{cause}, so the panel's power sequence cannot be kept. If your adapter has a switch"
            " for VDD, give --vdd-gpio."
        )
    if not supply:
        return _fixed(plan, "vdd", f"Nothing switches VDD, which must be {_volts(*VDD)}.")
    others = plan.referrers(supply, "-supply")
    if others and is_switched(tree, supply) and not has_enable:
        plan.note(f"{tree.name(others[0])} shares VDD's rail, and may keep it on.")
    _drop_delays(plan, supply, supply is old)
    return supply


def vled(plan: Plan, old: Node | None) -> Rail | None:
    """Returns the old backlight's rail, unless the user names a switch or a supply."""
    request, limits = plan.request, vled_range(plan.target.panel)
    named = _named(plan, "--vled-supply", request.vled_supply)
    supply, rail = named or (None if request.vled_gpio else old), None
    if supply:
        plan.enable(supply)
        unchecked = request.vled_converted or not request.has_leds
        rail = Rail(supply) if unchecked else _check(plan, supply, "VLED", limits, bool(named))
    if request.vled_gpio:
        return Rail(_switch(plan, "vled", request.vled_gpio, supply, limits))
    if supply and rail and rail.is_low:
        plan.note(
            f"The backlight's rail, {plan.tree.name(supply)}, is too low to be VLED. Feed VLED with"
            f" {_volts(*limits)} from elsewhere, and never from an LED driver's output. If your"
            " adapter makes it from that rail, give --vled-converted."
        )
    return rail

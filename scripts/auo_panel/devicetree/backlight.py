# SPDX-License-Identifier: GPL-2.0-only
"""The backlight: on the panel's own LED pins where that loses nothing, else in another node."""

import math
from dataclasses import dataclass

from ..panel.table import InputError
from . import flags, pins, rails
from .plan import Plan
from .rails import Rail
from .source import Block
from .tree import Node, Specifier

TYPICAL_PERIOD_NS = 1_000_000
TYPICAL_DUTY = 0.5
# These count the levels in the table that pwm-backlight gets, and in the driver's own backlight.
LEVELS, OWN_LEVELS = 16, 256
# The panel's own LED pins can replace these properties. Any other would be lost with the old node.
REPLACEABLE = {
    *("compatible", "status", "phandle", "linux,phandle", "label", "pinctrl-names", "pinctrl-0"),
    *("pwms", "pwm-names", "power-supply", "enable-gpios", "gpios", "default-on"),
    *("brightness-levels", "default-brightness-level", "num-interpolated-steps"),
    *("post-pwm-on-delay-ms", "pwm-off-delay-ms", "turn-on-delay-ms"),
}


@dataclass(frozen=True)
class Wiring:
    pwm: Specifier | None
    inverted: bool
    enable: Specifier | None
    vled: Rail | None
    # This is the share of full power at which the old backlight started.
    duty: float | None


def is_simple(node: Node) -> bool:
    """Tells whether the backlight is only a PWM or a GPIO, with no chip of its own."""
    return bool({"pwm-backlight", "gpio-backlight"} & {*node.compatible})


def first_gpio(plan: Plan, node: Node | None, *names: str) -> Specifier | None:
    found = (plan.tree.specifiers(node, name, "#gpio-cells") for name in names if node)
    return next((entries[0] for entries in found if entries), None)


def old_enable(plan: Plan, panel: Node | None) -> Specifier | None:
    node = plan.tree.follow(panel, "backlight") if panel else None
    return first_gpio(plan, panel, "led-enable-gpios") or first_gpio(
        plan, node, "enable-gpios", "gpios"
    )


def _default_duty(old: Node) -> float | None:
    levels, index = old.cells("brightness-levels"), old.cell("default-brightness-level")
    if not any(levels) or not index:
        return None
    at = min(index / (old.cell("num-interpolated-steps") or 1), len(levels) - 1)
    low, high = levels[math.floor(at)], levels[math.ceil(at)]
    duty = (low + (high - low) * (at % 1)) / max(levels)
    return 1 - duty if levels[0] > levels[-1] else duty


def _wiring(plan: Plan, panel: Node | None, old: Node | None, enable: Specifier | None) -> Wiring:
    tree, request = plan.tree, plan.request
    pwm, inverted, supply = None, False, None
    if source := old or panel:
        pwm = next(iter(tree.specifiers(source, "pwms", "#pwm-cells")), None)
        supply = tree.follow(source, "power-supply" if old else "vled-supply")
        levels = source.cells("brightness-levels") or [0]
        flagged = pwm and len(pwm.cells) > 2 and pwm.cells[2] & flags.INVERTED
        inverted = bool(flagged) != (levels[0] > levels[-1])
    if request.pwm:
        pwm, inverted = flags.pwm(plan, request.pwm)
    if request.led_enable_gpio:
        enable = flags.gpio(plan, "--led-enable-gpio", request.led_enable_gpio)
    for entry in filter(None, (pwm, enable)):
        plan.enable(entry.provider)
    return Wiring(
        pwm, inverted, enable, rails.vled(plan, supply), _default_duty(old) if old else None
    )


def _period(plan: Plan, pwm: Specifier) -> tuple[int, str]:
    request, panel = plan.request, plan.target.panel
    if request.pwm_hz:
        low, high = panel["dimming.hz.min"], panel["dimming.hz.max"]
        if high and not low <= request.pwm_hz <= high:
            raise InputError(f"--pwm-hz: {panel.name} takes {low} to {high}")
        return 10**9 // request.pwm_hz, ""
    if panel["dimming.hz.max"]:
        return panel.pwm_period, ""
    old = pwm.cells[:2][-1] if pwm.cells else 0
    if plan.target.undescribed and old:
        period, origin = old, "as before"
    else:
        period, origin = TYPICAL_PERIOD_NS if request.has_leds else panel.pwm_period, "as is usual"
    hz = round(1e9 / period)
    return period, plan.guess(f"the PWM runs at {hz} Hz, {origin}. Give the right --pwm-hz.")


def _set_pwm(plan: Plan, block: Block, pwm: Specifier, inverted: bool) -> None:
    if pins.has_fixed_period(pwm.provider):
        plan.note("The PWM's frequency is the EC's own: check that the panel takes it.")
        block.cells("pwms", pwm)
        return
    period, why = _period(plan, pwm)
    cells = (period,) if len(pwm.cells) < 2 else (pwm.cells[0], period, flags.INVERTED * inverted)
    block.cells("pwms", Specifier(pwm.provider, cells[: len(pwm.cells)]), why=why)


def _levels(min_duty: int) -> list[int]:
    """Returns duties in 0.1 %: off, then perceptually even steps from just over the minimum."""
    first = min(min_duty * 10 + 5, 1000)
    return [0, *(round(first * (1000 / first) ** (n / (LEVELS - 1))) for n in range(LEVELS))]


def _pwm_backlight(
    plan: Plan, block: Block, old: Node | None, wiring: Wiring, pwm: Specifier
) -> None:
    panel = plan.descriptor
    _set_pwm(plan, block, pwm, wiring.inverted)
    if wiring.vled:
        block.cells("power-supply", wiring.vled.regulator)
    if wiring.enable:
        block.cells("enable-gpios", wiring.enable)
    levels = _levels(max(panel["dimming.min_duty"], 1))
    wanted = 1000 * (TYPICAL_DUTY if wiring.duty is None else wiring.duty)
    default = min(range(1, len(levels)), key=lambda level: abs(levels[level] - wanted))
    why = "No level lies between off and the minimum duty."
    if wiring.inverted and len(pwm.cells) < 3:
        levels, why = [1000 - n for n in levels], f"{why} They fall, as the PWM is inverted."
    block.cells("brightness-levels", levels, why=why)
    if old and "num-interpolated-steps" in old:
        block.cells("num-interpolated-steps", 0)
    block.cells("default-brightness-level", default)
    if plan.request.has_leds:
        # The PWM starts with VLED, so the wait before enable must cover VLED's ramp too.
        gap = panel["delays.led_gap"]
        block.cells("post-pwm-on-delay-ms", panel["delays.ramp"] + gap)
        block.cells("pwm-off-delay-ms", gap)


def _loss(plan: Plan, old: Node | None, wiring: Wiring, pwm: Specifier, must_keep: bool) -> str:
    """Returns why the panel's own LED pins cannot replace the backlight node, or "" if they can."""
    vled = wiring.vled
    if must_keep:
        return "an overlay cannot take it from a panel on the AUX bus"
    if wiring.inverted and len(pwm.cells) < 3:
        return "only its levels can invert this PWM"
    if pins.has_fixed_period(pwm.provider):
        return "this PWM's period cannot be set"
    low = vled.regulator if vled and vled.is_low else None
    if isinstance(low, Node) and low is not plan.vdd and rails.is_switched(plan.tree, low):
        return f"it switches {plan.tree.name(low)}, which is not VLED"
    if old and (users := plan.referrers(old, "backlight")):
        return f"{plan.tree.name(users[0])} uses it too"
    if old and (extra := old.properties.keys() - REPLACEABLE):
        return f"it has {min(extra)}"
    return ""


def _own_pins(plan: Plan, panel: Block, wiring: Wiring) -> None:
    if wiring.vled and not wiring.vled.is_low and wiring.vled.regulator is not plan.vdd:
        panel.cells("vled-supply", wiring.vled.regulator)
    if wiring.pwm:
        _set_pwm(plan, panel, wiring.pwm, wiring.inverted)
        if wiring.duty is not None:
            # The driver's levels are even in lightness, which is about the cube root of the duty.
            level = max(round(OWN_LEVELS * (1.16 * wiring.duty ** (1 / 3) - 0.16)), 1)
            panel.cells("default-brightness", level, why="About as bright as the old default.")
    if wiring.enable:
        panel.cells("led-enable-gpios", wiring.enable)


def _new_node(plan: Plan, kind: str, groups: list[Node]) -> Block:
    block = plan.overlay.add("backlight-auo", "backlight")
    block.text("compatible", kind)
    if groups:
        block.text("pinctrl-names", "default")
        block.cells("pinctrl-0", *groups)
    return block


def connect(
    plan: Plan, panel: Block, old_panel: Node | None, enable: Specifier | None, on_aux: bool
) -> list[Node]:
    """Returns the pin groups that the panel takes over. The enable pin is the old wiring's."""
    tree, request = plan.tree, plan.request
    old = tree.follow(old_panel, "backlight") if old_panel else None
    rewired = request.pwm or request.led_enable_gpio or request.vled_gpio or request.vled_supply
    if old and "pwm-backlight" not in old.compatible and not rewired:
        plan.enable(old)
        panel.cells("backlight", old)
        plan.note(f"The backlight stays {tree.name(old)}. If your adapter has a PWM, give --pwm.")
        return []
    old = old if old and is_simple(old) else None
    wiring = _wiring(plan, old_panel, old, enable)
    must_keep = on_aux and bool(old_panel and "backlight" in old_panel)
    groups = pins.groups(tree, old) if old else []

    if wiring.pwm:
        loss = _loss(plan, old, wiring, wiring.pwm, must_keep) if request.has_leds else "CCFL"
        if loss and request.has_leds:
            plan.note(f"pwm-backlight leaves no gap between VLED and PWM. It is used as {loss}.")
        if not loss:
            _own_pins(plan, panel, wiring)
        elif old and "pwm-backlight" in old.compatible:
            _pwm_backlight(plan, plan.overlay.edit(old), old, wiring, wiring.pwm)
            plan.enable(old)
            panel.cells("backlight", old)
            return []
        else:
            block, groups = _new_node(plan, "pwm-backlight", groups), []
            _pwm_backlight(plan, block, None, wiring, wiring.pwm)
            panel.cells("backlight", block)
    elif on_aux and not must_keep:
        plan.note("There is no PWM, so the panel is dimmed over AUX if it offers that: see --pwm.")
        _own_pins(plan, panel, wiring)
    elif wiring.vled:
        raise InputError(
            "the backlight has a supply but no PWM, and the two are switched together: give --pwm."
            " With no flags, this command lists the free ones"
        )
    elif wiring.enable:
        block, groups = _new_node(plan, "gpio-backlight", groups), []
        block.cells("gpios", wiring.enable)
        block.flag("default-on")
        panel.cells("backlight", block)
        plan.note("There is no PWM, so the backlight is only on or off: see --pwm.")
    else:
        plan.note("Nothing controls the backlight: give --pwm and --led-enable-gpio if you can.")
    if old:
        plan.disable(old, "The old backlight's pins have another user now.")
    return groups

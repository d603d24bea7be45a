# SPDX-License-Identifier: GPL-2.0-only
"""The pins that the user names: found in the tree, and refused if they are in use."""

import re

from ..panel.table import InputError
from . import pins
from .outputs import lookup
from .pins import BANK_LINES, Pin
from .plan import Plan
from .source import Block
from .tree import Node, Specifier

ACTIVE_LOW = INVERTED = 1
# Rockchip's schematics write line 22 as C6.
ROCKCHIP_LINE = re.compile(r"(?:RK_)?P?([A-D])([0-7])")
NUMBER = re.compile(r"[0-9]{1,4}")
# These have one channel each, and their banks have 32 lines.
SIMPLE_SOCS = ("rockchip,", "fsl,imx")
# On these SoCs we know which mux mode makes a pad a GPIO.
KNOWN_MUX_MODES = ("fsl,imx6", "fsl,imx8m")


def _split(text: str, suffix: str) -> tuple[str, str, bool]:
    name, *rest = text.strip().split(":")
    flagged = [word.lower() for word in rest[-1:]] == [suffix]
    return name, ":".join(rest[: len(rest) - flagged]).upper(), flagged


def is_simple(provider: Node) -> bool:
    return provider.string("compatible").startswith(SIMPLE_SOCS)


def _line(controller: Node, text: str) -> int | None:
    if pins.is_allwinner(controller):
        line = pins.allwinner_line(text)
        on_second = "r-pinctrl" in controller.string("compatible")
        return line if on_second == (text[1:2] >= "L") else None
    if (found := ROCKCHIP_LINE.fullmatch(text)) and "rockchip" in controller.string("compatible"):
        return "ABCD".index(found[1]) * 8 + int(found[2])
    lines = controller.cell("ngpios") or (BANK_LINES if is_simple(controller) else 1024)
    return int(text) if NUMBER.fullmatch(text) and int(text) < lines else None


def pin(plan: Plan, flag: str, text: str) -> Pin:
    name, written, _ = _split(text, "low")
    controller = lookup(plan.tree, flag, name)
    is_allwinner = pins.is_allwinner(controller)
    if "gpio-controller" not in controller or controller.cell("#gpio-cells") != 2 + is_allwinner:
        names = ", ".join(plan.tree.name(n) for n in plan.tree.nodes if "gpio-controller" in n)
        raise InputError(f"{flag}: {name} is no GPIO controller of a known kind: there are {names}")
    line = _line(controller, written)
    if line is None:
        raise InputError(
            f"{flag}: {name} has no line {written!r}: write it as gpio1:5, as gpio4:C6 on Rockchip,"
            " or as pio:PH7 or r_pio:PL2 on Allwinner, and add :low if it is active low"
        )
    return Pin(controller, line)


def gpio(plan: Plan, flag: str, text: str) -> Specifier:
    named = pin(plan, flag, text)
    controller, line = named.provider, named.number or 0
    plan.claim(named, flag)
    plan.enable(controller)
    if controller.string("compatible").startswith("fsl,imx") and not _has_gpio_pad(plan, named):
        plan.note(
            f"The pad of {named.name(plan.tree)} cannot be derived, and nothing makes it a GPIO."
            " Give --pad with its five numbers from the SoC's pinfunc.h, and its pad setting."
        )
    cells = divmod(line, BANK_LINES) if pins.is_allwinner(controller) else (line,)
    return Specifier(controller, (*cells, ACTIVE_LOW * _split(text, "low")[2]))


def _has_gpio_pad(plan: Plan, pin: Pin) -> bool:
    """Tells whether --pad or the tree makes the pin a GPIO. Refuses a --pad that does not."""
    tree, pads = plan.tree, _pads(plan)
    for register, _, _, mode, *_ in pads:
        if pins.imx_pad(tree, register) == pin:
            is_known = pin.provider.string("compatible").startswith(KNOWN_MUX_MODES)
            if is_known and not pins.imx_is_gpio(pin, mode):
                raise InputError(
                    f"--pad {register:#x}: mode {mode} does not make {pin.name(tree)} a GPIO: take"
                    " the line of pinfunc.h whose name ends in that GPIO"
                )
            return True
    # Without ranges, as on i.MX53, nothing shows which pin a pad is, so believe the user.
    if pads and "gpio-ranges" not in pin.provider:
        return True
    holders = [n for n in tree.nodes if n in plan.replaced or "iomuxc" in n.string("compatible")]
    groups = (group for holder in holders for group in pins.groups(tree, holder))
    return any((pin, True) in pins.group_pins(tree, group) for group in groups)


def _has_pad_for_pwm(plan: Plan) -> bool:
    """Tells whether any --pad is for something other than a GPIO."""
    pads = ((pins.imx_pad(plan.tree, pad[0]), pad[3]) for pad in _pads(plan))
    return any(not pin or not pins.imx_is_gpio(pin, mode) for pin, mode in pads)


def _pads(plan: Plan) -> list[list[int]]:
    found = []
    for text in plan.request.pad:
        words = text.lower().replace(",", " ").split()
        is_cell = re.compile(r"0x[0-9a-f]{1,8}|0|[1-9][0-9]{0,8}").fullmatch
        if len(words) != pins.IMX_PAD_CELLS or not all(map(is_cell, words)):
            raise InputError(
                f"--pad {text!r}: give the five numbers from the SoC's pinfunc.h and the pad's"
                " setting, as in '0x2ec 0x6d4 0 5 0 0x130b0'"
            )
        found.append([int(word, 0) for word in words])
    return found


def _refuse_pad_if_used(plan: Plan, register: int) -> None:
    tree, what = plan.tree, f"--pad {register:#x}"
    if pin := pins.imx_pad(tree, register):
        plan.refuse_if_used(what, plan.users.get(pin, []))
    # A pad has one owner, even if that only makes it a GPIO, and even if its pin is not known.
    for node in (node for node in tree.nodes if node.enabled):
        for group in pins.groups(tree, node):
            if register in group.cells("fsl,pins")[:: pins.IMX_PAD_CELLS]:
                if pin and node in group.lineage():
                    raise InputError(f"{what}: the tree makes that pad a GPIO, so leave it out")
                plan.refuse_if_used(what, [node])


def pad_group(plan: Plan) -> list[Block]:
    """Returns a pin group for the pads of --pad, if any were given."""
    if not (pads := _pads(plan)):
        return []
    sibling = next((node for node in plan.tree.nodes if "fsl,pins" in node), None)
    if not sibling:
        raise InputError("--pad is for i.MX, and this tree has no fsl,pins: leave it out")
    for register, *_ in pads:
        _refuse_pad_if_used(plan, register)
    # pinctrl-imx assumes that all groups are nested as deeply as the first. A group at another
    # depth stops the boot.
    group = plan.overlay.add("panel-auogrp", "pads", parent=sibling.parent)
    group.hexadecimal("fsl,pins", pads)
    return [group]


def _pwm_group(plan: Plan, provider: Node, channel: int) -> Node | None:
    """Returns the pin group that the PWM still needs. Allwinner's are found by their function."""
    if name := plan.request.pwm_pins:
        group = lookup(plan.tree, "--pwm-pins", name)
        if not any(each.endswith(("pins", "pinmux", "groups")) for each in group.properties):
            raise InputError(f"--pwm-pins: {name} is no pin group")
        return group
    if not pins.is_allwinner(provider) or ("pinctrl-0" in provider and not channel):
        return None
    functions = (f"pwm{channel}", *["pwm"] * (not channel))
    return next((node for node in plan.tree.nodes if node.string("function") in functions), None)


def _mux_pwm(plan: Plan, provider: Node, channel: int) -> None:
    if group := _pwm_group(plan, provider, channel):
        plan.claim_group(group, provider)
        block = plan.overlay.edit(provider)
        if "pinctrl-names" not in provider:
            block.text("pinctrl-names", "default")
        has_others = provider.enabled and not is_simple(provider)
        kept = pins.groups(plan.tree, provider) if has_others else []
        block.cells("pinctrl-0", *dict.fromkeys([*kept, group]))
    elif "pinctrl-0" not in provider and not _has_pad_for_pwm(plan):
        flag = "--pad" if provider.string("compatible").startswith("fsl,") else "--pwm-pins"
        plan.note(
            f"{plan.tree.name(provider)} has no pin group, so it may reach no pin: see {flag}."
        )


def pwm(plan: Plan, text: str) -> tuple[Specifier, bool]:
    """Returns the PWM, with no period yet, and whether it is inverted."""
    name, written, inverted = _split(text, "inverted")
    provider = lookup(plan.tree, "--pwm", name)
    count = provider.cell("#pwm-cells")
    if count not in (1, 2, 3):
        raise InputError(f"--pwm: {name} is no PWM: with no flags, this command lists those")
    has_channels = not is_simple(provider) and (count > 1 or pins.has_fixed_period(provider))
    if not NUMBER.fullmatch(written or "0") or (int(written or 0) and not has_channels):
        raise InputError(
            f"--pwm: {name} has no channel {written!r}: write it as pwm0 or pwm:1, and add"
            " :inverted if a low level turns the backlight on"
        )
    found = Specifier(provider, (int(written or 0), 0, 0)[:count])
    plan.claim(pins.pwm_pin(found), "--pwm")
    if pins.is_reserved(provider, plan.users):
        plan.note(f"Check {name} in the schematic, as it is {pins.RESERVED}.")
    _mux_pwm(plan, provider, pins.pwm_pin(found).number or 0)
    plan.enable(provider)
    return found, inverted

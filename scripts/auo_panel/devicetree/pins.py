# SPDX-License-Identifier: GPL-2.0-only
"""Which pins and PWMs a node uses, whether as a GPIO, as an interrupt or through a pin group."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from . import hosts
from .tree import Node, Specifier, Tree

GPIO_PROPERTY = re.compile(r"(?:.*[-,])?(?<!nr-)gpios?")
BANK_LINES = 32
IMX_PAD_CELLS, IMX_GPIO_MODE = 6, 5
# On i.MX7 and i.MX8M, the first lines of this controller have pads of their own, with mode 0.
IMX_GPIO1, IMX_GPIO1_OWN_PADS = "gpio@30200000", 16
ROCKCHIP_PIN_CELLS = 4
RESERVED = "enabled with no user, so it may set a rail's voltage"
ALLWINNER_PIN = re.compile(r"P([A-N])(\d{1,2})")
# Allwinner's second controller begins at this bank.
ALLWINNER_SECOND = ord("L") - ord("A")


@dataclass(frozen=True)
class Pin:
    """A GPIO controller's line, a PWM's channel, or with no number all of a device."""

    provider: Node
    number: int | None = None
    is_pwm: bool = False

    def name(self, tree: Tree) -> str:
        name = tree.name(self.provider)
        if self.number is None or (self.is_pwm and not self.number):
            return name
        if is_allwinner(self.provider) and not self.is_pwm:
            bank, line = divmod(self.number, BANK_LINES)
            second = "r-pinctrl" in self.provider.string("compatible")
            return f"{name}:P{chr(ord('A') + bank + ALLWINNER_SECOND * second)}{line}"
        if "rockchip,gpio-bank" in self.provider.compatible:
            return f"{name}:{chr(ord('A') + self.number // 8 % 26)}{self.number % 8}"
        return f"{name}:{self.number}"


def is_allwinner(node: Node) -> bool:
    return node.string("compatible").startswith("allwinner,")


def allwinner_line(name: str) -> int | None:
    found = ALLWINNER_PIN.fullmatch(name)
    if not found or int(found[2]) >= BANK_LINES:
        return None
    return (ord(found[1]) - ord("A")) % ALLWINNER_SECOND * BANK_LINES + int(found[2])


def gpio_pin(gpio: Specifier) -> Pin:
    bank, line, *_ = (*gpio.cells, 0, 0)
    return Pin(gpio.provider, bank * BANK_LINES + line if is_allwinner(gpio.provider) else bank)


def has_fixed_period(provider: Node) -> bool:
    return provider.string("compatible").startswith(hosts.FIXED_PERIOD_PWM)


def pwm_pin(pwm: Specifier) -> Pin:
    has_channel = len(pwm.cells) > 1 or (pwm.cells and has_fixed_period(pwm.provider))
    return Pin(pwm.provider, pwm.cells[0] if has_channel else 0, is_pwm=True)


def rockchip_banks(tree: Tree) -> list[Node]:
    """Returns the GPIO banks sorted by address, because not every tree numbers them."""
    banks = [node for node in tree.nodes if any("gpio-bank" in name for name in node.compatible)]
    return sorted(banks, key=lambda bank: bank.cells("reg"))


def imx_pad(tree: Tree, mux_register: int) -> Pin | None:
    """A pad's number in gpio-ranges is the index of its mux register."""
    for controller in (node for node in tree.nodes if "gpio-ranges" in node):
        ranges = controller.cells("gpio-ranges")
        for line, pad, count in zip(ranges[1::4], ranges[2::4], ranges[3::4], strict=False):
            if 0 <= mux_register // 4 - pad < count:
                return Pin(controller, line + mux_register // 4 - pad)
    return None


def imx_is_gpio(pin: Pin, mux_mode: int) -> bool:
    has_own_pad = pin.provider.name == IMX_GPIO1 and (pin.number or 0) < IMX_GPIO1_OWN_PADS
    return mux_mode & 7 == (0 if has_own_pad else IMX_GPIO_MODE)


def group_pins(tree: Tree, group: Node) -> Iterator[tuple[Pin, bool]]:
    """Yields each pin of a group, and whether it is muxed as a GPIO. Unknown SoCs yield none."""
    if cells := group.cells("rockchip,pins"):
        banks = rockchip_banks(tree)
        columns = (cells[at::ROCKCHIP_PIN_CELLS] for at in range(3))
        for bank, line, function in zip(*columns, strict=False):
            if bank < len(banks):
                yield Pin(banks[bank], line), function == 0
    cells = group.cells("fsl,pins")
    for register, mode in zip(cells[::IMX_PAD_CELLS], cells[3::IMX_PAD_CELLS], strict=False):
        if pin := imx_pad(tree, register):
            yield pin, imx_is_gpio(pin, mode)
    if group.parent and is_allwinner(group.parent):
        for number in map(allwinner_line, group.strings("pins")):
            if number is not None:
                yield Pin(group.parent, number), group.string("function").startswith("gpio")


def groups(tree: Tree, node: Node) -> list[Node]:
    return [entry.provider for entry in tree.specifiers(node, "pinctrl-0")]


def _interrupts(tree: Tree, node: Node) -> list[Specifier]:
    found = tree.specifiers(node, "interrupts-extended", "#interrupt-cells")
    if "interrupts" in node and (parent := tree.follow(node, "interrupt-parent")):
        found.append(Specifier(parent, tuple(node.cells("interrupts"))))
    return [each for each in found if "gpio-controller" in each.provider]


def gpios(tree: Tree, node: Node) -> Iterator[Pin]:
    """Yields each GPIO that the node requests."""
    for name in filter(GPIO_PROPERTY.fullmatch, node.properties):
        if "gpio-hog" not in node and not len(node.properties[name]) % 4:
            yield from map(gpio_pin, tree.specifiers(node, name, "#gpio-cells"))


def used_by(tree: Tree, node: Node) -> Iterator[Pin]:
    if "gpio-hog" in node and node.parent:
        cells, step = node.cells("gpios"), node.parent.cell("#gpio-cells") or 2
        for at in range(0, len(cells), step):
            yield gpio_pin(Specifier(node.parent, tuple(cells[at : at + step])))
        return
    yield from gpios(tree, node)
    yield from map(gpio_pin, _interrupts(tree, node))
    yield from map(pwm_pin, tree.specifiers(node, "pwms", "#pwm-cells"))
    for group in groups(tree, node):
        # A pin that the controller itself only makes a GPIO is free for whoever asks for it.
        is_hog = node in group.lineage()
        yield from (pin for pin, is_gpio in group_pins(tree, group) if not (is_hog and is_gpio))


def is_reserved(provider: Node, users: dict[Pin, list[Node]]) -> bool:
    """Many RK3399 boards enable the PWM of the SoC's logic supply, and describe no regulator."""
    has_user = any(pin.provider is provider for pin in users)
    return provider.string("status") == "okay" and not has_user


def users(tree: Tree) -> dict[Pin, list[Node]]:
    found: dict[Pin, list[Node]] = {}
    for node in tree.nodes:
        if node.enabled:
            for pin in set(used_by(tree, node)):
                found.setdefault(pin, []).append(node)
    return found

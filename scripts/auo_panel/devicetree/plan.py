# SPDX-License-Identifier: GPL-2.0-only
"""An overlay in the making: what it enables and disables, the pins it takes, and its advice."""

from collections.abc import Iterable, Iterator

from ..panel.table import InputError
from . import pins
from .pins import Pin
from .request import Request
from .source import Block, Overlay
from .tree import Node, Specifier, Tree

# A device cannot probe without the providers that these properties name. Each value is the
# provider's property for its cell count.
NEEDS = {"phys": "#phy-cells", "iommus": "#iommu-cells", "pwms": "#pwm-cells"}
# It cannot probe without these either, but a board has their providers enabled already.
ALSO_NEEDS = {"clocks": "#clock-cells", "pinctrl-0": ""}


def providers(tree: Tree, node: Node, needs: dict[str, str]) -> Iterator[Node]:
    """Yields the providers of the node's GPIOs and supplies, and of the properties in @needs."""
    yield from (pin.provider for pin in pins.gpios(tree, node))
    for name, value in node.properties.items():
        if (name in needs or name.endswith("-supply")) and not len(value) % 4:
            count = needs.get(name, "")
            yield from (entry.provider for entry in tree.specifiers(node, name, count))


class Plan:
    def __init__(self, tree: Tree, request: Request) -> None:
        self.tree, self.request, self.target = tree, request, request.target
        self.overlay = Overlay(tree)
        self.notes: list[str] = []
        self.status: dict[Node, bool] = {}
        self.users = pins.users(tree)
        # These are the old panel and its backlight, whose pins the user may name again.
        self.replaced: set[Node] = set()
        # The descriptor is the panel with its node's delays and limits applied.
        self.descriptor = request.target.panel
        self.vdd: Node | Block | None = None
        # This holds each changed node's assigned clocks, with their parents and rates.
        self.clocks: dict[Node, dict[Specifier, tuple[Specifier | None, int]]] = {}
        # Two LVDS links must come from one video port.
        self.video_port: Node | None = None
        # This maps each pin that the overlay takes to the flag or the device that it is for.
        self.taken: dict[Pin, str] = {}
        self._needed: set[Node] = set()

    def note(self, text: str) -> None:
        self.notes.append(text)

    def guess(self, text: str) -> str:
        """Tells the user, and returns the same words for a comment."""
        self.note(f"A guess: {text}")
        return self.notes[-1]

    def is_enabled(self, node: Node) -> bool:
        """Tells whether the node will be enabled once the overlay is applied."""
        return all(self.status.get(each, each.okay) for each in node.lineage())

    def referrers(self, node: Node, *suffixes: str) -> list[Node]:
        """Returns the nodes in use that point at this one by a property with such a suffix."""
        return [
            user
            for user in self.tree.nodes
            for name, value in user.properties.items()
            if name.endswith(suffixes) and len(value) == 4 and self.tree.follow(user, name) is node
            if self.is_enabled(user) and user not in self.replaced
        ]

    def harm_of_disabling(self, node: Node) -> str:
        """Says what else on the board would stop working without the node, if anything would."""
        inside = set(node.walk())
        if any("pwm-regulator" in each.compatible for each in inside):
            return "sets a rail's voltage"
        for user in self.tree.nodes:
            stays = user not in inside and user not in self.replaced and self.is_enabled(user)
            if stays and inside.intersection(providers(self.tree, user, NEEDS | ALSO_NEEDS)):
                return f"is needed by {self.tree.name(user)}"
        return ""

    def refuse_if_used(self, what: str, users: Iterable[Node]) -> None:
        for user in users:
            if self.is_enabled(user) and user not in self.replaced:
                name = self.tree.name(user)
                if harm := self.harm_of_disabling(user):
                    raise InputError(f"{what} is in use by {name}, which {harm}: choose another")
                raise InputError(
                    f"{what} is in use by {name}: to give that device up, add --disable {name}"
                )

    def claim(self, pin: Pin, flag: str, owner: Node | None = None) -> None:
        what = f"{flag}: {pin.name(self.tree)}"
        self.refuse_if_used(what, (n for n in self.users.get(pin, []) if n is not owner))
        if self.taken.setdefault(pin, flag) != flag:
            raise InputError(f"{what} is also needed for {self.taken[pin]}: choose another")

    def disable(self, node: Node, why: str) -> None:
        if node.okay:
            self.overlay.edit(node, why).text("status", "disabled")
        self.status[node] = False

    def enable(self, node: Node) -> None:
        """Enables the node, its ancestors, and the providers that it would otherwise wait for."""
        if node in self._needed or not node.parent:
            return
        self._needed.add(node)
        name = self.tree.name(node)
        if self.status.get(node) is False:
            raise InputError(f"the panel needs {name}: leave it out of --disable")
        if not node.okay:
            if (status := node.string("status")) != "disabled":
                raise InputError(f"the panel needs {name}, whose status is {status!r}")
            self.overlay.edit(node).text("status", "okay")
            self.status[node] = True
            if not {"pinctrl-0", "pinctrl-names"} & self.overlay.edit(node).properties.keys():
                for group in pins.groups(self.tree, node):
                    self.claim_group(group, node)
        self.enable(node.parent)
        for provider in providers(self.tree, node, NEEDS):
            self.enable(provider)

    def claim_group(self, group: Node, owner: Node) -> None:
        for pin, is_gpio in pins.group_pins(self.tree, group):
            if not is_gpio:
                self.claim(pin, self.tree.name(owner), owner)

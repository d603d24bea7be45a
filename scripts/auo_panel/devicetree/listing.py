# SPDX-License-Identifier: GPL-2.0-only
"""What a board offers a panel: its outputs, and the PWMs that nothing uses."""

from . import flags, outputs, pins
from .tree import Node, Tree


def _pwm(tree: Tree, provider: Node, users: dict[pins.Pin, list[Node]]) -> str | None:
    """Returns the PWM's name and its pin, or None if it is in use."""
    used = {
        pin.number: nodes[0]
        for pin, nodes in users.items()
        if pin.is_pwm and pin.provider is provider
    }
    muxed = [
        pin for group in pins.groups(tree, provider) for pin, _ in pins.group_pins(tree, group)
    ]
    if any(user is not provider for pin in muxed for user in users.get(pin, [])):
        return None
    if used and flags.is_simple(provider):
        return None
    remarks = [f"on {pin.name(tree)}" for pin in muxed] or ["no pin group"] * (
        "pinctrl-0" not in provider
    )
    remarks += [f"{tree.name(user)} has channel {channel}" for channel, user in used.items()]
    remarks += [pins.RESERVED] * pins.is_reserved(provider, users)
    return tree.name(provider) + f" ({', '.join(remarks)})" * bool(remarks)


def text(tree: Tree) -> str:
    users = pins.users(tree)
    free = [_pwm(tree, node, users) for node in tree.nodes if "#pwm-cells" in node]
    sections = {
        "Outputs": [output.describe(tree) for output in outputs.find(tree)],
        "Free PWMs": list(filter(None, free)),
    }
    return "\n".join(
        f"{title}:\n  " + "\n  ".join(lines or ["none"]) for title, lines in sections.items()
    )

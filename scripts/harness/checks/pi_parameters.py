# SPDX-License-Identifier: GPL-2.0-only
"""Sets a Raspberry Pi overlay's parameters without the Pi's dtmerge, which Debian lacks.

It knows only the kinds of parameter that our overlays use.
"""

import re

from ..host import Failure
from .devicetree import Node

STATES = ("__dormant__", "__overlay__")


def names(overlay: Node) -> list[str]:
    overrides = overlay.child("__overrides__")
    return list(overrides.properties) if overrides else []


def _switch(overlay: Node, number: str, active: bool) -> None:
    name, old, new = f"fragment@{number}", STATES[not active], STATES[active]
    if not overlay.child(name):
        raise Failure(f"there is no {name}")
    # The tables of references name the fragment's node too.
    old_path, new_path = f"/{name}/{old}".encode(), f"/{name}/{new}".encode()
    for node in overlay.walk():
        if node.name == name and (body := node.child(old)):
            body.name = new
        elif node.name in ("__fixups__", "__symbols__"):
            for label, paths in node.properties.items():
                node.properties[label] = paths.replace(old_path, new_path)


def _assign(node: Node, action: str, value: str) -> None:
    if found := re.fullmatch(r"([\w,-]+):(\d+)", action):
        old, at = node.properties.get(found[1], b""), int(found[2])
        node.properties[found[1]] = old[:at] + int(value, 0).to_bytes(4, "big") + old[at + 4 :]
    elif action.endswith("?") and value == "on":
        node.properties[action[:-1]] = b""
    else:
        name, _, literal = action.partition("=")
        node.properties[name] = f"{literal or value}\0".encode()


def apply(overlay: Node, words: list[str]) -> None:
    """Words are as in config.txt. Afterwards fdtoverlay can merge the overlay."""
    overrides = overlay.child("__overrides__") or Node("")
    for word in words:
        name, _, value = word.partition("=")
        if name not in overrides.properties:
            raise Failure(f"there is no parameter {name}")
        on = value != "off"
        for phandle, action in re.findall(rb"(?s)(....)([^\0]*)\0", overrides.properties[name]):
            if node := overlay.by_phandle(int.from_bytes(phandle, "big")):
                _assign(node, action.decode(), value or "on")
                continue
            for sign, number in re.findall(r"([-+=!])(\d+)", action.decode()):
                _switch(overlay, number, {"+": True, "-": False, "=": on, "!": not on}[sign])
    # fdtoverlay would give the target the phandle of a labelled fragment, which dtmerge does not.
    for node in overlay.walk():
        if node.name == "__overlay__":
            node.properties.pop("phandle", None)

# SPDX-License-Identifier: GPL-2.0-only
"""An overlay's source. Whatever comes from the board's tree is quoted here, and only here."""

import re
import textwrap
from dataclasses import dataclass, field

from .tree import Node, Specifier, Tree

LABEL = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
# Every label that the overlay defines begins so.
PREFIX = "notebook_"
WIDTH = 92


def comment(text: str, depth: int = 0) -> list[str]:
    plain = re.sub(r"[^ -~\n]", "?", text).replace("*/", "* /").replace("/*", "/ *")
    lines = [
        line
        for paragraph in plain.split("\n")
        for line in textwrap.wrap(paragraph, WIDTH - 8 * depth, break_on_hyphens=False) or [""]
    ]
    if len(lines) == 1:
        return [f"/* {lines[0]} */"]
    return ["/*", *(f" * {line}".rstrip() for line in lines), " */"]


def quoted(text: str) -> str:
    return '"' + re.sub(r'[^ -~]|["\\]', lambda c: f"\\x{min(ord(c[0]), 255):02x}", text) + '"'


@dataclass(eq=False)
class Block:
    """A node of the overlay: a new one, or changes to one of the board's."""

    overlay: "Overlay"
    name: str
    label: str = ""
    why: str = ""
    properties: dict[str, tuple[str, str]] = field(default_factory=dict)
    children: dict[str, "Block"] = field(default_factory=dict)

    def flag(self, name: str, why: str = "") -> None:
        self.properties[name] = ("", why)

    def text(self, name: str, *strings: str, why: str = "") -> None:
        self.properties[name] = (" = " + ", ".join(map(quoted, strings)), why)

    def cells(self, name: str, *entries: "Entry", why: str = "") -> None:
        written = (f"<{self.overlay.spell(entry)}>" for entry in entries)
        self.properties[name] = (" = " + ", ".join(written), why)

    def hexadecimal(self, name: str, rows: list[list[int]]) -> None:
        written = ("<" + " ".join(f"{cell:#x}" for cell in row) + ">" for row in rows)
        self.properties[name] = (" = " + ", ".join(written), "")

    def child(self, name: str, label: str = "", why: str = "") -> "Block":
        label = label and PREFIX + label
        return self.children.setdefault(name, Block(self.overlay, name, label, why))

    def numbered(self, kind: str, number: int, label: str = "") -> "Block":
        """Adds a child such as port@1, and the cell counts without which dtc would warn."""
        self.cells("#address-cells", 1)
        self.cells("#size-cells", 0)
        child = self.child(f"{kind}@{number:x}", label)
        child.cells("reg", number)
        return child

    def lines(self, depth: int = 0) -> list[str]:
        inside = []
        for name, (value, why) in self.properties.items():
            inside += [*(comment(why, depth + 1) if why else []), f"{name}{value};"]
        for child in self.children.values():
            inside += [""] * bool(inside) + child.lines(depth + 1)
        return [
            *(comment(self.why, depth) if self.why else []),
            f"{self.label}: {self.name} {{" if self.label else f"{self.name} {{",
            *(f"\t{line}".rstrip() for line in inside),
            "};",
        ]


# An entry is what stands between one pair of angle brackets.
Entry = int | list[int] | Node | Block | Specifier


class Overlay:
    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.fragments: dict[Node, Block] = {}
        self.root = self.edit(tree.root)
        # The overlay refers to these nodes by phandle number, which ties it to this build of the
        # tree.
        self.by_number: set[Node] = set()

    def _label(self, node: Node) -> str:
        labels = (label for label, each in self.tree.labels.items() if each is node)
        return next(filter(LABEL.fullmatch, labels), "")

    def edit(self, node: Node, why: str = "") -> Block:
        target = "&" + (self._label(node) or f"{{{node.path}}}")
        block = self.fragments.setdefault(node, Block(self, target))
        block.why = block.why or why
        return block

    def add(self, name: str, label: str, why: str = "", parent: Node | None = None) -> Block:
        """Adds a node, under a name that cannot merge with one of the board's."""
        parent = parent or self.tree.root
        while name in parent.children:
            name += "-new"
        return self.edit(parent).child(name, label, why)

    def _reference(self, node: Node) -> str:
        if label := self._label(node):
            return f"&{label}"
        # With a label here, fdtoverlay would renumber the node, and leave its users dangling.
        if node.phandle:
            self.by_number.add(node)
            return f"{node.phandle:#x} /* {node.path} */"
        holder = self.edit(node.parent or node)
        return "&" + holder.child(node.name, f"node{self.tree.nodes.index(node)}").label

    def spell(self, entry: Entry) -> str:
        if isinstance(entry, Specifier):
            return " ".join([self._reference(entry.provider), *map(str, entry.cells)])
        if isinstance(entry, Node):
            return self._reference(entry)
        if isinstance(entry, Block):
            return f"&{entry.label}"
        return " ".join(map(str, entry)) if isinstance(entry, list) else str(entry)

    def source(self, header: str) -> str:
        used = [block for block in self.fragments.values() if block.properties or block.children]
        parts = [comment(header), ["/dts-v1/;", "/plugin/;"], *(block.lines() for block in used)]
        return "\n\n".join(map("\n".join, parts)) + "\n"

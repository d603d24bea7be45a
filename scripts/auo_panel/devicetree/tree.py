# SPDX-License-Identifier: GPL-2.0-only
"""A compiled devicetree as nodes, from a .dtb or from the running system's folder."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from ..panel.table import InputError
from . import dtc

MAGIC = b"\xd0\x0d\xfe\xed"
RUNNING = Path("/sys/firmware/devicetree/base")
# arm64 boots no tree over 2 MiB, and Linux unflattens no more than 64 levels.
MAX_BYTES = 4 << 20
MAX_DEPTH = 64
BEGIN_NODE, END_NODE, PROPERTY, END = 1, 2, 3, 9
PRINTABLE = bytes(c if c == 0 or 32 <= c < 127 else ord("?") for c in range(256))
# These hold a tree's labels and an overlay's bookkeeping, and describe no device.
BOOKKEEPING = ("aliases", "__symbols__", "__fixups__", "__local_fixups__", "__overrides__")


@dataclass(eq=False)
class Node:
    name: str
    parent: "Node | None" = field(default=None, repr=False)
    properties: dict[str, bytes] = field(default_factory=dict, repr=False)
    children: dict[str, "Node"] = field(default_factory=dict, repr=False)

    def __contains__(self, name: str) -> bool:
        return name in self.properties

    def add(self, name: str) -> "Node":
        """The child of that name, which is made if there is none."""
        return self.children.setdefault(name, Node(name, self))

    def walk(self) -> Iterator["Node"]:
        """Yields the node and all its descendants."""
        yield self
        for child in self.children.values():
            if self.parent or child.name not in BOOKKEEPING:
                yield from child.walk()

    def lineage(self) -> list["Node"]:
        """Returns the node and all its ancestors, the root last."""
        return [self, *self.parent.lineage()] if self.parent else [self]

    @property
    def path(self) -> str:
        return "/" + "/".join(node.name for node in reversed(self.lineage()[:-1]))

    @property
    def kind(self) -> str:
        """Its name without the unit address."""
        return self.name.partition("@")[0]

    def cells(self, name: str) -> list[int]:
        value = self.properties.get(name, b"")
        if len(value) % 4:
            raise InputError(f"{name} in {self.path} is not a list of cells: write it as <...>")
        return [cell for (cell,) in struct.iter_unpack(">I", value)]

    def cell(self, name: str) -> int | None:
        return next(iter(self.cells(name)), None)

    def strings(self, name: str) -> list[str]:
        """Whatever is not printable ASCII becomes "?", so a string is safe to show."""
        return self.properties.get(name, b"").translate(PRINTABLE).decode().split("\0")[:-1]

    def string(self, name: str) -> str:
        return next(iter(self.strings(name)), "")

    @property
    def phandle(self) -> int:
        return self.cell("phandle") or self.cell("linux,phandle") or 0

    @property
    def compatible(self) -> list[str]:
        return self.strings("compatible")

    @property
    def okay(self) -> bool:
        """Whether its own status lets it probe."""
        return "status" not in self or self.string("status") in ("okay", "ok")

    @property
    def enabled(self) -> bool:
        """Tells whether the node and all its ancestors are okay."""
        return all(node.okay for node in self.lineage())


@dataclass(frozen=True)
class Specifier:
    """One entry of a property such as pwms or enable-gpios."""

    provider: Node
    cells: tuple[int, ...]


class Tree:
    def __init__(self, root: Node, blob: bytes = b"") -> None:
        self.root, self.blob = root, blob
        self.nodes = list(root.walk())
        self.phandles = {node.phandle: node for node in self.nodes if node.phandle}
        symbols = root.children.get("__symbols__", Node(""))
        self.labels = {
            label: node for label in symbols.properties if (node := self.at(symbols.string(label)))
        }

    def at(self, path: str) -> Node | None:
        node = self.root if path.startswith("/") else None
        for name in filter(None, path.split("/")):
            node = node.children.get(name) if node else None
        return node

    def label(self, node: Node) -> str | None:
        return next((label for label, each in self.labels.items() if each is node), None)

    def name(self, node: Node) -> str:
        """What to call the node in a message."""
        return self.label(node) or node.path

    def follow(self, node: Node, name: str) -> Node | None:
        """The node that the property's first cell points at."""
        return self.phandles.get(node.cell(name) or 0)

    def entries(self, node: Node, name: str, count: str = "") -> list[Specifier | None]:
        """The property's entries, each as long as its provider's count, such as #pwm-cells, says.

        As in Linux, a phandle of 0 is an empty entry, and one that points nowhere ends the list.
        """
        found: list[Specifier | None] = []
        cells = iter(node.cells(name))
        for phandle in cells:
            provider = self.phandles.get(phandle)
            if phandle and not provider:
                break
            length = provider.cell(count) if provider else 0
            found.append(
                Specifier(provider, tuple(islice(cells, length or 0))) if provider else None
            )
        return found

    def specifiers(self, node: Node, name: str, count: str = "") -> list[Specifier]:
        """Those of the property's entries that are not empty."""
        return list(filter(None, self.entries(node, name, count)))


def unflatten(blob: bytes) -> Tree:
    """Parses a blob. It trusts the offsets, so the blob must come from dtc or fdtoverlay."""
    at, names = struct.unpack_from(">II", blob, 8)

    def text(start: int) -> str:
        return blob[start : blob.index(0, start)].decode("ascii", "replace")

    path: list[Node] = []
    root = Node("")
    while (token := struct.unpack_from(">I", blob, at)[0]) != END:
        at += 4
        if token == BEGIN_NODE:
            if len(path) > MAX_DEPTH:
                raise InputError(f"its nodes are nested more than {MAX_DEPTH} deep")
            path.append(path[-1].add(text(at)) if path else root)
            at = blob.index(0, at) + 1
        elif token == END_NODE:
            path.pop()
        elif token == PROPERTY:
            length, name = struct.unpack_from(">II", blob, at)
            path[-1].properties[text(names + name)] = blob[at + 8 : at + 8 + length]
            at += 8 + length
        at += -at % 4
    return Tree(root, blob)


def parse(data: bytes) -> Tree:
    """Parses the bytes of a .dtb, which need not be trusted."""
    if not data.startswith(MAGIC):
        raise InputError(
            "it is not a compiled devicetree: give the board's .dtb, which is under /boot on most"
            " systems, or compile a source with 'dtc -@'"
        )
    if len(data) > MAX_BYTES:
        raise InputError(f"it is over {MAX_BYTES >> 20} MiB, which no board's tree is")
    try:
        return unflatten(dtc.from_blob(data))
    except dtc.RejectedError as why:
        raise InputError(f"the devicetree is damaged, so copy it afresh ({why})") from None


def read(path: Path) -> Tree:
    """Reads a .dtb, or a folder such as /proc/device-tree. The caller adds the path to errors."""
    try:
        if not path.is_dir():
            with path.open("rb") as file:
                return parse(file.read(MAX_BYTES + 1))
        if not (path / "compatible").is_file():
            raise InputError("this folder is no devicetree: give the board's .dtb")
        return unflatten(dtc.from_folder(path))
    except OSError as why:
        raise InputError(why.strerror) from None

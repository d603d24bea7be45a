# SPDX-License-Identifier: GPL-2.0-only
"""Compiled devicetrees, for the checks: make one, read one, write one back."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ..host import need, run

BEGIN_NODE, END_NODE, PROPERTY, END = 1, 2, 3, 9


@dataclass
class Node:
    name: str
    properties: dict[str, bytes] = field(default_factory=dict)
    children: list["Node"] = field(default_factory=list)

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def child(self, name: str) -> "Node | None":
        return next((child for child in self.children if child.name == name), None)

    def cells(self, name: str) -> list[int]:
        return [cell for (cell,) in struct.iter_unpack(">I", self.properties.get(name, b""))]

    def strings(self, name: str) -> list[str]:
        return self.properties.get(name, b"").decode().split("\0")[:-1]

    def by_phandle(self, phandle: int) -> "Node | None":
        return next((node for node in self.walk() if node.cells("phandle") == [phandle]), None)

    def source(self) -> str:
        lines = [f"{name} = [{value.hex()}];" for name, value in self.properties.items()]
        lines += [child.source() for child in self.children]
        return "\n".join([f"{self.name or '/'} {{", *lines, "};"])


def read(dtb: Path) -> Node:
    data = dtb.read_bytes()
    at, names = struct.unpack_from(">II", data, 8)

    def text(start: int) -> str:
        return data[start : data.index(0, start)].decode()

    path = [Node("")]
    while (token := struct.unpack_from(">I", data, at)[0]) != END:
        at += 4
        if token == BEGIN_NODE:
            path[-1].children.append(node := Node(text(at)))
            path.append(node)
            at += len(node.name) + 1
        elif token == END_NODE:
            path.pop()
        elif token == PROPERTY:
            length, name = struct.unpack_from(">II", data, at)
            path[-1].properties[text(names + name)] = data[at + 8 : at + 8 + length]
            at += 8 + length
        at += -at % 4
    return path[0].children[0]


def compile_text(text: str, dtb: Path, *options: str) -> Path:
    need("device-tree-compiler")
    run("dtc", "-q", *options, "-I", "dts", "-O", "dtb", "-o", dtb, "-", stdin=text)
    return dtb


def board_source(kernel: Path, dts: Path) -> str:
    need("cpp")
    includes = [f"-I{kernel}/include", f"-I{kernel}/scripts/dtc/include-prefixes"]
    return run(
        "cpp", "-nostdinc", "-undef", "-D__DTS__", "-x", "assembler-with-cpp", *includes, dts
    )

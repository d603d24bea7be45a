# SPDX-License-Identifier: GPL-2.0-only
"""Reads a panel's figures from a devicetree source, or from a Raspberry Pi's config.txt."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from . import figures
from .table import Figure, InputError, Panel

MOST_BYTES = 4 << 20
DTB_MAGIC = b"\xd0\x0d\xfe\xed"
PERIOD = "pwm-period-ns"
# How far a PWM controller may round the period, in percent.
PERIOD_TOLERANCE = 5
OUR_OVERLAY = re.compile(r"sn65dsi8[36]")


@dataclass(frozen=True)
class Node:
    # By their names in config.txt, with the PWM's period.
    values: dict[str, int] = field(default_factory=dict)
    ccfl: bool = False


def is_figure(name: str) -> bool:
    """Or meant as one, so that a misspelling is not passed over."""
    return name in figures.BY_NAME or bool(re.fullmatch(r"auo,.*[-_](ms|us|percent)", name))


def parameters(text: str) -> Iterator[tuple[str, str]]:
    """Of our overlays. A dtparam line carries on the dtoverlay line before it."""
    ours = True
    for key, rest in re.findall(r"^[ \t]*dt(overlay|param)[ \t]*=([^#\n]*)", text, re.MULTILINE):
        words = re.split("[,:]", rest)
        if key == "overlay":
            ours = bool(OUR_OVERLAY.search(words.pop(0)))
            yield from [("compatible", "")] * ours
        for name, _, value in (word.strip().partition("=") for word in words if ours):
            if name in (PERIOD, "ccfl") or is_figure(f"auo,{name}") or is_figure(name):
                yield name, value


def properties(text: str) -> Iterator[tuple[str, str]]:
    """Of each node that has one of our compatibles or figures. The braces may be left out."""
    text = re.sub(r'("[^"\n]*")|/\*.*?(?:\*/|\Z)|//[^\n]*', r"\1", text, flags=re.DOTALL)
    nodes: list[list[tuple[str, str]]] = [[]]
    open_nodes = nodes[:]
    for statement, end in re.findall(r"([^{};]*)([{};]|\Z)", text):
        before, _, value = statement.partition("=")
        if end == "{":
            nodes.append([])
            open_nodes.append(nodes[-1])
        elif before.split():
            open_nodes[-1].append((before.split()[-1], value.strip()))
        if end == "}" and len(open_nodes) > 1:
            open_nodes.pop()
    for node in nodes:
        if not any(
            n.startswith("auo,") or '"auo,' in value or node is nodes[0] and is_figure(n)
            for n, value in node
        ):
            continue
        for name, value in node:
            cells = value.removeprefix("<").removesuffix(">").strip()
            if name == "compatible":
                yield name, ""
            elif is_figure(name):
                yield name.removeprefix("auo,"), cells
            elif name == "pwms":
                # After the controller come its channel, if it has several, and the period.
                rest = cells.split()[1:]
                yield PERIOD, "".join(rest[:1] if rest[1:2] in ([], ["0"], ["0x00"]) else rest[1:2])


def read(path: Path) -> Node:
    with path.open("rb") as file:
        data = file.read(MOST_BYTES + 1)
    if data.startswith(DTB_MAGIC):
        raise InputError("this is a compiled devicetree: give what 'dtc -O dts' makes of it")
    if len(data) > MOST_BYTES:
        raise InputError("it is over 4 MiB: cut it down to the panel's node")
    utf_16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = "\n".join(data.decode("utf-16" if utf_16 else "utf-8-sig", "replace").splitlines())
    found = list(parameters(text)) or list(properties(text))
    if not found:
        raise InputError(
            'it has no figures, no node with a compatible "auo,..." and no dtoverlay line for one:'
            " give the panel's node, or config.txt"
        )
    values: dict[str, int] = {}
    for name, written in found:
        if name in ("compatible", "ccfl"):
            continue
        if not re.fullmatch(r"0|[1-9]\d{0,11}|0[xX][\da-fA-F]{1,10}", written):
            raise InputError(f"{name} is {written[:40]!r}: write it as one whole number")
        if values.setdefault(name, int(written, 0)) != int(written, 0):
            raise InputError(f"{name} is both {values[name]} and {written}: keep the one in force")
    return Node(values, any(n == "ccfl" and v not in ("0", "off", "no", "false") for n, v in found))


def apply(panel: Panel, node: Node) -> Panel:
    """The figures in force. Outside the table, the PWM's only limit is the node's own period."""
    given = dict(node.values)
    period = given.pop(PERIOD, None)
    panel = figures.resolve(panel, given) if given else panel
    if panel["edid_id"]:
        return panel
    dropped = "dimming." if node.ccfl else "dimming.hz."
    kept = {path: figure for path, figure in panel.figures.items() if not path.startswith(dropped)}
    if period == 0:
        raise InputError("the PWM's period is 0: give it in ns")
    if period:
        kept["dimming.hz.min"] = Figure(10**7 * (100 - PERIOD_TOLERANCE) // period, 0, 0)
        kept["dimming.hz.max"] = Figure(10**7 * (100 + PERIOD_TOLERANCE) // period, 0, 0)
    return replace(panel, figures=kept)

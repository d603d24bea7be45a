# SPDX-License-Identifier: GPL-2.0-only
"""Value change dumps (IEEE 1364), read and written."""

import itertools
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TextIO

from ..panel.table import InputError
from .quantities import parse_rate
from .recording import CHUNK, Block, Recording, Times, open_text

UNITS = {"s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "ps": 1e-12, "fs": 1e-15}
END_OF_HEADER = re.compile(r"\$enddefinitions\s+\$end")
MAX_HEADER = 1 << 25
WIDEST_BUS = 64


def volts(value: str) -> float:
    """Converts a bit, or a vector or a real with its leading letter."""
    kind, digits = value[0].lower(), value[1:]
    if kind == "r":
        return float(digits)
    bits = digits if kind == "b" else value
    return math.nan if bits.strip("01") else int(bits, 2)


def whole_words(file: TextIO) -> Iterator[str]:
    """Yields the rest of the file in pieces that end where a word does, as it may lack lines."""
    while text := file.read(CHUNK):
        while len(text) < 2 * CHUNK and not text[-1].isspace() and (letter := file.read(1)):
            text += letter
        yield text


def changes(pieces: Iterator[str], codes: dict[int, str], tick: float) -> Iterator[Block]:
    now, held, comment = None, "", False
    for text in pieces:
        found: dict[str, tuple[list[int], list[str]]] = {code: ([], []) for code in codes.values()}
        for word in text.split():
            kind = word[0]
            if comment:
                comment = word != "$end"
                continue
            if held:
                code, value, held = word, held, ""
            elif kind == "#" and word[1:].isdecimal():
                before, now = now, int(word[1:])
                if before and now < before:
                    raise InputError(
                        f"time runs backwards at {word}: save each recording to its own file"
                    )
                continue
            elif kind in "01xXzZ":
                code, value = word[1:], kind
            elif kind in "bBrRsS":
                # A vector, a real or a string has its code in the next word.
                held = word
                continue
            elif kind == "$":
                comment = word == "$comment"
                continue
            else:
                raise InputError(f"{word[:20]!r} after #{now or 0} is not VCD: export it again")
            if code in found:
                ticks, values = found[code]
                ticks.append(now or 0)
                values.append(value)
        for channel, code in codes.items():
            ticks, values = found[code]
            # A quiet channel still has to learn how far the recording goes.
            ticks, values = [*ticks, now or 0], [*values, "x"]
            yield Block(channel, Times(ticks, tick), values, {v: volts(v) for v in set(values)})


def read(path: Path) -> Recording:
    with open_text(path) as file:
        head = file.read(CHUNK)
        while not (end := END_OF_HEADER.search(head)) and len(head) < MAX_HEADER:
            if not (more := file.read(len(head))):
                break
            head += more
    scale = re.search(r"\$timescale\s+([1-9]\d*)\s*([munpf]?s)\b", head)
    if not end or not scale:
        raise InputError(
            f"the VCD has no ${'timescale' if end else 'enddefinitions'}: was the file cut short?"
        )
    declared = re.findall(r"\$var\s+(\w+)\s+(\d+)\s+(\S+)\s+(.*?)\s+\$end", head[: end.start()])
    lines = []
    for kind, bits, code, name in declared:
        if bits == "1" or kind == "real":
            lines.append((code, name))
        elif int(bits) <= WIDEST_BUS:
            lines.append((code, name if name.endswith("]") else f"{name} [{int(bits) - 1}:0]"))
    # A simulator declares a wire again in each scope that it passes through.
    lines = list(dict.fromkeys(lines))
    rate = re.search(r"Acquisition with .* at (.*Hz)", head[: end.start()])

    def blocks(wanted: Mapping[int, int]) -> Iterator[Block]:
        codes = {channel: lines[channel][0] for channel in wanted}
        with open_text(path) as file:
            file.read(end.end())
            yield from changes(whole_words(file), codes, int(scale[1]) * UNITS[scale[2]])

    return Recording([name for _, name in lines], 1 / parse_rate(rate[1]) if rate else 0, blocks)


def dump(names: Sequence[str], edges: Sequence[tuple[int, str, bool]], end: int) -> str:
    """Returns a VCD of lines that start low, and change at each (microsecond, name, level)."""
    codes = {name: chr(ord("a") + index) for index, name in enumerate(names)}
    lines = ["$timescale 1 us $end", "$scope module panel $end"]
    lines += [f"$var wire 1 {code} {name} $end" for name, code in codes.items()]
    lines += ["$upscope $end", "$enddefinitions $end", "#0", *(f"0{c}" for c in codes.values())]
    for us, group in itertools.groupby(sorted(edges, key=lambda e: e[0]), key=lambda e: e[0]):
        lines += [f"#{us}", *(f"{level:d}{codes[name]}" for _, name, level in group)]
    return "\n".join([*lines, f"#{end}", ""])

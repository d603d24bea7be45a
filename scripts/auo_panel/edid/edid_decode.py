# SPDX-License-Identifier: GPL-2.0-only
"""An EDID's first detailed timing and its depth, as edid-decode reports them."""

import re
import subprocess
from dataclasses import dataclass

from ..panel.table import Axis, InputError, Timing


class NoTimingError(InputError):
    pass


@dataclass(frozen=True)
class Decoded:
    timing: Timing
    millimetres: tuple[int, int]
    polarities: str
    strings: list[str]
    displayport: bool
    bits: int


def decode(block: bytes) -> Decoded:
    try:
        done = subprocess.run(["edid-decode"], input=block, capture_output=True, check=False)
    except FileNotFoundError:
        raise InputError("this needs edid-decode: install the package of that name") from None
    text = done.stdout.decode(errors="replace")

    def axis(letter: str) -> str:
        return rf"{letter}front +(-?\d+) {letter}sync +(\d+) {letter}back +(-?\d+)"

    found = re.search(
        r"DTD +1: +(\d+)x(\d+) .* ([\d.]+) MHz(.*)\n" rf" *{axis('H')}(.*)\n *{axis('V')}(.*)",
        text,
    )
    if not found:
        raise NoTimingError("this EDID has no progressive detailed timing: use the datasheet's")
    width, height, mhz, notes, *rest = found.groups()
    size = re.search(r"(\d+) mm x (\d+) mm", notes)
    bits = re.search(r"Bits per primary color channel: (\d+)", text)
    h, v = Axis(int(width), *map(int, rest[:3])), Axis(int(height), *map(int, rest[4:7]))
    return Decoded(
        Timing(round(float(mhz) * 1000) * 1000, h, v),
        (int(size[1]), int(size[2])) if size else (0, 0),
        "".join("P" if "pol P" in line else "N" for line in (rest[3], rest[7])),
        re.findall(r"(?:Alphanumeric Data String|Display Product Name): '(.*)'", text),
        "DisplayPort interface" in text,
        int(bits[1]) if bits else 6,
    )

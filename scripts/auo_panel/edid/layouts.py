# SPDX-License-Identifier: GPL-2.0-only
"""Tells an EDID's bytes from the offsets, time stamps and columns of text among them.

No tool's format is known here. The header shows where the bytes begin, and the same place is
read in what follows. Each header costs a bounded amount of work, so time is linear.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from . import edid_block
from .edid_block import MAX_SIZE, SIZE
from .notations import ROW

HEADER = edid_block.HEADER.decode("latin-1")
NUMBERS = re.compile("[\0-\xff]*")
# At most this many cells may stand before a row's bytes, after them, or between two bytes.
MARGIN = 24
MAX_STRAY_ROWS = 2
# After so many headers that lead to no EDID, a notation is taken to be the wrong one.
MAX_FAILURES = 200

ROW_BREAK = f"[^{ROW}]{{0,{MARGIN}}}{ROW}+(?!{ROW})[^{ROW}]{{0,{MARGIN}}}?"
HEADER_IN_ROWS = re.compile(
    "|".join(
        [
            HEADER,
            *(HEADER[:split] + ROW_BREAK + HEADER[split:] for split in range(7, 1, -1)),
            # The look-behind keeps a stray zero in the row above a whole header from matching.
            f"\0(?=[^\0{ROW}]{{0,{MARGIN}}}{ROW}){ROW_BREAK}(?<!\0){HEADER[1:]}",
        ]
    )
)


@dataclass(frozen=True)
class Layout:
    first: int  # bytes in the header's row
    left: int  # cells before the bytes in each later row
    width: int  # bytes in each later row, or 0 for as many as there are


def layouts(column: int, numbers: int) -> Iterator[Layout]:
    """Yield the possible layouts, likeliest first, for a header that starts in this column."""
    for width in range(numbers if numbers <= 64 + MARGIN else 0, 3, -1):
        yield Layout(width, column, width)
    for left in range(MARGIN):
        yield Layout(numbers, left, 0)
        yield Layout(16, left, 16)
        if left < column < left + 16:
            yield Layout(left + 16 - column, left, 16)


def numbers_in(cells: str, start: int = 0, maximum: int = SIZE) -> str:
    found = NUMBERS.match(cells, start, start + maximum)
    return found[0] if found else ""


def read_rows(rows: list[str], layout: Layout, size: int = SIZE) -> bytes:
    block = numbers_in(rows[0], 0, layout.first)
    strays: list[str] = []
    for row in rows[1:]:
        if len(block) >= size or len(strays) > MAX_STRAY_ROWS:
            break
        part = numbers_in(row, layout.left, layout.width or SIZE)
        if len(part) >= min(layout.width or 1, size - len(block)):
            block, strays = block + part, []
        else:
            strays.append(part)
    # A short row with no full one after it is where the dump was cut off.
    return (block + "".join(strays[:1]))[:size].encode("latin-1")


def best_reading(rows: list[str], column: int) -> bytes:
    readings = []
    for layout in layouts(column, len(numbers_in(rows[0]))):
        block = read_rows(rows, layout)
        if block.startswith(edid_block.HEADER):
            if edid_block.sums_up(block) and edid_block.in_shape(block):
                return block + read_rows(rows, layout, MAX_SIZE)[SIZE:]
            readings.append(block)
    readings = [*filter(edid_block.is_version_1, readings)] or readings
    # Some real EDIDs have one part out of shape. Only the likeliest reading gets that benefit.
    if readings and edid_block.sums_up(readings[0]) and edid_block.parts_in_place(readings[0]) > 3:
        return readings[0]
    return max(readings, key=edid_block.parts_in_place, default=b"")


def in_rows(cells: str) -> Iterator[bytes]:
    """Read a dump that has several bytes on each line, always in the same columns."""
    failures = 0
    for found in HEADER_IN_ROWS.finditer(cells):
        at = found.start()
        column = len(cells[max(at - 2 * MARGIN, 0) : at].rpartition(ROW)[2])
        rows = [row for row in cells[at : at + MARGIN * MAX_SIZE].split(ROW, MAX_SIZE) if row]
        block = best_reading(rows, column)
        if block:
            yield block
        failures += not edid_block.sums_up(block[:SIZE])
        if failures > MAX_FAILURES:
            return


def evenly_spaced(cells: str) -> Iterator[bytes]:
    """Read a dump that has the same number of words between bytes, whatever its lines."""
    cells = cells.replace(ROW, "")
    for step in range(1, MARGIN + 1):
        for start in range(step):
            picked = cells[start::step]
            for found in re.finditer(HEADER, picked):
                yield numbers_in(picked, found.start(), MAX_SIZE).encode("latin-1")


def blocks(cells: str) -> Iterator[bytes]:
    """Yield each possible base block with the bytes after it, which may be its extensions."""
    if "\xff" in cells:
        yield from in_rows(cells)
        yield from evenly_spaced(cells)

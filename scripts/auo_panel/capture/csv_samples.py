# SPDX-License-Identifier: GPL-2.0-only
"""Reads the samples of a CSV file. Ten million rows leave no time for a loop over them."""

import math
from collections.abc import Iterator, Mapping
from pathlib import Path

from ..panel.table import InputError
from . import csv_clock, csv_layout
from .csv_clock import Clock, Rows
from .csv_layout import Column, Layout
from .quantities import is_number, number, scale
from .recording import CHUNK, Block, Recording, Times, chunks, limit_line, open_text

HEAD_LINES, MAX_FOOTER_LINES = 1000, 20
# Of each chunk's times, this many are checked for their order.
CHECKED_TIMES = 100


class Reader:
    """One pass over the samples. @columns has each wanted channel's column and stride."""

    def __init__(
        self, layout: Layout, clock: Clock, columns: dict[int, tuple[Column, int]]
    ) -> None:
        self.layout, self.clock, self.columns = layout, clock, columns
        self.line, self.rows = len(layout.header) + 1, 0
        # Lines that are not samples are allowed, as long as no samples follow them.
        self.footer: list[str] = []

    def quick_cells(self, text: str) -> list[str]:
        """Returns all the cells, row after row. Raises ValueError if a row has another width."""
        text, width = text.removesuffix("\n"), self.layout.width
        # Each newline stays with the cell after it, and so shows where the rows began.
        marked = text.replace("\n", ",\n")
        cells, rows = marked.split(","), len(marked) - len(text) + 1
        if (
            self.footer
            or len(cells) != rows * width
            or "".join(cells[::width]).count("\n") != rows - 1
        ):
            raise ValueError
        return cells

    def careful_cells(self, text: str) -> list[str]:
        """Does as quick_cells(), but skips empty rows and names the line of a bad one."""
        cells, width, timed = [], self.layout.width, self.clock.column
        lines = text.split("\n")
        for index, line in enumerate(lines):
            row = line.split(",")
            if not line.strip(", \t\x1a") or line.startswith(("; ", "# ")):
                continue
            try:
                if timed is not None:
                    time = self.clock.seconds(row[timed])
                    row[timed] = repr(time / self.clock.tick)
                for column, _ in self.columns.values():
                    number(row[column.index])
                good = (timed is None or math.isfinite(time)) and not "".join(row[width:]).strip()
            except (ValueError, IndexError):
                good = False
            # A recording that was interrupted ends in the middle of a row.
            if not good and index == len(lines) - 1:
                break
            if not good:
                self.footer.append(f"line {self.line + index}, {line[:60]!r},")
            if self.footer and (good or is_number(row[0]) or len(self.footer) > MAX_FOOTER_LINES):
                raise InputError(
                    f"{self.footer[0]} is not a row of numbers like the others: fix or remove it"
                )
            if good:
                cells += (row + [""] * width)[:width]
        return cells

    def split(self, cells: list[str]) -> tuple[list[tuple[int, float]], list[Block]]:
        """Returns some rows' numbers and times, and each channel's samples."""
        width, clock = self.layout.width, self.clock
        rows = range(self.rows, self.rows + len(cells) // width)
        ticks = rows if clock.column is None else cells[clock.column :: width]
        times, stride = Times(ticks, clock.tick, clock.start), len(rows) // CHECKED_TIMES + 1
        some = [*times[::stride], *times[-1:]]
        if not math.isfinite(sum(some)):
            raise ValueError
        blocks = []
        for channel, (column, every) in self.columns.items():
            samples, unit = cells[column.index :: width * every], scale(column.unit, "v") or 1
            volts = {sample: number(sample, unit) for sample in set(samples)}
            kept = Times(ticks[::every], clock.tick, clock.start) if every > 1 else times
            blocks.append(Block(channel, kept, samples, volts))
        return list(zip([*rows[::stride], *rows[-1:]], some, strict=True)), blocks

    def read(self, path: Path) -> Iterator[tuple[list[tuple[int, float]], list[Block]]]:
        times = list[float]()
        for chunk in body(path, self.layout):
            text = csv_layout.normal(chunk, self.layout.separator)
            try:
                marks, blocks = self.split(self.quick_cells(text))
            except ValueError:
                marks, blocks = self.split(self.careful_cells(text))
            times = times[-1:] + [time for _, time in marks]
            if times != sorted(times):
                raise InputError(
                    f"time runs backwards after line {self.line}: save each sweep to its own file"
                )
            self.line += text.count("\n")
            if marks:
                self.rows = marks[-1][0] + 1
                yield marks, blocks


def body(path: Path, layout: Layout) -> Iterator[str]:
    with open_text(path) as file:
        for _ in layout.header:
            file.readline(2 * CHUNK)
        yield from chunks(file)


def whole_rows(lines: list[str], layout: Layout) -> Rows:
    rows = (csv_layout.normal(line, layout.separator).split(",") for line in lines)
    return [row for row in rows if len(row) > layout.columns[-1].index and any(row)]


def read(path: Path, rate: float, time: str) -> Recording:
    with open_text(path) as file:
        lines = file.read(4 * CHUNK).split("\n")[:HEAD_LINES]
    limit_line(max(map(len, lines)))
    layout = csv_layout.find(lines)
    first = whole_rows(lines[len(layout.header) : -1], layout)
    with open_text(path) as file:
        # A multiple of 4 is the start of a character in UTF-16 and UTF-32 too.
        file.seek(max(path.stat().st_size - 4 * CHUNK, 0) // 4 * 4)
        last = whole_rows(
            file.read().split("\n")[len(layout.header) + 1 : -1][-HEAD_LINES:], layout
        )
    clock, channels = csv_clock.find(layout, first, last, rate, time)
    if clock.column is not None and not csv_clock.lists_changes(first, channels):
        # Times are at their coarsest at one end or the other.
        ends = [clock.times(first), clock.times(last)]
        if any(0 in csv_clock.jumps(times) for times in ends):
            found = Reader(layout, clock, {}).read(path)
            marks = (mark for some, _ in found for mark in (*some[::20], some[-1]))
            clock = csv_clock.evened(clock, ends, marks)

    def blocks(wanted: Mapping[int, int]) -> Iterator[Block]:
        columns = {}
        for n, stride in wanted.items():
            in_volts = any(row[channels[n].index].strip(" .0") not in ("", "1") for row in first)
            columns[n] = channels[n], stride if in_volts else 1
        for _, found in Reader(layout, clock, columns).read(path):
            yield from found

    return Recording([column.heading for column in channels], clock.step, blocks)

# SPDX-License-Identifier: GPL-2.0-only
"""Reads the samples of a CSV file. Ten million rows leave no time for a loop over them."""

from collections.abc import Iterator
from pathlib import Path

from ..panel.table import InputError
from . import csv_layout
from .csv_layout import Layout, number
from .recording import CHUNK, Block, Recording, Times, chunks, open_text

HEAD_LINES = 1000
# Of each chunk's times, this many are checked for their order.
CHECKED_TIMES = 100


def quick_cells(text: str, layout: Layout) -> list[str]:
    """All the cells, row after row. A ValueError if some row is of another width."""
    text = text.removesuffix("\n")
    # Each newline stays with the cell after it, and so shows where the rows began.
    cells = text.replace("\n", f"{layout.separator}\n").split(layout.separator)
    rows = text.count("\n") + 1
    if len(cells) != rows * layout.width or "".join(cells[:: layout.width]).count("\n") != rows - 1:
        raise ValueError
    return cells


def careful_cells(text: str, layout: Layout, first_line: int, columns: list[int]) -> list[str]:
    """The same, but it passes over empty rows, and names the line of a bad one."""
    cells = []
    lines = text.split("\n")
    for index, line in enumerate(lines):
        row = line.split(layout.separator)
        if not line.strip(f"{layout.separator} \t\x1a") or line.startswith(("; ", "#")):
            continue
        try:
            if layout.time_column is not None:
                float(row[layout.time_column])
            for column in columns:
                number(row[column])
            if any(cell.strip() for cell in row[layout.width :]):
                raise ValueError
        except (ValueError, IndexError):
            # A recording that was interrupted ends in the middle of a row.
            if index == len(lines) - 1:
                break
            raise InputError(
                f"line {first_line + index}, {line[:60]!r}, is not a row of numbers like the"
                " first: mend or remove it"
            ) from None
        cells += (row + [""] * layout.width)[: layout.width]
    return cells


def split(cells: list[str], layout: Layout, wanted: set[int], rows_before: int) -> list[Block]:
    times = Times(range(rows_before, rows_before + len(cells) // layout.width), layout.tick)
    if layout.time_column is not None:
        times.ticks = cells[layout.time_column :: layout.width]
    times.start = layout.start
    blocks = []
    for channel in wanted:
        _, column, unit = layout.channels[channel]
        samples = cells[column :: layout.width]
        blocks.append(Block(channel, times, samples, {s: number(s) * unit for s in set(samples)}))
    return blocks


def some_times(block: Block) -> list[float]:
    return [*block.times[:: len(block.times) // CHECKED_TIMES + 1], *block.times[-1:]]


def read(path: Path, rate: float) -> Recording:
    with open_text(path) as file:
        layout = csv_layout.find(next(chunks(file), "").split("\n")[:HEAD_LINES], rate)

    def blocks(wanted: set[int]) -> Iterator[Block]:
        columns = [layout.channels[channel][1] for channel in wanted]
        line, rows, times = layout.top + 1, 0, list[float]()
        with open_text(path) as file:
            for _ in range(layout.top):
                file.readline(2 * CHUNK)
            for chunk in chunks(file):
                text = csv_layout.plain(chunk, layout.separator)
                try:
                    found = split(quick_cells(text, layout), layout, wanted, rows)
                    times = times[-1:] + some_times(found[0])
                except ValueError:
                    found = split(careful_cells(text, layout, line, columns), layout, wanted, rows)
                    times = times[-1:] + some_times(found[0])
                if times != sorted(times):
                    raise InputError(
                        f"time runs backwards after line {line}: save one sweep a file"
                    )
                yield from found
                line, rows = line + text.count("\n"), rows + len(found[0].times)

    return Recording([name for name, _, _ in layout.channels], layout.step, blocks)

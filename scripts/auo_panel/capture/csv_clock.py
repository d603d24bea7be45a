# SPDX-License-Identifier: GPL-2.0-only
"""When each row of a CSV file was sampled: by a column, by a start and a step, or by --rate."""

import itertools
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from ..panel.table import InputError
from . import names
from .csv_layout import Column, Layout
from .quantities import has_time_unit, is_number, number, plain, rate_in, scale

# Instruments write seconds where they give no unit, but a spreadsheet or a script may not. Such
# times count as seconds only if no other unit fits: the step must be fine enough to show a power
# sequence in seconds, and the span too short to hold one in milliseconds.
MAX_STEP, MAX_SPAN = 0.05, 100
SAMPLE_NUMBERS = r"samples?(no|nr|num|number|index)?|index|points?|sequence"
DAY = 86_400

Rows = list[list[str]]


@dataclass(frozen=True)
class Clock:
    """A row's time is @start + @tick * its cell in @column, or its number if there is none."""

    column: int | None
    tick: float
    start: float = 0
    # This is the time between samples, or 0 if the rows list only changes.
    step: float = 0
    # A time of day that is earlier than this belongs to the next day.
    earliest: float = -math.inf

    def seconds(self, cell: str) -> float:
        time = number(cell, self.tick)
        return time + DAY if time < self.earliest else time

    def times(self, rows: Rows) -> list[float]:
        cells = (row[self.column or 0] for row in rows)
        return [self.seconds(cell) for cell in cells if is_number(cell)]


def clock_in(column: Column, rows: Rows) -> Clock:
    clock = Clock(column.index, scale(column.unit, "s") or 1)
    if (first := clock.times(rows[:1])) and ":" in rows[0][column.index]:
        return replace(clock, earliest=first[0] - DAY / 2)
    return clock


def jumps(times: list[float]) -> list[float]:
    return [after - before for before, after in itertools.pairwise(times)]


def lists_changes(rows: Rows, channels: list[Column]) -> bool:
    levels = [tuple(row[column.index].strip() for column in channels) for row in rows]
    logic = set(itertools.chain(*levels)) <= {"0", "1", "X", ""}
    return logic and all(a != b for a, b in itertools.pairwise(levels[:-1]))


def even_step(times: list[float]) -> float:
    mean = (times[-1] - times[0]) / (len(times) - 1) if len(times) >= 10 else 0
    return mean if mean > 0 and max(jumps(times)) < 2.5 * mean else 0


def runs_like_time(times: list[float]) -> bool:
    """Tells whether the values never decrease, and never stay the same for long."""
    stays = [len(list(same)) for _, same in itertools.groupby(times)]
    return len(stays) >= 5 and times == sorted(times) and max(stays) <= len(times) / 5


def counts_samples(column: Column, rows: Rows) -> bool:
    """Whether the column numbers every row, or its heading says that it numbers the samples."""
    steps = set(jumps(Clock(column.index, 1).times(rows)))
    named = re.fullmatch(SAMPLE_NUMBERS, plain(column.heading))
    return steps == {1} or bool(named and all(step % 1 == 0 for step in steps))


def stated(layout: Layout, kind: str) -> float:
    """Returns a setting in seconds, or 0. A sample rate is returned as its period."""
    for setting in (setting for setting in layout.settings if setting.kind == kind):
        for cell in (*setting.beside[:1], setting.below):
            cell = cell.replace(",", ".")
            if kind == "rate":
                if rate := rate_in(cell + setting.unit) or rate_in(cell):
                    return 1 / rate
            elif is_number(cell):
                return number(cell, scale(setting.unit, "s") or 1)
    return 0


def sigrok_tick(header: str, step: float) -> float:
    """Returns the unit of sigrok's time column, which its heading omits; 0 for other files."""
    broken_writer = "libsigrok 0.5" in header
    if broken_writer and re.search(r"\bV( DC)?(,|$)", header, re.MULTILINE):
        raise InputError("libsigrok 0.5 mixes up analog channels in CSV: give its .sr file instead")
    timed = re.search(r"^(Time|samples),", header, re.MULTILINE)
    if broken_writer and timed and "; Samplerate" not in header:
        raise InputError("libsigrok wrote 0 for every time: export it without times, or as VCD")
    if not step or not re.search(r"^(; Samplerate|META samplerate):", header, re.MULTILINE):
        return 0
    # The largest unit that is no longer than a sample. Version 0.5 counts a whole number of
    # them a sample, so that at 24 MHz its clock runs 1.6 % slow.
    rate = round(1 / step, 3)
    per_second = next(1000.0**power for power in itertools.count() if 1000**power >= rate)
    return 1 / (per_second // rate * rate if broken_writer else per_second)


def time_column(layout: Layout, rows: Rows, choice: str) -> tuple[Column | None, list[Column]]:
    """Returns the time column, and the columns that are channels."""

    def times(column: Column) -> list[float]:
        return clock_in(column, rows).times(rows)

    def agree(first: Column, second: Column) -> bool:
        return all(abs(a - b) < 1e-7 for a, b in zip(times(first), times(second), strict=False))

    rising = [c for c in layout.columns if not scale(c.unit, "v") and runs_like_time(times(c))]
    named = [column for column in layout.columns if column.is_time]
    counting = [column for column in rising if counts_samples(column, rows)]
    found = [c for c in named if c in rising] or named or [c for c in rising if c not in counting]
    channels = [column for column in layout.columns if column not in found + counting]
    found = found or counting
    differ = [column for column in found if not agree(column, found[0])]
    if differ and any(found[0].index < column.index < differ[-1].index for column in channels):
        raise InputError("its channels each have their own times: export one file for each")
    if choice == "none":
        return None, channels
    if choice:
        name, unit = re.split(r":(?=\w+$)|$", choice, maxsplit=1)
        headings = [column.heading for column in layout.columns]
        fits = names.matches(name, headings)
        if len(fits) != 1 or (unit and not scale(unit, "s")):
            raise InputError(
                f"cannot read --time {choice!r}: give COLUMN or COLUMN:ms, with one of"
                f" {names.listing(headings)}"
            )
        chosen = layout.columns[fits[0]]
        return replace(chosen, unit=unit or chosen.unit), [c for c in channels if c != chosen]
    if differ:
        both = names.listing([column.heading for column in (found[0], *differ)], " and ")
        raise InputError(f"{both} could each be the time: name one with --time")
    return (found[0] if found else None), channels


def with_unit(column: Column, layout: Layout, rows: Rows) -> Column:
    """Returns the time column, taking a unit that its heading lacks from its cells or a setting."""
    if any(has_time_unit(row[column.index]) for row in rows[:2]):
        return column if scale(column.unit, "s") else replace(column, unit="s")
    units = ["".join(each.beside[:1]) for each in layout.settings if each.kind == "time unit"]
    if column.unit or not units or counts_samples(column, rows):
        return column
    return replace(column, unit=units[0])


def find(
    layout: Layout, rows: Rows, last: Rows, rate: float, choice: str
) -> tuple[Clock, list[Column]]:
    """Finds the clock and the channels' columns, from the file's first and last rows."""
    column, channels = time_column(layout, rows, choice)
    step = 0 if choice == "none" else abs(stated(layout, "step")) or stated(layout, "rate")
    tick = sigrok_tick("\n".join(layout.header), step)
    if column and tick:
        return Clock(column.index, tick, step=step), channels
    if column and not clock_in(column, rows).times(rows) and rows:
        if not step:
            raise InputError(
                f"cannot read the time {rows[0][column.index][:40]!r}: export the times as plain"
                " numbers or, if the rows are evenly spaced, give --time none and --rate"
            )
        column = None
    column = column and with_unit(column, layout, rows)
    step = step or (rate and 1 / rate)
    if not column or (not scale(column.unit, "s") and counts_samples(column, rows)):
        if not step:
            raise InputError(
                "it has neither times nor a sample rate: give --rate, or --time COLUMN:UNIT"
            )
        index = column.index if column else None
        return Clock(index, step, stated(layout, "start"), step), channels

    clock = clock_in(column, rows)
    times = clock.times(rows)
    clock = replace(clock, step=0 if lists_changes(rows, channels) else even_step(times))
    if scale(column.unit, "s") or (step and math.isclose(clock.step, step, rel_tol=0.01)):
        return clock, channels
    times += clock.times(last)
    if (
        (column.unit and column.is_time)
        or clock.step >= MAX_STEP
        or all(time % 1 == 0 for time in times)
        or times[-1] - times[0] > MAX_SPAN
    ):
        raise InputError(
            f"the times in {column.heading!r} have no known unit, and may not be seconds: give"
            f" the unit, as in --time '{column.heading}:ms' or --time '{column.heading}:s'"
        )
    return clock, channels


def evened(clock: Clock, ends: list[list[float]], marks: Iterable[tuple[int, float]]) -> Clock:
    """Replaces times that repeat with a clock that counts rows, if that fits the whole file.

    Times repeat where they are printed with too few digits, and where peak detection gives a row
    each for the minimum and maximum. @ends are the first and the last times, and @marks some rows'
    numbers and times from all over the file.
    """
    marks = list(marks)
    (_, first), (count, last) = marks[0], marks[-1]
    coarsest = max(jump for times in ends for jump in jumps(times))
    if not 0 < coarsest < (last - first) / 50:
        return clock
    stays = {n for times in ends for n in [len(list(s)) for _, s in itertools.groupby(times)][1:-1]}
    rows_a_sample = 2 if stays == {2} else 1
    tick = (last - first) / (count + 1 - rows_a_sample)
    if any(abs(first + row * tick - time) > 1.01 * coarsest for row, time in marks):
        return clock
    return Clock(None, tick, first, tick * rows_a_sample)

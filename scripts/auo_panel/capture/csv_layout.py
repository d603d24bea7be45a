# SPDX-License-Identifier: GPL-2.0-only
"""Works out from the top of a CSV file where its time and its channels are.

Instruments agree only that the samples come last. Above them may be comments (sigrok),
settings (Tektronix, Siglent), a row of names, and a row of units (Keysight, Rigol, PicoScope).
"""

import csv
import itertools
import math
import re
from dataclasses import dataclass, field

from ..panel.table import InputError
from .recording import parse_rate

# No data, and PicoScope's marks for a sample beyond its range.
WORDS = {"": math.nan, "x": math.nan, "∞": math.inf, "-∞": -math.inf}
PREFIXES = {"": 1, "m": 1e-3, "u": 1e-6, "µ": 1e-6, "μ": 1e-6, "n": 1e-9}
PREFIXES |= {"milli": 1e-3, "micro": 1e-6, "nano": 1e-9}
UNIT = re.compile(rf"[(\[]?({'|'.join(PREFIXES)})(s|sec|seconds?|v|volts?|v dc)[)\]]?", re.I)
NAME_AND_UNIT = re.compile(r"(.*?)\s*([(\[]\w{1,12}[)\]])?", re.DOTALL)
TIME_NAMES = ("t", "time", "timestamp", "x-axis")


@dataclass
class Layout:
    separator: str
    # Lines above the first sample, and cells in a row.
    top: int
    width: int
    # Of each channel: its name, its column, and the volts in its unit.
    channels: list[tuple[str, int, float]] = field(default_factory=list)
    # A row's time is start + tick * its cell in that column, or its number if there is none.
    time_column: int | None = None
    tick: float = 0
    start: float = 0
    step: float = 0


def number(cell: str) -> float:
    word = cell.strip().lower()
    return WORDS[word] if word in WORDS else float(word)


def plain(text: str, separator: str) -> str:
    """Rows of samples, without quotes or decimal commas."""
    text = text.replace('"', "")
    return text if separator == "," else text.replace(",", ".")


def is_samples(cells: list[str]) -> bool:
    try:
        return math.isfinite(float(cells[0]))
    except (ValueError, IndexError):
        return False


def scale(unit: str, of: str) -> float:
    """How many seconds ("s") or volts ("v") the unit is; 0 if it is not one of them."""
    found = UNIT.fullmatch(unit)
    return PREFIXES[found[1].lower()] if found and found[2].lower().startswith(of) else 0


def headings(above: list[list[str]], width: int) -> list[tuple[str, str]]:
    """Each column's name and unit, from the last two rows above the samples."""
    names, last = [(row + [""] * width)[:width] for row in [[], [], *above][-2:]]
    has_units = any(scale(cell, "v") or cell.lower() in ("logic", "value") for cell in last)
    if has_units or (scale(last[0], "s") and names[0].lower().startswith("time")):
        return list(zip(names, last, strict=True))
    found = (NAME_AND_UNIT.fullmatch(cell) for cell in last)
    return [(match[1], match[2] or "") for match in found if match]


def even_step(rows: list[list[str]], column: int) -> float:
    """The time between rows if each is a sample, and 0 if each is a change."""
    times = [float(row[column]) for row in rows]
    values = [tuple(cell.strip() for cell in row[column + 1 :]) for row in rows]
    logic = set(itertools.chain(*values)) <= {"0", "1", "X", ""}
    if len(rows) < 10 or (logic and all(a != b for a, b in itertools.pairwise(values[:-1]))):
        return 0
    mean = (times[-1] - times[0]) / (len(rows) - 1)
    return mean if max(b - a for a, b in itertools.pairwise(times)) < 2.5 * mean else 0


def apply_sigrok_comments(layout: Layout, header: str, names: list[str]) -> None:
    broken_writer = "libsigrok 0.5" in header
    if broken_writer and re.search(r"\bV( DC)?(,|$)", header, re.MULTILINE):
        raise InputError("libsigrok 0.5 mixes up analog channels in CSV: give its .sr file instead")
    timed = re.search(r"^(Time|samples),", header, re.MULTILINE)
    if broken_writer and timed and "; Samplerate" not in header:
        raise InputError("libsigrok wrote 0 for every time: export it without times, or as VCD")
    if len(names) == len(layout.channels):
        layout.channels = [(n, *old[1:]) for n, old in zip(names, layout.channels, strict=True)]
    found = re.search(r"^(?:; Samplerate|META samplerate): ([1-9].*)", header, re.MULTILINE)
    if not found:
        return
    rate = parse_rate(found[1])
    layout.step = layout.tick = 1 / rate
    if layout.time_column is not None:
        # Its unit is the largest that is no longer than a sample. Version 0.5 counts a
        # whole number of them a sample, so that at 24 MHz its clock runs 1.6 % slow.
        per_second = next(1000**power for power in itertools.count() if 1000**power >= rate)
        layout.tick = 1 / (per_second // rate * rate if broken_writer else per_second)


def find(lines: list[str], rate: float) -> Layout:
    filled = [line for line in lines if line.strip()] or [""]
    separator = next((mark for mark in "\t;" if mark in filled[-1]), ",")
    # Older Tektronix and Siglent models put their settings beside the samples.
    beside = 3 if re.match(r'"?Record Length"?,[^,]*,("?Points"?)?,[^,]+,', filled[0]) else 0
    listed = re.search(r"^; Channels \(.*?\): (.*)", "\n".join(lines), re.MULTILINE)
    names = listed[1].split(", ") if listed else []
    rows = [plain(line, separator).split(separator) for line in lines]
    starts = (n for n, row in enumerate(rows) if is_samples(row[beside:]) and row != names)
    top = next(starts, None)
    if top is None:
        raise InputError(
            "found no rows of numbers: give VCD, sigrok's .sr, or CSV with the time in seconds"
            " and not as a date"
        )
    layout = Layout(separator, top, len(rows[top]))
    titles = [line for line in lines[:top] if line.strip() and not line.startswith(("; ", "META"))]
    above = [[c.strip() for c in next(csv.reader([line], delimiter=separator))] for line in titles]
    columns = headings([row for row in above if any(row)], layout.width)
    if beside and not above:
        source = next((row[1] for row in rows if row[0] == "Source" and row[1:]), "")
        columns[beside : beside + 2] = [("time", "s"), (source, "V")]

    for column, (name, unit) in list(enumerate(columns))[beside:]:
        tick = scale(unit, "s") or scale(name, "s") or float(name.lower() in TIME_NAMES)
        if tick and layout.time_column is not None:
            raise InputError("it has several time columns: export analog and digital apart")
        if tick and unit and not scale(unit, "s"):
            raise InputError(f"the time is in {unit}: export it in seconds")
        if tick:
            layout.time_column, layout.tick = column, tick
        elif name not in ("X", "Start", "Increment") and (name or rows[top][column].strip()):
            layout.channels.append((name or f"column{column + 1}", column, scale(unit, "v") or 1))

    rigol = dict(zip(*above[-2:], strict=False)) if len(above) > 1 else {}
    if "Start" in rigol and "Increment" in rigol:
        layout.start, layout.tick = (
            float(plain(rigol[k], separator)) for k in ("Start", "Increment")
        )
    apply_sigrok_comments(layout, "\n".join(lines[:top]), names)
    if layout.time_column is None:
        layout.step = layout.tick = layout.tick or (rate and 1 / rate)
        if layout.step <= 0:
            heading = f"its heading, {titles[-1][:60]!r}," if titles else "it"
            raise InputError(f"{heading} has no column named time: name one so, or give --rate")
    elif not layout.step:
        column = layout.time_column
        whole = [row for row in rows[top:] if len(row) == layout.width and is_samples(row[column:])]
        layout.step = even_step(whole, column) * layout.tick
    return layout

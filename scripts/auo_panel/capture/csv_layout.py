# SPDX-License-Identifier: GPL-2.0-only
"""Works out from the top of a CSV file where its samples are, and what is said about them.

Instruments agree only that the samples come last. So the shape of a row is taken from there, and
what stands above it or beside it is searched for names, units and settings.
"""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ..panel.table import InputError
from .quantities import is_number, name_and_unit, plain, scale, tidy

# These patterns match instruments' names for each setting, in lower case and without punctuation.
SETTINGS = {
    "step": r"(sampl(e|ing)|time|[txh])(interval|period|step|inc|incr|increment|resolution)"
    r"|interval|increment|dt|delta[tx]",
    "rate": r"(meta)?sampl(e|ing)(rate|freq|frequency)",
    "start": r"t0|x0|start|x(zero|origin|start)|hoffset",
    "source": r"source|tracename|channel",
    "unit": r"(v|y|vertical)units?",
    "time unit": r"(h|x|horizontal|time)units?",
}
TIME_NAMES = r"t|zeit|(elapsed|relative)?time(stamp)?s?|xaxis"
# In a row of units, these say nothing.
NO_UNITS = ("", "logic", "value", "sequence", "na", "none")
MAX_ROWS_TO_NAMES = 30


def names_time(heading: str) -> bool:
    return bool(re.fullmatch(TIME_NAMES, plain(name_and_unit(heading)[0])))


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    unit: str

    @property
    def is_time(self) -> bool:
        return bool(scale(self.unit, "s")) or names_time(self.heading)


@dataclass(frozen=True)
class Setting:
    kind: str
    unit: str
    column: int
    # These are the rest of its row, and the cell below it.
    beside: list[str]
    below: str


@dataclass(frozen=True)
class Layout:
    separator: str
    # These are the lines above the first sample, and the number of cells in a row.
    header: list[str]
    width: int
    columns: list[Column]
    settings: list[Setting]


def normal(text: str, separator: str) -> str:
    """Rewrites rows with commas between the cells, and without quotes or decimal commas."""
    if separator == " ":
        text, separator = re.sub(r"(?<=\S) +(?=\S)", "\t", text), "\t"
    if separator != ",":
        text = text.replace(",", ".").replace(separator, ",")
    elif '"' in text:
        text = re.sub(r'"([-+]?\d+),(\d[-+\deE]*)"', r"\1.\2", text)
    return text.replace('"', "").replace("−", "-")


def find_separator(lines: list[str]) -> str:
    for mark in "\t;,":
        if sum(mark in line for line in lines) > len(lines) / 2:
            return mark
    return " " if all(map(is_number, lines[-1].split())) else ","


def titles(line: str, separator: str) -> list[str]:
    """The cells of a line that is not samples."""
    line = tidy(line.replace(separator, "\0")).replace("\0", separator).removeprefix("#")
    if separator == " ":
        return re.split(r"\s+(?![(\[])", line.strip())
    return [cell.strip() for cell in next(csv.reader([line], delimiter=separator), [])]


def settings(rows: list[list[str]]) -> Iterator[Setting]:
    for row, under in itertools.pairwise([*rows, []]):
        for index, cell in enumerate(row):
            key, *value = (part.strip() for part in re.split("[:=]", cell, maxsplit=1))
            name, unit = name_and_unit(key)
            for kind, pattern in SETTINGS.items():
                if re.fullmatch(pattern, plain(name)):
                    beside = [*filter(None, value), *row[index + 1 :]]
                    yield Setting(kind, unit, index, beside, "".join(under[index : index + 1]))


def as_heading(cell: str) -> str:
    """A setting's value is no heading, and its unit is not that of the column below it."""
    is_value = re.search(r"=\s*[-+.]*\d|:\s*[-+.\d]+ ?[(\[]", cell) or (
        is_number(cell) and name_and_unit(cell)[1]
    )
    return "" if is_value else cell


def headings(above: list[list[str]], width: int, numeric: list[int]) -> list[Column]:
    """Reads the last row above the samples, and the one before it if the last has only units."""
    names, last = [[*map(as_heading, row), *[""] * width][:width] for row in [[], [], *above][-2:]]
    units = [name_and_unit(cell) for cell in last]
    channels = numeric[1:] or numeric
    only_units = any(last[n] for n in channels) and (
        all(not units[n][0] or plain(last[n]) in NO_UNITS for n in channels)
        # A bare unit under the time's name shows a row of units, whatever the channels have there.
        or any(names_time(names[n]) and units[n][1] and not units[n][0] for n in numeric)
    )
    if not only_units:
        return [Column(n, last[n], units[n][1]) for n in range(width)]
    return [
        Column(n, names[n] or last[n] * (plain(last[n]) not in NO_UNITS), unit)
        for n, unit in enumerate(units[n][1] or name_and_unit(names[n])[1] for n in range(width))
    ]


def told_apart(columns: list[Column], above: list[list[str]]) -> list[Column]:
    """Channels that share a heading take their names from a row further up, or their numbers."""
    counts = Counter(column.heading for column in columns)
    alike = [column for column in columns if counts[column.heading] > 1 and not column.is_time]
    # A channel that has its own time column may have its name above that one.
    times = {column.index for column in columns if column.is_time}
    starts = [column.index - (column.index - 1 in times) for column in alike]
    names = [f"{column.heading} column{column.index + 1}" for column in alike]
    for row in above[-MAX_ROWS_TO_NAMES:]:
        cells = [
            "".join(row[column.index : column.index + 1]) or "".join(row[start : start + 1])
            for start, column in zip(starts, alike, strict=True)
        ]
        if len({cell for cell in cells if cell[:1].isalpha()}) == len(cells):
            names = cells
    renamed = dict(zip(alike, names, strict=True))
    return [replace(column, heading=renamed.get(column, column.heading)) for column in columns]


def first_sample(rows: list[list[str]], typical: list[str], numeric: list[int]) -> int:
    def is_sample(row: list[str]) -> bool:
        # Settings have their names in the first column, even where the samples leave it empty.
        keyed = numeric[0] == 1 and bool(row[0].strip()) != bool(typical[0].strip())
        return len(row) > numeric[-1] and is_number(row[numeric[0]]) and not keyed

    top = above = next(n for n, row in enumerate(rows) if is_sample(row))
    # A damaged row must be reported as one, and not be taken for the heading.
    while above and re.fullmatch(r"[\d\W]*\d\W*", tidy(rows[above - 1][-1])):
        above -= 1
    heading = tidy(rows[above - 1][0]) if above else ""
    is_heading = Column(0, heading, name_and_unit(heading)[1]).is_time
    return above if is_heading and len(rows[above - 1]) == len(typical) else top


def find(lines: list[str]) -> Layout:
    with_digits = [line for line in lines if re.search(r"\d", line)]
    late = [line for line in with_digits if re.match(r"[^\w#]*\d", line)] or with_digits or [""]
    separator = find_separator(late[-20:])
    samples = [normal(line, separator).split(",") for line in late[-20:]]
    counts = Counter(n for row in samples for n, cell in enumerate(row) if is_number(cell))
    numeric = sorted(n for n, count in counts.items() if count > len(samples) / 2)
    whole = [row for row in samples if all(is_number("".join(row[n : n + 1])) for n in numeric)]
    if not numeric or not whole:
        raise InputError("found no rows of numbers: give a VCD, CSV or sigrok .sr file")
    typical = whole[len(whole) // 2]

    # sigrok lists its channels in a comment, and may name them 0, 1 and 2.
    listed = re.search(r"^; Channels \(.*?\): (.*)", "\n".join(lines), re.MULTILINE)
    names = listed[1].split(", ") if listed else []
    rows = [normal(line, separator).split(",") for line in lines]
    top = first_sample([[""] if row == names else row for row in rows], typical, numeric)
    header = [line for line in lines[:top] if not line.startswith(("; ", "META"))]
    above = [row for line in header if any(row := titles(line, separator))]
    said = [titles(line, separator) for line in lines[:top]]
    if numeric[-1] + 1 - len(numeric) > 1:
        # Settings may run down beside the samples, with a block of them for each channel.
        taken = set(numeric)
        beside = (enumerate(titles(line, separator)) for line in lines[top:])
        said += [["" if n in taken else cell for n, cell in row] for row in beside]
    found = list(settings(said))

    # Where the first column is left to the names of settings, the last of those is no heading.
    keyed = numeric[0] == 1 and not typical[0].strip() and above and above[-1][0]
    columns = [
        column
        for column in headings([] if keyed else above, len(typical), numeric)
        if column.index in numeric
        or names_time(column.heading)
        or (column.index > numeric[0] and column.heading and not any(settings([[column.heading]])))
    ]

    def told(kind: str, column: Column) -> str:
        """Reads the nearest such setting to the left: above the column, or its only value."""
        fits = [each for each in found if each.kind == kind and each.column < column.index]
        if not fits:
            return ""
        setting = max(fits, key=lambda each: each.column)
        end = min(
            (s.column for s in found if s.kind == kind and s.column >= column.index), default=0
        )
        block = [n for n in numeric if setting.column <= n < (end or len(typical))]
        values = dict(enumerate(setting.beside, setting.column + 1))
        only = column.index in (block[1:] or block if kind == "unit" else block[-1:])
        return values.get(column.index) or values.get(setting.column + 1, "") * only

    uses = Counter(column.heading for column in columns)
    # Under blocks of settings side by side, what looks like the headings is their last setting.
    first = columns[0].heading
    unheaded = uses[first] > 1 and not names_time(first) and plain(first) != "label"
    for n, column in enumerate(columns):
        heading = column.heading
        if not heading or ((unheaded or uses[heading] > 1) and not column.is_time):
            heading = told("source", column) or heading or f"column{column.index + 1}"
        if n >= len(columns) - len(names) >= 0:
            heading = names[n - len(columns)]
        columns[n] = Column(column.index, heading, column.unit or told("unit", column))
    return Layout(separator, lines[:top], len(typical), told_apart(columns, above), found)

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
from dataclasses import dataclass

from ..panel.table import InputError
from .quantities import is_number, name_and_unit, plain, scale, tidy

# What instruments call each setting, in lower case and without punctuation.
SETTINGS = {
    "step": r"(sampl(e|ing)|time|[txh])(interval|period|step|inc|incr|increment|resolution)"
    r"|interval|increment|dt|delta[tx]",
    "rate": r"(meta)?sampl(e|ing)(rate|freq|frequency)",
    "start": r"t0|x0|start|x(zero|origin|start)|hoffset",
    "source": r"source|tracename|channel",
    "unit": r"(v|y|vertical)units?",
}
TIME_NAMES = r"t|zeit|(elapsed|relative)?time(stamp)?|xaxis"
# In a row of units, these say nothing.
NO_UNITS = ("", "logic", "value", "sequence")


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    unit: str

    @property
    def is_time(self) -> bool:
        name = plain(name_and_unit(self.heading)[0])
        return bool(scale(self.unit, "s") or re.fullmatch(TIME_NAMES, name))


@dataclass(frozen=True)
class Setting:
    kind: str
    unit: str
    column: int
    # The rest of its row, and the cell below it.
    beside: list[str]
    below: str


@dataclass(frozen=True)
class Layout:
    separator: str
    # The lines above the first sample, and the cells in a row.
    header: list[str]
    width: int
    columns: list[Column]
    settings: list[Setting]


def normal(text: str, separator: str) -> str:
    """Rows of samples with commas between the cells, and without quotes or decimal commas."""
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
            key, *value = re.split(r"\s*[:=]\s*", cell, maxsplit=1)
            name, unit = name_and_unit(key)
            for kind, pattern in SETTINGS.items():
                if re.fullmatch(pattern, plain(name)):
                    beside = [*filter(None, value), *row[index + 1 :]]
                    yield Setting(kind, unit, index, beside, "".join(under[index : index + 1]))


def headings(above: list[list[str]], width: int, numeric: list[int]) -> list[Column]:
    """From the last row above the samples, and the one before it if the last has only units."""
    names, last = [(row + [""] * width)[:width] for row in [[], [], *above][-2:]]
    units = [name_and_unit(cell) for cell in last]
    only_units = all(not units[n][0] or last[n].lower() in NO_UNITS for n in numeric[1:] or numeric)
    if not only_units or not any(last[n] for n in numeric[1:] or numeric):
        return [Column(n, last[n], units[n][1]) for n in range(width)]
    return [
        Column(n, names[n] or last[n] * (last[n].lower() not in NO_UNITS), unit)
        for n, unit in enumerate(units[n][1] or name_and_unit(names[n])[1] for n in range(width))
    ]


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
        raise InputError("found no rows of numbers: give VCD, sigrok's .sr, or CSV")
    typical = whole[len(whole) // 2]

    # sigrok lists its channels in a comment, and may name them 0, 1 and 2.
    listed = re.search(r"^; Channels \(.*?\): (.*)", "\n".join(lines), re.MULTILINE)
    names = listed[1].split(", ") if listed else []
    rows = [normal(line, separator).split(",") for line in lines]
    top = first_sample([[""] if row == names else row for row in rows], typical, numeric)
    header = [line for line in lines[:top] if not line.startswith(("; ", "META"))]
    above = [row for line in header if any(row := titles(line, separator))]
    said = [titles(line, separator) for line in lines[:top]]
    said += [titles(line, separator)[: numeric[0]] for line in lines[top:] if numeric[0] > 1]
    found = list(settings(said))

    # Where the first column is left to the names of settings, the last of those is no heading.
    keyed = numeric[0] == 1 and not typical[0].strip() and above and above[-1][0]
    columns = [
        column
        for column in headings([] if keyed else above, len(typical), numeric)[numeric[0] :]
        if column.index in numeric or (column.heading and not any(settings([[column.heading]])))
    ]

    def told(kind: str, column: Column) -> str:
        """By the setting's cell above the column, or else by its only value."""
        for setting in (s for s in found if s.kind == kind and s.column < column.index):
            values = dict(enumerate(setting.beside, setting.column + 1))
            only = kind == "unit" and column.index > numeric[0] or column.index == numeric[-1]
            return values.get(column.index) or values.get(setting.column + 1, "") * only
        return ""

    for n, column in enumerate(columns):
        heading = column.heading or told("source", column) or f"column{column.index + 1}"
        if n >= len(columns) - len(names) >= 0:
            heading = names[n - len(columns)]
        columns[n] = Column(column.index, heading, column.unit or told("unit", column))
    return Layout(separator, lines[:top], len(typical), columns, found)

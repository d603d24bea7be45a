# SPDX-License-Identifier: GPL-2.0-only
"""The types that the reader of every file format returns. Times are in seconds."""

import operator
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TextIO

from ..edid.edid_input import BOMS
from ..panel.table import InputError

# This much of a file is in memory at once.
CHUNK = 1 << 16
MAX_LINE = 1 << 16


@dataclass(frozen=True)
class Block:
    """A stretch of one channel.

    An instrument gives few distinct values, so the samples stay as the file has them, and
    @volts translates each distinct one: a logic level to 0 or 1, and "no data" to NaN.
    """

    channel: int
    times: Sequence[float]
    samples: Sequence[Any]
    volts: Mapping[Any, float]


@dataclass(frozen=True)
class Recording:
    names: list[str]
    # This is the time between samples, or 0 if the file lists only changes and gives no rate.
    step: float
    # Reads the channels with these indexes into @names. Each maps to a stride, by which a reader
    # may thin it out if it is in volts.
    blocks: Callable[[Mapping[int, int]], Iterator[Block]]


class Times(Sequence[float]):
    """Works a time out only when asked, since only those near an edge are needed."""

    def __init__(self, ticks: Sequence[Any], tick: float, start: float = 0) -> None:
        self.ticks, self.tick, self.start = ticks, tick, start

    def __len__(self) -> int:
        return len(self.ticks)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self.start + float(ticks) * self.tick for ticks in self.ticks[index]]
        return self.start + float(self.ticks[index]) * self.tick


def translate(samples: Sequence[Any], table: dict[Any, int]) -> bytes:
    if isinstance(samples, bytes):
        return samples.translate(bytes.maketrans(bytes(table), bytes(table.values())))
    # itemgetter() is faster than map(). The extra sample makes it return a tuple even for a block
    # of one.
    return bytes(operator.itemgetter(samples[0], *samples)(table))[1:]


def open_text(path: Path) -> TextIO:
    with path.open("rb") as file:
        head = file.read(4096)
    encoding = next((name for bom, name in BOMS if head.startswith(bom)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in head:
        raise InputError("this is not text: export it as CSV or VCD, or save it as sigrok's .sr")
    # Instruments that run Windows write the µ of a unit as one byte.
    if encoding == "utf-8-sig" and re.search(rb"[\x00-\x7f]\xb5", head):
        encoding = "cp1252"
    return path.open(encoding=encoding, errors="replace")


def limit_line(length: int) -> None:
    if length > MAX_LINE:
        raise InputError(
            f"it has a line of over {MAX_LINE} characters: export it with one sample in each row"
        )


def chunks(file: TextIO) -> Iterator[str]:
    """Yields the rest of the file, in pieces that end where a line does."""
    while text := file.read(CHUNK):
        rest = file.readline(MAX_LINE + 1)
        limit_line(len(text.rpartition("\n")[2] + rest.removesuffix("\n")))
        yield text + rest

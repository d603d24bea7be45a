# SPDX-License-Identifier: GPL-2.0-only
"""The .sr files of PulseView and sigrok-cli: a zip archive of raw samples.

sigrok-cli could convert them, but with libsigrok 0.5.2 its VCD leaves out the analog channels
and its CSV mixes them up.
"""

import re
import sys
import zipfile
from array import array
from collections.abc import Iterator, Mapping
from pathlib import Path

from ..panel.table import InputError
from .quantities import parse_rate
from .recording import CHUNK, Block, Recording, Times

MAX_SAMPLE_BYTES = 128
BIT_OF_BYTE = [bytes(byte >> bit & 1 for byte in range(256)) for bit in range(8)]


def stream(path: Path, prefix: str, width: int, step: float) -> Iterator[tuple[Times, bytes]]:
    """The samples, of @width bytes each, in the members PREFIX-1, PREFIX-2 and so on."""
    done = 0
    with zipfile.ZipFile(path) as archive:
        parts = [name for name in archive.namelist() if re.fullmatch(rf"{prefix}(-\d+)?", name)]
        for part in sorted(parts, key=lambda name: (len(name), name)):
            with archive.open(part) as file:
                while data := file.read(CHUNK * width):
                    count = len(data) // width
                    yield Times(range(done, done + count), step), data[: count * width]
                    done += count


def read(path: Path, rate: float) -> Recording:
    with zipfile.ZipFile(path) as archive:
        if "metadata" not in archive.namelist():
            raise InputError("this archive is not sigrok's .sr: export the recording as CSV or VCD")
        with archive.open("metadata") as file:
            metadata = file.read(CHUNK).decode(errors="replace")
    settings = dict(re.findall(r"^(\w+) ?= ?(.*?)\r?$", metadata, re.MULTILINE))
    if "samplerate" in settings:
        rate = parse_rate(settings["samplerate"])
    if not rate:
        raise InputError("it has no sample rate: give --rate")
    step, width = 1 / rate, int(settings.get("unitsize", 1))
    keys = [key for key in settings if re.fullmatch(r"(probe|analog)[1-9]\d*", key)]

    def blocks(wanted: Mapping[int, int]) -> Iterator[Block]:
        for channel in wanted:
            kind = keys[channel].rstrip("0123456789")
            number = int(keys[channel].removeprefix(kind))
            if kind == "analog":
                for times, data in stream(path, f"analog-1-{number}", 4, step):
                    values = array("f", data)
                    if sys.byteorder == "big":
                        values.byteswap()
                    samples = values.tolist()
                    yield Block(channel, times, samples, {value: value for value in set(samples)})
                continue
            byte, bit = divmod(number - 1, 8)
            if not byte < width <= MAX_SAMPLE_BYTES:
                raise InputError(
                    f"{settings[keys[channel]]} is channel {number}, but a sample has {8 * width}"
                    " bits: save the recording again"
                )
            for times, data in stream(path, "logic-1", width, step):
                levels = data[byte::width].translate(BIT_OF_BYTE[bit])
                yield Block(channel, times, levels, {n: n for n in (0, 1) if n in levels})

    return Recording([settings[key] for key in keys], step, blocks)

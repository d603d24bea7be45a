# SPDX-License-Identifier: GPL-2.0-only
"""Opens the recordings, finds which channel is which pin, and reads those."""

import csv
import re
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from ..panel.table import InputError
from . import csv_samples, names, sigrok, vcd
from .probe import Probe, Setup
from .recording import CHUNK, Recording, open_text
from .signals import Signal

# These patterns match schematics' names for each pin, in lower case and without punctuation.
NAMES = {
    "VDD": r"(lcd|panel|edp|lvds)?(vdd|vcc)(3v3)?",
    "HPD": r"(lcd|panel|edp|dp)?hpd",
    "video": r"video|(lvds|rx)(clk|clock)?(in)?[pn]?",
    "VLED": r"vled|vbl|(led|bl)(vcc|vdd|pwr|power)",
    "PWM": r"(lcd|edp)?(v?led|bl|bkl|backlight)?pwm",
    "enable": r"(lcd|edp)?(v?led|bl|bkl|backlight)?(en|enable)|blon",
}
# A damaged file raises one of these. zipfile raises RuntimeError when a corrupt flag looks like a
# password or an unsupported compression method.
DAMAGE = (ValueError, OverflowError, EOFError, RuntimeError)
DAMAGE_TO_FORMAT = (csv.Error, zipfile.BadZipFile, zlib.error)


@dataclass(frozen=True)
class Place:
    file: int
    channel: int
    # This selects one bit of a bus, counted from the least significant.
    bit: int | None = None


@contextmanager
def blaming(source: Path | str) -> Iterator[None]:
    """Put the name of a file, or of a pin, into any complaint about it."""
    try:
        yield
    except InputError as why:
        raise InputError(f"{source}: {why}") from None
    except OSError as why:
        raise InputError(f"cannot read {source}: {why.strerror}") from None
    except (*DAMAGE, *DAMAGE_TO_FORMAT) as why:
        raise InputError(f"{source} is damaged ({why}): save it again") from None


def open_recording(path: Path, rate: float, time: str) -> Recording:
    if path.exists() and not path.is_file():
        raise InputError("this is not a regular file: save the recording to a file first")
    with path.open("rb") as file:
        if file.read(4) == b"PK\3\4":
            return sigrok.read(path, rate)
    with open_text(path) as text:
        is_vcd = re.search(r"(^|\s)\$(date|version|timescale|scope|var)\s", text.read(CHUNK))
    return vcd.read(path) if is_vcd else csv_samples.read(path, rate, time)


def files_in(paths: list[Path], wanted: str) -> list[int]:
    """Returns the files that the user may mean, by path or else by name."""
    by_path = [n for n, path in enumerate(paths) if path == Path(wanted)]
    return by_path or [n for n, path in enumerate(paths) if path.name == wanted]


def named(wanted: str, paths: list[Path], headings: list[list[str]]) -> list[Place]:
    """Returns the channels that match CHANNEL, FILE, FILE:CHANNEL or BUS[BIT]."""
    files = list(range(len(paths)))
    everywhere = [Place(file, n) for file in files for n in range(len(headings[file]))]
    if whole := files_in(paths, wanted):
        return [place for place in everywhere if place.file in whole]
    prefix, _, rest = wanted.rpartition(":")
    if some := files_in(paths, prefix):
        everywhere, wanted = [place for place in everywhere if place.file in some], rest
    titles = [headings[place.file][place.channel] for place in everywhere]
    fits = [everywhere[n] for n in names.matches(wanted, titles)]
    if not fits and (bus := re.fullmatch(r"(.+)\[(\d\d?)\]", wanted)):
        buses = (everywhere[n] for n in names.matches(bus[1], titles))
        fits = [Place(place.file, place.channel, int(bus[2])) for place in buses]
    return [place for place in fits if place.file == fits[0].file]


def assign(paths: list[Path], headings: list[list[str]], given: dict[str, str]) -> dict[str, Place]:
    """Finds each pin's channel. If several files have that channel, the first file wins."""
    everything = names.listing([heading for file in headings for heading in file])
    bare = {
        Place(file, n): names.bare(heading)
        for file, channels in enumerate(headings)
        for n, heading in enumerate(channels)
    }
    found: dict[str, Place] = {}
    for pin in sorted(NAMES, key=lambda pin: pin not in given):
        if given.get(pin) == "none":
            continue
        if pin in given:
            fits = named(given[pin], paths, headings)
        else:
            fits = [place for place, name in bare.items() if re.fullmatch(NAMES[pin], name)]
            fits = [place for place in fits if place not in found.values()]
            fits = [place for place in fits if place.file == fits[0].file]
        if len(fits) > 1:
            both = names.listing([headings[p.file][p.channel] for p in fits], " and ")
            raise InputError(f"{both} could each be {pin}: name one with --{pin.lower()}")
        if fits and fits[0] in found.values():
            by_file = f": name its file, as in --{pin.lower()} {paths[-1]}" * (len(paths) > 1)
            raise InputError(f"the channel {given[pin]!r} is given for two pins{by_file}")
        if fits:
            found[pin] = fits[0]
        elif pin in given:
            raise InputError(f"no channel {given[pin]!r} for {pin}: choose from {everything}")
    if not found:
        flags = ", ".join(f"--{pin.lower()}" for pin in NAMES)
        raise InputError(f"no channel is named after a pin ({everything}): name them with {flags}")
    return {pin: found[pin] for pin in NAMES if pin in found}


def listen(recording: Recording, places: dict[str, Place], setup: Setup) -> dict[str, Signal]:
    """Reads the signals of the pins that are in this file."""
    signals = {}
    with ExitStack() as stack:
        probes = {}
        for pin, place in places.items():
            spool = stack.enter_context(tempfile.SpooledTemporaryFile(CHUNK))
            probes[pin] = Probe(pin, place.bit, recording.step, setup, spool)
        wanted = {place.channel: probes[pin].stride for pin, place in places.items()}
        for block in recording.blocks(wanted):
            for pin in (pin for pin, place in places.items() if place.channel == block.channel):
                with blaming(pin):
                    probes[pin].feed(block)
        for pin, probe in probes.items():
            with blaming(pin):
                signals[pin] = probe.finish()
    return signals


def read(
    paths: list[Path], given: dict[str, str], setup: Setup, rate: float, time: str
) -> tuple[dict[str, str], dict[str, Signal]]:
    """Returns the channel's name and the signal for each pin that was recorded."""
    recordings = []
    for path in paths:
        with blaming(path):
            recordings.append(open_recording(path, rate, time))
            if rate and (step := recordings[-1].step) and abs(rate * step - 1) > 0.01:
                raise InputError(
                    f"the file has {1 / step:.0f} samples a second, not {rate:.0f}: leave out"
                    " --rate, or add --time none to ignore a CSV file's own times"
                )
    places = assign(paths, [recording.names for recording in recordings], given)
    signals: dict[str, Signal] = {}
    for file in sorted({place.file for place in places.values()}):
        with blaming(paths[file]):
            here = {pin: place for pin, place in places.items() if place.file == file}
            signals |= listen(recordings[file], here, setup)

    def title(place: Place) -> str:
        heading = recordings[place.file].names[place.channel]
        bit = "" if place.bit is None else f", bit {place.bit}"
        return f"{heading}{bit}" + f" of {paths[place.file].name}" * (len(paths) > 1)

    return {pin: title(place) for pin, place in places.items()}, signals

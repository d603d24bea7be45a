# SPDX-License-Identifier: GPL-2.0-only
"""Opens the recordings, finds which channel is which pin, and reads those."""

import csv
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..panel.table import InputError
from . import csv_samples, levels, sigrok, vcd
from .recording import Recording, open_text
from .signals import Signal

# What schematics call each pin, in lower case and without punctuation.
NAMES = {
    "VDD": r"(lcd|panel|edp|lvds)?(vdd|vcc)(3v3)?",
    "HPD": r"(lcd|panel|edp|dp)?hpd",
    "video": r"video|(lvds|rx)(clk|clock)?(in)?[pn]?",
    "VLED": r"vled|vbl|(led|bl)(vcc|vdd|pwr|power)",
    "PWM": r"(lcd|edp)?(v?led|bl|bkl|backlight)?pwm",
    "enable": r"(lcd|edp)?(v?led|bl|bkl|backlight)?(en|enable)|blon",
}
RAILS = ("VDD", "VLED")
# What a damaged file raises. zipfile takes a wrong flag for a method or password that it lacks.
DAMAGE = (ValueError, EOFError, RuntimeError, csv.Error, zipfile.BadZipFile, zlib.error)


@contextmanager
def blaming(source: Path | str) -> Iterator[None]:
    """Put the name of a file, or of a pin, into any complaint about it."""
    try:
        yield
    except InputError as why:
        raise InputError(f"{source}: {why}") from None
    except OSError as why:
        raise InputError(f"cannot read {source}: {why.strerror}") from None
    except DAMAGE as why:
        raise InputError(f"{source} is damaged ({why}): save it again") from None


def open_recording(path: Path, rate: float) -> Recording:
    with blaming(path):
        if path.exists() and not path.is_file():
            raise InputError("this is not a plain file: save the recording to one")
        with path.open("rb") as file:
            if file.read(4) == b"PK\3\4":
                return sigrok.read(path)
        with open_text(path) as text:
            is_vcd = re.search(r"^\s*\$(date|version|timescale|scope|var)\s", text.read(4096), re.M)
        return vcd.read(path) if is_vcd else csv_samples.read(path, rate)


def plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def assign(names: list[list[str]], given: dict[str, str]) -> dict[str, tuple[int, int]]:
    """Each pin's file and channel. Of files that both have a channel, the first is taken."""
    everything = ", ".join(name for file in names for name in file)
    found: dict[str, tuple[int, int]] = {}
    for pin in sorted(NAMES, key=lambda pin: pin not in given):
        if given.get(pin) == "none":
            continue
        pattern = re.escape(plain(given[pin])) if pin in given else NAMES[pin]
        for file, channels in enumerate(names):
            fits = [n for n, name in enumerate(channels) if re.fullmatch(pattern, plain(name))]
            fits = [n for n in fits if channels[n] == given.get(pin)] or fits
            if pin not in given:
                fits = [n for n in fits if (file, n) not in found.values()]
            if len(fits) > 1:
                both = " and ".join(channels[n] for n in fits)
                raise InputError(f"{both} could each be {pin}: name one with --{pin.lower()}")
            if fits and (file, fits[0]) in found.values():
                raise InputError(f"the channel {given[pin]!r} is given for two pins")
            if fits:
                found[pin] = file, fits[0]
                break
        if pin in given and pin not in found:
            raise InputError(f"no channel {given[pin]!r} for {pin}: choose from {everything}")
    if not found:
        flags = ", ".join(f"--{pin.lower()}" for pin in NAMES)
        raise InputError(f"no channel is named after a pin ({everything}): name them with {flags}")
    return {pin: found[pin] for pin in NAMES if pin in found}


def tracker(pin: str, step: float, thresholds: dict[str, float], ramp: float) -> levels.Line:
    if pin in RAILS:
        return levels.Rail(step, ramp)
    threshold = thresholds.get(pin, levels.VIDEO_VOLTS if pin == "video" else levels.LOGIC_VOLTS)
    return (levels.Pwm if pin == "PWM" else levels.Line)(step, threshold)


def read(
    paths: list[Path], given: dict[str, str], thresholds: dict[str, float], rate: float, ramp: float
) -> tuple[dict[str, str], dict[str, Signal]]:
    """For each pin that was recorded: its channel's name, and its signal."""
    recordings = [open_recording(path, rate) for path in paths]
    places = assign([recording.names for recording in recordings], given)
    signals: dict[str, Signal] = {}
    for index, (path, recording) in enumerate(zip(paths, recordings, strict=True)):
        pins = {channel: pin for pin, (file, channel) in places.items() if file == index}
        lines = {n: tracker(pin, recording.step, thresholds, ramp) for n, pin in pins.items()}
        with blaming(path):
            for block in recording.blocks(set(pins)) if pins else ():
                if block.samples:
                    with blaming(pins[block.channel]):
                        lines[block.channel].feed(block)
            for channel, pin in pins.items():
                with blaming(pin):
                    signals[pin] = lines[channel].finish()
    return {pin: recordings[file].names[n] for pin, (file, n) in places.items()}, signals

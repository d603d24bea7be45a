# SPDX-License-Identifier: GPL-2.0-only
"""Turns one pin's samples into a Signal.

Logic is followed as it is read. Volts are kept until the end, since the thresholds come from the
levels of the whole recording.
"""

import math
import re
from dataclasses import dataclass, replace
from typing import IO, Any

from ..panel.table import InputError
from . import levels, lvds, noise, rails
from .levels import LOGIC_VOLTS
from .recording import Block
from .signals import Signal
from .tape import Tape

RAILS = ("VDD", "VLED")
LINES = {"PWM": levels.Pwm, "video": levels.Video}
# A line goes low again at this share of a fixed threshold, so that noise makes no edges.
HYSTERESIS = 0.8
# Rails and video have no short pulses to miss, so one sample in this time is kept.
SLOW_STEP = 40e-6
# SCPI instruments write 9.9E37 for a sample that they do not have.
MARKER = 1e30
# On another line, a block whose samples are all this close holds no edge.
FLAT_VOLTS = LOGIC_VOLTS / 5
# No instrument measures in whole volts, so a channel with this many levels, all of them whole
# numbers, holds the counts of its ADC.
MIN_COUNTS = 4


@dataclass(frozen=True)
class Setup:
    """What the user says about the pins, and the slowest ramp that a rail may have."""

    thresholds: dict[str, float]
    scales: dict[str, float]
    inverted: set[str]
    ramp: float


def bit_of(sample: Any, value: float, bit: int) -> float:
    if math.isnan(value):
        return value
    # With a leading zero it could be binary or hexadecimal.
    if value < 0 or value % 1 or re.fullmatch(r"0\d+", str(sample).strip()):
        raise InputError(
            f"{str(sample).strip()!r} cannot be read as a bus value: export the bus in decimal, or"
            " in hexadecimal with 0x"
        )
    return int(value) >> bit & 1


class Probe:
    def __init__(
        self, pin: str, bit: int | None, step: float, setup: Setup, spool: IO[bytes]
    ) -> None:
        self.pin, self.bit, self.step, self.setup = pin, bit, step, setup
        # An inverted pin was probed at a transistor's gate or base, so it is a logic line.
        self.slow = pin in (*RAILS, "video") and pin not in setup.inverted
        self.tape = Tape(spool, step, SLOW_STEP * self.slow)
        self.stride = self.tape.stride if bit is None and pin not in setup.thresholds else 1
        self.in_volts = False
        # These are the levels so far, or None once one of them was not a whole number.
        self.counts: set[float] | None = set()
        threshold = setup.thresholds.get(pin, LOGIC_VOLTS)
        self.line = self.new_line(HYSTERESIS * threshold, threshold)

    def new_line(self, down: float, up: float) -> levels.Line:
        return LINES.get(self.pin, levels.Line)(
            self.step, down, up, self.pin in self.setup.inverted
        )

    def feed(self, block: Block) -> None:
        if not block.samples:
            return
        volts = block.volts
        if self.bit is not None:
            volts = {sample: bit_of(sample, value, self.bit) for sample, value in volts.items()}
        if any(MARKER < abs(value) < math.inf for value in volts.values()):
            volts = {s: math.nan if abs(value) > MARKER else value for s, value in volts.items()}
        if scale := self.setup.scales.get(self.pin):
            volts = {sample: value * scale for sample, value in volts.items()}
        block = replace(block, volts=volts)
        if self.counts is not None:
            whole = not scale and not any(value % 1 > 0 for value in volts.values())
            finite = filter(math.isfinite, volts.values())
            self.counts = set(sorted({*self.counts, *finite})[:MIN_COUNTS]) if whole else None
        if self.pin not in self.setup.thresholds:
            self.in_volts = self.in_volts or any(v not in (0, 1) and v == v for v in volts.values())
        if not self.in_volts:
            self.line.feed(block)
            # The channel may still turn out to be analog and to have begun at exactly 0 V, so the
            # tape needs this time too.
            if self.line.start < math.inf:
                self.tape.hold(block.times, 0)
            return
        self.line.end, minimum, maximum = block.times[-1], min(volts.values()), max(volts.values())
        if not self.slow and maximum - minimum < FLAT_VOLTS and math.isfinite(sum(volts.values())):
            self.tape.hold(block.times, (minimum + maximum) / 2)
        else:
            self.tape.add(block)

    def from_tape(self) -> Signal:
        tape, end = self.tape, self.line.end
        if self.slow and self.pin in RAILS:
            return rails.ramps(tape, max(tape.step, levels.FINEST_STEP), end)
        if self.slow:
            video = levels.Video(tape.step, 0, 1)
            video.end = end
            return lvds.video(tape, video)
        _, some = tape.load(tape.samples // noise.MAX_SORTED | 1)
        low, high = noise.two_levels(some or tape.load()[1], FLAT_VOLTS)
        line = self.new_line(HYSTERESIS * LOGIC_VOLTS, LOGIC_VOLTS)
        # A smaller swing could be crosstalk on a line that never comes on.
        if high - low >= LOGIC_VOLTS:
            line = self.new_line(low + 0.4 * (high - low), low + 0.6 * (high - low))
        for block in tape:
            line.feed(block)
        return replace(line.finish(), volts=(low, high))

    def finish(self) -> Signal:
        signal = self.from_tape() if self.in_volts else self.line.finish()
        signal.in_counts = len(self.counts or ()) == MIN_COUNTS
        if signal.start >= signal.end:
            raise InputError("it has no samples, or only one: export the whole recording")
        if self.pin in RAILS and not signal.has_ramps:
            return rails.with_unseen_ramps(signal, self.setup.ramp)
        return signal

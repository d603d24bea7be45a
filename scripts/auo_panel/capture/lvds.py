# SPDX-License-Identifier: GPL-2.0-only
"""Finds when an LVDS clock runs, from samples that are far too slow to follow it.

Against ground, a wire is at 0 V while its transmitter is off, and may then idle near 1.2 V before
it swings. Across the pair there is only the swing. So video is where the wire is up, less where
it is shown to idle.
"""

import itertools
import statistics
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from . import noise
from .levels import QUIET_SAMPLES, Video
from .signals import Signal
from .tape import Tape

# These minimums, in volts, count as a wire coming up and as a swing over the noise.
MIN_RISE, MIN_SWING = 0.2, 0.05
# Fewer samples than this are a spike.
FEW = 5

Span = tuple[int, int]


def spans(switches: list[int], on: bool, length: int) -> list[Span]:
    marks = [0] * on + switches + [length]
    return list(zip(marks[::2], marks[1::2], strict=False))


@dataclass(frozen=True)
class Swing:
    """A measure of each sample that is @calm on an idle wire, and @busy on one that swings."""

    # If this is true, the measure is the step between samples, which works at any idle level.
    # Otherwise it is the distance from @centre, which also works if the clock aliases slowly.
    stepwise: bool
    centre: float
    # Below this voltage, the wire is still rising or falling.
    ramp_below: float
    calm: float
    busy: float = 0

    def measure(self, volts: Sequence[float]) -> Sequence[float]:
        if self.stepwise:
            return array("f", itertools.chain([self.calm], noise.steps(volts)))
        return array("f", (abs(value - self.centre) for value in volts))

    @property
    def blur(self) -> int:
        """Returns by how many samples noise may move the start or the end of the swing."""
        return int(12 * (self.calm / (self.busy - self.calm)) ** 2)

    def idles(self, volts: Sequence[float]) -> bool:
        """Tells whether calm samples are an idle wire, since a swing can look calm by chance.

        A long run must be nearly calm. A short one must also stay close to the centre.
        """
        if len(volts) <= FEW:
            return False
        if statistics.fmean(self.measure(volts)) > 1.3 * self.calm + MIN_SWING / 3:
            return False
        distance = statistics.fmean(abs(value - self.centre) for value in volts)
        return len(volts) > QUIET_SAMPLES + self.blur or distance < self.calm + self.busy / 4

    def ramp(self, inwards: Sequence[float]) -> int:
        """Counts the first samples that are the wire's rise, and not the swing's lower half."""
        size = 1 + self.blur
        starts = range(0, len(inwards), size)
        end = next(
            (n for n in starts if statistics.fmean(inwards[n : n + size]) >= self.ramp_below), 0
        )
        too_low = end and statistics.fmean(inwards[:end]) < self.centre - 1.25 * self.busy
        return end if too_low else 0

    def within(self, volts: Sequence[float], start: int, stop: int) -> Iterator[Span]:
        first = start + self.ramp(volts[start:stop])
        core = volts[first : stop - self.ramp(volts[start:stop][::-1])]
        middle = min((self.calm + self.busy) / 2, 1.5 * self.calm + MIN_SWING)
        # A span up to this long is the rest of a ramp, or too short to be recognised as idle.
        brief = QUIET_SAMPLES + 4 * self.blur
        # Steps scatter more on a swing than noise alone makes them.
        scatter = self.calm + 0.7 * self.stepwise * min(self.calm, self.busy - self.calm)
        proof = noise.proof_for(scatter, middle - self.calm)
        switches = noise.switches(self.measure(core), middle, middle, proof, True)
        for since, until in spans(switches, False, len(core)):
            if self.idles(core[since:until]):
                if since > brief:
                    yield start, first + since
                start = first + until if len(core) - until > brief else stop
        if start < stop:
            yield start, stop


def find_swing(
    volts: Sequence[float], up: list[Span], deviation: float, ramps: bool
) -> Swing | None:
    some = noise.ordered([v for a, b in up for v in volts[a : b : len(volts) // 50_000 | 1]])
    top, centre = some[len(some) * 199 // 200], statistics.fmean(some)
    # What lies further below the centre than anything does above it is a ramp.
    for _ in range(3 * ramps):
        centre = statistics.fmean(v for v in some if v >= min(2 * centre - top - MIN_SWING, top))
    # More noise takes more samples to show a swing.
    size = 16 + int(min(deviation / 0.01, 100) ** 2)
    starts = [n for a, b in up for n in range(a, b - size, max(size, len(volts) // 1000))]
    windows = [volts[n : n + size] for n in starts]
    for stepwise, ramp_below, calm in (
        (True, 0.8, noise.MEAN_STEP),
        (False, 0.97, noise.MEAN_DISTANCE),
    ):
        swing = Swing(
            stepwise, centre, ramp_below * centre if ramps else some[0] - 1, calm * deviation
        )
        means = [
            statistics.fmean(swing.measure(window))
            for window in windows
            if statistics.fmean(window) >= swing.ramp_below
        ]
        busy = noise.two_levels(means, MIN_SWING)[1] if means else 0
        if busy > max(1.3 * swing.calm, swing.calm + MIN_SWING):
            return replace(swing, busy=busy)
    return None


def video(tape: Tape, line: Video) -> Signal:
    """Finds where video starts and stops on the tape, and feeds those edges to @line."""
    times, volts = tape.load()
    deviation, some = noise.deviation(volts) if tape.step else 0, noise.ordered(volts)
    bottom, top = (
        some[len(some) // 200] + 2 * deviation,
        some[-1 - len(some) // 200] - 2 * deviation,
    )
    from_ground = top - bottom > MIN_RISE and -top / 3 < bottom < top / 2
    up = [(0, len(volts))] if top - bottom > MIN_RISE else []
    if from_ground:
        down, over = (bottom + share * (top - bottom) for share in (0.35, 0.5))
        on = volts[0] > over
        switches = noise.switches(volts, down, over, noise.proof_for(deviation, over - bottom), on)
        up = []
        for start, stop in spans(switches, on, len(volts)):
            toggles = up and times[start] - times[up[-1][1]] <= line.quiet
            up.append((up.pop()[0] if toggles else start, stop))
    swing = find_swing(volts, up, deviation, from_ground) if up and tape.step else None
    running = up if from_ground else []
    if swing:
        running = [span for start, stop in up for span in swing.within(volts, start, stop)]
        line.blur = swing.blur * tape.step * (running != up)
    line.start, line.shortest = times[0], max(line.shortest, FEW * tape.step)
    for start, stop in running:
        line.rise(times[start])
        if stop < len(times):
            line.fall(times[stop])
    signal = line.finish()
    signal.volts = min(bottom, top), max(bottom, top)
    signal.may_idle = from_ground and (not swing or swing.blur > FEW)
    return signal

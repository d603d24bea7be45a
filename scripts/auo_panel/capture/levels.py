# SPDX-License-Identifier: GPL-2.0-only
"""Turns a line's samples into a Signal by two thresholds, a block at a time."""

import bisect
import itertools
import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from ..panel.table import InputError
from .recording import Block, translate
from .signals import Cycle, Edge, Reading, Signal

LOW, HIGH, BETWEEN = 0, 1, 2
# A logic 1 and any logic supply reach this.
LOGIC_VOLTS = 1.0
# A line is off once it has been low for this long: more than a vertical blanking or an HPD
# interrupt, and more than the period of a PWM that is far too slow.
QUIET, PWM_QUIET = 2e-3, 25e-3
# Samples catch a faster line at random, and seldom find it low this many times running.
QUIET_SAMPLES = 30
GLITCH = 50e-6
# A file that does not give its sample rate may have rounded its times by this much.
FINEST_STEP = 1e-6
MAX_EDGES = 5000
# A clock that aliases seems to start and stop in a slow beat. This is half the period of the
# slowest beat that we allow for, and real video lasts longer.
SLOWEST_BEAT = 0.1
# A start, a stop or a new brightness may leave this many pulses that cannot be measured.
STRAY_PULSES = 10


def expect_few(edges: int, maximum: int = MAX_EDGES) -> None:
    if edges > maximum:
        raise InputError(f"it switches over {MAX_EDGES} times: is it the right channel?")


@dataclass(frozen=True)
class Stretch:
    """A time for which a line was on."""

    since: float
    until: float
    # This is the longest pause while it toggled. It may have started or stopped during such a
    # pause, so its edges are uncertain by as much.
    pause: float


class Line:
    """A line counts as on while it is high, and while it toggles."""

    min_quiet = QUIET

    def __init__(self, step: float, down: float, up: float, inverted: bool = False) -> None:
        self.step, self.down, self.up, self.inverted = max(step, FINEST_STEP), down, up, inverted
        self.quiet = max(self.min_quiet, QUIET_SAMPLES * step)
        self.shortest, self.blur = GLITCH, 0.0
        self.start, self.end = math.inf, -math.inf
        self.high = False
        self.fell = -math.inf
        self.pause = 0.0
        self.on_since: float | None = None
        self.stretches: list[Stretch] = []
        self.glitches = 0

    def level(self, volts: float) -> int:
        if volts >= self.up or volts <= self.down:
            return HIGH if (volts >= self.up) != self.inverted else LOW
        return BETWEEN

    def feed(self, block: Block) -> None:
        times = block.times
        known = [volts for volts in block.volts.values() if not math.isnan(volts)]
        self.end = times[-1]
        if not known:
            return
        if self.start == math.inf:
            valid = (n for n, s in enumerate(block.samples) if not math.isnan(block.volts[s]))
            self.start = times[next(valid)]
        if (LOW if self.high else HIGH) not in (self.level(min(known)), self.level(max(known))):
            return
        table = {sample: self.level(volts) for sample, volts in block.volts.items()}
        levels = translate(block.samples, table)
        index = 0
        while (index := levels.find(LOW if self.high else HIGH, index)) >= 0:
            if self.high:
                self.fall(times[index])
            else:
                self.rise(times[index])
                index = self.skip(levels, times, index)

    def skip(self, levels: bytes, times: Sequence[float], index: int) -> int:
        """Jump over toggling, whose millions of edges change nothing."""
        return levels.rfind(HIGH, index, bisect.bisect(times, times[index] + self.quiet, index + 1))

    def rise(self, at: float) -> None:
        self.high = True
        if at - self.fell > self.quiet:
            self.close(self.fell)
            self.on_since, self.pause = at, 0
        else:
            self.pause = max(self.pause, at - self.fell)

    def fall(self, at: float) -> None:
        self.high, self.fell = False, at

    def close(self, until: float) -> None:
        if self.on_since is None:
            return
        if until - self.on_since < self.shortest:
            self.glitches += 1
            return
        self.stretches.append(Stretch(self.on_since, until, self.pause))
        # An aliased clock has many more stretches than edges until joined() merges them.
        expect_few(len(self.stretches), 10 * MAX_EDGES)

    def joined(self) -> list[Stretch]:
        return self.stretches

    def finish(self) -> Signal:
        self.close(math.inf if self.high or self.end - self.fell <= self.quiet else self.fell)
        edges = []
        for stretch in self.joined():
            early, late = self.step + self.blur, self.blur
            rose = Reading.near(stretch.since, early + stretch.pause, late)
            fell = Reading.near(stretch.until, early, late + stretch.pause)
            edges += [Edge(True, rose, rose), Edge(False, fell, fell)]
        expect_few(len(edges))
        # A line that toggles may happen to be low in the first samples, or in the last.
        initially = bool(edges) and edges[0].begins.low < self.start
        edges = [edge for edge in edges[initially:] if edge.on or edge.ends.high <= self.end]
        signal = Signal(self.start, self.end, initially, edges, self.step)
        if self.glitches:
            signal.remark = f"pulses under {self.shortest * 1e6:.0f} us ignored: {self.glitches}"
        return signal


class Video(Line):
    """A clock, whose samples may come and go in a slow beat while it runs."""

    def joined(self) -> list[Stretch]:
        def is_brief(stretch: Stretch) -> bool:
            return min(stretch.until, self.end) - stretch.since < SLOWEST_BEAT

        pairs = list(itertools.pairwise(self.stretches))
        gaps = [b.since - a.until if is_brief(a) and is_brief(b) else math.inf for a, b in pairs]
        beats = [gap for gap in gaps if gap < SLOWEST_BEAT]
        if len(beats) < 3:
            return self.stretches
        # A longer gap than the beat's own is a real one.
        max_gap, found = 1.5 * statistics.median_high(beats) + self.quiet, self.stretches[:1]
        for gap, stretch in zip(gaps, self.stretches[1:], strict=True):
            if gap <= max_gap:
                before = found.pop()
                stretch = Stretch(before.since, stretch.until, max(before.pause, gap))
            found.append(stretch)
        return found


class Pwm(Line):
    """A line whose every pulse is measured."""

    min_quiet = PWM_QUIET

    def __init__(self, step: float, down: float, up: float, inverted: bool = False) -> None:
        super().__init__(step, down, up, inverted)
        self.rose = -math.inf
        self.last = Cycle(0, math.inf, 0)
        self.extremes: dict[str, tuple[float, Cycle]] = {}
        self.pulses = self.slivers = 0

    def skip(self, levels: bytes, times: Sequence[float], index: int) -> int:
        return index

    def rise(self, at: float) -> None:
        pause = self.pause
        super().rise(at)
        cycle = Cycle(self.rose, at - self.rose, self.fell - self.rose)
        self.pulses += at - self.fell <= self.quiet
        self.slivers += cycle.high < 1.5 * self.step
        if at - self.fell > self.quiet:
            cycle = Cycle(at, math.inf, 0)
        # A start, a stop or a new brightness may cut one cycle short or draw it out.
        elif (
            max(abs(cycle.period - self.last.period), abs(cycle.high - self.last.high))
            <= 2 * self.step + 0.01 * cycle.period
        ):
            self.keep(cycle)
        else:
            self.pause = pause
        self.rose, self.last = at, cycle

    def keep(self, cycle: Cycle) -> None:
        # Pulses or pauses of one sample mean that others fell between the samples.
        if min(cycle.high, cycle.period - cycle.high) < 1.5 * self.step:
            return
        scores = {"fast": cycle.period, "slow": -cycle.period, "dim": cycle.high / cycle.period}
        for name, score in scores.items():
            if name not in self.extremes or score < self.extremes[name][0]:
                self.extremes[name] = score, cycle

    def finish(self) -> Signal:
        signal = super().finish()
        signal.cycles = [cycle for _, cycle in self.extremes.values()]
        signal.too_fast = (self.slivers if signal.cycles else self.pulses) > STRAY_PULSES
        return signal

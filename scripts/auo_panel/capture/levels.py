# SPDX-License-Identifier: GPL-2.0-only
"""Turns a channel's samples into a Signal, a block at a time."""

import bisect
import itertools
import math
import statistics
from array import array
from collections.abc import Sequence

from ..panel.table import InputError
from .recording import Block
from .signals import Cycle, Edge, Reading, Signal

LOW, HIGH, BETWEEN = 0, 1, 2
# A logic 1 and any logic supply reach the first. An LVDS wire reaches the second, whether it is
# probed against ground (1.2 V) or against its partner (0.35 V).
LOGIC_VOLTS, VIDEO_VOLTS = 1.0, 0.2
# A line goes low again at this share of its threshold, so that noise makes no edges.
HYSTERESIS = 0.8
# A line is off once it has been low for this long: more than a vertical blanking or an HPD
# interrupt, and more than the period of a PWM that is far too slow.
QUIET, PWM_QUIET = 2e-3, 25e-3
# Samples catch a faster line at random, and seldom find it low this many times running.
QUIET_SAMPLES = 30
GLITCH = 50e-6
# Allowed for the rounding of times in a file that does not give its sample rate.
FINEST_STEP = 1e-6
# A rail is slow, so one sample in this time is kept.
RAIL_STEP = 20e-6
MOST_EDGES = 5000


def expect_few(edges: list[Edge]) -> None:
    if len(edges) > MOST_EDGES:
        raise InputError(f"it switches over {MOST_EDGES} times: is it the right channel?")


def plateau(rail: Sequence[float]) -> float:
    """A rail's voltage while it is on, whatever its overshoot and however slowly it decays."""
    up = array("f", (volts for volts in rail if volts >= LOGIC_VOLTS))
    some = sorted(up[:: len(up) // 10_000 + 1])
    top = some[len(some) * 98 // 100]
    return statistics.median(volts for volts in some if volts > 0.7 * top)


class Line:
    """On while it is high, and while it toggles."""

    def __init__(self, step: float, threshold: float, quiet: float = QUIET) -> None:
        self.step, self.threshold = max(step, FINEST_STEP), threshold
        self.quiet = max(quiet, QUIET_SAMPLES * step)
        self.start, self.end = math.inf, -math.inf
        self.highest = -math.inf
        self.high = False
        self.fell = -math.inf
        # The longest pause seen while it toggles. It may have started or stopped within one.
        self.pause = 0.0
        self.on_since: float | None = None
        self.edges: list[Edge] = []
        self.glitches = 0

    def level(self, volts: float) -> int:
        if volts >= self.threshold:
            return HIGH
        return LOW if volts <= self.threshold * HYSTERESIS else BETWEEN

    def feed(self, block: Block) -> None:
        times = block.times
        known = [volts for volts in block.volts.values() if not math.isnan(volts)]
        self.end = times[-1]
        if not known:
            return
        if self.start == math.inf:
            valid = (n for n, s in enumerate(block.samples) if not math.isnan(block.volts[s]))
            self.start = times[next(valid)]
        self.highest = max(self.highest, max(known))
        if self.level(min(known)) != LOW if self.high else self.level(max(known)) != HIGH:
            return
        table = {sample: self.level(volts) for sample, volts in block.volts.items()}
        levels = bytes(map(table.__getitem__, block.samples))
        index = 0
        while (index := levels.find(LOW if self.high else HIGH, index)) >= 0:
            self.high = not self.high
            if self.high:
                self.rise(times[index])
                index = self.skip(levels, times, index)
            else:
                self.fell = times[index]

    def skip(self, levels: bytes, times: Sequence[float], index: int) -> int:
        """Jump over toggling, whose millions of edges change nothing."""
        return levels.rfind(HIGH, index, bisect.bisect(times, times[index] + self.quiet, index + 1))

    def rise(self, at: float) -> None:
        if at - self.fell > self.quiet:
            self.close(self.fell)
            self.on_since, self.pause = at, 0
        else:
            self.pause = max(self.pause, at - self.fell)

    def close(self, until: float) -> None:
        """Note the stretch for which it has been on."""
        if self.on_since is None:
            return
        if until - self.on_since < GLITCH:
            self.glitches += 1
            return
        rose = Reading.near(self.on_since, self.step + self.pause)
        fell = Reading.near(until, self.step, self.pause)
        self.edges += [Edge(True, rose, rose), Edge(False, fell, fell)]
        expect_few(self.edges)

    def finish(self) -> Signal:
        if self.start >= self.end:
            raise InputError("it has no samples, or only one: export the whole recording")
        still_on = self.high or self.end - self.fell <= self.quiet
        self.close(math.inf if still_on else self.fell)
        # A line that toggles from the start may happen to be low in the first samples.
        initially = bool(self.edges) and self.edges[0].begins.low < self.start
        edges = [edge for edge in self.edges[initially:] if edge.at < math.inf]
        signal = Signal(self.start, self.end, initially, edges, self.step)
        if not edges:
            signal.remark = "always on" if initially else "never on"
        if not self.edges and 0 < self.highest < self.threshold:
            signal.remark += f": it reaches {self.highest:.2g} V, and on is {self.threshold:g} V"
        if self.glitches:
            ignored = f"pulses under {GLITCH * 1e6:g} us ignored: {self.glitches}"
            signal.remark = "; ".join(filter(None, (signal.remark, ignored)))
        return signal


class Pwm(Line):
    """A line whose every pulse is measured."""

    def __init__(self, step: float, threshold: float) -> None:
        super().__init__(step, threshold, PWM_QUIET)
        self.rose = -math.inf
        self.last = Cycle(0, math.inf, 0)
        self.extremes: dict[str, tuple[float, Cycle]] = {}

    def skip(self, levels: bytes, times: Sequence[float], index: int) -> int:
        return index

    def rise(self, at: float) -> None:
        pause = self.pause
        super().rise(at)
        cycle = Cycle(self.rose, at - self.rose, self.fell - self.rose)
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
        return signal


class Rail(Line):
    """A supply. In volts it shows its ramps; as a logic level, only some point on each."""

    def __init__(self, step: float, slowest_ramp: float) -> None:
        super().__init__(step, LOGIC_VOLTS)
        self.slowest_ramp = slowest_ramp
        self.kept_step = self.step
        self.times, self.volts = array("d"), array("f")

    def feed(self, block: Block) -> None:
        if not self.times and all(v in (0, 1) or math.isnan(v) for v in block.volts.values()):
            super().feed(block)
            return
        if math.inf in block.volts.values():
            raise InputError("it goes over its channel's range: record it with a wider one")
        if not self.times and self.start < math.inf:
            self.times.append(self.start)
            self.volts.append(0)
        self.end, stride = block.times[-1], 1
        if self.end - block.times[0] < self.step * len(block.times) * 1.01:
            stride = max(1, round(RAIL_STEP / self.step))
        self.kept_step = max(self.kept_step, stride * self.step)
        volts = [block.volts[sample] for sample in block.samples[::stride]]
        known = list(map(math.isfinite, volts))
        self.times.extend(itertools.compress(block.times[::stride], known))
        self.volts.extend(itertools.compress(volts, known))

    def finish(self) -> Signal:
        if self.times:
            return self.ramps()
        signal = super().finish()
        signal.edges = [
            Edge(
                edge.on,
                Reading.near(edge.at, self.step + self.slowest_ramp),
                Reading.near(edge.at, self.step, self.slowest_ramp),
            )
            for edge in signal.edges
        ]
        return signal

    def ramps(self) -> Signal:
        signal = Signal(self.times[0], self.end, False, [], self.kept_step, has_ramps=True)
        peak = max(self.volts)
        if peak < LOGIC_VOLTS:
            signal.remark = f"never on: it reaches {peak:.2g} V"
            return signal
        full = plateau(self.volts)
        # Bands 0 and 4 are below 10 % and above 90 %. Crossing the whole of band 2 is an edge.
        borders = [full * share for share in (0.1, 0.55, 0.8, 0.9)]
        bands = bytes(bisect.bisect(borders, volts) for volts in self.volts)
        sides = bands.translate(bytes([LOW, LOW, BETWEEN, HIGH, HIGH]).ljust(256))
        signal.initially = on = sides[0] == HIGH
        crossings = [0]
        while (index := sides.find(LOW if on else HIGH, crossings[-1])) >= 0:
            crossings.append(index)
            on = not on
        crossings.append(len(bands))

        def moment(index: int) -> Reading:
            return Reading.near(self.times[min(index, len(bands) - 1)], self.kept_step)

        for before, index, after in zip(crossings, crossings[1:], crossings[2:], strict=False):
            on = sides[index] == HIGH
            left = bands.rfind(0 if on else 4, before, index)
            arrived = bands.find(4 if on else 0, index, after)
            begins = moment(left + 1 if left >= 0 else index)
            ends = moment(arrived if arrived >= 0 else index if on else after)
            signal.edges.append(Edge(on, begins, ends, min(left, arrived) >= 0))
            expect_few(signal.edges)
        signal.remark = f"{full:.1f} V" + ("" if signal.edges else ", always on")
        return signal

# SPDX-License-Identifier: GPL-2.0-only
"""A line's history as on and off, with how closely the recording pins each edge down."""

import bisect
import itertools
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Reading:
    """A value as it was recorded, and the minimum and maximum that it can really have been."""

    value: float
    low: float
    high: float

    @classmethod
    def near(cls, value: float, under: float = 0, over: float = 0) -> "Reading":
        return cls(value, value - under, value + over)

    def __sub__(self, other: "Reading") -> "Reading":
        return Reading(self.value - other.value, self.low - other.high, self.high - other.low)


@dataclass(frozen=True)
class Edge:
    """A rail's edge begins and ends at 10 % and 90 % of its voltage. Others take no time."""

    on: bool
    begins: Reading
    ends: Reading
    # This is false if a rail never got down to 10 %, or the recording ended first.
    whole: bool = True

    @property
    def at(self) -> float:
        return self.begins.value


@dataclass(frozen=True)
class Cycle:
    """One period of a PWM."""

    at: float
    period: float
    high: float


@dataclass
class Signal:
    start: float
    end: float
    initially: bool
    edges: list[Edge]
    step: float = 0
    has_ramps: bool = False
    # A PWM keeps its cycles with the maximum and minimum period, and with the minimum duty.
    cycles: list[Cycle] = field(default_factory=list)
    # A PWM is too fast if it has pulses that the samples do not resolve.
    too_fast: bool = False
    # Video may be idle if it was detected by the wire's level, which an idle wire has too.
    may_idle: bool = False
    # These are its low and high levels, unless it was recorded as logic.
    volts: tuple[float, float] | None = None
    # Those levels are the counts of an instrument's ADC, and not volts.
    in_counts: bool = False
    remark: str = ""

    def going(self, on: bool) -> list[Edge]:
        return [edge for edge in self.edges if edge.on == on]

    def around(self, at: float) -> tuple[Edge | None, Edge | None]:
        """Returns the last edge up to that time, and the first after it."""
        index = bisect.bisect_right(self.edges, at, key=lambda edge: edge.at)
        return (
            self.edges[index - 1] if index else None,
            self.edges[index] if index < len(self.edges) else None,
        )

    def is_on(self, at: float) -> bool:
        last, _ = self.around(at)
        return last.on if last else self.initially

    def spans(self) -> list[tuple[Reading, Reading]]:
        """Returns the start and end of each time for which it is fully on in the recording."""
        marks = [Reading.near(self.start)] * self.initially
        marks += [edge.ends if edge.on else edge.begins for edge in self.edges]
        return list(zip(marks[::2], [*marks, Reading.near(self.end)][1::2], strict=False))

    def inverted(self) -> "Signal":
        edges = [Edge(not edge.on, edge.begins, edge.ends) for edge in self.edges]
        return Signal(self.start, self.end, not self.initially, edges)


def all_on(signals: list[Signal]) -> Signal:
    """Returns a signal that is on while all of these are on."""
    start, end = max(s.start for s in signals), min(s.end for s in signals)
    result = Signal(start, end, all(signal.is_on(start) for signal in signals), [])
    on = result.initially
    for edge in sorted(itertools.chain(*(s.edges for s in signals)), key=lambda edge: edge.at):
        now = all(signal.is_on(edge.at) for signal in signals)
        if start < edge.at <= end and now != on and now == edge.on:
            on = now
            result.edges.append(edge)
    return result

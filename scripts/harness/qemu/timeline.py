# SPDX-License-Identifier: GPL-2.0-only
"""What the virtual panel saw, read from a guest's log."""

import re
from dataclasses import dataclass

from auo_panel.capture import channels, vcd

# A saved trace has this much time before its first edge and after its last.
MARGIN_MS = 100


@dataclass(frozen=True)
class Edge:
    ms: float
    pin: str
    high: bool


@dataclass(frozen=True)
class Step:
    name: str
    ms: float
    minimum: float
    maximum: float


@dataclass(frozen=True)
class Timeline:
    edges: list[Edge]
    steps: list[Step]
    broken: list[str]
    # These pins are high at the end. The edges cannot tell, as only the first 64 are kept.
    high: list[str]

    def times(self, pin: str, high: bool) -> list[float]:
        return [edge.ms for edge in self.edges if (edge.pin, edge.high) == (pin, high)]

    def is_high(self, pin: str) -> bool:
        return pin in self.high


def parse(log: str, tag: str) -> Timeline:
    """Read what the guest's "report TAG" printed."""

    def rows(kind: str) -> list[list[str]]:
        return [row.split("|") for row in re.findall(rf"^{tag} {kind}\|(.*)", log, re.MULTILINE)]

    return Timeline(
        [Edge(int(us) / 1000, pin, level == "1") for us, pin, level in rows("edge")],
        [Step(name, *(int(us) / 1000 for us in times)) for name, *times in rows("step")],
        [name for (name,) in rows("broken")],
        [pin for (pin,) in rows("high")],
    )


def as_vcd(timeline: Timeline) -> str:
    """Write the pins as a logic analyser would record them, but with the PWM as a level."""
    edges = [edge for edge in timeline.edges if edge.pin in channels.NAMES]
    pins = [pin for pin in channels.NAMES if any(edge.pin == pin for edge in edges)]
    start = min(edge.ms for edge in edges) - MARGIN_MS
    changes = [(round((edge.ms - start) * 1000), edge.pin, edge.high) for edge in edges]
    return vcd.dump(pins, changes, max(changes)[0] + MARGIN_MS * 1000)

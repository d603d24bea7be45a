# SPDX-License-Identifier: GPL-2.0-only
"""What the virtual panel saw: as a table, and as a timing diagram."""

import re
from dataclasses import dataclass
from html import escape

ROWS = ("VDD", "HPD", "video", "VLED", "PWM", "enable", "light")


@dataclass(frozen=True)
class Edge:
    ms: float
    pin: str
    high: bool


@dataclass(frozen=True)
class Step:
    name: str
    ms: float
    least: float
    most: float


@dataclass(frozen=True)
class Timeline:
    edges: list[Edge]
    steps: list[Step]
    broken: list[str]

    def times(self, pin: str, high: bool) -> list[float]:
        return [edge.ms for edge in self.edges if (edge.pin, edge.high) == (pin, high)]

    def is_high(self, pin: str) -> bool:
        return len(self.times(pin, True)) > len(self.times(pin, False))


def parse(log: str, tag: str) -> Timeline:
    """Read what the guest's "report TAG" printed."""

    def rows(kind: str) -> list[list[str]]:
        return [row.split("|") for row in re.findall(rf"^{tag} {kind}\|(.*)", log, re.MULTILINE)]

    return Timeline(
        [Edge(int(us) / 1000, pin, level == "1") for us, pin, level in rows("edge")],
        [Step(name, *(int(us) / 1000 for us in figures)) for name, *figures in rows("step")],
        [name for (name,) in rows("broken")],
    )


def table(timeline: Timeline) -> str:
    lines = [f"{'step':24}{'measured, ms':>13}   datasheet, ramps included"]
    for step in timeline.steps:
        limit = f"{step.least:g} to {step.most:g}" if step.most else f"at least {step.least:g}"
        verdict = "BROKEN" if step.name in timeline.broken else "ok"
        lines.append(f"{step.name:24}{step.ms:13.1f}   {limit:16}{verdict}")
    return "\n".join(lines)


def diagram(timeline: Timeline, title: str) -> str:
    """An SVG of the last cycle: power-up on the left, power-down on the right."""
    start, end = timeline.times("VDD", True)[-1], timeline.times("VDD", False)[-1]
    light, dark = timeline.times("light", True)[-1], timeline.times("light", False)[-1]
    edges = [edge for edge in timeline.edges if start <= edge.ms <= end]
    rows = [pin for pin in ROWS if any(edge.pin == pin for edge in edges)]
    left, width, gap, top, pitch = 110, 760, 110, 90, 54
    scale = (width - gap) / (light - start + end - dark)
    right, bottom = left + width + 70, top + pitch * len(rows)

    def place(ms: float) -> tuple[float, float]:
        """Where a moment is drawn, and its time within its half."""
        if ms <= light:
            return left + (ms - start) * scale, ms - start
        return left + (light - start + ms - dark) * scale + gap, ms - dark

    def text(x: float, y: float, words: str, style: str = "") -> str:
        return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{escape(words)}</text>'

    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{right + 20}" height="{bottom + 30}"'
        ' font-family="sans-serif" font-size="13">',
        '<rect width="100%" height="100%" fill="white"/>',
        text(20, 28, title, 'font-size="17" font-weight="bold"'),
        text(left, 62, "power-up, ms from VDD"),
        text(place(dark)[0], 62, "power-down, ms from dark"),
        text(20, bottom + 14, "Measured on a virtual panel in QEMU, not on real glass."),
    ]
    for row, pin in enumerate(rows):
        low = top + row * pitch + 26
        path = f"M{left - 30} {low}"
        for edge in (edge for edge in edges if edge.pin == pin):
            x, ms = place(edge.ms)
            path += f"H{x:.1f}V{low - 26 * edge.high}"
            parts.append(text(x + 5, low - 7, f"{ms:.1f}", 'fill="#555"'))
        parts.append(text(20, low - 7, pin, 'font-weight="bold"'))
        parts.append(f'<path d="{path}H{right}" fill="none" stroke="#0b5fa5" stroke-width="2"/>')
    cut = place(light)[0] + gap - 45
    parts.append(f'<rect x="{cut:.1f}" y="{top - 8}" width="14" height="{bottom - top - 10}"')
    parts.append(' fill="white" stroke="#aaa" stroke-dasharray="3"/></svg>\n')
    return "\n".join(parts)

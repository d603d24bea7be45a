# SPDX-License-Identifier: GPL-2.0-only
"""The timing diagram, as SVG."""

import itertools
from html import escape

from .signals import Edge, Signal

ROWS = ("VDD", "HPD", "video", "VLED", "PWM", "enable", "backlight")
# A longer time in which nothing changes is cut out.
MAX_WAIT = 0.4
LEFT, WIDTH, CUT, TOP, PITCH, HEIGHT = 110, 760, 130, 90, 54, 26
LABEL_WIDTH = 42

Burst = list[tuple[str, Edge]]


def bursts(signals: dict[str, Signal]) -> list[Burst]:
    """Groups the edges by time. A long wait, or VDD coming on again, starts a new group."""
    found: list[Burst] = []
    edges = [(pin, edge) for pin, signal in signals.items() for edge in signal.edges]
    for pin, edge in sorted(edges, key=lambda pair: pair[1].at):
        again = found and pin == "VDD" and edge.on and any(p == "VDD" for p, _ in found[-1])
        if not found or again or edge.at - found[-1][-1][1].at > MAX_WAIT:
            found.append([])
        found[-1].append((pin, edge))
    return found


def text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}"{style and " "}{style}>{escape(words)}</text>'


def draw(signals: dict[str, Signal], title: str, caption: str, breaks: list[float]) -> str:
    """Draws two bursts side by side: the last two, or those from the first time in @breaks."""
    found = bursts(signals)
    first = sum(burst[0][1].at <= min(breaks) for burst in found) - 1 if breaks else len(found)
    shown = found[max(0, min(first, len(found) - 2)) :][:2]
    spans = [(burst[0][1].at, burst[-1][1].at) for burst in shown]
    scale = (WIDTH - CUT) / max(sum(end - start for start, end in spans), 0.01)
    lefts = list(itertools.accumulate(((b - a) * scale + CUT for a, b in spans), initial=LEFT))
    rows = [pin for pin in ROWS if pin in signals]
    right, bottom = LEFT + WIDTH + 70, TOP + PITCH * len(rows)

    def place(part: int, at: float) -> float:
        """A slow ramp can outlast its burst, and then stops at the cut."""
        return min(lefts[part] + (at - spans[part][0]) * scale, lefts[part + 1] - CUT / 2)

    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{right + 20}" height="{bottom + 30}"'
        ' font-family="sans-serif" font-size="13">',
        '<rect width="100%" height="100%" fill="white"/>',
        text(20, 28, title, 'font-size="17" font-weight="bold"'),
        text(20, bottom + 14, caption + " A red line marks a broken rule." * bool(breaks)),
    ]
    for row, pin in enumerate(rows):
        low = TOP + row * PITCH + HEIGHT
        on = signals[pin].is_on(spans[0][0] - 1e-9) if spans else signals[pin].initially
        path, labelled = f"M{LEFT - 30} {low - HEIGHT * on}", 0.0
        for part, burst in enumerate(shown):
            for edge in (edge for name, edge in burst if name == pin):
                x, end = place(part, edge.at), place(part, edge.ends.value)
                path += f"H{x:.1f}L{end:.1f} {low - HEIGHT * edge.on}"
                if end > labelled:
                    ms = (edge.at - spans[part][0]) * 1000
                    parts.append(text(end + 5, low - 7, f"{ms:.1f}", 'fill="#555"'))
                    labelled = end + LABEL_WIDTH
        parts.append(text(20, low - 7, pin, 'font-weight="bold"'))
        parts.append(f'<path d="{path}H{right}" fill="none" stroke="#0b5fa5" stroke-width="2"/>')
    for part, (start, end) in enumerate(spans):
        pin, edge = shown[part][0]
        parts.append(text(lefts[part], 62, f"ms from {pin} {'on' if edge.on else 'off'}"))
        for x in sorted({round(place(part, at)) for at in breaks if start <= at <= end + 0.01}):
            parts.append(f'<path d="M{x} {TOP - 12}V{bottom - 14}" stroke="#c00"/>')
        if part:
            parts.append(
                f'<rect x="{lefts[part] - 45:.1f}" y="{TOP - 8}" width="14"'
                f' height="{bottom - TOP - 10}" fill="white" stroke="#aaa" stroke-dasharray="3"/>'
            )
    return "\n".join([*parts, "</svg>\n"])

# SPDX-License-Identifier: GPL-2.0-only
"""The timings that a panel accepts, by its datasheet or else by a conservative guess."""

from dataclasses import dataclass, replace
from fractions import Fraction

from ..panel.table import Axis, Panel, Timing
from .clock import mhz

# These are the minimum front porch, sync and back porch. Several controllers cannot make a one-
# pixel sync.
MIN_H, MIN_V = (2, 2, 2), (1, 2, 1)
# This applies where a datasheet sets no maximum, since few controllers count further.
MAX_TOTAL = 4095
# With no published limit, the clock may be this much of the typical one. That allows 50 Hz in place
# of 60, and a narrow margin above.
SLOWEST, FASTEST = Fraction(5, 6), Fraction(105, 100)


@dataclass(frozen=True)
class Bound:
    hz: int
    # This text completes the sentence "... MHz is".
    beyond: str


def _totals(panel: Panel, name: str, axis: Axis, minimum: tuple[int, ...], step: int) -> range:
    # With no published limits, half the typical blanking is as far as we guess.
    guess = axis.active + (axis.total - axis.active) // 2
    start = max(panel[f"limits.{name}.min"] or guess, axis.active + sum(minimum))
    end = panel[f"limits.{name}.max"] or max(MAX_TOTAL, axis.total + axis.total // 8)
    return range(start + start % step, end + 1, step)


def htotals(panel: Panel) -> range:
    return _totals(panel, "htotal", panel.timing.h, MIN_H, 2)


def vtotals(panel: Panel) -> range:
    return _totals(panel, "vtotal", panel.timing.v, MIN_V, 1)


def _guess(panel: Panel, share: Fraction, side: str) -> Bound:
    typical = panel.timing.hz
    why = f"far {side} its typical {mhz(typical)} MHz, and no limit is published"
    return Bound(int(typical * share) // 1000 * 1000, why)


def lowest_clock(panel: Panel) -> Bound:
    refresh = panel["limits.refresh_hz.min"]
    # The driver compares whole kHz.
    for_refresh = -(-htotals(panel)[0] * vtotals(panel)[0] * refresh // 1000) * 1000
    published = panel["limits.clock_khz.min"] * 1000
    if for_refresh > published:
        return Bound(for_refresh, f"too slow for {refresh} Hz even with the minimum blanking")
    if published:
        return Bound(published, f"under its lowest clock, {mhz(published)} MHz")
    guess = _guess(panel, SLOWEST, "under")
    # A slower timing in its EDID shows that the panel takes that clock.
    return replace(guess, hz=min([guess.hz, *(timing.hz for timing in panel.timings)]))


def highest_clock(panel: Panel) -> Bound:
    published = panel["limits.clock_khz.max"] * 1000
    if published:
        return Bound(published, f"over its highest clock, {mhz(published)} MHz")
    return _guess(panel, FASTEST, "over")


def too_slow(panel: Panel, timing: Timing) -> str:
    """Return the violation that auo,timing-outside-datasheet would allow, or ""."""
    lowest, refresh = lowest_clock(panel), panel["limits.refresh_hz.min"]
    if timing.hz < lowest.hz:
        return f"{mhz(timing.hz)} MHz is {lowest.beyond}"
    if timing.refresh < refresh:
        return f"{timing.refresh:.1f} Hz is under its lowest refresh rate, {refresh} Hz"
    return ""


def forbidden(panel: Panel, timing: Timing) -> str:
    """Return the violation that no property can allow, or ""."""
    highest = highest_clock(panel)
    if timing.hz // 1000 > highest.hz // 1000:
        return f"{mhz(timing.hz)} MHz is {highest.beyond}"
    for name, total in (("htotal", timing.h.total), ("vtotal", timing.v.total)):
        if not panel[f"limits.{name}.min"] <= total <= (panel[f"limits.{name}.max"] or total):
            return f"a {name} of {total} is outside its limits"
    return ""

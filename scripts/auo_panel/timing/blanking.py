# SPDX-License-Identifier: GPL-2.0-only
"""Chooses the porches and syncs that go with a pixel clock."""

from dataclasses import replace

from ..panel.table import Axis, Panel, Timing
from . import limits

# A refresh rate this near counts as exact, so that the blanking can stay like the panel's own.
NEAR_ENOUGH_HZ = 0.02


def share(native: Axis, total: int, minimum: tuple[int, ...], step: int) -> Axis:
    """Split the blanking in the panel's own proportions, with a sync no longer than its own."""
    lengths = list(vars(native).values())[1:]
    fit_as_they_are = all(
        n >= low and not n % step for n, low in zip(lengths, minimum, strict=True)
    )
    if total == native.total and fit_as_they_are:
        return native
    spare = total - native.active - sum(minimum)
    # The sync of an untidy EDID runs past its blanking, which makes the back porch negative.
    scale = spare / max(native.front + native.sync + max(native.back, 0), 1)
    front = minimum[0] + int(native.front * scale) // step * step
    sync = minimum[1] + int(native.sync * scale) // step * step
    sync = min(sync, max(native.sync // step * step, minimum[1]))
    return Axis(native.active, front, sync, total - native.active - front - sync)


def timing_for(panel: Panel, hz: int, refresh: float, line_step: int = 1) -> Timing:
    """Find the legal totals that come nearest to the refresh rate, and then to the panel's own."""
    native, vtotals = panel.timing, limits.vtotals(panel)
    htotals = [h for h in limits.htotals(panel) if not h % line_step] or limits.htotals(panel)

    def cost(totals: tuple[int, int]) -> tuple[bool, float, float]:
        htotal, vtotal = totals
        return (
            hz // 1000 * 1000 < panel["limits.refresh_hz.min"] * htotal * vtotal,
            max(abs(hz / (htotal * vtotal) - refresh), NEAR_ENOUGH_HZ),
            abs(htotal / native.h.total - 1) + abs(vtotal / native.v.total - 1),
        )

    candidates = []
    for htotal in htotals:
        ideal = int(hz / (refresh * htotal))
        candidates += [(htotal, min(max(v, vtotals[0]), vtotals[-1])) for v in (ideal, ideal + 1)]
    htotal, vtotal = min(candidates, key=cost)
    return Timing(
        hz, share(native.h, htotal, limits.MIN_H, 2), share(native.v, vtotal, limits.MIN_V, 1)
    )


def padded(timing: Timing, line_step: int) -> Timing:
    """Lengthen the front porch until the line is a multiple of the step."""
    return replace(timing, h=replace(timing.h, front=timing.h.front + -timing.h.total % line_step))


def with_porches_up_to(timing: Timing, maximum: int) -> Timing:
    """Limit the porches, and give the excess to the syncs so that the totals stay the same."""

    def cut(axis: Axis) -> Axis:
        front, back = (min(porch, maximum // 2 * 2) for porch in (axis.front, axis.back))
        return Axis(axis.active, front, axis.total - axis.active - front - back, back)

    return Timing(timing.hz, cut(timing.h), cut(timing.v))

# SPDX-License-Identifier: GPL-2.0-only
"""auo-panel fit: blanking that makes a given pixel clock legal, as near 60 Hz as it can."""

import argparse
import re
import sys
from dataclasses import dataclass
from fractions import Fraction

from . import table
from .table import Axis, InputError, Panel, Timing

TARGET_HZ = 60
# Nearer than this is as good as exact, and then the blanking stays like the panel's own.
NEAR_ENOUGH_HZ = 0.02
# Front porch, sync and back porch: several controllers cannot make a one-pixel sync.
LEAST_H, LEAST_V = (2, 2, 2), (1, 2, 1)
# Where a datasheet sets no end. Few controllers count further.
MOST_TOTAL = 4095


@dataclass(frozen=True)
class Room:
    htotals: range
    vtotals: range
    least_refresh: int


def parse_clock(text: str) -> int:
    found = re.fullmatch(r"\s*(\d{1,12}(?:\.\d{1,9})?)\s*(mhz|khz|hz|m|k|)\s*", text.lower())
    if not found:
        raise InputError(f"cannot read the clock {text!r}: write it as 68.9MHz or 68900kHz")
    hz = round(Fraction(found[1]) * {"m": 10**6, "k": 10**3}.get(found[2][:1], 1))
    if not found[2] and hz < 10**6:
        raise InputError(f"{text.strip()} Hz is no pixel clock: add the unit, MHz or kHz")
    return hz


def room(panel: Panel) -> Room:
    native = panel.timing

    def totals(name: str, axis: Axis, least: tuple[int, ...], step: int) -> range:
        # With no published limits, half the typical blanking is as far as we guess.
        guess = axis.active + max(sum(least), (axis.total - axis.active) // 2)
        start = max(panel[f"limits.{name}.min"] or guess, axis.active + sum(least))
        return range(start + start % step, (panel[f"limits.{name}.max"] or MOST_TOTAL) + 1, step)

    return Room(
        totals("htotal", native.h, LEAST_H, 2),
        totals("vtotal", native.v, LEAST_V, 1),
        panel["limits.refresh_hz.min"],
    )


def check_clock(panel: Panel, space: Room, hz: int) -> None:
    smallest = space.htotals[0] * space.vtotals[0]
    # The driver compares whole kHz.
    for_refresh = -(-smallest * space.least_refresh // 1000) * 1000
    least = max(panel["limits.clock_khz.min"] * 1000, for_refresh, 10**6)
    most = panel["limits.clock_khz.max"] * 1000 or 10**9
    if least <= hz <= most:
        return
    if hz > most:
        why = "over its highest clock"
    elif least == for_refresh:
        why = f"too slow for {space.least_refresh} Hz even with the least blanking"
    else:
        why = "under its lowest clock"
    hint = "; give the clock of both links together" if panel.dual and hz < least else ""
    nearest = min(max(hz, least), most)
    raise InputError(
        f"no timing for {panel.name}: {hz / 1e6:g} MHz is {why}."
        f" The nearest clock that works is {nearest / 1e6:g}MHz{hint}"
    )


def share(native: Axis, total: int, least: tuple[int, ...], step: int) -> Axis:
    """Split the blanking in the panel's own proportions, with a sync no longer than its own."""
    spare = total - native.active - sum(least)
    scale = spare / (native.total - native.active)
    front = least[0] + int(native.front * scale) // step * step
    sync = least[1] + int(native.sync * scale) // step * step
    sync = min(sync, max(native.sync // step * step, least[1]))
    return Axis(native.active, front, sync, total - native.active - front - sync)


def fit(panel: Panel, hz: int) -> Timing:
    space, native = room(panel), panel.timing
    check_clock(panel, space, hz)

    def cost(totals: tuple[int, int]) -> tuple[float, float]:
        htotal, vtotal = totals
        miss = max(abs(hz / (htotal * vtotal) - TARGET_HZ), NEAR_ENOUGH_HZ)
        return miss, abs(htotal / native.h.total - 1) + abs(vtotal / native.v.total - 1)

    candidates = []
    for htotal in space.htotals:
        ideal = hz // (TARGET_HZ * htotal)
        for wanted in (ideal, ideal + 1):
            vtotal = min(max(wanted, space.vtotals[0]), space.vtotals[-1])
            if hz // 1000 * 1000 >= space.least_refresh * htotal * vtotal:
                candidates.append((htotal, vtotal))
    htotal, vtotal = min(candidates, key=cost)
    timing = Timing(hz, share(native.h, htotal, LEAST_H, 2), share(native.v, vtotal, LEAST_V, 1))

    if not panel["limits.htotal.min"]:
        print(f"warning: {panel.name} has no published limits to check against", file=sys.stderr)
    if not space.least_refresh and timing.refresh < 50:
        print(f"warning: {timing.refresh:.1f} Hz is legal on paper, but slow", file=sys.stderr)
    return timing


def node(timing: Timing) -> str:
    lines = [f"/* {timing.h.total} x {timing.v.total} in all, {timing.refresh:.2f} Hz */"]
    lines += [f"clock-frequency = <{timing.hz}>;"]
    for prefix, axis in (("h", timing.h), ("v", timing.v)):
        names = ("active", "front-porch", "sync-len", "back-porch")
        lengths = zip(names, vars(axis).values(), strict=True)
        lines += [f"{prefix}{name} = <{length}>;" for name, length in lengths]
    return "\n".join(["panel-timing {", *(f"\t{line}" for line in lines), "};"])


def run(arguments: argparse.Namespace) -> int:
    print(node(fit(table.find(arguments.panel), parse_clock(arguments.clock))))
    return 0


def add_verb(verbs: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    verb = verbs.add_parser("fit", help="a panel-timing for the clock that a host can make")
    verb.add_argument("panel", metavar="PANEL", help="as 'list' prints it")
    verb.add_argument(
        "--clock",
        required=True,
        metavar="RATE",
        help="pixel clock, of both links together on dual LVDS: 68.9MHz, 68900kHz or 68900000",
    )
    verb.set_defaults(run=run)

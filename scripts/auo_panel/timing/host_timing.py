# SPDX-License-Identifier: GPL-2.0-only
"""Chooses the timing to offer a host, so that the panel gets a legal one."""

from dataclasses import dataclass, replace

from ..panel.table import MIN_REFRESH, InputError, Panel, Timing
from . import blanking, hosts, limits
from .clock import mhz
from .hosts import Host

# A host that moves the refresh rate by less than this can keep the panel's own mode.
REFRESH_TOLERANCE = 0.02


@dataclass(frozen=True)
class Choice:
    offered: Timing
    output: Timing
    # This says which value is under the panel's minimum, if any.
    too_slow: str
    # This is the panel, set to that one of its timings from which the choice was derived.
    basis: Panel


def _choice(panel: Panel, host: Host, offered: Timing) -> Choice | None:
    output = host.output(offered, panel.link)
    if host.trouble(output, panel.link) or limits.forbidden(panel, output):
        return None
    return Choice(offered, output, limits.too_slow(panel, output), panel)


def _own_mode(panel: Panel, host: Host) -> Choice | None:
    own = _choice(panel, host, blanking.padded(panel.timing, host.line_step))
    if not own or own.too_slow or not own.offered.is_tidy:
        return None
    # Two links carry a pair of pixels a clock, so a line must be whole pairs.
    if panel.dual and own.output.h.total % 2:
        return None
    return own if abs(own.output.refresh / own.offered.refresh - 1) < REFRESH_TOLERANCE else None


def _at_clock(panel: Panel, host: Host, hz: int) -> Choice | None:
    """Keep the panel's own blanking as far as the refresh rate allows, since bridges need some."""
    own = panel.timing
    # Stay 1 Hz over the minimum, in case the board's crystal is slow.
    refresh = min(max(own.refresh * hz / own.hz, MIN_REFRESH + 1), own.refresh)
    timing = blanking.timing_for(panel, hz, refresh, host.line_step)
    if host.lanes:
        timing = blanking.with_porches_up_to(timing, hosts.MAX_PORCH)
    return _choice(panel, host, timing)


def _invented(panel: Panel, host: Host) -> Choice | None:
    """Find the legal timing nearest to the typical clock, or else the fastest that is too slow."""
    lowest, highest = limits.lowest_clock(panel).hz, limits.highest_clock(panel).hz
    clocks = [hz for hz in host.clocks(panel.link) if hz <= highest]
    clocks.sort(key=lambda hz: (hz < lowest, abs(hz - panel.timing.hz)))
    return next(filter(None, (_at_clock(panel, host, hz) for hz in clocks)), None)


def steady_rates(panel: Panel) -> list[Panel]:
    """Return the rates that do not flicker. Slower ones only save power, and are a poor basis."""
    return [rate for rate in panel.rates if not rate.timing.flickers] or [panel]


def best(panel: Panel, host: Host) -> Choice | None:
    """Prefer the panel's own timings to a new one, and take one that flickers only if need be."""
    if host.lacks(panel.link):
        return None
    own = [choice for rate in panel.rates if (choice := _own_mode(rate, host))]
    if steady := [choice for choice in own if not choice.output.flickers]:
        return steady[0]
    invented = [choice for rate in steady_rates(panel) if (choice := _invented(rate, host))]
    invented.sort(key=lambda choice: abs(choice.output.hz / choice.basis.timing.hz - 1))
    ranked = sorted(own + invented, key=lambda c: (bool(c.too_slow), c.output.flickers))
    return ranked[0] if ranked else None


def at_clock(panel: Panel, host: Host, hz: int) -> Choice:
    """Choose a timing for the user's clock, which the host must make to within the tolerance."""
    made = host.output(replace(panel.timing, hz=hz), panel.link).hz
    if abs(made / hz - 1) >= REFRESH_TOLERANCE:
        nearest = min(host.clocks(panel.link), key=lambda clock: abs(clock - hz))
        raise InputError(f"{host.name} cannot make {mhz(hz)} MHz: its nearest is {mhz(nearest)}MHz")
    timing = blanking.timing_for(panel, made, panel.timing.refresh, host.line_step)
    fault = host.lacks(panel.link) or limits.forbidden(panel, timing)
    choice = None if fault else _at_clock(panel, host, made)
    if not choice:
        fault = fault or host.trouble(timing, panel.link)
        raise InputError(f"no timing for {panel.name} on {host.name}: {fault}")
    return choice


def _why_not(panel: Panel, host: Host, slower: Choice | None) -> list[str]:
    if host.lacks(panel.link):
        return [host.lacks(panel.link)]
    reasons = [slower.too_slow] if slower else []
    faster = [hz for hz in host.clocks(panel.link) if not slower or hz > slower.output.hz]
    if not faster:
        return [*reasons, "the host makes no faster clock"]
    timing = blanking.timing_for(panel, min(faster), panel.timing.refresh)
    reasons.append(limits.forbidden(panel, timing) or host.trouble(timing, panel.link))
    return reasons if slower else [*reasons, "the host makes no slower clock"]


def choose(panel: Panel, host: Host, nearest: bool) -> Choice:
    choice = best(panel, host)
    if choice and (nearest or not choice.too_slow):
        return choice
    lines = [f"no legal timing for {panel.name} on {host.name}:"]
    lines += [f"  {reason}" for reason in _why_not(choice.basis if choice else panel, host, choice)]
    lines += ["What would work:"]
    if choice:
        lines += [f"  --nearest, for {mhz(choice.output.hz)} MHz, outside the panel's limits"]
    for other in hosts.HOSTS.values():
        if (there := best(panel, other)) and not there.too_slow:
            lines += [f"  --host {other.name} ({other.title})"]
    span = f"{mhz(limits.lowest_clock(panel).hz)} to {mhz(limits.highest_clock(panel).hz)} MHz"
    lines += [f"  any {panel.link} host or kernel that makes {span}"]
    raise InputError("\n".join(lines))

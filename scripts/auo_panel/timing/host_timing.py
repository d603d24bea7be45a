# SPDX-License-Identifier: GPL-2.0-only
"""Chooses the timing to offer a host, so that the panel gets a legal one."""

from dataclasses import dataclass

from ..panel.table import InputError, Panel, Timing
from . import blanking, hosts, limits
from .clock import mhz
from .hosts import Host

# The lowest that the datasheets allow. A timing is aimed 1 Hz above, for a crystal that is slow.
LEAST_REFRESH = 50
# A host that moves the refresh rate by less than this can be left the panel's own mode.
REFRESH_TOLERANCE = 0.02


@dataclass(frozen=True)
class Choice:
    offered: Timing
    output: Timing
    # Which figure is under the panel's least, if any.
    too_slow: str


def _choice(panel: Panel, host: Host, offered: Timing) -> Choice | None:
    output = host.output(offered, panel.link)
    if host.trouble(output, panel.link) or limits.forbidden(panel, output):
        return None
    return Choice(offered, output, limits.too_slow(panel, output))


def _own_mode(panel: Panel, host: Host) -> Choice | None:
    own = _choice(panel, host, blanking.padded(panel.timing, host.line_step))
    if not own or own.too_slow or min(own.offered.h.back, own.offered.v.back) < 0:
        return None
    # Two links carry a pair of pixels a clock, so a line must be whole pairs.
    if panel.dual and own.output.h.total % 2:
        return None
    return own if abs(own.output.refresh / own.offered.refresh - 1) < REFRESH_TOLERANCE else None


def _at_clock(panel: Panel, host: Host, hz: int) -> Choice | None:
    """With the panel's own blanking as far as the refresh rate allows: bridges need some."""
    own = panel.timing
    refresh = min(max(own.refresh * hz / own.hz, LEAST_REFRESH + 1), own.refresh)
    timing = blanking.timing_for(panel, hz, refresh, host.line_step)
    if host.lanes:
        timing = blanking.with_porches_up_to(timing, hosts.MOST_PORCH)
    return _choice(panel, host, timing)


def best(panel: Panel, host: Host) -> Choice | None:
    """The legal timing nearest to the typical clock, else the fastest that is too slow."""
    if host.lacks(panel.link):
        return None
    if own := _own_mode(panel, host):
        return own
    lowest, highest = limits.lowest_clock(panel).hz, limits.highest_clock(panel).hz
    clocks = [hz for hz in host.clocks(panel.link) if hz <= highest]
    clocks.sort(key=lambda hz: (hz < lowest, abs(hz - panel.timing.hz)))
    return next(filter(None, (_at_clock(panel, host, hz) for hz in clocks)), None)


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
    lines += [f"  {reason}" for reason in _why_not(panel, host, choice)]
    lines += ["What would work:"]
    if choice:
        lines += [f"  --nearest, for {mhz(choice.output.hz)} MHz, outside the panel's limits"]
    for other in hosts.HOSTS.values():
        if (there := best(panel, other)) and not there.too_slow:
            lines += [f"  --host {other.name} ({other.title})"]
    span = f"{mhz(limits.lowest_clock(panel).hz)} to {mhz(limits.highest_clock(panel).hz)} MHz"
    lines += [f"  any {panel.link} host or kernel that makes {span}"]
    raise InputError("\n".join(lines))

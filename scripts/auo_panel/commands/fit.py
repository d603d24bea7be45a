# SPDX-License-Identifier: GPL-2.0-only
"""auo-panel fit: a panel-timing for a given pixel clock, or for a host that rounds its clock."""

import argparse
import os
import sys
from dataclasses import replace

from ..edid import edid_block, edid_decode, edid_input, links
from ..panel import table
from ..panel.table import InputError, Panel, Timing
from ..timing import blanking, clock, config_txt, host_timing, limits
from ..timing.clock import mhz
from ..timing.host_timing import Choice
from ..timing.hosts import HOSTS, Host
from ..timing.timing_node import node


def note(text: str) -> None:
    """Print to standard error, so that the output can be pasted or redirected as it is."""
    print(text, file=sys.stderr)


def is_sound(timing: Timing) -> bool:
    return timing.hz in clock.PIXEL_CLOCKS and timing.h.active > 0 and timing.v.active > 0


def from_edid(edid: bytes, link: str | None) -> Panel:
    """Return the panel that the driver would find: its table entry, or one with no limits."""
    identity, decoded = edid_block.label(edid), edid_decode.decode(edid)
    if known := links.in_table(edid, link):
        note(f"{identity} is {known.name}: using its datasheet's limits")
        return known
    timing = decoded.timing
    if not is_sound(timing):
        raise InputError(
            f"this EDID's timing, {timing.size} at {mhz(timing.hz)} MHz, is not plausible"
        )
    if edid_block.lacks_extensions(edid):
        note(edid_block.NO_EXTENSIONS)
    if not link:
        link, reason = links.choose(edid, decoded.fastest)
        note(reason)
    timings = (timing, *filter(is_sound, decoded.other_timings))
    return replace(table.generic_panel(link), name=identity, timings=timings).with_mode(timing)


def find_panel(name: str, link: str | None) -> Panel:
    if name == "-" or "/" in name or os.path.isfile(name):  # noqa: PTH113 - Path's can raise
        panel = from_edid(edid_input.read(name), link)
    else:
        try:
            panel = table.find(name)
        except InputError as why:
            raise InputError(f"{why}, or here in place of the name") from None
    if link not in (None, panel.link):
        raise InputError(f"{panel.name} is {panel.link}: leave out --link")
    return panel


def fit(panel: Panel, hz: int, nearest: bool = False) -> Timing:
    """Return a timing that is as near the panel's own refresh rate as the clock allows."""
    lowest, highest = limits.lowest_clock(panel), limits.highest_clock(panel)
    if hz > highest.hz or (hz < lowest.hz and not nearest):
        bound = highest if hz > highest.hz else lowest
        hint = "; give the clock of both links together" if panel.dual and bound == lowest else ""
        hint += ". --nearest uses your clock anyway" if bound == lowest else ""
        raise InputError(
            f"no timing for {panel.name}: {hz / 1e6:g} MHz is {bound.beyond}."
            f" The nearest clock that works is {mhz(bound.hz)}MHz{hint}"
        )
    return blanking.timing_for(panel, hz, round(panel.timing.refresh) or 1)


def warn(panel: Panel, output: Timing) -> None:
    if slow := limits.too_slow(panel, output):
        note(f"warning: {panel.name} may not work: {slow}")
    elif not panel["limits.htotal.min"] and output != panel.timing:
        change = f"{output.hz / panel.timing.hz - 1:+.1%} from its typical clock"
        note(f"warning: {panel.name} has no published limits to check against; this is {change}")
    if not panel["limits.refresh_hz.min"] and output.flickers:
        note(f"warning: {output.refresh:.1f} Hz is slow, and may flicker")


def rate_for(panel: Panel, hz: int) -> Panel:
    """Pick the panel's timing that has this clock, or else the slowest that may run at it."""
    exact = [rate for rate in panel.rates if rate.timing.hz == hz]
    rates = sorted(host_timing.steady_rates(panel), key=lambda rate: rate.timing.hz)
    return [*exact, *(rate for rate in rates if hz <= limits.highest_clock(rate).hz), rates[-1]][0]


def for_host(panel: Panel, host: Host, choice: Choice) -> str:
    output, own = choice.output, choice.basis.timing
    remarks = [
        f"On {host.name} the panel gets {mhz(output.hz)} MHz,"
        f" {output.h.total} x {output.v.total}, {output.refresh:.2f} Hz."
    ]
    if own != panel.timing:
        remarks += [f"This is from its EDID's timing for {own.refresh:.2f} Hz."]
    if choice.offered == panel.timing:
        remarks += ["This is its own mode, so the panel-timing may be left out."]
    if not host.output(own, panel.link).hz:
        remarks += [f"The host's driver cannot make its own {mhz(own.hz)} MHz."]
    if own.h.total % host.line_step and not output.h.total % host.line_step:
        remarks += [f"A line that is not a multiple of {host.line_step} pixels may jitter there."]
    if host.overlay:
        remarks += ["In config.txt:", "", *config_txt.lines(panel, host, choice), ""]
    # The remarks form a comment, so that the whole output can go into a devicetree.
    return "\n".join([node(choice.offered, bool(choice.too_slow)), "", "/*", *remarks, "*/"])


def for_clock(panel: Panel, text: str, host: Host | None, nearest: bool) -> str:
    hz, had_unit = clock.parse(text)
    if not had_unit:
        note(f"taking {text.strip()} as {hz / 1e6:.10g} MHz")
    rate = rate_for(panel, hz)
    timing = fit(rate, hz, nearest)
    if host:
        choice = host_timing.at_clock(rate, host, hz)
        warn(rate, choice.output)
        return for_host(panel, host, choice)
    if rate.timing in panel.timings and rate.timing.hz == hz and rate.timing.is_tidy:
        timing = rate.timing
    warn(rate, timing)
    return node(timing, bool(limits.too_slow(rate, timing)))


def run(arguments: argparse.Namespace) -> int:
    host = HOSTS.get(arguments.host)
    if not host and (arguments.clock is None or arguments.two_lanes):
        raise InputError(
            "--two-lanes needs --host" if arguments.two_lanes else "give --host, --clock or both"
        )
    if host and arguments.two_lanes:
        host = host.on_two_lanes()
    panel = find_panel(arguments.panel, links.OPTIONS.get(arguments.link))
    if host and arguments.clock is None:
        choice = host_timing.choose(panel, host, arguments.nearest)
        warn(choice.basis, choice.output)
        print(for_host(panel, host, choice))
    else:
        print(for_clock(panel, arguments.clock, host, arguments.nearest))
    return 0


def add_verb(verbs: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    verb = verbs.add_parser("fit", help="print a panel-timing for a clock that the board can make")
    verb.add_argument("panel", metavar="PANEL", help="a name from 'list', or an EDID file")
    verb.add_argument(
        "--clock",
        metavar="RATE",
        help="pixel clock, of both links together on dual LVDS: 68.9MHz, 68900 or 68900000",
    )
    verb.add_argument(
        "--host",
        metavar="HOST",
        type=str.lower,
        choices=HOSTS,
        help="; ".join(f"{host.name}: {host.title}" for host in HOSTS.values()),
    )
    verb.add_argument(
        "--two-lanes",
        action="store_true",
        help="the Pi's cable has 15 pins, or its port is a Compute Module 4's DSI0",
    )
    verb.add_argument(
        "--nearest",
        action="store_true",
        help="if no timing is legal, print the closest slower one, outside the datasheet",
    )
    links.add_option(verb)
    verb.set_defaults(run=run)

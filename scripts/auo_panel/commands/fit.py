# SPDX-License-Identifier: GPL-2.0-only
"""auo-panel fit: a panel-timing for a given pixel clock, or for a host that rounds its clock."""

import argparse
import os
import sys

from ..edid import edid_block, edid_input
from ..panel import table
from ..panel.table import Figure, InputError, Panel, Timing
from ..timing import blanking, clock, config_txt, host_timing, limits
from ..timing.clock import mhz
from ..timing.hosts import HOSTS, Host
from ..timing.timing_node import node
from . import new


def note(text: str) -> None:
    """On standard error, so that the output can be pasted or redirected as it is."""
    print(text, file=sys.stderr)


def from_edid(block: bytes, link: str | None) -> Panel:
    """As the driver sees it under a family compatible: the table's entry, or with no limits."""
    identity, decoded = edid_block.label(block), new.decode(block)
    for panel in table.panels():
        same_link = not link or panel.edp == (link == "eDP")
        if f"{panel.vendor} {panel['edid_id']:#06x}" == identity and same_link:
            note(f"{identity} is {panel.name}: using its datasheet's limits")
            return panel
    timing = decoded.timing
    if timing.hz not in clock.PIXEL_CLOCKS or not timing.h.active or not timing.v.active:
        raise InputError(
            f"this EDID's timing, {timing.size} at {mhz(timing.hz)} MHz, is no panel's"
        )
    if not link:
        link, reason = new.choose_link(block, timing)
        note(reason)
    figures = {"mode.clock": timing.hz // 1000}
    for prefix, axis in (("h", timing.h), ("v", timing.v)):
        lengths = list(vars(axis).values())
        figures |= {f"mode.{prefix}{end}": sum(lengths[:n]) for n, end in enumerate(table.ENDS, 1)}
    return Panel(
        compatible="auo,notebook-edp" if link == "eDP" else "auo,notebook-lvds",
        name=identity,
        vendor=identity[:3],
        link=link,
        sync_flags="",
        figures={name: Figure(value, 0, 0) for name, value in figures.items()},
    )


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
    """As near the panel's own refresh rate as the clock allows."""
    lowest, highest = limits.lowest_clock(panel), limits.highest_clock(panel)
    if hz > highest.hz or (hz < lowest.hz and not nearest):
        bound = highest if hz > highest.hz else lowest
        hint = "; give the clock of both links together" if panel.dual and bound == lowest else ""
        hint += ". --nearest takes yours all the same" if bound == lowest else ""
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
    if not panel["limits.refresh_hz.min"] and round(output.refresh) < host_timing.LEAST_REFRESH:
        note(f"warning: {output.refresh:.1f} Hz is slow, and may flicker")


def for_clock(panel: Panel, text: str, nearest: bool) -> str:
    hz, had_unit = clock.parse(text)
    if not had_unit:
        note(f"taking {text.strip()} as {hz / 1e6:.10g} MHz")
    timing = fit(panel, hz, nearest)
    warn(panel, timing)
    return node(timing, bool(limits.too_slow(panel, timing)))


def for_host(panel: Panel, host: Host, nearest: bool) -> str:
    choice = host_timing.choose(panel, host, nearest)
    output = choice.output
    warn(panel, output)
    remarks = [
        f"On {host.name} the panel gets {mhz(output.hz)} MHz,"
        f" {output.h.total} x {output.v.total}, {output.refresh:.2f} Hz."
    ]
    if choice.offered == panel.timing:
        remarks += ["This is its own mode, so the panel-timing may be left out."]
    if host.overlay:
        remarks += ["In config.txt:", "", *config_txt.lines(panel, host, choice), ""]
    # As a comment, the whole output can still go into a devicetree.
    return "\n".join([node(choice.offered, bool(choice.too_slow)), "", "/*", *remarks, "*/"])


def run(arguments: argparse.Namespace) -> int:
    panel = find_panel(arguments.panel, new.LINK_OPTIONS.get(arguments.link))
    if arguments.host:
        host = HOSTS[arguments.host]
        print(
            for_host(panel, host.on_two_lanes() if arguments.two_lanes else host, arguments.nearest)
        )
    else:
        print(for_clock(panel, arguments.clock, arguments.nearest))
    return 0


def add_verb(verbs: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    verb = verbs.add_parser("fit", help="a panel-timing for the clock that a host can make")
    verb.add_argument("panel", metavar="PANEL", help="as 'list' prints it, or an EDID file")
    source = verb.add_mutually_exclusive_group(required=True)
    source.add_argument(
        "--clock",
        metavar="RATE",
        help="pixel clock, of both links together on dual LVDS: 68.9MHz, 68900 or 68900000",
    )
    source.add_argument(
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
    verb.add_argument(
        "--link",
        type=str.lower,
        choices=new.LINK_OPTIONS,
        help="of an EDID's panel, if the guess is wrong",
    )
    verb.set_defaults(run=run)

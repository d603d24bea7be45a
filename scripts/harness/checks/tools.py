# SPDX-License-Identifier: GPL-2.0-only
"""make test-tools: auo-panel and the harness, and the driver on what auo-panel prints."""

import re
import sys

from auo_panel import fit, table
from auo_panel.table import InputError, Panel

from ..host import ROOT, attempt, need
from ..qemu import boards
from ..qemu.guest import Guest
from ..tally import Tally, expect
from . import display


def extreme_clocks(panel: Panel) -> list[int]:
    """The ends of what fit accepts, as it names them itself; the driver is then the judge."""
    clocks = []
    for hz in (10**6, 10**9):
        try:
            fit.fit(panel, hz)
        except InputError as why:
            clocks.append(fit.parse_clock(re.findall(r"[\d.]+MHz", str(why))[0]))
    return clocks or [panel.timing.hz - 2_000_000]


def driver_accepts_fit(guest: Guest, tally: Tally) -> None:
    for panel in table.panels():
        for hz in extreme_clocks(panel):
            with tally.check(f"the driver takes what fit prints for {panel.key} at {hz} Hz"):
                timing = fit.fit(panel, hz)
                tree = f"&panel {{ {fit.node(timing)} }};{boards.pixel_clock(hz)}"
                job = "coldplug; modetest -M arcpgu -c; cat /sys/kernel/debug/auo-notebook-*/status"
                log = guest.boot("fit", job, boards.virt(panel, guest.kernel) + tree)
                mode = rf" {timing.h.total} .* {timing.v.total} {hz // 1000} "
                expect("mode from: panel-timing" in log, "the driver ignored it")
                expect(re.search(mode, display.connector(log)), "another mode is on offer")


def unit_tests(tally: Tally) -> None:
    need("edid-decode", "git", "xxd", "bsdextrautils")
    done = attempt(sys.executable, "-B", "-m", "unittest", "discover", "tests", cwd=ROOT)
    ran = re.search(r"^Ran (\d+)", done.stdout, re.MULTILINE)
    if done.returncode or not ran:
        tally.fail("tests/", done.stdout)
        return
    skipped = sum(map(int, re.findall(r"skipped=(\d+)", done.stdout)))
    tally.add("tests/", Tally(int(ran[1]) - skipped, 0, skipped))

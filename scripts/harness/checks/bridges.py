# SPDX-License-Identifier: GPL-2.0-only
"""Part of make test: each panel behind the kernel's own ti-sn65dsi83 or ti-sn65dsi86."""

import re
from dataclasses import dataclass

from auo_panel.panel import table
from auo_panel.panel.table import Panel

from ..qemu import boards, timeline
from ..qemu.guest import Guest
from ..tally import Tally, expect
from . import display

# Longer than any hold and off time together.
COLD_MS = 1500


@dataclass(frozen=True)
class Cycle:
    off_ms: float
    wake_ms: float
    power_ups: int


def cycles(guest: Guest, panel: Panel, gaps_ms: list[int], options: str = "") -> dict[int, Cycle]:
    """Light the panel, and turn it off and on again after each gap. No rule may break."""
    job = f"""modprobe panel-auo-notebook {options}
        coldplug
        sleep 2
        show arcpgu {panel.timing.size} 50 &
        sleep 4
        modprobe auo-notebook-cycle gaps_ms={",".join(map(str, gaps_ms))}
        wait
        sleep 1
        modetest -M arcpgu -c
        report seen
    """
    log = guest.boot(f"bridge-{panel.key}", job, boards.behind_bridge(panel, guest.kernel))
    display.expect_mode(log, panel)
    broken = timeline.parse(log, "seen").broken
    expect(not broken, f"broken: {', '.join(broken)}")
    said = re.findall(r"^panel-auo-notebook \S+: .*", log, re.MULTILINE)
    expect(not said, "\n".join(said))
    rows = re.findall(r"^cycle\|(\d+)\|(\d+)\|(\d+)\|(\d+)", log, re.MULTILINE)
    expect(len(rows) == len(gaps_ms), f"it lit {len(rows)} times of {len(gaps_ms)}")
    return {int(g): Cycle(int(off) / 1000, int(on) / 1000, int(ups)) for g, off, on, ups in rows}


def every_gap(guest: Guest, panel: Panel) -> None:
    step = panel["delays.idle_max"] // 50
    seen = cycles(guest, panel, [*range(0, 23 * step, step), COLD_MS])
    expect(seen[0].power_ups == 0, "a mode change took a power cycle")
    expect(seen[COLD_MS].power_ups == 1, "VDD stayed on")


def no_hold(guest: Guest, panel: Panel) -> None:
    expect(cycles(guest, panel, [0], "hold=0")[0].power_ups == 1, "VDD stayed on")


def run_all(guest: Guest, tally: Tally) -> None:
    checks = [(every_gap, panel, "") for panel in table.panels()]
    checks.append((no_hold, next(panel for panel in table.panels() if panel.edp), ", with hold=0"))
    for check, panel, how in checks:
        title = f"{guest.kernel}: {panel.name} behind {boards.bridge_for(panel)}{how}"
        if not boards.has_bridge(panel, guest.kernel):
            tally.skip(title, "this kernel lacks that bridge")
            continue
        with tally.check(title):
            check(guest, panel)

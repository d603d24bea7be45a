# SPDX-License-Identifier: GPL-2.0-only
"""Part of make test: each panel behind the kernel's own ti-sn65dsi83 or ti-sn65dsi86."""

import re
from dataclasses import dataclass

from auo_panel.panel import table
from auo_panel.panel.table import Panel

from ..qemu import boards, timeline
from ..qemu.guest import Guest
from ..qemu.kernel import Kernel, series
from ..qemu.timeline import Timeline
from ..tally import Tally, expect
from . import display

# This gap is longer than any delayed VDD-off and off time together.
COLD_MS = 1500
UNKNOWN_PANELS = ("b156xw02-v7", "b156han04.4")


@dataclass(frozen=True)
class Cycle:
    off_ms: float
    wake_ms: float
    power_ups: int


def panels() -> list[Panel]:
    """Return the table's panels, and an unknown panel on each link."""
    return [*table.panels(), *(boards.unknown_panel(table.find(key)) for key in UNKNOWN_PANELS)]


def expect_legal(seen: Timeline, when: str = "") -> None:
    with_times = {step.name: f"{step.name} ({step.ms} ms)" for step in seen.steps}
    broken = [with_times.get(rule, rule) for rule in seen.broken]
    expect(not broken, f"{when}broken: {', '.join(broken)}")


def expect_quiet(log: str, *but: str) -> None:
    """The driver may say which panel it found, and nothing else without these words."""
    lines = re.findall(r"^panel-auo-notebook \S+: (?!found ).*", log, re.MULTILINE)
    said = [line for line in lines if not any(words in line for words in but)]
    expect(not said, "\n".join(said))


def read_cycles(log: str, count: int) -> list[Cycle]:
    rows = re.findall(r"^cycle\|\d+\|(\d+)\|(\d+)\|(\d+)", log, re.MULTILINE)
    expect(len(rows) == count, f"the backlight came on {len(rows)} times of {count}")
    return [Cycle(int(off) / 1000, int(on) / 1000, int(ups)) for off, on, ups in rows]


def cycles(
    guest: Guest,
    panel: Panel,
    gaps_ms: list[int],
    options: str = "",
    tree: str = "",
    aux_bus: bool = True,
) -> dict[int, Cycle]:
    """Turn the panel on, and then off and on again after each gap. No rule may break."""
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
    board = boards.behind_bridge(panel, guest.kernel, aux_bus) + tree
    log = guest.boot(f"bridge-{panel.key}", job, board)
    display.expect_mode(log, panel)
    expect_legal(timeline.parse(log, "seen"))
    expect_quiet(log)
    return dict(zip(gaps_ms, read_cycles(log, len(gaps_ms)), strict=True))


def every_gap(guest: Guest, panel: Panel) -> None:
    step = panel["delays.idle_max"] // 50
    seen = cycles(guest, panel, [*range(0, 23 * step, step), COLD_MS])
    expect(seen[0].power_ups == 0, "a mode change took a power cycle")
    expect(seen[COLD_MS].power_ups == 1, "VDD stayed on")


def no_delayed_vdd_off(guest: Guest, panel: Panel) -> None:
    expect(cycles(guest, panel, [0], "hold=0")[0].power_ups == 1, "VDD stayed on")


def own_pwm(guest: Guest, panel: Panel) -> None:
    """The panel waits for the bridge's PWM, and the bridge for the panel."""
    tree = f"""&bridge {{ #pwm-cells = <1>; }};
        &panel {{ pwms = <&bridge {panel.pwm_period}>; }};
        &chip {{ pwms = <&pins 0 {panel.pwm_period} 0>; }};"""
    cycles(guest, panel, [0, COLD_MS], tree=tree)


def borrowed_aux(guest: Guest, panel: Panel) -> None:
    """The node has no AUX bus and no timing, so the mode can only come through the bridge."""
    cycles(guest, panel, [0], aux_bus=False)


def lacks(check: object, panel: Panel, kernel: Kernel) -> str:
    if not boards.has_bridge(panel, kernel):
        return "that bridge"
    if check is borrowed_aux and series(kernel.source) < (6, 1):
        return "hosts that wake themselves for AUX"
    return "the bridge's PWM" if check is own_pwm and series(kernel.source) < (5, 17) else ""


def run_all(guest: Guest, tally: Tally) -> None:
    edp = next(panel for panel in table.panels() if panel.edp)
    checks = [(every_gap, panel, "") for panel in panels()]
    checks += [
        (no_delayed_vdd_off, edp, ", with hold=0"),
        (own_pwm, edp, ", dimmed by the bridge's PWM"),
    ]
    checks += [(borrowed_aux, boards.unknown_panel(edp), ", with no AUX bus")]
    for check, panel, how in checks:
        title = f"{guest.kernel}: {panel.name} behind {boards.bridge_for(panel)}{how}"
        if missing := lacks(check, panel, guest.kernel):
            tally.skip(title, f"this kernel lacks {missing}")
            continue
        with tally.check(title):
            check(guest, panel)

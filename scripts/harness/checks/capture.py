# SPDX-License-Identifier: GPL-2.0-only
"""auo-panel check on traces from QEMU: this driver's passes, and panel-lvds's fails."""

import re
import subprocess
import sys
from pathlib import Path

from auo_panel.commands import check
from auo_panel.panel import table
from auo_panel.panel.table import Panel

from ..host import ROOT, attempt, need, run
from ..qemu import boards, timeline
from ..qemu.guest import Guest
from ..qemu.timeline import Timeline
from ..tally import Tally, expect
from . import display

CAPTION = "Measured on a virtual panel in QEMU, not on real glass."
# panel-lvds has no delays at all, so it breaks these however the backlight is wired.
NEEDS_A_DELAY = {"video to light", "dark to video off"}


def run_check(
    trace: Path, panel: Panel, node: Path | None = None
) -> subprocess.CompletedProcess[str]:
    """Run auo-panel check as a user would. The diagram goes beside the trace."""
    name = trace.relative_to(ROOT)
    command: list[str | Path] = [sys.executable, "-B", "scripts/auo-panel", "check", name]
    command += ["--panel", panel.key, "--diagram", name.with_suffix(".svg"), "--caption", CAPTION]
    command += ["--node", node] if node else []
    return attempt(*command, cwd=ROOT)


def save_and_check(
    seen: Timeline, panel: Panel, trace: Path, node: Path | None = None
) -> subprocess.CompletedProcess[str]:
    trace.write_text(timeline.as_vcd(seen))
    return run_check(trace, panel, node)


def steps(report: str) -> dict[str, str]:
    """Map each rule's name to the rest of its row in the report."""
    return dict(re.findall(r"^(\S.*?)  +(.* (?:ms|Hz|%) .*)", report, re.MULTILINE))


def driver_passes(guest: Guest, panel: Panel) -> None:
    _, seen = display.modetest(guest, panel)
    trace = guest.folder / "driver.vcd"
    checked = save_and_check(seen, panel, trace)
    expect(checked.returncode == 0, checked.stdout)
    rows = steps(checked.stdout)
    for step in seen.steps:
        row = rows.get(step.name, "")
        measured = [float(ms) for ms in re.findall(r"[\d.]+", row.partition("  ")[0])]
        agrees = row.endswith(" ok") and measured[0] - 0.1 <= step.ms <= measured[-1] + 0.1
        expect(agrees, f"the KUnit checker has {step}, and auo-panel '{row}'")

    need("sigrok-cli")
    session = trace.with_suffix(".sr")
    run("sigrok-cli", "--input-format", "vcd", "--input-file", trace, "--output-file", session)
    again = run_check(session, panel).stdout
    expect(steps(again) == rows, f"after sigrok has loaded and saved the trace:\n{again}")


def panel_lvds_fails(guest: Guest) -> None:
    panel = table.find(display.ANY_LED_PANEL)
    job = f"""coldplug
        show arcpgu {panel.timing.size} 2
        sleep 1
        report seen
        ls -1 /sys/bus/platform/drivers/panel-lvds
    """
    log = guest.boot("panel-lvds", job, boards.as_panel_lvds(panel, guest.kernel))
    expect(re.search(r"^panel$", log, re.MULTILINE), "panel-lvds did not take the panel")
    seen = timeline.parse(log, "seen")
    checked = save_and_check(seen, panel, guest.folder / "panel-lvds.vcd")
    broken = {name for name, row in steps(checked.stdout).items() if "BROKEN" in row}
    expect(checked.returncode == check.BROKEN and broken >= NEEDS_A_DELAY, checked.stdout)
    # The KUnit checker adds ramps to its limits, so it may find more but never less.
    expect(broken <= set(seen.broken), f"auo-panel finds {broken}, the checker {seen.broken}")


def run_all(guest: Guest, tally: Tally) -> None:
    for panel in table.panels():
        with tally.check(f"auo-panel check passes this driver on {panel.name}, also via sigrok"):
            driver_passes(guest, panel)
    with tally.check("auo-panel check fails panel-lvds"):
        panel_lvds_fails(guest)

# SPDX-License-Identifier: GPL-2.0-only
"""make bench: this driver, mainline's and the datasheets' minimum, in one boot."""

import re
from dataclasses import dataclass
from pathlib import Path

from auo_panel.panel import table

from ..export import shared_tables
from ..host import BUILD, run
from ..qemu import boards, modules, suites
from ..qemu.guest import Guest
from ..qemu.kernel import Kernel
from ..tally import Tally, expect
from . import bridges

OURS = "panel-auo-notebook"
AT_BOOT, DELAYS = "ours + off-at-boot", "unknown + delays"
# Each column may exceed the datasheet's minimum by this much.
SLACK_MS = {OURS: (1, 1, 1), AT_BOOT: (1, 1, 1, 20), DELAYS: (2, 2, 2)}
# One panel of each link is also measured with an ID that is in no table.
UNKNOWN_PANELS = ("B156XW02 V7", "B156HAN04.4")
# Each row has the module to load, the benchmark's parameter for it, and its name in the table.
CONTENDERS = (
    (OURS, "", OURS),
    (OURS, "wiring=1", AT_BOOT),
    (OURS, "wiring=2", "unknown"),
    (OURS, "wiring=3", "unknown + off-at-boot"),
    (OURS, "wiring=6", DELAYS),
    (OURS, "wiring=7", "unknown + both"),
    ("panel-lvds", "driver=panel-lvds", "panel-lvds"),
    ("patched-simple", "driver=panel-simple", "patched panel-simple"),
    ("panel-edp", "driver=panel-edp", "panel-edp"),
    ("patched-edp", "driver=panel-edp", "patched panel-edp"),
)


@dataclass(frozen=True)
class Row:
    panel: str
    driver: str
    ms: list[float]
    broken: list[str]
    warned: bool = False


def patched_peers(kernel: Kernel) -> list[Path]:
    """Build mainline's two drivers from the kernel tree, with the best entries that they allow."""
    panels = kernel.source / "drivers/gpu/drm/panel"
    expect((panels / "panel-edp.c").exists(), "the benchmark needs panel-edp: use 6.1 or later")
    simple, edp = (panels / "panel-simple.c").read_text(), (panels / "panel-edp.c").read_text()
    for panel in table.panels():
        if panel.edp:
            edp = shared_tables.add_to_panel_edp(edp, panel)
        else:
            simple = shared_tables.add_to_panel_simple(simple, panel)
    folder = modules.work_folder(kernel, "peers")
    (folder / "patched-simple.c").write_text(simple)
    (folder / "patched-edp.c").write_text(edp)
    (folder / "Kbuild").write_text("obj-m := patched-simple.o patched-edp.o\n")
    modules.compile_folder(kernel, folder)
    return sorted(folder.glob("*.ko"))


def behind_bridges(guest: Guest) -> list[Row]:
    """Measure this driver behind the real bridges' drivers. A broken rule raises Failure."""
    rows = []
    for panel in table.panels():
        seen = bridges.cycles(guest, panel, [0, bridges.COLD_MS])
        ms = [seen[bridges.COLD_MS].wake_ms, seen[0].off_ms, seen[0].off_ms + seen[0].wake_ms]
        rows.append(Row(panel.name, f"ours, {boards.bridge_for(panel)}", ms, []))
    return rows


def measure(guest: Guest) -> list[Row]:
    job = "".join(
        f"""echo "=== {title}"
        modprobe {module}
        modprobe auo-notebook-bench {parameter}
        rmmod auo-notebook-bench {module}
        """
        for module, parameter, title in CONTENDERS
    )
    # panel-edp warns about a panel that it does not know, which is a result here.
    log = guest.boot("bench", job, tolerate=r"panel-edp\.c")
    expect(not any(result.failed for result in suites.parse(log)), "a driver left the panel off")
    rows, title, warned = [], "", False
    for line in log.splitlines():
        warned |= "WARNING:" in line
        if line.startswith("=== "):
            title = line[4:]
        elif line.startswith("bench|"):
            _, panel, driver, *us, rules = line.split("|")
            name = "datasheet minimum" if driver == "floor" else title
            rows.append(
                Row(panel, name, [int(t) / 1000 for t in us], rules.split(";")[:-1], warned)
            )
            warned = False
    rows = [row for row in rows if "unknown" not in row.driver or row.panel in UNKNOWN_PANELS]
    rows += behind_bridges(guest)
    return sorted(rows, key=lambda row: row.panel)


def simple_table(lines: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    rule = ["=" * width for width in widths]
    return "".join(
        "  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip()
        + "\n"
        for line in (rule, lines[0], rule, *lines[1:], rule)
    )


def text_size(guest: Guest, module: str) -> int:
    path = next(guest.modules.rglob(f"{module}.ko"))
    return int(re.findall(r"\d+", run(f"{guest.kernel.arch.triplet}-size", path))[0])


def report(guest: Guest, rows: list[Row]) -> str:
    times = [["panel", "driver", "rules broken", "wake, ms", "off, ms", "off then on, ms"]]
    times[0].append("load to backlight, ms")
    for row in rows:
        broken = f"{len(row.broken)}{', and a WARN' if row.warned else ''}"
        cells = [row.panel, row.driver, "" if row.driver == "datasheet minimum" else broken]
        cells += [f"{ms:.1f}" for ms in row.ms]
        times.append(cells + [""] * (len(times[0]) - len(cells)))
    sizes = [["module", "text, bytes"]]
    sizes += [[name, str(text_size(guest, name))] for name in (OURS, "panel-simple", "panel-edp")]
    return f"Linux {guest.kernel}:\n\n{simple_table(times)}\n{simple_table(sizes)}"


def run_all(kernel: Kernel, tally: Tally) -> None:
    guest = Guest(kernel, modules.for_tests(kernel) + patched_peers(kernel), "bench")
    rows = measure(guest)
    (BUILD / "bench.txt").write_text(report(guest, rows))
    print((BUILD / "bench.txt").read_text())
    for row in rows:
        if row.broken:
            print(f"{row.panel}, {row.driver}: {', '.join(row.broken)}")
    minimums = {row.panel: row.ms for row in rows if row.driver == "datasheet minimum"}
    for row in rows:
        if row.driver in SLACK_MS:
            with tally.check(f"{row.panel}, {row.driver}: no rule broken, and near the minimum"):
                expect(not row.broken, f"broken: {row.broken}")
                for ms, minimum, slack in zip(
                    row.ms, minimums[row.panel], SLACK_MS[row.driver], strict=False
                ):
                    expect(
                        ms <= minimum + slack,
                        f"{ms - minimum:.1f} ms over the minimum of {minimum}",
                    )
    # Confirming HPD over AUX is what puts an unknown eDP panel ahead of panel-edp.
    unknown = {row.driver: row.ms for row in rows if row.panel == UNKNOWN_PANELS[1]}
    with tally.check("an unknown eDP panel wakes in 335 ms, and 346 from load if off at boot"):
        wake, from_load = unknown["unknown"][0], unknown["unknown + off-at-boot"][3]
        expect(wake <= 335 and from_load <= 346, f"it takes {wake} and {from_load} ms")

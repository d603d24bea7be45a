# SPDX-License-Identifier: GPL-2.0-only
"""How good the tests are: the lines that they reach, and the wrong figures that they catch."""

import base64
import re

from auo_panel import table
from auo_panel.table import Panel

from . import boards, display, modules, suites
from .guest import Guest
from .host import run
from .kernel import Kernel
from .tally import Tally, expect

COVERAGE_GOAL = 95
DRIVER = "drivers/gpu/drm/panel"
SUITE_FOR = {
    "edid_id": "edid",
    "mode": "modes",
    "limits": "modes",
    "delays": "sequence",
    "dimming": "brightness",
}


def coverage(kernel: Kernel, tally: Tally) -> None:
    """The suites, and one look at the status file, which only userspace can read."""
    folder = modules.build(kernel, *modules.WITH_SUITES, "AUO_COVERAGE=1")
    guest = Guest(kernel, folder.rglob("*.ko"), "coverage")
    panel = table.find(display.ANY_LED_PANEL)
    status = "cat /sys/kernel/debug/auo-notebook-*/status"
    job = f"""coldplug
        {status}; show arcpgu {panel.timing.size} 2 & sleep 1; {status}; wait; sleep 1; {status}
        echo a000000.display > /sys/bus/platform/drivers/arcpgu/unbind
        echo virtual-panel > /sys/bus/platform/drivers/auo-virtual-panel/unbind
        {suites.job(suites.names())}
        rmmod panel-auo-notebook
        for data in $(find /sys/kernel/debug/gcov -name 'panel-auo*.gcda'); do
            echo "gcda $(basename $data) $(cat $data | base64 -w0)"
        done
    """
    log = guest.boot("coverage", job, boards.virt(panel, kernel), seconds=900)
    suites.count(tally, str(kernel), log, suites.names())

    reached = lines = 0
    for name, data in sorted(re.findall(r"^gcda (\S+) (\S+)", log, re.MULTILINE)):
        counts = folder / DRIVER / name
        counts.write_bytes(base64.b64decode(data))
        listing = run(f"{kernel.arch.triplet}-gcov", "-t", counts, cwd=kernel.output)
        source = counts.with_suffix(".c").name
        own = listing.partition(f"/{source}\n")[2].partition("0:Source:")[0]
        hits = re.findall(r"^ *(#+|\d+)\*?: *\d+:", own, re.MULTILINE)
        missed = re.findall(r"^ *#+: *(\d+):", own, re.MULTILINE)
        print(f"{source}: {len(hits) - len(missed)} of {len(hits)}; not run: {' '.join(missed)}")
        reached, lines = reached + len(hits) - len(missed), lines + len(hits)
    with tally.check(f"{reached} of {lines} lines run, {100 * reached / max(lines, 1):.1f} %"):
        expect(lines and 100 * reached >= COVERAGE_GOAL * lines, f"under {COVERAGE_GOAL} %")


def altered(path: str, value: int, longer: bool) -> int:
    """By the least that the pins can show: a delay may run 2 ms over, and a sleep 0.1 ms."""
    if path.endswith("_us"):
        return value + 3000 if longer else value // 2
    if path.startswith("delays") and longer:
        return value + (6 if path.endswith("idle_max") else 3)
    return value + 1 if longer else value - 1


def mutant(path: str, longer: bool, panels: list[Panel]) -> str:
    text = table.MODELS.read_text()
    for figure in reversed([panel.figures[path] for panel in panels]):
        text = f"{text[: figure.start]}{altered(path, figure.value, longer)}{text[figure.end :]}"
    return text


def mutate(kernel: Kernel, tally: Tally) -> None:
    """A mutant alters one figure in every panel, and each of them has to fail a test."""
    panels = table.panels()
    paths = sorted({path for panel in panels for path in panel.figures})
    mutants = [(path, longer) for path in paths for longer in (False, True)]
    folder = modules.work_folder(kernel, "mutants")
    modules.copy_sources(folder)
    kbuild = "\n$(obj)/rest.o: $(addprefix $(obj)/,$(filter-out %models.o,$(auo-driver)))\n"
    kbuild += "\t$(Q)$(LD) -r -o $@ $^\n"
    job = "modprobe auo-notebook-rig\n"
    for number, (path, longer) in enumerate(mutants):
        name = f"mutant{number}"
        having = [panel for panel in panels if path in panel.figures]
        (folder / DRIVER / f"{name}.c").write_text(mutant(path, longer, having))
        kbuild += f"obj-m += {name}.o\n{name}-y := {DRIVER}/{name}.o rest.o\n"
        kbuild += f"$(call auo-include,{DRIVER}/{name}.o,auo-compat.h)\n"
        kbuild += f"$(obj)/{DRIVER}/{name}.o: $(obj)/auo-probed.h\n"
        suite = suites.load(SUITE_FOR[path.partition(".")[0]])
        job += f"echo '=== {name}'; modprobe {name} || poweroff -f\n{suite}rmmod {name}\n"
    with (folder / "Kbuild").open("a") as out:
        out.write(kbuild)
    modules.compile_folder(kernel, folder)

    guest = Guest(kernel, [*modules.for_tests(kernel), *folder.glob("mutant*.ko")], "mutate")
    suites.run(guest, tally, sorted(set(SUITE_FOR.values())))
    logs = re.split(
        r"^=== mutant\d+$", guest.boot("mutants", job, seconds=3000), flags=re.MULTILINE
    )
    for (path, longer), log in zip(mutants, logs[1:], strict=True):
        failed = " ".join(result.name for result in suites.parse(log) if result.failed)
        for panel in (panel for panel in panels if path in panel.figures):
            with tally.check(
                f"{panel.key}: {path} = {altered(path, panel[path], longer)} is caught"
            ):
                expect(panel.key in failed, "no test failed")

# SPDX-License-Identifier: GPL-2.0-only
"""make mutate: alter each number in the table, and parts of the logic, and see a test fail."""

import re

from auo_panel.panel import table
from auo_panel.panel.table import Panel

from ..export.backport import PANELS
from ..qemu import modules, suites
from ..qemu.guest import Guest
from ..qemu.kernel import Kernel
from ..tally import Tally, expect
from .logic_mutants import MUTANTS

SUITE_FOR = {
    "edid_id": "edid",
    "bpc": "modes",
    "mode": "modes",
    "limits": "modes",
    "delays": "sequence",
    "dimming": "brightness",
}


def altered(path: str, value: int, longer: bool) -> int:
    """Change a value by just enough to show. A delay may run 2 ms over, and a sleep 0.1 ms."""
    if path.endswith("_us"):
        return value + 3000 if longer else value // 2
    if path.startswith("delays") and longer:
        return value + (6 if path.endswith("idle_max") else 3)
    return value + 1 if longer else value - 1


def mutant(path: str, longer: bool, panels: list[Panel]) -> str:
    text = table.MODELS.read_text()
    for number in reversed([panel.numbers[path] for panel in panels]):
        text = f"{text[: number.start]}{altered(path, number.value, longer)}{text[number.end :]}"
    return text


def mutate_table(kernel: Kernel, tally: Tally) -> None:
    """A mutant alters one number in every panel, and each of them has to fail a test."""
    panels = table.panels()
    paths = sorted({path for panel in panels for path in panel.numbers})
    mutants = [(path, longer) for path in paths for longer in (False, True)]
    folder = modules.work_folder(kernel, "mutants")
    modules.copy_sources(folder)
    # All the mutants share one copy of the policy, and modpost allows a symbol one exporter.
    policy = folder / PANELS / "panel-auo-notebook-policy.c"
    policy.write_text(re.sub(r"EXPORT_SYMBOL_IF_KUNIT.*", "", policy.read_text()))
    (folder / "kunit/auo-notebook-policy-test.c").unlink()
    kbuild = "\n$(obj)/rest.o: $(addprefix $(obj)/,$(filter-out %models.o,$(auo-driver)))\n"
    kbuild += "\t$(Q)$(LD) -r -o $@ $^\n"
    job = "modprobe auo-notebook-fixture\n"
    for number, (path, longer) in enumerate(mutants):
        name = f"mutant{number}"
        having = [panel for panel in panels if path in panel.numbers]
        (folder / PANELS / f"{name}.c").write_text(mutant(path, longer, having))
        kbuild += f"obj-m += {name}.o\n{name}-y := {PANELS}/{name}.o rest.o\n"
        kbuild += f"$(call auo-include,{PANELS}/{name}.o,auo-compat.h)\n"
        kbuild += f"$(obj)/{PANELS}/{name}.o: $(obj)/auo-probed.h\n"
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
        for panel in (panel for panel in panels if path in panel.numbers):
            with tally.check(
                f"{panel.key}: {path} = {altered(path, panel[path], longer)} is caught"
            ):
                expect(panel.key in failed, "no test failed")


def mutate_logic(kernel: Kernel, tally: Tally) -> None:
    """Each mutant is a whole build of the driver, run against the suite that must catch it."""
    folder = modules.work_folder(kernel, "logic mutants")
    for each in MUTANTS:
        with tally.check(f"{each.suite} catches: {each.fault}"):
            modules.copy_sources(folder)
            source = folder / PANELS / f"panel-auo-notebook-{each.file}.c"
            text = source.read_text()
            expect(text.count(each.right) == 1, f"{source.name} must have {each.right!r} once")
            source.write_text(text.replace(each.right, each.wrong))
            modules.compile_folder(kernel, folder, "AUO_KUNIT=1")
            guest = Guest(kernel, sorted(folder.rglob("*.ko")), "mutate")
            job = suites.job([each.suite])
            # A mutant may leave a rail enabled at unbind, which the regulator core warns of.
            log = guest.boot("logic", job, seconds=1200, tolerate=r"regulator/core\.c")
            results = suites.parse(log)
            expect(any(result.failed for result in results), "no test failed")


def run_all(kernel: Kernel, tally: Tally) -> None:
    mutate_logic(kernel, tally)
    mutate_table(kernel, tally)

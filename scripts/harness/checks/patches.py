# SPDX-License-Identifier: GPL-2.0-only
"""make check-patches: each series, applied to a scratch copy of the kernel and put to work."""

import os
import re
import shutil
from pathlib import Path

from auo_panel.panel import table

from ..export import driver_series, git, series, tables_series
from ..export.backport import OWN_BINDINGS, PANELS
from ..host import BUILD, CACHE, fresh, need, run
from ..qemu import boards, kernel, modules, suites
from ..qemu.guest import Guest
from ..qemu.kernel import Kernel
from ..tally import Tally, expect
from . import bindings, display, lint

# This author is made up, and has characters that YAML and mail headers have to quote.
CHECKER = git.Identity("Patch check: #1", "check@example.org")
# These show that the fixture works in tree, and that the policy suite finds the driver's header
# and symbols there. "make test" runs every suite on the same kernel.
SUITES = ["sequence", "policy", "edid", "identity", "modes", "wiring"]


def apply_and_build(base: Kernel, patches: list[Path], options: str, tally: Tally) -> Kernel:
    """Builds only the panels' folder, and leaves its objects as W=1 makes them."""
    tree = CACHE / "linux" / "scratch-patches"
    kernel.scratch_tree(base.source, tree)
    scratch = kernel.scratch_kernel(base, tree)
    repository = git.Repository(tree, CHECKER)
    repository.record("base", series.TOUCHED)
    for patch in patches:
        with tally.check(f"{patch.parent.name}/{patch.name}: applies and builds at W=1"):
            repository.git("am", patch)
            changed = repository.git("diff", "--name-only", "HEAD^", "HEAD")
            if driver_series.KCONFIG in changed:
                scratch.set_options(options)
            if PANELS in changed:
                output = run(*scratch.make, "W=1", f"{PANELS}/")
                expect(re.search(f"CC .* {PANELS}/", output), "nothing was compiled")
                modules.expect_no_warning(output)
    with tally.check(f"{patches[0].parent.name}: checkpatch --strict"):
        # MAINTAINERS gets its entry with the driver, one patch after the binding.
        lint.checkpatch(tree, "--no-signoff", "--ignore=FILE_PATH_CHANGES", *patches)
    return scratch


def check_code(scratch: Kernel, names: list[str], tally: Tally) -> None:
    objects = [f"{name.removesuffix('.c')}.o" for name in names if name.endswith(".c")]
    with tally.check("sparse"):
        output = run(*scratch.make, "W=1", "C=2", f"CHECK={lint.sparse()}", *objects)
        expect("CHECK " in output, "sparse did not run")
        modules.expect_no_warning(output)
    with tally.check("kernel-doc"):
        script = scratch.source / "scripts/kernel-doc"
        output = run(script, "-none", "-Wall", *names, cwd=scratch.source)
        expect(not output, output)


def check_coccinelle(scratch: Kernel, names: list[str], tally: Tally) -> None:
    need("coccinelle", "libpython3-dev", "ocaml")
    # coccicheck takes a whole folder, so give it a copy of just these files.
    folder = fresh(scratch.source / "ours")
    for name in names:
        shutil.copy(scratch.source / name, folder)
    (folder / "canary.c").write_text("void canary(void *p)\n{\n\tif (p)\n\t\tkfree(p);\n}\n")
    with tally.check("coccicheck"):
        output = run(*scratch.make, "coccicheck", "MODE=report", f"M={folder}", "J=1")
        findings = re.findall(r"^\S+\.[ch]:\d+:.*", output, re.MULTILINE)
        ours = [line for line in findings if "canary.c" not in line]
        expect(len(ours) < len(findings), "it missed a planted fault, so it did not run")
        expect(not ours, "\n".join(ours))


def check_bindings(scratch: Kernel, names: list[str], tally: Tally) -> None:
    path = f"PATH={bindings.schema_tools()}:{os.environ['PATH']}"
    with tally.check(f"dt_binding_check of {', '.join(names)}"):
        output = run(
            "env", path, *scratch.make, "dt_binding_check", f"DT_SCHEMA_FILES={':'.join(names)}"
        )
        stems = "|".join(re.escape(name.removesuffix("yaml")) for name in names)
        said = [line for line in output.splitlines() if re.search(stems, line)]
        expect(any("DTC" in line for line in said), "no example was built")
        faults = [line for line in said if not re.match(r" +(DTEX|DTC)", line)]
        expect(not faults, "\n".join(faults))


def check_kunitconfig(scratch: Kernel, tally: Tally) -> None:
    """kunit.py refuses to run if an option of the file does not survive olddefconfig."""
    wanted = (scratch.source / driver_series.TESTS / ".kunitconfig").read_text()
    config = scratch.output / "kunit.config"
    with tally.check(".kunitconfig lacks no dependency"):
        config.write_text(wanted)
        run(*scratch.make, f"KCONFIG_CONFIG={config}", "olddefconfig")
        lost = set(re.findall(r"^CONFIG_.*", wanted, re.MULTILINE))
        lost -= set(config.read_text().splitlines())
        expect(not lost, f"it cannot have {', '.join(sorted(lost))}")


def check_driver(base: Kernel, patches: list[Path], tally: Tally) -> None:
    scratch = apply_and_build(base, patches, suites.in_tree_options("m"), tally)
    found = [*scratch.source.glob(f"{PANELS}/panel-auo-notebook*")]
    found += scratch.source.glob(f"{PANELS}/tests/**/*.[ch]")
    names = [str(path.relative_to(scratch.source)) for path in found]
    check_code(scratch, names, tally)
    scratch.compile_all()
    suites.run(Guest(scratch, [], "driver-series"), tally, SUITES)
    check_kunitconfig(scratch, tally)
    check_coccinelle(scratch, names, tally)
    check_bindings(scratch, [path.name for path in OWN_BINDINGS], tally)
    schema = scratch.output / "Documentation/devicetree/bindings/processed-schema.json"
    bindings.check_nodes(schema, scratch.output, tally)


def check_tables(base: Kernel, patches: list[Path], tally: Tally) -> None:
    scratch = apply_and_build(base, patches, "", tally)
    check_code(scratch, [tables_series.SIMPLE, tables_series.EDP], tally)
    scratch.compile_all()
    fixture = [path for path in modules.for_tests(base) if path.stem == "auo-notebook-fixture"]
    guest = Guest(scratch, fixture, "tables-series")
    for panel in table.panels():
        with tally.check(f"tables: modetest shows {panel.name}"):
            board = boards.virt(panel, scratch, external=True)
            if panel.edp:
                board += '&panel { compatible = "edp-panel"; };'
            job = f"coldplug; show arcpgu {panel.timing.size} 1; modetest -M arcpgu -c"
            log = guest.boot(panel.key, job, board)
            display.expect_mode(log, panel)
            expect(not panel.edp or f"Detected AUO {panel.name}" in log, "its entry was not used")
    schemas = (tables_series.SINGLE, tables_series.DUAL)
    check_bindings(scratch, [Path(name).name for name in schemas], tally)


def run_all(base: Kernel, tally: Tally) -> None:
    folder = fresh(BUILD / "check-patches")
    series.export(base.source, folder, CHECKER, sign_off=False)
    for name, check in (("driver", check_driver), ("tables", check_tables)):
        cover, *patches = sorted((folder / name).iterdir())
        with tally.check(f"{name}: the cover letter is complete, and nothing is signed off"):
            for words in ("dri-devel@", "language model", "on a real panel"):
                expect(words in cover.read_text(), f"it lacks '{words}'")
            for patch in (cover, *patches):
                expect(not re.search(r"\*\*\* |Signed-off", patch.read_text()), f"see {patch}")
        check(base, patches, tally)
    shutil.rmtree(CACHE / "linux" / "scratch-patches")

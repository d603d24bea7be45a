# SPDX-License-Identifier: GPL-2.0-only
"""Runs one of the Makefile's verbs. Its variables arrive in the environment."""

import os
import shutil
import sys
from collections.abc import Callable
from pathlib import Path

from auo_panel.panel import table

from . import demo
from .checks import backport as check_backport
from .checks import (
    bench,
    bindings,
    bridges,
    capture,
    control,
    coverage,
    display,
    doctor,
    edids,
    install,
    lint,
    mutate,
    patches,
    raspberry_pi,
    reach,
    sabresd,
    soak,
    socs,
    tools,
    users_nodes,
)
from .checks import compile as check_compile
from .checks import overlays as check_overlays
from .export import backport, git, overlays, package, series
from .host import BUILD, Failure, say
from .qemu import kernel, modules, suites
from .qemu.guest import Guest
from .qemu.kernel import ARM, ARM64, Kernel
from .tally import Tally

# Take these out of the environment, or the kernel's own make would find them.
VARIABLES = "KERNEL KSRC FRAGMENT ARCH PANEL DEBUG CYCLES SEED SIGNOFF PATCH UNDO SUITES"
VARIABLES += " DEPTH EDID NODE LINK EDIDS DTMERGE NO_TESTS REROLL"
OPTIONS = {name: os.environ.pop(name, "") for name in VARIABLES.split()}
for inherited in ("MAKEFLAGS", "MFLAGS", "MAKELEVEL", "CROSS_COMPILE", "KBUILD_OUTPUT"):
    os.environ.pop(inherited, None)
MAX_SEQUENCE_LENGTH = 5


def flag(name: str) -> bool:
    if OPTIONS[name] not in ("", "0", "1"):
        raise Failure(f"{name}={OPTIONS[name]}: give 0 or 1")
    return OPTIONS[name] == "1"


def number(name: str, default: int) -> int:
    text = OPTIONS[name] or str(default)
    if not (text.isascii() and text.isdigit() and 0 < int(text) < 2**31):
        raise Failure(f"{name}={text}: give a whole number above 0")
    return int(text)


def depth(default: int) -> int:
    if number("DEPTH", default) > MAX_SEQUENCE_LENGTH:
        raise Failure(f"DEPTH={OPTIONS['DEPTH']}: give at most {MAX_SEQUENCE_LENGTH}")
    return number("DEPTH", default)


def path(name: str) -> Path:
    return Path(OPTIONS[name]).expanduser().resolve()


def source(default: str = kernel.DEFAULT) -> Path:
    if OPTIONS["KSRC"]:
        return kernel.own_source(path("KSRC"))
    return kernel.debian_source(OPTIONS["KERNEL"] or default)


def chosen_kernel(board: str = "", debug: bool = False) -> Kernel:
    debug |= flag("DEBUG")
    # A debug kernel is arm64 unless ARCH says otherwise, so that one build covers both.
    arch = {"": ARM64 if debug else ARM, "arm": ARM, "arm64": ARM64}.get(OPTIONS["ARCH"])
    if not arch or (board and arch != ARM):
        raise Failure(f"ARCH={OPTIONS['ARCH']}: the demo runs on arm, the tests on arm or arm64")
    fragment = kernel.read_fragment(path("FRAGMENT")) if OPTIONS["FRAGMENT"] else ""
    return kernel.test_kernel(source(), arch, debug, board, fragment)


def guest_for(built: Kernel) -> Guest:
    return Guest(built, modules.for_tests(built))


def test_on(built: Kernel, tally: Tally, only: str = "") -> None:
    chosen = only.replace(",", " ").split()
    if not set(chosen) <= set(suites.names()):
        raise Failure(f"SUITES={only}: choose from {', '.join(suites.names())}")
    guest = guest_for(built)
    if OPTIONS["KSRC"]:
        control.run(guest, tally)
    suites.run(guest, tally, chosen or suites.names(), depth(3))
    if not chosen:
        display.run(guest, tally)
        bridges.run_all(guest, tally)
        socs.run_all(built, tally)


def run_demo(_: Tally) -> None:
    if OPTIONS["EDID"] and OPTIONS["PANEL"]:
        raise Failure("give PANEL= or EDID=, not both")
    if OPTIONS["EDID"]:
        node = path("NODE") if OPTIONS["NODE"] else None
        shown = demo.from_edid(path("EDID"), OPTIONS["LINK"], node)
    elif OPTIONS["NODE"] or OPTIONS["LINK"]:
        raise Failure("NODE= and LINK= describe the panel of an EDID: give EDID= too")
    else:
        shown = demo.Shown(table.find(OPTIONS["PANEL"] or display.ANY_LED_PANEL))
    demo.run(guest_for(chosen_kernel("scanout")), shown)


def test_all(tally: Tally) -> None:
    wanted = [(choice, ARM, False) for choice in kernel.SUITES] + [(kernel.DEFAULT, ARM64, True)]
    for choice, arch, debug in wanted:
        try:
            built = kernel.test_kernel(kernel.debian_source(choice), arch, debug)
            # Under KASAN and lockdep a test takes twenty times as long.
            test_on(built, tally, "sequence,lifecycle,suspend" if debug else "")
        except Failure as why:
            tally.fail(f"{choice} {arch.name}", why)


def test_tools(tally: Tally) -> None:
    tools.unit_tests(tally)
    guest = guest_for(chosen_kernel())
    tools.driver_accepts_fit(guest, tally)
    users_nodes.run_all(guest, tally)
    capture.run_all(guest, tally)
    demo.unknown_panel_passes(guest, tally)


def run_soak(tally: Tally) -> None:
    cycles, seed = number("CYCLES", 10_000), number("SEED", 1)
    # The orders suite rebinds the driver for each sequence, which takes hours on a debug kernel.
    suites.run(guest_for(chosen_kernel()), tally, ["orders"], depth(MAX_SEQUENCE_LENGTH))
    soak.run(chosen_kernel(debug=True), tally, cycles, seed)


def check_edids(tally: Tally) -> None:
    edids.run_all(guest_for(chosen_kernel()), path("EDIDS") if OPTIONS["EDIDS"] else None, tally)


def run_backport(_: Tally) -> None:
    if not OPTIONS["KSRC"]:
        raise Failure("name the kernel tree: make backport KSRC=/path/to/linux")
    tree, tests = path("KSRC"), not flag("NO_TESTS")
    if flag("UNDO") and OPTIONS["PATCH"]:
        raise Failure("give UNDO=1 or PATCH=, not both")
    if flag("UNDO"):
        print(f"{backport.apply(tree, backport.removal(tree))} files changed in {tree}")
    elif OPTIONS["PATCH"]:
        path("PATCH").write_bytes(backport.as_patch(tree, tests).encode(errors="surrogateescape"))
        print(f"Wrote {path('PATCH')}, and left {tree} as it was")
    else:
        print(f"{backport.apply(tree, backport.addition(tree, tests))} files changed in {tree}")
        print("Set CONFIG_DRM_PANEL_AUO_NOTEBOOK to y or m, and build the kernel.")


def run_patches(_: Tally) -> None:
    author, sign_off, version = git.submitter(), flag("SIGNOFF"), number("REROLL", 1)
    if not author:
        raise Failure("the patches are yours: set git's user.name and user.email first")
    tree = path("KSRC") if OPTIONS["KSRC"] else source("newest")
    series.export(tree, BUILD / "patches", author, sign_off, version)
    print("\n".join(sorted(map(str, BUILD.glob("patches/*/*.patch")))))
    print("Nothing was sent. Read Documentation/upstream.rst before you send either series.")


def run_check_overlays(tally: Tally) -> None:
    dtmerge = shutil.which(path("DTMERGE") if OPTIONS["DTMERGE"] else "dtmerge")
    if OPTIONS["DTMERGE"] and not dtmerge:
        raise Failure(f"DTMERGE={OPTIONS['DTMERGE']}: give the path of the dtmerge program")
    newest = kernel.debian_source("newest")
    trees = [source()] if OPTIONS["KSRC"] or OPTIONS["KERNEL"] else [source(), newest]
    check_overlays.check(newest, trees, str(dtmerge or ""), tally)
    for tree in trees:
        reach.run_all(bindings.processed_schema(newest), tree, tally)
    sabresd.run_all(trees, tally)


VERBS: dict[str, Callable[[Tally], None]] = {
    "demo": run_demo,
    "test": lambda tally: test_on(chosen_kernel(), tally, OPTIONS["SUITES"]),
    "test-all": test_all,
    "soak": run_soak,
    "bench": lambda tally: bench.run_all(chosen_kernel(), tally),
    "coverage": lambda tally: coverage.run_all(chosen_kernel(), tally),
    "mutate": lambda tally: mutate.run_all(chosen_kernel(), tally),
    "backport": run_backport,
    "deb": lambda _: print(package.build()),
    "patches": run_patches,
    "overlays": lambda _: print(*overlays.build(), sep="\n"),
    "docs": lambda _: print(lint.docs()),
    "lint": lambda tally: lint.run_all(kernel.test_kernel(source("newest")), tally),
    "test-compile": check_compile.run_all,
    "test-pi": lambda tally: raspberry_pi.run_all(chosen_kernel(), tally),
    "test-tools": test_tools,
    "test-doctor": lambda tally: doctor.run_all(guest_for(chosen_kernel()), tally),
    "test-backport": check_backport.run_all,
    "check-backport": check_backport.compile_in_oldest,
    "test-install": install.run_all,
    "check-edids": check_edids,
    "check-patches": lambda tally: patches.run_all(kernel.test_kernel(source("newest")), tally),
    "check-overlays": run_check_overlays,
}
NOT_TESTS = ("demo", "patches", "backport", "deb", "overlays", "docs")


def main(verb: str) -> int:
    tally = Tally()
    try:
        VERBS[verb](tally)
    except (Failure, table.InputError, OSError) as why:
        say(str(why))
        tally.failed += 1
    except KeyboardInterrupt:
        return 130
    if verb in NOT_TESTS:
        return tally.failed
    print(tally)
    return int(tally.failed > 0 or not tally.passed)


sys.exit(main(sys.argv[1]))

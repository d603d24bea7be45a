# SPDX-License-Identifier: GPL-2.0-only
"""make patches: two alternative upstream series. Nothing here sends anything."""

import json
import re
import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path

from auo_panel import table
from auo_panel.table import Panel

from ..host import ROOT, Failure, need, run
from ..qemu import kernel
from . import git, shared_tables
from .backport import BINDINGS, OWN_BINDINGS, PANELS, SPDX, read, sources, suite_sources
from .git import Identity
from .shared_tables import insert_sorted

LETTERS = Path(__file__).parent / "letters"
TRAILER = "Assisted-by: LLM"
SIMPLE, EDP = f"{PANELS}/panel-simple.c", f"{PANELS}/panel-edp.c"
SINGLE = f"{BINDINGS}/panel-simple.yaml"
DUAL = f"{BINDINGS}/panel-simple-lvds-dual-ports.yaml"
PANEL_LVDS = f"{BINDINGS}/panel-lvds.yaml"
KCONFIG, MAKEFILE = f"{PANELS}/Kconfig", f"{PANELS}/Makefile"
TOUCHED = (SIMPLE, EDP, SINGLE, DUAL, PANEL_LVDS, KCONFIG, MAKEFILE, "MAINTAINERS")


@dataclass(frozen=True)
class Patch:
    message: str
    files: dict[str, str]


def letter(name: str, /, **fields: object) -> str:
    return read(LETTERS / f"{name}.txt").format(**fields)


def edid_paragraph(panel: Panel) -> str:
    edid = shared_tables.raw_edid(panel)
    rows = "\n".join(edid[start : start + 16].hex(" ") for start in range(0, len(edid), 16))
    return f"The raw EDID of the {panel.name}, from its datasheet:\n\n{rows}"


def tables_series(tree: dict[str, str]) -> list[Patch]:
    def change(name: str, text: str) -> dict[str, str]:
        tree[name] = text
        return {name: text}

    lvds = [panel for panel in table.panels() if not panel.edp]
    edp = [panel for panel in table.panels() if panel.edp]
    files: dict[str, str] = {}
    for panel in lvds:
        binding = DUAL if panel.dual else SINGLE
        files |= change(binding, shared_tables.add_compatible(tree[binding], panel))
    names = "\n".join(f"  {panel.name}: {panel.timing.size}, {panel.link}" for panel in lvds)
    patches = [Patch(letter("tables-binding", panels=names), files)]

    for panel in lvds + edp:
        message = letter(
            "tables-edp" if panel.edp else "tables-simple",
            name=panel.name,
            size=panel.timing.size,
            link=panel.link,
            light=panel["delays.video_to_light"],
            off=panel["delays.off_time"],
            ramp=panel["delays.ramp"],
            edid=edid_paragraph(panel),
        )
        if panel.edp:
            files = change(EDP, shared_tables.add_to_panel_edp(tree[EDP], panel))
        else:
            files = change(SIMPLE, shared_tables.add_to_panel_simple(tree[SIMPLE], panel))
        patches.append(Patch(message, files))
    return patches


def binding_for(binding: Path, author: Identity) -> str:
    plain = re.fullmatch(r"\w[\w .'-]* <[\w.+@-]+>", str(author))
    line = str(author) if plain else json.dumps(str(author), ensure_ascii=False)
    return re.sub(r"(?<=^maintainers:\n  - ).*", lambda _: line, read(binding), flags=re.MULTILINE)


def without_our_panels(panel_lvds: str) -> str:
    """panel-lvds.yaml claims every node that lists panel-lvds, except those that it names."""
    single_link = [panel.compatible for panel in table.panels() if panel.link == "LVDS"]
    for name in (*single_link, "auo,notebook-lvds"):
        entry = f"{'':12}- {name}\n"
        if entry not in panel_lvds:
            panel_lvds = insert_sorted(panel_lvds, r"^ {12}- (\S+)$", name, entry)
    return panel_lvds


def objects(names: list[str]) -> str:
    return "".join(f" \\\n\t{name.removesuffix('.c')}.o" for name in names) + "\n"


def driver_series(tree: dict[str, str], author: Identity) -> list[Patch]:
    option = "DRM_PANEL_AUO_NOTEBOOK"
    bindings = {f"{BINDINGS}/{path.name}": binding_for(path, author) for path in OWN_BINDINGS}
    driver, suites = sources(PANELS, "*.[ch]"), suite_sources()

    def with_entries(kconfig: str, makefile: str, *patterns: str) -> dict[str, str]:
        title = "DRM DRIVER FOR AUO NOTEBOOK PANELS"
        entry = f"{title}\nM:\t{author}\nS:\tMaintained\n"
        entry += "".join(f"F:\t{path}\n" for path in (*bindings, *patterns)) + "\n"
        # From the entry after which they are in order, as the first ones are not.
        start = tree["MAINTAINERS"].index("\nDRM DRIVER FOR ") + 1
        people = insert_sorted(tree["MAINTAINERS"][start:], r"^(DRM DRIVER FOR .*)", title, entry)
        return {
            KCONFIG: insert_sorted(tree[KCONFIG], r"^config (DRM_PANEL_\w+)", option, kconfig),
            MAKEFILE: insert_sorted(tree[MAKEFILE], r"^obj-\$\(CONFIG_(\w+)", option, makefile),
            "MAINTAINERS": tree["MAINTAINERS"][:start] + people,
        }

    kconfig = read(ROOT / KCONFIG) + "\n"
    makefile = f"obj-$(CONFIG_{option}) += panel-auo-notebook.o\npanel-auo-notebook-y :="
    makefile += objects([name for name in driver if name.endswith(".c")])
    pattern = f"{PANELS}/panel-auo-notebook*"
    second = {f"{PANELS}/{name}": text for name, text in driver.items()}
    second |= with_entries(kconfig, makefile, pattern)

    cases = [name for name in suites if name.endswith("-test.c")]
    rig = [name for name in suites if name.endswith(".c") and name not in cases]
    rules = f"{SPDX}\nobj-$(CONFIG_{option}_KUNIT_TEST) +={objects(['auo-notebook-rig', *cases])}"
    rules += f"\nauo-notebook-rig-y :={objects([*rig, 'mock/auo-notebook-overlay.dtbo'])}"
    third = {f"{PANELS}/tests/{name}": text for name, text in suites.items()}
    third[f"{PANELS}/tests/Makefile"] = rules
    third |= with_entries(
        kconfig + read(ROOT / "kunit/Kconfig") + "\n",
        makefile + f"obj-$(CONFIG_{option}_KUNIT_TEST) += tests/\n",
        pattern,
        f"{PANELS}/tests/",
    )
    return [
        Patch(
            letter("driver-binding"), bindings | {PANEL_LVDS: without_our_panels(tree[PANEL_LVDS])}
        ),
        Patch(letter("driver-driver"), second),
        Patch(letter("driver-tests"), third),
    ]


def bench_excerpt() -> str:
    """The manual's table, for one LVDS panel and one eDP panel, narrow enough for mail."""
    lines = [f"{'':22}rules broken    wake     off  off then on"]
    for name in ("B156XW02 V7", "B156HAN04.4"):
        lines.append(name)
        for row in read(ROOT / "Documentation/bench.txt").splitlines():
            if row.startswith(name):
                _, driver, *broken, wake, off, again = re.split(r"  +", row)
                count = "".join(broken).replace(", and a ", " + ")
                lines.append(f"  {driver:20}{count:>12}{wake:>8}{off:>8}{again:>13}")
    return "\n".join(f"  {line}" for line in lines)


def recipients(source: Path, patches: list[Path]) -> list[str]:
    """Maintainers go in To, and reviewers and lists in Cc."""

    def ask(*kinds: str) -> list[str]:
        script = ["perl", "scripts/get_maintainer.pl", "--nogit", "--nogit-fallback", "--nofixes"]
        listing = run(*script, "--norolestats", "--nokeywords", *kinds, *patches, cwd=source)
        return [line for line in listing.splitlines() if "@" in line]

    to = ask("--nol", "--nor")
    return [f"--to={who}" for who in to] + [f"--cc={who}" for who in ask() if who not in to]


def export(source: Path, target: Path, author: Identity, sign_off: bool) -> None:
    need("git", "perl")
    kernel.check_tree(source)
    if not (source / DUAL).exists() or "devm_drm_panel_add" not in read(
        source / "include/drm/drm_panel.h"
    ):
        raise Failure(f"Linux {kernel.version(source)} is too old a base: give a current KSRC=")
    commit = git.head(source)
    tree = {
        name: run("git", "show", f"HEAD:{name}", cwd=source) if commit else read(source / name)
        for name in TOUCHED
    }
    if "DRM_PANEL_AUO_NOTEBOOK" in tree[KCONFIG] or "auo-notebook" in tree[KCONFIG]:
        raise Failure(f"{source} has this driver already: give a tree without it")
    # A tarball has no commit that anyone else could look up, so none is claimed.
    base = f"base-commit: {commit}" if commit else f"Based on Linux v{kernel.version(source)}."

    for name, prefix, patches in (
        ("tables", "PATCH", tables_series(dict(tree))),
        ("driver", "RFC PATCH", driver_series(tree, author)),
    ):
        with tempfile.TemporaryDirectory() as scratch:
            repository = git.based_on(Path(scratch) / "git", author, tree)
            for patch in patches:
                signing = ["--signoff"] if sign_off else []
                repository.commit(f"{patch.message}\n{TRAILER}\n", patch.files, *signing)
            options = ["format-patch", f"-{len(patches)}", f"--subject-prefix={prefix}", "-o"]
            draft = repository.git(*options, f"{scratch}/draft").splitlines()
            headers = recipients(source, [Path(path) for path in draft])
            repository.git(*options, f"{scratch}/final", "--cover-letter", *headers)

            cover = Path(scratch) / "final/0000-cover-letter.patch"
            text = letter(f"{name}-cover", bench=bench_excerpt(), origin=letter("origin"))
            subject, _, blurb = text.partition("\n\n")
            head, signature, tail = read(cover).rpartition("-- \n")
            head = head.replace("*** SUBJECT HERE ***", subject)
            head = head.replace("*** BLURB HERE ***", blurb.strip())
            cover.write_text(f"{head}\n{base}\n{signature}{tail}")
            shutil.rmtree(target / name, ignore_errors=True)
            shutil.copytree(cover.parent, target / name)

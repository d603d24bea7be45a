# SPDX-License-Identifier: GPL-2.0-only
"""A kernel's boards that have an LVDS or eDP panel, going by that kernel's own panel drivers."""

import functools
import re
from pathlib import Path

from ..host import CACHE, Failure, fresh, locked
from ..qemu import kernel
from . import devicetree

ARCHITECTURES = ("arm", "arm64", "riscv")


def panel_links(source: Path) -> dict[str, str]:
    """Map each panel's compatible to its link."""
    folder = source / "drivers/gpu/drm/panel"
    simple = (folder / "panel-simple.c").read_text()
    bodies = dict(re.findall(r"struct panel_desc (\w+) = \{(.*?)\n\};", simple, re.DOTALL))
    links = {"panel-lvds": "LVDS"}
    for compatible, name in re.findall(r'\.compatible = "(.*)",\s*\.data = &(\w+)', simple):
        if found := re.search("CONNECTOR_(LVDS|eDP)", bodies.get(name, "")):
            links[compatible] = found[1]
    for driver in (folder / "panel-edp.c", folder / "panel-samsung-atna33xc20.c"):
        if driver.exists():
            links |= dict.fromkeys(re.findall(r'\.compatible = "(.*?)"', driver.read_text()), "eDP")
    return links


def compile_board(source: Path, dts: Path, folder: Path) -> Path:
    text = devicetree.board_source(source, dts)
    return devicetree.compile_text(text, folder / f"{dts.stem}.dtb", "-@", "-i", str(dts.parent))


def _candidates(source: Path) -> list[Path]:
    """Find the boards that may have such a panel by their includes, since cpp is too slow."""
    links, prefixes = panel_links(source).keys(), source / "scripts/dtc/include-prefixes"

    @functools.cache
    def names_one(path: Path) -> bool:
        text = path.read_text(errors="replace")
        included = re.findall(r'^\s*(?:#\s*include|/include/)\s*["<](.*\.dtsi?)[">]', text, re.M)
        files = (folder / name for name in included for folder in (path.parent, prefixes))
        has_ldb_panel = "&ldb" in text and "panel" in text
        return (
            has_ldb_panel
            or bool(links & {*re.findall(r'"([\w,.-]+)"', text)})
            or any(names_one(file) for file in files if file.exists())
        )

    boards = (
        dts for arch in ARCHITECTURES for dts in source.glob(f"arch/{arch}/boot/dts/**/*.dts")
    )
    return list(filter(names_one, boards))


def compiled(source: Path) -> tuple[list[Path], list[str]]:
    """The trees that may have such a panel, and the names of those that this dtc cannot compile."""
    folder = CACHE / "boards" / f"{source.name}-{kernel.digest(str(source))}"
    failures = folder / "not-compiled"
    with locked(folder):
        # A user's own tree may have changed since the last run.
        if not failures.exists() or not kernel.is_packaged(source):
            fresh(folder)
            names = []
            for dts in _candidates(source):
                try:
                    compile_board(source, dts, folder)
                except Failure:
                    names.append(dts.stem)
            failures.write_text(" ".join(sorted(names)))
    return sorted(folder.glob("*.dtb")), failures.read_text().split()

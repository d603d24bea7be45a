# SPDX-License-Identifier: GPL-2.0-only
"""make overlays: the boards' overlays, compiled. They use no header, so dtc alone will do."""

from pathlib import Path

from ..host import BUILD, ROOT, fresh, need, run

FOLDER = ROOT / "dt-bindings/overlays"


def build() -> list[Path]:
    need("device-tree-compiler")
    folder = fresh(BUILD / "overlays")
    for source in FOLDER.glob("*.dtso"):
        run(
            "dtc",
            "-q",
            "-@",
            "-I",
            "dts",
            "-O",
            "dtb",
            "-o",
            folder / f"{source.stem}.dtbo",
            source,
        )
    return sorted(folder.iterdir())

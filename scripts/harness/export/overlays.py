# SPDX-License-Identifier: GPL-2.0-only
"""make overlays: the boards' overlays, compiled."""

from pathlib import Path

from ..host import BUILD, ROOT, fresh, need, run

FOLDER = ROOT / "dt-bindings/overlays"


def compile_source(source: Path, dts: Path, output: Path) -> Path:
    need("cpp", "device-tree-compiler")
    includes = [f"-I{source}/include", f"-I{source}/scripts/dtc/include-prefixes", f"-I{FOLDER}"]
    text = run(
        "cpp", "-nostdinc", "-undef", "-D__DTS__", "-x", "assembler-with-cpp", *includes, dts
    )
    run("dtc", "-q", "-@", "-I", "dts", "-o", output, "-", stdin=text)
    return output


def build(source: Path) -> list[Path]:
    folder = fresh(BUILD / "overlays")
    overlays = sorted(FOLDER.glob("*.dtso"))
    return [compile_source(source, dts, folder / f"{dts.stem}.dtbo") for dts in overlays]

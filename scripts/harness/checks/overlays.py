# SPDX-License-Identifier: GPL-2.0-only
"""make check-overlays: each overlay, applied to its real base tree."""

import re
from pathlib import Path

from auo_panel import table

from ..export.backport import BINDING
from ..export.overlays import FOLDER, build
from ..host import BUILD, CACHE, attempt, fresh, locked, need, python_tools, run, say
from ..qemu import kernel
from ..tally import Tally, expect

LVDS_BITS = 7
# The host whose pixel clock the devicetree has to assign, and the node that does.
ASSIGNED_CLOCKS = {"fsl,imx8mp": "/soc@0/bus@32c00000/blk-ctrl@32ec0000"}


def compile_source(source: Path, dts: Path, output: Path) -> Path:
    need("cpp", "device-tree-compiler")
    includes = [f"-I{source}/include", f"-I{source}/scripts/dtc/include-prefixes"]
    text = run(
        "cpp", "-nostdinc", "-undef", "-D__DTS__", "-x", "assembler-with-cpp", *includes, dts
    )
    run("dtc", "-q", "-@", "-i", FOLDER, "-I", "dts", "-o", output, "-", stdin=text)
    return output


def schema_tools() -> Path:
    return python_tools("dtschema", "dtschema", "yamllint")


def processed_schema(source: Path) -> Path:
    schema = CACHE / f"schema-{kernel.digest(f'{source} {BINDING.read_text()}')}.json"
    with locked(schema):
        if not schema.exists():
            say("Processing the kernel's devicetree schemas")
            partial, bindings = schema.with_suffix(".new"), source / "Documentation/devicetree"
            run(
                schema_tools() / "dt-mk-schema", "-j", "-o", partial, bindings / "bindings", BINDING
            )
            partial.rename(schema)
    return schema


def complaints(schema: Path, dtb: Path) -> set[str]:
    output = run(schema_tools() / "dt-validate", "-m", "-s", schema, dtb)
    # Phandles are numbered afresh in each tree.
    lines = (line.partition(": ")[2] for line in output.splitlines() if line.startswith(str(dtb)))
    return {re.sub(r"(?<=[\[ ])\d+(?=[,\]])", "N", line) for line in lines}


def check_clock(merged: Path) -> None:
    text = run("dtc", "-q", "-O", "dts", merged)
    panels = [panel for panel in table.panels() if f'"{panel.compatible}"' in text]
    expect(len(panels) == 1, f"the tree has {len(panels)} of our panels")
    hz, links = panels[0].timing.hz, 2 if panels[0].dual else 1
    for machine in run("fdtget", merged, "/", "compatible").split():
        if machine in ASSIGNED_CLOCKS:
            rates = run("fdtget", merged, ASSIGNED_CLOCKS[machine], "assigned-clock-rates")
            pll = int(rates.split()[-1])
            fits = not pll % hz and not pll % (hz * LVDS_BITS // links)
            expect(fits, f"a video PLL of {pll} Hz cannot make a pixel clock of {hz} Hz")


def check_parameters(dts: Path, overlay: Path) -> None:
    """Each dtoverlay= parameter has to name a property that its node has."""
    for label, name in re.findall(r'<&(\w+)>, "([\w-]+)[:=]', dts.read_text()):
        node = run("fdtget", overlay, "/__symbols__", label).strip()
        expect(not attempt("fdtget", overlay, node, name).returncode, f"{label} has no {name}")


def variants(dts: Path, folder: Path) -> list[Path]:
    """The overlay, and what a parameter that swaps its fragments makes of it."""
    text = dts.read_text()
    swap = re.search(r'"compatible=([^"]+)",[^;]*"-(\d+)\+(\d+)"', text)
    if not swap:
        return [dts]
    text = re.sub(r'compatible = "auo,.*"', f'compatible = "{swap[1]}"', text)
    for number, state in ((swap[2], "__dormant__"), (swap[3], "__overlay__")):
        text = re.sub(rf"(?s)(fragment@{number} .*?)__\w+__", rf"\1{state}", text, count=1)
    other = folder / f"{dts.stem}-{swap[1].partition(',')[2]}.dtso"
    other.write_text(text.replace('"disabled"', '"okay"'))
    return [dts, other]


def check(source: Path, tally: Tally) -> None:
    build()
    schema, folder = processed_schema(source), fresh(BUILD / "check-overlays")
    for original in sorted(FOLDER.glob("*.dtso")):
        base_dts = source / re.findall(r"Base: (\S+)", original.read_text())[0]
        base = compile_source(source, base_dts, folder / f"{base_dts.stem}.dtb")
        known = complaints(schema, base)
        for dts in variants(original, folder):
            with tally.check(f"{dts.stem} on {base_dts.name}"):
                expect(
                    "Not run on hardware" in dts.read_text(), "it does not say that it is untried"
                )
                overlay = compile_source(source, dts, folder / f"{dts.stem}.dtbo")
                merged = folder / f"{dts.stem}.dtb"
                run("fdtoverlay", "-i", base, "-o", merged, overlay)
                new = complaints(schema, merged) - known
                expect(not new, "\n".join(sorted(new)))
                check_clock(merged)
                check_parameters(dts, overlay)

# SPDX-License-Identifier: GPL-2.0-only
"""Part of make check-overlays: auo-panel overlay on a kernel's own boards."""

import contextlib
import copy
import io
import os
import re
import sys
from dataclasses import dataclass, replace
from pathlib import Path

from auo_panel import cli

from ..host import BUILD, ROOT, Failure, attempt, fresh, run
from ..qemu import kernel
from ..tally import Tally, expect
from . import bindings, devicetree, mainline_boards, overlay_rules
from .devicetree import Node
from .overlay_rules import DUAL_LVDS, EDP, LVDS, Board, Datasheet

MIN_SHARE = 0.9
MAX_SECONDS = 2
# These schemas cover what an overlay touches. All of the kernel's would add minutes.
SCHEMAS = "/display/:fixed-regulator:/backlight/:/pwm/:pinctrl/allwinner:gpio-consumer:clock/clock"
RK_PINS = "--vdd-gpio gpio1:C7 --led-enable-gpio gpio4:D5 --pwm pwm0"
# These boards' trees have no panel, and there is one for each kind of host. The pins are simply
# ones that each tree leaves free.
BARE_BOARDS = (
    ("rk3399-nanopc-t4", EDP, f"{RK_PINS} --vled-gpio gpio1:A0"),
    ("rk3288-rock2-square", EDP, "--vdd-gpio gpio7:A3 --pwm pwm1"),
    ("rk3288-rock2-square", LVDS, "--vdd-gpio gpio7:A3:low --pwm pwm1:inverted"),
    ("rk3288-rock2-square", DUAL_LVDS, "--vdd-gpio gpio7:A3 --pwm pwm1"),
    ("px30-ringneck-haikou", LVDS, "--vdd-gpio gpio3:C6 --pwm pwm1"),
    ("rk3588-rock-5-itx", EDP, "--output edp0 --vdd-gpio gpio3:A6 --pwm pwm8"),
    ("imx6q-cubox-i", LVDS, "--output ldb/lvds-channel@1 --vdd-gpio gpio6:15 --pwm pwm2"),
    ("imx6dl-cubox-i", DUAL_LVDS, "--output ldb/lvds-channel@0 --led-enable-gpio gpio6:16"),
    ("imx8mp-debix-model-a", LVDS, "--vdd-gpio gpio4:5 --pwm pwm2"),
    ("imx8mp-debix-model-a", DUAL_LVDS, "--vdd-gpio gpio4:5 --pwm pwm2"),
    ("sun7i-a20-cubieboard2", LVDS, "--vdd-gpio pio:PH8 --pwm pwm:0 --led-enable-gpio pio:PH7"),
    ("sun50i-a64-pine64-lts", LVDS, "--vdd-gpio pio:PH8 --pwm r_pwm --disable emac"),
    ("sun8i-a33-olinuxino", LVDS, "--vdd-gpio pio:PH7 --pwm pwm"),
)
KEPT = ("phandle", "interrupt-parent")
# The binding wants these rails. The driver does not use them, and the command says to check them.
UNDERIVABLE = re.compile(r"rk3288-lvds\): 'avdd\w+-supply' is a required")
LACKS_DRIVER = "has no driver for the SoC's"


class RefusedError(Exception):
    pass


@dataclass(frozen=True)
class Merged:
    title: str
    overlay: str
    # The nodes that the overlay touches, before it and after it, as trees to validate.
    excerpts: tuple[str, str]
    names: set[str]


def command(dtb: Path, words: list[str]) -> str:
    """Return the overlay's source. Starting Python for hundreds of boards would take minutes."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = cli.main(["overlay", str(dtb), *words])
    if status:
        expect(err.getvalue() and not out.getvalue(), "it failed, and not with a message alone")
        raise RefusedError(err.getvalue().strip().removeprefix("auo-panel: "))
    return out.getvalue()


def apply(dtb: Path, overlay: str, merged: Path) -> Path:
    dtbo = devicetree.compile_text(overlay, merged.with_suffix(".dtbo"), "-@")
    run("fdtoverlay", "-i", dtb, "-o", merged, dtbo)
    return merged


def _excerpt(board: Board, touched: set[str]) -> str:
    """A whole tree takes dt-validate ten seconds. An untouched node keeps only its cell counts."""
    whole = {id(n): n for path in touched & board.paths.keys() for n in board.paths[path].walk()}
    words = (value for node in whole.values() for value in node.properties.values())
    cells = {int.from_bytes(v[at : at + 4], "big") for v in words for at in range(0, len(v), 4)}

    cells |= {
        phandle for node in board.paths.values() for phandle in node.cells("interrupt-parent")
    }

    def prune(node: Node) -> Node | None:
        if id(node) in whole:
            return node
        children = list(filter(None, map(prune, node.children)))
        kept = {n: v for n, v in node.properties.items() if n[0] == "#" or n in KEPT}
        return (
            Node(node.name, kept, children)
            if children or cells & {*node.cells("phandle")}
            else None
        )

    return f"/dts-v1/; {(prune(board.root) or Node('')).source()}"


def generate_and_check(
    source: Path, dtb: Path, old: str | None, spec: Datasheet, words: list[str], folder: Path
) -> Merged:
    overlay = command(dtb, ["--panel", spec.model, *words])
    merged = apply(dtb, overlay, folder / f"{dtb.stem}-{spec.model}.dtb")
    before, after = Board(devicetree.read(dtb)), Board(devicetree.read(merged))
    overlay_rules.check(source, before, after, before.paths[old] if old else None, spec)
    changed = (
        node
        for path, node in after.paths.items()
        if path not in before.paths or node.properties != before.paths[path].properties
    )
    devices = (after.device(node) for node in changed)
    holders = (
        after.above(n) if n.name.startswith(("lvds-channel", "aux-bus")) else n for n in devices
    )
    touched = {after.path(node) or "" for node in holders}
    names = {node.name for path in touched for node in after.paths[path].walk()}
    excerpts = _excerpt(before, touched), _excerpt(after, touched)
    return Merged(dtb.stem, overlay.partition("/plugin/")[2], excerpts, names)


def only_compatible_is_wrong(source: Path, before: Board, old: str, spec: Datasheet) -> bool:
    """The control: the rules must catch what goes wrong when only the compatible is changed."""
    after = Board(copy.deepcopy(before.root))
    after.paths[old].properties["compatible"] = f"auo,{spec.model}\0".encode()
    if spec is not EDP:
        after.paths[old].properties.setdefault("data-mapping", b"jeida-18\0")
    try:
        overlay_rules.check(source, before, after, before.paths[old], spec)
    except Failure:
        return True
    return False


def _link(board: Board, node: Node, links: dict[str, str]) -> str:
    """The link of an enabled panel. panel-simple lacks it for some, but i.MX's LDB is LVDS."""
    named = [links[name] for name in node.strings("compatible") if name in links]
    if not named and "panel" in node.name and node.strings("compatible"):
        named = ["LVDS" for host in board.hosts(node) if host.name.startswith("lvds-channel")]
    return named[0] if named and board.is_on(node) else ""


def _with_converter(
    source: Path, dtb: Path, old: str, spec: Datasheet, words: list[str], folder: Path
) -> Merged:
    """Retry a refused rail with a converter. The rules must object only to that voltage."""
    words = [*words, "--vdd-converted", "--vled-converted"]
    merged = generate_and_check(source, dtb, old, replace(spec, has_converter=True), words, folder)
    try:
        generate_and_check(source, dtb, old, spec, words, folder)
    except Failure:
        return merged
    raise Failure("it refused a rail that suits the panel")


def with_panels(source: Path, folder: Path, tally: Tally) -> list[Merged]:
    version, links = kernel.version(source), mainline_boards.panel_links(source)
    dtbs, not_compiled = mainline_boards.compiled(source)
    if not_compiled:
        tally.skip(f"overlay on {version}'s {', '.join(not_compiled)}", "dtc cannot compile them")
    right, converted, refused, wrong = [], [], [], []
    count, control_fails = 0, False
    for dtb in dtbs:
        board = Board(devicetree.read(dtb))
        panels = [(p, link) for p, n in board.paths.items() if (link := _link(board, n, links))]
        if not panels:
            continue
        count += 1
        old, link = panels[0]
        spec = EDP if link == "eDP" else DUAL_LVDS if board.links(board.paths[old]) > 1 else LVDS
        # Only the user can say which of several panels is being replaced.
        words = ["--output", old] * (len(panels) > 1)
        try:
            try:
                right.append(generate_and_check(source, dtb, old, spec, words, folder))
            except RefusedError as why:
                refused.append(f"{dtb.stem}: {why}")
                if "-converted" in str(why):
                    converted.append(_with_converter(source, dtb, old, spec, words, folder))
        except (Failure, RefusedError) as why:
            wrong.append(f"{dtb.stem}: {why}")
        control_fails = control_fails or only_compatible_is_wrong(source, board, old, spec)

    (folder / "refused.txt").write_text("".join(f"{line}\n" for line in refused))
    counts = f"{len(right)} right, {len(converted)} more once a rail is converted,"
    counts += f" {len(refused) - len(converted)} refused, {len(wrong)} wrong"
    with tally.check(f"overlay on {version}'s {count} boards with a panel: {counts}"):
        expect(not wrong, "\n".join(wrong))
        expect(
            len(right + converted) >= MIN_SHARE * count > 0, f"too few: see {folder}/refused.txt"
        )
        expect(control_fails, "the rules pass a tree in which only the compatible was changed")
    return right + converted


def without_panels(source: Path, folder: Path, tally: Tally) -> list[Merged]:
    right = []
    for name, spec, flags in BARE_BOARDS:
        title = f"overlay for {spec.model} on {kernel.version(source)}'s {name}"
        if not (dts := next(source.glob(f"arch/arm*/boot/dts/**/{name}.dts"), None)):
            tally.skip(title, "this kernel does not describe the board")
            continue
        with tally.check(title):
            dtb = mainline_boards.compile_board(source, dts, folder)
            try:
                right.append(generate_and_check(source, dtb, None, spec, flags.split(), folder))
            except RefusedError as why:
                lacks_output = not any(
                    node.name.startswith("edp@") for node in devicetree.read(dtb).walk()
                )
                expect("rk3588" in name and lacks_output and LACKS_DRIVER in str(why), str(why))
    return right


def validate(schema: Path, results: list[Merged], folder: Path) -> None:
    """Variants of one board get the same overlay, and one of them stands for the rest."""
    distinct = list({each.overlay: each for each in results}.values())
    pairs = [
        [
            devicetree.compile_text(text, folder / f"excerpt-{n}-{side}.dtb")
            for side, text in enumerate(each.excerpts)
        ]
        for n, each in enumerate(distinct)
    ]
    said = bindings.complaints(
        schema, [dtb for pair in pairs for dtb in pair], f"--limit={SCHEMAS}"
    )
    new = [
        f"{each.title}: {line}"
        for each, (before, after) in zip(distinct, pairs, strict=True)
        for line in said[after] - said[before]
        if re.split("[ :]", line)[0] in each.names and not UNDERIVABLE.search(line)
    ]
    expect(pairs and not new, "\n".join(new))


def check_speed(source: Path, tally: Tally) -> None:
    """Measure processor time, since other checks share the machine."""
    largest = max(mainline_boards.compiled(source)[0], key=lambda dtb: dtb.stat().st_size)
    started = sum(os.times()[2:4])
    done = attempt(
        sys.executable, ROOT / "scripts/auo-panel", "overlay", largest, "--panel", EDP.model
    )
    seconds = sum(os.times()[2:4]) - started
    with tally.check(f"overlay takes {seconds:.2f} s on the largest tree, {largest.stem}"):
        expect(not done.returncode, done.stdout)
        expect(seconds < MAX_SECONDS, f"it may take {MAX_SECONDS} s")


def run_all(schema: Path, source: Path, tally: Tally) -> None:
    version = kernel.version(source)
    folder = fresh(BUILD / "check-overlays" / f"reach-{version}")
    results = with_panels(source, folder, tally) + without_panels(source, folder, tally)
    with tally.check(f"the schemas find nothing new in those overlays for {version}"):
        validate(schema, results, folder)
    check_speed(source, tally)

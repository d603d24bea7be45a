# SPDX-License-Identifier: GPL-2.0-only
"""auo-panel overlay: from a board's own devicetree to an overlay for the panel."""

import argparse
import dataclasses
import sys
import textwrap
from pathlib import Path

from ..devicetree import generate, install, listing, mode, request, tree
from ..edid import links
from ..panel.table import InputError

PIN = "LABEL:LINE"
HELP = f"""A path may stand for any label. A {PIN} is written gpio1:5, gpio4:C6 on Rockchip, or
pio:PH7 on Allwinner; add :low if it is active low. A board whose tree has a panel needs
no pin, and any that you give replaces the old one. With no flags, the outputs and the free
PWMs are listed."""
PWM_HZ = range(1, 1_000_001)
NOT_FLAGS = ("verb", "run", "board")


def read_board(path: Path) -> tree.Tree:
    if path == tree.RUNNING and not path.exists():
        raise InputError("this system has no devicetree: give the board's .dtb")
    try:
        return tree.read(path)
    except InputError as why:
        raise InputError(f"{path}: {why}") from None


def is_earlier_result(path: Path) -> bool:
    try:
        return path.is_file() and generate.has_our_panel(tree.read(path))
    except InputError:
        return False


def write_merged(path: Path, board: Path, blob: bytes) -> None:
    if board.is_dir():
        raise InputError(
            "--merged needs the board's .dtb, which is under /boot on most systems: the running"
            " tree holds this boot's command line and initrd"
        )
    try:
        if path.exists() and (path.samefile(board) or not is_earlier_result(path)):
            raise InputError(f"--merged would overwrite {path}: keep that, and give a new name")
        path.write_bytes(blob)
    except OSError as why:
        raise InputError(f"--merged {path}: {why.strerror}") from None


def say(text: str, bullet: str = "") -> None:
    lines = textwrap.wrap(text, 96, break_on_hyphens=False, break_long_words=False)
    print(bullet + f"\n{' ' * len(bullet)}".join(lines), file=sys.stderr)


def run(arguments: argparse.Namespace) -> int:
    board = read_board(arguments.board)
    generate.refuse_board(board, arguments.board.is_dir())
    if not any(value for name, value in vars(arguments).items() if name not in NOT_FLAGS):
        print(listing.text(board))
        return 0
    if not arguments.panel:
        raise InputError(f"name the panel with --panel.\n{listing.text(board)}")
    if arguments.pwm_hz is not None and arguments.pwm_hz not in PWM_HZ:
        raise InputError(f"--pwm-hz: give {PWM_HZ[0]} to {PWM_HZ[-1]}")
    if arguments.pwm_pins and not arguments.pwm:
        raise InputError("--pwm-pins needs --pwm")
    arguments.target = request.target(arguments.panel, links.OPTIONS.get(arguments.link))
    arguments.output_link = links.OPTIONS.get(arguments.output_link)
    names = (field.name for field in dataclasses.fields(request.Request))
    result = generate.generate(board, request.Request(**{n: vars(arguments)[n] for n in names}))
    if arguments.merged:
        write_merged(arguments.merged, arguments.board, result.merged)

    print(result.source, end="", flush=True)
    first, *steps = install.advice(arguments.board, result.by_number, arguments.merged)
    for heading, items in ((result.notes[0], result.notes[1:]), (first, steps)):
        say(heading)
        for item in items:
            say(item, "- ")
    return 0


def add_verb(verbs: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    verb = verbs.add_parser("overlay", help="an overlay for the panel on your board", epilog=HELP)
    verb.set_defaults(run=run)
    add = verb.add_argument
    add(
        "board",
        metavar="BOARD.dtb",
        nargs="?",
        type=Path,
        default=tree.RUNNING,
        help="the board's own tree; by default the running system's",
    )
    add("--panel", help="a model, a file with an EDID, notebook-lvds or notebook-edp")
    links.add_option(verb)
    add("--merged", metavar="FILE", type=Path, help="also write the tree with the overlay applied")

    add = verb.add_argument_group("the wiring").add_argument
    add("--output", metavar="LABEL", help="the output that the panel is connected to")
    for rail in ("vdd", "vled"):
        name = rail.upper()
        add(f"--{rail}-gpio", metavar=PIN, help=f"the pin that switches {name}")
        add(f"--{rail}-supply", metavar="LABEL", help=f"the regulator that {name} comes from")
        add(f"--{rail}-converted", action="store_true", help=f"the adapter makes {name}'s voltage")
    add("--pwm", metavar="LABEL[:CHANNEL]", help="the backlight's PWM; add :inverted if it is")
    add("--pwm-pins", metavar="LABEL", help="the pin group of that PWM, if not the tree's")
    add("--led-enable-gpio", metavar=PIN, help="the backlight's enable")
    add("--hpd-gpio", metavar=PIN, help="an eDP panel's HPD")
    add("--ddc", metavar="LABEL", help="the I2C bus of an LVDS panel's EDID")
    add("--pad", metavar="CELLS", action="append", default=[], help="an i.MX pad's six cells")
    add("--disable", metavar="LABEL", action="append", default=[], help="a device to give up")
    add("--old-enable", choices=("vdd", "led"), help="what the old panel's enable-gpios is for")
    add("--output-link", type=str.lower, choices=("lvds", "edp"), help="if the tree does not say")

    add = verb.add_argument_group("from the panel's datasheet").add_argument
    add("--set", metavar="NAME=N", action="append", default=[], help="such as off-time-ms=500")
    add("--pwm-hz", metavar="HZ", type=int, help="the frequency of the backlight's PWM")
    add("--data-mapping", type=str.lower, choices=mode.MAPPINGS, help="an LVDS panel's mapping")
    add("--ccfl", action="store_true", help="the backlight is an inverter, or the board's driver")

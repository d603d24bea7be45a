# SPDX-License-Identifier: GPL-2.0-only
"""The command line of auo-panel."""

import argparse
import sys

from . import describe, edid_input, fit, new, table

EXAMPLES = """examples:
  auo-panel list
  auo-panel show b156xw02-v7
  auo-panel fit b156xw02-v7 --clock 68.9MHz
  auo-panel new /sys/class/drm/card0-LVDS-1/edid
  xrandr --verbose | auo-panel new -

The figures are the driver's, from the datasheets. None has been tried on a real panel."""


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="auo-panel",
        description="Bring-up help for the AUO notebook panels.",
        epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    verbs = top.add_subparsers(dest="verb", required=True)
    verbs.add_parser("list", help="the panels")
    show = verbs.add_parser("show", help="a panel's mode, limits, sequence and devicetree node")
    fitting = verbs.add_parser("fit", help="a panel-timing for the clock that a host can make")
    for verb in (show, fitting):
        verb.add_argument("panel", metavar="PANEL", help="as 'list' prints it")
    fitting.add_argument(
        "--clock",
        required=True,
        metavar="RATE",
        help="pixel clock, of both links together on dual LVDS: 68.9MHz, 68900kHz or 68900000",
    )
    adding = verbs.add_parser("new", help="the table entry for another panel, from its EDID")
    adding.add_argument(
        "file",
        metavar="FILE",
        help="binary, hex dump, C array, output of edid-decode, i2cdump or xrandr --verbose,"
        " Xorg log or datasheet appendix; - for standard input",
    )
    adding.add_argument("--name", help="the model on the label, if the EDID lacks it")
    return top


def answer(arguments: argparse.Namespace) -> str:
    if arguments.verb == "list":
        return describe.listing(table.panels())
    if arguments.verb == "show":
        return describe.details(table.find(arguments.panel))
    if arguments.verb == "fit":
        return fit.node(fit.fit(table.find(arguments.panel), fit.parse_clock(arguments.clock)))
    return new.entries(edid_input.read(arguments.file), arguments.name)


def main() -> int:
    try:
        print(answer(parser().parse_args()))
    except table.InputError as why:
        print(f"auo-panel: {why}", file=sys.stderr)
        return 1
    except (BrokenPipeError, KeyboardInterrupt):
        return 1
    return 0

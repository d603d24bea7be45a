# SPDX-License-Identifier: GPL-2.0-only
"""The command line of auo-panel."""

import argparse
import contextlib
import io
import sys

from .commands import check, fit, new, overlay, show
from .panel import table

EXAMPLES = """examples:
  auo-panel list
  auo-panel show b156xw02-v7
  auo-panel overlay board.dtb --panel b156xw02-v7 > panel.dts
  auo-panel overlay --panel edid.bin --output edp --vdd-gpio gpio1:5 --pwm pwm0 > panel.dts
  auo-panel fit b156xw02-v7 --clock 68.9MHz
  auo-panel fit b156xw02-v7 --host rpi-cm4-dsi
  auo-panel fit edid.bin --host rpi5-dsi --two-lanes
  auo-panel new /sys/class/drm/card0-LVDS-1/edid
  xrandr --verbose | auo-panel new -
  auo-panel check trial.csv --panel b156xw02-v7 --vdd CH1 --video CH2

The delays and limits are the driver's, from the datasheets. None has been tried on a real panel."""


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="auo-panel",
        description="Bring-up help for LVDS and eDP notebook panels.",
        epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    verbs = top.add_subparsers(dest="verb", required=True)
    for module in (show, overlay, fit, new, check):
        module.add_verb(verbs)
    return top


def main(words: list[str] | None = None) -> int:
    # A heading or a file's name may have characters that the terminal's encoding lacks.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    arguments = parser().parse_args(words)
    try:
        status = int(arguments.run(arguments))
        sys.stdout.flush()
        return status
    except table.InputError as why:
        print(f"auo-panel: {why}", file=sys.stderr)
        return 1
    except (BrokenPipeError, KeyboardInterrupt):
        return 1
    except OSError as why:
        print(f"auo-panel: {why.filename or 'standard output'}: {why.strerror}", file=sys.stderr)
        # Python would try to write what is left once more as it exits, and print a traceback.
        with contextlib.suppress(OSError):
            sys.stdout.close()
        return 1

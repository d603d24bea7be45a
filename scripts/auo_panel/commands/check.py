# SPDX-License-Identifier: GPL-2.0-only
"""auo-panel check: a recording of a panel's pins, against its datasheet."""

import argparse
import math
import os
import re
import sys
from pathlib import Path

from ..capture import channels, diagram, node, rules, verdict
from ..capture.probe import RAILS, Setup
from ..capture.quantities import parse_rate
from ..capture.rules import Finding, Rule
from ..capture.signals import Signal
from ..panel import table
from ..panel.table import InputError, Panel

BROKEN, NO_VERDICT = 1, 2
DESCRIPTION = f"""Measures each step of the power sequence in an oscilloscope's or a logic
analyser's recording, compares it with the panel's datasheet, and draws a timing diagram. In a
step's name, "light" means backlight on and "dark" backlight off. A channel that is named after a
pin is found automatically. Give any other by its heading, as FILE if it is that file's only
channel, as FILE:HEADING, or as BUS[BIT]. Exits with {BROKEN} if a rule is broken, and with
{NO_VERDICT} if the recording cannot be read, or a channel never switches or cannot be checked."""
PINS = {pin.lower(): pin for pin in channels.NAMES}
GENERIC = {"notebook-lvds": "LVDS", "notebook-edp": "eDP"}


def by_pin(settings: list[str], example: str, pins: list[str]) -> dict[str, float]:
    values = {}
    for setting in settings:
        found = re.fullmatch(r"(\w+)=(\d{0,9}\.?\d{1,9}) ?[vx]?", setting.lower())
        if not found or found[1] not in pins or not float(found[2]):
            raise InputError(
                f"cannot read {setting!r}: write it as {example}, with a number above 0 and one of"
                f" {', '.join(pins)}"
            )
        values[PINS[found[1]]] = float(found[2])
    return values


def find_panel(wanted: str, path: Path | None) -> tuple[Panel, str, list[str]]:
    """Returns the limits in force, their source, and a line for each one that the node gives."""
    link = GENERIC.get(wanted.lower().removeprefix("auo,"))
    panel = table.generic_panel(link) if link else table.find(wanted)
    source = "conservative defaults" if link else f"{panel.name} datasheet"
    if not path:
        return node.apply(panel, node.Node()), source, []
    with channels.blaming(path):
        given = node.read(path, panel.compatible)
        node.expect_same_panel(panel, given)
        panel = node.apply(panel, given)
    rows = [f"  {name} = {value} ({given.places[name]})" for name, value in given.values.items()]
    return (
        panel,
        f"{source} and {path.name}",
        [f"From {path}:", *(rows or ["  no delays or limits"]), ""],
    )


def pin_rows(panel: Panel, names: dict[str, str], signals: dict[str, Signal]) -> list[str]:
    rows = [f"{'pin':8}channel"]
    for pin in channels.NAMES:
        if signal := signals.get(pin):
            volts = signal.volts and verdict.in_volts(signal.volts, signal.in_counts)
            still = not signal.edges and ("always on" if signal.initially else "never on")
            remark = "; ".join(part for part in (volts, still, signal.remark) if part)
            rows.append(f"{pin:8}{names[pin]}{remark and f' ({remark})'}")
        elif pin in names:
            rows.append(f"{pin:8}{names[pin]} (not used)")
        elif panel.edp or pin != "HPD":
            rows.append(f"{pin:8}not recorded")
    return rows


def measured_value(finding: Finding) -> str:
    if finding.reading == rules.NEVER:
        return "never"
    # Adding zero turns -0.0, which would read as out of order, into 0.0.
    return f"{'over ' * finding.partial}{round(finding.reading.value, 1) + 0.0:.1f}"


def rule_row(rule: Rule) -> str:
    limit = f"{rule.minimum:g} to {rule.maximum:g}"
    if math.inf in (-rule.minimum, rule.maximum):
        limit = (
            f"at least {rule.minimum:g}"
            if rule.maximum == math.inf
            else f"at most {rule.maximum:g}"
        )
    if rule.lacks_limit:
        limit = "unknown"
    # A broken rule shows its first violation, and any other its minimum and maximum.
    shown = rule.breaks[:1] or sorted(rule.findings, key=lambda finding: finding.reading.value)
    measured = " to ".join(dict.fromkeys(map(measured_value, shown[:1] + shown[-1:])))
    if rule.breaks:
        order = ", out of order" * (shown[0].reading.value < 0)
        count = f", {len(rule.breaks)} of {len(rule.findings)} times"
        result = f"BROKEN at {shown[0].at:.4f} s{order}"
        result += count * (rule.unit == "ms" and len(rule.findings) > 1)
    elif rule.findings:
        result = "too close to call" if rule.doubtful else "ok"
    else:
        result = f"not checked: {rule.unchecked}"
    return f"{rule.name:23}{measured:>16}  {f'{limit} {rule.unit}':18}{result}"


def summary(results: list[Rule]) -> str:
    broken = sum(bool(rule.breaks) for rule in results)
    close = sum(rule.doubtful and not rule.breaks for rule in results)
    unchecked = sum(not rule.findings for rule in results)
    met = len(results) - broken - close - unchecked
    doubts = f"{close} too close to call, " * bool(close)
    return f"Rules: {broken} broken, {met} met, {doubts}{unchecked} not checked."


def captures(paths: list[Path], given: dict[str, str]) -> list[Path]:
    """A file that is given for a pin need not be given again."""
    paths = list(paths)
    for wanted in given.values():
        for name in (wanted, wanted.rpartition(":")[0]):
            is_file = "." in name and os.path.isfile(name)  # noqa: PTH113, which cannot raise
            if is_file and not channels.files_in(paths, name):
                paths.append(Path(name))
    if not paths:
        raise InputError("no recording was given: name a file in VCD, CSV or sigrok's .sr")
    return paths


def check(arguments: argparse.Namespace) -> int:
    panel, source, origins = find_panel(arguments.panel, arguments.node)
    given = {pin: vars(arguments)[pin] for pin in channels.NAMES if vars(arguments)[pin]}
    paths = captures(arguments.capture, given)
    rate = parse_rate(arguments.rate) if arguments.rate else 0
    picture = arguments.diagram or Path(f"{paths[0]}.svg")
    if picture.suffix.lower() != ".svg":
        raise InputError(f"the diagram is SVG, so give it a name that ends in .svg, not {picture}")
    setup = Setup(
        by_pin(arguments.threshold, "video=1.3", [p for p in PINS if PINS[p] not in RAILS]),
        by_pin(arguments.scale, "enable=10", list(PINS)),
        {PINS[pin] for pin in arguments.invert},
        panel["delays.ramp"] / 1000,
    )
    names, signals = channels.read(paths, given, setup, rate, arguments.time)
    unusable = verdict.unusable(panel, signals)
    signals = {pin: signal for pin, signal in signals.items() if pin not in unusable}
    results = rules.evaluate(panel, signals)
    print(*origins, *pin_rows(panel, names, signals), "", sep="\n")
    print(f"{'step':23}{'measured':>16}  {source}", *map(rule_row, results), "", sep="\n")
    print(summary(results), *verdict.causes(panel, signals, results), sep="\n")

    breaks = [finding.at for rule in results for finding in rule.breaks]
    caption = arguments.caption or f"Recorded in {', '.join(path.name for path in paths)}."
    svg = diagram.draw(
        rules.with_backlight(signals), f"{panel.name} power sequence", caption, breaks
    )
    try:
        picture.write_text(svg, encoding="utf-8", errors="replace")
        print(f"Timing diagram: {picture}")
    except OSError as why:
        print(f"warning: cannot write {picture}: {why.strerror}; give --diagram", file=sys.stderr)
    gaps = [*unusable.values(), *verdict.gaps(signals, results)]
    for gap in gaps:
        print(f"auo-panel: {gap}", file=sys.stderr)
    return BROKEN if breaks else NO_VERDICT if gaps else 0


def run(arguments: argparse.Namespace) -> int:
    try:
        return check(arguments)
    except InputError as why:
        print(f"auo-panel: {why}", file=sys.stderr)
        return NO_VERDICT


def add_verb(verbs: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    verb = verbs.add_parser(
        "check", help="check a recording of the pins against the datasheet", description=DESCRIPTION
    )
    verb.add_argument(
        "capture",
        metavar="CAPTURE",
        nargs="*",
        type=Path,
        help="VCD, CSV or sigrok's .sr; several if one recording was saved in several files",
    )
    verb.add_argument(
        "--panel",
        required=True,
        metavar="PANEL",
        help=f"a model from 'auo-panel list'; for any other panel, {' or '.join(GENERIC)}",
    )
    verb.add_argument(
        "--node",
        type=Path,
        metavar="FILE",
        help="take the panel's delays and limits from a .dtb, a devicetree source, config.txt or"
        " the output of 'auo-panel-doctor --report'",
    )
    for pin in channels.NAMES:
        meaning = f"the channel that recorded {pin}, or 'none' to leave the pin out"
        verb.add_argument(f"--{pin.lower()}", dest=pin, metavar="CHANNEL", help=meaning)
    for flag, form, meaning in (
        ("--threshold", "PIN=VOLTS", "a fixed threshold, in place of the automatic one"),
        ("--scale", "PIN=FACTOR", "multiplies a channel: 10 for a 10:1 probe on a 1:1 input"),
    ):
        verb.add_argument(flag, action="append", default=[], metavar=form, help=meaning)
    verb.add_argument(
        "--invert",
        action="append",
        default=[],
        type=str.lower,
        choices=PINS,
        metavar="PIN",
        help="the pin is on while its channel is low",
    )
    verb.add_argument(
        "--time",
        default="",
        metavar="COLUMN[:UNIT]",
        help="the time column of a CSV, or 'none' to compute the times from --rate",
    )
    verb.add_argument("--rate", help="the sample rate of a CSV that has no times: 1MHz")
    verb.add_argument("--diagram", type=Path, metavar="FILE", help="by default CAPTURE.svg")
    verb.add_argument("--caption", metavar="TEXT", help="a line to put under the diagram")
    verb.set_defaults(run=run)

# SPDX-License-Identifier: GPL-2.0-only
"""auo-panel check: a recording of a panel's pins, against its datasheet."""

import argparse
import math
import re
import sys
from pathlib import Path

from ..capture import channels, diagram, rules
from ..capture.recording import parse_rate
from ..capture.rules import Finding, Rule
from ..capture.signals import Signal
from ..panel import table
from ..panel.table import InputError, Panel

BROKEN, NO_VERDICT = 1, 2
DESCRIPTION = f"""Measures each step of the power sequence in a recording, and draws it. Channels
named after a pin are found by themselves. Exits with {BROKEN} if a rule is broken, and with
{NO_VERDICT} if the recording cannot be read or shows no step."""


def parse_thresholds(settings: list[str]) -> dict[str, float]:
    pins = {pin.lower(): pin for pin in channels.NAMES if pin not in channels.RAILS}
    thresholds = {}
    for setting in settings:
        found = re.fullmatch(r"(\w+)=(\d*\.?\d+) ?v?", setting.lower())
        if not found or found[1] not in pins or not float(found[2]):
            raise InputError(
                f"cannot read the threshold {setting!r}: write it as video=1.3, with volts above 0"
                f" and one of {', '.join(pins)}"
            )
        thresholds[pins[found[1]]] = float(found[2])
    return thresholds


def pin_rows(panel: Panel, names: dict[str, str], signals: dict[str, Signal]) -> list[str]:
    rows = [f"{'pin':8}channel"]
    for pin in channels.NAMES:
        if pin in signals:
            remark = signals[pin].remark
            rows.append(f"{pin:8}{names[pin]}{remark and f' ({remark})'}")
        elif panel.edp or pin != "HPD":
            rows.append(f"{pin:8}{names.get(pin, 'not recorded')}")
    return rows


def figure(finding: Finding) -> str:
    if finding.reading == rules.NEVER:
        return "never"
    # Adding zero turns -0.0, which would read as out of order, into 0.0.
    return f"{'over ' * finding.partial}{round(finding.reading.value, 1) + 0.0:.1f}"


def rule_row(rule: Rule) -> str:
    limit = f"{rule.least:g} to {rule.most:g}"
    if math.inf in (-rule.least, rule.most):
        limit = f"at least {rule.least:g}" if rule.most == math.inf else f"at most {rule.most:g}"
    # Of a broken rule, the first break; of another, the least and the most.
    shown = rule.breaks[:1] or sorted(rule.findings, key=lambda finding: finding.reading.value)
    measured = " to ".join(dict.fromkeys(map(figure, shown[:1] + shown[-1:])))
    if rule.breaks:
        order = ", out of order" * (shown[0].reading.value < 0)
        count = f", {len(rule.breaks)} of {len(rule.findings)} times"
        verdict = f"BROKEN at {shown[0].at:.4f} s{order}"
        verdict += count * (rule.unit == "ms" and len(rule.findings) > 1)
    elif rule.findings:
        verdict = "too close to call" if rule.doubtful else "ok"
    else:
        verdict = f"not checked: {rule.unchecked}"
    return f"{rule.name:23}{measured:>16}  {f'{limit} {rule.unit}':18}{verdict}"


def summary(judged: list[Rule]) -> str:
    broken = sum(bool(rule.breaks) for rule in judged)
    close = sum(rule.doubtful and not rule.breaks for rule in judged)
    unchecked = sum(not rule.findings for rule in judged)
    kept = len(judged) - broken - close - unchecked
    doubts = f"{close} too close to call, " * bool(close)
    return f"Rules: {broken} broken, {kept} kept, {doubts}{unchecked} not checked."


def report(
    panel: Panel, names: dict[str, str], signals: dict[str, Signal], judged: list[Rule]
) -> str:
    lines = [*pin_rows(panel, names, signals), ""]
    lines += [f"{'step':23}{'measured':>16}  {panel.name} datasheet", *map(rule_row, judged), ""]
    return "\n".join([*lines, summary(judged)])


def check(arguments: argparse.Namespace) -> int:
    panel, paths = table.find(arguments.panel), arguments.capture
    given = {pin: vars(arguments)[pin] for pin in channels.NAMES if vars(arguments)[pin]}
    rate = parse_rate(arguments.rate) if arguments.rate else 0
    picture = arguments.diagram or Path(f"{paths[0]}.svg")
    if picture.suffix.lower() != ".svg":
        raise InputError(f"the diagram is SVG, so give it a name that ends in .svg, not {picture}")
    thresholds, ramp = parse_thresholds(arguments.threshold), panel["delays.ramp"] / 1000
    names, signals = channels.read(paths, given, thresholds, rate, ramp)
    least_rate = rules.least_pwm_rate(panel)
    if "PWM" in signals and signals["PWM"].step * least_rate > 1.01:
        del signals["PWM"]
        names["PWM"] += f" (not used: it needs {least_rate} samples a second)"
    judged = rules.judge(panel, signals)
    print(report(panel, names, signals, judged))

    breaks = [finding.at for rule in judged for finding in rule.breaks]
    caption = arguments.caption or f"Recorded in {', '.join(path.name for path in paths)}."
    svg = diagram.draw(rules.with_light(signals), f"{panel.name} power sequence", caption, breaks)
    try:
        picture.write_text(svg, encoding="utf-8", errors="replace")
        print(f"Timing diagram: {picture}")
    except OSError as why:
        print(f"warning: cannot write {picture}: {why.strerror}; give --diagram", file=sys.stderr)
    if breaks:
        return BROKEN
    if not any(rule.findings for rule in judged) or not any(s.edges for s in signals.values()):
        raise InputError("no step is in the recording: record while the screen goes off and on")
    return 0


def run(arguments: argparse.Namespace) -> int:
    try:
        return check(arguments)
    except InputError as why:
        print(f"auo-panel: {why}", file=sys.stderr)
        return NO_VERDICT


def add_verb(verbs: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    verb = verbs.add_parser(
        "check", help="judge a recording of the pins by the datasheet", description=DESCRIPTION
    )
    verb.add_argument(
        "capture",
        metavar="CAPTURE",
        nargs="+",
        type=Path,
        help="VCD, CSV or sigrok's .sr; several if one recording was saved in several files",
    )
    verb.add_argument("--panel", required=True, metavar="PANEL", help="as 'list' prints it")
    for pin in channels.NAMES:
        meaning = f"the channel that has {pin}, or 'none'"
        verb.add_argument(f"--{pin.lower()}", dest=pin, metavar="CHANNEL", help=meaning)
    verb.add_argument(
        "--threshold",
        action="append",
        default=[],
        metavar="PIN=VOLTS",
        help="from where a line is high; 0.2 for video and 1 for HPD, PWM and enable by default",
    )
    verb.add_argument("--rate", help="the sample rate of a CSV that has no times: 1MHz")
    verb.add_argument("--diagram", type=Path, metavar="FILE", help="by default CAPTURE.svg")
    verb.add_argument("--caption", metavar="TEXT", help="a line to put under the diagram")
    verb.set_defaults(run=run)

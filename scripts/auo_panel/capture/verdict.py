# SPDX-License-Identifier: GPL-2.0-only
"""Explains why a recording cannot pass, and the likely cause of a broken rule."""

from collections.abc import Iterator

from ..panel.table import Panel
from . import rules
from .rules import Rule
from .signals import Signal

# A step that is "too close to call" may miss its limit by this much: a ramp that was not recorded,
# and a few samples.
MAX_DOUBT_MS = 12
# VLED never shows this much, even through a 1:1 probe on a 10:1 channel.
MAX_VOLTS = 250


def in_volts(levels: tuple[float, float], counts: bool = False) -> str:
    digits, unit = (0, "ADC counts, not volts") if counts else (1 if levels[1] >= 1 else 2, "V")
    low, high = (f"{round(volts, digits) + 0.0:g}" for volts in levels)
    return f"{high} {unit}" if low == high else f"{low} to {high} {unit}"


def or_without(pin: str) -> str:
    return f"or leave it out with --{pin.lower()} none"


def unusable(panel: Panel, signals: dict[str, Signal]) -> dict[str, str]:
    """Returns the pins whose edges would give wrong results, each with a message."""
    found, rate = {}, rules.min_pwm_sample_rate(panel)
    if "PWM" in signals and signals["PWM"].step * rate > 1.01:
        found["PWM"] = (
            f"PWM needs {rate} samples a second: record it at a higher sample rate,"
            f" {or_without('PWM')}"
        )
    if "video" in signals and "VDD" in signals and signals["video"].may_idle:
        starts = [edge.begins for edge in signals["video"].going(True)]
        rises = signals["VDD"].going(True)
        if any(r.begins.low <= s.high and s.low <= r.ends.high for s in starts for r in rises):
            found["video"] = (
                "video comes up with VDD and shows no clear clock swing, so the wire may only be"
                " idling: record it on a finer voltage range and with no averaging, or give"
                " --threshold video=VOLTS"
            )
    for pin, signal in signals.items():
        if signal.volts and signal.volts[1] > MAX_VOLTS:
            found[pin] = (
                f"{pin} shows {in_volts(signal.volts)}: if the file has millivolts, give"
                f" --scale {pin.lower()}=0.001, and likewise for the other pins"
            )
        if signal.volts and 0.1 < signal.volts[1] < 1 and not signal.edges and not signal.initially:
            found[pin] = (
                f"{pin} never comes on, and shows {in_volts(signal.volts)}: for a 10:1 probe on a"
                f" 1:1 channel give --scale {pin.lower()}=10, {or_without(pin)}"
            )
    return found


def gaps(signals: dict[str, Signal], results: list[Rule]) -> Iterator[str]:
    """Yields the reasons why a recording cannot pass even though it breaks no rule."""
    for pin, signal in signals.items():
        if not signal.edges:
            yield (
                f"{pin} {'is always on' if signal.initially else 'never comes on'}: check its probe"
                f" and record while the screen goes off and on, {or_without(pin)}"
            )
        elif signal.too_fast:
            yield (
                f"{pin} has pulses that are too short to measure: record it at a higher sample"
                " rate, turn peak detection off and export the times with more digits,"
                f" {or_without(pin)}"
            )
        elif not any(rule.findings and pin in rule.pins for rule in results):
            yield (
                f"no step of {pin} was checked: record what the rows marked 'not checked' lack,"
                f" {or_without(pin)}"
            )
    for rule in results:
        if rule.pins and rule.lacks_limit:
            yield (
                f"the driver's panel table has no limit for {rule.name}: add it to the panel's"
                " entry in panel-auo-notebook-models.c"
            )
        values = [finding.reading.value for finding in rule.findings if rule.unit == "ms"]
        excess = max(
            (max(rule.minimum - value, value - rule.maximum) for value in values), default=0
        )
        if excess > MAX_DOUBT_MS and not rule.breaks:
            yield (
                f"{rule.name} seems {excess:.0f} ms outside its limit, but the recording is too"
                " coarse to be sure: record it again at a higher sample rate"
            )


def causes(panel: Panel, signals: dict[str, Signal], results: list[Rule]) -> Iterator[str]:
    """Yields hints for broken rules that the board or a probe more likely caused than Linux."""
    broken = {rule.name: rule for rule in results if rule.breaks}
    for pin, signal in signals.items():
        if broken and signal.initially and signal.edges:
            otherwise = rules.evaluate(panel, signals | {pin: signal.inverted()})
            if sum(bool(rule.breaks) for rule in otherwise) <= len(broken) // 2:
                yield (
                    f"{pin} looks inverted. If it was probed before an inverting transistor,"
                    f" give --invert {pin.lower()}."
                )
    if "VDD fall" in broken:
        late = " The off time counts only from the end of that decay." * ("VDD off time" in broken)
        yield (
            f"VDD falls too slowly, which suggests that nothing discharges it.{late} Add a bleed"
            " resistor from the panel's VDD to ground, or a switch with output discharge."
        )
    for pin in ("VDD", "VLED"):
        if rise := broken.get(f"{pin} rise"):
            too_fast = rise.breaks[0].reading.value < rise.minimum
            fix = "a soft start" if too_fast else "a shorter soft start, or more current"
            yield f"{pin}'s rise time is set by the board, not the driver: its switch needs {fix}."

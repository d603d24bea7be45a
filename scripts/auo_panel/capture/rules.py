# SPDX-License-Identifier: GPL-2.0-only
"""Checks recorded signals against a panel's datasheet.

The driver and kunit/checker cannot see a rail move, so they add the slowest legal ramp to their
waits. A recording shows the real one, so here a step runs from the end of one edge to the
beginning of the next, and the limits are the datasheet's own.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

from ..panel.table import Panel
from .signals import Edge, Reading, Signal, all_on

# The driver's table has only the slowest rise, as no software can do anything about the fastest.
FASTEST_RISE_MS = 0.5
# B156HTN03.4 gives no slowest rise for VLED.
ANY_VLED_RISE = ("b156htn03.4",)
# This many samples a second catch every pulse of the usual 1 kHz at its minimum duty, 5 %.
DIM_PULSE_RATE = 20_000
NEVER = Reading.near(-math.inf)
BACKLIGHT = ("VLED", "PWM", "enable")
NO_LIMIT = "the driver's panel table has no limit for it"


@dataclass(frozen=True)
class Finding:
    at: float
    reading: Reading
    # Only part of the step was recorded, which can show it too long but not that it was right.
    partial: bool = False


@dataclass
class Rule:
    name: str
    minimum: float = -math.inf
    maximum: float = math.inf
    unit: str = "ms"
    findings: list[Finding] = field(default_factory=list)
    # This says why there are no findings.
    unchecked: str = "not in the recording"
    # These are the recorded pins that the rule is about.
    pins: tuple[str, ...] = ()

    @property
    def lacks_limit(self) -> bool:
        return math.isnan(self.minimum) or math.isnan(self.maximum)

    @property
    def breaks(self) -> list[Finding]:
        """Returns the findings that are outside the limits even with the benefit of the doubt."""
        return [
            f
            for f in self.findings
            if f.reading.high < self.minimum or f.reading.low > self.maximum
        ]

    @property
    def doubtful(self) -> bool:
        return any(
            not self.minimum <= round(f.reading.value, 6) <= self.maximum for f in self.findings
        )


def between(first: Reading, second: Reading, partial: bool = False) -> Finding:
    took = second - first
    return Finding(
        second.value, Reading(took.value * 1e3, took.low * 1e3, took.high * 1e3), partial
    )


def lead(first: Signal, edges: Iterable[Edge], on: bool) -> Iterator[Finding]:
    """Yields how long @first had been on, or off, at each edge; negative if it switched later."""
    for edge in edges:
        if not first.start <= edge.at <= first.end:
            continue
        before, after = first.around(edge.at)
        if first.is_on(edge.at) != on:
            yield between(after.ends, edge.begins) if after else Finding(edge.at, NEVER)
        elif before:
            yield between(before.ends, edge.begins)


def both_on(first: Signal, second: Signal) -> Iterator[Finding]:
    return lead(first, second.going(True), True)


def both_off(first: Signal, second: Signal) -> Iterator[Finding]:
    return lead(first, second.going(False), False)


def off_time(vdd: Signal) -> Iterator[Finding]:
    return (between(a.ends, b.begins) for a, b in itertools.pairwise(vdd.edges) if b.on)


def ramps(rail: Signal, on: bool) -> Iterator[Finding]:
    return (between(edge.begins, edge.ends, not edge.whole) for edge in rail.going(on))


def stopped_under_power(vdd: Signal, video: Signal, at: float) -> Edge | None:
    """Returns the edge at which video last stopped, if VDD has stayed on from then until @at."""
    before = math.nextafter(at, -math.inf)
    stopped, switched = video.around(before)[0], vdd.around(before)[0]
    if stopped and not stopped.on and vdd.is_on(before):
        return stopped if not switched or switched.at < stopped.at else None
    return None


def waits(vdd: Signal, other: Signal) -> Iterator[Finding]:
    """Yields the times with VDD on and @other off that lack an edge at one end.

    Such a time is only a lower bound, so it can break a maximum but not prove a minimum.
    """
    for since, until in vdd.spans():
        _, comes = other.around(since.value)
        if other.is_on(since.value):
            continue
        if not comes or comes.at > until.value:
            yield between(
                since, until if until.value < other.end else Reading.near(other.end), True
            )
        elif since.value == vdd.start:
            yield between(since, comes.begins, True)


def vdd_to_hpd(vdd: Signal, hpd: Signal) -> Iterator[Finding]:
    for rise in vdd.going(True):
        _, comes = hpd.around(math.nextafter(rise.at, -math.inf))
        if comes and comes.on and vdd.around(comes.at)[0] is rise:
            yield between(rise.ends, comes.begins)
    yield from waits(vdd, hpd)


def vdd_to_video(vdd: Signal, video: Signal) -> Iterator[Finding]:
    first = (edge for edge in video.going(True) if not stopped_under_power(vdd, video, edge.at))
    return itertools.chain(lead(vdd, first, True), waits(vdd, video))


def video_gaps(vdd: Signal, video: Signal) -> Iterator[Finding]:
    for edge in video.going(True):
        if stopped := stopped_under_power(vdd, video, edge.at):
            yield between(stopped.ends, edge.begins)


def video_off_to_vdd_off(vdd: Signal, video: Signal) -> Iterator[Finding]:
    for edge in vdd.going(False):
        just_before = math.nextafter(edge.at, -math.inf)
        if video.is_on(just_before) or stopped_under_power(vdd, video, edge.at):
            yield from lead(video, [edge], False)
    end = min(vdd.end, video.end)
    if stopped := stopped_under_power(vdd, video, end):
        yield between(stopped.ends, Reading.near(end), True)


def driven_without(vdd: Signal, inputs: list[Signal]) -> Iterator[Finding]:
    """Yields each time for which an input was on while VDD was off."""
    spans = [span for line in inputs for span in all_on([vdd.inverted(), line]).spans()]
    yield from (between(since, until) for since, until in spans)
    if not spans and vdd.inverted().spans():
        yield Finding(vdd.start, Reading.near(0))


def limit(panel: Panel, member: str) -> float:
    """Returns the limit, or NaN if the table lacks it.

    The driver reads a missing limit as 0, but almost any recording would pass against that.
    """
    return panel[member] if member in panel.numbers else math.nan


def dimming(panel: Panel, pwm: Signal | None) -> list[Rule]:
    minimum, maximum = limit(panel, "dimming.hz.min"), limit(panel, "dimming.hz.max")
    frequency = Rule("PWM frequency", minimum, maximum, "Hz")
    duty = Rule("PWM duty", panel["dimming.min_duty"], unit="%")
    if not pwm:
        frequency.unchecked = duty.unchecked = "needs PWM"
        return [frequency, duty]
    frequency.unchecked = duty.unchecked = "no steady pulses"
    duty.pins = ("PWM",)
    if frequency.lacks_limit:
        # An unknown panel has no PWM range, so only the period in its node can be checked.
        frequency.unchecked = NO_LIMIT if panel["edid_id"] else "needs the PWM period from --node"
    if panel["edid_id"] or not frequency.lacks_limit:
        frequency.pins = duty.pins
    for cycle in [] if frequency.lacks_limit else pwm.cycles:
        max_period, min_period = cycle.period + pwm.step, cycle.period - pwm.step
        hz = Reading(1 / cycle.period, 1 / max_period, 1 / min_period)
        frequency.findings.append(Finding(cycle.at, hz))
    if pwm.cycles:
        dimmest = min(pwm.cycles, key=lambda cycle: cycle.high / cycle.period)
        percent, doubt = (100 * time / dimmest.period for time in (dimmest.high, pwm.step))
        duty.findings.append(Finding(dimmest.at, Reading.near(percent, doubt, doubt)))
        if 1 / (dimmest.period - pwm.step) < panel["dimming.slow_hz"]:
            duty.minimum = panel["dimming.slow_min_duty"]
    return [frequency, duty]


def min_pwm_sample_rate(panel: Panel) -> int:
    """Returns the sample rate below which a legal PWM can look slower than it is, or stopped."""
    return max(4 * panel["dimming.hz.max"], DIM_PULSE_RATE)


def with_backlight(signals: dict[str, Signal]) -> dict[str, Signal]:
    """Adds the signal "backlight", which is on while all the recorded backlight pins are on."""
    backlight = [signals[pin] for pin in BACKLIGHT if pin in signals]
    return signals | {"backlight": all_on(backlight)} if backlight else signals


def evaluate(panel: Panel, recorded: dict[str, Signal]) -> list[Rule]:
    """Measures every rule that the panel has, in the sequence of a power cycle."""
    signals, rules = with_backlight(recorded), []

    def add(
        name: str,
        pins: str,
        measure: Callable[..., Iterable[Finding]],
        minimum: float = -math.inf,
        maximum: float = math.inf,
    ) -> Rule:
        rule = Rule(name, minimum, maximum)
        rules.append(rule)
        missing = [pin.replace("backlight", "enable") for pin in pins.split() if pin not in signals]
        if missing:
            rule.unchecked = f"needs {' and '.join(missing)}"
            return rule
        backlight_pins = [pin for pin in BACKLIGHT if pin in signals and "backlight" in pins]
        rule.pins = (*(pin for pin in pins.split() if pin != "backlight"), *backlight_pins)
        if rule.lacks_limit:
            rule.unchecked = NO_LIMIT
            return rule
        found = measure(*(signals[pin] for pin in pins.split()))
        rule.findings = [f for f in found if not f.partial or f.reading.low > maximum]
        # Without enable, the backlight may have been on for less time than it seems.
        if "backlight" in pins and "enable" not in signals and rule.doubtful:
            rule.findings, rule.unchecked = [], "needs enable"
        return rule

    def add_ramp(name: str, pin: str, on: bool, maximum: float) -> None:
        rule = add(name, pin, lambda rail: ramps(rail, on), FASTEST_RISE_MS if on else 0, maximum)
        if pin in signals and not signals[pin].has_ramps:
            rule.findings, rule.pins, rule.unchecked = [], (), f"needs {pin} on an analog channel"

    def delay(name: str) -> float:
        return limit(panel, f"delays.{name}")

    def delay_or_zero(name: str) -> int:
        """Returns a delay for which 0 is a real limit: one edge need only follow the other."""
        return panel[f"delays.{name}"]

    idle, gap = delay("idle_max"), delay("led_gap")
    add_ramp("VDD rise", "VDD", True, delay("ramp"))
    if panel.edp:
        add("VDD to HPD", "VDD HPD", vdd_to_hpd, maximum=delay("hpd_max"))
        add("HPD to video", "HPD video", both_on, 0)
    # eDP allows VDD for AUX alone, for as long as the source likes.
    before_video = math.inf if panel.edp else idle
    add("VDD to video", "VDD video", vdd_to_video, delay_or_zero("vdd_to_video"), before_video)
    if panel.led:
        add_ramp(
            "VLED rise", "VLED", True, math.inf if panel.key in ANY_VLED_RISE else delay("ramp")
        )
        add("VLED to PWM", "VLED PWM", both_on, gap)
        add("PWM to enable", "PWM enable", both_on, gap)
    add("video to light", "video backlight", both_on, delay("video_to_backlight"))
    if panel.led:
        rules += dimming(panel, signals.get("PWM"))
        add("enable off to PWM off", "enable PWM", both_off, gap)
        add("PWM off to VLED off", "PWM VLED", both_off, gap)
    before_video_off = (delay_or_zero if panel.edp else delay)("backlight_to_video_off")
    add("dark to video off", "backlight video", both_off, before_video_off)
    add("video off to video on", "VDD video", video_gaps, 0, idle)
    after_video = delay_or_zero("video_off_to_vdd_off_us") / 1000
    add("video off to VDD off", "VDD video", video_off_to_vdd_off, after_video, idle)
    add_ramp("VDD fall", "VDD", False, delay("ramp"))
    add("VDD off time", "VDD", off_time, delay("off_time"))
    # A CCFL's PWM and enable go to its inverter, and not to the panel.
    inputs = [pin for pin in ("video", "PWM", "enable")[: 3 if panel.led else 1] if pin in signals]
    pins = " ".join(["VDD", *(inputs or ["video"])])
    add(
        "no input without VDD",
        pins,
        lambda vdd, *lines: driven_without(vdd, list(lines)),
        maximum=0,
    )
    return rules

# SPDX-License-Identifier: GPL-2.0-only
"""A panel in words, and as a devicetree node."""

from . import properties
from .table import Axis, Panel

# Each row has a delay's two edges, and its usual symbol in LVDS and in eDP datasheets. The LVDS
# symbols are SPWG's. Makers reuse those for other steps, so the edges are printed first.
STEPS = {
    "vdd-to-video-ms": ("VDD on to valid data, minimum", "T2", ""),
    "hpd-reliable-delay-ms": ("VDD on to when HPD can be trusted, if given", "", ""),
    "hpd-absent-delay-ms": ("VDD on to HPD high, maximum", "", "T3"),
    "video-to-light-ms": ("valid data to backlight on, minimum", "T5", "T8"),
    "dark-to-video-off-ms": ("backlight off to end of data, minimum", "T6", "T9"),
    "video-off-to-vdd-off-ms": ("end of data to VDD off, minimum", "T3", "T10"),
    "off-time-ms": ("VDD off to VDD on again, minimum", "T4", "T12"),
    "led-gap-ms": ("VLED to PWM, and PWM to enable, minimum", "", ""),
    "idle-max-ms": ("end of data to VDD off, maximum", "T3", "T10"),
    "min-duty-percent": ("duty of the backlight's PWM, minimum", "", ""),
}


def listing(panels: list[Panel]) -> str:
    return "\n".join(
        f"{panel.key:14}{panel.name:14}{panel.timing.size:11}{panel.link:11}"
        f"{'LED' if panel.led else 'CCFL':6}{panel.timing.hz / 1e6:g} MHz"
        for panel in panels
    )


def span(minimum: float, maximum: float, unit: str = "") -> str:
    if minimum and maximum:
        return f"{minimum:g} to {maximum:g}{unit}"
    if minimum or maximum:
        return f"at {'least' if minimum else 'most'} {minimum or maximum:g}{unit}"
    return "no limit given"


def backlight_pins(period_ns: int) -> list[str]:
    return [
        "vled-supply = <&reg_lcd_12v>;",
        f"pwms = <&pwm1 0 {period_ns} 0>;",
        "led-enable-gpios = <&gpio1 5 GPIO_ACTIVE_HIGH>;",
    ]


def backlight(panel: Panel) -> list[str]:
    return backlight_pins(panel.pwm_period) if panel.led else ["backlight = <&inverter>;"]


def delay_table(panel: Panel) -> list[str]:
    """List each delay as a flag of auo-panel overlay, with the default value to replace."""
    rows = []
    for each in properties.PROPERTIES:
        if each.applies_to(panel) and each.parameter in STEPS:
            edges, *symbols = STEPS[each.parameter]
            symbol = symbols[panel.edp] and f"; often {symbols[panel.edp]}"
            value = panel[each.member] // each.scale
            rows.append(f"  {edges + symbol:50}--set {each.name}={value}")
    return rows


def node_with(compatible: str, link: str, extra_lines: list[str]) -> str:
    edp = link == "eDP"
    lines = [f'compatible = "{compatible}";', "power-supply = <&reg_lcd_3v3>;", *extra_lines]
    if edp:
        lines += ["hpd-gpios = <&gpio1 6 GPIO_ACTIVE_HIGH>;"]

    def endpoint(label: str, remote: str) -> list[str]:
        return [f"\t{label}: endpoint {{", f"\t\tremote-endpoint = <&{remote}>;", "\t};"]

    if link == "dual LVDS":
        lines += ["", "ports {", "\t#address-cells = <1>;", "\t#size-cells = <0>;"]
        for index, pixels in enumerate(("odd", "even")):
            port = [f"port@{index} {{", f"\treg = <{index}>;", f"\tdual-lvds-{pixels}-pixels;", ""]
            port += [*endpoint(f"panel_in_{pixels}", f"lvds{index}_out"), "};"]
            lines += ["", *(f"\t{line}" for line in port)]
    else:
        lines += ["", "port {", *endpoint("panel_in", "edp_out" if edp else "lvds_out")]
    return "\n".join(["panel {", *(f"\t{line}".rstrip() for line in [*lines, "};"]), "};"])


def node(panel: Panel) -> str:
    return node_with(panel.compatible, panel.link, backlight(panel))


def details(panel: Panel) -> str:
    def axis(lengths: Axis) -> str:
        parts = (f"{name} {length}" for name, length in vars(lengths).items())
        return f"{', '.join(parts)}, total {lengths.total}"

    def limit(name: str, unit: str = "", scale: int = 1) -> str:
        return span(panel[f"{name}.min"] / scale, panel[f"{name}.max"] / scale, unit)

    def delay(name: str) -> int:
        return panel[f"delays.{name}"]

    timing, ramp, gap = panel.timing, delay("ramp"), delay("led_gap")
    mode = {
        "clock": f"{timing.hz / 1e6:g} MHz, {timing.refresh:.2f} Hz",
        "horizontal": axis(timing.h),
        "vertical": axis(timing.v),
        "size": f"{panel['mode.width_mm']} x {panel['mode.height_mm']} mm",
    }
    limits = {
        "clock": limit("limits.clock_khz", " MHz", 1000),
        "htotal": limit("limits.htotal"),
        "vtotal": limit("limits.vtotal"),
        "refresh": limit("limits.refresh_hz", " Hz"),
        "backlight PWM": limit("dimming.hz", " Hz"),
    }
    sequence = {"VDD to video": span(ramp + delay("vdd_to_video"), delay("idle_max"))}
    if panel.edp:
        sequence = {"VDD to HPD": span(0, delay("hpd_max"))}
    sequence |= {
        "video to light": span(delay("video_to_backlight"), 0),
        "dark to video off": span(delay("backlight_to_video_off"), 0),
        "video off to VDD off": span(delay("video_off_to_vdd_off_us") / 1000, delay("idle_max")),
        "VDD off time": span(ramp + delay("off_time"), 0),
    }
    if panel.led:
        limits["minimum duty"] = f"{panel['dimming.min_duty']} %"
        sequence |= {"VLED to PWM": span(ramp + gap, 0), "other LED gaps": span(gap, 0)}
    if panel["dimming.slow_hz"]:
        slow = f"{panel['dimming.slow_min_duty']} % under {panel['dimming.slow_hz']} Hz"
        limits["minimum duty"] += f", or {slow}"

    text = f"{panel.name}: {timing.size}, {panel.link}, {'LED' if panel.led else 'CCFL'}"
    text += f", EDID ID {panel.identity}\n"
    for title, rows in (("Mode", mode), ("Limits", limits), ("Sequence, ms with ramps", sequence)):
        text += f"\n{title}\n" + "".join(f"  {name:22}{value}\n" for name, value in rows.items())
    return (
        f"{text}\nNode; the labels and pins are examples, so put in your board's\n\n{node(panel)}"
    )

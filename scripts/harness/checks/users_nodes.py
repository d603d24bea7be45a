# SPDX-License-Identifier: GPL-2.0-only
"""Part of make test-tools: boots each node that users have stored, and each in the manual."""

import re
import textwrap

from auo_panel.panel import table
from auo_panel.panel.table import Panel

from ..export import shared_tables
from ..host import ROOT
from ..qemu import boards, timeline
from ..qemu.guest import Guest
from ..tally import Tally, expect
from . import display

PAGE = ROOT / "Documentation/converting.rst"
# This maps the examples' labels and pins to those of the virtual board.
REWIRING = {
    "&reg_lcd_3v3": "&vdd",
    "&reg_lcd_12v": "&vled",
    "&pwm1": "&pins",
    "&i2c2": "&ddc",
    "GPIO_ACTIVE_HIGH": "0",
    r"(?<=\senable-gpios = <)&gpio1 \d+": "&pins 0",
    r"(?<=led-enable-gpios = <)&gpio1 \d+": "&pins 1",
    r"(?<=hpd-gpios = <)&gpio1 \d+": "&pins 2",
    r"(\w+: )?endpoint {\s*remote-endpoint = <&(lvds0?|edp)_out>;\s*};": boards.ENDPOINT,
    r"remote-endpoint = <&lvds1_out>;|pinctrl-.*": "",
}
CLOSED_SWITCH = "&pins { closed { gpio-hog; gpios = <0 0>; output-high; }; };"
# pwm-backlight leaves no gaps between the LED driver's pins.
LED_RULES = {"VLED to PWM", "PWM to enable", "enable off to PWM off", "PWM off to VLED off"}
# A node that matches a pattern has drawn that warning ever since its release.
KNOWN_WARNINGS = {
    "auo,timing-outside-datasheet": "panel-timing is outside the datasheet",
    r"(?s)b154pw02.*\sport {": "no odd and even ports",
    r"(?s)(b121ew03|b154pw02).*panel-timing": "panel-timing used unchecked",
}
STEPS = {
    "auo,vdd-to-video-ms": "VDD to video",
    "auo,video-to-light-ms": "video to light",
    "auo,dark-to-video-off-ms": "dark to video off",
    "auo,off-time-ms": "VDD off time",
}


def stored() -> dict[str, str]:
    paths = sorted(ROOT.glob("tests/devicetree-*/*.dtsi"))
    return {f"{path.parent.name}/{path.stem}": path.read_text() for path in paths}


def converted() -> dict[str, str]:
    """Apply each diff on the manual's page, and return the resulting nodes."""
    nodes = {}
    for block in re.findall(r"code-block:: diff\n\n((?:   .*\n|\n)+)", PAGE.read_text()):
        lines = textwrap.dedent(block).splitlines()
        was = re.findall(r'- +compatible = "(.*)"', block)[0]
        nodes[f"converted from {was}"] = "\n".join(line[1:] for line in lines if line[:1] != "-")
    expect(nodes, f"{PAGE} has no example")
    return nodes


def connected_panel(node: str) -> Panel:
    """Return the panel to connect: the node's model, or one that suits a generic node."""
    key = re.findall(r'compatible = "auo,(.*?)"', node)[0]
    lvds = "b154pw02-v1" if "dual-lvds" in node else "b156xw02-v7"
    return table.find({"notebook-lvds": lvds, "notebook-edp": "b156han04.4"}.get(key, key))


def unknown_edid(panel: Panel) -> str:
    """Give the virtual panel a product code that the driver does not know."""
    edid = bytearray(shared_tables.raw_edid(panel))
    edid[10] ^= 0x55
    edid[-1] = -sum(edid[:-1]) % 256
    return f"&pins {{ test,edid = [{edid.hex(' ')}]; }};"


def board(guest: Guest, panel: Panel, node: str) -> str:
    tree = boards.virt(panel, guest.kernel, external="&inverter" in node)
    tree += "/delete-node/ &panel; &pins { /delete-node/ aux-bus; };"
    tree += unknown_edid(panel) * ("auo,notebook-" in node)
    tree += CLOSED_SWITCH * (not re.search(r"\senable-gpios", node))
    for theirs, ours in REWIRING.items():
        node = re.sub(theirs, ours, node)
    return f"{tree} {'&pins' if 'aux-bus' in node else '/'} {{\n{node}\n}};"


def show_picture(guest: Guest, title: str, node: str) -> None:
    panel = connected_panel(node)
    numbers = {name: int(value) for name, value in re.findall(r"([\w,-]+) = <(\d+)>", node)}
    hz = numbers.get("clock-frequency", panel.timing.hz)
    show = f"show arcpgu {panel.timing.size} 4; sleep 1\n"
    job = f"""coldplug
        {show} {show}
        modetest -M arcpgu -c
        report seen
        dmesg -r | grep '^<[0-4]>.*panel-auo-notebook'
        cat /sys/kernel/debug/auo-notebook-*/status
    """
    log = guest.boot(title, job, board(guest, panel, node) + boards.pixel_clock(hz))
    expect(re.search(rf" {hz // 1000} .*prefer", display.connector(log)), "another mode is offered")

    known = tuple(text for cause, text in KNOWN_WARNINGS.items() if re.search(cause, node))
    said = re.findall(r"^<\d>.*?panel-auo-notebook \S+ (.*)", log, re.MULTILINE)
    expect(all(line.startswith(known) for line in said), f"the driver said {said}")

    seen = timeline.parse(log, "seen")
    expected_violations = LED_RULES if panel.led and "&inverter" in node else set()
    seen.broken[:] = [rule for rule in seen.broken if rule not in expected_violations]
    display.expect_legal_and_off(seen, 2)

    # The driver adds a ramp to some delays. The conservative defaults differ by more than that.
    ramp = table.generic_panel(panel.link)["delays.ramp"]
    for name in numbers.keys() & STEPS.keys():
        row = re.findall(rf"^{STEPS[name]} +\S+ +(\S+)", log, re.MULTILINE)[0]
        minimum = float(row.strip("-") or 0)
        expect(0 <= minimum - numbers[name] <= ramp, f"the driver keeps {minimum} ms for {name}")


def run_all(guest: Guest, tally: Tally) -> None:
    for title, node in (stored() | converted()).items():
        if "aux-bus" in node and not guest.kernel.has("DRM_DISPLAY_DP_AUX_BUS"):
            tally.skip(title, f"Linux {guest.kernel} has no virtual AUX controller")
            continue
        with tally.check(f"{guest.kernel}: {title} gives a picture"):
            show_picture(guest, title, node)

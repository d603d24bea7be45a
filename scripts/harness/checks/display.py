# SPDX-License-Identifier: GPL-2.0-only
"""The driver as a user meets it: autoloaded, behind a mainline display driver and modetest."""

import re

from auo_panel.panel import table
from auo_panel.panel.table import Panel

from ..qemu import boards, modules, timeline
from ..qemu.guest import Guest
from ..qemu.kernel import Kernel
from ..qemu.timeline import Timeline
from ..tally import Tally, expect

ANY_LED_PANEL = "b156xw02-v7"
LOGO_CAST = "panel_simple_loader_protect"


def connector(log: str) -> str:
    """Return the output of "modetest -c", up to the connector's properties."""
    found = re.search(r"^Connectors:\n(.*?)^  props:", log, re.MULTILINE | re.DOTALL)
    expect(found, "modetest found no connector")
    return found[1] if found else ""


def expect_mode(log: str, panel: Panel) -> None:
    timing = panel.timing
    modes = re.findall(r"^  #\d+ (.*)", connector(log), re.MULTILINE)
    wanted = rf"{timing.size} .* {timing.h.total} .* {timing.v.total} {timing.hz // 1000} .*prefer"
    expect(len(modes) == 1 and re.match(wanted, modes[0]), f"the modes on offer are {modes}")
    expect(f"setting mode {timing.size}" in log, "modetest set no mode")
    expect("failed to set mode" not in log, "the host refused the mode")


def expect_legal_and_off(seen: Timeline, cycles: int) -> None:
    expect(not seen.broken, f"broken: {', '.join(seen.broken)}")
    backlight_ons = len(seen.times("light", True))
    expect(backlight_ons == cycles, f"the backlight came on {backlight_ons} times, not {cycles}")
    expect(not seen.is_high("VDD") and not seen.is_high("VLED"), "a rail is still on")


def two_cycles(panel: Panel) -> str:
    """Return a job that turns the panel on twice, with a whole power cycle in between."""
    show = f"show arcpgu {panel.timing.size} 2\n"
    idle_us = panel["delays.idle_max"] * 500
    return f"""coldplug
        cat /sys/kernel/debug/auo-*/status | sed -n 's/^enable off to PWM off/before any cycle:/p'
        {show} usleep {idle_us}
        {show} usleep {idle_us + 1_000_000}
        modetest -M arcpgu -c
        report seen
        cat /sys/kernel/debug/auo-notebook-*/status
    """


def modetest(guest: Guest, panel: Panel) -> tuple[str, Timeline]:
    log = guest.boot(f"modetest-{panel.key}", two_cycles(panel), boards.virt(panel, guest.kernel))
    seen = timeline.parse(log, "seen")
    expect_mode(log, panel)
    expect_legal_and_off(seen, 2)
    expect_status(log, panel, seen)
    return log, seen


def expect_status(log: str, panel: Panel, seen: Timeline) -> None:
    """The status file must agree with what the pins did."""
    for line in (f"model: {panel.name}", "figures: table", "mode from: table", "state: off"):
        expect(f"\n{line}\n" in log, f"the status file does not say '{line}'")
    unmeasured = re.search(r"^before any cycle: +- ", log, re.MULTILINE)
    expect(unmeasured, "the status file has a time for a step that never happened")
    for step in seen.steps:
        row = re.search(rf"^{step.name} +([\d.]+) +([\d.-]+) +([\d.-]+)$", log, re.MULTILINE)
        if step.name == "HPD to video":
            continue
        row_ms = [0 if cell == "-" else float(cell) for cell in row.groups()] if row else [-1]
        agrees = abs(row_ms[0] - step.ms) < 2 and row_ms[1:] == [step.minimum, step.maximum]
        expect(agrees, f"the status file has {row_ms} for {step}")


def suspend(guest: Guest) -> None:
    """arcpgu does nothing at suspend, so the panel has to look after itself."""
    panel = table.find(ANY_LED_PANEL)
    job = f"""coldplug
        show arcpgu {panel.timing.size} 12 &
        sleep 2
        echo +4 > /sys/class/rtc/rtc0/wakealarm
        echo freeze > /sys/power/state
        report woke
        echo "slept $(cat /sys/devices/system/cpu/cpu0/cpuidle/state1/s2idle/usage) times"
        wait
    """
    log = guest.boot("suspend", job, boards.virt(panel, guest.kernel))
    seen = timeline.parse(log, "woke")
    expect(re.search(r"^slept [1-9]", log, re.MULTILINE), "the kernel's clock never stopped")
    expect(
        len(seen.times("light", True)) == 2 and seen.is_high("light"), "the backlight stayed off"
    )
    # arcpgu's video runs on while VDD is off.
    expect(seen.broken == ["video off to VDD off"], f"broken: {seen.broken}")
    off = seen.times("VDD", True)[1] - seen.times("VDD", False)[0]
    expect(off > 2000, f"VDD was off for only {off} ms of the sleep")
    # The alarm rings on a whole second, at most four after it was set.
    took = seen.times("VDD", True)[1] - seen.times("light", False)[0]
    expect(
        took < 4100,
        f"the off time was waited again after waking: {took} ms from backlight off to VDD",
    )


def reload_and_reboot(guest: Guest) -> None:
    panel = table.find(ANY_LED_PANEL)
    show = f"show arcpgu {panel.timing.size} 1"
    job = f"""coldplug
        {show}
        rmmod panel-auo-notebook
        modetest -M arcpgu -c > /dev/null
        echo a000000.display > /sys/bus/platform/drivers/arcpgu/unbind
        echo encoder > /sys/bus/platform/drivers/lvds-codec/unbind
        modprobe panel-auo-notebook
        echo encoder > /sys/bus/platform/drivers/lvds-codec/bind
        echo a000000.display > /sys/bus/platform/drivers/arcpgu/bind
        {show}
        sleep 1
        report seen
        {show}
        echo "=== end"
        reboot -f
    """
    log = guest.boot("reload", job, boards.virt(panel, guest.kernel))
    expect_legal_and_off(timeline.parse(log, "seen"), 2)
    expect("reboot: Restarting system" in log, "the reboot did not finish")


def backlight_is_named(guest: Guest, external: bool) -> None:
    """The Raspberry Pi's desktop finds the backlight by the connector's name."""
    job = "coldplug; modetest -M arcpgu -c; echo named $(cat /sys/class/backlight/*/display_name)"
    board = boards.virt(table.find(ANY_LED_PANEL), guest.kernel, external)
    expect("\nnamed LVDS-1\n" in guest.boot("display-name", job, board), "it has another name")


def casts_for_logo(kernel: Kernel) -> bool:
    return f"\t{LOGO_CAST}\t" in (kernel.output / "Module.symvers").read_text()


def as_if_it_cast(guest: Guest) -> Guest:
    """Rebuild the driver as if the kernel exported Rockchip's panel_simple_loader_protect()."""
    symbols = modules.work_folder(guest.kernel, "logo") / "rockchip.symvers"
    symbols.write_text(f"0x00000000\t{LOGO_CAST}\tvmlinux\tEXPORT_SYMBOL\t\n")
    driver = modules.build(guest.kernel, f"KBUILD_EXTRA_SYMBOLS={symbols}").glob("*.ko")
    return Guest(guest.kernel, [*guest.modules.glob("extra/*"), *driver], f"{guest.name}-logo")


def rockchip_logo(guest: Guest, casts: bool) -> None:
    """Only a kernel that casts the panel for its logo, on a route to ours, may stop the probe."""
    panel = table.find(ANY_LED_PANEL)
    routes = """/ {
        route-elsewhere { connect = <&host_out>; logo,offset = <0>; };
        route-off { connect = <&display_out>; logo,offset = <0>; status = "disabled"; };
        route-lvds { connect = <&display_out>; logo,offset = <0>; };
    };"""
    job = "coldplug; ls /sys/kernel/debug"
    log = guest.boot("logo", job, boards.virt(panel, guest.kernel) + routes)
    named = set(re.findall(r"crash on U-Boot's logo: .* in /(\S+)", log))
    expect(named == ({"route-lvds"} if casts else set()), f"the routes named are {named}")
    expect(("auo-notebook-panel" in log) != casts, f"the driver has {'' if casts else 'not '}bound")


def run(guest: Guest, tally: Tally) -> None:
    for panel in table.panels():
        with tally.check(f"{guest.kernel}: modetest on {panel.name}"):
            modetest(guest, panel)
    with tally.check(f"{guest.kernel}: suspend with the backlight on"):
        suspend(guest)
    with tally.check(f"{guest.kernel}: module reload, then reboot"):
        reload_and_reboot(guest)
    if "display_name" in (guest.kernel.source / "include/linux/backlight.h").read_text():
        with tally.check(f"{guest.kernel}: the backlight's display_name"):
            backlight_is_named(guest, external=False)
            backlight_is_named(guest, external=True)
    with tally.check(f"{guest.kernel}: a Rockchip logo route"):
        rockchip_logo(guest, casts_for_logo(guest.kernel))
    if not casts_for_logo(guest.kernel):
        with tally.check(f"{guest.kernel}: a Rockchip logo route, if the kernel had the cast"):
            rockchip_logo(as_if_it_cast(guest), casts=True)

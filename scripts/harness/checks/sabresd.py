# SPDX-License-Identifier: GPL-2.0-only
"""Part of make check-overlays: the SabreSD's own tree and our overlay, booted behind imx-ldb."""

import itertools
import re
from dataclasses import replace
from pathlib import Path

from auo_panel.panel import table

from ..host import BUILD
from ..qemu import boards, kernel, modules, timeline
from ..qemu.guest import Guest
from ..tally import Tally, expect
from . import bridges, display, overlays, reach

OVERLAY = "imx6q-sabresd-b156xw02-v7"
DTBO = BUILD / "overlays" / f"{OVERLAY}.dtbo"
MACHINE = ("qemu-system-arm", "-M", "sabrelite", "-m", "512", "-nodefaults", "-display", "none")
ONE_CPU_OF_FOUR = "arm_dt_init_cpu_maps"
# The IPU needs whole groups of 8 pixels, and 7.3 no longer pads a dumb buffer to that.
BUFFER = "1368x768"
# pwm-backlight switches VLED and the PWM in its own sequence.
LED_SEQUENCE_RULES = {"VLED to PWM", "PWM off to VLED off"}
WIRING = (
    *("--vdd-gpio", "gpio6:15", "--pad", "0x2ec 0x6d4 0 5 0 0x130b0"),
    *("--vled-gpio", "gpio6:16", "--pad", "0x2f0 0x6d8 0 5 0 0x130b0"),
)


def show_picture(guest: Guest, generated: bool) -> None:
    """Boot with the overlay that we ship, or with the one that auo-panel overlay writes."""
    panel = table.find("b156xw02-v7")
    source = guest.kernel.source
    (dts,) = overlays.boards(source, DTBO)
    board = guest.folder / "sabresd.dts"
    board.write_text(
        f'#include "{dts}"\n#include "{boards.BOARDS}/sabresd.dtsi"\n'
        f"/ {{ {boards.virtual_panel(panel)} }};"
    )
    base = overlays.base_tree(source, board, guest.folder)
    tree = guest.folder / "board.dtb"
    if generated:
        reach.apply(base, reach.command(base, ["--panel", panel.key, *WIRING]), tree)
    else:
        overlays.merge(base, DTBO, [], tree)
    job = f"""coldplug
        awk -F: '/imx_drm/ {{ print $1 + 0; exit }}' /proc/interrupts \\
            > /sys/module/auo_notebook_sampler/parameters/frame_irq
        first() {{ modetest -M imx-drm | grep -A 2 "^$1:" | tail -n 1 | cut -f 1; }}
        crtc=$(first CRTCs)
        sleep 2 | modetest -M imx-drm -a -s "$(first Connectors)@$crtc:{panel.timing.size}" \\
            -P "$(first Planes)@$crtc:{BUFFER}+0+0"
        cat /sys/kernel/debug/pwm
        sleep 1
        modetest -M imx-drm -c
        report seen
    """
    log = guest.boot_on(
        [*MACHINE, "-dtb", tree], "ttymxc0 earlycon", "picture", job, 180, ONE_CPU_OF_FOUR
    )
    seen = timeline.parse(log, "seen")
    display.expect_mode(log, panel)
    broken = [rule for rule in seen.broken if generated or rule not in LED_SEQUENCE_RULES]
    display.expect_legal_and_off(replace(seen, broken=broken), 1)
    expect(re.search(rf"[ /]{panel.pwm_period} ns", log), "the PWM has another period")
    bridges.expect_quiet(log)


def run_all(sources: list[Path], tally: Tally) -> None:
    for source, generated in itertools.product(sources, (False, True)):
        overlay = "auo-panel's overlay for the SabreSD" if generated else OVERLAY
        title = f"{overlay} boots on {kernel.version(source)}, and turns the panel on"
        if not (kernel.is_packaged(source) and overlays.boards(source, DTBO)):
            tally.skip(title, "only the test kernels from 6.12 on have that board")
            continue
        with tally.check(title):
            built = kernel.test_kernel(source)
            name = f"sabresd-{kernel.version(source)}"
            show_picture(Guest(built, modules.for_tests(built), name), generated)

# SPDX-License-Identifier: GPL-2.0-only
"""Part of make test: panels behind the kernel's own Rockchip and i.MX8MP display drivers.

Each row of cases() is one boot. The hardware is the model in kunit/mock/soc/.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from auo_panel.panel import table
from auo_panel.panel.table import Panel

from ..export.overlays import FOLDER
from ..qemu import boards, modules, timeline
from ..qemu.guest import Guest
from ..qemu.kernel import Kernel, is_packaged, series, version
from ..tally import Tally, expect
from . import bridges, devicetree, display, overlays, reach

# The alarm may ring a second early, and the sleep must still outlast any other time without VDD.
SLEEP_S = 5


@dataclass(frozen=True)
class Trait:
    """A trait is something that only some kernels' drivers have, found by words in their source."""

    name: str
    file: str
    words: str

    def is_in(self, kernel: Kernel) -> bool:
        return self.words in (kernel.source / "drivers/gpu/drm" / self.file).read_text()


AUX_BUS = Trait("AUX bus on Rockchip", "bridge/analogix/analogix_dp_core.c", "dp_aux_populate_bus")
RK3588_EDP = Trait("eDP on RK3588", "rockchip/analogix_dp-rockchip.c", "rk3588-edp")
LOST_PANEL = Trait("LVDS loses the panel", "rockchip/rockchip_lvds.c", "lvds->panel = NULL")


@dataclass(frozen=True)
class Soc:
    name: str
    # This file is in qemu/boards/, and has the two labels below.
    tree: str
    output: str
    port: str
    driver: str = "rockchip"
    drm_node: str = "/display-subsystem"
    needs: Trait | None = None


RK3399 = Soc("RK3399 eDP", "rk3399.dtsi", "edp", "edp_out")
RK3588 = Soc("RK3588 eDP", "rk3588.dtsi", "edp0", "edp0_out", needs=RK3588_EDP)
PX30 = Soc("PX30 LVDS", "px30.dtsi", "lvds", "lvds_out")
IMX8MP = Soc(
    "i.MX8MP LVDS",
    "imx8mp.dtsi",
    "lvds_bridge",
    "ldb_out",
    driver="imx-lcdif",
    drm_node="/display-controller@32e90000",
)


@dataclass(frozen=True)
class Case:
    soc: Soc
    panel: Panel
    how: str
    # This source is added to the tree, where the panel is &panel and the virtual panel &pins.
    extra: str = ""
    aux_bus: bool = False
    # These files of qemu/boards/ replace the usual panel node. With (), the tree has no panel.
    board: tuple[str, ...] | None = None
    # This overlay, as source or compiled, is applied last.
    overlay: Path | None = None
    # With these flags, the overlay is what auo-panel overlay writes for the tree.
    flags: str = ""
    bpc: int = 6
    # On a kernel with this fault, the boot must show it in place of a working panel.
    host_fault: tuple[Trait, Callable[[Guest, "Case"], None]] | None = None

    def __str__(self) -> str:
        return f"{self.panel.name} on {self.soc.name}, {self.how}"


def base_tree(guest: Guest, case: Case) -> Path:
    """Build the tree without the overlay, and keep its labels."""
    soc = case.soc
    text = boards.soc([soc.tree, *(case.board or ())], case.panel)
    if case.board is None:
        text += boards.panel_on(soc.output, soc.port, case.panel, case.aux_bus)
    return guest.virt_devicetree(text + case.extra, "-@")


def boot(guest: Guest, case: Case, job: str) -> str:
    tree, overlay = base_tree(guest, case), case.overlay
    if overlay:
        if overlay.suffix != ".dtbo":
            overlay = devicetree.compile_text(overlay.read_text(), guest.folder / "own.dtbo", "-@")
        tree = overlays.merge(tree, overlay, [], guest.folder / "merged.dtb")
    if case.flags:
        written = reach.command(tree, ["--panel", case.panel.key, *case.flags.split()])
        tree = reach.apply(tree, written, guest.folder / "merged.dtb")
    start = f"""coldplug
        until [ -e /dev/dri/card0 ] || [ $((tries += 1)) = 30 ]; do usleep 100000; done
        modetest -M {case.soc.driver} -c
    """
    return guest.boot_on([*guest.virt, "-dtb", tree], "ttyAMA0", str(case), start + job)


def expect_size(log: str, panel: Panel) -> None:
    size = f"{panel['mode.width_mm']}x{panel['mode.height_mm']}"
    expect(size in display.connector(log).split(), f"the connector's size is not {size} mm")


def works(guest: Guest, case: Case) -> str:
    """Show a picture, change the mode, wake from cold, suspend, and reboot. Return the times."""
    job = f"""show {case.soc.driver} {case.panel.timing.size} 60 &
        until report boot | grep -q 'high|light' || [ $((tries += 1)) = 60 ]; do usleep 200000; done
        modprobe auo-notebook-cycle display={case.soc.drm_node} gaps_ms=0,{bridges.COLD_MS}
        report cycled
        echo +{SLEEP_S} > /sys/class/rtc/rtc0/wakealarm
        echo freeze > /sys/power/state
        report woke
        echo "=== end"
        reboot -f
    """
    log = boot(guest, case, job)
    display.expect_mode(log, case.panel)
    expect_size(log, case.panel)
    cycled, woke, last = (timeline.parse(log, tag) for tag in ("cycled", "woke", "last"))
    for seen, when in ((cycled, ""), (woke, "in suspend, "), (last, "at shutdown, ")):
        bridges.expect_legal(seen, when)
        expect(seen.steps, f"{when}the virtual panel saw nothing")
    # 6.12's Analogix driver disables the panel before each training, and the DRM core says so.
    bridges.expect_quiet(log, "Skipping disable")
    depths = set(map(int, re.findall(r"^depth\|(\d+)", log, re.MULTILINE)))
    expect(depths == {case.bpc}, f"the host sent {depths} bits a colour, not {case.bpc}")

    change, cold = bridges.read_cycles(log, 2)
    expect(cold.power_ups == 1, "VDD stayed on while the display was off")
    off_ms = next(step.ms for step in woke.steps if step.name == "VDD off time")
    expect(off_ms > 2 * bridges.COLD_MS, "VDD stayed on during suspend")
    expect(woke.is_high("light") and woke.is_high("video"), "there is no picture after suspend")
    still_on = {"light", "video", "VDD"}.intersection(last.high)
    expect(not still_on, f"still on after the shutdown: {', '.join(sorted(still_on))}")
    changed = change.off_ms + change.wake_ms
    return f"wake {cold.wake_ms:.0f}, off {cold.off_ms:.0f}, mode change {changed:.0f} ms"


def loses_the_panel(guest: Guest, case: Case) -> None:
    """The host never calls the panel, and sends it one of the DRM core's fallback modes."""
    log = boot(guest, case, f"show {case.soc.driver} 1024x768 1; report seen")
    seen = timeline.parse(log, "seen")
    expect(case.panel.timing.size not in display.connector(log), "the panel's mode is on offer")
    expect("VDD to video" in seen.broken, "video did not reach an unpowered panel")
    expect(not seen.times("light", True), "the backlight came on")


def generated(soc: Soc, panel: Panel, extra: str = "") -> Case:
    """The tree has no panel, and its output is disabled. The rail before VDD's switch is on."""
    extra += f'&{soc.output} {{ status = "disabled"; }};'
    extra += "&pins { rail-hog { gpio-hog; gpios = <4 0>; output-high; }; };"
    flags = "--vdd-gpio pins:0 --led-enable-gpio pins:1 --vled-gpio pins:5 --pwm pins"
    fault = (LOST_PANEL, loses_the_panel) if soc is PX30 else None
    return Case(soc, panel, "by auo-panel overlay", extra, board=(), flags=flags, host_fault=fault)


def cases() -> list[Case]:
    edp, lvds, dual = map(table.find, ("b156han04.4", "b156xw02-v7", "b154pw02-v1"))
    unknown = boards.unknown_panel(edp)
    no_hpd = "&panel { no-hpd; };"
    late_hpd = "&edp { force-hpd; }; &pins { test,hpd-ms = <195>; };"
    jeida = '&panel { data-mapping = "jeida-18"; };'
    excavator = FOLDER / "rk3399-sapphire-excavator-b156han04.4.dtso"
    evk = FOLDER / "imx8mp-evk-b154pw02-v1.dtso"
    return [
        Case(RK3399, edp, "with no-hpd", no_hpd),
        Case(RK3399, unknown, "on the AUX bus", aux_bus=True),
        Case(RK3399, unknown, "with no AUX bus and no timing", no_hpd),
        Case(RK3399, edp, "with force-hpd and a late HPD", late_hpd, aux_bus=True),
        Case(RK3399, edp, "on the Excavator", board=("excavator.dtsi",), overlay=excavator),
        Case(RK3588, edp, "on the AUX bus", aux_bus=True),
        Case(PX30, lvds, "with data-mapping", jeida, host_fault=(LOST_PANEL, loses_the_panel)),
        generated(RK3399, edp),
        generated(RK3588, edp, "/delete-node/ &vp0_out_edp0; /delete-node/ &edp0_in_vp0;"),
        generated(PX30, lvds, "&lvds { /delete-property/ rockchip,output; };"),
        Case(IMX8MP, lvds, "on one link"),
        Case(IMX8MP, dual, "on the EVK", board=("imx8mp-evk.dtsi",), overlay=evk),
    ]


def check(guest: Guest, case: Case, tally: Tally) -> None:
    title = f"{guest.kernel}: {case}"
    needs = [case.soc.needs, AUX_BUS if case.aux_bus else None]
    if missing := [need.name for need in needs if need and not need.is_in(guest.kernel)]:
        tally.skip(title, f"this kernel has no {missing[0]}")
    elif case.host_fault and case.host_fault[0].is_in(guest.kernel):
        fault, shows_it = case.host_fault
        with tally.check(f"{title}: as expected of this kernel, {fault.name}"):
            shows_it(guest, case)
    else:
        with tally.check(title):
            print(f"     {works(guest, case)}")


def guest_for(kernel: Kernel) -> Guest:
    built = modules.for_tests(kernel) + modules.soc_drivers(kernel)
    return Guest(kernel, built, f"socs-{version(kernel.source)}-{kernel.arch.name}")


def run_all(kernel: Kernel, tally: Tally) -> None:
    if not is_packaged(kernel.source) or series(kernel.source) < (6, 12):
        why = "the model is for the drivers of the test kernels from 6.12 on"
        tally.skip(f"{kernel}: Rockchip's and i.MX8MP's display drivers", why)
        return
    guest = guest_for(kernel)
    for case in cases():
        check(guest, case, tally)

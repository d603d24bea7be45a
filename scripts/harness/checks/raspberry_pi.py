# SPDX-License-Identifier: GPL-2.0-only
"""make test-pi: the Pi overlays, booted behind mainline's vc4 or a mock of the Pi 5's calls."""

import re
from pathlib import Path

from auo_panel.panel import table
from auo_panel.panel.table import Axis, Panel, Timing
from auo_panel.timing import config_txt, host_timing, hosts
from auo_panel.timing.host_timing import Choice
from auo_panel.timing.hosts import Host

from ..export.overlays import build
from ..host import BUILD
from ..qemu import boards, modules, timeline
from ..qemu.guest import Guest
from ..qemu.kernel import Kernel, series, version
from ..tally import Tally, expect
from . import bridges, devicetree, display, merged_tree, overlays

# The Pi 5 stops at the end of a frame, so its mode changes begin all through one.
PHASES, PHASE_MS = 6, 3


def has_vc4(host: Host) -> bool:
    return isinstance(host, hosts.Vc4)


def base_board(panel: Panel, host: Host, choice: Choice, dtbo: Path) -> str:
    files = ["pi4.dtsi"] if has_vc4(host) else ["virt.dtsi", "pi5.dtsi"]
    text = f"/ {{ {boards.virtual_panel(panel)} }};"
    text += "".join((boards.BOARDS / name).read_text() for name in (*files, "pi-header.dtsi"))
    if not has_vc4(host):
        text += boards.pixel_clock(choice.offered.hz)
    # Whatever else the overlay names has to exist, and need do nothing.
    labels = merged_tree.find(devicetree.read(dtbo), "__fixups__").properties
    absent = [label for label in labels if f"\t{label}: " not in text]
    return text + "".join(f"/ {{ {label}: absent-{label} {{ }}; }};" for label in absent)


def rewire(tree: devicetree.Node) -> None:
    """Lead the PWM, the EDID bus and arcpgu's output to their virtual counterparts."""

    def phandle(name: str) -> bytes:
        return merged_tree.find(tree, name).properties["phandle"]

    for node in tree.walk():
        if "pwms" in node.properties:
            period = node.properties["pwms"][8:]
            node.properties["pwms"] = phandle("virtual-panel") + bytes(4) + period
        if "ddc-i2c-bus" in node.properties:
            node.properties["ddc-i2c-bus"] = phandle("ddc")
        if node.name.startswith("display@"):
            *_, output = node.walk()
            *_, dsi = merged_tree.find(tree, "virtual-dsi").walk()
            output.properties["remote-endpoint"] = dsi.properties["remote-endpoint"]


def board(guest: Guest, panel: Panel, host: Host, choice: Choice) -> Path:
    """Build the board's tree with the parameters that auo-panel fit prints."""
    dtbo = BUILD / "overlays" / f"{config_txt.overlay(panel, host)}.dtbo"
    base = guest.virt_devicetree(base_board(panel, host, choice, dtbo), "-@")
    words = [*host.parameters, *config_txt.parameters(panel, choice)]
    tree = devicetree.read(overlays.merge(base, dtbo, words, guest.folder / "merged.dtb"))
    rewire(tree)
    return guest.compile_devicetree(f"/dts-v1/; {tree.source()}")


def outputs(log: str) -> set[Timing]:
    """Return the timings that vc4's registers held at each start of video, to the kHz."""
    rows = [list(map(int, row.split("|"))) for row in re.findall(r"(?m)^output\|(.*)", log)]
    return {Timing(hz // 1000 * 1000, Axis(*rest[:4]), Axis(*rest[4:])) for hz, *rest in rows}


def show_picture(guest: Guest, panel: Panel, host: Host, choice: Choice) -> str:
    """Turn the panel on, change the mode, wake it from cold, and reboot while it is on."""
    driver, node = ("vc4", "/gpu") if has_vc4(host) else ("arcpgu", "/display@a000000")
    gaps = [0] * (1 if has_vc4(host) else PHASES) + [bridges.COLD_MS]
    job = f"""coldplug
        until [ -e /dev/dri/card0 ] || [ $((tries += 1)) = 30 ]; do usleep 100000; done
        show {driver} {panel.timing.size} 25 &
        until report boot | grep -q 'high|light' || [ $((tries += 1)) = 60 ]; do usleep 200000; done
        modprobe auo-notebook-cycle display={node} on_ms={PHASE_MS} \\
            gaps_ms={",".join(map(str, gaps))}
        report seen
        echo "=== end"
        reboot -f
    """
    machine: list[str | Path] = [*guest.virt, "-dtb", board(guest, panel, host, choice)]
    log = guest.boot_on(machine, "ttyAMA0", f"{host.name}-{panel.key}", job)
    changes = bridges.read_cycles(log, len(gaps))[:-1]
    seen, last = timeline.parse(log, "seen"), timeline.parse(log, "last")
    bridges.expect_legal(seen)
    expect(last.steps, "there is no report from the shutdown")
    bridges.expect_legal(last, "at shutdown, ")
    expect(not last.is_high("video"), "video runs on after the shutdown")
    expect(not (has_vc4(host) and last.is_high("VDD")), "VDD stays on after the shutdown")
    warnings = {"outside": choice.too_slow, "no published limits": not panel["limits.htotal.min"]}
    bridges.expect_quiet(log, *(words for words, due in warnings.items() if due))
    if has_vc4(host):
        got = outputs(log)
        expect(got == {choice.output}, f"fit promised {choice.output}, and the panel got {got}")

    steps = [step for step in seen.steps if step.name in ("VDD to video", "video off to VDD off")]
    totals = sorted({round(change.off_ms + change.wake_ms) for change in changes})
    times = [f"{step.name} {step.ms:.1f}" for step in steps]
    return f"{', '.join(times)}, mode change {'/'.join(map(str, totals))} ms"


def run_all(kernel: Kernel, tally: Tally) -> None:
    expect(series(kernel.source) >= (6, 12), "the Pi's tests need Linux 6.12 or later")
    build()
    built = [*modules.for_tests(kernel), modules.vc4(kernel)]
    guest = Guest(kernel, built, f"pi-{version(kernel.source)}")
    pis = [host for host in hosts.HOSTS.values() if host.overlay]
    cases = [(host, panel) for host in pis for panel in bridges.panels()]
    lvds = table.find(display.ANY_LED_PANEL)
    cases += [(host.on_two_lanes(), lvds) for host in pis if host.lanes == 4]
    for host, panel in cases:
        if choice := host_timing.best(panel, host):
            with tally.check(f"{kernel}: {panel.name} on {host.name}"):
                print(f"     {show_picture(guest, panel, host, choice)}")

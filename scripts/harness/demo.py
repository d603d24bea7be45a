# SPDX-License-Identifier: GPL-2.0-only
"""make demo: one panel's connector, trace, timing diagram and picture."""

import json
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

from auo_panel.capture import node, node_config
from auo_panel.commands import check, fit
from auo_panel.edid import edid_input, links
from auo_panel.panel import properties
from auo_panel.panel.table import InputError, Panel

from .checks import capture, display, edids
from .host import BUILD, ROOT, Failure
from .qemu import boards, timeline
from .qemu.guest import Guest, read_clean_log
from .qemu.timeline import Timeline
from .tally import Tally, expect

SCANOUT_SECONDS = 120
# These are the upper bars of modetest's card. The digits say whether each has red, green and blue.
BARS = ["111", "110", "011", "010", "101", "100", "001"]
LARGEST = (1920, 1080)


@dataclass(frozen=True)
class Shown:
    panel: Panel
    # For a panel given by its EDID, these are its devicetree additions and its delays.
    devicetree: str = ""
    node: Path | None = None


def from_edid(path: Path, link: str, node_file: Path | None) -> Shown:
    if link and link not in links.OPTIONS:
        raise Failure(f"LINK={link}: give {' or '.join(links.OPTIONS)}")
    try:
        edid = edid_input.read(str(path))
        rates = fit.from_edid(edid, links.OPTIONS.get(link)).rates
    except InputError as why:
        raise Failure(f"EDID={path}: {why}".replace("--link ", "LINK=")) from None
    panel = next((rate for rate in rates if not rate.timing.flickers), rates[0])
    if panel.timing.h.active > LARGEST[0] or panel.timing.v.active > LARGEST[1]:
        raise Failure(
            f"EDID={path} is {panel.timing.size}, and QEMU's display controller ends at 1920x1080:"
            " use 'make check-edids' for this panel"
        )
    try:
        given = node.read(node_file) if node_file else node.Node()
        panel = node.apply(panel, given)
    except InputError as why:
        raise Failure(f"NODE={node_file}: {why}") from None
    values = dict(given.values)
    period = values.pop(node_config.PERIOD, 0)
    lines = [f"{properties.BY_NAME[name].name} = <{value}>;" for name, value in values.items()]
    lines += [f"pwms = <&pins 0 {period} 0>;"] * bool(period and panel.led)
    # The virtual EEPROM holds four blocks. The driver reads eDP's over DDC too, if there is no AUX.
    text = f"""&pins {{ test,edid = [{edid[:512].hex()}]; }};
        &panel {{ ddc-i2c-bus = <&ddc>; {" ".join(lines)} }};"""
    return Shown(panel, text, node_file)


def modetest(guest: Guest, shown: Shown) -> tuple[str, Timeline]:
    """Run modetest. The KUnit checker has no datasheet for an EDID, so auo-panel check decides."""
    panel = shown.panel
    if not shown.devicetree:
        return display.modetest(guest, panel)
    board = boards.virt(panel, guest.kernel) + shown.devicetree
    log = guest.boot("modetest-edid", display.two_cycles(panel), board)
    seen = timeline.parse(log, "seen")
    expect(
        len(seen.times("light", True)) == 2,
        f"the backlight stayed off: see {guest.log('modetest-edid')}",
    )
    return log, seen


def expect_test_card(ppm: bytes, panel: Panel) -> None:
    _, size, _, pixels = ppm.split(b"\n", 3)
    width, height = map(int, size.split())
    expect(f"{width}x{height}" == panel.timing.size, f"the picture is {width}x{height}")
    # QEMU pads each row.
    row = len(pixels) // height * (height // 2)
    middles = (row + 3 * (width * (2 * bar + 1) // 14) for bar in range(7))
    bars = ["".join(str(level >> 7) for level in pixels[at : at + 3]) for at in middles]
    expect(bars == BARS, "the picture is not the test card")


def scanout(guest: Guest, shown: Shown, picture: Path) -> None:
    """Save what QEMU's Exynos scans out. It starts video too early, so it gives no timeline."""
    panel = shown.panel
    job = f"""coldplug
        show exynos {panel.timing.size} {SCANOUT_SECONDS} &
        until grep -q 'state: lit' /sys/kernel/debug/auo-notebook-*/status; do sleep 1; done
        sleep 1
        echo "=== end"
        wait
    """
    log = guest.log(f"scanout-{panel.key}")
    log.write_text("")
    picture.unlink(missing_ok=True)
    command: list[str | Path] = ["qemu-system-arm", "-M", "smdkc210", "-nodefaults"]
    command += ["-display", "none", "-qmp", "stdio", "-serial", f"file:{log}"]
    command += ["-dtb", guest.compile_devicetree(boards.smdkc210(panel) + shown.devicetree)]
    command += guest.load(job, "console=ttySAC0 cpuidle.off=1")
    pipe = subprocess.PIPE

    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as qemu:

        def ask(verb: str, **arguments: str) -> None:
            print(
                json.dumps({"execute": verb, "arguments": arguments}), file=qemu.stdin, flush=True
            )
            if not any('"return"' in line or '"error"' in line for line in qemu.stdout or ()):
                raise Failure(f"QEMU stopped early, see {log}")

        try:
            ask("qmp_capabilities")
            deadline = time.monotonic() + SCANOUT_SECONDS
            while "=== end" not in log.read_text(errors="replace"):
                expect(time.monotonic() < deadline, f"no picture came, see {log}")
                # This controller's vblank only comes when the display is refreshed.
                ask("screendump", filename="/dev/null")
                time.sleep(0.01)
            ask("screendump", filename=str(picture), format="png")
            ask("screendump", filename=str(guest.folder / "card.ppm"))
        finally:
            qemu.kill()

    # On a busy machine those refreshes come late, and the display driver says so.
    read_clean_log(log, tolerate=r"wait_for_vblanks")
    expect_test_card((guest.folder / "card.ppm").read_bytes(), panel)


def run(guest: Guest, shown: Shown) -> None:
    panel = shown.panel
    folder = BUILD / "demo"
    folder.mkdir(exist_ok=True)
    log, seen = modetest(guest, shown)
    print(f"\n{panel.name} ({panel.compatible}) on Linux {guest.kernel}\n")
    print(display.connector(log))
    if panel.edp:
        print("QEMU has no eDP host, so an LVDS encoder stands in, and names the connector.\n")

    trace, picture = folder / f"{panel.key}.vcd", folder / f"{panel.key}.png"
    checked = capture.save_and_check(seen, panel, trace, shown.node)
    print(checked.stdout, end="", flush=True)
    expect(checked.returncode == 0, f"{trace} does not pass auo-panel check")
    scanout(guest, shown, picture)
    print(f"Trace:          {trace.relative_to(ROOT)}")
    print(f"Scan-out:       {picture.relative_to(ROOT)}")
    print("This was a virtual panel. Nobody has run the driver on a real one.")


def unknown_panel_passes(guest: Guest, tally: Tally) -> None:
    """Run the demo with an EDID up to its verdict, which must depend on the node's delays."""
    edid, given = edids.own_samples() / "b156xw02-v7-unknown.bin", guest.folder / "delays.dtsi"
    given.write_text("auo,video-to-light-ms = <200>; auo,off-time-ms = <400>;")
    with tally.check("the demo runs a panel from its EDID, with the delays in its node"):
        shown = from_edid(edid, "lvds", given)
        _, seen = modetest(guest, shown)
        for node_file, status in ((given, 0), (None, check.BROKEN)):
            done = capture.save_and_check(seen, shown.panel, given.with_suffix(".vcd"), node_file)
            expect(done.returncode == status, done.stdout)

# SPDX-License-Identifier: GPL-2.0-only
"""make demo: one panel's connector, trace, timing diagram and picture."""

import json
import subprocess
import time
from pathlib import Path

from auo_panel.panel.table import Panel

from .checks import capture, display
from .host import BUILD, ROOT, Failure
from .qemu import boards
from .qemu.guest import Guest, read_clean_log
from .tally import expect

SCANOUT_SECONDS = 120
# The upper bars of modetest's card, as whether each has red, green and blue.
BARS = ["111", "110", "011", "010", "101", "100", "001"]


def expect_test_card(ppm: bytes, panel: Panel) -> None:
    _, size, _, pixels = ppm.split(b"\n", 3)
    width, height = map(int, size.split())
    expect(f"{width}x{height}" == panel.timing.size, f"the picture is {width}x{height}")
    # QEMU pads each row.
    row = len(pixels) // height * (height // 2)
    middles = (row + 3 * (width * (2 * bar + 1) // 14) for bar in range(7))
    bars = ["".join(str(level >> 7) for level in pixels[at : at + 3]) for at in middles]
    expect(bars == BARS, "the picture is not the test card")


def scanout(guest: Guest, panel: Panel, picture: Path) -> None:
    """Save what QEMU's Exynos controller scans out. Its driver keeps no order, so no timeline."""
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
    command += ["-dtb", guest.compile_devicetree(boards.smdkc210(panel))]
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


def run(guest: Guest, panel: Panel) -> None:
    folder = BUILD / "demo"
    folder.mkdir(exist_ok=True)
    log, seen = display.modetest(guest, panel)
    print(f"\n{panel.name} ({panel.compatible}) on Linux {guest.kernel}\n")
    print(display.connector(log))
    if panel.edp:
        print("QEMU has no eDP host, so an LVDS encoder stands in, and names the connector.\n")

    trace, picture = folder / f"{panel.key}.vcd", folder / f"{panel.key}.png"
    checked = capture.save_and_check(seen, panel, trace)
    print(checked.stdout, end="", flush=True)
    expect(checked.returncode == 0, f"{trace} does not pass auo-panel check")
    scanout(guest, panel, picture)
    print(f"Trace:          {trace.relative_to(ROOT)}")
    print(f"Scan-out:       {picture.relative_to(ROOT)}")
    print("This was a virtual panel. Nobody has run the driver on a real one.")

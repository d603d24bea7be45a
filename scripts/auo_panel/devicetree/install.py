# SPDX-License-Identifier: GPL-2.0-only
"""How to install the overlay, for the kind of system that the tree came from."""

from pathlib import Path

from .tree import RUNNING

BOOT = Path("/boot")
COMPILE = "dtc -q -@ -o panel.dtbo panel.dts"
# Each kind of system is recognised by a file in its boot folder. The most specific comes first.
STEPS = {
    "armbianEnv.txt": "Armbian: sudo armbian-add-overlay panel.dts",
    "extlinux/extlinux.conf": f"extlinux: {COMPILE}, copy that to /boot, and add"
    " 'fdtoverlays /boot/panel.dtbo' to your entry in extlinux.conf. Leave out '/boot' there if it"
    " is a partition of its own.",
    "boot.scr": f"U-Boot: {COMPILE}, and have the boot script load that to $fdtoverlay_addr_r,"
    " then run 'fdt addr $fdt_addr_r; fdt resize 8192; fdt apply $fdtoverlay_addr_r'.",
}
AGAIN = "and run this command again on each new kernel's tree"


def advice(board: Path, by_number: bool, merged: Path | None) -> list[str]:
    if merged:
        return [f"Have the bootloader load {merged} in place of the board's tree, {AGAIN}."]
    if by_number:
        return [
            "The tree lacks symbols, so the overlay names its nodes by numbers that fit no other"
            f" build of it. Give the board's .dtb and --merged FILE, boot that file in its place,"
            f" {AGAIN}."
        ]
    running = board.resolve() == RUNNING
    folders = [BOOT] if running else board.absolute().parents
    found = [step for sign, step in STEPS.items() if any((f / sign).exists() for f in folders)]
    return ["Save it as panel.dts, install it, and reboot.", *(found[:1] or STEPS.values())]

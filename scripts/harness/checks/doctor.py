# SPDX-License-Identifier: GPL-2.0-only
"""make test-doctor: the doctor, on boards that are each broken in one way."""

import re
from dataclasses import dataclass

from auo_panel import table

from ..export import shared_tables
from ..qemu import boards
from ..qemu.guest import Guest
from ..tally import Tally, expect

LVDS, CCFL, EDP = "b156xw02-v7", "b121ew03-v8", "b156han04.4"
LIGHT = "$(echo /sys/class/backlight/*)"
MODULE = "/lib/modules/*/extra/panel-auo-notebook.ko"


@dataclass(frozen=True)
class Fault:
    """A way to break the board, and the one cause that the doctor has to give."""

    cause: str
    panel: str = LVDS
    tree: str = ""
    before: str = "coldplug"
    after: str = ""
    modeset: bool = True


def faults() -> dict[str, Fault]:
    other = shared_tables.raw_edid(table.find(CCFL)).hex(" ")
    absent = '/ { dead: dead-pwm { compatible = "test,absent"; #pwm-cells = <3>; }; };'
    waiting = f"{absent} &panel {{ pwms = <&dead 0 1000000 0>; }};"
    return {
        "healthy LVDS": Fault(""),
        "healthy CCFL": Fault("", CCFL),
        "healthy eDP": Fault("", EDP),
        "no such node": Fault("no such node", tree='&panel { compatible = "auo,b156xw02"; };'),
        "node disabled": Fault("/panel is disabled", tree='&panel { status = "disabled"; };'),
        "module missing": Fault("module is missing", before=f"rm {MODULE}; coldplug"),
        "module not loaded": Fault("not loaded", before="modprobe auo-notebook-rig"),
        "no AUX controller": Fault("made a device", EDP, before=""),
        "provider missing": Fault("waiting for a provider.*dead-pwm", tree=waiting),
        "probe failed": Fault("rotation must be", tree="&panel { rotation = <45>; };"),
        "no display driver": Fault("no display driver", tree='&display { status = "disabled"; };'),
        "nothing has looked": Fault("nothing has used", modeset=False),
        "no mode set": Fault("no mode is set", after="modetest -M arcpgu -c", modeset=False),
        "mode refused": Fault("host refused the mode", tree=boards.pixel_clock(68_900_000)),
        "HPD never rose": Fault("HPD never rose", EDP, "&pins { test,hpd-ms = <0xffffffff>; };"),
        "another panel": Fault(
            "another panel is fitted: AUO 0x3814",
            tree=f"&pins {{ test,edid = [{other}]; }};{boards.pixel_clock(71_110_000)}",
            after="show arcpgu 1280x800 9 & sleep 4",
            modeset=False,
        ),
        "brightness zero": Fault("brightness is zero", after=f"echo 0 > {LIGHT}/brightness"),
        "inverter at zero": Fault("brightness is zero", CCFL, after=f"echo 0 > {LIGHT}/brightness"),
        "blanked": Fault("backlight is blanked", after=f"echo 4 > {LIGHT}/bl_power"),
    }


def run_all(guest: Guest, tally: Tally) -> None:
    for title, fault in faults().items():
        with tally.check(f"doctor: {title}"):
            panel = table.find(fault.panel)
            modeset = f"show arcpgu {panel.timing.size} 20 & sleep 6" if fault.modeset else ""
            job = f'{fault.before}\n{modeset}\n{fault.after}\nauo-panel-doctor; echo "exit $?"'
            log = guest.boot(title, job, boards.virt(panel, guest.kernel) + fault.tree)
            causes = re.findall(r"^cause: (.*)\nmend:  \S", log, re.MULTILINE)
            right = len(causes) == bool(fault.cause) and re.search(fault.cause, "".join(causes))
            expect(right, f"it said {causes}")
            expect(f"\nexit {len(causes)}\n" in log, "its exit status is wrong")

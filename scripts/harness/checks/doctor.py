# SPDX-License-Identifier: GPL-2.0-only
"""make test-doctor: the doctor, on broken boards. Boots are slow, so each serves many cases."""

import re
from dataclasses import dataclass, field

from auo_panel.panel import table

from ..export import shared_tables
from ..host import Failure
from ..qemu import boards
from ..qemu.guest import Guest
from ..tally import Tally, expect
from . import display
from . import doctor_traps as traps

LVDS, CCFL, EDP = "b156xw02-v7", "b121ew03-v8", "b156han04.4"
BACKLIGHT = "$(echo /sys/class/backlight/*)"
SHOW = "show arcpgu {} 9999 > /dev/null & sleep 6"
SHOW_PICTURE = f"coldplug; {SHOW.format('1366x768')}"
ASKED = "coldplug; modetest -M arcpgu -c > /dev/null"

# This second virtual panel is there only for its PWM.
OLD_BACKLIGHT = """/ {
    old_pins: old-pins {
        compatible = "test,auo-virtual-panel";
        test,panel = "auo,b156xw02-v7";
        #pwm-cells = <3>;
        vdd { };
        vled { };
        ddc { };
    };
    old { compatible = "pwm-backlight"; pwms = <&old_pins 0 1000000 0>; };
};"""


@dataclass(frozen=True)
class Step:
    """A step runs some commands, and then the doctor."""

    title: str
    commands: str
    # The doctor must give a "cause | mend" for each pattern, in this sequence, and no others.
    findings: tuple[str, ...] = ()
    # Check only what the doctor says of this panel.
    node: str = ""
    # These patterns must match the rest of what --report prints.
    report: tuple[str, ...] = ()


@dataclass(frozen=True)
class Board:
    steps: list[Step]
    tree: str = ""
    panel: str = LVDS
    bridged: bool = False
    # Each spare is a further panel with a fault of its own, checked in the last step's run.
    spares: list[traps.Trap] = field(default_factory=list)


def hide(module: str) -> str:
    return f"path=$(find /lib/modules -name {module}.ko); mv $path /tmp/hidden"


RESTORE = "mv /tmp/hidden $path"


def edid_of(key: str) -> bytes:
    return shared_tables.raw_edid(table.find(key))


def sound_boards() -> list[Board]:
    """Return the boards whose devicetrees have nothing wrong."""
    edid = edid_of(LVDS)
    report = (
        *(f"^ {edid[at : at + 16].hex(' ')}$" for at in range(0, len(edid), 16)),
        *("^state: lit$", "^compatible = auo,b156xw02-v7$", "^bound to: lvds-codec$"),
        *(r"^pwms = \w{8} 00000000 000f4240 00000000$", "^module hold: Y$", r"^kernel: \d"),
        *("LVDS-1 modes: 1366x768$", "^panel brightness: 192$", "Initialized arcpgu"),
    )
    lvds = [
        Step("module missing", f"{hide('panel-auo-notebook')}; coldplug", ("module is missing",)),
        Step("module not loaded", RESTORE, ("not loaded",)),
        Step("nothing has looked", "coldplug", ("nothing has used",)),
        Step("no mode set", ASKED, ("no mode is set",)),
        Step("healthy LVDS, and its report", SHOW_PICTURE, report=report),
        Step("blanked", f"echo 4 > {BACKLIGHT}/bl_power", ("backlight is blanked",)),
        Step("brightness zero", f"echo 0 > {BACKLIGHT}/brightness", ("brightness is zero",)),
    ]
    ccfl = [
        Step("healthy CCFL", f"coldplug; {SHOW.format('1280x800')}"),
        Step("inverter at zero", f"echo 0 > {BACKLIGHT}/brightness", ("brightness is zero",)),
    ]
    edp = [
        Step("no AUX controller", ":", ("made a device",)),
        Step("healthy eDP", f"coldplug; {SHOW.format('1920x1080')}"),
    ]
    return [Board(lvds), Board(ccfl, panel=CCFL), Board(edp, panel=EDP)]


def broken_boards() -> list[Board]:
    def board(title: str, commands: str, tree: str, *findings: str, panel: str = LVDS) -> Board:
        return Board([Step(title, commands, findings)], tree, panel)

    def again_with_no_log(title: str, commands: str, *findings: str, lost: str = "") -> list[Step]:
        """Run the doctor with and without the log, which alone can show the finding in lost."""
        forgotten = Step(f"{title}, with the log lost", "dmesg -c > /dev/null", findings)
        return [Step(title, commands, (lost, *findings) if lost else findings), forgotten]

    generic = '&panel { compatible = "auo,notebook-lvds"; data-mapping = "jeida-18"; };'
    other = f"&pins {{ test,edid = [{edid_of(CCFL).hex(' ')}]; }};{boards.pixel_clock(71_110_000)}"
    return [
        board(
            "host disabled",
            "coldplug",
            '&display { status = "disabled"; };',
            "no display driver.*/display@a000000 is disabled",
        ),
        board(
            "mode refused, after a panel-timing was ignored",
            ASKED,
            f"&panel {{ {traps.timing(90_000_000)} }};{boards.pixel_clock(68_900_000)}",
            r"panel-timing ignored: clock.* \| correct it",
            r"host refused the mode.* \| replace yours",
        ),
        board(
            "a backlight left over from the old node",
            SHOW_PICTURE,
            OLD_BACKLIGHT,
            r'second backlight, old, .*\| set status = "disabled" in /old',
        ),
        Board(
            again_with_no_log(
                "no EDID, and a panel-timing that is ignored",
                ASKED,
                "panel-timing ignored",
                r"no mode, .*\| .*correct the panel-timing",
            ),
            generic + "&panel { /delete-property/ ddc-i2c-bus; panel-timing { }; };",
        ),
        Board(
            again_with_no_log(
                "HPD never rose", f"coldplug; {SHOW.format('1920x1080')}", "HPD did not rise"
            ),
            "&pins { test,hpd-ms = <0xffffffff>; };",
            EDP,
        ),
        Board(
            again_with_no_log(
                "another panel",
                f"coldplug; {SHOW.format('1280x800')}",
                "another panel is connected: AUO 0x3814",
                lost="PWM period 1000000 ns is outside 205-215 Hz",
            ),
            other,
        ),
    ]


def bridged_boards() -> list[Board]:
    """Return a board with an SN65DSI83 on a slow bus, and one whose SN65DSI86 has no driver."""
    pi = """&dsi {
        compatible = "brcm,bcm2711-dsi1", "test,auo-virtual-dsi";
        clock-frequency = <20000>;
    };
    &encoder_in { data-lanes = <1 2>; };
    &panel { compatible = "auo,notebook-lvds"; data-mapping = "jeida-18"; };"""
    slow_bus = "I2C at 20 kHz"
    clock = "gets 83.333 MHz for its 71.800 MHz .* 2 DSI lanes.* 73.000 MHz.*/edid --host rpi4-dsi"
    steps = [
        Step(
            "bridge with no driver",
            f"{hide('ti-sn65dsi83')}; coldplug",
            (slow_bus, r"no driver has bound to \S+/bridge@2c \(ti,sn65dsi83\)"),
        ),
        Step(
            "slow host, and a Pi 4's clock",
            f"{RESTORE}; {SHOW_PICTURE}",
            ("too slow: .* up to", slow_bus, clock),
        ),
        Step(
            "slow host, with the log lost",
            "dmesg -c > /dev/null",
            (r"too slow: VDD was on for \d", slow_bus, clock),
        ),
    ]
    edp = Step(
        "eDP bridge with no driver",
        f"{hide('ti-sn65dsi86')}; coldplug; {RESTORE}",
        (r"no driver has bound to \S+ \(ti,sn65dsi86\)",),
    )
    return [Board(steps, pi, bridged=True), Board([edp], panel=EDP, bridged=True)]


def crowded_board(guest: Guest) -> Board:
    # Loaded first, panel-lvds takes every node that it can.
    step = Step(
        "healthy among broken panels", f"modprobe panel-lvds; {SHOW_PICTURE}", node="/panel"
    )
    return Board([step], spares=traps.MAINLINE + traps.logos(display.casts_for_logo(guest.kernel)))


def check_diagnosis(output: str, step: Step) -> None:
    diagnosis, _, rest = output.partition("\n== system\n")
    status = int(bool(re.search("^cause: ", diagnosis, re.MULTILINE)))
    expect(output.endswith(f"exit {status}\n"), "its exit status is wrong")
    expect(("shows no fault" in diagnosis) != status, "its last word is wrong")
    stray = re.findall(
        r"^(?!panel:|cause:|mend:|note:|exit|Linux shows| +waiting).+", diagnosis, re.M
    )
    expect(not stray, f"it also printed {stray}")

    if step.node:
        sections = re.split("^panel: ", diagnosis, flags=re.MULTILINE)
        diagnosis = "".join(part for part in sections if part.startswith(f"{step.node} "))
        expect(diagnosis, f"it says nothing of {step.node}")
    said = [" | ".join(pair) for pair in re.findall(r"cause: (.*)\nmend:  (\S.*)", diagnosis)]
    right = len(said) == len(step.findings) and all(map(re.search, step.findings, said))
    expect(right, f"it said {said}")
    expect(not re.search(r"awk: |sh: |-doctor: ", rest), "a command in its report failed")
    for pattern in step.report:
        expect(re.search(pattern, rest, re.MULTILINE), f"its report lacks {pattern}")


def run_board(guest: Guest, tally: Tally, board: Board) -> None:
    panel, title = table.find(board.panel), board.steps[0].title
    if board.bridged and not boards.has_bridge(panel, guest.kernel):
        tally.skip(f"doctor: {title}", f"Linux {guest.kernel} has no {boards.bridge_for(panel)}")
        return

    # The console would mix the kernel's messages into the doctor's.
    job = "".join(
        f"{step.commands}\nauo-panel-doctor {'--report' * bool(step.report)} > /tmp/{index} 2>&1\n"
        f'echo "exit $?" >> /tmp/{index}\n'
        for index, step in enumerate(board.steps)
    )
    job += "dmesg -n 1\n"
    job += "".join(f"echo '=== run'; cat /tmp/{index}\n" for index in range(len(board.steps)))
    tree = (boards.behind_bridge if board.bridged else boards.virt)(panel, guest.kernel)
    tree += board.tree
    tree += "".join(trap.tree(index) for index, trap in enumerate(board.spares))
    try:
        log = guest.boot(f"doctor-{title}", job, tree)
    except Failure as why:
        tally.fail(f"doctor: {title}", why)
        return

    outputs = log.partition("=== end")[0].split("=== run\n")[1:]
    cases = list(zip(board.steps, outputs, strict=True))
    for index, trap in enumerate(board.spares):
        cases += [(Step(trap.title, "", trap.findings, f"/spare{index}"), outputs[-1])]
    for step, output in cases:
        with tally.check(f"doctor: {step.title}"):
            check_diagnosis(output, step)


def run_all(guest: Guest, tally: Tally) -> None:
    for board in (*sound_boards(), *broken_boards(), crowded_board(guest), *bridged_boards()):
        run_board(guest, tally, board)

# SPDX-License-Identifier: GPL-2.0-only
"""make check-overlays: each overlay, with each parameter, applied to its real base trees."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from auo_panel.panel import properties, table
from auo_panel.timing import config_txt, host_timing, hosts

from ..export.overlays import FOLDER, build
from ..host import BUILD, attempt, fresh, run
from ..qemu import kernel
from ..tally import Tally, expect
from . import bindings, board_tree, devicetree, merged_tree, pi_parameters
from .devicetree import Node

# Only the Raspberry Pi's own kernel has this folder.
PI_OVERLAYS = "arch/arm/boot/dts/overlays"
# The overlays use these parts of the Pi's own trees, which mainline's lack or name differently.
STAND_INS = {
    "bcm2711": """/ { aliases { i2c0 = &i2c_csi_dsi0; i2c10 = &i2c_csi_dsi; };
        soc { i2c0mux { i2c-parent = <&i2c0>; status = "disabled";
            i2c_csi_dsi0: i2c@0 { }; i2c_csi_dsi: i2c@1 { }; }; }; };""",
    "bcm2712": """gpio: &rp1_gpio { }; i2c1: &rp1_i2c1 { };
        / { dsi0: stand-in-dsi0 { }; dsi1: stand-in-dsi1 { }; i2c_csi_dsi0: stand-in-i2c0 { };
            i2c_csi_dsi: i2c_csi_dsi1: stand-in-i2c1 { };
            pwm: stand-in-pwm { #pwm-cells = <3>; }; };""",
}
# These are the schemas of the nodes that the overlays add.
OWN_NODES = "panel/auo,:ti,sn65dsi8:fixed-regulator:fixed-clock:pwm-backlight:i2c-gpio"
# vc4 finds its bridge through a port, which the kernel's own schema for it leaves out.
VC4_PORT = "(brcm,bcm2711-dsi1): Unevaluated properties are not allowed ('port' was unexpected)"
# Each parameter that is neither a panel nor a timing has a value to try here, and what the tree
# must then contain.
SETTINGS = {
    "rotation=180": ("auo,", "rotation", [180]),
    "vdd_gpio=5": ("regulator-panel-vdd", "gpio", [5, 0]),
    "vled_gpio=6": ("regulator-panel-vled", "gpio", [6, 0]),
    "led_enable_gpio=16": ("auo,", "led-enable-gpios", [16, 0]),
    "bridge_enable_gpio=26": ("ti,sn65dsi8", "enable-gpios", [26, 0]),
    "addr=0x2d": ("ti,sn65dsi8", "reg", [0x2D]),
    "refclk=26000000": ("clock-bridge", "clock-frequency", [26_000_000]),
    "ddc": ("auo,", "ddc-i2c-bus", []),
    "ddc_sda_gpio=20": ("i2c-panel", "sda-gpios", [20, 6]),
    "ddc_scl_gpio=21": ("i2c-panel", "scl-gpios", [21, 6]),
    "data-mapping=jeida-24": ("auo,", "data-mapping", []),
    "pwm-period-ns=125000": ("auo,", "pwms", [125_000, 0]),
    "default-brightness=40": ("auo,", "default-brightness", [40]),
}
# Only a generic compatible takes these.
SIZE = {"width-mm=344": ("auo,", "width-mm", [344]), "height-mm=193": ("auo,", "height-mm", [193])}
INVERTER = {
    "ccfl": ("auo,", "backlight", []),
    "led_enable_gpio=16": ("backlight-inverter", "enable-gpios", [16, 0]),
    "pwm-period-ns=4000000": ("backlight-inverter", "pwms", [4_000_000, 0]),
}
# merged_tree.check_bridge() follows these parameters. Their order must not matter.
WIRINGS = (
    ["cable-i2c"],
    ["dsi0"],
    ["dsi0", "cable-i2c"],
    ["cable-i2c", "dsi0", "addr=0x2d"],
    ["no-bridge-enable", "off-at-boot=off"],
    ["no-bridge-enable=off"],
    ["bridge_enable_gpio=26", "no-bridge-enable"],
    ["cable-i2c=off", "off-at-boot"],
    ["two-lanes=off"],
)


@dataclass(frozen=True)
class Case:
    """Parameters, and what they should make of the tree."""

    words: list[str]
    # This is the connected panel, if a parameter names it or the timing is for it.
    connected: table.Panel | None = None
    timing: table.Timing | None = None
    settings: tuple[tuple[str, str, list[int]], ...] = ()

    def __str__(self) -> str:
        return "".join(f",{word}" for word in self.words[:2]) + ",..." * (len(self.words) > 2)


@dataclass(frozen=True)
class Applied:
    title: str
    base: Path
    trees: list[Path]


def host_of(dtbo: Path) -> hosts.Host | None:
    return next((h for h in hosts.HOSTS.values() if dtbo.stem.startswith(f"{h.overlay}-")), None)


def as_wired(host: hosts.Host, words: list[str]) -> hosts.Host:
    """vc4's DSI0 has only two lanes."""
    narrow = "two-lanes" in words or ("dsi0" in words and isinstance(host, hosts.Vc4))
    return host.on_two_lanes() if narrow else host


def all_properties_case(panel: table.Panel, host: hosts.Host) -> Case:
    """Give each property a distinct value. The generic compatible takes them all as given."""
    own = [each for each in properties.PROPERTIES if each.applies_to(panel)]
    values = {each: 8 if each.member == "bpc" else 10 + at for at, each in enumerate(own)}
    choice = host_timing.choose(panel, host, nearest=True)
    words = [
        table.generic_panel(panel.link).key,
        *(f"{p.parameter}={n}" for p, n in values.items()),
    ]
    settings = tuple(("auo,", each.name, [value]) for each, value in values.items())
    return Case(words + config_txt.timing(choice), panel, choice.offered, settings)


def cases(dtbo: Path) -> list[Case]:
    host, names = host_of(dtbo), pi_parameters.names(devicetree.read(dtbo))
    if not host:
        return [Case([])]
    known = {word: effect for word, effect in SETTINGS.items() if word.partition("=")[0] in names}
    found = [Case([]), Case(list(known), settings=tuple(known.values()))]
    panels = [panel for panel in table.panels() if config_txt.overlay(panel, host) == dtbo.stem]
    for panel in panels:
        choice = host_timing.choose(panel, host, nearest=True)
        model = config_txt.parameters(panel, choice)[0]
        found.append(Case([model], panel, choice.offered))
        if "two-lanes" in names:
            narrow = host_timing.choose(panel, host.on_two_lanes(), nearest=True).offered
            found += [
                Case([model, "two-lanes"][::direction], panel, narrow) for direction in (1, -1)
            ]
        # The generic compatible has no timing, so this shows that fit's line sets all of it.
        words = [table.generic_panel(panel.link).key, *["dual-link"] * panel.dual]
        others = SIZE if panel.led else SIZE | INVERTER
        words += [*config_txt.timing(choice), *others]
        found.append(Case(words, panel, choice.offered, tuple(others.values())))
    found += [Case(words) for words in WIRINGS if {w.partition("=")[0] for w in words} <= {*names}]
    found.append(all_properties_case(next(panel for panel in panels if panel.led), host))
    # A timing of one's own replaces the model's.
    choice = host_timing.choose(panels[0], host, nearest=True)
    own = replace(choice.offered, v=replace(choice.offered.v, front=choice.offered.v.front + 2))
    found.append(
        Case(config_txt.parameters(panels[0], replace(choice, offered=own)), panels[0], own)
    )
    untried = set(names) - {word.partition("=")[0] for case in found for word in case.words}
    # Where no model needs this flag, it must still reach the node.
    if "timing-outside-datasheet" in untried:
        slow = replace(choice, offered=replace(own, hz=own.hz * 3 // 4), too_slow="yes")
        found.append(Case(config_txt.parameters(panels[0], slow), panels[0], slow.offered))
    expect(untried <= {"timing-outside-datasheet"}, f"{dtbo.stem}: no case tries {untried}")
    return found


def base_tree(source: Path, dts: Path, folder: Path) -> Path:
    text = devicetree.board_source(source, dts)
    if "i2c_csi_dsi:" not in text:
        text += STAND_INS.get(dts.name.partition("-")[0], "")
    return devicetree.compile_text(text, folder / f"{dts.stem}.dtb", "-@")


def merge(base: Path, dtbo: Path, words: list[str], merged: Path) -> Path:
    if not words:
        run("fdtoverlay", "-i", base, "-o", merged, dtbo)
        return merged
    tree = devicetree.read(base)
    pi_parameters.merge(tree, devicetree.read(dtbo), words)
    return devicetree.compile_text(f"/dts-v1/; {tree.source()}", merged)


def contents(node: Node, path: str = "") -> set[tuple[str, str, bytes]]:
    own = {(path, name, value) for name, value in node.properties.items()}
    return own.union(*(contents(child, f"{path}/{child.name}") for child in node.children))


def merge_as_the_pi(dtmerge: str, base: Path, dtbo: Path, words: list[str], merged: Path) -> None:
    said = run(dtmerge, base, merged, dtbo, *words)
    expect(not said, said)
    ours = devicetree.read(base)
    pi_parameters.merge(ours, devicetree.read(dtbo), words)
    # dtmerge also gives mainline's I2C buses the Pi's names for them.
    both = contents(ours) ^ contents(devicetree.read(merged))
    differences = [each for each in both if each[1] not in ("i2c_arm", "i2c_vc")]
    expect(not differences, f"pi_parameters.py differs from dtmerge: {differences}")


def check_merged(merged: Path, case: Case, host: hosts.Host | None) -> None:
    tree = devicetree.read(merged)
    connected = case.connected or merged_tree.named_model(tree)
    merged_tree.check_wiring(tree, connected)
    merged_tree.check_video_pll(tree, connected)
    if host:
        host = as_wired(host, case.words)
        merged_tree.check_bridge(tree, connected, host, case.words)
        merged_tree.check_host_clock(tree, connected, host)
    offered = merged_tree.offered_timing(tree, connected)
    expect(case.timing in (None, offered), f"the timing is {offered}, and fit's {case.timing}")
    for start, name, cells in case.settings:
        node = merged_tree.find(tree, start)
        is_set = name in node.properties and (not cells or node.cells(name)[-len(cells) :] == cells)
        expect(is_set, f"{node.name} did not get its {name}")


def check_on(dtbo: Path, base: Path, title: str, dtmerge: str, tally: Tally) -> list[Path]:
    """Try every case, and return the trees."""
    trees = []
    for number, case in enumerate(cases(dtbo)):
        with tally.check(f"{dtbo.stem}{case} on {title}"):
            merged = base.with_name(f"{dtbo.stem}-{number}-on-{base.name}")
            if dtmerge:
                merge_as_the_pi(dtmerge, base, dtbo, case.words, merged)
            else:
                merge(base, dtbo, case.words, merged)
            check_merged(merged, case, host_of(dtbo))
            board_tree.check(base, merged)
            trees.append(merged)
    return trees


def boards(source: Path, dtbo: Path) -> list[Path]:
    """Those of the overlay's base trees that this kernel has."""
    text = (FOLDER / f"{dtbo.stem}.dtso").read_text()
    expect("Not run on hardware" in text, f"{dtbo.stem} does not say that it is untried")
    named = [source / name for name in re.findall(r"Base: (\S+)", text)]
    # Mainline had a tree for the Pi 5 before it had RP1, which holds all that we use.
    has_rp1 = any(source.glob("arch/arm64/boot/dts/broadcom/rp1*.dtsi"))
    return [dts for dts in named if dts.exists() and (has_rp1 or "bcm2712" not in dts.name)]


def apply_all(source: Path, dtbos: list[Path], dtmerge: str, tally: Tally) -> list[Applied]:
    version, applied = kernel.version(source), []
    folder = fresh(BUILD / "check-overlays" / version)
    for dtbo in dtbos:
        if not boards(source, dtbo):
            tally.skip(f"{dtbo.stem} on {version}", "this kernel does not describe the board")
        for dts in boards(source, dtbo):
            title, base = f"{version}'s {dts.name}", base_tree(source, dts, folder)
            trees = check_on(dtbo, base, title, dtmerge if host_of(dtbo) else "", tally)
            applied.append(Applied(f"{dtbo.stem} on {title}", base, trees))
    return applied


def validate(schema: Path, applied: list[Applied], what: str, option: str, tally: Tally) -> None:
    dtbs = {dtb for each in applied for dtb in (each.base, *each.trees)}
    for dtb in dtbs:
        # dt-validate takes the Pi's alias named gpio for a GPIO, and crashes.
        attempt("fdtput", "--delete", dtb, "/aliases", "gpio")
    said = bindings.complaints(schema, sorted(dtbs), option)
    for each in applied:
        with tally.check(f"{each.title}: {what} find nothing new"):
            new = set[str]().union(*(said[tree] for tree in each.trees)) - said[each.base]
            new = {line for line in new if not line.endswith(VC4_PORT)}
            expect(each.trees and not new, "\n".join(sorted(new)) or "it did not apply")


def check(newest: Path, sources: list[Path], dtmerge: str, tally: Tally) -> None:
    """The schemas are always the newest kernel's, as the bindings refer to recent ones."""
    dtbos, schema = build(), bindings.processed_schema(newest)
    bindings.check_nodes(schema, fresh(BUILD / "check-overlays"), tally)
    for source in sources:
        applied = apply_all(source, dtbos, dtmerge, tally)
        validate(schema, applied, "its nodes' schemas", f"--limit={OWN_NODES}", tally)
        # All the schemas take ten seconds a tree, so they see only the default parameters.
        if source == newest:
            defaults = [replace(each, trees=each.trees[:1]) for each in applied]
            validate(schema, defaults, "all schemas", "--show-unmatched", tally)
    if not (dtmerge and any((source / PI_OVERLAYS).is_dir() for source in sources)):
        why = "give the Pi's kernel as KSRC=, and its dtmerge on PATH or as DTMERGE="
        tally.skip("the Raspberry Pi's own base trees and dtmerge", why)

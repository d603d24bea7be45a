# SPDX-License-Identifier: GPL-2.0-only
"""Part of make check-overlays: what the bindings accept, and what they refuse."""

import re
from pathlib import Path

from auo_panel.panel import describe, properties, table

from ..export.backport import BINDINGS, OWN_BINDINGS
from ..export.driver_series import PANEL_LVDS, without_our_panels
from ..host import CACHE, locked, python_tools, run, say
from ..qemu import kernel
from ..tally import Tally, expect
from . import devicetree, users_nodes

PROVIDERS = """gpio1: gpio { gpio-controller; #gpio-cells = <2>; }; pwm1: pwm { #pwm-cells = <3>; };
    reg_lcd_3v3: a { }; reg_lcd_12v: b { }; inverter: c { }; i2c2: pins: e { };
    lvds_out: lvds0_out: lvds1_out: edp_out: d { };"""
LED, CCFL, DUAL, EDP = "b156xw02-v7", "b121ew03-v8", "b154pw02-v1", "b156han04.4"
ANY_LVDS, ANY_EDP, FALLBACK = '"auo,notebook-lvds"', '"auo,notebook-edp"', ', "panel-lvds"'
SIZE, OUTSIDE = "width-mm = <344>; height-mm = <193>;", "auo,timing-outside-datasheet;"
TIMING = """panel-timing { clock-frequency = <62500000>;
    hactive = <1366>; hfront-porch = <48>; hsync-len = <32>; hback-porch = <80>;
    vactive = <768>; vfront-porch = <3>; vsync-len = <6>; vback-porch = <7>; };"""
VENDOR_TIMING = f"display-timings {{ {TIMING.replace('panel-timing', 'timing0')} }};"
PANEL_LVDS_REST = f'{SIZE} data-mapping = "vesa-24"; data-mirror; label = "lid"; {TIMING}'


def node(key: str, more: str = "", compatible: str = "") -> str:
    """Return auo-panel's node for the panel, with more properties or another compatible."""
    text = re.sub(r"\tports? {", lambda port: f"{more} {port[0]}", describe.node(table.find(key)))
    return text.replace(f'"auo,{key}"', compatible or f'"auo,{key}"')


def with_all_properties(key: str, compatible: str, beyond: int = 0) -> str:
    """Return a node with every delay and limit of the link, at its maximum or beyond."""
    each = (p for p in properties.PROPERTIES if p.applies_to(table.find(key)))
    return node(key, " ".join(f"{p.name} = <{p.maximum + beyond}>;" for p in each), compatible)


def right_nodes() -> dict[str, str]:
    nodes = users_nodes.stored()
    nodes |= {f"auo-panel's {panel.name}": describe.node(panel) for panel in table.panels()}
    return nodes | {
        "a generic LVDS node": node(LED, "ddc-i2c-bus = <&i2c2>;", ANY_LVDS),
        "a generic LVDS node on two links": node(DUAL, "", ANY_LVDS),
        "a panel-lvds node made generic": node(CCFL, PANEL_LVDS_REST, ANY_LVDS),
        "a generic eDP node": node(EDP, "", ANY_EDP),
        "a model with the fallback": node(LED, "", f'"auo,{LED}"{FALLBACK}'),
        "a generic node with the fallback": node(LED, TIMING, ANY_LVDS + FALLBACK),
        "a slow timing on LVDS": node(LED, OUTSIDE + TIMING),
        "a slow timing on eDP": node(EDP, OUTSIDE + TIMING),
        "display-timings": node(LED, OUTSIDE + VENDOR_TIMING),
        "every delay and limit on LVDS": with_all_properties(LED, ANY_LVDS),
        "every delay and limit on eDP": with_all_properties(EDP, ANY_EDP),
        "a size on generic eDP": node(EDP, SIZE, ANY_EDP),
        "a default brightness": node(LED, "default-brightness = <128>;"),
        "LED pins with brightness over AUX": re.sub("pwms.*", "", node(EDP)),
        "Tegra's node, with no port": re.sub(r"(?s)\tport {.*\t};", "", node(EDP)),
        "a panel that is off at boot": node(EDP, "auo,off-at-boot;"),
    }


def wrong_nodes() -> dict[str, str]:
    pwms = "pwms = <&pwm1 0 5000000 0>;"
    return {
        "pwms on a CCFL panel": node(CCFL).replace("backlight = <&inverter>;", pwms),
        "both backlight routes on LVDS": node(LED, "backlight = <&inverter>;"),
        "both backlight routes on eDP": node(EDP, "backlight = <&inverter>;"),
        "a model with no supply": re.sub("power-supply.*", "", node(LED)),
        "a size on an eDP model": node(EDP, SIZE),
        "a default brightness that is too high": node(LED, "default-brightness = <257>;"),
        "LED pins beside a backlight": re.sub("pwms.*", "backlight = <&inverter>;", node(EDP)),
        "hpd-gpios on LVDS": node(LED, "hpd-gpios = <&gpio1 6 0>;"),
        "hpd-gpios with no-hpd": node(EDP, "no-hpd;"),
        "vesa-24 on a model": node(LED, 'data-mapping = "vesa-24";'),
        "data-mapping on eDP": node(EDP, 'data-mapping = "jeida-18";'),
        "reset-gpios": node(LED, "reset-gpios = <&gpio1 6 0>;", ANY_LVDS),
        "two odd ports": node(DUAL).replace("-even-", "-odd-"),
        "two links on a single-link model": node(DUAL, "", f'"auo,{CCFL}"'),
        "the fallback on two links": node(DUAL, "", ANY_LVDS + FALLBACK),
        "the fallback with a size": node(LED, SIZE, ANY_LVDS + FALLBACK),
        "the fallback on eDP": node(EDP, "", ANY_EDP + FALLBACK),
        "the slow timing's flag with no timing": node(LED, OUTSIDE),
        "values that are too large": with_all_properties(LED, ANY_LVDS, 1),
        "an LVDS delay on eDP": node(EDP, "auo,vdd-to-video-ms = <5>;"),
        "an eDP delay on LVDS": node(LED, "hpd-absent-delay-ms = <200>;"),
    }


def schema_tools() -> Path:
    return python_tools("dtschema", "dtschema", "yamllint")


def processed_schema(source: Path) -> Path:
    """Process the kernel's schemas, as the series' first patch leaves them."""
    changed = without_our_panels((source / PANEL_LVDS).read_text())
    key = kernel.digest("".join([str(source), changed, *map(Path.read_text, OWN_BINDINGS)]))
    schema = CACHE / f"schema-{key}.json"
    with locked(schema):
        if not schema.exists():
            say("Processing the kernel's devicetree schemas")
            partial, copy = schema.with_suffix(".new"), schema.with_suffix("")
            kernel.scratch_tree(source / "Documentation/devicetree/bindings", copy)
            panels = copy / Path(BINDINGS).relative_to("Documentation/devicetree/bindings")
            files = {path.name: path.read_text() for path in OWN_BINDINGS}
            for name, text in (files | {Path(PANEL_LVDS).name: changed}).items():
                (panels / name).unlink(missing_ok=True)
                (panels / name).write_text(text)
            run(schema_tools() / "dt-mk-schema", "-j", "-o", partial, copy)
            run("rm", "-r", copy)
            partial.rename(schema)
    return schema


def complaints(schema: Path, dtbs: list[Path], *options: str) -> dict[Path, set[str]]:
    """Validate all the trees in one run, since loading the schemas takes seconds."""
    output = run(schema_tools() / "dt-validate", *options, "-s", schema, *dtbs)
    said: dict[Path, set[str]] = {dtb.resolve(): set() for dtb in dtbs}
    # Some releases print the path relative to where they run.
    for name, text in re.findall(r"^(\S.*?\.dtb):(?:\d+:\d+:)? (.*)", output, re.MULTILINE):
        # Phandles are numbered afresh in each tree.
        said[Path(name).resolve()].add(re.sub(r"(?<=[\[ ])\d+(?=[,\]])", "N", text))
    return {dtb: said[dtb.resolve()] for dtb in dtbs}


def check_nodes(schema: Path, folder: Path, tally: Tally) -> None:
    right, wrong = right_nodes(), wrong_nodes()
    # Our bindings name panel-lvds, and must not claim the nodes that are nothing else.
    right["another maker's panel-lvds"] = node(CCFL, PANEL_LVDS_REST, '"tbs,a711-panel"' + FALLBACK)
    dtbs = {}
    for number, (title, text) in enumerate((right | wrong).items()):
        tree = f"/dts-v1/; / {{ {PROVIDERS}\n{text.replace('GPIO_ACTIVE_HIGH', '0')} }};"
        dtbs[title] = devicetree.compile_text(tree, folder / f"node-{number}.dtb")
    said = complaints(schema, list(dtbs.values()), "-l", "display/panel/")
    for title in right:
        with tally.check(f"{title} validates"):
            expect(not said[dtbs[title]], "\n".join(said[dtbs[title]]))
    for title in wrong:
        with tally.check(f"{title} fails validation"):
            expect(said[dtbs[title]], "the binding let it through")

# SPDX-License-Identifier: GPL-2.0-only
"""Small made-up boards for auo-panel overlay, and a way to run it on them."""

import contextlib
import io
import tempfile
import unittest
from pathlib import Path

from auo_panel import cli
from auo_panel.devicetree import tree
from harness.checks import devicetree

ROCKCHIP = """/dts-v1/; / {
    model = "Test board"; compatible = "test,board", "rockchip,rk3399";
    subsystem: display-subsystem { compatible = "rockchip,display-subsystem"; };
    pinctrl: pinctrl {
        gpio0: gpio@1 { compatible = "rockchip,gpio-bank"; reg = <1>;
            gpio-controller; #gpio-cells = <2>; #interrupt-cells = <2>; };
        pwm0_pin: pwm0-pin { rockchip,pins = <0 20 1 0>; };
        uart_pins: uart-pins { rockchip,pins = <0 21 1 0>; };
        backlight_pin: backlight-pin { rockchip,pins = <0 2 0 0>; };
    };
    pwm0: pwm@2 { compatible = "rockchip,rk3399-pwm"; #pwm-cells = <3>;
        pinctrl-0 = <&pwm0_pin>; status = "disabled"; };
    pwm1: pwm@3 { compatible = "rockchip,rk3399-pwm"; #pwm-cells = <3>; };
    fan: fan { pwms = <&pwm1 0 50000 0>; };
    uart: serial { pinctrl-0 = <&uart_pins>; };
    touch: touch { interrupt-parent = <&gpio0>; interrupts = <22 1>; };
    i2c1: i2c@4 { status = "disabled"; };
    mmu: iommu { #iommu-cells = <0>; status = "disabled"; };
    vop: vop { iommus = <&mmu>; status = "disabled"; port {
        vop_edp: endpoint@0 { reg = <0>; remote-endpoint = <&edp_in>; };
        vop_lvds: endpoint@1 { reg = <1>; remote-endpoint = <&lvds_in>; }; }; };
    phy: phy { #phy-cells = <0>; status = "disabled"; };
    edp: dp { compatible = "rockchip,rk3399-edp"; phys = <&phy>; status = "disabled"; ports {
        port@0 { reg = <0>; edp_in: endpoint { remote-endpoint = <&vop_edp>; }; };
        edp_out: port@1 { reg = <1>; }; }; };
    lvds: lvds { compatible = "rockchip,rk3288-lvds"; status = "disabled"; ports {
        port@0 { reg = <0>; lvds_in: endpoint { remote-endpoint = <&vop_lvds>; }; };
        lvds_out: port@1 { reg = <1>; }; }; };
};"""
RAILS = """/ {
    vdd: vdd { compatible = "regulator-fixed"; regulator-name = "vdd"; gpio = <&gpio0 0 0>;
        regulator-min-microvolt = <3300000>; regulator-max-microvolt = <3300000>; };
    vled: vled { compatible = "regulator-fixed"; regulator-name = "vled"; gpio = <&gpio0 1 0>;
        regulator-min-microvolt = <12000000>; regulator-max-microvolt = <12000000>; };
    backlight: backlight { compatible = "pwm-backlight"; pwms = <&pwm0 0 25000 0>;
        power-supply = <&vled>; enable-gpios = <&gpio0 2 1>; pinctrl-0 = <&backlight_pin>;
        brightness-levels = <0 1 255>; num-interpolated-steps = <8>; };
};"""
OLD_LVDS = f"""{RAILS} / {{
    old: panel {{ compatible = "panel-lvds"; power-supply = <&vdd>; backlight = <&backlight>;
        data-mapping = "vesa-24"; width-mm = <100>; height-mm = <50>; rotation = <180>;
        panel-timing {{ clock-frequency = <1 51000000 99000000>; de-active = <1>;
            hactive = <1024>; hfront-porch = <9>; hsync-len = <8>; hback-porch = <7>;
            vactive = <600>; vfront-porch = <6>; vsync-len = <5>; vback-porch = <4>; }};
        port {{ old_in: endpoint {{ remote-endpoint = <&host_out>; }}; }}; }};
}}; &lvds_out {{ host_out: endpoint {{ remote-endpoint = <&old_in>; }}; }};"""
OLD_AUX = f"""{RAILS} &edp {{ aux-bus {{
    old: panel {{ compatible = "edp-panel"; power-supply = <&vdd>; backlight = <&backlight>;
        hpd-absent-delay-ms = <20>;
        port {{ old_in: endpoint {{ remote-endpoint = <&host_out>; }}; }}; }}; }};
}}; &edp_out {{ host_out: endpoint {{ remote-endpoint = <&old_in>; }}; }};"""
LED, CCFL, DUAL, EDP = "b156xw02-v7", "b121ew03-v8", "b154pw02-v1", "b156han04.4"


def volts(rail, value):
    ends = (f"regulator-{end}-microvolt = <{round(value * 1e6)}>;" for end in ("min", "max"))
    return f"&{rail} {{ {' '.join(ends)} }};"


class Fixture(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def board(self, more="", options=("-@",)):
        return devicetree.compile_text(ROCKCHIP + more, self.folder / "board.dtb", *options)

    def run_on(self, board, *words):
        out, err = io.StringIO(), io.StringIO()
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
            status = cli.main(["overlay", str(board), *map(str, words)])
        self.source, self.said = out.getvalue(), " ".join(err.getvalue().split())
        return status

    def merge(self, more, panel, flags="", options=("-@",)):
        """Returns the panel's node, and leaves the merged tree in self.tree."""
        merged = self.folder / "merged.dtb"
        words = ["--panel", panel, "--merged", merged, *flags.split()]
        self.assertEqual(self.run_on(self.board(more, options), *words), 0, self.said)
        self.tree = tree.read(merged)
        (node,) = (
            n for n in self.tree.nodes if n.string("compatible").startswith("auo,") and n.enabled
        )
        return node

    def refused(self, more, panel, flags, message):
        self.assertEqual(self.run_on(self.board(more), "--panel", panel, *flags.split()), 1)
        self.assertEqual(self.source, "")
        self.assertRegex(self.said, message)

    def at(self, label):
        return self.tree.labels[label]

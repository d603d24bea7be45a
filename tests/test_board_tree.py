# SPDX-License-Identifier: GPL-2.0-only
"""The check of a board's merged tree, which has to find each kind of fault that it names."""

import tempfile
import unittest
from pathlib import Path

from harness.checks import board_tree, devicetree
from harness.host import Failure

BASE = """/dts-v1/; / {
    iomuxc: pinctrl { board {
        pwm_pins: pwmgrp { fsl,pins = <0x10 0 0 0 0 0>; };
        led_pins: ledgrp { fsl,pins = <0x20 0 0 0 0 0>; };
    }; };
    gpio: gpio { #gpio-cells = <2>; };
    pwm: pwm { #pwm-cells = <3>; pinctrl-0 = <&pwm_pins>; };
    led { gpios = <&gpio 1 0>; pinctrl-0 = <&led_pins>; };
    backlight: backlight { pwms = <&pwm 0 1000 0>; };
    rail: rail { gpio = <&gpio 2 0>; };
    host: host { out: endpoint { }; };
    panel {
        compatible = "auo,notebook-lvds";
        power-supply = <&rail>;
        backlight = <&backlight>;
        endpoint { remote-endpoint = <&out>; };
    };
};"""
FAULTS = {
    "&iomuxc { flatgrp { fsl,pins = <0x30 0 0 0 0 0>; }; };": "not at the tree's depth",
    "&pwm_pins { fsl,pins = <0x30 0 0 0 0 0>; };": "no longer set up: pad 0x10",
    "&pwm_pins { fsl,pins = <0x10 0 0 0 0 0 0x20 0 0 0 0 0>; };": "twice: pad 0x20",
    "&rail { gpio = <&gpio 1 0>; };": "twice: line 1 of gpio",
    '&gpio { status = "disabled"; };': "the gpio of rail is disabled",
    '&backlight { status = "disabled"; };': "the backlight of panel is disabled",
    "&pwm { #pwm-cells = <2>; };": "does not fit #pwm-cells",
    '&host { status = "disabled"; };': "host is disabled",
}


def check(change):
    with tempfile.TemporaryDirectory() as folder:
        base = devicetree.compile_text(BASE, Path(folder, "base.dtb"))
        board_tree.check(base, devicetree.compile_text(BASE + change, Path(folder, "merged.dtb")))


class Faults(unittest.TestCase):
    def test_only_a_fault_fails(self):
        check("&pwm_pins { fsl,pins = <0x10 0 0 0 0 0 0x30 0 0 0 0 0>; };")
        for change, message in FAULTS.items():
            with self.subTest(change), self.assertRaisesRegex(Failure, message):
                check(change)

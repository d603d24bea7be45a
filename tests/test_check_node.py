# SPDX-License-Identifier: GPL-2.0-only
"""auo-panel check on a panel outside the table, by the figures that its owner gave the driver."""

from auo_panel.capture import vcd
from test_check import END, LEGAL, LEGAL_EDP, LVDS, Check, changes, pulses

ANY = "notebook-lvds"
CYCLE = LEGAL | {"VDD": [10, 640, 1150]}
# What CYCLE is too quick for, by the cautious figures.
TOO_QUICK = {"video to light", "dark to video off", "VDD off time"}
LED_GAPS = {"enable off to PWM off", "PWM off to VLED off"}
NODE = """/ {
	fan { pwms = <&pwm2 0 40000 0>; };
	panel: panel {
		compatible = "auo,notebook-lvds";
		pwms = <&pwm1 0 125000 0>;
		/* auo,off-time-ms = <9000>; */
		auo,off-at-boot;
		auo,video-to-light-ms = <200>;	// T3
		auo,dark-to-video-off-ms = <0xc8>;
		port { endpoint { remote-endpoint = <&out>; }; };
	};
};
&panel { auo,off-time-ms = <500>; auo,led-gap-ms = <10>; };
"""
CONFIG = """dtparam=audio=on
dtoverlay=gpio-fan,off-time-ms=9000
dtoverlay=rpi5-sn65dsi83,notebook-lvds,video-to-light-ms=200
#dtparam=off-time-ms=9000
dtparam=dark-to-video-off-ms=200,off-time-ms=500,led-gap-ms=10\r
dtparam=pwm-period-ns=125000
"""


class Node(Check):
    def check_node(self, node, pins=CYCLE, panel=ANY):
        path = self.folder / "node"
        path.write_bytes(node if isinstance(node, bytes) else node.encode())
        trace = vcd.dump(list(pins), changes(pins), END * 1000)
        return self.check(trace, f"--node={path}", panel=panel)

    def test_the_cautious_figures_take_any_pwm_period(self):
        self.check_edges(CYCLE | {"PWM": pulses(220, 395, 8000)}, f"auo,{ANY}")
        self.assert_broken(*TOO_QUICK, *LED_GAPS)
        self.assertIn("--node", self.verdicts["PWM frequency"])

    def test_figures_replace_the_cautious_ones(self):
        for node in (NODE, CONFIG, CONFIG.encode("utf-16")):
            for change, broken in (
                ({}, []),
                ({"enable": [234, 380]}, ["video to light"]),
                ({"PWM": pulses(220, 395, 1000)}, ["PWM frequency"]),
            ):
                with self.subTest(node=node[:12], broken=broken):
                    self.check_node(node, CYCLE | {"PWM": pulses(220, 395, 8000)} | change)
                    self.assert_broken(*broken)

    def test_what_is_not_given_stays_cautious(self):
        self.check_node("auo,off-time-ms = <500>;")
        self.assert_broken(*TOO_QUICK - {"VDD off time"}, *LED_GAPS)
        self.check_node("dtoverlay=rpi5-sn65dsi83,notebook-lvds,ccfl")
        self.assert_broken(*TOO_QUICK)

    def test_edp(self):
        self.check_node("hpd-absent-delay-ms = <80>;", LEGAL_EDP, "notebook-edp")
        self.assertIn("BROKEN", self.verdicts["VDD to HPD"])

    def test_a_table_panel_is_only_made_stricter(self):
        node = "dtparam=off-time-ms=600,video-to-light-ms=10"
        self.check_node(node, CYCLE | {"enable": [234, 380]}, LVDS)
        self.assert_broken("VDD off time", "video to light")

    def test_refusals(self):
        for node, message in (
            ("", "it has no figures"),
            (b"\xd0\x0d\xfe\xed", "dtc -O dts"),
            ("auo,off-time-ms = <T7>;", "off-time-ms is 'T7'"),
            ("auo,of-time-ms = <500>;", "'of-time-ms' is no figure"),
            ("dtparam=off-time-ms=0.5", "one whole number"),
            ("dtparam=off-time-ms=500,off-time-ms=600", "both 500 and 600"),
            ("dtparam=off-time-ms=500000", "give 0 to"),
            ("dtparam=pwm-period-ns=0", "period is 0"),
        ):
            with self.subTest(message):
                self.assertEqual(self.check_node(node), 2)
                self.assertIn(message, self.output)

# SPDX-License-Identifier: GPL-2.0-only
"""auo-panel check on a panel outside the table, by the delays that its owner gave the driver."""

from auo_panel.capture import node, vcd
from auo_panel.devicetree import dtc
from test_check import END, LEGAL, LEGAL_EDP, LVDS, Check, changes, pulses

ANY = "notebook-lvds"
CYCLE = LEGAL | {"VDD": [10, 640, 1150]}
# CYCLE breaks these rules when it is checked against the conservative defaults.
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


class WithNode(Check):
    def check_node(self, text, pins=CYCLE, panel=ANY):
        path = self.folder / "node"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        trace = vcd.dump(list(pins), changes(pins), END * 1000)
        return self.check(trace, f"--node={path}", panel=panel)


class DelaysAndLimits(WithNode):
    def test_the_conservative_defaults_take_any_pwm_period(self):
        self.check_edges(CYCLE | {"PWM": pulses(220, 395, 8000)}, f"auo,{ANY}")
        self.assert_broken(*TOO_QUICK, *LED_GAPS)
        self.assertIn("--node", self.verdicts["PWM frequency"])

    def test_the_nodes_delays_replace_the_defaults(self):
        for text in (NODE, CONFIG, CONFIG.encode("utf-16")):
            for change, broken in (
                ({}, []),
                ({"enable": [234, 380]}, ["video to light"]),
                ({"PWM": pulses(220, 395, 1000)}, ["PWM frequency"]),
            ):
                with self.subTest(node=text[:12], broken=broken):
                    self.check_node(text, CYCLE | {"PWM": pulses(220, 395, 8000)} | change)
                    self.assert_broken(*broken)

    def test_what_is_not_given_keeps_its_default(self):
        self.check_node("auo,off-time-ms = <500>;")
        self.assert_broken(*TOO_QUICK - {"VDD off time"}, *LED_GAPS)
        self.check_node("dtoverlay=rpi5-sn65dsi83,notebook-lvds,ccfl")
        self.assert_broken(*TOO_QUICK)

    def test_edp(self):
        self.check_node("hpd-absent-delay-ms = <80>;", LEGAL_EDP, "notebook-edp")
        self.assertIn("BROKEN", self.verdicts["VDD to HPD"])

    def test_a_table_panel_is_only_made_stricter(self):
        text = "dtparam=off-time-ms=600,video-to-light-ms=10"
        self.check_node(text, CYCLE | {"enable": [234, 380]}, LVDS)
        self.assert_broken("VDD off time", "video to light")

    def test_refusals(self):
        for text, message in (
            ("", "it has no delays or limits"),
            (b"\xd0\x0d\xfe\xed", "damaged"),
            ("auo,off-time-ms = <T7>;", "off-time-ms is 'T7'"),
            ("auo,of-time-ms = <500>;", "has no setting 'of-time-ms'"),
            ("dtparam=off-time-ms=0.5", "one whole number"),
            ("dtparam=off-time-ms=500,off-time-ms=600", "both 500 and 600"),
            ("dtparam=off-time-ms=500000", "give 0 to"),
            ("dtparam=pwm-period-ns=0", "period is 0"),
        ):
            with self.subTest(message):
                self.assertEqual(self.check_node(text), 2)
                self.assertIn(message, self.output)


def source(inside="", after="", before=""):
    return f"""/dts-v1/;{before}
/ {{ compatible = "test,board"; bus: bus {{ lcd: lcd {{ compatible = "auo,{ANY}";
{inside}
}}; }}; }};
{after}"""


SHORT, LONG = "auo,video-to-light-ms = <100>;", "auo,video-to-light-ms = <300>;"
OTHER = f'/ {{ other {{ compatible = "auo,{ANY}"; {SHORT} %s }}; }};'
OVERLAY = f"dtoverlay=rpi5-sn65dsi83,{ANY}"


class InForce(WithNode):
    """The recording has 205 ms from video to light, which passes only with the SHORT delay."""

    def assert_backlight_delay(self, text, ms):
        self.check_node(text)
        self.assertRegex(self.output, rf"video to light +205.0  at least {ms} ms")
        self.assertEqual(self.verdicts["video to light"] == "ok", ms == 100)

    def test_a_source_gives_what_its_compiled_tree_gives(self):
        for text, ms in (
            (source(SHORT), 100),
            (source(SHORT, f"&lcd {{ {LONG} }};"), 300),
            (source(SHORT, f"&{{/bus/lcd}} {{ {LONG} }};"), 300),
            (source(SHORT, f"/ {{ bus {{ lcd {{ {LONG} }}; }}; }};"), 300),
            (source(SHORT, "&lcd { /delete-property/ auo,video-to-light-ms; };"), 360),
            (source("", OTHER % 'status = "disabled";'), 360),
            (source("", OTHER.replace(ANY, "b101aw03") % ""), 360),
            (source(LONG, OTHER % "" + '&bus { status = "fail"; };'), 100),
            (source(LONG, OTHER % "" + "/delete-node/ &lcd;"), 100),
            (source("", OTHER % "" + "/ { /delete-node/ other; };"), 360),
            (source(f'label = "a; {SHORT} }}";'), 360),
            (source(f'child {{ compatible = "x"; {SHORT} }};'), 360),
            (source(LONG, before=f"/* Load it with\n{OVERLAY}\n*/"), 300),
        ):
            with self.subTest(text):
                self.assert_backlight_delay(text, ms)
                self.assert_backlight_delay(dtc.from_source(text), ms)

    def test_what_does_not_touch_the_panel_is_no_doubt(self):
        before = (
            '\n#include "soc.dtsi"\n#define A { ;\\\n}\n#if B\n&uart { status = "ok"; };\n#endif'
        )
        self.assert_backlight_delay(
            source(SHORT, "#include <gpio.h>\n&fan { SPEEDS };", before), 100
        )

    def test_an_override_with_no_auo_in_it(self):
        text = source(after="&lcd { hpd-absent-delay-ms = <80>; };").replace("lvds", "edp")
        self.check_node(text, LEGAL_EDP, "notebook-edp")
        self.assertIn("BROKEN", self.verdicts["VDD to HPD"])

    def test_each_value_says_where_it_is_from(self):
        text = source(f"\n{SHORT}", "/* two\nlines */ &lcd {\nauo,off-time-ms\n= <0x1f4>; };")
        self.check_node(text)
        self.assertIn("light-ms = 100 (line 4)\n  off-time-ms = 500 (line 8)", self.output)
        self.check_node(dtc.from_source(text))
        self.assertIn("off-time-ms = 500 (/bus/lcd)", self.output)
        self.check_node(CONFIG)
        self.assertIn("off-time-ms = 500 (line 5)", self.output)
        self.check_node(source())
        self.assertIn("no delays or limits", self.output)

    def test_the_period_among_a_pwms_cells(self):
        for cells in (
            "&p 5000",
            "&p 5000 1",
            "&p 5000 PWM_POLARITY_INVERTED",
            "&p 1 5000",
            "&p 2 5000 1",
        ):
            (self.folder / "node").write_text(source(f"pwms = <{cells}>;"))
            self.assertEqual(node.read(self.folder / "node").values, {"pwm-period-ns": 5000}, cells)

    def test_sections_that_leave_no_doubt(self):
        short = "dtparam=video-to-light-ms=100"
        for text, ms in (
            (f"[pi5]\n{OVERLAY}\n[all]\n{short}", 100),
            (f"[pi4]\n{OVERLAY}\n{short}\n[pi5]\n{OVERLAY}\n{short}", 100),
            (f"# see /boot/*\n{OVERLAY}\n[none]\n{short}", 360),
            (f"{OVERLAY},video-to-light-ms=100".rjust(98), 100),
        ):
            with self.subTest(text):
                self.assert_backlight_delay(text, ms)

    def test_what_is_ambiguous_is_refused(self):
        short = "dtparam=video-to-light-ms=100"
        for text, message in (
            (source(f"#if 0\n{SHORT}\n#endif"), "line 4 is under an #if"),
            (source(SHORT, '#ifdef A\n&bus { status = "disabled"; };\n#endif'), "under an #if"),
            (source(SHORT, "#ifdef A\n/delete-node/ &lcd;\n#endif"), "under an #if"),
            (source(SHORT, '#include "more.dtsi"'), "line 5 includes a file"),
            (source('/include/ "more.dtsi"'), "line 3 includes a file"),
            (f'#include "board.dts"\n&lcd {{ {SHORT} }};', "line 1 includes a file"),
            (source(f"{SHORT} SLOW_PANEL"), "a macro"),
            (source(f"rotation = <0> {LONG}"), "lacks a semicolon"),
            (source("", f"&elsewhere {{ {SHORT} }};"), "may or may not be the same node"),
            (f"fragment@1 {{ __dormant__ {{ {SHORT} }}; }};", "the overlay's parameters"),
            (source(SHORT, "&x { /delete-property/ auo,video-to-light-ms; };"), "may delete"),
            (source(SHORT, "/ { f { target = <&lcd>; __overlay__ { }; }; };"), "the fragment at"),
            (source("", OTHER % ""), "both enabled"),
            (source(f'{SHORT} status = "disabled";'), "/bus/lcd is disabled"),
            (source("video-to-light-ms = <100>;"), "ignores.*write auo,video-to-light-ms"),
            (source("auo,hpd-absent-delay-ms = <1>;"), "ignores.*write hpd-absent-delay-ms"),
            (source(SHORT).replace(ANY, LVDS), f"give --panel {LVDS}"),
            (source(SHORT).replace(ANY, "notebook-edp"), "give --panel notebook-edp"),
            (source(SHORT).replace(ANY, "b101aw03"), "no delays or limits"),
            (dtc.from_source(source(SHORT))[:-40], "damaged"),
            ("a {" * 100, "nested"),
            (f"dtoverlay=rpi5-sn65dsi83,{LVDS}\n{short}", f"give --panel {LVDS}"),
            (f"[pi4]\n{OVERLAY}\n{short}\n[pi5]\n{OVERLAY}", r"\[pi4\].*\[pi5\].*which Pi"),
            (f"{OVERLAY}\n[cm4]\n{short}", "which Pi"),
            (f"{short}\n{OVERLAY}", "line 1 does not follow"),
            (f"{OVERLAY}\ndtoverlay=gpio-fan\n{short}", "line 3 does not follow"),
            (f"{OVERLAY}\ninclude more.txt", "line 2 includes a file"),
            (f"{OVERLAY},video-to-light-ms=100".rjust(99), "over 98 characters"),
        ):
            with self.subTest(text):
                self.assertEqual(self.check_node(text), 2)
                self.assertRegex(self.output, message)

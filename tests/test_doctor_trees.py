# SPDX-License-Identifier: GPL-2.0-only
"""What the doctor finds from a devicetree alone."""

import re
import unittest

from auo_panel.panel import table
from test_doctor import BUSYBOX, DOCTOR, Machine

EDP, DUAL, ANY = "auo,b156han04.4", "auo,b154pw02-v1", "auo,notebook-lvds"
SWITCHED = {"compatible": "regulator-fixed", "gpio": [9, 0, 0]}


def constant(name):
    return int(re.search(rf"\b{name}=(\d+)", DOCTOR.read_text())[1])


def volts(low, high=None):
    return {
        "regulator-min-microvolt": [round(low * 1e6)],
        "regulator-max-microvolt": [round((high or low) * 1e6)],
    }


class Rails(Machine):
    def setUp(self):
        super().setUp()
        self.remove("panel/enable-gpios")
        self.node("panel", {"power-supply": [5]})
        self.node("rail", SWITCHED | {"phandle": [5]})
        self.node("parent", SWITCHED | {"phandle": [6]})

    def test_a_rail_that_cannot_be_switched(self):
        self.expect()
        self.remove("rail/gpio")
        self.expect("VDD cannot be switched.*/rail has no GPIO")
        self.node("rail", {"vin-supply": [6]})
        self.expect()
        self.node("parent", {"regulator-always-on": []})
        self.expect("VDD cannot be switched.*/parent is regulator-always-on")
        self.remove("panel/power-supply")
        self.expect("VDD cannot be switched.*no power-supply")

    def test_vdd(self):
        for level, *patterns in (
            (3.0,),
            (3.6,),
            (3.65, "VDD is too high.*/rail gives 3.65 V, and the panel takes 3 to 3.6 V"),
            (12, r"too high.* 12 V.*\| switch off.*none if the adapter converts it"),
            (1.8, "VDD is too low: /rail gives 1.8 V"),
        ):
            with self.subTest(level):
                self.node("rail", volts(level))
                self.expect(*patterns)
        self.node("rail", volts(1.8, 5))
        self.expect()
        self.assertIn("measure VDD: /rail gives 1.8 to 5 V", self.doctor().stdout)

    def test_only_a_switch_passes_its_parents_voltage_on(self):
        self.node("parent", volts(5))
        self.node("rail", {"vin-supply": [6]})
        self.expect("VDD is too high.*/parent gives 5 V")
        self.node("rail", {"compatible": "test,ldo"})
        self.expect()
        self.node("rail", SWITCHED | volts(3.3))
        self.expect()

    def test_vled(self):
        self.node("panel", {"vled-supply": [6]})
        for compatible, level, *patterns in (
            ("auo,b156xw02-v7", 6),
            ("auo,b156xw02-v7", 21),
            ("auo,b156xw02-v7", 24, "VLED is too high"),
            ("auo,b156xw02-v7", 5, "VLED is too low.* 6 to 21 V"),
            ("auo,b156htn03.4", 5, "VLED is too low"),
            (EDP, 5),
            (ANY, 5),
            (ANY, 3.3, "notebook panels take 5 to 21 V"),
        ):
            with self.subTest(compatible, level=level):
                self.node("panel", {"compatible": compatible})
                self.node("parent", volts(level))
                self.expect(*patterns)

    def test_a_startup_delay(self):
        self.node("rail", {"startup-delay-us": [5000]})
        self.assertNotIn("startup-delay-us", self.doctor().stdout)
        self.node("rail", {"startup-delay-us": [39_000]})
        self.expect()
        self.assertIn("note:  startup-delay-us delays video by 39 ms", self.doctor().stdout)
        self.node("rail", {"startup-delay-us": [70_000]})
        self.node("panel", {"auo,idle-max-ms": [100]})
        self.expect(r"for 70 ms.*limit of 50 ms \| drop startup-delay-us from /rail")
        self.node("rail", {"regulator-enable-ramp-delay": [60_000]})
        self.expect("for 60 ms.*drop regulator-enable-ramp-delay from /rail")
        for compatible in (ANY, EDP):
            self.node("panel", {"compatible": compatible})
            self.expect()

    def test_a_startup_delay_counts_only_once_vdd_is_on(self):
        self.node("parent", {"startup-delay-us": [70_000]})
        self.node("rail", {"vin-supply": [6]})
        self.expect()
        self.remove("rail/gpio")
        self.expect("drop startup-delay-us from /parent")
        self.node("panel", {"enable-gpios": [9, 0, 0]})
        self.expect()

    def test_the_delays_are_the_drivers(self):
        for panel in (*table.panels(), table.generic_panel("LVDS")):
            self.assertEqual(panel["delays.ramp"], constant("RAMP_MS"))
            if not panel.edp:
                self.assertEqual(panel["delays.idle_max"], constant("IDLE_MAX_MS"))


class Links(Machine):
    def setUp(self):
        super().setUp()
        self.feeder("test,host")
        self.source("test,controller")

    def test_a_one_way_link_is_not_blamed_on_the_clock(self):
        self.write("sys/class/drm/card0-LVDS-1/modes", b"")
        self.expect("most often for a clock")
        self.remove("feeder/ports/port@1/endpoint/remote-endpoint")
        self.expect(
            "one way: /panel/port/endpoint names (/feeder/ports/port@1/endpoint), which names"
            r" nothing \| set remote-endpoint in \1 to /panel/port/endpoint"
        )

    def test_a_host_that_still_names_the_old_panel(self):
        self.connect("old/port/endpoint", "feeder/ports/port@1/endpoint", 7)
        self.node("panel/port/endpoint", {"remote-endpoint": [7]})
        self.expect("which names /old/port/endpoint")

    def test_a_port_in_place_of_an_endpoint(self):
        self.node("feeder/ports/port@1", {"phandle": [7]})
        self.node("panel/port/endpoint", {"remote-endpoint": [7]})
        self.expect("/feeder/ports/port@1, which is no endpoint")

    def test_a_panel_that_names_no_host(self):
        self.remove("panel/port/endpoint/remote-endpoint")
        self.expect("/panel/port/endpoint names no remote-endpoint")

    def test_the_bridges_input(self):
        self.node("feeder/ports/port@0/endpoint@1", {"reg": [1]})
        self.expect()
        self.remove("source/port/endpoint/remote-endpoint")
        self.expect("names /source/port/endpoint, which names nothing")


class Depth(Machine):
    def status(self, edid):
        text = f"edid: {edid}\nmode from: panel-timing\n"
        self.write("sys/kernel/debug/auo-notebook-panel/status", text.encode())

    def test_a_depth_that_nothing_gives(self):
        self.node("panel/panel-timing", {"hactive": [1]})
        self.expect()
        self.node("panel", {"compatible": ANY})
        self.expect(r"^assuming 6 bits per colour.*\| add data-mapping")
        self.node("panel", {"ddc-i2c-bus": [9]})
        self.expect()
        self.status("XYZ 0x0001")
        self.expect()
        self.status("none")
        self.expect("^assuming 6 bits")
        self.node("panel", {"data-mapping": "jeida-18"})
        self.expect()
        self.remove("panel/data-mapping")
        self.node("panel", {"compatible": "auo,notebook-edp"})
        self.expect(r"^assuming 6 bits per colour.*\| add auo,bpc")
        self.node("panel", {"auo,bpc": [6]})
        self.expect()

    def test_the_drivers_own_line_counts_once_at_any_level(self):
        self.node("panel", {"compatible": ANY})
        self.node("panel/panel-timing", {"hactive": [1]})
        for level in (4, 6):
            self.log((level, "assuming 6 bits per colour, for a reason: do this"))
            self.expect(r"for a reason \| do this")


class Hosts(Machine):
    def test_allwinner_needs_the_fallback(self):
        self.feeder("allwinner,sun8i-a33-tcon")
        self.expect("parallel RGB")
        self.node("panel", {"compatible": "auo,b156xw02-v7\0panel-lvds"})
        self.expect()

    def test_mediatek_must_see_hpd_itself(self):
        self.feeder("mediatek,mt8195-edp-tx")
        self.node("panel", {"compatible": EDP})
        self.expect()
        self.node("panel", {"no-hpd": [], "hpd-gpios": [9, 2, 0]})
        self.expect("drop no-hpd", "drop hpd-gpios")

    def test_bridges_that_are_too_slow(self):
        for compatible, name in (("toshiba,tc358775", "TC358775"), ("lontium,lt9211", "LT9211")):
            self.feeder(compatible)
            self.expect(name)
        self.feeder("ti,sn65dsi83")
        self.expect("at 100 kHz")

    def test_an_encoder_behind_mxsfb_needs_a_switch(self):
        self.feeder("lvds-encoder")
        self.source("fsl,imx28-lcdif")
        self.expect("encoder has no switch")
        self.node("feeder", {"powerdown-gpios": [9, 0, 0]})
        self.expect()

    def test_edp_on_a_cm4(self):
        self.feeder("ti,sn65dsi86")
        self.source("brcm,bcm2711-dsi1", lanes=0)
        self.node("panel", {"compatible": EDP})
        self.expect("gets 166.666 MHz.*b156han04.4 --host rpi-cm4-dsi")

    def test_mainlines_imx8mp_forces_no_clock(self):
        self.feeder("fsl,imx8mp-ldb")
        self.expect()

    def test_nxps_imx8mp_forces_its_clock(self):
        self.feeder("fsl,imx8mp-ldb", "lvds-channel@0")
        self.expect("74.250 MHz for its 71.800")

    def test_stm32mp25_lacks_jeida_18(self):
        self.feeder("st,stm32mp25-lvds")
        self.expect(r'jeida-18.*\| set data-mapping = "jeida-24"')
        self.node("panel", {"data-mapping": "jeida-18"})
        self.expect("jeida-18")
        self.node("panel", {"data-mapping": "jeida-24"})
        self.expect()

    def test_mainlines_rockchip_lvds(self):
        self.feeder("rockchip,rk3288-lvds")
        self.expect("no data-mapping", r'rockchip,output is missing.*\| .*"lvds" in /feeder')
        self.node("panel", {"data-mapping": "jeida-18"})
        for compatible, output, *patterns in (
            ("auo,b156xw02-v7", "lvds"),
            ("auo,b156xw02-v7", "rgb", 'is rgb.*"lvds"'),
            ("auo,b156xw02-v7", "duallvds", '"lvds"'),
            (DUAL, "lvds", '"duallvds"'),
            (DUAL, "duallvds"),
            (ANY, "duallvds"),
        ):
            with self.subTest(compatible, output=output):
                self.node("panel", {"compatible": compatible})
                self.node("feeder", {"rockchip,output": output})
                self.expect(*patterns)

    def test_rockchips_own_lvds(self):
        self.feeder("rockchip,px30-lvds")
        self.node("display-subsystem/route", {"name": "route"})
        self.expect()
        self.node("panel", {"compatible": DUAL})
        self.expect("add dual-channel")

    def test_rockchips_logo_on_edp(self):
        self.feeder("rockchip,rk3568-edp")
        self.source("rockchip,rk3568-vop")
        self.node("panel", {"compatible": EDP})
        self.node("display-subsystem/route/edp", {"connect": [2], "logo,offset": [0]})
        self.expect(r"no picture after U-Boot's logo \| .*disabled.*/route/edp")
        self.node("display-subsystem/route/edp", {"status": "disabled"})
        self.expect()

    def test_a_disabled_node(self):
        self.node("panel", {"status": "disabled"})
        self.expect("/panel is disabled")


@unittest.skipUnless(BUSYBOX, "needs busybox")
class WithBusyBox(Machine):
    """Boards often have only BusyBox, whose awk and sed are not GNU's."""

    applets = ("awk", "cut", "find", "grep", "head", "od", "readlink", "sed", "sort", "tr", "xargs")


class RailsWithBusyBox(WithBusyBox, Rails):
    pass


class LinksWithBusyBox(WithBusyBox, Links):
    pass


class HostsWithBusyBox(WithBusyBox, Hosts):
    pass

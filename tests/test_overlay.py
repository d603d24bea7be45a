# SPDX-License-Identifier: GPL-2.0-only
"""auo-panel overlay on made-up boards. make check-overlays runs it on mainline's."""

import random
import re
import subprocess
import sys
import unittest
from pathlib import Path

from auo_panel.devicetree import graph, rails, tree
from edid_forms import OTHER, changed
from harness.checks import devicetree
from overlay_boards import CCFL, DUAL, EDP, LED, OLD_AUX, OLD_LVDS, RAILS, Fixture, volts
from test_doctor import DOCTOR
from test_doctor_trees import constant


class WithPanel(Fixture):
    def test_the_wiring_stays_and_the_old_panel_goes(self):
        panel = self.merge(OLD_LVDS, LED)
        self.assertIs(self.tree.follow(panel, "power-supply"), self.at("vdd"))
        self.assertIs(self.tree.follow(panel, "vled-supply"), self.at("vled"))
        self.assertEqual(panel.cells("pwms"), [self.at("pwm0").phandle, 0, 1_000_000, 0])
        self.assertEqual(panel.cells("led-enable-gpios")[1:], [2, 1])
        self.assertEqual(panel.cells("pinctrl-0"), [self.at("backlight_pin").phandle])
        self.assertEqual((panel.string("data-mapping"), panel.cell("rotation")), ("jeida-18", 180))
        self.assertEqual(list(panel.children), ["port"])
        self.assertNotIn("width-mm", panel)
        self.assertIs(graph.peer(self.tree, self.at("host_out")), panel)
        self.assertFalse(self.at("old").enabled or self.at("backlight").enabled)

    def test_the_default_brightness_is_carried_over(self):
        for levels, index, level in (("0 100", 8, 256), ("0 100", 4, 195), ("100 0", 2, 146)):
            more = f"brightness-levels = <{levels}>; default-brightness-level = <{index}>;"
            panel = self.merge(f"{OLD_LVDS} &backlight {{ {more} }};", LED)
            self.assertEqual(panel.cell("default-brightness"), level)

    def test_an_inverted_pwm_stays_inverted(self):
        flag, falling = "pwms = <&pwm0 0 25000 1>;", "brightness-levels = <255 0>;"
        for how, inverted in ((flag, 1), (falling, 1), (flag + falling, 0)):
            panel = self.merge(f"{OLD_LVDS} &backlight {{ {how} }};", LED)
            self.assertEqual(panel.cells("pwms")[3], inverted)

    def test_only_levels_can_invert_a_pwm_of_two_cells(self):
        more = """&pwm0 { #pwm-cells = <2>; };
            &backlight { pwms = <&pwm0 0 9>; brightness-levels = <9 0>; };"""
        panel = self.merge(OLD_LVDS + more, LED)
        backlight = self.tree.follow(panel, "backlight")
        levels = backlight.cells("brightness-levels")
        self.assertEqual(
            (levels[0], levels[-1], backlight.cell("num-interpolated-steps")), (1000, 0, 0)
        )
        self.assertLessEqual(levels[1], 950)

    def test_a_backlight_that_another_uses_stays(self):
        panel = self.merge(OLD_LVDS + "&touch { backlight = <&backlight>; };", LED)
        self.assertNotIn("pwms", panel)
        self.assertEqual(self.at("backlight").cell("pwm-off-delay-ms"), 10)

    def test_a_ccfl_panel_gets_an_inverter(self):
        panel = self.merge(OLD_LVDS + volts("vled", 24), CCFL)
        self.assertIs(self.tree.follow(panel, "backlight"), self.at("backlight"))
        self.assertAlmostEqual(1e9 / self.at("backlight").cells("pwms")[2], 210, delta=5)

    def test_a_rail_outside_the_range_is_refused_unless_converted(self):
        for rail, value in (("vdd", 5), ("vdd", 2.8), ("vled", 24)):
            more = OLD_LVDS + volts(rail, value)
            self.refused(more, LED, "", f"{rail}, which is {value} V.*--{rail}-converted")
            self.merge(more, LED, f"--{rail}-converted")

    def test_a_switch_has_its_parents_voltage(self):
        more = """/ { sw: sw { compatible = "regulator-fixed"; regulator-name = "sw";
            vin-supply = <&vled>; }; };"""
        self.refused(f"{OLD_LVDS} {more} &old {{ power-supply = <&sw>; }};", LED, "", "12 V")

    def test_a_low_backlight_rail_is_not_called_vled(self):
        self.assertNotIn("vled-supply", self.merge(OLD_LVDS + volts("vled", 5), LED))
        self.assertIn("too low to be VLED", self.said)
        self.assertTrue(self.at("backlight").enabled)
        self.refused(OLD_LVDS + volts("vled", 5), LED, "--vled-supply vled", "5 V")

    def test_a_long_startup_delay_is_cut(self):
        self.merge(OLD_LVDS + "&vdd { startup-delay-us = <100000>; };", LED)
        self.assertEqual(self.at("vdd").cell("startup-delay-us"), 10_000)

    def test_another_devices_startup_delay_is_left(self):
        self.merge(RAILS + "&vdd { startup-delay-us = <100000>; };", EDP, "--vdd-supply vdd")
        self.assertEqual(self.at("vdd").cell("startup-delay-us"), 100_000)
        self.assertIn("startup-delay-us of vdd is 100000", self.said)

    def test_a_pin_that_is_kept_cannot_take_a_second_job(self):
        self.refused(OLD_LVDS, LED, "--vdd-gpio gpio0:2", "gpio0:A2 keeps its job")
        panel = self.merge(OLD_LVDS, LED, "--vdd-gpio gpio0:2 --led-enable-gpio gpio0:3")
        self.assertEqual(panel.cells("led-enable-gpios")[1], 3)

    def test_a_switch_for_vdd_replaces_the_old_one(self):
        more = OLD_LVDS + "&old { enable-gpios = <&gpio0 7 0>; }; &vdd { /delete-property/ gpio; };"
        self.assertNotIn("enable-gpios", self.merge(more, LED, "--vdd-gpio gpio0:8"))
        self.assertIn("enable-gpios", self.merge(more, LED, "--vdd-gpio gpio0:8 --old-enable vdd"))

    def test_an_enable_pin_beside_a_switched_rail_is_the_backlights(self):
        more = (
            OLD_LVDS
            + "&old { enable-gpios = <&gpio0 7 0>; };"
            + " &backlight { /delete-property/ enable-gpios; };"
        )
        for extra, flags, name in (
            ("", "", "led-enable-gpios"),
            ("", "--old-enable vdd", "enable-gpios"),
            ("&vdd { /delete-property/ gpio; };", "", "enable-gpios"),
            ("", "--led-enable-gpio gpio0:7", "led-enable-gpios"),
        ):
            panel = self.merge(more + extra, LED, flags)
            self.assertEqual([n for n in panel.properties if n.endswith("gpios")], [name])

    def test_a_generic_compatible_keeps_the_old_timing_and_says_so(self):
        panel = self.merge(OLD_LVDS, "notebook-lvds", "--set off-time-ms=500")
        timing = panel.children["panel-timing"]
        self.assertEqual(
            [timing.cell(n) for n in ("clock-frequency", "de-active")], [51_000_000, 1]
        )
        self.assertEqual((panel.string("data-mapping"), panel.cells("pwms")[2]), ("vesa-24", 25000))
        self.assertEqual((panel.cell("width-mm"), panel.cell("auo,off-time-ms")), (100, 500))
        self.assertRegex(self.said, "old timing is kept.*old mapping, vesa-24, is kept")
        bare = OLD_LVDS + "&old { /delete-node/ panel-timing; };"
        self.refused(bare, "notebook-lvds", "", "no timing and no DDC bus")
        self.assertIn("ddc-i2c-bus", self.merge(bare, "notebook-lvds", "--ddc i2c1"))
        self.assertTrue(self.at("i2c1").enabled)

    def test_an_edid_gives_the_timing(self):
        edid = self.folder / "edid.bin"
        edid.write_bytes(changed(10, b"\x01\x02"))
        panel = self.merge(OLD_LVDS, edid)
        self.assertEqual(panel.compatible, ["auo,notebook-lvds"])
        self.assertEqual(panel.children["panel-timing"].cell("clock-frequency"), 71_800_000)
        edid.write_bytes(changed(10, b"\x01\x02", changed(20, b"\xa5", OTHER)))
        self.assertEqual(self.merge("", edid, "--output edp").cell("auo,bpc"), 8)
        self.assertNotIn("panel-timing", self.merge(OLD_AUX, edid).children)

    def test_the_aux_bus_keeps_its_one_node(self):
        panel = self.merge(OLD_AUX + "&edp { force-hpd; };", EDP)
        self.assertIs(panel, self.at("old"))
        self.assertEqual(panel.cell("hpd-absent-delay-ms"), 200)
        self.assertIn("no-hpd", panel)
        self.assertEqual(self.at("backlight").cells("pwms")[2], 1_000_000)
        self.assertGreaterEqual(self.at("backlight").cells("brightness-levels")[1], 50)

    def test_a_vendors_node_keeps_its_assumed_depth(self):
        more = OLD_LVDS.replace("port { old_in", "ports { old_in").replace("&lvds_out", "&edp_out")
        panel = self.merge(more + '&old { compatible = "simple-panel"; };', "notebook-edp")
        self.assertEqual(panel.cell("auo,bpc"), 8)
        self.assertIn("8 bits, is assumed", self.said)

    def test_too_few_lanes(self):
        self.refused(OLD_AUX + "&host_out { data-lanes = <0>; };", EDP, "", "data-lanes")

    def test_a_transmitter_wired_for_8_bits(self):
        more = OLD_LVDS + '&lvds { compatible = "lvds-encoder"; };'
        self.refused(more, LED, "", "wired for vesa-24")
        self.refused(more, DUAL, "", "needs two LVDS links")

    def test_a_parallel_controller_needs_a_sign_of_a_transmitter(self):
        more = """&lvds { compatible = "st,stm32-ltdc"; };
            &old { compatible = "test,rgb"; /delete-property/ data-mapping; };"""
        self.refused(OLD_LVDS + more, LED, "", "parallel RGB.*--output-link lvds")
        self.merge(OLD_LVDS + more, LED, "--output-link lvds")
        self.merge(OLD_LVDS + more + '&old { compatible = "auo,b101aw03"; };', LED)

    def test_two_links_cannot_become_one(self):
        more = OLD_LVDS + '&lvds { rockchip,output = "duallvds"; dual-channel; };'
        self.refused(more, LED, "", "two LVDS links")
        self.merge(more, "notebook-lvds")

    def test_what_follows_the_old_panel_follows_the_new(self):
        panel = self.merge(OLD_LVDS + "&touch { panel = <&old>; };", LED)
        self.assertIs(self.tree.follow(self.at("touch"), "panel"), panel)


class WithoutPanel(Fixture):
    def test_the_whole_chain_is_enabled_and_linked_both_ways(self):
        panel = self.merge("", EDP, "--vdd-gpio gpio0:B1:low --vled-gpio &gpio0:3 --pwm /pwm@2")
        for label in ("edp", "phy", "vop", "mmu", "pwm0"):
            self.assertTrue(self.at(label).enabled, label)
        self.assertFalse(self.at("lvds").enabled)
        self.assertIs(graph.peer(self.tree, graph.endpoint(panel, 0)), self.at("edp"))
        self.assertIs(graph.peer(self.tree, graph.endpoint(self.at("edp"), 1)), panel)
        vdd, vled = (self.tree.follow(panel, f"{name}-supply") for name in ("power", "vled"))
        self.assertEqual((vdd.cells("gpio")[1:], vled.cells("gpio")[1:]), ([9, 1], [3, 0]))
        self.assertEqual(["enable-active-high" in rail for rail in (vdd, vled)], [False, True])

    def test_rockchips_lvds_is_told_its_links(self):
        for model, output in ((LED, "lvds"), (DUAL, "duallvds")):
            self.merge("", model, "--output lvds")
            self.assertEqual(self.at("lvds").string("rockchip,output"), output)

    def test_the_vendors_route_is_chosen_and_its_logo_disabled(self):
        more = """&edp_in { status = "disabled"; };
            &subsystem { route { logo: route-edp { connect = <&vop_edp>; }; }; };"""
        self.merge(more, EDP, "--output edp")
        self.assertEqual((self.at("edp_in").enabled, self.at("logo").enabled), (True, False))

    def test_what_is_in_use_is_refused_with_its_user(self):
        hog = "&gpio0 { hog: hog { gpio-hog; gpios = <5 0 6 0>; }; };"
        for more, flags, user in (
            ("", "--pwm pwm1", "fan"),
            ("", "--vdd-gpio gpio0:C5", "uart"),
            ("", "--vdd-gpio gpio0:22", "touch"),
            (hog, "--vdd-gpio gpio0:6", "hog"),
            ("&fan { enable-gpios = <&gpio0 20 0>; };", "--pwm pwm0", "fan"),
            ("&fan { phys = <&phy>; };", "--output edp", "fan"),
        ):
            self.refused(more, EDP, flags, f"in use by {user}: .*--disable {user}")
            self.merge(more, EDP, f"{flags} --disable {user}")
            self.assertFalse(self.at(user).enabled)

    def test_what_the_board_depends_on_is_never_given_up(self):
        pmic = """/ { pmic: pmic { gpios = <&gpio0 9 0>; #clock-cells = <0>;
            buck: buck { regulator-name = "buck"; }; }; };"""
        flags = "--vdd-gpio gpio0:9"
        for more, user, harm in (
            (pmic + "&uart { vcc-supply = <&buck>; };", "pmic", "is needed by uart"),
            (pmic + "&uart { clocks = <&pmic>; };", "pmic", "is needed by uart"),
            (pmic + '&buck { compatible = "pwm-regulator"; };', "pmic", "sets a rail's voltage"),
            (
                "&pinctrl { pinctrl-0 = <&hog>; hog: hog { rockchip,pins = <0 9 1 0>; }; };",
                "pinctrl",
                "is needed by",
            ),
        ):
            with self.subTest(more):
                self.refused(more, EDP, flags, f"in use by {user}, which {harm}.*: choose another$")
                self.refused(more, EDP, f"{flags} --disable {user}", "leave it out of --disable")
        more = pmic + "&uart { vcc-supply = <&buck>; };"
        self.merge(more, EDP, f"{flags} --disable pmic --disable uart")

    def test_the_old_panels_rail_can_be_given_up_for_its_pin(self):
        self.refused(OLD_LVDS, LED, "--vdd-gpio gpio0:0", "add --disable vdd")
        self.merge(OLD_LVDS, LED, "--vdd-gpio gpio0:0 --disable vdd")

    def test_a_forced_hpd_leaves_its_pin_to_others(self):
        self.merge(
            '&edp { pinctrl-names = "default"; pinctrl-0 = <&uart_pins>; };', EDP, "--pwm pwm0"
        )
        self.assertNotIn("default", self.at("edp").strings("pinctrl-names"))

    def test_a_pwm_can_come_out_on_another_pin(self):
        more = "&pinctrl { other: other { rockchip,pins = <0 9 3 0>; }; };"
        self.merge(more, EDP, "--pwm pwm0 --pwm-pins other --vdd-gpio gpio0:20")
        self.assertIs(self.tree.follow(self.at("pwm0"), "pinctrl-0"), self.at("other"))
        self.refused("", EDP, "--pwm pwm0 --pwm-pins uart_pins", "in use by uart")

    def test_one_pin_cannot_do_two_jobs(self):
        self.refused("", EDP, "--vdd-gpio gpio0:1 --led-enable-gpio gpio0:A1", "also needed")
        self.refused("", EDP, "--vdd-gpio gpio0:20 --pwm pwm0", "also needed")

    def test_with_no_flags_the_outputs_and_free_pwms_are_listed(self):
        self.assertEqual(self.run_on(self.board()), 0)
        self.assertIn("Free PWMs:\n  pwm0 (on gpio0:C4)\n", self.source)
        for words in (["--pwm", "pwm0"], ["--panel", EDP]):
            self.assertEqual(self.run_on(self.board(), *words), 1)
            self.assertIn("edp (eDP, free) lvds (LVDS, free)", self.said)
            self.assertTrue(self.said.endswith("Free PWMs: pwm0 (on gpio0:C4)"), self.said)

    def test_another_kernel_or_command_is_named(self):
        no_edp = '&edp { compatible = "none"; }; / { compatible = "rockchip,rk3566"; };'
        self.refused(no_edp, EDP, "", "no driver .* Rockchip's own 5.10 and 6.1")
        self.refused('/ { compatible = "raspberrypi,4-model-b"; };', EDP, "", "auo-panel fit")

    def test_bad_flags(self):
        for flags, message in (
            ("--output lvds", "cannot drive an eDP"),
            ("--output fan", "choose from edp"),
            ("--output nothing", "has no 'nothing'"),
            ("--vdd-gpio gpio0", "no line"),
            ("--vdd-gpio gpio0:32", "no line '32'"),
            ("--vdd-gpio fan:1", "no GPIO controller"),
            ("--vdd-supply fan", "no regulator"),
            ("--pwm pwm0:1", "no channel"),
            ("--pwm fan", "no PWM"),
            ("--pwm pwm0 --pwm-hz 20000", "200 to 10000"),
            ("--pwm pwm0 --pwm-hz 0", "--pwm-hz"),
            ("--vled-gpio gpio0:1", "give --pwm"),
            ("--output edp --set off-time-ms", "write it as"),
            ("--output edp --set of-time-ms=1", "choose from"),
            ("--output edp --pad 1", "five numbers"),
            ("--output edp --ddc i2c1", "for LVDS"),
            ("--output edp --disable vop", "needs vop"),
            ("--output edp --link lvds", "leave out --link"),
        ):
            with self.subTest(flags):
                self.refused("", EDP, flags, message)
        self.refused("", "b156", "", "no panel and no file")


class ImxPads(Fixture):
    """The pin code goes by the controllers, so it is enough to add i.MX's to the test board."""

    PADS = (
        OLD_LVDS
        + """/ {
        iomuxc: iomuxc { compatible = "fsl,imx8mp-iomuxc"; pinctrl-0 = <&hog>;
            hog: hog { fsl,pins = <0x38 0 0 0 0 0>; };
            card_pins: card { fsl,pins = <0x64 0 0 0 0 0>; }; };
        card: card { pinctrl-0 = <&card_pins>; };
        gpio1: gpio@30200000 { compatible = "fsl,imx8mp-gpio"; gpio-controller;
            #gpio-cells = <2>; gpio-ranges = <&iomuxc 0 5 30>; };
        pwm2: pwm@9 { compatible = "fsl,imx8mp-pwm"; #pwm-cells = <3>; };
    };"""
    )
    NO_RANGES = "&gpio1 { /delete-property/ gpio-ranges; };"
    NOT_A_GPIO = "nothing makes it a GPIO"

    def test_a_pad_that_the_tree_makes_a_gpio_is_free(self):
        self.merge(self.PADS, LED, "--vdd-gpio gpio1:9")
        self.assertNotIn(self.NOT_A_GPIO, self.said)
        self.refused(self.PADS, LED, "--vdd-gpio gpio1:9 --pad 0x38,0,0,0,0,0", "leave it out")

    def test_a_pad_must_have_the_mode_of_its_gpio(self):
        for line, register, right, wrong in ((1, 0x18, 0, 5), (16, 0x54, 5, 0)):
            flags = f"--vdd-gpio gpio1:{line}"
            self.merge(self.PADS, LED, flags)
            self.assertIn(self.NOT_A_GPIO, self.said)
            self.merge(self.PADS, LED, f"{flags} --pad {register},0,0,{right},0,0")
            self.assertNotIn(self.NOT_A_GPIO, self.said)
            self.refused(self.PADS, LED, f"{flags} --pad {register},0,0,{wrong},0,0", "not make")

    def test_a_pad_in_use_is_refused_even_without_ranges(self):
        for more in (self.PADS, self.PADS + self.NO_RANGES):
            self.refused(more, LED, "--vdd-gpio gpio1:20 --pad 0x64,0,0,5,0,0", "in use by card")
            self.merge(more, LED, "--vdd-gpio gpio1:21 --pad 0x68,0,0,5,0,0")
            self.assertNotIn(self.NOT_A_GPIO, self.said)

    def test_a_gpios_pad_is_not_taken_for_the_pwms(self):
        flags = "--pwm pwm2 --vdd-gpio gpio1:1 --pad 0x18,0,0,0,0,0"
        self.merge(self.PADS, LED, flags)
        self.assertIn("may reach no pin", self.said)
        self.merge(self.PADS, LED, f"{flags} --pad 0x40,0,0,2,0,0")
        self.assertNotIn("may reach no pin", self.said)


class Doctor(unittest.TestCase):
    def test_it_has_the_same_voltages(self):
        names = ("VDD_MIN", "VDD_MAX", "VLED_MIN", "VLED_MAX", "VLED_MIN_WIDE", "VLED_MAX")
        doctors = tuple(constant(name) * 1000 for name in names)
        self.assertEqual(doctors, (*rails.VDD, *rails.VLED, *rails.WIDE_VLED))
        wide = re.search("VLED_WIDE_PANELS='(.*)'", DOCTOR.read_text())[1]
        self.assertCountEqual(wide.split(), rails.TAKE_WIDE_VLED)


class Installing(Fixture):
    def test_the_advice_suits_the_system(self):
        board = self.board(OLD_LVDS)
        self.run_on(board, "--panel", LED)
        self.assertRegex(self.said, "real panel.*Armbian: .*extlinux: .*U-Boot: ")
        (self.folder / "armbianEnv.txt").touch()
        self.run_on(board, "--panel", LED)
        self.assertTrue(self.said.endswith("armbian-add-overlay panel.dts"), self.said)

    def test_dtc_warns_only_of_the_half_of_the_graph_that_it_cannot_see(self):
        self.merge(OLD_LVDS, "notebook-lvds")
        command = ["dtc", "-@", "-Odtb", "-Wno-graph_nodes"]
        done = subprocess.run(command, input=self.source.encode(), capture_output=True, check=False)
        self.assertEqual((done.returncode, done.stderr), (0, b""))

    def test_a_tree_without_symbols_gets_the_merged_tree(self):
        self.assertEqual(self.run_on(self.board(OLD_LVDS, ()), "--panel", LED), 0)
        self.assertIn("--merged FILE", self.said)
        panel = self.merge(OLD_LVDS, LED, "--ddc /i2c@4", options=())
        self.assertIs(self.tree.follow(panel, "ddc-i2c-bus"), self.tree.at("/i2c@4"))
        # A phandle that the overlay renumbered would leave its other users dangling.
        self.assertIs(
            self.tree.follow(self.tree.at("/vled"), "gpio"), self.tree.at("/pinctrl/gpio@1")
        )

    def test_the_boards_own_file_is_never_overwritten(self):
        self.refused(OLD_LVDS, LED, f"--merged {self.folder}/board.dtb", "keep that")

    def test_only_an_earlier_result_is_overwritten(self):
        path = self.folder / "other"
        for data in (b"", OTHER, self.board(OLD_AUX).read_bytes()):
            path.write_bytes(data)
            self.refused(OLD_LVDS, LED, f"--merged {path}", "keep that")
            self.assertEqual(path.read_bytes(), data)
        for model in (LED, CCFL):
            self.assertEqual(self.merge(OLD_LVDS, model).compatible[0], f"auo,{model}")

    def test_a_full_disk_gets_one_message(self):
        for words in (["overlay", self.board(OLD_LVDS), "--panel", LED], ["list"]):
            command = [sys.executable, DOCTOR.with_name("auo-panel"), *words]
            with Path("/dev/full").open("w") as full:
                done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, check=False)
            message = b"auo-panel: standard output: No space left on device\n"
            self.assertEqual((done.returncode, done.stderr), (1, message))

    def test_its_own_result_is_refused(self):
        self.merge(OLD_LVDS, LED)
        self.assertEqual(self.run_on(self.folder / "merged.dtb", "--panel", LED), 1)
        self.assertIn("overlay in it already", self.said)

    def test_a_running_systems_folder_reads_as_its_blob(self):
        board = self.board(OLD_LVDS)
        self.run_on(board, "--panel", LED)
        expected, root = self.source, tree.read(board).root
        for node in (*root.walk(), root.children["__symbols__"]):
            folder = self.folder / f"base{node.path}"
            folder.mkdir()
            for name, value in (node.properties | {"name": node.kind.encode() + b"\0"}).items():
                (folder / name).write_bytes(value)
        self.assertEqual(self.run_on(self.folder / "base", "--panel", LED), 0, self.said)
        self.assertEqual(self.source, expected)
        words = ["--panel", LED, "--merged", self.folder / "merged.dtb"]
        self.assertEqual(self.run_on(self.folder / "base", *words), 1)
        self.assertIn("needs the board's .dtb", self.said)


class BadTrees(Fixture):
    def test_what_is_no_tree_gets_one_message(self):
        whole, path = self.board(OLD_LVDS).read_bytes(), self.folder / "bad"
        overlay = devicetree.compile_text("/dts-v1/; /plugin/; &a { b; };", path).read_bytes()
        deep = devicetree.compile_text(
            f"/dts-v1/; / {{ {'a {' * 99}{'};' * 99} }};", path
        ).read_bytes()
        for data, message in (
            (b"", "not a compiled devicetree"),
            (b"/dts-v1/; / { };", "dtc -@"),
            (whole[:-99], "damaged"),
            (whole + bytes(tree.MAX_BYTES), "over 4 MiB"),
            (overlay, "whole tree"),
            (deep, "nested"),
        ):
            path.write_bytes(data)
            self.assertEqual(self.run_on(path, "--panel", LED), 1)
            self.assertIn(message, self.said)
        for path, message in (
            ("/dev/zero", "not a compiled"),
            (self.folder, "folder"),
            ("no", "No such"),
        ):
            self.assertEqual(self.run_on(path, "--panel", LED), 1)
            self.assertIn(message, self.said)

    def test_random_damage_never_gives_a_traceback(self):
        whole, path, chance = (
            self.board(OLD_LVDS).read_bytes(),
            self.folder / "bad",
            random.Random(1),
        )
        statuses = set()
        for _ in range(100):
            data = bytearray(whole)
            data[chance.randrange(len(data))] = chance.randrange(256)
            path.write_bytes(data)
            statuses.add(self.run_on(path, "--panel", LED))
        self.assertEqual(statuses, {0, 1})

    def test_supplies_in_a_circle(self):
        self.merge(
            OLD_LVDS + "&vdd { vin-supply = <&vled>; }; &vled { vin-supply = <&vdd>; };", LED
        )

    def test_text_from_the_tree_stays_text(self):
        more = r"""/ { model = "x */ / { injected; }; /* \x1b[2J\n#include <a>";
            rail { regulator-name = "r"; phandle = <99>; };
            __symbols__ { 0-no,label = "/rail"; }; };
            &old { power-supply = <99>; };"""
        self.merge(OLD_LVDS + more, LED)
        self.assertNotIn("injected", self.tree.root)
        self.assertNotIn("\x1b", self.source + self.said)
        self.assertNotRegex(self.source, "(?m)^#include")

# SPDX-License-Identifier: GPL-2.0-only
"""What auo-panel new prints."""

import re
import subprocess
import unittest

from auo_panel.commands import new
from auo_panel.edid import new_entry
from auo_panel.panel import properties, table
from auo_panel.panel.table import InputError
from edid_forms import EDID, OTHER, changed, with_clocks
from harness.export.shared_tables import raw_edid

LVDS, EDP = changed(10, b"\x01\x02"), changed(10, b"\x01\x02", OTHER)
WIDE = changed(10, b"\x01\x02", raw_edid(table.find("b154pw02-v1")))
BOARD = """/dts-v1/; / {{
    gpio1: a {{ gpio-controller; #gpio-cells = <2>; }}; pwm1: b {{ #pwm-cells = <3>; }};
    reg_lcd_3v3: reg_lcd_12v: inverter: i2c2: lvds_out: lvds0_out: lvds1_out: edp_out: c {{ }};
    {} }};"""


def printed(block, name=None, link=None):
    return " ".join(new.entries(block, name, link, table_entry=True).split())


def named(text, edid=LVDS):
    return changed(0x71, (text + b"\n").ljust(13)[:13], edid)


def clocked(mhz, edid=LVDS):
    return changed(54, round(mhz * 100).to_bytes(2, "little"), edid)


class Node(unittest.TestCase):
    def test_the_generic_compatible_comes_first_and_compiles(self):
        for block, generic in ((LVDS, "lvds"), (WIDE, "lvds"), (EDP, "edp"), (EDID, "lvds")):
            text = new.entries(block, None)
            self.assertEqual(re.findall('compatible = "(.*?)"', text)[0], f"auo,notebook-{generic}")
            node, timing = re.findall(r"(?ms)^(?:panel|aux-bus|width-mm)\b.*?^};", text)
            self.assertEqual("ddc-i2c-bus" in node, generic == "lvds")
            timed = re.sub(r"\tports? \{", lambda port, add=timing: add + port[0], node, count=1)
            self.assertIn(f"clock-frequency = <{new.decode(block).timing.hz}>", timed)
            for source in (node, timed):
                tree = BOARD.format(source.replace("GPIO_ACTIVE_HIGH", "0")).encode()
                done = subprocess.run(["dtc", "-q"], input=tree, capture_output=True, check=False)
                self.assertEqual((done.returncode, done.stderr), (0, b""))

    def test_link(self):
        for block, said in (
            (LVDS, "Hz LVDS is a guess"),
            (clocked(88), "Hz LVDS is a guess"),
            (clocked(88.01), "dual LVDS is a guess from the clock"),
            (clocked(80, WIDE), "dual LVDS is a guess from the resolution"),
            (clocked(230), "eDP is a guess"),
            (EDP, "eDP, as the EDID declares"),
            (EDID, "LVDS, as the table has it"),
        ):
            with self.subTest(said):
                self.assertIn(said, printed(block))
                self.assertEqual("dual-lvds-even-pixels" in printed(block), "dual" in said)

    def test_a_given_link_wins(self):
        self.assertIn('"auo,notebook-edp"', printed(LVDS, link="eDP"))
        self.assertIn("this clock needs two", printed(clocked(140), link="LVDS"))

    def test_depth_chooses_the_mapping(self):
        self.assertIn('data-mapping = "jeida-18"', printed(LVDS))
        self.assertIn('data-mapping = "vesa-24"', printed(changed(20, b"\xa0", LVDS)))

    def test_a_known_ccfl_panel_gets_an_inverter(self):
        text = printed(raw_edid(table.find("b121ew03-v8")))
        self.assertIn("backlight = <&inverter>", text)
        self.assertNotIn("pwms", text)

    def test_no_timing_still_gives_a_node(self):
        block = changed(0x36, bytes(18), EDP)
        self.assertRegex(printed(block), "auo,notebook-edp.*add a panel-timing")
        self.assertRaisesRegex(InputError, "no progressive detailed timing", new.decode, block)


class Links(unittest.TestCase):
    SHARED = changed(8, b"\x30\xe4\x8e\x03", named(b""))

    def test_an_id_that_was_sold_as_both_gets_no_guess(self):
        self.assertRaisesRegex(InputError, "LGD 0x038e may be .*--link", printed, self.SHARED)
        self.assertIn('"auo,notebook-edp"', printed(self.SHARED, link="eDP"))
        self.assertRegex(printed(changed(20, b"\x95", self.SHARED)), "declares.*your own panel's")

    def test_a_name_tells(self):
        for name, generic in (
            ("LP156WH4-TLN2", "lvds"),
            ("LP156WH4-TPP1", "edp"),
            ("N156BGE-E21", "edp"),
        ):
            for text in (printed(self.SHARED, name), printed(named(name.encode(), self.SHARED))):
                self.assertRegex(text, f'"auo,notebook-{generic}".*{name},? has it')

    def test_the_other_kinds_edid_is_refused(self):
        block = changed(20, b"\x95", self.SHARED)
        self.assertRaisesRegex(InputError, "TLN2 is LVDS .*eDP", printed, block, "LP156WH4(TL)(N2)")

    def test_the_tables_id_on_another_link_is_another_panel(self):
        text = printed(changed(20, b"\x95"))
        self.assertIn('"auo,notebook-edp"', text)
        self.assertNotIn("already has", text)


class Delays(unittest.TestCase):
    def test_as_printed_they_are_the_conservative_defaults(self):
        for block, link, symbol in ((LVDS, "LVDS", "T4"), (EDP, "eDP", "T12")):
            text, generic = new.entries(block, None), table.generic_panel(link)
            given = {n: int(value) for n, value in re.findall(r"--set (\S+)=(\d+)", text)}
            wanted = {each.name for each in properties.PROPERTIES if each.applies_to(generic)}
            self.assertEqual(given.keys(), wanted - {"auo,bpc"})
            resolved = properties.resolve(generic, given)
            self.assertEqual(
                [name for name in resolved.numbers if resolved[name] != generic[name]], []
            )
            self.assertRegex(text, f"VDD off to VDD on.*often {symbol} +--set auo,off-time-ms")
            self.assertRegex(text, "frequency of the PWM.* --pwm-hz 1000")

    def test_the_overlay_command_comes_last(self):
        for block, panel in ((LVDS, "'my edid' --link lvds"), (EDID, "b156xw02-v7")):
            text = new.entries(block, None, file="my edid")
            self.assertTrue(text.endswith(f"  auo-panel overlay --panel {panel} > panel.dts"))
            self.assertNotIn("TODO", text)

    def test_a_table_panel_needs_none(self):
        self.assertNotIn("auo,off-time-ms", printed(EDID))

    def test_edp_without_its_edid_is_told_its_depth(self):
        self.assertIn("auo,bpc = <8>; panel-timing", printed(changed(20, b"\xa5", EDP)))


class Rates(unittest.TestCase):
    def listed(self, edid):
        return re.findall(r"(\d+)\.\d\d Hz at", printed(edid))

    def test_every_rate_once(self):
        self.assertEqual(self.listed(with_clocks(71.8, 47.9, 143.6, 71.8)), ["60", "40", "120"])

    def test_one_that_flickers_is_not_preferred(self):
        self.assertEqual(self.listed(with_clocks(47.9, 71.8)), ["60", "40"])
        self.assertIn("clock-frequency = <71800000>", printed(with_clocks(47.9, 71.8)))

    def test_another_size_is_left_out(self):
        self.assertEqual(self.listed(changed(72, OTHER[54:72], LVDS)), [])

    def test_a_missing_extension_is_named(self):
        whole = with_clocks(71.8, 47.9, 143.6)
        self.assertIn("extension block", printed(whole[:128]))
        self.assertNotIn("extension block", printed(whole))

    def test_the_fastest_decides_the_link(self):
        self.assertIn("dual LVDS is a guess from the clock", printed(with_clocks(71.8, 143.6)))


class Names(unittest.TestCase):
    def test_the_id_stands_in(self):
        for text in (b"", b"Color LCD", b"H017T", b"T990J\x80B170PW6", b"R767G8N141I3"):
            with self.subTest(text):
                self.assertRegex(printed(named(text)), '"auo,auo0201".* AUO0201: .*--name')
        self.assertIn("Dell's part number, T990J", printed(named(b"T990J\x80B170PW6")))

    def test_compatibles(self):
        for name in ("B156XW02 V.6", "b156xw02_v6", "B156XW02V6", "AUO B156XW02 V. 6"):
            self.assertIn('"auo,b156xw02-v6"', printed(LVDS, name))
        for vendor, name, compatible in (
            ("AUO", "B156XW02 V.D", "auo,b156xw02-vd"),
            ("AUO", "B140XTN02.V", "auo,b140xtn02.v"),
            ("BOE", "NV156FHM-V41", "boe,nv156fhm-v41"),
            ("CMO", "N156B6-L03", "innolux,n156b6-l03"),
            ("LPL", "LP154WX4-TLA3", "lgphilips,lp154wx4-tla3"),
        ):
            self.assertEqual(new_entry.compatible_for(vendor, name), compatible)

    def test_lg_labels(self):
        block = changed(8, b"\x30\xe4", LVDS)
        for name in ("LP156WH4(TL)(N2)", "LP156WH4 (TL) (N2)", "LG Display lp156wh4-(tl)(n2)"):
            self.assertIn('"lg,lp156wh4-tln2"', printed(block, name))

    def test_no_prefix_is_made_up(self):
        text = printed(changed(8, (28 << 10 | 1).to_bytes(2, "big")))
        self.assertIn('"TODO,b156xw02-v7"', text)
        self.assertIn(r"panel_id('\\', '@', 'A', 0x27ec)", text)

    def test_a_name_stays_text(self):
        hostile = named(b'B156X"*/ x')
        self.assertNotIn("B156X", printed(hostile))
        self.assertRaisesRegex(InputError, "--name", printed, hostile, 'A", evil')


class Entries(unittest.TestCase):
    def test_each_edid_gives_back_its_table_entry(self):
        # An EDID does not tell the kind of backlight, and an entry need not hold a copy of it.
        models = re.sub(r"\t\t\.edid = .*\n", "", table.MODELS.read_text())
        models = models.replace("AUO_BACKLIGHT_CCFL", "AUO_BACKLIGHT_LED")
        for panel in table.panels():
            with self.subTest(panel.key):
                text = new.entries(raw_edid(panel), None, table_entry=True)
                self.assertIn(text[text.index("\t{ .compat") : text.index("\t\t.limits")], models)
                self.assertIn(f"- {panel.compatible}\n", text)
                self.assertIn(".off_time = TODO", text)
                self.assertEqual(".hpd_reliable = 15," in text, panel.edp)

    def test_sync_past_the_blanking_is_cut(self):
        text = printed(changed(0x39, bytes([67])))
        self.assertIn(".htotal = 1366 + 48 + 19 + 0,", text)
        self.assertIn("cut to fit", text)

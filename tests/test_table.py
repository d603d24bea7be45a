# SPDX-License-Identifier: GPL-2.0-only
"""The reader of the driver's table, and the lists that have to agree with it."""

import re
import tempfile
import unittest
from pathlib import Path
from unittest import mock

from auo_panel.panel import describe, table
from auo_panel.timing import limits
from harness.host import ROOT
from harness.qemu import suites


class Table(unittest.TestCase):
    def test_numbers(self):
        panel = table.find("AUO,B156HTN03.4")
        self.assertEqual((panel.vendor, panel["edid_id"], panel.link), ("AUO", 0x34ED, "eDP"))
        self.assertEqual(panel.timing.h, table.Axis(1920, 48, 100, 32))
        self.assertEqual((panel["limits.htotal.min"], panel["limits.htotal.max"]), (2020, 0))
        self.assertRegex(describe.details(panel), r"video to light +at least 58\n")

    def test_spellings(self):
        for key, spellings in {
            "b156xw02-v7": (
                *("AUO B156XW02 V.7", "AU Optronics B156XW02 V7", "b156xw02v7", "B156XW02 Ver. 7"),
                *("B156XW02 V.7 H/W:1A F/W:1", 'New 15.6" screen B156XW02 V.7, 40 pin, glossy'),
                *("AUO 0x27ec", "AUO27EC", "27ec", "0x06af27ec", "06AF:27EC", "06 af ec 27"),
                *("DISPLAY\\AUO27EC\\4&1&UID0", "AUO 10220", "Manufacturer: AUO Model: 27ec"),
            ),
            "b156han04.4": ("B156HAN04.4 HW0A", "B156HAN04.4HW0A", "b156han04-4", "B156HAN04,4"),
            "b154pw02-v1": ("AUO2177", 'vendor "AUO", prod id 8567'),
        }.items():
            for spelling in spellings:
                with self.subTest(spelling):
                    self.assertEqual(table.find(spelling).key, key)

    def test_another_version_is_not_ours(self):
        for spelling in (
            *("B156XW02 V.6", "B156XW02 V.70", "B156XW02 V7.1", "B156XW02 V7A", "B156XW02 HW7A"),
            *(
                "B156XW02 V.7 V.6",
                "B156XW02 V.7/6",
                "B156XW02 V.6 replaces B156XW02 V.7",
                "",
                "AUO",
            ),
            *("B156HAN04.0 HW4A", "B156HAN04.41", "B156HAN04 4 lanes", "B156HAN04.4 or .5"),
            *("AUO26EC", "LGD27EC", "AUO8567", "AUO prod id 2177", "AUO Model: 2177"),
        ):
            with self.subTest(spelling):
                self.assertRaisesRegex(table.InputError, "auo-panel new", table.find, spelling)

    def test_unknown_panel_lists_the_known(self):
        self.assertRaisesRegex(table.InputError, "b156xw02-v7", table.find, "b156xw02")

    def test_binding_and_doctor_know_every_panel(self):
        for edp, link in enumerate(("lvds", "edp")):
            binding = ROOT / f"dt-bindings/auo,notebook-{link}.yaml"
            listed = re.findall(r"#.*\n +- (auo,\S+)", binding.read_text())
            models = [panel.compatible for panel in table.panels() if panel.edp == edp]
            self.assertEqual(listed, [*models, binding.stem])
            # A model that a select leaves out is never validated.
            for select in re.findall(r"(?s)\nselect:.*?\n\n", binding.read_text()):
                self.assertEqual(re.findall(r"- (auo,\S+)", select), listed)
        doctor = (ROOT / "scripts/auo-panel-doctor").read_text().partition("PANELS='\n")[2]
        rows = [
            f"{p.key} {p.link.split()[0].lower()} {p.timing.hz // 1000} "
            f"{limits.highest_clock(p).hz // 1000}"
            for p in table.panels()
        ]
        generics = ["notebook-edp edp 0 0", "notebook-lvds lvds 0 0"]
        self.assertCountEqual(doctor.partition("'")[0].splitlines(), rows + generics)


class OtherC(unittest.TestCase):
    """The table as somebody else might write it. It must be read rightly or refused."""

    SOURCE = table.MODELS.read_text()
    OFF_TIME = ".off_time = 400,"

    def read(self, old, new):
        self.assertIn(old, self.SOURCE)
        with tempfile.TemporaryDirectory() as folder:
            edited = Path(folder) / "models.c"
            edited.write_text(self.SOURCE.replace(old, new, 1))
            with mock.patch.object(table, "MODELS", edited):
                return [
                    (p.name, p.identity, p.link, p.sync_flags, {k: p[k] for k in p.numbers})
                    for p in (
                        *table.panels(),
                        table.generic_panel("LVDS"),
                        table.generic_panel("eDP"),
                    )
                ]

    def test_layout_and_comments_change_nothing(self):
        for old, new in (
            (self.OFF_TIME, ".off_time=300+\n100 ,"),
            (self.OFF_TIME, ".off_time = 300 /* T4 */ + 100"),
            (self.OFF_TIME, ".off_time = 400, // .off_time = 5, }"),
            (self.OFF_TIME, ".off_time = 400, // \\\n.off_time = 5,"),
            (self.OFF_TIME, ".off_time = 400, /*\n.off_time = 5,\n#if's */"),
            ("\t{ }\n", '/*\n\t{ .compatible = "auo,old", .data = &old },\n*/ {},\n'),
            ("NHSYNC | DRM", "NHSYNC |\n\t\t\t\t DRM"),
        ):
            with self.subTest(new):
                self.assertEqual(self.read(old, new), self.read(old, old))

    def test_a_value_that_is_not_a_plain_sum_is_refused_at_its_line(self):
        line = self.SOURCE[: self.SOURCE.index(self.OFF_TIME)].count("\n") + 1
        message = rf"models.c:{line}: .* write .delays.off_time as a decimal number"
        for value in (
            *("5 * 100", "500 - 100", "100 << 2", "(400)", "0620", "400U", "4e2", "-400"),
            *("OFF_TIME", "400 + EXTRA", "max(400, 500)", "1 ? 400 : 5", "{ 400 }", "4294967696"),
        ):
            with self.subTest(value), self.assertRaisesRegex(table.InputError, message):
                self.read(self.OFF_TIME, f".off_time = {value},")

    def test_other_constructs_are_refused(self):
        for old, new, message in (
            (".off_time = 1000,", ".off_time = 10 * 100,", "off_time as a decimal"),
            (self.OFF_TIME, "400,", "each member as"),
            (self.OFF_TIME, f"{self.OFF_TIME} .ramp = 1,", "delays.ramp is given twice"),
            (self.OFF_TIME, ".of_time = 400,", "know no .delays.of_time"),
            (self.OFF_TIME, f"\n#if 0\n{self.OFF_TIME}\n#endif", "no preprocessor"),
            (".bpc = 6,", ".delays.led_gap = 6,", "each member as"),
            (".bpc = 6,", ".delays = { .led_gap = 6 },", ".delays is given twice"),
            (".bpc = 6,", ".limits = SHARED_LIMITS,", "in braces"),
            (".bpc = 6,", ".generic = true,", "remove .generic"),
            ('"B121EW03 V8"', '"B121EW03" " V8"', "one string"),
            ("0x3814)", "0x3814) + 1", "edid_id as"),
            ("NVSYNC,", "NVSYNC | DRM_MODE_FLAG_INTERLACE,", "mode.flags as"),
            (".link = AUO_DUAL_LVDS,", ".link = AUO_LVDS + 1,", "link as"),
            (".link = AUO_DUAL_LVDS,", "", "ends without .link"),
            ('"auo,b154pw02-v1"', '"auo,b121ew03-v8"', "two entries"),
            (".data = &auo_generic_edp", ".data = &auo_generic_lvds", "start of each entry"),
            ("\t{ }\n", "\tMORE_PANELS\n\t{ }\n", "start of each entry"),
            ("auo_of_match[]", "auo_panels[]", "does not define"),
        ):
            with self.subTest(new), self.assertRaisesRegex(table.InputError, message):
                self.read(old, new)

    def test_each_number_knows_its_place_in_the_file(self):
        number = table.find("b121ew03-v8").numbers["mode.hsync_end"]
        self.assertEqual(self.SOURCE[number.start : number.end], "1280 + 48 + 32")


class Ktap(unittest.TestCase):
    def test_failures_and_skips_are_kept(self):
        log = """
        ok 1 first
        not ok 2 second
    not ok 1 with_parameters
    # old: SKIP no AUX bus
    ok 2 - old
    ok 3 new # SKIP why
        ok 1 first
    not ok 4 timed_out
not ok 1 auo_notebook_modes
"""
        self.assertEqual(
            [(r.suite, r.name, r.failed, r.skipped) for r in suites.parse(log)],
            [
                ("modes", "with_parameters: first", False, False),
                ("modes", "with_parameters: second", True, False),
                ("modes", "old", False, True),
                ("modes", "new", False, True),
                ("modes", "timed_out: first", False, False),
                ("modes", "timed_out", True, False),
            ],
        )

    def test_an_unfinished_suite_gives_no_result(self):
        self.assertEqual(suites.parse("    ok 1 case\n"), [])

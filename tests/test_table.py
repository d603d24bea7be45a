# SPDX-License-Identifier: GPL-2.0-only
"""The reader of the driver's table, and the lists that have to agree with it."""

import re
import unittest

from auo_panel.panel import describe, table
from auo_panel.timing import limits
from harness.host import ROOT
from harness.qemu import suites


class Table(unittest.TestCase):
    def test_figures(self):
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
        families = ["notebook-edp edp 0 0", "notebook-lvds lvds 0 0"]
        self.assertCountEqual(doctor.partition("'")[0].splitlines(), rows + families)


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

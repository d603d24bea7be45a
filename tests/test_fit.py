# SPDX-License-Identifier: GPL-2.0-only
"""auo-panel fit --clock. That the driver agrees is shown in QEMU, by make test-tools."""

import contextlib
import random
import unittest

from auo_panel.commands import fit
from auo_panel.panel import table
from auo_panel.panel.table import InputError
from auo_panel.timing import clock

SPELLINGS = (
    "74.25MHz|74.25 mhz|74.25M|74250kHz|74250k|74250000|74250000Hz|74250|74.25|74,25 MHz|74,250"
    "|74.250 kHz|74,250 MHz|74,250,000|74.250.000 Hz|74 250 000|74'250|74_250_000|74,250.00 kHz"
    "|74.250,0 kHz|74250.000|74\u202f250\u00a0kHz|<74250000>|0x46cf710|74.25\u3392"
    "|clock-frequency = <74250000>;"
)


class Clock(unittest.TestCase):
    def test_spellings(self):
        for text in SPELLINGS.split("|"):
            self.assertEqual(clock.parse(text)[0], 74_250_000, text)

    def test_what_is_no_clock(self):
        for text in ("-1MHz", "nan", "", "1e9", "0", "60Hz", "74.25kHz", "74250MHz", "7.4.25"):
            self.assertRaises(InputError, clock.parse, text)
        self.assertRaises(InputError, clock.parse, "9" * 5000)

    def test_any_clock_reads_the_same_in_every_unit(self):
        chance = random.Random(1)
        for khz in (chance.randrange(1000, 10**6) for _ in range(300)):
            for text in (f"{khz}", f"{khz}000", f"{khz:,}", f"{khz / 1000}", f"{khz * 1000:,}"):
                for local in (text, text.translate(str.maketrans(".,", ",."))):
                    self.assertEqual(clock.parse(local), (khz * 1000, False), local)


class Fit(unittest.TestCase):
    def test_every_timing_is_legal_and_even(self):
        fitted = 0
        for panel in table.panels():
            for mhz in range(40, 170, 3):
                with self.subTest(panel.key, mhz=mhz), contextlib.suppress(InputError):
                    self.check(panel, fit.fit(panel, mhz * 10**6))
                    fitted += 1
        self.assertGreater(fitted, 40)

    def check(self, panel, timing):
        values = {"clock_khz": timing.hz // 1000, "refresh_hz": timing.refresh}
        values |= {"htotal": timing.h.total, "vtotal": timing.v.total}
        for name, value in values.items():
            self.assertGreaterEqual(value, panel[f"limits.{name}.min"])
            self.assertLessEqual(value, panel[f"limits.{name}.max"] or value)
        self.assertEqual([length % 2 for length in vars(timing.h).values()], [0] * 4)
        for axis in (timing.h, timing.v):
            self.assertGreaterEqual(axis.sync, 2)
            self.assertGreaterEqual(min(axis.front, axis.back), 1)

    def test_as_near_60_hz_as_the_clock_allows(self):
        self.assertAlmostEqual(fit.fit(table.find("b156xw02-v7"), 68_900_000).refresh, 60, 1)
        slow = fit.fit(table.find("b154pw02-v1"), 75_000_000)
        self.assertEqual((slow.h.total, slow.v.total), (1520, 904))

    def test_refusal_names_the_nearest_clock(self):
        for key, hz, nearest in (
            ("b156xw02-v7", 74_250_000, "73MHz"),
            ("b156xw02-v7", 50_000_000, "65MHz"),
            ("b154pw02-v1", 48_150_000, "68.704MHz; .* both links"),
            ("b121ew03-v8", 148_500_000, "74.665MHz"),
            ("b121ew03-v8", 30_000_000, "59.258MHz"),
            ("b156han04.4", 74_250_000, "117.5MHz"),
        ):
            with self.assertRaisesRegex(InputError, f"works is {nearest}"):
                fit.fit(table.find(key), hz)
            fit.fit(table.find(key), clock.parse(nearest.partition(";")[0])[0])

    def test_nearest_allows_only_a_slow_clock(self):
        panel = table.find("b156xw02-v7")
        self.assertEqual(fit.fit(panel, 60_000_000, nearest=True).hz, 60_000_000)
        self.assertRaises(InputError, fit.fit, panel, 74_250_000, nearest=True)

# SPDX-License-Identifier: GPL-2.0-only
"""auo-panel fit. That the driver agrees is shown in QEMU, by make test-tools."""

import contextlib
import io
import unittest

from auo_panel import fit, table
from auo_panel.table import InputError


class Fit(unittest.TestCase):
    def test_clock_spellings(self):
        for text in ("68.9MHz", "68.9 mhz", "68.9M", "68900kHz", "68900000", "68900000Hz"):
            self.assertEqual(fit.parse_clock(text), 68_900_000)
        for text in ("68.9", "68900", "68,9MHz", "-1MHz", "nan", "", "1e9"):
            self.assertRaises(InputError, fit.parse_clock, text)

    def test_every_timing_is_legal_and_even(self):
        fitted = 0
        for panel in table.panels():
            for mhz in range(40, 170, 3):
                with (
                    self.subTest(panel.key, mhz=mhz),
                    contextlib.suppress(InputError),
                    contextlib.redirect_stderr(io.StringIO()),
                ):
                    self.check(panel, fit.fit(panel, mhz * 10**6))
                    fitted += 1
        self.assertGreater(fitted, 80)

    def check(self, panel, timing):
        figures = {"clock_khz": timing.hz // 1000, "refresh_hz": timing.refresh}
        figures |= {"htotal": timing.h.total, "vtotal": timing.v.total}
        for name, value in figures.items():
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
        ):
            with self.assertRaisesRegex(InputError, f"works is {nearest}"):
                fit.fit(table.find(key), hz)

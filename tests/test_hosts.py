# SPDX-License-Identifier: GPL-2.0-only
"""The hosts' clocks, against values worked out from their drivers, and auo-panel fit --host."""

import subprocess
import sys
import unittest
from dataclasses import replace

from auo_panel.panel import table
from auo_panel.timing import host_timing
from auo_panel.timing.hosts import HOSTS
from edid_forms import OTHER, with_clocks
from harness.checks import merged_tree
from harness.checks.devicetree import Node
from harness.export.shared_tables import raw_edid
from harness.host import ROOT, Failure


def fit(*words, edid=b""):
    command = [sys.executable, "-B", ROOT / "scripts/auo-panel", "fit", *words]
    done = subprocess.run(command, input=edid, capture_output=True, check=False)
    return done.returncode, done.stdout.decode(), done.stderr.decode()


def unknown_edid(key, khz):
    block = bytearray(raw_edid(table.find(key)))
    block[10:12], block[54:56] = b"\x34\x12", (khz // 10).to_bytes(2, "little")
    block[127] = -sum(block[:127]) % 256
    return bytes(block)


class Rounding(unittest.TestCase):
    def test_native_modes(self):
        for host, key, khz, htotal in (
            ("rpi4-dsi", "b156xw02-v7", 83333, 1771),
            ("rpi4-dsi", "b121ew03-v8", 83333, 1687),
            ("rpi4-dsi", "b154pw02-v1", 125000, 2284),
            ("rpi-cm4-dsi", "b156xw02-v7", 83333, 1771),
            ("rpi-cm4-dsi", "b121ew03-v8", 71428, 1446),
            ("rpi-cm4-dsi", "b154pw02-v1", 100000, 1827),
            ("rpi-cm4-dsi", "b156han04.4", 166666, 2482),
            ("rpi-cm4-dsi", "b156htn03.4", 166666, 2499),
            ("rpi5-dsi", "b156xw02-v7", 71666, 1526),
            ("rpi5-dsi", "b156htn03.4", 140000, 2100),
            ("imx8mp-nxp", "b156xw02-v7", 74250, 1526),
            ("imx8mp-nxp", "b154pw02-v1", 74250, 1760),
        ):
            panel = table.find(key)
            output = HOSTS[host].output(panel.timing, panel.link)
            self.assertEqual((output.hz // 1000, output.h.total), (khz, htotal), (host, key))

    def test_one_khz_tips_the_divider(self):
        timing = table.find("b156xw02-v7").timing
        for host, link, asked, made in (
            ("rpi-cm4-dsi", "LVDS", 71428, 71428),
            ("rpi-cm4-dsi", "LVDS", 71429, 83333),
            ("imx8mp-nxp", "dual LVDS", 100000, 74250),
            ("imx8mp-nxp", "dual LVDS", 100001, 148500),
        ):
            output = HOSTS[host].output(replace(timing, hz=asked * 1000), link)
            self.assertEqual(output.hz, made * 1000)

    def test_a_pi_5_gives_up_on_a_rate_that_it_misses_by_a_64th(self):
        # 196.278 Mbit/s a lane is 1.9 % under 200, the nearest that it has, and 197.4 is 1.3 %.
        timing = table.find("b156xw02-v7").timing
        for asked, made in ((32713, 0), (32900, 33333)):
            output = HOSTS["rpi5-dsi"].output(replace(timing, hz=asked * 1000), "LVDS")
            self.assertEqual(output.hz, made * 1000)


class Choosing(unittest.TestCase):
    def test_every_pair(self):
        """In kHz, in the table's order. Negative is outside the datasheet, and None is nothing."""
        for name, clocks in {
            "rpi4-dsi": [62500, 83333, None, None, -62500],
            "rpi-cm4-dsi": [71428, 100000, 125000, -125000, 71428],
            "rpi5-dsi": [70833, 96296, 140740, 140000, 71666],
            "imx8mp-nxp": [74250, 74250, None, None, None],
        }.items():
            keys = ("b121ew03-v8", "b154pw02-v1", "b156han04.4", "b156htn03.4", "b156xw02-v7")
            found = [host_timing.best(table.find(key), HOSTS[name]) for key in keys]
            khz = [c and c.output.hz // (-1000 if c.too_slow else 1000) for c in found]
            self.assertEqual(khz, clocks, name)
            self.assertGreater(min(c.output.refresh for c in found if c), 50)

    def test_no_legal_timing(self):
        status, out, err = fit("b156xw02-v7", "--host", "rpi4-dsi")
        self.assertEqual((status, out), (1, ""))
        self.assertRegex(err, r"(?s)62.5 MHz is under.*83.333 MHz is over.*--nearest.*rpi5-dsi")

    def test_nearest(self):
        status, out, _ = fit("b156xw02-v7", "--host", "rpi4-dsi", "--nearest")
        self.assertEqual(status, 0)
        self.assertRegex(out, r"(?s)^auo,timing-outside-datasheet;.*<62500000>")
        self.assertIn("\ndtoverlay=rpi4-sn65dsi83,b156xw02-v7,clock-frequency=62500000,", out)
        self.assertLessEqual(max(map(len, out.splitlines())), 78)
        self.assertNotIn("outside", fit("b156xw02-v7", "--host", "rpi-cm4-dsi", "--nearest")[1])
        self.assertEqual(fit("b156xw02-v7", "--host", "imx8mp-nxp", "--nearest")[:2], (1, ""))

    def test_a_known_edid_gets_the_tables_limits(self):
        status, _, err = fit("-", "--host", "rpi4-dsi", edid=raw_edid(table.find("b156xw02-v7")))
        self.assertEqual(status, 1)
        self.assertIn("under its lowest clock, 65 MHz", err)

    def test_any_other_edid(self):
        for key, khz, options, line in (
            ("b156xw02-v7", 69300, [], "sn65dsi83,notebook-lvds\n"),
            ("b156xw02-v7", 76300, [], "sn65dsi83,notebook-lvds,clock-frequency=71428000"),
            ("b154pw02-v1", 108000, [], "sn65dsi83,notebook-lvds,dual-link,clock-frequency=1000"),
            ("b156han04.4", 138500, [], "sn65dsi86,notebook-edp,clock-frequency=125000000"),
            ("b156xw02-v7", 76300, ["--link=edp"], "sn65dsi86,notebook-edp,"),
        ):
            _, out, err = fit("-", "--host=rpi-cm4-dsi", *options, edid=unknown_edid(key, khz))
            self.assertIn(f"dtoverlay=rpi-cm4-{line}", out)
            self.assertIn("no published limits", err)

    def test_two_lanes(self):
        for host, key, line in (
            ("rpi5-dsi", "b156xw02-v7", "rpi5-sn65dsi83,b156xw02-v7,two-lanes\n"),
            ("rpi5-dsi", "b154pw02-v1", "two-lanes,clock-frequency=83333000"),
            (
                "rpi-cm4-dsi",
                "b121ew03-v8",
                "cm4-sn65dsi83,b121ew03-v8,two-lanes,clock-frequency=625",
            ),
            ("rpi4-dsi", "b121ew03-v8", "rpi4-sn65dsi83,b121ew03-v8,clock-frequency=625"),
        ):
            self.assertIn(line, fit(key, "--host", host, "--two-lanes")[1])
        for words, why in (
            (["b156han04.4", "--host=rpi5-dsi"], "needs four DSI lanes"),
            (["b156xw02-v7", "--host=imx8mp-nxp"], "no DSI lanes"),
            (["b156xw02-v7", "--clock=70"], "needs --host"),
        ):
            status, _, err = fit(*words, "--two-lanes")
            self.assertEqual((status, why in err), (1, True), err)

    def test_a_pi_5_gets_lines_of_whole_fours(self):
        panel, host = table.find("b156xw02-v7"), HOSTS["rpi5-dsi"]
        self.assertEqual(host_timing.best(panel, host).offered.h, table.Axis(1366, 50, 32, 80))
        for mhz in range(66, 73):
            self.assertEqual(host_timing.at_clock(panel, host, mhz * 10**6).output.h.total % 4, 0)
        fixed = dict.fromkeys(("limits.htotal.min", "limits.htotal.max"), table.Number(1526, 0, 0))
        strict = replace(panel, numbers=panel.numbers | fixed)
        self.assertEqual(host_timing.best(strict, host).offered.h.total, 1526)

    def test_a_clock_that_the_host_cannot_make(self):
        edid = unknown_edid("b121ew03-v8", 32710)
        self.assertRegex(fit("-", "--host=rpi5-dsi", edid=edid)[1], "(?s)<33333000>.*cannot make")
        status, out, err = fit("-", "--host=rpi5-dsi", "--clock=32.713", edid=edid)
        self.assertEqual((status, out), (1, ""))
        self.assertIn("cannot make 32.713 MHz: its nearest is 33.333MHz", err)
        self.assertIn(
            "nearest is 71.428", fit("b156xw02-v7", "--host=rpi-cm4-dsi", "--clock=68")[2]
        )

    def test_the_edids_other_timings_come_before_an_invented_one(self):
        for host, edid, khz in (
            ("rpi5-dsi", with_clocks(338.4, 141, edid=OTHER), 141000),
            ("rpi5-dsi", with_clocks(338.4, 281.7, 141, edid=OTHER), 141000),
            ("rpi4-dsi", with_clocks(76.3, 61), 61000),
            # Invented, from the nearer of the two.
            ("rpi-cm4-dsi", with_clocks(338.4, 141, edid=OTHER), 125000),
            # Its own 40 Hz fits, but so does a steady rate between its two clocks.
            ("rpi4-dsi", with_clocks(76.3, 49), 62500),
        ):
            with self.subTest(host, khz=khz):
                status, out, _ = fit("-", "--host", host, edid=edid)
                self.assertEqual(status, 0)
                self.assertIn(f",clock-frequency={khz}000", out)

    def test_a_clock_of_the_edid_gets_its_timing(self):
        _, out, err = fit("-", "--clock=47.9MHz", edid=with_clocks(71.8, 47.9))
        self.assertIn("1526 x 784 in all, 40.04 Hz", out)
        self.assertIn("may flicker", err)

    def test_a_clock_without_a_unit_is_read_back(self):
        self.assertIn("taking 68900 as 68.9 MHz", fit("b156xw02-v7", "--clock", "68900")[2])


class OverlayCheck(unittest.TestCase):
    def test_a_node_with_no_timing_overclocks_on_a_pi_4(self):
        tree = Node("", {}, [Node("panel", {"compatible": b"auo,b156xw02-v7\0"})])
        panel = merged_tree.named_model(tree)
        merged_tree.check_host_clock(tree, panel, HOSTS["rpi5-dsi"].on_two_lanes())
        for host, fault in (("rpi4-dsi", "83.333 MHz is over"), ("rpi5-dsi", "a line of 1526")):
            with self.assertRaisesRegex(Failure, fault):
                merged_tree.check_host_clock(tree, panel, HOSTS[host])

# SPDX-License-Identifier: GPL-2.0-only
"""auo-panel check on CSV files whose times, names or units are easy to misread."""

import os
import subprocess
import sys

from auo_panel.capture import recording
from harness.host import ROOT
from scope_bench import Bench
from test_check import LVDS, csv
from test_check_scope import HEADING, Scope, volts

# These are the changes of a legal cycle, in ms. They are too few to show a sample rate.
EDGES = {0: "0,0,0", 90: "1,0,0", 112: "1,1,0", 342: "1,1,1", 700: "1,1,0", 950: "1,0,0"}
EDGES |= {980: "0,0,0", 1200: "0,0,0"}


def edges(header, stamp):
    return "\n".join([header, *(f"{stamp(ms)},{levels}" for ms, levels in EDGES.items()), ""])


def time_of_day(seconds):
    return f"{seconds // 3600 % 24:02.0f}:{seconds // 60 % 60:02.0f}:{seconds % 60:09.6f}"


class Times(Scope):
    def assert_edges(self, text, *options):
        self.check(text, *options)
        self.assert_broken()
        self.assert_measured("VDD to video", 22, 0)
        self.assert_measured("video to light", 230, 0)

    def test_sample_numbers_need_a_rate(self):
        for name in ("Sample", "Sample No.", "index"):
            text = edges(f"{name},VDD,video,enable", lambda ms: ms * 500)
            self.assert_edges(text, "--rate=500kHz")
            self.assert_edges(f"Sample Rate,500kHz\n{text}")
            self.check(text)
            self.assert_no_verdict("give --rate")

    def test_times_with_no_unit_are_seconds_only_if_nothing_else_fits(self):
        self.assert_edges(edges(HEADING, lambda ms: ms / 1000))
        for unit, stamp in (("ms", int), ("ms", lambda ms: ms + 0.25), ("us", lambda ms: ms * 1e3)):
            for options in ([], ["--rate=1MHz"]):
                self.check(edges(HEADING, stamp), *options)
                self.assert_no_verdict("no known unit.*--time 'time:ms'")
            self.assert_edges(None, f"--time=time:{unit}")
            self.assert_edges(f"Horizontal Units,{unit}\n{edges(HEADING, stamp)}")

    def test_fine_steps_in_milliseconds_are_not_taken_for_seconds(self):
        self.check(csv(volts(Bench(rate=40_000)), HEADING, "{ms:.3f},{v}"))
        self.assert_no_verdict("no known unit")

    def test_digits_in_groups(self):
        for gap in " \u202f'":
            self.assert_edges(
                edges("Times,VDD,video,enable", lambda ms, gap=gap: f"{ms}.000{gap}000 ms")
            )
        self.assert_edges(edges(HEADING, lambda ms: f"{ms * 1000:_} us".replace("_", " ")))

    def test_a_rate_does_not_stand_in_for_times_that_cannot_be_read(self):
        self.check(edges(HEADING, lambda ms: f"0m{ms}ms"), "--rate=1kHz")
        self.assert_no_verdict("cannot read the time '0m0ms'")
        text = csv(volts(Bench(rate=2000)), HEADING, "noon,{v}")
        self.check(text, "--time=none", "--rate=2kHz")
        self.assert_bench(Bench(), within=1)

    def test_midnight(self):
        self.assert_edges(edges(HEADING, lambda ms: time_of_day(86_399.9 + ms / 1000)))
        rows = [
            (f"2025-03-0{1 + (t >= 0.01)} {time_of_day(round(86_399.99 + t, 6))}", row)
            for t, row in volts()
        ]
        self.check(csv([(0, [stamp, *row]) for stamp, row in rows], HEADING, "{v}"))
        self.assert_bench(Bench())
        self.check(edges(HEADING, lambda ms: time_of_day(40_000 - ms / 1000)))
        self.assert_no_verdict("backwards")


class Names(Scope):
    def assert_pair(self, text, vdd, video):
        self.check(text, f"--vdd={vdd}", f"--video={video}")
        self.assert_broken()
        self.assert_measured("VDD to video", 25, 0.5)
        self.assertRegex(self.output, r"VDD .*\(0 to 3.3 V\)\nvideo .* to 1\.\d V")

    def test_channels_side_by_side(self):
        rows = [(t, [t, row[0], t, row[1]]) for t, row in volts()]
        for header in (
            "CH1,,CH2,\nTime (s),Voltage (V),Time (s),Voltage (V)",
            ",CH1,,CH2\nTime,Ampl,Time,Ampl\ns,V,s,V",
            "Source,CH1,Source,CH2\nCoupling,DC,Coupling,AC\nSecond,Volt,Second,Volt",
            "Source:CH1,,Source:CH2,\nWaveform Data,,Waveform Data,",
        ):
            with self.subTest(header):
                self.assert_pair(csv(rows, header, "{v}"), "CH1", "CH2")

    def test_settings_beside_each_channel(self):
        beside = [("Record Length,7200",) * 2, ("Source,CH1", "Source,CH2")]
        beside += [("Vertical Units,V", "Vertical Units,mV")]
        lines = []
        for n, (t, row) in enumerate(volts()):
            first, second = beside[n] if n < len(beside) else (",", ",")
            lines.append(f"{first},,{t:.6f},{row[0]},,{second},,{t:.6f},{row[1] * 1000:.0f},\n")
        self.assert_pair("".join(lines), "CH1", "CH2")

    def test_channels_with_the_same_heading(self):
        rows, heading = [(t, row[:2]) for t, row in volts()], "Time (s),Level (V),Level (V)"
        self.assert_pair(csv(rows, f"Input,Ch A,Ch B\nRange,5,2\n{heading}"), "A", "B")
        self.assert_pair(csv(rows, heading), "column2", "column3")
        self.check(csv(rows, "Time (s),VDD,VDD"))
        self.assert_no_verdict("VDD column2 and VDD column3 could each be VDD")

    def test_a_row_of_units_with_gaps(self):
        for units in ("s,V,V,-", ",V,V,n/a", "(s),(V),(V),()", "s,V,V,bool", "s,a.u.,a.u.,a.u."):
            with self.subTest(units):
                self.check(csv(volts(), f"{HEADING}\n{units}"))
                self.assert_bench(Bench())

    def test_a_setting_is_no_heading(self):
        rows = [(t, row[:1]) for t, row in volts()]
        for header in ("#sweep=5000(us),#range=800(mV)", "sweep: 5 (ms),range: 8 (mV)", "Div,5 ms"):
            with self.subTest(header):
                self.check(csv(rows, header), "--vdd=column2")
                self.assert_broken()
                self.assertIn("(0 to 3.3 V)", self.output)
                self.assert_measured("VDD rise", 2)

    def test_a_name_that_the_terminal_cannot_show(self):
        self.path.write_text(edges("t (ms),Питание VDD,video,enable", int), encoding="utf-8")
        command = [sys.executable, ROOT / "scripts/auo-panel", "check", self.path, "--vdd=VDD"]
        environment = os.environ | {"PYTHONIOENCODING": "ascii"}
        done = subprocess.run([*command, "--panel", LVDS], env=environment, capture_output=True)
        self.assertEqual((done.returncode, done.stderr), (0, b""))
        self.assertRegex(done.stdout, rb"video to light +230\.0")


class Values(Scope):
    def test_counts_are_not_called_volts(self):
        self.check(csv([(t, [round(row[0] * 30)]) for t, row in volts()], "time,VDD"))
        self.assertIn("(0 to 99 ADC counts, not volts)", self.output)
        self.check(None, "--scale=vdd=0.0333")
        self.assertIn("(0 to 3.3 V)", self.output)
        self.check(csv([(t, [round(row[2] / 3.3) * 5]) for t, row in volts()], "time,enable"))
        self.assertIn("(0 to 5 V)", self.output)

    def test_the_maximum_line_length(self):
        lines = csv(volts(), HEADING).split("\n")
        for at in (0, 3000):
            for excess in (0, 1):
                with self.subTest(at=at, excess=excess):
                    long = lines[at].ljust(recording.MAX_LINE + excess)
                    self.check("\n".join([*lines[:at], long, *lines[at + 1 :]]))
                    if excess:
                        self.assert_no_verdict("a line of over 65536 characters")
                    else:
                        self.assert_bench(Bench())

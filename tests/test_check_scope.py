# SPDX-License-Identifier: GPL-2.0-only
"""auo-panel check on what real probes and instruments do to a recording."""

import dataclasses
import itertools
import random
import re
import zipfile
from unittest import mock

import scope_bench
from auo_panel.capture import recording, vcd
from auo_panel.panel import table
from scope_bench import Bench
from test_check import END, LEGAL, LVDS, Check, changes, csv, is_on, logic, pulses

HEADING = "time,VDD,video,enable"


def volts(bench=None, change=lambda row: row):
    return [(t, [round(v, 3) for v in change(row)]) for t, row in (bench or Bench()).rows()]


class Scope(Check):
    def assert_bench(self, bench, *broken, within=0.5):
        self.assert_broken(*broken)
        for name, ms in bench.steps.items():
            self.assert_measured(name, ms, within)

    def assert_no_verdict(self, message):
        self.assertEqual(self.status, 2, self.output)
        self.assertRegex(self.output, message)


class NoFalsePass(Scope):
    def test_a_pin_that_never_switches(self):
        for level, message in ((0, "enable never comes on"), (3.3, "enable is always on")):
            rows = [(t, [row[0], level]) for t, row in volts()]
            self.check(csv(rows, "time,VLED,enable"))
            self.assert_no_verdict(message)
            self.assertEqual(self.check(None, "--enable=none"), 0)

    def test_a_ten_to_one_probe(self):
        bench = Bench(to_backlight=100)
        for n, pin in enumerate(scope_bench.PINS):
            with self.subTest(pin):
                rows = volts(bench)
                for _, row in rows:
                    row[n] /= 10
                self.assertNotEqual(self.check(csv(rows, HEADING)), 0)
                self.assertIn(
                    f"10:1 probe on a 1:1 channel give --scale {pin.lower()}=10", self.output
                )
                self.check(None, f"--scale={pin}=10")
                self.assert_bench(bench, "video to light")

    def test_a_pin_that_no_rule_could_use(self):
        self.check_edges(LEGAL | {"HPD": [30, 640]})
        self.assert_no_verdict("no step of HPD was checked")

    def test_two_rows_for_each_time(self):
        bench = Bench(to_video=70, rate=2000)
        rows = [(t, [v + d for v in row]) for t, row in volts(bench) for d in (-0.02, 0.02)]
        for options in ([], ["--rate=2kHz"]):
            self.check(csv(rows, "in s,VDD in V,video in V,enable in V"), *options)
            self.assert_bench(bench, "VDD to video", within=1)
        self.check(None, "--rate=4kHz")
        self.assert_no_verdict("2000 samples a second, not 4000")
        self.check(None, "--rate=4kHz", "--time=none")
        self.assert_bench(bench, "VDD to video", within=1)

    def test_times_with_five_digits(self):
        for start, (hz, duty, broken) in itertools.product(
            (0.98, -1.03),
            ((1000, 0.3, []), (10_000, 0.5, ["PWM frequency"]), (1000, 0.02, ["PWM duty"])),
        ):
            with self.subTest(start=start, hz=hz, duty=duty):
                period = 200_000 // hz
                rows = (
                    (start + n / 200_000, [3.3 * (n > 6000 and n % period < duty * period)])
                    for n in range(12_000)
                )
                self.check(csv(rows, "time,PWM", "{t:.4E},{v}"))
                self.assert_broken(*broken)
                self.assert_measured("PWM frequency", hz, hz / 200)

    def test_changes_whose_times_hide_the_pulses(self):
        times = [0, *pulses(220, 395, 1000, 0.02), END]
        rows = [(ms / 1000, [is_on(times[1:-1], ms), int(240 <= ms < 380)]) for ms in times]
        self.check(csv(rows, "time,PWM,enable", "{t:.4f},{v}"))
        self.assert_no_verdict("PWM has pulses that are too short")

    def test_a_pwm_that_is_too_fast_for_the_samples(self):
        rows = [(t, [r[3] * (n % 2), r[4]]) for n, (t, r) in enumerate(logic())]
        self.check(csv(rows, "time,PWM,enable"))
        self.assert_no_verdict("PWM has pulses that are too short")

    def test_a_sigrok_channel_beyond_the_sample(self):
        with zipfile.ZipFile(self.path, "w") as archive:
            archive.writestr("metadata", "samplerate=1 kHz\nprobe1=VDD\nprobe9=video\nunitsize=1\n")
            archive.writestr("logic-1-1", bytes(50) + b"\1" * 50)
        self.check(None)
        self.assert_no_verdict("video is channel 9, but a sample has 8 bits")

    def test_a_limit_that_the_table_lacks(self):
        panel = table.find(LVDS)
        for member, rule in (
            ("delays.off_time", "VDD off time"),
            ("delays.video_to_backlight", "video to light"),
            ("delays.idle_max", "VDD to video"),
            ("dimming.hz.min", "PWM frequency"),
        ):
            numbers = {path: number for path, number in panel.numbers.items() if path != member}
            lacking = dataclasses.replace(panel, numbers=numbers)
            with self.subTest(member), mock.patch.object(table, "find", return_value=lacking):
                self.check_edges(LEGAL)
                self.assert_no_verdict(f"the driver's panel table has no limit for {rule}")

    def test_an_idle_wire_whose_swing_was_averaged_away(self):
        self.check(csv(volts(change=lambda row: [row[0], row[0] / 2.75, row[2]]), HEADING))
        self.assert_no_verdict("video comes up with VDD")

    def test_samples_too_far_apart_to_be_sure(self):
        rows = [(n / 25, [int(n >= 5), int(n >= 7)]) for n in range(100)]
        self.check(csv(rows, "time,VDD,video"))
        self.assert_no_verdict("VDD to video seems 30 ms outside its limit")


class NoFalseAlarm(Scope):
    def test_each_flaw_alone(self):
        for flaw in (
            {"noise": 0.15},
            {"offset": 0.12},
            {"offset": -0.12},
            {"idle": 1.2},
            {"idle": 1.38},
            {"idle": None},
            {"idle": None, "beat": 40},
            {"idle": 1.2, "beat": 40},
            {"beat": 190},
            {"idle": 1.2, "rate": 130_000},
        ):
            with self.subTest(**flaw):
                self.check(csv(volts(Bench(**flaw)), HEADING))
                self.assert_bench(Bench())

    def test_samples_that_are_alike_by_chance_are_no_idle_wire(self):
        for seed in range(40):
            self.check(csv(volts(Bench(rate=2000, seed=seed)), HEADING))
            self.assert_bench(Bench(), within=0.6)

    def test_a_slow_beat_in_logic(self):
        self.check_edges(LEGAL | {"video": [*pulses(35, 600, 125, 0.5), 1175]})
        self.assert_broken()
        stops = [*pulses(35, 300, 125, 0.5), *pulses(330, 600, 125, 0.5), 1175]
        self.check_edges(LEGAL | {"video": stops})
        self.assert_broken("dark to video off")

    def test_an_inverted_pin(self):
        self.check(csv(volts(change=lambda row: [*row[:2], 3.3 - row[2]]), HEADING))
        self.assertEqual(self.status, 1)
        self.assertEqual(re.findall(r"--invert (\w+)", self.output), ["enable"])
        self.check(None, "--invert=enable")
        self.assert_bench(Bench())
        self.check_edges(LEGAL | {"VDD": [0, *LEGAL["VDD"]]})
        self.assertIn("--invert vdd", self.output)
        self.check(None, "--invert=VDD")
        self.assert_broken()

    def test_a_slow_decay_names_the_bleed_resistor(self):
        for flaws in ({}, {"idle": 1.2, "noise": 0.05}):
            self.check(csv(volts(Bench(decay=40, **flaws)), HEADING))
            self.assert_broken("VDD fall")
            self.assert_measured("VDD fall", 88, 10)
            self.assertIn("bleed resistor", self.output)


class AnyExport(Scope):
    def test_random_layouts_and_flaws(self):
        limits = {"VDD to video": 75, "video off to VDD off": 75}
        for seed in range(40):
            draw = random.Random(seed)
            bench = scope_bench.flawed(draw)
            text, options = scope_bench.export(draw, bench)
            with self.subTest(seed=seed, bench=bench, head=text[:200]):
                self.check(text, *options)
                broken = [name for name, ms in bench.steps.items() if ms == limits.get(name, 170)]
                self.assert_bench(bench, *broken, within=1 + 50 * bench.noise + bench.beat / 4)

    def test_layouts(self):
        rows = volts(Bench(rate=2000))
        in_cells = [(t, [f"{v * 1000:.0f} mV" for v in row]) for t, row in rows]
        keyed = "TraceName,VDD,video,enable\nBlock,1,1,1\nVUnit,V,V,V\nHResolution,5e-4\nDate,x,x,x"
        for name, text, options in (
            (
                "the step in the heading",
                csv(rows, "VDD,video,enable,t0 =-2e-01, tInc = 5e-04,", "{v},,"),
                [],
            ),
            ("settings by column", csv(rows, keyed, ",{v}"), []),
            ("no heading", csv(rows, ""), ["--vdd=column2", "--video=column3", "--enable=column4"]),
            ("spaces", csv(rows, "# time (s),VDD,video,enable").replace(",", "  "), []),
            ("units in cells", csv(in_cells, HEADING, "{ms:.1f} ms,{v}").replace("-", "−"), []),
            ("missing samples", csv([(-0.2005, ["9.9E37"] * 3), *rows], HEADING), []),
            ("an index too", csv(rows, f"n,{HEADING}", "{n},{t:.4f},{v}"), []),
            ("the time twice", csv(rows, f"t (ms),{HEADING}", "{ms:.1f},{t:.4f},{v}"), []),
            (
                "a chosen time",
                csv(rows, f"t,{HEADING}", "{us:.0f},{ms:.1f},{v}"),
                ["--time=time:ms"],
            ),
        ):
            with self.subTest(name):
                self.check(text, *options)
                self.assert_bench(Bench(), within=1)

    def test_a_time_and_settings_for_each_channel(self):
        rows = [(t, [t, row[0], t, round(row[1] * 1000)]) for t, row in volts()]
        header = "Source,CH1,Source,CH2\nVertical Units,V,Vertical Units,mV\nData,,Data,"
        self.check(csv(rows, header, "{v}"), "--vdd=1", "--video=Channel 2")
        self.assert_broken()
        self.assert_measured("VDD to video", 25)

    def test_a_channel_by_its_file(self):
        files = [self.path, self.folder / "C2.csv", self.folder / "C3.csv"]
        for n, path in enumerate(files):
            path.write_text(csv([(t, row[n : n + 1]) for t, row in volts()], "Time,Ampl"))
        self.check(None, "--vdd=capture", f"--video={files[1]}", f"--enable={files[2]}:ampl")
        self.assert_bench(Bench())
        self.check(None, str(files[1]), "--vdd=Ampl", "--video=Ampl")
        self.assert_no_verdict(r"name its file, as in --video .*C2\.csv")

    def test_bits_of_a_bus(self):
        options = [f"--{pin.lower()}=bus[{n}]" for n, pin in enumerate(LEGAL)]
        words = [(t, sum(bit << n for n, bit in enumerate(row))) for t, row in logic()]
        header = "$timescale 1us $end $var wire 8 ! bus [7:0] $end $enddefinitions $end\n"
        for text in (
            csv([(t, [word]) for t, word in words], "time,Bus"),
            csv([(t, [hex(word)]) for t, word in words], "time,Bus"),
            header + "".join(f"#{t * 1e6:.0f} b{word:b} !\n" for t, word in words),
        ):
            self.check(text, *options)
            self.assert_broken()
            self.assert_measured("video to light", 205)
        self.check(csv([(t, [f"{word:08b}"]) for t, word in words], "time,Bus"), *options)
        self.assert_no_verdict("cannot be read as a bus value")

    def test_a_vcd_on_one_line(self):
        pins = LEGAL | {"PWM": pulses(220, 395)}
        text = "$comment x $end " + vcd.dump(list(pins), changes(pins), END * 1000)
        with mock.patch.object(vcd, "CHUNK", 50), mock.patch.object(recording, "CHUNK", 50):
            self.check(text.replace("\n", " "))
        self.assert_broken()
        self.assert_measured("PWM frequency", 1000)

    def test_thousands_of_channels(self):
        wires = "".join(f"$var wire 1 c{n} net{n} $end\n" for n in range(40_000))
        self.check(f"$timescale 1 us $end\n{wires}$enddefinitions $end\n")
        self.assert_no_verdict("net11 and 39988 more")

    def test_what_stays_ambiguous(self):
        rows = volts(Bench(rate=1000))
        for text, options, message in (
            (csv(rows, HEADING, "{ms:.0f},{v}"), [], "give --rate, or --time"),
            (csv(rows[::2], HEADING, "{ms:.0f},{v}"), [], "--time 'time:ms'"),
            (csv(rows, f"t,{HEADING}", "{ms},{t},{v}"), [], "name one with --time"),
            (csv(rows, f"{HEADING},t,PWM", "{t},{v},{us},0"), [], "their own times"),
            (csv(rows, HEADING), ["--time=clock"], "one of time, VDD"),
            (csv(rows, "time,CH1 min,CH1 max,CH2"), ["--vdd=CH1"], "could each be VDD"),
            (csv(rows, HEADING).replace("-0.200000", "n/a"), [], "line 2, 'n/a"),
            (csv(rows, HEADING) + csv(rows, HEADING), [], "line 722"),
            (csv([(t, [row[0] * 1000]) for t, row in rows], "time,VDD"), [], "vdd=0.001"),
            (csv(rows, HEADING), ["--scale=enable=0"], "enable=10"),
        ):
            with self.subTest(message):
                self.check(text, *options)
                self.assert_no_verdict(message)

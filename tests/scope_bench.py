# SPDX-License-Identifier: GPL-2.0-only
"""A made-up board and oscilloscope: a known power cycle, the flaws of probing it, and exports."""

import math
import random
from dataclasses import dataclass

PINS = ("VDD", "video", "enable")
RISE_MS, FALL_MS, END_MS = 2.5, 5, 720


@dataclass(frozen=True)
class Bench:
    """Times are in ms. VDD rises at 40, and each step is as long as auo-panel check counts it."""

    to_video: float = 25
    to_backlight: float = 230
    to_video_off: float = 230
    to_vdd_off: float = 30
    rate: int = 10_000
    noise: float = 0.01
    offset: float = 0
    logic_volts: float = 3.3
    # The wire while VDD is on and video is not; None across the pair.
    idle: float | None = 0
    # The period with which the clock aliases; 0 if samples catch it at random.
    beat: float = 0
    square: bool = True
    decay: float = 0
    seed: int = 0

    @property
    def steps(self):
        return {
            "VDD to video": self.to_video,
            "video to light": self.to_backlight,
            "dark to video off": self.to_video_off,
            "video off to VDD off": self.to_vdd_off,
        }

    def rows(self):
        """Seconds, and the volts of each pin."""
        draw = random.Random(self.seed)
        video = 40 + 0.9 * RISE_MS + self.to_video
        backlight = video + self.to_backlight
        video_off = backlight + 30 + self.to_video_off
        vdd_off = video_off + self.to_vdd_off - 0.1 * FALL_MS
        for sample in range(END_MS * self.rate // 1000):
            ms = sample * 1000 / self.rate
            rail = max(0, min(1, (ms - 40) / RISE_MS, 1 - (ms - vdd_off) / FALL_MS))
            if self.decay and ms > vdd_off:
                rail = math.exp((vdd_off - ms) / self.decay)
            clock = math.sin(math.tau * (ms / self.beat if self.beat else draw.random()))
            clock = math.copysign(1, clock) if self.square else clock
            wire = rail * (self.idle or 0)
            if video <= ms < video_off:
                wire = 0.35 * clock if self.idle is None else 1.2 + 0.18 * clock
            volts = 3.3 * rail, wire, self.logic_volts * (backlight <= ms < backlight + 30)
            yield ms / 1000 - 0.2, [v + draw.gauss(self.offset, self.noise) for v in volts]


def export(draw, bench):
    """Some layout of CSV: its text, and the options that name its channels."""
    step, (unit, per_volt) = 1 / bench.rate, draw.choice((("V", 1), ("mV", 1000)))
    name, short = draw.choice((("CH{}", "ch{}"), ("Channel {}", "CH{}"), ("C{}", "C{}")))
    names = [name.format(n + 1) for n in range(len(PINS))]
    before, time, cell, settings = draw.choice(
        (
            ("Time", "s", "{t:.6f}", []),
            ("t", "ms", "{ms:.3f}", []),
            ("X", "us", "{us:.0f}", []),
            ("", "s", "{t:+.5E}", []),
            ("X", "", "{t:.6f}", []),
            ("Time", "", "12:00:{clock:09.6f}", []),
            ("index", "", "{n}", [["Time interval :", f"{step * 1e6:g}uS"]]),
            ("No.", "", "{n}", [["Sample Rate", f"{bench.rate / 1000:g}kSa/s"]]),
            ("", "", "", [["Sampling Period", f"{step:E}"], ["t0 = -0.2"]]),
            ("", "", "", [[f"#Sample rate: {bench.rate:g}Hz"]]),
        )
    )
    units = [time] * bool(cell) + [unit] * len(PINS)
    titles = [before] * bool(cell) + names
    form = draw.choice(("{} ({})", "{}[{}]", "{} in {}", "{}/{}", ""))
    joined = [form.format(n, u).strip() if u else n for n, u in zip(titles, units, strict=True)]
    table = [joined] if form else [titles, units]
    for n, (t, volts) in enumerate(bench.rows()):
        stamp = cell.format(n=n, t=t, ms=t * 1e3, us=t * 1e6, clock=t + 1)
        table.append([stamp] * bool(cell) + [f"{round(v, 2) * per_volt:g}" for v in volts])
    if cell and draw.random() < 0.2:
        table = [[*row[1:], row[0]] for row in table]
    if draw.random() < 0.5:
        settings = [["Model", "XY1000"], ["Record Length", "7200"], *settings, ["Period", "1"], []]
    separator, end = draw.choice(",,;\t"), draw.choice(("\n", "\r\n"))
    closing = separator * (draw.random() < 0.3) + end
    text = "".join(separator.join(row) + closing for row in [*settings, *table])
    if separator == ";":
        text = text.replace(".", ",")
    text += draw.choice(("", "", f"End of data{end}"))
    return text, [f"--{pin.lower()}={short.format(n + 1)}" for n, pin in enumerate(PINS)]


def flawed(draw):
    """Some bench, on which one step may be too long or too short."""
    idle = draw.choice((0, 0, 1.2, 1.2, 1.02, None))
    # A wire that stops on one side of its swing looks like a slow beat.
    beat = 0 if idle == 1.02 else draw.choice((0, 0, 0.7, 6, 19))
    noise = draw.choice((0, 0.01, 0.03, 0.08, 0.15))
    # Only many samples tell a swing from as much noise.
    rate = 40_000 if noise > 0.1 and idle != 0 else draw.choice((5_000, 10_000))
    fault = draw.choice(
        ({}, {}, {"to_video": 75}, {"to_backlight": 170}, {"to_video_off": 170}, {"to_vdd_off": 75})
    )
    return Bench(
        **fault,
        rate=rate,
        noise=noise,
        offset=draw.choice((0, 0.12, -0.12)),
        logic_volts=draw.choice((1.8, 3.3, 5)),
        idle=idle,
        beat=beat,
        square=noise > 0.05 or draw.random() < 0.5,
        seed=draw.getrandbits(32),
    )

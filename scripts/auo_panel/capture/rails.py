# SPDX-License-Identifier: GPL-2.0-only
"""Finds a supply's edges. An analog channel shows each ramp, a logic one only a point on it."""

import bisect
import statistics
from dataclasses import replace

from ..panel.table import InputError
from . import noise
from .levels import LOGIC_VOLTS, expect_few
from .signals import Edge, Reading, Signal
from .tape import Tape

# If a rail that is off shows more than this share of its voltage, it is still charged. Less is
# taken for the probe's offset.
MAX_OFFSET = 0.06


def with_unseen_ramps(signal: Signal, slowest: float) -> Signal:
    doubt = signal.step + slowest
    edges = [
        Edge(edge.on, Reading.near(edge.at, doubt), Reading.near(edge.at, signal.step, slowest))
        for edge in signal.edges
    ]
    return replace(signal, edges=edges)


def ramps(tape: Tape, step: float, end: float) -> Signal:
    if tape.overflows:
        raise InputError("it goes over its channel's range: record it on a wider voltage range")
    times, volts = tape.load()
    low, high = noise.two_levels(volts, LOGIC_VOLTS / 2)
    signal = Signal(times[0], end, False, [], step, has_ramps=True, volts=(low, high))
    if high < LOGIC_VOLTS:
        return signal
    deviation = noise.deviation(volts) if tape.step else 0
    # A slow decay's tail is the commonest low level, but the rail rests lower than that.
    rests = (statistics.fmean(window) + deviation / 2 for window in noise.windows(volts))
    low = min(low, min(rests, default=low))
    zero = low if low < MAX_OFFSET * high else 0
    full, signal.volts = high - zero, (low, high)

    def crossings(down: float, up: float) -> tuple[bool, list[int]]:
        down, up = zero + down * full, zero + up * full
        on = volts[0] > (down + up) / 2
        return on, noise.switches(volts, down, up, noise.proof_for(deviation, full / 20), on)

    def going(on: bool, initially: bool, found: list[int]) -> list[int]:
        return found[on == initially :: 2]

    signal.initially, middles = crossings(0.55, 0.8)
    expect_few(len(middles))
    foot, top = crossings(0.1, 0.1), crossings(0.9, 0.9)
    marks, on = [0, *middles, len(volts)], signal.initially
    for before, index, after in zip(marks, marks[1:], marks[2:], strict=False):
        on = not on
        leaves, arrives = going(on, *(foot if on else top)), going(on, *(top if on else foot))
        left = leaves[bisect.bisect(leaves, before) : bisect.bisect(leaves, index)][-1:]
        arrived = arrives[bisect.bisect_left(arrives, index) : bisect.bisect_left(arrives, after)][
            :1
        ]
        first, last = (left or [index])[0], (arrived or [index if on else after])[0]
        begins, ends = times[first], times[min(last, len(times) - 1)]
        # Noise moves a crossing by as long as the ramp takes to outgrow it.
        blur = deviation / full * (3 * (ends - begins) + 20 * step)
        moments = (Reading.near(at, step + blur, blur) for at in (begins, ends))
        signal.edges.append(Edge(on, next(moments), next(moments), bool(left and arrived)))
    return signal

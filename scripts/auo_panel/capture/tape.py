# SPDX-License-Identifier: GPL-2.0-only
"""Keeps a channel in volts on disk until its levels are known, at a byte a sample."""

import itertools
import math
import pickle
from array import array
from collections.abc import Iterator, Sequence
from typing import IO

from .recording import Block, Times, translate

# A block's range is cut into this many codes. The three above are for what is not finite.
CODES = 253
NOT_FINITE = {math.inf: CODES, -math.inf: CODES + 1}
# A sample that is marked as over range counts as at least this many volts, the lowest logic supply.
MIN_RANGE = 1.8


class Tape:
    def __init__(self, file: IO[bytes], step: float, keep_step: float) -> None:
        """Keeps about one sample in @keep_step, and all of them if that is 0."""
        self.file, self.source_step = file, step
        # An odd stride is less likely to lock on to a line that toggles.
        self.stride = max(1, int(keep_step / step) - 1) | 1 if step else 1
        self.step = step * self.stride
        self.blocks = self.samples = 0
        self.range, self.overflows = MIN_RANGE, False

    def write(self, times: Sequence[float], codes: bytes, volts: dict[int, float]) -> None:
        pickle.dump((times, codes, volts), self.file)
        self.blocks, self.samples = self.blocks + 1, self.samples + len(times)

    def even(self, times: Sequence[float], stride: int) -> Times:
        tick = (times[-1] - times[0]) / max(len(times) - 1, 1)
        return Times(range(0, len(times), stride), tick, times[0])

    def stride_for(self, times: Sequence[float]) -> int:
        """Returns the stride: 1 if the block is thinned out already, 0 if unevenly sampled."""
        for step, stride in ((self.source_step, self.stride), (self.step, 1)):
            if abs(times[-1] - times[0] - step * (len(times) - 1)) <= step:
                return stride
        return 0

    def hold(self, times: Sequence[float], volts: float) -> None:
        self.write(self.even(times, self.stride_for(times) or 1), b"", {0: volts})

    def add(self, block: Block) -> None:
        stride, samples, volts = self.stride_for(block.times), block.samples, block.volts
        times = self.even(block.times, stride) if stride else array("d", block.times[:])
        if stride > 1:
            samples = samples[::stride]
            volts = {sample: volts[sample] for sample in set(samples)}
        finite = list(filter(math.isfinite, volts.values())) or [0]
        minimum, maximum = min(finite), max(finite)
        self.range = max(self.range, maximum, -minimum)
        self.overflows |= math.inf in volts.values()
        gain = (CODES - 1) / max(maximum - minimum, 1e-9)
        table = {
            sample: int((v - minimum) * gain) if math.isfinite(v) else NOT_FINITE.get(v, CODES + 2)
            for sample, v in volts.items()
        }
        codes = translate(samples, table)
        self.write(times, codes, {code: volts[sample] for sample, code in table.items()})

    def __iter__(self) -> Iterator[Block]:
        self.file.seek(0)
        for _ in range(self.blocks):
            times, codes, volts = pickle.load(self.file)
            for code in volts.keys() & NOT_FINITE.values():
                volts[code] = math.copysign(self.range, volts[code])
            yield Block(0, times, codes or bytes(len(times)), volts)

    def load(self, stride: int = 1) -> tuple[Sequence[float], Sequence[float]]:
        """Returns times and volts, without the samples that have no data."""
        times, volts = array("d"), array("f")
        for block in self:
            some = list(map(block.volts.__getitem__, block.samples[::stride]))
            known = list(map(math.isfinite, some))
            times.extend(itertools.compress(block.times[::stride], known))
            volts.extend(itertools.compress(some, known))
        return times, volts

# SPDX-License-Identifier: GPL-2.0-only
"""Finds the levels of noisy samples, and where they go from one to the other."""

import bisect
import operator
import statistics
from collections.abc import Iterator, Sequence

MAX_SORTED = 50_000
WINDOW, MAX_WINDOWS = 32, 1000
# For Gaussian noise, in standard deviations, these are a sample's mean distance from the centre and
# the mean step between two samples.
MEAN_DISTANCE, MEAN_STEP = 0.8, 1.13


def ordered(values: Sequence[float]) -> list[float]:
    return sorted(values[:: len(values) // MAX_SORTED | 1])


def densest(some: list[float]) -> float:
    """Returns the mean of the densest half, which a ramp or a slow decay hardly moves."""
    half = len(some) // 2
    first = min(range(len(some) - half), key=lambda n: some[n + half] - some[n])
    return statistics.fmean(some[first : first + half + 1])


def two_levels(values: Sequence[float], apart: float) -> tuple[float, float]:
    """Returns the low and high level, ignoring spikes. They are equal if closer than @apart."""
    some = ordered(values)
    bottom = some[min(len(some) // 100, 2 + len(some) // 5000)]
    above = some[bisect.bisect(some, bottom + apart) :] or [bottom]
    middle = bisect.bisect(some, (bottom + above[len(above) * 98 // 100]) / 2)
    if above == [bottom]:
        return (densest(some),) * 2
    return densest(some[:middle]), densest(some[middle:])


def steps(volts: Sequence[float]) -> Iterator[float]:
    return map(abs, map(operator.sub, volts[1:], volts))


def windows(volts: Sequence[float]) -> Iterator[Sequence[float]]:
    starts = range(0, len(volts) - WINDOW, max(WINDOW, len(volts) // MAX_WINDOWS))
    return (volts[start : start + WINDOW] for start in starts)


def deviation(volts: Sequence[float]) -> float:
    """Measures the noise's standard deviation where the line is otherwise still."""
    spreads = sorted(statistics.fmean(steps(window)) for window in windows(volts)) or [0]
    calm = spreads[: bisect.bisect(spreads, 1.7 * spreads[len(spreads) // 100])]
    return statistics.median(calm) / MEAN_STEP


def switches(values: Sequence[float], down: float, up: float, proof: float, on: bool) -> list[int]:
    """Finds where the values go over @up or under @down, in turn, by Page's cumulative sum.

    What lies beyond the threshold has to add up to @proof, which noise does not. The switch is
    then dated from where the sum began, so it is not blurred as it would be by a filter.
    """
    found, total, since = [], 0.0, 0
    for index, value in enumerate(values, 1):
        total += down - value if on else value - up
        if total <= 0:
            total, since = 0, index
        elif total > proof:
            found.append(since)
            on, total, since = not on, 0, index
    return found


def proof_for(deviation: float, margin: float) -> float:
    """Returns the sum that noise reaches once in 10^8 samples, @margin from the threshold."""
    return 9 * deviation**2 / margin

# SPDX-License-Identifier: GPL-2.0-only
"""Finds the channel that a person means."""

import re
from collections.abc import Callable, Sequence

from .quantities import name_and_unit, plain, scale

MAX_LISTED = 12


def listing(names: Sequence[str], joint: str = ", ") -> str:
    more = len(names) - MAX_LISTED
    return joint.join(name[:40] for name in names[:MAX_LISTED]) + f" and {more} more" * (more > 0)


def bare(heading: str) -> str:
    """Drops the unit, and the number that tells two columns of one name apart."""
    return plain(name_and_unit(re.sub(r" column\d+$", "", heading))[0])


def words(heading: str) -> str:
    """Returns the words with a space on each side, and spells CH1, C1 and Channel 1 alike."""
    name, unit = name_and_unit(heading)
    text = (name if scale(unit, "v") else heading).lower()
    text = re.sub(r"\b(channel|chan|ch|c) ?(?=\d|[a-h]\b)", "", text)
    return f" {' '.join(re.findall(r'[a-z0-9]+', text))} "


def matches(wanted: str, headings: Sequence[str]) -> list[int]:
    """Returns the headings that pass the strictest test that any of them passes."""
    tests: tuple[Callable[[str], bool], ...] = (
        lambda heading: heading == wanted,
        lambda heading: plain(heading) == plain(wanted),
        lambda heading: bare(heading) == bare(wanted) != "",
        lambda heading: words(heading) == words(wanted) != "  ",
        lambda heading: words(wanted) in words(heading) != "  ",
    )
    fits = ([n for n, heading in enumerate(headings) if test(heading)] for test in tests)
    return next(filter(None, fits), [])

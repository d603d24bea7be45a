# SPDX-License-Identifier: GPL-2.0-only
"""Numbers and units, as instruments and spreadsheets print them."""

import math
import re
import unicodedata

from ..panel.table import InputError

# These cells mean no data, or are PicoScope's marks for a sample beyond its range.
WORDS = {"": math.nan, "x": math.nan, "∞": math.inf, "-∞": -math.inf}
PREFIXES = {"": 1, "m": 1e-3, "u": 1e-6, "μ": 1e-6, "n": 1e-9, "p": 1e-12}
PREFIXES |= {"milli": 1e-3, "micro": 1e-6, "nano": 1e-9}
UNIT = rf"({'|'.join(PREFIXES)})(s|secs?|seconds?|v|volts?|v dc)"
DECIMAL = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?"
# These patterns match "CH1 (mV)", "C1 in V", "time_ms", "Second" and "CH1V".
HEADINGS = (
    r"(.*?)[ _]*[(\[](?:unit: ?)?(\D{1,12})[)\]]",
    rf"(|.*?[ _/])(?:in )?({UNIT})",
    r"(ch\d+)(m?v)",
)


def tidy(text: str) -> str:
    """Full-width forms become ASCII, and the two signs for micro become one."""
    return unicodedata.normalize("NFKC", text).strip()


def plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def scale(unit: str, of: str) -> float:
    """Returns the unit in seconds ("s") or volts ("v"), or 0 if it is not of that kind."""
    found = re.fullmatch(UNIT, tidy(unit).lower())
    return PREFIXES[found[1]] if found and found[2].startswith(of) else 0


def name_and_unit(heading: str) -> tuple[str, str]:
    for pattern in HEADINGS:
        if found := re.fullmatch(pattern, heading[:200], re.IGNORECASE):
            return found[1].rstrip(" _/"), found[2]
    return heading, ""


def number(cell: str, unit: float = 1) -> float:
    """Returns seconds or volts. The cell counts in @unit, unless it names a unit of its own."""
    try:
        return float(cell) * unit
    except ValueError:
        # Some analysers print their digits in groups of three, as in "100.000 000 ms".
        word = re.sub(r"(?<=\d)[ '](?=\d{3}(?!\d))", "", tidy(cell).lower())
    if word in WORDS:
        return WORDS[word]
    if re.fullmatch(r"0x[\da-f]{1,16}|0b[01]{1,64}", word):
        return int(word, 0)
    if found := re.fullmatch(rf"({DECIMAL}) ?{UNIT}", word):
        return float(found[1]) * PREFIXES[found[2]]
    if found := re.fullmatch(
        r"(?:[-\d/.]+[t ]+)?(\d\d?):(\d\d):(\d\d\.\d+)(?:z|[-+][\d:]+)?", word
    ):
        return int(found[1]) * 3600 + int(found[2]) * 60 + float(found[3])
    return float(word) * unit


def has_time_unit(cell: str) -> bool:
    """Whether a number carries its own unit of time, or is a time of day."""
    return ":" in cell or bool(scale(re.split(r"[\d.]", cell)[-1], "s"))


def is_number(cell: str) -> bool:
    try:
        return math.isfinite(number(cell))
    except ValueError:
        return False


def rate_in(text: str) -> float:
    """Returns 0 if the text is no sample rate."""
    found = re.fullmatch(rf"\(?({DECIMAL}) ?([kmg]?)(?:hz|sa?/s|sps)?\)?", tidy(text).lower())
    rate = float(found[1]) * {"": 1, "k": 1e3, "m": 1e6, "g": 1e9}[found[2]] if found else 0
    return rate if 1e-3 < rate < 1e15 else 0


def parse_rate(text: str) -> float:
    if not (rate := rate_in(text)):
        raise InputError(f"cannot read the sample rate {text!r}: write it as 1MHz or 250kHz")
    return rate

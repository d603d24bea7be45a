# SPDX-License-Identifier: GPL-2.0-only
"""The parameters that a Raspberry Pi's config.txt gives to one of our overlays."""

import re
from dataclasses import dataclass, field

from ..panel import properties
from ..panel.table import InputError
from .node_text import COMMENT, Written

OUR_OVERLAY = re.compile(r"sn65dsi8[36]")
PERIOD = "pwm-period-ns"
# The Pi's firmware ignores the rest of a longer line.
MAX_COLUMNS = 98


@dataclass
class Load:
    """A dtoverlay line, with the dtparam lines that carry it on."""

    section: str
    parameters: dict[str, Written] = field(default_factory=dict)

    @property
    def values(self) -> dict[str, str]:
        return {name: written.text for name, written in self.parameters.items()}

    def add(self, name: str, value: str, line: int) -> None:
        if (
            first := self.parameters.setdefault(name, Written(value, f"line {line}")).text
        ) != value:
            raise InputError(
                f"{name} is both {first[:40]} and {value[:40]}: remove the one that does not apply"
            )


def is_config(text: str) -> bool:
    """A devicetree source may quote such a line in a comment."""
    pattern = rf"^[ \t]*(?:#[^\n]*|(dt(?:overlay|param)[ \t]*=))|{COMMENT}"
    return any(found[1] for found in re.finditer(pattern, text, re.MULTILINE | re.DOTALL))


def is_wanted(name: str) -> bool:
    """A name that only looks like a delay's counts too, so that a misspelling is reported."""
    others = rf"{PERIOD}|ccfl|notebook-\w+|b\d\d\d[a-z].*|.*[-_](ms|us|percent)"
    return name in properties.BY_NAME or bool(re.fullmatch(others, name))


def read(text: str) -> Load | None:
    lines = [line.partition("#")[0].rstrip() for line in text.split("\n")]
    section = "[all]"
    # A file of only dtparam lines is taken to carry on an overlay that is loaded elsewhere.
    whole = any(line.lstrip().startswith("dtoverlay") for line in lines)
    load = None if whole else Load(section)
    loads = [load] if load else []
    for number, line in enumerate(lines, 1):
        key, _, rest = (part.strip() for part in line.partition("="))
        if key.startswith("["):
            section = line.strip().lower()[:40]
        elif load and key.startswith("include "):
            raise InputError(
                f"line {number} includes a file that may add parameters: replace that line with the"
                " file's contents"
            )
        if key not in ("dtoverlay", "dtparam") or section == "[none]":
            continue
        words = re.split("[,:]", rest)
        if key == "dtoverlay":
            load = Load(section) if OUR_OVERLAY.search(words.pop(0)) else None
            loads += [load] if load else []
        for name, _, value in (word.strip().partition("=") for word in words):
            if not load and key == "dtparam" and name in (PERIOD, *properties.BY_NAME):
                raise InputError(
                    f"{name} on line {number} does not follow the panel's dtoverlay line, so the"
                    " Pi's firmware may not apply it: move it there"
                )
            if not load or not is_wanted(name):
                continue
            if len(line) > MAX_COLUMNS:
                raise InputError(
                    f"line {number} is over {MAX_COLUMNS} characters, and the Pi's firmware"
                    " ignores the rest: move its last parameters to a dtparam line below it"
                )
            if section != load.section and (section != "[all]" or len(loads) > 1):
                raise InputError(
                    f"{name} on line {number} is under {section}, and its overlay is under"
                    f" {load.section}: which Pi is it? Give a copy with only that Pi's lines"
                )
            load.add(name, value, number)
    for other in loads[1:]:
        if other.values != loads[0].values:
            raise InputError(
                f"it loads the overlay under {loads[0].section} and again under {other.section},"
                " with different values: which Pi is it? Give a copy with only that Pi's lines"
            )
    return loads[0] if loads and (whole or loads[0].parameters) else None

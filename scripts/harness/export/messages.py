# SPDX-License-Identifier: GPL-2.0-only
"""The series' commit messages and cover letters, made from letters/."""

import re
import textwrap
from dataclasses import dataclass
from pathlib import Path

from ..host import ROOT, Failure
from .backport import read

LETTERS = Path(__file__).parent / "letters"
WIDTH = 72
# textwrap breaks only at ASCII spaces.
UNBROKEN = "\N{NO-BREAK SPACE}"


@dataclass(frozen=True)
class Patch:
    message: str
    files: dict[str, str]


def wrapped(paragraph: str) -> str:
    """Prose and a " - " item are filled. Anything else with an indented line is left as it is."""
    is_item = paragraph.startswith(" - ")
    if not is_item and re.search(r"^ ", paragraph, re.MULTILINE):
        return paragraph
    words = re.sub(r"(?<=\d) ms\b", f"{UNBROKEN}ms", " ".join(paragraph.split()))
    return textwrap.fill(
        words,
        WIDTH,
        initial_indent=" " * is_item,
        subsequent_indent="   " * is_item,
        break_long_words=False,
        break_on_hyphens=False,
    ).replace(UNBROKEN, " ")


def letter(name: str, /, **fields: object) -> str:
    """A subject and its body, which is wrapped after the fields are put in."""
    path = LETTERS / f"{name}.txt"
    if not path.exists():
        raise Failure(f"a patch has no message: write {path}")
    text = read(path).format(origin=read(LETTERS / "origin.txt").strip(), **fields)
    subject, *body = text.strip().split("\n\n")
    return "\n\n".join([subject, *map(wrapped, body)]) + "\n"


def bench_excerpt(report: str) -> str:
    """The benchmark's table, for one LVDS panel and one eDP panel, narrow enough for mail."""
    rule, titles, _, *rows = report.split("\n\n")[1].splitlines()
    spans = [slice(*column.span()) for column in re.finditer("=+", rule)]
    cells = [{titles[span].strip(): row[span].strip() for span in spans} for row in rows]
    lines = [f"{'':22}rules broken    wake     off  off then on"]
    for name in ("B156XW02 V7", "B156HAN04.4"):
        lines.append(name)
        for row in cells:
            # Times behind a real bridge include the bridge's, so they compare with no other row.
            if row["panel"] == name and not row["driver"].startswith("ours, "):
                broken = row["rules broken"].replace(", and a ", " + ")
                times = f"{row['wake, ms']:>8}{row['off, ms']:>8}{row['off then on, ms']:>13}"
                lines.append(f"  {row['driver']:20}{broken:>12}{times}")
    return "\n".join(f"  {line}" for line in lines)


def cover_letter(series: str) -> str:
    return letter(f"{series}-cover", bench=bench_excerpt(read(ROOT / "Documentation/bench.txt")))

# SPDX-License-Identifier: GPL-2.0-only
"""auo-panel new: what a panel's EDID says, and what to take from its datasheet."""

import argparse
import re
import shlex
import textwrap
from dataclasses import replace

from ..edid import edid_block, edid_input, links, new_entry
from ..edid.edid_decode import Decoded, NoTimingError, decode
from ..panel import describe, naming, properties, table
from ..panel.table import InputError, Panel
from ..timing import timing_node
from ..timing.clock import mhz

TYPICAL_PWM_NS = 1_000_000
SAFE_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9 ._-]{1,30}")
# A model's name has letters, the diagonal, and more: B156XW02 V7, LP156WH2-TLA1, N156B6-L03,
# LTN156AT05.
MODEL = re.compile(r"[A-Z]{1,4}\d{3}[A-Z][A-Za-z0-9 ._-]+")
# Dell's string has five characters of part number, a byte of revision, and up to seven characters
# of the model's name.
DELL_STRING = re.compile(r"([A-Z0-9]{5})(?:[^ -~]|.(?=[A-Z]\d{3}))([A-Z0-9]{5,7})", re.DOTALL)


def model_name(block: bytes, given: str | None, notes: list[str]) -> str:
    """The name goes into C and YAML, so only plain characters pass."""
    if given is not None:
        if not SAFE_NAME.fullmatch(name := naming.from_label(given)):
            raise InputError(
                f"--name {given!r}: use letters, digits, space, dot and dash, up to 31"
            )
        return name

    strings = edid_block.strings(block)
    dell = next(filter(None, map(DELL_STRING.fullmatch, strings)), None)
    for text in reversed(strings):
        model = MODEL.fullmatch(re.sub(r"[^ -~].*", "", text, flags=re.DOTALL))
        if model and len(model[0]) > 5 and not DELL_STRING.fullmatch(text):
            return " ".join(model[0].split())
    holds = f"only Dell's part number, {dell[1]}, and '{dell[2]}'" if dell else "no model name"
    notes.append(f"The EDID holds {holds}, so its ID stands in: give the label's with --name.")
    return re.sub(r"[^A-Z0-9a-f]", "", edid_block.label(block).replace("0x", "")).upper()


def decode_with_notes(edid: bytes, notes: list[str]) -> Decoded | None:
    try:
        decoded = decode(edid)
    except NoTimingError:
        notes.append(
            "The EDID has no progressive detailed timing, so there is no table entry and no"
            " overlay: add a panel-timing from the datasheet to the node."
        )
        return None
    if not decoded.timing.is_tidy:
        notes.append("A sync in the EDID runs past its blanking, and was cut to fit.")
    return replace(decoded, timing=timing_node.tidy(decoded.timing))


def generic_node(link: str, bits: int, known: Panel | None) -> str:
    if known:
        lines = describe.backlight(known)
    else:
        lines = ["/* A guess: LED. For a CCFL inverter, put backlight = <...> for these three. */"]
        lines += describe.backlight_pins(TYPICAL_PWM_NS)
    if link == "eDP":
        node = describe.node_with("auo,notebook-edp", link, lines)
        return "aux-bus {\n" + textwrap.indent(node, "\t") + "\n};"

    lines += ["ddc-i2c-bus = <&i2c2>;"]
    if bits > 6:
        lines += [f"/* A guess, for {bits} bits. If the colours are wrong, try jeida-24. */"]
    lines += [f'data-mapping = "{"vesa-24" if bits > 6 else "jeida-18"}";']
    return describe.node_with("auo,notebook-lvds", link, lines)


def without_edid(link: str, decoded: Decoded) -> list[str]:
    lines = timing_node.node(decoded.timing).split("\n")
    lines[-1:-1] = [
        f"\t{axis}sync-active = <{int(polarity == 'P')}>;"
        for axis, polarity in zip("hv", decoded.polarities, strict=True)
    ]
    when = "If the host has no aux-bus, put the panel node under / and add this before its port:"
    if link == "eDP":
        lines[:0] = [f"auo,bpc = <{decoded.bits}>;"] * (decoded.bits in properties.DEPTHS[1:])
    else:
        when = "If the EDID pins are not wired, drop ddc-i2c-bus and add this before the port:"
        if all(decoded.millimetres):
            lines[:0] = map("{}-mm = <{}>;".format, ("width", "height"), decoded.millimetres)
    return [when, "\n".join(lines)]


def rates(decoded: Decoded) -> list[str]:
    if not decoded.other_timings:
        return []
    lines = [
        f"  {timing.refresh:6.2f} Hz at {mhz(timing.hz)} MHz, {timing.h.total} x {timing.v.total}"
        for timing in (decoded.timing, *decoded.other_timings)
    ]
    return ["\n".join([f"Its {len(lines)} timings, the preferred one first:", *lines])]


def from_datasheet(link: str) -> str:
    advice = (
        "Take these from the datasheet, in place of the slow defaults shown. Makers number the"
        " steps differently, so go by the edges in its diagram. Each name after --set is also a"
        " property of the node, and without 'auo,' a dtparam on a Raspberry Pi."
    )
    pwm = f"  {'frequency of the PWM, typical':50}--pwm-hz {10**9 // TYPICAL_PWM_NS}"
    return "\n".join([wrapped(advice), *describe.delay_table(table.generic_panel(link)), pwm])


def next_command(file: str, link: str, known: Panel | None) -> str:
    option = next(option for option, each in links.OPTIONS.items() if each == link)
    name = "EDID_FILE" if file == "-" or not file.isprintable() else shlex.quote(file)
    panel = known.key if known else f"{name} --link {option}"
    advice = "To write the overlay for your board, run this on it, or give its .dtb too."
    advice += "" if known else " Add the datasheet's flags from above."
    return f"{wrapped(advice)}\n  auo-panel overlay --panel {panel} > panel.dts"


def wrapped(text: str) -> str:
    return textwrap.fill(text, 80, break_on_hyphens=False)


def entries(
    edid: bytes,
    given_name: str | None,
    given_link: str | None = None,
    table_entry: bool = False,
    file: str = "-",
) -> str:
    """What most users need comes last, where it stays on the screen."""
    notes: list[str] = []
    name = model_name(edid, given_name, notes)
    title = f"{name}: {edid_block.label(edid)}"
    decoded = decode_with_notes(edid, notes)
    if decoded:
        title += f", {decoded.timing.size}, {decoded.timing.refresh:.2f} Hz"
    if edid_block.lacks_extensions(edid):
        notes.append(edid_block.NO_EXTENSIONS)

    fastest = decoded.fastest if decoded else None
    link, reason = given_link, f"{given_link}, as --link asks."
    if not link:
        link, reason = links.choose(edid, fastest, name if given_name else "")
    if known := links.in_table(edid, link):
        notes.append(
            f"The table already has this ID, as {known.compatible}, with its delays and limits."
        )
    if link == "LVDS" and fastest and fastest.hz > links.ONE_LINK_HZ:
        max_mhz = mhz(links.ONE_LINK_HZ)
        notes.append(f"One link carries at most {max_mhz} MHz: this clock needs two.")

    place = "the eDP host's node" if link == "eDP" else "the root node"
    sections = new_entry.sections(edid, decoded, name, link) if decoded and table_entry else []
    sections += [
        wrapped(
            f"To write the node by hand, put this in {place}, with your board's labels and pins:"
        ),
        generic_node(link, decoded.bits if decoded else 6, known),
        *(without_edid(link, decoded) if decoded else []),
        "\n".join([title, *map(wrapped, (reason, *notes))]),
        *(rates(decoded) if decoded else []),
        *([] if known else [from_datasheet(link)]),
        *([next_command(file, link, known)] if decoded else []),
    ]
    return "\n\n".join(sections)


def run(arguments: argparse.Namespace) -> int:
    edid = edid_input.read(arguments.file)
    link = links.OPTIONS.get(arguments.link)
    print(entries(edid, arguments.name, link, arguments.table_entry, arguments.file))
    return 0


def add_verb(verbs: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    verb = verbs.add_parser("new", help="what to do for any panel, from its EDID")
    verb.add_argument(
        "file",
        metavar="FILE",
        help="any file with the EDID in it: binary, dump, log, source code or a datasheet's"
        " appendix; - for standard input",
    )
    verb.add_argument("--name", help="the model on the label, if the EDID lacks it")
    verb.add_argument(
        "--table-entry",
        action="store_true",
        help="also an entry for the driver's table, and its test",
    )
    links.add_option(verb)
    verb.set_defaults(run=run)

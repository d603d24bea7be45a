# SPDX-License-Identifier: GPL-2.0-only
"""auo-panel new: what to paste for another panel. edid-decode does the decoding."""

import argparse
import re
import subprocess
from dataclasses import dataclass, replace

from . import edid_input, table
from .table import Axis, InputError, Timing

# One LVDS link of these panels runs at up to about this.
SINGLE_LINK_HZ = 85_000_000
SAFE_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9 ._-]{1,30}")
PREFIXES = {"AUO": "auo", "BOE": "boe", "CMN": "innolux", "LGD": "lg", "SEC": "samsung"}


@dataclass(frozen=True)
class Decoded:
    timing: Timing
    millimetres: tuple[int, int]
    polarities: str
    strings: list[str]
    displayport: bool
    bits: int


def decode(block: bytes) -> Decoded:
    try:
        done = subprocess.run(["edid-decode"], input=block, capture_output=True, check=False)
    except FileNotFoundError:
        raise InputError("this needs edid-decode: install the package of that name") from None
    text = done.stdout.decode(errors="replace")

    def axis(letter: str) -> str:
        return rf"{letter}front +(-?\d+) {letter}sync +(\d+) {letter}back +(-?\d+)"

    found = re.search(
        r"DTD 1: +(\d+)x(\d+) .* ([\d.]+) MHz(.*)\n" rf" *{axis('H')}(.*)\n *{axis('V')}(.*)",
        text,
    )
    if not found:
        raise InputError("this EDID has no progressive detailed timing: use the datasheet's")
    width, height, mhz, notes, *rest = found.groups()
    size = re.search(r"(\d+) mm x (\d+) mm", notes)
    bits = re.search(r"Bits per primary color channel: (\d+)", text)
    h, v = Axis(int(width), *map(int, rest[:3])), Axis(int(height), *map(int, rest[4:7]))
    return Decoded(
        Timing(round(float(mhz) * 1000) * 1000, h, v),
        (int(size[1]), int(size[2])) if size else (0, 0),
        "".join("P" if "pol P" in line else "N" for line in (rest[3], rest[7])),
        re.findall(r"(?:Alphanumeric Data String|Display Product Name): '(.*)'", text),
        "DisplayPort interface" in text,
        int(bits[1]) if bits else 6,
    )


def model_name(decoded: Decoded, given: str | None) -> str:
    """The name goes into C and YAML, so only plain characters pass."""
    if given is not None and not SAFE_NAME.fullmatch(given):
        raise InputError(f"--name {given!r}: use letters, digits, space, dot and dash, up to 31")
    strings = [text.strip() for text in decoded.strings if re.search(r"[A-Z]\d{3}[A-Z]", text)]
    name = given or next((text for text in reversed(strings) if SAFE_NAME.fullmatch(text)), "")
    if not name:
        raise InputError("this EDID holds no plain model name: give the label's with --name")
    return " ".join(name.split())


def mend(axis: Axis, letter: str, notes: list[str]) -> Axis:
    if axis.back >= 0:
        return axis
    notes.append(f"The EDID's {letter}sync runs past its blanking, and was cut to fit.")
    front = min(axis.front, axis.total - axis.active - 1)
    return Axis(axis.active, front, axis.total - axis.active - front, 0)


def table_entry(compatible: str, name: str, identity: str, link: str, decoded: Decoded) -> str:
    vendor, product = identity.split()
    mode = [f".clock = {decoded.timing.hz // 1000}", *decoded.timing.members]
    mode += [f".width_mm = {decoded.millimetres[0]}", f".height_mm = {decoded.millimetres[1]}"]
    mode += [".flags = DRM_MODE_FLAG_{}HSYNC | DRM_MODE_FLAG_{}VSYNC".format(*decoded.polarities)]
    limits = [f".{name} = {{ .min = TODO, .max = TODO }}" for name in ("clock_khz", "htotal")]
    limits += [".vtotal = { .min = TODO, .max = TODO }", ".refresh_hz = { .min = TODO }"]
    delays = ["ramp", "hpd_max" if link == "AUO_EDP" else "vdd_to_video", "video_to_light"]
    delays += ["dark_to_video_off", "video_off_to_vdd_off_us", "idle_max", "off_time", "led_gap"]
    groups = {
        "mode": mode,
        "limits": limits,
        "delays": [f".{delay} = TODO" for delay in delays],
        "dimming": [".hz = { .min = TODO, .max = TODO }", ".min_duty = TODO"],
    }
    letters = ", ".join(f"'{letter}'" for letter in vendor)
    text = f'\t{{ .compatible = "{compatible}", .data = &(const struct auo_model) {{\n'
    text += f'\t\t.name = "{name}",\n'
    text += f"\t\t.edid_id = drm_edid_encode_panel_id({letters}, {product}),\n\t\t.link = {link},\n"
    for group, members in groups.items():
        text += f"\t\t.{group} = {{\n" + "".join(f"\t\t\t{m},\n" for m in members) + "\t\t},\n"
    return text + "\t} },"


def fixture(compatible: str, name: str, link: str, decoded: Decoded, block: bytes) -> str:
    timing = decoded.timing
    kind = {"AUO_EDP": ".edp = true, ", "AUO_DUAL_LVDS": ".dual_link = true, "}.get(link, "")
    lines = [
        f'.compatible = "{compatible}",',
        f'.name = "{name}",',
        f"{kind}.led = TODO,",
        f".khz = {timing.hz // 1000}, .hactive = {timing.h.active}, .htotal = {timing.h.total},"
        f" .vactive = {timing.v.active}, .vtotal = {timing.v.total},",
        ".width_mm = {}, .height_mm = {},".format(*decoded.millimetres),
        ".min_khz = TODO, .max_khz = TODO, .min_htotal = TODO, .max_htotal = TODO,",
        ".min_vtotal = TODO, .max_vtotal = TODO, .min_refresh = TODO,",
        ".vdd_to_video_ms = TODO, .video_to_light_ms = TODO, .dark_to_video_off_ms = TODO,",
        ".video_off_to_vdd_off_us = TODO, .idle_max_ms = TODO, .off_time_ms = TODO,",
        ".min_pwm_hz = TODO, .max_pwm_hz = TODO, .min_duty = TODO,",
        ".edid = {",
        *("\t" + " ".join(f"{b:#04x}," for b in block[at : at + 12]) for at in range(0, 128, 12)),
        "},",
    ]
    return "\t{\n" + "".join(f"\t\t{line}\n" for line in lines) + "\t},"


def entries(block: bytes, given_name: str | None) -> str:
    decoded, identity = decode(block), edid_input.label(block)
    if not re.fullmatch(r"[A-Z]{3} .*", identity):
        raise InputError("the EDID's vendor is not three letters: read the EDID again")
    name = model_name(decoded, given_name)
    notes = ["No EDID holds the figures marked TODO: take each from the panel's datasheet."]
    timing = decoded.timing
    timing = Timing(timing.hz, mend(timing.h, "h", notes), mend(timing.v, "v", notes))
    decoded = replace(decoded, timing=timing)

    link = "AUO_DUAL_LVDS" if timing.hz > SINGLE_LINK_HZ else "AUO_LVDS"
    if decoded.displayport:
        link = "AUO_EDP"
    else:
        notes.append(f"{table.LINKS[link]} is a guess from the clock: check the datasheet.")
    if decoded.bits != 6:
        notes.append(f"This panel has {decoded.bits} bits a colour, and the driver assumes 6.")
    if identity[:3] != "AUO":
        notes.append(f"The EDID's vendor is {identity[:3]}: check the compatible's prefix.")
    notes += [
        f"The table already has this ID, as {panel.compatible}."
        for panel in table.panels()
        if f"{panel.vendor} {panel['edid_id']:#06x}" == identity
    ]
    prefix = PREFIXES.get(identity[:3], identity[:3].lower())
    compatible = f"{prefix},{re.sub('[ _]', '-', name.lower())}"

    return "\n\n".join(
        [
            "\n".join([f"{name}: {identity}, {timing.size}, {timing.refresh:.2f} Hz", *notes]),
            "For drivers/gpu/drm/panel/panel-auo-notebook-models.c:",
            table_entry(compatible, name, identity, link, decoded),
            "For the compatibles in dt-bindings/auo,b156xw02-v7.yaml:",
            f"        # {timing.size}, {table.LINKS[link]}\n      - {compatible}",
            "For kunit/judge/sheets.c:",
            fixture(compatible, name, link, decoded, block),
        ]
    )


def run(arguments: argparse.Namespace) -> int:
    print(entries(edid_input.read(arguments.file), arguments.name))
    return 0


def add_verb(verbs: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    verb = verbs.add_parser("new", help="the table entry for another panel, from its EDID")
    verb.add_argument(
        "file",
        metavar="FILE",
        help="binary, hex dump, C array, output of edid-decode, i2cdump or xrandr --verbose,"
        " Xorg log or datasheet appendix; - for standard input",
    )
    verb.add_argument("--name", help="the model on the label, if the EDID lacks it")
    verb.set_defaults(run=run)

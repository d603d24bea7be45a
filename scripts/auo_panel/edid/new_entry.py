# SPDX-License-Identifier: GPL-2.0-only
"""What puts another panel into the driver's table, the binding and the tests."""

import re

from ..panel import table
from . import edid_block
from .edid_decode import Decoded

HPD_RELIABLE_MS = 15
LINK_CONSTANTS = {link: constant for constant, link in table.LINKS.items()}
# The key says whether the panel is eDP, and whether it has more than 6 bits per colour.
BUS_FORMATS = {
    (False, False): "RGB666_1X7X3_SPWG",
    (False, True): "RGB888_1X7X4_SPWG",
    (True, False): "RGB666_1X18",
    (True, True): "RGB888_1X24",
}
# This maps an EDID's vendor to its prefix in the kernel's vendor-prefixes.yaml.
PREFIXES = {
    "APP": "apple",
    "AUO": "auo",
    "BOE": "boe",
    "CMI": "innolux",
    "CMN": "innolux",
    "CMO": "innolux",
    "CPT": "chunghwa",
    "CSO": "csot",
    "CSW": "csot",
    "HSD": "hannstar",
    "INL": "innolux",
    "IVO": "ivo",
    "JDI": "jdi",
    "KDB": "kingdisplay",
    "LEN": "lenovo",
    "LGD": "lg",
    "LGP": "lgphilips",
    "LPL": "lgphilips",
    "QDS": "quanta",
    "SDC": "samsung",
    "SEC": "samsung",
    "SHP": "sharp",
    "STA": "starry",
    "TMA": "tianma",
}


def compatible_for(vendor: str, name: str) -> str:
    model = re.sub(r"(?<=[\d _-])v[. ]*(?=[0-9a-z]$|\d)", "-v", name.lower())
    return f"{PREFIXES.get(vendor, 'TODO')},{re.sub('[ _-]+', '-', model).strip('.-')}"


def table_entry(compatible: str, name: str, identity: str, link: str, decoded: Decoded) -> str:
    vendor, product = identity.split()
    mode = [f".clock = {decoded.timing.hz // 1000}", *decoded.timing.members]
    mode += [f".width_mm = {decoded.millimetres[0]}", f".height_mm = {decoded.millimetres[1]}"]
    mode += [".flags = DRM_MODE_FLAG_{}HSYNC | DRM_MODE_FLAG_{}VSYNC".format(*decoded.polarities)]
    limits = [f".{name} = {{ .min = TODO, .max = TODO }}" for name in ("clock_khz", "htotal")]
    limits += [".vtotal = { .min = TODO, .max = TODO }", ".refresh_hz = { .min = TODO }"]
    delays = ["ramp", *(["hpd_reliable", "hpd_max"] if link == "eDP" else ["vdd_to_video"])]
    delays += ["video_to_backlight", "backlight_to_video_off"]
    delays += ["video_off_to_vdd_off_us", "idle_max"]
    delays += ["off_time", "led_gap"]
    groups = {
        "mode": mode,
        "limits": limits,
        "delays": [
            f".{delay} = {HPD_RELIABLE_MS if delay == 'hpd_reliable' else 'TODO'}"
            for delay in delays
        ],
        "dimming": [".hz = { .min = TODO, .max = TODO }", ".min_duty = TODO"],
    }
    # A careless EDID may have a backslash for a letter.
    letters = ", ".join(map(repr, vendor))
    text = f'\t{{ .compatible = "{compatible}", .data = &(const struct auo_model) {{\n'
    text += f'\t\t.name = "{name}",\n'
    text += f"\t\t.edid_id = drm_edid_encode_panel_id({letters}, {product}),\n"
    text += f"\t\t.link = {LINK_CONSTANTS[link]},\n"
    text += f"\t\t.bpc = {decoded.bits},\n"
    text += f"\t\t.bus_format = MEDIA_BUS_FMT_{BUS_FORMATS[link == 'eDP', decoded.bits > 6]},\n"
    text += "\t\t.backlight = AUO_BACKLIGHT_LED,\n"
    for group, members in groups.items():
        text += f"\t\t.{group} = {{\n" + "".join(f"\t\t\t{m},\n" for m in members) + "\t\t},\n"
    return text + "\t} },"


def fixture(compatible: str, name: str, link: str, decoded: Decoded, block: bytes) -> str:
    timing, base = decoded.timing, block[: edid_block.SIZE]
    kind = {"eDP": ".edp = true, ", "dual LVDS": ".dual_link = true, "}.get(link, "")
    lines = [
        f'.compatible = "{compatible}",',
        f'.name = "{name}",',
        f"{kind}.led = TODO,",
        f".khz = {timing.hz // 1000}, .hactive = {timing.h.active}, .htotal = {timing.h.total},"
        f" .vactive = {timing.v.active}, .vtotal = {timing.v.total},",
        ".width_mm = {}, .height_mm = {},".format(*decoded.millimetres),
        ".min_khz = TODO, .max_khz = TODO, .min_htotal = TODO, .max_htotal = TODO,",
        ".min_vtotal = TODO, .max_vtotal = TODO, .min_refresh = TODO,",
        ".vdd_to_video_ms = TODO, .video_to_backlight_ms = TODO,",
        ".backlight_to_video_off_ms = TODO,",
        ".video_off_to_vdd_off_us = TODO, .idle_max_ms = TODO, .off_time_ms = TODO,",
        ".min_pwm_hz = TODO, .max_pwm_hz = TODO, .min_duty = TODO,",
        ".edid = {",
        *("\t" + " ".join(f"{b:#04x}," for b in base[at : at + 12]) for at in range(0, 128, 12)),
        "},",
    ]
    return "\t{\n" + "".join(f"\t\t{line}\n" for line in lines) + "\t},"


def sections(block: bytes, decoded: Decoded, name: str, link: str) -> list[str]:
    identity = edid_block.label(block)
    vendor = identity[:3]
    compatible = compatible_for(vendor, name)
    advice = "No EDID holds the values marked TODO: take each from the panel's datasheet."
    if vendor not in PREFIXES:
        advice += f"\nNo prefix is known for {vendor}: see the kernel's vendor-prefixes.yaml."
    advice += "\nFor a panel with a lamp, write AUO_BACKLIGHT_CCFL."
    binding, indent = ("edp", " " * 6) if link == "eDP" else ("lvds", " " * 10)
    return [
        advice,
        "For drivers/gpu/drm/panel/panel-auo-notebook-models.c:",
        table_entry(compatible, name, identity, link, decoded),
        f"For the compatibles in dt-bindings/auo,notebook-{binding}.yaml:",
        f"{indent}  # {decoded.timing.size}, {link}\n{indent}- {compatible}",
        "For kunit/checker/specs.c:",
        fixture(compatible, name, link, decoded, block),
    ]

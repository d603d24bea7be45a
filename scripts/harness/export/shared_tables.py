# SPDX-License-Identifier: GPL-2.0-only
"""The panels as entries in mainline's shared tables, with the modes and delays of the driver's."""

import re

from auo_panel.panel.table import Panel

from ..host import ROOT, Failure


def insert_sorted(text: str, pattern: str, key: str, addition: str) -> str:
    """Put the addition before the first match of the pattern whose group 1 sorts after the key."""
    for found in re.finditer(pattern, text, re.MULTILINE):
        if found[1] > key:
            return text[: found.start()] + addition + text[found.start() :]
    raise Failure(f"found no place for {key}: this kernel's tables are laid out in a new way")


def add_compatible(binding: str, panel: Panel) -> str:
    inches = (panel["mode.width_mm"] ** 2 + panel["mode.height_mm"] ** 2) ** 0.5 / 25.4
    # AUO's names begin with the diagonal in tenths of an inch, which rounded sizes can miss.
    tenths = re.match(r"[A-Z](\d{3})", panel.name)
    size = int(tenths[1]) / 10 if tenths else round(inches, 1)
    entry = f'        # AU Optronics Corporation {size}" ({panel.timing.size}) TFT LCD panel\n'
    entry += f"      - {panel.compatible}\n"
    return insert_sorted(binding, r"^(?: +#.*\n)+ +- (\S+,\S+)$", panel.compatible, entry)


def add_to_panel_simple(text: str, panel: Panel) -> str:
    name = re.sub(r"\W", "_", panel.compatible)
    mode = [f".clock = {panel['mode.clock']}", *panel.timing.members]
    mode.append(f".flags = {panel.sync_flags}")
    members = "".join(f"\t{member},\n" for member in mode)
    entry = f"""static const struct drm_display_mode {name}_mode = {{
{members}}};

static const struct panel_desc {name} = {{
\t.modes = &{name}_mode,
\t.num_modes = 1,
\t.bpc = 6,
\t.size = {{
\t\t.width = {panel["mode.width_mm"]},
\t\t.height = {panel["mode.height_mm"]},
\t}},
\t.delay = {{
\t\t.prepare = {panel["delays.ramp"] + panel["delays.vdd_to_video"]},
\t\t.enable = {panel["delays.video_to_backlight"]},
\t\t.disable = {panel["delays.backlight_to_video_off"]},
\t\t.unprepare = {panel["delays.ramp"] + panel["delays.off_time"]},
\t}},
\t.bus_format = MEDIA_BUS_FMT_RGB666_1X7X3_SPWG,
\t.bus_flags = DRM_BUS_FLAG_DE_HIGH,
\t.connector_type = DRM_MODE_CONNECTOR_LVDS,
}};

"""
    first = r"^static const struct (?:drm_display_mode|display_timing) (auo_\w+)"
    text = insert_sorted(text, first, name, entry)
    match = f'\t\t.compatible = "{panel.compatible}",\n\t\t.data = &{name},\n\t}}, {{\n'
    return insert_sorted(text, r'^\t\t\.compatible = "(auo,.*)"', panel.compatible, match)


def add_to_panel_edp(text: str, panel: Panel) -> str:
    hpd, enable = panel["delays.hpd_max"], panel["delays.video_to_backlight"]
    off = panel["delays.ramp"] + panel["delays.off_time"]
    delay = f"delay_{hpd}_{off}_e{enable}"
    if f" {delay} =" not in text:
        members = f"\t.hpd_absent = {hpd},\n\t.unprepare = {off},\n\t.enable = {enable},\n"
        definition = f"static const struct panel_delay {delay} = {{\n{members}}};\n\n"
        text = insert_sorted(text, r"^(#)define EDP_PANEL_ENTRY\(", "", definition)
    letters = ", ".join(f"'{letter}'" for letter in panel.vendor)
    product = f"{panel['edid_id']:#06x}"
    entry = f'\tEDP_PANEL_ENTRY({letters}, {product}, &{delay}, "{panel.name}"),\n'
    return insert_sorted(text, rf"^\tEDP_PANEL_ENTRY2?\({letters}, (0x\w+)", product, entry)


def raw_edid(panel: Panel) -> bytes:
    sheets = (ROOT / "kunit/checker/specs.c").read_text()
    found = re.search(rf'"{re.escape(panel.compatible)}".*?\.edid = \{{(.*?)\}}', sheets, re.DOTALL)
    if not found:
        raise Failure(f"kunit/checker/specs.c has no entry for {panel.compatible}: add one")
    return bytes(int(byte, 16) for byte in re.findall(r"0x\w\w", found[1]))

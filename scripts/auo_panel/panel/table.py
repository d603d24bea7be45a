# SPDX-License-Identifier: GPL-2.0-only
"""The panels, read from the driver's own table.

This is no C compiler. It accounts for every character of an entry and refuses any that it does
not know, because a number that it misread would end up in a devicetree or an upstream patch.
"""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from . import naming

# pip puts a copy of the table beside this file. A checkout and the Debian package have none.
MODELS = Path(__file__).resolve().with_name("panel-auo-notebook-models.c")
if not MODELS.exists():
    MODELS = MODELS.parents[3] / "drivers/gpu/drm/panel" / MODELS.name
ENDS = ("display", "sync_start", "sync_end", "total")
LINKS = {"AUO_LVDS": "LVDS", "AUO_DUAL_LVDS": "dual LVDS", "AUO_EDP": "eDP"}
# This is the minimum refresh rate that the datasheets allow, in Hz.
MIN_REFRESH = 50

# A form is a pattern for the value, and the words for it in a message.
DECIMAL = r"(?:0|[1-9][0-9]{0,8})"
NUMBER = (rf"({DECIMAL}(?:\s*\+\s*{DECIMAL})*)", "a decimal number, or a sum of them")
LETTER = r"'([^'\\]|\\\\)'\s*,\s*"
PANEL_ID = rf"drm_edid_encode_panel_id\(\s*{LETTER * 3}(0x[0-9a-fA-F]{{1,4}})\s*\)"
NUMBERS = {
    "mode": ["clock", "width_mm", "height_mm", *(axis + end for axis in "hv" for end in ENDS)],
    "limits.clock_khz": ["min", "max"],
    "limits.htotal": ["min", "max"],
    "limits.vtotal": ["min", "max"],
    "limits.refresh_hz": ["min", "max"],
    "delays": [
        *("ramp", "vdd_to_video", "hpd_reliable", "hpd_max", "video_to_backlight"),
        *("backlight_to_video_off", "video_off_to_vdd_off_us", "idle_max", "off_time", "led_gap"),
    ],
    "dimming": ["min_duty", "slow_hz", "slow_min_duty"],
    "dimming.hz": ["min", "max"],
}
# The members of struct auo_model, and the form of each.
MEMBERS = {
    "name": (r'"([^"\\]*)"', "one string with no backslash"),
    "generic": ("(true)", "true"),
    "edid_id": (PANEL_ID, "drm_edid_encode_panel_id('A', 'U', 'O', 0x1234)"),
    "edid": (r"(\w+)", "the name of an array"),
    "link": (f"({'|'.join(LINKS)})", " or ".join(LINKS)),
    "bpc": NUMBER,
    "bus_format": (r"(MEDIA_BUS_FMT_\w+)", "one MEDIA_BUS_FMT_ constant"),
    "backlight": ("AUO_BACKLIGHT_(LED|CCFL)", "AUO_BACKLIGHT_LED or AUO_BACKLIGHT_CCFL"),
    "mode.flags": (
        r"(DRM_MODE_FLAG_[NP]HSYNC\s*\|\s*DRM_MODE_FLAG_[NP]VSYNC)",
        "DRM_MODE_FLAG_NHSYNC | DRM_MODE_FLAG_NVSYNC, with N or P in each",
    ),
    **{f"{group}.{name}": NUMBER for group, names in NUMBERS.items() for name in names},
}
LITERAL_OR_COMMENT = re.compile(
    r"""("(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*')|/\*.*?\*/|//(?:\\\n|[^\n])*""", re.DOTALL
)
Members = dict[str, re.Match[str]]


class InputError(Exception):
    """Something that the user can fix, said in one message."""


@dataclass(frozen=True)
class Axis:
    active: int
    front: int
    sync: int
    back: int

    @property
    def total(self) -> int:
        return self.active + self.front + self.sync + self.back


@dataclass(frozen=True)
class Timing:
    hz: int
    h: Axis
    v: Axis

    @property
    def size(self) -> str:
        return f"{self.h.active}x{self.v.active}"

    @property
    def refresh(self) -> float:
        return self.hz / max(self.h.total * self.v.total, 1)

    @property
    def is_tidy(self) -> bool:
        """In some EDIDs a sync runs past the blanking, which no panel-timing can say."""
        return min(self.h.back, self.v.back) >= 0

    @property
    def flickers(self) -> bool:
        return round(self.refresh) < MIN_REFRESH

    @property
    def members(self) -> list[str]:
        """The lengths as struct drm_display_mode is usually written: as running sums."""
        return [
            f".{prefix}{end} = {' + '.join(map(str, list(vars(axis).values())[:count]))}"
            for prefix, axis in (("h", self.h), ("v", self.v))
            for count, end in enumerate(ENDS, 1)
        ]


@dataclass(frozen=True)
class Number:
    """A number in the table, and where in the file it is written."""

    value: int
    start: int
    end: int


@dataclass(frozen=True)
class Panel:
    compatible: str
    name: str
    vendor: str
    link: str
    sync_flags: str
    numbers: dict[str, Number]
    # An unknown panel has every timing of its EDID here, the preferred one first.
    timings: tuple[Timing, ...] = ()
    led: bool = True

    def __getitem__(self, path: str) -> int:
        """Return a member such as "limits.htotal.min", or 0 if it is left out, as in C."""
        return self.numbers[path].value if path in self.numbers else 0

    @property
    def key(self) -> str:
        return self.compatible.partition(",")[2]

    @property
    def identity(self) -> str:
        return f"{self.vendor} {self['edid_id']:#06x}"

    @property
    def edp(self) -> bool:
        return self.link == "eDP"

    @property
    def dual(self) -> bool:
        return self.link == "dual LVDS"

    @property
    def pwm_period(self) -> int:
        """Return the period in ns: 1 kHz if the panel takes it, else the middle of its range."""
        low, high = self["dimming.hz.min"], self["dimming.hz.max"]
        if not high:
            return 5_000_000
        return 10**9 // (1000 if low <= 1000 <= high else (low + high) // 2)

    @property
    def timing(self) -> Timing:
        def axis(prefix: str) -> Axis:
            active, start, end, total = (self[f"mode.{prefix}{name}"] for name in ENDS)
            return Axis(active, start - active, end - start, total - end)

        return Timing(self["mode.clock"] * 1000, axis("h"), axis("v"))

    def with_mode(self, timing: Timing) -> "Panel":
        mode = {"mode.clock": timing.hz // 1000}
        for prefix, axis in (("h", timing.h), ("v", timing.v)):
            lengths = list(vars(axis).values())
            mode |= {f"mode.{prefix}{end}": sum(lengths[:n]) for n, end in enumerate(ENDS, 1)}
        return replace(self, numbers=self.numbers | {k: Number(n, 0, 0) for k, n in mode.items()})

    @property
    def rates(self) -> list["Panel"]:
        """Return a copy of the panel for each of its timings, with that timing as the mode."""
        return [self.with_mode(timing) for timing in self.timings] or [self]


class _Reader:
    """A position in the table's source, which moves only over what it expects."""

    def __init__(self, definition: str) -> None:
        # Comments become spaces, so that each number keeps its place in the file.
        self.text = LITERAL_OR_COMMENT.sub(
            lambda found: found[1] or re.sub(".", " ", found[0]), MODELS.read_text()
        )
        self.at = 0
        if directive := re.search(r"(?m)^[ \t]*#(?!\s*include\b)", self.text):
            self.at = directive.start()
            raise self.error("the tools run no preprocessor: use no directive but #include")
        start = re.search(rf"\b{re.escape(definition)}\s*=\s*\{{", self.text)
        if not start:
            raise InputError(f"{MODELS} does not define {definition}: restore that name")
        self.at = start.end()

    def error(self, why: str) -> InputError:
        done = len(self.text) - len(self.text[self.at :].lstrip())
        line = self.text.count("\n", 0, done) + 1
        return InputError(f"{MODELS}:{line}: {why}")

    def accept(self, pattern: str) -> re.Match[str] | None:
        """A space in the pattern stands for any white space, or none."""
        found = re.compile(f" {pattern}".replace(" ", r"\s*")).match(self.text, self.at)
        if found:
            self.at = found.end()
        return found

    def expect(self, pattern: str, advice: str) -> re.Match[str]:
        found = self.accept(pattern)
        if not found:
            raise self.error(f"the tools cannot read this: write {advice}")
        return found

    def members(self, prefix: str = "") -> Members:
        """Read a structure's initialiser, from after its opening brace to after its closing one."""
        members: Members = {}
        seen = set()
        while not self.accept(r"\}"):
            path = prefix + self.expect(r"\.(\w+) =", "each member as '.name = value,'")[1]
            if path in seen:
                raise self.error(f".{path} is given twice: remove one")
            seen.add(path)
            if path in MEMBERS:
                pattern, form = MEMBERS[path]
                members[path] = self.expect(pattern + " (?=[,}])", f".{path} as {form}")
            elif any(member.startswith(f"{path}.") for member in MEMBERS):
                self.expect(r"\{", f"the members of .{path} in braces")
                members |= self.members(f"{path}.")
            else:
                raise self.error(f"the tools know no .{path}: correct it, or add it to {__file__}")
            self.expect("(?:,|(?=}))", f"a comma after .{path}")
        return members


def _numbers(members: Members) -> dict[str, Number]:
    numbers = {}
    for path, found in members.items():
        if path == "edid_id":
            numbers[path] = Number(int(found[4], 16), *found.span(4))
        elif MEMBERS[path] == NUMBER:
            numbers[path] = Number(sum(map(int, found[1].split("+"))), *found.span(1))
    return numbers


def _panel(reader: _Reader, compatible: str) -> Panel:
    members = reader.members()
    for path in ("name", "edid_id", "link", "backlight", "mode.clock", "mode.flags"):
        if path not in members:
            raise reader.error(f"the entry for {compatible} ends without .{path}: add it")
    if "generic" in members:
        raise reader.error(f"the entry for {compatible} is of one model: remove .generic")
    return Panel(
        compatible=compatible,
        name=members["name"][1],
        vendor="".join(letter[0] for letter in members["edid_id"].group(1, 2, 3)),
        link=LINKS[members["link"][1]],
        sync_flags=" | ".join(re.findall(r"\w+", members["mode.flags"][1])),
        numbers=_numbers(members),
        led=members["backlight"][1] == "LED",
    )


def panels() -> list[Panel]:
    reader = _Reader("auo_of_match[]")
    generic = r'\{ \.compatible = "auo,notebook-(edp|lvds)" , \.data = & auo_generic_\1 ,? \} ,'
    model = r'\{ \.compatible = "([^"\\]+)" , \.data = & \( const\s struct\s auo_model \) \{'
    known: dict[str, Panel] = {}
    while not reader.accept(r"\{ \} ,? \} ;"):
        if reader.accept(generic):
            continue
        compatible = reader.expect(model, "the start of each entry as the first one has it")[1]
        if compatible in known:
            raise reader.error(f"{compatible} has two entries: remove one")
        known[compatible] = _panel(reader, compatible)
        reader.expect(r",? \} ,", "'} },' at the end of each entry")
    return list(known.values())


def generic_panel(link: str) -> Panel:
    """Return the generic compatible's entry, which has the conservative defaults and no mode."""
    kind = "edp" if link == "eDP" else "lvds"
    numbers = _numbers(_Reader(f"auo_generic_{kind}").members())
    name = f"any {'eDP' if link == 'eDP' else 'LVDS'} panel"
    return Panel(f"auo,notebook-{kind}", name, "", link, "", numbers)


def compatibles() -> list[str]:
    """Return every compatible that the driver binds to."""
    return [panel.compatible for panel in (generic_panel("LVDS"), generic_panel("eDP"), *panels())]


def find(wanted: str) -> Panel:
    """Find a panel by its compatible, by the name on a label or in a shop, or by its EDID ID."""
    known = panels()
    for panel in known:
        if any(naming.is_name(wanted, name) for name in (panel.key, panel.name)):
            return panel
        if naming.is_id(wanted, panel.vendor, panel["edid_id"]):
            return panel
    raise InputError(
        f"no panel {wanted!r}: choose from {', '.join(p.key for p in known)}. For any other model"
        " or version, give its EDID to 'auo-panel new'"
    )

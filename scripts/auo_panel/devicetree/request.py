# SPDX-License-Identifier: GPL-2.0-only
"""What the user has said: which panel is to be connected, and how it is wired."""

import os
from dataclasses import dataclass, field

from ..edid import edid_block, edid_decode, edid_input, links
from ..edid.edid_decode import Decoded
from ..panel import table
from ..panel.table import InputError, Panel, Timing
from .hosts import EDP, LVDS


@dataclass(frozen=True)
class Target:
    """The panel that the overlay is for."""

    panel: Panel
    # This is set for an unknown panel whose EDID was given.
    edid: Decoded | None = None
    # A generic compatible with no --link takes as many links as the board's old panel.
    links_known: bool = True
    remark: str = ""

    @property
    def link(self) -> str:
        return EDP if self.panel.edp else LVDS

    @property
    def in_table(self) -> bool:
        return bool(self.panel["edid_id"])

    @property
    def undescribed(self) -> bool:
        """Tells whether only the link is known, so that we assume the board's old panel."""
        return not self.in_table and not self.edid

    @property
    def timing(self) -> Timing | None:
        return self.panel.timing if self.in_table else self.edid.timing if self.edid else None


@dataclass(frozen=True)
class Request:
    """Each member but the first is the flag of that name."""

    target: Target
    output: str | None = None
    output_link: str | None = None
    disable: list[str] = field(default_factory=list)
    vdd_gpio: str | None = None
    vdd_supply: str | None = None
    vdd_converted: bool = False
    vled_gpio: str | None = None
    vled_supply: str | None = None
    vled_converted: bool = False
    led_enable_gpio: str | None = None
    old_enable: str | None = None
    pwm: str | None = None
    pwm_pins: str | None = None
    pwm_hz: int | None = None
    ccfl: bool = False
    hpd_gpio: str | None = None
    ddc: str | None = None
    data_mapping: str | None = None
    pad: list[str] = field(default_factory=list)
    set: list[str] = field(default_factory=list)

    @property
    def has_leds(self) -> bool:
        return self.target.panel.led and not self.ccfl

    @property
    def names_wiring(self) -> bool:
        backlight = self.pwm or self.led_enable_gpio or self.vled_gpio or self.vled_supply
        return bool(self.output or self.vdd_gpio or self.vdd_supply or backlight)


def _from_edid(edid: bytes, link: str | None) -> Target:
    if known := links.in_table(edid, link):
        return Target(known, remark=f"{edid_block.label(edid)} is {known.name}, which is built in.")
    decoded, remark = edid_decode.decode(edid), ""
    if not (decoded.timing.h.active and decoded.timing.v.active and decoded.timing.hz):
        raise InputError(f"this EDID's timing, {decoded.timing.size}, is no panel's")
    if not link:
        link, remark = links.choose(edid, decoded.fastest)
    return Target(table.generic_panel(link), decoded, remark=remark)


def _by_name(name: str, link: str | None) -> Target:
    for default in (LVDS, EDP):
        if name.lower().removeprefix("auo,") == table.generic_panel(default).key:
            agrees = link and (link == EDP) == (default == EDP)
            return Target(
                table.generic_panel(link if link and agrees else default), None, bool(link)
            )
    try:
        return Target(table.find(name))
    except InputError:
        models = ", ".join(panel.key for panel in table.panels())
        raise InputError(
            f"--panel {name!r} is no panel and no file: give a file with its EDID, or one of"
            f" {models}, notebook-lvds, notebook-edp"
        ) from None


def target(name: str, link: str | None) -> Target:
    """Finds the panel from a model, a generic compatible, or a file with an EDID."""
    is_file = name == "-" or "/" in name or os.path.isfile(name)  # noqa: PTH113 - Path's can raise
    found = _from_edid(edid_input.read(name), link) if is_file else _by_name(name, link)
    if link not in (None, found.panel.link):
        raise InputError(f"{found.panel.name} is {found.panel.link}: leave out --link")
    return found

# SPDX-License-Identifier: GPL-2.0-only
"""The properties that put a datasheet's delays and limits in a node, and how they apply."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from .table import InputError, Number, Panel

MAX_DELAY_MS = 10_000
DEPTHS = (6, 8, 10)


@dataclass(frozen=True)
class Property:
    name: str
    # The property sets this member of the driver's table, after multiplication by the scale.
    member: str
    scale: int = 1
    minimum: int = 0
    maximum: int = MAX_DELAY_MS
    only_on: str = ""
    # This is true if a lower value is the stricter one.
    is_ceiling: bool = False

    @property
    def parameter(self) -> str:
        """Return the property's name in a Raspberry Pi's config.txt."""
        return self.name.removeprefix("auo,")

    def applies_to(self, panel: Panel) -> bool:
        return self.only_on in panel.link


PROPERTIES = (
    Property("auo,vdd-to-video-ms", "delays.vdd_to_video", only_on="LVDS"),
    Property("hpd-reliable-delay-ms", "delays.hpd_reliable", only_on="eDP"),
    Property("hpd-absent-delay-ms", "delays.hpd_max", only_on="eDP"),
    Property("auo,video-to-light-ms", "delays.video_to_backlight"),
    Property("auo,dark-to-video-off-ms", "delays.backlight_to_video_off"),
    Property("auo,video-off-to-vdd-off-ms", "delays.video_off_to_vdd_off_us", scale=1000),
    Property("auo,off-time-ms", "delays.off_time"),
    Property("auo,led-gap-ms", "delays.led_gap"),
    Property("auo,idle-max-ms", "delays.idle_max", minimum=1, is_ceiling=True),
    Property("auo,min-duty-percent", "dimming.min_duty", minimum=1, maximum=99),
    Property("auo,bpc", "bpc", minimum=DEPTHS[0], maximum=DEPTHS[-1], is_ceiling=True),
)
BY_NAME = {name: each for each in PROPERTIES for name in (each.name, each.parameter)}


def resolve(panel: Panel, given: Mapping[str, int]) -> Panel:
    """Apply values, given by property or parameter name, to the panel's delays and limits.

    As in the driver, a panel in the table can only be made stricter. A value that the driver would
    refuse raises InputError.
    """
    numbers = dict(panel.numbers)
    for name, value in given.items():
        each = BY_NAME.get(name)
        if not each or not each.applies_to(panel):
            names = ", ".join(each.parameter for each in PROPERTIES if each.applies_to(panel))
            raise InputError(f"an {panel.link} panel has no setting {name!r}: choose from {names}")
        if each.member == "bpc" and value not in DEPTHS:
            raise InputError(f"{name} is {value}: give 6, 8 or 10")
        if not each.minimum <= value <= each.maximum:
            raise InputError(f"{name} is {value}: give {each.minimum} to {each.maximum}")
        value *= each.scale
        if panel["edid_id"]:
            value = (min if each.is_ceiling else max)(value, panel[each.member])
        numbers[each.member] = Number(value, 0, 0)

    result = replace(panel, numbers=numbers)
    before = 0 if panel.edp else result["delays.ramp"] + result["delays.vdd_to_video"]
    after = result["delays.video_off_to_vdd_off_us"] / 1000
    for name, ms in (
        ("vdd-to-video-ms, with the ramp,", before),
        ("video-off-to-vdd-off-ms", after),
    ):
        if ms >= result["delays.idle_max"]:
            raise InputError(
                f"{name} is {ms:g} and idle-max-ms is only {result['delays.idle_max']}:"
                " correct one of them"
            )
    return result

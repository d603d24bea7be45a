# SPDX-License-Identifier: GPL-2.0-only
"""The lines of a Raspberry Pi's config.txt that load one of our overlays."""

from ..panel.table import Panel
from .host_timing import Choice
from .hosts import Host

# The Pi's firmware ignores a line after 98 characters, and after 78 in older releases.
MAX_COLUMNS = 78


def overlay(panel: Panel, host: Host) -> str:
    return f"{host.overlay}-{'sn65dsi86' if panel.edp else 'sn65dsi83'}"


def timing(choice: Choice) -> list[str]:
    words = [f"clock-frequency={choice.offered.hz}"]
    for prefix, axis in (("h", choice.offered.h), ("v", choice.offered.v)):
        lengths = zip(("active", "fp", "sync", "bp"), vars(axis).values(), strict=True)
        words += [f"{prefix}{name}={length}" for name, length in lengths]
    return words + ["timing-outside-datasheet"] * bool(choice.too_slow)


def parameters(panel: Panel, choice: Choice) -> list[str]:
    words = [panel.key.replace(".", "-")]
    if panel.key == "notebook-lvds" and panel.dual:
        words += ["dual-link"]
    return (
        words if choice.offered == panel.timing and not choice.too_slow else words + timing(choice)
    )


def lines(panel: Panel, host: Host, choice: Choice) -> list[str]:
    """Wrap the parameters onto dtparam lines, which continue the dtoverlay line before them."""
    text = [f"dtoverlay={overlay(panel, host)}"]
    model, *rest = parameters(panel, choice)
    for word in (model, *host.parameters, *rest):
        if len(f"{text[-1]},{word}") > MAX_COLUMNS:
            text.append(f"dtparam={word}")
        else:
            text[-1] += f",{word}"
    return text

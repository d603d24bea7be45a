# SPDX-License-Identifier: GPL-2.0-only
"""Reads the driver's delays and limits from a devicetree, the doctor's report or a config.txt.

A value that the driver never saw would let a wait pass that is too short. So a file that does not
show which values are in force is refused.
"""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..devicetree import tree
from ..edid.edid_input import BOMS
from ..panel import properties, table
from ..panel.table import InputError, Number, Panel
from . import node_config, node_text
from .node_config import PERIOD
from .node_text import Text, Written

# A PWM controller may round the period by this many percent.
PERIOD_TOLERANCE = 5
GENERIC = ("auo,notebook-lvds", "auo,notebook-edp")
GIVE_COMPILED = "give the compiled devicetree, or what 'auo-panel-doctor --report' prints"
NOTHING = (
    'it has no delays or limits, no node with a compatible "auo,..." and no dtoverlay line for'
    " one: give the panel's devicetree, config.txt, or what 'auo-panel-doctor --report' prints"
)


@dataclass(frozen=True)
class Node:
    # The values go by their names in config.txt, and include the PWM's period.
    values: dict[str, int] = field(default_factory=dict)
    places: dict[str, str] = field(default_factory=dict)
    ccfl: bool = False
    compatible: str = ""


def is_delay_or_limit(name: str) -> bool:
    """A name that only looks like one counts too, so that a misspelling is reported."""
    # Vendors' trees have a bpc of their own, which changes no delay.
    known = name in properties.BY_NAME and name != "bpc"
    return known or bool(re.fullmatch(r"auo,.*[-_](ms|us|percent)", name))


def numbers(found: dict[str, Written]) -> Node:
    for name, written in found.items():
        if not re.fullmatch(r"0|[1-9]\d{0,11}|0[xX][\da-fA-F]{1,10}", written.text):
            raise InputError(
                f"{name} is {written.text[:40]!r} ({written.place}): write it as one whole number"
            )
    values = {name: int(written.text, 0) for name, written in found.items()}
    return Node(values, {name: written.place for name, written in found.items()})


def from_config(text: str) -> Node:
    if not (load := node_config.read(text)):
        raise InputError(NOTHING)
    found = dict(load.parameters)
    ccfl = found.pop("ccfl", Written("off", "")).text not in ("0", "off", "no", "false")
    # A parameter's name cannot have a dot.
    models = {each.removeprefix("auo,").replace(".", "-"): each for each in table.compatibles()}
    named = [models[name] for name in list(found) if name in models and found.pop(name)]
    return replace(numbers(found), ccfl=ccfl, compatible="".join(named[-1:]))


def choose(text: Text, wanted: str) -> tree.Node:
    """Returns the panel's node. Among several, it is the one whose compatible is @wanted."""
    nodes, known = list(text.root.walk()), set(table.compatibles())
    panels = [node for node in nodes if known & set(node.compatible)]
    strays = [
        n for n in nodes if "compatible" not in n and any(map(is_delay_or_limit, n.properties))
    ]
    if not panels + strays:
        raise InputError(NOTHING)
    for node in panels + strays:
        for each in node.lineage():
            if each in text.doubts or each.name == "__dormant__":
                doubt = text.doubts.get(each, f"{node.path} depends on the overlay's parameters")
                raise InputError(f"{doubt}: {GIVE_COMPILED}")
        if text.included and (not panels or text.included >= text.opened.get(node, 0)):
            raise InputError(
                f"line {text.included} includes a file that may change the panel's node:"
                f" {GIVE_COMPILED}"
            )
    if strays and len(panels + strays) > 1:
        raise InputError(
            f"{strays[-1].path} has delays or limits, and may or may not be the same"
            f" node as {(panels + strays)[0].path}: {GIVE_COMPILED}"
        )
    enabled = [node for node in panels + strays if node.enabled]
    if not enabled:
        raise InputError(f"{(panels + strays)[0].path} is disabled: {GIVE_COMPILED} on the board")
    first, *others = [node for node in enabled if wanted in node.compatible] or enabled
    if others:
        raise InputError(
            f"{first.path} and {others[0].path} are both enabled panels: give a file with only the"
            " node of the one that was recorded"
        )
    return first


def period(pwms: str) -> str:
    """After the controller come its channel if it has several, the period, and perhaps flags."""
    cells = pwms.split()[1:]
    if len(cells) == 2 and re.fullmatch(r"(0x)?0*[01]|PWM_POLARITY_\w+", cells[1]):
        return cells[0]
    return cells[len(cells) > 1] if 0 < len(cells) <= 3 else pwms


def from_nodes(text: Text, wanted: str) -> Node:
    node, found = choose(text, wanted), {}
    for name in (name for name in node.properties if name == "pwms" or is_delay_or_limit(name)):
        written = text.written.get((node, name)) or Written(
            " ".join(map(str, node.cells(name))), node.path
        )
        meant = properties.BY_NAME.get(name.removeprefix("auo,"))
        if meant and meant.name != name:
            raise InputError(f"the driver ignores {name} ({written.place}): write {meant.name}")
        if name == "pwms":
            name, written = PERIOD, replace(written, text=period(written.text))
        found[name.removeprefix("auo,")] = written
    known = table.compatibles()
    return replace(numbers(found), compatible=next((c for c in node.compatible if c in known), ""))


def read(path: Path, wanted: str = "") -> Node:
    if path.is_dir():
        return from_nodes(Text(tree.read(path).root), wanted)
    with path.open("rb") as file:
        data = file.read(tree.MAX_BYTES + 1)
    if data.startswith(tree.MAGIC):
        return from_nodes(Text(tree.parse(data).root), wanted)
    if len(data) > tree.MAX_BYTES:
        raise InputError("it is over 4 MiB: cut it down to the panel's node")
    encoding = next((name for bom, name in BOMS if data.startswith(bom)), "utf-8-sig")
    text = "\n".join(data.decode(encoding, "replace").splitlines())
    if re.search(r"^[ \t]*== node /", text, re.MULTILINE):
        return from_nodes(node_text.from_report(text), wanted)
    if node_config.is_config(text):
        return from_config(text)
    return from_nodes(node_text.from_source(text), wanted)


def expect_same_panel(panel: Panel, node: Node) -> None:
    """A generic node may find a table panel by its EDID, but a model's node is never generic."""
    if node.compatible not in ("", panel.compatible, GENERIC[panel.edp]):
        key = node.compatible.removeprefix("auo,")
        raise InputError(f"it describes {key}, not {panel.key}: give --panel {key}")


def apply(panel: Panel, node: Node) -> Panel:
    """Returns the limits in force. An unknown panel's PWM is limited only by the node's period."""
    given = dict(node.values)
    period = given.pop(PERIOD, None)
    panel = properties.resolve(panel, given) if given else panel
    if panel["edid_id"]:
        return panel
    dropped = "dimming." if node.ccfl else "dimming.hz."
    kept = {path: number for path, number in panel.numbers.items() if not path.startswith(dropped)}
    if period == 0:
        raise InputError("the PWM's period is 0: give it in ns")
    if period:
        kept["dimming.hz.min"] = Number(10**7 * (100 - PERIOD_TOLERANCE) // period, 0, 0)
        kept["dimming.hz.max"] = Number(10**7 * (100 + PERIOD_TOLERANCE) // period, 0, 0)
    return replace(panel, numbers=kept, led=panel.led and not node.ccfl)

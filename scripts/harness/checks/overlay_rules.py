# SPDX-License-Identifier: GPL-2.0-only
"""Whether a board's tree is right for a panel, by comparing it with the tree before the overlay.

This imports nothing of auo-panel and has its own copy of the datasheets, so that a mistake in the
tool cannot agree with itself.
"""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

from ..tally import expect
from .devicetree import Node


@dataclass(frozen=True)
class Datasheet:
    model: str
    hz: int
    links: int = 1
    # A CCFL panel has neither.
    pwm_hz: tuple[int, int] | None = None
    min_vled: float = 0
    # The adapter makes its own voltages, so the board's do not matter.
    has_converter: bool = False


LVDS = Datasheet("b156xw02-v7", 71_800_000, pwm_hz=(700, 2000), min_vled=6)
DUAL_LVDS = Datasheet("b154pw02-v1", 96_300_000, links=2)
EDP = Datasheet("b156han04.4", 141_000_000, pwm_hz=(200, 10_000), min_vled=5)
MIN_VDD, MAX_VDD, MAX_VLED = 3.0, 3.6, 21
MIN_DUTY, LED_GAP_MS, RAMP_US = 0.05, 10, 10_000
# These hosts have LVDS pins of their own, and send whichever mapping the panel asks for.
SOC_ENCODERS = re.compile(r"-ldb|-lvds|tcon|sn65dsi8[34]")


class Board:
    def __init__(self, root: Node) -> None:
        self.root = root
        self.paths: dict[str, Node] = {}
        self._index(root, "")
        self._paths = {id(node): path for path, node in self.paths.items()}
        self.phandles = {sum(n.cells("phandle")): n for n in self.paths.values()}
        self.phandles.pop(0, None)

    def _index(self, node: Node, path: str) -> None:
        self.paths[path] = node
        for child in node.children:
            if path or not (child.name.startswith("__") or child.name == "aliases"):
                self._index(child, f"{path}/{child.name}")

    def path(self, node: Node | None) -> str | None:
        return self._paths[id(node)] if node else None

    def above(self, node: Node) -> Node:
        return self.paths[self._paths[id(node)].rpartition("/")[0]]

    def is_on(self, node: Node | None) -> bool:
        if not node or node.strings("status") not in ([], ["okay"], ["ok"]):
            return False
        return node is self.root or self.is_on(self.above(node))

    def target(self, node: Node | None, name: str) -> Node | None:
        return self.phandles.get(sum(node.cells(name)[:1])) if node else None

    def device(self, node: Node) -> Node:
        is_graph = node.name.partition("@")[0] in ("endpoint", "port", "ports")
        return self.device(self.above(node)) if is_graph else node

    def ends(self, device: Node) -> list[Node]:
        linked = (node for node in device.walk() if "remote-endpoint" in node.properties)
        own = (end for end in linked if self.device(end) is device)
        return sorted(own, key=lambda end: "dual-lvds-even-pixels" in self.above(end).properties)

    def compatible(self, node: Node) -> str:
        """Return the node's compatible, or its device's if the node is a channel."""
        own = " ".join(node.strings("compatible"))
        return own or (self.compatible(self.above(node)) if node is not self.root else "")

    def hosts(self, panel: Node) -> list[Node]:
        far = filter(None, (self.target(end, "remote-endpoint") for end in self.ends(panel)))
        pointing = [n for n in self.paths.values() if self.target(n, "nvidia,panel") is panel]
        return [self.device(end) for end in far] or pointing

    def links(self, panel: Node) -> int:
        on_host = any("fsl,dual-channel" in self.above(h).properties for h in self.hosts(panel))
        on_host |= any(h.strings("rockchip,output") == ["duallvds"] for h in self.hosts(panel))
        return 2 if on_host else len(self.ends(panel)) or 1

    def volts(self, regulator: Node | None) -> list[float]:
        if not regulator:
            return []
        own = [
            uv / 1e6
            for end in ("min", "max")
            for uv in regulator.cells(f"regulator-{end}-microvolt")
        ]
        is_switch = regulator.strings("compatible") == ["regulator-fixed"]
        return own or self.volts(self.target(regulator, "vin-supply") if is_switch else None)

    def pin(self, node: Node | None, *names: str) -> list[tuple[str | None, ...]]:
        """The controller, the line and the flags, for each of the properties that names a pin."""
        found = (name for name in names if node and self.target(node, name))
        return [
            (self.path(self.target(node, n)), *map(str, node.cells(n)[1:])) for n in found if node
        ]


def _is_pin(name: str) -> bool:
    return bool(re.fullmatch(r"(.*-)?gpios?", name)) and name != "nr-gpios"


def _check_links(after: Board, panel: Node, spec: Datasheet) -> None:
    expect(after.hosts(panel), "nothing feeds the panel")
    expect(after.links(panel) == spec.links, f"it has {after.links(panel)} links")
    for end in after.ends(panel):
        far = after.target(end, "remote-endpoint")
        expect(after.target(far, "remote-endpoint") is end, "a link goes one way only")
        expect(after.is_on(far), "the host is disabled")
    for host in after.hosts(panel):
        expect(after.is_on(host), "the host is disabled")
        expect(after.is_on(after.target(host, "phys") or host), "the host's PHY is disabled")
        inputs = [e for e in after.ends(host) if after.above(e).cells("reg") == [0]]
        sources = [after.target(end, "remote-endpoint") for end in inputs if after.is_on(end)]
        has_crtc = re.search("rockchip|ldb", after.compatible(host))
        expect(any(map(after.is_on, sources)) or not (inputs or has_crtc), "nothing feeds the host")
    for node in after.root.children:
        if re.search("display-(subsystem|engine)", " ".join(node.strings("compatible"))):
            expect(after.is_on(node), f"{node.name} is disabled")


def _check_mapping(after: Board, panel: Node, old: Node | None) -> None:
    host = after.hosts(panel)[0]
    kind, mapping = after.compatible(host), "".join(panel.strings("data-mapping"))
    expect(mapping in ("jeida-18", "jeida-24"), f"the mapping is {mapping or 'left out'}")
    expect("stm32mp25" not in kind or mapping == "jeida-24", "STM32MP25 cannot send jeida-18")
    expect(not re.search("tc358764|ptn3460", kind), "this bridge ignores the panel")
    is_lvds = "panel-lvds" in panel.strings("compatible")
    expect(is_lvds == ("tcon" in kind), "only Allwinner needs the fallback, and needs it")
    if "tcon" in kind:
        functions = [after.phandles[each].strings("function") for each in host.cells("pinctrl-0")]
        expect(["lvds0"] in functions, "the LVDS pins are not set up")
    if re.search("(rk3288|px30)-lvds", kind):
        expect(host.strings("rockchip,output") in (["lvds"], ["duallvds"]), "it sends parallel RGB")
    if host.cells("fsl,data-width"):
        sent = (*host.strings("fsl,data-mapping"), *host.cells("fsl,data-width"))
        expect(sent in (("spwg", 18), ("jeida", 24)), f"the LDB's channel sends {sent}")
    if old and not SOC_ENCODERS.search(kind):
        expect(old.strings("data-mapping") != ["vesa-24"], "the transmitter is wired for vesa-24")


def _assigned(board: Board, node: Node) -> dict[int, tuple[int, int]]:
    """Return each clock's parent and rate. The clock controllers in question take one cell."""

    def ids(name: str) -> list[int]:
        cells = iter(node.cells(name))
        return [
            sum(next(cells) for _ in range(sum(board.phandles[p].cells("#clock-cells"))))
            if p
            else 0
            for p in cells
        ]

    rows = zip_longest(
        ids("assigned-clocks"),
        ids("assigned-clock-parents"),
        node.cells("assigned-clock-rates"),
        fillvalue=0,
    )
    return {clock: (parent, rate) for clock, parent, rate in rows}


def _check_clocks(source: Path, before: Board, after: Board, panel: Node, spec: Datasheet) -> None:
    def clock(soc: str, name: str) -> int:
        header = (source / f"include/dt-bindings/clock/{soc}-clock.h").read_text()
        return int(re.findall(rf"_{name}\s+(\d+)", header)[0])

    host = after.hosts(panel)[0]
    for path, node in before.paths.items():
        now = after.paths[path]
        if node.properties.get("assigned-clocks") != now.properties.get("assigned-clocks"):
            expect(
                _assigned(before, node).keys() <= _assigned(after, now).keys(), "a clock is lost"
            )
    if "imx6q-ldb" in after.compatible(host):
        ccm = next(n for n in after.paths.values() if "fsl,imx6q-ccm" in n.strings("compatible"))
        for channel in range(2) if spec.links == 2 else host.cells("reg"):
            parent, _ = _assigned(after, ccm).get(clock("imx6qdl", f"LDB_DI{channel}_SEL"), (0, 0))
            expect(parent == clock("imx6qdl", "PLL5_VIDEO_DIV"), "the LDB's clock cannot be tuned")
    if "imx8mp-ldb" in after.compatible(host):
        _, rate = _assigned(after, host).get(clock("imx8mp", "VIDEO_PLL1"), (0, 0))
        expect(rate and not rate % (7 * spec.hz), f"the video PLL runs at {rate}")


def _dimming(board: Board, panel: Node) -> tuple[Node | None, list[int], bool]:
    """The node that has the PWM, the PWM's cells, and whether a low level is bright."""
    user = panel if "pwms" in panel.properties else board.target(panel, "backlight")
    if not user or "pwms" not in user.properties:
        return None, [], False
    cells, levels = user.cells("pwms")[1:], user.cells("brightness-levels") or [0]
    return user, cells, (cells[2:] == [1]) != (levels[0] > levels[-1])


def _check_leds(after: Board, panel: Node, spec: Datasheet) -> None:
    user, cells, _ = _dimming(after, panel)
    expect(spec.pwm_hz or user is not panel, "a CCFL panel has LED pins")
    if not user or not spec.pwm_hz:
        return
    provider = after.target(user, "pwms") or Node("")
    expect([len(cells)] == provider.cells("#pwm-cells"), "pwms does not fit #pwm-cells")
    if "cros-ec" not in after.compatible(provider):
        hz = 1e9 / cells[:2][-1]
        expect(spec.pwm_hz[0] <= hz <= spec.pwm_hz[1], f"the PWM runs at {hz:.0f} Hz")
    volts = after.volts(after.target(user, "vled-supply" if user is panel else "power-supply"))
    volts *= not spec.has_converter
    expect(all(v <= MAX_VLED for v in volts), f"VLED is {volts} V")
    if user is panel:
        expect(all(v >= spec.min_vled for v in volts), f"VLED is {volts} V")
        return
    levels = user.cells("brightness-levels")
    expect(levels and not sum(user.cells("num-interpolated-steps")), "its levels may be too dim")
    duties = [abs(level - levels[0]) / max(levels) for level in levels[1:]]
    expect(min(duties) >= MIN_DUTY, f"a level has a duty of {min(duties):.1%}")
    expect(user.cells("default-brightness-level") < [len(levels)], "no such default level")
    for name in ("post-pwm-on-delay-ms", "pwm-off-delay-ms"):
        expect(sum(user.cells(name)) >= LED_GAP_MS, f"{name} is too short")


def _check_providers(after: Board, user: Node) -> list[Node]:
    """Returns the node, and all that it depends on."""
    found = [user]
    for name in user.properties:
        goes_on = name == "backlight" or name.endswith("-supply")
        is_provider = goes_on or _is_pin(name) or name in ("pwms", "ddc-i2c-bus")
        if is_provider and (provider := after.target(user, name)):
            expect(after.is_on(provider), f"the {name} of {user.name} is disabled")
            found += _check_providers(after, provider) if goes_on else [provider]
    return found


def _claims(board: Board) -> Counter[tuple[str | None, ...]]:
    """Count the enabled nodes that claim each GPIO, each PWM and each pin group."""
    claims = Counter[tuple[str | None, ...]]()
    for node in filter(board.is_on, board.paths.values()):
        if "gpio-hog" not in node.properties:
            claims.update(pin[:-1] for pin in board.pin(node, *filter(_is_pin, node.properties)))
        claims.update((pwm[0], "PWM", *pwm[1:-1][:1]) for pwm in board.pin(node, "pwms"))
        claims.update((board.path(board.phandles.get(group)),) for group in node.cells("pinctrl-0"))
    return claims


def _check_wiring_kept(before: Board, after: Board, old: Node, panel: Node) -> None:
    def both(board: Board, node: Node) -> list[tuple[str | None, ...]]:
        names = ("enable-gpios", "led-enable-gpios", "hpd-gpios", "gpios")
        return [*board.pin(node, *names), *board.pin(board.target(node, "backlight"), *names)]

    hosts = [
        [board.path(h) for h in board.hosts(n)] for board, n in ((before, old), (after, panel))
    ]
    expect(hosts[0] == hosts[1], f"the panel has moved from {hosts[0]} to {hosts[1]}")
    expect({*both(before, old)} == {*both(after, panel)}, "a pin is lost, or has another polarity")
    for name in ("power-supply", "ddc-i2c-bus" * ("data-mapping" in panel.properties)):
        was = before.path(before.target(old, name))
        expect(was in (None, after.path(after.target(panel, name))), f"{name} has changed")
    expect(old.cells("rotation") == panel.cells("rotation"), "the rotation is lost")
    (was_user, _, was_inverted), (user, _, inverted) = _dimming(before, old), _dimming(after, panel)
    expect(bool(was_user) == bool(user) and was_inverted == inverted, "the PWM is not as it was")

    old_backlight = before.target(old, "backlight")
    rail = after.paths.get(before.path(before.target(old_backlight, "power-supply")) or "none")
    if rail and any(map(_is_pin, rail.properties)) and "regulator-always-on" not in rail.properties:
        users = (
            (panel, "power-supply"),
            (panel, "vled-supply"),
            (after.target(panel, "backlight"), "power-supply"),
        )
        expect(any(after.target(*user) is rail for user in users), "the backlight's rail stays off")
    for path, node in before.paths.items():
        is_old = any(path.startswith(before.path(each) or "none") for each in (old, old_backlight))
        expect(is_old or after.is_on(after.paths[path]) or not before.is_on(node), f"{path} is off")
    if all(map(before.is_on, before.hosts(old))):
        woken = {
            p for p, n in before.paths.items() if after.is_on(after.paths[p]) > before.is_on(n)
        }
        needed = [after.path(node) or "" for node in _check_providers(after, panel)]
        idle = [
            path
            for path in woken
            if not any(f"{n}/".startswith(path) or path.startswith(n) for n in needed)
        ]
        expect(not idle, f"enabled for no reason: {idle}")
    lost = _claims(before).keys() - _claims(after).keys()
    expect(not lost, f"no longer set up: {lost}")


def check(source: Path, before: Board, after: Board, old: Node | None, spec: Datasheet) -> None:
    """Raises Failure with the first thing that is wrong."""
    ours = [n for n in after.paths.values() if f"auo,{spec.model}" in n.strings("compatible")]
    expect(len(ours) == 1 and after.is_on(ours[0]), f"{len(ours)} nodes describe the panel")
    panel = ours[0]
    _check_links(after, panel, spec)
    if old:
        now = after.paths[before.path(old) or ""]
        expect(now is panel or not after.is_on(now), "the old panel is still there")
        _check_wiring_kept(before, after, old, panel)
    left = {"panel-timing", "display-timings"} & {child.name for child in panel.children}
    expect(not left, "it has the old panel's timing")
    if spec is not EDP:
        _check_mapping(after, panel, old)
    elif "force-hpd" in after.hosts(panel)[0].properties:
        expect({"no-hpd", "hpd-gpios"} & panel.properties.keys(), "force-hpd needs no-hpd")
    _check_clocks(source, before, after, panel, spec)

    vdd = after.target(panel, "power-supply")
    volts = [] if spec.has_converter else after.volts(vdd)
    expect(vdd and all(MIN_VDD <= v <= MAX_VDD for v in volts), f"VDD is {volts} V")
    for name in ("startup-delay-us", "regulator-enable-ramp-delay"):
        expect(vdd and sum(vdd.cells(name)) <= RAMP_US, f"VDD has a long {name}")
    _check_leds(after, panel, spec)
    _check_providers(after, panel)
    was = _claims(before)
    twice = [pin for pin, users in _claims(after).items() if users > max(was[pin], 1)]
    expect(not twice, f"claimed twice: {twice}")

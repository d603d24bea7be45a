# SPDX-License-Identifier: GPL-2.0-only
"""Models what display controllers do to a timing. It is read from their drivers, not measured."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

from ..panel.table import InputError, Timing
from .clock import mhz

# Both of TI's bridges take 24 bits a pixel, whatever the panel's depth.
DSI_BITS = 24
# The bridges' porch registers hold 8 bits.
MAX_PORCH = 255
# These are the limits of the SN65DSI83 and SN65DSI84.
LVDS_BRIDGE_CLOCKS, LVDS_BRIDGE_LANE_RATE = range(25_000_000, 154_000_001), 10**9
MAX_LANE_RATE = 1_500_000_000
# The driver warns of a single LVDS link that is faster than this.
MAX_SINGLE_LINK_HZ = 88_000_000


@dataclass(frozen=True)
class Host(ABC):
    name: str
    title: str
    # On a Raspberry Pi, the names of the overlays begin with this.
    overlay: str = ""
    lanes: int = 0
    # These overlay parameters describe the wiring.
    parameters: tuple[str, ...] = ()

    @property
    def line_step(self) -> int:
        """The length of a line should be a multiple of this."""
        return 1

    def on_two_lanes(self) -> "Host":
        if not self.lanes:
            raise InputError(f"{self.name} has no DSI lanes: leave out --two-lanes")
        if self.lanes == 2:
            return self
        return replace(self, name=f"{self.name} --two-lanes", lanes=2, parameters=("two-lanes",))

    @abstractmethod
    def clocks(self, link: str) -> list[int]:
        """Return the clocks, in Hz, that the host makes without changing them."""

    @abstractmethod
    def output(self, timing: Timing, link: str) -> Timing:
        """Return what the panel gets when the driver offers this timing. 0 Hz means no video."""

    @abstractmethod
    def lacks(self, link: str) -> str:
        """Return why the host cannot drive this kind of link, or "" if it can."""

    def trouble(self, output: Timing, link: str) -> str:
        """Return why this output would not reach the panel, or "" if it would."""
        if link == "LVDS" and output.hz > MAX_SINGLE_LINK_HZ:
            return f"{mhz(output.hz)} MHz is too fast for one LVDS link"
        return ""


class DsiHost(Host):
    """A DSI output drives LVDS through an SN65DSI83 or 84, and eDP through an SN65DSI86."""

    def lacks(self, link: str) -> str:
        if link == "eDP" and self.lanes < 4:
            return f"the eDP bridge's driver needs four DSI lanes, and this has {self.lanes}"
        return ""

    def trouble(self, output: Timing, link: str) -> str:
        if not output.hz:
            return "the host's PLL cannot make this clock"
        lane_rate = output.hz * DSI_BITS // self.lanes
        if link == "eDP":
            porch = max(output.h.front, output.h.back, output.v.front, output.v.back)
            if porch > MAX_PORCH:
                return f"a porch of {porch} is over the bridge's {MAX_PORCH}"
            in_range = lane_rate <= MAX_LANE_RATE
        else:
            in_range = output.hz in LVDS_BRIDGE_CLOCKS and lane_rate <= LVDS_BRIDGE_LANE_RATE
        if not in_range:
            return f"{mhz(output.hz)} MHz is out of the bridge's range on {self.lanes} lanes"
        return super().trouble(output, link)


class Vc4(DsiHost):
    """vc4_dsi_bridge_mode_fixup() picks a whole divider, and rounds towards the faster clock."""

    # The Pi's firmware sets PLLD. This is the rate that users report.
    PLL_HZ = 3_000_000_091

    def _clock(self, divider: int) -> int:
        return self.PLL_HZ // divider // (DSI_BITS // self.lanes) // 1000 * 1000

    def clocks(self, link: str) -> list[int]:
        return [self._clock(divider) for divider in range(1, 256)]

    def output(self, timing: Timing, link: str) -> Timing:
        asked = timing.hz // 1000 * 1000
        divider = self.PLL_HZ // (asked * (DSI_BITS // self.lanes))
        hz = self._clock(min(max(divider, 1), 255))
        # vc4 keeps the refresh rate by lengthening the front porch.
        growth = timing.h.total * hz // asked - timing.h.total
        return Timing(hz, replace(timing.h, front=timing.h.front + growth), timing.v)


class Rp1(DsiHost):
    """dphy_get_div() picks the nearest lane rate of the form 50 MHz x M / N, with M even."""

    RATES = tuple(50_000_000 * m // n for n in range(2, 11) for m in range(2, 300, 2))
    MIN_RATE, MAX_PIXEL_HZ = 80_000_000, 200_000_000

    @property
    def line_step(self) -> int:
        """rp1dsi_dsi_setup() counts a line in whole bytes a lane, and drops the rest."""
        return self.lanes

    def _clock(self, lane_rate: int) -> int:
        return lane_rate * self.lanes // DSI_BITS // 1000 * 1000

    def clocks(self, link: str) -> list[int]:
        made = {self._clock(rate) for rate in self.RATES if rate >= self.MIN_RATE}
        return [hz for hz in made if hz <= self.MAX_PIXEL_HZ]

    def output(self, timing: Timing, link: str) -> Timing:
        asked = min(timing.hz // 1000 * 1000, self.MAX_PIXEL_HZ) * DSI_BITS // self.lanes
        wanted = min(max(asked, self.MIN_RATE), MAX_LANE_RATE)
        rate = min(self.RATES, key=lambda rate: abs(rate - wanted))
        # The Pi 5's driver gives up on a rate that it would miss by 1/64 or more.
        return replace(timing, hz=self._clock(rate) if 64 * abs(rate - wanted) < wanted else 0)


class NxpLdb(Host):
    """imx8mp_ldb_encoder_atomic_check() forces one of two clocks, and leaves the totals alone."""

    def clocks(self, link: str) -> list[int]:
        return [74_250_000, 148_500_000] if link == "dual LVDS" else [74_250_000]

    def output(self, timing: Timing, link: str) -> Timing:
        return replace(timing, hz=self.clocks(link)[-1 if timing.hz // 1000 > 100_000 else 0])

    def lacks(self, link: str) -> str:
        return "it has no eDP output" if link == "eDP" else ""


HOSTS: dict[str, Host] = {
    host.name: host
    for host in (
        Vc4("rpi4-dsi", "Raspberry Pi 4, two DSI lanes", "rpi4", lanes=2),
        Vc4("rpi-cm4-dsi", "Compute Module 4, four DSI lanes", "rpi-cm4", lanes=4),
        Rp1("rpi5-dsi", "Raspberry Pi 5, four DSI lanes", "rpi5", lanes=4),
        NxpLdb("imx8mp-nxp", "i.MX8M Plus LVDS, on NXP's kernel"),
    )
}

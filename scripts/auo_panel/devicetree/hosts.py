# SPDX-License-Identifier: GPL-2.0-only
"""What is known of each host that feeds a panel, from its driver's source. None was measured."""

import re
from dataclasses import dataclass

from .tree import Node, Tree

LVDS, EDP = "LVDS", "eDP"


@dataclass(frozen=True)
class Clock:
    """One assignment of assigned-clocks, by the IDs in the SoC's dt-bindings header."""

    provider: str
    clock: int
    parent: int | None = None


@dataclass(frozen=True)
class Host:
    compatibles: tuple[str, ...]
    link: str
    # A panel is linked to this port. Only a host that has one can be set up with no old panel.
    port: int | None = None
    # These are the port of a second LVDS link, and the property that turns that link on.
    second_port: int | None = None
    dual_property: str = ""
    # Its outputs are child nodes of this name.
    channels: str = ""
    # It drives parallel RGB unless the panel is also compatible with this.
    fallback: str = ""
    # These are its LVDS pins, for a tree that has no group for them.
    pins: tuple[str, ...] = ()
    # These are the only data-mapping that it can send, and the one that it needs for a 6-bit panel.
    only_mapping: str = ""
    six_bit_mapping: str = "jeida-18"
    # It is a transmitter chip, whose wiring decides the mapping.
    is_transmitter: bool = False
    # If a string property selects LVDS, these are its name, and its values for one link and for
    # two.
    selector: tuple[str, str, str] | None = None
    # These are the source of each channel's pixel clock, and a PLL that must run at 7 times that
    # clock.
    clocks: tuple[Clock, ...] = ()
    pll: Clock | None = None
    # Mainline's tree has no link from the VOP to this host, so the overlay adds one. These are the
    # VOP's endpoint numbers, one for each instance of the host.
    vop_endpoints: tuple[int, ...] = ()
    # It cannot show the panel the level of HPD.
    hides_hpd: bool = False
    warning: str = ""
    refusal: str = ""


EARLY_VIDEO = "It starts video before VDD, which the datasheets forbid: see hosts.rst."
LOST_PANEL = "Mainline 7.3's driver loses any panel and needs a patch; 6.18's does not."
SLOW_BRIDGE = "It keeps VDD on without video for longer than LVDS panels allow: see hosts.rst."


def _allwinner(compatible: str, first_pin: int) -> Host:
    pins = tuple(f"PD{first_pin + n}" for n in range(10))
    return Host((compatible,), LVDS, 1, fallback="panel-lvds", pins=pins, warning=EARLY_VIDEO)


HOSTS = (
    Host(("rockchip,rk3288-dp", "rockchip,rk3399-edp", "rockchip,rk3568-edp"), EDP, 1),
    Host(("rockchip,rk3576-edp", "rockchip,rk3588-edp"), EDP, 1, vop_endpoints=(3, 9)),
    Host(
        ("rockchip,rk3288-lvds",),
        LVDS,
        1,
        selector=("rockchip,output", "lvds", "duallvds"),
        warning=f"Its three AVDD rails cannot be derived, and must be on. {LOST_PANEL}",
    ),
    Host(
        ("rockchip,px30-lvds",),
        LVDS,
        1,
        selector=("rockchip,output", "lvds", ""),
        warning=LOST_PANEL,
    ),
    Host(("rockchip,rk3126-lvds", "rockchip,rk3368-lvds", "rockchip,rk3562-lvds"), LVDS, 1),
    Host(("rockchip,rk3568-lvds",), LVDS, 1, dual_property="dual-channel"),
    Host(
        ("fsl,imx6q-ldb",),
        LVDS,
        4,
        channels="lvds-channel",
        dual_property="fsl,dual-channel",
        # LDB_DI0_SEL and LDB_DI1_SEL take PLL5_VIDEO_DIV, the only source that can be tuned.
        clocks=(Clock("fsl,imx6q-ccm", 33, 195), Clock("fsl,imx6q-ccm", 34, 195)),
    ),
    Host(("fsl,imx53-ldb",), LVDS, 2, channels="lvds-channel", dual_property="fsl,dual-channel"),
    # The clock is VIDEO_PLL1.
    Host(("fsl,imx8mp-ldb",), LVDS, 1, second_port=2, pll=Clock("fsl,imx8mp-ccm", 20)),
    Host(
        ("fsl,imx6sx-ldb", "fsl,imx93-ldb"),
        LVDS,
        warning="Its video PLL is left as it is: set that to 7 times the pixel clock yourself.",
    ),
    _allwinner("allwinner,sun7i-a20-tcon0", 0),
    _allwinner("allwinner,sun50i-a64-tcon-lcd", 12),
    _allwinner("allwinner,sun8i-a23-tcon", 18),
    _allwinner("allwinner,sun8i-a33-tcon", 18),
    _allwinner("allwinner,sun8i-a83t-tcon-lcd", 18),
    Host(("st,stm32mp25-lvds",), LVDS, six_bit_mapping="jeida-24", warning=EARLY_VIDEO),
    Host(("lvds-encoder",), LVDS, is_transmitter=True),
    Host(
        ("ti,sn65dsi83", "ti,sn65dsi84"),
        LVDS,
        warning="Run its I2C bus at 400 kHz if all on it can, or VDD may come too early.",
    ),
    Host(("toshiba,tc358764",), LVDS, only_mapping="vesa-24"),
    Host(("toshiba,tc358765", "toshiba,tc358775", "lontium,lt9211"), LVDS, warning=SLOW_BRIDGE),
    Host(("parade,ps8622", "parade,ps8625"), LVDS, only_mapping="jeida-18"),
    Host(
        ("nxp,ptn3460",),
        LVDS,
        refusal="its driver offers the mode of its own edid-emulation, and never the panel's",
    ),
    Host(("ti,sn65dsi86",), EDP, hides_hpd=True),
    Host(("analogix,anx6345", "samsung,exynos5-dp"), EDP),
    Host(
        ("toshiba,tc358767", "nvidia,tegra124-sor", "nvidia,tegra210-sor"),
        EDP,
        warning="It reads the panel's DPCD before it prepares the panel, so VDD must stay on.",
    ),
)
# Mainline's RK3588 boards feed eDP from this video port, with DCLK_VOP2_SRC from V0PLL.
EDP_VIDEO_PORT = 2
EDP_VIDEO_CLOCK = Clock("rockchip,rk3588-cru", 608, 3)
# These SoCs have an output that their mainline trees may lack. Each value names the kernels that
# have its driver.
VENDORS = "Rockchip's own 5.10 and 6.1 have"
OTHER_KERNELS = {
    ("rockchip,rk3566", EDP): VENDORS,
    ("rockchip,rk3566", LVDS): VENDORS,
    ("rockchip,rk3568", EDP): VENDORS,
    ("rockchip,rk3568", LVDS): VENDORS,
    ("rockchip,rk3562", LVDS): VENDORS,
    ("rockchip,rk3576", EDP): "mainline 7.3 and Rockchip's own 6.1 have",
    ("rockchip,rk3588", EDP): f"mainline 7.3 and {VENDORS}",
    ("rockchip,rk3588s", EDP): f"mainline 7.3 and {VENDORS}",
}
# These nodes gather a SoC's display devices into one DRM device.
SUBSYSTEMS = ("rockchip,display-subsystem", "-display-engine", "fsl,imx-display-subsystem")
# This is the only PWM whose single cell is a channel. For any other, that cell is the period.
FIXED_PERIOD_PWM = "google,cros-ec-pwm"
# These makers' notebook and tablet panels have no parallel input, so a parallel controller that
# feeds one has a transmitter that the tree leaves out.
PARALLEL = re.compile(r"^rgb$|-(fimd|lcdif|ltdc)\b")
NOTEBOOK_PANEL = re.compile(r"(auo,b|chunghwa,claa|innolux,n|samsung,lt[ln])\d{3}")
RASPBERRY_PI = "raspberrypi,"


def known(device: Node) -> Host | None:
    """Finds the host by its most specific compatible, as Linux does."""
    return next((h for name in device.compatible for h in HOSTS if name in h.compatibles), None)


def logo_routes(tree: Tree) -> list[Node]:
    """Returns the boot logo's routes, which only the trees of Rockchip's own kernels have."""
    routes = tree.at("/display-subsystem/route")
    return list(routes.children.values()) if routes else []

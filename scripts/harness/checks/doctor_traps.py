# SPDX-License-Identifier: GPL-2.0-only
"""Devicetrees that show the doctor a trap. QEMU has none of these hosts, only their nodes."""

from dataclasses import dataclass, replace

from auo_panel.panel import table
from auo_panel.timing import timing_node

EDP, DUAL = '"auo,b156han04.4"', '"auo,b154pw02-v1"'
FALLBACK = '"auo,b156xw02-v7", "panel-lvds"'
FIXED = 'compatible = "regulator-fixed"; regulator-name = "spare";'


def timing(hz: int, outside: bool = False) -> str:
    return timing_node.node(replace(table.find("b156xw02-v7").timing, hz=hz), outside)


@dataclass(frozen=True)
class Trap:
    """A panel behind its feeder, which is behind its source. In any text, $ is its number."""

    title: str
    findings: tuple[str, ...]
    panel: str = ""
    compatible: str = '"auo,b156xw02-v7"'
    feeder: str = "test,absent"
    feeder_has: str = ""
    source: str = "test,absent"
    supply: str = "power-supply = <&vled>;"
    # The node that holds the feeder's output, and more properties of its input.
    outputs: str = "ports"
    input_has: str = ""
    bus_has: str = "clock-frequency = <400000>;"
    root_has: str = ""

    def tree(self, index: int) -> str:
        endpoint = "in$: endpoint { remote-endpoint = <&out$>; };"
        ports = f"port {{ {endpoint} }};"
        if self.compatible == DUAL:
            ports = f"""ports {{
                #address-cells = <1>;
                #size-cells = <0>;
                port@0 {{ reg = <0>; dual-lvds-odd-pixels; {endpoint} }};
                port@1 {{ reg = <1>; dual-lvds-even-pixels; }};
            }};"""
        # Without post-init-providers, the panel would wait for a feeder that never comes.
        return f"""/ {{
            spare$ {{
                compatible = {self.compatible};
                post-init-providers = <&feeder$>, <&outputs$>;
                {self.supply} {self.panel} {ports}
            }};
            source$ {{
                compatible = "{self.source}";
                port {{ from$: endpoint {{ remote-endpoint = <&to$>; }}; }};
            }};
            bus$ {{
                {self.bus_has}
                feeder$: feeder {{
                    compatible = "{self.feeder}";
                    {self.feeder_has}
                    ports {{
                        port@0 {{
                            to$: endpoint {{ remote-endpoint = <&from$>; {self.input_has} }};
                        }};
                    }};
                }};
            }};
            {self.root_has}
        }};
        &feeder$ {{
            outputs$: {self.outputs} {{
                port@1 {{ out$: endpoint {{ remote-endpoint = <&in$>; }}; }};
            }};
        }};
        """.replace("$", str(index))


def _rail(title: str, why: str, regulator: str) -> Trap:
    findings = (f"VDD cannot be switched.*{why}",) if why else ()
    rail = f"rail$: rail$ {{ {FIXED} {regulator} }};"
    return Trap(title, findings, supply="power-supply = <&rail$>;", root_has=rail)


SUN4I = "allwinner,sun8i-a33-tcon"
WHOLE_LVDS_NODE = 'width-mm = <344>; height-mm = <193>; data-mapping = "jeida-18";'
DSI83 = Trap("", (), feeder="ti,sn65dsi83")
PI = replace(DSI83, source="brcm,bcm2711-dsi1", input_has="data-lanes = <1 2 3 4>;")
NXP = Trap("", (), feeder="fsl,imx8mp-ldb", outputs="lvds-channel@0")
MEDIATEK = Trap("", (), compatible=EDP, feeder="mediatek,mt8195-edp-tx")
ROCKCHIP = Trap("", (), feeder="rockchip,px30-lvds")

MAINLINE = [
    Trap("probe failed", ("probe failed with error .*rotation must be",), "rotation = <45>;"),
    Trap(
        "provider missing",
        ("waiting for a provider.*dead-pwm",),
        "pwms = <&dead 0 1000000 0>;",
        root_has='dead: dead-pwm { compatible = "test,absent"; #pwm-cells = <3>; };',
    ),
    Trap("a warning", (r"reset-gpios is not driven \| tie",), "reset-gpios = <&pins 2 0>;"),
    Trap(
        "a vendor's property",
        (r"^enable-delay-ms ignored \| write auo,video-to-light-ms instead",),
        "enable-delay-ms = <200>;",
    ),
    Trap("timing outside the datasheet", ("outside the datasheet",), timing(62_500_000, True)),
    Trap("no power-supply", ("VDD cannot be switched.*no power-supply",), supply=""),
    _rail("rail with no GPIO", "has no GPIO", ""),
    _rail("rail always on", "always-on", "regulator-always-on;"),
    _rail("rail switched by its parent", "", "vin-supply = <&vled>;"),
    Trap("sun4i without the fallback", ("parallel RGB",), feeder=SUN4I),
    Trap("sun4i with the fallback", (), compatible=FALLBACK, feeder=SUN4I),
    Trap(
        "panel-lvds has won",
        (r"another driver took it: panel-lvds.*\| drop width-mm",),
        WHOLE_LVDS_NODE + timing(71_800_000),
        FALLBACK,
        SUN4I,
    ),
    replace(MEDIATEK, title="mtk_dp as it should be"),
    replace(MEDIATEK, title="mtk_dp with no-hpd", findings=("drop no-hpd",), panel="no-hpd;"),
    replace(
        MEDIATEK,
        title="mtk_dp with hpd-gpios",
        findings=("drop hpd-gpios",),
        panel="hpd-gpios = <&pins 2 0>;",
    ),
    Trap("TC358775", ("TC358775",), feeder="toshiba,tc358775"),
    Trap("LT9211", ("LT9211",), feeder="lontium,lt9211"),
    Trap(
        "mxsfb and an encoder with no switch",
        ("encoder has no switch",),
        feeder="lvds-encoder",
        source="fsl,imx28-lcdif",
    ),
    replace(DSI83, title="DSI83 on the default I2C clock", findings=("at 100 kHz",), bus_has=""),
    replace(PI, title="CM4 with a fitted timing", panel=timing(71_428_000)),
    replace(PI, title="CM4, 1 kHz over", findings=("gets 83.333",), panel=timing(71_429_000)),
    replace(
        PI,
        title="CM4 and eDP",
        findings=("gets 166.666 MHz.*b156han04.4 --host rpi-cm4-dsi",),
        compatible=EDP,
        feeder="ti,sn65dsi86",
        input_has="",
    ),
    replace(NXP, title="NXP's i.MX8MP", findings=("74.250 MHz for its 71.800",)),
    replace(NXP, title="mainline's i.MX8MP", outputs="ports"),
    replace(ROCKCHIP, title="Rockchip with no data-mapping", findings=("no data-mapping",)),
    replace(ROCKCHIP, title="Rockchip with data-mapping", panel='data-mapping = "jeida-18";'),
]


def vendor(casts: bool) -> list[Trap]:
    """As in Rockchip's own kernels, after their U-Boot has shown a logo."""
    route = "display-subsystem { route { route$ { connect = <&from$>; logo,offset = <0>; }; }; };"
    crash = (r"would crash on U-Boot's logo \| .*/route\d",)
    dark = (r"dark after U-Boot's logo \| .*disabled.*/route\d",)
    edp = Trap("", (), compatible=EDP, feeder="rockchip,rk3568-edp")
    off = route.replace("connect", 'status = "disabled"; connect')
    return [
        replace(edp, title="logo on eDP", findings=crash if casts else dark, root_has=route),
        replace(ROCKCHIP, title="logo on LVDS", findings=crash * casts, root_has=route),
        replace(ROCKCHIP, title="no dual-channel", findings=("add dual-channel",), compatible=DUAL),
        replace(edp, title="logo route disabled", root_has=off),
    ]

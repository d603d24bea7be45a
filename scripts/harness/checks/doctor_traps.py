# SPDX-License-Identifier: GPL-2.0-only
"""Spare panels whose faults show only with a running kernel or the driver.

Faults that a devicetree alone shows are in tests/test_doctor_trees.py, which needs no QEMU.
"""

from dataclasses import dataclass, replace

from auo_panel.panel import table
from auo_panel.timing import timing_node


def timing(hz: int, outside: bool = False) -> str:
    return timing_node.node(replace(table.find("b156xw02-v7").timing, hz=hz), outside)


@dataclass(frozen=True)
class Trap:
    """A faulty panel hangs on a feeder, and that on a source. In any text, $ is its number."""

    title: str
    findings: tuple[str, ...]
    panel: str = ""
    compatible: str = '"auo,b156xw02-v7"'
    feeder: str = "test,absent"
    root_has: str = ""

    def tree(self, index: int) -> str:
        # Without post-init-providers, the panel would wait for a feeder that never comes.
        return f"""/ {{
            spare$ {{
                compatible = {self.compatible};
                post-init-providers = <&feeder$>, <&outputs$>;
                power-supply = <&vled>;
                {self.panel}
                port {{ in$: endpoint {{ remote-endpoint = <&out$>; }}; }};
            }};
            source$ {{
                compatible = "test,absent";
                port {{ from$: endpoint {{ remote-endpoint = <&to$>; }}; }};
            }};
            bus$ {{
                feeder$: feeder {{
                    compatible = "{self.feeder}";
                    outputs$: ports {{
                        port@0 {{ to$: endpoint {{ remote-endpoint = <&from$>; }}; }};
                        port@1 {{ out$: endpoint {{ remote-endpoint = <&in$>; }}; }};
                    }};
                }};
            }};
            {self.root_has}
        }};
        """.replace("$", str(index))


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
    Trap(
        "panel-lvds has won",
        (r"another driver took it: panel-lvds.*\| drop width-mm",),
        'width-mm = <344>; height-mm = <193>; data-mapping = "jeida-18";' + timing(71_800_000),
        '"auo,b156xw02-v7", "panel-lvds"',
        "allwinner,sun8i-a33-tcon",
    ),
]


def logos(casts: bool) -> list[Trap]:
    """What U-Boot's logo does depends on the symbols that the running kernel exports."""
    route = "display-subsystem { route { route$ { connect = <&from$>; logo,offset = <0>; }; }; };"
    crash = (r"would crash on U-Boot's logo \| .*/route\d",)
    no_picture = (r"no picture after U-Boot's logo \| .*disabled.*/route\d",)
    edp = Trap(
        "logo on eDP",
        crash if casts else no_picture,
        "",
        '"auo,b156han04.4"',
        "rockchip,rk3568-edp",
        route,
    )
    return [edp, Trap("logo on LVDS", crash * casts, feeder="rockchip,px30-lvds", root_has=route)]

# SPDX-License-Identifier: GPL-2.0-only
"""Devicetrees that put a panel, wired to the virtual panel's pins, on a QEMU machine."""

from pathlib import Path

from auo_panel.table import Panel

from .kernel import Kernel

BOARDS = Path(__file__).parent / "boards"
ENDPOINT = "panel_in: endpoint { remote-endpoint = <&host_out>; };"
DUAL_PORTS = f"""ports {{
    #address-cells = <1>;
    #size-cells = <0>;
    port@0 {{ reg = <0>; dual-lvds-odd-pixels; {ENDPOINT} }};
    port@1 {{ reg = <1>; dual-lvds-even-pixels; }};
}};"""


def has_aux_bus(kernel: Kernel) -> bool:
    return kernel.has("DRM_DISPLAY_DP_AUX_BUS") or kernel.has("DRM_DP_AUX_BUS")


def _wiring(panel: Panel, aux: bool, external: bool) -> str:
    pwm = f"pwms = <&pins 0 {panel.pwm_period} 0>;"
    backlight = f"{pwm} vled-supply = <&vled>; led-enable-gpios = <&pins 1 0>;"
    inverter = ""
    if external or not panel.led:
        backlight = "backlight = <&inverter>;"
        inverter = f"""inverter: backlight {{
            compatible = "pwm-backlight";
            {pwm}
            power-supply = <&vled>;
            enable-gpios = <&pins 1 0>;
            brightness-levels = <0 50 100>;
            default-brightness-level = <2>;
        }};"""
    sense = "ddc-i2c-bus = <&ddc>;"
    if panel.edp:
        sense = "" if aux else "hpd-gpios = <&pins 2 0>;"
    node = f"""panel: panel {{
        compatible = "{panel.compatible}";
        power-supply = <&vdd>;
        enable-gpios = <&pins 0 0>;
        {backlight}
        {sense}
        {DUAL_PORTS if panel.dual else f"port {{ {ENDPOINT} }};"}
    }};"""
    return f"""/ {{
        pins: virtual-panel {{
            compatible = "test,auo-virtual-panel";
            test,panel = "{panel.compatible}";
            gpio-controller;
            #gpio-cells = <2>;
            #pwm-cells = <3>;
            vdd: vdd {{ }};
            vled: vled {{ }};
            ddc: ddc {{ }};
            {f"aux-bus {{ {node} }};" if aux else ""}
        }};
        {inverter}
        {"" if aux else node}
    }};
    """


def pixel_clock(hz: int) -> str:
    return f"&pixel_clock {{ clock-frequency = <{hz}>; }};\n"


def virt(panel: Panel, kernel: Kernel, external: bool = False) -> str:
    """What to add to QEMU's own tree. An eDP panel is on the AUX bus if there is one."""
    wiring = _wiring(panel, panel.edp and has_aux_bus(kernel), external)
    return (BOARDS / "virt.dtsi").read_text() + wiring + pixel_clock(panel.timing.hz)


def smdkc210(panel: Panel) -> str:
    wiring = _wiring(panel, aux=False, external=False)
    return (BOARDS / "smdkc210.dts").read_text() + wiring + pixel_clock(2 * panel.timing.hz)

# SPDX-License-Identifier: GPL-2.0-only
"""Devicetrees that put a panel, wired to the virtual panel's pins, on a QEMU machine."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from auo_panel.panel import table
from auo_panel.panel.table import Panel
from auo_panel.timing import timing_node

from ..export.shared_tables import raw_edid
from .kernel import Kernel

BOARDS = Path(__file__).parent / "boards"
ENDPOINT = "panel_in: endpoint { remote-endpoint = <&host_out>; };"
DUAL_PORTS = f"""ports {{
    #address-cells = <1>;
    #size-cells = <0>;
    port@0 {{ reg = <0>; dual-lvds-odd-pixels; {ENDPOINT} }};
    port@1 {{ reg = <1>; dual-lvds-even-pixels; }};
}};"""


def unknown_panel(model: Panel) -> Panel:
    """Return an unknown panel that has the model's mode, under the generic compatible."""
    generic = table.generic_panel(model.link)
    mode = {name: number for name, number in model.numbers.items() if name.startswith("mode.")}
    return replace(generic, link=model.link, numbers=generic.numbers | mode)


def _unknown_edid(panel: Panel) -> bytes:
    """Return the EDID of the model that has this mode, if there is one, under another ID."""
    models = table.panels()
    edid = bytearray(raw_edid(next((m for m in models if m.timing == panel.timing), models[0])))
    edid[11] ^= 128
    edid[127] ^= 128
    return bytes(edid)


def has_aux_bus(kernel: Kernel) -> bool:
    return kernel.has("DRM_DISPLAY_DP_AUX_BUS") or kernel.has("DRM_DP_AUX_BUS")


def _panel(panel: Panel, aux: bool, external: bool) -> tuple[str, str]:
    """Return the panel's node, and that of its backlight if it has one."""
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
    return node, inverter


def virtual_panel(panel: Panel, children: str = "") -> str:
    """Return the virtual panel's node. The checker knows only the EDIDs of the table's panels."""
    edid = "" if panel["edid_id"] else f"test,edid = [{_unknown_edid(panel).hex()}];"
    return f"""pins: virtual-panel {{
        compatible = "test,auo-virtual-panel";
        test,panel = "{panel.compatible}";
        {edid}
        gpio-controller;
        #gpio-cells = <2>;
        #pwm-cells = <3>;
        vdd: vdd {{ }};
        vled: vled {{ }};
        ddc: ddc {{ }};
        {children}
    }};"""


def _wiring(panel: Panel, aux: bool, external: bool) -> str:
    node, inverter = _panel(panel, aux, external)
    pins = virtual_panel(panel, f"aux-bus {{ {node} }};" if aux else "")
    return f"/ {{ {pins} {inverter} {'' if aux else node} }};\n"


def pixel_clock(hz: int) -> str:
    return f"&pixel_clock {{ clock-frequency = <{hz}>; }};\n"


def virt(panel: Panel, kernel: Kernel, external: bool = False) -> str:
    """Return what to add to QEMU's own tree. The virtual AUX controller needs Linux 5.19."""
    wiring = _wiring(panel, panel.edp and kernel.has("DRM_DISPLAY_DP_AUX_BUS"), external)
    return (BOARDS / "virt.dtsi").read_text() + wiring + pixel_clock(panel.timing.hz)


def as_panel_lvds(panel: Panel, kernel: Kernel) -> str:
    """Return the same board with the panel-lvds node that people write without this driver."""
    node = f"""&panel {{
        compatible = "panel-lvds";
        data-mapping = "jeida-18";
        width-mm = <{panel["mode.width_mm"]}>;
        height-mm = <{panel["mode.height_mm"]}>;
        {timing_node.node(panel.timing)}
    }};"""
    return virt(panel, kernel, external=True) + node


def bridge_for(panel: Panel) -> str:
    """Name the bridge driver that a Raspberry Pi would have in front of the panel."""
    return "ti-sn65dsi86" if panel.edp else "ti-sn65dsi83"


def has_bridge(panel: Panel, kernel: Kernel) -> bool:
    return kernel.has("DRM_" + bridge_for(panel).upper().replace("-", "_"))


def behind_bridge(panel: Panel, kernel: Kernel, aux_bus: bool = True) -> str:
    """Return the same board with that bridge in place of its encoder."""
    aux = panel.edp and aux_bus and has_aux_bus(kernel)
    node, inverter = _panel(panel, aux, external=False)
    if panel.edp:
        node = node.replace("hpd-gpios = <&pins 2 0>;", "no-hpd;")
    if panel.edp and not has_aux_bus(kernel) and not panel["edid_id"]:
        node = node.replace("no-hpd;", f"no-hpd; auo,bpc = <6>; {timing_node.node(panel.timing)}")
    ports = f"""port@{1 if panel.edp else 2} {{
        reg = <{1 if panel.edp else 2}>;
        host_out: endpoint {{ remote-endpoint = <&panel_in>; {"data-lanes = <0 1>;" * panel.edp} }};
    }};"""
    if panel.dual:
        ports += "port@3 { reg = <3>; even_out: endpoint { remote-endpoint = <&even_in>; }; };"
        even = "even_in: endpoint { remote-endpoint = <&even_out>; };"
        node = node.replace("even-pixels;", f"even-pixels; {even}")
    # Use 100 kHz, unless the panel's own delay leaves so little time that the driver would warn.
    i2c_hz = 400_000 if panel["delays.vdd_to_video"] else 100_000
    chip = "ti,sn65dsi86" if panel.edp else "ti,sn65dsi84" if panel.dual else "ti,sn65dsi83"
    return f"""{(BOARDS / "virt.dtsi").read_text()}
        / {{ /delete-node/ encoder; }};
        {(BOARDS / "bridge.dtsi").read_text()}
        &bridge {{
            compatible = "{chip}";
            ports {{ {ports} }};
            {f"aux-bus {{ {node} }};" if aux else ""}
        }};
        / {{ {virtual_panel(panel)} {inverter} {"" if aux else node} }};
        &dsi {{ clock-frequency = <{i2c_hz}>; }};
        {pixel_clock(panel.timing.hz)}
    """


def soc(files: Iterable[str], panel: Panel) -> str:
    """Return the virt machine with a SoC's display and the virtual panel, but no panel node."""
    text = "".join((BOARDS / name).read_text() for name in ("virt.dtsi", "soc.dtsi", *files))
    return f"/ {{ {virtual_panel(panel)} }};\n{text}{pixel_clock(panel.timing.hz)}"


def panel_on(output: str, port: str, panel: Panel, aux: bool) -> str:
    """Return the panel's node, linked to an output's port. HPD goes to the output, not a GPIO."""
    node, inverter = _panel(panel, aux=True, external=False)
    parent = f"&{output} {{ aux-bus {{ {node} }}; }};" if aux else f"/ {{ {node} }};"
    link = f"&{port} {{ host_out: endpoint {{ remote-endpoint = <&panel_in>; }}; }};"
    return f"/ {{ {inverter} }};\n{parent}\n{link}\n"


def smdkc210(panel: Panel) -> str:
    wiring = _wiring(panel, aux=False, external=False)
    return (BOARDS / "smdkc210.dts").read_text() + wiring + pixel_clock(2 * panel.timing.hz)

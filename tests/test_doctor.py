# SPDX-License-Identifier: GPL-2.0-only
"""The doctor on a made-up /sys and log, for what QEMU cannot show or has too many cases of."""

import os
import re
import shutil
import subprocess
import tempfile
import unittest
from dataclasses import replace
from pathlib import Path

from auo_panel.capture import node
from auo_panel.panel import properties, table
from auo_panel.timing import hosts, limits
from harness.host import ROOT

DOCTOR = ROOT / "scripts/auo-panel-doctor"
BUSYBOX = shutil.which("busybox")
CALL = re.compile(
    r"\b(dev_(?:err|warn|crit|alert|emerg)\w*)\(([^;\"]*)((?:\"(?:\\.|[^\"])*\"\s*)*)"
)
REFUSAL = re.compile(r'auo_ignore\([^;]*?"([^"\n]* [a-z][^"\n]*)"')
# These do not name the device, so the doctor could not tell them from another driver's.
NAMELESS = re.compile(r"\b(?:printk|pr_(?:err|warn)|drm_(?:err|warn)|DRM_(?:ERROR|WARN))\w*\(")


def sources():
    paths = [*ROOT.glob("drivers/**/*.[ch]"), *ROOT.glob("include/**/*.h")]
    # Without comments, and with auo_ignore() as the warning that it gives.
    unwanted = r"(?s)/\*.*?\*/|void auo_ignore.*?\n}"
    texts = (re.sub(unwanted, "", path.read_text()) for path in paths)
    return [REFUSAL.sub(r'dev_warn(dev, "%s ignored: \1"', text) for text in texts]


def driver_messages():
    """Each warning and error as (level, text), with 777777 for a clock and 7 for the rest."""
    for source in sources():
        for function, _, literals in CALL.findall(source):
            text = "".join(re.findall(r'"((?:\\.|[^"])*)"', literals))
            text = re.sub(r"%\w+ kHz", "777777 kHz", text)
            text = re.sub(r"%(?:pOF|pe|\d*l*[a-z])", "7", text).replace('\\"', '"')
            prefix = "error -EINVAL: " if function == "dev_err_probe" else ""
            yield 4 if "warn" in function else 3, prefix + text.removesuffix("\\n")


class Machine(unittest.TestCase):
    """Starts as a board whose panel shows a picture, with nothing wrong."""

    applets = ()

    def setUp(self):
        self.root = Path(tempfile.mkdtemp()).resolve()
        self.addCleanup(shutil.rmtree, self.root)
        self.tree = self.root / "sys/firmware/devicetree/base"
        self.node("panel", {"compatible": "auo,b156xw02-v7", "enable-gpios": [9, 0, 0]})
        self.link("sys/bus/platform/devices/panel/of_node", self.tree / "panel")
        self.link("sys/bus/platform/devices/panel/driver", self.root / "panel-auo-notebook")
        (self.root / "panel-auo-notebook").mkdir()
        connector = {"status": "connected", "modes": "1x1", "enabled": "enabled", "dpms": "On"}
        for name, text in connector.items():
            self.write(f"sys/class/drm/card0-LVDS-1/{name}", f"{text}\n".encode())
        self.program("dmesg", 'cat "$AUO_DOCTOR_ROOT/log"')
        self.program("uname", "echo 6.12.0")
        for applet in self.applets:
            self.link(f"bin/{applet}", BUSYBOX)
        self.log()

    def write(self, name, data):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
        return path

    def link(self, name, target):
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).symlink_to(target)

    def program(self, name, line):
        self.write(f"bin/{name}", f"#!/bin/sh\n{line}\n".encode()).chmod(0o755)

    def node(self, path, properties):
        for name, value in properties.items():
            if isinstance(value, str):
                data = value.encode() + b"\0"
            else:
                data = b"".join(cell.to_bytes(4, "big") for cell in value)
            self.write(self.tree / path / name, data)

    def feeder(self, compatible, outputs="ports"):
        self.node("feeder", {"compatible": compatible})
        self.connect("panel/port/endpoint", f"feeder/{outputs}/port@1/endpoint", 1)

    def source(self, compatible, lanes=4):
        self.node("source", {"compatible": compatible})
        self.connect("feeder/ports/port@0/endpoint", "source/port/endpoint", 2)
        self.node("feeder/ports/port@0/endpoint", {"data-lanes": range(lanes)})

    def connect(self, near, far, phandle):
        """The far end gets @phandle, and the near end 100 more."""
        self.node(near, {"phandle": [phandle + 100], "remote-endpoint": [phandle]})
        self.node(far, {"phandle": [phandle], "remote-endpoint": [phandle + 100]})

    def remove(self, path):
        (self.tree / path).unlink()

    def log_also(self, *lines):
        with (self.root / "log").open("a") as log:
            log.writelines(f"<{level}>[    2.000000] {text}\n" for level, text in lines)

    def log(self, *messages, device="panel"):
        lines = [f"<{level}>[ 1.0] panel-auo-notebook {device}: {text}" for level, text in messages]
        self.write("log", "\n".join(["<5>[ 0.0] Linux version 6", *lines, ""]).encode())

    def doctor(self, *arguments):
        path = f"{self.root}/bin:{os.environ['PATH']}"
        environment = {"PATH": path, "AUO_DOCTOR_ROOT": str(self.root)}
        command = ["sh", DOCTOR, *arguments]
        done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=99)
        self.assertEqual(done.stderr, "")
        return done

    def findings(self):
        done = self.doctor()
        found = re.findall(r"^cause: (.+)\nmend:  (.+)", done.stdout, re.MULTILINE)
        self.assertEqual(done.returncode, bool(found))
        self.assertEqual("shows no fault" in done.stdout, not found)
        return [" | ".join(pair) for pair in found]

    def expect(self, *patterns):
        found = self.findings()
        self.assertEqual(len(found), len(patterns), found)
        for text, pattern in zip(found, patterns, strict=True):
            self.assertRegex(text, pattern)


class Messages(Machine):
    def test_every_warning_and_error_is_passed_on(self):
        messages = list(driver_messages())
        self.assertGreater(len(messages), 20)
        self.assertTrue(any("U-Boot" in text for _, text in messages), "the shims' are missing")
        self.assertIn((4, "7 ignored: write 7 instead"), messages)
        for level, text in messages:
            with self.subTest(text):
                self.assertRegex(text, r"[a-z]{2} \w+ ", "the format is not a plain string")
                self.log((level, text))
                self.expect(".*".join(map(re.escape, re.split("[:;] ", text))))

    def test_every_message_names_the_device(self):
        self.assertEqual([call for source in sources() for call in NAMELESS.findall(source)], [])

    def test_a_panel_timing_is_never_asked_for_twice(self):
        self.node("panel/panel-timing", {"hactive": [1]})
        self.write("sys/class/drm/card0-LVDS-1/modes", b"")
        for messages in (driver_messages(), [(3, "panel-timing ignored: htotal is 1")]):
            self.log(*messages)
            self.assertNotRegex("\n".join(self.findings()), r"\badd\b[^|\n]*panel-timing")

    def test_the_hosts_own_errors(self):
        self.feeder("ti,sn65dsi86")
        self.link("sys/bus/i2c/devices/1-002c/of_node", self.tree / "feeder")
        (self.root / "gpu").mkdir()
        self.link("sys/class/drm/card0/device", self.root / "gpu")
        bridge = "ti_sn65dsi86 1-002c:"
        training = (3, f"{bridge} [drm:enable] *ERROR* Link training failed, link is off (-5)")
        early = (3, f"{bridge} could not find any panel node")
        registered = (6, "[drm] Initialized vc4 0.0.0 for gpu on minor 0")
        for lines, *patterns in (
            ([training] * 3, r"^eDP link training failed: ti_sn65dsi86 .*\(-5\) \| check VDD"),
            ([training, (3, f"{bridge} unable to do link train")], "link training"),
            ([(3, "[drm:analogix_dp_bridge_enable [analogix_dp]] *ERROR* no hpd")], "no hpd"),
            ([(3, "vc4-drm gpu: [drm] *ERROR* $(x) %s timed out")], r"\$\(x\) %s timed out"),
            ([early], "the host reports an error: .*any panel node"),
            ([early, registered],),
            ([early, registered, early], "any panel node"),
            ([(3, f"{bridge} failed to attach: -517"), (6, f"{bridge} Link training needed 1")],),
            ([(3, "cdn-dp 11-002c: Link training failed"), (3, "[drm:hdmi_on] *ERROR* no")],),
            ([(3, f"{bridge} error {n}") for n in range(9)], *"45678"),
            ([(4, f"{bridge} the clock is off by 5 %")],),
        ):
            with self.subTest(lines):
                self.log()
                self.log_also(*lines)
                self.expect(*patterns)
        self.assertIn("note:  the host warns: ti_sn65dsi86", self.doctor().stdout)

    def test_two_links_that_the_host_sets_are_right(self):
        warnings = [each for each in driver_messages() if "odd and even ports" in each[1]]
        self.assertTrue(warnings)
        self.log(*warnings)
        self.feeder("test,host")
        self.expect(*["odd and even ports"] * len(warnings))
        for name, value in (
            ("fsl,dual-channel", []),
            ("allwinner,lvds-dual-link", []),
            ("dual-channel", []),
            ("rockchip,output", "duallvds"),
        ):
            self.node("feeder", {name: value})
            self.expect()
            self.remove(f"feeder/{name}")

    def test_one_link_may_be_fast(self):
        [(level, text)] = [each for each in driver_messages() if "one LVDS link" in each[1]]
        self.log((level, text.replace("777777", "100000")))
        self.expect()
        self.assertIn("note:  100.000 MHz", self.doctor().stdout)
        self.log((level, text.replace("777777", "138000")))
        self.expect("138000 kHz is too fast")

    def test_what_is_no_fault(self):
        self.log((6, "found AUO 0x1234"), (4, "Skipping disable of already disabled panel"))
        self.expect()
        self.log((3, "cannot stop the PWM: check pwms"), device="panel2")
        self.expect()

    def test_a_repeated_message_counts_once_and_stays_text(self):
        self.log(*[(3, r"$(false) `x` %s \n *: check it")] * 3)
        self.expect(re.escape(r"$(false) `x` %s \n * | check it"))

    def test_an_unreadable_log_is_owned_up_to(self):
        self.program("dmesg", "echo denied >&2; exit 1")
        self.assertIn("log is unreadable", self.doctor().stdout)


class FirstTroubles(Machine):
    def backlight(self, name, node=None):
        for file, text in {"brightness": b"9", "max_brightness": b"9", "bl_power": b"0"}.items():
            self.write(f"sys/class/backlight/{name}/{file}", text)
        self.link(f"sys/class/backlight/{name}/device/driver", "rpi-backlight")
        if node:
            self.node(node, {"name": node})
            self.link(f"sys/class/backlight/{name}/device/of_node", self.tree / node)

    def test_the_bridges_pll(self):
        self.feeder("ti,sn65dsi83")
        self.node("", {"clock-frequency": [400_000]})
        self.link("sys/bus/i2c/devices/1-002c/of_node", self.tree / "feeder")
        slow = (4, "the host may be too slow: VDD was on for 140 ms; speed up any bridge's I2C")
        for device, error, pattern in (
            ("1-002c", -110, r"\(-110\).*no DSI clock \| check the DSI cable"),
            ("1-002c", -121, r"\(-121\).*does not answer as I2C 1-002c \| .*address"),
            ("1-002c", -6, "does not answer"),
            ("11-002c", -110, "too slow"),
        ):
            with self.subTest(f"{device} {error}"):
                self.log(slow)
                self.log_also((3, f"sn65dsi83 {device}: failed to lock PLL, ret={error}"))
                self.expect(pattern)

    def test_a_second_backlight(self):
        self.backlight("old", "old")
        self.expect()
        self.backlight("panel", "panel")
        self.expect(r'second backlight, old, .*slider \| set status = "disabled" in /old')
        self.node("old", {"phandle": [7]})
        self.node("other-panel", {"backlight": [7]})
        self.expect()
        self.node("other-panel", {"status": "disabled"})
        self.backlight("rpi_backlight")
        self.expect("backlight, old,", r"rpi_backlight, .*\| unload rpi-backlight")

    def test_a_vendors_property_counts_once_and_not_beside_ours(self):
        self.node("panel", {"prepare-delay-ms": [1], "unprepare-delay-ms": [1], "bus-format": [1]})
        self.log((4, "unprepare-delay-ms ignored: write auo,off-time-ms instead"))
        off = "^unprepare-delay-ms ignored . write auo,off-time-ms instead"
        self.expect(off, "^prepare-delay-ms .*auo,vdd-to-video-ms", "^bus-format .*data-mapping")
        self.node("panel", {"compatible": "auo,notebook-edp"})
        self.expect(off, "^prepare-delay-ms .*hpd-absent-delay-ms", "^bus-format .*auo,bpc")
        self.node("panel", {"hpd-absent-delay-ms": [1], "auo,bpc": [8]})
        self.expect(off)

    def test_default_delays_are_noted_until_the_node_has_its_own(self):
        def asked_for(source):
            self.write("sys/kernel/debug/auo-notebook-panel/status", b"figures: %s\n" % source)
            self.expect()
            return re.findall(r" (\S+-ms)\b", self.doctor().stdout)

        self.assertEqual(asked_for(b"table"), [])
        for link in ("lvds", "edp"):
            self.node("panel", {"compatible": f"auo,notebook-{link}"})
            names = asked_for(b"cautious")
            self.assertIn("auo,off-time-ms", names)
            panel = table.find("b156han04.4" if link == "edp" else "b156xw02-v7")
            self.assertTrue(all(properties.BY_NAME[name].applies_to(panel) for name in names))
        self.node("panel", {name: [1] for name in names[1:]})
        self.assertEqual(asked_for(b"cautious and node"), names[:1])
        self.node("panel", {names[0]: [1]})
        self.assertEqual(asked_for(b"cautious and node"), [])


class Clocks(Machine):
    def test_display_timings_count_by_their_native_mode(self):
        self.feeder("fsl,imx8mp-ldb", "lvds-channel@0")
        self.node("panel/display-timings/timing0", {"clock-frequency": [66_000_000]})
        self.node(
            "panel/display-timings/timing1", {"clock-frequency": [67_000_000], "phandle": [4]}
        )
        self.expect("for its 66.000 MHz")
        self.node("panel/display-timings", {"native-mode": [4]})
        self.expect("for its 67.000 MHz")

    def test_dsi0_rounds_so_only_on_a_pi_4(self):
        self.feeder("ti,sn65dsi83")
        self.node("", {"clock-frequency": [400_000], "compatible": "brcm,bcm2837"})
        self.source("brcm,bcm2835-dsi0", lanes=2)
        self.expect()
        self.node("", {"compatible": "brcm,bcm2711"})
        self.expect("gets 83.333 MHz")

    def test_the_pi_4_agrees_with_fit(self):
        self.feeder("ti,sn65dsi83")
        self.node("", {"clock-frequency": [400_000]})
        panel = table.find("b156xw02-v7")
        for name in ("rpi4-dsi", "rpi-cm4-dsi"):
            host = hosts.HOSTS[name]
            self.source("brcm,bcm2711-dsi1", host.lanes)
            for hz in (55_555_000, 62_500_999, 62_501_000, 71_428_000, 71_429_000, 141_000_000):
                with self.subTest(f"{name} at {hz}"):
                    self.node("panel/panel-timing", {"clock-frequency": [hz]})
                    real = host.output(replace(panel.timing, hz=hz), panel.link).hz
                    kind = "cause" if real > limits.highest_clock(panel).hz else "note"
                    said = self.doctor().stdout
                    self.assertRegex(said, f"{kind}: +the panel gets {real / 1e6:.3f} MHz")

    def test_nxp_agrees_with_fit(self):
        self.feeder("fsl,imx8mp-ldb", "lvds-channel@0")
        self.node("feeder", {"fsl,dual-channel": []})
        self.node("panel", {"compatible": "auo,b154pw02-v1"})
        for hz in (96_300_000, 100_000_999, 100_001_000):
            self.node("panel/panel-timing", {"clock-frequency": [hz]})
            timing = replace(table.find("b154pw02-v1").timing, hz=hz)
            real = hosts.HOSTS["imx8mp-nxp"].output(timing, "dual LVDS").hz
            self.expect(f"gives the panel {real / 1e6:.3f} MHz")
        self.node("panel/panel-timing", {"clock-frequency": [74_250_000]})
        self.expect()


class OtherKernels(Machine):
    def test_rockchip_logo_on_lvds(self):
        self.feeder("rockchip,rk3568-lvds")
        self.source("rockchip,rk3568-vop")
        self.node("display-subsystem/route/route-lvds", {"connect": [2], "logo,offset": [0]})
        self.write("proc/kallsyms", b"c0100000 t panel_simple_loader_protect\n")
        self.expect()
        self.write("proc/kallsyms", b"c0100000 T panel_simple_loader_protect\n")
        self.expect("would crash.*disabled.*route-lvds")

    def test_rockchip_dual_link(self):
        self.feeder("rockchip,rk3568-lvds")
        self.node("panel", {"compatible": "auo,notebook-lvds"})
        self.node("panel/ports/port@1", {"dual-lvds-even-pixels": []})
        self.node("display-subsystem/route", {"name": "route"})
        self.node("feeder", {"rockchip,dual-channel": []})
        self.expect("enable lvds1")
        self.node("lvds1", {"compatible": "rockchip,rk3568-lvds"})
        self.expect()
        self.program("uname", "echo 5.10.160")
        self.expect("add dual-channel")

    def test_rockchip_lvds_on_7_3(self):
        self.feeder("rockchip,px30-lvds")
        self.node("panel", {"data-mapping": "jeida-18"})
        self.node("feeder", {"rockchip,output": "lvds"})
        self.write("sys/class/drm/card0-LVDS-1/modes", b"")
        self.program("uname", "echo 7.3.4")
        self.expect("rockchip_lvds_bind")

    def test_the_bootloaders_picture_is_not_the_panels(self):
        drm = self.root / "sys/class/drm"
        (drm / "card0-LVDS-1").rename(drm / "card0-Unknown-1")
        self.expect()
        self.link(drm / "card0/device/driver", "simple-framebuffer")
        self.expect("no display driver is attached to the panel")


class Nodes(Machine):
    def test_nearly_right(self):
        for written, meant in {
            "AUO,B156XW02-V7": "b156xw02-v7",
            "auo,b156wx02-v7": "b156xw02-v7",
            "auo,b156xw02-v7, panel-lvds": "b156xw02-v7",
            "b121ew03_v8": "b121ew03-v8",
            "auo,b156han04-4": "b156han04.4",
            "auo,b156htn03": "b156htn03.4",
            "auo,notebook-lvd": "notebook-lvds",
        }.items():
            with self.subTest(written):
                self.node("panel", {"compatible": written})
                self.expect(f'nearly right . write "auo,{meant}"')

    def test_not_even_nearly(self):
        for written in ("auo,b101aw03", "auo,b156xtn01", "edp-panel"):
            self.node("panel", {"compatible": written})
            self.expect("no such node.*auo,notebook-edp auo,notebook-lvds")

    def test_a_fallback_that_can_win(self):
        lvds = {"width-mm": [1], "height-mm": [1], "data-mapping": "jeida-18"}
        self.node("panel", {"compatible": "auo,notebook-lvds\0panel-lvds", **lvds})
        self.expect()
        self.node("panel/panel-timing", {"hactive": [1]})
        self.expect("whenever it loads first")

    def test_a_circle_of_supplies_ends(self):
        self.remove("panel/enable-gpios")
        self.node("panel", {"power-supply": [5]})
        self.node("rail", {"compatible": "regulator-fixed", "phandle": [5], "vin-supply": [5]})
        self.expect()

    def test_check_reads_the_delays_in_the_report(self):
        self.node("panel", {"compatible": "auo,notebook-lvds\0panel-lvds", "pwms": [9, 0, 5000, 0]})
        self.node("panel", {"auo,off-time-ms": [500]})
        self.node("bus/old", {"compatible": "auo,notebook-lvds", "auo,off-time-ms": [1]})
        self.node("bus", {"status": "disabled"})
        report = self.doctor("--report").stdout
        found = node.read(self.write("report", report.encode()))
        self.assertEqual(found.values, {"off-time-ms": 500, "pwm-period-ns": 5000})
        self.assertEqual(found.compatible, "auo,notebook-lvds")
        self.node("", {"compatible": "test,board"})
        self.assertEqual(node.read(self.tree).values, found.values)

        cut = self.write("report", report.partition("pwms =")[0].encode())
        self.assertRaisesRegex(table.InputError, "give all of it", node.read, cut)
        shutil.rmtree(self.tree / "panel")
        off = self.write("report", self.doctor("--report").stdout.encode())
        self.assertRaisesRegex(table.InputError, "/bus/old is disabled", node.read, off)

    def test_flags(self):
        for arguments, status in (["-h"], 0), (["--report"], 0), (["-x"], 2), (["--report"] * 2, 2):
            self.assertEqual(self.doctor(*arguments).returncode, status)
        self.node("panel", {"status": "disabled"})
        done = self.doctor("--report")
        self.assertEqual(done.returncode, 1)
        self.assertIn("\nstatus = disabled\n", done.stdout)

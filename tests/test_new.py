# SPDX-License-Identifier: GPL-2.0-only
"""auo-panel new, on the forms in which people have an EDID."""

import subprocess
import sys
import unittest

from auo_panel import edid_input, new, table
from auo_panel.table import InputError
from harness.export.shared_tables import raw_edid
from harness.host import ROOT

EDID = raw_edid(table.find("b156xw02-v7"))
OTHER = raw_edid(table.find("b156han04.4"))


def through(*command):
    return subprocess.run(command, input=EDID, capture_output=True, check=False).stdout.decode()


def lines(form, edid=EDID, separator=""):
    rows = ((at, edid[at : at + 16]) for at in range(0, 128, 16))
    return "".join(form.format(at, row.hex(*separator), "." * 16) + "\n" for at, row in rows)


def appendix(form="{0:02X}\tMeaning of DE\t{1:02X}\t{1:08b}\t{1}\t\n"):
    rows = "".join(form.format(at, byte) for at, byte in enumerate(EDID))
    return f"10\tVSS\tGround\n11\tRxIN1\tData\nAddress\tFunction\tValue\n{rows}31 of 33\n"


def changed(at, replacement):
    block = bytearray(EDID)
    block[at : at + len(replacement)] = replacement
    block[127] = -sum(block[:127]) % 256
    return bytes(block)


def forms():
    array = ", ".join(f"{byte:#x}" for byte in EDID)
    return {
        "one line of hex": EDID.hex().upper(),
        "xxd": through("xxd"),
        "xxd -p": through("xxd", "-p"),
        "xxd -i": through("xxd", "-i"),
        "hexdump": through("hexdump"),
        "hexdump -C": through("hexdump", "-C"),
        "od": through("od", "-Ax", "-tx1"),
        "edid-decode": through("edid-decode"),
        "C array": f"/* 0x80 bytes */\nconst u8 edid[0x80] = {{ // at 0x50\n{array} }};",
        "i2cdump": "     0  1  2  3    0123\n" + lines("{0:02x}: {1}    {2}", separator=" "),
        "xrandr": "LVDS-1 connected\n\tEDID: \n" + lines("\t\t{1}") + "\tscaling mode: Full\n",
        "Xorg": "[  9.1] (II) modeset(0): EDID (in hex):\n"
        + lines("[  9.1] (II) modeset(0): \t{1}"),
        "kernel log": lines("[    1.500000] \t[00] GOOD {1}", separator=" "),
        "appendix": appendix(),
        "appendix, hex only": appendix("{0:02X}\tMeaning\t{1:02X}\n"),
        "appendix with spaces": appendix("{0:02X} Some meaning {1:02X} {1:08b} {1}\n"),
        "appendix in Markdown": appendix("| {0:02X} | Meaning | {1:02X} | {1:08b} | {1} |\n"),
    }


class Reading(unittest.TestCase):
    def refused(self, data, *words):
        with self.assertRaises(InputError) as caught:
            edid_input.extract(data if isinstance(data, bytes) else data.encode())
        for word in words:
            self.assertIn(word, str(caught.exception))

    def test_binary_with_an_extension(self):
        self.assertEqual(edid_input.extract(EDID + bytes(128)), EDID)

    def test_every_form_encoding_and_line_ending(self):
        for name, text in forms().items():
            for encoding in ("ascii", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"):
                for ending in ("\n", "\r\n", "\r"):
                    with self.subTest(name, encoding=encoding, ending=ending):
                        data = text.replace("\n", ending).encode(encoding)
                        self.assertEqual(edid_input.extract(data), EDID)

    def test_the_same_edid_twice_is_one(self):
        self.assertEqual(edid_input.extract((forms()["Xorg"] * 2).encode()), EDID)

    def test_two_edids_are_both_named(self):
        self.refused(lines("{1}") + "HDMI-1\n" + lines("{1}", OTHER), "0x27ec", "0x44ed")

    def test_wrong_checksum(self):
        self.refused(EDID[:127] + b"\0", "checksum", "0x59")

    def test_truncated(self):
        self.refused(EDID[:100], "100 of 128")

    def test_no_edid(self):
        self.refused("hello\n", "found no EDID")
        self.refused(b"\xff" * 256, "found no EDID")

    def test_garbled_appendix_names_its_rows(self):
        text = appendix().replace("\n08\t", "\n80\t").replace("\n72\t", "\n12\t")
        self.refused(text, "missing: 08, 72", "conflicting values: 12", "checksum 0x59")

    def test_row_at_odds_with_itself(self):
        self.refused(appendix().replace("\tEC\t", "\tED\t"), "conflicting values: 0A")

    def test_huge_input_is_refused(self):
        command = [sys.executable, "-B", ROOT / "scripts/auo-panel", "new", "/dev/zero"]
        done = subprocess.run(command, capture_output=True, text=True, timeout=60, check=False)
        self.assertEqual((done.returncode, done.stdout), (1, ""))
        self.assertIn("4 MiB", done.stderr)


class Entries(unittest.TestCase):
    def test_each_edid_gives_back_its_table_entry(self):
        models = table.MODELS.read_text()
        for panel in table.panels():
            with self.subTest(panel.key):
                text = new.entries(raw_edid(panel), None)
                self.assertIn(text[text.index("\t{ .compat") : text.index("\t\t.limits")], models)
                self.assertIn(f"- {panel.compatible}\n", text)
                self.assertIn(".off_time = TODO", text)

    def test_a_name_stays_text(self):
        hostile = changed(0x71, b'B156X"*/ x\n')
        with self.assertRaisesRegex(InputError, "--name"):
            new.entries(hostile, None)
        with self.assertRaisesRegex(InputError, "--name"):
            new.entries(hostile, 'A", evil')
        self.assertIn('"auo,b156xw02-v9"', new.entries(hostile, "B156XW02 V9"))

    def test_sync_past_the_blanking_is_cut(self):
        text = new.entries(changed(0x39, bytes([67])), None)
        self.assertIn(".htotal = 1366 + 48 + 19 + 0,", text)
        self.assertIn("cut to fit", text)

    def test_no_timing(self):
        with self.assertRaisesRegex(InputError, "no progressive detailed timing"):
            new.entries(changed(0x36, bytes(18)), None)

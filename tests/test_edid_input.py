# SPDX-License-Identifier: GPL-2.0-only
"""Finding an EDID in a file."""

import random
import subprocess
import sys
import unittest
from unittest import mock

from auo_panel.edid import edid_input, layouts
from auo_panel.edid.edid_block import HEADER
from auo_panel.panel.table import InputError
from edid_forms import (
    EDID,
    OTHER,
    appendix,
    changed,
    dump,
    printed_by_tools,
    through,
    with_clocks,
    written,
)
from harness.checks import edids
from harness.host import ROOT

ENCODINGS = ("ascii", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "utf-32-le")


def extract(data):
    return edid_input.extract(data if isinstance(data, bytes) else data.encode())


def forms(edid):
    return written(edid) | printed_by_tools(edid)


class Forms(unittest.TestCase):
    def test_every_form(self):
        # The last has rows that repeat, for which hexdump and od print a star.
        for edid in (EDID, OTHER, changed(72, bytes(54))):
            for name, text in forms(edid).items():
                with self.subTest(name, product=edid[10:12].hex()):
                    self.assertEqual(extract(text), edid)

    def test_every_encoding_and_line_ending(self):
        for index, (name, text) in enumerate(forms(EDID).items()):
            for count, encoding in enumerate(ENCODINGS):
                ending = ("\n", "\r\n", "\r")[(index + count) % 3]
                with self.subTest(name, encoding=encoding, ending=ending):
                    self.assertEqual(extract(text.replace("\n", ending).encode(encoding)), EDID)

    def test_check_edids_reads_rows_in_every_encoding(self):
        whole = EDID + bytes(128)
        rows = "\r".join(whole[start : start + 16].hex(" ") for start in range(0, 256, 16))
        for encoding in ENCODINGS:
            file = mock.Mock(read_bytes=mock.Mock(return_value=rows.encode(encoding)))
            self.assertEqual(edids.read(file), whole, encoding)

    def test_text_from_a_pdf(self):
        self.assertEqual(extract(dump(EDID, between="\xa0").replace("ff", "\ufb00")), EDID)

    def test_extensions_are_kept(self):
        whole = with_clocks(71.8, 47.9, 143.6)
        dumps = {"Xorg": written(whole)["Xorg"], "base64": written(whole)["base64"]}
        for name, data in (printed_by_tools(whole) | dumps | {"binary": whole}).items():
            with self.subTest(name):
                self.assertEqual(extract(data), whole)

    def test_an_extension_must_be_announced_and_add_up(self):
        self.assertEqual(extract(EDID + bytes(128)), EDID)
        whole = with_clocks(71.8, 47.9, 143.6)
        for damaged in (whole[:200], whole[:200] + b"\1" + whole[201:]):
            self.assertEqual(extract(damaged), whole[:128])

    def test_binary_is_not_also_read_as_text(self):
        for byte in range(256):
            edid = changed(11, bytes([byte]))
            self.assertEqual(extract(edid), edid)

    def test_a_lucky_checksum_does_not_make_a_wrong_layout_right(self):
        # Read one cell too wide, the rows take in this column, which has every value in turn.
        for extra in range(256):
            self.assertEqual(extract(dump(EDID, f"{{bytes}} {extra:02x}", width=32)), EDID)

    def test_at_any_offset_in_a_binary_or_its_dump(self):
        for offset in range(240, 256):
            image = random.Random(offset).randbytes(offset) + EDID + b"\xff" * 99
            for data in (image, through("hexdump -C", image), through("xxd", image)):
                with self.subTest(offset=offset, begins=data[:12]):
                    self.assertEqual(extract(data), EDID)

    def test_the_same_edid_twice_is_one(self):
        self.assertEqual(extract(written(EDID)["Xorg"] * 2 + repr(EDID)), EDID)

    def test_a_second_read_fixes_a_first(self):
        self.assertEqual(extract(dump(EDID[:127] + b"\0") + "again:\n" + dump(EDID)), EDID)

    def test_a_misplaced_descriptor_is_no_reason_to_refuse(self):
        untidy = changed(108, b"\0\0\xfeB156XW02 V7\n   ")
        for name, data in (forms(untidy) | {"binary": untidy}).items():
            with self.subTest(name):
                self.assertEqual(extract(data), untidy)


class Refusals(unittest.TestCase):
    def refused(self, data, *words):
        with self.assertRaises(InputError) as caught:
            extract(data)
        for word in words:
            self.assertIn(word, str(caught.exception))

    def test_two_edids_are_both_named(self):
        self.refused(EDID + OTHER, "0x27ec", "0x44ed")
        others = forms(OTHER)
        for name, text in forms(EDID).items():
            for other in (others[name], others["base64"]):
                with self.subTest(name):
                    self.refused(f"{text}\nHDMI-1:\n{other}", "2 EDIDs", "0x27ec", "0x44ed")

    def test_two_edids_with_one_id(self):
        self.refused(dump(EDID) + dump(changed(54, b"\x20")), "2 EDIDs")

    def test_a_monitor_is_not_taken_for_a_damaged_panel(self):
        self.refused(dump(EDID[:127] + b"\0") + dump(OTHER), "2 EDIDs")

    def test_wrong_checksum(self):
        damaged = EDID[:127] + b"\0"
        for name, data in (forms(damaged) | {"binary": damaged}).items():
            with self.subTest(name):
                self.refused(data, "checksum is 0x00", "0x59")

    def test_wrong_version(self):
        self.refused(changed(18, b"\2"), "version is 2")

    def test_truncated(self):
        for data in (EDID[:100], dump(EDID[:100], "{at:02x}: {bytes}"), EDID[:100].hex()):
            self.refused(data, "100 of 128")

    def test_no_edid(self):
        self.refused("hello\n", "found no EDID")
        self.refused(b"\xff" * 256, "found no EDID")

    def test_garbled_appendix_names_its_rows(self):
        text = appendix(EDID).replace("\n08\t", "\n80\t").replace("\n72\t", "\n12\t")
        self.refused(text, "missing: 08, 72", "conflicting values: 12", "checksum 0x59")

    def test_row_at_odds_with_itself(self):
        self.refused(appendix(EDID).replace("\tEC\t", "\tED\t"), "conflicting values: 0A")

    def test_huge_input_is_refused(self):
        command = [sys.executable, "-B", ROOT / "scripts/auo-panel", "new", "/dev/zero"]
        done = subprocess.run(command, capture_output=True, text=True, timeout=60, check=False)
        self.assertEqual((done.returncode, done.stdout), (1, ""))
        self.assertIn("4 MiB", done.stderr)

    def test_more_false_headers_cost_no_more_readings(self):
        def readings(count):
            with mock.patch.object(layouts, "read_rows", wraps=layouts.read_rows) as read_rows:
                self.refused(f"{HEADER.hex(' ')} x\n" * count, "copy")
            return read_rows.call_count

        self.assertEqual(readings(250), readings(2500))


class Property(unittest.TestCase):
    """A random EDID in a random style is read back, and is refused once a byte is wrong."""

    def style(self, chance):
        before = ("", "\t", "> ", "{at:02x}: ", "{at:08X}  ", "{at} | ", "May 5 10:11:12 pi: ")
        after = ("", ",", " \\", "  |{text}|", "  {text}", " // row {at}", " {sum:02x}")
        byte = ("{:02x}", "{:X}", "{:#x}", "0x{:02X}", "{:02X}h", "${:02x}", "{}", "{:3}", "{:03o}")
        return {
            "line": chance.choice(before) + "{bytes}" + chance.choice(after),
            "byte": chance.choice((*byte, "{:08b}")),
            "between": chance.choice((" ", "  ", ",", ", ", ";", ":", "\t", " | ", "-")),
            "width": chance.choice((4, 8, 16, 32)),
        }

    def test_seeded(self):
        for seed in range(400):
            chance = random.Random(seed)
            edid = changed(8, chance.randbytes(10), chance.choice((EDID, OTHER)))
            edid = changed(20, chance.randbytes(34), edid)
            edid = changed(95, chance.randbytes(13), edid)
            damaged = bytearray(edid)
            damaged[chance.randrange(8, 128)] ^= chance.randrange(1, 256)
            style, encoding = self.style(chance), chance.choice(ENCODINGS)
            form = "Read 128 bytes from 0x50 on bus 2\n{}done in 12 ms\n"
            with self.subTest(seed=seed, **style):
                self.assertEqual(extract(form.format(dump(edid, **style)).encode(encoding)), edid)
                self.assertRaises(InputError, extract, form.format(dump(damaged, **style)))

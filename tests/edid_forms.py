# SPDX-License-Identifier: GPL-2.0-only
"""The forms in which people have an EDID, made from any block."""

import base64
import json
import subprocess
import textwrap

from auo_panel.panel import table
from harness.export.shared_tables import raw_edid

EDID = raw_edid(table.find("b156xw02-v7"))
OTHER = raw_edid(table.find("b156han04.4"))
TOOLS = (
    *("xxd", "xxd -p", "xxd -i", "xxd -b", "xxd -e", "xxd -u -g1 -c8", "xxd -c32", "xxd -c4"),
    *("hexdump", "hexdump -C", "hexdump -x", "hexdump -b", "edid-decode"),
    *("od", "od -b", "od -x", "od -Ax -tx1", "od -Ad -tx1z", "od -An -v -tu1", "od -td1"),
)


def changed(at, replacement, edid=EDID):
    block = bytearray(edid)
    block[at : at + len(replacement)] = replacement
    block[127] = -sum(block[:127]) % 256
    return bytes(block)


def at_clock(mhz, edid=EDID):
    """Its first detailed timing, with another clock."""
    return round(mhz * 100).to_bytes(2, "little") + edid[56:72]


def with_clocks(first, second, *extended, edid=EDID):
    """Under an ID that is in no table. The rest are in a CTA extension block."""
    base = changed(54, at_clock(first, edid) + at_clock(second, edid), changed(10, b"\1\2", edid))
    if not extended:
        return base
    timings = b"".join(at_clock(mhz, edid) for mhz in extended)
    return changed(126, b"\1", base) + changed(0, b"\2\3\4\0" + timings, bytes(128))


def through(command, data):
    done = subprocess.run(command.split(), input=data, capture_output=True, check=False)
    return done.stdout.decode()


def dump(data, line="{bytes}", byte="{:02x}", between=" ", width=16):
    """In @line: at, the offset; bytes; text, the same as characters; sum, a record's checksum."""
    text = ""
    for at in range(0, len(data), width):
        row = data[at : at + width]
        shown = "".join(chr(value) if 32 <= value < 127 else "." for value in row)
        numbers = between.join(map(byte.format, row))
        text += line.format(at=at, bytes=numbers, text=shown, sum=-(sum(row) + at) % 256) + "\n"
    return text


def appendix(edid, form="{0:02X}\tMeaning of DE\t{1:02X}\t{1:08b}\t{1}\t\n"):
    rows = "".join(form.format(at, byte) for at, byte in enumerate(edid))
    return f"10\tVSS\tGround\n11\tRxIN1\tData\nAddress\tFunction\tValue\n{rows}31 of 33\n"


def printed_by_tools(edid):
    return {command: through(command, edid) for command in TOOLS}


def written(edid):
    def rows(*arguments, **options):
        return dump(edid, *arguments, **options)

    def each(form, between="\n"):
        return between.join(form.format(at, byte) for at, byte in enumerate(edid))

    def wrapped(text, width):
        return "\n".join(textwrap.wrap(text, width, break_on_hyphens=False))

    cells = " ".join(hex(int.from_bytes(edid[at : at + 4], "big")) for at in range(0, 128, 4))
    ruler = " ".join(f"{column:02X}" for column in range(16))
    fields = {"header": 8, "serial number": 10, "version": 2, "basic params": 5, "the rest": 29}
    fields |= {f"descriptor {count}": 18 for count in (1, 2, 3, 4)} | {"end": 2}
    rest = iter(edid)
    return {
        "one line of hex": edid.hex().upper(),
        "hex wrapped inside a byte": wrapped(edid.hex(), 79),
        "colons": edid.hex(":"),
        "BitConverter": edid.hex("-").upper(),
        "ioreg": f'  | |   "IODisplayEDID" = <{edid.hex()}>',
        "NSData": f"<{edid.hex(' ', 4)}>",
        "SQL": f"INSERT INTO panels VALUES (1, X'{edid.hex()}');",
        "i2ctransfer": each("{1:#04x}", " "),
        "i2cget in a loop": each("{1:#04x}"),
        "i2cdump": f"    {ruler}    0123456789abcdef\n" + rows("{at:02x}: {bytes}    {text}"),
        "U-Boot's md.b": rows("8000{at:04x}: {bytes}  {text}"),
        "gdb": rows("0x4040{at:02x} <edid+{at}>:\t{bytes}", "{:#04x}", "\t", 8),
        "Format-Hex": f"{ruler}\n\n" + rows("{at:016X}   {bytes}  {text}", "{:02X}"),
        "Phoenix": f"EDID BYTES:\n0x {ruler}\n---\n" + rows("{at:02X} | {bytes}", "{:02X}"),
        "Wireshark": rows("{at:04x}   {bytes}   {text}"),
        "decimal offsets": rows("({at}) {bytes}", width=10),
        "Intel HEX": rows(":10{at:04X}00{bytes}{sum:02X}", "{:02X}", "") + ":00000001FF\n",
        "Intel HEX, 32 wide": rows(":20{at:04X}00{bytes}{sum:02X}", "{:02X}", "", 32),
        "S-records": "S00600004844521B\n" + rows("S113{at:04X}{bytes}{sum:02X}", "{:02X}", ""),
        "xrandr": "LVDS-1 connected\n\tEDID: \n" + rows("\t\t{bytes}", between="") + "\tDPMS: 0\n",
        "Xorg": rows("[  9.1] (II) modeset(0): \t{bytes}", between=""),
        "dmesg": rows("[    1.500{at:03}] \t[00] GOOD {bytes}"),
        "journalctl": rows("Dec 01 10:00:00 board kernel: \t[00] GOOD {bytes}"),
        "a log with other lines": rows("[ 2.1] edid: {bytes}\n[ 2.2] usb 1-1: new device"),
        "a log, copied from the header on": rows("12:00:01 edid: {bytes}")[15:],
        "quoted mail": "On 12 May you wrote:\n" + rows("> > {bytes}"),
        "a patch": "@@ -0,0 +1,8 @@\n" + rows("+\t{bytes},", "{:#04x}", ", "),
        "double spacing": rows("{at:04x} {bytes}\n"),
        "colours": rows("\x1b[32m{at:04x}\x1b[0m {bytes}", "\x1b[1;31m{:02x}\x1b[0m"),
        "old edid-decode": "".join(
            f"{name}: {bytes(next(rest) for _ in range(count)).hex(' ')}\n"
            for name, count in fields.items()
        ),
        "Arduino": "Reading EDID...\n" + rows(byte="{:X}"),
        "Arduino's monitor": rows("10:15:02.{at:03} -> {bytes}", "{:X}", width=8),
        "sigrok": each("i2c-1: Data read: {1:02X}\ni2c-1: ACK"),
        "logic analyser": "Time,Packet,Address,Data\n" + each("0.0{0}5,1,0xA1,{1:#04x},Read,ACK"),
        "Bus Pirate": "READ: " + each("0x{1:02X}  ACK", " "),
        "PowerShell": each("{1}"),
        "decimal index": each("{0:02} {1:02X}"),
        "binary digits": rows(byte="{:08b}", width=4),
        "JSON list": json.dumps({"type": "Buffer", "data": list(edid)}, indent=2),
        "JSON object": json.dumps(dict(enumerate(edid))),
        "JSON string": json.dumps(edid.decode("latin-1")),
        "a dump in JSON": json.dumps({"log": rows("\t{at:04x} {bytes}")}),
        "CSV": rows("{at},{bytes}", "{}", ","),
        "spreadsheet": rows('"{at:02X}";{bytes}', '"{:X}"', ";"),
        "Markdown": rows("| **{at:02X}** | {bytes} |", between=" | "),
        "HTML": rows("<tr><th>{at:02x}</th>{bytes}</tr>", '<td class="c1">{:02x}</td>', ""),
        "regedit": f'"EDID"=hex:{edid[:22].hex(",")},\\\n'
        + dump(edid[22:], "  {bytes},\\", "{:02x}", ",", 25),
        "C array": f"/* 0x80 bytes */\nu8 edid[0x80] = {{ // at 0x50\n{each('{1:#x}', ', ')} }};",
        "C with comments": rows("/* {at:#x} */ {bytes}, // 0x08 bytes", "{:#x}", ", ", 5),
        "C assignments": each("edid[{0}] = {1:#04x};"),
        "C string": rows('\t"{bytes}"', "\\x{:02x}", ""),
        "printf": "printf '" + each("\\{1:o}", "") + "'",
        "Java": each("(byte) 0x{1:02X}", ", "),
        "Java, signed": str([byte - 256 * (byte > 127) for byte in edid]),
        "assembler": rows("\tdb {bytes}", "{:03X}h", ", ", 8),
        "Pascal": rows("  {bytes},", "${:02X}", ", ", 12),
        "Basic": each("&H{1:X}", ", "),
        "Verilog": each("8'd{0}: data = 8'h{1:02x};"),
        "Python": repr(edid),
        "Python, several lines": "\n".join(f" {edid[at : at + 20]!r}" for at in range(0, 128, 20)),
        "devicetree bytes": f"edid = [{edid.hex(' ')}];",
        "devicetree cells": f"edid = <{cells}>;",
        "base64": base64.encodebytes(edid).decode(),
        "base64 in a plist": f"<data>\n\t{wrapped(base64.b64encode(edid).decode(), 44)}\n</data>",
        "base64 after words": "my EDID is\n" + base64.urlsafe_b64encode(b"x" + edid).decode(),
        "appendix": appendix(edid),
        "appendix, hex only": appendix(edid, "{0:02X}\tMeaning\t{1:02X}\n"),
        "appendix with spaces": appendix(edid, "{0:02X} Some meaning {1:02X} {1:08b} {1}\n"),
        "appendix in Markdown": appendix(edid, "| {0:02X} | Meaning | {1:02X} | {1:08b} | {1} |\n"),
    }

# SPDX-License-Identifier: GPL-2.0-only
"""Finds an EDID's base block in whatever file a person has."""

import codecs
import re
import sys
import unicodedata
from pathlib import Path

from . import appendix
from .table import InputError

MOST_BYTES = 4 << 20
BLOCK = 128
HEADER = bytes.fromhex("00ffffffffffff00")
BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What stands before the bytes on a line of an Xorg or kernel log, or of quoted mail.
LOG_PREFIX = re.compile(
    r"^(?:[>\s]*+)(?:.{0,200}?\((?:ii|--|\*\*)\) [^:]{0,40}:|\[[\d\s.]{1,20}\])?\s*+"
    r"(?:\[\w\w\] (?:good|bad|zero) )?"
)
OFFSET = re.compile(r"(?:0x)?([0-9a-f]{1,8})h?:\s*|([0-9a-f]{6,8})\s+(?=[0-9a-f]{2,4}(?:\s|$))")


def load(name: str) -> bytes:
    try:
        with sys.stdin.buffer if name == "-" else Path(name).open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as why:
        raise InputError(f"cannot read {name}: {why.strerror}") from None
    if len(data) > MOST_BYTES:
        raise InputError("the input is over 4 MiB: cut it down to the part with the EDID")
    if not data:
        raise InputError("the input is empty: a connector's edid file is, until the EDID is read")
    return data


def decode(data: bytes) -> str:
    """Only ASCII matters here, so any single-byte code page reads alike."""
    encoding = next((name for bom, name in BOMS if data.startswith(bom)), "utf-8-sig")
    if encoding == "utf-8-sig" and data.count(0) > len(data) // 4:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode("latin-1" if encoding == "utf-8-sig" else encoding, errors="replace")
    text = re.sub(r"\x1b\[[\d;]*m|[\u200b\ufeff\x1a]", "", unicodedata.normalize("NFKC", text))
    return "\n".join(text.lower().splitlines())


def line_bytes(line: str) -> tuple[int | None, bytes]:
    """The offset that a line of a dump gives, if any, and its bytes."""
    line = LOG_PREFIX.sub("", line)
    offset = OFFSET.match(line)
    found = bytearray()
    # Where there is an offset, there may be a column of text after the sixteenth byte.
    for word in re.split(r"[\s,;]+", line[offset.end() :] if offset else line):
        if not re.fullmatch(r"(?:[0-9a-f]{2})*", word) or (offset and len(found) >= 16):
            break
        found += bytes.fromhex(word)
    return int(offset[1] or offset[2], 16) if offset else None, bytes(found)


def dump_runs(text: str) -> list[bytes]:
    """Each unbroken run of lines of hex."""
    runs, last, repeats = [bytearray()], b"", False
    for line in filter(None, map(str.strip, text.split("\n"))):
        if line == "*":
            repeats = True
            continue
        offset, found = line_bytes(line)
        # hexdump and od leave out lines that repeat the one before.
        while repeats and last and len(runs[-1]) < min(offset or 0, BLOCK):
            runs[-1] += last
        last, repeats = found, False
        runs[-1] += found
        if not found and runs[-1]:
            runs.append(bytearray())
    return [bytes(run) for run in runs]


def swapped(run: bytes) -> bytes:
    """Plain hexdump prints little-endian words."""
    return bytes(run[index ^ 1] for index in range(len(run) & ~1))


def array_runs(text: str) -> list[bytes]:
    code = re.sub(r"/\*(?:[^*]|\*(?!/)){0,400}\*/|//.*", "", text)
    words = re.findall(r"(?:\b0|\\)x([0-9a-f]{1,2})\b", code)
    return [bytes(int(word, 16) for word in words)]


def blocks_in(runs: list[bytes]) -> list[bytes]:
    starts = ((run, at.start()) for run in runs for at in re.finditer(re.escape(HEADER), run))
    return list(dict.fromkeys(run[start : start + BLOCK] for run, start in starts))


def label(block: bytes) -> str:
    letters = int.from_bytes(block[8:10], "big")
    vendor = "".join(chr(64 + (letters >> shift & 31)) for shift in (10, 5, 0))
    return f"{vendor} {int.from_bytes(block[10:12], 'little'):#06x}"


def choose(blocks: list[bytes]) -> bytes:
    whole = [block for block in blocks if len(block) == BLOCK]
    if not whole:
        raise InputError(f"the EDID stops after {len(blocks[0])} of 128 bytes: copy all of it")
    if len(whole) > 1:
        found = ", ".join(map(label, whole[:8]))
        raise InputError(f"there are {len(whole)} EDIDs here ({found}): keep only the panel's")
    block = whole[0]
    if sum(block) % 256:
        raise InputError(
            f"the checksum is {block[-1]:#04x}, but the other bytes need"
            f" {-sum(block[:-1]) % 256:#04x}: a byte is wrong, so read or copy the EDID again"
        )
    return block


def extract(data: bytes) -> bytes:
    if data.startswith(HEADER):
        return choose([data[:BLOCK]])
    text = decode(data)
    rows = appendix.rows(text)
    if rows:
        return choose([appendix.assemble(rows)])
    dumps = dump_runs(text)
    blocks = blocks_in(dumps) or blocks_in([swapped(run) for run in dumps])
    blocks = blocks or blocks_in(array_runs(text))
    if not blocks:
        raise InputError(
            "found no EDID, which begins 00 ff ff ff ff ff ff 00: give its bytes in binary or"
            " hex, or an appendix with each byte's address in the first column"
        )
    return choose(blocks)


def read(name: str) -> bytes:
    return extract(load(name))

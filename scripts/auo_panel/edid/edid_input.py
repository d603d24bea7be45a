# SPDX-License-Identifier: GPL-2.0-only
"""Finds an EDID in whatever file a person has.

The file is read in every notation and layout. What begins with the header is a candidate, and
the base block's shape and checksum choose among those.
"""

import codecs
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from ..panel.table import InputError
from . import appendix, layouts, notations
from .edid_block import (
    HEADER,
    MAX_SIZE,
    SIZE,
    in_shape,
    is_version_1,
    label,
    sums_up,
    with_extensions,
)

MAX_BYTES = 4 << 20
BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Undo what copying from a PDF brings: full-width forms, a ligature and invisible marks.
TO_ASCII = {code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)} | {0xFB00: "ff"}
TO_ASCII |= {0x200B: "", 0xFEFF: ""}


def load(name: str) -> bytes:
    try:
        with sys.stdin.buffer if name == "-" else Path(name).open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as why:
        raise InputError(f"cannot read {name}: {why.strerror}") from None
    if len(data) > MAX_BYTES:
        raise InputError("the input is over 4 MiB: cut it down to the part with the EDID")
    if not data:
        raise InputError(
            "the input is empty: a connector's edid file stays so until its EDID is read"
        )
    return data


def decode(data: bytes) -> str:
    """Turn the file into text. Only ASCII matters, so every single-byte code page reads alike."""
    encoding = next((name for bom, name in BOMS if data.startswith(bom)), "utf-8-sig")
    if encoding == "utf-8-sig" and data.count(0) > len(data) // 4:
        # This is UTF-16 or UTF-32 that has no byte order mark, or that follows a start in ASCII.
        data = data.replace(b"\0", b"")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode("latin-1" if encoding == "utf-8-sig" else encoding, errors="replace")
    text = re.sub(r"\x1b\[[\d;]*[mK]", "", text.translate(TO_ASCII))
    return "\n".join(text.splitlines())


def in_binary(data: bytes) -> Iterator[bytes]:
    return (data[found.start() : found.start() + MAX_SIZE] for found in re.finditer(HEADER, data))


def candidates(data: bytes, text: str) -> Iterator[bytes]:
    yield from in_binary(data)
    for cells in notations.as_cells(text.lower()):
        yield from layouts.blocks(cells)
    for decoded in notations.as_bytes(text):
        yield from in_binary(decoded)


def believable(blocks: list[bytes]) -> list[bytes]:
    """Keep the best readings of each panel ID. The others are the same bytes, misread."""
    ranks = {block: (in_shape(block), sums_up(block)) for block in blocks if is_version_1(block)}
    best: dict[bytes, tuple[bool, bool]] = {}
    for block, rank in ranks.items():
        best[block[8:12]] = max(rank, best.get(block[8:12], rank))
    found = [block for block, rank in ranks.items() if any(rank) and rank == best[block[8:12]]]
    damaged = {block[8:12]: block for block in reversed(found) if not sums_up(block)}
    return [*filter(sums_up, found), *damaged.values()]


def fault(block: bytes) -> str:
    if len(block) < SIZE:
        return f"the EDID stops after {len(block)} of 128 bytes: copy all of it"
    if sums_up(block):
        return f"the EDID's version is {block[18]}, not 1: read or copy the EDID again"
    return (
        f"the checksum is {block[-1]:#04x}, but the other bytes need"
        f" {-sum(block[:-1]) % 256:#04x}: a byte is wrong, so read or copy the EDID again"
    )


def choose(blocks: list[bytes]) -> bytes:
    if not blocks:
        raise InputError(
            "found no EDID, which begins 00 ff ff ff ff ff ff 00: give all its bytes, in binary,"
            " as numbers or in base64"
        )
    found = believable(blocks)
    if len(found) > 1:
        labels = ", ".join(map(label, found[:8]))
        raise InputError(f"there are {len(found)} EDIDs here ({labels}): keep only the panel's")
    if found and sums_up(found[0]):
        return found[0]
    raise InputError(fault(max(found or blocks, key=is_version_1)))


def extract(data: bytes) -> bytes:
    text = decode(data)
    readings = dict.fromkeys(candidates(data, text))
    blocks = list(dict.fromkeys(reading[:SIZE] for reading in readings))
    # Other numbered lists can begin as an appendix does, so its faults do not always count.
    unread = not believable(blocks)
    tables = [rows for rows in appendix.tables(text.lower()) if unread or appendix.is_full(rows)]
    base = choose([*map(appendix.assemble, tables), *blocks])
    wholes = (with_extensions(reading) for reading in readings if reading.startswith(base))
    return max(wholes, key=len, default=base)


def read(name: str) -> bytes:
    return extract(load(name))

# SPDX-License-Identifier: GPL-2.0-only
"""Reads the fields of an EDID's base block."""

SIZE = 128
# No notebook panel has more than three extension blocks.
MAX_SIZE = 4 * SIZE
HEADER = bytes.fromhex("00ffffffffffff00")
NO_EXTENSIONS = "An extension block of the EDID is missing or damaged, and may have more timings."


def label(block: bytes) -> str:
    letters = int.from_bytes(block[8:10], "big")
    vendor = "".join(chr(64 + (letters >> shift & 31)) for shift in (10, 5, 0))
    return f"{vendor} {int.from_bytes(block[10:12], 'little'):#06x}"


def descriptors(block: bytes) -> list[bytes]:
    return [block[at : at + 18] for at in range(54, 126, 18)]


def strings(block: bytes) -> list[str]:
    """Return the product name and the free text, in the EDID's sequence."""
    return [
        descriptor[5:].partition(b"\n")[0].decode("latin-1").strip(" \0")
        for descriptor in descriptors(block)
        if descriptor[:4] in (b"\0\0\0\xfc", b"\0\0\0\xfe")
    ]


def sums_up(block: bytes) -> bool:
    return len(block) == SIZE and not sum(block) % 256


def with_extensions(reading: bytes) -> bytes:
    """Return the base block and its extensions, up to the first with a wrong checksum."""
    end = SIZE
    while end <= reading[126] * SIZE and sums_up(reading[end : end + SIZE]):
        end += SIZE
    return reading[:end]


def lacks_extensions(edid: bytes) -> bool:
    return len(edid) <= edid[126] * SIZE


def is_version_1(block: bytes) -> bool:
    """Check the version. Only 1 exists, so any other means that the bytes are misaligned."""
    return block[18:19] == b"\1"


def parts_in_place(block: bytes) -> int:
    """Count the descriptors that look valid, plus one for a plausible extension count.

    One wrong reading in 256 has a right checksum, so that alone cannot choose among many.
    """

    def is_descriptor(part: bytes) -> bool:
        if part[:2] == b"\0\0":
            return not part[2] and (part[3] <= 0x10 or part[3] >= 0xF7)
        width, height = part[2] | part[4] >> 4 << 8, part[5] | part[7] >> 4 << 8
        has_clock, has_border = part[1] > 0, part[15] or part[16]
        return has_clock and min(width, height) >= 200 and not has_border

    if len(block) != SIZE or not is_version_1(block):
        return 0
    return sum(map(is_descriptor, descriptors(block))) + (block[126] < 8)


def in_shape(block: bytes) -> bool:
    return parts_in_place(block) == 5

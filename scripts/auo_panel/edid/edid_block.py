# SPDX-License-Identifier: GPL-2.0-only
"""The fixed places in an EDID's base block."""

SIZE = 128
# With as many extension blocks as any notebook panel has.
LONGEST = 4 * SIZE
HEADER = bytes.fromhex("00ffffffffffff00")
NO_EXTENSIONS = "An extension block of the EDID is missing or damaged, and may have more timings."


def label(block: bytes) -> str:
    letters = int.from_bytes(block[8:10], "big")
    vendor = "".join(chr(64 + (letters >> shift & 31)) for shift in (10, 5, 0))
    return f"{vendor} {int.from_bytes(block[10:12], 'little'):#06x}"


def descriptors(block: bytes) -> list[bytes]:
    return [block[at : at + 18] for at in range(54, 126, 18)]


def strings(block: bytes) -> list[str]:
    """The product name and the free text, in order."""
    return [
        descriptor[5:].partition(b"\n")[0].decode("latin-1").strip(" \0")
        for descriptor in descriptors(block)
        if descriptor[:4] in (b"\0\0\0\xfc", b"\0\0\0\xfe")
    ]


def sums_up(block: bytes) -> bool:
    return len(block) == SIZE and not sum(block) % 256


def with_extensions(reading: bytes) -> bytes:
    """The base block, and those that it announces for as long as they add up."""
    end = SIZE
    while end <= reading[126] * SIZE and sums_up(reading[end : end + SIZE]):
        end += SIZE
    return reading[:end]


def lacks_extensions(edid: bytes) -> bool:
    return len(edid) <= edid[126] * SIZE


def is_version_1(block: bytes) -> bool:
    """There is no other, so a reading that has another is out of step."""
    return block[18:19] == b"\1"


def parts_in_place(block: bytes) -> int:
    """How many of the descriptors and the extension count look as they should.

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

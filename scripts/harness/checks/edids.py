# SPDX-License-Identifier: GPL-2.0-only
"""make check-edids: a folder of EDIDs through the real driver, against edid-decode."""

import re
import subprocess
from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path

from auo_panel.edid import edid_input
from auo_panel.panel import table

from ..export import shared_tables
from ..host import BUILD, Failure, fresh, need, say
from ..qemu import suites
from ..qemu.guest import Guest
from ..tally import Tally

# The virtual EEPROM holds this many bytes. An erased one reads as all ones.
RECORD = 1024
HEADER = bytes.fromhex("00ffffffffffff00")
ONE_LINK_KHZ = 88_000
MIN_PREFERRED_HZ = 50
SIZE_TOLERANCE_MM = 25
EDIDS_A_BOOT = 1500
SIDE = r"\s+[HV]front +(-?\d+) [HV]sync +(\d+) [HV]back +(-?\d+)[^\n]*"
TIMING = re.compile(rf"DTD(?: +\d+)?: +(\d+)x(\d+) .*? ([\d.]+) MHz([^\n]*){SIDE}{SIDE}")
STANDARD = re.compile(r"(?:DMT|VIC).*?: +(\d+)x(\d+) .* ([\d.]+) MHz")
RANGE = re.compile(r"Monitor ranges .*: (\d+)-(\d+) Hz V, .* max dotclock (\d+) MHz")
STEREO = re.compile("(?<!no 3D )stereo|interleaved|field sequential")

# A mode is the clock in kHz, and then the four running sums of each axis.
Mode = tuple[int, ...]


@dataclass(frozen=True)
class Sample:
    path: Path
    edid: bytes
    link: str
    # These are the detailed timings that have the first one's size.
    modes: list[Mode]
    # The kernel may report the timing's size, unless that is garbage, or the size in cm.
    sizes_mm: list[list[int]]
    # The depth is 0 if the base block gives none.
    bpc: int
    decoded: str


def sums(active: int, front: int, sync: int, back: int) -> list[int]:
    """A sync that overruns the total ends with it, as the kernel has it."""
    total = active + front + sync + back
    return [active, active + front, min(active + front + sync, total), total]


def read(path: Path) -> bytes:
    """Read a binary EDID, or the first one in rows of 16 hex bytes, with all its extensions."""
    raw = path.read_bytes()
    if not raw.startswith(HEADER):
        rows = ("".join(line.split()) for line in edid_input.decode(raw).split("\n"))
        raw = bytes.fromhex("".join(row for row in rows if re.fullmatch("[0-9a-fA-F]{32}", row)))
    return HEADER + raw.split(HEADER)[1] if HEADER in raw else b""


def edid_decode(edid: bytes) -> str:
    done = subprocess.run(["edid-decode", "-s"], input=edid, capture_output=True, check=False)
    return done.stdout.decode(errors="replace")


def mode_of(timing: re.Match[str]) -> Mode:
    lengths = [int(length) for length in timing.groups()[4:]]
    h, v = sums(int(timing[1]), *lengths[:3]), sums(int(timing[2]), *lengths[3:])
    return (round(float(timing[3]) * 1000), *h, *v)


def rate(mode: Mode) -> int:
    return round(mode[0] * 1000 / (mode[4] * mode[8]))


def decode(path: Path) -> Sample | None:
    """Decode the file with edid-decode. Return None if it has no detailed timing to offer."""
    edid = read(path)[:RECORD]
    # A malformed extension can crash it, and the base block alone is then the next best.
    text = edid_decode(edid) or edid_decode(edid[:128])
    # The kernel takes no stereo timing, for any driver.
    timings = [found for found in TIMING.finditer(text) if not STEREO.search(found[4])]
    if not timings:
        return None
    timing, khz = timings[0], mode_of(timings[0])[0]
    size = re.search(r"(\d+) mm x (\d+) mm", timing[4])
    rough = [10 * edid[21], 10 * edid[22]]
    exact = [int(mm) for mm in size.groups()] if size else [0, 0]
    plausible = all(
        mm and (not cm or abs(mm - cm) <= SIZE_TOLERANCE_MM)
        for mm, cm in zip(exact, rough, strict=True)
    )
    depth = re.search(r"Bits per primary color channel: (\d+)", text)
    edp = "DisplayPort interface" in text or khz > 2 * ONE_LINK_KHZ
    return Sample(
        path,
        edid.ljust(RECORD, b"\xff"),
        "edp" if edp else "dual" if khz > ONE_LINK_KHZ else "lvds",
        [mode_of(other) for other in timings if other.group(1, 2) == timing.group(1, 2)],
        ([exact, rough] if plausible else [rough]) if size else [],
        int(depth[1]) if depth else 0,
        text,
    )


def own_samples() -> Path:
    """Write the five datasheets' EDIDs, and each again with an unknown ID and a slow rate first."""
    folder = fresh(BUILD / "edids")
    for panel in table.panels():
        edid = bytearray(shared_tables.raw_edid(panel))
        (folder / f"{panel.key}.bin").write_bytes(edid)
        edid[11] ^= 128
        edid[72:90] = edid[54:72]
        edid[54:56] = (panel["mode.clock"] // 15).to_bytes(2, "little")
        edid[127] = -sum(edid[:127]) % 256
        (folder / f"{panel.key}-unknown.bin").write_bytes(edid)
    return folder


def in_table(sample: Sample) -> list[Mode]:
    """Return the table's mode, which wins if the EDID has an entry's ID and link."""
    for panel in table.panels():
        link = "edp" if panel.edp else "dual" if panel.dual else "lvds"
        if (shared_tables.raw_edid(panel)[8:12], link) == (sample.edid[8:12], sample.link):
            h, v = vars(panel.timing.h).values(), vars(panel.timing.v).values()
            return [(panel["mode.clock"], *sums(*h), *sums(*v))]
    return []


def is_further_rate(mode: Mode, sample: Sample) -> bool:
    """Tell whether the mode has the native size, and the EDID lists it or its ranges allow it."""
    khz, size = mode[0], mode[1::4]
    if size != sample.modes[0][1::4] or rate(mode) in map(rate, sample.modes):
        return False
    listed = [(int(x), int(y), float(mhz)) for x, y, mhz in STANDARD.findall(sample.decoded)]
    return (*size, khz / 1000) in listed or any(
        int(minimum) <= rate(mode) <= int(maximum) and khz <= 1000 * int(mhz)
        for minimum, maximum, mhz in RANGE.findall(sample.decoded)
    )


def wrong_modes(wanted: list[Mode], preferred: Mode, others: list[Mode]) -> str:
    offered = [preferred, *others]
    if extra := [mode for mode in offered if mode not in wanted]:
        return f"it offers {extra}, and the EDID has {wanted}"
    if missing := {rate(mode) for mode in wanted} - {rate(mode) for mode in offered}:
        return f"it does not offer {sorted(missing)} Hz"
    fast = [mode for mode in wanted if rate(mode) >= MIN_PREFERRED_HZ]
    best = fast[0] if fast else max(wanted, key=rate)
    return "" if preferred == best else f"it prefers {preferred}, not {best}"


def fault(sample: Sample, rows: dict[str, list[str]]) -> str:
    if not rows["edid"]:
        return "the driver gave no mode"
    size, (bpc,), (backlight_cycled,), (broken,) = (
        [*map(int, c.split())] for c in rows["edid"][0].split("|")
    )
    preferred, *others = (tuple(map(int, row.split())) for row in rows["preferred"] + rows["other"])
    entry = in_table(sample)
    others = [mode for mode in others if entry or not is_further_rate(mode, sample)]
    if wrong := wrong_modes(entry or sample.modes, preferred, others):
        return wrong
    if not entry and sample.sizes_mm and size not in sample.sizes_mm:
        return f"the size is {size} mm, not {sample.sizes_mm[0]}"
    if not entry and sample.bpc and bpc != sample.bpc:
        return f"the depth is {bpc} bits, not {sample.bpc}"
    if broken:
        return f"rules {broken:#x} of the checker were broken"
    return "" if backlight_cycled else "the backlight did not come on and then go off"


def run_batch(
    guest: Guest, link: str, samples: list[Sample], tally: Tally, override: bytes = b""
) -> None:
    (guest.root / "edids").write_bytes(b"".join(sample.edid for sample in samples))
    job = suites.job([])
    if override:
        (guest.root / "lib/firmware").mkdir(parents=True, exist_ok=True)
        (guest.root / "lib/firmware/panel.bin").write_bytes(override)
        job += "printf panel.bin > /sys/module/drm/parameters/edid_firmware\n"
    job += f"modprobe auo-notebook-corpus file=/edids count={len(samples)} {link=}"
    log = guest.boot(f"edids-{link}", job, seconds=300 + len(samples))
    rows: dict[int, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for kind, number, row in re.findall(rf"^(\w+)\|{link}\|(\d+)\|(.*)", log, re.MULTILINE):
        rows[int(number)][kind].append(row)
    faults = [(sample.path, fault(sample, rows[number])) for number, sample in enumerate(samples)]
    wrong = [f"     {path}: {why}" for path, why in faults if why]
    title = f"{guest.kernel}: {link}{', drm.edid_firmware' * bool(override)}"
    tally.add(title, Tally(len(samples) - len(wrong), len(wrong)))
    for line in wrong:
        print(line)


def with_edid_firmware(guest: Guest, right: Sample, tally: Tally) -> None:
    """drm.edid_firmware must replace both an EDID with another clock and an erased one."""
    wrong = bytearray(right.edid)
    wrong[72], wrong[127] = (wrong[72] + 1) % 256, (wrong[127] - 1) % 256
    connected = [replace(right, edid=edid) for edid in (bytes(wrong), b"\xff" * RECORD)]
    run_batch(guest, right.link, connected, tally, right.edid[:128])


def run_all(guest: Guest, folder: Path | None, tally: Tally) -> None:
    need("edid-decode")
    own, folder = not folder, folder or own_samples()
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    if not paths:
        raise Failure(f"EDIDS={folder}: give a folder of EDIDs, in binary or as rows of hex")
    say(f"Decoding {len(paths)} files")
    samples = []
    for path in paths:
        if not read(path):
            tally.skip(str(path), "no EDID found: give it in binary, or as rows of 16 hex bytes")
        elif sample := decode(path):
            samples.append(sample)
        else:
            tally.skip(str(path), "edid-decode finds no detailed timing, or only a stereo one")
    for link in ("lvds", "dual", "edp"):
        same = [sample for sample in samples if sample.link == link]
        for first in range(0, len(same), EDIDS_A_BOOT):
            run_batch(guest, link, same[first : first + EDIDS_A_BOOT], tally)
        if own and (unknown := [sample for sample in same if not in_table(sample)]):
            with_edid_firmware(guest, unknown[0], tally)

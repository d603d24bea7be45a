# SPDX-License-Identifier: GPL-2.0-only
"""Runs dtc and fdtoverlay, so that whatever goes wrong in them becomes one message."""

import re
import subprocess
import tempfile
from pathlib import Path

from ..panel.table import InputError

# The largest real trees take a fraction of a second, and some damaged ones make dtc loop.
TIMEOUT_S = 10


class RejectedError(InputError):
    """The program ran, and did not take its input."""


def _run(*command: str | Path, stdin: bytes = b"") -> bytes:
    try:
        done = subprocess.run(
            command, input=stdin, capture_output=True, timeout=TIMEOUT_S, check=False
        )
    except FileNotFoundError:
        raise InputError(f"{command[0]} is missing: install device-tree-compiler") from None
    except subprocess.TimeoutExpired:
        raise RejectedError(f"{command[0]} did not finish in {TIMEOUT_S} s") from None
    if done.returncode:
        # The complaint may quote the input, which must not reach a terminal as it is.
        first = done.stderr.decode("ascii", "replace").strip().partition("\n")[0]
        said = re.sub(r"[^ -~]", "?", first.replace("<stdout>: ", ""))[:200]
        raise RejectedError(f"{command[0]} says: {said}" if said else f"{command[0]} crashed")
    return done.stdout


def from_blob(blob: bytes) -> bytes:
    """Passes the blob through dtc, which fails if it is damaged."""
    return _run("dtc", "-q", "-I", "dtb", "-O", "dtb", "-", stdin=blob)


def from_folder(folder: Path) -> bytes:
    return _run("dtc", "-q", "-I", "fs", "-O", "dtb", folder.resolve())


def from_source(source: str) -> bytes:
    return _run("dtc", "-q", "-@", "-I", "dts", "-O", "dtb", "-", stdin=source.encode())


def apply(base: bytes, overlay: bytes) -> bytes:
    """The merged tree, made by the same libfdt code as U-Boot's "fdt apply"."""
    with tempfile.TemporaryDirectory() as folder:
        board, dtbo, merged = (Path(folder, name) for name in ("board", "overlay", "merged"))
        board.write_bytes(base)
        dtbo.write_bytes(overlay)
        _run("fdtoverlay", "-i", board, "-o", merged, dtbo)
        return merged.read_bytes()

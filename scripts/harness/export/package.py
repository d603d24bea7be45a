# SPDX-License-Identifier: GPL-2.0-only
"""make deb: the package of the DKMS source, the tools, the overlays and the manual."""

import gzip
import os
import shutil
from email.utils import formatdate
from pathlib import Path

from auo_panel.panel import table

from ..host import BUILD, ROOT, fresh, need, run
from . import git, overlays

NAME = "panel-auo-notebook-dkms"
DEBIAN = ROOT / "packaging/debian"
SHARE = "usr/share/panel-auo-notebook"
# These keep their places under SHARE, so auo-panel finds its modules and the driver's table,
# and a path that the manual or a message names is still right.
AS_IN_CHECKOUT = (
    "README.md",
    "Documentation",
    "dt-bindings",
    "scripts/auo-panel",
    "scripts/auo_panel",
    table.MODELS.relative_to(ROOT),
)
LITTER = shutil.ignore_patterns(".*", "*~", "__pycache__")


def copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    if source.is_dir():
        shutil.copytree(source, target, ignore=LITTER)
    else:
        shutil.copy(source, target)


def link(name: Path, target: Path) -> None:
    name.symlink_to(os.path.relpath(target, name.parent))


def describe(root: Path, version: str) -> None:
    """Add what dpkg reads and runs, and the changelog."""
    maintainer = str(git.submitter() or git.PROJECT)
    (root / "DEBIAN").mkdir()
    for name in ("control", "preinst", "postinst", "prerm", "postrm", "triggers"):
        text = (DEBIAN / name).read_text().replace("@VERSION@", version)
        (root / "DEBIAN" / name).write_text(text.replace("@MAINTAINER@", maintainer))
    entry = f"{NAME} ({version}) unstable; urgency=medium\n\n  * Release {version}.\n\n"
    entry += f" -- {maintainer}  {formatdate(localtime=True)}\n"
    (root / f"usr/share/doc/{NAME}/changelog.gz").write_bytes(
        gzip.compress(entry.encode(), mtime=0)
    )


def lay_out(root: Path, built_overlays: list[Path]) -> str:
    """Fill an empty folder with the package's files, and return its version."""
    run("sh", ROOT / "packaging/dkms.sh", "stage", root)
    version = next((root / "usr/src").iterdir()).name.rpartition("-")[2]
    share, doc = root / SHARE, root / "usr/share/doc" / NAME
    for name in AS_IN_CHECKOUT:
        copy(ROOT / name, share / name)
    for overlay in built_overlays:
        copy(overlay, share / "overlays" / overlay.name)
    copy(ROOT / "packaging/dkms-functions.sh", share / "dkms-functions.sh")
    copy(ROOT / "scripts/auo-panel-doctor", root / "usr/bin/auo-panel-doctor")
    copy(DEBIAN / "initramfs-hook", root / "usr/share/initramfs-tools/hooks/panel-auo-notebook")
    copy(DEBIAN / "copyright", doc / "copyright")
    describe(root, version)

    for path in (root, *root.rglob("*")):
        path.chmod(0o755 if path.is_dir() or path.read_bytes().startswith(b"#!") else 0o644)
    link(root / "usr/bin/auo-panel", share / "scripts/auo-panel")
    # Only a link, since small board images tell dpkg to leave out /usr/share/doc.
    link(doc / "manual", share / "Documentation")
    return version


def build() -> Path:
    need("dpkg")
    root = fresh(BUILD / "deb")
    deb = BUILD / f"{NAME}_{lay_out(root, overlays.build())}_all.deb"
    # Ubuntu would choose zstd, which Debian 11 cannot unpack.
    run("dpkg-deb", "--root-owner-group", "-Zxz", "--build", root, deb)
    shutil.rmtree(root)
    # The manual installs build/NAME_*_all.deb, which must match one file.
    for other in set(BUILD.glob(f"{NAME}_*_all.deb")) - {deb}:
        other.unlink()
    return deb

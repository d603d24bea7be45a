# SPDX-License-Identifier: GPL-2.0-only
"""make deb: the DKMS package."""

import gzip
import shutil
from email.utils import formatdate
from pathlib import Path

from ..host import BUILD, ROOT, fresh, need, run
from . import git

NAME = "panel-auo-notebook-dkms"
DEBIAN = ROOT / "packaging/debian"


def build() -> Path:
    need("dpkg")
    root = fresh(BUILD / "deb")
    run("sh", ROOT / "packaging/dkms.sh", "stage", root)
    version = next((root / "usr/src").iterdir()).name.rpartition("-")[2]
    maintainer = str(git.submitter() or git.PROJECT)

    def put(source: Path, target: str) -> None:
        (root / target).parent.mkdir(parents=True, exist_ok=True)
        text = source.read_text().replace("@VERSION@", version)
        (root / target).write_text(text.replace("@MAINTAINER@", maintainer))

    for name in ("control", "postinst", "prerm", "triggers"):
        put(DEBIAN / name, f"DEBIAN/{name}")
    put(DEBIAN / "initramfs-hook", "usr/share/initramfs-tools/hooks/panel-auo-notebook")
    put(DEBIAN / "copyright", f"usr/share/doc/{NAME}/copyright")
    put(ROOT / "scripts/auo-panel-doctor", "usr/bin/auo-panel-doctor")
    entry = f"{NAME} ({version}) unstable; urgency=medium\n\n  * Release {version}.\n\n"
    entry += f" -- {maintainer}  {formatdate(localtime=True)}\n"
    (root / f"usr/share/doc/{NAME}/changelog.gz").write_bytes(
        gzip.compress(entry.encode(), mtime=0)
    )

    for path in (root, *root.rglob("*")):
        path.chmod(0o755 if path.is_dir() or path.read_bytes().startswith(b"#!") else 0o644)
    deb = BUILD / f"{NAME}_{version}_all.deb"
    run("dpkg-deb", "--root-owner-group", "--build", root, deb)
    shutil.rmtree(root)
    return deb

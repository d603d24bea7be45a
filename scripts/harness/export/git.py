# SPDX-License-Identifier: GPL-2.0-only
"""Commits against a kernel tree, made in a small repository of only the files that they touch."""

import shutil
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from ..host import ROOT, attempt, fresh, need, run


@dataclass(frozen=True)
class Identity:
    name: str
    email: str

    def __str__(self) -> str:
        return f"{self.name} <{self.email}>"


PROJECT = Identity("panel-auo-notebook developers", "panel-auo-notebook@example.org")


def submitter() -> Identity | None:
    """The user's own git identity, never one that git guessed from the host's name."""
    if not shutil.which("git"):
        return None
    found = attempt("git", "-c", "user.useConfigOnly=true", "var", "GIT_AUTHOR_IDENT", cwd=ROOT)
    name, _, rest = found.stdout.partition(" <")
    return None if found.returncode else Identity(name, rest.partition(">")[0])


def head(tree: Path) -> str | None:
    return run("git", "rev-parse", "HEAD", cwd=tree).strip() if (tree / ".git").exists() else None


class Repository:
    def __init__(self, folder: Path, author: Identity) -> None:
        need("git")
        self.folder = folder
        self.author = author
        self.git("init", "-q", "--template=")

    def git(self, *arguments: str | Path, stdin: str = "") -> str:
        """With none of the user's configuration, which could sign off or number on its own."""
        settings = ["GIT_CONFIG_GLOBAL=/dev/null", "GIT_CONFIG_NOSYSTEM=1"]
        for role in ("AUTHOR", "COMMITTER"):
            settings += [f"GIT_{role}_NAME={self.author.name}"]
            settings += [f"GIT_{role}_EMAIL={self.author.email}"]
        clear = ("-uGIT_DIR", "-uGIT_WORK_TREE", "-uGIT_INDEX_FILE")
        return run("env", *clear, *settings, "git", *arguments, cwd=self.folder, stdin=stdin)

    def record(self, message: str, paths: Iterable[str], *options: str) -> None:
        self.git("add", "-f", "--", *paths)
        self.git("commit", "-q", "--cleanup=whitespace", "-F-", *options, stdin=message)

    def commit(self, message: str, files: dict[str, str], *options: str) -> None:
        for name, text in files.items():
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self.folder / name).write_text(text, errors="surrogateescape")
        self.record(message, files, *options)


def based_on(folder: Path, author: Identity, files: dict[str, str]) -> Repository:
    repository = Repository(fresh(folder), author)
    repository.commit("base", files)
    return repository

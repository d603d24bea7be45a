# SPDX-License-Identifier: GPL-2.0-only
"""The package's files, away from the checkout. make test-install installs them."""

import ast
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from harness.export import package
from harness.host import ROOT


class Package(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        folder = Path(scratch.name)
        (folder / "board.dtbo").write_bytes(b"\xd0\x0d\xfe\xed")
        cls.version = package.lay_out(folder / "built", [folder / "board.dtbo"])
        # Moved, as dpkg moves it, so that a link to where it was built would break.
        cls.root = (folder / "built").rename(folder / "root")
        cls.share = cls.root / package.SHARE

    def output(self, *command):
        alone = {"PATH": os.environ["PATH"]}
        done = subprocess.run(command, cwd="/", env=alone, capture_output=True, text=True)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return done.stdout

    def test_auo_panel_answers_as_in_the_checkout_and_writes_nothing(self):
        for words in (["--help"], ["list"], ["show", "b156xw02-v7"]):
            with self.subTest(words):
                self.assertEqual(
                    self.output(self.root / "usr/bin/auo-panel", *words),
                    self.output(ROOT / "scripts/auo-panel", *words),
                )
        self.assertEqual(list(self.root.rglob("__pycache__")), [])

    def test_no_pattern_needs_more_than_python_3_10(self):
        """The linters cannot see a possessive quantifier or an atomic group, which are 3.11's."""
        for source in ROOT.glob("scripts/**/*.py"):
            for node in ast.walk(ast.parse(source.read_text())):
                if isinstance(node, ast.Constant) and isinstance(node.value, str):
                    self.assertNotRegex(node.value, r"(?<![\\[])[*+?}]\+|\(\?>", source)

    def test_the_doctor_runs(self):
        self.assertIn("usage", self.output(self.root / "usr/bin/auo-panel-doctor", "--help"))

    def test_overlays_are_where_the_manual_says(self):
        folder = "usr/share/panel-auo-notebook/overlays/"
        self.assertIn(f"/{folder}", (ROOT / "Documentation/installing.rst").read_text())
        self.assertEqual((self.root / folder / "board.dtbo").read_bytes(), b"\xd0\x0d\xfe\xed")

    def test_the_manual_has_every_page_that_the_readme_links(self):
        pages = re.findall(r"\]\(Documentation/([^)#]+)", (self.share / "README.md").read_text())
        self.assertIn("installing.rst", pages)
        for page in pages:
            self.assertTrue((self.root / "usr/share/doc" / package.NAME / "manual" / page).exists())

    def test_dkms_has_every_source_of_the_driver(self):
        source = self.root / f"usr/src/panel-auo-notebook-{self.version}"
        wanted = [*ROOT.glob("drivers/**/*.[ch]"), *ROOT.glob("include/**/*.*"), ROOT / "Kbuild"]
        missing = [path for path in wanted if not (source / path.relative_to(ROOT)).exists()]
        self.assertEqual(missing, [])

# SPDX-License-Identifier: GPL-2.0-only
"""Which kernels the build takes to cast a panel for U-Boot's logo. make test boots both kinds."""

import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from harness.host import ROOT

NAME = "panel_simple_loader_protect"
SOURCE = "drivers/gpu/drm/panel/panel-simple.c"
EXPORTED = f"int {NAME}(struct drm_panel *panel)\n{{\n}}\nEXPORT_SYMBOL({NAME});\n"
STATIC = f"static int {NAME}(void)\n{{\n}}\nEXPORT_SYMBOL(other);\n"


def casts(files, panel_simple="y"):
    with tempfile.TemporaryDirectory() as tree:
        for name, text in files.items():
            Path(tree, name).parent.mkdir(parents=True, exist_ok=True)
            Path(tree, name).write_text(text)
        rules = f"all: ; @echo $(ccflags-y)\ninclude {ROOT}/include/Kbuild.compat\n"
        kbuild = [f"srctree={tree}", f"objtree={tree}", f"auo-top={ROOT}", "obj=."]
        command = ["make", "-f-", *kbuild, f"CONFIG_DRM_PANEL_SIMPLE={panel_simple}"]
        flags = subprocess.check_output(command, input=rules, text=True)
    return {"0": False, "1": True}[re.search(r"LOADER_PROTECT=(\S*)", flags)[1]]


class LogoCast(unittest.TestCase):
    def test_a_headers_package(self):
        for name, expected in (NAME, True), ("rockchip_drm_panel_loader_protect", False):
            symbols = f"0x1234abcd\t{name}\tvmlinux\tEXPORT_SYMBOL\t\n"
            self.assertEqual(casts({"Module.symvers": symbols}), expected)

    def test_a_tree_that_is_not_built_yet(self):
        self.assertTrue(casts({SOURCE: EXPORTED}))
        self.assertTrue(casts({SOURCE: EXPORTED}, panel_simple="m"))
        self.assertFalse(casts({SOURCE: EXPORTED}, panel_simple=""))
        self.assertFalse(casts({SOURCE: STATIC}))

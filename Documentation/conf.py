# SPDX-License-Identifier: GPL-2.0-only
"""Sphinx settings, for make docs."""

project = "panel-auo-notebook"
highlight_language = "none"
html_show_copyright = False

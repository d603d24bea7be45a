# SPDX-License-Identifier: GPL-2.0-only
"""What auo-panel check is made of: file formats, then levels, then rules and the diagram."""

# SPDX-License-Identifier: GPL-2.0-only
"""The bring-up tool, and the reader of the driver's table that every script shares."""

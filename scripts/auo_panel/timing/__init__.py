# SPDX-License-Identifier: GPL-2.0-only
"""Clocks, blanking and hosts."""

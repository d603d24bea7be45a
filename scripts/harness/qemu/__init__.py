# SPDX-License-Identifier: GPL-2.0-only
"""Kernels, modules, boards and guests. Imports nothing from export/ or checks/."""

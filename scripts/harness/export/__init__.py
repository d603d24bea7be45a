# SPDX-License-Identifier: GPL-2.0-only
"""What leaves the project: backport, series, package, overlays. Imports no check."""

# SPDX-License-Identifier: GPL-2.0-only
"""From anything pasted to a decoded EDID."""

# SPDX-License-Identifier: GPL-2.0-only
"""One file for each verb that ends with "N passed"."""

# SPDX-License-Identifier: GPL-2.0-only
"""What the Makefile's verbs run: kernel builds, QEMU boots and patch export."""

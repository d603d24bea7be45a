/* SPDX-License-Identifier: GPL-2.0-only */
/* compat/kunit.h supplies of_overlay_apply_kunit(). */

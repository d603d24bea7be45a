/* SPDX-License-Identifier: GPL-2.0-only */
/* compat/core.h supplies DEFINE_GUARD() and guard(). */

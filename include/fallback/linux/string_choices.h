/* SPDX-License-Identifier: GPL-2.0-only */
/* This comes first, as it may have a function of that name. */
#include <linux/string_helpers.h>

#define str_on_off(on) ((on) ? "on" : "off")

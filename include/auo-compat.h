/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Included ahead of each of the driver's files, to lend an older kernel the
 * newest API. A shim is a macro that leads to an auo_compat_ name, so that it
 * cannot clash with a part of that API which a vendor has backported.
 */

#include "auo-probed.h"

#include "compat/core.h"
#include "compat/dp.h"
#include "compat/edid.h"
#include "compat/of.h"
#include "compat/rockchip.h"

#include "compat/panel.h"

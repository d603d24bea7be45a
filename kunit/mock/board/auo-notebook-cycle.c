// SPDX-License-Identifier: GPL-2.0-only
/*
 * Turns a running display off and on again after each of some gaps, and prints
 * the times. From userspace, starting a program would outlast the hold.
 */

#include <drm/drm_atomic_helper.h>

#include "../rig.h"
#include "board.h"

static unsigned int gaps_ms[32], num_gaps;
module_param_array(gaps_ms, uint, &num_gaps, 0444);
MODULE_PARM_DESC(gaps_ms, "From the end of each off request to the next on");

static int __init cycle_init(void)
{
	struct drm_device *drm = drvdata_at("/display@a000000");
	struct auo_virtual *vp = drvdata_at("/virtual-panel");

	if (!drm || !vp)
		return -ENODEV;

	for (int i = 0; i < num_gaps; i++) {
		unsigned int power_ups = vp->judge.rises[PIN_VDD];
		ktime_t start = ktime_get_boottime(), off, on;
		void *state = drm_atomic_helper_suspend(drm);

		if (IS_ERR(state))
			return PTR_ERR(state);

		off = ktime_get_boottime();
		auo_rig_sleep_us(gaps_ms[i] * USEC_PER_MSEC);
		on = ktime_get_boottime();
		if (drm_atomic_helper_resume(drm, state) || !auo_virtual_get(vp, PIN_LIGHT))
			return -EIO;

		pr_info("cycle|%u|%lld|%lld|%u\n", gaps_ms[i], ktime_us_delta(off, start),
			ktime_us_delta(vp->judge.rose[PIN_LIGHT], on),
			vp->judge.rises[PIN_VDD] - power_ups);
	}

	return 0;
}
module_init(cycle_init);

MODULE_DESCRIPTION("AUO notebook panel tests: off and on again, with exact gaps");
MODULE_LICENSE("GPL");

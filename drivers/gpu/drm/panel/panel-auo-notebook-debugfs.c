// SPDX-License-Identifier: GPL-2.0-only
/*
 * The status file. It is not under the connector, where .debugfs_init would put
 * it, as it is most needed when no display driver has made one.
 */

#include <linux/debugfs.h>
#include <linux/device.h>
#include <linux/seq_file.h>

#include <drm/drm_edid.h>

#include "panel-auo-notebook.h"

static const char *const auo_mode_sources[] = {
	[AUO_MODE_UNCHOSEN] = "not asked yet",
	[AUO_MODE_NONE] = "nowhere",
	[AUO_MODE_TABLE] = "table",
	[AUO_MODE_EDID] = "EDID",
	[AUO_MODE_TIMING] = "panel-timing",
};

static const char *auo_state_name(const struct auo_panel *p)
{
	if (p->ladder.rung == AUO_OFF)
		return p->ladder.hpd_missing ? "off, HPD did not rise" : "off";
	if (!p->requests.of[AUO_HOST].rung)
		return p->requests.of[AUO_FIRMWARE].rung ? "as firmware left it" : "VDD held";
	if (p->ladder.rung < AUO_VIDEO)
		return "prepared";

	return p->ladder.rung == AUO_LIT ? "lit" : "video, dark";
}

static void auo_show_ms(struct seq_file *s, u64 us)
{
	u32 fraction = do_div(us, USEC_PER_MSEC);

	if (us || fraction)
		seq_printf(s, " %7llu.%u", us, fraction / 100);
	else
		seq_printf(s, " %9s", "-");
}

static int auo_status_show(struct seq_file *s, void *unused)
{
	struct auo_panel *p = dev_get_drvdata(s->private);
	unsigned int step;
	char vendor[4];
	u16 product;

	guard(mutex)(&p->edid_lock);
	guard(auo_panel)(p);

	seq_printf(s, "model: %s\n", (p->figures.edid_id ? &p->figures : p->named)->name);

	if (p->fitted_id) {
		drm_edid_decode_panel_id(p->fitted_id, vendor, &product);
		seq_printf(s, "edid: %s 0x%04x%s\n", vendor, product,
			   p->named->edid_id && p->named->edid_id != p->fitted_id ?
			   ", another panel" : "");
	} else {
		seq_puts(s, "edid: none\n");
	}

	seq_printf(s, "figures: %s%s\n", p->figures.edid_id ? "table" : "cautious",
		   p->figures.given ? " and node" : "");
	seq_printf(s, "mode from: %s\nstate: %s\n\n%-21s %9s %9s %9s\n",
		   auo_mode_sources[p->mode_source], auo_state_name(p),
		   "step, ms", "last", "least", "most");

	for (step = 0; step < AUO_NUM_STEPS; step++) {
		struct auo_range limits = auo_step_limits_us(p, step);

		seq_printf(s, "%-21s", auo_step_name(step));
		auo_show_ms(s, ktime_to_us(p->ladder.step_took[step]));
		auo_show_ms(s, limits.min);
		auo_show_ms(s, limits.max);
		seq_putc(s, '\n');
	}

	return 0;
}

static void auo_debugfs_remove(void *dir)
{
	debugfs_remove(dir);
}

int auo_debugfs_init(struct auo_panel *p)
{
	struct device *dev = p->base.dev;
	struct dentry *dir;
	char name[64];

	snprintf(name, sizeof(name), "auo-notebook-%s", dev_name(dev));
	dir = debugfs_create_dir(name, NULL);
	debugfs_create_devm_seqfile(dev, "status", dir, auo_status_show);

	return devm_add_action_or_reset(dev, auo_debugfs_remove, dir);
}

// SPDX-License-Identifier: GPL-2.0-only
/*
 * The status file. It is not under the connector, where .debugfs_init would put
 * it, as it is most needed when no display driver has made one.
 */

#include <linux/cleanup.h>
#include <linux/debugfs.h>
#include <linux/device.h>
#include <linux/seq_file.h>

#include <drm/drm_edid.h>

#include "panel-auo-notebook.h"

static const char *auo_state_name(const struct auo_panel *p)
{
	if (p->from_firmware)
		return "as firmware left it";
	if (p->enabled)
		return p->lit ? "lit" : "video, dark";
	if (p->prepared)
		return "prepared";
	if (p->vdd_on)
		return "VDD held";

	return p->hpd_missing ? "off, HPD did not rise" : "off";
}

static const char *auo_mode_source(const struct auo_panel *p)
{
	if (p->mode_from_dt)
		return "panel-timing";

	return READ_ONCE(p->mode_from_edid) ? "EDID" : "table";
}

static void auo_show_ms(struct seq_file *s, bool known, u64 us)
{
	u32 fraction = do_div(us, USEC_PER_MSEC);

	if (known)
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

	guard(auo_panel)(p);

	seq_printf(s, "model: %s\n", p->model->name);

	if (p->edid) {
		drm_edid_decode_panel_id(drm_edid_get_panel_id(p->edid), vendor, &product);
		seq_printf(s, "edid: %s 0x%04x%s\n", vendor, product,
			   p->other_panel ? ", another panel" : "");
	} else {
		seq_puts(s, "edid: none\n");
	}

	seq_printf(s, "mode from: %s\nstate: %s\n\n%-21s %9s %9s %9s\n", auo_mode_source(p),
		   auo_state_name(p), "step, ms", "last", "least", "most");

	for (step = 0; step < AUO_NUM_STEPS; step++) {
		struct auo_range limits = auo_step_limits_us(p, step);

		seq_printf(s, "%-21s", auo_step_name(step));
		auo_show_ms(s, p->step_took[step], ktime_to_us(p->step_took[step]));
		auo_show_ms(s, limits.min, limits.min);
		auo_show_ms(s, limits.max, limits.max);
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

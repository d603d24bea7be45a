// SPDX-License-Identifier: GPL-2.0-only
/*
 * The EDID, read once, which tells whether the fitted panel is the one named.
 *
 * Not drm_edid_read_ddc(): its retries and its dump of a bad block take longer
 * than an LVDS panel may be powered without video.
 */

#include <linux/cleanup.h>
#include <linux/i2c.h>
#include <linux/of.h>

#include <drm/display/drm_dp_helper.h>
#include <drm/drm_edid.h>

#include "panel-auo-notebook.h"

/* Each may cost a power cycle. After them, we only read from a panel in use. */
#define AUO_EDID_ATTEMPTS	2

/* Of idle_max: VDD is cut then, even if the bus is slow or stuck. */
#define AUO_EDID_HOLD_PERCENT	80

static bool auo_edid_read_block(struct auo_panel *p, u8 offset, struct edid *block)
{
	struct i2c_msg msgs[] = {
		{ .addr = DDC_ADDR, .len = 1, .buf = &offset },
		{ .addr = DDC_ADDR, .flags = I2C_M_RD, .len = EDID_LENGTH, .buf = (u8 *)block },
	};

	return i2c_transfer(p->ddc, msgs, ARRAY_SIZE(msgs)) == ARRAY_SIZE(msgs);
}

static const struct drm_edid *auo_edid_if_valid(const struct edid *blocks)
{
	const struct drm_edid *edid;

	edid = drm_edid_alloc(blocks, (1 + blocks->extensions) * EDID_LENGTH);
	if (drm_edid_valid(edid))
		return edid;

	drm_edid_free(edid);

	return NULL;
}

static const struct drm_edid *auo_edid_read(struct auo_panel *p)
{
	const struct drm_edid *edid = NULL;
	struct edid blocks[2];

	if (!auo_edid_read_block(p, 0, &blocks[0]))
		return NULL;

	if (blocks[0].extensions == 1 && auo_edid_read_block(p, EDID_LENGTH, &blocks[1]))
		edid = auo_edid_if_valid(blocks);
	if (edid)
		return edid;

	/* The base block is all that we need: do without any other. */
	blocks[0].checksum += blocks[0].extensions;
	blocks[0].extensions = 0;

	return auo_edid_if_valid(blocks);
}

static int auo_edid_power_up(struct auo_panel *p, ktime_t *settled)
{
	int ret;

	guard(auo_panel)(p);

	if (p->shutting_down)
		return -ESHUTDOWN;

	/* A modeset may have powered the panel meanwhile. */
	ret = p->prepared ? 0 : auo_power_up(p);
	if (ret)
		return ret;

	auo_power_hold(p, AUO_EDID_HOLD_PERCENT);
	*settled = ktime_add_ms(p->edge_at[AUO_VDD_ON], p->delays->ramp);

	return p->vdd_on ? 0 : -EAGAIN;
}

static bool auo_in_use(struct auo_panel *p)
{
	guard(auo_panel)(p);

	return p->prepared && p->vdd_on;
}

static void auo_edid_accept(struct auo_panel *p, const struct drm_edid *edid)
{
	guard(auo_panel)(p);

	p->edid = edid;
	if (edid && drm_edid_get_panel_id(edid) != p->model->edid_id) {
		p->other_panel = true;
		p->delays = &auo_conservative_delays;
	}

	auo_power_release(p);
}

static void auo_warn_other_panel(struct auo_panel *p)
{
	u16 found, named;
	char found_vendor[4], named_vendor[4];

	drm_edid_decode_panel_id(drm_edid_get_panel_id(p->edid), found_vendor, &found);
	drm_edid_decode_panel_id(p->model->edid_id, named_vendor, &named);

	dev_warn(p->base.dev,
		 "another panel is fitted: %s 0x%04x, not %s 0x%04x; using its EDID and conservative delays, check compatible\n",
		 found_vendor, found, named_vendor, named);
}

void auo_edid_fetch(struct auo_panel *p)
{
	const struct drm_edid *edid = NULL;
	ktime_t settled;
	bool in_use;

	lockdep_assert_held(&p->edid_lock);

	if (!p->ddc || p->edid)
		return;

	in_use = auo_in_use(p);
	if (!in_use && p->edid_attempts >= AUO_EDID_ATTEMPTS)
		return;

	/* On LVDS the EDID has a supply pin of its own, which may be up already. */
	if (in_use || p->model->link != AUO_EDP)
		edid = auo_edid_read(p);
	if (!edid && !in_use && !auo_edid_power_up(p, &settled)) {
		/* Without the lock, which the timer needs if we are slow to wake. */
		auo_sleep_until(settled);
		edid = auo_edid_read(p);
	}

	auo_edid_accept(p, edid);

	if (p->other_panel)
		auo_warn_other_panel(p);
	else if (!edid && !p->edid_attempts++)
		dev_info(p->base.dev, "no valid EDID, assuming %s: check the cable if it is dark\n",
			 p->model->name);
}

static void auo_put_ddc(void *ddc)
{
	i2c_put_adapter(ddc);
}

int auo_edid_get(struct auo_panel *p)
{
	struct device *dev = p->base.dev;
	struct device_node *np;

	if (p->aux) {
		p->ddc = &p->aux->ddc;
		return 0;
	}

	np = of_parse_phandle(dev->of_node, "ddc-i2c-bus", 0);
	if (!np)
		return 0;

	p->ddc = of_get_i2c_adapter_by_node(np);
	of_node_put(np);
	if (!p->ddc)
		return auo_provider_error(p, -EPROBE_DEFER, "ddc-i2c-bus");

	return devm_add_action_or_reset(dev, auo_put_ddc, p->ddc);
}

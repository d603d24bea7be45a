// SPDX-License-Identifier: GPL-2.0-only
/*
 * The EDID, read once, which tells what panel is fitted.
 *
 * Not drm_edid_read_ddc(): it retries a bad extension for longer than an LVDS
 * panel may be powered without video, and then loses the base block too.
 */

#include <linux/i2c.h>
#include <linux/of.h>
#include <linux/string.h>

#include <drm/display/drm_dp_helper.h>
#include <drm/drm_edid.h>

#include "panel-auo-notebook.h"

/* Each may cost a power cycle. After them, read only from a panel in use or with no mode. */
#define AUO_EDID_ATTEMPTS	2

#define AUO_EDID_BLOCKS		4
#define AUO_EDID_BLOCK_TRIES	4
#define AUO_DDC_SEGMENT_ADDR	0x30

static bool auo_edid_is_garbled(const u8 *block)
{
	u8 sum = 0;

	for (int i = 0; i < EDID_LENGTH; i++)
		sum += block[i];

	return sum || !memchr_inv(block, 0, EDID_LENGTH);
}

/* The timer cuts VDD when it is due. A bus that timed out would only do so again. */
static bool auo_edid_read_block(struct auo_panel *p, struct edid *blocks, unsigned int index)
{
	u8 segment = index / 2, offset = index % 2 * EDID_LENGTH;
	u8 *block = (u8 *)&blocks[index];
	struct i2c_msg msgs[] = {
		{ .addr = AUO_DDC_SEGMENT_ADDR, .len = 1, .buf = &segment },
		{ .addr = DDC_ADDR, .len = 1, .buf = &offset },
		{ .addr = DDC_ADDR, .flags = I2C_M_RD, .len = EDID_LENGTH, .buf = block },
	};
	/* An EEPROM of one segment does not answer at the segment's address. */
	int first = segment ? 0 : 1, count = ARRAY_SIZE(msgs) - first;
	int ret, tries = AUO_EDID_BLOCK_TRIES;

	do {
		ret = i2c_transfer(p->ddc, msgs + first, count);
	} while ((ret == count ? auo_edid_is_garbled(block) : ret != -ETIMEDOUT) && --tries);

	return ret == count;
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
	struct edid blocks[AUO_EDID_BLOCKS];
	const struct drm_edid *edid = NULL;
	unsigned int read = 1;

	if (!auo_edid_read_block(p, blocks, 0))
		return NULL;

	while (read <= blocks->extensions && blocks->extensions < AUO_EDID_BLOCKS &&
	       auo_edid_read_block(p, blocks, read))
		read++;
	if (read > blocks->extensions)
		edid = auo_edid_if_valid(blocks);
	if (edid)
		return edid;

	/* An extension is bad or missing, but the base block nearly always has the mode. */
	blocks->checksum += blocks->extensions;
	blocks->extensions = 0;

	return auo_edid_if_valid(blocks);
}

static void auo_edid_fetch(struct auo_panel *p)
{
	bool in_use = READ_ONCE(p->ladder.rung) >= AUO_READY;
	ktime_t settled;

	if (!p->ddc || p->edid)
		return;

	if (p->edid_failures >= AUO_EDID_ATTEMPTS && !in_use && p->mode_source != AUO_MODE_NONE)
		return;

	/* On LVDS the EDID has a supply pin of its own, which may be up already. */
	if (p->link != AUO_EDP && !in_use)
		p->edid = auo_edid_read(p);
	if (!p->edid && !auo_request_edid_power(p, &settled)) {
		/* Without the lock, which the worker needs if we are slow to wake. */
		auo_sleep_until(settled);
		p->edid = auo_edid_read(p);
		auo_end_edid_request(p);
	}

	if (!p->edid && !p->edid_failures++ && p->named->edid_id)
		dev_info(p->base.dev, "no valid EDID, assuming %s: check the cable if it is dark\n",
			 p->named->name);
}

static void auo_identify(struct auo_panel *p, u32 id)
{
	const struct auo_model *model = auo_model_for(id, p->link);
	const char *sequence = model->edid_id ? model->name : "cautious";
	u32 expected = p->fitted_id ?: p->named->edid_id;
	char found_vendor[4], named_vendor[4];
	struct auo_model figures;
	u16 found, named;

	p->fitted_id = id;
	if (id == expected)
		return;

	figures = auo_figures_resolve(p, model);
	auo_request_figures(p, &figures);
	p->mode_source = AUO_MODE_UNCHOSEN;

	drm_edid_decode_panel_id(id, found_vendor, &found);
	drm_edid_decode_panel_id(p->named->edid_id, named_vendor, &named);

	if (!p->named->edid_id || p->named->edid_id == id)
		dev_info(p->base.dev, "found %s 0x%04x, using the %s sequence%s\n", found_vendor,
			 found, sequence, p->figures.given ? " and the node's figures" : "");
	else
		dev_warn(p->base.dev,
			 "another panel is fitted: %s 0x%04x, not %s 0x%04x; using its mode and the %s sequence, check compatible\n",
			 found_vendor, found, named_vendor, named, sequence);
}

static int auo_edid_no_block(void *context, u8 *buf, unsigned int block, size_t len)
{
	return -ENODEV;
}

/* Identify the panel, and give its EDID to any @connector. Return whether it has one. */
bool auo_edid_update(struct auo_panel *p, struct drm_connector *connector)
{
	const struct drm_edid *edid, *override = NULL;

	lockdep_assert_held(&p->edid_lock);

	/* With nothing to read, this gives only an EDID from drm.edid_firmware or debugfs. */
	if (connector)
		override = drm_edid_read_custom(connector, auo_edid_no_block, NULL);
	if (!override)
		auo_edid_fetch(p);

	edid = override ?: p->edid;
	if (!edid)
		return false;

	auo_identify(p, drm_edid_get_panel_id(edid));
	if (connector)
		drm_edid_connector_update(connector, edid);
	drm_edid_free(override);

	return true;
}

static void auo_edid_let_go(void *data)
{
	struct auo_panel *p = data;

	guard(mutex)(&p->edid_lock);

	if (!p->aux)
		i2c_put_adapter(p->ddc);
	drm_edid_free(p->edid);
}

int auo_edid_claim(struct auo_panel *p)
{
	struct device *dev = p->base.dev;
	struct device_node *np = p->aux ? NULL : of_parse_phandle(dev->of_node, "ddc-i2c-bus", 0);

	if (np) {
		p->ddc = of_get_i2c_adapter_by_node(np);
		of_node_put(np);
		if (!p->ddc)
			return auo_provider_error(p, -EPROBE_DEFER, "ddc-i2c-bus");
	} else if (p->aux) {
		p->ddc = &p->aux->ddc;
	}

	return devm_add_action_or_reset(dev, auo_edid_let_go, p);
}

// SPDX-License-Identifier: GPL-2.0-only
/*
 * The one mode on offer: a legal panel-timing, else the table's for a panel that
 * has an entry, else the EDID's.
 */

#include <linux/cleanup.h>
#include <linux/math64.h>
#include <linux/media-bus-format.h>
#include <linux/of.h>
#include <linux/of_graph.h>

#include <video/display_timing.h>
#include <video/of_display_timing.h>
#include <video/videomode.h>

#include <drm/drm_device.h>
#include <drm/drm_edid.h>
#include <drm/drm_of.h>

#include "panel-auo-notebook.h"

#define AUO_BPC			6

/* Notebook panels with a faster clock than this have two links. */
#define AUO_ONE_LINK_MAX_KHZ	88000

/* With @may_be_less, a value under the panel's least gets only a warning. */
static bool auo_within(struct auo_panel *p, const char *figure, u64 value,
		       struct auo_range range, u32 type_max, bool may_be_less)
{
	u32 least = range.min ?: 1;
	u32 most = range.max ?: type_max;

	if (value >= least && value <= most)
		return true;

	if (may_be_less && value && value < least) {
		dev_warn(p->base.dev,
			 "panel-timing is outside the datasheet: %s is %llu, %llu under its least of %u\n",
			 figure, value, least - value, least);
		return true;
	}

	dev_err(p->base.dev, "panel-timing ignored: %s is %llu, and must be at %s %u\n",
		figure, value, value < least ? "least" : "most", value < least ? least : most);

	return false;
}

static bool auo_timing_is_legal(struct auo_panel *p, const struct videomode *vm)
{
	u64 htotal = (u64)vm->hactive + vm->hfront_porch + vm->hsync_len + vm->hback_porch;
	u64 vtotal = (u64)vm->vactive + vm->vfront_porch + vm->vsync_len + vm->vback_porch;
	const struct auo_limits *limits = &p->model->limits;
	const struct drm_display_mode *native = &p->mode;
	u64 khz = vm->pixelclock / 1000;
	struct device *dev = p->base.dev;
	bool slow = of_property_read_bool(dev->of_node, "auo,timing-outside-datasheet");

	if (native->clock && (vm->hactive != native->hdisplay || vm->vactive != native->vdisplay)) {
		dev_err(dev, "panel-timing ignored: hactive x vactive is %ux%u, and must be %ux%u%s\n",
			vm->hactive, vm->vactive, native->hdisplay, native->vdisplay,
			p->link == AUO_DUAL_LVDS ? ", counting both links" : "");
		return false;
	}

	if (vm->flags & (DISPLAY_FLAGS_INTERLACED | DISPLAY_FLAGS_DOUBLESCAN |
			 DISPLAY_FLAGS_DOUBLECLK) ||
	    (vm->flags & DISPLAY_FLAGS_DE_LOW && auo_has_datasheet(p->model))) {
		dev_err(dev, "panel-timing ignored: drop interlaced, doublescan, doubleclk and de-active = <0>\n");
		return false;
	}

	return auo_within(p, "htotal", htotal, limits->htotal, U16_MAX, false) &&
	       auo_within(p, "vtotal", vtotal, limits->vtotal, U16_MAX, false) &&
	       auo_within(p, "clock in kHz", khz, limits->clock_khz, INT_MAX, slow) &&
	       auo_within(p, "refresh in Hz", div64_u64(khz * 1000, htotal * vtotal),
			  limits->refresh_hz, INT_MAX, slow);
}

/* Put the node's panel-timing in place of the native mode, if it has a legal one. */
static void auo_apply_timing(struct auo_panel *p)
{
	struct device *dev = p->base.dev;
	u32 native_flags = p->mode.flags;
	struct display_timing timing;
	struct videomode vm;
	int ret;

	ret = of_get_display_timing(dev->of_node, "panel-timing", &timing);
	if (ret) {
		if (ret != -ENOENT)
			dev_err(dev, "panel-timing ignored: give its clock and all eight lengths\n");
		return;
	}

	videomode_from_timing(&timing, &vm);
	if (!auo_timing_is_legal(p, &vm))
		return;

	if (!auo_has_datasheet(p->model))
		drm_bus_flags_from_videomode(&vm, &p->bus_flags);
	else if (!p->model->limits.htotal.min)
		dev_warn(dev, "panel-timing used unchecked: %s has no published limits\n",
			 p->model->name);

	/* A sync polarity that the node leaves out stays the panel's own. */
	drm_display_mode_from_videomode(&vm, &p->mode);
	if (!(vm.flags & (DISPLAY_FLAGS_HSYNC_HIGH | DISPLAY_FLAGS_HSYNC_LOW)))
		p->mode.flags |= native_flags & (DRM_MODE_FLAG_PHSYNC | DRM_MODE_FLAG_NHSYNC);
	if (!(vm.flags & (DISPLAY_FLAGS_VSYNC_HIGH | DISPLAY_FLAGS_VSYNC_LOW)))
		p->mode.flags |= native_flags & (DRM_MODE_FLAG_PVSYNC | DRM_MODE_FLAG_NVSYNC);

	p->mode_source = AUO_MODE_TIMING;
}

/*
 * These panels have no scaler, so take one timing: the preferred one, or else
 * the first detailed one, which unlike a standard timing has a size.
 */
static void auo_take_edid_mode(struct auo_panel *p, struct drm_connector *connector)
{
	struct drm_display_mode *mode, *next, *native = NULL;
	LIST_HEAD(earlier);

	list_splice_init(&connector->probed_modes, &earlier);
	drm_edid_connector_add_modes(connector);

	list_for_each_entry(mode, &connector->probed_modes, head) {
		if (mode->type & DRM_MODE_TYPE_PREFERRED) {
			native = mode;
			break;
		}
		if (!native && mode->width_mm)
			native = mode;
	}

	if (native) {
		drm_mode_copy(&p->mode, native);
		p->mode_source = AUO_MODE_EDID;
	}

	list_for_each_entry_safe(mode, next, &connector->probed_modes, head) {
		list_del(&mode->head);
		drm_mode_destroy(connector->dev, mode);
	}
	list_splice(&earlier, &connector->probed_modes);
}

/* @connector is needed only once there is an EDID. */
static void auo_choose_mode(struct auo_panel *p, struct drm_connector *connector)
{
	bool known = auo_has_datasheet(p->model);
	struct device *dev = p->base.dev;
	u32 width_mm, height_mm;

	drm_mode_copy(&p->mode, known ? &p->model->mode : &p->named->mode);
	p->mode_source = p->mode.clock ? AUO_MODE_TABLE : AUO_MODE_NONE;
	p->bus_flags = 0;

	if (!known) {
		p->mode.width_mm = 0;
		p->mode.height_mm = 0;
		if (p->edid)
			auo_take_edid_mode(p, connector);

		if (!of_property_read_u32(dev->of_node, "width-mm", &width_mm) &&
		    !of_property_read_u32(dev->of_node, "height-mm", &height_mm)) {
			p->mode.width_mm = width_mm;
			p->mode.height_mm = height_mm;
		}
	}

	auo_apply_timing(p);

	if (known && p->bus_format == MEDIA_BUS_FMT_RGB888_1X7X4_SPWG)
		dev_warn(dev, "%s shows wrong colours with vesa-24: set data-mapping to jeida-18\n",
			 p->model->name);

	if (!(p->bus_flags & DRM_BUS_FLAG_DE_LOW))
		p->bus_flags |= DRM_BUS_FLAG_DE_HIGH;
	if (!known && of_property_read_bool(dev->of_node, "data-mirror"))
		p->bus_flags |= DRM_BUS_FLAG_DATA_LSB_TO_MSB;

	if (p->mode_source == AUO_MODE_NONE)
		dev_err(dev, "no mode, as no EDID gives one: check its wiring, or add a panel-timing\n");
	else if (p->link == AUO_LVDS && p->mode.clock > AUO_ONE_LINK_MAX_KHZ)
		dev_warn(dev, "%d kHz is too fast for one LVDS link: if the panel has two, give it odd and even ports\n",
			 p->mode.clock);
}

static int auo_parse_lvds(struct auo_panel *p)
{
	struct device *dev = p->base.dev;
	struct device_node *first = of_graph_get_port_by_id(dev->of_node, 0);
	struct device_node *second = of_graph_get_port_by_id(dev->of_node, 1);
	bool two_ports = drm_of_lvds_get_dual_link_pixel_order_sink(first, second) >= 0;
	int format = drm_of_lvds_get_data_mapping(dev->of_node);

	of_node_put(first);
	of_node_put(second);

	/* Only a warning: i.MX6 drives both links through a single port. */
	if (p->link == AUO_DUAL_LVDS && !two_ports)
		dev_warn(dev, "no odd and even ports: add them, unless the host is set to dual link another way\n");
	if (two_ports && !auo_has_datasheet(p->named))
		p->link = AUO_DUAL_LVDS;

	if (format == -ENODEV)
		format = MEDIA_BUS_FMT_RGB666_1X7X3_SPWG;

	/* With vesa-24 the high bits are on a fourth pair, which no panel in the table has. */
	if (format < 0 ||
	    (format == MEDIA_BUS_FMT_RGB888_1X7X4_SPWG && auo_has_datasheet(p->named)))
		return dev_err_probe(dev, -EINVAL,
				     "data-mapping must be jeida-18 or jeida-24, or vesa-24 on auo,notebook-lvds\n");

	p->bus_format = format;

	return 0;
}

int auo_modes_init(struct auo_panel *p)
{
	struct device *dev = p->base.dev;
	int ret;

	ret = drm_of_get_panel_orientation(dev->of_node, &p->orientation);
	if (ret)
		return dev_err_probe(dev, ret, "rotation must be 0, 90, 180 or 270\n");

	ret = p->link == AUO_EDP ? 0 : auo_parse_lvds(p);
	if (ret)
		return ret;

	/* So that a bad panel-timing is reported even if no host ever asks. */
	if (auo_has_datasheet(p->named))
		auo_choose_mode(p, NULL);

	return 0;
}

static void auo_fill_display_info(struct auo_panel *p, struct drm_connector *connector,
				  struct drm_display_mode *mode)
{
	struct drm_display_info *info = &connector->display_info;
	u32 format = p->bus_format;

	/* Failing all else, the size is the EDID's rough one, in whole centimetres. */
	if (mode->width_mm && mode->height_mm) {
		info->width_mm = mode->width_mm;
		info->height_mm = mode->height_mm;
	} else {
		mode->width_mm = info->width_mm;
		mode->height_mm = info->height_mm;
	}

	if (auo_has_datasheet(p->model))
		info->bpc = AUO_BPC;
	else if (!info->bpc)
		info->bpc = format && format != MEDIA_BUS_FMT_RGB666_1X7X3_SPWG ? 8 : AUO_BPC;

	if (p->link == AUO_EDP)
		format = info->bpc > AUO_BPC ? MEDIA_BUS_FMT_RGB888_1X24 :
					       MEDIA_BUS_FMT_RGB666_1X18;
	drm_display_info_set_bus_formats(info, &format, 1);
	info->bus_flags = p->bus_flags;

	/*
	 * For hosts that never call .get_orientation. Once the device is
	 * registered it is too late for the property, but not for fbcon.
	 */
	if (!connector->dev->registered)
		drm_connector_set_panel_orientation(connector, p->orientation);
	else if (info->panel_orientation == DRM_MODE_PANEL_ORIENTATION_UNKNOWN)
		info->panel_orientation = p->orientation;
}

int auo_get_modes(struct drm_panel *panel, struct drm_connector *connector)
{
	struct auo_panel *p = to_auo_panel(panel);
	struct drm_display_mode *mode;

	guard(mutex)(&p->edid_lock);

	auo_edid_fetch(p);
	if (p->edid)
		drm_edid_connector_update(connector, p->edid);

	if (p->mode_source == AUO_MODE_UNCHOSEN)
		auo_choose_mode(p, connector);
	if (p->mode_source == AUO_MODE_NONE)
		return 0;

	mode = drm_mode_duplicate(connector->dev, &p->mode);
	if (!mode)
		return -ENOMEM;

	mode->type = DRM_MODE_TYPE_DRIVER | DRM_MODE_TYPE_PREFERRED;
	drm_mode_set_name(mode);
	drm_mode_probed_add(connector, mode);
	auo_fill_display_info(p, connector, mode);

	return 1;
}

// SPDX-License-Identifier: GPL-2.0-only
/*
 * The one mode on offer: a legal panel-timing, else the EDID's if another panel
 * is fitted, else the table's.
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

#define AUO_BPC		6

/* @type_max is what &struct drm_display_mode can hold. */
static bool auo_within(struct auo_panel *p, const char *figure, u64 value,
		       struct auo_range range, u32 type_max)
{
	u32 least = range.min ?: 1;
	u32 most = range.max ?: type_max;

	if (value >= least && value <= most)
		return true;

	dev_err(p->base.dev, "panel-timing ignored: %s is %llu, and must be at %s %u\n",
		figure, value, value < least ? "least" : "most", value < least ? least : most);

	return false;
}

static bool auo_timing_is_legal(struct auo_panel *p, const struct videomode *vm)
{
	u64 htotal = (u64)vm->hactive + vm->hfront_porch + vm->hsync_len + vm->hback_porch;
	u64 vtotal = (u64)vm->vactive + vm->vfront_porch + vm->vsync_len + vm->vback_porch;
	const struct drm_display_mode *native = &p->model->mode;
	const struct auo_limits *limits = &p->model->limits;
	u64 khz = vm->pixelclock / 1000;
	struct device *dev = p->base.dev;

	if (vm->hactive != native->hdisplay || vm->vactive != native->vdisplay) {
		dev_err(dev, "panel-timing ignored: hactive x vactive is %ux%u, and must be %ux%u%s\n",
			vm->hactive, vm->vactive, native->hdisplay, native->vdisplay,
			p->model->link == AUO_DUAL_LVDS ? ", counting both links" : "");
		return false;
	}

	if (vm->flags & (DISPLAY_FLAGS_INTERLACED | DISPLAY_FLAGS_DOUBLESCAN |
			 DISPLAY_FLAGS_DOUBLECLK | DISPLAY_FLAGS_DE_LOW)) {
		dev_err(dev, "panel-timing ignored: drop interlaced, doublescan, doubleclk and de-active = <0>\n");
		return false;
	}

	return auo_within(p, "clock in kHz", khz, limits->clock_khz, INT_MAX) &&
	       auo_within(p, "htotal", htotal, limits->htotal, U16_MAX) &&
	       auo_within(p, "vtotal", vtotal, limits->vtotal, U16_MAX) &&
	       auo_within(p, "refresh in Hz", div64_u64(khz * 1000, htotal * vtotal),
			  limits->refresh_hz, INT_MAX);
}

static void auo_parse_timing(struct auo_panel *p)
{
	struct device *dev = p->base.dev;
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

	if (!p->model->limits.htotal.min)
		dev_warn(dev, "panel-timing used unchecked: %s has no published limits\n",
			 p->model->name);

	/* A sync polarity that the node leaves out stays the panel's own. */
	drm_display_mode_from_videomode(&vm, &p->mode);
	if (!(vm.flags & (DISPLAY_FLAGS_HSYNC_HIGH | DISPLAY_FLAGS_HSYNC_LOW)))
		p->mode.flags |= p->model->mode.flags &
				 (DRM_MODE_FLAG_PHSYNC | DRM_MODE_FLAG_NHSYNC);
	if (!(vm.flags & (DISPLAY_FLAGS_VSYNC_HIGH | DISPLAY_FLAGS_VSYNC_LOW)))
		p->mode.flags |= p->model->mode.flags &
				 (DRM_MODE_FLAG_PVSYNC | DRM_MODE_FLAG_NVSYNC);

	p->mode_from_dt = true;
}

static int auo_parse_data_mapping(struct auo_panel *p)
{
	struct device *dev = p->base.dev;
	int format = drm_of_lvds_get_data_mapping(dev->of_node);

	if (format == -ENODEV)
		format = MEDIA_BUS_FMT_RGB666_1X7X3_SPWG;

	/* These two put the six high bits on the three pairs that the panel has. */
	if (format != MEDIA_BUS_FMT_RGB666_1X7X3_SPWG && format != MEDIA_BUS_FMT_RGB888_1X7X4_JEIDA)
		return dev_err_probe(dev, -EINVAL,
				     "data-mapping must be jeida-18 or jeida-24: vesa-24 and others need a fourth pair\n");

	p->bus_format = format;

	return 0;
}

/* Only a warning: i.MX6 drives both links through a single port. */
static void auo_check_dual_ports(struct auo_panel *p)
{
	struct device *dev = p->base.dev;
	struct device_node *first = of_graph_get_port_by_id(dev->of_node, 0);
	struct device_node *second = of_graph_get_port_by_id(dev->of_node, 1);

	if (drm_of_lvds_get_dual_link_pixel_order_sink(first, second) < 0)
		dev_warn(dev, "no odd and even ports: add them, unless the host is set to dual link another way\n");

	of_node_put(first);
	of_node_put(second);
}

int auo_modes_init(struct auo_panel *p)
{
	struct device *dev = p->base.dev;
	int ret;

	ret = drm_of_get_panel_orientation(dev->of_node, &p->orientation);
	if (ret)
		return dev_err_probe(dev, ret, "rotation must be 0, 90, 180 or 270\n");

	if (p->model->link != AUO_EDP) {
		ret = auo_parse_data_mapping(p);
		if (ret)
			return ret;
	}

	if (p->model->link == AUO_DUAL_LVDS)
		auo_check_dual_ports(p);

	drm_mode_copy(&p->mode, &p->model->mode);
	auo_parse_timing(p);

	return 0;
}

/* These panels have no scaler, so keep only the preferred timing. */
static struct drm_display_mode *auo_add_edid_mode(struct drm_connector *connector)
{
	struct drm_display_mode *mode, *next, *native = NULL;
	LIST_HEAD(earlier);

	list_splice_init(&connector->probed_modes, &earlier);
	drm_edid_connector_add_modes(connector);

	list_for_each_entry_safe(mode, next, &connector->probed_modes, head) {
		if (!native && mode->type & DRM_MODE_TYPE_PREFERRED) {
			native = mode;
			continue;
		}
		list_del(&mode->head);
		drm_mode_destroy(connector->dev, mode);
	}

	list_splice(&earlier, &connector->probed_modes);

	return native;
}

static void auo_fill_display_info(struct auo_panel *p, struct drm_connector *connector,
				  const struct drm_display_mode *mode)
{
	struct drm_display_info *info = &connector->display_info;
	u32 format = p->bus_format;

	if (mode->width_mm && mode->height_mm) {
		info->width_mm = mode->width_mm;
		info->height_mm = mode->height_mm;
	}

	if (!p->other_panel || !info->bpc)
		info->bpc = AUO_BPC;

	if (p->model->link == AUO_EDP)
		format = info->bpc > AUO_BPC ? MEDIA_BUS_FMT_RGB888_1X24 :
					       MEDIA_BUS_FMT_RGB666_1X18;
	drm_display_info_set_bus_formats(info, &format, 1);
	info->bus_flags = DRM_BUS_FLAG_DE_HIGH;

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
	struct drm_display_mode *mode = NULL;

	guard(mutex)(&p->edid_lock);

	auo_edid_fetch(p);
	if (p->edid)
		drm_edid_connector_update(connector, p->edid);

	if (p->other_panel && !p->mode_from_dt)
		mode = auo_add_edid_mode(connector);
	WRITE_ONCE(p->mode_from_edid, !!mode);

	if (!mode) {
		mode = drm_mode_duplicate(connector->dev, &p->mode);
		if (!mode)
			return -ENOMEM;

		drm_mode_set_name(mode);
		drm_mode_probed_add(connector, mode);

		if (p->other_panel) {
			mode->width_mm = connector->display_info.width_mm;
			mode->height_mm = connector->display_info.height_mm;
		}
	}

	mode->type = DRM_MODE_TYPE_DRIVER | DRM_MODE_TYPE_PREFERRED;
	auo_fill_display_info(p, connector, mode);

	return 1;
}

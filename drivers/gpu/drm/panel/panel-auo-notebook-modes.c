// SPDX-License-Identifier: GPL-2.0-only
/*
 * The modes on offer: a legal panel-timing, else the table's for a panel that has
 * an entry, else each rate that the EDID gives for the panel's own size.
 */

#include <linux/math64.h>
#include <linux/media-bus-format.h>
#include <linux/of.h>
#include <linux/of_graph.h>

#include <video/display_timing.h>
#include <video/of_display_timing.h>
#include <video/of_videomode.h>
#include <video/videomode.h>

#include <drm/drm_device.h>
#include <drm/drm_edid.h>
#include <drm/drm_of.h>

#include "panel-auo-notebook.h"

/* A slower rate is for saving power, and flickers on some panels. */
#define AUO_LEAST_PREFERRED_HZ	50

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
	const struct auo_limits *limits = &p->figures.limits;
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
	    (vm->flags & DISPLAY_FLAGS_DE_LOW && p->figures.mode.clock)) {
		dev_err(dev, "panel-timing ignored: drop interlaced, doublescan, doubleclk and de-active = <0>\n");
		return false;
	}

	return auo_within(p, "htotal", htotal, limits->htotal, U16_MAX, false) &&
	       auo_within(p, "vtotal", vtotal, limits->vtotal, U16_MAX, false) &&
	       auo_within(p, "clock in kHz", khz, limits->clock_khz, INT_MAX, slow) &&
	       auo_within(p, "refresh in Hz", div64_u64(khz * 1000, htotal * vtotal),
			  limits->refresh_hz, INT_MAX, slow);
}

static int auo_read_timing(struct device_node *np, struct videomode *vm)
{
	struct display_timing timing;
	struct device_node *list;
	int ret;

	ret = of_get_display_timing(np, "panel-timing", &timing);
	if (!ret)
		videomode_from_timing(&timing, vm);
	if (ret != -ENOENT)
		return ret;

	list = of_get_child_by_name(np, "display-timings");
	of_node_put(list);

	return list ? of_get_videomode(np, vm, OF_USE_NATIVE_MODE) : -ENOENT;
}

/* Put the node's timing in place of the native mode, if it has a legal one. */
static void auo_apply_timing(struct auo_panel *p)
{
	struct device *dev = p->base.dev;
	u32 native_flags = p->mode.flags;
	struct videomode vm;
	int ret;

	ret = auo_read_timing(dev->of_node, &vm);
	if (ret && ret != -ENOENT)
		dev_err(dev, "panel-timing ignored: give its clock and all eight lengths\n");
	if (ret || !auo_timing_is_legal(p, &vm))
		return;

	if (!p->figures.mode.clock)
		drm_bus_flags_from_videomode(&vm, &p->bus_flags);
	else if (!p->figures.limits.htotal.min)
		dev_warn(dev, "panel-timing used unchecked: %s has no published limits\n",
			 p->figures.name);

	/* A sync polarity that the node leaves out stays the panel's own. */
	drm_display_mode_from_videomode(&vm, &p->mode);
	if (!(vm.flags & (DISPLAY_FLAGS_HSYNC_HIGH | DISPLAY_FLAGS_HSYNC_LOW)))
		p->mode.flags |= native_flags & (DRM_MODE_FLAG_PHSYNC | DRM_MODE_FLAG_NHSYNC);
	if (!(vm.flags & (DISPLAY_FLAGS_VSYNC_HIGH | DISPLAY_FLAGS_VSYNC_LOW)))
		p->mode.flags |= native_flags & (DRM_MODE_FLAG_PVSYNC | DRM_MODE_FLAG_NVSYNC);

	p->mode_source = AUO_MODE_TIMING;
}

/* The preferred timing, or else the first detailed one, which unlike a standard one has a size. */
static struct drm_display_mode *auo_native_mode(struct list_head *modes)
{
	struct drm_display_mode *mode, *native = NULL;

	list_for_each_entry(mode, modes, head) {
		if (mode->type & DRM_MODE_TYPE_PREFERRED)
			return mode;
		if (!native && mode->width_mm)
			native = mode;
	}

	return native;
}

/*
 * These panels have no scaler. And the core adds timings from standards and from
 * formulas, which must not stand beside the panel's own for the same rate.
 */
static bool auo_is_offered(const struct drm_display_mode *mode,
			   const struct drm_display_mode *native, struct list_head *offered)
{
	const struct drm_display_mode *other;

	if (mode == native)
		return true;

	if (mode->hdisplay != native->hdisplay || mode->vdisplay != native->vdisplay ||
	    !(mode->type & DRM_MODE_TYPE_DRIVER) || mode->flags & DRM_MODE_FLAG_INTERLACE)
		return false;

	list_for_each_entry(other, offered, head)
		if (mode->width_mm ? drm_mode_equal(mode, other) :
				     drm_mode_vrefresh(mode) == drm_mode_vrefresh(other))
			return false;

	return true;
}

/* Move each rate of @native from @modes to @offered. Return the one to prefer. */
static struct drm_display_mode *auo_offer_rates(struct drm_display_mode *native,
						struct list_head *modes, struct list_head *offered)
{
	struct drm_display_mode *mode, *next, *preferred = native;

	list_for_each_entry_safe(mode, next, modes, head) {
		if (!auo_is_offered(mode, native, offered))
			continue;

		list_move_tail(&mode->head, offered);
		if (drm_mode_vrefresh(preferred) < AUO_LEAST_PREFERRED_HZ &&
		    drm_mode_vrefresh(mode) > drm_mode_vrefresh(preferred))
			preferred = mode;
	}

	return preferred;
}

/* @native is the EDID's, if there is one. */
static void auo_choose_mode(struct auo_panel *p, const struct drm_display_mode *native)
{
	bool is_fixed = p->figures.mode.clock;
	struct device *dev = p->base.dev;

	drm_mode_copy(&p->mode, is_fixed ? &p->figures.mode : native ?: &p->named->mode);
	p->mode_source = native ? AUO_MODE_EDID : p->mode.clock ? AUO_MODE_TABLE : AUO_MODE_NONE;
	p->bus_flags = 0;
	auo_apply_timing(p);

	if (p->figures.bpc == 6 && p->bus_format == MEDIA_BUS_FMT_RGB888_1X7X4_SPWG)
		dev_warn(dev, "%s shows wrong colours with vesa-24: set data-mapping to jeida-18\n",
			 p->figures.name);

	if (!(p->bus_flags & DRM_BUS_FLAG_DE_LOW))
		p->bus_flags |= DRM_BUS_FLAG_DE_HIGH;
	if (!is_fixed && of_property_read_bool(dev->of_node, "data-mirror"))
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
	if (two_ports && !p->figures.mode.clock)
		p->link = AUO_DUAL_LVDS;

	if (format == -ENODEV)
		format = MEDIA_BUS_FMT_RGB666_1X7X3_SPWG;

	/* With vesa-24 the high bits are on a fourth pair, which no panel in the table has. */
	if (format < 0 || (format == MEDIA_BUS_FMT_RGB888_1X7X4_SPWG && p->figures.mode.clock))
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
	if (p->figures.mode.clock)
		auo_choose_mode(p, NULL);

	return 0;
}

/* The table's size, else the node's, else the EDID's exact one, else its rough one. */
static void auo_fill_size(struct auo_panel *p, const struct drm_display_mode *native,
			  struct drm_display_info *info)
{
	struct device_node *np = p->base.dev->of_node;

	if (native->width_mm && native->height_mm) {
		info->width_mm = native->width_mm;
		info->height_mm = native->height_mm;
	}

	if (!p->figures.mode.clock) {
		of_property_read_u32(np, "width-mm", &info->width_mm);
		of_property_read_u32(np, "height-mm", &info->height_mm);
	}
}

static void auo_fill_display_info(struct auo_panel *p, struct drm_connector *connector)
{
	struct drm_display_info *info = &connector->display_info;
	u32 format = p->bus_format;

	info->bpc = p->figures.bpc ?: info->bpc;
	if (!info->bpc)
		info->bpc = format && format != MEDIA_BUS_FMT_RGB666_1X7X3_SPWG ? 8 : 6;

	if (p->link == AUO_EDP)
		format = info->bpc > 6 ? MEDIA_BUS_FMT_RGB888_1X24 : MEDIA_BUS_FMT_RGB666_1X18;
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
	struct drm_display_info *info = &connector->display_info;
	struct drm_display_mode *mode, *next, *native, *preferred = NULL;
	struct auo_panel *p = to_auo_panel(panel);
	LIST_HEAD(offered);
	LIST_HEAD(parsed);
	int count = 0;

	guard(mutex)(&p->edid_lock);

	/* The host may keep the panel after unbind. */
	if (READ_ONCE(p->requests.system) == AUO_UNBOUND)
		return 0;

	if (auo_edid_update(p, connector) && !p->figures.mode.clock) {
		struct list_head *last = connector->probed_modes.prev;

		drm_edid_connector_add_modes(connector);
		while (connector->probed_modes.prev != last)
			list_move(connector->probed_modes.prev, &parsed);
	}

	native = auo_native_mode(&parsed);
	if (p->mode_source == AUO_MODE_UNCHOSEN || (p->mode_source == AUO_MODE_NONE && native))
		auo_choose_mode(p, native);
	auo_fill_size(p, native ?: &p->figures.mode, info);

	if (p->mode_source == AUO_MODE_EDID && native) {
		preferred = auo_offer_rates(native, &parsed, &offered);
	} else if (p->mode_source != AUO_MODE_NONE) {
		preferred = drm_mode_duplicate(connector->dev, &p->mode);
		if (preferred)
			list_add(&preferred->head, &offered);
	}

	list_for_each_entry_safe(mode, next, &parsed, head)
		drm_mode_destroy(connector->dev, mode);

	list_for_each_entry_safe(mode, next, &offered, head) {
		mode->type = DRM_MODE_TYPE_DRIVER;
		if (mode == preferred)
			mode->type |= DRM_MODE_TYPE_PREFERRED;
		mode->width_mm = info->width_mm;
		mode->height_mm = info->height_mm;
		drm_mode_set_name(mode);
		drm_mode_probed_add(connector, mode);
		count++;
	}

	auo_fill_display_info(p, connector);

	return count;
}

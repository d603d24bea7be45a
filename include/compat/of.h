/* SPDX-License-Identifier: GPL-2.0-only */
/* Devicetree parsing. */

#include <linux/media-bus-format.h>
#include <linux/of.h>
#include <linux/string.h>

#include <drm/drm_connector.h>
#include <drm/drm_of.h>
#include <drm/drm_panel.h>

#if !AUO_HAVE_OF_PROPERTY_PRESENT
#define of_property_present(np, name) (!!of_find_property(np, name, NULL))
#endif

#if !AUO_HAVE_DRM_OF_GET_PANEL_ORIENTATION
#define drm_of_get_panel_orientation of_drm_get_panel_orientation
#endif

#if !AUO_HAVE_LVDS_DATA_MAPPING
static inline int auo_compat_data_mapping(const struct device_node *np)
{
	const char *name;

	if (of_property_read_string(np, "data-mapping", &name))
		return -ENODEV;
	if (!strcmp(name, "jeida-24"))
		return MEDIA_BUS_FMT_RGB888_1X7X4_JEIDA;
	if (!strcmp(name, "vesa-24"))
		return MEDIA_BUS_FMT_RGB888_1X7X4_SPWG;

	return strcmp(name, "jeida-18") ? -EINVAL : MEDIA_BUS_FMT_RGB666_1X7X3_SPWG;
}

#define drm_of_lvds_get_data_mapping auo_compat_data_mapping
#endif

#if !AUO_HAVE_LVDS_PIXEL_ORDER_SINK
static inline bool auo_compat_odd_then_even(struct device_node *odd, struct device_node *even)
{
	return of_property_read_bool(odd, "dual-lvds-odd-pixels") &&
	       of_property_read_bool(even, "dual-lvds-even-pixels");
}

static inline int auo_compat_pixel_order(struct device_node *first, struct device_node *second)
{
	if (auo_compat_odd_then_even(first, second))
		return DRM_LVDS_DUAL_LINK_ODD_EVEN_PIXELS;
	if (auo_compat_odd_then_even(second, first))
		return DRM_LVDS_DUAL_LINK_EVEN_ODD_PIXELS;

	return -EINVAL;
}

#define drm_of_lvds_get_dual_link_pixel_order_sink auo_compat_pixel_order
#endif

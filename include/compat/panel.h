/* SPDX-License-Identifier: GPL-2.0-only */
/* The allocation and registration of a struct drm_panel. */

#include <linux/device.h>
#include <linux/kmemleak.h>
#include <linux/slab.h>

#include <drm/drm_connector.h>
#include <drm/drm_panel.h>

#if AUO_HAVE_PANEL_GET_ORIENTATION
#define auo_compat_core_funcs(funcs) (funcs)
#else
/* The driver fills in this instead, and the core gets the members that it knows. */
struct auo_compat_panel_funcs {
	int (*prepare)(struct drm_panel *panel);
	int (*enable)(struct drm_panel *panel);
	int (*disable)(struct drm_panel *panel);
	int (*unprepare)(struct drm_panel *panel);
	int (*get_modes)(struct drm_panel *panel, struct drm_connector *connector);
	enum drm_panel_orientation (*get_orientation)(struct drm_panel *panel);
};

static inline const struct drm_panel_funcs *
auo_compat_core_funcs(const struct auo_compat_panel_funcs *funcs)
{
	static struct drm_panel_funcs core;

	core.prepare = funcs->prepare;
	core.enable = funcs->enable;
	core.disable = funcs->disable;
	core.unprepare = funcs->unprepare;
	core.get_modes = funcs->get_modes;

	return &core;
}
#endif

#ifndef devm_drm_panel_alloc
/*
 * These kernels count no references, and a host keeps using its pointer after
 * the panel is unbound. So a panel that got far enough to be retired, with its
 * funcs cleared, is never freed: about 1 KB an unbind, in place of an oops.
 */
static inline void auo_compat_panel_release(void *data)
{
	struct drm_panel *panel = data;

	if (panel->funcs)
		kfree(panel);
	else
		kmemleak_not_leak(panel);
}

static inline void *auo_compat_panel_alloc(struct device *dev, size_t size,
					   const struct drm_panel_funcs *funcs, int connector_type)
{
	struct drm_panel *panel = kzalloc(size, GFP_KERNEL);

	if (!panel)
		return ERR_PTR(-ENOMEM);

	drm_panel_init(panel, dev, funcs, connector_type);
	if (devm_add_action_or_reset(dev, auo_compat_panel_release, panel))
		return ERR_PTR(-ENOMEM);

	return panel;
}

#define devm_drm_panel_alloc(dev, type, member, funcs, connector_type)			\
	auo_compat_panel_alloc(dev, sizeof(type) + BUILD_BUG_ON_ZERO(offsetof(type, member)),	\
			       auo_compat_core_funcs(funcs), connector_type)
#endif

#if !AUO_HAVE_PANEL_GET_ORIENTATION
#define drm_panel_funcs auo_compat_panel_funcs
#endif

#if !AUO_HAVE_DEVM_DRM_PANEL_ADD
static inline void auo_compat_panel_remove(void *panel)
{
	drm_panel_remove(panel);
}

static inline int auo_compat_panel_add(struct device *dev, struct drm_panel *panel)
{
	drm_panel_add(panel);

	return devm_add_action_or_reset(dev, auo_compat_panel_remove, panel);
}

#define devm_drm_panel_add auo_compat_panel_add
#endif

/* SPDX-License-Identifier: GPL-2.0-only */
/* DP AUX, which a kernel may lack, or have switched off. */

#include <drm/display/drm_dp_aux_bus.h>
#include <drm/display/drm_dp_helper.h>

/* The option was renamed in 6.10. */
#if IS_REACHABLE(CONFIG_DRM_DP_AUX_BUS) && !IS_ENABLED(CONFIG_DRM_DISPLAY_DP_AUX_BUS)
#define CONFIG_DRM_DISPLAY_DP_AUX_BUS 1
#endif

#if !IS_REACHABLE(CONFIG_DRM_DISPLAY_DP_AUX_BUS)
#undef dp_aux_dp_driver_register
#define dp_aux_dp_driver_register(driver) ((void)(driver), 0)
#define dp_aux_dp_driver_unregister(driver) ((void)(driver))
#endif

#if !AUO_HAVE_DP_SET_POWERED || !IS_REACHABLE(CONFIG_DRM_DISPLAY_DP_AUX_BUS) || \
	!IS_REACHABLE(CONFIG_DRM_DISPLAY_HELPER)
#define drm_dp_dpcd_set_powered(aux, powered) ((void)(aux), (void)(powered))
#endif

#if !AUO_HAVE_DP_AUX_BACKLIGHT || !IS_REACHABLE(CONFIG_DRM_DISPLAY_DP_AUX_BUS)
#define drm_panel_dp_aux_backlight(panel, aux) 0
#endif

/* 5.14 to 5.18 have the bus but not this member: make a read of it give NULL. */
#if !AUO_HAVE_DP_WAIT_HPD
#define wait_hpd_asserted dev ? NULL : NULL
#endif

/* Here msm needs the panel as soon as it has created it, which no header shows. */
#if AUO_KERNEL_BEFORE(6, 9)
#define PROBE_PREFER_ASYNCHRONOUS PROBE_DEFAULT_STRATEGY
#endif

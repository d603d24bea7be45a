/* SPDX-License-Identifier: GPL-2.0-only */
/* DP AUX, which a kernel may lack, or have switched off. */

#include <linux/atomic.h>
#include <linux/of.h>

#include <drm/display/drm_dp_aux_bus.h>
#include <drm/display/drm_dp_helper.h>
#include <drm/drm_device.h>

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

/* The helpers left the KMS helpers in 5.18, and a kernel may now be built without them. */
#if !AUO_KERNEL_BEFORE(5, 19) && \
	(!IS_REACHABLE(CONFIG_DRM_DISPLAY_HELPER) || !IS_ENABLED(CONFIG_DRM_DISPLAY_DP_HELPER))
#define drm_dp_dpcd_read(aux, offset, buffer, size) ((void)(buffer), -ENODEV)
#endif

#if !AUO_HAVE_DP_AUX_BACKLIGHT || !IS_REACHABLE(CONFIG_DRM_DISPLAY_DP_AUX_BUS) || \
	defined(drm_dp_dpcd_read)
struct auo_compat_edp_backlight_info {
	u32 max;
};

#define drm_edp_backlight_info auo_compat_edp_backlight_info
#define drm_edp_backlight_supported(dpcd) false
#define drm_edp_backlight_init(aux, info, max, hz, dpcd, level, mode, luminance) \
	(*(level) = 0, *(mode) = 0, -ENODEV)
#define drm_edp_backlight_set_level(aux, info, level) ((void)(level), -ENODEV)
#define drm_edp_backlight_enable(aux, info, level) ((void)(info), -ENODEV)
#define drm_edp_backlight_disable(aux, info) (-ENODEV)
#elif !AUO_HAVE_EDP_BACKLIGHT_LUMINANCE
static inline int auo_compat_edp_backlight_init(struct drm_dp_aux *aux,
						struct drm_edp_backlight_info *info, u16 hz,
						const u8 *dpcd, u32 *level, u8 *mode)
{
	u16 narrow_level = 0;
	int ret = drm_edp_backlight_init(aux, info, hz, dpcd, &narrow_level, mode);

	*level = narrow_level;

	return ret;
}

#define drm_edp_backlight_init(aux, info, max, hz, dpcd, level, mode, luminance) \
	auo_compat_edp_backlight_init(aux, info, hz, dpcd, level, mode)
#endif

/*
 * These helpers log an error against the channel's DRM device. That is NULL until
 * the host has bound, and older kernels then crash, so lend the channel an empty
 * one for the call. If the host sets its own meanwhile, that one stays.
 */
#if AUO_KERNEL_BEFORE(6, 12) && !defined(drm_edp_backlight_enable)
#define auo_compat_with_drm_device(aux, call) ({	\
	static struct drm_device empty;			\
	int result;					\
							\
	cmpxchg(&(aux)->drm_dev, NULL, &empty);		\
	result = (call);				\
	cmpxchg(&(aux)->drm_dev, &empty, NULL);		\
	result;						\
})

#define drm_edp_backlight_set_level(aux, info, level) \
	auo_compat_with_drm_device(aux, drm_edp_backlight_set_level(aux, info, level))
#define drm_edp_backlight_enable(aux, info, level) \
	auo_compat_with_drm_device(aux, drm_edp_backlight_enable(aux, info, level))
#define drm_edp_backlight_disable(aux, info) \
	auo_compat_with_drm_device(aux, drm_edp_backlight_disable(aux, info))
#endif

/* 5.14 to 5.18 have the bus but not this member: make a read of it give NULL. */
#if !AUO_HAVE_DP_WAIT_HPD
#define wait_hpd_asserted dev ? NULL : NULL
#endif

/*
 * The driver borrows the AUX channel of a host in its list of those that wake
 * themselves for a transfer. SN65DSI86 does so on every kernel from 6.1 on. Analogix
 * powers its PHY and register clock for one only from 6.12 on. In Rockchip's kernels
 * it never does, but reads the EDID itself if the panel has no mode.
 */
#if AUO_KERNEL_BEFORE(6, 12) || AUO_ROCKCHIP_KERNEL
#undef of_match_node
#define of_match_node(hosts, host) \
	((void)(hosts), !AUO_KERNEL_BEFORE(6, 1) && of_device_is_compatible(host, "ti,sn65dsi86"))
#endif

/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef AUO_FALLBACK_DP_AUX_BUS_H
#define AUO_FALLBACK_DP_AUX_BUS_H

#include <linux/device.h>

#if __has_include("drm/dp/drm_dp_aux_bus.h")
#include <drm/dp/drm_dp_aux_bus.h>
#elif __has_include("drm/drm_dp_aux_bus.h")
#include <drm/drm_dp_aux_bus.h>
#else

/* Before 5.14 there is no AUX bus. These let its driver compile, unregistered. */
struct dp_aux_ep_device {
	struct device dev;
	struct drm_dp_aux *aux;
};

struct dp_aux_ep_driver {
	struct device_driver driver;
	int (*probe)(struct dp_aux_ep_device *device);
	void (*shutdown)(struct dp_aux_ep_device *device);
};

#endif
#endif

/* SPDX-License-Identifier: GPL-2.0-only */
/* The DP headers moved to drm/dp/ in 5.18, and to drm/display/ in 5.19. */
#if __has_include("drm/dp/drm_dp_helper.h")
#include <drm/dp/drm_dp_helper.h>
#else
#include <drm/drm_dp_helper.h>
#endif

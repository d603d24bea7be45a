// SPDX-License-Identifier: GPL-2.0-only
/* The backlight device of a panel that names none: on its LED pins, or over AUX. */

#include <linux/backlight.h>

#include <drm/display/drm_dp_helper.h>

#include "panel-auo-notebook.h"

#define AUO_MAX_LEVEL		256
#define AUO_DEFAULT_LEVEL	192

/* CIE lightness is linear in the cube root of duty, which is kept in fixed point. */
#define AUO_LIGHTNESS_BITS	12
#define AUO_FULL_LIGHTNESS	BIT(AUO_LIGHTNESS_BITS)

static u32 auo_lightness_to_duty(u64 lightness)
{
	return (lightness * lightness * lightness) >> (3 * AUO_LIGHTNESS_BITS - AUO_DUTY_BITS);
}

/* Level 1 is just over the least legal duty. */
static u32 auo_level_to_duty(const struct auo_panel *p, u32 level)
{
	u32 span = AUO_FULL_LIGHTNESS - p->least_lightness;

	if (!level)
		return 0;

	return auo_lightness_to_duty(p->least_lightness + span * (level - 1) / (AUO_MAX_LEVEL - 1));
}

/*
 * Not backlight_get_brightness(), which also obeys the blanking of any
 * framebuffer. A modeset does not undo that, so the panel would stay dark.
 * Blanking our own display reaches us through the host.
 */
static int auo_backlight_update_status(struct backlight_device *backlight)
{
	const struct backlight_properties *props = &backlight->props;
	struct auo_panel *p = bl_get_data(backlight);
	u32 level = props->power == BACKLIGHT_POWER_ON ? props->brightness : 0;

	return auo_request_duty(p, auo_level_to_duty(p, level));
}

static const struct backlight_ops auo_backlight_ops = {
	.update_status = auo_backlight_update_status,
};

/* Fit the curve to the least duty. Return the duty to start with. */
u32 auo_backlight_init(struct auo_panel *p)
{
	while (auo_lightness_to_duty(p->least_lightness) < auo_least_duty(p))
		p->least_lightness++;

	return auo_level_to_duty(p, AUO_DEFAULT_LEVEL);
}

int auo_backlight_register(struct auo_panel *p)
{
	struct backlight_properties props = {
		.type = BACKLIGHT_RAW,
		.scale = BACKLIGHT_SCALE_NON_LINEAR,
		.brightness = AUO_DEFAULT_LEVEL,
		.max_brightness = AUO_MAX_LEVEL,
	};
	struct device *dev = p->base.dev;
	u32 duty;

	if (!p->pins.pwm)
		return 0;

	/* It still runs only if firmware's light was kept, so keep that brightness too. */
	duty = auo_pwm_read(p);
	if (duty) {
		props.brightness = 1;
		while (auo_level_to_duty(p, props.brightness) < duty)
			props.brightness++;
		auo_request_duty(p, auo_level_to_duty(p, props.brightness));
	}

	return PTR_ERR_OR_ZERO(devm_backlight_device_register(dev, dev_name(dev), dev, p,
							      &auo_backlight_ops, &props));
}

/* The EDID has just been read, so the panel is powered unless it is missing. */
int auo_backlight_over_aux(struct auo_panel *p)
{
	int ret = READ_ONCE(p->ladder.rung) ? drm_panel_dp_aux_backlight(&p->base, p->aux) : 0;

	if (ret)
		dev_warn(p->base.dev, "no brightness over AUX (%d): give pwms or backlight\n", ret);
	if (!p->base.backlight)
		return 0;

	/* Take it from the core, which would light it at any .enable, and give it to the ladder. */
	rt_mutex_lock(&p->lock);
	swap(p->pins.backlight, p->base.backlight);
	rt_mutex_unlock(&p->lock);

	/* So that the panel goes dark while that device still exists. */
	return devm_add_action_or_reset(p->base.dev, auo_request_unbind, p);
}

// SPDX-License-Identifier: GPL-2.0-only
/* The backlight device of a panel whose LED pins are ours, and its brightness curve. */

#include <linux/backlight.h>
#include <linux/of.h>
#include <linux/pwm.h>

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

static u32 auo_nearest_level(const struct auo_panel *p, const struct pwm_state *state)
{
	u32 duty = pwm_get_relative_duty_cycle(state, AUO_FULL_DUTY);
	u32 level = 1;

	while (level < AUO_MAX_LEVEL && auo_level_to_duty(p, level) < duty)
		level++;

	return level;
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

/* Return the legal period nearest to @period, with a warning if that is another. */
static u32 auo_check_period(struct auo_panel *p, struct device_node *np, u64 period)
{
	const struct auo_range *hz = &p->named->dimming.hz;
	u32 legal = auo_legal_period(&p->named->dimming, period);

	if (legal != period)
		dev_warn(p->base.dev,
			 "PWM period %llu ns is outside %u-%u Hz%s: set %u ns in pwms of %pOF\n",
			 period, hz->min, hz->max, p->pins.pwm ? ", using the nearest" : "",
			 legal, np);

	return legal;
}

static void auo_check_external_period(struct auo_panel *p)
{
	struct device_node *np = of_parse_phandle(p->base.dev->of_node, "backlight", 0);
	struct of_phandle_args pwm;

	if (np && of_device_is_compatible(np, "pwm-backlight") &&
	    !of_parse_phandle_with_args(np, "pwms", "#pwm-cells", 0, &pwm)) {
		if (pwm.args_count >= 2)
			auo_check_period(p, np, pwm.args[1]);
		of_node_put(pwm.np);
	}
	of_node_put(np);
}

/* Choose the PWM's period and the curve. Return the duty to start with. */
u32 auo_backlight_init(struct auo_panel *p)
{
	const struct auo_dimming *dimming = &p->named->dimming;
	u32 period, percent = dimming->min_duty;
	struct auo_pins *pins = &p->pins;

	if (!pins->pwm) {
		if (auo_has_datasheet(p->named) && dimming->hz.max)
			auo_check_external_period(p);
		return AUO_FULL_DUTY;
	}

	period = auo_check_period(p, p->base.dev->of_node, pins->pwm_state.period);
	pins->pwm_state.period = period;
	if (dimming->slow_hz && period > NSEC_PER_SEC / dimming->slow_hz)
		percent = dimming->slow_min_duty;

	while (auo_lightness_to_duty(p->least_lightness) < auo_least_duty(percent))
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
	struct pwm_state found;

	if (!p->pins.pwm)
		return 0;

	/* It still runs only if firmware's light was kept, so keep that brightness too. */
	pwm_get_state(p->pins.pwm, &found);
	if (found.enabled && found.duty_cycle) {
		props.brightness = auo_nearest_level(p, &found);
		auo_request_duty(p, auo_level_to_duty(p, props.brightness));
	}

	return PTR_ERR_OR_ZERO(devm_backlight_device_register(dev, dev_name(dev), dev, p,
							      &auo_backlight_ops, &props));
}

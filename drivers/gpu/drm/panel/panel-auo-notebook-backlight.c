// SPDX-License-Identifier: GPL-2.0-only
/*
 * The LED panels want VLED, then PWM, then enable, and the reverse to go dark.
 * pwm-backlight starts PWM before its supply, so those pins are driven here.
 * For any other backlight this file only keeps time; the core switches it.
 */

#include <linux/backlight.h>
#include <linux/cleanup.h>
#include <linux/gpio/consumer.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/of.h>
#include <linux/pwm.h>
#include <linux/regulator/consumer.h>

#include "panel-auo-notebook.h"

#define AUO_MAX_LEVEL		256
#define AUO_DEFAULT_LEVEL	192

/* CIE lightness is linear in the cube root of duty, which is kept in fixed point. */
#define AUO_LIGHTNESS_BITS	12
#define AUO_FULL_LIGHTNESS	BIT(AUO_LIGHTNESS_BITS)

static u64 auo_lightness_to_duty(const struct auo_led *led, u32 lightness)
{
	return (led->pwm_state.period * lightness * lightness * lightness) >>
	       (3 * AUO_LIGHTNESS_BITS);
}

/* Level 1 is just over the least legal duty. */
static u64 auo_level_to_duty(const struct auo_led *led, u32 level)
{
	u32 span = AUO_FULL_LIGHTNESS - led->least_lightness;

	return auo_lightness_to_duty(led, led->least_lightness +
					  span * (level - 1) / (AUO_MAX_LEVEL - 1));
}

/*
 * A disabled PWM's level is undefined. It is mostly low, which is full on if
 * inverted, so it keeps running at no duty wherever that would matter.
 */
static int auo_pwm_apply(struct auo_panel *p, u64 duty)
{
	struct pwm_state *state = &p->led.pwm_state;

	state->duty_cycle = duty;
	state->enabled = duty || state->polarity == PWM_POLARITY_INVERSED ||
			 (!p->led.enable_gpio && !p->led.vled);

	return pwm_apply_might_sleep(p->led.pwm, state);
}

/* Some controllers refuse to suspend with a PWM running, so stop it if it stays dark. */
void auo_backlight_suspend(struct auo_panel *p)
{
	struct auo_led *led = &p->led;

	auo_backlight_update(p);
	if (!led->pwm || led->pwm_on)
		return;

	if (led->pwm_state.polarity == PWM_POLARITY_INVERSED) {
		/* VLED may be always on, or have other users. */
		if (!led->enable_gpio && (!led->vled || regulator_is_enabled(led->vled)))
			return;

		auo_sleep_until(ktime_add_ms(p->edge_at[AUO_VLED_OFF], p->delays->ramp));
	}

	led->pwm_state.enabled = false;
	pwm_apply_might_sleep(led->pwm, &led->pwm_state);
}

void auo_backlight_resume(struct auo_panel *p)
{
	lockdep_assert_held(&p->lock);

	if (p->led.pwm && !p->led.pwm_on)
		auo_pwm_apply(p, 0);
}

static void auo_set_lit(struct auo_panel *p, bool lit)
{
	if (p->lit == lit)
		return;

	gpiod_set_value_cansleep(p->led.enable_gpio, lit);
	p->lit = lit;
	auo_mark(p, lit ? AUO_LIGHT : AUO_DARK);
}

static void auo_led_off(struct auo_panel *p)
{
	struct auo_led *led = &p->led;
	int tries = AUO_OFF_TRIES;
	int ret;

	if (led->enable_gpio)
		auo_set_lit(p, false);

	if (led->pwm_on) {
		auo_wait(p, AUO_DARK_TO_PWM_OFF);

		do {
			ret = auo_pwm_apply(p, 0);
		} while (ret && --tries);

		if (ret)
			dev_err(p->base.dev, "cannot stop the PWM (%d): check pwms\n", ret);
		else
			led->pwm_on = false;
		auo_mark(p, AUO_PWM_OFF);
	}

	/* Without an enable pin, stopping the PWM is what made it dark. */
	auo_set_lit(p, false);

	if (led->vled_on) {
		auo_wait(p, AUO_PWM_OFF_TO_VLED_OFF);
		if (!auo_supply_off(p, led->vled, "vled-supply"))
			led->vled_on = false;
		auo_mark(p, AUO_VLED_OFF);
	}
}

/* Only the last pin makes light, so the others start inside the wait for it. */
static int auo_led_on(struct auo_panel *p)
{
	struct auo_led *led = &p->led;
	int ret;

	if (led->vled && !led->vled_on) {
		ret = regulator_enable(led->vled);
		if (ret)
			return ret;

		led->vled_on = true;
		auo_mark(p, AUO_VLED_ON);
	}

	auo_wait(p, AUO_VLED_TO_PWM);
	if (!led->enable_gpio)
		auo_wait(p, AUO_VIDEO_TO_LIGHT);

	ret = auo_pwm_apply(p, auo_level_to_duty(led, led->level));
	if (ret)
		return ret;

	if (!led->pwm_on) {
		led->pwm_on = true;
		auo_mark(p, AUO_PWM_ON);
	}

	auo_wait(p, AUO_PWM_TO_LIGHT);
	auo_wait(p, AUO_VIDEO_TO_LIGHT);
	auo_set_lit(p, true);

	return 0;
}

/* Make the light follow the panel's state and the brightness asked for. */
int auo_backlight_update(struct auo_panel *p)
{
	bool video = p->enabled && !p->suspended;
	int ret;

	lockdep_assert_held(&p->lock);

	if (!p->led.pwm) {
		/* The core lights it after .enable, even if the host resumes before us. */
		if (p->enabled)
			auo_wait(p, AUO_VIDEO_TO_LIGHT);
		auo_set_lit(p, video);
		return 0;
	}

	if (!video || !p->led.level) {
		auo_led_off(p);
		return 0;
	}

	ret = auo_led_on(p);
	if (ret) {
		dev_err(p->base.dev, "cannot light the LEDs (%d): check vled-supply and pwms\n",
			ret);
		auo_led_off(p);
	}

	return ret;
}

static int auo_backlight_update_status(struct backlight_device *backlight)
{
	struct auo_panel *p = bl_get_data(backlight);

	guard(auo_panel)(p);

	p->led.level = backlight_get_brightness(backlight);

	return auo_backlight_update(p);
}

static const struct backlight_ops auo_backlight_ops = {
	.update_status = auo_backlight_update_status,
};

/* Return the legal period nearest to @period, with a warning if that is another. */
static u32 auo_check_period(struct auo_panel *p, struct device_node *np, u64 period)
{
	const struct auo_range *hz = &p->model->dimming.hz;
	u32 legal = clamp_t(u64, period, DIV_ROUND_UP(NSEC_PER_SEC, hz->max),
			    NSEC_PER_SEC / hz->min);

	if (legal != period)
		dev_warn(p->base.dev,
			 "PWM period %llu ns is outside %u-%u Hz%s: set %u ns in pwms of %pOF\n",
			 period, hz->min, hz->max, p->led.pwm ? ", using the nearest" : "",
			 legal, np);

	return legal;
}

static int auo_external_get(struct auo_panel *p)
{
	struct of_phandle_args pwm;
	struct device_node *np;
	int ret;

	ret = drm_panel_of_backlight(&p->base);
	if (ret)
		return auo_provider_error(p, ret, "backlight");

	np = of_parse_phandle(p->base.dev->of_node, "backlight", 0);
	if (np && p->model->dimming.hz.max && of_device_is_compatible(np, "pwm-backlight") &&
	    !of_parse_phandle_with_args(np, "pwms", "#pwm-cells", 0, &pwm)) {
		if (pwm.args_count >= 2)
			auo_check_period(p, np, pwm.args[1]);
		of_node_put(pwm.np);
	}
	of_node_put(np);

	return 0;
}

static int auo_led_get(struct auo_panel *p)
{
	const struct auo_dimming *dimming = &p->model->dimming;
	struct device *dev = p->base.dev;
	struct auo_led *led = &p->led;
	u32 period, percent, least_duty;

	/* Not a dummy if absent: there is no ramp to wait for on a fixed rail. */
	if (of_property_present(dev->of_node, "vled-supply")) {
		led->vled = devm_regulator_get(dev, "vled");
		if (IS_ERR(led->vled))
			return auo_provider_error(p, PTR_ERR(led->vled), "vled-supply");
	}

	led->pwm = devm_pwm_get(dev, NULL);
	if (IS_ERR(led->pwm))
		return auo_provider_error(p, PTR_ERR(led->pwm), "pwms");

	led->enable_gpio = devm_gpiod_get_optional(dev, "led-enable", GPIOD_ASIS);
	if (IS_ERR(led->enable_gpio))
		return auo_provider_error(p, PTR_ERR(led->enable_gpio), "led-enable-gpios");

	pwm_init_state(led->pwm, &led->pwm_state);
	period = auo_check_period(p, dev->of_node, led->pwm_state.period);
	led->pwm_state.period = period;

	percent = dimming->min_duty;
	if (dimming->slow_hz && period > NSEC_PER_SEC / dimming->slow_hz)
		percent = dimming->slow_min_duty;

	/* A controller rounds down, so allow for one step of an 8-bit one. */
	least_duty = period * percent / 100 + period / 256;
	while (auo_lightness_to_duty(led, led->least_lightness) < least_duty)
		led->least_lightness++;

	return 0;
}

/* Claim the pins and change none of them, as probe may yet defer. */
int auo_backlight_get(struct auo_panel *p)
{
	struct device *dev = p->base.dev;
	struct device_node *np = dev->of_node;

	if (!of_property_present(np, "pwms")) {
		if (of_property_present(np, "vled-supply") ||
		    of_property_present(np, "led-enable-gpios"))
			return dev_err_probe(dev, -EINVAL,
					     "vled-supply and led-enable-gpios need pwms: add it or drop them\n");

		return auo_external_get(p);
	}

	if (!p->model->dimming.min_duty)
		return dev_err_probe(dev, -EINVAL,
				     "pwms on a CCFL panel: give its inverter as backlight instead\n");

	if (of_property_present(np, "backlight"))
		return dev_err_probe(dev, -EINVAL, "both backlight and pwms: keep only one\n");

	return auo_led_get(p);
}

static int auo_led_adopt(struct auo_panel *p)
{
	struct auo_led *led = &p->led;
	int gpio_ret = 0, vled_ret = 0;
	struct pwm_state found;
	bool enable_high;
	u64 duty;

	/* Take each pin as on unless known off, so that going dark reaches it. */
	enable_high = !led->enable_gpio || gpiod_get_value_cansleep(led->enable_gpio) > 0;
	led->pwm_on = true;
	p->lit = enable_high;

	/* Take both before failing for either, so that the other can be switched off. */
	if (led->enable_gpio)
		gpio_ret = gpiod_direction_output(led->enable_gpio, enable_high);
	if (led->vled && regulator_is_enabled(led->vled) > 0) {
		vled_ret = regulator_enable(led->vled);
		led->vled_on = !vled_ret;
	}

	if (gpio_ret)
		return auo_provider_error(p, gpio_ret, "led-enable-gpios");
	if (vled_ret)
		return auo_provider_error(p, vled_ret, "vled-supply");

	pwm_get_state(led->pwm, &found);
	p->enabled = p->vdd_on && enable_high && (led->vled_on || !led->vled) &&
		     found.enabled && found.duty_cycle && found.period;

	led->level = AUO_DEFAULT_LEVEL;
	if (p->enabled) {
		duty = div64_u64(found.duty_cycle * led->pwm_state.period, found.period);
		for (led->level = 1; led->level < AUO_MAX_LEVEL; led->level++)
			if (auo_level_to_duty(led, led->level) >= duty)
				break;
	}

	return 0;
}

/* Keep the light that firmware left on a powered panel, and end any other. */
int auo_backlight_init(struct auo_panel *p)
{
	struct backlight_device *external = p->base.backlight;
	bool keep = p->vdd_on && external && !backlight_is_blank(external);
	int ret = 0;

	/* If it is dark already, this keeps a write to bl_power from lighting it. */
	if (!keep)
		backlight_disable(external);

	guard(auo_panel)(p);

	if (p->led.pwm) {
		ret = auo_led_adopt(p) ?: auo_backlight_update(p);
	} else {
		p->enabled = keep;
		p->lit = keep;
	}

	/* Firmware's video may still run, and its light have only just gone out. */
	if (p->vdd_on && !p->lit && (p->led.pwm || external))
		auo_mark(p, AUO_DARK);

	return ret;
}

int auo_backlight_register(struct auo_panel *p)
{
	const struct backlight_properties props = {
		.type = BACKLIGHT_RAW,
		.scale = BACKLIGHT_SCALE_NON_LINEAR,
		.brightness = p->led.level,
		.max_brightness = AUO_MAX_LEVEL,
	};
	struct device *dev = p->base.dev;

	if (!p->led.pwm)
		return 0;

	return PTR_ERR_OR_ZERO(devm_backlight_device_register(dev, dev_name(dev), dev, p,
							      &auo_backlight_ops, &props));
}

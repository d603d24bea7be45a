// SPDX-License-Identifier: GPL-2.0-only
/* The connector's pins: claimed, switched and read. When to switch is not decided here. */

#include <linux/backlight.h>
#include <linux/device.h>
#include <linux/gpio/consumer.h>
#include <linux/iopoll.h>
#include <linux/of.h>
#include <linux/regulator/consumer.h>

#include <drm/display/drm_dp_helper.h>

#include "panel-auo-notebook.h"

/* A bus error must not leave a pin on, so switching off is tried this often. */
#define AUO_OFF_TRIES		3

#define AUO_HPD_POLL_US		500

/* Name the node behind @property, which is what devices_deferred then shows. */
int auo_provider_error(struct auo_panel *p, int err, const char *property)
{
	struct device *dev = p->base.dev;
	struct device_node *np = of_parse_phandle(dev->of_node, property, 0);

	dev_err_probe(dev, err, "%s %pOF is not available: check that node and its driver\n",
		      property, np);
	of_node_put(np);

	return err;
}

int auo_supply_on(struct auo_panel *p, struct auo_supply *supply)
{
	int ret = supply->held ? 0 : regulator_enable(supply->regulator);

	if (ret)
		dev_err(p->base.dev, "cannot switch on %s (%d): check its regulator\n",
			supply->property, ret);
	supply->held = !ret;

	return ret;
}

void auo_supply_off(struct auo_panel *p, struct auo_supply *supply)
{
	int tries, ret = 0;

	for (tries = 0; supply->held && tries < AUO_OFF_TRIES; tries++) {
		ret = regulator_disable(supply->regulator);
		/* If only the parent failed, our count is gone, and a retry would WARN. */
		supply->held = ret && regulator_is_enabled(supply->regulator);
	}

	if (supply->held)
		dev_err(p->base.dev, "cannot switch off %s (%d): check its regulator\n",
			supply->property, ret);
}

void auo_vdd_note_fall(struct auo_pins *pins)
{
	atomic64_set(&pins->vdd_fell, ktime_get_boottime());
}

/* A shared rail falls when its last user lets go, which may be long after we did. */
static int auo_vdd_event(struct notifier_block *block, unsigned long event, void *data)
{
	if (event & REGULATOR_EVENT_DISABLE)
		auo_vdd_note_fall(container_of(block, struct auo_pins, vdd_notifier));

	return NOTIFY_OK;
}

/*
 * Whether VDD is surely on without us. A regulator with no switch of its own
 * reads as on even while its parent is off, so one with a parent proves nothing.
 */
bool auo_vdd_is_kept_up(struct auo_panel *p)
{
	return !p->pins.vdd_switch && !p->pins.vdd_has_parent &&
	       regulator_is_enabled(p->pins.vdd.regulator) > 0;
}

static void auo_aux_set_powered(struct auo_panel *p, bool powered)
{
	if (p->aux)
		drm_dp_dpcd_set_powered(p->aux, powered);
}

int auo_vdd_on(struct auo_panel *p)
{
	int ret = auo_supply_on(p, &p->pins.vdd);

	if (ret)
		return ret;

	gpiod_set_value_cansleep(p->pins.vdd_switch, 1);
	auo_aux_set_powered(p, true);

	return 0;
}

void auo_vdd_off(struct auo_panel *p)
{
	auo_aux_set_powered(p, false);
	if (p->pins.vdd_switch) {
		gpiod_set_value_cansleep(p->pins.vdd_switch, 0);
		auo_vdd_note_fall(&p->pins);
	}
	auo_supply_off(p, &p->pins.vdd);
}

/* Return 0 if HPD is high, -ETIMEDOUT if it stays low, or another error if it cannot be seen. */
int auo_hpd_wait(struct auo_panel *p, unsigned long timeout_us)
{
	int level, ret;

	if (!p->pins.hpd)
		return p->pins.aux_wait_hpd ? p->pins.aux_wait_hpd(p->aux, timeout_us) : -ENODEV;

	ret = read_poll_timeout(gpiod_get_value_cansleep, level, level, AUO_HPD_POLL_US,
				timeout_us, false, p->pins.hpd);

	return level < 0 ? -EIO : ret;
}

static int auo_pwm_apply(struct auo_pins *pins, u32 duty)
{
	struct pwm_state *state = &pins->pwm_state;
	int ret;

	state->duty_cycle = DIV_ROUND_UP_ULL(state->period * duty, AUO_FULL_DUTY);
	/*
	 * A disabled PWM's level is undefined. It is mostly low, which is full on
	 * if inverted, so it keeps running at no duty wherever that would matter.
	 */
	state->enabled = duty || state->polarity == PWM_POLARITY_INVERSED ||
			 (!pins->led_enable && !pins->vled.regulator);

	ret = pwm_apply_might_sleep(pins->pwm, state);
	if (!ret)
		pins->duty = duty;

	return ret;
}

int auo_pwm_set(struct auo_panel *p, u32 duty)
{
	struct auo_pins *pins = &p->pins;
	int ret = auo_pwm_apply(pins, duty);
	struct pwm_args given;

	/* Some controllers, such as cros-ec, have only one period. */
	pwm_get_args(pins->pwm, &given);
	if (ret == -EINVAL && given.period && pins->pwm_state.period != given.period) {
		dev_warn(p->base.dev,
			 "the PWM refuses %llu ns, using %llu ns: if the light flickers, use another PWM\n",
			 pins->pwm_state.period, given.period);
		pins->pwm_state.period = given.period;
		ret = auo_pwm_apply(pins, duty);
	}

	if (ret && duty)
		dev_err(p->base.dev, "cannot light the LEDs (%d): check pwms\n", ret);

	return ret;
}

void auo_pwm_off(struct auo_panel *p)
{
	int tries = AUO_OFF_TRIES;
	int ret;

	do {
		ret = auo_pwm_set(p, 0);
	} while (ret && --tries);

	if (ret)
		dev_err(p->base.dev, "cannot stop the PWM (%d): check pwms\n", ret);
}

/* Disable even a PWM that auo_pwm_off() leaves running at no duty. */
void auo_pwm_stop(struct auo_panel *p)
{
	p->pins.pwm_state.enabled = false;
	pwm_apply_might_sleep(p->pins.pwm, &p->pins.pwm_state);
}

int auo_light_set(struct auo_panel *p, bool on)
{
	int ret = on ? backlight_enable(p->pins.backlight) : 0;

	if (ret)
		dev_err(p->base.dev, "cannot light the backlight (%d): check its driver\n", ret);
	/* backlight_enable() unblanks even if it fails, and then any write would make light. */
	if (ret || !on)
		backlight_disable(p->pins.backlight);

	gpiod_set_value_cansleep(p->pins.led_enable, on);

	return ret;
}

/* Keep VDD as firmware left it. Return 1 if that is on, 0 if off, or an error. */
int auo_vdd_take_over(struct auo_panel *p)
{
	struct auo_pins *pins = &p->pins;
	bool on = regulator_is_enabled(pins->vdd.regulator) > 0 &&
		  (!pins->vdd_switch || gpiod_get_value_cansleep(pins->vdd_switch) > 0);
	int ret = pins->vdd_switch ? gpiod_direction_output(pins->vdd_switch, on) : 0;

	if (ret)
		return auo_provider_error(p, ret, "enable-gpios");

	if (on)
		return auo_vdd_on(p) ?: 1;

	/* It may have fallen a moment ago, at its regulator's probe or at our own unbind. */
	auo_vdd_off(p);
	auo_vdd_note_fall(pins);

	return 0;
}

/*
 * Keep the light as firmware left it. Return 1 if that is on, 0 if off, or an
 * error. Take every pin even after an error, so that the caller can go dark.
 */
int auo_light_take_over(struct auo_panel *p)
{
	struct auo_pins *pins = &p->pins;
	int gpio_ret = 0, vled_ret = 0;
	struct pwm_state found;
	bool on = true;

	if (!pins->pwm)
		return pins->backlight && backlight_get_brightness(pins->backlight);

	if (pins->led_enable) {
		on = gpiod_get_value_cansleep(pins->led_enable) > 0;
		gpio_ret = gpiod_direction_output(pins->led_enable, on);
	}

	if (pins->vled.regulator) {
		if (regulator_is_enabled(pins->vled.regulator) > 0)
			vled_ret = auo_supply_on(p, &pins->vled);
		on = on && pins->vled.held;
	}

	/* Some controllers, such as bcm2835, cannot report. Then the enable pin decides. */
	pwm_get_state(pins->pwm, &found);
	if (found.period)
		on = on && found.enabled && found.duty_cycle;
	else
		on = on && pins->led_enable;
	/* Count it as running either way, so that going dark stops it. */
	pins->duty = AUO_FULL_DUTY;

	if (gpio_ret)
		return auo_provider_error(p, gpio_ret, "led-enable-gpios");

	return vled_ret ?: on;
}

/* The providers are about to go, so give up on any pin that would not switch off. */
void auo_pins_let_go(struct auo_panel *p)
{
	p->pins.vdd.held = false;
	p->pins.vled.held = false;
	p->pins.duty = 0;
	auo_aux_set_powered(p, true);
}

static int auo_claim_supply(struct auo_panel *p, struct auo_supply *supply, const char *id,
			    const char *property)
{
	supply->property = property;
	supply->regulator = devm_regulator_get(p->base.dev, id);
	if (IS_ERR(supply->regulator))
		return auo_provider_error(p, PTR_ERR(supply->regulator), property);

	return 0;
}

static int auo_claim_hpd(struct auo_panel *p)
{
	struct device *dev = p->base.dev;

	if (p->link != AUO_EDP || of_property_read_bool(dev->of_node, "no-hpd"))
		return 0;

	p->pins.hpd = devm_gpiod_get_optional(dev, "hpd", GPIOD_IN);
	if (IS_ERR(p->pins.hpd))
		return auo_provider_error(p, PTR_ERR(p->pins.hpd), "hpd-gpios");

	if (!p->pins.hpd && p->aux)
		p->pins.aux_wait_hpd = p->aux->wait_hpd_asserted;

	return 0;
}

static int auo_claim_light(struct auo_panel *p)
{
	struct device *dev = p->base.dev;
	struct device_node *np = dev->of_node;
	bool has_vled = of_property_present(np, "vled-supply");
	struct auo_pins *pins = &p->pins;
	int ret;

	if (!of_property_present(np, "pwms")) {
		if (has_vled || of_property_present(np, "led-enable-gpios"))
			return dev_err_probe(dev, -EINVAL,
					     "vled-supply and led-enable-gpios need pwms: add it or drop them\n");

		/* Not drm_panel_of_backlight(): the core would light it at any .enable. */
		pins->backlight = devm_of_find_backlight(dev);
		if (IS_ERR(pins->backlight))
			return auo_provider_error(p, PTR_ERR(pins->backlight), "backlight");

		/* That backlight's lock nests inside ours, and our own backlight's outside. */
		lockdep_set_subclass(&p->lock, 1);

		return 0;
	}

	if (!p->named->dimming.min_duty)
		return dev_err_probe(dev, -EINVAL,
				     "pwms on a CCFL panel: give its inverter as backlight instead\n");

	if (of_property_present(np, "backlight"))
		return dev_err_probe(dev, -EINVAL, "both backlight and pwms: keep only one\n");

	/* Not a dummy if absent: there is no ramp to wait for on a fixed rail. */
	ret = has_vled ? auo_claim_supply(p, &pins->vled, "vled", "vled-supply") : 0;
	if (ret)
		return ret;

	pins->pwm = devm_pwm_get(dev, NULL);
	if (IS_ERR(pins->pwm))
		return auo_provider_error(p, PTR_ERR(pins->pwm), "pwms");
	pwm_init_state(pins->pwm, &pins->pwm_state);

	pins->led_enable = devm_gpiod_get_optional(dev, "led-enable", GPIOD_ASIS);
	if (IS_ERR(pins->led_enable))
		return auo_provider_error(p, PTR_ERR(pins->led_enable), "led-enable-gpios");

	return 0;
}

/*
 * Change no pin, as probe may yet defer. Outputs come last, since some
 * controllers reset a pin that a deferral gives back.
 */
int auo_pins_claim(struct auo_panel *p)
{
	struct device *dev = p->base.dev;
	struct auo_pins *pins = &p->pins;
	struct device_node *supply;
	int ret;

	ret = auo_claim_supply(p, &pins->vdd, "power", "power-supply");
	if (ret)
		return ret;

	ret = auo_claim_hpd(p);
	if (ret)
		return ret;

	ret = auo_claim_light(p);
	if (ret)
		return ret;

	if (of_property_present(dev->of_node, "reset-gpios"))
		dev_warn(dev, "reset-gpios is not driven: tie that pin with a gpio-hog\n");

	pins->vdd_switch = devm_gpiod_get_optional(dev, "enable", GPIOD_ASIS);
	if (IS_ERR(pins->vdd_switch))
		return auo_provider_error(p, PTR_ERR(pins->vdd_switch), "enable-gpios");
	if (pins->vdd_switch)
		return 0;

	supply = of_parse_phandle(dev->of_node, "power-supply", 0);
	pins->vdd_has_parent = supply && of_property_present(supply, "vin-supply");
	of_node_put(supply);

	pins->vdd_notifier.notifier_call = auo_vdd_event;

	return devm_regulator_register_notifier(pins->vdd.regulator, &pins->vdd_notifier);
}

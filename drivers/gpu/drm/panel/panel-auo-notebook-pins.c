// SPDX-License-Identifier: GPL-2.0-only
/* The connector's pins: claimed, switched and read. When to switch is not decided here. */

#include <linux/backlight.h>
#include <linux/device.h>
#include <linux/gpio/consumer.h>
#include <linux/iopoll.h>
#include <linux/of.h>
#include <linux/regulator/consumer.h>
#include <linux/string_choices.h>

#include <drm/display/drm_dp_helper.h>

#include "panel-auo-notebook.h"

/* A bus error must not leave a pin on, so switching is tried this often. */
#define AUO_TRIES		3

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

/* Probe leaves the direction as found. SN65DSI86 takes no value with one that it has. */
static int auo_gpio_set(struct auo_panel *p, struct gpio_desc *gpio, const char *property, bool on)
{
	int ret, tries = AUO_TRIES;

	if (!gpio)
		return 0;

	do {
		ret = gpiod_direction_output(gpio, on) ?: gpiod_set_value_cansleep(gpio, on);
	} while (ret && --tries);

	if (ret)
		dev_err(p->base.dev, "cannot switch %s %s (%d): check its controller\n",
			str_on_off(on), property, ret);

	return ret;
}

int auo_supply_on(struct auo_panel *p, struct auo_supply *supply)
{
	int ret = supply->held ? 0 : regulator_enable(supply->regulator);

	if (ret)
		dev_err(p->base.dev, "cannot switch on %s (%d): check its regulator\n",
			supply->property, ret);
	supply->held = !ret;

	return ret ?: auo_gpio_set(p, supply->gate, "enable-gpios", true);
}

/* Return an error if a later try might do better. */
int auo_supply_off(struct auo_panel *p, struct auo_supply *supply)
{
	int gate_ret = auo_gpio_set(p, supply->gate, "enable-gpios", false);
	int tries, refusals, ret = 0;

	if (supply->gate)
		auo_supply_note_fall(supply);

	for (tries = 0; supply->held && tries < AUO_TRIES; tries++) {
		refusals = atomic_read(&supply->refusals);
		ret = regulator_disable(supply->regulator);
		/* If only a parent failed, our count is gone, and a retry would WARN. */
		supply->held = ret && atomic_read(&supply->refusals) != refusals;
	}

	if (ret && regulator_is_enabled(supply->regulator))
		dev_err(p->base.dev, "cannot switch off %s (%d): check its regulator\n",
			supply->property, ret);

	return supply->held ? ret : gate_ret;
}

bool auo_supply_is_on(struct auo_supply *supply)
{
	return regulator_is_enabled(supply->regulator) > 0 &&
	       (!supply->gate || gpiod_get_value_cansleep(supply->gate) > 0);
}

void auo_supply_note_fall(struct auo_supply *supply)
{
	atomic64_set(&supply->fell, ktime_get_boottime());
}

static int auo_supply_event(struct notifier_block *block, unsigned long event, void *data)
{
	struct auo_supply *supply = container_of(block, struct auo_supply, notifier);

	/* A shared rail falls when its last user lets go, which may be long after we did. */
	if (event & REGULATOR_EVENT_DISABLE && !READ_ONCE(supply->gate))
		auo_supply_note_fall(supply);
	if (event & REGULATOR_EVENT_ABORT_DISABLE)
		atomic_inc(&supply->refusals);

	return NOTIFY_OK;
}

/*
 * Whether VDD is surely on without us. A regulator with no switch of its own
 * reads as on even while its parent is off, so one with a parent proves nothing.
 */
bool auo_vdd_is_kept_up(struct auo_panel *p)
{
	return !p->pins.vdd.gate && !p->pins.vdd_has_parent && auo_supply_is_on(&p->pins.vdd);
}

/* This waits for any transfer in flight, however slow. */
void auo_aux_set_powered(struct auo_panel *p, bool powered)
{
	if (p->aux)
		drm_dp_dpcd_set_powered(p->aux, powered);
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

int auo_pwm_apply(struct auo_panel *p, u64 period, u32 duty, bool enabled)
{
	struct pwm_state state = {
		.period = period,
		.duty_cycle = DIV_ROUND_UP_ULL(period * duty, AUO_FULL_DUTY),
		.polarity = p->pins.pwm_args.polarity,
		.enabled = enabled,
	};

	return pwm_apply_might_sleep(p->pins.pwm, &state);
}

int auo_pwm_set(struct auo_panel *p, u32 duty)
{
	u64 period = p->pins.pwm_period, given = p->pins.pwm_args.period;
	int ret;

	/* The curve is for the panel that was expected, and the fitted one may not dim so far. */
	duty = duty ? max(duty, auo_least_duty(p)) : 0;
	ret = auo_pwm_apply(p, period, duty, true);

	/* Some controllers, such as cros-ec, have only one period. */
	if (ret == -EINVAL && period != given && !auo_pwm_apply(p, given, duty, true)) {
		dev_warn(p->base.dev,
			 "the PWM refuses %llu ns, using %llu ns: if the light flickers, use another PWM\n",
			 period, given);
		p->pins.pwm_period = given;
		return 0;
	}

	if (ret && duty)
		dev_err(p->base.dev, "cannot light the LEDs (%d): check pwms\n", ret);

	return ret;
}

/*
 * Run it at no duty first: a controller that cannot report firmware's PWM takes
 * a disable alone for a repeat. A disabled PWM's level is undefined, and mostly
 * low, which is full on if inverted. So it runs on wherever that would matter,
 * unless it refuses no duty, as R-Car's does.
 */
int auo_pwm_off(struct auo_panel *p)
{
	struct auo_pins *pins = &p->pins;
	int ret, tries = AUO_TRIES;

	do {
		ret = auo_pwm_set(p, 0);
		if (pins->pwm_args.polarity == PWM_POLARITY_NORMAL &&
		    (ret ? ret == -EINVAL : pins->led_enable || pins->vled.regulator))
			ret = auo_pwm_apply(p, pins->pwm_period, 0, false);
	} while (ret && --tries);

	if (ret)
		dev_err(p->base.dev, "cannot stop the PWM (%d): check pwms\n", ret);

	return ret;
}

/* The duty that lights the LEDs. A controller that inverts by duty reports the rest. */
u32 auo_pwm_read(struct auo_panel *p)
{
	struct pwm_state found;
	u32 duty;

	pwm_get_state(p->pins.pwm, &found);
	if (!found.enabled)
		return 0;

	duty = min_t(u32, pwm_get_relative_duty_cycle(&found, AUO_FULL_DUTY), AUO_FULL_DUTY);

	return found.polarity == p->pins.pwm_args.polarity ? duty : AUO_FULL_DUTY - duty;
}

int auo_light_set(struct auo_panel *p, bool on)
{
	int ret = on ? backlight_enable(p->pins.backlight) : backlight_disable(p->pins.backlight);

	if (ret)
		dev_err(p->base.dev, "cannot %s the backlight (%d): check its driver\n",
			on ? "light" : "darken", ret);

	return ret ?: auo_gpio_set(p, p->pins.led_enable, "led-enable-gpios", on);
}

/*
 * Keep the light as firmware left it. Return 1 if that is on, 0 if off, or an
 * error. Take every pin even after an error, so that the caller can go dark.
 */
int auo_light_take_over(struct auo_panel *p)
{
	struct auo_pins *pins = &p->pins;
	int gpio_ret, vled_ret = 0;
	bool on;

	if (!pins->pwm)
		return pins->backlight && backlight_get_brightness(pins->backlight);

	on = !pins->led_enable || gpiod_get_value_cansleep(pins->led_enable) > 0;
	gpio_ret = auo_gpio_set(p, pins->led_enable, "led-enable-gpios", on);

	if (pins->vled.regulator) {
		if (auo_supply_is_on(&pins->vled))
			vled_ret = auo_supply_on(p, &pins->vled);
		on = on && pins->vled.held;
	}

	/* Some controllers, such as bcm2835, cannot report. Then the enable pin decides. */
	if (pwm_get_period(pins->pwm) ? !auo_pwm_read(p) : !pins->led_enable)
		on = false;

	return gpio_ret ?: vled_ret ?: on;
}

static int auo_claim_supply(struct auo_panel *p, struct auo_supply *supply, const char *id,
			    const char *property)
{
	supply->property = property;
	supply->regulator = devm_regulator_get(p->base.dev, id);
	if (IS_ERR(supply->regulator))
		return auo_provider_error(p, PTR_ERR(supply->regulator), property);

	atomic64_set(&supply->fell, AUO_LONG_AGO);
	supply->notifier.notifier_call = auo_supply_event;

	return devm_regulator_register_notifier(supply->regulator, &supply->notifier);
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
	pwm_get_args(pins->pwm, &pins->pwm_args);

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

	ret = auo_claim_supply(p, &pins->vdd, "power", "power-supply") ?:
	      auo_claim_hpd(p) ?: auo_claim_light(p);
	if (ret)
		return ret;

	if (of_property_present(dev->of_node, "reset-gpios"))
		dev_warn(dev, "reset-gpios is not driven: tie that pin with a gpio-hog\n");

	supply = of_parse_phandle(dev->of_node, "power-supply", 0);
	pins->vdd_has_parent = supply && of_property_present(supply, "vin-supply");
	of_node_put(supply);

	pins->vdd.gate = devm_gpiod_get_optional(dev, "enable", GPIOD_ASIS);
	if (IS_ERR(pins->vdd.gate))
		return auo_provider_error(p, PTR_ERR(pins->vdd.gate), "enable-gpios");

	return 0;
}

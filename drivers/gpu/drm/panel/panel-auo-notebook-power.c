// SPDX-License-Identifier: GPL-2.0-only
/*
 * VDD and HPD.
 *
 * VDD is held briefly after video ends, so that a mode change needs no power
 * cycle. The end of that hold is a datasheet maximum, which is why it runs from
 * an hrtimer on a real-time worker and not from runtime PM's autosuspend.
 */

#include <linux/cleanup.h>
#include <linux/device.h>
#include <linux/gpio/consumer.h>
#include <linux/iopoll.h>
#include <linux/property.h>
#include <linux/regulator/consumer.h>
#include <linux/sched.h>

#include <drm/display/drm_dp_helper.h>

#include "panel-auo-notebook.h"

/* Of idle_max. The rest is for the host to stop video and start it again. */
#define AUO_HOLD_PERCENT	40

/* Well past T3: a slow panel is worth the wait, and a missing one costs little. */
#define AUO_HPD_TIMEOUT_MS	500
#define AUO_HPD_POLL_US		1000

int auo_supply_off(struct auo_panel *p, struct regulator *supply, const char *name)
{
	int tries = AUO_OFF_TRIES;
	int ret;

	do {
		ret = regulator_disable(supply);
		/* An error from the supply's parent comes after our count was dropped. */
		if (!ret || !regulator_is_enabled(supply))
			return 0;
	} while (--tries);

	dev_err(p->base.dev, "cannot switch off %s (%d): check its regulator\n", name, ret);

	return ret;
}

void auo_power_cut(struct auo_panel *p)
{
	lockdep_assert_held(&p->lock);

	if (!p->supply_on)
		return;

	auo_wait(p, AUO_VIDEO_OFF_TO_VDD_OFF);

	if (p->aux)
		drm_dp_dpcd_set_powered(p->aux, false);
	gpiod_set_value_cansleep(p->enable_gpio, 0);
	if (!auo_supply_off(p, p->vdd, "power-supply"))
		p->supply_on = false;

	p->vdd_on = false;
	auo_mark(p, AUO_VDD_OFF);
}

/* Cut VDD once it has been idle for @percent of the limit, unless prepared by then. */
void auo_power_hold(struct auo_panel *p, unsigned int percent)
{
	lockdep_assert_held(&p->lock);

	if (p->prepared || !p->supply_on || p->unbound)
		return;

	p->cut_at = ktime_add_us(p->idle_since,
				 p->delays->idle_max * USEC_PER_MSEC / 100 * percent);

	if (ktime_before(ktime_get_boottime(), p->cut_at))
		hrtimer_start(&p->cut_timer, p->cut_at, HRTIMER_MODE_ABS);
	else
		auo_power_cut(p);
}

void auo_power_release(struct auo_panel *p)
{
	bool at_once = p->other_panel || p->suspended || p->shutting_down;

	auo_power_hold(p, at_once ? 0 : AUO_HOLD_PERCENT);

	/* Firmware may raise VDD at once, with no idea of when it fell. */
	if (p->shutting_down && !p->vdd_on)
		auo_wait(p, AUO_OFF_TIME);
}

static enum hrtimer_restart auo_cut_timer(struct hrtimer *timer)
{
	struct auo_panel *p = container_of(timer, struct auo_panel, cut_timer);

	kthread_queue_work(p->cut_worker, &p->cut_work);

	return HRTIMER_NORESTART;
}

static void auo_cut_work(struct kthread_work *work)
{
	struct auo_panel *p = container_of(work, struct auo_panel, cut_work);

	guard(auo_panel)(p);

	/* The hold that queued us may have been ended or replaced since. */
	if (!p->prepared && !ktime_before(ktime_get_boottime(), p->cut_at))
		auo_power_cut(p);
}

static int auo_wait_for_hpd(struct auo_panel *p)
{
	const unsigned long timeout_us = AUO_HPD_TIMEOUT_MS * USEC_PER_MSEC;
	unsigned long due_us = p->delays->hpd_max * USEC_PER_MSEC;
	int level, ret;

	/* It has risen since VDD did. */
	if (!ktime_before(p->edge_at[AUO_HPD_HIGH], p->edge_at[AUO_VDD_ON]))
		return 0;

	if (p->hpd_gpio) {
		ret = read_poll_timeout(gpiod_get_value_cansleep, level, level, AUO_HPD_POLL_US,
					timeout_us, false, p->hpd_gpio);
		if (level < 0)
			ret = level;
	} else if (p->wait_hpd) {
		/* In two goes, as a controller that cannot see HPD sleeps out the first. */
		ret = p->wait_hpd(p->aux, due_us);
		if (ret == -ETIMEDOUT && due_us < timeout_us)
			ret = p->wait_hpd(p->aux, timeout_us - due_us);
	} else {
		auo_sleep_until(ktime_add_us(p->edge_at[AUO_VDD_ON], due_us));
		return 0;
	}

	p->hpd_missing = ret;
	if (ret) {
		dev_err(p->base.dev,
			"HPD did not rise (%d): check the cable, or set no-hpd if it is not wired\n",
			ret);
		return ret;
	}

	auo_mark(p, AUO_HPD_HIGH);

	return 0;
}

/* Raise VDD unless it is up, and on eDP wait for HPD. */
int auo_power_up(struct auo_panel *p)
{
	bool was_on = p->vdd_on;
	int ret;

	lockdep_assert_held(&p->lock);

	if (p->unbound)
		return -ENODEV;

	if (!was_on) {
		auo_wait(p, AUO_OFF_TIME);

		ret = p->supply_on ? 0 : regulator_enable(p->vdd);
		if (ret) {
			dev_err(p->base.dev,
				"cannot switch on power-supply (%d): check its regulator\n", ret);
			return ret;
		}
		gpiod_set_value_cansleep(p->enable_gpio, 1);

		p->supply_on = true;
		p->vdd_on = true;
		auo_mark(p, AUO_VDD_ON);
		p->idle_since = p->edge_at[AUO_VDD_ON];
	}

	if (p->model->link != AUO_EDP)
		return 0;

	/* Some controllers sense HPD over AUX. */
	if (p->aux)
		drm_dp_dpcd_set_powered(p->aux, true);

	ret = auo_wait_for_hpd(p);
	if (ret)
		auo_power_cut(p);
	else if (!was_on)
		p->idle_since = ktime_get_boottime();

	return ret;
}

int auo_power_get(struct auo_panel *p)
{
	struct device *dev = p->base.dev;

	p->vdd = devm_regulator_get(dev, "power");
	if (IS_ERR(p->vdd))
		return auo_provider_error(p, PTR_ERR(p->vdd), "power-supply");

	if (p->model->link == AUO_EDP && !device_property_read_bool(dev, "no-hpd")) {
		p->hpd_gpio = devm_gpiod_get_optional(dev, "hpd", GPIOD_IN);
		if (IS_ERR(p->hpd_gpio))
			return auo_provider_error(p, PTR_ERR(p->hpd_gpio), "hpd-gpios");

		if (p->aux)
			p->wait_hpd = p->aux->wait_hpd_asserted;
	}

	return 0;
}

/* Claim the pin and leave it as it is, as probe may yet fail. */
int auo_power_get_switch(struct auo_panel *p)
{
	p->enable_gpio = devm_gpiod_get_optional(p->base.dev, "enable", GPIOD_ASIS);
	if (IS_ERR(p->enable_gpio))
		return auo_provider_error(p, PTR_ERR(p->enable_gpio), "enable-gpios");

	return 0;
}

/*
 * Keep VDD on if firmware left it so. Otherwise it may have fallen a moment ago,
 * at its regulator's probe or at our own unbind, so the off time starts now.
 */
int auo_power_init(struct auo_panel *p)
{
	struct device *dev = p->base.dev;
	bool on;
	int ret;

	guard(auo_panel)(p);

	on = regulator_is_enabled(p->vdd) > 0 &&
	     (!p->enable_gpio || gpiod_get_value_cansleep(p->enable_gpio) > 0);

	ret = p->enable_gpio ? gpiod_direction_output(p->enable_gpio, on) : 0;
	if (ret)
		return auo_provider_error(p, ret, "enable-gpios");

	p->cut_worker = kthread_run_worker(0, "auo-panel-vdd");
	if (IS_ERR(p->cut_worker))
		return dev_err_probe(dev, PTR_ERR(p->cut_worker), "cannot start the VDD worker\n");

	sched_set_fifo(p->cut_worker->task);
	kthread_init_work(&p->cut_work, auo_cut_work);
	hrtimer_setup(&p->cut_timer, auo_cut_timer, CLOCK_BOOTTIME, HRTIMER_MODE_ABS);

	ret = on ? regulator_enable(p->vdd) : 0;
	if (ret) {
		kthread_destroy_worker(p->cut_worker);
		return auo_provider_error(p, ret, "power-supply");
	}

	p->supply_on = on;
	p->vdd_on = on;
	p->prepared = on;
	p->from_firmware = on;
	auo_mark(p, on ? AUO_VDD_ON : AUO_VDD_OFF);

	if (p->aux)
		drm_dp_dpcd_set_powered(p->aux, on);

	return 0;
}

void auo_power_fini(struct auo_panel *p)
{
	hrtimer_cancel(&p->cut_timer);
	kthread_destroy_worker(p->cut_worker);

	/* Leave AUX usable, as we found it. */
	if (p->aux)
		drm_dp_dpcd_set_powered(p->aux, true);
}

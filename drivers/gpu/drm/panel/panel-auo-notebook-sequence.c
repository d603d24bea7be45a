// SPDX-License-Identifier: GPL-2.0-only
/*
 * The power sequence, as a ladder: auo_climb() is the left half of a datasheet's
 * timing diagram, and auo_descend() the right.
 *
 *   VDD     __/~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~\__
 *   HPD     ______/~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~\__
 *   video   __________/~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~\______
 *   VLED    ______________/~~~~~~~~~~~~~~~~~~~~~~~~~~~\____________
 *   PWM     __________________/~~~~~~~~~~~~~~~~~~~\________________
 *   enable  ________________________/~~~~~~~~~\____________________
 *
 * An entry point only records its request. auo_wanted() turns all the requests
 * into a rung, and auo_walk() goes there.
 *
 * Every wait is a deadline that counts from an earlier edge, so time that has
 * passed is not waited again. The boot-time clock also counts time asleep.
 */

#include <linux/cleanup.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/ktime.h>
#include <linux/minmax.h>
#include <linux/moduleparam.h>
#include <linux/regulator/consumer.h>
#include <linux/sched.h>

#include "panel-auo-notebook.h"

#define AUO_SLEEP_SLACK_US	100
/* Or another user that keeps pulsing the rail would keep us waiting for ever. */
#define AUO_OFF_TIME_RESTARTS	2

/* Shares of idle_max: the longest that VDD is held after video, and for an EDID read. */
#define AUO_HOLD_PERCENT	40
#define AUO_EDID_PERCENT	80
/* How much slower than last time the host may be, and still be in time after a hold. */
#define AUO_HOST_JITTER_US	2000

/* Well past T3: a slow panel is worth the wait, and a missing one costs little. */
#define AUO_HPD_TIMEOUT_MS	500
/* What a host that enables before it prepares is given to start video. */
#define AUO_TRAINING_MS		200
/* How long a panel that is found powered but dark waits for a modeset. */
#define AUO_HANDOVER_MS		3000

static bool auo_hold = true;
module_param_named(hold, auo_hold, bool, 0644);
MODULE_PARM_DESC(hold, "Keep VDD on through a mode change (default: true)");

static const struct {
	const char *name;
	enum auo_edge from;
	enum auo_edge to;
} auo_steps[AUO_NUM_STEPS] = {
	[AUO_OFF_TIME] = { "VDD off time", AUO_VDD_OFF, AUO_VDD_ON },
	[AUO_VDD_TO_HPD] = { "VDD to HPD", AUO_VDD_ON, AUO_HPD_HIGH },
	[AUO_VDD_TO_VIDEO] = { "VDD to video", AUO_VDD_ON, AUO_VIDEO_ON },
	[AUO_VLED_TO_PWM] = { "VLED to PWM", AUO_VLED_ON, AUO_PWM_ON },
	[AUO_PWM_TO_LIGHT] = { "PWM to enable", AUO_PWM_ON, AUO_LIGHT },
	[AUO_VIDEO_TO_LIGHT] = { "video to light", AUO_VIDEO_ON, AUO_LIGHT },
	[AUO_DARK_TO_PWM_OFF] = { "enable off to PWM off", AUO_DARK, AUO_PWM_OFF },
	[AUO_PWM_OFF_TO_VLED_OFF] = { "PWM off to VLED off", AUO_PWM_OFF, AUO_VLED_OFF },
	[AUO_DARK_TO_VIDEO_OFF] = { "dark to video off", AUO_DARK, AUO_VIDEO_OFF },
	[AUO_VIDEO_OFF_TO_VDD_OFF] = { "video off to VDD off", AUO_VIDEO_OFF, AUO_VDD_OFF },
};

const char *auo_step_name(enum auo_step step)
{
	return auo_steps[step].name;
}

/* Software cannot see a rail settle, so a minimum includes the slowest ramp. */
struct auo_range auo_step_limits_us(const struct auo_panel *p, enum auo_step step)
{
	const struct auo_delays *delays = &p->model->delays;
	u32 min_us = 0, min_ms = 0, max_ms = 0;

	switch (step) {
	case AUO_OFF_TIME:
		min_ms = delays->ramp + delays->off_time;
		break;
	case AUO_VDD_TO_HPD:
		max_ms = delays->hpd_max;
		break;
	case AUO_VDD_TO_VIDEO:
		if (p->link != AUO_EDP) {
			min_ms = delays->ramp + delays->vdd_to_video;
			max_ms = delays->idle_max;
		}
		break;
	case AUO_VLED_TO_PWM:
		min_ms = delays->ramp + delays->led_gap;
		break;
	case AUO_PWM_TO_LIGHT:
	case AUO_DARK_TO_PWM_OFF:
		if (p->pins.led_enable)
			min_ms = delays->led_gap;
		break;
	case AUO_PWM_OFF_TO_VLED_OFF:
		min_ms = delays->led_gap;
		break;
	case AUO_VIDEO_TO_LIGHT:
		min_ms = delays->video_to_light;
		break;
	case AUO_DARK_TO_VIDEO_OFF:
		min_ms = delays->dark_to_video_off;
		break;
	case AUO_VIDEO_OFF_TO_VDD_OFF:
		min_us = delays->video_off_to_vdd_off_us;
		max_ms = delays->idle_max;
		break;
	case AUO_NUM_STEPS:
		break;
	}

	return (struct auo_range) {
		.min = min_ms * USEC_PER_MSEC + min_us,
		.max = max_ms * USEC_PER_MSEC,
	};
}

/* Note that @edge has just happened, and measure the steps that it ends. */
static void auo_mark(struct auo_panel *p, enum auo_edge edge)
{
	ktime_t now = ktime_get_boottime();
	unsigned int step;

	for (step = 0; step < AUO_NUM_STEPS; step++) {
		ktime_t start = p->seq.edge_at[auo_steps[step].from];

		if (auo_steps[step].to == edge && ktime_after(start, p->seq.edge_at[edge]))
			p->seq.step_took[step] = ktime_sub(now, start);
	}

	p->seq.edge_at[edge] = now;
}

/* Not msleep() or fsleep(): they overshoot by up to an eighth or a quarter. */
static void auo_sleep_until(ktime_t deadline)
{
	ktime_t now = ktime_get_boottime();
	unsigned long us;

	if (!ktime_before(now, deadline))
		return;

	us = ktime_us_delta(deadline, now) + 1;
	usleep_range(us, us + AUO_SLEEP_SLACK_US);
}

/* Sleep for what remains of the least length of @step, if it ever began. */
static void auo_wait(struct auo_panel *p, enum auo_step step)
{
	ktime_t start = p->seq.edge_at[auo_steps[step].from];

	if (start)
		auo_sleep_until(ktime_add_us(start, auo_step_limits_us(p, step).min));
}

static bool auo_came_after(const struct auo_sequence *seq, enum auo_edge edge, enum auo_edge other)
{
	return !ktime_before(seq->edge_at[edge], seq->edge_at[other]);
}

/* The off time counts from when the rail really fell, which another user may decide. */
static void auo_wait_off_time(struct auo_panel *p)
{
	ktime_t *fell = &p->seq.edge_at[AUO_VDD_OFF];
	int restarts = AUO_OFF_TIME_RESTARTS;

	do {
		*fell = atomic64_read(&p->pins.vdd_fell);
		if (!auo_vdd_is_kept_up(p))
			auo_wait(p, AUO_OFF_TIME);
	} while (*fell != atomic64_read(&p->pins.vdd_fell) && restarts--);
}

static int auo_wait_for_hpd(struct auo_panel *p)
{
	const struct auo_delays *delays = &p->model->delays;
	struct auo_sequence *seq = &p->seq;
	ktime_t due = ktime_add_ms(seq->edge_at[AUO_VDD_ON], delays->ramp + delays->hpd_max);
	int ret;

	if (auo_came_after(seq, AUO_HPD_HIGH, AUO_VDD_ON))
		return 0;

	auo_sleep_until(ktime_add_ms(seq->edge_at[AUO_VDD_ON], delays->hpd_settle));

	/* At first only until it is due: SN65DSI86 cannot see HPD, and sleeps out any timeout. */
	ret = auo_hpd_wait(p, max_t(s64, ktime_us_delta(due, ktime_get_boottime()), 1));
	if (ret == -ETIMEDOUT)
		ret = auo_hpd_wait(p, (AUO_HPD_TIMEOUT_MS - delays->hpd_max) * USEC_PER_MSEC);

	if (ret == -ETIMEDOUT && !seq->hpd_missing)
		dev_err(p->base.dev,
			"HPD did not rise: check the cable, or set no-hpd if it is not wired\n");
	seq->hpd_missing = ret == -ETIMEDOUT;
	if (seq->hpd_missing)
		return ret;

	if (ret)
		auo_sleep_until(due);
	else
		auo_mark(p, AUO_HPD_HIGH);

	/* The panel's own start-up does not count as idle time. */
	if (seq->idle_since && !auo_came_after(seq, AUO_VIDEO_ON, AUO_VDD_ON))
		seq->idle_since = ktime_get_boottime();

	return 0;
}

/* The brightness curve is for the panel that is named, and the fitted one may not dim so far. */
static int auo_run_pwm(struct auo_panel *p)
{
	u32 least = p->model == p->named ? 0 : auo_least_duty(p->model->dimming.min_duty);

	return auo_pwm_set(p, max(p->seq.duty, least));
}

/* Step up onto @rung. Only the last pin makes light, so the others may start before that is due. */
static int auo_climb(struct auo_panel *p, enum auo_rung rung)
{
	struct auo_sequence *seq = &p->seq;
	struct auo_pins *pins = &p->pins;
	int ret = 0;

	switch (rung) {
	case AUO_POWERED:
		auo_wait_off_time(p);
		ret = auo_vdd_on(p);
		/* A rail that never fell has no ramp, and its panel no start-up, to wait for. */
		if (!ret && atomic64_read(&pins->vdd_fell) >= seq->edge_at[AUO_VDD_ON])
			auo_mark(p, AUO_VDD_ON);
		seq->idle_since = ktime_get_boottime();
		break;
	case AUO_READY:
		if (p->link == AUO_EDP)
			ret = auo_wait_for_hpd(p);
		auo_wait(p, AUO_VDD_TO_VIDEO);
		break;
	case AUO_VIDEO:
		auo_mark(p, AUO_VIDEO_ON);
		break;
	case AUO_VLED:
		if (!pins->vled.regulator)
			break;
		ret = auo_supply_on(p, &pins->vled);
		auo_mark(p, AUO_VLED_ON);
		break;
	case AUO_PWM:
		if (!pins->pwm)
			break;
		auo_wait(p, AUO_VLED_TO_PWM);
		if (!pins->led_enable)
			auo_wait(p, AUO_VIDEO_TO_LIGHT);
		ret = auo_run_pwm(p);
		auo_mark(p, AUO_PWM_ON);
		break;
	case AUO_LIT:
		auo_wait(p, AUO_PWM_TO_LIGHT);
		auo_wait(p, AUO_VIDEO_TO_LIGHT);
		ret = auo_light_set(p, true);
		auo_mark(p, AUO_LIGHT);
		break;
	case AUO_OFF:
		break;
	}

	return ret;
}

/* Step down from @rung. This cannot fail: a pin that stays on is tried again later. */
static void auo_descend(struct auo_panel *p, enum auo_rung rung)
{
	struct auo_sequence *seq = &p->seq;
	struct auo_pins *pins = &p->pins;

	switch (rung) {
	case AUO_LIT:
		auo_light_set(p, false);
		auo_mark(p, AUO_DARK);
		break;
	case AUO_PWM:
		if (!pins->pwm)
			break;
		auo_wait(p, AUO_DARK_TO_PWM_OFF);
		auo_pwm_off(p);
		auo_mark(p, AUO_PWM_OFF);
		if (!pins->led_enable)
			auo_mark(p, AUO_DARK);
		break;
	case AUO_VLED:
		if (!pins->vled.held)
			break;
		auo_wait(p, AUO_PWM_OFF_TO_VLED_OFF);
		auo_supply_off(p, &pins->vled);
		auo_mark(p, AUO_VLED_OFF);
		break;
	case AUO_VIDEO:
		/* A host that left out .disable has ended video already, so allow no hold. */
		if (seq->enabled && !seq->prepared) {
			seq->idle_since = 0;
			break;
		}
		auo_wait(p, AUO_DARK_TO_VIDEO_OFF);
		auo_mark(p, AUO_VIDEO_OFF);
		seq->idle_since = seq->edge_at[AUO_VIDEO_OFF];
		break;
	case AUO_READY:
		auo_mark(p, AUO_UNPREPARED);
		break;
	case AUO_POWERED:
		auo_sleep_until(ktime_add_us(seq->edge_at[AUO_UNPREPARED],
					     auo_step_limits_us(p, AUO_VIDEO_OFF_TO_VDD_OFF).min));
		auo_vdd_off(p);
		auo_mark(p, AUO_VDD_OFF);
		seq->reader = AUO_OFF;
		seq->firmware = AUO_OFF;
		break;
	case AUO_OFF:
		break;
	}
}

/* eDP allows VDD for AUX alone, for as long as the host likes, until video has run. */
static bool auo_idle_is_limited(const struct auo_panel *p)
{
	return p->link != AUO_EDP || auo_came_after(&p->seq, AUO_VIDEO_ON, AUO_VDD_ON);
}

/*
 * When VDD goes off, if the host has not prepared again. Holding it spares a mode
 * change the off time, but must leave the host long enough to restart video.
 */
static ktime_t auo_hold_end(const struct auo_panel *p)
{
	const struct auo_sequence *seq = &p->seq;
	u32 limit_us = p->model->delays.idle_max * USEC_PER_MSEC;
	bool running = seq->system == AUO_RUNNING;
	s64 hold_us = 0;

	if (seq->reader || (running && !auo_idle_is_limited(p)))
		hold_us = limit_us / 100 * AUO_EDID_PERCENT;
	else if (running && READ_ONCE(auo_hold) && auo_has_datasheet(p->model) && seq->host_lead_us)
		hold_us = clamp_t(s64, limit_us - seq->host_lead_us - AUO_HOST_JITTER_US,
				  0, limit_us / 100 * AUO_HOLD_PERCENT);

	return ktime_add_us(seq->idle_since, hold_us);
}

/* The rung that the requests add up to at @now. Sets @until if time alone will change that. */
static enum auo_rung auo_wanted(const struct auo_panel *p, ktime_t now, ktime_t *until)
{
	const struct auo_sequence *seq = &p->seq;
	enum auo_rung rung = AUO_OFF;

	*until = KTIME_MAX;

	if (seq->system >= AUO_ASLEEP)
		return AUO_OFF;

	if (seq->prepared && seq->enabled && !ktime_before(now, seq->video_due)) {
		rung = AUO_LIT;
	} else if (seq->prepared) {
		rung = AUO_READY;
		if (seq->enabled)
			*until = seq->video_due;
	} else if (seq->firmware && ktime_before(now, seq->firmware_until)) {
		rung = seq->firmware;
		*until = seq->firmware_until;
	} else if (seq->rung != AUO_OFF) {
		if (!ktime_before(now, auo_hold_end(p)))
			return AUO_OFF;

		rung = AUO_POWERED;
		*until = auo_hold_end(p);
	}

	if (seq->system != AUO_RUNNING || !seq->duty)
		rung = min_t(enum auo_rung, rung, AUO_VIDEO);

	return max(rung, seq->reader);
}

/* A bus error on the way down may have left a pin on, above the present rung. */
static void auo_retry_descent(struct auo_panel *p)
{
	if (p->seq.rung < AUO_PWM && p->pins.duty)
		auo_descend(p, AUO_PWM);
	if (p->seq.rung < AUO_VLED)
		auo_descend(p, AUO_VLED);
	if (p->seq.rung < AUO_POWERED)
		auo_supply_off(p, &p->pins.vdd);
}

/* If the light fails, video runs on in the dark. If power or HPD fails, all goes off. */
static int auo_walk(struct auo_panel *p)
{
	struct auo_sequence *seq = &p->seq;
	enum auo_rung wanted, ceiling = AUO_LIT;
	ktime_t until;
	int ret = 0;

	lockdep_assert_held(&p->lock);

	auo_retry_descent(p);

	for (;;) {
		wanted = auo_wanted(p, ktime_get_boottime(), &until);
		wanted = min(wanted, ceiling);
		if (wanted == seq->rung)
			break;

		if (wanted < seq->rung) {
			auo_descend(p, seq->rung);
			WRITE_ONCE(seq->rung, seq->rung - 1);
			continue;
		}

		ret = auo_climb(p, seq->rung + 1);
		if (!ret) {
			WRITE_ONCE(seq->rung, seq->rung + 1);
		} else if (seq->rung >= AUO_VIDEO) {
			ceiling = AUO_VIDEO;
		} else {
			ceiling = AUO_OFF;
			seq->prepared = false;
			seq->enabled = false;
			seq->reader = AUO_OFF;
		}
	}

	if (until != KTIME_MAX)
		hrtimer_start(&seq->timer, until, HRTIMER_MODE_ABS_HARD);

	/* After a reboot, firmware may raise VDD at once, with no idea of when it fell. */
	if (seq->system == AUO_SHUTTING_DOWN && seq->rung == AUO_OFF)
		auo_wait_off_time(p);

	return ret;
}

/*
 * The end of a hold is a datasheet maximum, so neither the tick nor load may
 * delay it. Hence a hard hrtimer and a real-time worker, and not autosuspend.
 */
static enum hrtimer_restart auo_timer_expired(struct hrtimer *timer)
{
	struct auo_sequence *seq = container_of(timer, struct auo_sequence, timer);

	kthread_queue_work(seq->worker, &seq->work);

	return HRTIMER_NORESTART;
}

static void auo_timed_walk(struct kthread_work *work)
{
	struct auo_panel *p = container_of(work, struct auo_panel, seq.work);

	guard(auo_panel)(p);

	auo_walk(p);
}

/*
 * Warn the first time that the host leaves VDD on without video for too long.
 * The time is an upper bound, as we hear of video only at .enable and .disable.
 */
static void auo_time_the_host(struct auo_panel *p)
{
	struct auo_sequence *seq = &p->seq;
	s64 limit_us = p->model->delays.idle_max * USEC_PER_MSEC;
	s64 us = ktime_us_delta(ktime_get_boottime(), seq->idle_since);

	if (!seq->prepared || seq->rung != AUO_READY || !seq->idle_since || !auo_idle_is_limited(p))
		return;

	if (us > limit_us && seq->longest_idle_us <= limit_us)
		dev_warn(p->base.dev,
			 "the host may be too slow: VDD was on for up to %llu ms without video, and the limit is %u; speed up any bridge's I2C\n",
			 DIV_ROUND_UP_ULL(us, USEC_PER_MSEC), p->model->delays.idle_max);
	seq->longest_idle_us = max(seq->longest_idle_us, us);
}

int auo_prepare(struct drm_panel *panel)
{
	struct auo_panel *p = to_auo_panel(panel);
	struct auo_sequence *seq = &p->seq;
	int ret;

	guard(auo_panel)(p);

	if (seq->system == AUO_UNBOUND)
		return -ENODEV;

	/* The host may resume before us. */
	if (seq->system == AUO_ASLEEP)
		seq->system = AUO_SUSPENDING;

	if (seq->prepared)
		return auo_walk(p);

	/* If an EDID read kept VDD on for longer than a hold, cut it, or video would be late. */
	seq->reader = AUO_OFF;
	auo_walk(p);

	/* Probe may just have ended firmware's light, and the host is about to end its video. */
	if (seq->firmware)
		auo_wait(p, AUO_DARK_TO_VIDEO_OFF);

	seq->firmware = AUO_OFF;
	seq->prepared = true;
	seq->video_due = KTIME_MAX;
	ret = auo_walk(p);
	seq->prepare_failed = ret;
	if (ret)
		return ret;

	/* If .enable came first, as from ANX6345, no call will say when video has started. */
	auo_mark(p, AUO_PREPARED);
	seq->video_due = ktime_add_ms(seq->edge_at[AUO_PREPARED], AUO_TRAINING_MS);

	return auo_walk(p);
}

int auo_enable(struct drm_panel *panel)
{
	struct auo_panel *p = to_auo_panel(panel);
	struct auo_sequence *seq = &p->seq;

	guard(auo_panel)(p);

	/* The host carries on after a failed prepare, but no video will come of that. */
	if (seq->prepare_failed) {
		seq->prepare_failed = false;
		return -ENODEV;
	}

	auo_time_the_host(p);
	if (seq->prepared && auo_came_after(seq, AUO_PREPARED, AUO_VIDEO_ON))
		seq->host_lead_us = ktime_us_delta(ktime_get_boottime(),
						   seq->edge_at[AUO_PREPARED]) + 1;

	seq->enabled = true;
	seq->video_due = 0;
	/* Succeed even if the light fails, or the core would leave out the next .disable. */
	auo_walk(p);

	return 0;
}

int auo_disable(struct drm_panel *panel)
{
	struct auo_panel *p = to_auo_panel(panel);

	guard(auo_panel)(p);

	p->seq.enabled = false;
	p->seq.prepare_failed = false;
	p->seq.firmware = min_t(enum auo_rung, p->seq.firmware, AUO_READY);
	auo_walk(p);

	return 0;
}

int auo_unprepare(struct drm_panel *panel)
{
	struct auo_panel *p = to_auo_panel(panel);

	guard(auo_panel)(p);

	auo_time_the_host(p);
	/* @enabled stays: without a .disable first, the core leaves out the next .enable. */
	p->seq.prepared = false;
	p->seq.firmware = AUO_OFF;
	auo_walk(p);

	return 0;
}

int auo_request_duty(struct auo_panel *p, u32 duty)
{
	guard(auo_panel)(p);

	p->seq.duty = duty;
	if (duty && p->seq.rung >= AUO_PWM)
		return auo_run_pwm(p);

	return auo_walk(p);
}

/* Some controllers refuse to suspend with a PWM running, so stop it if the LEDs stay dark. */
static void auo_stop_pwm_for_suspend(struct auo_panel *p)
{
	struct auo_pins *pins = &p->pins;

	/* A stopped PWM that is inverted is full on, so another pin has to keep them dark. */
	if (pins->pwm_state.polarity == PWM_POLARITY_INVERSED) {
		if (!pins->led_enable &&
		    (!pins->vled.regulator || regulator_is_enabled(pins->vled.regulator)))
			return;

		auo_sleep_until(ktime_add_ms(p->seq.edge_at[AUO_VLED_OFF], p->model->delays.ramp));
	}

	auo_pwm_stop(p);
}

void auo_request_system(struct auo_panel *p, enum auo_system system)
{
	guard(auo_panel)(p);

	if (p->pins.pwm && system == AUO_RUNNING && p->seq.rung < AUO_PWM)
		auo_pwm_off(p);

	p->seq.system = system;
	p->seq.reader = AUO_OFF;
	/* No host will end firmware's picture, or bring it back, so do not wait for one. */
	p->seq.firmware = AUO_OFF;
	auo_walk(p);

	if (p->pins.pwm && system == AUO_SUSPENDING && !p->pins.duty)
		auo_stop_pwm_for_suspend(p);
	/* Even a rail that Linux never switches may fall during sleep, and restart the panel. */
	if (system == AUO_ASLEEP)
		p->seq.edge_at[AUO_VDD_ON] = 0;
	if (system == AUO_UNBOUND)
		auo_pins_let_go(p);
}

static int auo_power_edid(struct auo_panel *p, ktime_t *settled)
{
	guard(auo_panel)(p);

	if (p->seq.system > AUO_SUSPENDING)
		return -ESHUTDOWN;

	p->seq.reader = p->link == AUO_EDP ? AUO_READY : AUO_POWERED;
	auo_walk(p);
	*settled = ktime_add_ms(p->seq.edge_at[AUO_VDD_ON], p->model->delays.ramp);

	return p->seq.reader ? 0 : -EIO;
}

/* Return once the EDID can be read. If the bus is then slow, the timer still cuts VDD. */
int auo_request_edid_power(struct auo_panel *p)
{
	ktime_t settled;
	int ret = auo_power_edid(p, &settled);

	/* Without the lock, which the worker needs if we are slow to wake. */
	if (!ret)
		auo_sleep_until(settled);

	return ret;
}

void auo_end_edid_request(struct auo_panel *p, const struct auo_model *fitted)
{
	u64 *period = &p->pins.pwm_state.period;

	guard(auo_panel)(p);

	if (fitted != p->model && fitted->dimming.min_duty)
		*period = auo_legal_period(&fitted->dimming, *period);

	p->model = fitted;
	p->seq.reader = AUO_OFF;
	auo_walk(p);
}

static void auo_sequence_stop(void *data)
{
	struct auo_panel *p = data;

	auo_request_system(p, AUO_UNBOUND);
	hrtimer_cancel(&p->seq.timer);
	kthread_destroy_worker(p->seq.worker);
}

/* Find the starting rung from the pins, and stay there until the host's first prepare. */
static int auo_take_over(struct auo_panel *p, u32 duty)
{
	struct auo_sequence *seq = &p->seq;
	int powered, lit;

	guard(auo_panel)(p);

	powered = auo_vdd_take_over(p);
	if (powered < 0)
		return powered;
	if (powered)
		auo_mark(p, AUO_VDD_ON);

	seq->duty = duty;
	seq->firmware_until = KTIME_MAX;

	lit = auo_light_take_over(p);
	if (powered && lit > 0) {
		seq->edge_at[AUO_VIDEO_ON] = seq->edge_at[AUO_VDD_ON];
		seq->rung = AUO_LIT;
		/* HPD is high already, but mtk_dp has to be asked before it can train. */
		auo_hpd_wait(p, 1);
	} else {
		auo_descend(p, AUO_LIT);
		auo_descend(p, AUO_PWM);
		auo_descend(p, AUO_VLED);
		seq->rung = powered ? AUO_POWERED : AUO_OFF;

		/* With no backlight described, we cannot tell dark from lit, so VDD stays on. */
		if (p->pins.pwm || p->pins.backlight)
			seq->firmware_until = ktime_add_ms(ktime_get_boottime(), AUO_HANDOVER_MS);
	}

	seq->firmware = seq->rung;

	return lit < 0 ? lit : auo_walk(p);
}

int auo_sequence_start(struct auo_panel *p, u32 duty)
{
	struct auo_sequence *seq = &p->seq;
	struct device *dev = p->base.dev;

	seq->worker = kthread_run_worker(0, "auo-panel-vdd");
	if (IS_ERR(seq->worker))
		return dev_err_probe(dev, PTR_ERR(seq->worker), "cannot start the VDD worker\n");

	sched_set_fifo(seq->worker->task);
	kthread_init_work(&seq->work, auo_timed_walk);
	hrtimer_setup(&seq->timer, auo_timer_expired, CLOCK_BOOTTIME, HRTIMER_MODE_ABS_HARD);

	return devm_add_action_or_reset(dev, auo_sequence_stop, p) ?: auo_take_over(p, duty);
}

// SPDX-License-Identifier: GPL-2.0-only
/*
 * Who wants which rung, and until when. An entry point only records its request.
 * auo_wanted() turns all the requests into a rung, and auo_walk() goes there.
 */

#include <linux/device.h>
#include <linux/moduleparam.h>
#include <linux/property.h>
#include <linux/sched.h>

#include "panel-auo-notebook.h"

/* Shares of idle_max: the longest that VDD is held after video, and for an EDID read. */
#define AUO_HOLD_PERCENT	40
#define AUO_EDID_PERCENT	80
/* How much slower than last time the host may be, and still be in time after a hold. */
#define AUO_HOST_JITTER_US	2000
/* What a host that enables before it prepares is given to start video. */
#define AUO_TRAINING_MS		200
/* How long a panel that is powered, but has shown nothing yet, waits for a modeset. */
#define AUO_HANDOVER_MS		3000

/* Some panels raise HPD only after another power cycle. One that never has gets a single try. */
#define AUO_HPD_TRIES		5
/* How long such a panel is then left alone, unless a modeset wants it. */
#define AUO_HPD_REST_MS		30000
/* The first pause before another try at a pin that is stuck on. Each one doubles it. */
#define AUO_RETRY_MS		50U

static bool auo_hold = true;
module_param_named(hold, auo_hold, bool, 0644);
MODULE_PARM_DESC(hold, "Keep VDD on through a mode change (default: true)");

/* The rung that the requests add up to at @now, and @until when at least. */
static enum auo_rung auo_wanted(const struct auo_panel *p, ktime_t now, ktime_t *until)
{
	const struct auo_requests *rq = &p->requests;
	struct auo_request highest = { AUO_OFF, KTIME_MAX };

	for (int party = 0; party < AUO_NUM_PARTIES && rq->system < AUO_ASLEEP; party++)
		if (rq->of[party].rung > highest.rung && ktime_before(now, rq->of[party].until))
			highest = rq->of[party];

	if (highest.rung > AUO_READY && ktime_before(now, rq->video_from))
		highest = (struct auo_request) { AUO_READY, rq->video_from };
	if (highest.rung > AUO_VIDEO && (rq->system != AUO_RUNNING || !p->ladder.duty))
		highest.rung = AUO_VIDEO;

	*until = highest.until;

	return highest.rung;
}

/* eDP allows VDD for AUX alone, for as long as the host likes, until video has run. */
static bool auo_idle_is_limited(const struct auo_panel *p)
{
	return p->link != AUO_EDP || auo_came_after(p, AUO_VIDEO_ON, AUO_VDD_ON);
}

/*
 * The reader and the hold each get a share of the time that VDD may be idle. The
 * hold spares a mode change the off time, but must leave the host time for video.
 */
static void auo_share_idle_time(struct auo_panel *p, ktime_t now)
{
	struct auo_requests *rq = &p->requests;
	struct auo_request *firmware = &rq->of[AUO_FIRMWARE], *hold = &rq->of[AUO_HOLD];
	u32 limit_us = p->figures.delays.idle_max * USEC_PER_MSEC;
	ktime_t *since = &p->ladder.idle_since;
	s64 hold_us = 0;

	/* Firmware's idle time is past mending, so ours counts from when its request ends. */
	if (firmware->rung && ktime_before(now, firmware->until))
		*since = now;

	rq->of[AUO_READER].until = KTIME_MAX;
	if (p->ladder.rung && auo_idle_is_limited(p))
		rq->of[AUO_READER].until = ktime_add_us(*since, limit_us / 100 * AUO_EDID_PERCENT);

	if (!auo_idle_is_limited(p))
		hold_us = AUO_HANDOVER_MS * USEC_PER_MSEC;
	else if (READ_ONCE(auo_hold))
		hold_us = clamp_t(s64, limit_us - rq->host_lead_us - AUO_HOST_JITTER_US,
				  0, limit_us / 100 * AUO_HOLD_PERCENT);

	hold->rung = p->ladder.rung && rq->system == AUO_RUNNING ? AUO_POWERED : AUO_OFF;
	hold->until = ktime_add_us(*since, hold_us);
}

static void auo_give_up(struct auo_panel *p, int err)
{
	if (err == -ENOLINK && !p->ladder.hpd_missing)
		dev_err(p->base.dev,
			"HPD did not rise: check the cable, or set no-hpd if it is not wired\n");
	p->ladder.hpd_missing = err == -ENOLINK;

	for (int party = 0; party < AUO_NUM_PARTIES; party++)
		p->requests.of[party].rung = AUO_OFF;
	p->requests.enabled = false;
}

/* If the light fails, video runs on in the dark. If power or HPD fails, all goes off. */
static int auo_walk(struct auo_panel *p)
{
	int ret = 0, hpd_tries = p->ladder.hpd_missing ? 1 : AUO_HPD_TRIES;
	struct auo_requests *rq = &p->requests;
	enum auo_rung wanted, ceiling = AUO_LIT;
	ktime_t now, until;

	lockdep_assert_held(&p->lock);

	for (;;) {
		auo_retry_descent(p);
		now = ktime_get_boottime();
		auo_share_idle_time(p, now);
		wanted = min(auo_wanted(p, now, &until), ceiling);
		if (wanted == p->ladder.rung)
			break;

		if (wanted < p->ladder.rung) {
			/* What has run out must not raise VDD again. */
			if (!wanted) {
				rq->of[AUO_READER].rung = AUO_OFF;
				rq->of[AUO_FIRMWARE].rung = AUO_OFF;
			}
			/* A host that left out .disable has ended video already. */
			auo_descend(p, rq->enabled && !rq->of[AUO_HOST].rung);
			continue;
		}

		ret = auo_climb(p);
		if (ret && p->ladder.rung > AUO_VIDEO) {
			ceiling = AUO_VIDEO;
		} else if (ret) {
			while (p->ladder.rung)
				auo_descend(p, false);
			if (ret != -ENOLINK || !--hpd_tries)
				auo_give_up(p, ret);
		}
	}

	rq->retry_ms = p->ladder.stuck ? clamp(2 * rq->retry_ms, AUO_RETRY_MS, U32_MAX / 2) : 0;
	if (p->ladder.stuck && rq->system < AUO_ASLEEP)
		until = min(until, ktime_add_ms(now, rq->retry_ms));
	if (until != KTIME_MAX)
		hrtimer_start(&rq->timer, until, HRTIMER_MODE_ABS_HARD);

	/* After a reboot, firmware may raise VDD at once, with no idea of when it fell. */
	if (rq->system == AUO_SHUTTING_DOWN && !p->ladder.rung)
		auo_wait_off_time(p);

	return ret;
}

static int auo_ask(struct auo_panel *p, enum auo_party party, enum auo_rung rung)
{
	p->requests.of[party].rung = rung;

	return auo_walk(p);
}

/*
 * The end of a hold is a datasheet maximum, so neither the tick nor load may
 * delay it. Hence a hard hrtimer and a real-time worker, and not autosuspend.
 */
static enum hrtimer_restart auo_timer_expired(struct hrtimer *timer)
{
	struct auo_requests *rq = container_of(timer, struct auo_requests, timer);

	kthread_queue_work(rq->worker, &rq->work);

	return HRTIMER_NORESTART;
}

static void auo_timed_walk(struct kthread_work *work)
{
	struct auo_panel *p = container_of(work, struct auo_panel, requests.work);

	guard(auo_panel)(p);

	auo_walk(p);
}

/*
 * Warn the first time that the host leaves VDD on without video for too long.
 * The time is an upper bound, as we hear of video only at .enable and .disable.
 */
static void auo_time_the_host(struct auo_panel *p)
{
	s64 us = ktime_us_delta(ktime_get_boottime(), p->ladder.idle_since);
	s64 limit_us = p->figures.delays.idle_max * USEC_PER_MSEC;
	struct auo_requests *rq = &p->requests;

	if (!rq->of[AUO_HOST].rung || p->ladder.rung != AUO_READY || !auo_idle_is_limited(p))
		return;

	if (us > limit_us && rq->longest_idle_us <= limit_us)
		dev_warn(p->base.dev,
			 "the host may be too slow: VDD was on for up to %llu ms without video, and the limit is %u; speed up any bridge's I2C or panel follower\n",
			 DIV_ROUND_UP_ULL(us, USEC_PER_MSEC), p->figures.delays.idle_max);
	rq->longest_idle_us = max(rq->longest_idle_us, us);
}

int auo_prepare(struct drm_panel *panel)
{
	struct auo_panel *p = to_auo_panel(panel);
	struct auo_requests *rq = &p->requests;
	int ret;

	guard(auo_panel)(p);

	if (rq->system == AUO_UNBOUND)
		return -ENODEV;

	/* The host may resume before us. */
	if (rq->system == AUO_ASLEEP)
		rq->system = AUO_SUSPENDING;

	if (rq->of[AUO_HOST].rung)
		return auo_walk(p);

	/* If an EDID read kept VDD on for longer than a hold, cut it, or video would be late. */
	auo_ask(p, AUO_READER, AUO_OFF);

	/* Probe may just have ended firmware's light, and the host is about to end its video. */
	if (rq->of[AUO_FIRMWARE].rung) {
		auo_wait(p, AUO_DARK_TO_VIDEO_OFF);
		p->ladder.idle_since = ktime_get_boottime();
	}

	rq->of[AUO_FIRMWARE].rung = AUO_OFF;
	ret = auo_ask(p, AUO_HOST, AUO_READY);
	rq->prepare_failed = ret;
	auo_mark(p, AUO_PREPARED);
	if (ret || !rq->enabled)
		return ret;

	/* If .enable came first, as from ANX6345, video may start at once, unannounced. */
	auo_mark(p, AUO_VIDEO_ON);
	rq->video_from = ktime_add_ms(ktime_get_boottime(), AUO_TRAINING_MS);

	return auo_ask(p, AUO_HOST, AUO_LIT);
}

int auo_enable(struct drm_panel *panel)
{
	struct auo_panel *p = to_auo_panel(panel);
	struct auo_requests *rq = &p->requests;

	guard(auo_panel)(p);

	/* The host carries on after a failed prepare, but no video will come of that. */
	if (rq->prepare_failed) {
		rq->prepare_failed = false;
		return -ENODEV;
	}

	rq->enabled = true;
	if (!rq->of[AUO_HOST].rung)
		return 0;

	auo_time_the_host(p);
	rq->video_from = ktime_get_boottime();
	if (auo_came_after(p, AUO_PREPARED, AUO_VIDEO_ON))
		rq->host_lead_us = ktime_us_delta(rq->video_from, p->ladder.edge_at[AUO_PREPARED]);

	/* Succeed even if the light fails, or the core would leave out the next .disable. */
	auo_ask(p, AUO_HOST, AUO_LIT);

	return 0;
}

int auo_disable(struct drm_panel *panel)
{
	struct auo_panel *p = to_auo_panel(panel);
	struct auo_requests *rq = &p->requests;

	guard(auo_panel)(p);

	rq->enabled = false;
	rq->prepare_failed = false;
	for (int party = 0; party < AUO_NUM_PARTIES; party++)
		rq->of[party].rung = min_t(enum auo_rung, rq->of[party].rung, AUO_READY);
	auo_walk(p);
	/* Video that began unannounced ends now too, though it never reached its rung. */
	if (p->ladder.rung == AUO_READY)
		auo_mark(p, AUO_UNPREPARED);

	return 0;
}

int auo_unprepare(struct drm_panel *panel)
{
	struct auo_panel *p = to_auo_panel(panel);

	guard(auo_panel)(p);

	auo_time_the_host(p);
	if (p->ladder.rung >= AUO_READY)
		auo_mark(p, AUO_UNPREPARED);
	/* @enabled stays: without a .disable first, the core leaves out the next .enable. */
	p->requests.of[AUO_FIRMWARE].rung = AUO_OFF;
	auo_ask(p, AUO_HOST, AUO_OFF);

	return 0;
}

/* A request that fails is forgotten, as the backlight core forgets a failed bl_power. */
int auo_request_duty(struct auo_panel *p, u32 duty)
{
	int ret;

	guard(auo_panel)(p);

	swap(p->ladder.duty, duty);
	if (p->ladder.duty && p->ladder.rung >= AUO_PWM)
		ret = auo_pwm_set(p, p->ladder.duty);
	else
		ret = auo_walk(p);
	if (ret)
		p->ladder.duty = duty;

	return ret;
}

void auo_request_system(struct auo_panel *p, enum auo_system system)
{
	struct auo_requests *rq = &p->requests;

	guard(auo_panel)(p);

	if (p->pins.pwm && system == AUO_RUNNING && p->ladder.rung < AUO_PWM)
		auo_pwm_off(p);

	WRITE_ONCE(rq->system, system);
	/* No host will end firmware's picture, or bring it back, so do not wait for one. */
	rq->of[AUO_FIRMWARE].rung = AUO_OFF;
	auo_ask(p, AUO_READER, AUO_OFF);

	/* Some hosts, such as RP1's, now merely stop their video. */
	if (system != AUO_RUNNING && p->ladder.rung == AUO_VIDEO)
		auo_wait(p, AUO_DARK_TO_VIDEO_OFF);
	if (p->pins.pwm && system == AUO_SUSPENDING && !p->ladder.stuck)
		auo_stop_pwm_for_suspend(p);
	/* Even a rail that Linux never switches may fall during sleep, and restart the panel. */
	if (system == AUO_ASLEEP)
		p->ladder.edge_at[AUO_VDD_ON] = AUO_LONG_AGO;
}

void auo_request_unbind(void *panel)
{
	struct auo_panel *p = panel;

	auo_request_system(p, AUO_UNBOUND);

	guard(auo_panel)(p);

	/* The next probe will count the off time from boot. */
	if (device_property_read_bool(p->base.dev, "auo,off-at-boot"))
		auo_wait_off_time(p);

	/* The providers are about to go, so give up on any pin that would not switch off. */
	p->ladder.stuck = 0;
	auo_aux_set_powered(p, true);
}

/* Give the time from which the EDID can be read. If the bus is slow, the timer still cuts VDD. */
int auo_request_edid_power(struct auo_panel *p, ktime_t *settled)
{
	s64 off_ms;

	guard(auo_panel)(p);

	off_ms = ktime_ms_delta(ktime_get_boottime(), p->ladder.edge_at[AUO_VDD_OFF]);
	if (p->requests.system > AUO_SUSPENDING ||
	    (p->ladder.hpd_missing && off_ms < AUO_HPD_REST_MS))
		return -ENODEV;

	auo_ask(p, AUO_READER, p->link == AUO_EDP ? AUO_READY : AUO_POWERED);
	*settled = ktime_add_ms(p->ladder.edge_at[AUO_VDD_ON], p->figures.delays.ramp);

	return p->requests.of[AUO_READER].rung ? 0 : -EIO;
}

void auo_end_edid_request(struct auo_panel *p)
{
	guard(auo_panel)(p);

	/* However long the read took, the handover to a modeset starts now. */
	if (!auo_idle_is_limited(p))
		p->ladder.idle_since = ktime_get_boottime();
	auo_ask(p, AUO_READER, AUO_OFF);
}

void auo_request_figures(struct auo_panel *p, const struct auo_model *figures)
{
	guard(auo_panel)(p);

	p->figures = *figures;
	p->pins.pwm_period = figures->dimming.period;
	auo_walk(p);
}

static void auo_requests_stop(void *data)
{
	struct auo_panel *p = data;

	auo_request_unbind(p);
	hrtimer_cancel(&p->requests.timer);
	kthread_destroy_worker(p->requests.worker);
}

/* Stay on the rung that firmware left until the host's first prepare. */
int auo_requests_start(struct auo_panel *p, u32 duty)
{
	struct auo_requests *rq = &p->requests;
	struct device *dev = p->base.dev;
	int ret;

	rq->worker = kthread_run_worker(0, "auo-panel-vdd");
	if (IS_ERR(rq->worker))
		return dev_err_probe(dev, PTR_ERR(rq->worker), "cannot start the VDD worker\n");

	sched_set_fifo(rq->worker->task);
	kthread_init_work(&rq->work, auo_timed_walk);
	hrtimer_setup(&rq->timer, auo_timer_expired, CLOCK_BOOTTIME, HRTIMER_MODE_ABS_HARD);

	ret = devm_add_action_or_reset(dev, auo_requests_stop, p);
	if (ret)
		return ret;

	guard(auo_panel)(p);

	/* Until the host has been timed, assume that it leaves no time for a hold. */
	rq->host_lead_us = S32_MAX;
	rq->of[AUO_HOST].until = KTIME_MAX;
	rq->of[AUO_FIRMWARE].until = KTIME_MAX;
	p->pins.pwm_period = p->figures.dimming.period;
	p->ladder.duty = duty;

	ret = auo_ladder_take_over(p);

	/* With no backlight described, we cannot tell dark from lit, so VDD stays on. */
	if (p->ladder.rung != AUO_LIT && (p->pins.pwm || p->pins.backlight))
		rq->of[AUO_FIRMWARE].until = ktime_add_ms(ktime_get_boottime(), AUO_HANDOVER_MS);

	return ret ?: auo_ask(p, AUO_FIRMWARE, p->ladder.rung);
}

// SPDX-License-Identifier: GPL-2.0-only
/*
 * Every wait is a deadline that counts from an earlier edge, so time that has
 * passed is not waited again. The boot-time clock also counts time asleep.
 */

#include <linux/delay.h>
#include <linux/ktime.h>

#include "panel-auo-notebook.h"

#define AUO_SLEEP_SLACK_US	100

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
	const struct auo_delays *delays = p->delays;
	u32 min_us = 0, min_ms = 0, max_ms = 0;

	switch (step) {
	case AUO_OFF_TIME:
		min_ms = delays->ramp + delays->off_time;
		break;
	case AUO_VDD_TO_HPD:
		max_ms = delays->hpd_max;
		break;
	case AUO_VDD_TO_VIDEO:
		if (p->model->link != AUO_EDP) {
			min_ms = delays->ramp + delays->vdd_to_video;
			max_ms = delays->idle_max;
		}
		break;
	case AUO_VLED_TO_PWM:
		min_ms = delays->ramp + delays->led_gap;
		break;
	case AUO_PWM_TO_LIGHT:
	case AUO_DARK_TO_PWM_OFF:
		if (p->led.enable_gpio)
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
void auo_mark(struct auo_panel *p, enum auo_edge edge)
{
	ktime_t now = ktime_get_boottime();
	unsigned int step;

	lockdep_assert_held(&p->lock);

	for (step = 0; step < AUO_NUM_STEPS; step++) {
		ktime_t start = p->edge_at[auo_steps[step].from];

		if (auo_steps[step].to == edge && ktime_after(start, p->edge_at[edge]))
			p->step_took[step] = ktime_sub(now, start);
	}

	p->edge_at[edge] = now;
}

/* Not msleep() or fsleep(): they overshoot by up to an eighth or a quarter. */
void auo_sleep_until(ktime_t deadline)
{
	ktime_t now = ktime_get_boottime();
	unsigned long us;

	if (!ktime_before(now, deadline))
		return;

	us = ktime_us_delta(deadline, now) + 1;
	usleep_range(us, us + AUO_SLEEP_SLACK_US);
}

/* Sleep for what remains of the least length of @step, if it ever began. */
void auo_wait(struct auo_panel *p, enum auo_step step)
{
	ktime_t start = p->edge_at[auo_steps[step].from];

	lockdep_assert_held(&p->lock);

	if (start)
		auo_sleep_until(ktime_add_us(start, auo_step_limits_us(p, step).min));
}

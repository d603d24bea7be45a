// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holds each edge on the connector against the datasheet. A minimum counts from
 * the end of the slowest legal ramp, and a maximum from the switch.
 */

#include <linux/export.h>
#include <linux/kernel.h>

#include "judge.h"

const char *const auo_pin_names[NUM_PINS] = {
	[PIN_SWITCH] = "switch",
	[PIN_LED_ENABLE] = "enable",
	[PIN_HPD] = "HPD",
	[PIN_VIDEO] = "video",
	[PIN_SUPPLY] = "supply",
	[PIN_VLED] = "VLED",
	[PIN_PWM] = "PWM",
	[PIN_VDD] = "VDD",
	[PIN_LIGHT] = "light",
};
EXPORT_SYMBOL_GPL(auo_pin_names);

const char *const auo_rule_names[NUM_RULES] = {
	[RULE_OFF_TIME] = "VDD off time",
	[RULE_VDD_TO_VIDEO] = "VDD to video",
	[RULE_HPD_TO_VIDEO] = "HPD to video",
	[RULE_VLED_TO_PWM] = "VLED to PWM",
	[RULE_PWM_TO_ENABLE] = "PWM to enable",
	[RULE_VIDEO_TO_LIGHT] = "video to light",
	[RULE_ENABLE_OFF_TO_PWM_OFF] = "enable off to PWM off",
	[RULE_PWM_OFF_TO_VLED_OFF] = "PWM off to VLED off",
	[RULE_DARK_TO_VIDEO_OFF] = "dark to video off",
	[RULE_VIDEO_OFF_TO_VDD_OFF] = "video off to VDD off",
	[RULE_VIDEO_GAP] = "video off to video on",
	[RULE_INPUT_WITHOUT_VDD] = "no input without VDD",
	[RULE_PWM_FREQUENCY] = "PWM frequency",
	[RULE_PWM_DUTY] = "PWM duty",
};
EXPORT_SYMBOL_GPL(auo_rule_names);

#define MS	1000

static void check(struct auo_judge *judge, enum auo_rule rule, s64 us, s64 min_us, s64 max_us)
{
	if (judge->broken & BIT(rule))
		return;

	judge->findings[rule] = (struct auo_finding) { true, us, min_us, max_us };
	if (us < min_us || (max_us && us > max_us && !judge->idle_excused))
		judge->broken |= BIT(rule);
}

static s64 high_for(const struct auo_judge *judge, enum auo_pin pin, ktime_t now)
{
	return judge->level[pin] ? ktime_us_delta(now, judge->rose[pin]) : AUO_OUT_OF_ORDER;
}

/* Check how long @pin has been low, unless it never was high. */
static void check_low(struct auo_judge *judge, enum auo_rule rule, enum auo_pin pin, ktime_t now,
		      s64 min_us)
{
	if (judge->level[pin])
		check(judge, rule, AUO_OUT_OF_ORDER, min_us, 0);
	else if (judge->fell[pin])
		check(judge, rule, ktime_us_delta(now, judge->fell[pin]), min_us, 0);
}

static bool had_video(const struct auo_judge *judge)
{
	return ktime_after(judge->fell[PIN_VIDEO], judge->rose[PIN_VDD]);
}

/* VDD that is still up can already be too late. */
void auo_judge_idle(struct auo_judge *judge, ktime_t now)
{
	const struct auo_sheet *sheet = judge->sheet;
	bool after_video = had_video(judge);
	s64 us = ktime_us_delta(now, after_video ? judge->fell[PIN_VIDEO] : judge->rose[PIN_VDD]);

	if (!judge->level[PIN_VDD] || judge->level[PIN_VIDEO] || us <= sheet->idle_max_ms * MS)
		return;

	/* eDP allows VDD for AUX alone, for as long as the source likes. */
	if (after_video || !sheet->edp)
		check(judge, after_video ? RULE_VIDEO_OFF_TO_VDD_OFF : RULE_VDD_TO_VIDEO, us, 0,
		      sheet->idle_max_ms * MS);
}

static void judge_vdd(struct auo_judge *judge, bool level, ktime_t now)
{
	const struct auo_sheet *sheet = judge->sheet;

	if (level) {
		check_low(judge, RULE_OFF_TIME, PIN_VDD, now,
			  (AUO_SHEET_RAMP + sheet->off_time_ms) * MS);
		return;
	}

	if (judge->level[PIN_VIDEO] || had_video(judge))
		check(judge, RULE_VIDEO_OFF_TO_VDD_OFF,
		      judge->level[PIN_VIDEO] ? AUO_OUT_OF_ORDER :
						ktime_us_delta(now, judge->fell[PIN_VIDEO]),
		      sheet->video_off_to_vdd_off_us, sheet->idle_max_ms * MS);
	else
		auo_judge_idle(judge, now);
}

static void judge_video(struct auo_judge *judge, bool level, ktime_t now)
{
	const struct auo_sheet *sheet = judge->sheet;

	if (!level) {
		check_low(judge, RULE_DARK_TO_VIDEO_OFF, PIN_LIGHT, now,
			  sheet->dark_to_video_off_ms * MS);
		return;
	}

	if (judge->level[PIN_VDD] && had_video(judge))
		check(judge, RULE_VIDEO_GAP, ktime_us_delta(now, judge->fell[PIN_VIDEO]), 0,
		      sheet->idle_max_ms * MS);
	else if (sheet->edp)
		check(judge, RULE_HPD_TO_VIDEO, high_for(judge, PIN_HPD, now), 0, 0);
	else
		check(judge, RULE_VDD_TO_VIDEO, high_for(judge, PIN_VDD, now),
		      (AUO_SHEET_RAMP + sheet->vdd_to_video_ms) * MS, sheet->idle_max_ms * MS);
}

static void judge_led(struct auo_judge *judge, enum auo_pin pin, bool level, ktime_t now)
{
	const s64 gap = AUO_SHEET_LED_GAP * MS;

	if (level && pin != PIN_VLED && !judge->level[PIN_VDD])
		judge->broken |= BIT(RULE_INPUT_WITHOUT_VDD);

	if (pin == PIN_PWM && level && !(judge->tied & BIT(PIN_VLED)))
		check(judge, RULE_VLED_TO_PWM, high_for(judge, PIN_VLED, now),
		      AUO_SHEET_RAMP * MS + gap, 0);
	if (pin == PIN_LED_ENABLE && level)
		check(judge, RULE_PWM_TO_ENABLE, high_for(judge, PIN_PWM, now), gap, 0);
	if (pin == PIN_PWM && !level && !(judge->tied & BIT(PIN_LED_ENABLE)))
		check_low(judge, RULE_ENABLE_OFF_TO_PWM_OFF, PIN_LED_ENABLE, now, gap);
	if (pin == PIN_VLED && !level)
		check_low(judge, RULE_PWM_OFF_TO_VLED_OFF, PIN_PWM, now, gap);
}

static bool on(const struct auo_judge *judge, enum auo_pin pin)
{
	return judge->level[pin] || judge->tied & BIT(pin);
}

static void record(struct auo_judge *judge, enum auo_pin pin, bool level, ktime_t now)
{
	if (judge->level[pin] == level)
		return;

	if (pin == PIN_VDD)
		judge_vdd(judge, level, now);
	else if (pin == PIN_VIDEO)
		judge_video(judge, level, now);
	else if (pin == PIN_LIGHT && level)
		check(judge, RULE_VIDEO_TO_LIGHT, high_for(judge, PIN_VIDEO, now),
		      judge->sheet->video_to_light_ms * MS, 0);
	else if (judge->sheet->led && (pin == PIN_VLED || pin == PIN_PWM || pin == PIN_LED_ENABLE))
		judge_led(judge, pin, level, now);

	if (pin == PIN_VDD && !level)
		judge->idle_excused = false;

	judge->level[pin] = level;
	judge->rises[pin] += level;
	(level ? judge->rose : judge->fell)[pin] = now;

	if (judge->traced < ARRAY_SIZE(judge->trace))
		judge->trace[judge->traced++] = (typeof(judge->trace[0])) { now, pin, level };
}

void auo_judge_edge(struct auo_judge *judge, enum auo_pin pin, bool level, ktime_t now)
{
	record(judge, pin, level, now);
	record(judge, PIN_VDD, on(judge, PIN_SUPPLY) && on(judge, PIN_SWITCH), now);
	record(judge, PIN_LIGHT,
	       on(judge, PIN_VLED) && on(judge, PIN_PWM) && on(judge, PIN_LED_ENABLE), now);

	if (judge->level[PIN_VDD])
		return;

	record(judge, PIN_HPD, false, now);
	if (judge->sheet->led && (judge->level[PIN_PWM] || judge->level[PIN_LED_ENABLE]))
		judge->broken |= BIT(RULE_INPUT_WITHOUT_VDD);
}
EXPORT_SYMBOL_GPL(auo_judge_edge);

/* A running PWM, high for @high of every @period ns. */
void auo_judge_pwm(struct auo_judge *judge, u64 period, u64 high)
{
	const struct auo_sheet *sheet = judge->sheet;
	u32 percent = sheet->min_duty;

	if (!sheet->led)
		return;

	if (period * sheet->min_pwm_hz > NSEC_PER_SEC ||
	    (sheet->max_pwm_hz && period * sheet->max_pwm_hz < NSEC_PER_SEC))
		judge->broken |= BIT(RULE_PWM_FREQUENCY);

	if (sheet->min_duty_under_1khz && period > NSEC_PER_MSEC)
		percent = sheet->min_duty_under_1khz;
	if (high * 100 < period * percent)
		judge->broken |= BIT(RULE_PWM_DUTY);
}
EXPORT_SYMBOL_GPL(auo_judge_pwm);

// SPDX-License-Identifier: GPL-2.0-only
/* The power sequence: no rule broken, and no time wasted. */

#include <linux/kthread.h>
#include <linux/platform_device.h>
#include <linux/sched.h>

#include "mock/rig.h"

KUNIT_ARRAY_PARAM_DESC(sheet, auo_sheets, compatible);

static const struct auo_board boards[] = {
	AUO_BOARD("b121ew03-v8", WIRE_EXTERNAL),
	AUO_BOARD("b121ew03-v8", WIRE_NO_BACKLIGHT),
	AUO_BOARD("b154pw02-v1", WIRE_EXTERNAL),
	AUO_BOARD("b154pw02-v1", WIRE_NO_SWITCH),
	AUO_BOARD("b156han04.4", WIRE_PLAIN),
	AUO_BOARD("b156han04.4", WIRE_EXTERNAL),
	AUO_BOARD("b156han04.4", WIRE_NO_LED_ENABLE),
	AUO_BOARD("b156htn03.4", WIRE_PLAIN),
	AUO_BOARD("b156htn03.4", WIRE_EXTERNAL),
	AUO_BOARD("b156htn03.4", WIRE_NO_VLED),
	AUO_BOARD("b156xw02-v7", WIRE_PLAIN),
	AUO_BOARD("b156xw02-v7", WIRE_EXTERNAL),
	AUO_BOARD("b156xw02-v7", WIRE_INVERTED),
	AUO_BOARD("b156xw02-v7", WIRE_NO_BACKLIGHT),
	AUO_BOARD("b156xw02-v7", WIRE_NO_VLED | WIRE_NO_LED_ENABLE),
};

KUNIT_ARRAY_PARAM_DESC(board, boards, name);

/* On again after each of these gaps: within the hold, around its end, and long after. */
static void cycles_keep_every_rule(struct kunit *test)
{
	static const unsigned int gaps_ms[] = { 0, 10, 19, 20, 21, 100, 199, 200, 201, 400, 900 };
	struct auo_rig *rig = auo_rig_for_board(test);

	auo_rig_bind(rig);
	auo_rig_expect_off(rig);

	for (int i = 0; i < ARRAY_SIZE(gaps_ms); i++) {
		auo_rig_on(rig);
		auo_rig_expect_lit(rig, !(rig->wiring & WIRE_NO_BACKLIGHT));
		auo_rig_off(rig);
		auo_rig_expect_lit(rig, false);
		auo_rig_sleep_us(gaps_ms[i] * USEC_PER_MSEC);
	}

	auo_rig_expect_cycle(rig);
}

static void times_are_at_the_floor(struct kunit *test)
{
	const struct auo_sheet *sheet = test->param_value;
	struct auo_times times, floor;
	struct auo_rig *rig;
	ktime_t start;

	if (!auo_virtual_time)
		kunit_skip(test, "needs virtual time");

	rig = auo_rig_create(test, sheet, WIRE_PLAIN);
	start = ktime_get_boottime();
	auo_rig_bind(rig);
	KUNIT_EXPECT_LT_MSG(test, ktime_ms_delta(ktime_get_boottime(), start), 50, "probe");

	auo_rig_settle(rig);
	times = auo_rig_measure(rig);
	floor = auo_rig_floor(rig);
	auo_expect_just_over(test, "wake", times.wake, floor.wake);
	auo_expect_just_over(test, "off", times.off, floor.off);
	auo_expect_just_over(test, "off then on", times.off_then_on, floor.off_then_on);
	KUNIT_EXPECT_EQ(test, rig->judge->rises[PIN_VDD], 1);

	/* The hold is two fifths of its limit, and then the off time is not overdone. */
	auo_rig_off(rig);
	auo_rig_sleep_us(sheet->idle_max_ms * USEC_PER_MSEC / 2);
	auo_expect_just_over(test, "hold", rig->judge->findings[RULE_VIDEO_OFF_TO_VDD_OFF].us,
			     sheet->idle_max_ms * USEC_PER_MSEC * 2 / 5);
	auo_rig_expect_cycle(rig);
	auo_rig_expect_no_slack(rig, RULE_OFF_TIME);
	if (sheet->led) {
		auo_rig_expect_no_slack(rig, RULE_VLED_TO_PWM);
		auo_rig_expect_no_slack(rig, RULE_ENABLE_OFF_TO_PWM_OFF);
		auo_rig_expect_no_slack(rig, RULE_PWM_OFF_TO_VLED_OFF);
	}

	/* With no hold, VDD follows video as soon as it may. */
	auo_rig_on(rig);
	auo_rig_shutdown(rig);
	auo_rig_off(rig);
	auo_rig_expect_no_slack(rig, RULE_VIDEO_OFF_TO_VDD_OFF);
}

static int spin(void *unused)
{
	while (!kthread_should_stop())
		cond_resched();

	return 0;
}

static void stop_thread(void *thread)
{
	kthread_stop(thread);
}

static void hold_ends_under_load(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_bound(test, auo_sheet_find("auo,b156xw02-v7"), WIRE_PLAIN);

	auo_rig_on(rig);
	auo_rig_off(rig);

	for (int i = 0; i < 8 * num_online_cpus(); i++) {
		struct task_struct *thread = kthread_run(spin, NULL, "auo-load");

		KUNIT_ASSERT_NOT_ERR_OR_NULL(test, thread);
		KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, stop_thread, thread), 0);
		set_user_nice(thread, MIN_NICE);
	}

	auo_rig_sleep_us(rig->sheet->idle_max_ms * USEC_PER_MSEC);
	auo_rig_expect_off(rig);
}

static int keep_unblanking(void *rig)
{
	while (!kthread_should_stop()) {
		auo_rig_set_blank(rig, false);
		cond_resched();
	}

	return 0;
}

/* On a preemptible kernel, some rounds take the CPU from a writer inside the driver's lock. */
static void hold_ends_with_a_writer_starved(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_bound(test, auo_sheet_find("auo,b156xw02-v7"), WIRE_PLAIN);

	for (int round = 0; round < 8; round++) {
		struct task_struct *writer;
		ktime_t limit;

		auo_rig_on(rig);
		auo_rig_off(rig);
		limit = ktime_add_ms(ktime_get_boottime(), rig->sheet->idle_max_ms);

		writer = kthread_run(keep_unblanking, rig, "auo-writer");
		KUNIT_ASSERT_NOT_ERR_OR_NULL(test, writer);
		sched_set_fifo_low(current);
		auo_rig_sleep_us(USEC_PER_MSEC + round);
		while (READ_ONCE(rig->judge->level[PIN_VDD]) &&
		       ktime_before(ktime_get_boottime(), limit))
			cond_resched();

		auo_rig_expect_off(rig);
		sched_set_normal(current, 0);
		kthread_stop(writer);
	}
}

static const struct auo_board hpd_boards[] = {
	AUO_BOARD("b156han04.4", WIRE_PLAIN),
	AUO_BOARD("b156htn03.4", WIRE_PLAIN),
	AUO_BOARD("b156han04.4", WIRE_AUX),
	AUO_BOARD("b156han04.4", WIRE_AUX | WIRE_NO_HPD_GPIO),
	AUO_BOARD("b156htn03.4", WIRE_AUX | WIRE_NO_HPD_GPIO),
};

KUNIT_ARRAY_PARAM_DESC(hpd, hpd_boards, name);

static void expect_ready_after(struct auo_rig *rig, unsigned int ms)
{
	const ktime_t *rose = rig->judge->rose;

	auo_expect_just_over(rig->test, "VDD to video",
			     ktime_us_delta(rose[PIN_VIDEO], rose[PIN_VDD]), ms * USEC_PER_MSEC);
}

static void hpd_is_waited_for(struct kunit *test)
{
	static const unsigned int rises_ms[] = { 0, 80, 200, 350 };
	struct auo_rig *rig = auo_rig_for_board(test);

	if (rig->wiring & WIRE_AUX && !AUO_HAS_AUX_BUS)
		kunit_skip(test, "no AUX bus");

	auo_rig_bind(rig);
	auo_rig_settle(rig);

	for (int i = 0; i < ARRAY_SIZE(rises_ms); i++) {
		rig->vp->hpd_ms = rises_ms[i];
		auo_rig_expect_cycle(rig);
		expect_ready_after(rig, rises_ms[i] ?: AUO_SHEET_HPD_SPIKE);
	}
}

static void hpd_spike_is_ignored(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_for_board(test);

	if (rig->wiring & WIRE_AUX && !AUO_HAS_AUX_BUS)
		kunit_skip(test, "no AUX bus");

	rig->vp->hpd_spike_ms = 8;
	auo_rig_bind(rig);
	auo_rig_settle(rig);
	auo_rig_expect_cycle(rig);
	expect_ready_after(rig, AUO_HPD_TYPICAL_MS);
}

static void absent_panel_stays_dark(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_for_board(test);

	if (rig->wiring & WIRE_AUX && !AUO_HAS_AUX_BUS)
		kunit_skip(test, "no AUX bus");

	rig->vp->hpd_ms = AUO_HPD_NEVER;
	auo_rig_bind(rig);

	auo_rig_try_on(rig);
	auo_rig_set_brightness(rig, 100);
	auo_rig_expect_off(rig);
	KUNIT_EXPECT_EQ(test, auo_log_count("HPD did not rise"), 1);
	auo_rig_off(rig);

	KUNIT_EXPECT_EQ(test, auo_rig_probe(rig)->clock, rig->sheet->khz);
	auo_rig_expect_off(rig);
	KUNIT_EXPECT_EQ(test, rig->judge->rises[PIN_VLED], 0);

	rig->vp->hpd_ms = AUO_HPD_TYPICAL_MS;
	auo_rig_expect_cycle(rig);
}

static void hpd_may_take_five_power_ups(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_for_board(test);

	if (rig->wiring & WIRE_AUX && !AUO_HAS_AUX_BUS)
		kunit_skip(test, "no AUX bus");

	rig->vp->hpd_from_power_up = 5;
	auo_rig_bind(rig);
	auo_rig_expect_cycle(rig);
	KUNIT_EXPECT_EQ(test, rig->judge->rises[PIN_VDD], 5);
	auo_rig_expect_no_slack(rig, RULE_OFF_TIME);
	KUNIT_EXPECT_EQ(test, auo_log_count("panel-auo-notebook "), 0);
}

/* With no mode, a desktop probes again and again. */
static void absent_panel_is_cheap(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_create(test, &auo_any_edp_sheet, WIRE_STRANGER);

	rig->vp->hpd_ms = AUO_HPD_NEVER;
	auo_rig_bind(rig);
	for (int i = 0; i < 10; i++) {
		KUNIT_EXPECT_TRUE(test, !auo_rig_try_probe(rig));
		auo_rig_sleep_us(USEC_PER_SEC);
	}
	KUNIT_EXPECT_EQ(test, rig->judge->rises[PIN_VDD], 5);

	auo_rig_try_on(rig);
	auo_rig_off(rig);
	KUNIT_EXPECT_EQ(test, rig->judge->rises[PIN_VDD], 6);
	KUNIT_EXPECT_EQ(test, auo_log_count("HPD did not rise"), 1);

	rig->vp->hpd_ms = AUO_HPD_TYPICAL_MS;
	auo_rig_sleep_us(30 * USEC_PER_SEC);
	auo_rig_probe(rig);
	auo_rig_expect_cycle(rig);
}

static const struct auo_board unwired_boards[] = {
	AUO_BOARD("b156han04.4", WIRE_NO_HPD_GPIO),
	AUO_BOARD("b156htn03.4", WIRE_NO_HPD_GPIO),
	AUO_BOARD("b156han04.4", WIRE_NO_HPD_GPIO | WIRE_AUX),
};

KUNIT_ARRAY_PARAM_DESC(unwired, unwired_boards, name);

static void unwired_hpd_waits_the_longest(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_for_board(test);

	if (rig->wiring & WIRE_AUX && !AUO_HAS_AUX_BUS)
		kunit_skip(test, "no AUX bus");

	if (rig->wiring & WIRE_AUX)
		auo_rig_set_u32(rig, "no-hpd", 1);
	auo_rig_bind(rig);
	auo_rig_expect_cycle(rig);
	expect_ready_after(rig, AUO_SHEET_RAMP + AUO_SHEET_HPD_MAX);

	rig->vp->hpd_ms = AUO_SHEET_RAMP + AUO_SHEET_HPD_MAX;
	auo_rig_expect_cycle(rig);
}

static void blind_controller_waits_once(struct kunit *test)
{
	struct auo_rig *rig;
	struct auo_times times, floor;

	if (!AUO_HAS_AUX_BUS)
		kunit_skip(test, "no AUX bus");

	rig = auo_rig_bound(test, auo_sheet_find("auo,b156han04.4"), WIRE_AUX | WIRE_NO_HPD_GPIO);
	rig->vp->aux_is_blind = true;
	rig->vp->hpd_ms = AUO_SHEET_RAMP + AUO_SHEET_HPD_MAX;
	auo_rig_settle(rig);
	times = auo_rig_measure(rig);
	floor = auo_rig_floor(rig);
	auo_rig_expect_legal(rig);
	auo_expect_just_over(test, "wake", times.wake, floor.wake);
	auo_expect_just_over(test, "off then on", times.off_then_on, floor.off_then_on);
}

/* The judge is worth nothing unless it convicts a driver that keeps no sequence. */
static void judge_convicts_panel_lvds(struct kunit *test)
{
	const unsigned long expected = BIT(RULE_OFF_TIME) | BIT(RULE_VDD_TO_VIDEO) |
				       BIT(RULE_VIDEO_TO_LIGHT) | BIT(RULE_DARK_TO_VIDEO_OFF) |
				       BIT(RULE_VLED_TO_PWM) | BIT(RULE_PWM_OFF_TO_VLED_OFF);
	struct auo_rig *rig = auo_rig_create(test, auo_sheet_find("auo,b156xw02-v7"),
					     WIRE_EXTERNAL | WIRE_TIMING);

	if (!driver_find("panel-lvds", &platform_bus_type))
		kunit_skip(test, "panel-lvds is not loaded");

	auo_rig_as_panel_lvds(rig);
	auo_rig_bind(rig);
	auo_rig_measure(rig);
	auo_rig_off(rig);
	KUNIT_EXPECT_EQ(test, auo_virtual_verdict(rig->vp) & expected, expected);
}

static struct kunit_case sequence_cases[] = {
	KUNIT_CASE_PARAM(cycles_keep_every_rule, board_gen_params),
	KUNIT_CASE_PARAM(times_are_at_the_floor, sheet_gen_params),
	KUNIT_CASE(hold_ends_under_load),
	KUNIT_CASE(hold_ends_with_a_writer_starved),
	KUNIT_CASE_PARAM(hpd_is_waited_for, hpd_gen_params),
	KUNIT_CASE_PARAM(hpd_spike_is_ignored, hpd_gen_params),
	KUNIT_CASE_PARAM(absent_panel_stays_dark, hpd_gen_params),
	KUNIT_CASE_PARAM(hpd_may_take_five_power_ups, hpd_gen_params),
	KUNIT_CASE(absent_panel_is_cheap),
	KUNIT_CASE_PARAM(unwired_hpd_waits_the_longest, unwired_gen_params),
	KUNIT_CASE(blind_controller_waits_once),
	KUNIT_CASE(judge_convicts_panel_lvds),
	{ }
};

static struct kunit_suite sequence_suite = {
	.name = "auo_notebook_sequence",
	.test_cases = sequence_cases,
};

kunit_test_suite(sequence_suite);

MODULE_DESCRIPTION("AUO notebook panel tests: power sequence");
MODULE_LICENSE("GPL");

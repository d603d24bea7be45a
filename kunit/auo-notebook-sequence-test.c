// SPDX-License-Identifier: GPL-2.0-only
/*
 * Test the power sequence. It must keep every rule of the datasheet, and wait no
 * longer than the datasheet requires.
 */

#include <linux/kthread.h>
#include <linux/platform_device.h>
#include <linux/sched.h>
#include <linux/wait.h>

#include "mock/fixture.h"

KUNIT_ARRAY_PARAM_DESC(spec, auo_specs, compatible);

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

/* Turn the panel on again before the delayed VDD-off, around it, and long after it. */
static void cycles_keep_every_rule(struct kunit *test)
{
	static const unsigned int gaps_ms[] = { 0, 10, 19, 20, 21, 100, 199, 200, 201, 400, 900 };
	struct auo_fixture *fx = auo_fixture_from_param(test);

	auo_fixture_bind(fx);
	auo_fixture_expect_off(fx);

	for (int i = 0; i < ARRAY_SIZE(gaps_ms); i++) {
		auo_fixture_on(fx);
		auo_fixture_expect_backlight(fx, !(fx->wiring & WIRE_NO_BACKLIGHT));
		auo_fixture_off(fx);
		auo_fixture_expect_backlight(fx, false);
		auo_fixture_sleep_us(gaps_ms[i] * USEC_PER_MSEC);
	}

	auo_fixture_expect_cycle(fx);
}

static void times_are_at_the_datasheet_minimum(struct kunit *test)
{
	const struct auo_spec *spec = test->param_value;
	struct auo_times times, minimum;
	struct auo_fixture *fx;
	ktime_t start;

	if (!auo_virtual_time)
		kunit_skip(test, "needs virtual time");

	fx = auo_fixture_create(test, spec, WIRE_PLAIN);
	start = ktime_get_boottime();
	auo_fixture_bind(fx);
	KUNIT_EXPECT_LT_MSG(test, ktime_ms_delta(ktime_get_boottime(), start), 50, "probe");

	auo_fixture_settle(fx);
	times = auo_fixture_measure(fx);
	minimum = auo_fixture_datasheet_minimum(fx);
	auo_expect_just_over(test, "wake", times.wake, minimum.wake);
	auo_expect_just_over(test, "off", times.off, minimum.off);
	auo_expect_just_over(test, "off then on", times.off_then_on, minimum.off_then_on);
	KUNIT_EXPECT_EQ(test, fx->checker->rises[PIN_VDD], 1);

	/* The delayed VDD-off comes at two fifths of the limit on VDD without video. */
	auo_fixture_off(fx);
	auo_fixture_sleep_us(spec->idle_max_ms * USEC_PER_MSEC / 2);
	auo_expect_just_over(test, "delayed VDD-off",
			     fx->checker->measurements[RULE_VIDEO_OFF_TO_VDD_OFF].us,
			     spec->idle_max_ms * USEC_PER_MSEC * 2 / 5);
	auo_fixture_expect_cycle(fx);
	auo_fixture_expect_no_slack(fx, RULE_OFF_TIME);
	if (spec->led) {
		auo_fixture_expect_no_slack(fx, RULE_VLED_TO_PWM);
		auo_fixture_expect_no_slack(fx, RULE_ENABLE_OFF_TO_PWM_OFF);
		auo_fixture_expect_no_slack(fx, RULE_PWM_OFF_TO_VLED_OFF);
	}

	/* At shutdown VDD-off is not delayed, so it follows video as soon as it may. */
	auo_fixture_on(fx);
	auo_fixture_shutdown(fx);
	auo_fixture_off(fx);
	auo_fixture_expect_no_slack(fx, RULE_VIDEO_OFF_TO_VDD_OFF);
}

struct load {
	struct auo_fixture *fx;
	wait_queue_head_t wait;
	bool started;
};

/* Emulating a busy CPU is slow, so spin only while VDD is on and not yet overdue. */
static bool must_spin(struct load *load)
{
	const struct auo_checker *checker = load->fx->checker;

	return READ_ONCE(load->started) && READ_ONCE(checker->level[PIN_VDD]) &&
	       ktime_ms_delta(ktime_get_boottime(), checker->fell[PIN_VIDEO]) <=
	       checker->spec->idle_max_ms;
}

static int spin(void *data)
{
	struct load *load = data;

	while (!kthread_should_stop()) {
		wait_event_idle(load->wait, kthread_should_stop() || must_spin(load));
		cond_resched();
	}

	return 0;
}

static void stop_thread(void *thread)
{
	kthread_stop(thread);
}

/*
 * Under a load of ordinary tasks, a driver that switches VDD off from a workqueue
 * is late only now and then. So every other round runs the load at the lowest
 * real-time priority, under which such a driver is always late.
 */
static void vdd_off_is_on_time_under_load(struct kunit *test)
{
	const unsigned int rounds = 16, count = 8 * num_online_cpus();
	struct task_struct **threads = kunit_kzalloc(test, count * sizeof(*threads), GFP_KERNEL);
	struct load *load = kunit_kzalloc(test, sizeof(*load), GFP_KERNEL);
	struct auo_fixture *fx =
		auo_fixture_bound(test, auo_spec_find("auo,b156xw02-v7"), WIRE_PLAIN);

	KUNIT_ASSERT_TRUE(test, threads && load);
	load->fx = fx;
	init_waitqueue_head(&load->wait);

	for (int i = 0; i < count; i++) {
		threads[i] = kthread_run(spin, load, "auo-load");
		KUNIT_ASSERT_NOT_ERR_OR_NULL(test, threads[i]);
		KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, stop_thread, threads[i]), 0);
	}

	for (int round = 0; round < rounds; round++) {
		for (int i = 0; i < count; i++) {
			if (round % 2)
				sched_set_fifo_low(threads[i]);
			else
				sched_set_normal(threads[i], MIN_NICE);
		}

		auo_fixture_on(fx);
		/* Virtual time repeats exactly, so start each round elsewhere in the tick. */
		auo_fixture_sleep_us(round * jiffies_to_usecs(1) / rounds);
		auo_fixture_off(fx);

		WRITE_ONCE(load->started, true);
		wake_up_all(&load->wait);
		auo_fixture_sleep_us(fx->spec->idle_max_ms * USEC_PER_MSEC);
		WRITE_ONCE(load->started, false);
		auo_fixture_expect_off(fx);

		/* The checker keeps a violation, so later rounds would only repeat it. */
		if (auo_virtual_violations(fx->vp))
			break;
	}
}

static int keep_unblanking(void *fx)
{
	while (!kthread_should_stop()) {
		auo_fixture_set_blank(fx, false);
		cond_resched();
	}

	return 0;
}

/*
 * In some rounds this task, at real-time priority, preempts a brightness writer
 * that holds the driver's lock. VDD goes off in time only if the writer inherits
 * the priority of the driver's worker.
 */
static void vdd_off_is_on_time_with_a_starved_writer(struct kunit *test)
{
	struct auo_fixture *fx;

	if (!IS_ENABLED(CONFIG_PREEMPTION))
		kunit_skip(test, "needs a preemptible kernel");

	fx = auo_fixture_bound(test, auo_spec_find("auo,b156xw02-v7"), WIRE_PLAIN);

	for (int round = 0; round < 8; round++) {
		struct task_struct *writer;
		ktime_t limit;

		auo_fixture_on(fx);
		auo_fixture_off(fx);
		limit = ktime_add_ms(ktime_get_boottime(), fx->spec->idle_max_ms);

		writer = kthread_run(keep_unblanking, fx, "auo-writer");
		KUNIT_ASSERT_NOT_ERR_OR_NULL(test, writer);
		sched_set_fifo_low(current);
		auo_fixture_sleep_us(USEC_PER_MSEC + round);
		while (READ_ONCE(fx->checker->level[PIN_VDD]) &&
		       ktime_before(ktime_get_boottime(), limit))
			cond_resched();

		auo_fixture_expect_off(fx);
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

static void expect_ready_after(struct auo_fixture *fx, unsigned int ms)
{
	const ktime_t *rose = fx->checker->rose;

	auo_expect_just_over(fx->test, "VDD to video",
			     ktime_us_delta(rose[PIN_VIDEO], rose[PIN_VDD]), ms * USEC_PER_MSEC);
}

static void hpd_is_waited_for(struct kunit *test)
{
	static const unsigned int rises_ms[] = { 0, 80, 200, 350 };
	struct auo_fixture *fx = auo_fixture_from_param(test);

	auo_fixture_bind(fx);
	auo_fixture_settle(fx);

	for (int i = 0; i < ARRAY_SIZE(rises_ms); i++) {
		fx->vp->hpd_ms = rises_ms[i];
		auo_fixture_expect_cycle(fx);
		expect_ready_after(fx, rises_ms[i] ?: AUO_SPEC_HPD_SPIKE);
	}
}

static void hpd_spike_is_ignored(struct kunit *test)
{
	struct auo_fixture *fx = auo_fixture_from_param(test);

	fx->vp->hpd_spike_ms = 8;
	auo_fixture_bind(fx);
	auo_fixture_settle(fx);
	auo_fixture_expect_cycle(fx);
	expect_ready_after(fx, AUO_HPD_TYPICAL_MS);
}

static void absent_panel_stays_off(struct kunit *test)
{
	struct auo_fixture *fx = auo_fixture_from_param(test);

	fx->vp->hpd_ms = AUO_HPD_NEVER;
	auo_fixture_bind(fx);

	auo_fixture_try_on(fx);
	auo_fixture_set_brightness(fx, 100);
	auo_fixture_expect_off(fx);
	KUNIT_EXPECT_EQ(test, auo_log_count("HPD did not rise"), 1);
	auo_fixture_off(fx);

	KUNIT_EXPECT_EQ(test, auo_fixture_probe(fx)->clock, fx->spec->khz);
	auo_fixture_expect_off(fx);
	KUNIT_EXPECT_EQ(test, fx->checker->rises[PIN_VLED], 0);

	fx->vp->hpd_ms = AUO_HPD_TYPICAL_MS;
	auo_fixture_expect_cycle(fx);
}

static void hpd_may_take_five_power_ups(struct kunit *test)
{
	struct auo_fixture *fx = auo_fixture_from_param(test);

	fx->vp->hpd_from_power_up = 5;
	auo_fixture_bind(fx);
	auo_fixture_expect_cycle(fx);
	KUNIT_EXPECT_EQ(test, fx->checker->rises[PIN_VDD], 5);
	auo_fixture_expect_no_slack(fx, RULE_OFF_TIME);

	/* A probe that has to read the EDID gives up after two, and says so. */
	KUNIT_EXPECT_EQ(test, auo_log_count("panel-auo-notebook "),
			fx->wiring & WIRE_NO_HPD_GPIO ? 1 : 0);
}

/* A desktop keeps probing a connector that has no mode. That must not keep cycling VDD. */
static void absent_panel_is_cheap(struct kunit *test)
{
	struct auo_fixture *fx =
		auo_fixture_create(test, &auo_generic_edp_spec, WIRE_UNKNOWN_PANEL);

	fx->vp->hpd_ms = AUO_HPD_NEVER;
	auo_fixture_bind(fx);
	for (int i = 0; i < 10; i++) {
		KUNIT_EXPECT_TRUE(test, !auo_fixture_try_probe(fx));
		auo_fixture_sleep_us(USEC_PER_SEC);
	}
	KUNIT_EXPECT_EQ(test, fx->checker->rises[PIN_VDD], 2);

	/* The first modeset makes the rest of the five power-ups, and the next only one. */
	for (int rises = 5; rises <= 6; rises++) {
		auo_fixture_try_on(fx);
		auo_fixture_off(fx);
		KUNIT_EXPECT_EQ(test, fx->checker->rises[PIN_VDD], rises);
	}
	KUNIT_EXPECT_EQ(test, auo_log_count("HPD did not rise"), 1);

	fx->vp->hpd_ms = AUO_HPD_TYPICAL_MS;
	auo_fixture_sleep_us(30 * USEC_PER_SEC);
	auo_fixture_probe(fx);
	auo_fixture_expect_cycle(fx);
}

static const struct auo_board unwired_boards[] = {
	AUO_BOARD("b156han04.4", WIRE_NO_HPD_GPIO),
	AUO_BOARD("b156htn03.4", WIRE_NO_HPD_GPIO),
	AUO_BOARD("b156han04.4", WIRE_NO_HPD_GPIO | WIRE_AUX),
};

KUNIT_ARRAY_PARAM_DESC(unwired, unwired_boards, name);

static void unwired_hpd_waits_the_maximum(struct kunit *test)
{
	struct auo_fixture *fx = auo_fixture_from_param(test);

	if (fx->wiring & WIRE_AUX)
		auo_fixture_set_u32(fx, "no-hpd", 1);
	auo_fixture_bind(fx);
	auo_fixture_expect_cycle(fx);
	expect_ready_after(fx, AUO_SPEC_RAMP + AUO_SPEC_HPD_MAX);

	fx->vp->hpd_ms = AUO_SPEC_RAMP + AUO_SPEC_HPD_MAX;
	auo_fixture_expect_cycle(fx);
}

static void blind_controller_waits_once(struct kunit *test)
{
	struct auo_fixture *fx;
	struct auo_times times, minimum;

	fx = auo_fixture_bound(test, auo_spec_find("auo,b156han04.4"), WIRE_AUX | WIRE_NO_HPD_GPIO);
	fx->vp->aux_cannot_see_hpd = true;
	fx->vp->hpd_ms = AUO_SPEC_RAMP + AUO_SPEC_HPD_MAX;
	auo_fixture_settle(fx);
	times = auo_fixture_measure(fx);
	minimum = auo_fixture_datasheet_minimum(fx);
	auo_fixture_expect_no_violations(fx);
	auo_expect_just_over(test, "wake", times.wake, minimum.wake);
	auo_expect_just_over(test, "off then on", times.off_then_on, minimum.off_then_on);
}

/* This is the checker's negative control: panel-lvds keeps none of these delays. */
static void checker_detects_panel_lvds_violations(struct kunit *test)
{
	const unsigned long expected = BIT(RULE_OFF_TIME) | BIT(RULE_VDD_TO_VIDEO) |
				       BIT(RULE_VIDEO_TO_BACKLIGHT) |
				       BIT(RULE_BACKLIGHT_TO_VIDEO_OFF) | BIT(RULE_VLED_TO_PWM) |
				       BIT(RULE_PWM_OFF_TO_VLED_OFF);
	struct auo_fixture *fx = auo_fixture_create(test, auo_spec_find("auo,b156xw02-v7"),
						    WIRE_EXTERNAL | WIRE_TIMING);

	if (!driver_find("panel-lvds", &platform_bus_type))
		kunit_skip(test, "panel-lvds is not loaded");

	auo_fixture_as_panel_lvds(fx);
	auo_fixture_bind(fx);
	auo_fixture_measure(fx);
	auo_fixture_off(fx);
	KUNIT_EXPECT_EQ(test, auo_virtual_violations(fx->vp) & expected, expected);
}

static struct kunit_case sequence_cases[] = {
	KUNIT_CASE_PARAM(cycles_keep_every_rule, board_gen_params),
	KUNIT_CASE_PARAM(times_are_at_the_datasheet_minimum, spec_gen_params),
	KUNIT_CASE(vdd_off_is_on_time_under_load),
	KUNIT_CASE(vdd_off_is_on_time_with_a_starved_writer),
	KUNIT_CASE_PARAM(hpd_is_waited_for, hpd_gen_params),
	KUNIT_CASE_PARAM(hpd_spike_is_ignored, hpd_gen_params),
	KUNIT_CASE_PARAM(absent_panel_stays_off, hpd_gen_params),
	KUNIT_CASE_PARAM(hpd_may_take_five_power_ups, hpd_gen_params),
	KUNIT_CASE(absent_panel_is_cheap),
	KUNIT_CASE_PARAM(unwired_hpd_waits_the_maximum, unwired_gen_params),
	KUNIT_CASE(blind_controller_waits_once),
	KUNIT_CASE(checker_detects_panel_lvds_violations),
	{ }
};

static struct kunit_suite sequence_suite = {
	.name = "auo_notebook_sequence",
	.test_cases = sequence_cases,
};

kunit_test_suite(sequence_suite);

MODULE_DESCRIPTION("AUO notebook panel tests: power sequence");
MODULE_LICENSE("GPL");

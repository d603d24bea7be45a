// SPDX-License-Identifier: GPL-2.0-only
/* System sleep, with the host going down before the panel, after it, or not at all. */

#include <linux/device.h>
#include <linux/pm.h>
#include <linux/regulator/consumer.h>

#include "mock/rig.h"

KUNIT_ARRAY_PARAM_DESC(sheet, auo_sheets, compatible);

static void pm_call(struct auo_rig *rig, int (*callback)(struct device *dev))
{
	KUNIT_EXPECT_EQ(rig->test, callback(rig->dev), 0);
}

static void suspend_with_the_host(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_bound(test, test->param_value, WIRE_EDID);

	if (!IS_ENABLED(CONFIG_PM_SLEEP))
		kunit_skip(test, "no PM_SLEEP");

	rig->vp->vedid_is_vdd = true;

	/* Dark, just after an EDID read. */
	auo_rig_probe(rig);
	pm_call(rig, rig->dev->driver->pm->suspend);
	pm_call(rig, rig->dev->driver->pm->suspend_late);
	auo_rig_expect_off(rig);
	pm_call(rig, rig->dev->driver->pm->resume);
	auo_rig_expect_off(rig);

	/* Lit, with the host going down before the panel and coming up after it. */
	auo_rig_on(rig);
	auo_rig_off(rig);
	pm_call(rig, rig->dev->driver->pm->suspend);
	auo_rig_expect_off(rig);
	pm_call(rig, rig->dev->driver->pm->suspend_late);
	pm_call(rig, rig->dev->driver->pm->resume);
	auo_rig_on(rig);
	auo_rig_expect_lit(rig, true);

	/* And the other way round. */
	pm_call(rig, rig->dev->driver->pm->suspend);
	auo_rig_off(rig);
	auo_rig_expect_off(rig);
	pm_call(rig, rig->dev->driver->pm->suspend_late);
	auo_rig_on(rig);
	pm_call(rig, rig->dev->driver->pm->resume);
	auo_rig_expect_lit(rig, true);

	auo_rig_off(rig);
	auo_rig_expect_cycle(rig);
}

/* Such a host's video only stops as the system does. */
static void suspend_without_the_host(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_create(test, test->param_value, WIRE_PLAIN);

	if (!IS_ENABLED(CONFIG_PM_SLEEP))
		kunit_skip(test, "no PM_SLEEP");

	rig->excused |= BIT(RULE_VIDEO_OFF_TO_VDD_OFF);
	auo_rig_firmware_on(rig);
	auo_rig_bind(rig);

	/* Firmware's power goes in this phase, while a GPIO expander still works. */
	pm_call(rig, rig->dev->driver->pm->suspend);
	auo_rig_expect_off(rig);
	pm_call(rig, rig->dev->driver->pm->suspend_late);
	auo_virtual_set(rig->vp, PIN_VIDEO, false);
	pm_call(rig, rig->dev->driver->pm->resume);
	auo_rig_expect_off(rig);

	auo_rig_on(rig);
	pm_call(rig, rig->dev->driver->pm->suspend);
	pm_call(rig, rig->dev->driver->pm->suspend_late);
	auo_rig_expect_off(rig);
	pm_call(rig, rig->dev->driver->pm->resume);
	auo_rig_expect_lit(rig, true);
	KUNIT_EXPECT_GE(test,
			ktime_ms_delta(rig->judge->rose[PIN_LIGHT], rig->judge->rose[PIN_VDD]),
			rig->sheet->video_to_light_ms);

	/* A supply that does not come back leaves it dark until the next modeset. */
	pm_call(rig, rig->dev->driver->pm->suspend);
	pm_call(rig, rig->dev->driver->pm->suspend_late);
	rig->vp->stuck_pins = BIT(PIN_SUPPLY);
	pm_call(rig, rig->dev->driver->pm->resume);
	rig->vp->stuck_pins = 0;
	auo_rig_expect_off(rig);
	auo_rig_off(rig);
	auo_rig_expect_cycle(rig);
}

/* Some controllers refuse to suspend with a PWM running. */
static void inverted_pwm_stops_for_suspend(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_bound(test, auo_sheet_find("auo,b156xw02-v7"),
					    WIRE_INVERTED);

	if (!IS_ENABLED(CONFIG_PM_SLEEP))
		kunit_skip(test, "no PM_SLEEP");

	pm_call(rig, rig->dev->driver->pm->suspend);
	KUNIT_EXPECT_FALSE(test, pwm_is_enabled(&rig->vp->pwm->pwms[0]));
	auo_rig_expect_lit(rig, false);

	pm_call(rig, rig->dev->driver->pm->resume);
	KUNIT_EXPECT_FALSE(test, auo_virtual_get(rig->vp, PIN_PWM));
}

static const struct auo_board inverted_boards[] = {
	AUO_BOARD("b156xw02-v7", WIRE_INVERTED),
	AUO_BOARD("b156xw02-v7", WIRE_INVERTED | WIRE_NO_LED_ENABLE),
	AUO_BOARD("b156xw02-v7", WIRE_INVERTED | WIRE_NO_LED_ENABLE | WIRE_NO_VLED),
};

KUNIT_ARRAY_PARAM_DESC(inverted, inverted_boards, name);

static void inverted_pwm_goes_dark_before_it_stops(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_for_board(test);
	const struct auo_judge *judge = rig->judge;

	if (!IS_ENABLED(CONFIG_PM_SLEEP))
		kunit_skip(test, "no PM_SLEEP");

	auo_rig_bind(rig);
	auo_rig_on(rig);
	pm_call(rig, rig->dev->driver->pm->suspend);
	auo_rig_expect_lit(rig, false);

	/* The pin of a stopped PWM goes high, which must wait for VLED to have fallen. */
	rig->excused |= BIT(RULE_VLED_TO_PWM);
	auo_rig_expect_legal(rig);
	if (!(rig->wiring & WIRE_NO_VLED))
		KUNIT_EXPECT_GE(test, ktime_ms_delta(judge->rose[PIN_PWM], judge->fell[PIN_VLED]),
				AUO_SHEET_RAMP);
}

static void inverted_pwm_runs_on_beside_a_shared_vled(struct kunit *test)
{
	struct auo_rig *rig;
	struct regulator *other_user;

	if (!IS_ENABLED(CONFIG_PM_SLEEP))
		kunit_skip(test, "no PM_SLEEP");

	rig = auo_rig_bound(test, auo_sheet_find("auo,b156xw02-v7"),
			    WIRE_INVERTED | WIRE_NO_LED_ENABLE);
	other_user = regulator_get(rig->dev, "vled");
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, other_user);
	KUNIT_EXPECT_EQ(test, regulator_enable(other_user), 0);

	pm_call(rig, rig->dev->driver->pm->suspend);
	auo_rig_expect_lit(rig, false);

	KUNIT_EXPECT_EQ(test, regulator_disable(other_user), 0);
	regulator_put(other_user);
}

static void brightness_survives_suspend(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_bound(test, auo_sheet_find("auo,b156xw02-v7"), WIRE_PLAIN);

	if (!IS_ENABLED(CONFIG_PM_SLEEP))
		kunit_skip(test, "no PM_SLEEP");

	auo_rig_on(rig);

	/* Levels 0, 1 and 2, and then a blank. */
	for (int level = 0; level <= 3; level++) {
		u64 duty;

		auo_rig_set_brightness(rig, level);
		auo_rig_set_blank(rig, level == 3);
		duty = rig->vp->pwm_high;

		auo_rig_off(rig);
		pm_call(rig, rig->dev->driver->pm->suspend);
		pm_call(rig, rig->dev->driver->pm->suspend_late);
		pm_call(rig, rig->dev->driver->pm->resume);
		auo_rig_on(rig);
		KUNIT_EXPECT_EQ(test, rig->vp->pwm_high, duty);
		auo_rig_expect_lit(rig, level == 1 || level == 2);
	}

	auo_rig_expect_legal(rig);
}

/* While the image was on disk, others had the panel, and one of them has just cut VDD. */
static void restore_keeps_the_off_time(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_bound(test, test->param_value, WIRE_PLAIN);
	const struct dev_pm_ops *pm = rig->dev->driver->pm;

	if (!IS_ENABLED(CONFIG_PM_SLEEP))
		kunit_skip(test, "no PM_SLEEP");

	pm_call(rig, pm->freeze);
	pm_call(rig, pm->freeze_late);
	auo_rig_settle(rig);

	auo_virtual_set(rig->vp, PIN_SUPPLY, true);
	auo_virtual_set(rig->vp, PIN_SWITCH, true);
	auo_virtual_set(rig->vp, PIN_SWITCH, false);
	auo_virtual_set(rig->vp, PIN_SUPPLY, false);

	if (pm->restore_early)
		pm_call(rig, pm->restore_early);
	pm_call(rig, pm->restore);
	auo_rig_expect_cycle(rig);
}

static struct kunit_case suspend_cases[] = {
	KUNIT_CASE_PARAM(suspend_with_the_host, sheet_gen_params),
	KUNIT_CASE_PARAM(suspend_without_the_host, sheet_gen_params),
	KUNIT_CASE(inverted_pwm_stops_for_suspend),
	KUNIT_CASE_PARAM(inverted_pwm_goes_dark_before_it_stops, inverted_gen_params),
	KUNIT_CASE(inverted_pwm_runs_on_beside_a_shared_vled),
	KUNIT_CASE(brightness_survives_suspend),
	KUNIT_CASE_PARAM(restore_keeps_the_off_time, sheet_gen_params),
	{ }
};

static struct kunit_suite suspend_suite = {
	.name = "auo_notebook_suspend",
	.test_cases = suspend_cases,
};

kunit_test_suite(suspend_suite);

MODULE_DESCRIPTION("AUO notebook panel tests: suspend and resume");
MODULE_LICENSE("GPL");

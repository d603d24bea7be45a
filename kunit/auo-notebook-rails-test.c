// SPDX-License-Identifier: GPL-2.0-only
/* VDD that is shared, that cannot be switched, or that is on already. */

#include <linux/kthread.h>
#include <linux/of_platform.h>
#include <linux/platform_device.h>

#include "mock/rig.h"

KUNIT_ARRAY_PARAM_DESC(sheet, auo_sheets, compatible);

static s64 time_to_light(struct auo_rig *rig)
{
	ktime_t start = ktime_get_boottime();

	auo_rig_on(rig);
	auo_rig_expect_lit(rig, true);

	return ktime_us_delta(rig->judge->rose[PIN_LIGHT], start);
}

static void off_time_counts_from_the_last_user(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_bound(test, test->param_value, WIRE_NO_SWITCH);

	auo_rig_on(rig);
	auo_rig_share_vdd(rig, true);
	auo_rig_off(rig);
	auo_rig_settle(rig);
	auo_rig_share_vdd(rig, false);
	auo_rig_sleep_us(50 * USEC_PER_MSEC);

	auo_rig_expect_cycle(rig);
	auo_rig_expect_no_slack(rig, RULE_OFF_TIME);
}

static int blip_the_rail(void *rig)
{
	auo_rig_sleep_us(100 * USEC_PER_MSEC);
	auo_rig_share_vdd(rig, true);
	auo_rig_share_vdd(rig, false);
	((struct auo_rig *)rig)->judge->broken &= ~BIT(RULE_OFF_TIME);
	while (!kthread_should_stop())
		auo_rig_sleep_us(10 * USEC_PER_MSEC);

	return 0;
}

static void off_time_restarts_if_the_rail_falls_again(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_bound(test, &auo_sheets[0], WIRE_NO_SWITCH);
	struct task_struct *other = kthread_run(blip_the_rail, rig, "auo-other-user");

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, other);
	auo_rig_expect_cycle(rig);
	kthread_stop(other);
	KUNIT_EXPECT_EQ(test, rig->judge->rises[PIN_VDD], 2);
}

static int pulse_the_rail(void *rig)
{
	for (int i = 0; i < 50 && !kthread_should_stop(); i++) {
		auo_rig_sleep_us(200 * USEC_PER_MSEC);
		auo_rig_share_vdd(rig, true);
		auo_rig_share_vdd(rig, false);
	}
	while (!kthread_should_stop())
		auo_rig_sleep_us(10 * USEC_PER_MSEC);

	return 0;
}

static void pulsing_rail_does_not_hang_a_modeset(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_bound(test, &auo_sheets[0], WIRE_NO_SWITCH);
	struct task_struct *other = kthread_run(pulse_the_rail, rig, "auo-other-user");

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, other);
	auo_rig_on(rig);
	kthread_stop(other);
	KUNIT_EXPECT_LT(test, rig->judge->rises[PIN_VDD], 25);
}

/* The PMIC drops it for sleep, and no regulator event says so. */
static void panel_restarts_after_sleep(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_bound(test, auo_sheet_find("auo,b156han04.4"),
					    WIRE_NO_SWITCH);
	const struct dev_pm_ops *pm = rig->dev->driver->pm;

	if (!IS_ENABLED(CONFIG_PM_SLEEP))
		kunit_skip(test, "no PM_SLEEP");

	auo_rig_on(rig);
	auo_rig_share_vdd(rig, true);
	auo_rig_off(rig);
	pm->suspend(rig->dev);
	pm->suspend_late(rig->dev);

	auo_virtual_set(rig->vp, PIN_SUPPLY, false);
	auo_rig_settle(rig);
	auo_virtual_set(rig->vp, PIN_SUPPLY, true);

	pm->resume(rig->dev);
	auo_rig_on(rig);
	auo_rig_expect_legal(rig);
}

static void rail_that_stayed_up_costs_no_wait(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_bound(test, test->param_value, WIRE_NO_SWITCH);

	auo_rig_on(rig);
	auo_rig_share_vdd(rig, true);
	auo_rig_off(rig);
	auo_rig_sleep_us(300 * USEC_PER_MSEC);

	auo_expect_just_over(test, "wake", time_to_light(rig),
			     rig->sheet->video_to_light_ms * USEC_PER_MSEC);
	auo_rig_expect_legal(rig);
}

static void remove_device(void *dev)
{
	of_platform_device_destroy(dev, NULL);
}

/* The real regulator-fixed with no GPIO, fed by the virtual supply if @parent. */
static struct auo_rig *rig_on_a_bare_rail(struct kunit *test, bool parent)
{
	struct auo_rig *rig = auo_rig_create(test, auo_sheet_find("auo,b156xw02-v7"),
					     WIRE_NO_SWITCH);
	struct device_node *np = auo_rig_node(rig, "/auo-virtual/bare-rail");
	__be32 vin = cpu_to_be32(auo_rig_node(rig, "/auo-virtual/vdd")->phandle);
	struct platform_device *pdev;

	if (parent) {
		auo_rig_set(rig, np, "vin-supply", &vin, sizeof(vin));
	} else {
		auo_virtual_set(rig->vp, PIN_SUPPLY, true);
		rig->judge->idle_excused = true;
	}

	auo_rig_set_u32(rig, "power-supply", np->phandle);
	pdev = of_platform_device_create(np, NULL, NULL);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, pdev);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, remove_device, &pdev->dev), 0);
	wait_for_device_probe();
	auo_rig_bind(rig);

	auo_rig_on(rig);
	auo_rig_off(rig);
	auo_rig_sleep_us(300 * USEC_PER_MSEC);

	return rig;
}

static void rail_with_no_gpio_costs_no_off_time(struct kunit *test)
{
	struct auo_rig *rig;

	if (!IS_BUILTIN(CONFIG_REGULATOR_FIXED_VOLTAGE) || !auo_virtual_time)
		kunit_skip(test, "needs regulator-fixed and virtual time");

	rig = rig_on_a_bare_rail(test, false);
	KUNIT_EXPECT_LE(test, time_to_light(rig), auo_rig_floor(rig).wake + AUO_SLACK_US);
	auo_rig_expect_legal(rig);
	auo_rig_unbind(rig);
}

/* It reads as on throughout, but falls with its parent. */
static void rail_with_a_switched_parent_keeps_the_off_time(struct kunit *test)
{
	struct auo_rig *rig;

	if (!IS_BUILTIN(CONFIG_REGULATOR_FIXED_VOLTAGE))
		kunit_skip(test, "no regulator-fixed");

	rig = rig_on_a_bare_rail(test, true);
	/* Probe took the rail for on, and so could not time the first power-up. */
	rig->judge->broken = 0;
	auo_rig_expect_cycle(rig);
	auo_rig_expect_no_slack(rig, RULE_OFF_TIME);
	auo_rig_unbind(rig);
}

/* As with regulator-boot-on and no splash screen. */
static struct auo_rig *rig_powered_but_dark(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_create(test, test->param_value, WIRE_EDID);

	auo_virtual_set(rig->vp, PIN_SUPPLY, true);
	auo_virtual_set(rig->vp, PIN_SWITCH, true);
	rig->judge->idle_excused = true;
	rig->vp->vedid_is_vdd = true;
	auo_rig_bind(rig);

	return rig;
}

static void dark_panel_is_let_go(struct kunit *test)
{
	struct auo_rig *rig = rig_powered_but_dark(test);

	auo_rig_sleep_us(5 * USEC_PER_SEC);
	auo_rig_expect_off(rig);
	auo_rig_expect_cycle(rig);
}

static void dark_panel_is_used_as_found(struct kunit *test)
{
	struct auo_rig *rig = rig_powered_but_dark(test);

	auo_rig_probe(rig);
	KUNIT_EXPECT_NOT_ERR_OR_NULL(test, rig->connector.edid_blob_ptr);
	auo_rig_expect_cycle(rig);
	KUNIT_EXPECT_EQ(test, rig->judge->rises[PIN_VDD], 1);
	KUNIT_EXPECT_EQ(test, auo_log_count("panel-auo-notebook "), 0);
}

static void lit_panel_stays_lit(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_create(test, test->param_value, WIRE_PLAIN);

	auo_rig_firmware_on(rig);
	auo_rig_bind(rig);
	auo_rig_sleep_us(20 * USEC_PER_SEC);
	auo_rig_expect_lit(rig, true);
	KUNIT_EXPECT_FALSE(test, rig->judge->fell[PIN_VDD]);
}

static struct kunit_case rails_cases[] = {
	KUNIT_CASE_PARAM(off_time_counts_from_the_last_user, sheet_gen_params),
	KUNIT_CASE(off_time_restarts_if_the_rail_falls_again),
	KUNIT_CASE(pulsing_rail_does_not_hang_a_modeset),
	KUNIT_CASE(panel_restarts_after_sleep),
	KUNIT_CASE_PARAM(rail_that_stayed_up_costs_no_wait, sheet_gen_params),
	KUNIT_CASE(rail_with_no_gpio_costs_no_off_time),
	KUNIT_CASE(rail_with_a_switched_parent_keeps_the_off_time),
	KUNIT_CASE_PARAM(dark_panel_is_let_go, sheet_gen_params),
	KUNIT_CASE_PARAM(dark_panel_is_used_as_found, sheet_gen_params),
	KUNIT_CASE_PARAM(lit_panel_stays_lit, sheet_gen_params),
	{ }
};

static struct kunit_suite rails_suite = {
	.name = "auo_notebook_rails",
	.test_cases = rails_cases,
};

kunit_test_suite(rails_suite);

MODULE_DESCRIPTION("AUO notebook panel tests: shared and fixed rails");
MODULE_LICENSE("GPL");

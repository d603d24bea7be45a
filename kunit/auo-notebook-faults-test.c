// SPDX-License-Identifier: GPL-2.0-only
/* Fail each call in turn: the rails end off, and the next attempt works. */

#include <linux/regulator/consumer.h>
#include <linux/regulator/driver.h>
#include <linux/regulator/machine.h>
#include <linux/sched.h>
#include <linux/slab.h>

#include "mock/rig.h"

static const struct auo_board lvds_boards[] = {
	AUO_BOARD("b154pw02-v1", WIRE_EDID | WIRE_NO_BACKLIGHT | WIRE_NO_SWITCH),
	AUO_BOARD("b156xw02-v7", WIRE_EDID | WIRE_NO_SWITCH),
	AUO_BOARD("b156xw02-v7", WIRE_NO_LED_ENABLE),
};

static const struct auo_board edp_boards[] = {
	AUO_BOARD("b156han04.4", WIRE_EDID | WIRE_NO_HPD_GPIO),
	AUO_BOARD("b156htn03.4", WIRE_EDID),
};

/* Two lists, as together they take most of the time that an old KUnit gives a case. */
KUNIT_ARRAY_PARAM_DESC(lvds, lvds_boards, name);
KUNIT_ARRAY_PARAM_DESC(edp, edp_boards, name);

/* The regulator core warns at unbind if the enable counts do not balance. */
static void expect_recovery(struct auo_rig *rig)
{
	auo_rig_sleep_us(rig->sheet->idle_max_ms * USEC_PER_MSEC);
	if (rig->sheet->edp && auo_virtual_get(rig->vp, PIN_VDD))
		auo_rig_sleep_us(AUO_HANDOVER_US);
	auo_rig_expect_off(rig);

	if (!rig->panel)
		auo_rig_bind(rig);
	KUNIT_EXPECT_EQ(rig->test, auo_rig_probe(rig)->clock, rig->sheet->khz);
	auo_rig_expect_cycle(rig);
	auo_rig_unbind(rig);
}

static void each_provider_call_fails(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_for_board(test);
	unsigned int call = 0;
	bool injected;

	rig->vp->vedid_is_vdd = true;

	do {
		rig->vp->calls_to_fault = ++call;
		rig->vp->faults = 1;

		if (auo_rig_try_bind(rig)) {
			auo_rig_probe(rig);
			auo_rig_try_on(rig);
			if (rig->backlight)
				auo_rig_set_brightness(rig, 1);
			auo_rig_off(rig);
			auo_rig_sleep_us(rig->sheet->idle_max_ms * USEC_PER_MSEC);
		}

		injected = !rig->vp->faults;
		rig->vp->faults = 0;
		if (rig->panel && rig->wiring & WIRE_EDID) {
			auo_rig_probe(rig);
			KUNIT_EXPECT_NOT_ERR_OR_NULL(test, rig->connector.edid_blob_ptr);
		}
		expect_recovery(rig);
	} while (injected);

	KUNIT_EXPECT_GT(test, call, 4);
}

/* No timing can be kept through such a fault, but no LED pin may outlast VDD. */
static void each_call_fails_on_a_lit_panel(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_create(test, auo_sheet_find("auo,b156xw02-v7"), WIRE_PLAIN);
	struct auo_virtual *vp = rig->vp;
	unsigned int call = 0;
	bool injected;

	rig->excused = ULONG_MAX;

	do {
		auo_rig_firmware_on(rig);
		vp->calls_to_fault = ++call;
		vp->faults = 1;
		auo_rig_try_bind(rig);
		injected = !vp->faults;
		vp->faults = 0;

		if (!auo_virtual_get(vp, PIN_VDD)) {
			KUNIT_EXPECT_FALSE(test, auo_virtual_get(vp, PIN_PWM));
			KUNIT_EXPECT_FALSE(test, auo_virtual_get(vp, PIN_LED_ENABLE));
			/* Nor may VLED, after a failed probe that could take it over. */
			if (!rig->panel && !auo_log_count("vled-supply"))
				KUNIT_EXPECT_FALSE(test, auo_virtual_get(vp, PIN_VLED));
		}

		if (!rig->panel)
			auo_rig_bind(rig);
		auo_rig_expect_cycle(rig);
		auo_rig_unbind(rig);
	} while (injected);

	KUNIT_EXPECT_GT(test, call, 4);
}

static void failed_cut_is_retried_at_shutdown(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_bound(test, auo_sheet_find("auo,b156xw02-v7"),
					    WIRE_NO_SWITCH);

	auo_rig_on(rig);
	auo_rig_off(rig);
	rig->vp->faults = UINT_MAX;
	auo_rig_settle(rig);
	rig->vp->faults = 0;
	KUNIT_EXPECT_TRUE(test, auo_virtual_get(rig->vp, PIN_VDD));

	rig->excused |= BIT(RULE_VIDEO_OFF_TO_VDD_OFF);
	auo_rig_shutdown(rig);
	auo_rig_expect_off(rig);
}

static void failed_cut_is_retried_unasked(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_bound(test, auo_sheet_find("auo,b156xw02-v7"),
					    WIRE_NO_SWITCH);

	auo_rig_on(rig);
	auo_rig_off(rig);
	rig->vp->stuck_pins = BIT(PIN_SUPPLY);
	auo_rig_sleep_us(30 * USEC_PER_MSEC);
	rig->vp->stuck_pins = 0;

	rig->excused |= BIT(RULE_VIDEO_OFF_TO_VDD_OFF);
	auo_rig_sleep_us(100 * USEC_PER_MSEC);
	auo_rig_expect_off(rig);
}

static const struct auo_board fussy_boards[] = {
	AUO_BOARD("b156xw02-v7", WIRE_PLAIN),
	AUO_BOARD("b156xw02-v7", WIRE_NO_VLED | WIRE_NO_LED_ENABLE),
};

KUNIT_ARRAY_PARAM_DESC(fussy, fussy_boards, name);

static void fussy_providers_are_no_fault(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_for_board(test);

	rig->vp->pwm_needs_duty = true;
	rig->vp->direction_is_all = true;
	auo_rig_set_pwm(rig, 50000);
	auo_rig_bind(rig);
	auo_rig_expect_cycle(rig);
	KUNIT_EXPECT_EQ(test, auo_log_count("PWM period"), 1);
	KUNIT_EXPECT_EQ(test, auo_log_count("panel-auo-notebook "), 1);
}

/* The rails cannot go off then, but they must once the bus is back. */
static void lasting_fault_is_named(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_bound(test, auo_sheet_find("auo,b156xw02-v7"), WIRE_PLAIN);

	auo_rig_on(rig);
	rig->vp->stuck_pins = BIT(PIN_SUPPLY) | BIT(PIN_VLED) | BIT(PIN_PWM);
	auo_rig_off(rig);
	auo_rig_settle(rig);
	rig->vp->stuck_pins = 0;

	auo_rig_expect_lit(rig, false);
	KUNIT_EXPECT_FALSE(test, auo_virtual_get(rig->vp, PIN_VDD));
	KUNIT_EXPECT_GE(test, auo_log_count("cannot stop the PWM"), 1);
	KUNIT_EXPECT_GE(test, auo_log_count("cannot switch off vled-supply"), 1);
	KUNIT_EXPECT_GE(test, auo_log_count("cannot switch off power-supply"), 1);
	KUNIT_EXPECT_LT(test, auo_log_count("cannot switch off power-supply"), 10);

	rig->excused |= BIT(RULE_INPUT_WITHOUT_VDD);
	auo_rig_expect_cycle(rig);
}

static int load_switch_close(struct regulator_dev *rdev)
{
	*(bool *)rdev_get_drvdata(rdev) = true;

	return 0;
}

static int load_switch_open(struct regulator_dev *rdev)
{
	*(bool *)rdev_get_drvdata(rdev) = false;

	return 0;
}

static int load_switch_is_closed(struct regulator_dev *rdev)
{
	return *(bool *)rdev_get_drvdata(rdev);
}

/* Put a regulator that never fails between the virtual supply and the panel. */
static struct regulator_dev *add_load_switch(struct auo_rig *rig, bool has_gpio)
{
	static const struct regulator_ops no_ops = { };
	static const struct regulator_ops ops = {
		.enable = load_switch_close,
		.disable = load_switch_open,
		.is_enabled = load_switch_is_closed,
	};
	static const struct regulator_desc descs[] = {
		{ .name = "bare-rail", .supply_name = "vin", .ops = &no_ops },
		{ .name = "load-switch", .supply_name = "vin", .ops = &ops },
	};
	static const struct regulator_init_data switchable = {
		.constraints.valid_ops_mask = REGULATOR_CHANGE_STATUS,
	};
	struct device *dev = rig->vp->dev;
	const struct regulator_config config = {
		.dev = dev,
		.driver_data = devm_kzalloc(dev, sizeof(bool), GFP_KERNEL),
		.init_data = &switchable,
		.of_node = auo_rig_supply_from_load_switch(rig),
	};
	struct regulator_dev *rdev;

	KUNIT_ASSERT_NOT_ERR_OR_NULL(rig->test, config.driver_data);
	rdev = devm_regulator_register(dev, &descs[has_gpio], &config);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(rig->test, rdev);

	return rdev;
}

static void cycle_with_stuck_supply(struct auo_rig *rig)
{
	auo_rig_bind(rig);
	auo_rig_on(rig);
	auo_rig_off(rig);
	rig->vp->stuck_pins = BIT(PIN_SUPPLY);
	auo_rig_settle(rig);
	rig->vp->stuck_pins = 0;
}

/* The core has dropped our count by then, and would warn at a second try. */
static void failing_parent_supply_is_not_retried(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_create(test, auo_sheet_find("auo,b156xw02-v7"), WIRE_PLAIN);
	struct regulator_dev *load_switch = add_load_switch(rig, true);

	cycle_with_stuck_supply(rig);
	KUNIT_EXPECT_TRUE(test, auo_virtual_get(rig->vp, PIN_SUPPLY));
	KUNIT_EXPECT_FALSE(test, load_switch_is_closed(load_switch));
	KUNIT_EXPECT_EQ(test, auo_log_count("cannot switch off"), 0);

	/* The count that is left is the core's own, on the parent. */
	KUNIT_EXPECT_EQ(test, regulator_disable(load_switch->supply), 0);
	auo_rig_expect_cycle(rig);
}

/* Such a regulator always reads as on, which says nothing of our count. */
static void failing_parent_of_a_bare_rail_is_not_retried(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_create(test, auo_sheet_find("auo,b156xw02-v7"), WIRE_PLAIN);
	struct regulator_dev *rail = add_load_switch(rig, false);

	cycle_with_stuck_supply(rig);
	KUNIT_EXPECT_EQ(test, auo_log_count("cannot switch off power-supply"), 1);

	KUNIT_EXPECT_EQ(test, regulator_disable(rail->supply), 0);
	auo_rig_expect_cycle(rig);
	KUNIT_EXPECT_EQ(test, auo_log_count("unbalanced"), 0);
}

static void failing_gpio_is_named_and_retried(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_bound(test, auo_sheet_find("auo,b156xw02-v7"), WIRE_PLAIN);

	rig->vp->stuck_pins = BIT(PIN_SWITCH);
	KUNIT_EXPECT_EQ(test, rig->panel->funcs->prepare(rig->panel), -EIO);
	KUNIT_EXPECT_EQ(test, auo_log_count("cannot switch on enable-gpios"), 1);
	auo_rig_expect_off(rig);

	rig->vp->stuck_pins = 0;
	auo_rig_on(rig);
	rig->vp->stuck_pins = BIT(PIN_LED_ENABLE);
	auo_rig_set_brightness(rig, 0);
	KUNIT_EXPECT_GE(test, auo_log_count("cannot switch off led-enable-gpios"), 1);
	auo_rig_expect_lit(rig, false);

	rig->vp->stuck_pins = 0;
	rig->excused |= BIT(RULE_ENABLE_OFF_TO_PWM_OFF);
	auo_rig_off(rig);
	auo_rig_settle(rig);
	auo_rig_expect_off(rig);
}

static void failed_unblank_has_no_later_effect(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_bound(test, auo_sheet_find("auo,b156xw02-v7"), WIRE_PLAIN);

	auo_rig_on(rig);
	auo_rig_set_blank(rig, true);
	rig->vp->stuck_pins = BIT(PIN_VLED);
	auo_rig_set_blank(rig, false);
	rig->vp->stuck_pins = 0;
	KUNIT_EXPECT_NE(test, rig->backlight->props.power, BACKLIGHT_POWER_ON);

	auo_rig_off(rig);
	auo_rig_on(rig);
	auo_rig_expect_lit(rig, false);
	auo_rig_set_blank(rig, false);
	auo_rig_expect_lit(rig, true);
}

/* Make the @nth allocation of this task fail. Return whether the last such one came. */
static bool fail_allocation(unsigned int nth)
{
#ifdef CONFIG_FAILSLAB
	return !xchg(&current->fail_nth, nth);
#else
	return false;
#endif
}

static bool allocations_can_fail(void)
{
	void *memory;

	fail_allocation(1);
	memory = kmalloc(1, GFP_KERNEL);
	fail_allocation(0);
	kfree(memory);

	return !memory;
}

static void fail_each_allocation(struct kunit *test, const char *compatible)
{
	struct auo_rig *rig = auo_rig_create(test, auo_sheet_find(compatible), WIRE_EDID);
	unsigned int nth = 0;
	bool injected;

	/* Keep the device, so that the allocations are those of a probe. */
	auo_rig_bind(rig);
	device_release_driver(rig->dev);

	do {
		fail_allocation(++nth);
		if (device_attach(rig->dev) > 0 && auo_rig_find_panel(rig))
			auo_rig_try_probe(rig);
		injected = fail_allocation(0);

		KUNIT_ASSERT_EQ(test, device_attach(rig->dev), 1);
		KUNIT_ASSERT_TRUE(test, auo_rig_find_panel(rig));
		auo_rig_probe(rig);
		auo_rig_on(rig);
		auo_rig_expect_lit(rig, true);
		auo_rig_off(rig);
		device_release_driver(rig->dev);
		auo_rig_expect_off(rig);
	} while (injected);

	KUNIT_EXPECT_GT(test, nth, 10);
}

/* Two cases and not two parameters, as each takes most of KUnit's time limit. */
static void each_lvds_allocation_fails(struct kunit *test)
{
	if (!allocations_can_fail())
		kunit_skip(test, "needs FAILSLAB, with ignore-gfp-wait cleared");

	fail_each_allocation(test, "auo,b156xw02-v7");
}

static void each_edp_allocation_fails(struct kunit *test)
{
	if (!allocations_can_fail())
		kunit_skip(test, "needs FAILSLAB, with ignore-gfp-wait cleared");

	fail_each_allocation(test, "auo,b156htn03.4");
}

static struct kunit_case faults_cases[] = {
	KUNIT_CASE_PARAM(each_provider_call_fails, lvds_gen_params),
	KUNIT_CASE_PARAM(each_provider_call_fails, edp_gen_params),
	KUNIT_CASE(each_call_fails_on_a_lit_panel),
	KUNIT_CASE(failed_cut_is_retried_at_shutdown),
	KUNIT_CASE(failed_cut_is_retried_unasked),
	KUNIT_CASE_PARAM(fussy_providers_are_no_fault, fussy_gen_params),
	KUNIT_CASE(lasting_fault_is_named),
	KUNIT_CASE(failing_parent_supply_is_not_retried),
	KUNIT_CASE(failing_parent_of_a_bare_rail_is_not_retried),
	KUNIT_CASE(failing_gpio_is_named_and_retried),
	KUNIT_CASE(failed_unblank_has_no_later_effect),
	KUNIT_CASE(each_lvds_allocation_fails),
	KUNIT_CASE(each_edp_allocation_fails),
	{ }
};

static struct kunit_suite faults_suite = {
	.name = "auo_notebook_faults",
	.test_cases = faults_cases,
};

kunit_test_suite(faults_suite);

MODULE_DESCRIPTION("AUO notebook panel tests: failing providers and allocations");
MODULE_LICENSE("GPL");

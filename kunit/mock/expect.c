// SPDX-License-Identifier: GPL-2.0-only
/* What a test expects of the pins, and how long it may take. */

#include <linux/module.h>

#include "rig.h"

bool auo_virtual_time;
EXPORT_SYMBOL_GPL(auo_virtual_time);
module_param_named(virtual_time, auo_virtual_time, bool, 0444);
MODULE_PARM_DESC(virtual_time, "Time is emulated, as with QEMU's -icount: also check speed");

void auo_rig_expect_lit(struct auo_rig *rig, bool lit)
{
	KUNIT_EXPECT_EQ_MSG(rig->test, auo_virtual_get(rig->vp, PIN_LIGHT), lit, "light");
}
EXPORT_SYMBOL_GPL(auo_rig_expect_lit);

void auo_rig_expect_legal(struct auo_rig *rig)
{
	unsigned long broken = auo_virtual_verdict(rig->vp) & ~rig->excused;
	unsigned int rule;

	for_each_set_bit(rule, &broken, NUM_RULES) {
		const struct auo_finding *found = &rig->judge->findings[rule];

		KUNIT_FAIL(rig->test, "broken: %s: %lld us, limits %lld and %lld",
			   auo_rule_names[rule], found->us, found->min_us, found->max_us);
	}
}
EXPORT_SYMBOL_GPL(auo_rig_expect_legal);

/* Every rail and input is low now, and no rule was broken on the way. */
void auo_rig_expect_off(struct auo_rig *rig)
{
	for (int pin = 0; pin < NUM_PINS; pin++)
		if (pin != PIN_VIDEO)
			KUNIT_EXPECT_FALSE_MSG(rig->test, auo_virtual_get(rig->vp, pin),
					       "%s is high", auo_pin_names[pin]);

	auo_rig_expect_legal(rig);
}
EXPORT_SYMBOL_GPL(auo_rig_expect_off);

/* The panel lights, and then goes wholly off. */
void auo_rig_expect_cycle(struct auo_rig *rig)
{
	auo_rig_on(rig);
	auo_rig_expect_lit(rig, !(rig->wiring & WIRE_NO_BACKLIGHT));
	auo_rig_off(rig);
	auo_rig_settle(rig);
	auo_rig_expect_off(rig);
}
EXPORT_SYMBOL_GPL(auo_rig_expect_cycle);

/* The upper bound means something only on virtual time. */
void auo_expect_just_over(struct kunit *test, const char *what, s64 us, s64 least)
{
	KUNIT_EXPECT_GE_MSG(test, us, least, "%s", what);
	if (auo_virtual_time)
		KUNIT_EXPECT_LE_MSG(test, us, least + AUO_SLACK_US, "%s", what);
}
EXPORT_SYMBOL_GPL(auo_expect_just_over);

void auo_rig_expect_no_slack(struct auo_rig *rig, enum auo_rule rule)
{
	const struct auo_finding *found = &rig->judge->findings[rule];

	KUNIT_EXPECT_TRUE(rig->test, found->seen);
	auo_expect_just_over(rig->test, auo_rule_names[rule], found->us, found->min_us);
}
EXPORT_SYMBOL_GPL(auo_rig_expect_no_slack);

/* Starts from a panel that has long been off, and leaves it lit. */
struct auo_times auo_rig_measure(struct auo_rig *rig)
{
	struct auo_times times;
	ktime_t start;

	start = ktime_get_boottime();
	auo_rig_on(rig);
	auo_rig_expect_lit(rig, true);
	times.wake = ktime_us_delta(rig->judge->rose[PIN_LIGHT], start);
	auo_rig_settle(rig);

	start = ktime_get_boottime();
	auo_rig_off(rig);
	times.off = ktime_us_delta(ktime_get_boottime(), start);
	auo_rig_on(rig);
	auo_rig_expect_lit(rig, true);
	times.off_then_on = ktime_us_delta(rig->judge->rose[PIN_LIGHT], start);

	return times;
}
EXPORT_SYMBOL_GPL(auo_rig_measure);

/* The least times that the datasheet allows, with all three LED pins switched. */
struct auo_times auo_rig_floor(const struct auo_rig *rig)
{
	const struct auo_sheet *sheet = rig->sheet;
	u32 ready = sheet->edp ? rig->vp->hpd_ms : AUO_SHEET_RAMP + sheet->vdd_to_video_ms;
	u32 off = max_t(u32, sheet->dark_to_video_off_ms, sheet->led ? 2 * AUO_SHEET_LED_GAP : 0);

	return (struct auo_times) {
		.wake = (ready + sheet->video_to_light_ms) * USEC_PER_MSEC,
		.off = off * USEC_PER_MSEC,
		.off_then_on = (off + sheet->video_to_light_ms) * USEC_PER_MSEC,
	};
}
EXPORT_SYMBOL_GPL(auo_rig_floor);

/* What a bootloader with a splash screen leaves behind. */
void auo_rig_firmware_on(struct auo_rig *rig)
{
	static const enum auo_pin order[] = { PIN_VIDEO, PIN_VLED, PIN_PWM, PIN_LED_ENABLE };
	struct auo_virtual *vp = rig->vp;

	auo_virtual_set(vp, PIN_SUPPLY, true);
	auo_virtual_set(vp, PIN_SWITCH, true);
	auo_rig_sleep_us((rig->sheet->edp ? AUO_SHEET_HPD_MAX : 20) * USEC_PER_MSEC);

	for (int i = 0; i < ARRAY_SIZE(order); i++) {
		auo_virtual_set(vp, order[i], true);
		auo_rig_sleep_us(100 * USEC_PER_MSEC);
	}

	vp->pwm->pwms[0].state = (struct pwm_state) {
		.period = NSEC_PER_MSEC, .duty_cycle = NSEC_PER_MSEC / 4, .enabled = true,
	};
	auo_rig_expect_lit(rig, true);
	auo_rig_expect_legal(rig);
}
EXPORT_SYMBOL_GPL(auo_rig_firmware_on);

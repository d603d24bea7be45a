// SPDX-License-Identifier: GPL-2.0-only
/* Whatever userspace writes, and whatever period the devicetree gives. */

#include <linux/console.h>
#include <linux/fb.h>
#include <linux/math64.h>

#include "mock/rig.h"

KUNIT_ARRAY_PARAM_DESC(sheet, auo_sheets, compatible);

static const struct auo_board boards[] = {
	AUO_BOARD("b156han04.4", WIRE_PLAIN),
	AUO_BOARD("b156htn03.4", WIRE_PLAIN),
	AUO_BOARD("b156xw02-v7", WIRE_PLAIN),
	AUO_BOARD("b156xw02-v7", WIRE_INVERTED),
	AUO_BOARD("b156xw02-v7", WIRE_NO_VLED),
	AUO_BOARD("b156xw02-v7", WIRE_NO_LED_ENABLE | WIRE_INVERTED),
};

KUNIT_ARRAY_PARAM_DESC(board, boards, name);

static void writes_keep_every_rule(struct kunit *test)
{
	static const int levels[] = { 0, 1, 256, 0, 0, 256, 1, 0, 128 };
	struct auo_rig *rig = auo_rig_for_board(test);

	auo_rig_bind(rig);
	auo_rig_on(rig);

	for (int i = 0; i < ARRAY_SIZE(levels); i++) {
		KUNIT_EXPECT_EQ(test, auo_rig_set_brightness(rig, levels[i]), 0);
		auo_rig_expect_lit(rig, levels[i]);
	}

	auo_rig_set_blank(rig, true);
	auo_rig_expect_lit(rig, false);
	auo_rig_set_blank(rig, false);
	auo_rig_expect_lit(rig, true);

	/* Darkness that was asked for outlasts a modeset. */
	auo_rig_set_brightness(rig, 0);
	auo_rig_off(rig);
	auo_rig_on(rig);
	auo_rig_expect_lit(rig, false);

	auo_rig_set_brightness(rig, 1);
	auo_rig_expect_lit(rig, true);
	auo_rig_off(rig);
	auo_rig_settle(rig);
	auo_rig_expect_off(rig);
}

static void try_to_light(struct auo_rig *rig)
{
	auo_rig_set_brightness(rig, rig->backlight->props.max_brightness);
	auo_rig_set_blank(rig, false);
	auo_rig_expect_lit(rig, false);
}

static void nothing_lights_without_video(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_bound(test, test->param_value, WIRE_PLAIN);

	try_to_light(rig);
	drm_panel_prepare(rig->panel);
	try_to_light(rig);
	auo_virtual_set(rig->vp, PIN_VIDEO, true);
	try_to_light(rig);
	drm_panel_enable(rig->panel);
	auo_rig_expect_lit(rig, true);

	drm_panel_disable(rig->panel);
	try_to_light(rig);
	auo_virtual_set(rig->vp, PIN_VIDEO, false);
	drm_panel_unprepare(rig->panel);
	try_to_light(rig);
	auo_rig_settle(rig);
	auo_rig_expect_off(rig);
}

/* CIE 1931 lightness of the present duty, in hundredths. */
static int lightness(const struct auo_virtual *vp)
{
	u64 duty = div64_u64(vp->pwm_high * 1000000000000ULL, vp->pwm_period);
	u64 root = 0;

	for (u64 bit = BIT(13); bit; bit >>= 1)
		if ((root + bit) * (root + bit) * (root + bit) <= duty)
			root += bit;

	return 116 * (int)root / 100 - 1600;
}

static void steps_are_perceptually_even(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_for_board(test);
	int steps, last, mean;

	auo_rig_bind(rig);
	auo_rig_on(rig);
	steps = rig->backlight->props.max_brightness;
	KUNIT_ASSERT_GE(test, steps, 256);

	auo_rig_set_brightness(rig, 1);
	last = lightness(rig->vp);
	mean = (10000 - last) / (steps - 1);

	for (int level = 2; level <= steps; level++) {
		auo_rig_set_brightness(rig, level);
		KUNIT_ASSERT_LE(test, abs(lightness(rig->vp) - last - mean), mean / 5);
		last = lightness(rig->vp);
	}

	KUNIT_EXPECT_EQ(test, rig->vp->pwm_high, rig->vp->pwm_period);
	auo_rig_expect_legal(rig);
}

/* Bind with @asked ns, and see level 1 run at @used ns and the least legal duty. */
static void check_period(struct auo_rig *rig, u32 asked, u32 used)
{
	const struct auo_sheet *sheet = rig->sheet;
	unsigned int warned = auo_log_count("PWM period");
	u32 percent = used > NSEC_PER_MSEC && sheet->min_duty_under_1khz ?
		      sheet->min_duty_under_1khz : sheet->min_duty;

	auo_rig_set_pwm(rig, asked);
	auo_rig_bind(rig);
	KUNIT_EXPECT_EQ(rig->test,
			auo_log_count("outside %u-%u Hz", sheet->min_pwm_hz, sheet->max_pwm_hz),
			warned + (asked != used));

	if (!(rig->wiring & WIRE_EXTERNAL)) {
		auo_rig_on(rig);
		auo_rig_set_brightness(rig, 1);
		KUNIT_EXPECT_EQ(rig->test, rig->vp->pwm_period, used);
		/* Legal even after an 8-bit controller has rounded it down. */
		KUNIT_EXPECT_GE(rig->test, rig->vp->pwm_high - used / 256, used * percent / 100);
		KUNIT_EXPECT_LE(rig->test, rig->vp->pwm_high * 1000,
				(u64)used * (percent * 10 + 5));
		auo_rig_off(rig);
	}

	auo_rig_unbind(rig);
	auo_rig_expect_off(rig);
}

/* A CCFL panel is behind pwm-backlight, and gets the warning alone. */
static void period_is_moved_into_range(struct kunit *test)
{
	const struct auo_sheet *sheet = test->param_value;
	struct auo_rig *rig = auo_rig_create(test, sheet, WIRE_PLAIN);
	u32 shortest, longest;

	if (!sheet->max_pwm_hz) {
		auo_rig_set_pwm(rig, 50000);
		auo_rig_bind(rig);
		KUNIT_EXPECT_EQ(test, auo_log_count("PWM period"), 0);
		return;
	}

	shortest = DIV_ROUND_UP(NSEC_PER_SEC, sheet->max_pwm_hz);
	longest = NSEC_PER_SEC / sheet->min_pwm_hz;
	check_period(rig, shortest, shortest);
	check_period(rig, shortest - 1, shortest);
	check_period(rig, longest, longest);
	check_period(rig, longest + 1, longest);
	check_period(rig, U32_MAX, longest);

	if (sheet->led) {
		check_period(rig, NSEC_PER_MSEC, NSEC_PER_MSEC);
		check_period(rig, NSEC_PER_MSEC + 1, NSEC_PER_MSEC + 1);
	}
}

static void external_period_is_left_alone(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_create(test, auo_sheet_find("auo,b156xw02-v7"),
					     WIRE_EXTERNAL);

	auo_rig_set_pwm(rig, 50000);
	auo_rig_bind(rig);
	auo_rig_on(rig);

	KUNIT_EXPECT_EQ(test, auo_log_count("outside 700-2000 Hz"), 1);
	KUNIT_EXPECT_EQ(test, rig->vp->pwm_period, 50000);
	KUNIT_EXPECT_TRUE(test, auo_virtual_verdict(rig->vp) & BIT(RULE_PWM_FREQUENCY));
}

static void only_period_is_used(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_create(test, auo_sheet_find("auo,b156xw02-v7"), WIRE_PLAIN);

	rig->vp->pwm_only_period = 65535;
	rig->excused |= BIT(RULE_PWM_FREQUENCY);
	auo_rig_set_pwm(rig, 65535);
	auo_rig_bind(rig);

	auo_rig_expect_cycle(rig);
	KUNIT_EXPECT_EQ(test, auo_log_count("refuses 500000 ns, using 65535 ns"), 1);
}

static void brightness_over_aux_is_on_the_ladder(struct kunit *test)
{
	const unsigned int level = DP_EDP_BACKLIGHT_BRIGHTNESS_MSB - DP_EDP_DPCD_REV;
	struct auo_rig *rig;

	if (!AUO_HAS_AUX_BUS)
		kunit_skip(test, "no AUX bus");

	rig = auo_rig_bound(test, &auo_any_edp_sheet, WIRE_STRANGER | WIRE_AUX_LIGHT);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, rig->backlight);
	auo_rig_settle(rig);
	try_to_light(rig);

	/* ANX6345's order, in which the core would light it at once. */
	drm_panel_enable(rig->panel);
	drm_panel_prepare(rig->panel);
	try_to_light(rig);
	auo_virtual_set(rig->vp, PIN_VIDEO, true);
	auo_rig_settle(rig);
	auo_rig_expect_lit(rig, true);

	auo_rig_set_brightness(rig, 77);
	KUNIT_EXPECT_EQ(test, rig->vp->edp_dpcd[level], 77);
	auo_rig_off(rig);
	auo_rig_expect_cycle(rig);

	auo_rig_on(rig);
	rig->excused |= BIT(RULE_VIDEO_OFF_TO_VDD_OFF);
	device_release_driver(rig->dev);
	auo_rig_expect_off(rig);
}

static void aux_dims_only_a_panel_that_offers_it(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_bound(test, &auo_any_edp_sheet,
					    WIRE_STRANGER | WIRE_NO_BACKLIGHT);

	KUNIT_EXPECT_TRUE(test, !rig->backlight);
	auo_rig_expect_cycle(rig);
}

static int any_blank_will_do(int blank, struct fb_info *info)
{
	return 0;
}

/* What the console does to a framebuffer, which the core passes on to every backlight. */
static void blank_console(struct fb_info *info, int blank)
{
	static const struct fb_ops ops = { .fb_blank = any_blank_will_do };

	info->fbops = &ops;
	console_lock();
	if (IS_REACHABLE(CONFIG_FB))
		fb_blank(info, blank);
	console_unlock();
}

static void console_blanking_obeys_the_sequence(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_bound(test, test->param_value, WIRE_PLAIN);
	struct fb_info *info = kunit_kzalloc(test, sizeof(*info), GFP_KERNEL);

	if (!IS_REACHABLE(CONFIG_FB))
		kunit_skip(test, "no framebuffer core");

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, info);
	blank_console(info, FB_BLANK_POWERDOWN);
	blank_console(info, FB_BLANK_UNBLANK);
	auo_rig_expect_off(rig);

	auo_rig_on(rig);
	auo_rig_off(rig);
	blank_console(info, FB_BLANK_POWERDOWN);
	if (!(rig->backlight->props.state & BL_CORE_FBBLANK))
		kunit_skip(test, "blanking reaches no backlight on this kernel");
	auo_rig_expect_cycle(rig);
}

static struct kunit_case brightness_cases[] = {
	KUNIT_CASE_PARAM(writes_keep_every_rule, board_gen_params),
	KUNIT_CASE_PARAM(nothing_lights_without_video, sheet_gen_params),
	KUNIT_CASE_PARAM(steps_are_perceptually_even, board_gen_params),
	KUNIT_CASE_PARAM(period_is_moved_into_range, sheet_gen_params),
	KUNIT_CASE(external_period_is_left_alone),
	KUNIT_CASE(only_period_is_used),
	KUNIT_CASE(brightness_over_aux_is_on_the_ladder),
	KUNIT_CASE(aux_dims_only_a_panel_that_offers_it),
	KUNIT_CASE_PARAM(console_blanking_obeys_the_sequence, sheet_gen_params),
	{ }
};

static struct kunit_suite brightness_suite = {
	.name = "auo_notebook_brightness",
	.test_cases = brightness_cases,
};

kunit_test_suite(brightness_suite);

MODULE_DESCRIPTION("AUO notebook panel tests: brightness and PWM");
MODULE_LICENSE("GPL");

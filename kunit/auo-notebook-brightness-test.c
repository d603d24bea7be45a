// SPDX-License-Identifier: GPL-2.0-only
/*
 * Test the backlight device and its PWM. No write from userspace, and no PWM period
 * in the devicetree, may take the panel outside its datasheet.
 */

#include <linux/console.h>
#include <linux/fb.h>
#include <linux/math64.h>

#include "mock/fixture.h"

KUNIT_ARRAY_PARAM_DESC(spec, auo_specs, compatible);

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
	struct auo_fixture *fx = auo_fixture_from_param(test);

	auo_fixture_bind(fx);
	auo_fixture_on(fx);

	for (int i = 0; i < ARRAY_SIZE(levels); i++) {
		KUNIT_EXPECT_EQ(test, auo_fixture_set_brightness(fx, levels[i]), 0);
		auo_fixture_expect_backlight(fx, levels[i]);
	}

	auo_fixture_set_blank(fx, true);
	auo_fixture_expect_backlight(fx, false);
	auo_fixture_set_blank(fx, false);
	auo_fixture_expect_backlight(fx, true);

	/* A brightness of 0 must keep the backlight off across a modeset. */
	auo_fixture_set_brightness(fx, 0);
	auo_fixture_off(fx);
	auo_fixture_on(fx);
	auo_fixture_expect_backlight(fx, false);

	auo_fixture_set_brightness(fx, 1);
	auo_fixture_expect_backlight(fx, true);
	auo_fixture_off(fx);
	auo_fixture_settle(fx);
	auo_fixture_expect_off(fx);
}

static void expect_writes_leave_backlight_off(struct auo_fixture *fx)
{
	auo_fixture_set_brightness(fx, fx->backlight->props.max_brightness);
	auo_fixture_set_blank(fx, false);
	auo_fixture_expect_backlight(fx, false);
}

static void backlight_stays_off_without_video(struct kunit *test)
{
	struct auo_fixture *fx = auo_fixture_bound(test, test->param_value, WIRE_PLAIN);

	expect_writes_leave_backlight_off(fx);
	drm_panel_prepare(fx->panel);
	expect_writes_leave_backlight_off(fx);
	auo_virtual_set(fx->vp, PIN_VIDEO, true);
	expect_writes_leave_backlight_off(fx);
	drm_panel_enable(fx->panel);
	auo_fixture_expect_backlight(fx, true);

	drm_panel_disable(fx->panel);
	expect_writes_leave_backlight_off(fx);
	auo_virtual_set(fx->vp, PIN_VIDEO, false);
	drm_panel_unprepare(fx->panel);
	expect_writes_leave_backlight_off(fx);
	auo_fixture_settle(fx);
	auo_fixture_expect_off(fx);
}

/* Return the CIE 1931 lightness of the current duty cycle, in hundredths. */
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
	struct auo_fixture *fx = auo_fixture_from_param(test);
	int steps, last, mean;

	auo_fixture_bind(fx);
	auo_fixture_on(fx);
	steps = fx->backlight->props.max_brightness;
	KUNIT_ASSERT_GE(test, steps, 256);

	auo_fixture_set_brightness(fx, 1);
	last = lightness(fx->vp);
	mean = (10000 - last) / (steps - 1);

	for (int level = 2; level <= steps; level++) {
		auo_fixture_set_brightness(fx, level);
		KUNIT_ASSERT_LE(test, abs(lightness(fx->vp) - last - mean), mean / 5);
		last = lightness(fx->vp);
	}

	KUNIT_EXPECT_EQ(test, fx->vp->pwm_high, fx->vp->pwm_period);
	auo_fixture_expect_no_violations(fx);
}

/*
 * Bind with a PWM period of @requested ns. Check that brightness 1 runs with a
 * period of @used ns, at the datasheet's minimum duty cycle.
 */
static void check_period(struct auo_fixture *fx, u32 requested, u32 used)
{
	const struct auo_spec *spec = fx->spec;
	unsigned int warned = auo_log_count("PWM period");
	u32 percent = used > NSEC_PER_MSEC && spec->min_duty_under_1khz ?
		      spec->min_duty_under_1khz : spec->min_duty;

	auo_fixture_set_pwm(fx, requested);
	auo_fixture_bind(fx);
	KUNIT_EXPECT_EQ(fx->test,
			auo_log_count("outside %u-%u Hz", spec->min_pwm_hz, spec->max_pwm_hz),
			warned + (requested != used));

	if (!(fx->wiring & WIRE_EXTERNAL)) {
		auo_fixture_on(fx);
		auo_fixture_set_brightness(fx, 1);
		KUNIT_EXPECT_EQ(fx->test, fx->vp->pwm_period, used);
		/* The duty cycle must stay legal after an 8-bit controller has rounded it down. */
		KUNIT_EXPECT_GE(fx->test, fx->vp->pwm_high - used / 256, used * percent / 100);
		KUNIT_EXPECT_LE(fx->test, fx->vp->pwm_high * 1000,
				(u64)used * (percent * 10 + 5));
		auo_fixture_off(fx);
	}

	auo_fixture_unbind(fx);
	auo_fixture_expect_off(fx);
}

/* A CCFL panel's PWM belongs to pwm-backlight, so there the driver can only warn. */
static void period_is_moved_into_range(struct kunit *test)
{
	const struct auo_spec *spec = test->param_value;
	struct auo_fixture *fx = auo_fixture_create(test, spec, WIRE_PLAIN);
	u32 min_period, max_period;

	if (!spec->max_pwm_hz) {
		auo_fixture_set_pwm(fx, 50000);
		auo_fixture_bind(fx);
		KUNIT_EXPECT_EQ(test, auo_log_count("PWM period"), 0);
		return;
	}

	min_period = DIV_ROUND_UP(NSEC_PER_SEC, spec->max_pwm_hz);
	max_period = NSEC_PER_SEC / spec->min_pwm_hz;
	check_period(fx, min_period, min_period);
	check_period(fx, min_period - 1, min_period);
	check_period(fx, max_period, max_period);
	check_period(fx, max_period + 1, max_period);
	check_period(fx, U32_MAX, max_period);

	if (spec->led) {
		check_period(fx, NSEC_PER_MSEC, NSEC_PER_MSEC);
		check_period(fx, NSEC_PER_MSEC + 1, NSEC_PER_MSEC + 1);
	}
}

static void external_period_is_left_alone(struct kunit *test)
{
	struct auo_fixture *fx =
		auo_fixture_create(test, auo_spec_find("auo,b156xw02-v7"), WIRE_EXTERNAL);

	auo_fixture_set_pwm(fx, 50000);
	auo_fixture_bind(fx);
	auo_fixture_on(fx);

	KUNIT_EXPECT_EQ(test, auo_log_count("outside 700-2000 Hz"), 1);
	KUNIT_EXPECT_EQ(test, fx->vp->pwm_period, 50000);
	KUNIT_EXPECT_TRUE(test, auo_virtual_violations(fx->vp) & BIT(RULE_PWM_FREQUENCY));
}

static void only_period_is_used(struct kunit *test)
{
	struct auo_fixture *fx =
		auo_fixture_create(test, auo_spec_find("auo,b156xw02-v7"), WIRE_PLAIN);

	fx->vp->pwm_only_period = 65535;
	fx->expected_violations |= BIT(RULE_PWM_FREQUENCY);
	auo_fixture_set_pwm(fx, 65535);
	auo_fixture_bind(fx);

	auo_fixture_expect_cycle(fx);
	KUNIT_EXPECT_EQ(test, auo_log_count("refuses 500000 ns, using 65535 ns"), 1);
}

static void aux_backlight_obeys_the_sequence(struct kunit *test)
{
	const unsigned int level = DP_EDP_BACKLIGHT_BRIGHTNESS_MSB - DP_EDP_DPCD_REV;
	struct auo_fixture *fx;

	fx = auo_fixture_bound(test, &auo_generic_edp_spec,
			       WIRE_UNKNOWN_PANEL | WIRE_AUX_BACKLIGHT);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, fx->backlight);
	auo_fixture_settle(fx);
	expect_writes_leave_backlight_off(fx);

	/*
	 * ANX6345 enables before it prepares. A backlight that the DRM core
	 * controlled would come on here, before there is video.
	 */
	drm_panel_enable(fx->panel);
	drm_panel_prepare(fx->panel);
	expect_writes_leave_backlight_off(fx);
	auo_virtual_set(fx->vp, PIN_VIDEO, true);
	auo_fixture_settle(fx);
	auo_fixture_expect_backlight(fx, true);

	auo_fixture_set_brightness(fx, 77);
	KUNIT_EXPECT_EQ(test, fx->vp->edp_dpcd[level], 77);
	auo_fixture_off(fx);
	auo_fixture_expect_cycle(fx);

	auo_fixture_on(fx);
	fx->expected_violations |= BIT(RULE_VIDEO_OFF_TO_VDD_OFF);
	device_release_driver(fx->dev);
	auo_fixture_expect_off(fx);
}

static void aux_dims_only_a_panel_that_offers_it(struct kunit *test)
{
	struct auo_fixture *fx = auo_fixture_bound(test, &auo_generic_edp_spec,
						   WIRE_UNKNOWN_PANEL | WIRE_NO_BACKLIGHT);

	KUNIT_EXPECT_TRUE(test, !fx->backlight);
	auo_fixture_expect_cycle(fx);
}

static int any_blank_will_do(int blank, struct fb_info *info)
{
	return 0;
}

/* Blank a framebuffer as the console does. The core passes that on to every backlight. */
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
	struct auo_fixture *fx = auo_fixture_bound(test, test->param_value, WIRE_PLAIN);
	struct fb_info *info = kunit_kzalloc(test, sizeof(*info), GFP_KERNEL);

	if (!IS_REACHABLE(CONFIG_FB))
		kunit_skip(test, "no framebuffer core");

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, info);
	blank_console(info, FB_BLANK_POWERDOWN);
	blank_console(info, FB_BLANK_UNBLANK);
	auo_fixture_expect_off(fx);

	auo_fixture_on(fx);
	auo_fixture_off(fx);
	blank_console(info, FB_BLANK_POWERDOWN);
	if (!(fx->backlight->props.state & BL_CORE_FBBLANK))
		kunit_skip(test, "blanking reaches no backlight on this kernel");
	auo_fixture_expect_cycle(fx);
}

static struct kunit_case brightness_cases[] = {
	KUNIT_CASE_PARAM(writes_keep_every_rule, board_gen_params),
	KUNIT_CASE_PARAM(backlight_stays_off_without_video, spec_gen_params),
	KUNIT_CASE_PARAM(steps_are_perceptually_even, board_gen_params),
	KUNIT_CASE_PARAM(period_is_moved_into_range, spec_gen_params),
	KUNIT_CASE(external_period_is_left_alone),
	KUNIT_CASE(only_period_is_used),
	KUNIT_CASE(aux_backlight_obeys_the_sequence),
	KUNIT_CASE(aux_dims_only_a_panel_that_offers_it),
	KUNIT_CASE_PARAM(console_blanking_obeys_the_sequence, spec_gen_params),
	{ }
};

static struct kunit_suite brightness_suite = {
	.name = "auo_notebook_brightness",
	.test_cases = brightness_cases,
};

kunit_test_suite(brightness_suite);

MODULE_DESCRIPTION("AUO notebook panel tests: brightness and PWM");
MODULE_LICENSE("GPL");

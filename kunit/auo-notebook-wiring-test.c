// SPDX-License-Identifier: GPL-2.0-only
/*
 * Test boards as they are really wired: a forced HPD, brightness over AUX beside
 * the LED pins, an enable pin that is not VDD's switch, and a depth left unsaid.
 */

#include <linux/media-bus-format.h>

#include "mock/fixture.h"

static const struct auo_board aux_boards[] = {
	AUO_BOARD("notebook-edp", WIRE_UNKNOWN_PANEL | WIRE_AUX),
	AUO_BOARD("notebook-edp", WIRE_UNKNOWN_PANEL | WIRE_AUX | WIRE_NO_HPD_GPIO),
	AUO_BOARD("b156han04.4", WIRE_AUX | WIRE_NO_HPD_GPIO),
};

KUNIT_ARRAY_PARAM_DESC(aux, aux_boards, name);

/* A GPIO shows a long glitch, and the AUX controller has force-hpd. Both are wrong about HPD. */
static void aux_confirms_hpd(struct kunit *test)
{
	static const unsigned int rises_ms[] = { 80, 195 };
	struct auo_fixture *fx = auo_fixture_from_param(test);

	fx->vp->hpd_spike_ms = 60;
	fx->vp->aux_forces_hpd = true;
	auo_fixture_bind(fx);
	auo_fixture_probe(fx);
	auo_fixture_settle(fx);

	for (int i = 0; i < ARRAY_SIZE(rises_ms); i++) {
		fx->vp->hpd_ms = rises_ms[i];
		auo_fixture_expect_cycle(fx);
		auo_fixture_expect_no_slack(fx, RULE_HPD_TO_VIDEO);
	}
}

static void silent_aux_costs_only_the_maximum(struct kunit *test)
{
	struct auo_fixture *fx;
	const ktime_t *rose;

	fx = auo_fixture_bound(test, &auo_generic_edp_spec, WIRE_AUX);
	rose = fx->checker->rose;
	fx->vp->aux_is_off = true;
	auo_fixture_expect_cycle(fx);
	auo_expect_just_over(test, "VDD to video", ktime_us_delta(rose[PIN_VIDEO], rose[PIN_VDD]),
			     (AUO_SPEC_RAMP + AUO_SPEC_HPD_MAX) * USEC_PER_MSEC);
}

static u8 aux_level(struct auo_fixture *fx)
{
	return fx->vp->edp_dpcd[DP_EDP_BACKLIGHT_BRIGHTNESS_MSB - DP_EDP_DPCD_REV];
}

static void aux_brightness_works_beside_the_led_pins(struct kunit *test)
{
	const u32 gap_us = AUO_SPEC_LED_GAP * USEC_PER_MSEC;
	struct auo_fixture *fx;
	const ktime_t *rose, *fell;

	fx = auo_fixture_create(test, auo_spec_find("auo,b156han04.4"), WIRE_AUX_BACKLIGHT);
	rose = fx->checker->rose;
	fell = fx->checker->fell;
	auo_fixture_set_part(fx, "vled-supply");
	auo_fixture_set_part(fx, "led-enable-gpios");
	fx->vp->led_enable_is_wired = true;
	fx->checker->tied &= ~BIT(PIN_VLED);
	auo_fixture_bind(fx);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, fx->backlight);

	auo_fixture_set_brightness(fx, 77);
	auo_fixture_expect_cycle(fx);
	KUNIT_EXPECT_EQ(test, aux_level(fx), 77);

	/* The checker's LED rules go by the PWM, so check the gaps between these two here. */
	KUNIT_EXPECT_GE(test, ktime_us_delta(rose[PIN_LED_ENABLE], rose[PIN_VLED]),
			AUO_SPEC_RAMP * USEC_PER_MSEC + 2 * gap_us);
	KUNIT_EXPECT_GE(test, ktime_us_delta(fell[PIN_VLED], fell[PIN_LED_ENABLE]), 2 * gap_us);
}

static void vled_waits_for_video_if_it_is_the_only_led_pin(struct kunit *test)
{
	struct auo_fixture *fx =
		auo_fixture_create(test, auo_spec_find("auo,b156han04.4"), WIRE_AUX_BACKLIGHT);

	auo_fixture_set_part(fx, "vled-supply");
	fx->vp->led_enable_is_wired = true;
	fx->checker->tied = BIT(PIN_PWM) | BIT(PIN_LED_ENABLE);
	auo_fixture_bind(fx);
	auo_fixture_expect_cycle(fx);
	auo_fixture_expect_no_slack(fx, RULE_VIDEO_TO_BACKLIGHT);
}

/* An SN65DSI86 with no reference clock has no AUX before its first modeset. */
static void aux_brightness_is_found_when_the_panel_first_answers(struct kunit *test)
{
	struct auo_fixture *fx =
		auo_fixture_create(test, auo_spec_find("auo,b156han04.4"), WIRE_AUX_BACKLIGHT);

	fx->vp->aux_is_off = true;
	auo_fixture_bind(fx);
	KUNIT_EXPECT_TRUE(test, !fx->backlight);

	fx->vp->aux_is_off = false;
	auo_fixture_expect_cycle(fx);
	auo_fixture_find_panel(fx);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, fx->backlight);
	KUNIT_EXPECT_STREQ(test, dev_name(&fx->backlight->dev), "dp_aux_backlight");
}

static void brightness_write_retries_a_failed_aux_switch_on(struct kunit *test)
{
	struct auo_fixture *fx =
		auo_fixture_bound(test, auo_spec_find("auo,b156han04.4"), WIRE_AUX_BACKLIGHT);

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, fx->backlight);
	fx->vp->aux_enable_fails = true;
	auo_fixture_on(fx);
	auo_fixture_expect_backlight(fx, false);

	fx->vp->aux_enable_fails = false;
	KUNIT_EXPECT_EQ(test, auo_fixture_set_brightness(fx, 99), 0);
	auo_fixture_expect_backlight(fx, true);
	KUNIT_EXPECT_EQ(test, aux_level(fx), 99);
	auo_fixture_off(fx);
	auo_fixture_expect_cycle(fx);
}

/* The DP helpers log errors against the DRM device, which AUX lacks until its host has bound. */
static void aux_backlight_may_fail_with_no_drm_device(struct kunit *test)
{
	struct auo_fixture *fx =
		auo_fixture_create(test, auo_spec_find("auo,b156han04.4"), WIRE_AUX_BACKLIGHT);

	fx->vp->drm = NULL;
	auo_fixture_bind(fx);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, fx->backlight);

	fx->vp->aux_enable_fails = true;
	auo_fixture_on(fx);
	auo_fixture_expect_backlight(fx, false);
	auo_fixture_off(fx);

	fx->vp->aux_enable_fails = false;
	auo_fixture_on(fx);
	auo_fixture_expect_backlight(fx, true);

	fx->vp->aux_is_off = true;
	KUNIT_EXPECT_LT(test, auo_fixture_set_brightness(fx, 99), 0);
	auo_fixture_off(fx);
	auo_fixture_settle(fx);
	KUNIT_EXPECT_FALSE(test, auo_virtual_get(fx->vp, PIN_VDD));
}

static void brightness_write_retries_a_late_aux_switch_on(struct kunit *test)
{
	struct auo_fixture *fx =
		auo_fixture_create(test, auo_spec_find("auo,b156han04.4"), WIRE_AUX_BACKLIGHT);

	fx->vp->aux_is_off = true;
	auo_fixture_bind(fx);
	fx->vp->aux_is_off = false;
	fx->vp->aux_enable_fails = true;
	auo_fixture_on(fx);
	auo_fixture_find_panel(fx);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, fx->backlight);

	fx->vp->aux_enable_fails = false;
	auo_fixture_set_brightness(fx, 99);
	auo_fixture_expect_backlight(fx, true);
}

/* On many boards enable-gpios is some other pin, and VDD falls only with the rail. */
static void off_time_counts_from_the_rail_if_that_falls_later(struct kunit *test)
{
	struct auo_fixture *fx =
		auo_fixture_create(test, auo_spec_find("auo,b156xw02-v7"), WIRE_PLAIN);

	fx->checker->tied |= BIT(PIN_SWITCH);
	auo_fixture_bind(fx);
	auo_fixture_on(fx);
	auo_fixture_share_vdd(fx, true);
	auo_fixture_off(fx);
	auo_fixture_settle(fx);

	auo_fixture_share_vdd(fx, false);
	auo_fixture_expect_cycle(fx);
	auo_fixture_expect_no_slack(fx, RULE_OFF_TIME);
}

/* Tegra raises VDD itself, and reads the DPCD before it prepares the panel. */
static void aux_works_while_another_user_keeps_vdd_up(struct kunit *test)
{
	struct auo_fixture *fx;

	fx = auo_fixture_bound(test, auo_spec_find("auo,b156han04.4"), WIRE_AUX | WIRE_NO_SWITCH);
	auo_fixture_share_vdd(fx, true);
	auo_fixture_sleep_us(AUO_SPEC_HPD_MAX * USEC_PER_MSEC);
	KUNIT_EXPECT_EQ(test, auo_virtual_read_dpcd(fx->vp), 0);

	auo_fixture_on(fx);
	auo_fixture_off(fx);
	auo_fixture_settle(fx);
	KUNIT_EXPECT_EQ(test, auo_virtual_read_dpcd(fx->vp), 0);
}

static const struct depth {
	const char *name;
	bool edp;
	u8 edid_depth;
	const char *data_mapping;
	u32 bpc, bus_format;
	unsigned int guesses;
} depths[] = {
	{ "LVDS, none given", false, 0, NULL, 6, MEDIA_BUS_FMT_RGB666_1X7X3_SPWG, 1 },
	{ "LVDS, mapping", false, 0, "jeida-18", 6, MEDIA_BUS_FMT_RGB666_1X7X3_SPWG },
	{ "LVDS, EDID 6", false, DRM_EDID_DIGITAL_DEPTH_6, NULL, 6,
	  MEDIA_BUS_FMT_RGB666_1X7X3_SPWG },
	{ "LVDS, EDID 8", false, DRM_EDID_DIGITAL_DEPTH_8, NULL, 8,
	  MEDIA_BUS_FMT_RGB666_1X7X3_SPWG, 1 },
	{ "eDP, none given", true, 0, NULL, 6, MEDIA_BUS_FMT_RGB666_1X18, 1 },
	{ "eDP, EDID 8", true, DRM_EDID_DIGITAL_DEPTH_8, NULL, 8, MEDIA_BUS_FMT_RGB888_1X24 },
	{ "eDP, EDID 10", true, DRM_EDID_DIGITAL_DEPTH_10, NULL, 10, MEDIA_BUS_FMT_RGB101010_1X30 },
};

KUNIT_ARRAY_PARAM_DESC(depth, depths, name);

static void six_bits_are_never_a_silent_guess(struct kunit *test)
{
	const struct depth *depth = test->param_value;
	const struct auo_spec *spec = depth->edp ? &auo_generic_edp_spec : &auo_generic_lvds_spec;
	struct auo_fixture *fx = auo_fixture_create(test, spec, WIRE_UNKNOWN_PANEL);
	struct edid *edid = (struct edid *)fx->vp->edid;

	edid->revision = 4;
	edid->input = DRM_EDID_INPUT_DIGITAL | depth->edid_depth;
	auo_edid_fix_checksum(edid);
	if (depth->data_mapping)
		auo_fixture_set_string(fx, "data-mapping", depth->data_mapping);
	auo_fixture_bind(fx);

	auo_fixture_probe(fx);
	auo_fixture_probe(fx);
	KUNIT_EXPECT_EQ(test, fx->connector.display_info.bpc, depth->bpc);
	KUNIT_EXPECT_EQ(test, fx->connector.display_info.bus_formats[0], depth->bus_format);
	KUNIT_EXPECT_EQ(test, auo_log_count("assuming 6 bits"), depth->guesses);
}

static void node_gives_the_default_brightness(struct kunit *test)
{
	struct auo_fixture *fx =
		auo_fixture_create(test, auo_spec_find("auo,b156xw02-v7"), WIRE_PLAIN);

	auo_fixture_set_u32(fx, "default-brightness", 256);
	auo_fixture_bind(fx);
	auo_fixture_on(fx);
	KUNIT_EXPECT_EQ(test, fx->backlight->props.brightness, 256);
	KUNIT_EXPECT_EQ(test, fx->vp->pwm_high, fx->vp->pwm_period);
	auo_fixture_off(fx);

	auo_fixture_set_u32(fx, "default-brightness", 257);
	auo_fixture_rebind(fx);
	KUNIT_EXPECT_EQ(test, fx->backlight->props.brightness, 192);
	KUNIT_EXPECT_EQ(test, auo_log_count("default-brightness ignored"), 1);
}

static void node_gives_an_edp_panels_size(struct kunit *test)
{
	struct auo_fixture *fx = auo_fixture_create(test, &auo_generic_edp_spec, WIRE_TIMING);

	auo_fixture_set_totals(fx, 141000, 2100, 1118);
	auo_fixture_set_u32(fx, "width-mm", 309);
	auo_fixture_set_u32(fx, "height-mm", 174);
	auo_fixture_bind(fx);
	KUNIT_EXPECT_EQ(test, auo_fixture_probe(fx)->width_mm, 309);
	KUNIT_EXPECT_EQ(test, fx->connector.display_info.height_mm, 174);
}

static struct kunit_case wiring_cases[] = {
	KUNIT_CASE_PARAM(aux_confirms_hpd, aux_gen_params),
	KUNIT_CASE(silent_aux_costs_only_the_maximum),
	KUNIT_CASE(aux_brightness_works_beside_the_led_pins),
	KUNIT_CASE(vled_waits_for_video_if_it_is_the_only_led_pin),
	KUNIT_CASE(aux_brightness_is_found_when_the_panel_first_answers),
	KUNIT_CASE(brightness_write_retries_a_failed_aux_switch_on),
	KUNIT_CASE(aux_backlight_may_fail_with_no_drm_device),
	KUNIT_CASE(brightness_write_retries_a_late_aux_switch_on),
	KUNIT_CASE(off_time_counts_from_the_rail_if_that_falls_later),
	KUNIT_CASE(aux_works_while_another_user_keeps_vdd_up),
	KUNIT_CASE_PARAM(six_bits_are_never_a_silent_guess, depth_gen_params),
	KUNIT_CASE(node_gives_the_default_brightness),
	KUNIT_CASE(node_gives_an_edp_panels_size),
	{ }
};

static struct kunit_suite wiring_suite = {
	.name = "auo_notebook_wiring",
	.test_cases = wiring_cases,
};

kunit_test_suite(wiring_suite);

MODULE_DESCRIPTION("AUO notebook panel tests: boards as they are wired");
MODULE_LICENSE("GPL");

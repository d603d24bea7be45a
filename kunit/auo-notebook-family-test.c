// SPDX-License-Identifier: GPL-2.0-only
/* The two compatibles that name no model. */

#include <linux/media-bus-format.h>

#include "mock/rig.h"

KUNIT_ARRAY_PARAM_DESC(sheet, auo_sheets, compatible);

static const struct auo_board families[] = {
	AUO_BOARD("notebook-lvds", WIRE_EDID),
	AUO_BOARD("notebook-lvds", WIRE_EDID | WIRE_EXTERNAL),
	AUO_BOARD("notebook-edp", WIRE_EDID),
};

KUNIT_ARRAY_PARAM_DESC(family, families, name);

/* B156XW02's EDID, as LGD 0x01e8 and with another clock. Seal it after any further change. */
static struct edid *fit_unknown_panel(struct auo_rig *rig, u32 khz)
{
	struct edid *edid = (struct edid *)rig->vp->edid;

	memcpy(edid, auo_sheet_find("auo,b156xw02-v7")->edid, EDID_LENGTH);
	memcpy(edid->mfg_id, "\x30\xe4", 2);
	memcpy(edid->prod_code, "\xe8\x01", 2);
	edid->detailed_timings[0].pixel_clock = cpu_to_le16(khz / 10);
	auo_edid_seal(edid);
	rig->vp->vedid_is_vdd = true;

	return edid;
}

static void expect_floor(struct auo_rig *rig)
{
	struct auo_times times, floor = auo_rig_floor(rig);

	auo_rig_settle(rig);
	times = auo_rig_measure(rig);
	auo_expect_just_over(rig->test, "wake", times.wake, floor.wake);
	auo_expect_just_over(rig->test, "off then on", times.off_then_on, floor.off_then_on);
	auo_rig_expect_legal(rig);
}

static void known_panel_gets_its_entry(struct kunit *test)
{
	const struct auo_sheet *sheet = test->param_value;
	struct auo_rig *rig = auo_rig_create(test, sheet, WIRE_EDID);

	auo_rig_set_string(rig, "compatible",
			   sheet->edp ? "auo,notebook-edp" : "auo,notebook-lvds");
	auo_rig_bind(rig);

	KUNIT_EXPECT_EQ(test, auo_rig_probe(rig)->clock, sheet->khz);
	expect_floor(rig);
	KUNIT_EXPECT_EQ(test, auo_log_count("using the %s sequence", sheet->name), 1);
	KUNIT_EXPECT_EQ(test, auo_log_count("panel-auo-notebook "), 1);
}

static void known_panel_under_another_name(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_create(test, auo_sheet_find("auo,b156han04.4"), WIRE_EDID);

	auo_rig_set_string(rig, "compatible", "auo,b156htn03.4");
	/* 160 Hz, and the least duty there, suit only the panel that is named. */
	auo_rig_set_pwm(rig, NSEC_PER_SEC / 160);
	auo_rig_bind(rig);

	KUNIT_EXPECT_EQ(test, auo_rig_probe(rig)->clock, 141000);
	auo_rig_set_brightness(rig, 1);
	expect_floor(rig);
	KUNIT_EXPECT_EQ(test, auo_log_count("another panel is fitted: AUO 0x44ed"), 1);
}

static void known_panel_brings_its_limits(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_create(test, auo_sheet_find("auo,b156xw02-v7"),
					     WIRE_EDID | WIRE_TIMING);

	auo_rig_set_string(rig, "compatible", "auo,notebook-lvds");
	auo_rig_set_string(rig, "data-mapping", "vesa-24");
	auo_rig_set_totals(rig, 83333, 1771, 784);
	auo_rig_set_pwm(rig, 125000);
	auo_rig_bind(rig);

	KUNIT_EXPECT_EQ(test, auo_rig_probe(rig)->clock, 71800);
	KUNIT_EXPECT_EQ(test, auo_log_count("must be at most 73000"), 1);
	KUNIT_EXPECT_EQ(test, auo_log_count("wrong colours with vesa-24"), 1);
	KUNIT_EXPECT_EQ(test, auo_log_count("outside 700-2000 Hz"), 1);
	auo_rig_expect_cycle(rig);
}

static void known_panel_on_the_wrong_link(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_create(test, auo_sheet_find("auo,b154pw02-v1"),
					     WIRE_EDID | WIRE_ONE_PORT);

	auo_rig_set_string(rig, "compatible", "auo,notebook-lvds");
	auo_rig_bind(rig);
	auo_rig_probe(rig);
	auo_rig_probe(rig);

	KUNIT_EXPECT_EQ(test, auo_log_count("using the cautious sequence"), 1);
	KUNIT_EXPECT_EQ(test, auo_log_count("96300 kHz is too fast for one LVDS link"), 1);
}

static void two_ports_carry_a_fast_clock(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_bound(test, &auo_any_lvds_sheet, WIRE_EDID | WIRE_TWO_PORTS);

	fit_unknown_panel(rig, 138500);
	KUNIT_EXPECT_EQ(test, auo_rig_probe(rig)->clock, 138500);
	KUNIT_EXPECT_EQ(test, auo_log_count("too fast"), 0);
}

static void unknown_panel_gets_the_cautious_sequence(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_for_board(test);
	const struct drm_display_info *info = &rig->connector.display_info;

	fit_unknown_panel(rig, 72300);
	rig->vp->hpd_spike_ms = 100;
	rig->vp->hpd_ms = AUO_SHEET_RAMP + AUO_SHEET_HPD_MAX;
	auo_rig_bind(rig);

	KUNIT_EXPECT_EQ(test, auo_rig_probe(rig)->clock, 72300);
	KUNIT_EXPECT_EQ(test, info->width_mm, 344);
	KUNIT_EXPECT_EQ(test, info->bpc, 6);

	auo_rig_on(rig);
	auo_rig_off(rig);
	auo_rig_sleep_us(rig->sheet->idle_max_ms * USEC_PER_MSEC);
	auo_rig_expect_off(rig);
	auo_rig_on(rig);
	auo_rig_shutdown(rig);
	auo_rig_off(rig);
	auo_rig_expect_off(rig);

	auo_rig_expect_no_slack(rig, RULE_OFF_TIME);
	auo_rig_expect_no_slack(rig, rig->sheet->edp ? RULE_HPD_TO_VIDEO : RULE_VDD_TO_VIDEO);
	auo_rig_expect_no_slack(rig, RULE_VIDEO_OFF_TO_VDD_OFF);
	if (!(rig->wiring & WIRE_EXTERNAL)) {
		auo_rig_expect_no_slack(rig, RULE_VIDEO_TO_LIGHT);
		auo_rig_expect_no_slack(rig, RULE_DARK_TO_VIDEO_OFF);
	}
	KUNIT_EXPECT_EQ(test, auo_log_count("found LGD 0x01e8, using the cautious sequence"), 1);
	KUNIT_EXPECT_EQ(test, auo_log_count("panel-auo-notebook "), 1);
}

static void unknown_panel_changes_mode_with_no_power_cycle(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_for_board(test);
	struct auo_times times;

	fit_unknown_panel(rig, 72300);
	auo_rig_bind(rig);
	auo_rig_probe(rig);
	times = auo_rig_measure(rig);
	auo_rig_expect_legal(rig);

	/* pwm-backlight adds sleeps of its own. */
	if (!(rig->wiring & WIRE_EXTERNAL))
		auo_expect_just_over(test, "off then on", times.off_then_on,
				     (rig->sheet->edp ? 450 : 720) * USEC_PER_MSEC);
	if (auo_virtual_time)
		KUNIT_EXPECT_LT(test, rig->judge->rose[PIN_VDD], rig->judge->fell[PIN_VIDEO]);
}

static void edp_stays_powered_for_the_first_modeset(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_bound(test, &auo_any_edp_sheet, WIRE_STRANGER);

	auo_rig_probe(rig);
	auo_rig_sleep_us(USEC_PER_SEC);
	auo_expect_just_over(test, "first modeset", auo_rig_measure(rig).wake,
			     rig->sheet->video_to_light_ms * USEC_PER_MSEC);
	KUNIT_EXPECT_EQ(test, rig->judge->rises[PIN_VDD], 1);
	auo_rig_expect_legal(rig);
}

/* The Pinebook Pro's is 8 kHz. */
static void unknown_panel_keeps_its_period(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_for_board(test);

	fit_unknown_panel(rig, 72300);
	auo_rig_set_pwm(rig, 125000);
	auo_rig_bind(rig);
	auo_rig_probe(rig);
	auo_rig_expect_cycle(rig);
	KUNIT_EXPECT_EQ(test, rig->vp->pwm_period, 125000);
	KUNIT_EXPECT_EQ(test, auo_log_count("PWM period"), 0);
}

static void no_edid_and_no_timing_is_no_mode(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_for_board(test);

	rig->vp->edid_absent = true;
	auo_rig_bind(rig);

	for (int i = 0; i < 4; i++) {
		KUNIT_EXPECT_TRUE(test, !auo_rig_try_probe(rig));
		KUNIT_EXPECT_TRUE(test, list_empty(&rig->connector.probed_modes));
		auo_rig_settle(rig);
	}

	auo_rig_expect_off(rig);
	KUNIT_EXPECT_EQ(test, auo_log_count("add a panel-timing"), 1);
	KUNIT_EXPECT_EQ(test, auo_log_count("panel-auo-notebook "), 1);
}

static void edid_that_comes_late_gives_the_mode(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_for_board(test);

	auo_rig_bind(rig);
	for (int i = 0; i < 3; i++)
		KUNIT_EXPECT_TRUE(test, !auo_rig_try_probe(rig));
	fit_unknown_panel(rig, 72300);
	KUNIT_EXPECT_EQ(test, auo_rig_probe(rig)->clock, 72300);
}

static void panel_lvds_node_needs_only_the_compatible(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_create(test, &auo_any_lvds_sheet,
					     WIRE_EXTERNAL | WIRE_TIMING);
	const struct drm_display_info *info = &rig->connector.display_info;

	auo_rig_set_string(rig, "data-mapping", "vesa-24");
	auo_rig_set_u32(rig, "data-mirror", 1);
	auo_rig_set_u32(rig, "width-mm", 309);
	auo_rig_set_u32(rig, "height-mm", 174);
	auo_rig_set_totals(rig, 69300, 1470, 786);
	auo_rig_set_timing(rig, "de-active", 0);
	auo_rig_bind(rig);

	KUNIT_EXPECT_EQ(test, auo_rig_probe(rig)->clock, 69300);
	KUNIT_EXPECT_EQ(test, info->width_mm, 309);
	KUNIT_EXPECT_EQ(test, info->height_mm, 174);
	KUNIT_EXPECT_EQ(test, info->bpc, 8);
	KUNIT_EXPECT_EQ(test, info->bus_formats[0], MEDIA_BUS_FMT_RGB888_1X7X4_SPWG);
	KUNIT_EXPECT_EQ(test, info->bus_flags, DRM_BUS_FLAG_DE_LOW | DRM_BUS_FLAG_DATA_LSB_TO_MSB);
	auo_rig_expect_cycle(rig);
	KUNIT_EXPECT_EQ(test, auo_log_count("panel-auo-notebook "), 0);
}

/* Byte 19 is the revision, 24 the features, 35 the established timings, 62 and 63 the sync. */
static const struct untidy {
	const char *name;
	struct { u8 at, value; } bytes[3];
} untidy_edids[] = {
	{ "no preferred timing", { { 19, 3 }, { 24, 0 }, { 35, 0x20 } } },
	{ "no front porch", { { 62, 0 } } },
	{ "sync overruns the total", { { 63, 200 } } },
	{ "extensions that are not there", { { 126, 3 } } },
};

KUNIT_ARRAY_PARAM_DESC(untidy, untidy_edids, name);

static void untidy_edid_lights(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_bound(test, &auo_any_lvds_sheet, WIRE_EDID);
	const struct untidy *untidy = test->param_value;
	struct drm_display_mode *mode;

	fit_unknown_panel(rig, 72300);
	for (int i = 0; i < ARRAY_SIZE(untidy->bytes); i++)
		rig->vp->edid[untidy->bytes[i].at] = untidy->bytes[i].value;
	auo_edid_seal(rig->vp->edid);

	mode = auo_rig_probe(rig);
	KUNIT_EXPECT_EQ(test, mode->clock, 72300);
	KUNIT_EXPECT_LE(test, mode->hsync_end, mode->htotal);
	auo_rig_expect_cycle(rig);
}

static struct kunit_case family_cases[] = {
	KUNIT_CASE_PARAM(known_panel_gets_its_entry, sheet_gen_params),
	KUNIT_CASE(known_panel_under_another_name),
	KUNIT_CASE(known_panel_brings_its_limits),
	KUNIT_CASE(known_panel_on_the_wrong_link),
	KUNIT_CASE(two_ports_carry_a_fast_clock),
	KUNIT_CASE_PARAM(unknown_panel_gets_the_cautious_sequence, family_gen_params),
	KUNIT_CASE_PARAM(unknown_panel_changes_mode_with_no_power_cycle, family_gen_params),
	KUNIT_CASE(edp_stays_powered_for_the_first_modeset),
	KUNIT_CASE_PARAM(unknown_panel_keeps_its_period, family_gen_params),
	KUNIT_CASE_PARAM(no_edid_and_no_timing_is_no_mode, family_gen_params),
	KUNIT_CASE_PARAM(edid_that_comes_late_gives_the_mode, family_gen_params),
	KUNIT_CASE(panel_lvds_node_needs_only_the_compatible),
	KUNIT_CASE_PARAM(untidy_edid_lights, untidy_gen_params),
	{ }
};

static struct kunit_suite family_suite = {
	.name = "auo_notebook_family",
	.test_cases = family_cases,
};

kunit_test_suite(family_suite);

MODULE_DESCRIPTION("AUO notebook panel tests: any notebook panel");
MODULE_LICENSE("GPL");

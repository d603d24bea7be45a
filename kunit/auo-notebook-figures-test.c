// SPDX-License-Identifier: GPL-2.0-only
/* A datasheet's figures in the node: right, long, absurd, and under a vendor's names. */

#include <linux/media-bus-format.h>

#include "mock/rig.h"

KUNIT_ARRAY_PARAM_DESC(sheet, auo_sheets, compatible);

static void stranger_runs_at_its_datasheet(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_bound(test, test->param_value, WIRE_STRANGER | WIRE_FIGURES);
	struct auo_times times, floor = auo_rig_floor(rig);

	KUNIT_EXPECT_EQ(test, auo_rig_probe(rig)->clock, rig->sheet->khz);
	auo_rig_settle(rig);
	times = auo_rig_measure(rig);
	auo_expect_just_over(test, "wake", times.wake, floor.wake);
	auo_expect_just_over(test, "off then on", times.off_then_on, floor.off_then_on);

	auo_rig_off(rig);
	auo_rig_sleep_us(rig->sheet->idle_max_ms * USEC_PER_MSEC / 2);
	auo_rig_expect_cycle(rig);
	auo_rig_expect_no_slack(rig, RULE_OFF_TIME);
	KUNIT_EXPECT_EQ(test, auo_log_count("and the node's figures"), 1);
	KUNIT_EXPECT_EQ(test, auo_log_count("panel-auo-notebook "), 1);
}

static const struct auo_sheet slow_sheets[] = {
	{
		.compatible = "auo,notebook-lvds", .led = true, .vdd_to_video_ms = 1100,
		.video_to_light_ms = 4000, .dark_to_video_off_ms = 3000,
		.video_off_to_vdd_off_us = 1400000, .idle_max_ms = 2000, .off_time_ms = 1600,
	}, {
		.compatible = "auo,notebook-edp", .led = true, .edp = true,
		.video_to_light_ms = 4000, .dark_to_video_off_ms = 3000,
		.video_off_to_vdd_off_us = 100000, .idle_max_ms = 150, .off_time_ms = 1300,
	},
};

KUNIT_ARRAY_PARAM_DESC(slow, slow_sheets, compatible);

static void any_figure_may_be_long(struct kunit *test)
{
	const struct auo_sheet *slow = test->param_value;
	struct auo_rig *rig = auo_rig_create(test, auo_sheet_find(slow->compatible), WIRE_PLAIN);
	const ktime_t *fell = rig->judge->fell;

	auo_rig_give_figures(rig, slow);
	auo_rig_set_u32(rig, "auo,led-gap-ms", 1000);
	auo_rig_bind(rig);
	for (int cycle = 0; cycle < 2; cycle++) {
		auo_rig_on(rig);
		auo_rig_off(rig);
		auo_rig_sleep_us(slow->idle_max_ms * USEC_PER_MSEC);
		auo_rig_expect_off(rig);
	}

	auo_rig_expect_no_slack(rig, RULE_OFF_TIME);
	auo_rig_expect_no_slack(rig, RULE_VIDEO_TO_LIGHT);
	auo_rig_expect_no_slack(rig, RULE_DARK_TO_VIDEO_OFF);
	auo_rig_expect_no_slack(rig, RULE_VIDEO_OFF_TO_VDD_OFF);
	auo_expect_just_over(test, "LED gap", ktime_us_delta(fell[PIN_VLED], fell[PIN_PWM]),
			     USEC_PER_SEC);
}

static void hpd_figures_bound_the_wait(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_create(test, &auo_any_edp_sheet, WIRE_NO_HPD_GPIO);
	const ktime_t *rose = rig->judge->rose;

	for (int ms = AUO_HPD_TYPICAL_MS; ms < 2000; ms += 1500) {
		auo_rig_set_u32(rig, "hpd-absent-delay-ms", ms);
		auo_rig_bind(rig);
		auo_rig_expect_cycle(rig);
		auo_expect_just_over(test, "HPD", ktime_us_delta(rose[PIN_VIDEO], rose[PIN_VDD]),
				     (AUO_SHEET_RAMP + ms) * USEC_PER_MSEC);
		auo_rig_unbind(rig);
	}
}

static void node_gives_the_least_duty(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_create(test, &auo_any_lvds_sheet, WIRE_PLAIN);

	for (int percent = 1; percent < 100; percent += 49) {
		auo_rig_set_u32(rig, "auo,min-duty-percent", percent);
		auo_rig_bind(rig);
		auo_rig_on(rig);
		auo_rig_set_brightness(rig, 1);
		KUNIT_EXPECT_EQ(test, div_u64(rig->vp->pwm_high, NSEC_PER_MSEC / 100), percent);
		auo_rig_off(rig);
		auo_rig_unbind(rig);
	}
}

static void node_gives_the_depth(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_create(test, &auo_any_edp_sheet, WIRE_TIMING);
	const struct drm_display_info *info = &rig->connector.display_info;

	auo_rig_set_totals(rig, 141000, 2100, 1118);
	auo_rig_set_u32(rig, "auo,bpc", 8);
	auo_rig_bind(rig);
	auo_rig_probe(rig);
	KUNIT_EXPECT_EQ(test, info->bpc, 8);
	KUNIT_EXPECT_EQ(test, info->bus_formats[0], MEDIA_BUS_FMT_RGB888_1X24);
}

static void table_panel_takes_a_stricter_figure(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_create(test, test->param_value, WIRE_PLAIN);
	const struct auo_finding *found = rig->judge->findings;
	u32 idle_max_ms = rig->sheet->idle_max_ms - 10;

	auo_rig_set_u32(rig, "auo,video-to-light-ms", 321);
	auo_rig_set_u32(rig, "auo,idle-max-ms", idle_max_ms);
	auo_rig_bind(rig);
	auo_rig_expect_cycle(rig);

	auo_expect_just_over(test, "light", found[RULE_VIDEO_TO_LIGHT].us, 321 * USEC_PER_MSEC);
	auo_expect_just_over(test, "hold", found[RULE_VIDEO_OFF_TO_VDD_OFF].us,
			     idle_max_ms * USEC_PER_MSEC * 2 / 5);
	KUNIT_EXPECT_EQ(test, auo_log_count("panel-auo-notebook "), 0);
}

/* Whether the table's entry comes from the compatible, or only later from the EDID. */
static void table_panel_refuses_a_looser_figure(struct kunit *test)
{
	const struct auo_sheet *sheet = test->param_value;
	struct auo_rig *rig = auo_rig_create(test, sheet, WIRE_EDID);

	auo_rig_set_u32(rig, "auo,video-to-light-ms", sheet->video_to_light_ms - 1);
	auo_rig_set_u32(rig, "auo,idle-max-ms", sheet->idle_max_ms + 1);
	auo_rig_set_u32(rig, "auo,bpc", 8);

	for (int bindings = 1; bindings <= 2; bindings++) {
		auo_rig_bind(rig);
		auo_rig_probe(rig);
		auo_rig_probe(rig);
		auo_rig_expect_cycle(rig);
		KUNIT_EXPECT_EQ(test, rig->connector.display_info.bpc, 6);
		KUNIT_EXPECT_EQ(test, auo_log_count("auo,video-to-light-ms ignored: %s needs %u",
						    sheet->name, sheet->video_to_light_ms),
				bindings);
		KUNIT_EXPECT_EQ(test, auo_log_count(" ignored: "), 3 * bindings);

		auo_rig_unbind(rig);
		auo_rig_set_string(rig, "compatible",
				   sheet->edp ? "auo,notebook-edp" : "auo,notebook-lvds");
	}
}

static void figures_of_a_replaced_panel_stay_cautious(struct kunit *test)
{
	const struct auo_sheet *named = auo_sheet_find("auo,b156xw02-v7");
	struct auo_rig *rig = auo_rig_create(test, &auo_any_lvds_sheet, WIRE_STRANGER);

	auo_rig_set_string(rig, "compatible", named->compatible);
	auo_rig_set_u32(rig, "auo,video-to-light-ms", named->video_to_light_ms);
	auo_rig_bind(rig);
	auo_rig_probe(rig);
	auo_rig_expect_cycle(rig);
	KUNIT_EXPECT_EQ(test, auo_log_count("auo,video-to-light-ms ignored"), 1);
}

static const struct mistake {
	const char *name;
	bool edp;
	const char *property;
	u32 value;
	const char *mend;
} mistakes[] = {
	{ "microseconds", false, "auo,off-time-ms", 500000, "from 0 to 10000" },
	{ "negative", true, "auo,video-off-to-vdd-off-ms", -1, "from 0 to 10000" },
	{ "no idle time", true, "auo,idle-max-ms", 0, "from 1 to 10000" },
	{ "no dimming", false, "auo,min-duty-percent", 100, "from 1 to 99" },
	{ "bits a pixel", true, "auo,bpc", 24, "from 6 to 10" },
	{ "odd depth", true, "auo,bpc", 7, "an even number" },
	{ "HPD on LVDS", false, "hpd-absent-delay-ms", 200, "other link" },
	{ "LVDS on eDP", true, "auo,vdd-to-video-ms", 10, "other link" },
	{ "video too late", false, "auo,vdd-to-video-ms", 40, "50 ms, and auo,idle-max-ms" },
	{ "VDD too late", true, "auo,video-off-to-vdd-off-ms", 600, "allows 500" },
	{ "vendor's LVDS", false, "prepare-delay-ms", 20, "write auo,vdd-to-video-ms" },
	{ "vendor's eDP", true, "prepare-delay-ms", 20, "write hpd-absent-delay-ms" },
	{ "vendor's enable", true, "enable-delay-ms", 20, "write auo,video-to-light-ms" },
	{ "vendor's disable", true, "disable-delay-ms", 20, "write auo,dark-to-video-off-ms" },
	{ "vendor's unprepare", false, "unprepare-delay-ms", 20, "write auo,off-time-ms" },
	{ "vendor's format", false, "bus-format", 0x1011, "write data-mapping" },
	{ "vendor's depth", true, "bpc", 8, "write auo,bpc" },
};

KUNIT_ARRAY_PARAM_DESC(mistake, mistakes, name);

static void mistake_gets_one_message_and_the_cautious_figure(struct kunit *test)
{
	const struct mistake *mistake = test->param_value;
	const struct auo_sheet *sheet = mistake->edp ? &auo_any_edp_sheet : &auo_any_lvds_sheet;
	struct auo_rig *rig = auo_rig_create(test, sheet, WIRE_STRANGER);

	auo_rig_set_u32(rig, mistake->property, mistake->value);
	auo_rig_bind(rig);
	auo_rig_probe(rig);
	auo_rig_expect_cycle(rig);

	KUNIT_EXPECT_EQ(test, rig->connector.display_info.bpc, 6);
	KUNIT_EXPECT_EQ(test, auo_log_count(": %s ignored: ", mistake->property), 1);
	KUNIT_EXPECT_EQ(test, auo_log_count("%s", mistake->mend), 1);
	KUNIT_EXPECT_EQ(test, auo_log_count(" ignored: "), 1);
	KUNIT_EXPECT_EQ(test, auo_log_count("and the node's figures"), 0);
}

static void vendor_property_may_stay_beside_ours(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_create(test, &auo_any_lvds_sheet, WIRE_FIGURES);

	auo_rig_set_u32(rig, "enable-delay-ms", 20);
	auo_rig_set_u32(rig, "bus-format", MEDIA_BUS_FMT_RGB666_1X7X3_SPWG);
	auo_rig_set_string(rig, "data-mapping", "jeida-18");
	auo_rig_bind(rig);
	KUNIT_EXPECT_EQ(test, auo_log_count("panel-auo-notebook "), 0);
}

static struct kunit_case figures_cases[] = {
	KUNIT_CASE_PARAM(stranger_runs_at_its_datasheet, sheet_gen_params),
	KUNIT_CASE_PARAM(any_figure_may_be_long, slow_gen_params),
	KUNIT_CASE(hpd_figures_bound_the_wait),
	KUNIT_CASE(node_gives_the_least_duty),
	KUNIT_CASE(node_gives_the_depth),
	KUNIT_CASE_PARAM(table_panel_takes_a_stricter_figure, sheet_gen_params),
	KUNIT_CASE_PARAM(table_panel_refuses_a_looser_figure, sheet_gen_params),
	KUNIT_CASE(figures_of_a_replaced_panel_stay_cautious),
	KUNIT_CASE_PARAM(mistake_gets_one_message_and_the_cautious_figure, mistake_gen_params),
	KUNIT_CASE(vendor_property_may_stay_beside_ours),
	{ }
};

static struct kunit_suite figures_suite = {
	.name = "auo_notebook_figures",
	.test_cases = figures_cases,
};

kunit_test_suite(figures_suite);

MODULE_DESCRIPTION("AUO notebook panel tests: figures in the node");
MODULE_LICENSE("GPL");

// SPDX-License-Identifier: GPL-2.0-only
/* What happens around a modeset: firmware, odd calls, unbind, reboot. */

#include <linux/device.h>

#include "mock/rig.h"

KUNIT_ARRAY_PARAM_DESC(sheet, auo_sheets, compatible);

/* As with regulator-boot-on. */
static void firmware_power_is_never_cut(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_create(test, test->param_value, WIRE_EDID);

	auo_rig_firmware_on(rig);
	auo_rig_bind(rig);
	auo_rig_probe(rig);
	auo_rig_settle(rig);
	auo_rig_expect_lit(rig, true);

	/* The host replaces firmware's video with its own. */
	drm_panel_prepare(rig->panel);
	auo_virtual_set(rig->vp, PIN_VIDEO, false);
	auo_virtual_set(rig->vp, PIN_VIDEO, true);
	drm_panel_enable(rig->panel);
	auo_rig_expect_lit(rig, true);
	KUNIT_EXPECT_EQ(test, rig->judge->rises[PIN_VDD], 1);
	if (rig->sheet->led)
		KUNIT_EXPECT_LT(test, abs((s64)rig->vp->pwm_high - NSEC_PER_MSEC / 4), 5000);

	auo_rig_off(rig);
	auo_rig_expect_cycle(rig);
}

/* Without regulator-boot-on, the regulator's own probe cuts VDD just before ours. */
static void cut_power_stays_off(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_create(test, test->param_value, WIRE_PLAIN);

	auo_rig_firmware_on(rig);
	auo_virtual_set(rig->vp, PIN_SUPPLY, false);
	auo_virtual_set(rig->vp, PIN_VIDEO, false);

	auo_rig_bind(rig);
	rig->judge->broken = 0;
	auo_rig_expect_off(rig);
	auo_rig_expect_cycle(rig);
	KUNIT_EXPECT_TRUE(test, rig->judge->findings[RULE_OFF_TIME].seen);
}

static void deferred_probe_moves_no_pin(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_create(test, test->param_value, WIRE_EXTERNAL);
	unsigned int edges;

	auo_rig_firmware_on(rig);
	edges = rig->judge->traced;

	rig->backlight_missing = true;
	KUNIT_EXPECT_FALSE(test, auo_rig_try_bind(rig));
	auo_rig_settle(rig);
	KUNIT_EXPECT_EQ(test, rig->judge->traced, edges);

	rig->backlight_missing = false;
	auo_rig_bind(rig);
	auo_rig_expect_lit(rig, true);
	KUNIT_EXPECT_FALSE(test, rig->judge->fell[PIN_VDD]);
}

/* Some controllers reset a pin that is given back, as it is when probe defers. */
static void missing_supply_defers_before_the_pins(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_create(test, auo_sheet_find("auo,b156xw02-v7"), WIRE_PLAIN);

	auo_rig_firmware_on(rig);
	auo_rig_supply_from_load_switch(rig);
	KUNIT_EXPECT_FALSE(test, auo_rig_try_bind(rig));
	KUNIT_EXPECT_EQ(test, rig->vp->pwm_releases, 0);

	auo_rig_set_part(rig, "power-supply");
	auo_rig_bind(rig);
	auo_rig_expect_lit(rig, true);
	KUNIT_EXPECT_FALSE(test, rig->judge->fell[PIN_LIGHT]);
}

/* Another driver's probe may have put the light out just before ours. */
static void firmware_video_outlasts_its_light(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_create(test, auo_sheet_find("auo,b156xw02-v7"), WIRE_PLAIN);

	auo_rig_firmware_on(rig);
	auo_virtual_set(rig->vp, PIN_LED_ENABLE, false);
	auo_rig_sleep_us(AUO_SHEET_LED_GAP * USEC_PER_MSEC);
	auo_rig_bind(rig);
	/* A PWM that lit nothing does not set the brightness. */
	KUNIT_EXPECT_EQ(test, rig->backlight->props.brightness, 192);

	drm_panel_prepare(rig->panel);
	auo_virtual_set(rig->vp, PIN_VIDEO, false);
	auo_rig_expect_legal(rig);
}

static void rebind_keeps_the_off_time(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_bound(test, test->param_value, WIRE_EDID);

	auo_rig_on(rig);
	auo_rig_off(rig);
	auo_rig_unbind(rig);
	auo_rig_expect_off(rig);

	auo_rig_bind(rig);
	auo_rig_expect_cycle(rig);
}

/* With video running to the end, that one rule is beyond any panel driver. */
static void unbind_while_lit(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_bound(test, test->param_value, WIRE_PLAIN);

	auo_rig_on(rig);
	rig->excused |= BIT(RULE_VIDEO_OFF_TO_VDD_OFF);
	device_release_driver(rig->dev);
	auo_rig_expect_off(rig);
	KUNIT_EXPECT_GE(test,
			ktime_ms_delta(rig->judge->fell[PIN_VDD], rig->judge->fell[PIN_LIGHT]),
			rig->sheet->dark_to_video_off_ms);

	/* The host still has its pointer. */
	auo_rig_off(rig);
	auo_rig_try_on(rig);
	auo_rig_expect_off(rig);
}

/* The panel bridge looks for debugfs_init in them, and does not check for NULL first. */
static void unbound_panel_still_has_funcs(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_bound(test, auo_sheet_find("auo,b156xw02-v7"), WIRE_PLAIN);

	device_release_driver(rig->dev);
	KUNIT_EXPECT_NOT_ERR_OR_NULL(test, rig->panel->funcs);
}

/* Straight to the callbacks, as cores before 6.5 go. */
static void odd_calls_do_no_harm(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_bound(test, test->param_value, WIRE_PLAIN);
	struct drm_panel *panel = rig->panel;

	KUNIT_EXPECT_EQ(test, panel->funcs->disable(panel), 0);
	KUNIT_EXPECT_EQ(test, panel->funcs->unprepare(panel), 0);
	KUNIT_EXPECT_EQ(test, panel->funcs->enable(panel), 0);
	auo_rig_expect_off(rig);
	KUNIT_EXPECT_EQ(test, panel->funcs->disable(panel), 0);

	auo_rig_on(rig);
	KUNIT_EXPECT_EQ(test, panel->funcs->prepare(panel), 0);
	KUNIT_EXPECT_EQ(test, panel->funcs->enable(panel), 0);
	auo_rig_expect_lit(rig, true);
	auo_rig_off(rig);
	KUNIT_EXPECT_EQ(test, panel->funcs->disable(panel), 0);
	KUNIT_EXPECT_EQ(test, panel->funcs->unprepare(panel), 0);
	auo_rig_settle(rig);
	auo_rig_expect_off(rig);

	/* Prepared again and again with no video, it must not hold VDD for ever. */
	for (int i = 0; i < 10; i++) {
		drm_panel_prepare(panel);
		drm_panel_unprepare(panel);
		auo_rig_sleep_us(15 * USEC_PER_MSEC);
	}
	auo_rig_expect_cycle(rig);

	auo_rig_on(rig);
	drm_panel_unprepare(panel);
	auo_rig_expect_lit(rig, false);
}

static void reboot_waits_the_off_time(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_create(test, test->param_value, WIRE_EDID);

	for (int host_first = 0; host_first < 2; host_first++) {
		auo_rig_bind(rig);
		auo_rig_on(rig);

		if (host_first)
			auo_rig_off(rig);
		auo_rig_shutdown(rig);
		auo_rig_expect_lit(rig, false);
		if (!host_first)
			auo_rig_off(rig);

		auo_rig_expect_off(rig);
		KUNIT_EXPECT_GE(test,
				ktime_ms_delta(ktime_get_boottime(), rig->judge->fell[PIN_VDD]),
				AUO_SHEET_RAMP + rig->sheet->off_time_ms);
		auo_rig_unbind(rig);
	}
}

/* Its video runs on, so VDD has to stay. */
static void power_off_without_the_host(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_bound(test, test->param_value, WIRE_PLAIN);

	auo_rig_on(rig);
	auo_rig_shutdown(rig);
	auo_rig_set_brightness(rig, 1);

	KUNIT_EXPECT_FALSE(test, auo_virtual_get(rig->vp, PIN_LED_ENABLE));
	KUNIT_EXPECT_FALSE(test, auo_virtual_get(rig->vp, PIN_PWM));
	KUNIT_EXPECT_FALSE(test, auo_virtual_get(rig->vp, PIN_VLED));
	KUNIT_EXPECT_TRUE(test, auo_virtual_get(rig->vp, PIN_VDD));

	/* As a Raspberry Pi 5 does, with no call to the panel. */
	auo_virtual_set(rig->vp, PIN_VIDEO, false);
	auo_rig_expect_legal(rig);
}

/* With no enable pin either, nothing shows that firmware has left it running. */
static void unreadable_pwm_is_stopped(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_create(test, auo_sheet_find("auo,b156xw02-v7"),
					     WIRE_NO_LED_ENABLE);

	auo_rig_firmware_on(rig);
	auo_virtual_set(rig->vp, PIN_LED_ENABLE, false);
	rig->vp->pwm->pwms[0].state = (struct pwm_state) { };
	auo_rig_bind(rig);
	KUNIT_EXPECT_FALSE(test, auo_virtual_get(rig->vp, PIN_PWM));
	auo_rig_expect_legal(rig);
}

/* As meson, which reports normal polarity and the time for which the LEDs are dark. */
static void firmware_brightness_inverted_by_duty(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_create(test, auo_sheet_find("auo,b156xw02-v7"),
					     WIRE_INVERTED);

	auo_rig_firmware_on(rig);
	rig->vp->pwm->pwms[0].state.duty_cycle = NSEC_PER_MSEC * 4 / 5;
	auo_rig_bind(rig);
	KUNIT_EXPECT_LT(test, abs((s64)rig->vp->pwm_high - NSEC_PER_MSEC / 5), 5000);
}

static void off_at_boot_spares_the_first_off_time(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_create(test, test->param_value,
					     WIRE_EDID | WIRE_OFF_AT_BOOT);
	/* Under KASAN, loading costs 25 ms or more. Any off time is far longer still. */
	s64 loading_ms = IS_ENABLED(CONFIG_KASAN) ? 50 : 20;
	ktime_t loaded;

	/* So that an off time has passed since boot. */
	auo_rig_settle(rig);
	loaded = ktime_get_boottime();
	auo_rig_bind(rig);
	auo_rig_probe(rig);
	auo_rig_on(rig);
	if (auo_virtual_time)
		KUNIT_EXPECT_LE(test, ktime_us_delta(rig->judge->rose[PIN_LIGHT], loaded),
				auo_rig_floor(rig).wake + loading_ms * USEC_PER_MSEC);

	auo_rig_off(rig);
	auo_rig_rebind(rig);
	auo_rig_expect_cycle(rig);
	KUNIT_EXPECT_TRUE(test, rig->judge->findings[RULE_OFF_TIME].seen);
}

/* As bcm2835's PWM, which has no .get_state. */
static void firmware_light_with_an_unreadable_pwm(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_create(test, auo_sheet_find("auo,b156xw02-v7"), WIRE_PLAIN);

	auo_rig_firmware_on(rig);
	rig->vp->pwm->pwms[0].state = (struct pwm_state) { };
	auo_rig_bind(rig);
	auo_rig_sleep_us(10 * USEC_PER_SEC);
	auo_rig_expect_lit(rig, true);
	KUNIT_EXPECT_FALSE(test, rig->judge->fell[PIN_LIGHT]);

	auo_rig_on(rig);
	auo_rig_off(rig);
	auo_rig_expect_cycle(rig);
}

static void no_edid_is_read_after_shutdown(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_bound(test, auo_sheet_find("auo,b156han04.4"), WIRE_EDID);

	auo_rig_shutdown(rig);
	auo_rig_probe(rig);
	KUNIT_EXPECT_EQ(test, rig->judge->rises[PIN_VDD], 0);
}

static struct kunit_case lifecycle_cases[] = {
	KUNIT_CASE_PARAM(firmware_power_is_never_cut, sheet_gen_params),
	KUNIT_CASE_PARAM(cut_power_stays_off, sheet_gen_params),
	KUNIT_CASE_PARAM(deferred_probe_moves_no_pin, sheet_gen_params),
	KUNIT_CASE(missing_supply_defers_before_the_pins),
	KUNIT_CASE(firmware_video_outlasts_its_light),
	KUNIT_CASE_PARAM(rebind_keeps_the_off_time, sheet_gen_params),
	KUNIT_CASE_PARAM(unbind_while_lit, sheet_gen_params),
	KUNIT_CASE(unbound_panel_still_has_funcs),
	KUNIT_CASE_PARAM(odd_calls_do_no_harm, sheet_gen_params),
	KUNIT_CASE_PARAM(reboot_waits_the_off_time, sheet_gen_params),
	KUNIT_CASE_PARAM(power_off_without_the_host, sheet_gen_params),
	KUNIT_CASE(unreadable_pwm_is_stopped),
	KUNIT_CASE(firmware_brightness_inverted_by_duty),
	KUNIT_CASE_PARAM(off_at_boot_spares_the_first_off_time, sheet_gen_params),
	KUNIT_CASE(firmware_light_with_an_unreadable_pwm),
	KUNIT_CASE(no_edid_is_read_after_shutdown),
	{ }
};

static struct kunit_suite lifecycle_suite = {
	.name = "auo_notebook_lifecycle",
	.test_cases = lifecycle_cases,
};

kunit_test_suite(lifecycle_suite);

MODULE_DESCRIPTION("AUO notebook panel tests: firmware, unbind and reboot");
MODULE_LICENSE("GPL");

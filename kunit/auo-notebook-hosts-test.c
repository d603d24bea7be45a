// SPDX-License-Identifier: GPL-2.0-only
/*
 * Replay the call sequences and delays of display controllers and bridges ("hosts")
 * that cannot be run in QEMU.
 */

#include "mock/fixture.h"

static const struct pace {
	const char *name;
	const char *compatible;
	u32 lead_ms, lag_ms;
} paces[] = {
	{ "as SN65DSI83", "auo,b156xw02-v7", 23, 11 },
	{ "slow to start video", "auo,b156xw02-v7", 35, 0 },
	{ "slow to unprepare", "auo,b121ew03-v8", 0, 35 },
	{ "slow both ways", "auo,b154pw02-v1", 34, 49 },
	{ "eDP, slow to train", "auo,b156htn03.4", 400, 0 },
	{ "eDP, slow to unprepare", "auo,b156han04.4", 0, 400 },
};

KUNIT_ARRAY_PARAM_DESC(pace, paces, name);

/*
 * Each of these hosts is just fast enough for the limit on VDD without video. The
 * delayed VDD-off must not use up the time that they need.
 */
static void delayed_vdd_off_leaves_time_for_video(struct kunit *test)
{
	const struct pace *pace = test->param_value;
	struct auo_fixture *fx =
		auo_fixture_bound(test, auo_spec_find(pace->compatible), WIRE_PLAIN);
	u32 step_us = fx->spec->idle_max_ms * USEC_PER_MSEC / 50;

	fx->lead_us = pace->lead_ms * USEC_PER_MSEC;
	fx->lag_us = pace->lag_ms * USEC_PER_MSEC;

	for (int gap = 0; gap <= 22; gap++) {
		auo_fixture_on(fx);
		auo_fixture_off(fx);
		auo_fixture_sleep_us(gap * step_us);
	}

	auo_fixture_expect_cycle(fx);
	KUNIT_EXPECT_EQ(test, auo_log_count("too slow"), 0);
}

/*
 * The driver sizes the delayed VDD-off by how long the host last took to start
 * video. A host that prepares at the last moment, and is then a little slower,
 * must still get its video out within the limit.
 */
static void delayed_vdd_off_allows_for_jitter(struct kunit *test)
{
	const u32 usual_lead_us = 35 * USEC_PER_MSEC, jitter_us = USEC_PER_MSEC;
	unsigned int kept_on = 0, cycled = 0;
	struct auo_fixture *fx;

	if (!auo_virtual_time)
		kunit_skip(test, "needs virtual time");

	fx = auo_fixture_bound(test, auo_spec_find("auo,b156xw02-v7"), WIRE_PLAIN);

	for (u32 gap_us = 10000; gap_us <= 16000; gap_us += 250) {
		unsigned int power_ups;

		fx->lead_us = usual_lead_us;
		auo_fixture_on(fx);
		power_ups = fx->checker->rises[PIN_VDD];
		auo_fixture_off(fx);
		auo_fixture_sleep_us(gap_us);

		fx->lead_us = usual_lead_us + jitter_us;
		auo_fixture_on(fx);
		if (fx->checker->rises[PIN_VDD] == power_ups)
			kept_on++;
		else
			cycled++;
		auo_fixture_off(fx);
	}

	auo_fixture_expect_no_violations(fx);

	/* The gaps must lie on both sides of the VDD-off, or they missed the last moment. */
	KUNIT_EXPECT_GT(test, kept_on, 0);
	KUNIT_EXPECT_GT(test, cycled, 0);
}

static void slow_host_still_gets_a_delayed_vdd_off(struct kunit *test)
{
	struct auo_fixture *fx =
		auo_fixture_bound(test, auo_spec_find("auo,b156xw02-v7"), WIRE_PLAIN);

	if (!auo_virtual_time)
		kunit_skip(test, "needs virtual time");

	fx->lead_us = 30 * USEC_PER_MSEC;
	fx->lag_us = 11 * USEC_PER_MSEC;
	auo_fixture_measure(fx);
	KUNIT_EXPECT_EQ(test, fx->checker->rises[PIN_VDD], 1);
}

/*
 * A fast EDID read leaves VDD on before the driver has been able to time the host.
 * The first modeset must not count on the host being quick.
 */
static void first_modeset_assumes_a_slow_host(struct kunit *test)
{
	struct auo_fixture *fx =
		auo_fixture_bound(test, auo_spec_find("auo,b156xw02-v7"), WIRE_EDID);

	fx->vp->vedid_is_vdd = true;
	fx->vp->ddc_us_per_byte = 23;
	fx->lead_us = 38 * USEC_PER_MSEC;
	auo_fixture_probe(fx);
	auo_fixture_expect_cycle(fx);
}

static void tc358775_gets_one_warning(struct kunit *test)
{
	struct auo_fixture *fx =
		auo_fixture_bound(test, auo_spec_find("auo,b156xw02-v7"), WIRE_PLAIN);

	fx->lead_us = 84 * USEC_PER_MSEC;
	fx->lag_us = 32 * USEC_PER_MSEC;
	fx->expected_violations |= BIT(RULE_VDD_TO_VIDEO);
	auo_fixture_expect_cycle(fx);
	auo_fixture_expect_cycle(fx);

	KUNIT_EXPECT_EQ(test, auo_log_count("too slow"), 1);
	if (auo_virtual_time)
		KUNIT_EXPECT_EQ(test, auo_log_count("up to 95 ms without video"), 1);
}

static unsigned int follower_ms;

static int follow_slowly(struct drm_panel_follower *follower)
{
	auo_fixture_sleep_us(follower_ms * USEC_PER_MSEC);

	return 0;
}

/*
 * A panel follower, such as a touchscreen, runs between prepare and the start of
 * video, and again before unprepare. Its time counts against the same limit as the
 * host's.
 */
static void follower_counts_as_the_host(struct kunit *test)
{
	static const struct drm_panel_follower_funcs funcs = {
		.panel_prepared = follow_slowly,
		.panel_unpreparing = follow_slowly,
	};
	struct auo_fixture *fx =
		auo_fixture_bound(test, auo_spec_find("auo,b156xw02-v7"), WIRE_PLAIN);
	struct drm_panel_follower follower = { .funcs = &funcs };
	int ret;

	/* The panel's own device stands in for the touchscreen's. */
	auo_fixture_set_part(fx, "panel");
	ret = drm_panel_add_follower(fx->dev, &follower);
	if (ret == -EOPNOTSUPP)
		kunit_skip(test, "no panel followers");
	KUNIT_ASSERT_EQ(test, ret, 0);

	follower_ms = 35;
	for (int gap_ms = 0; gap_ms <= 20; gap_ms += 5) {
		auo_fixture_on(fx);
		auo_fixture_off(fx);
		auo_fixture_sleep_us(gap_ms * USEC_PER_MSEC);
	}
	auo_fixture_expect_cycle(fx);
	KUNIT_EXPECT_EQ(test, auo_log_count("too slow"), 0);

	follower_ms = 60;
	fx->expected_violations |= BIT(RULE_VDD_TO_VIDEO) | BIT(RULE_VIDEO_OFF_TO_VDD_OFF);
	auo_fixture_expect_cycle(fx);
	KUNIT_EXPECT_EQ(test, auo_log_count("panel follower"), 1);
	drm_panel_remove_follower(&follower);
}

static const struct auo_board routes[] = {
	AUO_BOARD("b156han04.4", WIRE_PLAIN),
	AUO_BOARD("b156htn03.4", WIRE_EXTERNAL),
};

KUNIT_ARRAY_PARAM_DESC(route, routes, name);

/* ANX6345 enables the panel, then prepares it, and only then trains the link. */
static void anx6345_on(struct auo_fixture *fx)
{
	drm_panel_enable(fx->panel);
	drm_panel_prepare(fx->panel);
	auo_fixture_sleep_us(100 * USEC_PER_MSEC);
	auo_virtual_set(fx->vp, PIN_VIDEO, auo_virtual_get(fx->vp, PIN_VDD));
	auo_fixture_settle(fx);
}

static void anx6345_turns_the_backlight_on(struct kunit *test)
{
	struct auo_fixture *fx = auo_fixture_from_param(test);

	auo_fixture_bind(fx);

	for (int gap_ms = 0; gap_ms <= 600; gap_ms += 150) {
		anx6345_on(fx);
		auo_fixture_expect_backlight(fx, true);
		auo_fixture_off(fx);
		auo_fixture_sleep_us(gap_ms * USEC_PER_MSEC);
	}

	auo_fixture_expect_off(fx);
}

static void anx6345_stays_off_after_a_failed_prepare(struct kunit *test)
{
	struct auo_fixture *fx = auo_fixture_from_param(test);

	auo_fixture_bind(fx);
	fx->vp->hpd_ms = AUO_HPD_NEVER;
	anx6345_on(fx);
	auo_fixture_set_brightness(fx, 1);
	auo_fixture_expect_off(fx);
	KUNIT_EXPECT_EQ(test, fx->checker->rises[PIN_VLED], 0);
	auo_fixture_off(fx);

	fx->vp->hpd_ms = AUO_HPD_TYPICAL_MS;
	anx6345_on(fx);
	auo_fixture_expect_backlight(fx, true);
	auo_fixture_expect_no_violations(fx);
}

static void mtk_dp_learns_the_link_in_probe(struct kunit *test)
{
	struct auo_fixture *fx;

	fx = auo_fixture_create(test, auo_spec_find("auo,b156han04.4"),
				WIRE_AUX | WIRE_NO_HPD_GPIO);
	fx->vp->aux_only_in_probe = true;
	auo_fixture_bind(fx);
	KUNIT_EXPECT_TRUE(test, fx->vp->link_is_known);

	auo_fixture_settle(fx);
	auo_fixture_expect_off(fx);
	auo_fixture_probe(fx);
	KUNIT_EXPECT_NOT_ERR_OR_NULL(test, fx->connector.edid_blob_ptr);
	auo_fixture_expect_cycle(fx);
}

static void mtk_dp_learns_the_link_under_a_splash_screen(struct kunit *test)
{
	struct auo_fixture *fx;

	fx = auo_fixture_create(test, auo_spec_find("auo,b156han04.4"),
				WIRE_AUX | WIRE_NO_HPD_GPIO);
	fx->vp->aux_only_in_probe = true;
	auo_fixture_bootloader_on(fx);
	auo_fixture_bind(fx);
	KUNIT_EXPECT_TRUE(test, fx->vp->link_is_known);
	auo_fixture_expect_backlight(fx, true);
}

/*
 * A host's detect callback may prepare the panel again, with no modeset and so no
 * video. Once the host has turned a failed modeset off, that must not turn the
 * backlight on.
 */
static void failed_modeset_is_forgotten_once_disabled(struct kunit *test)
{
	struct auo_fixture *fx = auo_fixture_from_param(test);

	auo_fixture_bind(fx);
	fx->vp->hpd_ms = AUO_HPD_NEVER;
	auo_fixture_try_on(fx);
	auo_fixture_off(fx);

	fx->vp->hpd_ms = AUO_HPD_TYPICAL_MS;
	drm_panel_prepare(fx->panel);
	auo_fixture_settle(fx);
	auo_fixture_expect_backlight(fx, false);
	auo_fixture_expect_cycle(fx);
}

/* Qualcomm's host may load a module once the panel has probed, which an async probe cannot do. */
static void aux_probe_is_synchronous(struct kunit *test)
{
	struct auo_fixture *fx;

	fx = auo_fixture_bound(test, auo_spec_find("auo,b156han04.4"), WIRE_AUX | WIRE_NO_HPD_GPIO);
	KUNIT_EXPECT_TRUE(test, fx->vp->link_is_known);
	KUNIT_EXPECT_FALSE(test, fx->vp->probe_was_async);
}

/* Userspace can start an AUX transfer at any time, through /dev/drm_dp_auxN. */
static void aux_is_silent_without_vdd(struct kunit *test)
{
	struct auo_fixture *fx =
		auo_fixture_create(test, auo_spec_find("auo,b156han04.4"), WIRE_AUX);

	/* The driver relies on the DP helpers to refuse a transfer, so check that they do. */
	drm_dp_dpcd_set_powered(&fx->vp->aux, false);
	if (auo_virtual_read_dpcd(fx->vp) != -EBUSY)
		kunit_skip(test, "this kernel cannot mark AUX as unpowered");
	drm_dp_dpcd_set_powered(&fx->vp->aux, true);

	auo_fixture_bind(fx);
	KUNIT_EXPECT_LT(test, auo_virtual_read_dpcd(fx->vp), 0);
	auo_fixture_expect_off(fx);

	auo_fixture_on(fx);
	KUNIT_EXPECT_EQ(test, auo_virtual_read_dpcd(fx->vp), 0);
	auo_fixture_off(fx);
	auo_fixture_settle(fx);

	KUNIT_EXPECT_LT(test, auo_virtual_read_dpcd(fx->vp), 0);
	auo_fixture_expect_off(fx);
}

/*
 * Rockchip's 6.1 kernel prepares the panel from its detect callback. The driver
 * cannot tell that from the start of a modeset, so it turns the bootloader's
 * backlight off.
 */
static void lone_prepare_ends_the_bootloader_backlight(struct kunit *test)
{
	struct auo_fixture *fx = auo_fixture_from_param(test);

	auo_fixture_bootloader_on(fx);
	auo_fixture_bind(fx);
	drm_panel_prepare(fx->panel);
	auo_fixture_settle(fx);
	auo_fixture_expect_backlight(fx, false);

	auo_fixture_off(fx);
	auo_fixture_expect_cycle(fx);
}

static struct kunit_case hosts_cases[] = {
	KUNIT_CASE_PARAM(delayed_vdd_off_leaves_time_for_video, pace_gen_params),
	KUNIT_CASE(delayed_vdd_off_allows_for_jitter),
	KUNIT_CASE(slow_host_still_gets_a_delayed_vdd_off),
	KUNIT_CASE(first_modeset_assumes_a_slow_host),
	KUNIT_CASE(tc358775_gets_one_warning),
	KUNIT_CASE(follower_counts_as_the_host),
	KUNIT_CASE_PARAM(anx6345_turns_the_backlight_on, route_gen_params),
	KUNIT_CASE_PARAM(anx6345_stays_off_after_a_failed_prepare, route_gen_params),
	KUNIT_CASE(mtk_dp_learns_the_link_in_probe),
	KUNIT_CASE(mtk_dp_learns_the_link_under_a_splash_screen),
	KUNIT_CASE_PARAM(failed_modeset_is_forgotten_once_disabled, route_gen_params),
	KUNIT_CASE(aux_probe_is_synchronous),
	KUNIT_CASE(aux_is_silent_without_vdd),
	KUNIT_CASE_PARAM(lone_prepare_ends_the_bootloader_backlight, route_gen_params),
	{ }
};

static struct kunit_suite hosts_suite = {
	.name = "auo_notebook_hosts",
	.test_cases = hosts_cases,
};

kunit_test_suite(hosts_suite);

MODULE_DESCRIPTION("AUO notebook panel tests: slow and unusual hosts");
MODULE_LICENSE("GPL");

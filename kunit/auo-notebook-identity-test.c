// SPDX-License-Identifier: GPL-2.0-only
/*
 * Test which panel the driver takes to be connected, when panels come and go, an
 * EDID is overridden, or the panel does not answer.
 */

#include <drm/drm_property.h>

#include "mock/fixture.h"

KUNIT_ARRAY_PARAM_DESC(spec, auo_specs, compatible);

static void connect(struct auo_fixture *fx, const char *compatible)
{
	const struct auo_spec *spec = auo_spec_find(compatible);

	memcpy(fx->vp->edid, spec->edid, EDID_LENGTH);
	fx->checker->spec = spec;
	fx->vp->hpd_ms = AUO_HPD_TYPICAL_MS;
	fx->vp->edid_absent = false;
}

static void disconnect(struct auo_fixture *fx)
{
	fx->vp->hpd_ms = AUO_HPD_NEVER;
	fx->vp->edid_absent = true;
}

/* Ask for the panel again as soon as VDD is off, so that only the driver keeps the off time. */
static void expect_its_own_off_time(struct auo_fixture *fx)
{
	auo_fixture_settle(fx);
	auo_fixture_on(fx);
	auo_fixture_off(fx);
	while (auo_virtual_get(fx->vp, PIN_VDD))
		auo_fixture_sleep_us(USEC_PER_MSEC);
	auo_fixture_expect_cycle(fx);
	auo_fixture_expect_no_slack(fx, RULE_OFF_TIME);
}

/* In each row, the panel that turns up needs a longer off time than the one in the node. */
static const struct swap {
	const char *name;
	const char *named;
	const char *connected;
	bool present_at_boot;
	bool no_hpd;
} swaps[] = {
	{ "eDP absent at boot", "auo,b156htn03.4", "auo,b156han04.4" },
	{ "eDP absent at boot, no-hpd", "auo,b156htn03.4", "auo,b156han04.4", .no_hpd = true },
	{ "eDP swapped", "auo,b156htn03.4", "auo,b156han04.4", .present_at_boot = true },
	{ "LVDS absent at boot", "auo,b121ew03-v8", "auo,b156xw02-v7" },
};

KUNIT_ARRAY_PARAM_DESC(swap, swaps, name);

static void panel_that_turns_up_is_identified(struct kunit *test)
{
	const struct swap *swap = test->param_value;
	struct auo_fixture *fx =
		auo_fixture_create(test, auo_spec_find(swap->named),
				   WIRE_EDID | (swap->no_hpd ? WIRE_NO_HPD_GPIO : 0));

	if (swap->no_hpd)
		auo_fixture_set_u32(fx, "no-hpd", 1);
	if (!fx->spec->led)
		fx->expected_violations |= RULES_LED_ORDER | BIT(RULE_PWM_FREQUENCY);
	auo_fixture_bind(fx);

	if (swap->present_at_boot) {
		auo_fixture_probe(fx);
		auo_fixture_settle(fx);
		disconnect(fx);
		auo_fixture_try_on(fx);
		auo_fixture_off(fx);
	} else {
		disconnect(fx);
		for (int i = 0; i < 4; i++)
			auo_fixture_probe(fx);
	}

	/* No connector probe follows, as nothing tells userspace that the panel is back. */
	auo_fixture_settle(fx);
	connect(fx, swap->connected);
	expect_its_own_off_time(fx);
	KUNIT_EXPECT_EQ(test, auo_fixture_probe(fx)->clock, fx->checker->spec->khz);
}

static void refused_read_is_no_failure(struct kunit *test)
{
	struct auo_fixture *fx;
	const struct dev_pm_ops *pm;

	if (!IS_ENABLED(CONFIG_PM_SLEEP))
		kunit_skip(test, "no PM_SLEEP");

	fx = auo_fixture_bound(test, auo_spec_find("auo,b156htn03.4"), WIRE_EDID);
	pm = fx->dev->driver->pm;
	connect(fx, "auo,b156han04.4");

	pm->suspend(fx->dev);
	pm->suspend_late(fx->dev);
	for (int i = 0; i < 4; i++)
		auo_fixture_probe(fx);
	pm->resume(fx->dev);

	KUNIT_EXPECT_EQ(test, auo_fixture_probe(fx)->clock, 141000);
	KUNIT_EXPECT_EQ(test, auo_log_count("no valid EDID"), 0);
}

static void missing_lvds_panel_is_powered_once_in_30_s(struct kunit *test)
{
	struct auo_fixture *fx = auo_fixture_bound(test, &auo_generic_lvds_spec, WIRE_EDID);

	disconnect(fx);
	for (int i = 0; i < 45; i++) {
		KUNIT_EXPECT_TRUE(test, !auo_fixture_try_probe(fx));
		auo_fixture_sleep_us(USEC_PER_SEC);
	}

	KUNIT_EXPECT_EQ(test, fx->checker->rises[PIN_VDD], 2);
}

/* A host may bind, and probe its connector, while the module is still being loaded. */
static void missing_edp_panel_gets_two_power_ups_at_load(struct kunit *test)
{
	const unsigned int wiring = WIRE_UNKNOWN_PANEL | WIRE_AUX | WIRE_NO_HPD_GPIO;
	struct auo_fixture *fx = auo_fixture_create(test, &auo_generic_edp_spec, wiring);

	disconnect(fx);
	auo_fixture_bind(fx);
	KUNIT_EXPECT_TRUE(test, !auo_fixture_try_probe(fx));
	KUNIT_EXPECT_EQ(test, fx->checker->rises[PIN_VDD], 2);
	kunit_info(test, "probe took %lld us\n", fx->create_us);
}

/* Tegra's AUX does not work until its host has bound, which may be long after our probe. */
static void failed_read_in_probe_does_not_put_off_the_next(struct kunit *test)
{
	const unsigned int wiring = WIRE_UNKNOWN_PANEL | WIRE_AUX | WIRE_NO_BACKLIGHT;
	struct auo_fixture *fx = auo_fixture_create(test, &auo_generic_edp_spec, wiring);

	fx->vp->aux_is_off = true;
	auo_fixture_bind(fx);
	auo_fixture_settle(fx);
	auo_fixture_expect_off(fx);

	fx->vp->aux_is_off = false;
	auo_fixture_probe(fx);
}

/* mtk_dp powers AUX only during our probe, so that has to read every block. */
static void probe_reads_the_extensions_too(struct kunit *test)
{
	const unsigned int wiring = WIRE_UNKNOWN_PANEL | WIRE_AUX | WIRE_NO_HPD_GPIO;
	struct auo_fixture *fx = auo_fixture_create(test, &auo_generic_edp_spec, wiring);

	((struct edid *)fx->vp->edid)->extensions = 1;
	auo_edid_fix_checksum(fx->vp->edid);
	fx->vp->edid[EDID_LENGTH] = MI_EXT;
	auo_edid_fix_checksum(fx->vp->edid + EDID_LENGTH);
	fx->vp->aux_only_in_probe = true;
	auo_fixture_bind(fx);

	auo_fixture_probe(fx);
	KUNIT_EXPECT_EQ(test, fx->connector.edid_blob_ptr->length, 2 * EDID_LENGTH);
}

/* Set the override as a write to edid_override in debugfs does, or reset it with NULL. */
static bool set_override(struct auo_fixture *fx, const void *edid)
{
/* The backport's stand-in for struct drm_edid is not one that the core can take. */
#ifdef drm_edid_alloc
	return false;
#else
	drm_edid_free(fx->connector.edid_override);
	fx->connector.edid_override = edid ? drm_edid_alloc(edid, EDID_LENGTH) : NULL;

	return true;
#endif
}

static void reset_override_leaves_nothing_behind(struct kunit *test)
{
	struct auo_fixture *fx =
		auo_fixture_bound(test, auo_spec_find("auo,b156han04.4"), WIRE_EDID);

	fx->vp->edid_absent = true;
	if (!set_override(fx, auo_spec_find("auo,b156htn03.4")->edid))
		kunit_skip(test, "no struct drm_edid");

	KUNIT_EXPECT_EQ(test, auo_fixture_probe(fx)->clock, 140000);
	KUNIT_EXPECT_EQ(test, auo_log_count("override puts another panel, AUO 0x34ed"), 1);

	set_override(fx, NULL);
	KUNIT_EXPECT_EQ(test, auo_fixture_probe(fx)->clock, 141000);
	KUNIT_EXPECT_TRUE(test, !fx->connector.edid_blob_ptr);
	expect_its_own_off_time(fx);
}

static void table_panel_says_that_it_ignores_an_overrides_timing(struct kunit *test)
{
	struct auo_fixture *fx =
		auo_fixture_bound(test, auo_spec_find("auo,b156xw02-v7"), WIRE_EDID);
	struct edid *edid = (struct edid *)fx->vp->edid;

	if (!set_override(fx, edid))
		kunit_skip(test, "no struct drm_edid");

	auo_fixture_probe(fx);
	KUNIT_EXPECT_EQ(test, auo_log_count("panel-auo-notebook "), 0);

	edid->detailed_timings[0].pixel_clock = cpu_to_le16(7000);
	auo_edid_fix_checksum(edid);
	set_override(fx, edid);
	for (int i = 0; i < 2; i++)
		KUNIT_EXPECT_EQ(test, auo_fixture_probe(fx)->clock, 71800);
	KUNIT_EXPECT_EQ(test, auo_log_count("override's timing is ignored"), 1);
	set_override(fx, NULL);
}

static void panel_with_no_bus_presents_its_datasheets_edid(struct kunit *test)
{
	struct auo_fixture *fx = auo_fixture_bound(test, test->param_value, WIRE_PLAIN);
	const struct drm_property_blob *blob;

	auo_fixture_probe(fx);
	blob = fx->connector.edid_blob_ptr;
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, blob);
	KUNIT_ASSERT_EQ(test, blob->length, EDID_LENGTH);
	KUNIT_EXPECT_EQ(test, memcmp(blob->data, fx->spec->edid, EDID_LENGTH), 0);
	KUNIT_EXPECT_EQ(test, fx->checker->rises[PIN_VDD], 0);
}

static const struct auo_board hung_boards[] = {
	AUO_BOARD("b156han04.4", WIRE_PLAIN),
	AUO_BOARD("b156han04.4", WIRE_AUX),
	AUO_BOARD("b156han04.4", WIRE_AUX | WIRE_NO_HPD_GPIO),
	AUO_BOARD("notebook-edp", WIRE_UNKNOWN_PANEL | WIRE_AUX | WIRE_NO_HPD_GPIO),
};

KUNIT_ARRAY_PARAM_DESC(hung, hung_boards, name);

/* After a warm reset, the Pinebook Pro's panel is powered but answers nothing. */
static void hung_panel_gets_one_power_cycle(struct kunit *test)
{
	struct auo_fixture *fx = auo_fixture_from_param(test);

	/* The reset has ended video, and left every other pin on. */
	fx->vp->hpd_from_power_up = 2;
	fx->vp->aux_forces_hpd = fx->wiring & WIRE_NO_HPD_GPIO;
	fx->expected_violations = ~0UL;
	auo_fixture_bootloader_on(fx);
	auo_virtual_set(fx->vp, PIN_VIDEO, false);
	fx->checker->violations = 0;
	fx->checker->idle_expected = true;
	fx->expected_violations = 0;

	auo_fixture_bind(fx);
	auo_fixture_probe(fx);
	auo_fixture_expect_cycle(fx);
	KUNIT_EXPECT_EQ(test, fx->checker->rises[PIN_VDD], 2);
}

static void short_idle_max_is_named_as_the_cause(struct kunit *test)
{
	struct auo_fixture *fx =
		auo_fixture_create(test, &auo_generic_lvds_spec, WIRE_UNKNOWN_PANEL);

	fx->vp->vedid_is_vdd = true;
	auo_fixture_set_u32(fx, "auo,idle-max-ms", 20);
	auo_fixture_bind(fx);

	KUNIT_EXPECT_TRUE(test, !auo_fixture_try_probe(fx));
	KUNIT_EXPECT_EQ(test, auo_log_count("cannot be read within auo,idle-max-ms"), 1);
	KUNIT_EXPECT_EQ(test, auo_log_count("wiring"), 0);
}

static struct kunit_case identity_cases[] = {
	KUNIT_CASE_PARAM(panel_that_turns_up_is_identified, swap_gen_params),
	KUNIT_CASE(refused_read_is_no_failure),
	KUNIT_CASE(missing_lvds_panel_is_powered_once_in_30_s),
	KUNIT_CASE(missing_edp_panel_gets_two_power_ups_at_load),
	KUNIT_CASE(failed_read_in_probe_does_not_put_off_the_next),
	KUNIT_CASE(probe_reads_the_extensions_too),
	KUNIT_CASE(reset_override_leaves_nothing_behind),
	KUNIT_CASE(table_panel_says_that_it_ignores_an_overrides_timing),
	KUNIT_CASE_PARAM(panel_with_no_bus_presents_its_datasheets_edid, spec_gen_params),
	KUNIT_CASE_PARAM(hung_panel_gets_one_power_cycle, hung_gen_params),
	KUNIT_CASE(short_idle_max_is_named_as_the_cause),
	{ }
};

static struct kunit_suite identity_suite = {
	.name = "auo_notebook_identity",
	.test_cases = identity_cases,
};

kunit_test_suite(identity_suite);

MODULE_DESCRIPTION("AUO notebook panel tests: which panel is connected");
MODULE_LICENSE("GPL");

// SPDX-License-Identifier: GPL-2.0-only
/* Create the fixture, and build the devicetree node that the driver binds to. */

#include <kunit/of.h>
#include <linux/export.h>
#include <linux/of.h>
#include <linux/of_platform.h>
#include <linux/platform_device.h>
#include <linux/slab.h>

#include "fixture.h"

static void put_node(void *np)
{
	of_node_put(np);
}

struct device_node *auo_fixture_node(struct auo_fixture *fx, const char *path)
{
	struct device_node *np = of_find_node_by_path(path);

	KUNIT_ASSERT_NOT_ERR_OR_NULL(fx->test, np);
	KUNIT_ASSERT_EQ(fx->test, kunit_add_action_or_reset(fx->test, put_node, np), 0);

	return np;
}
EXPORT_SYMBOL_GPL(auo_fixture_node);

static void revert(void *changeset)
{
	of_changeset_revert(changeset);
	of_changeset_destroy(changeset);
}

void auo_fixture_set(struct auo_fixture *fx, struct device_node *np, const char *name,
		     const void *value, size_t len)
{
	struct kunit *test = fx->test;
	struct of_changeset *changeset = kunit_kzalloc(test, sizeof(*changeset), GFP_KERNEL);
	/* The node frees the property, so KUnit must not manage it. */
	struct property *property = kzalloc(sizeof(*property), GFP_KERNEL);

	KUNIT_ASSERT_TRUE(test, changeset && property);
	property->name = kstrdup(name, GFP_KERNEL);
	property->value = kmemdup(value, len ?: 1, GFP_KERNEL);
	property->length = len;
	KUNIT_ASSERT_TRUE(test, property->name && property->value);

	of_changeset_init(changeset);
	KUNIT_ASSERT_EQ(test, of_changeset_update_property(changeset, np, property), 0);
	KUNIT_ASSERT_EQ(test, of_changeset_apply(changeset), 0);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, revert, changeset), 0);
}
EXPORT_SYMBOL_GPL(auo_fixture_set);

void auo_fixture_set_string(struct auo_fixture *fx, const char *name, const char *value)
{
	auo_fixture_set(fx, fx->node, name, value, strlen(value) + 1);
}
EXPORT_SYMBOL_GPL(auo_fixture_set_string);

void auo_fixture_set_u32(struct auo_fixture *fx, const char *name, u32 value)
{
	__be32 cell = cpu_to_be32(value);

	auo_fixture_set(fx, fx->node, name, &cell, sizeof(cell));
}
EXPORT_SYMBOL_GPL(auo_fixture_set_u32);

void auo_fixture_set_part(struct auo_fixture *fx, const char *name)
{
	struct property *part =
		of_find_property(auo_fixture_node(fx, "/auo-fixture/parts"), name, NULL);

	KUNIT_ASSERT_NOT_ERR_OR_NULL(fx->test, part);
	auo_fixture_set(fx, fx->node, name, part->value, part->length);
}
EXPORT_SYMBOL_GPL(auo_fixture_set_part);

/* Take VDD from the load switch's node, which has no regulator unless the test adds one. */
struct device_node *auo_fixture_supply_from_load_switch(struct auo_fixture *fx)
{
	struct device_node *np = auo_fixture_node(fx, "/auo-virtual/load-switch");

	auo_fixture_set_u32(fx, "power-supply", np->phandle);

	return np;
}
EXPORT_SYMBOL_GPL(auo_fixture_supply_from_load_switch);

/* Set "pwms" on the backlight's node if the board has one, and otherwise on the panel's. */
void auo_fixture_set_pwm(struct auo_fixture *fx, u32 period)
{
	const __be32 cells[] = {
		cpu_to_be32(auo_fixture_node(fx, "/auo-virtual")->phandle),
		cpu_to_be32(0),
		cpu_to_be32(period),
		cpu_to_be32(!!(fx->wiring & WIRE_INVERTED)),
	};

	auo_fixture_set(fx, fx->wiring & WIRE_EXTERNAL ? fx->backlight_node : fx->node, "pwms",
			cells, sizeof(cells));
}
EXPORT_SYMBOL_GPL(auo_fixture_set_pwm);

void auo_fixture_set_timing(struct auo_fixture *fx, const char *name, u32 value)
{
	__be32 cell = cpu_to_be32(value);

	auo_fixture_set(fx, auo_fixture_node(fx, "/auo-fixture/timed-panel/panel-timing"), name,
			&cell, sizeof(cell));
}
EXPORT_SYMBOL_GPL(auo_fixture_set_timing);

/* Fill in a whole panel-timing with these totals and the panel's active area. */
void auo_fixture_set_totals(struct auo_fixture *fx, u32 khz, u32 htotal, u32 vtotal)
{
	const struct auo_spec *spec = fx->spec;

	auo_fixture_set_timing(fx, "clock-frequency", khz * 1000);
	auo_fixture_set_timing(fx, "hactive", spec->hactive);
	auo_fixture_set_timing(fx, "hfront-porch", 8);
	auo_fixture_set_timing(fx, "hsync-len", 8);
	auo_fixture_set_timing(fx, "hback-porch", htotal - spec->hactive - 16);
	auo_fixture_set_timing(fx, "vactive", spec->vactive);
	auo_fixture_set_timing(fx, "vfront-porch", 1);
	auo_fixture_set_timing(fx, "vsync-len", 1);
	auo_fixture_set_timing(fx, "vback-porch", vtotal - spec->vactive - 2);
}
EXPORT_SYMBOL_GPL(auo_fixture_set_totals);

/* Set @name on the panel's node, or tie @pin high if the wiring has @absent. */
static void wire_or_tie(struct auo_fixture *fx, const char *name, enum auo_pin pin,
			unsigned int absent)
{
	if (fx->wiring & absent)
		fx->checker->tied |= BIT(pin);
	else
		auo_fixture_set_part(fx, name);
}

static void wire_backlight(struct auo_fixture *fx)
{
	const __be32 gap = cpu_to_be32(AUO_SPEC_LED_GAP);

	if (fx->wiring & WIRE_NO_BACKLIGHT)
		return;

	if (fx->wiring & WIRE_AUX_BACKLIGHT) {
		u8 *dpcd = fx->vp->edp_dpcd;

		dpcd[1] = DP_EDP_TCON_BACKLIGHT_ADJUSTMENT_CAP | DP_EDP_BACKLIGHT_AUX_ENABLE_CAP;
		dpcd[2] = DP_EDP_BACKLIGHT_BRIGHTNESS_AUX_SET_CAP;
		memset(dpcd + DP_EDP_PWMGEN_BIT_COUNT - DP_EDP_DPCD_REV, 8, 3);
		fx->checker->tied |= BIT(PIN_VLED) | BIT(PIN_PWM);
		fx->expected_violations |= RULES_LED_ORDER;
		return;
	}

	auo_fixture_set_pwm(fx, fx->spec->led ? NSEC_PER_MSEC : NSEC_PER_SEC / 210);

	if (fx->wiring & WIRE_EXTERNAL) {
		auo_fixture_set_part(fx, "backlight");
		if (!fx->spec->led)
			return;

		/* These delays are the nearest that pwm-backlight comes to the LED sequence. */
		auo_fixture_set(fx, fx->backlight_node, "post-pwm-on-delay-ms", &gap, sizeof(gap));
		auo_fixture_set(fx, fx->backlight_node, "pwm-off-delay-ms", &gap, sizeof(gap));
		fx->expected_violations |= RULES_LED_ORDER;
		return;
	}

	wire_or_tie(fx, "vled-supply", PIN_VLED, WIRE_NO_VLED);
	wire_or_tie(fx, "led-enable-gpios", PIN_LED_ENABLE, WIRE_NO_LED_ENABLE);
}

static const char *panel_path(const struct auo_fixture *fx)
{
	if (fx->wiring & WIRE_AUX)
		return "/auo-virtual/aux-bus/panel";
	if (fx->wiring & WIRE_TIMING)
		return "/auo-fixture/timed-panel";
	if (fx->wiring & WIRE_DISPLAY_TIMINGS)
		return "/auo-fixture/vendor-panel";
	if (fx->wiring & WIRE_TWO_PORTS ||
	    (fx->spec->dual_link && !(fx->wiring & WIRE_ONE_PORT)))
		return "/auo-fixture/dual-panel";

	return "/auo-fixture/panel";
}

static void add_virtual_panel(struct auo_fixture *fx)
{
	struct device_node *np = auo_fixture_node(fx, "/auo-virtual");
	const char *compatible = fx->spec->compatible;
	struct platform_device *pdev;

	auo_fixture_set(fx, np, "test,panel", compatible, strlen(compatible) + 1);
	auo_fixture_set(fx, np, "status", "okay", sizeof("okay"));
	pdev = of_find_device_by_node(np);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(fx->test, pdev);

	fx->vp = platform_get_drvdata(pdev);
	platform_device_put(pdev);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(fx->test, fx->vp);
	fx->checker = &fx->vp->checker;
}

/*
 * Give the panel the ID LGD 0x01e8, which is not in the driver's table. The generic
 * specifications have no EDID, so they borrow that of a real panel.
 */
static void make_panel_unknown(struct auo_fixture *fx)
{
	const struct auo_spec *spec = fx->spec;
	struct edid *edid = (struct edid *)fx->vp->edid;

	auo_fixture_set_string(fx, "compatible",
			       spec->edp ? "auo,notebook-edp" : "auo,notebook-lvds");
	if (!spec->khz)
		spec = auo_spec_find(spec->edp ? "auo,b156han04.4" : "auo,b156xw02-v7");

	memcpy(edid, spec->edid, EDID_LENGTH);
	memcpy(edid->mfg_id, "\x30\xe4", 2);
	memcpy(edid->prod_code, "\xe8\x01", 2);
	auo_edid_fix_checksum(edid);
}

/* Put the delays of @spec in the node, as a user would copy them from the datasheet. */
void auo_fixture_set_delays(struct auo_fixture *fx, const struct auo_spec *spec)
{
	if (spec->edp) {
		auo_fixture_set_u32(fx, "hpd-reliable-delay-ms", AUO_SPEC_HPD_SPIKE);
		auo_fixture_set_u32(fx, "hpd-absent-delay-ms", AUO_SPEC_HPD_MAX);
	} else {
		auo_fixture_set_u32(fx, "auo,vdd-to-video-ms", spec->vdd_to_video_ms);
	}

	auo_fixture_set_u32(fx, "auo,video-to-light-ms", spec->video_to_backlight_ms);
	auo_fixture_set_u32(fx, "auo,dark-to-video-off-ms", spec->backlight_to_video_off_ms);
	auo_fixture_set_u32(fx, "auo,video-off-to-vdd-off-ms",
			    DIV_ROUND_UP(spec->video_off_to_vdd_off_us, 1000));
	auo_fixture_set_u32(fx, "auo,idle-max-ms", spec->idle_max_ms);
	auo_fixture_set_u32(fx, "auo,off-time-ms", spec->off_time_ms);
	auo_fixture_set_u32(fx, "auo,led-gap-ms", AUO_SPEC_LED_GAP);
	fx->checker->spec = spec;
}
EXPORT_SYMBOL_GPL(auo_fixture_set_delays);

/*
 * Create a board but do not bind the driver yet, so that the test can still change
 * the node. If the board needs an AUX bus and the kernel has none, skip the test.
 */
struct auo_fixture *auo_fixture_create(struct kunit *test, const struct auo_spec *spec,
				       unsigned int wiring)
{
	const bool has_aux_bus = IS_REACHABLE(CONFIG_DRM_DISPLAY_DP_AUX_BUS);
	struct auo_fixture *fx = kunit_kzalloc(test, sizeof(*fx), GFP_KERNEL);

	if (wiring & (WIRE_AUX | WIRE_AUX_BACKLIGHT) && !has_aux_bus)
		kunit_skip(test, "no AUX bus");

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, fx);
	KUNIT_ASSERT_EQ(test, of_overlay_apply_kunit(test, auo_notebook_overlay), 0);

	if (wiring & (WIRE_UNKNOWN_PANEL | WIRE_AUX_BACKLIGHT))
		wiring |= WIRE_EDID;
	if (!spec->led && !(wiring & WIRE_NO_BACKLIGHT))
		wiring |= WIRE_EXTERNAL;
	/* The driver accepts a DDC bus for eDP too, so use that where there is no AUX bus. */
	if (wiring & WIRE_EDID && spec->edp && !(wiring & WIRE_TIMING) && has_aux_bus)
		wiring |= WIRE_AUX;
	else if (wiring & WIRE_EDID)
		wiring |= WIRE_DDC;

	fx->test = test;
	fx->spec = spec;
	fx->wiring = wiring;
	fx->node = auo_fixture_node(fx, panel_path(fx));
	fx->backlight_node = auo_fixture_node(fx, "/auo-virtual/backlight");
	add_virtual_panel(fx);

	auo_fixture_set_string(fx, "compatible", spec->compatible);
	auo_fixture_set_string(fx, "status", "okay");
	auo_fixture_set_part(fx, "power-supply");
	wire_or_tie(fx, "enable-gpios", PIN_SWITCH, WIRE_NO_SWITCH);
	if (wiring & WIRE_DDC)
		auo_fixture_set_part(fx, "ddc-i2c-bus");
	if (spec->edp && !(wiring & WIRE_NO_HPD_GPIO))
		auo_fixture_set_part(fx, "hpd-gpios");
	wire_backlight(fx);
	if (wiring & WIRE_UNKNOWN_PANEL)
		make_panel_unknown(fx);
	if (wiring & WIRE_NODE_DELAYS)
		auo_fixture_set_delays(fx, spec);
	if (wiring & WIRE_OFF_AT_BOOT)
		auo_fixture_set(fx, fx->node, "auo,off-at-boot", "", 0);

	auo_fixture_init_host(fx);
	auo_log_start(test);

	return fx;
}
EXPORT_SYMBOL_GPL(auo_fixture_create);

struct auo_fixture *auo_fixture_bound(struct kunit *test, const struct auo_spec *spec,
				      unsigned int wiring)
{
	struct auo_fixture *fx = auo_fixture_create(test, spec, wiring);

	auo_fixture_bind(fx);

	return fx;
}
EXPORT_SYMBOL_GPL(auo_fixture_bound);

struct auo_fixture *auo_fixture_from_board(struct kunit *test, const struct auo_board *board)
{
	char compatible[32];

	snprintf(compatible, sizeof(compatible), "auo,%.*s", (int)strcspn(board->name, " "),
		 board->name);

	return auo_fixture_create(test, auo_spec_find(compatible), board->wiring);
}
EXPORT_SYMBOL_GPL(auo_fixture_from_board);

struct auo_fixture *auo_fixture_from_param(struct kunit *test)
{
	return auo_fixture_from_board(test, test->param_value);
}
EXPORT_SYMBOL_GPL(auo_fixture_from_param);

/* Describe the panel for the generic panel-lvds driver. The board needs WIRE_TIMING. */
void auo_fixture_as_panel_lvds(struct auo_fixture *fx)
{
	const struct auo_spec *spec = fx->spec;

	auo_fixture_set_string(fx, "compatible", "panel-lvds");
	auo_fixture_set_string(fx, "data-mapping", "jeida-18");
	auo_fixture_set_u32(fx, "width-mm", spec->width_mm);
	auo_fixture_set_u32(fx, "height-mm", spec->height_mm);
	auo_fixture_set_totals(fx, spec->khz, spec->htotal, spec->vtotal);
}
EXPORT_SYMBOL_GPL(auo_fixture_as_panel_lvds);

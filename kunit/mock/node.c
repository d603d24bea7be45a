// SPDX-License-Identifier: GPL-2.0-only
/* Builds the devicetree node that a test binds the driver through. */

#include <kunit/of.h>
#include <linux/export.h>
#include <linux/of.h>
#include <linux/of_platform.h>
#include <linux/platform_device.h>
#include <linux/slab.h>

#include "rig.h"

static void put_node(void *np)
{
	of_node_put(np);
}

struct device_node *auo_rig_node(struct auo_rig *rig, const char *path)
{
	struct device_node *np = of_find_node_by_path(path);

	KUNIT_ASSERT_NOT_ERR_OR_NULL(rig->test, np);
	KUNIT_ASSERT_EQ(rig->test, kunit_add_action_or_reset(rig->test, put_node, np), 0);

	return np;
}
EXPORT_SYMBOL_GPL(auo_rig_node);

static void revert(void *changeset)
{
	of_changeset_revert(changeset);
	of_changeset_destroy(changeset);
}

void auo_rig_set(struct auo_rig *rig, struct device_node *np, const char *name,
		 const void *value, size_t len)
{
	struct kunit *test = rig->test;
	struct of_changeset *changeset = kunit_kzalloc(test, sizeof(*changeset), GFP_KERNEL);
	/* The node frees it. */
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
EXPORT_SYMBOL_GPL(auo_rig_set);

void auo_rig_set_string(struct auo_rig *rig, const char *name, const char *value)
{
	auo_rig_set(rig, rig->node, name, value, strlen(value) + 1);
}
EXPORT_SYMBOL_GPL(auo_rig_set_string);

void auo_rig_set_u32(struct auo_rig *rig, const char *name, u32 value)
{
	__be32 cell = cpu_to_be32(value);

	auo_rig_set(rig, rig->node, name, &cell, sizeof(cell));
}
EXPORT_SYMBOL_GPL(auo_rig_set_u32);

void auo_rig_set_part(struct auo_rig *rig, const char *name)
{
	struct property *part = of_find_property(auo_rig_node(rig, "/auo-rig/parts"), name, NULL);

	KUNIT_ASSERT_NOT_ERR_OR_NULL(rig->test, part);
	auo_rig_set(rig, rig->node, name, part->value, part->length);
}
EXPORT_SYMBOL_GPL(auo_rig_set_part);

/* It has no regulator unless the test registers one. */
struct device_node *auo_rig_supply_from_load_switch(struct auo_rig *rig)
{
	struct device_node *np = auo_rig_node(rig, "/auo-virtual/load-switch");

	auo_rig_set_u32(rig, "power-supply", np->phandle);

	return np;
}
EXPORT_SYMBOL_GPL(auo_rig_supply_from_load_switch);

/* On whichever node the wiring gives the PWM to. */
void auo_rig_set_pwm(struct auo_rig *rig, u32 period)
{
	const __be32 cells[] = {
		cpu_to_be32(auo_rig_node(rig, "/auo-virtual")->phandle),
		cpu_to_be32(0),
		cpu_to_be32(period),
		cpu_to_be32(!!(rig->wiring & WIRE_INVERTED)),
	};

	auo_rig_set(rig, rig->wiring & WIRE_EXTERNAL ? rig->backlight_node : rig->node, "pwms",
		    cells, sizeof(cells));
}
EXPORT_SYMBOL_GPL(auo_rig_set_pwm);

void auo_rig_set_timing(struct auo_rig *rig, const char *name, u32 value)
{
	__be32 cell = cpu_to_be32(value);

	auo_rig_set(rig, auo_rig_node(rig, "/auo-rig/timed-panel/panel-timing"), name, &cell,
		    sizeof(cell));
}
EXPORT_SYMBOL_GPL(auo_rig_set_timing);

/* A whole panel-timing with the panel's active area. */
void auo_rig_set_totals(struct auo_rig *rig, u32 khz, u32 htotal, u32 vtotal)
{
	const struct auo_sheet *sheet = rig->sheet;

	auo_rig_set_timing(rig, "clock-frequency", khz * 1000);
	auo_rig_set_timing(rig, "hactive", sheet->hactive);
	auo_rig_set_timing(rig, "hfront-porch", 8);
	auo_rig_set_timing(rig, "hsync-len", 8);
	auo_rig_set_timing(rig, "hback-porch", htotal - sheet->hactive - 16);
	auo_rig_set_timing(rig, "vactive", sheet->vactive);
	auo_rig_set_timing(rig, "vfront-porch", 1);
	auo_rig_set_timing(rig, "vsync-len", 1);
	auo_rig_set_timing(rig, "vback-porch", vtotal - sheet->vactive - 2);
}
EXPORT_SYMBOL_GPL(auo_rig_set_totals);

/* Set @name on the panel's node, or tie @pin high if the wiring has @absent. */
static void wire_or_tie(struct auo_rig *rig, const char *name, enum auo_pin pin,
			unsigned int absent)
{
	if (rig->wiring & absent)
		rig->judge->tied |= BIT(pin);
	else
		auo_rig_set_part(rig, name);
}

static void wire_backlight(struct auo_rig *rig)
{
	const __be32 gap = cpu_to_be32(AUO_SHEET_LED_GAP);

	if (rig->wiring & WIRE_NO_BACKLIGHT)
		return;

	if (rig->wiring & WIRE_AUX_LIGHT) {
		u8 *dpcd = rig->vp->edp_dpcd;

		dpcd[1] = DP_EDP_TCON_BACKLIGHT_ADJUSTMENT_CAP | DP_EDP_BACKLIGHT_AUX_ENABLE_CAP;
		dpcd[2] = DP_EDP_BACKLIGHT_BRIGHTNESS_AUX_SET_CAP;
		memset(dpcd + DP_EDP_PWMGEN_BIT_COUNT - DP_EDP_DPCD_REV, 8, 3);
		rig->judge->tied |= BIT(PIN_VLED) | BIT(PIN_PWM);
		rig->excused |= RULES_LED_ORDER;
		return;
	}

	auo_rig_set_pwm(rig, rig->sheet->led ? NSEC_PER_MSEC : NSEC_PER_SEC / 210);

	if (rig->wiring & WIRE_EXTERNAL) {
		auo_rig_set_part(rig, "backlight");
		if (!rig->sheet->led)
			return;

		/* The nearest that pwm-backlight comes to the LED order. */
		auo_rig_set(rig, rig->backlight_node, "post-pwm-on-delay-ms", &gap, sizeof(gap));
		auo_rig_set(rig, rig->backlight_node, "pwm-off-delay-ms", &gap, sizeof(gap));
		rig->excused |= RULES_LED_ORDER;
		return;
	}

	wire_or_tie(rig, "vled-supply", PIN_VLED, WIRE_NO_VLED);
	wire_or_tie(rig, "led-enable-gpios", PIN_LED_ENABLE, WIRE_NO_LED_ENABLE);
}

static const char *panel_path(const struct auo_rig *rig)
{
	if (rig->wiring & WIRE_AUX)
		return "/auo-virtual/aux-bus/panel";
	if (rig->wiring & WIRE_TIMING)
		return "/auo-rig/timed-panel";
	if (rig->wiring & WIRE_DISPLAY_TIMINGS)
		return "/auo-rig/vendor-panel";
	if (rig->wiring & WIRE_TWO_PORTS ||
	    (rig->sheet->dual_link && !(rig->wiring & WIRE_ONE_PORT)))
		return "/auo-rig/dual-panel";

	return "/auo-rig/panel";
}

static void add_virtual_panel(struct auo_rig *rig)
{
	struct device_node *np = auo_rig_node(rig, "/auo-virtual");
	const char *compatible = rig->sheet->compatible;
	struct platform_device *pdev;

	auo_rig_set(rig, np, "test,panel", compatible, strlen(compatible) + 1);
	auo_rig_set(rig, np, "status", "okay", sizeof("okay"));
	pdev = of_find_device_by_node(np);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(rig->test, pdev);

	rig->vp = platform_get_drvdata(pdev);
	platform_device_put(pdev);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(rig->test, rig->vp);
	rig->judge = &rig->vp->judge;
}

/* The same panel, but as LGD 0x01e8, which is in no table. A family gets a model's EDID. */
static void make_a_stranger(struct auo_rig *rig)
{
	const struct auo_sheet *sheet = rig->sheet;
	struct edid *edid = (struct edid *)rig->vp->edid;

	auo_rig_set_string(rig, "compatible",
			   sheet->edp ? "auo,notebook-edp" : "auo,notebook-lvds");
	if (!sheet->khz)
		sheet = auo_sheet_find(sheet->edp ? "auo,b156han04.4" : "auo,b156xw02-v7");

	memcpy(edid, sheet->edid, EDID_LENGTH);
	memcpy(edid->mfg_id, "\x30\xe4", 2);
	memcpy(edid->prod_code, "\xe8\x01", 2);
	auo_edid_seal(edid);
}

/* What an owner would copy from this datasheet. */
void auo_rig_give_figures(struct auo_rig *rig, const struct auo_sheet *sheet)
{
	if (sheet->edp) {
		auo_rig_set_u32(rig, "hpd-reliable-delay-ms", AUO_SHEET_HPD_SPIKE);
		auo_rig_set_u32(rig, "hpd-absent-delay-ms", AUO_SHEET_HPD_MAX);
	} else {
		auo_rig_set_u32(rig, "auo,vdd-to-video-ms", sheet->vdd_to_video_ms);
	}

	auo_rig_set_u32(rig, "auo,video-to-light-ms", sheet->video_to_light_ms);
	auo_rig_set_u32(rig, "auo,dark-to-video-off-ms", sheet->dark_to_video_off_ms);
	auo_rig_set_u32(rig, "auo,video-off-to-vdd-off-ms",
			DIV_ROUND_UP(sheet->video_off_to_vdd_off_us, 1000));
	auo_rig_set_u32(rig, "auo,idle-max-ms", sheet->idle_max_ms);
	auo_rig_set_u32(rig, "auo,off-time-ms", sheet->off_time_ms);
	auo_rig_set_u32(rig, "auo,led-gap-ms", AUO_SHEET_LED_GAP);
	rig->judge->sheet = sheet;
}
EXPORT_SYMBOL_GPL(auo_rig_give_figures);

/* A board that is wired but not bound, so that the test can still change it. */
struct auo_rig *auo_rig_create(struct kunit *test, const struct auo_sheet *sheet,
			       unsigned int wiring)
{
	struct auo_rig *rig = kunit_kzalloc(test, sizeof(*rig), GFP_KERNEL);

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, rig);
	KUNIT_ASSERT_EQ(test, of_overlay_apply_kunit(test, auo_notebook_overlay), 0);

	if (wiring & (WIRE_STRANGER | WIRE_AUX_LIGHT))
		wiring |= WIRE_EDID;
	if (!sheet->led && !(wiring & WIRE_NO_BACKLIGHT))
		wiring |= WIRE_EXTERNAL;
	/* The driver takes a DDC bus for eDP too, which stands in where there is no AUX. */
	if (wiring & WIRE_EDID && sheet->edp && !(wiring & WIRE_TIMING) && AUO_HAS_AUX_BUS)
		wiring |= WIRE_AUX;
	else if (wiring & WIRE_EDID)
		wiring |= WIRE_DDC;

	rig->test = test;
	rig->sheet = sheet;
	rig->wiring = wiring;
	rig->node = auo_rig_node(rig, panel_path(rig));
	rig->backlight_node = auo_rig_node(rig, "/auo-virtual/backlight");
	add_virtual_panel(rig);

	auo_rig_set_string(rig, "compatible", sheet->compatible);
	auo_rig_set_string(rig, "status", "okay");
	auo_rig_set_part(rig, "power-supply");
	wire_or_tie(rig, "enable-gpios", PIN_SWITCH, WIRE_NO_SWITCH);
	if (wiring & WIRE_DDC)
		auo_rig_set_part(rig, "ddc-i2c-bus");
	if (sheet->edp && !(wiring & WIRE_NO_HPD_GPIO))
		auo_rig_set_part(rig, "hpd-gpios");
	wire_backlight(rig);
	if (wiring & WIRE_STRANGER)
		make_a_stranger(rig);
	if (wiring & WIRE_FIGURES)
		auo_rig_give_figures(rig, sheet);
	if (wiring & WIRE_OFF_AT_BOOT)
		auo_rig_set(rig, rig->node, "auo,off-at-boot", "", 0);

	auo_rig_init_host(rig);
	auo_log_start(test);

	return rig;
}
EXPORT_SYMBOL_GPL(auo_rig_create);

struct auo_rig *auo_rig_bound(struct kunit *test, const struct auo_sheet *sheet,
			      unsigned int wiring)
{
	struct auo_rig *rig = auo_rig_create(test, sheet, wiring);

	auo_rig_bind(rig);

	return rig;
}
EXPORT_SYMBOL_GPL(auo_rig_bound);

struct auo_rig *auo_rig_of(struct kunit *test, const struct auo_board *board)
{
	char compatible[32];

	snprintf(compatible, sizeof(compatible), "auo,%.*s", (int)strcspn(board->name, " "),
		 board->name);

	return auo_rig_create(test, auo_sheet_find(compatible), board->wiring);
}
EXPORT_SYMBOL_GPL(auo_rig_of);

struct auo_rig *auo_rig_for_board(struct kunit *test)
{
	return auo_rig_of(test, test->param_value);
}
EXPORT_SYMBOL_GPL(auo_rig_for_board);

/* The node that people write today. Needs WIRE_TIMING. */
void auo_rig_as_panel_lvds(struct auo_rig *rig)
{
	const struct auo_sheet *sheet = rig->sheet;

	auo_rig_set_string(rig, "compatible", "panel-lvds");
	auo_rig_set_string(rig, "data-mapping", "jeida-18");
	auo_rig_set_u32(rig, "width-mm", sheet->width_mm);
	auo_rig_set_u32(rig, "height-mm", sheet->height_mm);
	auo_rig_set_totals(rig, sheet->khz, sheet->htotal, sheet->vtotal);
}
EXPORT_SYMBOL_GPL(auo_rig_as_panel_lvds);

/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef AUO_NOTEBOOK_RIG_H
#define AUO_NOTEBOOK_RIG_H

#include <kunit/test.h>
#include <linux/backlight.h>
#include <linux/module.h>

#include <drm/drm_connector.h>
#include <drm/drm_edid.h>
#include <drm/drm_modes.h>
#include <drm/drm_panel.h>

#include "virtual.h"

/* How a board differs from one that wires every pin to the panel's own node. */
enum {
	WIRE_EXTERNAL		= BIT(0),	/* through pwm-backlight, as any CCFL panel */
	WIRE_NO_BACKLIGHT	= BIT(1),
	WIRE_NO_VLED		= BIT(2),
	WIRE_NO_LED_ENABLE	= BIT(3),
	WIRE_INVERTED		= BIT(4),
	WIRE_NO_SWITCH		= BIT(5),
	WIRE_DDC		= BIT(6),
	WIRE_AUX		= BIT(7),
	WIRE_NO_HPD_GPIO	= BIT(8),
	WIRE_TIMING		= BIT(9),	/* has an empty panel-timing to fill */
	WIRE_ONE_PORT		= BIT(10),
	/* Whichever bus has the EDID. */
	WIRE_EDID		= BIT(11),
	WIRE_TWO_PORTS		= BIT(12),
	WIRE_AUX_LIGHT		= BIT(13),	/* no LED pins, and a DPCD that dims */
	/* Under a family compatible, with an ID that is in no table. */
	WIRE_STRANGER		= BIT(14),
	WIRE_FIGURES		= BIT(15),	/* the datasheet's, in the node */
	WIRE_OFF_AT_BOOT	= BIT(16),
	WIRE_DISPLAY_TIMINGS	= BIT(17),	/* of 1366x768, the second being native */
};

#define AUO_HAS_AUX_BUS		IS_REACHABLE(CONFIG_DRM_DISPLAY_DP_AUX_BUS)

/* What "no slower than the datasheet" allows, in microseconds. */
#define AUO_SLACK_US		2000
/* How long a panel that is powered, but has shown nothing, waits for a modeset. */
#define AUO_HANDOVER_US		(3 * USEC_PER_SEC)

/* A board with one panel, and a display controller that drives it by the book. */
struct auo_rig {
	struct kunit *test;
	const struct auo_sheet *sheet;
	unsigned int wiring;
	struct auo_virtual *vp;
	struct auo_judge *judge;

	struct device_node *node;
	unsigned int aux_refs;
	struct device_node *backlight_node;
	struct platform_device *backlight_pdev;
	bool backlight_missing;
	/* Rules that this test's board, and not the driver, is bound to break. */
	unsigned long excused;

	struct device *dev;
	struct drm_panel *panel;
	struct backlight_device *backlight;
	struct drm_connector connector;
	/* How many the last probe offered. */
	int modes;

	/* How long the host takes from prepare to video, and from video's end to unprepare. */
	u32 lead_us, lag_us;
	/* Another device's hold on the panel's supply. */
	struct regulator *other_user;
	/* How long creating the device kept its creator waiting. */
	s64 create_us;
};

/* In microseconds: request to light, off request, and off request to light. */
struct auo_times {
	s64 wake, off, off_then_on;
};

/* A parameter: one panel, wired one way. */
struct auo_board {
	/* The compatible without its vendor, a space, and the wiring in words. */
	const char *name;
	unsigned int wiring;
};

#define WIRE_PLAIN		0
#define AUO_BOARD(panel, wiring) { panel " " #wiring, wiring }

static inline void auo_edid_seal(void *block)
{
	u8 *bytes = block;

	bytes[EDID_LENGTH - 1] = 0;
	for (int i = 0; i < EDID_LENGTH - 1; i++)
		bytes[EDID_LENGTH - 1] -= bytes[i];
}

/* A file calls only those that are listed after it. */

/* The devicetree: node.c */
struct auo_rig *auo_rig_of(struct kunit *test, const struct auo_board *board);
struct auo_rig *auo_rig_for_board(struct kunit *test);
struct auo_rig *auo_rig_create(struct kunit *test, const struct auo_sheet *sheet,
			       unsigned int wiring);
struct auo_rig *auo_rig_bound(struct kunit *test, const struct auo_sheet *sheet,
			      unsigned int wiring);
void auo_rig_set(struct auo_rig *rig, struct device_node *np, const char *name,
		 const void *value, size_t len);
void auo_rig_set_string(struct auo_rig *rig, const char *name, const char *value);
void auo_rig_set_u32(struct auo_rig *rig, const char *name, u32 value);
void auo_rig_set_part(struct auo_rig *rig, const char *name);
struct device_node *auo_rig_supply_from_load_switch(struct auo_rig *rig);
struct device_node *auo_rig_node(struct auo_rig *rig, const char *path);
void auo_rig_set_pwm(struct auo_rig *rig, u32 period);
void auo_rig_set_timing(struct auo_rig *rig, const char *name, u32 value);
void auo_rig_set_totals(struct auo_rig *rig, u32 khz, u32 htotal, u32 vtotal);
void auo_rig_as_panel_lvds(struct auo_rig *rig);
void auo_rig_give_figures(struct auo_rig *rig, const struct auo_sheet *sheet);

/* What is expected: expect.c */
void auo_rig_expect_lit(struct auo_rig *rig, bool lit);
void auo_rig_expect_legal(struct auo_rig *rig);
void auo_rig_expect_off(struct auo_rig *rig);
void auo_rig_expect_cycle(struct auo_rig *rig);
void auo_expect_just_over(struct kunit *test, const char *what, s64 us, s64 least);
void auo_rig_expect_no_slack(struct auo_rig *rig, enum auo_rule rule);
struct auo_times auo_rig_measure(struct auo_rig *rig);
struct auo_times auo_rig_floor(const struct auo_rig *rig);
void auo_rig_firmware_on(struct auo_rig *rig);

/* The display controller: host.c */
void auo_rig_init_host(struct auo_rig *rig);
bool auo_rig_find_panel(struct auo_rig *rig);
bool auo_rig_try_bind(struct auo_rig *rig);
void auo_rig_bind(struct auo_rig *rig);
void auo_rig_unbind(struct auo_rig *rig);
void auo_rig_rebind(struct auo_rig *rig);
struct drm_display_mode *auo_rig_try_probe(struct auo_rig *rig);
struct drm_display_mode *auo_rig_probe(struct auo_rig *rig);
void auo_rig_on(struct auo_rig *rig);
void auo_rig_try_on(struct auo_rig *rig);
void auo_rig_off(struct auo_rig *rig);
void auo_rig_shutdown(struct auo_rig *rig);
void auo_rig_share_vdd(struct auo_rig *rig, bool taken);
void auo_rig_settle(struct auo_rig *rig);
void auo_rig_sleep_us(unsigned long us);
int auo_rig_set_brightness(struct auo_rig *rig, int level);
void auo_rig_set_blank(struct auo_rig *rig, bool blank);

/* The kernel's log since the rig was made: log.c */
void auo_log_start(struct kunit *test);
unsigned int auo_log_count(const char *format, ...) __printf(1, 2);

/* Whether time is emulated, so that an upper bound on a delay means something. */
extern bool auo_virtual_time;

#endif /* AUO_NOTEBOOK_RIG_H */

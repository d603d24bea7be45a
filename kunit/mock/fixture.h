/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The fixture that the suites share: a board with a virtual panel, a devicetree
 * node for the driver, and a mock display controller, called the host, that calls
 * the panel.
 *
 * A test creates a fixture, adjusts the node or the virtual panel, binds the
 * driver, and then checks the pins. It includes no header of the driver.
 */

#ifndef AUO_NOTEBOOK_FIXTURE_H
#define AUO_NOTEBOOK_FIXTURE_H

#include <kunit/test.h>
#include <linux/backlight.h>
#include <linux/module.h>

#include <drm/drm_connector.h>
#include <drm/drm_edid.h>
#include <drm/drm_modes.h>
#include <drm/drm_panel.h>

#include "virtual.h"

/* By default the panel's node has every pin but no EDID bus. These flags change that. */
enum {
	/* The backlight is a pwm-backlight device, as it is for every CCFL panel. */
	WIRE_EXTERNAL		= BIT(0),
	WIRE_NO_BACKLIGHT	= BIT(1),
	WIRE_NO_VLED		= BIT(2),
	WIRE_NO_LED_ENABLE	= BIT(3),
	/* The PWM has inverted polarity. */
	WIRE_INVERTED		= BIT(4),
	/* The node has no enable-gpios, so the regulator alone switches VDD. */
	WIRE_NO_SWITCH		= BIT(5),
	WIRE_DDC		= BIT(6),
	WIRE_AUX		= BIT(7),
	WIRE_NO_HPD_GPIO	= BIT(8),
	/* The node has an empty panel-timing for the test to fill in. */
	WIRE_TIMING		= BIT(9),
	WIRE_ONE_PORT		= BIT(10),
	/* The EDID is on AUX for eDP where the kernel has that bus, and otherwise on DDC. */
	WIRE_EDID		= BIT(11),
	WIRE_TWO_PORTS		= BIT(12),
	/* The board has no LED pins, and the backlight is controlled through the DPCD. */
	WIRE_AUX_BACKLIGHT	= BIT(13),
	/* The node has a generic compatible, and the EDID's ID is not in the driver's table. */
	WIRE_UNKNOWN_PANEL	= BIT(14),
	/* The node gives the datasheet's delays. */
	WIRE_NODE_DELAYS	= BIT(15),
	WIRE_OFF_AT_BOOT	= BIT(16),
	/* The node has two display-timings of 1366x768, and the second is the native one. */
	WIRE_DISPLAY_TIMINGS	= BIT(17),
};

/* A delay may exceed the datasheet's minimum by this much and still count as exact. */
#define AUO_SLACK_US		2000
/* The driver keeps VDD on for this long for a modeset, if the panel has had no video yet. */
#define AUO_HANDOVER_US		(3 * USEC_PER_SEC)

/* This is a board with one panel, and a host that calls it in the usual sequence. */
struct auo_fixture {
	struct kunit *test;
	const struct auo_spec *spec;
	unsigned int wiring;
	struct auo_virtual *vp;
	struct auo_checker *checker;

	struct device_node *node;
	unsigned int aux_refs;
	struct device_node *backlight_node;
	struct platform_device *backlight_pdev;
	bool backlight_missing;
	/* The test's board or host is bound to violate these rules, whatever the driver does. */
	unsigned long expected_violations;

	struct device *dev;
	struct drm_panel *panel;
	struct backlight_device *backlight;
	struct drm_connector connector;
	/* The last connector probe offered this many modes. */
	int modes;

	/* The host takes this long from prepare to video, and from video off to unprepare. */
	u32 lead_us, lag_us;
	/* This is set while another device keeps the panel's supply on. */
	struct regulator *other_user;
	/* Populating the AUX bus blocked the host for this long. */
	s64 create_us;
};

/*
 * These times are in microseconds. @wake runs from an on request to backlight on,
 * and @off is the length of an off request. @off_then_on runs from an off request
 * to backlight on, when an on request follows at once.
 */
struct auo_times {
	s64 wake, off, off_then_on;
};

/* This is a test parameter: one panel, wired in one way. */
struct auo_board {
	/* The name is the compatible without its vendor, then a space and the wiring flags. */
	const char *name;
	unsigned int wiring;
};

#define WIRE_PLAIN		0
#define AUO_BOARD(panel, wiring) { panel " " #wiring, wiring }

static inline void auo_edid_fix_checksum(void *block)
{
	u8 *bytes = block;

	bytes[EDID_LENGTH - 1] = 0;
	for (int i = 0; i < EDID_LENGTH - 1; i++)
		bytes[EDID_LENGTH - 1] -= bytes[i];
}

/* Each file below calls only the files that are listed after it. */

/* naive-panel.c is a driver that the tests must find fault with. */
struct auo_fixture *auo_fixture_with_naive_driver(struct kunit *test);

/* node.c creates the fixture and edits its devicetree. */
struct auo_fixture *auo_fixture_from_board(struct kunit *test, const struct auo_board *board);
struct auo_fixture *auo_fixture_from_param(struct kunit *test);
struct auo_fixture *auo_fixture_create(struct kunit *test, const struct auo_spec *spec,
				       unsigned int wiring);
struct auo_fixture *auo_fixture_bound(struct kunit *test, const struct auo_spec *spec,
				      unsigned int wiring);
void auo_fixture_set(struct auo_fixture *fx, struct device_node *np, const char *name,
		     const void *value, size_t len);
void auo_fixture_set_string(struct auo_fixture *fx, const char *name, const char *value);
void auo_fixture_set_u32(struct auo_fixture *fx, const char *name, u32 value);
void auo_fixture_set_part(struct auo_fixture *fx, const char *name);
struct device_node *auo_fixture_supply_from_load_switch(struct auo_fixture *fx);
struct device_node *auo_fixture_node(struct auo_fixture *fx, const char *path);
void auo_fixture_set_pwm(struct auo_fixture *fx, u32 period);
void auo_fixture_set_timing(struct auo_fixture *fx, const char *name, u32 value);
void auo_fixture_set_totals(struct auo_fixture *fx, u32 khz, u32 htotal, u32 vtotal);
void auo_fixture_as_panel_lvds(struct auo_fixture *fx);
void auo_fixture_set_delays(struct auo_fixture *fx, const struct auo_spec *spec);

/* expect.c checks the pins and measures times. */
void auo_fixture_expect_backlight(struct auo_fixture *fx, bool on);
void auo_fixture_expect_no_violations(struct auo_fixture *fx);
void auo_fixture_expect_off(struct auo_fixture *fx);
void auo_fixture_expect_cycle(struct auo_fixture *fx);
void auo_expect_just_over(struct kunit *test, const char *what, s64 us, s64 minimum);
void auo_fixture_expect_no_slack(struct auo_fixture *fx, enum auo_rule rule);
struct auo_times auo_fixture_measure(struct auo_fixture *fx);
struct auo_times auo_fixture_datasheet_minimum(const struct auo_fixture *fx);
void auo_fixture_bootloader_on(struct auo_fixture *fx);

/* host.c acts as the display controller and as userspace. */
void auo_fixture_init_host(struct auo_fixture *fx);
bool auo_fixture_find_panel(struct auo_fixture *fx);
bool auo_fixture_try_bind(struct auo_fixture *fx);
void auo_fixture_bind(struct auo_fixture *fx);
void auo_fixture_unbind(struct auo_fixture *fx);
void auo_fixture_rebind(struct auo_fixture *fx);
struct drm_display_mode *auo_fixture_try_probe(struct auo_fixture *fx);
struct drm_display_mode *auo_fixture_probe(struct auo_fixture *fx);
void auo_fixture_on(struct auo_fixture *fx);
void auo_fixture_try_on(struct auo_fixture *fx);
void auo_fixture_off(struct auo_fixture *fx);
void auo_fixture_shutdown(struct auo_fixture *fx);
void auo_fixture_share_vdd(struct auo_fixture *fx, bool taken);
void auo_fixture_settle(struct auo_fixture *fx);
void auo_fixture_sleep_us(unsigned long us);
int auo_fixture_set_brightness(struct auo_fixture *fx, int level);
void auo_fixture_set_blank(struct auo_fixture *fx, bool blank);

/* log.c captures the kernel's log. */
void auo_log_start(struct kunit *test);
void auo_log_clear(void);
unsigned int auo_log_count(const char *format, ...) __printf(1, 2);

/* This is set if time is emulated. Only then can a test put an upper bound on a delay. */
extern bool auo_virtual_time;

#endif /* AUO_NOTEBOOK_FIXTURE_H */

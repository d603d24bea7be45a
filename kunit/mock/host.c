// SPDX-License-Identifier: GPL-2.0-only
/* The display controller and the userspace of a test: what calls the panel. */

#include <linux/cleanup.h>
#include <linux/delay.h>
#include <linux/module.h>
#include <linux/of_platform.h>
#include <linux/platform_device.h>
#include <linux/regulator/consumer.h>

#include <drm/drm_drv.h>
#include <drm/drm_mode_config.h>

#include "rig.h"

/* Longer than any hold, and then any off time. */
#define SETTLE_US	(1300 * USEC_PER_MSEC)

bool auo_virtual_time;
EXPORT_SYMBOL_GPL(auo_virtual_time);
module_param_named(virtual_time, auo_virtual_time, bool, 0444);
MODULE_PARM_DESC(virtual_time, "Time is emulated, as with QEMU's -icount: also check speed");

static struct drm_driver host_driver = {
	.driver_features = DRIVER_MODESET,
	.name = "auo-rig",
};

static const struct drm_connector_funcs connector_funcs = {
	.destroy = drm_connector_cleanup,
};

static void remove_host(void *data)
{
	struct auo_rig *rig = data;

	auo_rig_share_vdd(rig, false);
	auo_rig_unbind(rig);
	if (rig->backlight_pdev)
		of_platform_device_destroy(&rig->backlight_pdev->dev, NULL);
	drm_dev_put(rig->connector.dev);

	/* Device links go in a workqueue, and not every kernel waits before it frees the nodes. */
	auo_rig_sleep_us(100 * USEC_PER_MSEC);
}

void auo_rig_init_host(struct auo_rig *rig)
{
	int type = rig->sheet->edp ? DRM_MODE_CONNECTOR_eDP : DRM_MODE_CONNECTOR_LVDS;
	struct drm_device *drm = drm_dev_alloc(&host_driver, rig->vp->dev);
	struct kunit *test = rig->test;

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, drm);
	KUNIT_ASSERT_EQ(test, drmm_mode_config_init(drm), 0);
	KUNIT_ASSERT_EQ(test, drm_connector_init(drm, &rig->connector, &connector_funcs, type), 0);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, remove_host, rig), 0);
}

static int is_backlight(struct device *dev, void *found)
{
	if (!dev->class || strcmp(dev->class->name, "backlight"))
		return 0;

	*(struct backlight_device **)found = to_backlight_device(dev);

	return 1;
}

static unsigned int node_refs(struct auo_rig *rig)
{
	return kref_read(&rig->node->kobj.kref);
}

/* The AUX bus keeps a reference to its child's node, which would pin the overlay. */
static void depopulate_aux(struct auo_rig *rig)
{
	unsigned int before = node_refs(rig);

	auo_virtual_depopulate_aux(rig->vp);
	if (before - node_refs(rig) < rig->aux_refs)
		of_node_put(rig->node);
	rig->aux_refs = 0;
}

static void populate_aux(struct auo_rig *rig)
{
	unsigned int before = node_refs(rig);
	ktime_t start = ktime_get_boottime();

	auo_virtual_populate_aux(rig->vp);
	rig->create_us = ktime_us_delta(ktime_get_boottime(), start);
	wait_for_device_probe();
	rig->aux_refs = node_refs(rig) - before;
}

bool auo_rig_find_panel(struct auo_rig *rig)
{
	struct drm_panel *panel = of_drm_find_panel(rig->node);

	if (IS_ERR(panel))
		return false;

	if (rig->panel)
		drm_panel_put(rig->panel);
	rig->panel = panel;
	rig->dev = panel->dev;
	rig->backlight = NULL;
	if (rig->backlight_pdev)
		device_for_each_child(&rig->backlight_pdev->dev, &rig->backlight, is_backlight);
	device_for_each_child(rig->dev, &rig->backlight, is_backlight);

	return true;
}
EXPORT_SYMBOL_GPL(auo_rig_find_panel);

/* Create the devices, or probe them again. Return whether the panel is there. */
bool auo_rig_try_bind(struct auo_rig *rig)
{
	if (rig->wiring & WIRE_EXTERNAL && !rig->backlight_pdev && !rig->backlight_missing)
		rig->backlight_pdev = of_platform_device_create(rig->backlight_node, NULL, NULL);

	if (rig->wiring & WIRE_AUX) {
		depopulate_aux(rig);
		populate_aux(rig);
	} else if (!rig->dev) {
		struct platform_device *pdev = of_platform_device_create(rig->node, NULL, NULL);

		KUNIT_ASSERT_NOT_ERR_OR_NULL(rig->test, pdev);
		rig->dev = &pdev->dev;
	} else if (device_attach(rig->dev) <= 0) {
		return false;
	}

	return auo_rig_find_panel(rig);
}
EXPORT_SYMBOL_GPL(auo_rig_try_bind);

void auo_rig_bind(struct auo_rig *rig)
{
	KUNIT_ASSERT_TRUE(rig->test, auo_rig_try_bind(rig));
}
EXPORT_SYMBOL_GPL(auo_rig_bind);

void auo_rig_unbind(struct auo_rig *rig)
{
	if (rig->panel)
		drm_panel_put(rig->panel);

	if (rig->wiring & WIRE_AUX)
		depopulate_aux(rig);
	else if (rig->dev)
		of_platform_device_destroy(rig->dev, NULL);

	rig->dev = NULL;
	rig->panel = NULL;
	rig->backlight = NULL;
}
EXPORT_SYMBOL_GPL(auo_rig_unbind);

/* A driver that remembers nothing, on the same device. */
void auo_rig_rebind(struct auo_rig *rig)
{
	device_release_driver(rig->dev);
	KUNIT_ASSERT_EQ(rig->test, device_attach(rig->dev), 1);
	KUNIT_ASSERT_TRUE(rig->test, auo_rig_find_panel(rig));
}
EXPORT_SYMBOL_GPL(auo_rig_rebind);

struct auo_rig *auo_rig_bound(struct kunit *test, const struct auo_sheet *sheet,
			      unsigned int wiring)
{
	struct auo_rig *rig = auo_rig_create(test, sheet, wiring);

	auo_rig_bind(rig);

	return rig;
}
EXPORT_SYMBOL_GPL(auo_rig_bound);

/* Probe the connector. Return its mode if it has just one, good until the next probe. */
struct drm_display_mode *auo_rig_try_probe(struct auo_rig *rig)
{
	struct drm_connector *connector = &rig->connector;
	struct drm_display_mode *mode, *next;

	guard(mutex)(&connector->dev->mode_config.mutex);

	list_for_each_entry_safe(mode, next, &connector->probed_modes, head) {
		list_del(&mode->head);
		drm_mode_destroy(connector->dev, mode);
	}

	if (drm_panel_get_modes(rig->panel, connector) != 1 ||
	    !list_is_singular(&connector->probed_modes))
		return NULL;

	return list_first_entry(&connector->probed_modes, struct drm_display_mode, head);
}
EXPORT_SYMBOL_GPL(auo_rig_try_probe);

struct drm_display_mode *auo_rig_probe(struct auo_rig *rig)
{
	struct drm_display_mode *mode = auo_rig_try_probe(rig);

	KUNIT_ASSERT_NOT_ERR_OR_NULL(rig->test, mode);
	KUNIT_EXPECT_TRUE(rig->test, mode->type & DRM_MODE_TYPE_PREFERRED);

	return mode;
}
EXPORT_SYMBOL_GPL(auo_rig_probe);

/* What a bootloader with a splash screen leaves behind. */
void auo_rig_firmware_on(struct auo_rig *rig)
{
	static const enum auo_pin order[] = { PIN_VIDEO, PIN_VLED, PIN_PWM, PIN_LED_ENABLE };
	struct auo_virtual *vp = rig->vp;

	auo_virtual_set(vp, PIN_SUPPLY, true);
	auo_virtual_set(vp, PIN_SWITCH, true);
	auo_rig_sleep_us((rig->sheet->edp ? AUO_SHEET_HPD_MAX : 20) * USEC_PER_MSEC);

	for (int i = 0; i < ARRAY_SIZE(order); i++) {
		auo_virtual_set(vp, order[i], true);
		auo_rig_sleep_us(100 * USEC_PER_MSEC);
	}

	vp->pwm->pwms[0].state = (struct pwm_state) {
		.period = NSEC_PER_MSEC, .duty_cycle = NSEC_PER_MSEC / 4, .enabled = true,
	};
	auo_rig_expect_lit(rig, true);
	auo_rig_expect_legal(rig);
}
EXPORT_SYMBOL_GPL(auo_rig_firmware_on);

void auo_rig_on(struct auo_rig *rig)
{
	drm_panel_prepare(rig->panel);
	auo_rig_sleep_us(rig->lead_us);
	auo_virtual_set(rig->vp, PIN_VIDEO, true);
	drm_panel_enable(rig->panel);
}
EXPORT_SYMBOL_GPL(auo_rig_on);

/* As a host whose link does not come up without VDD, and which carries on. */
void auo_rig_try_on(struct auo_rig *rig)
{
	drm_panel_prepare(rig->panel);
	auo_virtual_set(rig->vp, PIN_VIDEO, auo_virtual_get(rig->vp, PIN_VDD));
	drm_panel_enable(rig->panel);
}
EXPORT_SYMBOL_GPL(auo_rig_try_on);

void auo_rig_off(struct auo_rig *rig)
{
	drm_panel_disable(rig->panel);
	auo_virtual_set(rig->vp, PIN_VIDEO, false);
	auo_rig_sleep_us(rig->lag_us);
	drm_panel_unprepare(rig->panel);
}
EXPORT_SYMBOL_GPL(auo_rig_off);

/* What a reboot does to the panel's device. */
void auo_rig_shutdown(struct auo_rig *rig)
{
	if (rig->dev->bus->shutdown)
		rig->dev->bus->shutdown(rig->dev);
	else
		rig->dev->driver->shutdown(rig->dev);
}
EXPORT_SYMBOL_GPL(auo_rig_shutdown);

/* Another device takes or drops the panel's supply. */
void auo_rig_share_vdd(struct auo_rig *rig, bool taken)
{
	if (taken == !!rig->other_user)
		return;

	if (taken) {
		rig->other_user = regulator_get(NULL, "vdd");
		KUNIT_ASSERT_NOT_ERR_OR_NULL(rig->test, rig->other_user);
		KUNIT_EXPECT_EQ(rig->test, regulator_enable(rig->other_user), 0);
		WRITE_ONCE(rig->judge->idle_excused, true);
	} else {
		KUNIT_EXPECT_EQ(rig->test, regulator_disable(rig->other_user), 0);
		regulator_put(rig->other_user);
		rig->other_user = NULL;
	}
}
EXPORT_SYMBOL_GPL(auo_rig_share_vdd);

void auo_rig_sleep_us(unsigned long us)
{
	if (us)
		usleep_range(us, us + 1);
}
EXPORT_SYMBOL_GPL(auo_rig_sleep_us);

void auo_rig_settle(struct auo_rig *rig)
{
	auo_rig_sleep_us(SETTLE_US);
}
EXPORT_SYMBOL_GPL(auo_rig_settle);

int auo_rig_set_brightness(struct auo_rig *rig, int level)
{
	return backlight_device_set_brightness(rig->backlight, level);
}
EXPORT_SYMBOL_GPL(auo_rig_set_brightness);

/* What a write to bl_power does. */
void auo_rig_set_blank(struct auo_rig *rig, bool blank)
{
	guard(mutex)(&rig->backlight->ops_lock);

	rig->backlight->props.power = blank ? BACKLIGHT_POWER_OFF : BACKLIGHT_POWER_ON;
	backlight_update_status(rig->backlight);
}
EXPORT_SYMBOL_GPL(auo_rig_set_blank);

void auo_rig_expect_lit(struct auo_rig *rig, bool lit)
{
	KUNIT_EXPECT_EQ_MSG(rig->test, auo_virtual_get(rig->vp, PIN_LIGHT), lit, "light");
}
EXPORT_SYMBOL_GPL(auo_rig_expect_lit);

void auo_rig_expect_legal(struct auo_rig *rig)
{
	unsigned long broken = auo_virtual_verdict(rig->vp) & ~rig->excused;
	unsigned int rule;

	for_each_set_bit(rule, &broken, NUM_RULES) {
		const struct auo_finding *found = &rig->judge->findings[rule];

		KUNIT_FAIL(rig->test, "broken: %s: %lld us, limits %lld and %lld",
			   auo_rule_names[rule], found->us, found->min_us, found->max_us);
	}
}
EXPORT_SYMBOL_GPL(auo_rig_expect_legal);

/* Every rail and input is low now, and no rule was broken on the way. */
void auo_rig_expect_off(struct auo_rig *rig)
{
	for (int pin = 0; pin < NUM_PINS; pin++)
		if (pin != PIN_VIDEO)
			KUNIT_EXPECT_FALSE_MSG(rig->test, auo_virtual_get(rig->vp, pin),
					       "%s is high", auo_pin_names[pin]);

	auo_rig_expect_legal(rig);
}
EXPORT_SYMBOL_GPL(auo_rig_expect_off);

/* The panel lights, and then goes wholly off. */
void auo_rig_expect_cycle(struct auo_rig *rig)
{
	auo_rig_on(rig);
	auo_rig_expect_lit(rig, !(rig->wiring & WIRE_NO_BACKLIGHT));
	auo_rig_off(rig);
	auo_rig_settle(rig);
	auo_rig_expect_off(rig);
}
EXPORT_SYMBOL_GPL(auo_rig_expect_cycle);

/* The upper bound means something only on virtual time. */
void auo_expect_just_over(struct kunit *test, const char *what, s64 us, s64 least)
{
	KUNIT_EXPECT_GE_MSG(test, us, least, "%s", what);
	if (auo_virtual_time)
		KUNIT_EXPECT_LE_MSG(test, us, least + AUO_SLACK_US, "%s", what);
}
EXPORT_SYMBOL_GPL(auo_expect_just_over);

void auo_rig_expect_no_slack(struct auo_rig *rig, enum auo_rule rule)
{
	const struct auo_finding *found = &rig->judge->findings[rule];

	KUNIT_EXPECT_TRUE(rig->test, found->seen);
	auo_expect_just_over(rig->test, auo_rule_names[rule], found->us, found->min_us);
}
EXPORT_SYMBOL_GPL(auo_rig_expect_no_slack);

/* Starts from a panel that has long been off, and leaves it lit. */
struct auo_times auo_rig_measure(struct auo_rig *rig)
{
	struct auo_times times;
	ktime_t start;

	start = ktime_get_boottime();
	auo_rig_on(rig);
	auo_rig_expect_lit(rig, true);
	times.wake = ktime_us_delta(rig->judge->rose[PIN_LIGHT], start);
	auo_rig_settle(rig);

	start = ktime_get_boottime();
	auo_rig_off(rig);
	times.off = ktime_us_delta(ktime_get_boottime(), start);
	auo_rig_on(rig);
	auo_rig_expect_lit(rig, true);
	times.off_then_on = ktime_us_delta(rig->judge->rose[PIN_LIGHT], start);

	return times;
}
EXPORT_SYMBOL_GPL(auo_rig_measure);

/* The least times that the datasheet allows, with all three LED pins switched. */
struct auo_times auo_rig_floor(const struct auo_rig *rig)
{
	const struct auo_sheet *sheet = rig->sheet;
	u32 ready = sheet->edp ? rig->vp->hpd_ms : AUO_SHEET_RAMP + sheet->vdd_to_video_ms;
	u32 off = max_t(u32, sheet->dark_to_video_off_ms, sheet->led ? 2 * AUO_SHEET_LED_GAP : 0);

	return (struct auo_times) {
		.wake = (ready + sheet->video_to_light_ms) * USEC_PER_MSEC,
		.off = off * USEC_PER_MSEC,
		.off_then_on = (off + sheet->video_to_light_ms) * USEC_PER_MSEC,
	};
}
EXPORT_SYMBOL_GPL(auo_rig_floor);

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

/* Probe the connector. Return its one preferred mode, good until the next probe. */
struct drm_display_mode *auo_rig_try_probe(struct auo_rig *rig)
{
	struct drm_connector *connector = &rig->connector;
	struct drm_display_mode *mode, *next, *preferred = NULL;
	int count = 0, preferences = 0;

	guard(mutex)(&connector->dev->mode_config.mutex);

	list_for_each_entry_safe(mode, next, &connector->probed_modes, head) {
		list_del(&mode->head);
		drm_mode_destroy(connector->dev, mode);
	}

	rig->modes = drm_panel_get_modes(rig->panel, connector);
	list_for_each_entry(mode, &connector->probed_modes, head) {
		count++;
		if (mode->type & DRM_MODE_TYPE_PREFERRED && !preferences++)
			preferred = mode;
	}

	return count == rig->modes && preferences == 1 ? preferred : NULL;
}
EXPORT_SYMBOL_GPL(auo_rig_try_probe);

struct drm_display_mode *auo_rig_probe(struct auo_rig *rig)
{
	struct drm_display_mode *mode = auo_rig_try_probe(rig);

	KUNIT_ASSERT_NOT_ERR_OR_NULL(rig->test, mode);
	KUNIT_EXPECT_EQ(rig->test, rig->modes, 1);

	return mode;
}
EXPORT_SYMBOL_GPL(auo_rig_probe);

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
	if (rig->sheet->edp && auo_virtual_get(rig->vp, PIN_VDD) &&
	    !auo_virtual_get(rig->vp, PIN_VIDEO))
		auo_rig_sleep_us(AUO_HANDOVER_US);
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
	int power = blank ? BACKLIGHT_POWER_OFF : BACKLIGHT_POWER_ON;

	guard(mutex)(&rig->backlight->ops_lock);

	swap(rig->backlight->props.power, power);
	if (backlight_update_status(rig->backlight))
		rig->backlight->props.power = power;
}
EXPORT_SYMBOL_GPL(auo_rig_set_blank);

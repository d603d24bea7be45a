// SPDX-License-Identifier: GPL-2.0-only
/*
 * AU Optronics notebook panels, LVDS and eDP.
 *
 * panel-simple and panel-edp can show a picture on these, but cannot keep two
 * of their rules: VDD may be up without video for only 50 ms on LVDS, and the
 * LED pins must switch in an order that pwm-backlight reverses.
 *
 * Written from the datasheets, and not yet run on a real panel.
 */

#include <linux/backlight.h>
#include <linux/cleanup.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/pm.h>
#include <linux/property.h>

#include <drm/display/drm_dp_aux_bus.h>
#include <drm/drm_edid.h>

#include "panel-auo-notebook.h"

/* Name the node behind @property, which is what devices_deferred then shows. */
int auo_provider_error(struct auo_panel *p, int err, const char *property)
{
	struct device *dev = p->base.dev;
	struct device_node *np = of_parse_phandle(dev->of_node, property, 0);

	dev_err_probe(dev, err, "%s %pOF is not available: check that node and its driver\n",
		      property, np);
	of_node_put(np);

	return err;
}

static void auo_go_dark(struct auo_panel *p)
{
	p->enabled = false;
	auo_backlight_update(p);
}

/* Go dark, and wait until video may end. */
static void auo_end_light(struct auo_panel *p)
{
	auo_go_dark(p);
	if (p->prepared)
		auo_wait(p, AUO_DARK_TO_VIDEO_OFF);
}

/* Power up, and wait until video may start. */
static int auo_get_ready(struct auo_panel *p)
{
	int ret = auo_power_up(p);

	p->prepared = !ret;
	if (p->prepared)
		auo_wait(p, AUO_VDD_TO_VIDEO);

	return ret;
}

static int auo_prepare(struct drm_panel *panel)
{
	struct auo_panel *p = to_auo_panel(panel);

	/*
	 * The host is about to replace firmware's video. An external backlight
	 * is always switched outside our lock, as the backlight core's come first.
	 */
	if (READ_ONCE(p->from_firmware))
		backlight_disable(panel->backlight);

	guard(auo_panel)(p);

	if (p->from_firmware) {
		auo_end_light(p);
		WRITE_ONCE(p->from_firmware, false);
	} else if (p->prepared) {
		return 0;
	}

	/* VDD that has been idle for longer than a hold leaves the host too little time. */
	auo_power_release(p);

	return auo_get_ready(p);
}

static int auo_enable(struct drm_panel *panel)
{
	struct auo_panel *p = to_auo_panel(panel);

	guard(auo_panel)(p);

	/* We are called after a failed prepare too. An error keeps it dark. */
	if (!p->prepared || !p->vdd_on)
		return -ENODEV;

	if (!p->enabled) {
		p->enabled = true;
		auo_mark(p, AUO_VIDEO_ON);
	}

	/* Video is on even if this fails, and a brightness write tries again. */
	auo_backlight_update(p);

	return 0;
}

static int auo_disable(struct drm_panel *panel)
{
	struct auo_panel *p = to_auo_panel(panel);

	guard(auo_panel)(p);

	auo_end_light(p);

	return 0;
}

static void auo_end_video(struct auo_panel *p)
{
	/* If no video came, VDD has been idle all along and gets no new hold. */
	bool had_video = ktime_after(p->edge_at[AUO_VIDEO_ON], p->edge_at[AUO_VIDEO_OFF]);

	auo_mark(p, AUO_VIDEO_OFF);
	if (had_video)
		p->idle_since = p->edge_at[AUO_VIDEO_OFF];
}

/* Never fails: the core would leave the panel marked as prepared. */
static int auo_unprepare(struct drm_panel *panel)
{
	struct auo_panel *p = to_auo_panel(panel);

	/* In case the host left out disable. */
	backlight_disable(panel->backlight);

	guard(auo_panel)(p);

	if (!p->prepared)
		return 0;

	auo_go_dark(p);
	auo_end_video(p);
	p->prepared = false;
	WRITE_ONCE(p->from_firmware, false);
	auo_power_release(p);

	return 0;
}

static enum drm_panel_orientation auo_get_orientation(struct drm_panel *panel)
{
	return to_auo_panel(panel)->orientation;
}

static const struct drm_panel_funcs auo_panel_funcs = {
	.prepare = auo_prepare,
	.enable = auo_enable,
	.disable = auo_disable,
	.unprepare = auo_unprepare,
	.get_modes = auo_get_modes,
	.get_orientation = auo_get_orientation,
};

/* For when the host has not turned the panel off, and will not. */
static void auo_force_off(struct auo_panel *p)
{
	if (p->prepared && p->vdd_on) {
		auo_wait(p, AUO_DARK_TO_VIDEO_OFF);
		auo_end_video(p);
	}

	auo_power_cut(p);
}

/* The host may suspend before us or after, but our PWM's controller goes after. */
static int auo_suspend(struct device *dev)
{
	struct auo_panel *p = dev_get_drvdata(dev);

	backlight_disable(p->base.backlight);

	guard(auo_panel)(p);

	p->suspended = true;
	auo_backlight_suspend(p);
	auo_power_release(p);

	/* No host will end firmware's video or bring it back, so do not wait for one. */
	if (p->from_firmware) {
		auo_force_off(p);
		WRITE_ONCE(p->from_firmware, false);
		p->prepared = false;
		p->enabled = false;
	}

	return 0;
}

static int auo_suspend_late(struct device *dev)
{
	struct auo_panel *p = dev_get_drvdata(dev);

	guard(auo_panel)(p);

	auo_force_off(p);

	return 0;
}

/* Return whether the panel shows video again. */
static bool auo_restore(struct auo_panel *p)
{
	guard(auo_panel)(p);

	p->suspended = false;
	auo_backlight_resume(p);

	if (p->prepared && !p->vdd_on) {
		if (auo_get_ready(p))
			p->enabled = false;
		else if (p->enabled)
			auo_mark(p, AUO_VIDEO_ON);
	}

	auo_backlight_update(p);

	return p->enabled;
}

static int auo_resume(struct device *dev)
{
	struct auo_panel *p = dev_get_drvdata(dev);

	if (auo_restore(p))
		backlight_enable(p->base.backlight);

	return 0;
}

static const struct dev_pm_ops auo_pm_ops = {
	SYSTEM_SLEEP_PM_OPS(auo_suspend, auo_resume)
	LATE_SYSTEM_SLEEP_PM_OPS(auo_suspend_late, NULL)
};

/* Only ends the hold: turning off a panel in use is for the host's shutdown. */
static void auo_shutdown(struct device *dev)
{
	struct auo_panel *p = dev_get_drvdata(dev);

	guard(auo_panel)(p);

	p->shutting_down = true;
	auo_power_release(p);
}

static void auo_stop(struct auo_panel *p)
{
	guard(mutex)(&p->edid_lock);
	guard(auo_panel)(p);

	auo_go_dark(p);
	auo_force_off(p);
	p->prepared = false;
	p->unbound = true;

	/* The host still has its reference, and must find nothing to use. */
	drm_edid_free(p->edid);
	p->edid = NULL;
	p->ddc = NULL;
	p->other_panel = false;
	p->led = (struct auo_led) { };
}

static void auo_unbind(void *data)
{
	struct auo_panel *p = data;

	/* The host's reference to the panel outlives ours to the backlight. */
	backlight_disable(p->base.backlight);
	p->base.backlight = NULL;
	auo_stop(p);
	auo_power_fini(p);
}

static int auo_probe(struct device *dev, struct drm_dp_aux *aux)
{
	const struct auo_model *model = device_get_match_data(dev);
	struct auo_panel *p;
	int ret;

	if (!model)
		return -ENODEV;

	p = devm_drm_panel_alloc(dev, struct auo_panel, base, &auo_panel_funcs,
				 model->link == AUO_EDP ? DRM_MODE_CONNECTOR_eDP :
							  DRM_MODE_CONNECTOR_LVDS);
	if (IS_ERR(p))
		return PTR_ERR(p);

	p->model = model;
	p->delays = &model->delays;
	p->aux = aux;
	rt_mutex_init(&p->lock);
	mutex_init(&p->edid_lock);
	dev_set_drvdata(dev, p);

	ret = auo_edid_get(p);
	if (ret)
		return ret;

	ret = auo_power_get(p);
	if (ret)
		return ret;

	/* Outputs last, as some controllers reset a pin that a deferral gives back. */
	ret = auo_backlight_get(p);
	if (ret)
		return ret;

	ret = auo_power_get_switch(p);
	if (ret)
		return ret;

	/* Nothing defers from here on. */
	ret = auo_modes_init(p);
	if (ret)
		return ret;

	ret = auo_power_init(p);
	if (ret)
		return ret;

	/* Before looking at the result, since the pins are ours either way. */
	ret = auo_backlight_init(p);
	ret = devm_add_action_or_reset(dev, auo_unbind, p) ?: ret;
	if (ret)
		return ret;

	ret = auo_backlight_register(p);
	if (ret)
		return ret;

	ret = auo_debugfs_init(p);
	if (ret)
		return ret;

	return devm_drm_panel_add(dev, &p->base);
}

static int auo_platform_probe(struct platform_device *pdev)
{
	return auo_probe(&pdev->dev, NULL);
}

static void auo_platform_shutdown(struct platform_device *pdev)
{
	auo_shutdown(&pdev->dev);
}

static struct platform_driver auo_platform_driver = {
	.driver = {
		.name = "panel-auo-notebook",
		.of_match_table = auo_of_match,
		.pm = pm_sleep_ptr(&auo_pm_ops),
	},
	.probe = auo_platform_probe,
	.shutdown = auo_platform_shutdown,
};

static int auo_aux_probe(struct dp_aux_ep_device *aux_ep)
{
	return auo_probe(&aux_ep->dev, aux_ep->aux);
}

static void auo_aux_shutdown(struct dp_aux_ep_device *aux_ep)
{
	auo_shutdown(&aux_ep->dev);
}

static struct dp_aux_ep_driver auo_aux_driver = {
	.driver = {
		.name = "panel-auo-notebook",
		.of_match_table = auo_of_match,
		.pm = pm_sleep_ptr(&auo_pm_ops),
	},
	.probe = auo_aux_probe,
	.shutdown = auo_aux_shutdown,
};

static int __init auo_init(void)
{
	int ret;

	ret = platform_driver_register(&auo_platform_driver);
	if (ret)
		return ret;

	ret = dp_aux_dp_driver_register(&auo_aux_driver);
	if (ret)
		platform_driver_unregister(&auo_platform_driver);

	return ret;
}
module_init(auo_init);

static void __exit auo_exit(void)
{
	dp_aux_dp_driver_unregister(&auo_aux_driver);
	platform_driver_unregister(&auo_platform_driver);
}
module_exit(auo_exit);

MODULE_DESCRIPTION("AU Optronics notebook panel driver");
MODULE_LICENSE("GPL");

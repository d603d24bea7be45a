// SPDX-License-Identifier: GPL-2.0-only
/*
 * AU Optronics notebook panels, LVDS and eDP, and any other that has an EDID.
 *
 * panel-simple and panel-edp can show a picture on these, but cannot keep two
 * of their rules: VDD may be up without video for only 50 ms on LVDS, and the
 * LED pins must switch in an order, and with gaps, that pwm-backlight lacks.
 *
 * Written from the datasheets, and not yet run on a real panel.
 */

#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/pm.h>
#include <linux/property.h>

#include <drm/display/drm_dp_aux_bus.h>

#include "panel-auo-notebook.h"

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

static int auo_suspend(struct device *dev)
{
	auo_request_system(dev_get_drvdata(dev), AUO_SUSPENDING);

	return 0;
}

/* Force the panel off, if the host's own suspend has not turned it off by now. */
static int auo_suspend_late(struct device *dev)
{
	auo_request_system(dev_get_drvdata(dev), AUO_ASLEEP);

	return 0;
}

/* Firmware, or the kernel that loaded the image, may have had VDD on until just now. */
static int auo_restore_early(struct device *dev)
{
	struct auo_panel *p = dev_get_drvdata(dev);

	auo_supply_note_fall(&p->pins.vdd);

	return 0;
}

static int auo_resume(struct device *dev)
{
	auo_request_system(dev_get_drvdata(dev), AUO_RUNNING);

	return 0;
}

static const struct dev_pm_ops auo_pm_ops = {
	SYSTEM_SLEEP_PM_OPS(auo_suspend, auo_resume)
	.suspend_late = auo_suspend_late,
	.freeze_late = auo_suspend_late,
	.poweroff_late = auo_suspend_late,
	.restore_early = auo_restore_early,
};

/* mtk_dp learns the link's limits in its HPD wait, and powers AUX only for our probe. */
static int auo_use_aux(struct auo_panel *p)
{
	bool needs_backlight = p->aux && !p->pins.pwm && !p->pins.backlight;

	if (!needs_backlight && !p->pins.aux_wait_hpd)
		return 0;

	guard(mutex)(&p->edid_lock);

	auo_edid_update(p, NULL);

	return needs_backlight ? auo_backlight_over_aux(p) : 0;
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

	p->named = model;
	p->link = model->link;
	p->aux = aux;
	mutex_init(&p->edid_lock);
	rt_mutex_init(&p->lock);
	dev_set_drvdata(dev, p);

	ret = auo_edid_claim(p) ?: auo_pins_claim(p);
	if (ret)
		return ret;

	/* No pin has moved so far, and nothing defers from here on. */
	p->figures = auo_figures_resolve(p, model);

	ret = auo_modes_init(p) ?: auo_requests_start(p, auo_backlight_init(p));
	if (ret)
		return ret;

	ret = auo_backlight_register(p) ?: auo_debugfs_init(p);
	if (ret)
		return ret;

	return auo_use_aux(p) ?: devm_drm_panel_add(dev, &p->base);
}

static int auo_platform_probe(struct platform_device *pdev)
{
	return auo_probe(&pdev->dev, NULL);
}

static void auo_platform_shutdown(struct platform_device *pdev)
{
	auo_request_system(platform_get_drvdata(pdev), AUO_SHUTTING_DOWN);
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
	auo_request_system(dev_get_drvdata(&aux_ep->dev), AUO_SHUTTING_DOWN);
}

static struct dp_aux_ep_driver auo_aux_driver = {
	.driver = {
		.name = "panel-auo-notebook",
		.of_match_table = auo_of_match,
		.pm = pm_sleep_ptr(&auo_pm_ops),
		/* Reading the EDID in probe takes the off time and the wait for HPD. */
		.probe_type = PROBE_PREFER_ASYNCHRONOUS,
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

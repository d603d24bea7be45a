// SPDX-License-Identifier: GPL-2.0-only
/* The one set of figures in force. Nothing that reads them asks where they came from. */

#include <linux/device.h>
#include <linux/minmax.h>
#include <linux/of.h>

#include "panel-auo-notebook.h"

/* That of every panel in the table. */
#define AUO_BPC		6

/* Return the legal period nearest to @period, with a warning if that is another. */
static u32 auo_check_period(struct auo_panel *p, const struct auo_range *hz,
			    struct device_node *np, u64 period)
{
	u32 legal;

	if (!hz->max)
		return period ?: NSEC_PER_MSEC;

	legal = clamp_t(u64, period, DIV_ROUND_UP(NSEC_PER_SEC, hz->max), NSEC_PER_SEC / hz->min);
	if (legal != period)
		dev_warn(p->base.dev,
			 "PWM period %llu ns is outside %u-%u Hz%s: set %u ns in pwms of %pOF\n",
			 period, hz->min, hz->max, p->pins.pwm ? ", using the nearest" : "",
			 legal, np);

	return legal;
}

static void auo_resolve_dimming(struct auo_panel *p, struct auo_dimming *dimming)
{
	struct device_node *np = p->base.dev->of_node;
	struct of_phandle_args external;

	if (p->pins.pwm) {
		dimming->period = auo_check_period(p, &dimming->hz, np, p->pins.pwm_args.period);
		if (dimming->slow_hz && dimming->period > NSEC_PER_SEC / dimming->slow_hz)
			dimming->min_duty = dimming->slow_min_duty;
		return;
	}

	np = of_parse_phandle(np, "backlight", 0);
	if (np && of_device_is_compatible(np, "pwm-backlight") &&
	    !of_parse_phandle_with_args(np, "pwms", "#pwm-cells", 0, &external)) {
		if (external.args_count >= 2)
			auo_check_period(p, &dimming->hz, np, external.args[1]);
		of_node_put(external.np);
	}
	of_node_put(np);
}

/* At probe, and again if the EDID names another @model. */
struct auo_model auo_figures_resolve(struct auo_panel *p, const struct auo_model *model)
{
	struct auo_model figures = *model;

	if (model->edid_id)
		figures.bpc = AUO_BPC;
	auo_resolve_dimming(p, &figures.dimming);
	auo_apply_properties(p, &figures);

	return figures;
}

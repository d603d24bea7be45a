// SPDX-License-Identifier: GPL-2.0-only
/*
 * Prints how long the panel driver that is loaded takes, and which rules it
 * breaks. It judges nothing: "make bench" loads each driver in turn and does.
 */

#include "mock/rig.h"

static char *driver = "panel-auo-notebook";
module_param(driver, charp, 0444);
MODULE_PARM_DESC(driver, "The driver to write the node for");

static unsigned int wiring;
module_param(wiring, uint, 0444);
MODULE_PARM_DESC(wiring, "For this driver: 1 off at boot, 2 in no table, 4 figures in the node");

KUNIT_ARRAY_PARAM_DESC(sheet, auo_sheets, compatible);

static void print_row(struct auo_rig *rig, const char *who, struct auo_times times,
		      s64 from_load, unsigned long broken)
{
	char rules[256] = "";
	unsigned int rule;

	for_each_set_bit(rule, &broken, NUM_RULES) {
		strlcat(rules, auo_rule_names[rule], sizeof(rules));
		strlcat(rules, ";", sizeof(rules));
	}

	pr_info("bench|%s|%s|%lld|%lld|%lld|%lld|%s\n", rig->sheet->name, who, times.wake,
		times.off, times.off_then_on, from_load, rules);
}

static void measure(struct kunit *test)
{
	const struct auo_sheet *sheet = test->param_value;
	bool ours = !strcmp(driver, "panel-auo-notebook");
	bool lvds = !strcmp(driver, "panel-lvds");
	bool edp = !strcmp(driver, "panel-edp");
	unsigned int how = (wiring & 1 ? WIRE_OFF_AT_BOOT : 0) | (wiring & 2 ? WIRE_STRANGER : 0) |
			   (wiring & 4 ? WIRE_FIGURES : 0);
	struct auo_times times;
	struct auo_rig *rig;
	ktime_t loaded;
	s64 from_load;

	if (!ours && edp != sheet->edp)
		return;

	rig = auo_rig_create(test, sheet, (ours ? how : WIRE_EXTERNAL) | (lvds ? WIRE_TIMING : 0) |
					  (sheet->edp ? WIRE_AUX : 0));
	if (lvds)
		auo_rig_as_panel_lvds(rig);
	if (edp)
		auo_rig_set_string(rig, "compatible", "edp-panel");

	loaded = ktime_get_boottime();
	auo_rig_bind(rig);
	auo_rig_try_probe(rig);
	auo_rig_on(rig);
	from_load = ktime_us_delta(rig->judge->rose[PIN_LIGHT], loaded);
	auo_rig_off(rig);
	auo_rig_sleep_us(5 * USEC_PER_SEC);

	times = auo_rig_measure(rig);
	auo_rig_off(rig);
	auo_rig_sleep_us(5 * USEC_PER_SEC);

	if (ours && !wiring)
		print_row(rig, "floor", auo_rig_floor(rig), auo_rig_floor(rig).wake, 0);
	print_row(rig, driver, times, from_load, auo_virtual_verdict(rig->vp));
}

static struct kunit_case bench_cases[] = {
	KUNIT_CASE_PARAM(measure, sheet_gen_params),
	{ }
};

static struct kunit_suite bench_suite = {
	.name = "auo_notebook_bench",
	.test_cases = bench_cases,
};

kunit_test_suite(bench_suite);

MODULE_DESCRIPTION("AUO notebook panel tests: benchmark");
MODULE_LICENSE("GPL");

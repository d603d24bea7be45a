// SPDX-License-Identifier: GPL-2.0-only
/*
 * Every order of events, breadth first. An order is extended only if it ends in
 * a state that no earlier one did, going by the requests and the pins' edges.
 */

#include <linux/jhash.h>
#include <linux/platform_device.h>
#include <linux/pm.h>

#include "mock/rig.h"

#define MAX_DEPTH	5
#define MAX_STATES	2048
/* An order takes up to eleven seconds, and KUnit gives a parameter 300. */
#define STATES_A_BATCH	2

static unsigned int depth = 3;
module_param(depth, uint, 0444);
MODULE_PARM_DESC(depth, "Events in the longest order, up to 5");

enum event {
	PREPARE, ENABLE, DISABLE, UNPREPARE, DIM, BRIGHTEN, PROBE, SUSPEND, RESUME,
	NAP, SLEEP, TAKE_RAIL, DROP_RAIL, NUM_EVENTS
};

static const char *const event_names[NUM_EVENTS] = {
	"prepare", "enable", "disable", "unprepare", "dim", "brighten", "probe", "suspend",
	"resume", "nap", "sleep", "take rail", "drop rail",
};

struct order {
	u8 length;
	u8 events[MAX_DEPTH];
};

/* What has been asked for so far. */
struct asked {
	bool prepared, enabled, dim, probed, suspended, had_video;
};

static const struct auo_board kinds[] = {
	AUO_BOARD("b156xw02-v7", WIRE_EDID | WIRE_NO_SWITCH),
	AUO_BOARD("b156han04.4", WIRE_EDID | WIRE_NO_SWITCH),
	AUO_BOARD("notebook-lvds", WIRE_STRANGER | WIRE_NO_SWITCH),
	AUO_BOARD("notebook-edp", WIRE_STRANGER | WIRE_AUX_LIGHT),
	AUO_BOARD("b156xw02-v7", WIRE_STRANGER | WIRE_FIGURES | WIRE_OFF_AT_BOOT),
	AUO_BOARD("b156htn03.4", WIRE_STRANGER | WIRE_FIGURES | WIRE_OFF_AT_BOOT),
};

static struct search {
	const struct auo_board *kind;
	struct order orders[MAX_STATES];
	u64 states[MAX_STATES];
	unsigned int found, extended, tried;
} the_search;

/* Longer than any hold, or the off time. */
static u32 long_sleep_ms(const struct auo_rig *rig)
{
	return max(rig->sheet->off_time_ms, 500U) + 100;
}

static void call_pm(struct auo_rig *rig, int (*callback)(struct device *dev))
{
	KUNIT_EXPECT_EQ(rig->test, callback(rig->dev), 0);
}

/* Return the rules that the event itself breaks, whatever a driver does. */
static unsigned long happen(struct auo_rig *rig, struct asked *asked, enum event event)
{
	struct drm_panel *panel = rig->panel;
	const struct dev_pm_ops *pm = rig->dev->driver->pm;
	bool video = asked->prepared && asked->enabled;
	struct auo_virtual *vp = rig->vp;

	/* A host that has prepared, and then does something else, keeps VDD idle itself. */
	if (asked->prepared && !asked->enabled && event != ENABLE && event != UNPREPARE)
		rig->judge->idle_excused = true;

	switch (event) {
	case PREPARE:
		KUNIT_EXPECT_EQ(rig->test, panel->funcs->prepare(panel), 0);
		auo_virtual_set(vp, PIN_VIDEO, asked->enabled);
		asked->prepared = true;
		break;
	case ENABLE:
		auo_virtual_set(vp, PIN_VIDEO, asked->prepared);
		if (panel->funcs->enable)
			panel->funcs->enable(panel);
		asked->enabled = true;
		asked->had_video |= asked->prepared;
		break;
	case DISABLE:
		if (panel->funcs->disable)
			panel->funcs->disable(panel);
		auo_virtual_set(vp, PIN_VIDEO, false);
		asked->enabled = false;
		break;
	case UNPREPARE:
		/* With no disable first, video ends unannounced. */
		auo_virtual_set(vp, PIN_VIDEO, false);
		panel->funcs->unprepare(panel);
		asked->prepared = false;
		/* The host has broken the rule for this dark edge, so do not judge it twice. */
		if (video)
			rig->judge->fell[PIN_LIGHT] = 0;
		/* A climb that is under way cannot know, and still lights the panel. */
		return video ? BIT(RULE_DARK_TO_VIDEO_OFF) | BIT(RULE_VIDEO_TO_LIGHT) : 0;
	case DIM:
	case BRIGHTEN:
		asked->dim = event == DIM;
		KUNIT_EXPECT_EQ(rig->test, auo_rig_set_brightness(rig, !asked->dim), 0);
		break;
	case PROBE:
		/* While the system sleeps no EDID can be read, and then a stranger has no mode. */
		KUNIT_EXPECT_TRUE(rig->test, auo_rig_try_probe(rig) ||
				  (asked->suspended && rig->wiring & WIRE_STRANGER));
		asked->probed = true;
		break;
	case SUSPEND:
		if (asked->suspended)
			break;
		call_pm(rig, pm->suspend);
		/* A host that is on may yet turn off, so its late phase waits for the resume. */
		if (!asked->prepared)
			call_pm(rig, pm->suspend_late);
		asked->suspended = true;
		break;
	case RESUME:
		if (!asked->suspended)
			break;
		call_pm(rig, pm->suspend_late);
		call_pm(rig, pm->resume);
		asked->suspended = false;
		return video ? BIT(RULE_VIDEO_OFF_TO_VDD_OFF) : 0;
	case NAP:
		auo_rig_sleep_us(rig->sheet->idle_max_ms * USEC_PER_MSEC * 3 / 10);
		break;
	case SLEEP:
		auo_rig_sleep_us(long_sleep_ms(rig) * USEC_PER_MSEC);
		if (rig->sheet->edp && !asked->prepared && auo_virtual_get(vp, PIN_VDD))
			auo_rig_sleep_us(AUO_HANDOVER_US);
		break;
	case TAKE_RAIL:
		auo_rig_share_vdd(rig, true);
		return BIT(RULE_OFF_TIME);
	case DROP_RAIL:
		auo_rig_share_vdd(rig, false);
		break;
	case NUM_EVENTS:
		break;
	}

	return 0;
}

/* Return whether the light is wrong: on when it must not be, or still off after a sleep. */
static bool step(struct auo_rig *rig, struct asked *asked, enum event event)
{
	unsigned long before = auo_virtual_verdict(rig->vp);
	unsigned long not_ours = happen(rig, asked, event) & ~before;
	/* The kernel's AUX backlight only dims at brightness 0. */
	bool dark = asked->suspended || (asked->dim && !(rig->wiring & WIRE_AUX_LIGHT));
	bool wanted = asked->prepared && asked->enabled && !dark;

	rig->judge->broken &= ~not_ours;

	return auo_virtual_get(rig->vp, PIN_LIGHT) ? !wanted : wanted && event == SLEEP;
}

static u64 state_of(struct auo_rig *rig, const struct asked *asked)
{
	const struct auo_judge *judge = rig->judge;
	u32 words[NUM_PINS + 1];
	u32 seed = jhash(asked, sizeof(*asked), 0);

	for (int pin = 0; pin < NUM_PINS; pin++) {
		bool level = auo_virtual_get(rig->vp, pin);
		s64 age = ktime_ms_delta(ktime_get_boottime(),
					 level ? judge->rose[pin] : judge->fell[pin]);

		words[pin] = min_t(s64, age, long_sleep_ms(rig) - 1) << 1 | level;
	}
	words[NUM_PINS] = !!rig->other_user << 1 | judge->idle_excused;

	return (u64)jhash2(words, ARRAY_SIZE(words), seed) << 32 |
	       jhash2(words, ARRAY_SIZE(words), ~seed);
}

/* Run it on a fresh driver, tidy up, and do a proper cycle. Return what went wrong, if anything. */
static const char *try_order(struct auo_rig *rig, const struct order *order, u64 *state)
{
	static const enum event tidy_up[] = { DISABLE, UNPREPARE, RESUME, DROP_RAIL, BRIGHTEN };
	struct asked asked = { };
	bool wrong_light = false;
	unsigned long broken;

	auo_rig_rebind(rig);
	auo_rig_sleep_us(long_sleep_ms(rig) * USEC_PER_MSEC);
	rig->judge->broken = 0;

	for (int i = 0; i < order->length; i++)
		wrong_light |= step(rig, &asked, order->events[i]);
	*state = state_of(rig, &asked);

	for (int i = 0; i < ARRAY_SIZE(tidy_up); i++)
		if (asked.enabled || tidy_up[i] != DISABLE)
			wrong_light |= step(rig, &asked, tidy_up[i]);

	auo_rig_on(rig);
	wrong_light |= !auo_virtual_get(rig->vp, PIN_LIGHT);
	auo_rig_off(rig);
	auo_rig_sleep_us(rig->sheet->idle_max_ms * USEC_PER_MSEC);

	broken = auo_virtual_verdict(rig->vp) & ~rig->excused;
	if (broken)
		return auo_rule_names[__ffs(broken)];
	if (auo_virtual_get(rig->vp, PIN_SUPPLY) || auo_virtual_get(rig->vp, PIN_VLED))
		return "a rail is left on";

	return wrong_light ? "the light" : NULL;
}

static void note_state(struct kunit *test, struct search *search, const struct order *order,
		       u64 state)
{
	for (int i = 0; i < search->found; i++)
		if (search->states[i] == state)
			return;

	KUNIT_ASSERT_LT(test, search->found, MAX_STATES);
	search->states[search->found] = state;
	search->orders[search->found++] = *order;
}

static void extend(struct auo_rig *rig, struct search *search, struct order order)
{
	const unsigned int last = order.length++;

	for (int event = 0; event < NUM_EVENTS; event++) {
		const char *wrong;
		char names[64] = "";
		u64 state;

		order.events[last] = event;
		wrong = try_order(rig, &order, &state);
		search->tried++;
		if (!wrong && order.length < min_t(unsigned int, depth, MAX_DEPTH))
			note_state(rig->test, search, &order, state);

		for (int i = 0; wrong && i < order.length; i++) {
			strlcat(names, event_names[order.events[i]], sizeof(names));
			strlcat(names, "; ", sizeof(names));
		}
		if (wrong)
			KUNIT_FAIL(rig->test, "%swrong: %s", names, wrong);
	}
}

/* The parameters come as the search finds them. The first order of a kind is the empty one. */
static const void *auo_next_batch(struct kunit *test, const void *last, char *desc)
{
	struct search *search = &the_search;

	if (!last || search->extended == search->found) {
		search->kind = last ? search->kind + 1 : kinds;
		search->found = 1;
		search->extended = 0;
		search->tried = 0;
	}

	if (search->kind == kinds + ARRAY_SIZE(kinds))
		return NULL;

	snprintf(desc, KUNIT_PARAM_DESC_SIZE, "%s from state %u", search->kind->name,
		 search->extended);

	return search;
}

static void every_order_keeps_every_rule(struct kunit *test)
{
	struct search *search = (struct search *)test->param_value;
	unsigned int first = search->extended;
	struct auo_rig *rig;

	/* First, so that the search moves on even if this batch is cut short. */
	search->extended = min(first + STATES_A_BATCH, search->found);

	if (!IS_ENABLED(CONFIG_PM_SLEEP))
		kunit_skip(test, "no PM_SLEEP");

	if (search->kind->wiring & WIRE_AUX_LIGHT && !AUO_HAS_AUX_BUS)
		kunit_skip(test, "no AUX bus");

	rig = auo_rig_of(test, search->kind);
	rig->vp->vedid_is_vdd = true;
	auo_rig_bind(rig);

	for (int i = first; i < search->extended; i++)
		extend(rig, search, search->orders[i]);

	if (search->extended == search->found)
		kunit_info(test, "%s: %u orders from %u states\n", search->kind->name,
			   search->tried, search->found);
}

/* The search is worth nothing unless it can fail. */
static void orders_convict_panel_lvds(struct kunit *test)
{
	struct auo_rig *rig = auo_rig_create(test, auo_sheet_find("auo,b156xw02-v7"),
					     WIRE_EXTERNAL | WIRE_TIMING);
	const struct order order = { 2, { PREPARE, ENABLE } };
	u64 state;

	if (!driver_find("panel-lvds", &platform_bus_type))
		kunit_skip(test, "panel-lvds is not loaded");

	auo_rig_as_panel_lvds(rig);
	auo_rig_bind(rig);
	KUNIT_EXPECT_NOT_ERR_OR_NULL(test, try_order(rig, &order, &state));
}

/* From deeper than the search goes by default: video ends before the driver has counted on it. */
static void unannounced_video_delays_the_cut(struct kunit *test)
{
	const struct order order = { 5, { ENABLE, PREPARE, DISABLE, SUSPEND, RESUME } };
	struct auo_rig *rig;
	u64 state;

	if (!IS_ENABLED(CONFIG_PM_SLEEP))
		kunit_skip(test, "no PM_SLEEP");

	rig = auo_rig_bound(test, auo_sheet_find("auo,b154pw02-v1"), WIRE_PLAIN);
	KUNIT_EXPECT_FALSE(test, try_order(rig, &order, &state));
}

static struct kunit_case orders_cases[] = {
	KUNIT_CASE_PARAM(every_order_keeps_every_rule, auo_next_batch),
	KUNIT_CASE(orders_convict_panel_lvds),
	KUNIT_CASE(unannounced_video_delays_the_cut),
	{ }
};

static struct kunit_suite orders_suite = {
	.name = "auo_notebook_orders",
	.test_cases = orders_cases,
};

kunit_test_suite(orders_suite);

MODULE_DESCRIPTION("AUO notebook panel tests: every order of calls");
MODULE_LICENSE("GPL");

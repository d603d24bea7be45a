// SPDX-License-Identifier: GPL-2.0-only
/*
 * Try every sequence of events, breadth first, and check the pins throughout. A
 * sequence is extended only if no earlier one ended in the same state, which is
 * made up of the requests so far and of each pin's level and age.
 */

#include <linux/device.h>
#include <linux/jhash.h>
#include <linux/pm.h>

#include "mock/fixture.h"

#define MAX_DEPTH	5
#define MAX_STATES	2048
/* One sequence takes up to 11 s, and KUnit stops a parameter after 300 s. */
#define STATES_A_BATCH	2

static unsigned int depth = 3;
module_param(depth, uint, 0444);
MODULE_PARM_DESC(depth, "Maximum number of events in a sequence, up to 5");

enum event {
	PREPARE, ENABLE, DISABLE, UNPREPARE, DIM, BRIGHTEN, PROBE, SUSPEND, RESUME,
	SHORT_SLEEP, LONG_SLEEP, TAKE_RAIL, DROP_RAIL, FAILING_PREPARE, NUM_EVENTS
};

static const char *const event_names[NUM_EVENTS] = {
	"prepare", "enable", "disable", "unprepare", "dim", "brighten", "probe", "suspend",
	"resume", "short sleep", "long sleep", "take rail", "drop rail", "failing prepare",
};

struct sequence {
	u8 length;
	u8 events[MAX_DEPTH];
};

/* This is the test's own record of what the events so far have requested. */
struct requests {
	bool prepared, enabled, dim, probed, suspended, had_video;
	/* These keep the states after a failed prepare apart from those without one. */
	bool had_failure, enabled_since_failure;
};

static const struct auo_board kinds[] = {
	AUO_BOARD("b156xw02-v7", WIRE_EDID | WIRE_NO_SWITCH),
	AUO_BOARD("b156han04.4", WIRE_EDID | WIRE_NO_SWITCH),
	AUO_BOARD("notebook-lvds", WIRE_UNKNOWN_PANEL | WIRE_NO_SWITCH),
	AUO_BOARD("notebook-edp", WIRE_UNKNOWN_PANEL | WIRE_AUX_BACKLIGHT),
	AUO_BOARD("b156xw02-v7", WIRE_UNKNOWN_PANEL | WIRE_NODE_DELAYS | WIRE_OFF_AT_BOOT),
	AUO_BOARD("b156htn03.4", WIRE_UNKNOWN_PANEL | WIRE_NODE_DELAYS | WIRE_OFF_AT_BOOT),
};

static struct search {
	const struct auo_board *kind;
	struct sequence sequences[MAX_STATES];
	u64 states[MAX_STATES];
	unsigned int found, extended, tried;
} the_search;

/* A long sleep outlasts both the delayed VDD-off and the off time. */
static u32 long_sleep_ms(const struct auo_fixture *fx)
{
	return max(fx->spec->off_time_ms, 500U) + 100;
}

static void call_pm(struct auo_fixture *fx, int (*callback)(struct device *dev))
{
	KUNIT_EXPECT_EQ(fx->test, callback(fx->dev), 0);
}

/*
 * Prepare while the supply refuses to switch on. If the supply is on already,
 * there is nothing to fail, and this is an ordinary prepare.
 */
static int prepare_with_a_dead_supply(struct auo_fixture *fx)
{
	bool dead = !auo_virtual_get(fx->vp, PIN_SUPPLY);
	int ret;

	fx->vp->stuck_pins = dead ? BIT(PIN_SUPPLY) : 0;
	ret = fx->panel->funcs->prepare(fx->panel);
	fx->vp->stuck_pins = 0;
	KUNIT_EXPECT_EQ(fx->test, ret, dead ? -EIO : 0);

	return ret;
}

/* Run one event. Return the rules that it violates by itself, whatever the driver does. */
static unsigned long run_event(struct auo_fixture *fx, struct requests *requests, enum event event)
{
	struct drm_panel *panel = fx->panel;
	const struct dev_pm_ops *pm = fx->dev->driver->pm;
	bool video = requests->prepared && requests->enabled;
	struct auo_virtual *vp = fx->vp;

	/* If the host prepares and then does something else, the idle VDD is its own fault. */
	if (requests->prepared && !requests->enabled && event != ENABLE && event != UNPREPARE)
		fx->checker->idle_expected = true;

	switch (event) {
	case PREPARE:
		KUNIT_EXPECT_EQ(fx->test, panel->funcs->prepare(panel), 0);
		auo_virtual_set(vp, PIN_VIDEO, requests->enabled);
		requests->prepared = true;
		break;
	case FAILING_PREPARE:
		requests->prepared = !prepare_with_a_dead_supply(fx);
		auo_virtual_set(vp, PIN_VIDEO, requests->prepared && requests->enabled);
		if (!requests->prepared) {
			requests->had_failure = true;
			requests->enabled_since_failure = false;
		}
		break;
	case ENABLE:
		auo_virtual_set(vp, PIN_VIDEO, requests->prepared);
		if (panel->funcs->enable)
			panel->funcs->enable(panel);
		requests->enabled = true;
		requests->enabled_since_failure = requests->had_failure;
		requests->had_video |= requests->prepared;
		break;
	case DISABLE:
		if (panel->funcs->disable)
			panel->funcs->disable(panel);
		auo_virtual_set(vp, PIN_VIDEO, false);
		requests->enabled = false;
		break;
	case UNPREPARE:
		/* If no disable came first, video ends without the driver being told. */
		auo_virtual_set(vp, PIN_VIDEO, false);
		panel->funcs->unprepare(panel);
		requests->prepared = false;
		/*
		 * The host has already violated the delay from backlight off to video
		 * off. Forget this edge, so that the next end of video is not blamed
		 * for it.
		 */
		if (video)
			fx->checker->fell[PIN_BACKLIGHT] = 0;
		/* A power-up that is under way cannot know, and still turns the backlight on. */
		return video ? BIT(RULE_BACKLIGHT_TO_VIDEO_OFF) | BIT(RULE_VIDEO_TO_BACKLIGHT) : 0;
	case DIM:
	case BRIGHTEN:
		requests->dim = event == DIM;
		KUNIT_EXPECT_EQ(fx->test, auo_fixture_set_brightness(fx, !requests->dim), 0);
		break;
	case PROBE:
		/* No EDID can be read during suspend, so an unknown panel may have no mode. */
		KUNIT_EXPECT_TRUE(fx->test, auo_fixture_try_probe(fx) ||
				  (requests->suspended && fx->wiring & WIRE_UNKNOWN_PANEL));
		requests->probed = true;
		break;
	case SUSPEND:
		if (requests->suspended)
			break;
		call_pm(fx, pm->suspend);
		/* A host that is on may still turn off, so the late phase is left to RESUME. */
		if (!requests->prepared)
			call_pm(fx, pm->suspend_late);
		requests->suspended = true;
		break;
	case RESUME:
		if (!requests->suspended)
			break;
		call_pm(fx, pm->suspend_late);
		call_pm(fx, pm->resume);
		requests->suspended = false;
		return video ? BIT(RULE_VIDEO_OFF_TO_VDD_OFF) : 0;
	case SHORT_SLEEP:
		auo_fixture_sleep_us(fx->spec->idle_max_ms * USEC_PER_MSEC * 3 / 10);
		break;
	case LONG_SLEEP:
		auo_fixture_sleep_us(long_sleep_ms(fx) * USEC_PER_MSEC);
		if (fx->spec->edp && !requests->prepared && auo_virtual_get(vp, PIN_VDD))
			auo_fixture_sleep_us(AUO_HANDOVER_US);
		break;
	case TAKE_RAIL:
		auo_fixture_share_vdd(fx, true);
		return BIT(RULE_OFF_TIME);
	case DROP_RAIL:
		auo_fixture_share_vdd(fx, false);
		break;
	case NUM_EVENTS:
		break;
	}

	return 0;
}

/*
 * Run one event, and return whether the backlight is wrong: on when it must be off,
 * or still off after a long sleep when it must be on.
 */
static bool step(struct auo_fixture *fx, struct requests *requests, enum event event)
{
	unsigned long before = auo_virtual_violations(fx->vp);
	unsigned long not_ours = run_event(fx, requests, event) & ~before;
	/* The kernel's AUX backlight stays enabled at brightness 0. */
	bool blanked = requests->suspended || (requests->dim && !(fx->wiring & WIRE_AUX_BACKLIGHT));
	bool expect_on = requests->prepared && requests->enabled && !blanked;

	fx->checker->violations &= ~not_ours;

	if (auo_virtual_get(fx->vp, PIN_BACKLIGHT))
		return !expect_on;

	return expect_on && event == LONG_SLEEP;
}

static u64 state_of(struct auo_fixture *fx, const struct requests *requests)
{
	const struct auo_checker *checker = fx->checker;
	u32 words[NUM_PINS + 1];
	u32 seed = jhash(requests, sizeof(*requests), 0);

	for (int pin = 0; pin < NUM_PINS; pin++) {
		bool level = auo_virtual_get(fx->vp, pin);
		s64 age = ktime_ms_delta(ktime_get_boottime(),
					 level ? checker->rose[pin] : checker->fell[pin]);

		words[pin] = min_t(s64, age, long_sleep_ms(fx) - 1) << 1 | level;
	}
	words[NUM_PINS] = !!fx->other_user << 1 | checker->idle_expected;

	return (u64)jhash2(words, ARRAY_SIZE(words), seed) << 32 |
	       jhash2(words, ARRAY_SIZE(words), ~seed);
}

/*
 * Run @sequence on a freshly bound driver, undo its requests, and then run one
 * plain on/off cycle. Return what went wrong, or NULL. @state is the state after
 * @sequence itself.
 */
static const char *try_sequence(struct auo_fixture *fx, const struct sequence *sequence, u64 *state)
{
	static const enum event tidy_up[] = { DISABLE, UNPREPARE, RESUME, DROP_RAIL, BRIGHTEN };
	struct requests requests = { };
	bool wrong_backlight = false;
	unsigned long violations;

	auo_fixture_rebind(fx);
	auo_fixture_sleep_us(long_sleep_ms(fx) * USEC_PER_MSEC);
	fx->checker->violations = 0;

	for (int i = 0; i < sequence->length; i++)
		wrong_backlight |= step(fx, &requests, sequence->events[i]);
	*state = state_of(fx, &requests);

	/* Only a long sleep shows that the panel has recovered, so do not spend depth on one. */
	if (requests.had_failure && requests.prepared && requests.enabled)
		wrong_backlight |= step(fx, &requests, LONG_SLEEP);

	for (int i = 0; i < ARRAY_SIZE(tidy_up); i++)
		if (requests.enabled || tidy_up[i] != DISABLE)
			wrong_backlight |= step(fx, &requests, tidy_up[i]);

	auo_fixture_on(fx);
	wrong_backlight |= !auo_virtual_get(fx->vp, PIN_BACKLIGHT);
	auo_fixture_off(fx);
	auo_fixture_sleep_us(fx->spec->idle_max_ms * USEC_PER_MSEC);

	violations = auo_virtual_violations(fx->vp) & ~fx->expected_violations;
	if (violations)
		return auo_rule_names[__ffs(violations)];
	if (auo_virtual_get(fx->vp, PIN_SUPPLY) || auo_virtual_get(fx->vp, PIN_VLED))
		return "a rail is left on";

	return wrong_backlight ? "the backlight" : NULL;
}

static void note_state(struct kunit *test, struct search *search, const struct sequence *sequence,
		       u64 state)
{
	for (int i = 0; i < search->found; i++)
		if (search->states[i] == state)
			return;

	KUNIT_ASSERT_LT(test, search->found, MAX_STATES);
	search->states[search->found] = state;
	search->sequences[search->found++] = *sequence;
}

static void extend(struct auo_fixture *fx, struct search *search, struct sequence sequence)
{
	const unsigned int last = sequence.length++;

	for (int event = 0; event < NUM_EVENTS; event++) {
		const char *wrong;
		char names[96] = "";
		u64 state;

		sequence.events[last] = event;
		wrong = try_sequence(fx, &sequence, &state);
		search->tried++;
		if (!wrong && sequence.length < min_t(unsigned int, depth, MAX_DEPTH))
			note_state(fx->test, search, &sequence, state);

		for (int i = 0; wrong && i < sequence.length; i++) {
			strlcat(names, event_names[sequence.events[i]], sizeof(names));
			strlcat(names, "; ", sizeof(names));
		}
		if (wrong)
			KUNIT_FAIL(fx->test, "%swrong: %s", names, wrong);
	}
}

/*
 * Generate a parameter for each batch of states, as the search finds them. The
 * search of each kind of board starts from the empty sequence.
 */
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

static void every_sequence_keeps_every_rule(struct kunit *test)
{
	struct search *search = (struct search *)test->param_value;
	unsigned int first = search->extended;
	struct auo_fixture *fx;

	/* Do this first, so that the search moves on even if this batch is skipped or aborted. */
	search->extended = min(first + STATES_A_BATCH, search->found);

	if (!IS_ENABLED(CONFIG_PM_SLEEP))
		kunit_skip(test, "no PM_SLEEP");

	fx = auo_fixture_from_board(test, search->kind);
	fx->vp->vedid_is_vdd = true;
	auo_fixture_bind(fx);

	for (int i = first; i < search->extended; i++)
		extend(fx, search, search->sequences[i]);

	if (search->extended == search->found)
		kunit_info(test, "%s: %u sequences from %u states\n", search->kind->name,
			   search->tried, search->found);
}

static const struct control {
	const char *name;
	struct sequence sequence;
	const char *verdict;
} controls[] = {
	{ "no event", { 0 }, "nothing" },
	{ "on", { 2, { PREPARE, ENABLE } }, "nothing" },
	{ "on and off", { 4, { PREPARE, ENABLE, DISABLE, UNPREPARE } }, "nothing" },
	{ "enable before prepare", { 2, { ENABLE, PREPARE } }, "video to light" },
	{ "unprepare without disable", { 3, { PREPARE, ENABLE, UNPREPARE } }, "the backlight" },
};

KUNIT_ARRAY_PARAM_DESC(control, controls, name);

/*
 * This is the negative control. The naive driver passes the plain cycle that
 * ends every try, so a failure here can only come from the sequence itself.
 */
static void naive_driver_fails_only_odd_sequences(struct kunit *test)
{
	struct auo_fixture *fx = auo_fixture_with_naive_driver(test);
	const struct control *control = test->param_value;
	const char *wrong;
	u64 state;

	wrong = try_sequence(fx, &control->sequence, &state);
	KUNIT_EXPECT_STREQ(test, wrong ?: "nothing", control->verdict);
}

/*
 * This sequence is longer than the default depth. Video starts after an early
 * enable, and ends before the driver expects it to have begun. VDD must still wait
 * for its end.
 */
static void unannounced_video_delays_vdd_off(struct kunit *test)
{
	const struct sequence sequence = { 5, { ENABLE, PREPARE, DISABLE, SUSPEND, RESUME } };
	struct auo_fixture *fx;
	u64 state;

	if (!IS_ENABLED(CONFIG_PM_SLEEP))
		kunit_skip(test, "no PM_SLEEP");

	fx = auo_fixture_bound(test, auo_spec_find("auo,b154pw02-v1"), WIRE_PLAIN);
	KUNIT_EXPECT_FALSE(test, try_sequence(fx, &sequence, &state));
}

static struct kunit_case orders_cases[] = {
	KUNIT_CASE_PARAM(every_sequence_keeps_every_rule, auo_next_batch),
	KUNIT_CASE_PARAM(naive_driver_fails_only_odd_sequences, control_gen_params),
	KUNIT_CASE(unannounced_video_delays_vdd_off),
	{ }
};

static struct kunit_suite orders_suite = {
	.name = "auo_notebook_orders",
	.test_cases = orders_cases,
};

kunit_test_suite(orders_suite);

MODULE_DESCRIPTION("AUO notebook panel tests: every sequence of calls");
MODULE_LICENSE("GPL");

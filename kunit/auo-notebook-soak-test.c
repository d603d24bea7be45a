// SPDX-License-Identifier: GPL-2.0-only
/*
 * On and off at random, behind slow hosts and on shared rails, with calls that
 * fail and a panel that misbehaves, while others call too.
 */

#include <linux/kthread.h>
#include <linux/prandom.h>

#include "mock/rig.h"

/* The driver keeps its EDID, so only a fresh binding reads one again. */
#define CYCLES_A_BINDING	50U

static unsigned int cycles = 20;
module_param(cycles, uint, 0444);
MODULE_PARM_DESC(cycles, "On/off cycles a panel; KUnit's timeout allows about 200");

static unsigned int seed = 1;
module_param(seed, uint, 0444);
MODULE_PARM_DESC(seed, "Chooses the wiring, the gaps and the writes");

KUNIT_ARRAY_PARAM_DESC(sheet, auo_sheets, compatible);

struct meddler {
	struct auo_rig *rig;
	struct rnd_state random;
	void (*act)(struct meddler *meddler);
	u32 longest_pause_ms;
	struct task_struct *thread;
	unsigned int acts;
};

static u32 below(struct rnd_state *random, u32 limit)
{
	return prandom_u32_state(random) % limit;
}

static void write_brightness(struct meddler *meddler)
{
	struct auo_rig *rig = meddler->rig;
	int most = rig->backlight->props.max_brightness;
	const int levels[] = { 0, 1, most, below(&meddler->random, most) };

	if (below(&meddler->random, 4))
		auo_rig_set_brightness(rig, levels[below(&meddler->random, ARRAY_SIZE(levels))]);
	else
		auo_rig_set_blank(rig, !below(&meddler->random, 3));
}

static void probe_connector(struct meddler *meddler)
{
	struct auo_rig *rig = meddler->rig;

	/* A stranger has no mode until a read succeeds. */
	KUNIT_EXPECT_TRUE(rig->test, auo_rig_try_probe(rig) || rig->wiring & WIRE_STRANGER);
}

static int meddle(void *data)
{
	struct meddler *meddler = data;

	while (!kthread_should_stop()) {
		meddler->act(meddler);
		meddler->acts++;
		auo_rig_sleep_us(below(&meddler->random,
				       meddler->longest_pause_ms * USEC_PER_MSEC));
	}

	return 0;
}

/* Half of the gaps fall around the end of the hold, where the races are. */
static u32 gap_us(struct rnd_state *random, const struct auo_rig *rig)
{
	int limit = rig->sheet->idle_max_ms * USEC_PER_MSEC;
	int hold = min_t(int, limit * 2 / 5, limit - rig->lead_us - 2000) - rig->lag_us;

	hold = max(hold, 500);
	if (below(random, 2))
		return hold - 500 + below(random, 1000);

	return below(random, below(random, 2) ? hold : 800 * USEC_PER_MSEC);
}

static void soak_one_binding(struct auo_rig *rig, struct rnd_state *random, unsigned int count)
{
	struct meddler meddlers[] = {
		{ .act = write_brightness, .longest_pause_ms = 1500 },
		{ .act = probe_connector, .longest_pause_ms = 5000 },
	};
	/* A slow host takes up to seven tenths of the limit, each way. */
	u32 slowest = rig->sheet->idle_max_ms * USEC_PER_MSEC * 7 / 10;
	bool shared = rig->wiring & WIRE_NO_SWITCH && below(random, 2);

	rig->lead_us = below(random, 2) *
		       below(random, slowest - rig->sheet->vdd_to_video_ms * USEC_PER_MSEC);
	rig->lag_us = below(random, 2) * below(random, slowest);
	rig->vp->vedid_is_vdd = below(random, 2);
	rig->vp->edid_absent = !below(random, 4);
	rig->vp->ddc_us_per_byte = below(random, 3) ? 90 : below(random, 8000);
	rig->vp->garbled_byte = below(random, EDID_LENGTH);
	rig->vp->garbled_reads = below(random, 2) * below(random, 8);
	auo_rig_bind(rig);
	auo_rig_settle(rig);

	for (int i = 0; i < ARRAY_SIZE(meddlers); i++) {
		meddlers[i].rig = rig;
		prandom_seed_state(&meddlers[i].random, prandom_u32_state(random));
		meddlers[i].thread = kthread_run(meddle, &meddlers[i], "auo-soak");
	}

	/* So that the first modeset meets the first EDID read at any stage. */
	auo_rig_sleep_us(below(random, 50 * USEC_PER_MSEC));

	while (count--) {
		WRITE_ONCE(rig->vp->hpd_ms, below(random, 4));
		/* A power cycle mends HPD only where it can be seen, and VDD really falls. */
		if (!shared && !(rig->wiring & WIRE_NO_HPD_GPIO) && !below(random, 30))
			WRITE_ONCE(rig->vp->hpd_from_power_up,
				   rig->judge->rises[PIN_VDD] + below(random, 4));
		WRITE_ONCE(rig->vp->faults, 0);
		auo_rig_on(rig);
		/*
		 * Not the other user's calls, nor those without which the host has no panel,
		 * nor pwm-backlight's, which leaves its supply on for good if one fails.
		 */
		WRITE_ONCE(rig->vp->calls_to_fault, below(random, 8));
		WRITE_ONCE(rig->vp->faults, !shared && rig->sheet->led && !below(random, 4));
		auo_rig_sleep_us(below(random, 100 * USEC_PER_MSEC));
		auo_rig_share_vdd(rig, shared && !below(random, 3));
		auo_rig_off(rig);
		auo_rig_sleep_us(gap_us(random, rig));

		/* The other user lets go now, or stays for the next cycle. */
		if (rig->other_user && (!count || below(random, 2))) {
			auo_rig_share_vdd(rig, false);
			auo_rig_sleep_us(gap_us(random, rig));
		}
	}

	for (int i = 0; i < ARRAY_SIZE(meddlers); i++) {
		if (!IS_ERR(meddlers[i].thread))
			kthread_stop(meddlers[i].thread);
		KUNIT_EXPECT_GT(rig->test, meddlers[i].acts, 0);
	}

	auo_rig_settle(rig);
	rig->vp->faults = 0;
	auo_rig_expect_off(rig);
	auo_rig_unbind(rig);
}

static void random_cycles_keep_every_rule(struct kunit *test)
{
	const struct auo_sheet *sheet = test->param_value;
	unsigned int wiring = WIRE_NO_SWITCH | WIRE_OFF_AT_BOOT | WIRE_STRANGER;
	struct rnd_state random;
	struct auo_rig *rig;

	prandom_seed_state(&random, (u64)seed << 8 | (sheet - auo_sheets));
	if (sheet->led)
		wiring |= WIRE_NO_VLED | WIRE_NO_LED_ENABLE | WIRE_INVERTED | WIRE_NO_HPD_GPIO;
	wiring &= prandom_u32_state(&random);
	rig = auo_rig_create(test, sheet, WIRE_EDID | wiring);
	if (wiring & WIRE_STRANGER)
		auo_rig_give_figures(rig, sheet);

	for (unsigned int done = 0; done < cycles; done += CYCLES_A_BINDING)
		soak_one_binding(rig, &random, min(cycles - done, CYCLES_A_BINDING));

	KUNIT_EXPECT_EQ(test, rig->judge->rises[PIN_VIDEO], cycles);
}

static struct kunit_case soak_cases[] = {
	KUNIT_CASE_PARAM(random_cycles_keep_every_rule, sheet_gen_params),
	{ }
};

static struct kunit_suite soak_suite = {
	.name = "auo_notebook_soak",
	.test_cases = soak_cases,
};

kunit_test_suite(soak_suite);

MODULE_DESCRIPTION("AUO notebook panel tests: seeded soak");
MODULE_LICENSE("GPL");

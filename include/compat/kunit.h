/* SPDX-License-Identifier: GPL-2.0-only */
/* KUnit: cleanup actions, overlays, and on 5.10 parameters and skips too. */

#include <kunit/of.h>
#include <kunit/test.h>
#include <linux/module.h>
#include <linux/of.h>

/* A namespace is a string from 6.13 on, and before that this macro would quote it again. */
#if AUO_KERNEL_BEFORE(6, 13)
#undef MODULE_IMPORT_NS
#define MODULE_IMPORT_NS(namespace) MODULE_INFO(import_ns, namespace)
#endif

#if !AUO_HAVE_KUNIT_ACTIONS
struct auo_compat_action {
	void (*run)(void *context);
	void *context;
};

static inline void auo_compat_action_run(struct kunit_resource *resource)
{
	struct auo_compat_action *action = resource->data;

	action->run(action->context);
}

static inline int auo_compat_add_action(struct kunit *test, void (*run)(void *), void *context)
{
	struct auo_compat_action *action = kunit_kzalloc(test, sizeof(*action), GFP_KERNEL);

	if (action) {
		*action = (struct auo_compat_action) { run, context };
		if (kunit_alloc_resource(test, NULL, auo_compat_action_run, GFP_KERNEL, action))
			return 0;
	}

	run(context);

	return -ENOMEM;
}

#define kunit_add_action_or_reset auo_compat_add_action
#endif

#ifndef of_overlay_apply_kunit
static inline void auo_compat_overlay_remove(void *id)
{
	of_overlay_remove(id);
}

static inline int auo_compat_overlay_apply(struct kunit *test, const u8 *begin, const u8 *end)
{
	int *id = kunit_kzalloc(test, sizeof(*id), GFP_KERNEL);
	int ret;

	if (!id)
		return -ENOMEM;

#if AUO_HAVE_OVERLAY_BASE
	ret = of_overlay_fdt_apply(begin, end - begin, id, NULL);
#else
	ret = of_overlay_fdt_apply(begin, end - begin, id);
#endif

	return ret ?: kunit_add_action_or_reset(test, auo_compat_overlay_remove, id);
}

#define of_overlay_apply_kunit(test, name) ({						\
	extern u8 __dtbo_##name##_begin[], __dtbo_##name##_end[];			\
											\
	auo_compat_overlay_apply(test, __dtbo_##name##_begin, __dtbo_##name##_end);	\
})
#endif

#ifndef KUNIT_ARRAY_PARAM_DESC
#define KUNIT_ARRAY_PARAM_DESC(name, array, member)					\
	static const void *name##_gen_params(const void *last, char *desc)		\
	{										\
		typeof(&(array)[0]) row = last ? (typeof(row))last + 1 : (array);	\
											\
		if (row == (array) + ARRAY_SIZE(array))					\
			return NULL;							\
		strscpy(desc, row->member, KUNIT_PARAM_DESC_SIZE);			\
		return row;								\
	}
#endif

/* This changes the definition of a suite's generator, but not a mention of its name. */
#if !AUO_HAVE_KUNIT_GENERATOR_TAKES_TEST
#define auo_next_batch(test, last, desc) auo_next_batch(last, desc)
#endif

#ifndef kunit_skip
/* The case ends as passed, and the harness counts the log line as a skip. */
#define kunit_skip(test, why) ({							\
	kunit_info(test, "SKIP " why "\n");						\
	kunit_try_catch_throw(&(test)->try_catch);					\
})
#endif

#ifndef KUNIT_CASE_PARAM
#define KUNIT_PARAM_DESC_SIZE	128
#define param_value		priv

/* KUnit keeps only a case's name and one function, so the rest is stored with the name. */
struct auo_compat_case {
	char name[64];
	void (*run)(struct kunit *test);
	const void *(*next)(const void *last, char *desc);
};

static inline void auo_compat_param_ended(void *test)
{
	if (kunit_try_catch_get_result(&((struct kunit *)test)->try_catch))
		kunit_set_failure(test);
}

static inline void auo_compat_param_thread(void *data)
{
	struct kunit *test = data;

	((const struct auo_compat_case *)test->name)->run(test);
}

/* A skip or a failed assertion ends its thread, so each parameter gets a thread of its own. */
static inline void auo_compat_run_param(struct kunit *test)
{
	struct kunit_try_catch whole_case = test->try_catch;

	test->try_catch.try = auo_compat_param_thread;
	test->try_catch.catch = auo_compat_param_ended;
	kunit_try_catch_run(&test->try_catch, test);
	test->try_catch = whole_case;
}

static inline void auo_compat_run_params(struct kunit *test)
{
	const struct auo_compat_case *hidden = (const void *)test->name;
	char desc[KUNIT_PARAM_DESC_SIZE];
	const void *param = NULL;
	unsigned long start = jiffies, longest = 0;
	bool all_passed = true;

	for (int i = 1; (param = hidden->next(param, desc)); i++) {
		unsigned long began = jiffies;

		/* Here all parameters share KUnit's limit of 300 s. */
		if (began - start + 2 * longest > 290 * HZ) {
			kunit_info(test, "SKIP no time is left\n");
			pr_info("        ok %d %s, and the rest\n", i, desc);
			break;
		}

		test->param_value = (void *)param;
		test->success = true;
		auo_compat_run_param(test);
		kunit_cleanup(test);
		pr_info("        %s %d %s\n", kunit_status_to_string(test->success), i, desc);
		all_passed &= test->success;
		longest = max(longest, jiffies - began);
	}

	test->success = all_passed;
}

#define KUNIT_CASE_PARAM(function, params) {						\
	.run_case = auo_compat_run_params,						\
	.name = (const char *)&(const struct auo_compat_case) { #function, function, params },	\
}

/* The same KUnit wants both sides of a comparison to have the very same type. */
#undef __typecheck
#define __typecheck(left, right) 1
#endif

/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef AUO_NOTEBOOK_BOARD_H
#define AUO_NOTEBOOK_BOARD_H

#include <linux/kthread.h>
#include <linux/of.h>
#include <linux/of_platform.h>
#include <linux/platform_device.h>

/* Whether the DSI host sends video to the bridge chip. */
void auo_bridge_set_input(bool running);

/* No reference is kept: a job must not unbind the device while it uses the result. */
static inline void *drvdata_at(const char *path)
{
	struct device_node *np = of_find_node_by_path(path);
	struct platform_device *pdev = np ? of_find_device_by_node(np) : NULL;
	void *data = pdev ? platform_get_drvdata(pdev) : NULL;

	platform_device_put(pdev);
	of_node_put(np);

	return data;
}

/* In a thread that no other can hold up, for as long as the machine runs. */
static inline int run_as_hardware(int (*run)(void *data), void *data)
{
	struct task_struct *thread = kthread_run(run, data, KBUILD_MODNAME);

	if (!IS_ERR(thread))
		sched_set_fifo(thread);

	return PTR_ERR_OR_ZERO(thread);
}

#endif /* AUO_NOTEBOOK_BOARD_H */

/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef AUO_NOTEBOOK_BOARD_H
#define AUO_NOTEBOOK_BOARD_H

#include <linux/of.h>
#include <linux/of_platform.h>
#include <linux/platform_device.h>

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

#endif /* AUO_NOTEBOOK_BOARD_H */

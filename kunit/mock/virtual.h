/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef AUO_NOTEBOOK_VIRTUAL_H
#define AUO_NOTEBOOK_VIRTUAL_H

#include <linux/gpio/driver.h>
#include <linux/i2c.h>
#include <linux/mutex.h>
#include <linux/pwm.h>

#include <drm/display/drm_dp_helper.h>

#include "../judge/judge.h"

#define AUO_HPD_TYPICAL_MS	80
#define AUO_HPD_NEVER		U32_MAX

/* A panel and the board's providers in front of it. Tests set what they need. */
struct auo_virtual {
	struct device *dev;
	struct gpio_chip gpio;
	struct pwm_chip *pwm;
	struct i2c_adapter ddc;
	struct drm_dp_aux aux;

	/* Protects @judge, the PWM's figures and the faults. */
	struct mutex lock;
	struct auo_judge judge;
	u64 pwm_period;
	u64 pwm_high;
	unsigned int pwm_releases;

	u32 hpd_ms;
	/* Like the SN65DSI86, AUX cannot see HPD and sleeps for as long as it is asked. */
	bool aux_is_blind;

	u8 edid[256];
	u8 edid_offset;
	bool edid_absent;
	bool vedid_is_vdd;
	u32 ddc_us_per_byte;

	/* After @calls_to_fault - 1 good provider calls, @faults of them fail. */
	unsigned int calls_to_fault;
	unsigned int faults;
};

void auo_virtual_set(struct auo_virtual *vp, enum auo_pin pin, bool level);
bool auo_virtual_get(struct auo_virtual *vp, enum auo_pin pin);
unsigned long auo_virtual_verdict(struct auo_virtual *vp);
bool auo_virtual_fault(struct auo_virtual *vp);

int auo_virtual_add_edid(struct auo_virtual *vp);
int auo_virtual_populate_aux(struct auo_virtual *vp);
void auo_virtual_depopulate_aux(struct auo_virtual *vp);

#endif /* AUO_NOTEBOOK_VIRTUAL_H */

/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef PANEL_AUO_NOTEBOOK_H
#define PANEL_AUO_NOTEBOOK_H

#include <linux/cleanup.h>
#include <linux/hrtimer.h>
#include <linux/kthread.h>
#include <linux/mod_devicetable.h>
#include <linux/mutex.h>
#include <linux/pwm.h>
#include <linux/rtmutex.h>

#include <drm/drm_connector.h>
#include <drm/drm_modes.h>
#include <drm/drm_panel.h>

struct drm_dp_aux;
struct drm_edid;
struct gpio_desc;
struct i2c_adapter;
struct regulator;

enum auo_link {
	AUO_LVDS,
	AUO_DUAL_LVDS,
	AUO_EDP,
};

/* Inclusive. An end that the datasheet does not give is 0. */
struct auo_range {
	u32 min;
	u32 max;
};

/**
 * struct auo_limits - the timings that a panel accepts, in whole-panel pixels
 * @clock_khz: pixel clock
 * @htotal: line length
 * @vtotal: frame length
 * @refresh_hz: frame rate
 *
 * The datasheets bound totals, which &struct display_timing cannot express.
 */
struct auo_limits {
	struct auo_range clock_khz;
	struct auo_range htotal;
	struct auo_range vtotal;
	struct auo_range refresh_hz;
};

/**
 * struct auo_delays - the power sequence, in ms unless the name says otherwise
 * @ramp: slowest rise or fall of a rail, added to the minimums that follow one
 * @vdd_to_video: LVDS: least time from VDD to video
 * @hpd_max: eDP: longest time from VDD to HPD
 * @video_to_light: least time from video to light
 * @dark_to_video_off: least time from dark to the end of video
 * @video_off_to_vdd_off_us: least time from the end of video to VDD off
 * @idle_max: longest time that VDD stays up after video; on LVDS, before it too
 * @off_time: least time that VDD stays off
 * @led_gap: least time between VLED, PWM and enable, in both directions
 */
struct auo_delays {
	u16 ramp;
	u16 vdd_to_video;
	u16 hpd_max;
	u16 video_to_light;
	u16 dark_to_video_off;
	u16 video_off_to_vdd_off_us;
	u16 idle_max;
	u16 off_time;
	u16 led_gap;
};

/**
 * struct auo_dimming - the PWM that a backlight accepts
 * @hz: frequency
 * @min_duty: least duty in percent; 0 for a CCFL panel, which has no PWM pin
 * @slow_hz: frequency below which @slow_min_duty replaces @min_duty
 * @slow_min_duty: least duty at a low frequency
 */
struct auo_dimming {
	struct auo_range hz;
	u16 min_duty;
	u16 slow_hz;
	u16 slow_min_duty;
};

struct auo_model {
	const char *name;
	u32 edid_id;
	enum auo_link link;
	struct drm_display_mode mode;
	struct auo_limits limits;
	struct auo_delays delays;
	struct auo_dimming dimming;
};

enum auo_edge {
	AUO_VDD_ON,
	AUO_HPD_HIGH,
	AUO_VIDEO_ON,
	AUO_VLED_ON,
	AUO_PWM_ON,
	AUO_LIGHT,
	AUO_DARK,
	AUO_PWM_OFF,
	AUO_VLED_OFF,
	AUO_VIDEO_OFF,
	AUO_VDD_OFF,
	AUO_NUM_EDGES
};

/* The time between two edges that a datasheet has a rule for. */
enum auo_step {
	AUO_OFF_TIME,
	AUO_VDD_TO_HPD,
	AUO_VDD_TO_VIDEO,
	AUO_VLED_TO_PWM,
	AUO_PWM_TO_LIGHT,
	AUO_VIDEO_TO_LIGHT,
	AUO_DARK_TO_PWM_OFF,
	AUO_PWM_OFF_TO_VLED_OFF,
	AUO_DARK_TO_VIDEO_OFF,
	AUO_VIDEO_OFF_TO_VDD_OFF,
	AUO_NUM_STEPS
};

/* The connector's own backlight pins. @pwm is NULL if they are not ours. */
struct auo_led {
	struct pwm_device *pwm;
	struct regulator *vled;
	struct gpio_desc *enable_gpio;
	struct pwm_state pwm_state;
	u32 least_lightness;
	u32 level;
	bool vled_on;
	bool pwm_on;
};

struct auo_panel {
	struct drm_panel base;
	const struct auo_model *model;

	struct regulator *vdd;
	struct gpio_desc *enable_gpio;
	struct gpio_desc *hpd_gpio;
	struct drm_dp_aux *aux;
	int (*wait_hpd)(struct drm_dp_aux *aux, unsigned long wait_us);
	struct i2c_adapter *ddc;

	struct drm_display_mode mode;
	bool mode_from_dt;
	u32 bus_format;
	enum drm_panel_orientation orientation;

	struct hrtimer cut_timer;
	struct kthread_work cut_work;
	struct kthread_worker *cut_worker;

	/* Held across a DDC transfer, as @lock must not be. Taken before it. */
	struct mutex edid_lock;
	u32 edid_attempts;
	/* Written once, under both locks. */
	const struct drm_edid *edid;
	bool other_panel;
	/* For the status file alone. */
	bool mode_from_edid;

	/*
	 * Protects the pins and everything below. It passes on the priority of
	 * @cut_worker, or a preempted holder would keep VDD up past its limit.
	 */
	struct rt_mutex lock;
	const struct auo_delays *delays;
	struct auo_led led;
	ktime_t edge_at[AUO_NUM_EDGES];
	ktime_t step_took[AUO_NUM_STEPS];
	ktime_t idle_since;
	ktime_t cut_at;
	bool supply_on;
	bool vdd_on;
	bool lit;
	bool hpd_missing;
	/* Unlike the core's flags, these two also cover what firmware left on. */
	bool prepared;
	bool enabled;
	bool from_firmware;
	bool suspended;
	bool shutting_down;
	bool unbound;
};

DEFINE_GUARD(auo_panel, struct auo_panel *, rt_mutex_lock(&_T->lock), rt_mutex_unlock(&_T->lock))

/* A bus error must not leave a rail on, so switching off is tried this often. */
#define AUO_OFF_TRIES	3

static inline struct auo_panel *to_auo_panel(struct drm_panel *panel)
{
	return container_of(panel, struct auo_panel, base);
}

/* panel-auo-notebook-models.c */
extern const struct of_device_id auo_of_match[];
extern const struct auo_delays auo_conservative_delays;

/* panel-auo-notebook-steps.c */
const char *auo_step_name(enum auo_step step);
struct auo_range auo_step_limits_us(const struct auo_panel *p, enum auo_step step);
void auo_mark(struct auo_panel *p, enum auo_edge edge);
void auo_sleep_until(ktime_t deadline);
void auo_wait(struct auo_panel *p, enum auo_step step);

/* panel-auo-notebook-power.c */
int auo_power_get(struct auo_panel *p);
int auo_power_get_switch(struct auo_panel *p);
int auo_power_init(struct auo_panel *p);
void auo_power_fini(struct auo_panel *p);
int auo_power_up(struct auo_panel *p);
void auo_power_cut(struct auo_panel *p);
void auo_power_hold(struct auo_panel *p, unsigned int percent);
void auo_power_release(struct auo_panel *p);
int auo_supply_off(struct auo_panel *p, struct regulator *supply, const char *name);

/* panel-auo-notebook-backlight.c */
int auo_backlight_get(struct auo_panel *p);
int auo_backlight_init(struct auo_panel *p);
int auo_backlight_register(struct auo_panel *p);
int auo_backlight_update(struct auo_panel *p);
void auo_backlight_suspend(struct auo_panel *p);
void auo_backlight_resume(struct auo_panel *p);

/* panel-auo-notebook-edid.c */
int auo_edid_get(struct auo_panel *p);
void auo_edid_fetch(struct auo_panel *p);

/* panel-auo-notebook-modes.c */
int auo_modes_init(struct auo_panel *p);
int auo_get_modes(struct drm_panel *panel, struct drm_connector *connector);

/* panel-auo-notebook-debugfs.c */
int auo_debugfs_init(struct auo_panel *p);

/* panel-auo-notebook-drv.c */
int auo_provider_error(struct auo_panel *p, int err, const char *property);

#endif /* PANEL_AUO_NOTEBOOK_H */

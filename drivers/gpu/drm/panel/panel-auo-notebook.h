/* SPDX-License-Identifier: GPL-2.0-only */

#ifndef PANEL_AUO_NOTEBOOK_H
#define PANEL_AUO_NOTEBOOK_H

#include <linux/atomic.h>
#include <linux/cleanup.h>
#include <linux/hrtimer.h>
#include <linux/kthread.h>
#include <linux/minmax.h>
#include <linux/mod_devicetable.h>
#include <linux/mutex.h>
#include <linux/notifier.h>
#include <linux/pwm.h>
#include <linux/rtmutex.h>

#include <drm/drm_connector.h>
#include <drm/drm_modes.h>
#include <drm/drm_panel.h>

struct backlight_device;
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
 * @hpd_settle: eDP: how long after VDD a high HPD may be only a spike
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
	u16 hpd_settle;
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

/* The power sequence, which is climbed and descended one rung at a time. */
enum auo_rung {
	AUO_OFF,
	AUO_POWERED,	/* VDD is on */
	AUO_READY,	/* the panel can take video, and on eDP has raised HPD */
	AUO_VIDEO,	/* the host sends video */
	AUO_VLED,	/* the LEDs' supply is on */
	AUO_PWM,	/* their PWM runs */
	AUO_LIT,	/* their enable pin is high, or the external backlight is on */
};

enum auo_system {
	AUO_RUNNING,
	AUO_SUSPENDING,		/* dark, but the host may still be sending video */
	AUO_SHUTTING_DOWN,	/* the same, for good */
	AUO_ASLEEP,		/* off, whatever the host has asked for */
	AUO_UNBOUND,		/* the same, for good */
};

enum auo_edge {
	AUO_VDD_ON,
	AUO_HPD_HIGH,
	AUO_PREPARED,
	AUO_VIDEO_ON,
	AUO_VLED_ON,
	AUO_PWM_ON,
	AUO_LIGHT,
	AUO_DARK,
	AUO_PWM_OFF,
	AUO_VLED_OFF,
	/* Video ends at some time between these two. */
	AUO_VIDEO_OFF,
	AUO_UNPREPARED,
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

/* A duty cycle is a fraction of this. */
#define AUO_DUTY_BITS	20
#define AUO_FULL_DUTY	BIT(AUO_DUTY_BITS)

struct auo_supply {
	struct regulator *regulator;
	const char *property;
	/* We hold an enable count, even if switching off has failed. */
	bool held;
};

/* All but @vdd are optional. A board has @backlight or @pwm, and never both. */
struct auo_pins {
	struct auo_supply vdd;
	struct gpio_desc *vdd_switch;
	struct notifier_block vdd_notifier;
	/* Not under the lock, as the rail's other users write it too. */
	atomic64_t vdd_fell;
	bool vdd_has_parent;

	struct gpio_desc *hpd;
	int (*aux_wait_hpd)(struct drm_dp_aux *aux, unsigned long wait_us);

	struct backlight_device *backlight;
	struct auo_supply vled;
	struct pwm_device *pwm;
	struct pwm_state pwm_state;
	u32 duty;
	struct gpio_desc *led_enable;
};

/* Only panel-auo-notebook-sequence.c writes this. */
struct auo_sequence {
	enum auo_rung rung;
	ktime_t edge_at[AUO_NUM_EDGES];

	/* What the host asks for. If it enables first, video is taken to run from @video_due. */
	bool prepared;
	bool prepare_failed;
	bool enabled;
	ktime_t video_due;
	/* What the user and the system ask for. */
	u32 duty;
	enum auo_system system;
	/* The least rung that the EDID reader needs, and the one that firmware left. */
	enum auo_rung reader;
	enum auo_rung firmware;
	ktime_t firmware_until;

	/* Since when VDD has been on without video, or 0 if that is not known. */
	ktime_t idle_since;
	/* How long the host last took from prepare to enable. */
	s64 host_lead_us;

	/* For the messages and the status file. */
	s64 longest_idle_us;
	bool hpd_missing;
	ktime_t step_took[AUO_NUM_STEPS];

	struct hrtimer timer;
	struct kthread_work work;
	struct kthread_worker *worker;
};

enum auo_mode_source {
	AUO_MODE_UNCHOSEN,
	AUO_MODE_NONE,
	AUO_MODE_TABLE,
	AUO_MODE_EDID,
	AUO_MODE_TIMING,
};

struct auo_panel {
	struct drm_panel base;
	/* What the devicetree says. */
	const struct auo_model *named;
	enum auo_link link;
	u32 bus_format;
	enum drm_panel_orientation orientation;
	struct drm_dp_aux *aux;
	u32 least_lightness;

	/* Protects @ddc to @bus_flags. Taken before @lock, which no DDC transfer may hold. */
	struct mutex edid_lock;
	struct i2c_adapter *ddc;
	const struct drm_edid *edid;
	unsigned int edid_failures;
	struct drm_display_mode mode;
	enum auo_mode_source mode_source;
	u32 bus_flags;

	/*
	 * Protects @model, @seq and @pins. An rt_mutex, so that a preempted holder
	 * inherits the worker's priority and cannot keep VDD on too long.
	 */
	struct rt_mutex lock;
	/* Whose figures are in force. Written under both locks. */
	const struct auo_model *model;
	struct auo_sequence seq;
	struct auo_pins pins;
};

DEFINE_GUARD(auo_panel, struct auo_panel *, rt_mutex_lock(&_T->lock), rt_mutex_unlock(&_T->lock))

static inline struct auo_panel *to_auo_panel(struct drm_panel *panel)
{
	return container_of(panel, struct auo_panel, base);
}

/* False for the two entries that stand for any panel. */
static inline bool auo_has_datasheet(const struct auo_model *model)
{
	return model->edid_id;
}

/* A controller rounds down, so allow for one step of an 8-bit one. */
static inline u32 auo_least_duty(u32 percent)
{
	return DIV_ROUND_UP(AUO_FULL_DUTY * percent, 100) + AUO_FULL_DUTY / 256;
}

static inline u32 auo_legal_period(const struct auo_dimming *dimming, u64 period)
{
	return clamp_t(u64, period, DIV_ROUND_UP(NSEC_PER_SEC, dimming->hz.max),
		       NSEC_PER_SEC / dimming->hz.min);
}

/* A file calls only those that are listed after it. */

/* panel-auo-notebook-backlight.c */
u32 auo_backlight_init(struct auo_panel *p);
int auo_backlight_register(struct auo_panel *p);

/* panel-auo-notebook-modes.c */
int auo_modes_init(struct auo_panel *p);
int auo_get_modes(struct drm_panel *panel, struct drm_connector *connector);

/* panel-auo-notebook-edid.c */
int auo_edid_claim(struct auo_panel *p);
void auo_edid_fetch(struct auo_panel *p);

/* panel-auo-notebook-debugfs.c */
int auo_debugfs_init(struct auo_panel *p);

/* panel-auo-notebook-sequence.c */
const char *auo_step_name(enum auo_step step);
struct auo_range auo_step_limits_us(const struct auo_panel *p, enum auo_step step);
int auo_sequence_start(struct auo_panel *p, u32 duty);
int auo_prepare(struct drm_panel *panel);
int auo_enable(struct drm_panel *panel);
int auo_disable(struct drm_panel *panel);
int auo_unprepare(struct drm_panel *panel);
int auo_request_duty(struct auo_panel *p, u32 duty);
void auo_request_system(struct auo_panel *p, enum auo_system system);
int auo_request_edid_power(struct auo_panel *p);
void auo_end_edid_request(struct auo_panel *p, const struct auo_model *fitted);

/* panel-auo-notebook-pins.c */
int auo_provider_error(struct auo_panel *p, int err, const char *property);
int auo_pins_claim(struct auo_panel *p);
int auo_vdd_take_over(struct auo_panel *p);
int auo_light_take_over(struct auo_panel *p);
void auo_pins_let_go(struct auo_panel *p);
int auo_supply_on(struct auo_panel *p, struct auo_supply *supply);
void auo_supply_off(struct auo_panel *p, struct auo_supply *supply);
int auo_vdd_on(struct auo_panel *p);
void auo_vdd_off(struct auo_panel *p);
void auo_vdd_note_fall(struct auo_pins *pins);
bool auo_vdd_is_kept_up(struct auo_panel *p);
int auo_hpd_wait(struct auo_panel *p, unsigned long timeout_us);
int auo_pwm_set(struct auo_panel *p, u32 duty);
void auo_pwm_off(struct auo_panel *p);
void auo_pwm_stop(struct auo_panel *p);
int auo_light_set(struct auo_panel *p, bool on);

/* panel-auo-notebook-models.c */
extern const struct of_device_id auo_of_match[];
const struct auo_model *auo_model_for(u32 edid_id, enum auo_link link);

#endif /* PANEL_AUO_NOTEBOOK_H */

// SPDX-License-Identifier: GPL-2.0-only
/*
 * Enough of a board for the unmodified ti-sn65dsi83 and ti-sn65dsi86 drivers: a
 * DSI host that accepts anything, and the chip's enable pin and I2C registers,
 * which tell the virtual panel when video runs. Its node takes:
 *
 *   test,pins         the virtual panel
 *   clock-frequency   of the I2C bus, which is its child "i2c"
 */

#include <linux/delay.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/of_platform.h>
#include <linux/platform_device.h>

#include <drm/drm_mipi_dsi.h>

#include "../virtual.h"

#define AUO_DSI_COMPATIBLE	"test,auo-virtual-dsi"

/* Both chips report a locked PLL here. */
#define REG_PLL			0x0a
#define PLL_LOCKED		BIT(7)

#define DSI83_RESET		0x09
#define DSI83_ERRORS		0xe5

#define DSI86_FRAME		0x5a
#define DSI86_STREAM_ON		BIT(3)
#define DSI86_AUX_WRITE_DATA	0x64
#define DSI86_AUX_ADDRESS	0x75
#define DSI86_AUX_LENGTH	0x77
#define DSI86_AUX_COMMAND	0x78
#define DSI86_AUX_READ_DATA	0x79
#define DSI86_LINK_MODE		0x96
#define DSI86_AUX_STATUS	0xf4
#define DSI86_AUX_TIMED_OUT	BIT(3)
#define DSI86_AUX_NACK		BIT(6)

struct bridge_chip {
	struct auo_virtual *vp;
	struct mipi_dsi_host host;
	struct gpio_chip gpio;
	struct i2c_adapter bus;
	u32 bus_hz;
	u8 pointer;
	u8 regs[256];
};

/* Return the status register's value. */
static u8 dsi86_run_aux(struct bridge_chip *chip, u8 request)
{
	static const u8 dpcd[] = { DP_DPCD_REV_11, DP_LINK_BW_2_7, 2 };
	u8 *regs = chip->regs, length = min_t(u8, regs[DSI86_AUX_LENGTH], 16);
	unsigned int address = regs[DSI86_AUX_ADDRESS] << 8 | regs[DSI86_AUX_ADDRESS + 1];
	bool read = request & DP_AUX_I2C_READ;
	u8 *data = regs + (read ? DSI86_AUX_READ_DATA : DSI86_AUX_WRITE_DATA);

	if (!auo_virtual_get(chip->vp, PIN_HPD))
		return DSI86_AUX_TIMED_OUT;

	if (!(request & DP_AUX_NATIVE_WRITE))
		return auo_virtual_eeprom(chip->vp, address, read, data, length) ?
		       0 : DSI86_AUX_NACK;

	for (int i = 0; read && i < length; i++)
		data[i] = address + i < sizeof(dpcd) ? dpcd[address + i] : 0;

	return 0;
}

static void write_register(struct bridge_chip *chip, u8 reg, u8 value)
{
	bool dsi86 = chip->vp->judge.sheet->edp;

	if (reg == REG_PLL) {
		value |= PLL_LOCKED;
	} else if (!dsi86 && reg == DSI83_RESET && value) {
		auo_virtual_set(chip->vp, PIN_VIDEO, true);
	} else if (!dsi86 && reg == DSI83_ERRORS) {
		value = 0;
	} else if (dsi86 && reg == DSI86_FRAME) {
		auo_virtual_set(chip->vp, PIN_VIDEO, value & DSI86_STREAM_ON);
	} else if (dsi86 && reg == DSI86_LINK_MODE) {
		/* Training succeeds at once, and leaves the link in normal mode. */
		value = !!value;
	} else if (dsi86 && reg == DSI86_AUX_COMMAND && value & 1) {
		chip->regs[DSI86_AUX_STATUS] = dsi86_run_aux(chip, value >> 4);
		value &= ~1;
	}

	chip->regs[reg] = value;
}

static int bus_transfer(struct i2c_adapter *bus, struct i2c_msg *msgs, int count)
{
	struct bridge_chip *chip = container_of(bus, struct bridge_chip, bus);

	for (struct i2c_msg *msg = msgs; msg < msgs + count; msg++) {
		/* Nine bits a byte, with the address, and a start and a stop. */
		unsigned long us = (9 * (msg->len + 1) + 2) * USEC_PER_SEC / chip->bus_hz;

		usleep_range(us, us + 1);

		for (int i = 0; i < msg->len; i++) {
			if (msg->flags & I2C_M_RD)
				msg->buf[i] = chip->regs[chip->pointer++];
			else if (i)
				write_register(chip, chip->pointer++, msg->buf[i]);
			else
				chip->pointer = msg->buf[0];
		}
	}

	return count;
}

static u32 bus_functionality(struct i2c_adapter *bus)
{
	return I2C_FUNC_I2C;
}

static const struct i2c_algorithm bus_algorithm = {
	.master_xfer = bus_transfer,
	.functionality = bus_functionality,
};

/*
 * This sleeps, but the pin does not say so: older bridge drivers refuse such a
 * pin, though they too set it only where they may sleep.
 */
static int enable_set(struct gpio_chip *gpio, unsigned int line, int value)
{
	struct auo_virtual *vp = container_of(gpio, struct bridge_chip, gpio)->vp;

	/* The DSI86 driver ends video by a register. */
	if (!value && !vp->judge.sheet->edp)
		auo_virtual_set(vp, PIN_VIDEO, false);

	return 0;
}

static int enable_direction(struct gpio_chip *gpio, unsigned int line)
{
	return GPIO_LINE_DIRECTION_OUT;
}

static int host_accept(struct mipi_dsi_host *host, struct mipi_dsi_device *device)
{
	return 0;
}

static const struct mipi_dsi_host_ops host_ops = {
	.attach = host_accept,
	.detach = host_accept,
};

/* It has no remove: the board lasts as long as the machine. */
static int dsi_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct bridge_chip *chip = devm_kzalloc(dev, sizeof(*chip), GFP_KERNEL);
	struct platform_device *pins;
	int ret;

	if (!chip)
		return -ENOMEM;

	pins = of_find_device_by_node(of_parse_phandle(dev->of_node, "test,pins", 0));
	chip->vp = pins ? platform_get_drvdata(pins) : NULL;
	if (!chip->vp)
		return -EPROBE_DEFER;

	/* The chip's own bus is far slower than AUX. */
	if (chip->vp->judge.sheet->edp)
		chip->vp->ddc_us_per_byte = 1;
	memcpy(chip->regs, chip->vp->judge.sheet->edp ? "68ISD   " : "58ISD   ", 8);
	chip->regs[REG_PLL] = PLL_LOCKED;

	chip->gpio = (struct gpio_chip) {
		.label = "auo-virtual-dsi",
		.parent = dev,
		.base = -1,
		.ngpio = 1,
		.get_direction = enable_direction,
		.direction_output = enable_set,
		.set = enable_set,
	};
	ret = devm_gpiochip_add_data(dev, &chip->gpio, NULL);
	if (ret)
		return ret;

	chip->host.dev = dev;
	chip->host.ops = &host_ops;
	ret = mipi_dsi_host_register(&chip->host);
	if (ret)
		return ret;

	chip->bus_hz = I2C_MAX_STANDARD_MODE_FREQ;
	of_property_read_u32(dev->of_node, "clock-frequency", &chip->bus_hz);
	strscpy(chip->bus.name, "auo-virtual-dsi", sizeof(chip->bus.name));
	chip->bus.algo = &bus_algorithm;
	chip->bus.dev.parent = dev;
	chip->bus.dev.of_node = of_get_child_by_name(dev->of_node, "i2c");

	return i2c_add_adapter(&chip->bus);
}

static const struct of_device_id dsi_match[] = {
	{ .compatible = AUO_DSI_COMPATIBLE },
	{ }
};
MODULE_DEVICE_TABLE(of, dsi_match);

static struct platform_driver dsi_driver = {
	.driver = {
		.name = "auo-virtual-dsi",
		.of_match_table = dsi_match,
		.suppress_bind_attrs = true,
	},
	.probe = dsi_probe,
};
builtin_platform_driver(dsi_driver);

MODULE_DESCRIPTION("AUO notebook panel tests: stand-in for a DSI host and a TI bridge chip");
MODULE_LICENSE("GPL");

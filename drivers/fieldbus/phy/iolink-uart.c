// SPDX-License-Identifier: GPL-2.0
/* IO-Link on a UART whose transceiver only shifts levels */
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/fieldbus/compat.h>
#include <linux/fieldbus/iolink.h>
#include <linux/fieldbus/serial.h>
#include <linux/gpio/consumer.h>
#include <linux/hrtimer.h>
#include <linux/netlink.h>
#include <linux/regulator/consumer.h>
#include <linux/slab.h>
#include <linux/tty.h>

/*
 * A wake-up pulse lasts 75 to 85 us (IEC 61131-9, Table 9). The start bit and
 * eight zeros make that at these rates.
 */
#define PULSE_US	80
#define PULSE_BAUD	115200
#define PULSE_BAUD_MIN	105883
#define PULSE_BAUD_MAX	120000

#define PULSE_BITS	10
#define OCTET_BITS	11

/**
 * struct iolink_pins - what a transceiver may have beside its UART; each may be NULL
 * @wake: drives C/Q high
 * @enable: lets the transceiver drive C/Q, which is low while the UART idles
 * @cq: the level of C/Q
 * @lplus: switches L+
 * @supply: does so too
 */
struct iolink_pins {
	struct gpio_desc *wake;
	struct gpio_desc *enable;
	struct gpio_desc *cq;
	struct gpio_desc *lplus;
	struct regulator *supply;
};

/**
 * struct iolink_uart - a port; guarded by its line's lock
 * @phy: what the master sees
 * @serial: the UART
 * @line: the line
 * @pins: the other pins
 * @release: turns &iolink_pins.enable off after the last bit
 * @baud: the UART's rate
 * @powered: L+ is on
 * @echo: what was last sent, on a port that hears itself
 * @echo_len: octets in @echo
 * @echoed: how many of them have come back
 * @pulse: @echo stands for a wake-up pulse, which may come back as anything
 */
struct iolink_uart {
	struct iolink_phy phy;
	struct fbus_serial *serial;
	struct fbus_line *line;
	struct iolink_pins pins;
	struct hrtimer release;
	unsigned int baud;
	bool powered;
	u8 echo[IOLINK_MESSAGE_MAX];
	u8 echo_len;
	u8 echoed;
	bool pulse;
};

static struct iolink_uart *to_uart(struct iolink_phy *phy)
{
	return container_of(phy, struct iolink_uart, phy);
}

static void expect_echo(struct iolink_uart *uart, const u8 *data, u8 len, bool pulse)
{
	memcpy(uart->echo, data, len);
	uart->echo_len = uart->serial->echo ? len : 0;
	uart->echoed = 0;
	uart->pulse = pulse;
}

static int set_pulse_rate(struct fbus_serial *serial)
{
	int baud = serial->ops->set_format(serial, PULSE_BAUD, false);

	if (baud < 0)
		return baud;
	return baud >= PULSE_BAUD_MIN && baud <= PULSE_BAUD_MAX ? 0 : -ERANGE;
}

static enum hrtimer_restart release_cq(struct hrtimer *timer)
{
	gpiod_set_value(container_of(timer, struct iolink_uart, release)->pins.enable, 0);
	return HRTIMER_NORESTART;
}

static void drive_cq(struct iolink_uart *uart, bool on)
{
	if (!uart->pins.enable)
		return;

	hrtimer_cancel(&uart->release);
	gpiod_set_value(uart->pins.enable, on);
}

/*
 * A UART does not tell when it has finished, so that is reckoned. It may have begun
 * a bit late, but a stop bit is the level that C/Q has when nobody drives it.
 */
static int send(struct iolink_uart *uart, const u8 *data, u8 len, unsigned int bits,
		unsigned int baud)
{
	int err;

	drive_cq(uart, true);
	err = uart->serial->ops->write(uart->serial, data, len);
	if (uart->pins.enable)
		hrtimer_start(&uart->release, div_u64((u64)len * bits * NSEC_PER_SEC, baud),
			      HRTIMER_MODE_REL);
	return err;
}

static int set_wake_pin(struct iolink_uart *uart, bool on)
{
	if (!uart->pins.wake)
		return uart->serial->ops->set_rts(uart->serial, on);

	gpiod_set_value(uart->pins.wake, on);
	return 0;
}

static int pulse_by_pins(struct iolink_uart *uart, bool high)
{
	int err = high ? set_wake_pin(uart, true) : 0;

	if (err)
		return err;

	drive_cq(uart, true);
	udelay(PULSE_US);
	drive_cq(uart, false);
	return high ? set_wake_pin(uart, false) : 0;
}

static bool wakes_by_character(const struct iolink_uart *uart)
{
	return uart->serial->wakeup == FIELDBUS_WAKEUP_CHAR && !uart->pins.wake;
}

/* The pulse has to be against the level that the device drives (5.3.3.3). */
static int uart_wake_up(struct iolink_phy *phy)
{
	struct iolink_uart *uart = to_uart(phy);
	const u8 zero = 0;

	if (uart->serial->wakeup == FIELDBUS_WAKEUP_NONE)
		return 0;

	expect_echo(uart, &zero, 1, true);
	if (phy->abilities & IOLINK_ABILITY_WAKE_HIGH &&
	    gpiod_get_value_cansleep(uart->pins.cq) > 0)
		return pulse_by_pins(uart, false);
	if (!wakes_by_character(uart))
		return pulse_by_pins(uart, true);
	return set_pulse_rate(uart->serial) ?: send(uart, &zero, 1, PULSE_BITS, PULSE_BAUD);
}

/* The standard asks for 0.1 %, which common USB adapters miss and devices forgive. */
static int uart_set_rate(struct iolink_phy *phy, enum iolink_rate rate)
{
	struct fbus_serial *serial = to_uart(phy)->serial;
	int wanted = iolink_rate_baud(rate);
	int baud = serial->ops->set_format(serial, wanted, true);

	if (baud < 0)
		return baud;
	to_uart(phy)->baud = wanted;
	return abs(baud - wanted) <= wanted / 100 ? 0 : -ERANGE;
}

static int uart_transfer(struct iolink_phy *phy, const struct iolink_transfer *transfer)
{
	struct iolink_uart *uart = to_uart(phy);

	expect_echo(uart, transfer->data, transfer->len, false);
	return send(uart, transfer->data, transfer->len, OCTET_BITS, uart->baud);
}

static int uart_get_cq(struct iolink_phy *phy)
{
	return gpiod_get_value_cansleep(to_uart(phy)->pins.cq);
}

static int uart_set_power(struct iolink_phy *phy, bool on)
{
	struct iolink_uart *uart = to_uart(phy);
	struct regulator *supply = uart->pins.supply;
	int err = 0;

	if (supply && on != uart->powered)
		err = on ? regulator_enable(supply) : regulator_disable(supply);
	if (err)
		return err;

	gpiod_set_value_cansleep(uart->pins.lplus, on);
	uart->powered = on;
	return 0;
}

static const struct iolink_phy_ops uart_ops = {
	.wakeup = uart_wake_up,
	.set_rate = uart_set_rate,
	.transfer = uart_transfer,
	.get_cq = uart_get_cq,
	.set_power = uart_set_power,
};

static enum iolink_frame_error first_error(const u8 *flags, size_t len)
{
	size_t i;

	for (i = 0; flags && i < len; i++) {
		if (flags[i] == TTY_PARITY)
			return IOLINK_FRAME_PARITY;
		if (flags[i] == TTY_OVERRUN)
			return IOLINK_FRAME_OVERRUN;
		if (flags[i] != TTY_NORMAL)
			return IOLINK_FRAME_FRAMING;
	}
	return IOLINK_FRAME_GOOD;
}

static void uart_receive(struct fbus_serial *serial, const u8 *data, const u8 *flags, size_t len)
{
	struct iolink_uart *uart = serial->priv;
	size_t own = min_t(size_t, len, uart->echo_len - uart->echoed);

	if (!uart->pulse && memcmp(data, &uart->echo[uart->echoed], own))
		iolink_phy_failed(uart->line, IOLINK_FRAME_COLLISION);
	uart->echoed += own;

	if (len > own)
		iolink_phy_receive(uart->line, data + own, len - own,
				   first_error(flags ? flags + own : NULL, len - own));
}

static int find_pins(struct iolink_pins *pins, struct device *dev, struct netlink_ext_ack *extack)
{
	int err;

	pins->wake = devm_gpiod_get_optional(dev, "wake", GPIOD_OUT_LOW);
	pins->enable = devm_gpiod_get_optional(dev, "tx-enable", GPIOD_OUT_LOW);
	pins->cq = devm_gpiod_get_optional(dev, "cq", GPIOD_IN);
	pins->lplus = devm_gpiod_get_optional(dev, "lplus", GPIOD_OUT_LOW);
	pins->supply = devm_regulator_get_optional(dev, "lplus");
	if (pins->supply == ERR_PTR(-ENODEV))
		pins->supply = NULL;

	err = PTR_ERR_OR_ZERO(pins->wake) ?: PTR_ERR_OR_ZERO(pins->enable) ?:
	      PTR_ERR_OR_ZERO(pins->cq) ?: PTR_ERR_OR_ZERO(pins->lplus) ?:
	      PTR_ERR_OR_ZERO(pins->supply);
	if (err) {
		NL_SET_ERR_MSG(extack, "cannot get a GPIO or the supply of L+");
		return err;
	}
	if (gpiod_cansleep(pins->wake) || gpiod_cansleep(pins->enable)) {
		NL_SET_ERR_MSG(extack, "wake-gpios and tx-enable-gpios cannot be slow GPIOs");
		return -EINVAL;
	}
	return 0;
}

/* Returns 0 if the port can wake a device as asked, and make at least one rate. */
static int find_abilities(struct iolink_uart *uart, struct netlink_ext_ack *extack)
{
	struct fbus_serial *serial = uart->serial;
	/* At COM3 a device may answer after 4.3 us, and no timer is so exact. */
	enum iolink_rate rate, fastest = uart->pins.enable ? IOLINK_RATE_COM2 : IOLINK_RATE_COM3;

	if (serial->baud) {
		NL_SET_ERR_MSG(extack, "IO-Link finds the device's rate by itself");
		return -EINVAL;
	}
	if (serial->wakeup == FIELDBUS_WAKEUP_RTS && serial->ops->set_rts(serial, false)) {
		NL_SET_ERR_MSG(extack, "this port has no RTS; wake the device by a character");
		return -EOPNOTSUPP;
	}
	if (wakes_by_character(uart) && set_pulse_rate(serial)) {
		NL_SET_ERR_MSG(extack, "a wake-up by character needs 115200 bit/s; try RTS");
		return -EOPNOTSUPP;
	}

	for (rate = IOLINK_RATE_COM1; rate <= fastest; rate++)
		if (!uart_set_rate(&uart->phy, rate))
			uart->phy.abilities |= iolink_rate_ability(rate);
	if (!uart->phy.abilities) {
		NL_SET_ERR_MSG(extack, "this port makes no IO-Link rate with even parity");
		return -EOPNOTSUPP;
	}

	if (serial->wakeup != FIELDBUS_WAKEUP_NONE)
		uart->phy.abilities |= IOLINK_ABILITY_WAKE_LOW;
	if (uart->pins.cq && uart->pins.enable)
		uart->phy.abilities |= IOLINK_ABILITY_WAKE_HIGH;
	if (uart->pins.cq)
		uart->phy.abilities |= IOLINK_ABILITY_DI;
	if (uart->pins.lplus || uart->pins.supply)
		uart->phy.abilities |= IOLINK_ABILITY_POWER;
	return 0;
}

static struct fbus_line *uart_create(struct fbus_serial *serial, struct fbus_line_config *config)
{
	struct iolink_uart *uart = kzalloc(sizeof(*uart), GFP_KERNEL);
	struct fbus_line *line;
	int err;

	if (!uart)
		return ERR_PTR(-ENOMEM);

	uart->phy.ops = &uart_ops;
	uart->serial = serial;
	config->phy = "uart";
	fbus_hrtimer_setup(&uart->release, release_cq, CLOCK_MONOTONIC, HRTIMER_MODE_REL);
	err = serial->dev ? find_pins(&uart->pins, serial->dev, config->extack) : 0;
	if (!err)
		err = find_abilities(uart, config->extack);
	line = err ? ERR_PTR(err) : iolink_line_alloc(&uart->phy, config);
	if (IS_ERR(line)) {
		kfree(uart);
		return line;
	}

	uart->line = line;
	serial->priv = uart;
	return line;
}

static void uart_destroy(struct fbus_serial *serial)
{
	struct iolink_uart *uart = serial->priv;

	drive_cq(uart, false);
	uart_set_power(&uart->phy, false);
	kfree(uart);
}

static struct fbus_serial_phy uart_phy = {
	.owner = THIS_MODULE,
	.bus = FIELDBUS_BUS_IOLINK,
	.create = uart_create,
	.destroy = uart_destroy,
	.receive = uart_receive,
};

module_driver(uart_phy, fbus_serial_phy_register, fbus_serial_phy_unregister);

MODULE_DESCRIPTION("IO-Link on a UART");
MODULE_LICENSE("GPL");
MODULE_ALIAS_FBUS_SERIAL(2);

// SPDX-License-Identifier: GPL-2.0
/* Binds the line adapter protocol to a serial port and to a line's timers. */

#include <linux/err.h>
#include <linux/fieldbus/master.h>
#include <linux/netlink.h>
#include <linux/slab.h>

#include "adapter-port.h"

/* Every answer moves the link's deadline on. The timer follows only when it has run. */
static void arm(struct fbus_adapter_port *port)
{
	if (port->link.deadline >= port->timer_due)
		return;

	port->timer_due = port->link.deadline;
	fbus_timer_start(port->line, &port->timer, port->timer_due);
}

static void timer_ran(struct fbus_timer *timer, ktime_t now)
{
	struct fbus_adapter_port *port = container_of(timer, struct fbus_adapter_port, timer);

	port->timer_due = KTIME_MAX;
	fbus_adapter_expire(&port->link, now);
	arm(port);
}

/**
 * fbus_adapter_port_start() - open the adapter, now and whenever it has closed
 * @port: the adapter
 * @watchdog_ms: its watchdog time, not 0
 */
void fbus_adapter_port_start(struct fbus_adapter_port *port, u16 watchdog_ms)
{
	port->timer_due = KTIME_MAX;
	fbus_adapter_start(&port->link, watchdog_ms, ktime_get());
	arm(port);
}
EXPORT_SYMBOL_GPL(fbus_adapter_port_start);

/* The adapter's watchdog closes it, after the bus's safe sequence. */
void fbus_adapter_port_halt(void *phy)
{
	struct fbus_adapter_port *port = phy;

	fbus_timer_stop(port->line, &port->timer);
}
EXPORT_SYMBOL_GPL(fbus_adapter_port_halt);

/**
 * fbus_adapter_port_set_watchdog() - change the watchdog time of a started adapter
 * @port: the adapter
 * @watchdog_ms: the new time, not 0
 */
void fbus_adapter_port_set_watchdog(struct fbus_adapter_port *port, u16 watchdog_ms)
{
	fbus_adapter_set_watchdog(&port->link, watchdog_ms, ktime_get());
	arm(port);
}
EXPORT_SYMBOL_GPL(fbus_adapter_port_set_watchdog);

/**
 * fbus_adapter_port_send() - send a message to an open adapter
 * @port: the adapter
 * @note: comes back with the answer
 * @type: one of the bus's types
 * @payload: its payload
 * @len: at most FBUS_ADAPTER_PAYLOAD_MAX
 */
void fbus_adapter_port_send(struct fbus_adapter_port *port, u8 note, u8 type, const void *payload,
			    size_t len)
{
	port->notes[port->head++ % FBUS_ADAPTER_PENDING_MAX] = note;
	fbus_adapter_send(&port->link, type, payload, len, ktime_get());
	arm(port);
}
EXPORT_SYMBOL_GPL(fbus_adapter_port_send);

static struct fbus_adapter_port *to_port(struct fbus_adapter *link)
{
	return container_of(link, struct fbus_adapter_port, link);
}

static int link_write(struct fbus_adapter *link, const u8 *data, size_t len)
{
	struct fbus_serial *serial = to_port(link)->serial;

	return serial->ops->write(serial, data, len);
}

static void link_opened(struct fbus_adapter *link)
{
	struct fbus_adapter_port *port = to_port(link);

	port->tail = port->head;
	port->bus->opened(port);
}

static void link_closed(struct fbus_adapter *link)
{
	struct fbus_adapter_port *port = to_port(link);

	port->bus->closed(port->line);
}

static void link_answer(struct fbus_adapter *link, u8 type, const u8 *payload, size_t len)
{
	struct fbus_adapter_port *port = to_port(link);
	u8 note = port->notes[port->tail++ % FBUS_ADAPTER_PENDING_MAX];

	port->bus->answer(port, note, type, payload, len);
}

static void link_nudge(struct fbus_adapter *link)
{
	struct fbus_adapter_port *port = to_port(link);
	unsigned int nudges = 0;

	for (unsigned int i = port->tail; i != port->head; i++)
		nudges += port->notes[i % FBUS_ADAPTER_PENDING_MAX] == FBUS_ADAPTER_NUDGE;
	if (nudges < FBUS_ADAPTER_PENDING_MAX - FBUS_ADAPTER_DEPTH_MAX)
		port->bus->nudge(port);
}

static const struct fbus_adapter_ops link_ops = {
	.write = link_write,
	.opened = link_opened,
	.closed = link_closed,
	.answer = link_answer,
	.nudge = link_nudge,
};

/* The FCS finds what the flags would tell. */
void fbus_adapter_port_receive(struct fbus_serial *serial, const u8 *data, const u8 *flags,
			       size_t len)
{
	struct fbus_adapter_port *port = serial->priv;

	fbus_adapter_receive(&port->link, data, len, ktime_get());
	arm(port);
}
EXPORT_SYMBOL_GPL(fbus_adapter_port_receive);

/**
 * fbus_adapter_port_alloc() - set a serial port up for an adapter
 * @bus: the bus
 * @serial: the port
 * @config: of the line to come
 *
 * Return: the bus's struct, for fbus_adapter_port_bind(), or an ERR_PTR.
 */
void *fbus_adapter_port_alloc(const struct fbus_adapter_bus *bus, struct fbus_serial *serial,
			      struct fbus_line_config *config)
{
	unsigned int baud = serial->baud ?: bus->baud;
	struct fbus_adapter_port *port;
	int rate;

	if (baud < bus->min_baud)
		return ERR_PTR(fbus_refuse(config->extack, bus->too_slow, -EINVAL));

	/* A UART copes with about 3 % of difference between the two ends. */
	rate = serial->ops->set_format(serial, baud, false);
	if (rate <= 0 || max_t(u32, rate, baud) - min_t(u32, rate, baud) > baud / 32) {
		NL_SET_ERR_MSG(config->extack,
			       "the serial port cannot run at this rate; choose another");
		return ERR_PTR(rate < 0 ? rate : -EINVAL);
	}

	port = kvzalloc(bus->size, GFP_KERNEL);
	if (!port)
		return ERR_PTR(-ENOMEM);

	port->bus = bus;
	port->serial = serial;
	port->link.ops = &link_ops;
	port->link.bus = bus->number;
	port->link.min_queue = bus->min_queue;
	port->octet_ns = 10 * (NSEC_PER_SEC / rate);
	fbus_timer_init(&port->timer, timer_ran);
	config->phy = "adapter";
	return port;
}
EXPORT_SYMBOL_GPL(fbus_adapter_port_alloc);

/**
 * fbus_adapter_port_bind() - give an adapter its line
 * @port: the adapter
 * @line: not yet registered; or an ERR_PTR, which frees @port
 *
 * Return: @line.
 */
struct fbus_line *fbus_adapter_port_bind(struct fbus_adapter_port *port, struct fbus_line *line)
{
	if (IS_ERR(line)) {
		kvfree(port);
		return line;
	}

	port->line = line;
	port->serial->priv = port;
	fbus_line_add_counters(line, fbus_adapter_counter_names, FBUS_ADAPTER_COUNTERS,
			       port->link.counters);
	return line;
}
EXPORT_SYMBOL_GPL(fbus_adapter_port_bind);

void fbus_adapter_port_destroy(struct fbus_serial *serial)
{
	kvfree(serial->priv);
}
EXPORT_SYMBOL_GPL(fbus_adapter_port_destroy);

// SPDX-License-Identifier: GPL-2.0
/* AS-i through a line adapter on a serial port; see Documentation/line-adapter.rst. */

#include <linux/device.h>
#include <linux/err.h>
#include <linux/fieldbus/asi.h>
#include <linux/math64.h>
#include <linux/module.h>

#include "adapter-port.h"
#include "engine/asi-queue.h"

#define BATCH		8

/* The octets of a QUEUE of BATCH entries and of its RESULTS */
#define ROUND_TRIP	(2 * (FBUS_ADAPTER_OVERHEAD + 2) + ASI_QUEUE_LEN(BATCH) + \
			 ASI_RESULTS_LEN(BATCH))

static_assert(ASI_DEPTH_MAX <= FBUS_ADAPTER_DEPTH_MAX);

/**
 * struct asi_adapter - one adapter, under its line's lock
 * @port: what all buses share
 * @apf_seen: the answer to a nudge told of an APF
 */
struct asi_adapter {
	struct fbus_adapter_port port;
	bool apf_seen;
};

static struct asi_adapter *to_asi_adapter(struct fbus_adapter_port *port)
{
	return container_of(port, struct asi_adapter, port);
}

/*
 * 40 ms is the shortest watchdog of a slave. A host that needs an allowance is
 * one that stalls now and then, for many times as long.
 */
static u16 watchdog_ms(struct asi_adapter *a)
{
	u64 ns = 48 * fbus_line_allowance(a->port.line) + 16ULL * ROUND_TRIP * a->port.octet_ns;

	return min_t(u64, 40 + div_u64(ns, NSEC_PER_MSEC), U16_MAX);
}

/*
 * While one batch is reported and replaced, the others must keep the bus busy.
 * More than that would only delay outputs. If a whole cycle is not enough,
 * two long batches at least cost the fewest messages.
 */
static void shape_pipeline(struct asi_adapter *a)
{
	u64 latency = fbus_line_allowance(a->port.line) + FBUS_ADAPTER_REACTION_NS +
		      (u64)ROUND_TRIP * a->port.octet_ns;
	u64 depth = 1 + DIV_ROUND_UP_ULL(latency, BATCH * ASI_TRANSACTION_NS);

	if (depth <= 2 * ASI_DEPTH_MAX)
		asi_phy_ready(a->port.line, min_t(u64, depth, ASI_DEPTH_MAX), BATCH);
	else
		asi_phy_ready(a->port.line, 2, ASI_CYCLE_MAX / 2);
}

/* A QUEUE's note is its count of entries. */
static void adapter_answer(struct fbus_adapter_port *port, u8 note, u8 type, const u8 *payload,
			   size_t len)
{
	unsigned int count = note == FBUS_ADAPTER_NUDGE ? 0 : note;
	struct asi_adapter *a = to_asi_adapter(port);
	struct asi_result results[ASI_BATCH_MAX];
	struct asi_report report = {};

	if (type == ASI_TYPE_RESULTS && asi_results_decode(payload, len, count, results, &report)) {
		if (a->apf_seen)
			report.flags |= ASI_REPORT_APF_SEEN;
		a->apf_seen = report.flags & ASI_REPORT_APF_SEEN;
	} else if (type) {
		port->link.counters[FBUS_ADAPTER_BAD_MESSAGES]++;
	}

	if (note == FBUS_ADAPTER_NUDGE)
		return;
	if (report.results)
		a->apf_seen = false;
	asi_phy_report(a->port.line, &report);
}

static void adapter_nudge(struct fbus_adapter_port *port)
{
	fbus_adapter_port_send(port, FBUS_ADAPTER_NUDGE, ASI_TYPE_QUEUE, NULL, 0);
}

static void adapter_opened(struct fbus_adapter_port *port)
{
	struct asi_adapter *a = to_asi_adapter(port);

	a->apf_seen = false;
	shape_pipeline(a);
}

static const struct fbus_adapter_bus adapter_bus = {
	.size = sizeof(struct asi_adapter),
	.number = ASI_ADAPTER_BUS,
	.min_queue = 2 * ASI_CYCLE_MAX,
	.baud = FBUS_ADAPTER_BAUD,
	.min_baud = 9600,
	.too_slow = "a line adapter needs at least 9600 bit/s",
	.opened = adapter_opened,
	.closed = asi_phy_lost,
	.answer = adapter_answer,
	.nudge = adapter_nudge,
};

static int phy_start(void *phy)
{
	struct asi_adapter *a = phy;

	fbus_adapter_port_start(&a->port, watchdog_ms(a));
	return 0;
}

static void phy_submit(void *phy, const u16 *requests, unsigned int count)
{
	u8 payload[ASI_QUEUE_LEN(ASI_BATCH_MAX)];
	size_t len = asi_queue_encode(requests, count, payload);

	fbus_adapter_port_send(phy, count, ASI_TYPE_QUEUE, payload, len);
}

static void phy_allowance_changed(void *phy)
{
	struct asi_adapter *a = phy;

	fbus_adapter_port_set_watchdog(&a->port, watchdog_ms(a));
	if (a->port.link.open)
		shape_pipeline(a);
}

static const struct asi_phy_ops phy_ops = {
	.start = phy_start,
	.halt = fbus_adapter_port_halt,
	.submit = phy_submit,
	.allowance_changed = phy_allowance_changed,
};

static struct fbus_line *serial_create(struct fbus_serial *serial, struct fbus_line_config *config)
{
	struct asi_adapter *a = fbus_adapter_port_alloc(&adapter_bus, serial, config);

	if (IS_ERR(a))
		return ERR_CAST(a);
	return fbus_adapter_port_bind(&a->port, asi_line_alloc(&phy_ops, a, config));
}

static struct fbus_serial_phy serial_phy = {
	.owner = THIS_MODULE,
	.bus = FIELDBUS_BUS_ASI,
	.create = serial_create,
	.destroy = fbus_adapter_port_destroy,
	.receive = fbus_adapter_port_receive,
};

module_driver(serial_phy, fbus_serial_phy_register, fbus_serial_phy_unregister);

MODULE_DESCRIPTION("AS-i through a serial line adapter");
MODULE_ALIAS_FBUS_SERIAL(1);
MODULE_LICENSE("GPL");

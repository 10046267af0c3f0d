// SPDX-License-Identifier: GPL-2.0
/*
 * AS-i through an ASI4U or SAP5 in master mode; see Documentation/asi-spi.rst.
 *
 * The chip only converts between Manchester code and the pulses on the line. MOSI
 * plays a batch of requests to it while MISO records the responses. One transfer
 * is under way at a time, so no output waits in a queue and grows old there.
 */
#include <linux/fieldbus/asi.h>
#include <linux/fieldbus/compat.h>
#include <linux/fieldbus/line.h>
#include <linux/gpio/consumer.h>
#include <linux/interrupt.h>
#include <linux/kthread.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/netdevice.h>
#include <linux/property.h>
#include <linux/spi/spi.h>

#include "engine/asi-manchester.h"

#define BATCH		8

/*
 * After so many bad transfers in a row the master starts anew. That resets the
 * slaves, which may still hear it. When that has had its time, the driver gives
 * the line up and looks now and then whether it is back.
 */
#define RESTART_AFTER	3
#define GIVE_UP_AFTER	64
#define RETRY_MS	100

#define GAP_ROUNDS_MIN	4
#define GAP_ROUNDS_MAX	100

/* Table 4; the first two in both forms */
#define RESET_MASK	0x417
#define RESET_SLAVE	0x414
#define BROADCAST	0x7f5
#define READ_IO_AT_0	0x410

enum {
	COUNT_ERRORS,
	COUNT_CLOCK_CHANGES,
	COUNT_CHIP_FAULTS,
	COUNTERS
};

static const char *const counter_names[COUNTERS] = {
	[COUNT_ERRORS] = "spi_errors",
	[COUNT_CLOCK_CHANGES] = "spi_clock_changes",
	[COUNT_CHIP_FAULTS] = "spi_chip_faults",
};

struct asi_spi_chip {
	bool loopback;	/* its output is known to show the requests too */
};

/**
 * struct asi_spi_batch - requests for one transfer
 * @requests: as the master gave them
 * @count: how many
 * @trial: they are the driver's own, on a line that it has given up
 */
struct asi_spi_batch {
	u16 requests[ASI_BATCH_MAX];
	unsigned int count;
	bool trial;
};

/**
 * struct asi_spi - one chip
 * @spi: its device
 * @chip: its type
 * @line: its line, whose lock guards the members from @next to @count
 * @power_fail: active during APF
 * @apf_seen: @power_fail has become active since the last report
 * @repeaters: the most in series
 * @worker: makes the transfers, and alone uses @man, @tx and @rx after probing
 * @work: sends @next
 * @man: the slots at the present clock
 * @tx: the samples for MOSI
 * @rx: those from MISO
 * @next: the batch to send
 * @queued: @next waits for @worker
 * @wanted: somebody waits for the result of the transfer under way
 * @failures: bad transfers in a row
 * @retry: starts a trial
 * @count: the counters' values
 */
struct asi_spi {
	struct spi_device *spi;
	const struct asi_spi_chip *chip;
	struct fbus_line *line;
	struct gpio_desc *power_fail;
	atomic_t apf_seen;
	u32 repeaters;
	struct kthread_worker *worker;
	struct kthread_work work;
	struct asi_man man;
	u8 *tx;
	u8 *rx;
	struct asi_spi_batch next;
	bool queued;
	bool wanted;
	unsigned int failures;
	struct fbus_timer retry;
	u64 count[COUNTERS];
};

/* Sets @hz to the clock that the controller really made, or to 0 if it does not tell. */
static int transfer(struct asi_spi *a, size_t len, u32 *hz)
{
	struct spi_transfer xfer = { .tx_buf = a->tx, .rx_buf = a->rx, .len = len };
	int err = spi_sync_transfer(a->spi, &xfer, 1);

	*hz = xfer.effective_speed_hz;
	return err;
}

/* A pin that cannot be read counts as a power failure. */
static bool power_is_low(struct asi_spi *a)
{
	return gpiod_get_value_cansleep(a->power_fail);
}

static irqreturn_t power_failed(int irq, void *data)
{
	struct asi_spi *a = data;

	atomic_set(&a->apf_seen, 1);
	return IRQ_HANDLED;
}

/* Only resets go out during APF (8.5.2.3). */
static bool may_send(u16 request, bool apf)
{
	return !apf || (request & RESET_MASK) == RESET_SLAVE ||
	       (request & ASI_REQUEST_BITS) == BROADCAST;
}

static bool chip_is_missing(struct asi_spi *a, size_t len)
{
	return !memchr_inv(a->rx, 0xff, len) || (a->chip->loopback && !memchr_inv(a->rx, 0, len));
}

/* Returns 0, -ERANGE if the clock has changed, -ENXIO without a chip, or the controller's error. */
static int exchange(struct asi_spi *a, const struct asi_spi_batch *batch, bool apf,
		    struct asi_result *results)
{
	static const struct asi_result not_sent = { .outcome = ASI_OUTCOME_NOT_SENT };
	size_t len = asi_man_len(&a->man, batch->count);
	struct asi_man changed;
	unsigned int i;
	u32 hz;
	int err;

	memset(a->tx, 0, len);
	for (i = 0; i < batch->count; i++)
		if (may_send(batch->requests[i], apf))
			asi_man_encode(&a->man, a->tx + i * a->man.slot_len, batch->requests[i]);

	err = transfer(a, len, &hz);
	if (err)
		return err;
	if (hz != a->man.hz) {
		if (asi_man_init(&changed, hz, a->repeaters))
			a->man = changed;
		return -ERANGE;
	}
	/* The line feeds the chip, so during APF it may well be dead. */
	if (!apf && chip_is_missing(a, len))
		return -ENXIO;

	for (i = 0; i < batch->count; i++)
		results[i] = may_send(batch->requests[i], apf) ?
			     asi_man_decode(&a->man, a->rx + i * a->man.slot_len) : not_sent;
	return 0;
}

static void count_failure(struct asi_spi *a, int err)
{
	struct net_device *dev = fbus_line_dev(a->line);
	bool tell = ++a->failures == RESTART_AFTER && net_ratelimit();

	if (err == -ENXIO) {
		a->count[COUNT_CHIP_FAULTS]++;
		if (tell)
			netdev_err(dev, "MISO does not move; check the chip, its mode and its polarity\n");
	} else if (err == -ERANGE) {
		a->count[COUNT_CLOCK_CHANGES]++;
		if (tell)
			netdev_err(dev, "the SPI clock has changed; give it a fixed source\n");
	} else {
		a->count[COUNT_ERRORS]++;
		if (tell)
			netdev_err(dev, "SPI transfers fail: %pe\n", ERR_PTR(err));
	}
}

static void finish(struct asi_spi *a, const struct asi_spi_batch *batch, struct asi_report *report,
		   int err)
{
	if (err)
		count_failure(a, err);
	else if (batch->count)
		a->failures = 0;

	if (a->failures >= GIVE_UP_AFTER) {
		if (!batch->trial)
			asi_phy_lost(a->line);
		fbus_timer_start(a->line, &a->retry, ktime_add_ms(ktime_get(), RETRY_MS));
	} else if (batch->trial) {
		asi_phy_ready(a->line, 1, BATCH);
	} else if (err && a->failures == RESTART_AFTER) {
		asi_phy_lost(a->line);
		asi_phy_ready(a->line, 1, BATCH);
	} else {
		if (err)
			report->results = NULL;
		asi_phy_report(a->line, report);
	}
}

static bool take_batch(struct asi_spi *a, struct asi_spi_batch *batch)
{
	bool queued;

	fbus_line_lock(a->line);
	queued = a->queued;
	*batch = a->next;
	a->queued = false;
	a->wanted = queued;
	fbus_line_unlock(a->line);
	return queued;
}

/* The line is not locked during the transfer, or nobody else would ever get it. */
static void send_batch(struct kthread_work *work)
{
	struct asi_spi *a = container_of(work, struct asi_spi, work);
	struct asi_result results[ASI_BATCH_MAX];
	struct asi_report report = { .results = results };
	struct asi_spi_batch batch;
	int err = 0;
	bool apf;

	if (!take_batch(a, &batch))
		return;

	apf = power_is_low(a);
	if (batch.count)
		err = exchange(a, &batch, apf, results);
	report.time_us = ktime_to_us(ktime_get());

	/* The level comes last, or a failure that has just begun would seem to be over. */
	if (!err && (atomic_xchg(&a->apf_seen, 0) || apf))
		report.flags |= ASI_REPORT_APF_SEEN;
	if (power_is_low(a))
		report.flags |= ASI_REPORT_APF;

	fbus_line_lock(a->line);
	if (a->wanted)
		finish(a, &batch, &report, err);
	fbus_line_unlock(a->line);
}

static void queue_batch(struct asi_spi *a, const u16 *requests, unsigned int count, bool trial)
{
	memcpy(a->next.requests, requests, count * sizeof(*requests));
	a->next.count = count;
	a->next.trial = trial;
	a->queued = true;
	kthread_queue_work(a->worker, &a->work);
}

static void retry_timer_ran(struct fbus_timer *timer, ktime_t now)
{
	static const u16 harmless = READ_IO_AT_0;

	queue_batch(container_of(timer, struct asi_spi, retry), &harmless, 1, true);
}

static int phy_start(void *phy)
{
	struct asi_spi *a = phy;

	a->failures = 0;
	atomic_set(&a->apf_seen, 0);
	asi_phy_ready(a->line, 1, BATCH);
	return 0;
}

static void phy_halt(void *phy)
{
	struct asi_spi *a = phy;

	a->queued = false;
	a->wanted = false;
	fbus_timer_stop(a->line, &a->retry);
}

static void phy_submit(void *phy, const u16 *requests, unsigned int count)
{
	queue_batch(phy, requests, count, false);
}

static const struct asi_phy_ops phy_ops = {
	.start = phy_start,
	.halt = phy_halt,
	.submit = phy_submit,
};

/* Lowers @best to the time that so many idle slots take. */
static int time_slots(struct asi_spi *a, unsigned int slots, s64 *best)
{
	ktime_t start = ktime_get();
	u32 hz;
	int err = transfer(a, asi_man_len(&a->man, slots), &hz);

	*best = min(*best, ktime_to_ns(ktime_sub(ktime_get(), start)));
	return err;
}

/*
 * Many controllers rest for a clock after each octet, and none says so. That makes
 * a transfer an eighth longer. A short one tells what is only the cost of starting.
 */
static int check_gaps(struct asi_spi *a)
{
	s64 due = div_u64(8ULL * (ASI_BATCH_MAX - 1) * a->man.slot_len * NSEC_PER_SEC, a->man.hz);
	s64 one = S64_MAX, all = S64_MAX;
	struct device *dev = &a->spi->dev;
	int round, err;

	for (round = 1; round <= GAP_ROUNDS_MAX; round++) {
		err = time_slots(a, 1, &one) ?: time_slots(a, ASI_BATCH_MAX, &all);
		if (err)
			return dev_err_probe(dev, err, "an SPI transfer failed\n");
		if (round >= GAP_ROUNDS_MIN && all - one <= due + (due >> 4))
			return 0;
	}
	return dev_err_probe(dev, -EINVAL,
			     "the controller pauses between octets: %lld ns took %lld ns\n",
			     due, all - one);
}

static int set_up_stream(struct asi_spi *a)
{
	struct spi_device *spi = a->spi;
	struct device *dev = &spi->dev;
	size_t room;
	int err;
	u32 hz;

	if (spi->controller->flags & SPI_CONTROLLER_HALF_DUPLEX ||
	    spi->mode & (SPI_3WIRE | SPI_LSB_FIRST))
		return dev_err_probe(dev, -EINVAL, "needs full duplex, highest bit first\n");

	spi->bits_per_word = 8;
	spi->rt = true;
	spi->mode |= spi->controller->mode_bits & FBUS_SPI_MOSI_IDLE_LOW;
	err = spi_setup(spi);
	if (err)
		return dev_err_probe(dev, err, "cannot set the controller up\n");

	/* Enough for any clock, as that may change. */
	asi_man_init(&a->man, ASI_MAN_HZ_MAX, a->repeaters);
	room = asi_man_len(&a->man, ASI_BATCH_MAX + 1);
	a->tx = devm_kzalloc(dev, room, GFP_KERNEL);
	a->rx = devm_kzalloc(dev, room, GFP_KERNEL);
	if (!a->tx || !a->rx)
		return -ENOMEM;

	err = transfer(a, 1, &hz);
	if (err)
		return dev_err_probe(dev, err, "an SPI transfer failed\n");
	if (!hz)
		return dev_err_probe(dev, -EINVAL, "the controller does not tell its clock\n");
	if (!asi_man_init(&a->man, hz, a->repeaters))
		return dev_err_probe(dev, -EINVAL,
				     "%u Hz cannot meet the bit timing; use 10.5 to 25 MHz\n", hz);
	if (spi_max_transfer_size(spi) < asi_man_len(&a->man, ASI_BATCH_MAX))
		return dev_err_probe(dev, -EINVAL, "the controller cannot send %zu octets\n",
				     asi_man_len(&a->man, ASI_BATCH_MAX));
	return check_gaps(a);
}

/* A dip of 2 ms must be noticed (8.5.2.3), and a transfer can be longer. */
static int set_up_power_fail(struct asi_spi *a)
{
	struct device *dev = &a->spi->dev;
	unsigned long edge;
	int ret;

	a->power_fail = devm_gpiod_get(dev, "power-fail", GPIOD_IN);
	if (IS_ERR(a->power_fail))
		return dev_err_probe(dev, PTR_ERR(a->power_fail), "needs power-fail-gpios\n");

	edge = gpiod_is_active_low(a->power_fail) ? IRQF_TRIGGER_FALLING : IRQF_TRIGGER_RISING;
	ret = gpiod_to_irq(a->power_fail);
	if (ret >= 0)
		ret = devm_request_any_context_irq(dev, ret, power_failed, edge, dev_name(dev), a);
	return ret < 0 ? dev_err_probe(dev, ret, "power-fail-gpios needs an interrupt\n") : 0;
}

static int make_line(struct asi_spi *a)
{
	struct device *dev = &a->spi->dev;
	struct fbus_line_config config = { .parent = dev, .phy = "spi" };

	/* The bus's number may depend on the order of probing, and the chip is alone on it. */
	config.path = dev_name(a->spi->controller->dev.parent);
	device_property_read_string(dev, "label", &config.name);
	a->line = asi_line_alloc(&phy_ops, a, &config);
	if (IS_ERR(a->line))
		return PTR_ERR(a->line);

	fbus_line_add_counters(a->line, counter_names, COUNTERS, a->count);
	fbus_timer_init(&a->retry, retry_timer_ran);
	return 0;
}

static int asi_spi_probe(struct spi_device *spi)
{
	const struct spi_device_id *id = spi_get_device_id(spi);
	struct device *dev = &spi->dev;
	struct asi_spi *a;
	int err;

	a = devm_kzalloc(dev, sizeof(*a), GFP_KERNEL);
	if (!a)
		return -ENOMEM;

	a->spi = spi;
	a->chip = device_get_match_data(dev) ?: id ? (void *)id->driver_data : NULL;
	if (!a->chip)
		return -ENODEV;

	spi_set_drvdata(spi, a);
	device_property_read_u32(dev, "zmdi,repeaters", &a->repeaters);
	if (a->repeaters > ASI_MAN_REPEATERS_MAX)
		return dev_err_probe(dev, -EINVAL, "AS-i allows two repeaters in series\n");

	err = set_up_power_fail(a) ?: set_up_stream(a) ?: make_line(a);
	if (err)
		return err;

	kthread_init_work(&a->work, send_batch);
	a->worker = fbus_kthread_run_worker(0, "asi/%s", dev_name(dev));
	if (IS_ERR(a->worker)) {
		err = PTR_ERR(a->worker);
		goto put_line;
	}
	sched_set_fifo(a->worker->task);

	err = fbus_line_register(a->line, NULL);
	if (err)
		goto destroy_worker;

	netdev_info(fbus_line_dev(a->line), "%u Hz, slots of %llu ns\n", a->man.hz,
		    div_u64(8ULL * a->man.slot_len * NSEC_PER_SEC, a->man.hz));
	return 0;

destroy_worker:
	kthread_destroy_worker(a->worker);
put_line:
	fbus_line_put(a->line);
	return err;
}

static void asi_spi_remove(struct spi_device *spi)
{
	struct asi_spi *a = spi_get_drvdata(spi);

	fbus_line_unregister(a->line);
	kthread_destroy_worker(a->worker);
	fbus_line_put(a->line);
}

static const struct asi_spi_chip asi4u = {};
static const struct asi_spi_chip sap5 = { .loopback = true };

static const struct of_device_id asi_spi_of_ids[] = {
	{ .compatible = "zmdi,asi4u", .data = &asi4u },
	{ .compatible = "zmdi,sap5", .data = &sap5 },
	{ }
};
MODULE_DEVICE_TABLE(of, asi_spi_of_ids);

static const struct spi_device_id asi_spi_ids[] = {
	{ "asi4u", (kernel_ulong_t)&asi4u },
	{ "sap5", (kernel_ulong_t)&sap5 },
	{ }
};
MODULE_DEVICE_TABLE(spi, asi_spi_ids);

static struct spi_driver asi_spi_driver = {
	.driver = {
		.name = "fieldbus-asi-spi",
		.of_match_table = asi_spi_of_ids,
	},
	.id_table = asi_spi_ids,
	.probe = asi_spi_probe,
	.remove = asi_spi_remove,
};
module_spi_driver(asi_spi_driver);

MODULE_DESCRIPTION("AS-i through an ASI4U or SAP5 on SPI");
MODULE_LICENSE("GPL");

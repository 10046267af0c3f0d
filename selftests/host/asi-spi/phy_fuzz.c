// SPDX-License-Identifier: GPL-2.0
/* The framing between a master and its wire */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <fuzz/input.h>

#include "phy/adapter.c"
#include "phy/engine/asi-manchester.h"
#include "phy/engine/asi-queue.h"
#include "phy/engine/componet-queue.h"

static struct fbus_adapter adapter;
static unsigned int unanswered;

static void send_queue(struct fbus_adapter *link)
{
	u8 payload[FBUS_ADAPTER_PAYLOAD_MAX];
	size_t len = fuzz_pick(16) ? fuzz_pick(8) : sizeof(payload);

	assert(link->open);
	if (unanswered == 100)
		return;
	unanswered++;
	memset(payload, fuzz_pick(256), len);
	fbus_adapter_send(link, ASI_TYPE_QUEUE, payload, len, link->now);
}

static int on_write(struct fbus_adapter *link, const u8 *data, size_t len)
{
	assert(len >= 6 && len <= sizeof(link->tx));
	assert(data[0] == FLAG && memchr(data + 1, FLAG, len - 1) == data + len - 1);
	return fuzz_pick(16) ? 0 : -ENOBUFS;
}

static void on_opened(struct fbus_adapter *link)
{
	assert(!unanswered);
	send_queue(link);
}

static void on_closed(struct fbus_adapter *link)
{
	unanswered = 0;
}

/* The PHYs rely on one answer for each message. */
static void on_answer(struct fbus_adapter *link, u8 type, const u8 *payload, size_t len)
{
	assert(unanswered && len <= FBUS_ADAPTER_ANSWER_MAX);
	unanswered--;
	if (fuzz_pick(2))
		send_queue(link);
}

static void receive_sound(ktime_t now)
{
	static const u8 types[] = { TYPE_INFO, TYPE_FAULT, ASI_TYPE_RESULTS, ASI_TYPE_QUEUE };
	u8 message[FBUS_ADAPTER_ANSWER_MAX + 16] = { 0, 0, PROTOCOL_VERSION, 1, 0, 64 };
	u8 framed[2 * sizeof(message) + 2] = { FLAG }, *end;
	size_t len = 2 + INFO_LEN;
	u16 fcs;

	message[0] = FUZZ_ONE_OF(types);
	message[1] = adapter.oldest_seq + (fuzz_pick(2) ? 0 : fuzz_pick(8) - 2);
	if (!fuzz_pick(4))
		len = 2 + fuzz_take(message + 2, 8);
	if (!fuzz_pick(32))
		len = sizeof(message) - 2 - fuzz_pick(16);
	fcs = ~crc_ccitt(FCS_START, message, len);
	message[len++] = fcs;
	message[len++] = fcs >> 8;
	end = stuff(framed + 1, message, len);
	*end++ = FLAG;
	fbus_adapter_receive(&adapter, framed, end - framed, now);
}

/* What the line adapters of AS-i and CompoNet share */
static void adapter_link(const uint8_t *data, size_t len)
{
	static const struct fbus_adapter_ops ops = {
		on_write, on_opened, on_closed, on_answer, send_queue,
	};
	ktime_t now = 0;
	u8 noise[32];

	adapter = (struct fbus_adapter){ .ops = &ops, .bus = 1, .min_queue = 64 };
	unanswered = 0;
	fbus_adapter_start(&adapter, 100, now);
	while (fuzz_has_more()) {
		unsigned int choice = fuzz_pick(8);

		if (choice == 0)
			fbus_adapter_receive(&adapter, noise, fuzz_take(noise, sizeof(noise)), now);
		else if (choice == 1)
			fbus_adapter_set_watchdog(&adapter, 1 + fuzz_pick(256), now);
		else if (choice == 2 && adapter.open)
			send_queue(&adapter);
		else
			receive_sound(now);
		now += fuzz_pick(64) * NSEC_PER_MSEC;
		fbus_adapter_expire(&adapter, now);
		assert(!unanswered || adapter.deadline != KTIME_MAX);
	}
}

/* The master counts by outcome, and takes the data for four bits. */
static void asi_results(const uint8_t *data, size_t len)
{
	for (unsigned int count = 0; count <= ASI_BATCH_MAX; count++) {
		struct asi_result *results = malloc(count * sizeof(*results));
		struct asi_report report = {};

		if (asi_results_decode(data, len, count, results, &report)) {
			assert(report.results == results && len == 5 + 2 * count);
			for (unsigned int i = 0; i < count; i++)
				assert(results[i].first <= ASI_OUTCOME_NOT_SENT &&
				       results[i].outcome <= ASI_OUTCOME_NOT_SENT &&
				       results[i].data < 16);
		} else {
			assert(!report.results && !report.flags);
		}
		free(results);
	}
}

static void seed_asi(void)
{
	u8 full[ASI_RESULTS_LEN(ASI_BATCH_MAX)] = {};

	fuzz_seed((u8[]){ 4, 0, 0, 0x12, 0x34, 0, 5 }, 7);
	fuzz_seed(full, sizeof(full));
}

static void componet_results(const uint8_t *data, size_t len)
{
	static struct cnet_record records[CNET_RECORDS_MAX];
	struct cnet_report report;

	for (unsigned int steps = 0; steps <= CNET_STEPS_MAX; steps++) {
		if (!cnet_results_decode(data, len, steps, records, &report))
			continue;
		assert(report.count <= CNET_RECORDS_MAX);
		for (unsigned int i = 0; i < report.count; i++)
			assert(records[i].step < steps &&
			       records[i].frame + records[i].len <= data + len);
	}
}

static void seed_componet(void)
{
	u8 full[5 + 3 * (CNET_RECORDS_MAX + 1) + 1] = {};

	fuzz_seed((u8[]){ 0, 0, 0, 1, 0, 0x43, 0, 30, 2, 0, 0, 0, 0x80, 0, 40, 0 }, 16);
	memset(full + 5, 0x80, sizeof(full) - 6);
	fuzz_seed(full, sizeof(full));
}

/* Any clock that is accepted, and pulses of any length after the request */
static void manchester(const uint8_t *data, size_t len)
{
	u32 hz = ASI_MAN_HZ_MIN + 300 * fuzz_pick(65536);
	struct asi_result result;
	struct asi_man man;
	size_t samples, at;
	u8 *stream;

	if (!asi_man_init(&man, hz, fuzz_pick(ASI_MAN_REPEATERS_MAX + 2)))
		return;
	samples = 8 * asi_man_len(&man, 1);
	stream = calloc(1, samples / 8);
	asi_man_encode(&man, stream, fuzz_pick(1 << 14));

	at = man.listen + fuzz_pick(256) * (man.timeout - man.listen) / 200;
	for (bool level = true; fuzz_has_more(); level = !level) {
		unsigned int choice = fuzz_pick(256), half = man.half[1];
		size_t end = at + (choice < 64 ? choice : choice & 1 ? half : 2 * half);

		for (; at < end && at < samples; at++)
			stream[at / 8] |= level << (7 - at % 8);
	}
	result = asi_man_decode(&man, stream);
	assert(result.outcome <= ASI_OUTCOME_LENGTH_ERROR && result.data < 16);
	free(stream);
}

const struct fuzz_part fuzz_parts[] = {
	{ adapter_link },
	{ componet_results, seed_componet },
	{ manchester },
	{ asi_results, seed_asi },
	{}
};

// SPDX-License-Identifier: GPL-2.0
/* Batches into QUEUE messages, and RESULTS into reports. */

#include <linux/fieldbus/compat.h>
#include <linux/kernel.h>

#include "asi-queue.h"

#define FLAG_APF	BIT(0)
#define FLAG_APF_SEEN	BIT(1)
#define FLAG_IDLED	BIT(2)

/* Returns the length. An entry has the layout of the master's requests. */
size_t asi_queue_encode(const u16 *requests, unsigned int count, u8 *payload)
{
	for (unsigned int i = 0; i < count; i++)
		put_unaligned_be16(requests[i], payload + ASI_QUEUE_LEN(i));
	return ASI_QUEUE_LEN(count);
}

/*
 * Returns false, and leaves @report alone, unless this answers a QUEUE of @count
 * entries. @results has room for as many.
 */
bool asi_results_decode(const u8 *payload, size_t len, unsigned int count,
			struct asi_result *results, struct asi_report *report)
{
	if (len != ASI_RESULTS_LEN(count))
		return false;

	for (unsigned int i = 0; i < count; i++) {
		const u8 *data = payload + ASI_RESULTS_LEN(i);

		results[i].first = data[0] >> 4;
		results[i].outcome = data[0] & 0xf;
		results[i].data = data[1] & 0xf;
		if (max(results[i].first, results[i].outcome) > ASI_OUTCOME_NOT_SENT)
			return false;
	}

	*report = (struct asi_report) {
		.results = results,
		.flags = (payload[0] & FLAG_APF ? ASI_REPORT_APF : 0) |
			 (payload[0] & FLAG_APF_SEEN ? ASI_REPORT_APF_SEEN : 0) |
			 (payload[0] & FLAG_IDLED ? ASI_REPORT_IDLED : 0),
		.time_us = get_unaligned_be32(payload + 1),
	};
	return true;
}

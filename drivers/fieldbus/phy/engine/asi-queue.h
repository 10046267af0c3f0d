/* SPDX-License-Identifier: GPL-2.0 */
/* QUEUE and RESULTS of Documentation/line-adapter.rst. */
#ifndef ASI_QUEUE_H
#define ASI_QUEUE_H

#include <linux/fieldbus/asi.h>

#define ASI_ADAPTER_BUS		1
#define ASI_TYPE_QUEUE		0x10
#define ASI_TYPE_RESULTS	0x90

/* The lengths of their payloads. RESULTS begins with flags and time. */
#define ASI_QUEUE_LEN(count)	(2 * (count))
#define ASI_RESULTS_HEAD	5
#define ASI_RESULTS_LEN(count)	(ASI_RESULTS_HEAD + 2 * (count))

size_t asi_queue_encode(const u16 *requests, unsigned int count, u8 *payload);
bool asi_results_decode(const u8 *payload, size_t len, unsigned int count,
			struct asi_result *results, struct asi_report *report);

#endif /* ASI_QUEUE_H */

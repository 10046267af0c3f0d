// SPDX-License-Identifier: GPL-2.0
/* QUEUE and RESULTS, with the values of Documentation/line-adapter.rst. */
#include <kselftest_harness.h>

#include "phy/engine/asi-queue.h"

static struct asi_result results[ASI_BATCH_MAX];
static struct asi_report report;

#define DECODE(count, ...) \
	asi_results_decode((u8[]){ __VA_ARGS__ }, sizeof((u8[]){ __VA_ARGS__ }), count, results, \
			   &report)

TEST(entries_go_high_octet_first)
{
	const u16 requests[] = { ASI_REQUEST_REPEAT | 1 << 5 | 0x0f, 1 << 10 | 31 << 5 | 0x15 };
	u8 payload[4];

	ASSERT_EQ(4, asi_queue_encode(requests, 2, payload));
	EXPECT_EQ(0, memcmp(payload, "\x80\x2f\x07\xf5", 4));
	EXPECT_EQ(0, asi_queue_encode(NULL, 0, payload));
}

TEST(the_example_is_decoded)
{
	ASSERT_TRUE(DECODE(1, 0x04, 0x00, 0x00, 0x12, 0x34, 0x00, 0x05));
	EXPECT_EQ(ASI_REPORT_IDLED, report.flags);
	EXPECT_EQ(0x1234, report.time_us);
	EXPECT_EQ(ASI_OUTCOME_OK, report.results[0].first);
	EXPECT_EQ(ASI_OUTCOME_OK, report.results[0].outcome);
	EXPECT_EQ(5, report.results[0].data);
}

TEST(each_result_has_both_attempts)
{
	ASSERT_TRUE(DECODE(2, 0, 0, 0, 0, 0, 0x50, 0xfa, 0x18, 0x00));
	EXPECT_EQ(ASI_OUTCOME_PARITY_ERROR, results[0].first);
	EXPECT_EQ(ASI_OUTCOME_OK, results[0].outcome);
	EXPECT_EQ(0xa, results[0].data);
	EXPECT_EQ(ASI_OUTCOME_NO_RESPONSE, results[1].first);
	EXPECT_EQ(ASI_OUTCOME_NOT_SENT, results[1].outcome);
}

TEST(an_empty_queue_fetches_the_flags)
{
	ASSERT_TRUE(DECODE(0, 0x01, 0xfe, 0xdc, 0xba, 0x98));
	EXPECT_EQ(ASI_REPORT_APF, report.flags);
	EXPECT_EQ(0xfedcba98, report.time_us);
	ASSERT_TRUE(DECODE(0, 0xfa, 0, 0, 0, 0));
	EXPECT_EQ(ASI_REPORT_APF_SEEN, report.flags);
}

TEST(a_wrong_length_or_outcome_gives_no_report)
{
	EXPECT_FALSE(DECODE(0, 7, 0, 0, 0));
	EXPECT_FALSE(DECODE(1, 7, 0, 0, 0, 0, 0x00));
	EXPECT_FALSE(DECODE(1, 7, 0, 0, 0, 0, 0x00, 0, 0));
	EXPECT_FALSE(DECODE(1, 7, 0, 0, 0, 0, 0x09, 0));
	EXPECT_FALSE(DECODE(2, 7, 0, 0, 0, 0, 0x00, 0, 0x90, 0));
	EXPECT_EQ(NULL, report.results);
	EXPECT_EQ(0, report.flags);
}

TEST_HARNESS_MAIN

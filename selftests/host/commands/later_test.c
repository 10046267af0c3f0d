// SPDX-License-Identifier: GPL-2.0
/* The commands on a later kernel, where each enum has a value that they do not know. */
#include <kselftest_harness.h>

#include "kernel.h"
#include "run.h"

/* There is no input, so nothing else is unusual. */
const struct fuzz_part fuzz_parts[] = { {} };

static struct output out, err;

int __wrap_cli_main(const struct cli_tool *tool, int argc, char **argv)
{
	free(out.text);
	free(err.text);
	vary_begin(UINT16_MAX);
	return run_command(tool, argc, argv, &out, &err);
}

#define RUN(tool, ...) \
	tool##_main(1 + sizeof((char *[]){ __VA_ARGS__ }) / sizeof(char *), \
		    (char *[]){ #tool, __VA_ARGS__, NULL })

TEST(iolctl_calls_a_rate_unknown)
{
	ASSERT_EQ(CLI_OK, RUN(iolctl, "status", "iol0"));
	EXPECT_NE(NULL, strstr(out.text, "  link           unknown, V1.1"));
	ASSERT_EQ(CLI_OK, RUN(iolctl, "status", "iol0", "--json"));
	EXPECT_NE(NULL, strstr(out.text, "\"rate\":\"unknown\""));
}

TEST(dconctl_calls_a_model_unknown)
{
	ASSERT_EQ(CLI_OK, RUN(dconctl, "get", "dcon0", "01"));
	EXPECT_NE(NULL, strstr(out.text, "model             unknown\n"));
	ASSERT_EQ(CLI_OK, RUN(dconctl, "get", "dcon0", "01", "--json"));
	EXPECT_NE(NULL, strstr(out.text, "\"model\":\"unknown\""));
}

TEST(asictl_exports_nothing_that_it_could_not_import)
{
	EXPECT_EQ(CLI_FAILED, RUN(asictl, "export", "asi0"));
	EXPECT_STREQ("", out.text);
	EXPECT_NE(NULL, strstr(err.text, "asi0 has a mode that this asictl does not know"));
}

TEST_HARNESS_MAIN

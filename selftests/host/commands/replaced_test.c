// SPDX-License-Identifier: GPL-2.0
/* A device that is replaced while a command uses its IODD */
#include <kselftest_harness.h>

#include "kernel.h"
#include "run.h"

const struct fuzz_part fuzz_parts[] = { {} };

static struct output out, err;

int __wrap_cli_main(const struct cli_tool *tool, int argc, char **argv)
{
	return run_command(tool, argc, argv, &out, &err);
}

TEST(a_refusal_has_the_words_of_the_device_that_was_asked)
{
	parting_error = 0x8107;
	EXPECT_EQ(CLI_OK, iolctl_main(3, (char *[]){ "iolctl", "params", "iol2", NULL }));
	EXPECT_NE(NULL, strstr(out.text, "Too hot"));
}

TEST_HARNESS_MAIN

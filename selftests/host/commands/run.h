/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SELFTESTS_COMMANDS_RUN_H
#define SELFTESTS_COMMANDS_RUN_H

#include <common/cli.h>

/* @text is the caller's to free. */
struct output {
	char *text;
	size_t len;
};

/* The tools' main(). Each hands its tables to __wrap_cli_main(). */
int asictl_main(int argc, char **argv);
int iolctl_main(int argc, char **argv);
int dconctl_main(int argc, char **argv);
int cnetctl_main(int argc, char **argv);

/* Returns the exit status. No word may name a file outside the folder, or be "attach". */
int run_command(const struct cli_tool *tool, int argc, char **argv, struct output *out,
		struct output *err);

#endif /* SELFTESTS_COMMANDS_RUN_H */

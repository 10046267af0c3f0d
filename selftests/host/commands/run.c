// SPDX-License-Identifier: GPL-2.0
/* One command against the stand-in, with what it prints. */
#include <stdio.h>

#include "kernel.h"
#include "run.h"

int __real_cli_main(const struct cli_tool *tool, int argc, char **argv);

int run_command(const struct cli_tool *tool, int argc, char **argv, struct output *out,
		struct output *err)
{
	FILE *in = stdin, *old_out = stdout, *old_err = stderr;
	int status;

	lines_renumber();
	system_reset();
	folder_enter();
	stdin = fopen("sensor.ini", "r");
	stdout = open_memstream(&out->text, &out->len);
	stderr = open_memstream(&err->text, &err->len);

	status = __real_cli_main(tool, argc, argv);

	fclose(stdin);
	fclose(stdout);
	fclose(stderr);
	stdin = in;
	stdout = old_out;
	stderr = old_err;
	folder_leave();
	return status;
}

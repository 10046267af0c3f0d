/* SPDX-License-Identifier: GPL-2.0 */
/* The command line of every tool: TOOL [--json] VERB ARGUMENTS [OPTIONS]. */
#ifndef COMMON_CLI_H
#define COMMON_CLI_H

#include <libfieldbus/core.h>

#include "json.h"
#include "text.h"

/* Exit statuses */
#define CLI_OK		0
#define CLI_FAILED	1
#define CLI_USAGE	2

#define CLI_OPTIONS_MAX	24
#define CLI_ANY		-1

struct cli;

/**
 * struct cli_option - a long option; a list ends with an empty one
 * @name: without the dashes
 * @arg: what its value is called in the help, or NULL if it takes none
 * @help: a few words
 */
struct cli_option {
	const char *name;
	const char *arg;
	const char *help;
};

/**
 * struct cli_verb - a command
 * @name: the word
 * @args: the arguments, for the help
 * @help: one line
 * @min_args: fewer are wrong usage
 * @max_args: more are wrong usage; CLI_ANY for no limit
 * @options: may be NULL
 * @examples: lines for "TOOL VERB --help"; may be NULL
 * @run: returns the exit status
 */
struct cli_verb {
	const char *name;
	const char *args;
	const char *help;
	int min_args;
	int max_args;
	const struct cli_option *options;
	const char *examples;
	int (*run)(struct cli *cli);
};

/**
 * struct cli_tool - a program
 * @name: the command
 * @summary: one line
 * @bus: whose lines it works on, or 0
 * @family: that bus's netlink family, or NULL
 * @verbs: ends with NULL. A tool without verbs has one whose name is NULL.
 * @examples: lines for --help
 * @station_name: writes how users spell a station number; may be NULL
 * @parse_station: the reverse; may be NULL
 * @station_key: with @station_name, the JSON key of such a name
 * @station_width: and the width of a column of them
 */
struct cli_tool {
	const char *name;
	const char *summary;
	uint32_t bus;
	const char *family;
	const struct cli_verb *const *verbs;
	const char *examples;
	void (*station_name)(uint16_t station, char *name, size_t size);
	bool (*parse_station)(const char *text, uint16_t *station);
	const char *station_key;
	int station_width;
};

/**
 * struct cli - one run
 * @tool: the program
 * @verb: the command
 * @json: --json was given
 * @argc: arguments after the verb, without the options
 * @argv: they, and NULL
 * @fb: a library handle
 * @values: private
 */
struct cli {
	const struct cli_tool *tool;
	const struct cli_verb *verb;
	bool json;
	int argc;
	char **argv;
	struct fbus *fb;
	const char *values[CLI_OPTIONS_MAX];
};

int cli_main(const struct cli_tool *tool, int argc, char **argv);

/* An option's value, "" for one that takes none, or NULL if it was not given. */
const char *cli_option(const struct cli *cli, const char *name);

/* These leave *value alone if the option is absent, and return CLI_OK or CLI_USAGE. */
int cli_duration(const struct cli *cli, const char *name, uint64_t *ns);
int cli_number(const struct cli *cli, const char *name, uint64_t max, uint64_t *value);

/* One line on stderr, with control characters escaped. They return the exit status. */
int cli_fail(const char *format, ...) __printf(1, 2);
int cli_fail_library(const struct cli *cli);
int cli_usage(const struct cli *cli, const char *format, ...) __printf(2, 3);
void cli_log(const char *format, ...) __printf(1, 2);
void cli_warn(const char *format, ...) __printf(1, 2);

/* Replaces the file at one stroke, or prints if @path is "-". Returns the exit status. */
int cli_write_file(const char *path, const char *text);

/* Does it take escape sequences? */
bool cli_is_terminal(int fd);

/* From now on SIGINT, SIGTERM and SIGHUP interrupt a wait instead of killing. */
void cli_catch_signals(void);
bool cli_interrupted(void);

#endif /* COMMON_CLI_H */

// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli.h"
#include "file.h"

#define HELP_COLUMN	32

static volatile sig_atomic_t interrupted;

static void report(const char *before, const char *after, const char *format, va_list args)
{
	char *raw = text_vformat(format, args);
	char *text = text_escape(raw, strlen(raw));

	text_flush();
	fprintf(stderr, "%s: %s%s%s\n", program_invocation_short_name, before, text, after);
	free(text);
	free(raw);
}

int cli_fail(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	report("", "", format, args);
	va_end(args);
	return CLI_FAILED;
}

int cli_fail_library(const struct cli *cli)
{
	return cli_fail("%s", fbus_error(cli->fb));
}

void cli_log(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	report("", "", format, args);
	va_end(args);
}

void cli_warn(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	report("warning: ", "", format, args);
	va_end(args);
}

int cli_usage(const struct cli *cli, const char *format, ...)
{
	const char *verb = cli->verb ? cli->verb->name : NULL;
	char *hint = text_format("; see '%s %s%s--help'", cli->tool->name, verb ? verb : "",
				 verb ? " " : "");
	va_list args;

	va_start(args, format);
	report("", hint, format, args);
	va_end(args);
	free(hint);
	return CLI_USAGE;
}

static void help_row(const char *dashes, const char *name, const char *args, const char *help)
{
	int width = printf("  %s%s %s", dashes, name, args ? args : "");

	if (width >= HELP_COLUMN) {
		putchar('\n');
		width = 0;
	}
	printf("%*s%s\n", HELP_COLUMN - width, "", help);
}

static void help_examples(const char *lines)
{
	if (lines)
		puts("\nExamples:");
	while (lines && *lines) {
		int len = strcspn(lines, "\n"), indent = strspn(lines, " ");

		printf("  %.*s\n", len - indent, lines + indent);
		lines += len + !!lines[len];
	}
}

static void help(const struct cli_tool *tool, const struct cli_verb *verb)
{
	if (verb) {
		printf("Usage: %s%s%s %s [OPTIONS]\n%s\n", tool->name, verb->name ? " " : "",
		       verb->name ? verb->name : "", verb->args ? verb->args : "", verb->help);
	} else {
		printf("Usage: %s [--json] COMMAND [ARGUMENTS]\n%s\n\nCommands:\n", tool->name,
		       tool->summary);
		for (const struct cli_verb *const *each = tool->verbs; *each; each++)
			help_row("", (*each)->name, (*each)->args, (*each)->help);
	}
	puts("\nOptions:");
	for (const struct cli_option *opt = verb ? verb->options : NULL; opt && opt->name; opt++)
		help_row("--", opt->name, opt->arg, opt->help);
	help_row("--", "json", NULL, "print JSON");
	help_row("--", "help", NULL, verb ? "show this" : "show this, or a command's options");
	help_row("--", "version", NULL, "show the version");
	help_examples(verb ? verb->examples : tool->examples);
}

static int option_index(const struct cli_verb *verb, const char *name, size_t len)
{
	const struct cli_option *options = verb ? verb->options : NULL;

	for (int i = 0; options && i < CLI_OPTIONS_MAX && options[i].name; i++)
		if (strlen(options[i].name) == len && !strncmp(options[i].name, name, len))
			return i;
	return -1;
}

const char *cli_option(const struct cli *cli, const char *name)
{
	int index = option_index(cli->verb, name, strlen(name));

	return index < 0 ? NULL : cli->values[index];
}

int cli_duration(const struct cli *cli, const char *name, uint64_t *ns)
{
	const char *text = cli_option(cli, name);

	if (!text || parse_duration(text, ns))
		return CLI_OK;
	return cli_usage(cli, "--%s takes a time such as 20ms or 1.5s, not '%s'", name, text);
}

int cli_number(const struct cli *cli, const char *name, uint64_t max, uint64_t *value)
{
	const char *text = cli_option(cli, name);

	if (!text || parse_number(text, max, value))
		return CLI_OK;
	return cli_usage(cli, "--%s takes a number up to %" PRIu64 ", not '%s'", name, max, text);
}

/* Takes the option at **@words, and its value if that is the next word. */
static int take_option(struct cli *cli, char ***words)
{
	const char *name = **words + 2;
	int len = strcspn(name, "=");
	int index = option_index(cli->verb, name, len);
	const char *value = name[len] ? name + len + 1 : NULL;

	if (index < 0)
		return cli_usage(cli, "there is no option --%.*s", len, name);
	if (cli->values[index])
		return cli_usage(cli, "--%.*s is given twice", len, name);
	if (!cli->verb->options[index].arg) {
		if (value)
			return cli_usage(cli, "--%.*s takes no value", len, name);
		value = "";
	} else if (!value) {
		value = *++*words;
		if (!value)
			return cli_usage(cli, "--%s needs a value", name);
	}
	cli->values[index] = value;
	return CLI_OK;
}

static int take_verb(struct cli *cli, const char *word)
{
	for (const struct cli_verb *const *verb = cli->tool->verbs; *verb; verb++) {
		if (!strcmp((*verb)->name, word)) {
			cli->verb = *verb;
			return CLI_OK;
		}
	}
	return cli_usage(cli, "there is no command '%s'", word);
}

/*
 * Not getopt_long(), which would take the value -5 for an option and accept
 * abbreviations that a later option could break.
 */
static int parse(struct cli *cli, char **words, bool *want_help, bool *want_version)
{
	bool options = true;
	int status = CLI_OK;

	for (; !status && *words; words++) {
		const char *word = options ? *words : "";

		if (!strcmp(word, "--"))
			options = false;
		else if (!strcmp(word, "--json"))
			cli->json = true;
		else if (!strcmp(word, "--help") || !strcmp(word, "-h") ||
			 (!cli->verb && !strcmp(word, "help")))
			*want_help = true;
		else if (!strcmp(word, "--version"))
			*want_version = true;
		else if (!strncmp(word, "--", 2))
			status = take_option(cli, &words);
		else if (!cli->verb)
			status = take_verb(cli, *words);
		else
			cli->argv[cli->argc++] = *words;
	}
	return status;
}

static int run(struct cli *cli)
{
	const struct cli_verb *verb = cli->verb;
	int status;

	if (!verb)
		return cli_usage(cli, "a command is missing");
	if (cli->argc < verb->min_args)
		return cli_usage(cli, "expected %s", verb->args);
	if (verb->max_args != CLI_ANY && cli->argc > verb->max_args)
		return cli_usage(cli, "'%s' is one argument too many", cli->argv[verb->max_args]);
	cli->fb = must(fbus_open());
	status = verb->run(cli);
	fbus_close(cli->fb);
	return status;
}

int cli_main(const struct cli_tool *tool, int argc, char **argv)
{
	struct cli cli = { .tool = tool, .argv = must(calloc(argc + 1, sizeof(*argv))) };
	bool want_help = false, want_version = false;
	int status;

	if (!tool->verbs[0]->name)
		cli.verb = tool->verbs[0];
	status = parse(&cli, argv + !!argc, &want_help, &want_version);
	if (!status && want_help)
		help(tool, cli.verb);
	else if (!status && want_version)
		printf("%s %s\n", tool->name, VERSION);
	else if (!status)
		status = run(&cli);
	free(cli.argv);
	if (text_flush() && !status)
		return cli_fail("cannot write the output: %s", strerror(text_flush()));
	return status;
}

int cli_write_file(const char *path, const char *text)
{
	int err = 0;

	if (strcmp(path, "-"))
		err = file_replace(path, text, strlen(text));
	else
		fputs(text, stdout);
	return err ? cli_fail("cannot write %s: %s", path, strerror(-err)) : CLI_OK;
}

bool cli_is_terminal(int fd)
{
	return isatty(fd) && strcmp(getenv("TERM") ?: "dumb", "dumb");
}

static void on_signal(int number)
{
	interrupted = true;
}

void cli_catch_signals(void)
{
	const struct sigaction action = { .sa_handler = on_signal };

	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
	sigaction(SIGHUP, &action, NULL);
}

bool cli_interrupted(void)
{
	return interrupted;
}

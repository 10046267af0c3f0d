// SPDX-License-Identifier: GPL-2.0
/*
 * asictl, iolctl, dconctl and cnetctl, whole. An input is an octet for the verb, one for --json,
 * two for vary_begin() and a line of words. The rest steers the stand-in of kernel.h.
 */
#include <stdio.h>
#include <common/verbs.h>

#include "../is-text.h"
#include "kernel.h"
#include "run.h"
#include "seeds.h"

#define WORDS_MAX	32
#define LINE_LEN_MAX	1024

struct command {
	char *argv[WORDS_MAX + 4];
	int argc;
	bool json, draws;
	uint16_t later_enums;
};

/* Whether the input may have spelt what printf() makes of a null pointer */
static bool says_null;

static const struct cli_verb *pick_verb(const struct cli_tool *tool)
{
	unsigned int count = 0;

	while (tool->verbs[count])
		count++;
	return tool->verbs[fuzz_pick(count)];
}

static void add_word(struct command *command, const struct cli_verb *verb, const char *word)
{
	int option = (uint8_t)*word - OPTION, count = 0;

	while (verb->options && verb->options[count].name)
		count++;
	if (count && option >= 0 && !word[1])
		command->argv[command->argc++] = text_format("--%s",
							     verb->options[option % count].name);
	else
		command->argv[command->argc++] = strdup(word);
}

/* Returns false for a command that could reach beyond the folder. */
static bool pick_command(const struct cli_tool *tool, struct command *command)
{
	const struct cli_verb *verb = pick_verb(tool);
	char line[LINE_LEN_MAX] = "", *words[WORDS_MAX];

	command->json = fuzz_pick(2);
	command->later_enums = fuzz_pick(1 << 16);
	for (size_t len = 0; len < sizeof(line) - 1 && fuzz_has_more(); len++) {
		char c = fuzz_pick(256);

		if (c == '\n')
			break;
		line[len] = c;
	}
	if (verb->run == cli_attach || strchr(line, '/') || strstr(line, ".."))
		return false;

	add_word(command, verb, tool->name);
	add_word(command, verb, verb->name);
	if (command->json)
		add_word(command, verb, "--json");
	fuzz_words(*line ? line : NULL, words, WORDS_MAX);
	for (char **word = words; *word; word++) {
		add_word(command, verb, *word);
		/* These print text in any case. */
		if (!strcmp(*word, "--help") || !strcmp(*word, "-h") || !strcmp(*word, "--version"))
			command->json = false;
		command->draws |= !strcmp(command->argv[command->argc - 1], "--progress");
	}
	return true;
}

static bool is_plain(const struct output *output)
{
	return strlen(output->text) == output->len && is_text(output->text);
}

/* One value on each line */
static bool is_json(const struct output *output)
{
	struct json_tokener *tokener = json_tokener_new();
	bool good = true;

	json_tokener_set_flags(tokener, JSON_TOKENER_STRICT);
	for (const char *line = output->text, *end; good && *line; line = end + !!*end) {
		struct json_object *json;

		end = strchrnul(line, '\n');
		json = json_tokener_parse_ex(tokener, line, end - line);
		good = json && *end;
		json_object_put(json);
	}
	json_tokener_free(tokener);
	return good;
}

/* Without arguments, a tool is asked for seeds. */
int __wrap_cli_main(const struct cli_tool *tool, int argc, char **argv)
{
	struct command command = {};
	struct output out, err;
	int status;

	if (!argc) {
		seed_tool(tool);
		return 0;
	}
	if (!pick_command(tool, &command))
		return 0;
	vary_begin(command.later_enums);
	status = run_command(tool, command.argc, command.argv, &out, &err);

	/* For a replay; selftests/fuzz/run discards it. */
	for (int i = 0; i < command.argc; i++) {
		char *word = text_escape(command.argv[i], strlen(command.argv[i]));

		fprintf(stderr, "%s%c", word, i + 1 < command.argc ? ' ' : '\n');
		free(word);
		free(command.argv[i]);
	}
	fprintf(stderr, "%s%sexit status %d\n", out.text, err.text, status);

	assert(status == CLI_OK || status == CLI_FAILED || status == CLI_USAGE);
	assert(status == CLI_OK || out.len || err.len);
	assert(is_plain(&out) && (command.draws || is_plain(&err)));
	assert(says_null || !(strstr(out.text, "(null)") || strstr(err.text, "(null)")));
	assert(!command.json || is_json(&out));
	assert(sockets_are_closed());
	free(out.text);
	free(err.text);
	return status;
}

#define TOOL(name)						\
static void run_##name(const uint8_t *data, size_t len)		\
{								\
	says_null = memmem(data, len, "null", strlen("null"));	\
	name##_main(1, NULL);					\
}								\
								\
static void seed_##name(void)					\
{								\
	name##_main(0, NULL);					\
}

TOOL(asictl)
TOOL(iolctl)
TOOL(dconctl)
TOOL(cnetctl)

const struct fuzz_part fuzz_parts[] = {
	{ run_asictl, seed_asictl },
	{ run_iolctl, seed_iolctl },
	{ run_dconctl, seed_dconctl },
	{ run_cnetctl, seed_cnetctl },
	{}
};

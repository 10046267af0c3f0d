// SPDX-License-Identifier: GPL-2.0
/* Inputs from a tool's help: its examples, and each verb with each of its options. */
#include <ctype.h>
#include <stdio.h>

#include "kernel.h"
#include "seeds.h"

#define NOISE	48

/* Where the help does not lead */
static const char more_examples[] =
	"asictl string asi0 9 diagnosis\n"
	"asictl string asi0 9 parameter\n"
	"asictl object asi0 4 1\n"
	"asictl safety asi0 6\n"
	"asictl mode asi0 configuration\n"
	"asictl param asi0 7 5 --permanent\n"
	"iolctl params iol0 compare values.ini\n"
	"iolctl params iol0 apply values.ini\n"
	"iolctl params iol2 save saved.ini\n"
	"iolctl iodd add oven.xml oven-de.xml\n"
	"iolctl iodd show oven.xml --verbose --language de\n"
	"iolctl read iol0 switch-point product-name\n"
	"iolctl read iol2 67 68 70 72 73 77 78\n"
	"iolctl write iol0 switch-point 750 filter Slow\n"
	"iolctl outputs iol2 0x0001 --latch\n"
	"iolctl backup iol2 saved.ini --stored\n"
	"dconctl get dcon0 01 name vendor-name firmware\n"
	"dconctl clear dcon0 01 watchdog\n"
	"dconctl address dcon0 01 02\n"
	"dconctl scan dcon0 00-05 --add\n"
	"cnetctl get cnet0 in5 1 1 7";

/* As text and as JSON; one of the two meets a plant that is not sound. */
static void seed(int verb, const char *words)
{
	static unsigned short state[3];
	static bool noisy;
	uint8_t input[512];

	for (int json = 0; json < 2; json++) {
		unsigned int later = json == noisy ? nrand48(state) : 0;
		size_t len = sprintf((char *)input, "%c%c%c%c%s\n", verb, json, later >> 8, later,
				     words);

		for (int i = 0; json == noisy && i < NOISE; i++)
			input[len++] = nrand48(state) >> 8;
		fuzz_seed(input, len);
	}
	noisy = !noisy;
}

/* Drops the quotes and whatever the shell would run next. A word cannot have a space. */
static void seed_example(int verb, char *example)
{
	char *out = example;
	bool quoted = false;

	for (const char *in = example; *in && !strchr("|&", in[1] ?: ' '); in++)
		if (*in == '\'')
			quoted = !quoted;
		else
			*out++ = quoted && *in == ' ' ? '-' : *in;
	*out = '\0';
	seed(verb, example);
}

/* Takes those of @examples that begin with the tool and the verb. */
static void seed_examples(const struct cli_tool *tool, int verb, const char *examples)
{
	char *start = text_format("%s %s ", tool->name, tool->verbs[verb]->name);
	char *copy = strdup(examples ?: ""), *rest = copy;

	while (rest) {
		char *example = strsep(&rest, "\n");

		if (!strncmp(example, start, strlen(start)))
			seed_example(verb, example + strlen(start));
	}
	free(copy);
	free(start);
}

/* Something to write for the first alternative at @name */
static void put_sample(FILE *out, const struct cli_tool *tool, const char *name)
{
	static const char *const samples[][2] = {
		{ "TIME", "1s" }, { "FILE", "sensor.ini" }, { "GROUP", "root" }, { "NODE", "in5" },
		{ "INDEX", "64" }, { "PROFILE", "S-7.A.7" }, { "NAME=VALUE", "name=1" },
	};
	const struct line *found = NULL;
	const char *sample = tool->bus == FIELDBUS_BUS_DCON ? "01" : "6";

	for (const struct line *line = lines; line->name; line++)
		if (line->bus->number == tool->bus)
			found = line;
	if (!strncmp(name, "LINE", strlen("LINE")))
		sample = found->name;
	for (size_t i = 0; i < ARRAY_SIZE(samples); i++)
		if (!strncmp(name, samples[i][0], strlen(samples[i][0])))
			sample = samples[i][1];
	if (islower(*name))
		sample = name;
	fprintf(out, " %.*s", (int)strcspn(sample, "|] "), sample);
}

/* With the first @count arguments, and with @option unless that is negative */
static void seed_usage(const struct cli_tool *tool, int index, int count, int option)
{
	const struct cli_verb *verb = tool->verbs[index];
	const char *name = verb->args;
	char *words;
	size_t size;
	FILE *out = open_memstream(&words, &size);

	for (; count && *name; count--) {
		name += strspn(name, " [");
		put_sample(out, tool, name);
		name += strcspn(name, " ");
	}
	if (option >= 0)
		fprintf(out, " %c", OPTION + option);
	if (option >= 0 && verb->options[option].arg)
		put_sample(out, tool, verb->options[option].arg);
	fclose(out);
	seed(index, words + !!size);
	free(words);
}

void seed_tool(const struct cli_tool *tool)
{
	for (int i = 0; tool->verbs[i]; i++) {
		const struct cli_verb *verb = tool->verbs[i];

		seed_examples(tool, i, verb->examples);
		seed_examples(tool, i, tool->examples);
		seed_examples(tool, i, more_examples);
		seed_usage(tool, i, verb->min_args, -1);
		if (verb->max_args != verb->min_args)
			seed_usage(tool, i, verb->min_args + 1, -1);
		for (int option = 0; verb->options && verb->options[option].name; option++)
			seed_usage(tool, i, verb->min_args, option);
	}
}

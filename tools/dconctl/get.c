// SPDX-License-Identifier: GPL-2.0
/* "get" */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "settings.h"

/* Showing everything must not clear an overflow flag, nor fail at what a model may lack. */
static int read_unasked(struct cli *cli, const struct peer *peer, enum setting_id id,
			struct value *value)
{
	int err;

	if (peer->target.model != DCON_MODEL_ADAM_4080)
		return setting_read(cli->fb, peer, id, value);
	if (id == SET_OVERFLOW0 || id == SET_OVERFLOW1)
		return -EOPNOTSUPP;

	err = setting_read(cli->fb, peer, id, value);
	if (err == -EREMOTEIO)
		return -EOPNOTSUPP;
	if (err == -ETIMEDOUT && (id == SET_INIT || id >= SET_WATCHDOG))
		return -EOPNOTSUPP;
	return err;
}

static void print(const struct cli *cli, enum setting_id id, const struct value *value)
{
	char *text = setting_format(id, value);

	if (cli->argc == 3)
		puts(text);
	else
		printf("%-17s %s\n", settings[id].name, text);
	free(text);
}

static int run_get(struct cli *cli)
{
	struct dcon_addresses plain = {};
	bool all = cli->argc == 2;
	int count = all ? SETTINGS : cli->argc - 2;
	struct json_object *json;
	const char *model;
	struct value value;
	struct peer peer;
	int status;

	for (char **name = cli->argv + 2; *name; name++)
		if (setting_find(*name, strlen(*name)) < 0)
			return cli_usage(cli, "there is no setting '%s'", *name);
	status = peer_open(cli, &peer);
	if (status)
		return status;

	plain.has[peer.target.address] = !(peer.config.format & DCON_FORMAT_CHECKSUM);
	warn_no_checksum(&peer.line, &plain);
	model = fbus_dcon_model_name(peer.target.model) ?: "unknown";
	json = cli->json ? must(json_object_new_object()) : NULL;
	if (all && json)
		json_add_string(json, "model", model);
	else if (all)
		printf("%-17s %s\n", "model", model);

	for (int i = 0; i < count && !status; i++) {
		int id = all ? i : setting_find(cli->argv[i + 2], strlen(cli->argv[i + 2]));
		int err = all ? read_unasked(cli, &peer, id, &value) :
				setting_read(cli->fb, &peer, id, &value);

		if (!err && json)
			setting_json(json, id, &value);
		else if (!err)
			print(cli, id, &value);
		else if (!all || err != -EOPNOTSUPP)
			status = cli_fail("%s: %s", settings[id].name, fbus_error(cli->fb));
	}
	if (json && !status)
		json_print(json);
	else
		json_object_put(json);
	return status;
}

const struct cli_verb dconctl_get = {
	.name = "get", .args = "LINE ADDRESS [NAME...]", .min_args = 2, .max_args = CLI_ANY,
	.run = run_get,
	.help = "Read a module's settings and values: all, or those named",
	.options = (const struct cli_option[]){ OPTION_AT_BAUD, OPTION_MODEL, {} },
	.examples = "dconctl get dcon0 01\n"
		    "dconctl get dcon0 01 value0 overflow0",
};

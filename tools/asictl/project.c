// SPDX-License-Identifier: GPL-2.0
/* "project", "mode", "config", "export" and "import": what a master keeps. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "asictl.h"

#define VOLATILE	(FBUS_ASI_SET_OFFLINE | FBUS_ASI_SET_DATA_EXCHANGE)

static int apply(struct cli *cli, struct asi_view *view, const struct fbus_asi_change *change)
{
	if (fbus_asi_apply(cli->fb, view->line.ifindex, change))
		return cli_fail_library(cli);
	asi_view_settle(cli, view);
	return change->set & ~VOLATILE || change->options_mask ? cli_saved(cli, &view->line) :
								 CLI_OK;
}

static int show_projected(const struct cli *cli, const char *name, uint64_t lps)
{
	if (cli->json) {
		struct json_object *json = must(json_object_new_object());

		json_add_string(json, "line", name);
		asi_json_list(json, "projected", lps);
		json_print(json);
	} else {
		fputs("projected: ", stdout);
		asi_print_list(stdout, lps);
		putchar('\n');
	}
	return CLI_OK;
}

/* The change for "project LINE ADDRESS [PROFILE|none]" */
static int project_one(struct cli *cli, const struct fbus_asi_slave *slave,
		       struct fbus_asi_change *change)
{
	const char *profile = cli->argv[2], *why;
	uint16_t *codes = &change->codes[slave->station];
	int parsed = profile ? fbus_asi_parse_profile(profile) : slave->codes;

	change->set = FBUS_ASI_SET_LPS;
	change->codes_mask = BIT_ULL(slave->station);
	if (profile && !strcasecmp(profile, "none") && slave->station) {
		change->lps &= ~change->codes_mask;
		*codes = ASI_CODES_NONE;
		return CLI_OK;
	}
	if (parsed < 0)
		return cli_usage(cli, "expected a profile such as S-7.A.7, or none, not '%s'",
				 profile);
	if (!profile && !slave->detected)
		return cli_fail("slave %s is not there; name its profile",
				asi_name(slave->station));

	change->lps |= change->codes_mask;
	*codes = parsed;
	why = asi_place_codes(slave->station, cli_option(cli, "id1"), codes);
	return why ? cli_usage(cli, "%s", why) : CLI_OK;
}

static int run_project(struct cli *cli)
{
	struct fbus_asi_change change = { .set = FBUS_ASI_STORE_CONFIGURATION };
	const struct fbus_asi_slave *slave = NULL;
	struct asi_view view;
	int status;

	if (cli->argc == 1 && cli_option(cli, "id1"))
		return cli_usage(cli, "--id1 needs an address");
	status = cli->argc > 1 ? asi_view_slave(cli, &view, &slave) : asi_view_open(cli, &view);
	if (status)
		return status;

	if (slave) {
		change.lps = view.master.lps;
		status = project_one(cli, slave, &change);
	} else {
		asi_view_settle(cli, &view);
		if (view.master.phase == ASI_PHASE_DETECTION && !view.master.lds)
			status = cli_fail("no slave answers on %s, so the projection is left as it is",
					  view.line.name);
	}
	status = status ?: apply(cli, &view, &change);
	if (!status && view.master.flags & ASI_FLAG_LDS_0)
		cli_warn("the slave at address 0 is not projected; use 'asictl address'");
	return status ?: show_projected(cli, view.line.name, view.master.lps);
}

const struct cli_verb asictl_project = {
	.name = "project", .args = "LINE [ADDRESS [PROFILE|none]]", .min_args = 1, .max_args = 3,
	.run = run_project,
	.help = "Store the present network, or one slave, as the expected one",
	.options = (const struct cli_option[]){
		{ "id1", "VALUE", "the ID1 that the slave is expected to have" },
		{}
	},
	.examples = "asictl project asi0\nasictl project asi0 12B S-7.A.7\n"
		    "asictl project asi0 9 none",
};

static int run_mode(struct cli *cli)
{
	int mode = cli->argc > 1 ? parse_named(cli->argv[1], fbus_asi_mode_name) : 0;
	struct fbus_asi_change change = { .set = FBUS_ASI_SET_MODE, .mode = mode };
	struct json_object *json;
	struct asi_view view;

	if (mode < 0)
		return cli_usage(cli, "the modes are protected and configuration, not '%s'",
				 cli->argv[1]);
	if (asi_view_open(cli, &view) || (cli->argc > 1 && apply(cli, &view, &change)))
		return CLI_FAILED;
	if (mode == ASI_MODE_PROTECTED && !view.master.lps)
		cli_warn("nothing is projected, so no slave will be activated");

	if (cli->json) {
		json = must(json_object_new_object());
		json_add_string(json, "line", view.line.name);
		json_add_string(json, "mode", fbus_asi_mode_name(view.master.mode) ?: "unknown");
		json_print(json);
	} else if (cli->argc == 1) {
		puts(fbus_asi_mode_name(view.master.mode) ?: "unknown");
	}
	return CLI_OK;
}

const struct cli_verb asictl_mode = {
	.name = "mode", .args = "LINE [protected|configuration]", .min_args = 1, .max_args = 2,
	.run = run_mode,
	.help = "Run only the projected slaves, or all that are found",
};

static bool take_switch(struct config *config, const char *key, bool *value, uint32_t flag,
			struct fbus_asi_change *change)
{
	const struct config_entry *entry = config_get(config->sections, key);

	if (entry && !parse_bool(entry->value, value))
		return config_bad_value(config, entry, "yes or no");
	change->set |= entry ? flag : 0;
	return true;
}

/* Each argument is read as a line of a configuration file. */
static int take_argument(struct cli *cli, const char *word, struct fbus_asi_change *change)
{
	struct config config;
	int status = CLI_OK;

	if (!config_parse(&config, "", word) || config.count != 1 || config.sections->count != 1)
		status = cli_usage(cli, "expected KEY=VALUE, not '%s'", word);
	else if (!asi_take_settings(&config, config.sections, change) ||
		 !take_switch(&config, "offline", &change->offline, FBUS_ASI_SET_OFFLINE, change) ||
		 !take_switch(&config, "data-exchange", &change->data_exchange,
			      FBUS_ASI_SET_DATA_EXCHANGE, change) ||
		 !config_all_used(&config, config.sections))
		status = cli_usage(cli, "%s", strchr(config.error, ' ') + 1);
	config_free(&config);
	return status;
}

static void show_switch(struct json_object *json, const char *name, bool on)
{
	if (json)
		asi_json_flag(json, name, on);
	else
		printf("%-20s %s\n", name, on ? "yes" : "no");
}

static void show_config(const struct cli *cli, const struct fbus_asi_master *master)
{
	struct json_object *json = cli->json ? must(json_object_new_object()) : NULL;
	const char *mode = fbus_asi_mode_name(master->mode) ?: "unknown";

	if (json) {
		json_add_string(json, "mode", mode);
		json_add_uint(json, "drop_cycles", master->drop_cycles);
	} else {
		printf("%-20s %s\n%-20s %u\n", "mode", mode, "drop-cycles", master->drop_cycles);
	}
	show_switch(json, "auto-address", master->auto_address);
	show_switch(json, "offline", master->offline);
	show_switch(json, "data-exchange", master->data_exchange);
	for (uint32_t option = 1; fbus_asi_option_name(option); option <<= 1)
		show_switch(json, fbus_asi_option_name(option), master->options & option);
	if (json)
		json_print(json);
}

static int run_config(struct cli *cli)
{
	struct fbus_asi_change change = {};
	struct asi_view view;

	for (char **word = cli->argv + 1; *word; word++)
		if (take_argument(cli, *word, &change))
			return CLI_USAGE;
	if (asi_view_open(cli, &view) || (cli->argc > 1 && apply(cli, &view, &change)))
		return CLI_FAILED;
	if (cli->argc == 1 || cli->json)
		show_config(cli, &view.master);
	return CLI_OK;
}

const struct cli_verb asictl_config = {
	.name = "config", .args = "LINE [KEY=VALUE...]", .min_args = 1, .max_args = CLI_ANY,
	.run = run_config,
	.help = "Show or set automatic addressing, offline and the other switches",
	.examples = "asictl config asi0\nasictl config asi0 auto-address=no\n"
		    "asictl config asi0 offline=yes",
};

static int run_export(struct cli *cli)
{
	const char *path = cli->argv[1] ?: "-";
	struct fbus_asi_slave ordered[ASI_STATIONS];
	struct asi_view view;
	int status = CLI_OK;
	size_t len;
	char *text;
	FILE *out;

	if (asi_view_open(cli, &view))
		return CLI_FAILED;
	if (!(view.master.flags & ASI_FLAG_STATE_KNOWN))
		return cli_fail("%s", cli_state_problem(&view.line) ?: "the state is not loaded");
	if (!fbus_asi_mode_name(view.master.mode))
		return cli_fail("%s has a mode that this asictl does not know; update it",
				view.line.name);

	for (int i = 0; i < ASI_STATIONS; i++)
		ordered[i] = view.slaves[asi_station_at(i)];
	out = must(open_memstream(&text, &len));
	asi_write_projection(out, &view.master, ordered, ASI_STATIONS);
	text_close(out);

	if (!cli->json || strcmp(path, "-"))
		status = cli_write_file(path, text);
	if (cli->json && !status) {
		struct json_object *json = must(json_object_new_object());

		json_add_string(json, "line", view.line.name);
		json_add_string(json, "projection", text);
		json_print(json);
	}
	free(text);
	return status;
}

const struct cli_verb asictl_export = {
	.name = "export", .args = "LINE [FILE]", .min_args = 1, .max_args = 2, .run = run_export,
	.help = "Write the projection and the settings as text",
	.examples = "asictl export asi0 press.ini",
};

/* What a file means, as "export" would write it. Settings that it lacks have their defaults. */
static void show_file(const struct cli *cli, const struct fbus_asi_change *change)
{
	struct asi_view view = {
		.master = {
			.mode = change->mode,
			.auto_address = change->set & FBUS_ASI_SET_AUTO_ADDRESS ?
					change->auto_address : true,
			.drop_cycles = change->drop_cycles ?: ASI_DROP_CYCLES_DEFAULT,
			.options = change->options,
		},
	};

	for (int i = 0; i < ASI_STATIONS; i++) {
		uint16_t station = asi_station_at(i);

		view.slaves[cli->json ? station : i] = (struct fbus_asi_slave){
			.station = station,
			.projected = change->lps & BIT_ULL(station),
			.permanent_codes = change->codes[station],
			.parameter = change->parameters[station],
			.permanent_parameter = change->parameters[station],
		};
	}
	if (cli->json)
		json_print(asi_slaves_as_json(&view));
	else
		asi_write_projection(stdout, &view.master, view.slaves, ASI_STATIONS);
}

static int run_import(struct cli *cli)
{
	bool check = cli_option(cli, "check");
	struct fbus_asi_change change = {};
	struct config config;
	struct asi_view view;
	int status = CLI_OK;

	if (cli->argc != (check ? 1 : 2))
		return cli_usage(cli, "expected LINE FILE, or --check FILE");
	if (!config_read(&config, cli->argv[cli->argc - 1]) ||
	    !asi_take_projection(&config, &change))
		status = cli_fail("%s", config.error);
	config_free(&config);

	if (!status && check)
		show_file(cli, &change);
	if (status || check)
		return status;
	return asi_view_open(cli, &view) ?: apply(cli, &view, &change) ?:
	       show_projected(cli, view.line.name, view.master.lps);
}

const struct cli_verb asictl_import = {
	.name = "import", .args = "LINE FILE", .min_args = 1, .max_args = 2, .run = run_import,
	.help = "Replace the projection with that of a file",
	.options = (const struct cli_option[]){
		{ "check", NULL, "only show what the file means; takes no LINE" },
		{}
	},
	.examples = "asictl import asi0 press.ini\nasictl import --check press.ini",
};

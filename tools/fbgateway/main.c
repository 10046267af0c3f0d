// SPDX-License-Identifier: GPL-2.0
/* fbgateway: serves the plant to SCADA and telemetry systems. */
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <common/file.h>

#include "gateway.h"

/* Not *.conf, which in that folder are fieldbusd's */
#define MAP_FILE	"/etc/fieldbus/gateway.map"

struct daemon {
	const char *path;
	struct event_base *events;
	struct gateway *gw;
};

static struct gateway *load(const char *path)
{
	char *error, *text = file_read_text(path, &error);
	struct gateway *gw;

	if (!text) {
		cli_fail("%s", error);
		free(error);
		return NULL;
	}
	gw = gw_parse(path, text);
	free(text);
	return gw;
}

/* The new map may want the ports of the old, whose clients and outputs stay meanwhile. */
static bool take_ports(struct gateway *gw, struct gateway *running)
{
	gw_unlisten(running);
	if (gw_listen(gw))
		return true;
	gw_unlisten(gw);
	if (!gw_listen(running))
		gw_report(running);
	return false;
}

static void reload(evutil_socket_t number, short what, void *arg)
{
	struct daemon *daemon = arg;
	struct gateway *gw = load(daemon->path);

	if (gw)
		gw_check_lines(gw, daemon->gw);
	if (gw && !gw->config.error && take_ports(gw, daemon->gw)) {
		gw_free(daemon->gw);
		daemon->gw = gw;
		gw_start(gw, daemon->events);
		cli_log("reloaded %s", daemon->path);
		return;
	}
	if (gw) {
		gw_report(gw);
		gw_free(gw);
	}
	cli_warn("the former map stays in force");
}

static void quit(evutil_socket_t number, short what, void *arg)
{
	event_base_loopbreak(((struct daemon *)arg)->events);
}

/* Each client and each station with outputs takes a descriptor. */
static void allow_descriptors(void)
{
	struct rlimit limit;

	if (getrlimit(RLIMIT_NOFILE, &limit))
		return;
	limit.rlim_cur = limit.rlim_max;
	setrlimit(RLIMIT_NOFILE, &limit);
}

static struct event_base *new_loop(void)
{
	struct event_config *config = must(event_config_new());
	struct event_base *events;

	/* The coarse clock would cut a reply delay short by up to a jiffy. */
	event_config_set_flag(config, EVENT_BASE_FLAG_PRECISE_TIMER | EVENT_BASE_FLAG_IGNORE_ENV);
	events = must(event_base_new_with_config(config));
	event_config_free(config);
	return events;
}

static int serve(const char *path, struct gateway *gw)
{
	static const int numbers[] = { SIGHUP, SIGINT, SIGTERM };
	struct daemon daemon = { path, new_loop(), gw };
	struct event *signals[ARRAY_SIZE(numbers)];
	int err;

	signal(SIGPIPE, SIG_IGN);
	allow_descriptors();
	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++) {
		signals[i] = must(evsignal_new(daemon.events, numbers[i],
					       numbers[i] == SIGHUP ? reload : quit, &daemon));
		evsignal_add(signals[i], NULL);
	}
	gw_start(gw, daemon.events);
	cli_log("serving %s", path);
	err = event_base_dispatch(daemon.events);
	gw_free(daemon.gw);
	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++)
		event_free(signals[i]);
	event_base_free(daemon.events);
	return err ? cli_fail("the event loop has failed") : CLI_OK;
}

static void show_verdict(const struct cli *cli, const struct gateway *gw)
{
	const struct config *config = &gw->config;
	struct json_object *json, *list;

	if (!cli->json) {
		if (!config->error)
			printf("The map is good. Addresses: %zu\n", gw->row_count);
		return;
	}
	json = must(json_object_new_object());
	json_add_bool(json, "good", !config->error);
	list = json_add_array(json, "mistakes");
	for (size_t i = 0; i < config->mistake_count; i++) {
		struct json_object *mistake = json_add_object(list, NULL);

		json_add_uint(mistake, "line", config->mistakes[i].line);
		json_add_string(mistake, "text", config->mistakes[i].text);
	}
	json_print(json);
}

static void show_map(const struct cli *cli, const struct gateway *gw)
{
	if (cli->json)
		gw_print_json(gw);
	else if (cli_option(cli, "csv"))
		gw_print_csv(gw);
	else
		gw_print_table(gw);
}

static int run(struct cli *cli)
{
	bool check = cli_option(cli, "check"), print = cli_option(cli, "print-map"), bad;
	const char *path = cli->argc ? cli->argv[0] : MAP_FILE;
	struct gateway *gw;

	if (cli_option(cli, "offline") && !check)
		return cli_usage(cli, "--offline goes with --check");
	if (cli_option(cli, "csv") && (!print || cli->json))
		return cli_usage(cli, "--csv goes with --print-map, and not with --json");
	gw = load(path);
	if (!gw)
		return CLI_FAILED;
	if (check && !cli_option(cli, "offline"))
		gw_check_lines(gw, NULL);
	if (!check && !print && !gw->config.error && gw_listen(gw))
		return serve(path, gw);

	bad = gw_report(gw);
	if (print && !bad)
		show_map(cli, gw);
	else if (check)
		show_verdict(cli, gw);
	gw_free(gw);
	return bad ? CLI_FAILED : CLI_OK;
}

static const struct cli_verb verb = {
	.args = "[MAP]",
	.help = "Serve the plant as MAP says (default " MAP_FILE "). SIGHUP reloads.",
	.max_args = 1,
	.options = (const struct cli_option[]){
		{ "check", NULL, "only name the mistakes in the map" },
		{ "offline", NULL, "with --check: do not look for its lines" },
		{ "print-map", NULL, "only list its registers" },
		{ "csv", NULL, "with --print-map: as CSV" },
		{}
	},
	.examples = "fbgateway --check plant.map\n"
		    "fbgateway --print-map --csv plant.map >registers.csv\n"
		    "fbgateway plant.map\n",
	.run = run,
};

int main(int argc, char **argv)
{
	const struct cli_tool tool = {
		.name = "fbgateway",
		.verbs = (const struct cli_verb *const[]){ &verb, NULL },
	};

	return cli_main(&tool, argc, argv);
}

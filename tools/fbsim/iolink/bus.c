// SPDX-License-Identifier: GPL-2.0
/* Puts the model of a port behind a pty. */
#include <stdlib.h>
#include <string.h>

#include "bus.h"
#include "common/json.h"
#include "common/text.h"
#include "device.h"
#include "iodd.h"

static int create(struct sim_line *line, struct sim_error *err)
{
	struct sim_iol_line *iol = must(calloc(1, sizeof(*iol)));

	iol->port = must(sim_iol_port_new(!line->allowance));
	line->priv = iol;
	return 0;
}

static void destroy(struct sim_line *line)
{
	struct sim_iol_line *iol = line->priv;

	sim_iol_port_free(iol->port);
	for (struct sim_iol_unit *unit = iol->units, *next; unit; unit = next) {
		next = unit->next;
		sim_iol_device_free(unit->dev);
		free(unit);
	}
	free(iol);
}

static int line_key(struct sim_line *line, const char *key, const char *value,
		    struct sim_error *err)
{
	return sim_fail(err, "a port has no such key; its device needs a section of its own");
}

static void *add_device(struct sim_line *line, const char *name, struct sim_error *err)
{
	struct sim_iol_line *iol = line->priv;
	struct sim_iol_unit **end = &iol->units;

	while (*end)
		end = &(*end)->next;
	*end = must(malloc(sizeof(**end)));
	**end = (struct sim_iol_unit){
		.dev = must(sim_iol_device_new()),
		.name = name,
		.plugged = true,
	};
	return *end;
}

static int describe(void *device, const char *path, struct sim_error *err)
{
	struct sim_iol_unit *unit = device;

	return sim_iol_describe(unit->dev, path, err);
}

static int device_key(void *device, const char *key, const char *value, struct sim_error *err)
{
	struct sim_iol_unit *unit = device;

	if (!strcmp(key, "plugged"))
		return sim_parse_bool(value, &unit->plugged, err);
	return sim_iol_set(unit->dev, key, value, err);
}

static int device_done(struct sim_line *line, void *device, struct sim_error *err)
{
	struct sim_iol_line *iol = line->priv;
	struct sim_iol_unit *unit = device;

	if (unit->plugged && iol->current && iol->current->plugged)
		return sim_fail(err, "%s already has [%s]; give one of them 'plugged = no'",
				line->name, iol->current->name);
	if (unit->plugged || !iol->current)
		iol->current = unit;
	return sim_iol_inputs_check(unit->dev, err) ?: sim_iol_params_check(unit->dev, err);
}

static void start(struct sim_line *line, uint64_t now)
{
	struct sim_iol_line *iol = line->priv;

	if (iol->current && iol->current->plugged)
		sim_iol_plug(iol->port, iol->current->dev, now);
}

/* When the next piece of the first reply will have crossed the wire. */
static uint64_t due(const struct sim_iol_line *iol)
{
	const struct sim_iol_reply *reply = iol->replies;

	if (!iol->reply_count)
		return SIM_NEVER;
	return reply->end - (reply->len - iol->sent - 1) / reply->piece * reply->piece_time;
}

static void next_reply(struct sim_iol_line *iol)
{
	memmove(iol->replies, iol->replies + 1, --iol->reply_count * sizeof(*iol->replies));
	iol->sent = 0;
}

static void receive(struct sim_line *line, uint64_t now, unsigned int baud, const uint8_t *data,
		    size_t len)
{
	struct sim_iol_line *iol = line->priv;

	/* We have stalled and the master has moved on: it would mistake these for the next. */
	while (due(iol) <= now || iol->reply_count == ARRAY_SIZE(iol->replies))
		next_reply(iol);
	if (sim_iol_receive(iol->port, now, baud, data, len, &iol->replies[iol->reply_count]))
		iol->reply_count++;
	sim_line_set_timer(line, due(iol));
}

static void timer(struct sim_line *line, uint64_t now)
{
	struct sim_iol_line *iol = line->priv;
	const struct sim_iol_reply *reply = iol->replies;

	while (due(iol) <= now) {
		size_t left = reply->len - iol->sent;
		size_t len = left < reply->piece ? left : reply->piece;

		sim_line_write(line, reply->data + iol->sent, len);
		iol->sent += len;
		if (len == left)
			next_reply(iol);
	}
	sim_line_set_timer(line, due(iol));
}

static void *find(struct sim_line *line, const char *address)
{
	struct sim_iol_line *iol = line->priv;

	return address ? NULL : iol->current;
}

static void unit_status(const struct sim_iol_unit *unit, uint64_t now, struct json_object *out)
{
	static const char *const modes[] = {
		[SIM_IOL_OFF] = "off",
		[SIM_IOL_SIO] = "sio",
		[SIM_IOL_ESTABLISH_COM] = "establish-com",
		[SIM_IOL_STARTUP] = "startup",
		[SIM_IOL_PREOPERATE] = "preoperate",
		[SIM_IOL_OPERATE] = "operate",
	};
	const struct sim_iol_state *state = sim_iol_state(unit->dev, now);

	json_add_string(out, "name", unit->name);
	json_add_bool(out, "plugged", unit->plugged);
	json_add_string(out, "mode", modes[state->mode]);
	json_add_uint(out, "messages", state->messages);
	json_add_uint(out, "wakeups", state->wakeups);
	json_add_uint(out, "watchdog_trips", state->watchdog_trips);
	json_add_uint(out, "isdu_reads", state->isdu_reads);
	json_add_uint(out, "isdu_writes", state->isdu_writes);
	json_add_uint(out, "isdu_aborts", state->isdu_aborts);
	json_add_uint(out, "events_pending", state->events_pending);
	json_add_bool(out, "upload_flag", state->upload_flag);
	json_add_uint(out, "uploads", state->uploads);
	json_add_uint(out, "downloads", state->downloads);
	json_add_uint(out, "breaks", state->breaks);
}

static void status(struct sim_line *line, uint64_t now, struct json_object *out)
{
	struct json_object *devices = json_add_array(out, "devices");
	struct sim_iol_line *iol = line->priv;

	for (const struct sim_iol_unit *unit = iol->units; unit; unit = unit->next)
		unit_status(unit, now, json_add_object(devices, NULL));
}

static void report(struct sim_line *line, struct sim_report *out)
{
	struct sim_iol_line *iol = line->priv;
	const struct sim_iol_violation *v;

	for (unsigned int n = 0; (v = sim_iol_violation(iol->port, n)); n++)
		sim_report_violation(out, v->rule, v->count, v->text);
	for (int which = 0; which < SIM_IOL_TIMES; which++)
		sim_report_time(out, sim_iol_time_name(which), sim_iol_time(iol->port, which));
}

static void clear(struct sim_line *line)
{
	struct sim_iol_line *iol = line->priv;

	sim_iol_clear(iol->port);
}

const struct sim_bus sim_iol_bus = {
	.name = "iolink",
	.commands = sim_iol_commands,
	.create = create,
	.destroy = destroy,
	.line_key = line_key,
	.add_device = add_device,
	.describe = describe,
	.device_key = device_key,
	.device_done = device_done,
	.start = start,
	.receive = receive,
	.timer = timer,
	.find = find,
	.status = status,
	.report = report,
	.clear = clear,
};

// SPDX-License-Identifier: GPL-2.0
/* Starting and stopping a map, its timers and its log. */
#include <stdarg.h>
#include <stdio.h>
#include <sys/param.h>

#include "control.h"
#include "server.h"

#define TICK_NS	(100 * NSEC_PER_MSEC)

void gw_complain(char **last, const char *format, ...)
{
	va_list args;
	char *text;

	va_start(args, format);
	text = text_vformat(format, args);
	va_end(args);
	if (!*last || strcmp(*last, text))
		cli_warn("%s", text);
	free(*last);
	*last = text;
}

void gw_relent(char **last, const char *format, ...)
{
	va_list args;
	char *text;

	if (!*last)
		return;
	free(*last);
	*last = NULL;
	va_start(args, format);
	text = text_vformat(format, args);
	va_end(args);
	cli_log("%s", text);
	free(text);
}

struct event *gw_timer_new(struct gateway *gw, event_callback_fn expired, void *arg)
{
	return must(evtimer_new(gw->events, expired, arg));
}

void gw_timer_start(struct event *timer, uint64_t ns)
{
	const struct timeval delay = { ns / NSEC_PER_SEC, ns % NSEC_PER_SEC / NSEC_PER_USEC };

	evtimer_add(timer, &delay);
}

void gw_event_free(struct event **event)
{
	if (*event)
		event_free(*event);
	*event = NULL;
}

static void tick(evutil_socket_t fd, short what, void *arg)
{
	struct gateway *gw = arg;
	struct gw_source *source;
	struct gw_server *server;
	struct gw_point *point;

	gw_wake(gw);
	gw_for_each(point, gw->points) {
		if (!point->holder || !gw_peer_is_silent(point->holder))
			continue;
		if (gw_point_make_safe(point))
			cli_warn("%s goes safe, as its client has fallen silent", point->name);
	}
	gw_for_each(source, gw->sources)
		if (source->ops->tick)
			source->ops->tick(source);
	gw_for_each(server, gw->servers)
		gw_server_tick(server);
	gw_timer_start(gw->tick, MIN(TICK_NS, gw->watchdog_ns / 4));
}

bool gw_listen(struct gateway *gw)
{
	struct gw_server *server;
	bool good = true;

	gw_for_each(server, gw->servers)
		good &= gw_server_listen(server);
	return good;
}

void gw_unlisten(struct gateway *gw)
{
	struct gw_server *server;

	gw_for_each(server, gw->servers)
		gw_server_unlisten(server);
}

void gw_start(struct gateway *gw, struct event_base *events)
{
	struct gw_source *source;
	struct gw_server *server;

	gw->events = events;
	gw_wake(gw);
	gw_for_each(source, gw->sources)
		if (source->ops->start)
			source->ops->start(source);
	gw_for_each(server, gw->servers)
		gw_server_start(server);
	gw->tick = gw_timer_new(gw, tick, gw);
	tick(-1, 0, gw);
}

/* Outputs go safe before anything is waited for. Tasks end while their owners still exist. */
static void stop(struct gateway *gw)
{
	struct gw_control *control;
	struct gw_source *source;
	struct gw_server *server;
	struct gw_point *point;

	gw_wake(gw);
	gw_event_free(&gw->tick);
	gw_for_each(control, gw->controls)
		gw_control_stop(control);
	gw_for_each(point, gw->points)
		if (point->holder)
			gw_point_make_safe(point);
	gw_for_each(server, gw->servers)
		gw_server_stop(server);
	gw_for_each(source, gw->sources)
		if (source->ops->stop)
			source->ops->stop(source);
}

#define free_list(list, release) do {				\
	while (list) {						\
		__typeof__(list) first__ = (list);		\
								\
		(list) = first__->next;				\
		release(first__);				\
	}							\
} while (0)

static void free_source(struct gw_source *source)
{
	source->ops->free(source);
}

void gw_free(struct gateway *gw)
{
	if (gw->tick)
		stop(gw);
	free_list(gw->controls, gw_control_free);
	free_list(gw->points, gw_point_free);
	free_list(gw->servers, gw_server_free);
	free_list(gw->sources, free_source);
	free(gw->rows);
	fbus_close(gw->fb);
	config_free(&gw->config);
	free(gw);
}

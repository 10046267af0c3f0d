/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A gateway is one map, running: sources below, servers above, and points
 * between them. All of it lives in one event loop. What must wait for a device
 * does so in a worker, and reports back to that loop.
 */
#ifndef FBGATEWAY_GATEWAY_H
#define FBGATEWAY_GATEWAY_H

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <event2/event.h>
#include <common/cli.h>
#include <common/config.h>

#define GW_SECTIONS_MAX	4096

/* Missing lines, ttys and claims are tried again after this time. */
#define GW_RETRY_NS	NSEC_PER_SEC
#define GW_HOUR_NS	(3600 * NSEC_PER_SEC)

#define gw_new(type)	((type *)must(calloc(1, sizeof(type))))

#define gw_for_each(item, list)	for ((item) = (list); (item); (item) = (item)->next)

#define gw_append(list, item) do {		\
	__typeof__(item) *end__ = &(list);	\
						\
	while (*end__)				\
		end__ = &(*end__)->next;	\
	*end__ = (item);			\
} while (0)

/**
 * struct gw_row - one line of --print-map
 * @server: who serves it
 * @table: the kind of address, as the map spells it
 * @address: within the table
 * @type: what the client sees
 * @writable: clients may write it
 * @point: what is served, or NULL for a control
 * @control: that control
 */
struct gw_row {
	const struct gw_server *server;
	const char *table;
	char address[32];
	const char *type;
	bool writable;
	const struct gw_point *point;
	const struct gw_control *control;
};

/**
 * struct gateway - a map
 * @config: its text and its mistakes; names and texts point into it
 * @events: the loop
 * @fb: a library handle for the loop's thread
 * @now: when the present event began. All that one request reads is of this time.
 * @watchdog_ns: of the claims on outputs
 * @sources: lines, TEKON adapters and the constants
 * @points: inputs and outputs
 * @controls: telecontrol objects
 * @servers: what clients talk to
 * @rows: the register list
 * @row_count: its length
 * @tick: feeds the watchdog and ends what has timed out; NULL unless running
 */
struct gateway {
	struct config config;
	struct event_base *events;
	struct fbus *fb;
	uint64_t now;
	uint64_t watchdog_ns;
	struct gw_source *sources;
	struct gw_point *points;
	struct gw_control *controls;
	struct gw_server *servers;
	struct gw_row *rows;
	size_t row_count;
	struct event *tick;
};

/* map.c. The result may have mistakes, in its config. */
struct gateway *gw_parse(const char *path, const char *text);
void gw_add_row(struct gateway *gw, struct gw_row row, const char *address, ...) __printf(3, 4);

/* Holds the map against the lines that exist. With a @running one, this never waits. */
void gw_check_lines(struct gateway *gw, const struct gateway *running);

/* Prints the mistakes, and returns whether there are any. */
bool gw_report(const struct gateway *gw);

/* print.c */
void gw_print_table(const struct gateway *gw);
void gw_print_csv(const struct gateway *gw);
void gw_print_json(const struct gateway *gw);

/* gateway.c. A port that cannot be had is a mistake of the map. */
bool gw_listen(struct gateway *gw);
void gw_unlisten(struct gateway *gw);
void gw_start(struct gateway *gw, struct event_base *events);
void gw_free(struct gateway *gw);

/* Every callback of the loop begins with this. */
static inline void gw_wake(struct gateway *gw)
{
	gw->now = fbus_now();
}

struct event *gw_timer_new(struct gateway *gw, event_callback_fn expired, void *arg);
void gw_timer_start(struct event *timer, uint64_t ns);
void gw_event_free(struct event **event);

/* A lasting fault is logged once, and so is its end. *@last remembers it. */
void gw_complain(char **last, const char *format, ...) __printf(2, 3);
void gw_relent(char **last, const char *format, ...) __printf(2, 3);

/**
 * struct gw_task - waits for any number of operations
 * @pending: those not yet ended, and one for whoever is still starting them
 * @error: the first one's negative errno, or 0
 * @done: called when none is left, which may be before any waiting
 *
 * Operations take NULL from a caller who does not wait.
 */
struct gw_task {
	unsigned int pending;
	int error;
	void (*done)(struct gw_task *task);
};

static inline void gw_task_begin(struct gw_task *task, void (*done)(struct gw_task *task))
{
	*task = (struct gw_task){ .pending = 1, .done = done };
}

static inline struct gw_task *gw_task_hold(struct gw_task *task)
{
	if (task)
		task->pending++;
	return task;
}

static inline void gw_task_fail(struct gw_task *task, int error)
{
	if (task && !task->error)
		task->error = error;
}

static inline void gw_task_put(struct gw_task *task, int error)
{
	gw_task_fail(task, error);
	if (task && !--task->pending)
		task->done(task);
}

#endif /* FBGATEWAY_GATEWAY_H */

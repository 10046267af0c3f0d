/* SPDX-License-Identifier: GPL-2.0 */
/* What the core asks of a bus master, and what it does for one. */
#ifndef _LINUX_FIELDBUS_MASTER_H
#define _LINUX_FIELDBUS_MASTER_H

#include <linux/fieldbus/line.h>

struct fbus_genl;

/**
 * struct fbus_job - an acyclic request on its way through a master
 * @request: as it was sent; @request.station is below the line's count
 * @abandoned: its socket was closed. The master may cut it short, and still
 *	calls fbus_job_done().
 * @len: octets in @data
 * @data: the request's data, which the master replaces with the response's;
 *	FBUS_REQUEST_MAX octets
 */
struct fbus_job {
	struct fbus_request request;
	bool abandoned;
	size_t len;
	u8 *data;
};

/**
 * struct fbus_master - a bus
 * @bus: enum fieldbus_bus
 * @ifname: the pattern for line names, such as "asi%d"
 * @stations: station numbers run from 0 to one below this
 * @safe_is_whole_station: the bus cannot make single bits safe, so all owners
 *	of a station are stopped when one of them is
 * @start: the line goes up. May refuse with a negative errno.
 * @stop: the line goes down, and fbus_output_get() gives safe outputs from now
 *	on. Bring them to the wire, then call fbus_line_stopped(), within
 *	FBUS_STOP_TIMEOUT_MS.
 * @halt: be silent at once and finish all jobs taken. Follows every successful
 *	@start, without a @stop if the way to the wire is broken. Afterwards the
 *	core reports all stations lost and fails the jobs still queued.
 * @check_job: return a negative errno for a malformed or forbidden request,
 *	FBUS_JOB_NEEDS_ADMIN for one that needs CAP_NET_ADMIN, or else 0
 * @job_queued: optional; fbus_job_next() has something new
 * @outputs_changed: optional; fbus_output_get() has something new
 * @allowance_changed: optional; fbus_line_allowance() has changed since @start
 * @state_get: optional; write the state that must survive a reboot to @buf, of
 *	FIELDBUS_STATE_MAX octets, and return its length. The format is the
 *	master's: versioned, independent of the CPU, and readable for ever.
 * @state_load: with @state_get; check and take over such a state, or with
 *	@len 0 go on with none. Called until it has succeeded once, and again
 *	only as long as the state was declared empty and has not changed since.
 *
 * All are called with the line locked, and none after fbus_line_unregister().
 */
struct fbus_master {
	u32 bus;
	const char *ifname;
	u16 stations;
	bool safe_is_whole_station;

	int (*start)(struct fbus_line *line);
	void (*stop)(struct fbus_line *line);
	void (*halt)(struct fbus_line *line);
	int (*check_job)(struct fbus_line *line, const struct fbus_job *job);
	void (*job_queued)(struct fbus_line *line);
	void (*outputs_changed)(struct fbus_line *line, u16 station);
	void (*allowance_changed)(struct fbus_line *line);
	size_t (*state_get)(struct fbus_line *line, u8 *buf);
	int (*state_load)(struct fbus_line *line, const u8 *buf, size_t len,
			  struct netlink_ext_ack *extack);
};

#define FBUS_STOP_TIMEOUT_MS	3000
#define FBUS_JOB_NEEDS_ADMIN	1

/* The validity mask for the first @len octets */
#define FBUS_VALID(len)		((1ULL << (len)) - 1)

/* Returns @err. NL_SET_ERR_MSG() takes only literals, but an engine's @why is just as static. */
int fbus_refuse(struct netlink_ext_ack *extack, const char *why, int err);

/* These may sleep, and are called with the line unlocked. */
struct fbus_line *fbus_line_alloc(const struct fbus_genl *genl, size_t priv_size,
				  const struct fbus_line_config *config);
void fbus_line_set_station_counters(struct fbus_line *line, const char *const *names,
				    unsigned int count, u64 *values);

/* All others are called with the line locked, and neither sleep nor fail. */
void fbus_line_stopped(struct fbus_line *line);
void fbus_line_notify(struct fbus_line *line, u16 station);

void fbus_station_found(struct fbus_line *line, u16 station, u16 in_len, u16 out_len);
void fbus_station_lost(struct fbus_line *line, u16 station);
void fbus_input_set(struct fbus_line *line, u16 station, const u8 *data, u64 valid, ktime_t time);
void fbus_input_invalidate(struct fbus_line *line, u16 station);
void fbus_cycle_done(struct fbus_line *line, u64 cycle_ns);
bool fbus_output_get(struct fbus_line *line, u16 station, u8 *data);
bool fbus_output_owned(struct fbus_line *line, u16 station);

void fbus_event(struct fbus_line *line, u16 station, enum fbus_event_type type, u32 code,
		u32 qualifier);

struct fbus_job *fbus_job_next(struct fbus_line *line, u16 station);
void fbus_job_done(struct fbus_line *line, struct fbus_job *job, enum fbus_status status, u32 code,
		   size_t len);

bool fbus_state_known(struct fbus_line *line);
void fbus_state_changed(struct fbus_line *line);
int fbus_state_saving(struct fbus_line *line);

bool fbus_capturing(struct fbus_line *line);
void fbus_capture(struct fbus_line *line, enum fbus_direction direction, u16 error, u16 info,
		  ktime_t time, const void *frame, size_t len);

#endif /* _LINUX_FIELDBUS_MASTER_H */

/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The DCON master. Section numbers are those of RealLab's NL-2C user manual.
 *
 * The engine neither sleeps, locks nor allocates, and has no clock. Its host
 * calls a function of this header with the time, and afterwards arranges a call
 * of dcon_timer() at &dcon_master.deadline.
 *
 * A cycle (cycle.c) gives each module a turn (turn.c), and fits heartbeats and
 * acyclic requests (job.c) in. These consist of exchanges (exchange.c), which
 * link.c carries out one at a time.
 */
#ifndef _DCON_ENGINE_H
#define _DCON_ENGINE_H

#include <linux/fieldbus/dcon.h>
#include <linux/fieldbus/master.h>

/* The text, its checksum and CR */
#define DCON_FRAME_MAX		(DCON_TEXT_MAX + 3)

#define DCON_ALL_CHANNELS	0x3

#define DCON_RATES_SENTENCE	"the rates are 1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200"

struct dcon_command;
struct dcon_master;

enum dcon_counter {
	DCON_EXCHANGES,
	DCON_TIMEOUTS,
	DCON_CHECKSUM_ERRORS,
	DCON_FORMAT_ERRORS,
	DCON_UART_ERRORS,
	DCON_ECHO_ERRORS,
	DCON_SEND_ERRORS,
	DCON_STRAY_REPLIES,
	DCON_READINGS,
	DCON_READINGS_DISCARDED,
	DCON_HEARTBEATS,
	DCON_COUNTERS
};

enum dcon_module_counter {
	DCON_MODULE_EXCHANGES,
	DCON_MODULE_TIMEOUTS,
	DCON_MODULE_DAMAGED,
	DCON_MODULE_COUNTERS
};

extern const char *const dcon_counter_names[DCON_COUNTERS];
extern const char *const dcon_module_counter_names[DCON_MODULE_COUNTERS];

/**
 * struct dcon_host_ops - what the engine needs of the core; none calls back
 * @found: a module begins data exchange
 * @lost: it leaves it, and the claims on its outputs trip
 * @inputs: stage its inputs
 * @invalidate: they are invalid from now on
 * @cycle_done: publish what is staged
 * @outputs: what its owners ask for; returns false if nobody drives any
 * @owned: whether any of its outputs is claimed or latched
 * @event: an enum dcon_event
 * @changed: what netlink shows of a module, or of the line for FBUS_STATION_ALL
 * @state_changed: dcon_state_get() would give something else
 * @stopped: what dcon_stop() began is done
 * @job_next: take the next request, or return NULL
 * @job_done: end it
 * @frame: for capture
 */
struct dcon_host_ops {
	void (*found)(struct dcon_master *master, u8 address);
	void (*lost)(struct dcon_master *master, u8 address);
	void (*inputs)(struct dcon_master *master, u8 address, const struct dcon_inputs *inputs,
		       u64 valid, ktime_t time);
	void (*invalidate)(struct dcon_master *master, u8 address);
	void (*cycle_done)(struct dcon_master *master, u64 cycle_ns);
	bool (*outputs)(struct dcon_master *master, u8 address, u8 *outputs);
	bool (*owned)(struct dcon_master *master, u8 address);
	void (*event)(struct dcon_master *master, u8 address, enum fbus_event_type type,
		      enum dcon_event code, u32 qualifier);
	void (*changed)(struct dcon_master *master, u16 station);
	void (*state_changed)(struct dcon_master *master);
	void (*stopped)(struct dcon_master *master);
	struct fbus_job *(*job_next)(struct dcon_master *master);
	void (*job_done)(struct dcon_master *master, struct fbus_job *job, enum fbus_status status,
			 u32 code, size_t len);
	void (*frame)(struct dcon_master *master, enum fbus_direction direction,
		      enum dcon_frame_error error, u16 info, const u8 *data, size_t len);
};

/* dcon.yaml describes the fields of these two. */
struct dcon_settings {
	u32 baud;
	u32 timeout_ms;
	u32 heartbeat_ms;
	u32 repeats;
};

struct dcon_module_config {
	u8 model;
	u8 channels;
	bool checksum;
};

/**
 * struct dcon_channel - a counter or frequency meter
 * @value: its last confirmed reading
 * @reading: one that is not yet known to be its own
 * @maximum: where the counter overflows
 * @valid: @value is the last reading that was asked for
 * @pending: @reading waits to be confirmed
 */
struct dcon_channel {
	u32 value;
	u32 reading;
	u32 maximum;
	bool valid;
	bool pending;
};

/**
 * struct dcon_outputs - Dout0 to Dout3 of a module, one bit each
 * @known: as last read or written
 * @uncertain: a write has left @known in doubt
 * @lit: may be ON, and a command can switch them OFF
 * @raw: switched ON by an acyclic request
 * @off_asked: were written OFF, with no answer so far
 * @off_failed: were still so at the end of a turn; this stops the heartbeat
 */
struct dcon_outputs {
	u8 known;
	u8 uncertain;
	u8 lit;
	u8 raw;
	u8 off_asked;
	u8 off_failed;
};

/**
 * struct dcon_module - an address, whether it is polled or not
 * @address: its own
 * @polled: it is configured
 * @config: how
 * @alarm_mode: enum dcon_alarm_mode
 * @present: it exchanges data
 * @probed: it has had a turn since it was configured or the line was started
 * @fault: why its last turn failed
 * @failures: turns that have failed in a row
 * @to_ask: the questions for its next turn; bits of enum dcon_step
 * @check: the step of its last routine check
 * @status: DCON_STATUS_*
 * @channel: its inputs
 * @read_at: when the last reading came
 * @out: its outputs
 * @unsure: an exchange has failed, so a reply may be on its way
 * @failed_at: when
 * @owes_reading: that reply would carry no address
 * @owed_at: since when
 */
struct dcon_module {
	u8 address;
	bool polled;
	struct dcon_module_config config;
	u8 alarm_mode;

	bool present;
	bool probed;
	enum dcon_fault fault;
	u8 failures;
	u16 to_ask;
	u8 check;
	u8 status;
	struct dcon_channel channel[DCON_CHANNELS];
	ktime_t read_at;
	struct dcon_outputs out;

	bool unsure;
	ktime_t failed_at;
	bool owes_reading;
	ktime_t owed_at;
};

/**
 * struct dcon_exchange - a command, and how it is to be sent
 * @module: where it goes; NULL for a broadcast
 * @command: what it is
 * @text: without checksum and CR
 * @len: characters in @text
 * @checksum: add one, and expect one
 * @baud: its rate
 * @timeout_ms: how long the module may take
 * @job: it belongs to the acyclic request, and not to the turn
 */
struct dcon_exchange {
	struct dcon_module *module;
	const struct dcon_command *command;
	u8 text[DCON_TEXT_MAX];
	u8 len;
	bool checksum;
	u32 baud;
	u32 timeout_ms;
	bool job;
};

/**
 * enum dcon_link_state - what the link waits for
 * @DCON_LINK_IDLE: the next exchange
 * @DCON_LINK_DRAIN: the UART to be empty, so that its rate can be changed
 * @DCON_LINK_FLUSH: the modules to have dropped what they heard at another rate
 * @DCON_LINK_REPLY: the reply
 * @DCON_LINK_QUIET: silence; the exchange has ended
 */
enum dcon_link_state {
	DCON_LINK_IDLE,
	DCON_LINK_DRAIN,
	DCON_LINK_FLUSH,
	DCON_LINK_REPLY,
	DCON_LINK_QUIET,
};

/**
 * struct dcon_link - the wire
 * @state: see there
 * @exchange: the present one, or the last
 * @info: DCON_INFO_* of @exchange
 * @baud: the PHY's rate, or 0
 * @limit: characters that keep coming do not prolong a wait beyond this
 * @drained_at: when the last broadcast will have left the UART
 * @error: what to report if no reply comes
 * @noise: characters since the command that were part of no frame
 * @tx: the frame sent
 * @tx_len: its length
 * @rx: the frame being received
 * @rx_len: its length so far
 * @rx_error: what is wrong with it so far
 */
struct dcon_link {
	enum dcon_link_state state;
	struct dcon_exchange exchange;
	u16 info;
	u32 baud;
	ktime_t limit;
	ktime_t drained_at;
	enum dcon_frame_error error;
	unsigned int noise;
	u8 tx[DCON_FRAME_MAX];
	u8 tx_len;
	u8 rx[DCON_FRAME_MAX];
	u8 rx_len;
	enum dcon_frame_error rx_error;
};

/**
 * struct dcon_turn - the exchanges that one module has in a row
 * @module: NULL between turns
 * @began: when
 * @asked: the bit of the step that is on the wire, or 0 for a write
 * @errors: exchanges that have failed
 * @fault: why it is given up, or DCON_FAULT_NONE
 * @tried: outputs that have been written at all
 * @waiting: those that are not written again until something has been learnt
 * @written: those whose write has had a certain answer
 * @cleared: the module's watchdog was told to clear
 * @votes: readings of one channel, while a late one may be among them
 * @voted: how many
 */
struct dcon_turn {
	struct dcon_module *module;
	ktime_t began;
	u16 asked;
	u8 errors;
	enum dcon_fault fault;
	u8 tried;
	u8 waiting;
	u8 written;
	bool cleared;
	u32 votes[2];
	u8 voted;
};

/**
 * struct dcon_request - the acyclic request in progress
 * @job: NULL if there is none
 * @exchange: its command
 * @began: when
 * @read: it changes nothing
 * @fenced: the module has just answered "$AA2"
 * @sent: the command has been on the wire
 * @errors: exchanges that have failed
 * @reply: one without an address, which waits to be confirmed
 * @reply_len: its length, or 0
 * @spoiled: another reply has come since
 */
struct dcon_request {
	struct fbus_job *job;
	struct dcon_exchange exchange;
	ktime_t began;
	bool read;
	bool fenced;
	bool sent;
	u8 errors;
	u8 reply[DCON_TEXT_MAX];
	u8 reply_len;
	bool spoiled;
};

/**
 * struct dcon_cycle - whose turn it is
 * @began: when
 * @next: the address to look at next
 * @second_pass: only modules whose readings were discarded have a turn now
 * @unchecked: turns since the last routine check
 * @checked: who had that
 * @probe: the absent module that is looked for next
 * @probe_at: not before this
 * @job_at: when polling has made up for the last request
 * @beat_at: when the next heartbeat is due
 * @beat_half: its second frame is still to be sent
 * @beat_last: nothing has been sent since
 * @last_turn: while stopping, the address to look at next for an OFF that has failed
 */
struct dcon_cycle {
	ktime_t began;
	u16 next;
	bool second_pass;
	u16 unchecked;
	u8 checked;
	u8 probe;
	ktime_t probe_at;
	ktime_t job_at;
	ktime_t beat_at;
	bool beat_half;
	bool beat_last;
	u16 last_turn;
};

/**
 * struct dcon_master - a line
 * @host: the core
 * @phy: the wire
 * @now: the time of the present call
 * @deadline: when to call dcon_timer(), or KTIME_MAX
 * @allowance_ns: see fbus_line_allowance(); the host may change it at any time
 * @settings: see dcon_settings_set()
 * @running: from dcon_start() to dcon_halt()
 * @stopping: from dcon_stop() to dcon_halt()
 * @heartbeat_stopped: a module has &dcon_outputs.off_failed
 * @polled: how many modules are
 * @present: how many modules are
 * @doubt_until: a reading has come unasked, so more may
 * @last_read: the module whose reading ended the last exchange, or NULL
 * @link: see there
 * @cycle: see there
 * @turn: see there
 * @request: see there
 * @modules: by address
 * @counters: the line's
 * @module_counters: by address
 */
struct dcon_master {
	const struct dcon_host_ops *host;
	struct dcon_phy *phy;
	ktime_t now;
	ktime_t deadline;
	u64 allowance_ns;
	struct dcon_settings settings;
	bool running;
	bool stopping;
	bool heartbeat_stopped;
	u16 polled;
	u16 present;
	ktime_t doubt_until;
	struct dcon_module *last_read;

	struct dcon_link link;
	struct dcon_cycle cycle;
	struct dcon_turn turn;
	struct dcon_request request;
	struct dcon_module modules[DCON_STATIONS];

	u64 counters[DCON_COUNTERS];
	u64 module_counters[DCON_STATIONS][DCON_MODULE_COUNTERS];
};

/* cycle.c; these mirror &struct fbus_master and dcon_phy_receive(). */
void dcon_start(struct dcon_master *master, ktime_t now);
void dcon_stop(struct dcon_master *master, ktime_t now);
void dcon_halt(struct dcon_master *master, ktime_t now);
void dcon_timer(struct dcon_master *master, ktime_t now);
void dcon_receive(struct dcon_master *master, const u8 *data, const u8 *faults, size_t len,
		  ktime_t now);
void dcon_wake(struct dcon_master *master, ktime_t now);

/* config.c; those with @why return a negative errno and the reason, or 0. */
void dcon_init(struct dcon_master *master, const struct dcon_host_ops *host, struct dcon_phy *phy);
u8 dcon_baud_code(u32 baud);
int dcon_settings_set(struct dcon_master *master, const struct dcon_settings *settings,
		      ktime_t now, const char **why);
int dcon_module_set(struct dcon_master *master, u8 address, const struct dcon_module_config *config,
		    ktime_t now, const char **why);
int dcon_module_del(struct dcon_master *master, u8 address, ktime_t now, const char **why);
size_t dcon_state_get(const struct dcon_master *master, u8 *buf);
int dcon_state_load(struct dcon_master *master, const u8 *buf, size_t len, ktime_t now,
		    const char **why);

/* job.c */
int dcon_job_check(const struct fbus_job *job);
bool dcon_job_needs_admin(const struct fbus_job *job);

#endif /* _DCON_ENGINE_H */

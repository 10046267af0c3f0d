/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of the engine share */
#ifndef _DCON_INTERNAL_H
#define _DCON_INTERNAL_H

#include <linux/bitops.h>
#include <linux/errno.h>
#include <linux/fieldbus/compat.h>
#include <linux/kernel.h>
#include <linux/ktime.h>
#include <linux/math64.h>
#include <linux/string.h>

#include "engine.h"

/* A command and most replies begin with one character and the address. */
#define DCON_HEAD		3

/* How long a reply is awaited after its time-out: longer than the 1 s gate time */
#define DCON_LATE_NS		(1200 * NSEC_PER_MSEC)

/* Outputs are written and read in two pairs. */
#define DCON_PAIR(pair)		(0x3 << 2 * (pair))

static inline const struct dcon_module *dcon_modules_end(const struct dcon_master *master)
{
	return master->modules + DCON_STATIONS;
}

/* The questions of a turn, in their order; what concerns the outputs comes before a write. */
enum dcon_step {
	DCON_STEP_CONFIG,
	DCON_STEP_OUTPUTS0,
	DCON_STEP_OUTPUTS1,
	DCON_STEP_WATCHDOG,
	DCON_STEP_MAXIMUM0,
	DCON_STEP_MAXIMUM1,
	DCON_STEP_VALUE0,
	DCON_STEP_VALUE1,
	DCON_STEP_OVERFLOW0,
	DCON_STEP_OVERFLOW1,
	DCON_STEPS
};

#define DCON_ASK(step)		BIT(DCON_STEP_##step)
#define DCON_ASK_BOTH(step)	(0x3 << DCON_STEP_##step##0)
#define DCON_ASK_ALL		(BIT(DCON_STEPS) - 1)

/* The commands whose effect or reply matters to the master */
enum dcon_op {
	DCON_OP_PLAIN,
	DCON_OP_FOREIGN,
	DCON_OP_BROADCAST,
	DCON_OP_CONFIG,
	DCON_OP_SET_CONFIG,
	DCON_OP_VALUE,
	DCON_OP_MAXIMUM,
	DCON_OP_OVERFLOW,
	DCON_OP_OUTPUTS,
	DCON_OP_SET_OUTPUTS,
	DCON_OP_WATCHDOG,
	DCON_OP_CLEAR_WATCHDOG,
	DCON_OP_SET_ALARM_MODE,
};

/**
 * enum dcon_access - what a command may change
 * @DCON_READS: nothing
 * @DCON_WRITES: something, but no output that an owner could drive
 * @DCON_DRIVES: such outputs, or the means to switch them OFF
 */
enum dcon_access {
	DCON_READS,
	DCON_WRITES,
	DCON_DRIVES,
};

/**
 * struct dcon_command - a kind of command
 * @pattern: the command without its address; see dcon_matches()
 * @reply: likewise, what follows "!AA" or ">"
 * @access: see there
 * @op: see there
 * @refresh: the steps whose answers it may change
 */
struct dcon_command {
	const char *pattern;
	const char *reply;
	enum dcon_access access;
	enum dcon_op op;
	u16 refresh;
};

/**
 * struct dcon_reply - how an exchange ended
 * @error: DCON_FRAME_GOOD if there is a reply
 * @silent: the whole time-out has passed
 * @noise: but not without a sound
 * @text: the reply without checksum and CR
 * @len: its length
 * @addressed: it names its sender
 */
struct dcon_reply {
	enum dcon_frame_error error;
	bool silent;
	bool noise;
	const u8 *text;
	u8 len;
	bool addressed;
};

static inline bool dcon_refused(const struct dcon_reply *reply)
{
	return reply->text[0] == '?';
}

/* The answer to an output command after the host watchdog has tripped (12.42) */
static inline bool dcon_blocked(const struct dcon_exchange *exchange,
				const struct dcon_reply *reply)
{
	return exchange->command->op == DCON_OP_SET_OUTPUTS && reply->text[0] == '!' &&
	       reply->len == 1;
}

/* command.c */
bool dcon_is_delimiter(u8 c);
bool dcon_is_printable(u8 c);
bool dcon_is_broadcast(const u8 *text, size_t len);
bool dcon_matches(const char *pattern, const u8 *text, size_t len);
u32 dcon_get_hex(const u8 *text, size_t digits);
void dcon_put_hex(u8 *text, u8 value);
bool dcon_names(const u8 *text, size_t len, u8 address);
const struct dcon_command *dcon_command_find(const u8 *text, size_t len, bool counter);

/* link.c */
void dcon_link_begin(struct dcon_master *master, const struct dcon_exchange *exchange);
void dcon_link_receive(struct dcon_master *master, const u8 *data, const u8 *faults, size_t len);
void dcon_link_timer(struct dcon_master *master);

/* exchange.c */
void dcon_exchange_make(struct dcon_master *master, struct dcon_exchange *exchange,
			struct dcon_module *module, const char *command);
enum dcon_frame_error dcon_exchange_judge(const struct dcon_exchange *exchange,
					  struct dcon_reply *reply);
void dcon_exchange_end(struct dcon_master *master, const struct dcon_reply *reply);
bool dcon_reading_in_doubt(struct dcon_master *master);
void dcon_exchange_stray(struct dcon_master *master, bool reading);

/* module.c */
u16 dcon_module_steps(const struct dcon_module *module);
void dcon_module_learn(struct dcon_master *master, const struct dcon_exchange *exchange,
		       const struct dcon_reply *reply);
void dcon_module_status(struct dcon_master *master, struct dcon_module *module, u8 bit, bool on);
void dcon_module_found(struct dcon_master *master, struct dcon_module *module);
void dcon_module_lost(struct dcon_master *master, struct dcon_module *module);
void dcon_module_reset(struct dcon_master *master, struct dcon_module *module);
void dcon_module_invalidate(struct dcon_master *master, struct dcon_module *module);
void dcon_module_publish(struct dcon_master *master, struct dcon_module *module);
void dcon_readings_confirm(struct dcon_master *master);
bool dcon_readings_discard(struct dcon_master *master, struct dcon_module *module);

/* outputs.c */
bool dcon_outputs_abandoned(struct dcon_master *master, struct dcon_module *module);
bool dcon_outputs_write(struct dcon_master *master, bool only_off);
void dcon_outputs_sent(const struct dcon_exchange *exchange);
void dcon_outputs_answered(struct dcon_master *master, const struct dcon_exchange *exchange,
			   const struct dcon_reply *reply);
void dcon_outputs_read(struct dcon_master *master, struct dcon_module *module, unsigned int pair,
		       u8 value);
void dcon_outputs_watchdog(struct dcon_master *master, struct dcon_module *module, bool tripped);
void dcon_outputs_settle(struct dcon_master *master, struct dcon_module *module);
void dcon_outputs_forget(struct dcon_master *master, struct dcon_module *module, u8 outputs);

/* turn.c */
void dcon_turn_begin(struct dcon_master *master, struct dcon_module *module, u16 steps);
bool dcon_turn_step(struct dcon_master *master);
void dcon_turn_ask(struct dcon_master *master, const char *command);
void dcon_turn_reply(struct dcon_master *master, const struct dcon_reply *reply);
void dcon_turn_error(struct dcon_master *master, enum dcon_fault fault, bool silent);

/* job.c */
bool dcon_job_begin(struct dcon_master *master);
bool dcon_job_step(struct dcon_master *master);
void dcon_job_reply(struct dcon_master *master, const struct dcon_reply *reply);
void dcon_job_abort(struct dcon_master *master);

/* cycle.c */
void dcon_cycle_probed(struct dcon_master *master, struct dcon_module *module, ktime_t began);

#endif /* _DCON_INTERNAL_H */

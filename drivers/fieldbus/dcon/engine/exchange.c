// SPDX-License-Identifier: GPL-2.0
/*
 * Which reply belongs to which command.
 *
 * A reading names no sender (12.7). If a late one were taken for the answer to
 * the next command, the true answer would be one too many, and so on down the
 * cycle. So readings are held back until a reply with an address has come in its
 * place, and are discarded if a reading comes instead. While a module is known
 * to owe a reading, that test follows each one and goes to the same module,
 * which also proves that this module was there to answer. The answer that is one
 * too many may also run into the next command, so a damaged frame discards the
 * reading before it. If the true answer is lost, nothing is one too many; against
 * that, module.c takes the middle one of three readings.
 *
 * A module is taken to answer in order. So once it has answered "$AA2", whose
 * reply looks like no other, it owes nothing.
 */
#include "internal.h"

/* For so long after a reading was lost, a damaged frame may be its collision with another. */
#define WARY_NS		(30LL * NSEC_PER_SEC)

/* @command lacks the address. */
void dcon_exchange_make(struct dcon_master *master, struct dcon_exchange *exchange,
			struct dcon_module *module, const char *command)
{
	size_t rest = strlen(command + 1);

	*exchange = (struct dcon_exchange){
		.module = module,
		.text = { command[0], '*', '*' },
		.len = DCON_HEAD + rest,
		.checksum = module && module->config.checksum,
		.baud = master->settings.baud,
		.timeout_ms = master->settings.timeout_ms,
	};
	if (module)
		dcon_put_hex(exchange->text + 1, module->address);
	memcpy(exchange->text + DCON_HEAD, command + 1, rest);
	exchange->command = dcon_command_find(exchange->text, exchange->len, true);
}

static bool from_addressee(const struct dcon_exchange *exchange, const struct dcon_reply *reply)
{
	u8 address = exchange->module->address;

	if (dcon_names(reply->text, reply->len, address))
		return true;
	if (exchange->command->op == DCON_OP_SET_CONFIG &&
	    dcon_names(reply->text, reply->len, dcon_get_hex(exchange->text + DCON_HEAD, 2)))
		return true;
	/* In INIT mode a module listens to 00, and may tell its stored address (6.4.2). */
	return exchange->job && !address && exchange->command->op != DCON_OP_FOREIGN &&
	       dcon_matches("hh+", reply->text + 1, reply->len - 1);
}

static enum dcon_frame_error judge_reading(const struct dcon_command *command,
					   const struct dcon_reply *reply)
{
	/* 12.10 shows an output command acknowledged by a bare ">". */
	if (command->op == DCON_OP_SET_OUTPUTS && reply->len == 1)
		return DCON_FRAME_GOOD;
	if (command->op != DCON_OP_VALUE && command->op != DCON_OP_FOREIGN)
		return DCON_FRAME_STRAY;
	return dcon_matches(command->reply, reply->text + 1, reply->len - 1) ? DCON_FRAME_GOOD :
									       DCON_FRAME_FORMAT;
}

/* Is @reply, whose checksum is right, the answer to @exchange? */
enum dcon_frame_error dcon_exchange_judge(const struct dcon_exchange *exchange,
					  struct dcon_reply *reply)
{
	const struct dcon_command *command = exchange->command;
	const u8 *text = reply->text;

	if (reply->len > DCON_TEXT_MAX || !strchr("!?>", text[0]))
		return DCON_FRAME_FORMAT;
	for (size_t i = 0; i < reply->len; i++)
		if (!dcon_is_printable(text[i]))
			return DCON_FRAME_FORMAT;
	if (text[0] == '>')
		return judge_reading(command, reply);
	if (dcon_blocked(exchange, reply))
		return DCON_FRAME_GOOD;

	reply->addressed = from_addressee(exchange, reply);
	if (command->op == DCON_OP_FOREIGN && !dcon_refused(reply))
		return DCON_FRAME_GOOD;
	if (!reply->addressed)
		return DCON_FRAME_STRAY;
	if (command->op != DCON_OP_VALUE &&
	    dcon_matches(dcon_refused(reply) ? "" : command->reply, text + DCON_HEAD,
			 reply->len - DCON_HEAD))
		return DCON_FRAME_GOOD;
	return exchange->module->unsure ? DCON_FRAME_STRAY : DCON_FRAME_FORMAT;
}

/* Has a module other than @except owed a reading for less than @window_ns? */
static bool reading_owed(struct dcon_master *master, const struct dcon_module *except,
			 s64 window_ns)
{
	const struct dcon_module *module;

	for (module = master->modules; module < dcon_modules_end(master); module++)
		if (module->owes_reading && module != except &&
		    master->now - module->owed_at < window_ns)
			return true;
	return master->now < master->doubt_until;
}

bool dcon_reading_in_doubt(struct dcon_master *master)
{
	return reading_owed(master, NULL, DCON_LATE_NS);
}

static void discard_all(struct dcon_master *master)
{
	struct dcon_module *module;

	for (module = master->modules; module < dcon_modules_end(master); module++)
		if (dcon_readings_discard(master, module) && module == master->turn.module)
			dcon_turn_error(master, DCON_FAULT_DAMAGED, false);
}

void dcon_exchange_stray(struct dcon_master *master, bool reading)
{
	master->counters[DCON_STRAY_REPLIES]++;
	master->request.spoiled = true;
	if (!reading)
		return;

	discard_all(master);
	master->doubt_until = master->now + DCON_LATE_NS;
}

static void count_failure(struct dcon_master *master, u8 address, enum dcon_frame_error error)
{
	static const enum dcon_counter counters[] = {
		[DCON_FRAME_NO_REPLY] = DCON_TIMEOUTS,
		[DCON_FRAME_CHECKSUM] = DCON_CHECKSUM_ERRORS,
		[DCON_FRAME_FORMAT] = DCON_FORMAT_ERRORS,
		[DCON_FRAME_UART] = DCON_UART_ERRORS,
		[DCON_FRAME_ECHO] = DCON_ECHO_ERRORS,
		[DCON_FRAME_PHY] = DCON_SEND_ERRORS,
	};
	u64 *own = master->module_counters[address];

	master->counters[counters[error]]++;
	if (master->modules[address].polled && error != DCON_FRAME_PHY)
		own[error == DCON_FRAME_NO_REPLY ? DCON_MODULE_TIMEOUTS : DCON_MODULE_DAMAGED]++;
}

static void failed(struct dcon_master *master, const struct dcon_exchange *exchange,
		   const struct dcon_reply *reply)
{
	struct dcon_module *module = exchange->module;
	enum dcon_op op = exchange->command->op;

	count_failure(master, module->address, reply->error);
	if (reading_owed(master, module, DCON_LATE_NS))
		dcon_readings_discard(master, module);
	if (reply->silent && !reply->noise)
		dcon_readings_confirm(master);
	else if (reading_owed(master, module, WARY_NS))
		discard_all(master);
	else if (master->last_read)
		dcon_readings_discard(master, master->last_read);

	module->unsure = true;
	module->failed_at = master->now;
	module->to_ask |= DCON_ASK(CONFIG);
	if (op == DCON_OP_VALUE || op == DCON_OP_FOREIGN) {
		module->owes_reading = true;
		module->owed_at = master->now;
	}
	/* The manual does not promise the order, and a wrong count is worse than a slow one. */
	if (op == DCON_OP_VALUE && reply->silent)
		master->doubt_until = master->now + DCON_LATE_NS;
}

static void answered(struct dcon_master *master, const struct dcon_exchange *exchange,
		     const struct dcon_reply *reply)
{
	struct dcon_module *module = exchange->module;
	enum dcon_op op = exchange->command->op;

	if (reply->addressed)
		dcon_readings_confirm(master);
	if (op == DCON_OP_CONFIG && !dcon_refused(reply) &&
	    dcon_names(reply->text, reply->len, module->address)) {
		module->unsure = false;
		module->owes_reading = false;
	}
}

void dcon_exchange_end(struct dcon_master *master, const struct dcon_reply *reply)
{
	const struct dcon_exchange *exchange = &master->link.exchange;
	const struct dcon_module *module = exchange->module;

	master->counters[DCON_EXCHANGES]++;
	master->module_counters[module->address][DCON_MODULE_EXCHANGES] += module->polled;
	if (reply->error)
		failed(master, exchange, reply);
	else
		answered(master, exchange, reply);
	master->last_read = exchange->command->op == DCON_OP_VALUE ? exchange->module : NULL;

	/* A turn is cut off when its module is configured anew. */
	if (exchange->job)
		dcon_job_reply(master, reply);
	else if (master->turn.module)
		dcon_turn_reply(master, reply);
}

// SPDX-License-Identifier: GPL-2.0
/* What the master knows of a module, and how that becomes its inputs */
#include "internal.h"

#define WATCHDOG_TRIPPED	0x04

static bool is_adam(const struct dcon_module *module)
{
	return module->config.model == DCON_MODEL_ADAM_4080;
}

/* The steps that make sense for this module */
u16 dcon_module_steps(const struct dcon_module *module)
{
	u16 channels = module->config.channels;
	u16 steps = DCON_ASK(CONFIG) | DCON_ASK(OUTPUTS0) | channels << DCON_STEP_VALUE0;

	if (!(module->status & DCON_STATUS_FREQUENCY))
		steps |= channels << DCON_STEP_MAXIMUM0 | channels << DCON_STEP_OVERFLOW0;
	if (is_adam(module))
		return steps & ~DCON_ASK_BOTH(OVERFLOW);
	return steps | DCON_ASK(OUTPUTS1) | DCON_ASK(WATCHDOG);
}

void dcon_module_status(struct dcon_master *master, struct dcon_module *module, u8 bit, bool on)
{
	if (on == !!(module->status & bit))
		return;

	module->status ^= bit;
	master->host->changed(master, module->address);
}

static void set_overflow(struct dcon_master *master, struct dcon_module *module, unsigned int n,
			 bool on)
{
	if (on && !(module->status & DCON_STATUS_OVERFLOW(n))) {
		master->host->event(master, module->address, FBUS_EVENT_DEVICE, DCON_EVENT_OVERFLOW,
				    n);
	} else if (!on && module->status & DCON_STATUS_OVERFLOW(n)) {
		/* What was read before the counter's reset must not turn valid. */
		module->channel[n].valid = false;
	}
	dcon_module_status(master, module, DCON_STATUS_OVERFLOW(n), on);
}

static void confirm(struct dcon_master *master, struct dcon_module *module, unsigned int n)
{
	struct dcon_channel *channel = &module->channel[n];

	/* Its flag clears when it is read, and would be lost with a reply. But its count stops. */
	if (is_adam(module) && !(module->status & DCON_STATUS_FREQUENCY))
		set_overflow(master, module, n, channel->reading >= channel->maximum);

	channel->value = channel->reading;
	channel->valid = true;
	channel->pending = false;
	master->counters[DCON_READINGS]++;
}

void dcon_readings_confirm(struct dcon_master *master)
{
	struct dcon_module *module;

	for (module = master->modules; module < dcon_modules_end(master); module++)
		for (unsigned int n = 0; n < DCON_CHANNELS; n++)
			if (module->channel[n].pending)
				confirm(master, module, n);
}

/* Returns whether there were any. They are asked for again. */
bool dcon_readings_discard(struct dcon_master *master, struct dcon_module *module)
{
	bool any = false;

	for (unsigned int n = 0; n < DCON_CHANNELS; n++) {
		if (!module->channel[n].pending)
			continue;
		module->channel[n].pending = false;
		module->channel[n].valid = false;
		module->to_ask |= DCON_ASK(VALUE0) << n;
		master->counters[DCON_READINGS_DISCARDED]++;
		any = true;
	}
	return any;
}

static void forget_values(struct dcon_master *master, struct dcon_module *module)
{
	dcon_readings_discard(master, module);
	for (unsigned int n = 0; n < DCON_CHANNELS; n++)
		module->channel[n].valid = false;
}

void dcon_module_invalidate(struct dcon_master *master, struct dcon_module *module)
{
	forget_values(master, module);
	if (module->present)
		master->host->invalidate(master, module->address);
}

/*
 * Returns false if the channel has to be read again. Of three readings in a row,
 * with one of them another module's, the middle one lies between two true ones.
 */
static bool outvote(struct dcon_turn *turn, const struct dcon_channel *channel, u32 *value)
{
	const u32 *votes = turn->votes;

	if (channel->valid && *value == channel->value)
		return true;
	if (turn->voted < ARRAY_SIZE(turn->votes)) {
		turn->votes[turn->voted++] = *value;
		return false;
	}
	*value = clamp_t(u32, *value, min(votes[0], votes[1]), max(votes[0], votes[1]));
	return true;
}

/* The manual leaves open whether a counter stops at its maximum or starts anew (12.26). */
static void learn_value(struct dcon_master *master, struct dcon_module *module, unsigned int n,
			u32 value)
{
	struct dcon_channel *channel = &module->channel[n];

	if (dcon_reading_in_doubt(master)) {
		if (!outvote(&master->turn, channel, &value)) {
			module->to_ask |= DCON_ASK(VALUE0) << n;
			return;
		}
		module->to_ask |= DCON_ASK(CONFIG);
	}
	master->turn.voted = 0;

	if (value < channel->value || value >= channel->maximum)
		if (!(module->status & DCON_STATUS_OVERFLOW(n)))
			module->to_ask |= DCON_ASK(OVERFLOW0) << n;
	channel->reading = value;
	channel->pending = true;
	module->read_at = master->now;
}

static void learn_type(struct dcon_master *master, struct dcon_module *module, u8 type)
{
	bool frequency = type == DCON_TYPE_FREQUENCY;

	if (frequency == !!(module->status & DCON_STATUS_FREQUENCY))
		return;

	forget_values(master, module);
	module->status &= ~(DCON_STATUS_OVERFLOW(0) | DCON_STATUS_OVERFLOW(1));
	dcon_module_status(master, module, DCON_STATUS_FREQUENCY, frequency);
	module->to_ask |= DCON_ASK_ALL & ~DCON_ASK(CONFIG);
}

/* "!AAS0D00" (12.41) or "!AAD" (12.58). A frequency meter has no alarms (6.6). */
static void learn_outputs(struct dcon_master *master, struct dcon_module *module, u8 delimiter,
			  const u8 *data)
{
	if (delimiter == '^') {
		dcon_outputs_read(master, module, 1, data[0] - '0');
		return;
	}
	dcon_module_status(master, module, DCON_STATUS_ALARM,
			   data[0] != '0' && !(module->status & DCON_STATUS_FREQUENCY));
	dcon_outputs_read(master, module, 0, data[2] - '0');
}

/* @reply is the good answer to @exchange, be that part of a turn or of a request. */
void dcon_module_learn(struct dcon_master *master, const struct dcon_exchange *exchange,
		       const struct dcon_reply *reply)
{
	struct dcon_module *module = exchange->module;
	unsigned int n = exchange->text[exchange->len - 1] == '1';
	const u8 *data = reply->text + DCON_HEAD;

	if (exchange->command->op == DCON_OP_SET_OUTPUTS)
		dcon_outputs_answered(master, exchange, reply);
	if (dcon_refused(reply))
		return;

	switch (exchange->command->op) {
	case DCON_OP_CONFIG:
		learn_type(master, module, dcon_get_hex(data, 2));
		break;
	case DCON_OP_VALUE:
		if (!exchange->job)
			learn_value(master, module, n, dcon_get_hex(reply->text + 1, 8));
		break;
	case DCON_OP_MAXIMUM:
		module->channel[n].maximum = dcon_get_hex(data, 8);
		break;
	case DCON_OP_OVERFLOW:
		if (dcon_module_steps(module) & DCON_ASK(OVERFLOW0) << n)
			set_overflow(master, module, n, data[0] == '1');
		break;
	case DCON_OP_OUTPUTS:
		learn_outputs(master, module, exchange->text[0], data);
		break;
	case DCON_OP_WATCHDOG:
		dcon_outputs_watchdog(master, module, dcon_get_hex(data, 2) & WATCHDOG_TRIPPED);
		break;
	case DCON_OP_CLEAR_WATCHDOG:
		dcon_outputs_watchdog(master, module, false);
		break;
	default:
		break;
	}
}

void dcon_module_publish(struct dcon_master *master, struct dcon_module *module)
{
	struct dcon_inputs inputs = { .status = module->status, .outputs = module->out.known };
	u64 valid = module->failures ? 0 : DCON_VALID_STATUS;

	dcon_readings_discard(master, module);
	for (unsigned int n = 0; n < DCON_CHANNELS; n++) {
		inputs.value[n] = cpu_to_be32(module->channel[n].value);
		if (module->channel[n].valid && !(module->status & DCON_STATUS_OVERFLOW(n)))
			valid |= DCON_VALID_VALUE(n);
	}
	master->host->inputs(master, module->address, &inputs, valid, module->read_at);
}

void dcon_module_found(struct dcon_master *master, struct dcon_module *module)
{
	module->present = true;
	master->present++;
	master->host->found(master, module->address);
	master->host->changed(master, module->address);
}

/* What may be ON is remembered until it is known to be OFF. */
void dcon_module_lost(struct dcon_master *master, struct dcon_module *module)
{
	if (!module->present)
		return;

	forget_values(master, module);
	module->present = false;
	module->status = 0;
	module->out.raw = 0;
	master->present--;
	master->host->lost(master, module->address);
	master->host->changed(master, module->address);
}

/* Start anew with a module, as with one never seen. */
void dcon_module_reset(struct dcon_master *master, struct dcon_module *module)
{
	dcon_module_lost(master, module);
	if (master->turn.module == module)
		master->turn.module = NULL;

	memset(module->channel, 0, sizeof(module->channel));
	module->status = 0;
	module->probed = false;
	module->fault = DCON_FAULT_NONE;
	module->failures = 0;
}

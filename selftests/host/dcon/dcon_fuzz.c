// SPDX-License-Identifier: GPL-2.0
/* The DCON engine, and how the library and dconctl read a module's replies */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <fuzz/input.h>
#include <linux/fieldbus/netlink.h>

#include "rig.h"

#define MODULES	3

static u8 any_address(void)
{
	return 1 + fuzz_pick(MODULES);
}

static void submit(const char *pattern, u32 flags, u32 baud)
{
	u8 address = any_address();
	char text[DCON_TEXT_MAX + 1];
	struct fbus_job job = {
		.request = { .station = address, .service = DCON_SERVICE_COMMAND,
			     .arg = { flags, baud } },
		.data = (u8 *)text,
	};

	if (!rig.done) {
		rig.job.abandoned = !fuzz_pick(4);
		return;
	}
	if (pattern[1] == '*')
		snprintf(text, sizeof(text), "%s", pattern);
	else
		snprintf(text, sizeof(text), "%c%02X%s", pattern[0], address, pattern + 1);
	job.len = strlen(text);
	if (!dcon_job_check(&job))
		rig_submit(text, flags, baud);
}

static void drive(void)
{
	u8 address = any_address();

	if (rig.stations[address].present)
		rig_drive(address, (int)fuzz_pick(20) - 4);
}

/* The master has confirmed all that it wants to, and stops. */
static void end(void)
{
	ktime_t limit = rig.now + 600 * SECOND;

	for (u8 address = 1; address <= MODULES; address++)
		rig_drive(address, -1);
	dcon_stop(&rig.master, rig.now);
	while (!rig.stopped) {
		assert(rig.now < limit);
		rig_step();
	}
	dcon_halt(&rig.master, rig.now);
	assert(rig.done || rig.queued);
}

/* On a bad wire all outputs end OFF, and no value is taken for another's. */
static void bad_wire(const uint8_t *data, size_t len)
{
	static const char *const lost[] = { "deaf 1", "deaf 4", "lose 1", "lose 3", "lose 20" };
	static const char *const late[] = { "late 60ms 1", "held 60ms 1" };
	static const char *const others[] = {
		"flip 2", "digit 4", "cut 1", "extra 2", "refuse 1", "pieces 3 1ms", "none",
	};
	static const char *const commands[] = { "#0", "#1", "$M", "$2", "$70", "@DI", "~0" };
	enum { LOST, ONE_LATE, BOTH } wire = fuzz_pick(3);

	rig_init(115200, fuzz_pick(2));
	rig_plant(MODULES);
	rig.still = true;
	while (fuzz_has_more()) {
		unsigned int choice = fuzz_pick(8);
		u8 address = !choice && wire == ONE_LATE ? 2 : any_address();

		if (choice < 2) {
			/* Two faults in one reply could cancel in its checksum. */
			rig_fault(address, "none");
			if (choice)
				rig_fault(address, FUZZ_ONE_OF(others));
			else if (wire == LOST || (wire == BOTH && fuzz_pick(2)))
				rig_fault(address, FUZZ_ONE_OF(lost));
			else
				rig_fault(address, FUZZ_ONE_OF(late));
		} else if (choice < 4) {
			submit(FUZZ_ONE_OF(commands), 0, 0);
		} else if (choice < 7) {
			drive();
		}
		rig_run(fuzz_pick(64) * MS / 2);
	}

	for (u8 address = 1; address <= MODULES; address++)
		rig_fault(address, "none");
	for (ktime_t limit = rig.now + 60 * SECOND; rig.master.present < MODULES; rig_step())
		assert(rig.now < limit);
	end();
	assert(!rig.foreign);
	for (u8 address = 1; address <= MODULES; address++)
		assert(!rig_state(address)->outputs);
	rig_exit();
}

/* Adds checksum and CR, and returns the length. */
static size_t seal(u8 *text, size_t len)
{
	unsigned int sum = 0;

	for (size_t i = 0; i < len; i++)
		sum += text[i];
	return len + sprintf((char *)text + len, "%02X\r", sum & 0xff);
}

/* Returns the new length of @reply, which has room for twice a frame. */
static size_t lie(u8 *reply, size_t len)
{
	unsigned int kind = fuzz_pick(8);
	size_t text = len > 3 && len <= DCON_FRAME_MAX ? len - 3 : 0;

	if (!kind)
		return 0;
	if (kind == 1)
		return fuzz_take(reply, fuzz_pick(8) ? 16 : 2 * DCON_FRAME_MAX - 1);
	if (kind == 2)
		text = fuzz_pick(text + 1);
	if (kind == 2 || kind == 3)
		text += fuzz_take(reply + text, 8);
	else if (text)
		reply[fuzz_pick(text)] = FUZZ_ONE_OF("0123456789ABCDEF!?>");
	return seal(reply, text);
}

/* Like rig_step() */
static void step_with_lies(void)
{
	u64 due = sim_dcon_due(rig.wire);
	u8 reply[2 * DCON_FRAME_MAX], faults[sizeof(reply)] = {};
	size_t len;

	if (due > rig.master.deadline || due > rig.now + SECOND || !fuzz_strikes()) {
		rig_step();
		return;
	}
	rig.now = sim_later(rig.now, due);
	len = lie(reply, sim_dcon_deliver(rig.wire, rig.now, reply, sizeof(reply)));
	faults[0] = !fuzz_pick(16);
	if (len)
		dcon_receive(&rig.master, reply, faults, len, rig.now);
}

static void ask_anything(void)
{
	static const char *const commands[] = {
		"#0", "$2", "%01500A40", "%04510A00", "$70", "$30", "$3000000010", "@DI", "^DI", "~0",
		"@DO03", "^DO01", "~1", "$M", "$60", "~A0", "~A1", "@EA0", "@EAL", "@DA", "~3101",
		"~**", "#**", "$Z",
	};
	u32 flags = fuzz_pick(2) ? 0 : fuzz_pick(8);
	u32 baud = fuzz_pick(4) ? 0 : fuzz_pick(2) ? 115200 : 9600;
	char own[DCON_TEXT_MAX] = "";

	if (!fuzz_pick(4))
		fuzz_take(own, fuzz_pick(8) ? 12 : sizeof(own) - 1);
	submit(*own ? own : FUZZ_ONE_OF(commands), flags, baud);
}

static void configure(void)
{
	struct dcon_settings settings = rig.master.settings;
	struct dcon_module_config config = {};
	u8 address = any_address();
	const char *why;

	switch (fuzz_pick(4)) {
	case 0:
		settings.baud = fuzz_pick(4) ? 115200 : 57600;
		settings.timeout_ms = fuzz_pick(256);
		settings.heartbeat_ms = fuzz_pick(256);
		settings.repeats = fuzz_pick(12);
		dcon_settings_set(&rig.master, &settings, rig.now, &why);
		break;
	case 1:
		dcon_module_del(&rig.master, address, rig.now, &why);
		break;
	default:
		config.model = fuzz_pick(DCON_MODEL_ADAM_4080 + 2);
		config.channels = fuzz_pick(5);
		config.checksum = fuzz_pick(8);
		dcon_module_set(&rig.master, address, &config, rig.now, &why);
	}
}

/* Whatever modules answer and a user asks, every request ends and the master stops. */
static void lies(const uint8_t *data, size_t len)
{
	rig_init(115200, !fuzz_pick(4));
	rig_plant(MODULES);
	while (fuzz_has_more()) {
		unsigned int choice = fuzz_pick(16);

		if (choice < 6)
			ask_anything();
		else if (choice < 10)
			drive();
		else if (choice < 12)
			configure();
		else if (choice == 12)
			rig_fault(any_address(), "restart");
		rig.send_error = choice == 13 ? -EIO : 0;
		for (int steps = fuzz_pick(64); steps; steps--)
			step_with_lies();
	}
	rig.send_error = 0;
	end();
	rig_exit();
}

static const struct dcon_phy_ops *honest;

static int send_or_answer(struct dcon_phy *phy, const u8 *data, size_t len)
{
	static char reply[2 * DCON_FRAME_MAX];

	if (!rig.master.link.exchange.job || fuzz_pick(4))
		return honest->send(phy, data, len);

	strcpy(reply, "!01");
	if (!fuzz_pick(8))
		fuzz_take(reply, 3);
	len = 3 + fuzz_take(reply + 3, fuzz_pick(8) ? 10 : DCON_TEXT_MAX);
	reply[seal((u8 *)reply, len)] = '\0';
	rig.scripted = reply;
	rig.script_due = rig.now + MS;
	return 0;
}

/* Any reply is refused or can be shown, and any text is refused or can be sent. */
static void functions(const uint8_t *data, size_t len)
{
	static struct dcon_phy_ops ops;
	struct peer peer;

	rig_init(115200, false);
	rig_plant(1);
	peer = rig_peer(1);
	honest = rig.phy.ops;
	ops = (struct dcon_phy_ops){ honest->set_baud, send_or_answer };
	rig.phy.ops = &ops;

	for (int n = 0; n < 8 && fuzz_has_more(); n++) {
		enum setting_id id = fuzz_pick(SETTINGS);
		struct value value = {};
		char typed[24] = "";

		if (fuzz_pick(2) && settings[id].expected) {
			fuzz_take(typed, sizeof(typed) - 1);
			if (setting_parse(id, typed, &value) &&
			    settings[id].source != SOURCE_CONFIG)
				setting_write(rig.fb, &peer, id, &value);
		} else if (!setting_read(rig.fb, &peer, id, &value)) {
			free(setting_format(id, &value));
		}
	}
	rig_exit();
}

/* A state is refused, or is written back as one that loads to the same, and can be run with. */
static void stored_state(const uint8_t *data, size_t len)
{
	static u8 state[FIELDBUS_STATE_MAX], again[FIELDBUS_STATE_MAX];
	const char *why = NULL;
	size_t size;

	rig_init(0, false);
	rig_plug(1);
	if (dcon_state_load(&rig.master, data, len, rig.now, &why)) {
		assert(why && !rig.master.polled);
	} else {
		size = dcon_state_get(&rig.master, state);
		assert(!dcon_state_load(&rig.master, state, size, rig.now, &why));
		assert(dcon_state_get(&rig.master, again) == size && !memcmp(state, again, size));
		rig_run(SECOND);
		end();
	}
	rig_exit();
}

static void seed_states(void)
{
	static u8 state[FIELDBUS_STATE_MAX];

	rig_init(9600, false);
	rig_plant(MODULES);
	fuzz_seed(state, dcon_state_get(&rig.master, state));
	rig_exit();
}

const struct fuzz_part fuzz_parts[] = {
	{ bad_wire },
	{ lies },
	{ functions },
	{ stored_state, seed_states },
	{}
};

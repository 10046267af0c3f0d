// SPDX-License-Identifier: GPL-2.0
/* In place of the DCON master and its modules. */
#include <stdio.h>
#include <libfieldbus/dcon.h>

#include "kernel.h"

/* The first character and the address */
#define HEAD	3

static void reply_master(void)
{
	static const uint32_t rates[] = DCON_RATES;

	reply_begin();
	put_u32(DCON_A_BAUD, rates[vary(3, ARRAY_SIZE(rates) - 1)]);
	put_u32(DCON_A_TIMEOUT_MS, vary(100, DCON_TIMEOUT_MAX_MS));
	put_u32(DCON_A_HEARTBEAT_MS, vary(100, DCON_HEARTBEAT_MAX_MS));
	put_u32(DCON_A_REPEATS, vary(2, DCON_REPEATS_MAX));
	put_flag(DCON_A_ECHO, false);
	put_flag(DCON_A_HEARTBEAT_STOPPED, false);
}

static void reply_module(uint16_t address)
{
	reply_begin();
	put_u32(DCON_A_ADDRESS, address);
	put_u32(DCON_A_MODEL, vary_enum(DCON_MODEL_NL_2C));
	put_u8(DCON_A_CHECKSUM, vary(0, 1));
	put_u32(DCON_A_CHANNELS, 1 + vary(2, 2));
	put_flag(DCON_A_PRESENT, true);
	put_u32(DCON_A_FAULT, vary_enum(DCON_FAULT_NONE));
	put_u32(DCON_A_STATUS, vary(0, UINT8_MAX));
	put_u32(DCON_A_ALARM_MODE, vary_enum(DCON_ALARM_MODE_PER_COUNTER));
	put_u32(DCON_A_OFF_FAILED, vary(0, UINT8_MAX));
}

static void netlink(const struct line *line, uint8_t cmd, uint16_t station)
{
	if (cmd == DCON_CMD_MASTER_GET)
		reply_master();
	if (cmd == DCON_CMD_MODULE_GET)
		for_each_station(each, line, station)
			reply_module(*each);
}

/* What follows the address in the reply to @command */
static const char *usual_data(const char *command)
{
	static const char *const reads[][2] = {
		{ "$2", "500600" }, { "$M", "4080" }, { "^M", "NL-2C" }, { "$F", "A1.0" },
		{ "$3", "FFFFFFFF" }, { "@G", "00000000" }, { "@R", "00000100" }, { "$1", "24" },
		{ "$0", "00002" }, { "~2", "114" }, { "~0", "00" }, { "@DI", "00000" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(reads); i++) {
		const char *name = reads[i][0];

		if (*command == *name && !strncmp(command + HEAD, name + 1, strlen(name + 1)))
			return reads[i][1];
	}
	return "0";
}

static size_t serve(const struct line *line, const struct fbus_request *request, const char *data,
		    uint8_t *answer)
{
	char usual[DCON_TEXT_MAX];
	size_t len;

	if (*data == '#')
		strcpy(usual, ">0000001E");
	else
		sprintf(usual, "!%02X%s", request->station,
			request->arg[0] & DCON_REQUEST_READ ? usual_data(data) : "");

	/* Most noise is no number, and would get no further than the library. */
	len = strlen(usual);
	if (fuzz_strikes())
		for (size_t i = HEAD; i < len; i++)
			usual[i] = "0123456789ABCDEF"[fuzz_pick(2) ? fuzz_pick(4) : fuzz_pick(16)];
	return vary_octets(answer, usual, len, 0, DCON_TEXT_MAX);
}

static size_t fail(const struct fbus_request *request, uint8_t *answer)
{
	return fuzz_take(answer, DCON_TEXT_MAX);
}

const struct bus dcon_bus = {
	.number = FIELDBUS_BUS_DCON,
	.family = DCON_FAMILY_NAME,
	.ifindex_attr = DCON_A_IFINDEX,
	.stations = DCON_STATIONS,
	.present = (const uint16_t[]){ 0x01, 0x05, 0xff, FBUS_STATION_ALL },
	.len_max = sizeof(struct dcon_inputs),
	.netlink = netlink,
	.station_attr = DCON_A_ADDRESS,
	.serve = serve,
	.fail = fail,
};

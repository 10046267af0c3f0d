// SPDX-License-Identifier: GPL-2.0
/* In place of the AS-i master and its slaves. */
#include <libfieldbus/asi.h>

#include "kernel.h"

#define SOUND	(ASI_FLAG_CONFIG_OK | ASI_FLAG_NORMAL_OPERATION_ACTIVE | ASI_FLAG_PERIPHERY_OK | \
		 ASI_FLAG_PHY_READY | ASI_FLAG_STATE_KNOWN | ASI_FLAG_SETTLED)

static const uint16_t present[] = { 0, 1, 2, 3, 4, 5, 6, 7, 9, 12, ASI_B + 12, FBUS_STATION_ALL };

static const struct {
	uint16_t codes;
	uint8_t transfer, inputs, outputs;
} slaves[ASI_STATIONS] = {
	[0] = { ASI_CODES(7, 0xa, 7, 7) },
	[1] = { ASI_CODES(7, 0, 0xf, 0xe) },
	[2] = { ASI_CODES(7, 3, 0xf, 0xe), ASI_TRANSFER_CTT1, 4 },
	[3] = { ASI_CODES(7, 3, 0xf, 6), ASI_TRANSFER_CTT1, 0, 4 },
	[4] = { ASI_CODES(7, 5, 0xf, 5), ASI_TRANSFER_CTT2, 2, 2 },
	[5] = { ASI_CODES(7, 0xa, 7, 0) },
	[6] = { ASI_CODES(0, 0xb, 0xf, 0xe), ASI_TRANSFER_SAFETY },
	[7] = { ASI_CODES(7, 0xa, 7, 7), ASI_TRANSFER_CTT3 },
	[9] = { ASI_CODES(7, 4, 0xf, 0xd), ASI_TRANSFER_CTT1, 2 },
	[12] = { ASI_CODES(7, 0xa, 7, 9), ASI_TRANSFER_CTT4, 2 },
	[ASI_B + 12] = { ASI_CODES(0, 0xa, 7, 0) },
};

static void reply_master(const struct line *line)
{
	uint64_t all = 0;

	for_each_station(each, line, FBUS_STATION_ALL)
		all |= BIT_ULL(*each);
	reply_begin();
	put_u32(ASI_A_PHASE, vary_enum(ASI_PHASE_NORMAL));
	put_u32(ASI_A_FLAGS, SOUND ^ vary(0, UINT32_MAX));
	put_u32(ASI_A_MODE, vary_enum(ASI_MODE_CONFIGURATION));
	put_u8(ASI_A_OFFLINE, vary(0, 1));
	put_u8(ASI_A_DATA_EXCHANGE, vary(1, 1));
	put_u8(ASI_A_AUTO_ADDRESS, vary(1, 1));
	put_u32(ASI_A_OPTIONS, vary(0, UINT32_MAX));
	put_u32(ASI_A_DROP_CYCLES, vary(ASI_DROP_CYCLES_DEFAULT, ASI_DROP_CYCLES_MAX));
	put_u64(ASI_A_LDS, vary(all, UINT64_MAX));
	put_u64(ASI_A_LAS, vary(all - 1, UINT64_MAX));
	put_u64(ASI_A_LPS, vary(all - 1, UINT64_MAX));
	put_u64(ASI_A_LPF, vary(0, UINT64_MAX));
	put_u64(ASI_A_MISMATCHED, vary(0, UINT64_MAX));
	put_u64(ASI_A_CYCLE_NS, vary(2 * NSEC_PER_MSEC, UINT64_MAX));
	put_u32(ASI_A_CYCLE_TRANSACTIONS, vary(12, UINT8_MAX));
}

static void reply_slave(uint16_t station)
{
	reply_begin();
	put_u32(ASI_A_STATION, station);
	put_flag(ASI_A_DETECTED, true);
	put_flag(ASI_A_ACTIVE, station);
	put_flag(ASI_A_PROJECTED, station);
	put_flag(ASI_A_PERIPHERAL_FAULT, false);
	put_u16(ASI_A_CODES, slaves[station].codes ^ vary(0, UINT16_MAX));
	put_u16(ASI_A_PERMANENT_CODES, slaves[station].codes ^ vary(0, UINT16_MAX));
	for (int type = ASI_A_PARAMETER; type <= ASI_A_PARAMETER_ANSWER; type++)
		put_u8(type, vary(ASI_PARAMETER_DEFAULT, 0xf));
	put_u32(ASI_A_TRANSFER, vary_enum(slaves[station].transfer));
	put_u8(ASI_A_INPUT_CHANNELS, vary(slaves[station].inputs, ASI_CHANNELS));
	put_u8(ASI_A_OUTPUT_CHANNELS, vary(slaves[station].outputs, ASI_CHANNELS));
	put_flag(ASI_A_INPUT_TRANSPARENT, false);
	put_flag(ASI_A_OUTPUT_TRANSPARENT, false);
}

static void netlink(const struct line *line, uint8_t cmd, uint16_t station)
{
	if (cmd == ASI_CMD_MASTER_GET)
		reply_master(line);
	if (cmd == ASI_CMD_SLAVE_GET)
		for_each_station(each, line, station)
			reply_slave(*each);
}

static size_t nibbles(uint8_t *answer, const char *usual, size_t count)
{
	vary_octets(answer, usual, count, count, count);
	for (size_t i = 0; i < count; i++)
		answer[i] &= 0xf;
	return count;
}

static size_t serve(const struct line *line, const struct fbus_request *request, const char *data,
		    uint8_t *answer)
{
	switch (request->service) {
	case ASI_SERVICE_WRITE_PARAMETER:
	case ASI_SERVICE_COMMAND:
		return nibbles(answer, "\17", 1);
	case ASI_SERVICE_READ_STRING:
		return vary_octets(answer, NULL, 8, 0, ASI_STRING_MAX);
	case ASI_SERVICE_READ_OBJECT:
		return vary_octets(answer, NULL, request->arg[1] < 8 ? 1 : 8, 0, request->arg[1]);
	case ASI_SERVICE_READ_SEQUENCE:
		return nibbles(answer, "\1\5\6\10\7\11\12\15\1\5\6\10\7\11\12\15",
			       ASI_SEQUENCE_SAMPLES);
	}
	return 0;
}

/* Where a slave may be after a change of address has failed */
static size_t fail(const struct fbus_request *request, uint8_t *answer)
{
	size_t count = request->service == ASI_SERVICE_CHANGE_ADDRESS ? fuzz_pick(4) : 0;

	for (size_t i = 0; i < count; i++)
		answer[i] = fuzz_pick(ASI_STATIONS);
	return count;
}

const struct bus asi_bus = {
	.number = FIELDBUS_BUS_ASI,
	.family = ASI_FAMILY_NAME,
	.ifindex_attr = ASI_A_IFINDEX,
	.stations = ASI_STATIONS,
	.present = present,
	.len_max = ASI_DATA_CHANNEL(ASI_CHANNELS),
	.netlink = netlink,
	.station_attr = ASI_A_STATION,
	.serve = serve,
	.fail = fail,
};

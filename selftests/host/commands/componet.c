// SPDX-License-Identifier: GPL-2.0
/* In place of the CompoNet master and its nodes. */
#include <libfieldbus/componet.h>

#include "kernel.h"

#define REPEATER	(CNET_MAC_REPEATER + 1)

/* A MAC ID has nine bits on the wire. */
#define PARENT_MAX	0x1ff

#define IDENTITY_SERIAL	6
#define IDENTITY_NAME	7

static void reply_master(void)
{
	reply_begin();
	put_u32(CNET_A_PHASE, vary_enum(CNET_PHASE_RUNNING));
	put_u32(CNET_A_SPEED, vary_enum(CNET_SPEED_4M));
	put_u32(CNET_A_MODE, vary_enum(CNET_MODE_OPEN));
	put_u32(CNET_A_DROP_CYCLES, vary(CNET_DROP_CYCLES_DEFAULT, CNET_DROP_CYCLES_MAX));
	put_flag(CNET_A_SETTLED, true);
	put_flag(CNET_A_CONFIG_OK, true);
	put_u64(CNET_A_CYCLE_NS, vary(NSEC_PER_MSEC, UINT64_MAX));
	put_u64(CNET_A_BUS_CYCLE_NS, vary(NSEC_PER_MSEC, UINT64_MAX));
	put_u32(CNET_A_CN_SLOTS, vary(4, UINT8_MAX));
	put_u32(CNET_A_OUT_WORDS, vary(1, UINT8_MAX));
}

static void put_device(int type, uint16_t mac_id)
{
	struct nlattr *nest;

	if (fuzz_strikes())
		return;
	nest = nest_begin(type);
	put_u32(CNET_A_DEVICE_MAC_ID, mac_id);
	put_u16(CNET_A_DEVICE_VENDOR, vary(47, UINT16_MAX));
	put_u16(CNET_A_DEVICE_TYPE, vary(7, UINT16_MAX));
	put_u16(CNET_A_DEVICE_PRODUCT, vary(1, UINT16_MAX));
	put_u16(CNET_A_DEVICE_IN_POINTS, vary(16, CNET_POINTS_MAX));
	put_u16(CNET_A_DEVICE_OUT_POINTS, vary(16, CNET_POINTS_MAX));
	nest_end(nest);
}

static void reply_node(uint16_t mac_id)
{
	bool behind = mac_id < CNET_MAC_WORD_OUT;

	reply_begin();
	put_u32(CNET_A_MAC_ID, mac_id);
	put_u32(CNET_A_STATE, vary_enum(CNET_STATE_ONLINE));
	put_u32(CNET_A_PROBLEM, vary_enum(CNET_PROBLEM_NONE));
	put_flag(CNET_A_EXCHANGING, true);
	put_flag(CNET_A_WARNING, false);
	put_flag(CNET_A_ALARM, false);
	put_device(CNET_A_EXPECTED, mac_id);
	put_device(CNET_A_FOUND, mac_id);
	put_u32(CNET_A_SERIAL, vary(mac_id, UINT32_MAX));
	put_u8(CNET_A_REVISION, vary(1, UINT8_MAX));
	put_u8(CNET_A_LAYER, vary(1 + behind, UINT8_MAX));
	put_u32(CNET_A_PARENT, vary(behind ? REPEATER : CNET_MAC_MASTER, PARENT_MAX));
	for (int type = CNET_A_CN_TIME; type <= CNET_A_OUT_POINTER; type++)
		put_u16(type, vary(0, UINT16_MAX));
}

static void netlink(const struct line *line, uint8_t cmd, uint16_t station)
{
	if (cmd == CNET_CMD_MASTER_GET)
		reply_master();
	if (cmd == CNET_CMD_NODE_GET)
		for_each_station(each, line, station)
			reply_node(*each);
}

static size_t serve(const struct line *line, const struct fbus_request *request, const char *data,
		    uint8_t *answer)
{
	uint32_t attribute = request->arg[3];

	if (request->service != CNET_SERVICE_EXPLICIT)
		return 0;
	if (attribute == IDENTITY_NAME)
		return vary_octets(answer, "\14Sixteen bits", 13, 0, UINT8_MAX + 1);
	return vary_octets(answer, NULL, attribute == IDENTITY_SERIAL ? 4 : 2, 0, FBUS_REQUEST_MAX);
}

const struct bus componet_bus = {
	.number = FIELDBUS_BUS_COMPONET,
	.family = CNET_FAMILY_NAME,
	.ifindex_attr = CNET_A_IFINDEX,
	.stations = CNET_STATIONS,
	.present = (const uint16_t[]){ 2, 5, CNET_MAC_WORD_OUT, CNET_MAC_BIT_IN + 2,
				       CNET_MAC_BIT_OUT + 9, REPEATER, FBUS_STATION_ALL },
	.len_max = FBUS_DATA_MAX,
	.netlink = netlink,
	.station_attr = CNET_A_MAC_ID,
	.serve = serve,
};

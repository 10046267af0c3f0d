// SPDX-License-Identifier: GPL-2.0
/* The lines, and what the core says of them. */
#include <linux/fieldbus/dcon.h>

#include "kernel.h"

#define LINES	(ARRAY_SIZE(lines) - 1)

/* They have the names that the commands' examples use. */
const struct line lines[] = {
	{ "asi0", &asi_bus, 9, 9 },
	{ "iol0", &iolink_bus, 2, 0, 658188, "sensor.xml" },
	{ "iol1", &iolink_bus, 2, 4, 658189, "valves.xml" },
	{ "iol2", &iolink_bus, 4, 2, 100, "oven.xml" },
	{ "dcon0", &dcon_bus, sizeof(struct dcon_inputs), DCON_OUTPUTS_LEN },
	{ "cnet0", &componet_bus, 2, 2 },
	{}
};

static int first_ifindex = 1;

/* iolctl keeps a line's IODD for as long as its process lives, which here is for many runs. */
void lines_renumber(void)
{
	first_ifindex += LINES;
}

static int ifindex_of(const struct line *line)
{
	return first_ifindex + (line - lines);
}

const struct line *line_of(int ifindex)
{
	size_t index = ifindex - first_ifindex;

	return index < LINES ? &lines[index] : NULL;
}

unsigned int __wrap_if_nametoindex(const char *name)
{
	for (const struct line *line = lines; line->name; line++)
		if (!strcmp(line->name, name))
			return ifindex_of(line);
	return 0;
}

bool is_present(const struct line *line, uint16_t station)
{
	for_each_station(each, line, FBUS_STATION_ALL)
		if (*each == station)
			return true;
	return false;
}

void core_input(const struct line *line, uint16_t station, struct fbus_input *input)
{
	const struct bus *bus = line->bus;

	*input = (struct fbus_input){
		.station = station,
		.flags = vary(FBUS_STATION_PRESENT, UINT16_MAX),
		.found = 1,
		.time = fuzz_now,
	};
	input->len = vary_octets(input->data, NULL, line->in_len, 0, bus->len_max);
	input->out_len = vary(line->out_len, bus->len_max);
	input->valid = vary(UINT64_MAX, UINT64_MAX) & (BIT_ULL(input->len) - 1);
}

static void reply_line(const struct line *line)
{
	reply_begin();
	put_u32(FIELDBUS_A_IFINDEX, ifindex_of(line));
	put_string(FIELDBUS_A_IFNAME, line->name);
	put_u32(FIELDBUS_A_BUS, line->bus->number);
	put_flag(FIELDBUS_A_UP, true);
	put_string(FIELDBUS_A_PHY, "uart");
	put_octets(FIELDBUS_A_PATH, "ttyS1", 0, FIELDBUS_PATH_MAX);
	put_u32(FIELDBUS_A_STATIONS, line->bus->stations);
	put_u32(FIELDBUS_A_PRESENT_STATIONS, vary(1, line->bus->stations));
	put_u32(FIELDBUS_A_GROUP, vary(FIELDBUS_GROUP_NONE, UINT32_MAX));
	put_u32(FIELDBUS_A_THREAD, 2);
	put_u64(FIELDBUS_A_REPLY_ALLOWANCE_NS, vary(NSEC_PER_MSEC, NSEC_PER_SEC));
	put_u64(FIELDBUS_A_CYCLE_NS, vary(5 * NSEC_PER_MSEC, UINT64_MAX));
	put_u32(FIELDBUS_A_STATE_ORIGIN, vary_enum(FIELDBUS_ORIGIN_LOADED));
	put_u64(FIELDBUS_A_STATE_GENERATION, vary(1, 2));
	put_flag(FIELDBUS_A_KEEPER, true);
	put_u64(FIELDBUS_A_SAVED_GENERATION, 1);
	put_u32(FIELDBUS_A_SAVE_ERROR, vary_error());
}

static void reply_station(const struct line *line, uint16_t station)
{
	struct fbus_input input;

	core_input(line, station, &input);
	reply_begin();
	put_u32(FIELDBUS_A_STATION, station);
	put_flag(FIELDBUS_A_PRESENT, true);
	put(FIELDBUS_A_INPUTS, input.data, input.len);
	put_u64(FIELDBUS_A_VALID, input.valid);
	for (int type = FIELDBUS_A_OUTPUTS; type <= FIELDBUS_A_LATCHED; type++)
		put_octets(type, NULL, input.out_len, input.out_len);
}

static void put_counter(const char *name)
{
	struct nlattr *nest = nest_begin(FIELDBUS_A_COUNTER);

	put_string(FIELDBUS_A_COUNTER_NAME, name);
	put_u64(FIELDBUS_A_COUNTER_VALUE, vary(1, UINT64_MAX));
	nest_end(nest);
}

static void reply_counters(const struct line *line)
{
	reply_begin();
	put_counter("cycles");
	for_each_station(each, line, FBUS_STATION_ALL) {
		reply_begin();
		put_u32(FIELDBUS_A_STATION, *each);
		put_counter("repeats");
		put_counter("a-later-counter-whose-name-is-longer-than-the-library-has-room-for");
	}
}

void core_netlink(const struct line *line, uint8_t cmd, uint16_t station)
{
	switch (cmd) {
	case FIELDBUS_CMD_INFO_GET:
		reply_begin();
		put_u32(FIELDBUS_A_ADDRESS_FAMILY, AF_FIELDBUS);
		break;
	case FIELDBUS_CMD_LINE_GET:
		for (const struct line *each = lines; each->name; each++)
			if (!line || line == each)
				reply_line(each);
		break;
	case FIELDBUS_CMD_STATION_GET:
		for_each_station(each, line, station)
			reply_station(line, *each);
		break;
	case FIELDBUS_CMD_COUNTERS_GET:
		reply_counters(line);
		break;
	}
}

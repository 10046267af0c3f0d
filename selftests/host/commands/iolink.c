// SPDX-License-Identifier: GPL-2.0
/* In place of an IO-Link port and its device. */
#include <endian.h>
#include <libfieldbus/iodd.h>
#include <libfieldbus/iolink.h>

#include "kernel.h"

#define VENDOR_ID	4660
#define PAGE_LEN	16

/* What is not among the device's own parameters */
#define OTHER_LEN	2

/* The kernel hands out only whole objects. */
static size_t make_backup(const struct line *line, uint8_t *set)
{
	struct iolink_backup head = { 0, htobe16(VENDOR_ID), htobe32(line->device_id) };
	int len = vary_octets(set, &head, sizeof(head), sizeof(head), sizeof(head));

	for (unsigned int left = vary(2, 8); left; left--) {
		uint8_t data[IOLINK_OBJECT_MAX];
		size_t data_len = vary_octets(data, NULL, OTHER_LEN, 0, sizeof(data));
		uint16_t index = vary(63 + left, UINT16_MAX);

		len = fbus_iolink_object_add(set, len, IOLINK_BACKUP_MAX, index, vary(0, UINT8_MAX),
					     data, data_len);
	}
	return len;
}

static void put_device(const struct line *line)
{
	struct nlattr *nest = nest_begin(IOLINK_A_DEVICE);

	put_u32(IOLINK_A_DEVICE_RATE, vary_enum(IOLINK_RATE_COM2));
	if (!fuzz_strikes())
		put_octets(IOLINK_A_DEVICE_PAGE, NULL, PAGE_LEN, PAGE_LEN);
	put_u32(IOLINK_A_DEVICE_REVISION, vary(0x11, UINT8_MAX));
	put_u32(IOLINK_A_DEVICE_VENDOR_ID, vary(VENDOR_ID, UINT16_MAX));
	put_u32(IOLINK_A_DEVICE_DEVICE_ID, vary(line->device_id + device_is_replaced, 0xffffff));
	put_octets(IOLINK_A_DEVICE_SERIAL_NUMBER, "0042", 0, IOLINK_NAME_MAX);
	put_octets(IOLINK_A_DEVICE_VENDOR_NAME, "Vendor", 0, IOLINK_NAME_MAX);
	put_octets(IOLINK_A_DEVICE_PRODUCT_NAME, "Product", 0, IOLINK_NAME_MAX);
	put_flag(IOLINK_A_DEVICE_ISDU, true);
	put_string(IOLINK_A_DEVICE_M_SEQUENCE, "TYPE_2_V");
	put_u32(IOLINK_A_DEVICE_OD_LEN, vary(1, FBUS_DATA_MAX));
	put_u32(IOLINK_A_DEVICE_IN_LEN, vary(line->in_len, FBUS_DATA_MAX));
	put_u32(IOLINK_A_DEVICE_OUT_LEN, vary(line->out_len, FBUS_DATA_MAX));
	put_u32(IOLINK_A_DEVICE_LEAST_CYCLE_US, vary(2300, IOLINK_CYCLE_MAX_US));
	put_u32(IOLINK_A_DEVICE_CYCLE_US, vary(2300, IOLINK_CYCLE_MAX_US));
	put_flag(IOLINK_A_DEVICE_INPUTS_VALID, true);
	put_flag(IOLINK_A_DEVICE_OUTPUTS_VALID, true);
	nest_end(nest);
}

static void reply_port(const struct line *line)
{
	reply_begin();
	put_u32(IOLINK_A_STATE, vary_enum(IOLINK_STATE_OPERATE));
	put_u32(IOLINK_A_FAULT, vary_enum(IOLINK_FAULT_NONE));
	put_u32(IOLINK_A_MODE, vary_enum(IOLINK_MODE_MANUAL));
	put_u32(IOLINK_A_VALIDATION, vary_enum(IOLINK_VALIDATION_BACKUP_RESTORE));
	put_u32(IOLINK_A_VENDOR_ID, vary(VENDOR_ID, UINT16_MAX));
	put_u32(IOLINK_A_DEVICE_ID, vary(line->device_id, 0xffffff));
	put_octets(IOLINK_A_SERIAL_NUMBER, NULL, 0, IOLINK_SERIAL_MAX);
	put_u32(IOLINK_A_CYCLE_MODE, vary_enum(IOLINK_CYCLE_MODE_FREE));
	put_u32(IOLINK_A_FIXED_CYCLE_US, vary(0, IOLINK_CYCLE_MAX_US));
	put_u8(IOLINK_A_TRUE_LENGTHS, vary(0, 1));
	put_u8(IOLINK_A_POWER, vary(1, 1));
	put_u32(IOLINK_A_ABILITIES, vary(UINT8_MAX, UINT32_MAX));
	put_u32(IOLINK_A_BACKUP_SIZE, vary(24, IOLINK_BACKUP_MAX));
	put_flag(IOLINK_A_BACKUP_BUSY, false);
	if (!fuzz_strikes())
		put_device(line);
	for (unsigned int left = vary(1, FBUS_IOLINK_DIAGNOSES + 1); left; left--) {
		struct nlattr *nest = nest_begin(IOLINK_A_DIAGNOSIS);

		put_u32(IOLINK_A_DIAGNOSIS_CODE, vary(0x1800, UINT16_MAX));
		put_u32(IOLINK_A_DIAGNOSIS_QUALIFIER,
			vary(IOLINK_EVENT_APPEARS | IOLINK_EVENT_WARNING, UINT8_MAX));
		nest_end(nest);
	}
}

static void netlink(const struct line *line, uint8_t cmd, uint16_t station)
{
	uint8_t set[IOLINK_BACKUP_MAX];

	if (cmd == IOLINK_CMD_PORT_GET)
		reply_port(line);
	if (cmd == IOLINK_CMD_BACKUP_GET) {
		reply_begin();
		if (!fuzz_strikes())
			put(IOLINK_A_BACKUP, set, make_backup(line, set));
	}
}

/* iolctl decodes only what is as long as the IODD says. */
static size_t usual_len(const struct line *line, uint16_t index)
{
	static struct fbus_iodd *iodds[8];
	struct fbus_iodd **iodd = &iodds[line - lines];
	const struct fbus_iodd_var *var;

	if (!*iodd) {
		struct fbus *fb = fbus_open();

		assert(!fbus_iodd_load(fb, line->iodd, NULL, iodd));
		fbus_close(fb);
	}
	for (size_t i = 0; (var = fbus_iodd_var(*iodd, i)); i++)
		if (fbus_iodd_var_index(var) == index)
			return fbus_iodd_var_size(var);
	return OTHER_LEN;
}

static size_t serve(const struct line *line, const struct fbus_request *request, const char *data,
		    uint8_t *answer)
{
	if (request->service == IOLINK_SERVICE_READ)
		return vary_octets(answer, NULL, usual_len(line, request->arg[0]), 0,
				   IOLINK_OBJECT_MAX);
	return request->service == IOLINK_SERVICE_UPLOAD ? make_backup(line, answer) : 0;
}

static size_t fail(const struct fbus_request *request, uint8_t *answer)
{
	struct iolink_failure at = { fuzz_pick(8), fuzz_pick(24), fuzz_pick(256), fuzz_pick(256) };

	memcpy(answer, &at, sizeof(at));
	return request->service == IOLINK_SERVICE_READ ? 0 : sizeof(at);
}

const struct bus iolink_bus = {
	.number = FIELDBUS_BUS_IOLINK,
	.family = IOLINK_FAMILY_NAME,
	.ifindex_attr = IOLINK_A_IFINDEX,
	.stations = 1,
	.present = (const uint16_t[]){ IOLINK_STATION, FBUS_STATION_ALL },
	.len_max = FBUS_DATA_MAX,
	.netlink = netlink,
	.serve = serve,
	.fail = fail,
};

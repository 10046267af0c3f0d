/* SPDX-License-Identifier: GPL-2.0 */
/* The inside of a simulated IO-Link device, shared by its state machines. */
#ifndef FBSIM_IOLINK_DEVICE_H
#define FBSIM_IOLINK_DEVICE_H

#include "format.h"

/* Table C.1 */
enum {
	IDX_NOTAVAIL		= 0x8011,
	SUBIDX_NOTAVAIL		= 0x8012,
	SERV_NOTAVAIL		= 0x8020,
	SERV_NOTAVAIL_DEVCTRL	= 0x8022,
	IDX_NOT_WRITEABLE	= 0x8023,
	PAR_VALOUTOFRNG		= 0x8030,
	PAR_VALGTLIM		= 0x8031,
	PAR_VALLTLIM		= 0x8032,
	VAL_LENOVRRUN		= 0x8033,
	VAL_LENUNDRUN		= 0x8034,
	FUNC_NOTAVAIL		= 0x8035,
	FUNC_UNAVAILTEMP	= 0x8036,
	PAR_SETINVALID		= 0x8040,
	PAR_SETINCONSIST	= 0x8041,
};

/* Table B.8 */
enum {
	INDEX_SYSTEM_COMMAND	= 0x02,
	INDEX_DATA_STORAGE	= 0x03,
	INDEX_LOCKS		= 0x0c,
	INDEX_VENDOR_NAME	= 0x10,
	INDEX_PRODUCT_NAME	= 0x12,
	INDEX_PRODUCT_ID	= 0x13,
	INDEX_SERIAL_NUMBER	= 0x15,
	INDEX_ERROR_COUNT	= 0x20,
	INDEX_DEVICE_STATUS	= 0x24,
	INDEX_DETAILED_STATUS	= 0x25,
	INDEX_PD_INPUT		= 0x28,
	INDEX_PD_OUTPUT		= 0x29,
	INDEX_MORE_LISTS	= 0x3f00,	/* our choice, from the vendor's range */
};

/* Table B.12 */
#define LOCK_WRITE		0x01
#define LOCK_DATA_STORAGE	0x02
#define LOCK_LOCAL		0x04

#define ISDU_MAX		238
#define OD_MAX			32
#define LIST_ENTRIES_MAX	70
#define OBJECT_HEAD		4	/* before each value in Data Storage */
#define EVENT_SLOTS		6

struct sim_iol_value {
	size_t len;
	uint8_t data[SIM_IOL_MAX_OBJECT];
};

/* Writes go to @staged, and become @active once the set has passed its check. */
struct sim_iol_entry {
	struct sim_iol_param param;
	struct sim_iol_value active, staged;
};

/* The values are those of State_Property. */
enum sim_iol_transfer { TRANSFER_NONE, TRANSFER_UPLOAD, TRANSFER_DOWNLOAD };

struct sim_iol_isdu {
	enum { ISDU_IDLE, ISDU_REQUEST, ISDU_WAIT, ISDU_RESPONSE } state;
	unsigned int segment;
	uint8_t flow;			/* the last FlowCTRL, by which a repeat is known */
	unsigned int polls;
	uint64_t request_end;
	size_t len;
	uint8_t buffer[ISDU_MAX + OD_MAX];
};

struct sim_iol_events {
	uint8_t queue[64][3];
	unsigned int queued;
	unsigned int frozen;		/* so many from the queue's head are in the memory */
	uint8_t memory[32];
	uint32_t unread;		/* one bit for each address */
	uint8_t standing[16][3];
	uint16_t error_count;
};

struct sim_iol_device {
	struct sim_iol_config config;
	struct sim_iol_faults faults;
	struct sim_iol_state state;
	struct sim_iol_format format;
	bool strict;
	bool legacy;
	bool master_ident;
	uint64_t now, deaf_until, last_heard, watchdog, sio_at, reset_at;
	unsigned int invalid_left;

	uint8_t inputs[SIM_IOL_MAX_PD];
	uint8_t outputs[SIM_IOL_MAX_PD];
	uint8_t partial_inputs[SIM_IOL_MAX_PD];		/* interleaved mode */
	uint8_t partial_outputs[SIM_IOL_MAX_PD];

	struct sim_iol_isdu isdu;
	struct sim_iol_events events;

	struct sim_iol_entry *entries;			/* by index, then subindex */
	size_t entry_count;
	enum sim_iol_transfer block, storage;
	uint8_t storage_command;

	/* Only if it is played from an IODD */
	struct fbus *library;
	struct fbus_iodd *iodd;
	uint8_t page_2[16];				/* at power-on */

	/* What the device noticed in the last message, for the monitor. */
	const char *complaint_rule, *complaint;
	uint64_t aborted_after;
};

static inline void sim_iol_complain(struct sim_iol_device *dev, const char *rule, const char *text)
{
	dev->complaint_rule = rule;
	dev->complaint = text;
}

/* device.c */
void sim_iol_power_on(struct sim_iol_device *dev, uint64_t now);
void sim_iol_power_off(struct sim_iol_device *dev);
void sim_iol_device_wakeup(struct sim_iol_device *dev, uint64_t now);
size_t sim_iol_device_message(struct sim_iol_device *dev, uint64_t now, const uint8_t *message,
			      size_t len, uint8_t *reply);

/* isdu.c; @od is zeroed before a read */
void sim_iol_isdu_read(struct sim_iol_device *dev, uint8_t flow, uint8_t *od);
void sim_iol_isdu_write(struct sim_iol_device *dev, uint8_t flow, const uint8_t *od);

/* event.c */
void sim_iol_events_freeze(struct sim_iol_device *dev);
uint8_t sim_iol_events_read(struct sim_iol_device *dev, uint8_t address, bool invalid);
void sim_iol_events_confirm(struct sim_iol_device *dev);
void sim_iol_events_restart(struct sim_iol_device *dev);
uint8_t sim_iol_device_status(const struct sim_iol_device *dev);

/* From here on, a uint16_t result is 0 or an ErrorType. */

/* index.c */
uint16_t sim_iol_index_read(struct sim_iol_device *dev, uint16_t index, uint8_t subindex,
			    struct sim_iol_value *value);
uint16_t sim_iol_index_write(struct sim_iol_device *dev, uint16_t index, uint8_t subindex,
			     const uint8_t *data, size_t len);
uint16_t sim_iol_system_command(struct sim_iol_device *dev, uint8_t command);
bool sim_iol_index_is_builtin(uint16_t index);

/* param.c */
uint16_t sim_iol_param_read(struct sim_iol_device *dev, uint16_t index, uint8_t subindex,
			    struct sim_iol_value *value);
uint16_t sim_iol_param_write(struct sim_iol_device *dev, uint16_t index, uint8_t subindex,
			     const uint8_t *data, size_t len);
int sim_iol_add_string(struct sim_iol_device *dev, uint16_t index, const char *text, size_t max,
		       unsigned int flags, struct sim_error *err);
int sim_iol_inputs_check(const struct sim_iol_device *dev, struct sim_error *err);
int sim_iol_params_check(struct sim_iol_device *dev, struct sim_error *err);
void sim_iol_params_reset(struct sim_iol_device *dev, unsigned int with_flags);
void sim_iol_block_begin(struct sim_iol_device *dev, enum sim_iol_transfer block);
uint16_t sim_iol_block_end(struct sim_iol_device *dev);
bool sim_iol_locked(struct sim_iol_device *dev, unsigned int lock);

/* storage.c */
bool sim_iol_has_storage(const struct sim_iol_device *dev);
uint16_t sim_iol_storage_read(struct sim_iol_device *dev, uint8_t subindex,
			      struct sim_iol_value *value);
uint16_t sim_iol_storage_write(struct sim_iol_device *dev, uint8_t subindex, const uint8_t *data,
			       size_t len);
uint16_t sim_iol_storage_list(struct sim_iol_device *dev, unsigned int n,
			      struct sim_iol_value *value);
bool sim_iol_storage_refuses(struct sim_iol_device *dev, uint16_t index, uint8_t subindex);
void sim_iol_storage_request(struct sim_iol_device *dev);

#endif

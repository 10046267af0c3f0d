/* SPDX-License-Identifier: LGPL-2.1-only */
/*
 * libfieldbus: AS-i. The conventions are those of core.h. Station numbers,
 * codes and process data are explained in linux/fieldbus/asi.h, and the fields
 * that come from netlink in asi.yaml.
 */
#ifndef LIBFIELDBUS_ASI_H
#define LIBFIELDBUS_ASI_H

#include <libfieldbus/core.h>
#include <linux/fieldbus/asi.h>
#include <linux/fieldbus/asi_netlink.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Lists, flags and permanent data */

/**
 * struct fbus_asi_master - the state of a master; a list has bit n for station n
 * @phase: enum asi_phase
 * @flags: enum asi_flag
 * @mode: enum asi_mode
 * @offline: it is told to stay offline
 * @data_exchange: Data_Exchange_Active
 * @auto_address: Auto_Address_Enable
 * @options: enum asi_option
 * @drop_cycles: a slave is lost after failing so often in a row
 * @lds: detected slaves
 * @las: activated slaves
 * @lps: projected slaves
 * @lpf: slaves with a peripheral fault
 * @mismatched: projected slaves that are detected with other codes
 * @cycle_ns: the last cycle, or 0
 * @cycle_transactions: in a cycle without repeats
 * @reserved: zero
 */
struct fbus_asi_master {
	uint32_t phase;
	uint32_t flags;
	uint32_t mode;
	bool offline;
	bool data_exchange;
	bool auto_address;
	uint32_t options;
	uint32_t drop_cycles;
	uint64_t lds, las, lps, lpf, mismatched;
	uint64_t cycle_ns;
	uint32_t cycle_transactions;
	uint64_t reserved[8];
};

/**
 * struct fbus_asi_slave - what a master knows of a station
 * @station: its number
 * @detected: it is in LDS
 * @active: it is in LAS
 * @projected: it is in LPS
 * @peripheral_fault: it is in LPF
 * @codes: CDI
 * @permanent_codes: PCD
 * @parameter: PI
 * @permanent_parameter: PP
 * @parameter_answer: this and the following are zero unless it is active
 * @transfer: enum asi_transfer
 * @input_channels: 16-bit channels
 * @output_channels: likewise
 * @input_transparent: they hold bit patterns, not analogue values
 * @output_transparent: likewise
 * @reserved: zero
 */
struct fbus_asi_slave {
	uint16_t station;
	bool detected;
	bool active;
	bool projected;
	bool peripheral_fault;
	uint16_t codes;
	uint16_t permanent_codes;
	uint8_t parameter;
	uint8_t permanent_parameter;
	uint8_t parameter_answer;
	uint32_t transfer;
	uint8_t input_channels;
	uint8_t output_channels;
	bool input_transparent;
	bool output_transparent;
	uint64_t reserved[4];
};

int fbus_asi_master_get(struct fbus *fb, int ifindex, struct fbus_asi_master *master);
int fbus_asi_slave_get(struct fbus *fb, int ifindex, uint16_t station,
		       struct fbus_asi_slave *slave);

/**
 * fbus_asi_slaves() - list the stations that are detected or have permanent data
 * @fb: the handle
 * @ifindex: the line
 * @slaves: takes an array in the order 0, 1A, 1B, 2A..., which the caller frees
 *
 * Return: how many.
 */
int fbus_asi_slaves(struct fbus *fb, int ifindex, struct fbus_asi_slave **slaves);

enum fbus_asi_set {
	FBUS_ASI_SET_MODE = 1 << 0,
	FBUS_ASI_SET_OFFLINE = 1 << 1,
	FBUS_ASI_SET_DATA_EXCHANGE = 1 << 2,
	FBUS_ASI_SET_AUTO_ADDRESS = 1 << 3,
	FBUS_ASI_SET_DROP_CYCLES = 1 << 4,
	FBUS_ASI_SET_LPS = 1 << 5,
	FBUS_ASI_STORE_CONFIGURATION = 1 << 6,
	FBUS_ASI_STORE_PARAMETERS = 1 << 7,
};

/**
 * struct fbus_asi_change - changes to a master; zero changes nothing
 * @set: enum fbus_asi_set
 * @mode: with FBUS_ASI_SET_MODE, and so on
 * @offline: see &struct fbus_asi_master
 * @data_exchange: likewise
 * @auto_address: likewise
 * @drop_cycles: likewise
 * @options_mask: the options to set or clear
 * @options: their new state
 * @lps: the projected slaves
 * @codes_mask: the stations whose PCD is given
 * @parameters_mask: the stations whose PP is given
 * @codes: PCD
 * @parameters: PP
 * @reserved: zero
 */
struct fbus_asi_change {
	uint32_t set;
	uint32_t mode;
	bool offline;
	bool data_exchange;
	bool auto_address;
	uint32_t drop_cycles;
	uint32_t options_mask;
	uint32_t options;
	uint64_t lps;
	uint64_t codes_mask;
	uint64_t parameters_mask;
	uint16_t codes[ASI_STATIONS];
	uint8_t parameters[ASI_STATIONS];
	uint64_t reserved[8];
};

/**
 * fbus_asi_apply() - make all of the changes, or none; see also fbus_state_sync()
 * @fb: the handle
 * @ifindex: the line
 * @change: the changes
 */
int fbus_asi_apply(struct fbus *fb, int ifindex, const struct fbus_asi_change *change);

/*
 * Requests to slaves; see enum asi_service. They wait for the end. A failure is
 * -EREMOTEIO (refused), -ENXIO (no slave), -EOPNOTSUPP, -EAGAIN, -ETIMEDOUT,
 * -EBADMSG, or -ECOMM if a change may or may not have been made.
 */

/* These two return the slave's answer. */
int fbus_asi_write_parameter(struct fbus *fb, int ifindex, uint16_t station, uint8_t parameter);
int fbus_asi_command(struct fbus *fb, int ifindex, uint16_t station, enum asi_command command);

/**
 * fbus_asi_change_address() - give a slave another address
 * @fb: the handle
 * @ifindex: the line
 * @station: the slave
 * @new_station: what it is to become
 * @may_hold: takes the list of the stations that the slave may be now or after
 *	its next reset, also on failure; may be NULL
 */
int fbus_asi_change_address(struct fbus *fb, int ifindex, uint16_t station, uint16_t new_station,
			    uint64_t *may_hold);
int fbus_asi_write_id1(struct fbus *fb, int ifindex, uint8_t id1);

/* The reads return the length. A string has up to ASI_STRING_MAX octets. */
int fbus_asi_read_string(struct fbus *fb, int ifindex, uint16_t station, enum asi_string string,
			 void *data, size_t size);
int fbus_asi_write_string(struct fbus *fb, int ifindex, uint16_t station, const void *data,
			  size_t len);
int fbus_asi_read_object(struct fbus *fb, int ifindex, uint16_t station,
			 enum asi_object_space space, uint8_t index, void *data, size_t size);
int fbus_asi_write_object(struct fbus *fb, int ifindex, uint16_t station,
			  enum asi_object_space space, uint8_t index, const void *data, size_t len);
int fbus_asi_read_sequence(struct fbus *fb, int ifindex, uint16_t station,
			   uint8_t samples[ASI_SEQUENCE_SAMPLES]);

/* Process data */

/* Returns whether the channel is valid; @value is set either way. Analogue values are signed. */
bool fbus_asi_channel_get(const struct fbus_input *input, unsigned int channel, uint16_t *value);

/* Also lengthens @output to hold the channel, which is below ASI_CHANNELS. */
void fbus_asi_channel_set(struct fbus_output *output, unsigned int channel, uint16_t value);

/* Names and texts */

#define FBUS_ASI_NAME_SIZE	16

/**
 * fbus_asi_station_name() - "7", "12A" or "12B"
 * @station: its number
 * @codes: the slave's, which tell 12A from 12, or ASI_CODES_NONE
 * @name: takes the name
 *
 * Return: @name.
 */
char *fbus_asi_station_name(uint16_t station, uint16_t codes, char name[FBUS_ASI_NAME_SIZE]);

/* Takes "12A", "12a" and "12 A" alike. Returns the station number or -EINVAL. */
int fbus_asi_parse_station(const char *text);

/* "S-7.A.7"; returns @name. */
char *fbus_asi_profile_name(uint16_t codes, char name[FBUS_ASI_NAME_SIZE]);

/*
 * Takes "S-7.A.7", "s-7.a.7" and "7.A.7" alike; a missing ID2 is F. Returns the
 * codes, with the ID1 of a new slave, or -EINVAL.
 */
int fbus_asi_parse_profile(const char *text);

/* Cause and remedy for an enum asi_error */
const char *fbus_asi_error_text(uint32_t code);

/* These take one value of the enum, and return its name in asi.yaml or NULL. */
const char *fbus_asi_mode_name(uint32_t mode);
const char *fbus_asi_phase_name(uint32_t phase);
const char *fbus_asi_flag_name(uint32_t flag);
const char *fbus_asi_option_name(uint32_t option);
const char *fbus_asi_transfer_name(uint32_t transfer);

/* Slave profiles (Annex A) */

/**
 * struct fbus_asi_setting - parameter bits with a name
 * @name: NULL at the end of a list
 * @mask: one bit, or two adjacent ones
 * @values: a name for each value of those bits
 * @help: what it does
 * @reserved: zero
 */
struct fbus_asi_setting {
	const char *name;
	uint8_t mask;
	const char *values[4];
	const char *help;
	uint64_t reserved[2];
};

/**
 * struct fbus_asi_profile - what a slave is; all strings are static
 * @known: the standard defines these codes. If not, only the IO code counts.
 * @description: a few words
 * @clause: where the standard defines it, or NULL
 * @transfer: enum asi_transfer
 * @inputs: what a 1 means in each bit of IDI, or NULL where there is no input
 * @outputs: likewise for ODI
 * @input_channels: 16-bit channels; for CTT2 the most that it may have
 * @output_channels: likewise
 * @channels: what they hold, or NULL
 * @parameter_mask: the parameter bits that are the user's
 * @settings: their meanings; never NULL
 * @note: what else a user should know, or NULL
 * @reserved: zero
 */
struct fbus_asi_profile {
	bool known;
	const char *description;
	const char *clause;
	uint32_t transfer;
	const char *inputs[4];
	const char *outputs[4];
	uint8_t input_channels;
	uint8_t output_channels;
	const char *channels;
	uint8_t parameter_mask;
	const struct fbus_asi_setting *settings;
	const char *note;
	uint64_t reserved[8];
};

void fbus_asi_profile(uint16_t codes, struct fbus_asi_profile *profile);

#define FBUS_ASI_SEQUENCE_LENGTH	8

/**
 * fbus_asi_check_sequence() - hold a safety slave's code sequence against 5.7.7
 * @sequence: the eight nibbles, starting anywhere
 *
 * This is a commissioning aid and no safety function.
 *
 * Return: NULL, or the first rule that it breaks.
 */
const char *fbus_asi_check_sequence(const uint8_t sequence[FBUS_ASI_SEQUENCE_LENGTH]);

#ifdef __cplusplus
}
#endif

#endif /* LIBFIELDBUS_ASI_H */

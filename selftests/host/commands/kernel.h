/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A stand-in for the kernel and the system around a command. The linker sends calls of NAME to
 * each __wrap_NAME in this folder. It remembers no settings, and describes a sound plant except
 * where the input strikes.
 */
#ifndef SELFTESTS_COMMANDS_KERNEL_H
#define SELFTESTS_COMMANDS_KERNEL_H

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <netlink/genl/genl.h>
#include <libfieldbus/core.h>
#include <compiler.h>
#include <fuzz/input.h>

/* What the wrappers pass on */
int __real_close(int fd);
void *__real_mmap(void *at, size_t len, int protection, int flags, int fd, off_t offset);
FILE *__real_fopen(const char *path, const char *mode);

struct line;

/**
 * struct bus - a master
 * @number: enum fieldbus_bus
 * @family: its netlink family
 * @ifindex_attr: where a request to that names the line
 * @stations: how many a line has
 * @present: those that are there, in rising order and up to FBUS_STATION_ALL
 * @len_max: of a station's process data
 * @netlink: replies to a command of @family, about @station or as a dump
 * @station_attr: where such a command names the station, or 0
 * @serve: writes the data of a good response, and returns its length
 * @fail: the same for one that failed; may be NULL
 */
struct bus {
	uint32_t number;
	const char *family;
	int ifindex_attr;
	unsigned int stations;
	const uint16_t *present;
	unsigned int len_max;
	void (*netlink)(const struct line *line, uint8_t cmd, uint16_t station);
	int station_attr;
	size_t (*serve)(const struct line *line, const struct fbus_request *request,
			const char *data, uint8_t *answer);
	size_t (*fail)(const struct fbus_request *request, uint8_t *answer);
};

/* The lengths are those of each station's process data. Only IO-Link has the rest. */
struct line {
	const char *name;
	const struct bus *bus;
	unsigned int in_len, out_len;
	uint32_t device_id;
	const char *iodd;
};

extern const struct bus asi_bus, iolink_bus, dcon_bus, componet_bus;

/* core.c. The list ends with an empty line. */
extern const struct line lines[];
void lines_renumber(void);
const struct line *line_of(int ifindex);
bool is_present(const struct line *line, uint16_t station);
void core_netlink(const struct line *line, uint8_t cmd, uint16_t station);
void core_input(const struct line *line, uint16_t station, struct fbus_input *input);

#define for_each_station(each, line, station) \
	for (const uint16_t *(each) = (station) == FBUS_STATION_ALL ? (line)->bus->present : \
				      (const uint16_t[]){ station, FBUS_STATION_ALL }; \
	     *(each) != FBUS_STATION_ALL; (each)++)

/* vary.c. Each gives what is usual, unless the input strikes. */
void vary_begin(uint16_t later_enums);
uint64_t vary(uint64_t usual, uint64_t max);
uint32_t vary_enum(uint32_t usual);
size_t vary_octets(void *data, const void *usual, size_t len, size_t min, size_t max);
int vary_error(void);

/* netlink.c. Attributes go to the reply that was begun last. */
void reply_begin(void);
void put(int type, const void *data, size_t len);
void put_string(int type, const char *text);
void put_u8(int type, uint8_t value);
void put_u16(int type, uint16_t value);
void put_u32(int type, uint32_t value);
void put_u64(int type, uint64_t value);
void put_flag(int type, bool usual);
void put_octets(int type, const char *usual, size_t min, size_t max);
struct nlattr *nest_begin(int type);
void nest_end(struct nlattr *nest);

/* socket.c */
bool sockets_are_closed(void);

/* For tests: if not 0, requests are refused with this code, and the device is then another. */
extern uint32_t parting_error;
extern bool device_is_replaced;

/* system.c */
void system_reset(void);
void system_wait(uint64_t ns);

/* folder.c */
void folder_enter(void);
void folder_leave(void);

#endif /* SELFTESTS_COMMANDS_KERNEL_H */

/* SPDX-License-Identifier: LGPL-2.1-only */
/*
 * libfieldbus: what all buses share.
 *
 * Functions return 0, a count or a descriptor, or else a negative errno;
 * fbus_error() then has a sentence for the user. A handle belongs to one thread
 * at a time. Fields named "reserved" are zero, and let a struct grow.
 */
#ifndef LIBFIELDBUS_CORE_H
#define LIBFIELDBUS_CORE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <linux/fieldbus/fieldbus.h>
#include <linux/fieldbus/netlink.h>

#ifdef __cplusplus
extern "C" {
#endif

#define FBUS_FOREVER	UINT64_MAX

/* The reply allowance that the tools give a tty: enough for a USB adapter */
#define FBUS_TTY_ALLOWANCE_NS	20000000

struct fbus;
struct fbus_monitor;

/**
 * fbus_open() - make a handle; it connects to the kernel on first use
 *
 * Return: NULL only if memory is short.
 */
struct fbus *fbus_open(void);
void fbus_close(struct fbus *fb);

/**
 * fbus_error() - why the last call failed
 * @fb: the handle
 */
const char *fbus_error(const struct fbus *fb);

/**
 * fbus_now() - nanoseconds of CLOCK_MONOTONIC, the clock of all time stamps
 */
uint64_t fbus_now(void);

/**
 * fbus_bus_name() - "AS-i", "IO-Link" and so on
 * @bus: enum fieldbus_bus
 */
const char *fbus_bus_name(uint32_t bus);

/* Lines */

/**
 * struct fbus_line_info - a line; fieldbus.yaml describes the fields
 * @ifindex: names the line in all other calls
 * @name: such as "iol0"
 * @bus: enum fieldbus_bus
 * @up: it is running
 * @phy: the way to the wire
 * @path: the port's persistent name
 * @stations: station numbers run from 0 to one below this
 * @present_stations: how many exchange data
 * @group: may drive outputs and send requests, or FIELDBUS_GROUP_NONE
 * @thread: the process ID of its kernel thread
 * @reply_allowance_ns: added to the standard's time-outs
 * @cycle_ns: the last cycle, or 0
 * @has_state: the bus has state that must survive a reboot
 * @keeper: a daemon is there to keep it
 * @keeper_answered: a daemon has dealt with this line
 * @state_origin: enum fieldbus_origin
 * @save_error: the errno of the daemon's last load or save, or 0
 * @state_generation: counts changes of the state
 * @saved_generation: the last one that the daemon tried to save
 * @reserved: zero
 */
struct fbus_line_info {
	int ifindex;
	char name[16];
	uint32_t bus;
	bool up;
	char phy[32];
	char path[FIELDBUS_PATH_MAX + 1];
	uint32_t stations;
	uint32_t present_stations;
	uint32_t group;
	uint32_t thread;
	uint64_t reply_allowance_ns;
	uint64_t cycle_ns;
	bool has_state;
	bool keeper;
	bool keeper_answered;
	uint32_t state_origin;
	uint32_t save_error;
	uint64_t state_generation;
	uint64_t saved_generation;
	uint64_t reserved[16];
};

/**
 * struct fbus_attach - how to make a line of a tty; zero gives the defaults
 * @tty: its device file
 * @bus: enum fieldbus_bus
 * @name: of the line
 * @path: persistent name of the port; by default the tty's link in
 *	/dev/serial/by-path, or else its device file
 * @reply_allowance_ns: added to the standard's time-outs
 * @baud: for buses whose serial rate is a choice
 * @wakeup: enum fieldbus_wakeup
 * @echo: the tty receives what it sends
 * @reserved: zero
 */
struct fbus_attach {
	const char *tty;
	uint32_t bus;
	const char *name;
	const char *path;
	uint64_t reply_allowance_ns;
	uint32_t baud;
	uint32_t wakeup;
	bool echo;
	uint64_t reserved[8];
};

/**
 * fbus_attach() - hand a tty to the kernel, which keeps it until it is detached
 * @fb: the handle
 * @attach: what and how
 *
 * Return: the ifindex of the new line, which is down.
 */
int fbus_attach(struct fbus *fb, const struct fbus_attach *attach);
int fbus_detach(struct fbus *fb, int ifindex);

/**
 * fbus_tty_path() - the persistent name that fbus_attach() gives a tty
 * @fb: the handle
 * @tty: its device file
 * @path: takes FIELDBUS_PATH_MAX + 1 characters
 */
int fbus_tty_path(struct fbus *fb, const char *tty, char *path);

/**
 * fbus_line_start() - see to a new line's stored state, then set it up
 * @fb: the handle
 * @ifindex: the line
 *
 * This is fbus_state_settle() and fbus_line_set_up().
 */
int fbus_line_start(struct fbus *fb, int ifindex);
int fbus_line_set_up(struct fbus *fb, int ifindex, bool up);
int fbus_line_set_group(struct fbus *fb, int ifindex, uint32_t group);
int fbus_line_set_allowance(struct fbus *fb, int ifindex, uint64_t allowance_ns);
int fbus_line_get(struct fbus *fb, int ifindex, struct fbus_line_info *line);

#define FBUS_PRIORITY_MAX	99
#define FBUS_CPU_ANY		(-1)

/**
 * fbus_line_get_thread() - how the line's kernel thread is scheduled
 * @fb: the handle
 * @ifindex: the line
 * @priority: takes its SCHED_FIFO priority, 1 to FBUS_PRIORITY_MAX
 * @cpu: takes the one CPU that it may run on, or else FBUS_CPU_ANY
 *
 * Setting either needs CAP_SYS_NICE. All three calls give -ESRCH in a PID namespace.
 */
int fbus_line_get_thread(struct fbus *fb, int ifindex, int *priority, int *cpu);
int fbus_line_set_priority(struct fbus *fb, int ifindex, int priority);
int fbus_line_set_cpu(struct fbus *fb, int ifindex, int cpu);

/**
 * fbus_line_find() - look a line up by name
 * @fb: the handle
 * @name: such as "iol0"
 * @bus: the bus that it must have, or 0
 * @line: the result
 */
int fbus_line_find(struct fbus *fb, const char *name, uint32_t bus, struct fbus_line_info *line);

/**
 * fbus_lines() - list the lines of this network namespace
 * @fb: the handle
 * @bus: only those of this bus, or 0
 * @lines: takes an array, sorted by name, that the caller frees
 *
 * Return: how many.
 */
int fbus_lines(struct fbus *fb, uint32_t bus, struct fbus_line_info **lines);

/**
 * struct fbus_station_info - a station's process data, and who holds it
 * @station: its number
 * @present: it exchanges data
 * @in_len: octets of inputs
 * @out_len: octets of outputs
 * @valid: bit n is set if @inputs[n] is valid
 * @inputs: as last received
 * @outputs: as last committed; zero where not driven
 * @claimed: bits that a socket owns
 * @driven: bits that are not in their safe state
 * @latched: bits driven without an owner
 * @reserved: zero
 */
struct fbus_station_info {
	uint16_t station;
	bool present;
	uint16_t in_len;
	uint16_t out_len;
	uint64_t valid;
	uint8_t inputs[FBUS_DATA_MAX];
	uint8_t outputs[FBUS_DATA_MAX];
	uint8_t claimed[FBUS_DATA_MAX];
	uint8_t driven[FBUS_DATA_MAX];
	uint8_t latched[FBUS_DATA_MAX];
	uint64_t reserved[8];
};

int fbus_station_get(struct fbus *fb, int ifindex, uint16_t station,
		     struct fbus_station_info *info);

/**
 * fbus_stations() - list the stations that are present or have an owner
 * @fb: the handle
 * @ifindex: the line
 * @stations: takes an array that the caller frees
 *
 * Return: how many.
 */
int fbus_stations(struct fbus *fb, int ifindex, struct fbus_station_info **stations);

/**
 * fbus_unlatch() - let latched outputs go safe
 * @fb: the handle
 * @ifindex: the line
 * @station: one, or FBUS_STATION_ALL
 */
int fbus_unlatch(struct fbus *fb, int ifindex, uint16_t station);

/**
 * struct fbus_counter - one counter
 * @station: whose, or FBUS_STATION_ALL for the line's
 * @name: as ethtool -S shows it
 * @value: since the line was made or its counters were reset
 * @reserved: zero
 */
struct fbus_counter {
	uint16_t station;
	char name[32];
	uint64_t value;
	uint64_t reserved[2];
};

/**
 * fbus_counters() - the line's counters, then those of its stations
 * @fb: the handle
 * @ifindex: the line
 * @counters: takes an array that the caller frees. It leaves out stations that
 *	are absent and have counted nothing.
 *
 * Return: how many.
 */
int fbus_counters(struct fbus *fb, int ifindex, struct fbus_counter **counters);
int fbus_counters_reset(struct fbus *fb, int ifindex);

/* Notifications */

/**
 * fbus_monitor_open() - learn when it is worth asking again
 * @fb: the handle
 * @family: a bus's netlink family to follow besides the core's, or NULL
 * @monitor: the result
 */
int fbus_monitor_open(struct fbus *fb, const char *family, struct fbus_monitor **monitor);
void fbus_monitor_close(struct fbus_monitor *monitor);
int fbus_monitor_fd(const struct fbus_monitor *monitor);

/**
 * fbus_monitor_wait() - wait for a change
 * @monitor: the monitor
 * @deadline: by fbus_now(), or FBUS_FOREVER; 0 only looks
 *
 * Return: 0 if something changed since the last call, -ETIMEDOUT or -EINTR.
 */
int fbus_monitor_wait(struct fbus_monitor *monitor, uint64_t deadline);

/* State that survives a reboot */

/**
 * fbus_state_settle() - wait for the daemon to load a line's state
 * @fb: the handle
 * @ifindex: the line
 *
 * If there is no daemon, this declares the state empty.
 */
int fbus_state_settle(struct fbus *fb, int ifindex);

/**
 * fbus_state_sync() - wait until a line's present state is on disk
 * @fb: the handle
 * @ifindex: the line
 *
 * Return: 0, -ESRCH if no daemon is there, or why it could not save.
 */
int fbus_state_sync(struct fbus *fb, int ifindex);

/**
 * fbus_state_load() - give a line its stored state
 * @fb: the handle
 * @ifindex: the line
 * @state: the octets, or NULL to go on without knowing what is stored
 * @len: how many; 0 says that nothing is stored
 */
int fbus_state_load(struct fbus *fb, int ifindex, const void *state, size_t len);

/**
 * fbus_state_get() - fetch a line's state
 * @fb: the handle
 * @ifindex: the line
 * @state: takes FIELDBUS_STATE_MAX octets
 * @generation: takes the number to report to fbus_state_saved()
 *
 * Return: its length.
 */
int fbus_state_get(struct fbus *fb, int ifindex, void *state, uint64_t *generation);

/**
 * fbus_keeper_register() - be the daemon that keeps state, until fbus_close()
 * @fb: the handle
 */
int fbus_keeper_register(struct fbus *fb);
int fbus_state_saved(struct fbus *fb, int ifindex, uint64_t generation, int error);

/* Sockets */

/**
 * fbus_socket() - open and bind an AF_FIELDBUS socket, close-on-exec
 * @fb: the handle
 * @kind: FBUS_CYCLIC, FBUS_ACYCLIC or FBUS_EVENT
 * @ifindex: the line
 * @station: one, or FBUS_STATION_ALL
 *
 * Return: the descriptor.
 */
int fbus_socket(struct fbus *fb, int kind, int ifindex, uint16_t station);

/**
 * fbus_read_inputs() - receive a snapshot from a cyclic socket
 * @fb: the handle
 * @fd: the socket
 * @image: takes the head; may be NULL
 * @inputs: takes the stations
 * @count: room in @inputs
 *
 * Return: how many stations were stored.
 */
int fbus_read_inputs(struct fbus *fb, int fd, struct fbus_image *image, struct fbus_input *inputs,
		     size_t count);
int fbus_read_event(struct fbus *fb, int fd, struct fbus_event *event);
int fbus_claim(struct fbus *fb, int fd, const struct fbus_claim *claim);
int fbus_rearm(struct fbus *fb, int fd, uint16_t station);
int fbus_write_outputs(struct fbus *fb, int fd, const struct fbus_output *outputs, size_t count);

/**
 * fbus_request() - carry out one acyclic request and wait for its end
 * @fb: the handle
 * @ifindex: the line
 * @request: station, service and arguments; the size is filled in
 * @data: the request's data
 * @len: how much
 * @response: takes the head, whose status the caller must look at
 * @answer: takes the response's data
 * @size: room in @answer
 *
 * Return: the octets stored in @answer.
 */
int fbus_request(struct fbus *fb, int ifindex, const struct fbus_request *request,
		 const void *data, size_t len, struct fbus_response *response, void *answer,
		 size_t size);

const char *fbus_status_text(unsigned int status);
const char *fbus_cause_text(unsigned int cause);

/**
 * fbus_map() - map a line's input image, read-only
 * @fb: the handle
 * @ifindex: the line
 * @image: the result, for fbus_map_read() and fbus_unmap()
 */
int fbus_map(struct fbus *fb, int ifindex, const struct fbus_image **image);
void fbus_unmap(const struct fbus_image *image);

/**
 * fbus_map_read() - copy a consistent snapshot without a system call
 * @map: from fbus_map()
 * @image: takes the head; may be NULL
 * @first: the first station number wanted
 * @inputs: takes the stations
 * @count: how many
 *
 * Return: 0, or -ERANGE if the line has no such station numbers.
 */
int fbus_map_read(const struct fbus_image *map, struct fbus_image *image, uint16_t first,
		  struct fbus_input *inputs, size_t count);

#ifdef __cplusplus
}
#endif

#endif /* LIBFIELDBUS_CORE_H */

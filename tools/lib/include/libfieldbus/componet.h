/* SPDX-License-Identifier: LGPL-2.1-only */
/*
 * libfieldbus: CompoNet. The conventions are those of core.h. Station numbers
 * and process data are explained in linux/fieldbus/componet.h, and the fields
 * that come from netlink in componet.yaml.
 *
 * A line is made by fbus_attach() with FIELDBUS_BUS_COMPONET. For another speed
 * than the stored one, or 4 Mbit/s, call fbus_state_settle() and then
 * fbus_cnet_apply(). fbus_line_start() sets it up.
 */
#ifndef LIBFIELDBUS_COMPONET_H
#define LIBFIELDBUS_COMPONET_H

#include <libfieldbus/core.h>
#include <linux/fieldbus/componet.h>
#include <linux/fieldbus/componet_netlink.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The master and its nodes */

/**
 * struct fbus_cnet_master - the state of a master
 * @phase: enum cnet_phase
 * @speed: enum cnet_speed
 * @mode: enum cnet_mode
 * @drop_cycles: a node is lost after missing so many frames in a row
 * @settled: it runs, and has dealt with every node that answers
 * @config_ok: the expected nodes, and no others, are there
 * @cycle_ns: the planned cycle time
 * @bus_cycle_ns: the part of it that the bus needs
 * @cn_slots: CN slots in a cycle, for participated nodes
 * @out_words: words in the OUT frame
 * @reserved: zero
 */
struct fbus_cnet_master {
	uint32_t phase;
	uint32_t speed;
	uint32_t mode;
	uint32_t drop_cycles;
	bool settled;
	bool config_ok;
	uint64_t cycle_ns;
	uint64_t bus_cycle_ns;
	uint32_t cn_slots;
	uint32_t out_words;
	uint64_t reserved[8];
};

/**
 * struct fbus_cnet_device - a kind of node, at an address
 * @mac_id: where it is
 * @vendor: VendorID
 * @type: DeviceType
 * @product: ProductCode
 * @in_points: bits of inputs
 * @out_points: bits of outputs
 * @reserved: zero
 */
struct fbus_cnet_device {
	uint16_t mac_id;
	uint16_t vendor;
	uint16_t type;
	uint16_t product;
	uint16_t in_points;
	uint16_t out_points;
	uint16_t reserved[6];
};

/**
 * struct fbus_cnet_node - what a master knows of a MAC ID
 * @mac_id: which
 * @state: enum cnet_state
 * @problem: enum cnet_problem
 * @exchanging: it has its I/O connection, or forwards if it is a repeater
 * @warning: from its CN frames
 * @alarm: likewise
 * @is_expected: it is in the list of expected nodes
 * @is_found: its status was read
 * @expected: with @is_expected
 * @found: this and the following four are zero without @is_found
 * @serial: its serial number
 * @revision: its major revision
 * @layer: the segment layer, from 1
 * @parent: the MAC ID of the repeater that it is behind, or the master's
 * @cn_time: its CN slot, in marks; this and the following are zero unless it
 *	participates
 * @in_time: its IN slot, in marks
 * @out_pointer: its first word in the OUT frame
 * @reserved: zero
 */
struct fbus_cnet_node {
	uint16_t mac_id;
	uint32_t state;
	uint32_t problem;
	bool exchanging;
	bool warning;
	bool alarm;
	bool is_expected;
	bool is_found;
	struct fbus_cnet_device expected;
	struct fbus_cnet_device found;
	uint32_t serial;
	uint8_t revision;
	uint8_t layer;
	uint16_t parent;
	uint16_t cn_time;
	uint16_t in_time;
	uint16_t out_pointer;
	uint64_t reserved[4];
};

int fbus_cnet_master_get(struct fbus *fb, int ifindex, struct fbus_cnet_master *master);
int fbus_cnet_node_get(struct fbus *fb, int ifindex, uint16_t mac_id, struct fbus_cnet_node *node);

/**
 * fbus_cnet_nodes() - list the nodes that answer or are expected
 * @fb: the handle
 * @ifindex: the line
 * @nodes: takes an array in the order of MAC IDs, which the caller frees
 *
 * Return: how many.
 */
int fbus_cnet_nodes(struct fbus *fb, int ifindex, struct fbus_cnet_node **nodes);

enum fbus_cnet_set {
	FBUS_CNET_SET_SPEED = 1 << 0,
	FBUS_CNET_SET_MODE = 1 << 1,
	FBUS_CNET_SET_DROP_CYCLES = 1 << 2,
	FBUS_CNET_EXPECT_NONE = 1 << 3,
	FBUS_CNET_EXPECT_PRESENT = 1 << 4,
};

/**
 * struct fbus_cnet_change - changes to a master; zero changes nothing
 * @set: enum fbus_cnet_set. The last two replace the list of expected nodes.
 * @speed: with FBUS_CNET_SET_SPEED, and so on
 * @mode: see &struct fbus_cnet_master
 * @drop_cycles: likewise
 * @expected: entries to put into that list afterwards
 * @expected_count: how many
 * @reserved: zero
 */
struct fbus_cnet_change {
	uint32_t set;
	uint32_t speed;
	uint32_t mode;
	uint32_t drop_cycles;
	const struct fbus_cnet_device *expected;
	size_t expected_count;
	uint64_t reserved[8];
};

/**
 * fbus_cnet_apply() - make all of the changes, or none; see also fbus_state_sync()
 * @fb: the handle
 * @ifindex: the line
 * @change: the changes
 */
int fbus_cnet_apply(struct fbus *fb, int ifindex, const struct fbus_cnet_change *change);

/*
 * Requests to nodes; see enum cnet_service. They wait for the end. A failure is
 * -EREMOTEIO (refused), -ENXIO (no node), -EAGAIN, -ETIMEDOUT, -EBADMSG, or
 * -ECOMM if a change may or may not have been made.
 */

#define FBUS_CIP_GET_ATTRIBUTE	0x0e
#define FBUS_CIP_SET_ATTRIBUTE	0x10

/**
 * struct fbus_cnet_message - an explicit message
 * @mac_id: whom to ask
 * @service: the CIP service code
 * @class_id: the object's class
 * @instance: its instance
 * @attribute: the attribute, or 0 for none
 * @code: takes the response's code, an enum cnet_error, or 0
 * @reserved: zero
 */
struct fbus_cnet_message {
	uint16_t mac_id;
	uint8_t service;
	uint16_t class_id;
	uint16_t instance;
	uint16_t attribute;
	uint32_t code;
	uint64_t reserved[2];
};

/**
 * fbus_cnet_explicit() - send an explicit message
 * @fb: the handle
 * @ifindex: the line
 * @message: what to send, and where
 * @data: the service data
 * @len: how much
 * @answer: takes the response's service data
 * @size: room in @answer
 *
 * Return: the octets stored in @answer.
 */
int fbus_cnet_explicit(struct fbus *fb, int ifindex, struct fbus_cnet_message *message,
		       const void *data, size_t len, void *answer, size_t size);
int fbus_cnet_reset(struct fbus *fb, int ifindex, uint16_t mac_id);

/* Names and texts; they need no handle */

#define FBUS_CNET_NAME_SIZE	16

/**
 * fbus_cnet_node_name() - "in5", "out5", "bit-in5", "bit-out5", "repeater5" or "master"
 * @mac_id: the node
 * @name: takes FBUS_CNET_NAME_SIZE characters
 *
 * Return: @name.
 */
const char *fbus_cnet_node_name(uint16_t mac_id, char *name);

/* These take such a name or a MAC ID, and "4M", "3M", "1.5M" or "93.75k"; or give -EINVAL. */
int fbus_cnet_parse_node(const char *text);
int fbus_cnet_parse_speed(const char *text);

/* Single words, for scripts too; "unknown" for a value that has none */
const char *fbus_cnet_speed_name(uint32_t speed);
const char *fbus_cnet_mode_name(uint32_t mode);
const char *fbus_cnet_phase_name(uint32_t phase);
const char *fbus_cnet_state_name(uint32_t state);
const char *fbus_cnet_problem_name(uint32_t problem);

/* Sentences for an enum cnet_problem and for the code of a response */
const char *fbus_cnet_problem_text(uint32_t problem);
const char *fbus_cnet_error_text(uint32_t code);

#ifdef __cplusplus
}
#endif

#endif /* LIBFIELDBUS_COMPONET_H */

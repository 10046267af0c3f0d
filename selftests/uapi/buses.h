/* SPDX-License-Identifier: GPL-2.0 */
/* For tests that treat all buses alike: the plant of buses.ini, and what differs between them. */
#ifndef SELFTESTS_BUSES_H
#define SELFTESTS_BUSES_H

#include "plant.h"

enum { ASI, IOLINK, DCON, COMPONET, BUSES };

struct family {
	const char *name;
	int commands, attributes, ifindex;
	uint32_t readers;		/* a bit for each command that changes nothing */
};

struct bus {
	uint32_t number;
	const char *line;
	uint16_t station, out_len;
	struct family family;
	struct fbus_request read;	/* a request that changes nothing */
	const char *read_data;
};

extern const struct family core_family;
extern const struct bus buses[BUSES];

bool buses_start(const char *allowance);

/* Sends the bus's request on an acyclic socket, without waiting. */
int send_read(int fd, const struct bus *bus);

/* Makes a line of a new pty, whose far end is left in *pty even if that fails. */
int attach_pty(struct fbus *fb, const struct bus *bus, const char *name, int *pty);

/* Moves a line of this thread's network namespace to the one that @netns is open on. */
int move_line(int ifindex, int netns);

#endif /* SELFTESTS_BUSES_H */

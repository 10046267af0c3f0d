// SPDX-License-Identifier: GPL-2.0
/* In place of sleep, signals, terminals, groups and processes. */
#include <grp.h>
#include <poll.h>
#include <stdio.h>
#include <sys/param.h>

#include "kernel.h"

/* After so many waits the user presses Ctrl-C. */
#define PATIENCE	10

static unsigned int waits;

void system_reset(void)
{
	waits = 0;
}

/* From then on a command also oversleeps more and more, so that any time-out comes soon. */
void system_wait(uint64_t ns)
{
	fuzz_now += ns;
	if (++waits > PATIENCE)
		fuzz_now += NSEC_PER_SEC << MIN(2 * (waits - PATIENCE), 28);
}

void __wrap_cli_catch_signals(void)
{
}

bool __wrap_cli_interrupted(void)
{
	return waits > PATIENCE;
}

bool __wrap_cli_is_terminal(int fd)
{
	return false;
}

int __wrap_nanosleep(const struct timespec *time, struct timespec *left)
{
	system_wait(time->tv_sec * NSEC_PER_SEC + time->tv_nsec);
	return 0;
}

int __wrap_poll(struct pollfd *fds, nfds_t count, int ms)
{
	system_wait(ms * NSEC_PER_MSEC);
	return 0;
}

int __wrap_ppoll(struct pollfd *fds, nfds_t count, const struct timespec *time,
		 const sigset_t *signals)
{
	return fuzz_strikes() ? 1 : __wrap_nanosleep(time, NULL);
}

/* The C library would ask the name services. */
struct group *__wrap_getgrgid(gid_t gid)
{
	static struct group root = { .gr_name = "root" };

	return gid ? NULL : &root;
}

struct group *__wrap_getgrnam(const char *name)
{
	return __wrap_getgrgid(!!strcmp(name, "root"));
}

/* As in a container, a line's thread is not visible. So nothing is rescheduled. */
FILE *__wrap_fopen(const char *path, const char *mode)
{
	if (strncmp(path, "/proc/", strlen("/proc/")))
		return __real_fopen(path, mode);
	errno = ENOENT;
	return NULL;
}

// SPDX-License-Identifier: GPL-2.0
/* What an ordinary user cannot do on any bus, even as root of a namespace that holds the line. */
#include <fcntl.h>
#include <sched.h>
#include <linux/tty.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <netlink/genl/ctrl.h>
#include <netlink/genl/genl.h>
#include <common/text.h>

#include "buses.h"
#include "harness.h"

#define SOCKETS_PER_LINE	1024

FIXTURE(bus) {
};

#include "each-bus.h"

FIXTURE_SETUP(bus)
{
}

FIXTURE_TEARDOWN(bus)
{
}

static int send_command(struct nl_sock *sock, const struct family *family, int command, int ifindex)
{
	struct nl_msg *msg = nlmsg_alloc();

	genlmsg_put(msg, NL_AUTO_PORT, NL_AUTO_SEQ, genl_ctrl_resolve(sock, family->name), 0, 0,
		    command, 1);
	nla_put_u32(msg, family->ifindex, ifindex);
	return nl_send_sync(sock, msg);
}

static void try_commands(struct __test_metadata *_metadata, const struct family *family,
			 int ifindex)
{
	struct nl_sock *sock = nl_socket_alloc();
	int forbidden = 0;

	ASSERT_EQ(0, genl_connect(sock));
	for (int command = 1; command <= family->commands; command++) {
		int err;

		if (family->readers & BIT(command))
			continue;
		/* Notifications have numbers too, but are no commands. */
		err = send_command(sock, family, command, ifindex);
		forbidden += err == -NLE_PERM;
		EXPECT_TRUE(err == -NLE_PERM || err == -NLE_OPNOTSUPP)
			TH_LOG("%s command %d: %s", family->name, command, nl_geterror(err));
	}
	EXPECT_GT(forbidden, 0);
	nl_socket_free(sock);
}

static void try_mapping(struct __test_metadata *_metadata, int fd)
{
	int page = getpagesize(), memory = open("/proc/self/mem", O_RDWR), ends[2];
	const struct fbus_image *image = mmap(NULL, page, PROT_READ, MAP_SHARED, fd, 0);
	size_t used, whole;
	const char *all;

	ASSERT_NE(MAP_FAILED, image);
	ASSERT_GE(memory, 0);
	EXPECT_EQ(MAP_FAILED, mmap(NULL, page, PROT_WRITE, MAP_SHARED, fd, 0));
	EXPECT_EQ(-1, mprotect((void *)image, page, PROT_READ | PROT_WRITE));
	EXPECT_EQ(-1, pwrite(memory, "x", 1, (uintptr_t)image));
	ASSERT_EQ(0, pipe(ends));
	ASSERT_EQ(1, write(ends[1], "x", 1));
	EXPECT_EQ(-1, read(ends[0], (void *)image, 1));

	/* The rest of the last page is zero, and nothing lies beyond. */
	used = image->size + image->count * image->input_size;
	whole = (used + page - 1) / page * page;
	all = mmap(NULL, whole, PROT_READ, MAP_SHARED, fd, 0);
	ASSERT_NE(MAP_FAILED, all);
	for (size_t i = used; i < whole; i++)
		ASSERT_EQ(0, all[i]);
	EXPECT_EQ(MAP_FAILED, mmap(NULL, whole + page, PROT_READ, MAP_SHARED, fd, 0));
}

static void try_everything(struct __test_metadata *_metadata, const struct bus *bus)
{
	int fd = open_socket(FBUS_CYCLIC, bus->line, bus->station), pty;
	int ifindex = if_nametoindex(bus->line), discipline = N_DEVELOPMENT;

	ASSERT_GE(fd, 0);
	EXPECT_EQ(-EPERM, claim(fd, bus->station, ~0U, NSEC_PER_SEC, 0));
	EXPECT_EQ(-EACCES, drive(fd, bus->station, ~0U, bus->out_len));
	EXPECT_EQ(-EPERM, open_socket(FBUS_ACYCLIC, bus->line, bus->station));
	try_commands(_metadata, &core_family, ifindex);
	try_commands(_metadata, &bus->family, ifindex);
	try_mapping(_metadata, fd);

	EXPECT_EQ(-EPERM, attach_pty(fbus_open(), bus, "mine", &pty));
	EXPECT_EQ(-1, ioctl(open(ptsname(pty), O_RDWR | O_NOCTTY), TIOCSETD, &discipline));
	EXPECT_EQ(EPERM, errno);
}

/* Changing the user takes away a process's right to its own files in /proc. */
static bool become_stranger(void)
{
	return become_nobody(NOBODY) && !prctl(PR_SET_DUMPABLE, 1);
}

TEST_F(bus, can_only_look)
{
	ASSERT_TRUE(become_stranger());
	try_everything(_metadata, variant->bus);
	EXPECT_EQ(-EPERM, fbus_line_set_up(fbus_open(), if_nametoindex(variant->bus->line), false));
}

TEST_F(bus, can_fill_a_line_with_sockets_but_not_keep_root_out)
{
	const struct rlimit files = { 2 * SOCKETS_PER_LINE, 2 * SOCKETS_PER_LINE };
	int count = 0, ret;

	ASSERT_EQ(0, setrlimit(RLIMIT_NOFILE, &files));
	ASSERT_EQ(0, seteuid(NOBODY));
	while ((ret = open_socket(FBUS_EVENT, variant->bus->line, FBUS_STATION_ALL)) >= 0)
		count++;
	EXPECT_EQ(-EUSERS, ret);
	EXPECT_EQ(SOCKETS_PER_LINE, count);
	ASSERT_EQ(0, seteuid(0));
	EXPECT_LE(0, open_socket(FBUS_CYCLIC, variant->bus->line, FBUS_STATION_ALL));
}

/* It is last, as the line comes home only some time after the test. */
TEST_F(bus, gains_only_up_and_down_in_a_namespace_with_the_line)
{
	int ifindex = if_nametoindex(variant->bus->line), status;
	pid_t owner = getpid(), giver = fork();

	if (!giver) {
		raise(SIGSTOP);
		_exit(-move_line(ifindex, open(text_format("/proc/%d/ns/net", owner), O_RDONLY)));
	}
	ASSERT_EQ(giver, waitpid(giver, &status, WUNTRACED));
	ASSERT_TRUE(become_stranger());
	ASSERT_EQ(0, unshare(CLONE_NEWUSER | CLONE_NEWNET));
	ASSERT_EQ(0, kill(giver, SIGCONT));
	ASSERT_EQ(giver, waitpid(giver, &status, 0));
	ASSERT_EQ(0, status);

	EXPECT_EQ(0, fbus_line_set_up(fbus_open(), if_nametoindex(variant->bus->line), true));
	EXPECT_TRUE(wait_for_station(variant->bus->line, variant->bus->station, true));
	try_everything(_metadata, variant->bus);
}

static bool start(void)
{
	bool ready = buses_start("20ms");

	for (const struct bus *bus = buses; ready && bus < buses + BUSES; bus++)
		ready = wait_for_station(bus->line, bus->station, true);
	return ready;
}

int main(int argc, char **argv)
{
	return run_around(start, argc, argv);
}

// SPDX-License-Identifier: GPL-2.0
/*
 * Random socket calls, netlink messages and tty octets, on every bus. Each call must end with a
 * documented result and leave nothing behind; the debug kernel's own checks do the rest.
 */
#include <sys/mman.h>
#include <netlink/genl/ctrl.h>
#include <netlink/genl/genl.h>

#include "buses.h"
#include "garbage.h"
#include "harness.h"

FIXTURE(bus) {
	struct fbus *fb;
	int ifindex;
};

#include "each-bus.h"

FIXTURE_SETUP(bus)
{
	ASSERT_TRUE(buses_start("20ms"));
	self->fb = fbus_open();
	self->ifindex = if_nametoindex(variant->bus->line);
	/* Time is dear in an emulator. */
	for (const struct bus *other = buses; other < buses + BUSES; other++)
		if (other != variant->bus)
			ASSERT_EQ(0, fbus_detach(self->fb, if_nametoindex(other->line)));
	ASSERT_TRUE(wait_for_station(variant->bus->line, variant->bus->station, true));
}

FIXTURE_TEARDOWN_PARENT(bus)
{
	plant_stop();
}

enum call { REOPEN, BIND, CLAIM, OPTION, OUTPUT, REQUEST, RECEIVE, MAP, CALLS };

/* Half of them start from a request that the bus knows. */
static int send_odd_request(int fd, const struct bus *bus, uint16_t station, int flags)
{
	struct {
		struct fbus_request head;
		char data[8];
	} request = { bus->read };
	size_t len = strlen(strcpy(request.data, bus->read_data));

	if (one_in(2)) {
		request.head.service = below(10);
		request.head.arg[0] = odd_number();
		request.head.arg[1] = one_in(4) ? odd_number() : 0;
		len = one_in(2) ? below(sizeof(request.data)) : 0;
	}
	request.head.size = sizeof(request.head);
	request.head.station = station;
	len = odd_size(sizeof(request.head) + len);
	return send(fd, odd_copy(&request, sizeof(request), len), len, flags);
}

static int make_call(enum call call, int *fd, const struct bus *bus, int ifindex)
{
	uint16_t station = one_in(4) ? odd_number() : bus->station;
	struct sockaddr_fieldbus address = { AF_FIELDBUS, one_in(2) ? station : FBUS_STATION_ALL,
					     ifindex };
	struct fbus_claim wish = { station, .watchdog_ns = NSEC_PER_MSEC * odd_number() };
	struct fbus_output output = { station, below(5) };
	int flags = MSG_DONTWAIT | (one_in(8) ? BIT(below(16)) : 0), number = odd_number();
	size_t len;
	void *map;

	fill_randomly(wish.mask, 4);
	fill_randomly(output.data, 4);
	switch (call) {
	case REOPEN:
		close(*fd);
		*fd = socket(AF_FIELDBUS, SOCK_DGRAM, FBUS_CYCLIC + below(3));
		return *fd;
	case BIND:
		len = odd_size(sizeof(address));
		return bind(*fd, odd_copy(&address, sizeof(address), len), len);
	case CLAIM:
		len = odd_size(sizeof(wish));
		return setsockopt(*fd, SOL_FIELDBUS, FBUS_CLAIM, odd_copy(&wish, sizeof(wish), len),
				  len);
	case OPTION:
		len = odd_size(sizeof(number));
		return setsockopt(*fd, SOL_FIELDBUS, below(8),
				  odd_copy(&number, sizeof(number), len), len);
	case OUTPUT:
		len = odd_size(sizeof(output));
		return send(*fd, odd_copy(&output, sizeof(output), len), len, flags);
	case REQUEST:
		return send_odd_request(*fd, bus, station, flags);
	case RECEIVE:
		len = odd_size(sizeof(struct snapshot));
		return recv(*fd, odd_copy("", 0, len), len, flags);
	default:
		len = odd_size(4096);
		map = mmap(NULL, len, one_in(4) ? below(8) : PROT_READ,
			   one_in(2) ? MAP_SHARED : MAP_PRIVATE, *fd,
			   4096 * (odd_number() & 0xffffff));
		return map == MAP_FAILED ? -1 : munmap(map, len);
	}
}

static bool is_documented(int error)
{
	static const int documented[] = {
		E2BIG, EACCES, EAFNOSUPPORT, EAGAIN, EBUSY, ECANCELED, ECONNRESET, EEXIST, EFAULT,
		EHOSTUNREACH, EINVAL, EMSGSIZE, ENODEV, ENOENT, ENOPROTOOPT, ENOTCONN, EOPNOTSUPP,
		EPERM, ERANGE, ETIMEDOUT,
	};

	for (size_t i = 0; i < ARRAY_SIZE(documented); i++)
		if (error == documented[i])
			return true;
	return false;
}

TEST_F(bus, random_socket_calls_leave_no_claim)
{
	struct fbus_station_info *stations;
	int good[CALLS] = {}, fds[6], count;

	for (size_t i = 0; i < ARRAY_SIZE(fds); i++)
		fds[i] = socket(AF_FIELDBUS, SOCK_DGRAM, FBUS_CYCLIC + i % 3);
	for (unsigned int steps = garbage_begin(6000); steps--;) {
		enum call call = one_in(40) ? REOPEN : 1 + below(CALLS - 1);
		int *fd = &fds[below(ARRAY_SIZE(fds))];
		int ret = make_call(call, fd, variant->bus, self->ifindex);

		good[call] += ret >= 0;
		ASSERT_TRUE(ret >= 0 || is_documented(errno))
			TH_LOG("call %d: %m", call);
		if (one_in(200))
			usleep(5000);
	}
	for (enum call call = 0; call < CALLS; call++) {
		EXPECT_GT(good[call], 0)
			TH_LOG("call %d never got through", call);
	}

	for (size_t i = 0; i < ARRAY_SIZE(fds); i++)
		close(fds[i]);
	count = fbus_stations(self->fb, self->ifindex, &stations);
	/* The calls may have reset or readdressed the station, but one with an owner is listed. */
	ASSERT_GE(count, 0);
	for (struct fbus_station_info *each = stations; count--; each++) {
		for (int i = 0; i < FBUS_DATA_MAX; i++) {
			EXPECT_EQ(0, each->claimed[i]);
			EXPECT_EQ(each->latched[i], each->driven[i]);
		}
	}
}

static void put_odd_value(struct nl_msg *msg, int type, size_t len)
{
	uint64_t value[64] = { odd_number() };

	if (len > sizeof(*value))
		fill_randomly(value, len);
	nla_put(msg, type, len, value);
}

/* What the kernel made of a message */
struct verdict {
	int error;
	bool explained;
	uint32_t bad_offset;
};

static struct verdict await_verdict(int fd)
{
	static uint32_t buf[16384];

	for (;;) {
		int len = recv(fd, buf, sizeof(buf), 0);
		struct nlmsghdr *nlh = (void *)buf;

		if (len < 0)
			return (struct verdict){ -errno };
		for (; nlmsg_ok(nlh, len); nlh = nlmsg_next(nlh, &len)) {
			size_t head = nlh->nlmsg_type == NLMSG_DONE ? sizeof(int) :
								      sizeof(struct nlmsgerr);
			struct nlattr *offset;

			if (nlh->nlmsg_type != NLMSG_ERROR && nlh->nlmsg_type != NLMSG_DONE)
				continue;
			offset = nlmsg_find_attr(nlh, head, NLMSGERR_ATTR_OFFS);
			return (struct verdict){ *(int *)nlmsg_data(nlh),
						 nlmsg_find_attr(nlh, head, NLMSGERR_ATTR_MSG),
						 offset ? nla_get_u32(offset) : 0 };
		}
	}
}

/* An attribute that the kernel points at gets another length, and so the right ones are learnt. */
static struct verdict send_odd_message(struct nl_sock *sock, const struct family *family,
				       int ifindex, int command, uint16_t *lengths)
{
	static const uint16_t usual[] = { 0, 1, 2, 4, 8 };
	struct nl_msg *msg = nlmsg_alloc();
	struct verdict verdict;

	genlmsg_put(msg, NL_AUTO_PORT, NL_AUTO_SEQ, genl_ctrl_resolve(sock, family->name), 0,
		    one_in(16) ? NLM_F_DUMP : NLM_F_ACK, command, 1);
	if (!one_in(16))
		nla_put_u32(msg, family->ifindex, one_in(32) ? odd_number() : ifindex);
	while (!one_in(2)) {
		int type = below(family->attributes + 2);

		put_odd_value(msg, type | (one_in(16) ? NLA_F_NESTED : 0),
			      one_in(16) ? below(512) : lengths[type]);
	}
	nl_complete_msg(sock, msg);
	nl_send(sock, msg);
	verdict = await_verdict(nl_socket_get_fd(sock));
	if (verdict.bad_offset && verdict.error == -ERANGE) {
		int type = nla_type((void *)nlmsg_hdr(msg) + verdict.bad_offset);

		if (type <= family->attributes)
			lengths[type] = usual[below(ARRAY_SIZE(usual))];
	}
	nlmsg_free(msg);
	return verdict;
}

/* Returns how many messages were carried out. */
static int send_odd_messages(struct __test_metadata *_metadata, const struct family *bus,
			     int ifindex)
{
	const struct family families[] = { core_family, *bus };
	struct nl_sock *sock = nl_socket_alloc();
	uint16_t lengths[2][256] = {};
	int good = 0, on = 1;

	ASSERT_EQ(0, genl_connect(sock));
	nl_socket_disable_seq_check(sock);
	nl_socket_disable_auto_ack(sock);
	setsockopt(nl_socket_get_fd(sock), SOL_NETLINK, NETLINK_EXT_ACK, &on, sizeof(on));
	setsockopt(nl_socket_get_fd(sock), SOL_NETLINK, NETLINK_CAP_ACK, &on, sizeof(on));
	for (unsigned int steps = garbage_begin(1500); steps--;) {
		int which = below(2), command = below(families[which].commands + 2);
		struct verdict verdict;

		if (!which && command == FIELDBUS_CMD_DETACH && !geteuid())
			continue;
		verdict = send_odd_message(sock, &families[which], ifindex, command,
					   lengths[which]);
		good += !verdict.error;
		/* Generic netlink itself refuses these two without a word. */
		ASSERT_TRUE(!verdict.error || verdict.explained || verdict.error == -EOPNOTSUPP ||
			    verdict.error == -EPERM)
			TH_LOG("%s command %d: %s", families[which].name, command,
			       strerror(-verdict.error));
	}
	nl_socket_free(sock);
	return good;
}

TEST_F(bus, random_messages_are_carried_out_or_refused_with_a_sentence)
{
	EXPECT_GT(send_odd_messages(_metadata, &variant->bus->family, self->ifindex), 50);
	EXPECT_EQ(0, fbus_detach(self->fb, self->ifindex));
}

TEST_F(bus, random_messages_of_anybody_change_nothing)
{
	struct fbus_line_info before, after;

	ASSERT_TRUE(become_nobody(NOBODY));
	ASSERT_EQ(0, fbus_line_get(self->fb, self->ifindex, &before));
	EXPECT_GT(send_odd_messages(_metadata, &variant->bus->family, self->ifindex), 50);
	ASSERT_EQ(0, fbus_line_get(self->fb, self->ifindex, &after));
	EXPECT_TRUE(after.up);
	EXPECT_FALSE(after.keeper);
	EXPECT_EQ(before.group, after.group);
	EXPECT_EQ(before.reply_allowance_ns, after.reply_allowance_ns);
	EXPECT_EQ(before.state_generation, after.state_generation);
}

/* The far end answers with noise, or with what it was sent, which is well framed. */
TEST_F(bus, random_octets_on_a_tty_bring_no_valid_input)
{
	int pty, ifindex = attach_pty(self->fb, variant->bus, "noise", &pty);
	struct fbus_station_info *stations;
	uint8_t buf[600];

	ASSERT_EQ(0, fbus_detach(self->fb, self->ifindex));
	ASSERT_GT(ifindex, 0);
	ASSERT_EQ(0, fbus_line_start(self->fb, ifindex));
	for (unsigned int steps = garbage_begin(500); steps--;) {
		ssize_t len = read(pty, buf, sizeof(buf));

		if (len <= 0 || one_in(2)) {
			len = 1 + below(one_in(8) ? sizeof(buf) : 4);
			fill_randomly(buf, len);
		}
		ASSERT_EQ(len, write(pty, buf, len));
		usleep(below(1000));
	}
	for (int i = fbus_stations(self->fb, ifindex, &stations); i--;) {
		ASSERT_GE(i, 0);
		EXPECT_EQ(0, stations[i].valid);
	}
	EXPECT_EQ(0, fbus_detach(self->fb, ifindex));
}

TEST_HARNESS_MAIN

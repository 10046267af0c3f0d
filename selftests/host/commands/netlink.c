// SPDX-License-Identifier: GPL-2.0
/* In place of libnl's transport. Messages are still built and parsed by libnl. */
#include <linux/fieldbus/dcon_netlink.h>

#include "kernel.h"

#define FIRST_FAMILY	32
#define REPLIES_SIZE	16384

/* Above the attributes of every family */
#define LATER_ATTR	100

/* NULL is the core. */
static const struct bus *const families[] = {
	NULL, &asi_bus, &iolink_bus, &dcon_bus, &componet_bus,
};

static struct nlmsghdr *request, *last;
static uint8_t replies[REPLIES_SIZE] __attribute__((aligned(NLMSG_ALIGNTO)));
static size_t used;

static void *append(const void *data, size_t len)
{
	uint8_t *at = replies + used;

	used += NLMSG_ALIGN(len);
	assert(used <= sizeof(replies));
	memset(mempcpy(at, data, len), 0, NLMSG_ALIGN(len) - len);
	last->nlmsg_len = replies + used - (uint8_t *)last;
	return at;
}

static void message_begin(uint16_t type, uint16_t flags)
{
	last = (struct nlmsghdr *)(replies + used);
	append(&(struct nlmsghdr){ 0, type, flags, request->nlmsg_seq }, NLMSG_HDRLEN);
}

static bool is_dump(void)
{
	return request->nlmsg_flags & NLM_F_DUMP;
}

void put(int type, const void *data, size_t len)
{
	append(&(struct nlattr){ NLA_HDRLEN + len, type }, NLA_HDRLEN);
	append(data, len);
}

static void put_later_attr(void)
{
	uint8_t data[16];

	if (fuzz_strikes())
		put(LATER_ATTR + fuzz_pick(256), data, fuzz_take(data, sizeof(data)));
}

void reply_begin(void)
{
	message_begin(request->nlmsg_type, is_dump() ? NLM_F_MULTI : 0);
	append(nlmsg_data(request), GENL_HDRLEN);
	put_later_attr();
}

void put_string(int type, const char *text)
{
	put(type, text, strlen(text) + 1);
}

void put_u8(int type, uint8_t value)
{
	put(type, &value, sizeof(value));
}

void put_u16(int type, uint16_t value)
{
	put(type, &value, sizeof(value));
}

void put_u32(int type, uint32_t value)
{
	put(type, &value, sizeof(value));
}

void put_u64(int type, uint64_t value)
{
	put(type, &value, sizeof(value));
}

void put_flag(int type, bool usual)
{
	if (usual != fuzz_strikes())
		put(type, "", 0);
}

void put_octets(int type, const char *usual, size_t min, size_t max)
{
	uint8_t data[256];

	put(type, data, vary_octets(data, usual, usual ? strlen(usual) : min, min, max));
}

struct nlattr *nest_begin(int type)
{
	struct nlattr *nest = append(&(struct nlattr){ 0, type | NLA_F_NESTED }, NLA_HDRLEN);

	put_later_attr();
	return nest;
}

void nest_end(struct nlattr *nest)
{
	nest->nla_len = replies + used - (uint8_t *)nest;
}

static uint32_t asked(int type, uint32_t otherwise)
{
	struct nlattr *attr = nlmsg_find_attr(request, GENL_HDRLEN, type);

	return attr ? nla_get_u32(attr) : otherwise;
}

static void acknowledge(int error)
{
	bool explained = error && fuzz_pick(2);

	message_begin(is_dump() ? NLMSG_DONE : NLMSG_ERROR,
		      (is_dump() ? NLM_F_MULTI : NLM_F_CAPPED) | (explained ? NLM_F_ACK_TLVS : 0));
	append(&(struct nlmsgerr){ error, *request },
	       is_dump() ? sizeof(error) : sizeof(struct nlmsgerr));
	if (explained)
		put_string(NLMSGERR_ATTR_MSG, "the master says no");
}

static int answer(const struct bus *bus, uint8_t cmd)
{
	const struct line *line = line_of(asked(bus ? bus->ifindex_attr : FIELDBUS_A_IFINDEX, 0));
	uint32_t station = asked(bus ? bus->station_attr : FIELDBUS_A_STATION, FBUS_STATION_ALL);

	if (bus && (!line || line->bus != bus))
		return -ENODEV;
	if (station != FBUS_STATION_ALL && station >= line->bus->stations)
		return -ERANGE;
	if (bus == &dcon_bus && !is_dump() && cmd == DCON_CMD_MODULE_GET &&
	    !is_present(line, station))
		return -ENOENT;
	(bus ? bus->netlink : core_netlink)(line, cmd, station);
	return 0;
}

int __wrap_nl_send_auto(struct nl_sock *nl, struct nl_msg *msg)
{
	const struct genlmsghdr *head;
	const struct bus *bus;

	nl_complete_msg(nl, msg);
	request = nlmsg_hdr(msg);
	head = nlmsg_data(request);
	bus = families[request->nlmsg_type - FIRST_FAMILY];
	assert(!used);
	acknowledge(-vary_error() ?: answer(bus, head->cmd));
	return request->nlmsg_len;
}

static int receive(struct nl_sock *nl, struct sockaddr_nl *from, unsigned char **data,
		   struct ucred **credentials)
{
	int len = used;

	assert(len);
	*data = fuzz_copy(replies, len);
	used = 0;
	return len;
}

int __wrap_nl_recvmsgs(struct nl_sock *nl, struct nl_cb *cb)
{
	int ret;

	nl_cb_overwrite_recv(cb, receive);
	ret = nl_recvmsgs_report(nl, cb);
	return ret < 0 ? ret : 0;
}

int __wrap_genl_connect(struct nl_sock *nl)
{
	return 0;
}

int __wrap_genl_ctrl_resolve(struct nl_sock *nl, const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(families); i++)
		if (!strcmp(name, families[i] ? families[i]->family : FIELDBUS_FAMILY_NAME))
			return FIRST_FAMILY + i;
	return -NLE_OBJ_NOTFOUND;
}

int __wrap_genl_ctrl_resolve_grp(struct nl_sock *nl, const char *family, const char *group)
{
	return 1;
}

int __wrap_nl_socket_add_membership(struct nl_sock *nl, int group)
{
	return vary_error() ? -NLE_FAILURE : 0;
}

// SPDX-License-Identifier: GPL-2.0
/* In place of AF_FIELDBUS sockets. No call on a socket goes on to the real kernel. */
#include <sys/mman.h>
#include <sys/param.h>

#include "kernel.h"

/* No real file has such a number. */
#define FIRST_FD	0x7fffff00
#define EVENTS		8

/* With a few that only a later kernel has */
#define STATUS_MAX	(FBUS_STATUS_UNKNOWN + 3)

/* By how much a later kernel's heads and records may be longer */
#define GROWTH_MAX	24

uint32_t parting_error;
bool device_is_replaced;

static struct sock {
	int kind;
	const struct line *line;
	uint16_t station;
	unsigned int events;
	struct fbus_image *image;
	struct fbus_request request;
	char data[FBUS_REQUEST_MAX + 1];
} socks[4];

static struct sock *sock_of(int fd)
{
	struct sock *sock = &socks[fd - FIRST_FD];

	assert(sock->kind);
	return sock;
}

static int result(int error)
{
	errno = error;
	return error ? -1 : 0;
}

bool sockets_are_closed(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(socks); i++)
		if (socks[i].kind)
			return false;
	return true;
}

int __wrap_socket(int family, int type, int kind)
{
	int i = 0;

	assert(family == AF_FIELDBUS);
	while (socks[i].kind)
		i++;
	socks[i] = (struct sock){ .kind = kind };
	return FIRST_FD + i;
}

int __wrap_close(int fd)
{
	if (fd < FIRST_FD)
		return __real_close(fd);
	free(sock_of(fd)->image);
	sock_of(fd)->kind = 0;
	return 0;
}

static bool has_station(const struct sock *sock, uint16_t station)
{
	return station < sock->line->bus->stations;
}

int __wrap_bind(int fd, const struct sockaddr_fieldbus *address, socklen_t len)
{
	struct sock *sock = sock_of(fd);

	sock->line = line_of(address->ifindex);
	sock->station = address->station;
	assert(sock->line);
	if (sock->station != FBUS_STATION_ALL && !has_station(sock, sock->station))
		return result(ERANGE);
	return result(vary_error());
}

int __wrap_setsockopt(int fd, int level, int name, const void *value, socklen_t len)
{
	return result(level == SOL_FIELDBUS ? vary_error() : 0);
}

ssize_t __wrap_send(int fd, const struct fbus_output *output, size_t len, int flags)
{
	assert(sock_of(fd)->kind == FBUS_CYCLIC && output->len <= FBUS_DATA_MAX);
	return result(vary_error()) ?: (ssize_t)len;
}

ssize_t __wrap_sendmsg(int fd, const struct msghdr *msg, int flags)
{
	const struct iovec *head = &msg->msg_iov[0], *data = &msg->msg_iov[1];
	struct sock *sock = sock_of(fd);

	memcpy(&sock->request, head->iov_base, sizeof(sock->request));
	if (data->iov_len > FBUS_REQUEST_MAX)
		return result(EMSGSIZE);
	if (!has_station(sock, sock->request.station))
		return result(ERANGE);
	if (data->iov_len)
		memcpy(sock->data, data->iov_base, data->iov_len);
	return result(vary_error()) ?: (ssize_t)(head->iov_len + data->iov_len);
}

static size_t grown(size_t size)
{
	return size + 8 * vary(0, GROWTH_MAX / 8);
}

static size_t image_len(const struct fbus_image *image)
{
	return image->size + image->count * image->input_size;
}

static void renew_image(struct sock *sock)
{
	bool all = sock->station == FBUS_STATION_ALL;
	struct fbus_image head = {
		.version = FBUS_IMAGE_VERSION,
		.size = grown(sizeof(head)),
		.input_size = grown(sizeof(struct fbus_input)),
		.count = all ? sock->line->bus->stations : 1,
		.flags = FBUS_IMAGE_UP,
		.time = fuzz_now,
	};
	void *records;

	free(sock->image);
	sock->image = calloc(1, image_len(&head));
	*sock->image = head;
	records = (void *)sock->image + head.size;
	for (unsigned int i = 0; i < head.count; i++)
		((struct fbus_input *)(records + i * head.input_size))->station = i;
	for_each_station(each, sock->line, sock->station)
		core_input(sock->line, *each, records + (all ? *each : 0) * head.input_size);
}

void *__wrap_mmap(void *at, size_t len, int protection, int flags, int fd, off_t offset)
{
	struct sock *sock;

	if (fd < FIRST_FD)
		return __real_mmap(at, len, protection, flags, fd, offset);
	if (result(vary_error()))
		return MAP_FAILED;
	sock = sock_of(fd);
	if (!sock->image)
		renew_image(sock);
	at = __real_mmap(NULL, len, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	return memcpy(at, sock->image, len);
}

static ssize_t deliver(void *buf, size_t size, const void *data, size_t len)
{
	memcpy(buf, data, MIN(size, len));
	return MIN(size, len);
}

static ssize_t recv_snapshot(struct sock *sock, void *buf, size_t size)
{
	system_wait(NSEC_PER_SEC / 2);
	if (result(vary_error()))
		return -1;
	renew_image(sock);
	return deliver(buf, size, sock->image, image_len(sock->image));
}

/* Where the buses' codes begin: the master's, a device's, IO-Link's, a vendor's and CIP's */
static const uint32_t code_ranges[] = { 0, 0x100, 0x8000, 0x8100, 0x10000 };

static ssize_t recv_response(struct sock *sock, void *buf, size_t size)
{
	static uint8_t message[sizeof(struct fbus_response) + GROWTH_MAX + FBUS_REQUEST_MAX];
	const struct bus *bus = sock->line->bus;
	bool answers = is_present(sock->line, sock->request.station);
	struct fbus_response head = {
		.size = grown(sizeof(head)),
		.station = sock->request.station,
		.service = sock->request.service,
		.status = vary(answers ? FBUS_STATUS_OK : FBUS_STATUS_TIMEOUT, STATUS_MAX),
		.time = fuzz_now,
	};
	uint8_t *answer = message + head.size;
	size_t len;

	if (parting_error) {
		head.status = FBUS_STATUS_REFUSED;
		head.code = parting_error;
		device_is_replaced = true;
		len = 0;
	} else if (head.status == FBUS_STATUS_OK) {
		len = bus->serve(sock->line, &sock->request, sock->data, answer);
	} else {
		head.code = FUZZ_ONE_OF(code_ranges);
		head.code += fuzz_pick(fuzz_pick(2) ? 24 : 1 << 16);
		len = bus->fail ? bus->fail(&sock->request, answer) : 0;
	}
	memcpy(message, &head, sizeof(head));
	return deliver(buf, size, message, head.size + len);
}

static ssize_t recv_event(struct sock *sock, void *buf, size_t size)
{
	const struct bus *bus = sock->line->bus;
	struct fbus_event event = { .size = sizeof(event), .time = fuzz_now };

	system_wait(NSEC_PER_MSEC);
	if (result(sock->events++ == EVENTS ? EAGAIN : vary_error()))
		return -1;
	event.type = vary_enum(sock->events);
	event.station = vary(bus->present[0], bus->stations);
	if (!has_station(sock, event.station))
		event.station = FBUS_STATION_ALL;
	event.code = vary_enum(1);
	event.qualifier = vary_enum(1);
	event.missed = vary(0, UINT64_MAX);
	return deliver(buf, size, &event, sizeof(event));
}

ssize_t __wrap_recv(int fd, void *buf, size_t size, int flags)
{
	/* The monitor's netlink socket, which is only emptied */
	if (fd < 0)
		return result(EAGAIN);

	switch (sock_of(fd)->kind) {
	case FBUS_CYCLIC:
		return recv_snapshot(sock_of(fd), buf, size);
	case FBUS_ACYCLIC:
		return recv_response(sock_of(fd), buf, size);
	default:
		return recv_event(sock_of(fd), buf, size);
	}
}

/* To set a line up or down */
int __wrap_ioctl(int fd, unsigned long request, void *arg)
{
	return result(vary_error());
}

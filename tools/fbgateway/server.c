// SPDX-License-Identifier: GPL-2.0
/* A server's ports and clients. */
#include <netdb.h>
#include <unistd.h>
#include <netinet/tcp.h>
#include <sys/param.h>

#include "server.h"

#define CLIENTS_DEFAULT	64
#define CLIENTS_MAX	512

/* A UART's FIFO and a USB adapter deliver a frame in pieces, up to so far apart. */
#define PIECE_CHARACTERS	12
#define PIECE_NS		FBUS_TTY_ALLOWANCE_NS

/* Modbus over serial line, 2.5.1.1 */
#define LEAST_DELAY_NS		(1750 * NSEC_PER_USEC)

static uint16_t port_of(const struct sockaddr_storage *address)
{
	return ntohs(((const struct sockaddr_in *)address)->sin_port);
}

static struct in6_addr host_of(const struct sockaddr_storage *address)
{
	struct in6_addr host = { .s6_addr = { [10] = 0xff, [11] = 0xff } };

	if (address->ss_family == AF_INET6)
		return ((const struct sockaddr_in6 *)address)->sin6_addr;
	host.s6_addr32[3] = ((const struct sockaddr_in *)address)->sin_addr.s_addr;
	return host;
}

static bool is_any(const struct in6_addr *host)
{
	return IN6_IS_ADDR_UNSPECIFIED(host) || (IN6_IS_ADDR_V4MAPPED(host) && !host->s6_addr32[3]);
}

static bool clash(const struct sockaddr_storage *a, const struct sockaddr_storage *b)
{
	struct in6_addr first = host_of(a), second = host_of(b);

	return port_of(a) && port_of(a) == port_of(b) &&
	       (IN6_ARE_ADDR_EQUAL(&first, &second) ||
		(a->ss_family == b->ss_family && (is_any(&first) || is_any(&second))));
}

static void parse_tcp(struct gw_server *server, struct gw_keys *keys)
{
	const struct config_entry *entry = gw_key(keys, "listen");
	struct gw_server *other;

	if (!entry && server->tty.path)
		return;
	*(struct sockaddr_in *)&server->address = (struct sockaddr_in){
		.sin_family = AF_INET,
		.sin_port = entry ? 0 : htons(server->protocol->port),
		.sin_addr.s_addr = htonl(INADDR_LOOPBACK),
	};
	server->address_line = entry ? entry->line : keys->section->line;
	gw_key_socket(keys, "listen", &server->address);
	gw_key_number(keys, "max-clients", 1, CLIENTS_MAX, &server->max_clients);
	gw_key_time(keys, "idle-timeout", 100 * NSEC_PER_MSEC, 24 * GW_HOUR_NS,
		    &server->idle_timeout_ns);
	gw_for_each(other, keys->gw->servers)
		if (other != server && clash(&other->address, &server->address))
			gw_mistake(keys, server->address_line, "port %u is already used in line %u",
				   port_of(&server->address), other->address_line);
}

static void parse_timing(struct gw_server *server, struct gw_keys *keys)
{
	server->gap_ns = gw_tty_time(&server->tty, PIECE_CHARACTERS) + PIECE_NS;
	server->reply_delay_ns = MAX(gw_tty_time(&server->tty, 7) / 2, LEAST_DELAY_NS);
	gw_key_time(keys, "frame-gap", NSEC_PER_MSEC, 10 * NSEC_PER_SEC, &server->gap_ns);
	gw_key_time(keys, "reply-delay", 0, NSEC_PER_SEC, &server->reply_delay_ns);
	gw_key_bool(keys, "echo", &server->echo);
}

void gw_server_parse(struct gw_keys *keys, const struct gw_protocol *protocol)
{
	struct gw_server *server = gw_new(struct gw_server);

	*server = (struct gw_server){
		.gw = keys->gw,
		.protocol = protocol,
		.state = must(calloc(1, protocol->size)),
		.name = keys->section->name,
		.client_timeout_ns = 30 * NSEC_PER_SEC,
		.tty = protocol->tty,
		.max_clients = CLIENTS_DEFAULT,
		.idle_timeout_ns = 120 * NSEC_PER_SEC,
		.listener = -1,
	};
	gw_append(keys->gw->servers, server);
	if (gw_tty_parse(keys, &server->tty) && protocol->request)
		parse_timing(server, keys);
	if (protocol->port)
		parse_tcp(server, keys);
	else
		gw_key_needed(keys, "tty");
	if (protocol->request) {
		gw_key_bool(keys, "writable", &server->writable);
		gw_key_time(keys, "client-timeout", 100 * NSEC_PER_MSEC, 24 * GW_HOUR_NS,
			    &server->client_timeout_ns);
	}
	protocol->parse(server, keys);
}

static struct gw_peer *peer_at(struct gw_server *server, struct in6_addr host)
{
	struct gw_peer *peer;

	gw_for_each(peer, server->peers)
		if (IN6_ARE_ADDR_EQUAL(&peer->host, &host))
			return peer;
	peer = gw_new(struct gw_peer);
	*peer = (struct gw_peer){ .next = server->peers, .server = server, .host = host };
	server->peers = peer;
	return peer;
}

void gw_peer_set(struct gw_peer **reference, struct gw_peer *peer)
{
	struct gw_peer *former = *reference, **at;

	*reference = peer;
	if (peer)
		peer->users++;
	if (!former || --former->users)
		return;
	for (at = &former->server->peers; *at != former;)
		at = &(*at)->next;
	*at = former->next;
	free(former);
}

bool gw_peer_is_silent(const struct gw_peer *peer)
{
	return peer->server->gw->now - peer->heard > peer->server->client_timeout_ns;
}

/* Frees the connections that have ended, and counts the others. */
static unsigned int sweep(struct gw_server *server)
{
	struct gw_link **at = &server->connections;
	unsigned int count = 0;

	while (*at) {
		struct gw_link *link = *at;

		gw_link_expire(link);
		if (link->fd >= 0 || link->busy) {
			at = &link->next;
			count++;
		} else {
			*at = link->next;
			gw_link_free(link);
		}
	}
	return count;
}

static void accept_client(evutil_socket_t listener, short what, void *arg)
{
	struct sockaddr_storage address = {};
	socklen_t size = sizeof(address);
	struct gw_server *server = arg;
	int fd = accept4(listener, (struct sockaddr *)&address, &size,
			 SOCK_CLOEXEC | SOCK_NONBLOCK);
	struct gw_link *link;

	gw_wake(server->gw);
	if (fd < 0) {
		if (errno == EAGAIN || errno == ECONNABORTED)
			return;
		/* The client is still waiting, so pause until the next tick. */
		gw_complain(&server->tcp_complaint, "%s: cannot take a client: %m", server->name);
		event_del(server->accepting);
		return;
	}
	if (sweep(server) >= server->max_clients) {
		gw_complain(&server->tcp_complaint, "%s: refusing clients, as max-clients is %u",
			    server->name, server->max_clients);
		close(fd);
		return;
	}
	gw_relent(&server->tcp_complaint, "%s: taking clients again", server->name);
	setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){ 1 }, sizeof(int));
	link = gw_link_new(server, peer_at(server, host_of(&address)), true);
	link->next = server->connections;
	server->connections = link;
	gw_link_open(link, fd);
}

static char *address_text(const struct sockaddr_storage *address)
{
	char host[NI_MAXHOST] = "";

	getnameinfo((const struct sockaddr *)address, sizeof(*address), host, sizeof(host), NULL, 0,
		    NI_NUMERICHOST);
	return text_format(address->ss_family == AF_INET6 ? "[%s]:%u" : "%s:%u", host,
			   port_of(address));
}

bool gw_server_listen(struct gw_server *server)
{
	struct sockaddr *address = (struct sockaddr *)&server->address;
	socklen_t size = sizeof(server->address);
	int fd, error;
	char *text;

	if (!address->sa_family)
		return true;
	fd = socket(address->sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	if (fd >= 0 && !setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){ 1 }, sizeof(int)) &&
	    !bind(fd, address, size) && !listen(fd, CLIENTS_MAX) &&
	    !getsockname(fd, address, &size)) {
		server->listener = fd;
		return true;
	}
	error = errno;
	if (fd >= 0)
		close(fd);
	text = address_text(&server->address);
	config_fail(&server->gw->config, server->address_line, "cannot listen on %s: %s%s", text,
		    strerror(error), error == EACCES ? "; choose a port above 1023" : "");
	free(text);
	return false;
}

void gw_server_unlisten(struct gw_server *server)
{
	gw_event_free(&server->accepting);
	if (server->listener >= 0)
		close(server->listener);
	server->listener = -1;
}

void gw_server_start(struct gw_server *server)
{
	if (server->listener >= 0) {
		char *text = address_text(&server->address);

		cli_log("%s: listening on %s, %s", server->name, text,
			server->writable ? "writable" : "read-only");
		free(text);
	}
	if (server->protocol->start)
		server->protocol->start(server);
	else if (server->tty.path)
		server->serial = gw_link_new(server, peer_at(server, in6addr_any), false);
}

static void open_tty(struct gw_server *server)
{
	int fd = gw_tty_open(&server->tty);

	server->next_open = server->gw->now + GW_RETRY_NS;
	if (fd < 0) {
		gw_complain(&server->tty_complaint, "%s: cannot use %s: %s", server->name,
			    server->tty.path, strerror(-fd));
		return;
	}
	gw_relent(&server->tty_complaint, "%s: %s is there", server->name, server->tty.path);
	gw_link_open(server->serial, fd);
}

void gw_server_tick(struct gw_server *server)
{
	struct gw_link *serial = server->serial;

	if (serial && serial->fd < 0 && !serial->busy && server->gw->now >= server->next_open)
		open_tty(server);
	sweep(server);
	if (server->listener < 0)
		return;
	if (!server->accepting)
		server->accepting = must(event_new(server->gw->events, server->listener,
						   EV_READ | EV_PERSIST, accept_client, server));
	event_add(server->accepting, NULL);
}

void gw_server_stop(struct gw_server *server)
{
	struct gw_link *link;

	gw_server_unlisten(server);
	gw_for_each(link, server->connections)
		gw_link_close(link);
	if (server->serial)
		gw_link_close(server->serial);
	if (server->protocol->stop)
		server->protocol->stop(server);
}

void gw_server_free(struct gw_server *server)
{
	gw_server_unlisten(server);
	sweep(server);
	if (server->serial)
		gw_link_free(server->serial);
	if (server->protocol->free)
		server->protocol->free(server);
	free(server->tty_complaint);
	free(server->tcp_complaint);
	free(server->state);
	free(server);
}

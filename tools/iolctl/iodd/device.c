// SPDX-License-Identifier: GPL-2.0
/* Finds the IODD of the device on a port, and its vendor's words. */
#include "described.h"

#define CONDITIONS_LIFE_NS	NSEC_PER_SEC
#define VENDOR_ERROR		0x81

const char *iolctl_language(const struct cli *cli)
{
	return cli_option(cli, "language") ?: getenv("FIELDBUS_LANGUAGE");
}

static bool has_device(const struct fbus_iolink_port *port)
{
	return port->device.identified && port->state != IOLINK_STATE_DI &&
	       port->state != IOLINK_STATE_DO;
}

/* The last device is remembered, but a command that watches may see it replaced. */
static struct described last;

/* This frees the last description if the device is another. */
struct described *iolctl_describe(struct cli *cli, const struct fbus_line_info *line)
{
	struct described *d = &last;
	struct fbus_iolink_port port;
	struct fbus_line_info named;
	int err;

	if (cli_option(cli, "raw") ||
	    (!line && fbus_line_find(cli->fb, cli->argv[0], cli->tool->bus, &named)))
		return NULL;
	line = line ?: &named;
	if (fbus_iolink_port_get(cli->fb, line->ifindex, &port) || !has_device(&port))
		return NULL;

	if (d->line.ifindex != line->ifindex || d->vendor_id != port.device.vendor_id ||
	    d->device_id != port.device.device_id) {
		fbus_iodd_free(d->iodd);
		free(d->conditions_error);
		*d = (struct described){
			.cli = cli,
			.line = *line,
			.vendor_id = port.device.vendor_id,
			.device_id = port.device.device_id,
		};
		err = fbus_iodd_catalogue_find(cli->fb, d->vendor_id, d->device_id,
					       port.device.revision, iolctl_language(cli),
					       &d->iodd);
		if (err && err != -ENOENT)
			cli_warn("%s: going on without the IODD: %s", line->name,
				 fbus_error(cli->fb));
	}
	return d->iodd ? d : NULL;
}

struct described *iolctl_need_iodd(struct cli *cli)
{
	struct fbus_iolink_port port;
	struct fbus_line_info line;
	struct described *d;

	if (iolctl_port(cli, &line, &port))
		return NULL;
	d = iolctl_describe(cli, &line);
	if (d)
		return d;
	if (has_device(&port))
		cli_fail("%s: names need the IODD for vendor %u, device %u; fetch it from the vendor and use 'iolctl iodd add FILE'",
			 line.name, port.device.vendor_id, port.device.device_id);
	else if (port.state == IOLINK_STATE_DI || port.state == IOLINK_STATE_DO)
		cli_fail("%s: a DI or DO port has no IODD; see 'config --mode'", line.name);
	else
		iolctl_fail_port(cli, &line, &port, "no device is identified");
	return NULL;
}

const char *iolctl_conditions(struct described *d)
{
	if (d->conditions_time && fbus_now() - d->conditions_time < CONDITIONS_LIFE_NS)
		return d->conditions_error;

	free(d->conditions_error);
	d->conditions_error = NULL;
	if (fbus_iodd_read_conditions(d->cli->fb, d->line.ifindex, d->iodd))
		d->conditions_error = must(strdup(fbus_error(d->cli->fb)));
	d->conditions_time = fbus_now();
	return d->conditions_error;
}

int iolctl_fetch(struct described *d, const struct fbus_iodd_var *var, struct reading *reading)
{
	struct fbus_iolink_result result;

	*reading = (struct reading){};
	reading->len = fbus_iolink_read(d->cli->fb, d->line.ifindex, fbus_iodd_var_index(var), 0,
					reading->data, &result);
	if (reading->len < 0)
		return iolctl_fail_request(d->cli, &d->line, &result, fbus_iodd_var_key(var));
	if (!iolctl_fits(var, reading->data, reading->len))
		return cli_fail("%s: %s has %d octets, but %zu in the IODD; see 'read --raw'",
				d->line.name, fbus_iodd_var_key(var), reading->len,
				fbus_iodd_var_size(var));
	return CLI_OK;
}

void iolctl_show_iodd(struct cli *cli, const struct fbus_line_info *line, struct json_object *json)
{
	const struct described *d = iolctl_describe(cli, line);

	if (d && json)
		json_add_string(json, "iodd", fbus_iodd_text(d->iodd, FBUS_IODD_PATH));
	else if (d)
		iolctl_row("IODD", "%s, %s of %s", fbus_iodd_text(d->iodd, FBUS_IODD_DEVICE_NAME),
			   fbus_iodd_text(d->iodd, FBUS_IODD_VERSION),
			   fbus_iodd_text(d->iodd, FBUS_IODD_RELEASE_DATE));
}

static const char *vendor_event(struct cli *cli, const struct fbus_line_info *line,
				uint8_t qualifier, uint16_t code, const char **description)
{
	const struct described *d;

	if (qualifier & IOLINK_EVENT_FROM_MASTER)
		return NULL;
	d = iolctl_describe(cli, line);
	return d ? fbus_iodd_event_text(d->iodd, code, description) : NULL;
}

const char *iolctl_event_text(struct cli *cli, const struct fbus_line_info *line, uint8_t qualifier,
			      uint16_t code)
{
	const char *description, *name = vendor_event(cli, line, qualifier, code, &description);
	static char *safe;
	char *text;

	if (!name)
		return fbus_iolink_event_text(qualifier, code);
	text = text_format("%s%s%s", name, *description ? " - " : "", description);
	free(safe);
	safe = text_escape(text, strlen(text));
	free(text);
	return safe;
}

void iolctl_vendor_event_json(struct cli *cli, const struct fbus_line_info *line,
			      struct json_object *json, uint8_t qualifier, uint16_t code)
{
	const char *description, *name = vendor_event(cli, line, qualifier, code, &description);

	if (name)
		json_add_string(json, "text", name);
	if (name && *description)
		json_add_string(json, "description", description);
}

/* A caller that has the description is still using it, even if the device has been replaced. */
static const struct described *refuser(struct cli *cli, const struct fbus_line_info *line)
{
	return last.iodd && last.line.ifindex == line->ifindex ? &last : iolctl_describe(cli, line);
}

char *iolctl_error_text(struct cli *cli, const struct fbus_line_info *line, uint16_t code)
{
	char *error = must(strdup(fbus_error(cli->fb))), *text;
	const struct described *d = code >> 8 == VENDOR_ERROR ? refuser(cli, line) : NULL;
	const char *description,
		*name = d ? fbus_iodd_error_text(d->iodd, code, &description) : NULL;

	if (!name)
		return error;
	text = text_format("%s: %s%s%s", error, name, *description ? " - " : "", description);
	free(error);
	return text;
}

int iolctl_fail_with_code(struct cli *cli, const struct fbus_line_info *line, const char *what,
			  uint16_t code)
{
	char *text = iolctl_error_text(cli, line, code);

	cli_fail("%s: %s: %s", line->name, what, text);
	free(text);
	return CLI_FAILED;
}

// SPDX-License-Identifier: GPL-2.0
/* "status" and "wait" */
#include <stdlib.h>
#include <string.h>

#include "iodd/hooks.h"
#include "iolctl.h"

void iolctl_row(const char *label, const char *format, ...)
{
	char *raw, *text;
	va_list args;

	va_start(args, format);
	raw = text_vformat(format, args);
	va_end(args);
	text = text_escape(raw, strlen(raw));
	printf("  %-15s%s\n", label, text);
	free(text);
	free(raw);
}

static const char *state_name(const struct fbus_iolink_port *port)
{
	return fbus_iolink_state_name(port->state) ?: "unknown";
}

static const char *rate_name(const struct fbus_iolink_device *device)
{
	return fbus_iolink_rate_name(device->rate) ?: "unknown";
}

static void add_name(struct json_object *json, const char *key, const char *text)
{
	if (*text)
		json_add_string(json, key, text);
}

static void device_as_json(struct json_object *json, const struct fbus_iolink_device *device)
{
	char revision[8];

	if (device->rate)
		json_add_string(json, "rate", rate_name(device));
	if (device->cycle_us)
		json_add_uint(json, "cycle_us", device->cycle_us);
	if (!device->identified)
		return;

	snprintf(revision, sizeof(revision), "%u.%u", device->revision >> 4 & 15,
		 device->revision & 15);
	json_add_uint(json, "vendor_id", device->vendor_id);
	json_add_uint(json, "device_id", device->device_id);
	add_name(json, "vendor_name", device->vendor_name);
	add_name(json, "product_name", device->product_name);
	add_name(json, "serial_number", device->serial_number);
	json_add_string(json, "revision", revision);
	json_add_bool(json, "isdu", device->isdu);
	if (!*device->m_sequence)
		return;

	json_add_string(json, "m_sequence", device->m_sequence);
	json_add_uint(json, "least_cycle_us", device->least_cycle_us);
	json_add_uint(json, "input_octets", device->in_len);
	json_add_uint(json, "output_octets", device->out_len);
	json_add_bool(json, "inputs_valid", device->inputs_valid);
	json_add_bool(json, "outputs_valid", device->outputs_valid);
}

static void port_as_json(struct cli *cli, struct json_object *json,
			 const struct fbus_line_info *line, const struct fbus_iolink_port *port,
			 const char *problem)
{
	struct json_object *list;

	json_add_string(json, "state", state_name(port));
	device_as_json(json, &port->device);
	iolctl_show_iodd(cli, line, json);
	if (port->fault)
		json_add_string(json, "fault", fbus_iolink_fault_name(port->fault) ?: "unknown");
	if (problem)
		json_add_string(json, "problem", problem);
	json_add_uint(json, "backup_octets", port->backup_size);
	json_add_bool(json, "backup_busy", port->backup_busy);

	list = json_add_array(json, "port_rates");
	for (uint32_t rate = IOLINK_RATE_COM1; rate <= IOLINK_RATE_COM3; rate++)
		if (port->abilities & IOLINK_ABILITY_COM1 << (rate - IOLINK_RATE_COM1))
			json_add_string(list, NULL, fbus_iolink_rate_name(rate));

	list = json_add_array(json, "diagnosis");
	for (uint32_t i = 0; i < port->diagnoses; i++) {
		const struct fbus_iolink_diagnosis *each = &port->diagnosis[i];

		json = json_add_object(list, NULL);
		iolctl_event_json(json, each->qualifier, each->code);
		iolctl_vendor_event_json(cli, line, json, each->qualifier, each->code);
	}
}

static void data_row(const char *label, uint32_t len, const char *validity)
{
	if (len)
		iolctl_row(label, "%u octet%s, %s", len, len == 1 ? "" : "s", validity);
}

static void device_as_text(const struct fbus_iolink_device *device)
{
	iolctl_row("vendor", "%s%s(ID %u)", device->vendor_name, *device->vendor_name ? " " : "",
		   device->vendor_id);
	iolctl_row("product", "%s%s(ID %u)", device->product_name, *device->product_name ? " " : "",
		   device->device_id);
	if (*device->serial_number)
		iolctl_row("serial number", "%s", device->serial_number);
	iolctl_row("link", "%s, V%u.%u%s%s%s", rate_name(device),
		   device->revision >> 4, device->revision & 15, *device->m_sequence ? ", " : "",
		   device->m_sequence, device->isdu ? "" : ", no ISDU");
	if (device->cycle_us)
		iolctl_row("cycle", "%.1f ms", device->cycle_us / 1000.0);
	data_row("inputs", device->in_len, device->inputs_valid ? "valid" : "invalid");
	data_row("outputs", device->out_len, device->outputs_valid ? "driven" : "safe");
}

static void port_as_text(struct cli *cli, const struct fbus_line_info *line,
			 const struct fbus_iolink_port *port, const char *problem)
{
	uint32_t lacks = ~port->abilities;

	printf("%s: %s\n", line->name, state_name(port));
	if (problem)
		iolctl_row("problem", "%s", problem);
	if (cli_state_problem(line))
		iolctl_row("problem", "%s", cli_state_problem(line));
	if (port->device.identified)
		device_as_text(&port->device);
	iolctl_show_iodd(cli, line, NULL);
	if (lacks & (IOLINK_ABILITY_COM1 | IOLINK_ABILITY_COM2 | IOLINK_ABILITY_COM3))
		iolctl_row("port", "cannot make%s%s%s", lacks & IOLINK_ABILITY_COM1 ? " COM1" : "",
			   lacks & IOLINK_ABILITY_COM2 ? " COM2" : "",
			   lacks & IOLINK_ABILITY_COM3 ? " COM3" : "");
	if (iolink_keeps_backup(&port->config))
		iolctl_row("backup", "%s, %u octets%s",
			   fbus_iolink_validation_name(port->config.validation), port->backup_size,
			   port->backup_busy ? ", at work" : "");

	for (uint32_t i = 0; i < port->diagnoses; i++) {
		const struct fbus_iolink_diagnosis *each = &port->diagnosis[i];

		iolctl_row(iolctl_event_type(each->qualifier), "%s (%s 0x%04x)",
			   iolctl_event_text(cli, line, each->qualifier, each->code),
			   each->qualifier & IOLINK_EVENT_FROM_MASTER ? "port" : "device",
			   each->code);
	}
}

static int show_status(struct cli *cli, const struct fbus_line_info *line, struct json_object *json)
{
	struct fbus_iolink_port port;
	int err = fbus_iolink_port_get(cli->fb, line->ifindex, &port);
	char *problem;

	if (err)
		return err;

	problem = iolctl_problem(cli, line, &port);
	if (json)
		port_as_json(cli, json, line, &port, problem);
	else
		port_as_text(cli, line, &port, problem);
	free(problem);
	return 0;
}

static int run_status(struct cli *cli)
{
	return cli_status(cli, show_status);
}

const struct cli_verb iolctl_status = {
	.name = "status", .args = "[LINE]", .max_args = 1, .run = run_status,
	.help = "Show a port or all: state, device and standing diagnosis",
	.options = (const struct cli_option[]){ IOLCTL_OPTION_LANGUAGE, {} },
	.examples = "iolctl status\niolctl --json status iol0",
};

static int ready(struct cli *cli, const struct fbus_line_info *line, char *why, size_t size)
{
	struct fbus_station_info station;
	struct fbus_iolink_port port;
	char *problem;
	int err;

	err = fbus_station_get(cli->fb, line->ifindex, IOLINK_STATION, &station);
	if (err)
		return err;
	if (station.present) {
		snprintf(why, size, "the device says that its inputs are invalid");
		return !cli_option(cli, "valid") || station.valid || !station.in_len;
	}

	err = fbus_iolink_port_get(cli->fb, line->ifindex, &port);
	if (err)
		return err;
	problem = iolctl_problem(cli, line, &port);
	snprintf(why, size, "%s", problem ?: "the port is still starting up");
	free(problem);
	return 0;
}

static int run_wait(struct cli *cli)
{
	return cli_wait(cli, ready);
}

const struct cli_verb iolctl_wait = {
	.name = "wait", .args = "LINE", .min_args = 1, .max_args = 1, .run = run_wait,
	.help = "Wait until the port exchanges data, or say why it does not",
	.options = (const struct cli_option[]){
		CLI_OPTION_TIMEOUT,
		{ "valid", NULL, "also wait until the inputs are valid" },
		{}
	},
	.examples = "iolctl wait iol0 --timeout 30s",
};

// SPDX-License-Identifier: GPL-2.0
/* The keys of an IO-Link device in a plant. */
#include <stdlib.h>
#include <string.h>

#include "common/text.h"
#include "device.h"
#include "format.h"
#include "keys.h"

enum kind { KIND_BOOL, KIND_TIME, KIND_U8, KIND_U16, KIND_U32, KIND_BITS };

/* A key that sets one member of the configuration; with KIND_BITS, the bits in @max of it. */
struct field {
	const char *key;
	size_t offset;
	enum kind kind;
	uint64_t min, max;
};

#define AT(member)	offsetof(struct sim_iol_config, member)

static const struct field fields[] = {
	{ "vendor-id", AT(vendor_id), KIND_U16, 0, 0xffff },
	{ "device-id", AT(device_id), KIND_U32, 0, 0xffffff },
	{ "function-id", AT(function_id), KIND_U16, 0, 0xffff },
	{ "isdu", AT(capability), KIND_BITS, 0, 0x01 },
	{ "operate-code", AT(capability), KIND_BITS, 0, 0x0e },
	{ "preoperate-code", AT(capability), KIND_BITS, 0, 0x30 },
	{ "sio", AT(pd_in), KIND_BITS, 0, PD_SIO },
	{ "page.min-cycle", AT(min_cycle), KIND_U8, 0, 0xff },
	{ "page.capability", AT(capability), KIND_U8, 0, 0xff },
	{ "page.revision", AT(revision), KIND_U8, 0, 0xff },
	{ "page.pd-in", AT(pd_in), KIND_U8, 0, 0xff },
	{ "page.pd-out", AT(pd_out), KIND_U8, 0, 0xff },
	{ "compat.revision", AT(compat.revision), KIND_U8, 0, 0xff },
	{ "compat.device-id", AT(compat.device_id), KIND_U32, 0, 0xffffff },
	{ "compat.min-cycle", AT(compat.min_cycle), KIND_U8, 0, 0xff },
	{ "compat.capability", AT(compat.capability), KIND_U8, 0, 0xff },
	{ "compat.pd-in", AT(compat.pd_in), KIND_U8, 0, 0xff },
	{ "compat.pd-out", AT(compat.pd_out), KIND_U8, 0, 0xff },
	{ "true-lengths", AT(true_lengths), KIND_BOOL },
	{ "legacy-events", AT(legacy_events), KIND_BOOL },
	{ "block", AT(block), KIND_BOOL },
	{ "data-storage", AT(data_storage), KIND_BOOL },
	{ "list-entries", AT(list_entries), KIND_U32, 1, LIST_ENTRIES_MAX },
	{ "response-bits", AT(response_bits), KIND_U32, 1, 100000 },
	{ "gap-bits", AT(gap_bits), KIND_U32, 0, 1000 },
	{ "boot-time", AT(boot_time), KIND_TIME },
	{ "isdu-time", AT(isdu_time), KIND_TIME },
	{ "isdu-busy", AT(isdu_busy), KIND_U32, 0, UINT32_MAX },
	{ "invalid-cycles", AT(invalid_cycles), KIND_U32, 0, UINT32_MAX },
	{ "watchdog", AT(watchdog), KIND_TIME },
};

/* Table B.8 */
static const struct {
	const char *key;
	uint16_t index;
	uint8_t max;
	unsigned int flags;
} strings[] = {
	{ "vendor-name", INDEX_VENDOR_NAME, 64 },
	{ "vendor-text", 0x11, 64 },
	{ "product-name", INDEX_PRODUCT_NAME, 64 },
	{ "product-id", INDEX_PRODUCT_ID, 64 },
	{ "product-text", 0x14, 64 },
	{ "serial", INDEX_SERIAL_NUMBER, 16 },
	{ "hardware-revision", 0x16, 64 },
	{ "firmware-revision", 0x17, 64 },
	{ "application-tag", 0x18, 32, SIM_IOL_WRITE | SIM_IOL_DS },
};

static int set_bits(uint8_t *member, unsigned int mask, const char *value, struct sim_error *err)
{
	unsigned int shift = __builtin_ctz(mask);
	uint64_t number = 0;
	bool flag = false;

	if (mask >> shift == 1 ? sim_parse_bool(value, &flag, err) :
				 sim_parse_uint(value, 0, mask >> shift, &number, err))
		return -1;
	*member = (*member & ~mask) | (number | flag) << shift;
	return 0;
}

static int set_field(struct sim_iol_config *config, const struct field *field, const char *value,
		     struct sim_error *err)
{
	void *member = (char *)config + field->offset;
	uint64_t number;

	if (field->kind == KIND_BOOL)
		return sim_parse_bool(value, member, err);
	if (field->kind == KIND_TIME)
		return sim_parse_time(value, member, err);
	if (field->kind == KIND_BITS)
		return set_bits(member, field->max, value, err);
	if (sim_parse_uint(value, field->min, field->max, &number, err))
		return -1;
	if (field->kind == KIND_U8)
		*(uint8_t *)member = number;
	else if (field->kind == KIND_U16)
		*(uint16_t *)member = number;
	else
		*(uint32_t *)member = number;
	return 0;
}

static int set_rate(struct sim_iol_device *dev, const char *value, struct sim_error *err)
{
	static const unsigned int rates[] = { SIM_IOL_COM1, SIM_IOL_COM2, SIM_IOL_COM3 };
	static const char *const names[] = { "COM1", "COM2", "COM3" };
	int i = parse_choice(value, names, ARRAY_SIZE(names));

	if (i < 0)
		return sim_fail(err, "expected COM1, COM2 or COM3, not '%s'", value);
	dev->config.baud = rates[i];
	return 0;
}

static int set_revision(struct sim_iol_device *dev, const char *value, struct sim_error *err)
{
	static const char *const names[] = { "1.0", "1.1" };
	int i = parse_choice(value, names, ARRAY_SIZE(names));

	if (i < 0)
		return sim_fail(err, "expected 1.0 or 1.1, not '%s'; page.revision takes any value",
				value);
	dev->config.revision = REVISION_LEGACY + i;
	return 0;
}

static int set_min_cycle(struct sim_iol_device *dev, const char *value, struct sim_error *err)
{
	uint64_t time;
	uint8_t code;

	if (sim_parse_time(value, &time, err))
		return -1;
	code = sim_iol_cycle_code(time);
	if (sim_iol_cycle_time(code) != time)
		return sim_fail(err, "MinCycleTime has no code for %s; %.1fms has one", value,
				sim_iol_cycle_time(code) / 1e6);
	dev->config.min_cycle = code;
	return 0;
}

static int set_pd(uint8_t *code, const char *value, struct sim_error *err)
{
	uint64_t bits;

	if (sim_parse_uint(value, 0, 8 * SIM_IOL_MAX_PD, &bits, err))
		return -1;
	*code = (*code & PD_SIO) | sim_iol_pd_code(bits);
	return 0;
}

static int set_inputs(struct sim_iol_device *dev, const char *value, struct sim_error *err)
{
	uint8_t data[SIM_IOL_MAX_PD];
	size_t len;

	if (sim_parse_hex(value, data, sizeof(data), &len, err))
		return -1;
	sim_iol_set_inputs(dev, data, len);
	return 0;
}

/* Keys come in any order, so this waits for the last one. */
int sim_iol_inputs_check(const struct sim_iol_device *dev, struct sim_error *err)
{
	size_t len = sim_iol_pd_len(dev->config.pd_in);

	for (size_t i = len; i < SIM_IOL_MAX_PD; i++)
		if (dev->inputs[i])
			return sim_fail(err, "'inputs' is longer than 'input-bits' allows");
	return 0;
}

int sim_iol_parse_index(const char *text, uint16_t *index, uint8_t *subindex,
			struct sim_error *err)
{
	const char *dot = strchrnul(text, '.');
	char *head = must(strndup(text, dot - text));
	uint64_t first, second = 0;
	bool good = parse_number(head, 0xffff, &first) &&
		    (!*dot || parse_number(dot + 1, 0xff, &second));

	free(head);
	if (!good)
		return sim_fail(err, "expected INDEX or INDEX.SUBINDEX, not '%s'", text);
	*index = first;
	*subindex = second;
	return 0;
}

static int parse_integer(const char *text, const struct sim_iol_param *param, int64_t *value,
			 struct sim_error *err)
{
	bool minus = *text == '-';
	uint64_t size;

	if (!parse_number(text + minus, INT64_MAX, &size) ||
	    (minus ? -(int64_t)size < param->min : (int64_t)size > param->max) ||
	    (minus ? -(int64_t)size > param->max : (int64_t)size < param->min))
		return sim_fail(err, "expected a number from %lld to %lld, not '%s'",
				(long long)param->min, (long long)param->max, text);
	*value = minus ? -(int64_t)size : (int64_t)size;
	return 0;
}

static int parse_value(struct sim_iol_param *param, const char *type, const char *text,
		       struct sim_error *err)
{
	static const char *const types[] = {
		"u8", "u16", "u32", "s8", "s16", "s32", "hex", "string",
	};
	int i = parse_choice(type, types, ARRAY_SIZE(types));
	size_t len = strlen(text);
	int64_t value = 0;

	if (i < 0)
		return sim_fail(err, "expected u8, u16, u32, s8, s16, s32, hex or string, not '%s'",
				type);
	if (i < 6) {
		len = 1 << i % 3;
		param->flags |= SIM_IOL_RANGE | (i >= 3 ? SIM_IOL_SIGNED : 0);
		param->min = i >= 3 ? -(1LL << (8 * len - 1)) : 0;
		param->max = param->min + (1LL << 8 * len) - 1;
		if (parse_integer(text, param, &value, err))
			return -1;
		sim_iol_put_be(param->data, len, value);
	} else if (i == 6) {
		if (sim_parse_hex(text, param->data, sizeof(param->data), &len, err))
			return -1;
	} else {
		if (len > sizeof(param->data))
			return sim_fail(err, "a string has at most %d octets", SIM_IOL_MAX_OBJECT);
		memcpy(param->data, text, len);
		param->max_len = len;
	}
	param->len = len;
	return 0;
}

static int parse_option(struct sim_iol_param *param, const char *word, struct sim_error *err)
{
	const char *min = sim_value_of(word, "min"), *max = sim_value_of(word, "max");
	const char *below = sim_value_of(word, "below"), *len = sim_value_of(word, "len");
	bool integer = param->flags & SIM_IOL_RANGE;
	uint64_t number;

	if (!strcasecmp(word, "ds")) {
		param->flags |= SIM_IOL_DS;
	} else if (!strcasecmp(word, "volatile")) {
		param->flags |= SIM_IOL_VOLATILE;
	} else if (integer && min) {
		return parse_integer(min, param, &param->min, err);
	} else if (integer && max) {
		return parse_integer(max, param, &param->max, err);
	} else if (integer && below) {
		if (sim_parse_uint(below, 1, 0xffff, &number, err))
			return -1;
		param->below = number;
	} else if (!integer && len) {
		if (sim_parse_uint(len, 1, SIM_IOL_MAX_OBJECT, &number, err))
			return -1;
		param->max_len = number;
	} else {
		return sim_fail(err, "expected ds, volatile, %s, not '%s'",
				integer ? "min=N, max=N or below=INDEX" : "or len=N", word);
	}
	return 0;
}

static int set_param(struct sim_iol_device *dev, const char *index, int count, const char **words,
		     struct sim_error *err)
{
	/* Each stands at the value of its flags. */
	static const char *const rights[] = { NULL, "ro", "wo", "rw" };
	int access = count < 3 ? -1 : parse_choice(words[0], rights, ARRAY_SIZE(rights));
	struct sim_iol_param param = { .flags = access };

	if (access < 0)
		return sim_fail(err, "expected access, type and value, as in 'rw u16 500'");
	if (sim_iol_parse_index(index, &param.index, &param.subindex, err) ||
	    parse_value(&param, words[1], words[2], err))
		return -1;
	for (int i = 3; i < count; i++)
		if (parse_option(&param, words[i], err))
			return -1;
	if (param.flags & SIM_IOL_DS && access != (SIM_IOL_READ | SIM_IOL_WRITE))
		return sim_fail(err, "a parameter in Data Storage must be rw");
	return sim_iol_add_param(dev, &param, err);
}

/* "param.INDEX" and "fault.KIND" */
static int set_words(struct sim_iol_device *dev, const char *key, const char *value,
		     struct sim_error *err)
{
	const char *words[SIM_WORDS_MAX] = { sim_after(key, "fault.") };
	char *text = must(strdup(value));
	bool fault = words[0];
	int ret = sim_split_words(text, words, fault, err);

	if (ret >= 0 && fault)
		ret = sim_iol_fault(dev, ret, words, err);
	else if (ret >= 0)
		ret = set_param(dev, sim_after(key, "param."), ret, words, err);
	free(text);
	return ret;
}

int sim_iol_set(struct sim_iol_device *dev, const char *key, const char *value,
		struct sim_error *err)
{
	for (size_t i = 0; i < ARRAY_SIZE(fields); i++)
		if (!strcmp(key, fields[i].key))
			return set_field(&dev->config, &fields[i], value, err);
	for (size_t i = 0; i < ARRAY_SIZE(strings); i++)
		if (!strcmp(key, strings[i].key))
			return sim_iol_add_string(dev, strings[i].index, value, strings[i].max,
						  SIM_IOL_READ | strings[i].flags, err);
	if (!strcmp(key, "rate"))
		return set_rate(dev, value, err);
	if (!strcmp(key, "revision"))
		return set_revision(dev, value, err);
	if (!strcmp(key, "min-cycle"))
		return set_min_cycle(dev, value, err);
	if (!strcmp(key, "input-bits"))
		return set_pd(&dev->config.pd_in, value, err);
	if (!strcmp(key, "output-bits"))
		return set_pd(&dev->config.pd_out, value, err);
	if (!strcmp(key, "inputs"))
		return set_inputs(dev, value, err);
	if (sim_after(key, "param.") || sim_after(key, "fault."))
		return set_words(dev, key, value, err);
	return sim_fail(err, "an IO-Link device has no such key");
}

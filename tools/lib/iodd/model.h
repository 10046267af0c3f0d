/* SPDX-License-Identifier: LGPL-2.1-only */
/* A description in memory. Clauses are those of IEC 61131-9. */
#ifndef LIB_IODD_MODEL_H
#define LIB_IODD_MODEL_H

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <libfieldbus/iodd.h>

#include "../private.h"

#define IODD_ACCESS		(FBUS_IODD_READ | FBUS_IODD_WRITE)
#define IODD_COMPLEX		(FBUS_IODD_RECORD | FBUS_IODD_ARRAY)
#define IODD_INDEX_INPUTS	0x28
#define IODD_TICKS_PER_SECOND	4294967296.0L

/* Wide enough for integers of 64 bits, on most machines */
typedef long double real_t;

/* Memory that is freed all at once */
struct iodd_arena {
	struct iodd_chunk *chunks;
	size_t left, size;
};

struct iodd_text {
	const char *local;
	const char *primary;
};

/* A SingleValue, which may have a label, or a ValueRange; as raw values */
struct iodd_choice {
	uint64_t low, high;
	struct iodd_text label;
};

/* A simple data type. Without choices, all that fits is allowed. */
struct iodd_type {
	enum fbus_iodd_type kind;
	unsigned int bits;
	struct iodd_choice *choices;
	size_t choice_count;
};

/* How a menu shows a number: raw * gradient + offset */
struct iodd_display {
	real_t gradient, offset;
	uint32_t unit;
	enum { IODD_DEC, IODD_HEX, IODD_BIN } base;
	int decimals;			/* or -1 */
};

struct fbus_iodd_item {
	struct fbus_iodd_var *var;
	const struct iodd_type *type;
	struct iodd_text name;
	const char *description, *key;
	uint8_t subindex;
	uint32_t flags;
	unsigned int offset;		/* from the lowest bit of the last octet */
	bool alone;			/* it is a whole parameter, coded as in E.2 */

	const struct iodd_display *display;		/* in force; never NULL */
	const struct iodd_display *layout_display;	/* from a ProcessDataRef */
	unsigned int rank;				/* of the reference that gave @display */

	bool is_condition;
	uint64_t assumed;
};

struct fbus_iodd_var {
	struct iodd_text name;
	const char *id, *description, *key;
	const char *alias;		/* of a layout: the ID of the variable that it fills */
	uint16_t index;
	uint32_t flags;
	size_t size;
	struct fbus_iodd_item *items;
	size_t item_count;
	uint8_t *factory;
	size_t factory_len;
};

/* Holds if @item is NULL. */
struct iodd_condition {
	const struct fbus_iodd_item *item;
	uint64_t value;
};

enum iodd_direction { IODD_IN, IODD_OUT, IODD_DIRECTIONS };

struct iodd_layout {
	struct iodd_condition condition;
	struct fbus_iodd_var *data[IODD_DIRECTIONS];
};

struct iodd_process_data {
	struct fbus_iodd_var *active;
	struct fbus_iodd_var *opaque;	/* index 0x28 or 0x29 while no layout fits */
	struct fbus_iodd_var **slot;	/* its place among the variables */
};

struct iodd_menu {
	unsigned int distance;		/* the fewest false conditions on a way to it */
	bool root;
};

/* A MenuRef */
struct iodd_link {
	struct iodd_menu *from, *to;
	struct iodd_condition condition;
};

/* A VariableRef, or with a subindex a RecordItemRef */
struct iodd_ref {
	const struct iodd_menu *menu;
	struct fbus_iodd_var *var;
	uint8_t subindex;
	const struct iodd_display *display;
};

struct iodd_message {
	uint16_t code;
	const char *name, *description;
};

struct iodd_messages {
	struct iodd_message *list;
	size_t count;
};

struct fbus_iodd {
	struct iodd_arena arena;
	const char *texts[FBUS_IODD_LANGUAGE + 1];
	uint32_t numbers[FBUS_IODD_HAS_DATA_STORAGE + 1];
	uint32_t *other_ids;
	size_t other_id_count;

	struct fbus_iodd_var **vars;
	size_t var_count;
	struct iodd_layout *layouts;
	size_t layout_count;
	struct iodd_process_data process_data[IODD_DIRECTIONS];
	struct iodd_messages events, errors;

	struct iodd_menu *menus;
	struct iodd_link *links;
	struct iodd_ref *refs;
	struct fbus_iodd_item **conditions;
	size_t menu_count, link_count, ref_count, condition_count;
};

#define for_each_item(item, var) \
	for (item = (var)->items; item < (var)->items + (var)->item_count; item++)

/* arena.c; the memory is zeroed, and NULL if there is none */
void *iodd_arena_alloc(struct iodd_arena *arena, size_t size);
void iodd_arena_free(struct iodd_arena *arena);

/* coding.c */
bool iodd_is_octets(const struct iodd_type *type);
bool iodd_is_signed(const struct iodd_type *type);
size_t iodd_size_alone(const struct iodd_type *type);
uint64_t iodd_extend(const struct iodd_type *type, uint64_t raw);
int iodd_get_octets(const struct fbus_iodd_item *item, const void *data, size_t len,
		    uint8_t *octets);
int iodd_put_octets(const struct fbus_iodd_item *item, const void *octets, size_t len, void *data);
int iodd_put_raw(const struct fbus_iodd_item *item, uint64_t raw, void *data);

/* number.c */
real_t iodd_unscaled(const struct iodd_type *type, uint64_t raw);
real_t iodd_scaled(const struct fbus_iodd_item *item, uint64_t raw);
int iodd_nearest(const struct fbus_iodd_item *item, real_t number, uint64_t *raw);
uint64_t iodd_float_bits(float number);
void iodd_limits(const struct iodd_type *type, uint64_t *low, uint64_t *high);
bool iodd_at_most(const struct iodd_type *type, uint64_t a, uint64_t b);
int iodd_allowed(const struct iodd_type *type, uint64_t raw);
const struct iodd_choice *iodd_named(const struct iodd_type *type, uint64_t raw);
real_t iodd_strtold(const char *text, char **end);
int iodd_print(char *text, size_t size, const char *format, ...) __printf(3, 4);

/* format.c */
int iodd_format_number(const struct fbus_iodd_item *item, uint64_t raw, enum fbus_iodd_style style,
		       char *text, size_t size);
int iodd_refuse(struct fbus *fb, const struct fbus_iodd_item *item, int error, const char *value);

/* input.c; @fb may be NULL */
int iodd_parse_number(struct fbus *fb, const struct fbus_iodd_item *item, const char *text,
		      uint64_t *raw);
int iodd_parse_raw(struct fbus *fb, const struct fbus_iodd_item *item, const char *text,
		   uint64_t *raw);
int iodd_parse_octets(const char *text, uint8_t *octets, size_t size);

/* time.c */
real_t iodd_time_seconds(uint64_t raw);
int iodd_format_time(uint64_t raw, char *text, size_t size);
bool iodd_parse_time(const char *text, uint64_t *raw);
bool iodd_parse_duration(const char *text, uint64_t *raw);

/* lookup.c: equal but for case, spaces and punctuation? */
bool iodd_same_name(const char *a, size_t a_len, const char *b, size_t b_len);

/* condition.c */
extern const struct iodd_display iodd_no_display;
const struct iodd_display *iodd_own_display(const struct iodd_type *type);
void iodd_mark_conditional(struct fbus_iodd *iodd);
void iodd_resolve(struct fbus_iodd *iodd);

#endif /* LIB_IODD_MODEL_H */

// SPDX-License-Identifier: LGPL-2.1-only
/* Finds the descriptions in a bundle of files. */
#include "source.h"

#define DESCRIPTIONS_MAX	256

/* A few lines of XML can describe thousands of items. */
#define MEMORY_MAX		(256 << 20)

void fbus_iodd_free(struct fbus_iodd *iodd)
{
	if (iodd)
		iodd_arena_free(&iodd->arena);
	free(iodd);
}

void iodd_found_free(struct iodd_found *found, int count)
{
	for (int i = 0; i < count; i++)
		fbus_iodd_free(found[i].iodd);
	free(found);
}

static bool same(const struct fbus_iodd *a, const struct fbus_iodd *b, enum fbus_iodd_number which)
{
	return a->numbers[which] == b->numbers[which];
}

static bool same_device(const struct fbus_iodd *a, const struct fbus_iodd *b)
{
	return same(a, b, FBUS_IODD_VENDOR_ID) && same(a, b, FBUS_IODD_DEVICE_ID);
}

/* Returns the new count. */
static int keep_newest(struct iodd_found *found, int count, struct iodd_found new)
{
	for (struct iodd_found *old = found; old < found + count; old++) {
		if (!same_device(old->iodd, new.iodd) ||
		    !same(old->iodd, new.iodd, FBUS_IODD_REVISION))
			continue;
		if (strcmp(fbus_iodd_text(new.iodd, FBUS_IODD_RELEASE_DATE),
			   fbus_iodd_text(old->iodd, FBUS_IODD_RELEASE_DATE)) > 0) {
			fbus_iodd_free(old->iodd);
			*old = new;
		} else {
			fbus_iodd_free(new.iodd);
		}
		return count;
	}
	found[count] = new;
	return count + 1;
}

static size_t memory_of(const struct iodd_found *found, int count)
{
	size_t size = 0;

	while (count--)
		size += found[count].iodd->arena.size;
	return size;
}

int iodd_build_all(struct fbus *fb, const char *path, const struct iodd_bundle *bundle,
		   const char *language, struct iodd_found **found)
{
	size_t candidates = bundle->zip ? bundle->count : 1;
	int count = 0, err = 0;

	*found = calloc(DESCRIPTIONS_MAX + 1, sizeof(**found));
	if (!*found)
		return iodd_no_memory(fb);
	for (size_t i = 0; i < candidates && !err; i++) {
		struct iodd_found new = { .file = &bundle->files[i] };

		err = iodd_build(fb, bundle, new.file, language, &new.iodd);
		if (!err)
			count = keep_newest(*found, count, new);
		else if (err == -ENOMSG && bundle->zip)
			err = 0;
		if (count > DESCRIPTIONS_MAX)
			err = lib_fail(fb, EFBIG, "%s holds more than %d IODDs", path,
				       DESCRIPTIONS_MAX);
		if (memory_of(*found, count) > MEMORY_MAX)
			err = lib_fail(fb, EFBIG, "the IODDs in %s need more than 256 MiB of memory",
				       path);
	}
	if (!err && !count)
		err = lib_fail(fb, EINVAL, "%s holds no IODD; zip files within it are not opened",
			       path);
	if (err)
		iodd_found_free(*found, count);
	return err ?: count;
}

/* Vendors pack a device's descriptions for V1.0 and V1.1 together. */
static int take_one(struct fbus *fb, const char *path, struct iodd_found *found, int count,
		    struct fbus_iodd **iodd)
{
	struct iodd_found *best = found;

	for (int i = 1; i < count; i++) {
		if (!same_device(found[i].iodd, best->iodd))
			return lib_fail(fb, ENOTUNIQ,
					"%s describes several devices; unpack it and give one XML file",
					path);
		if (found[i].iodd->numbers[FBUS_IODD_REVISION] >
		    best->iodd->numbers[FBUS_IODD_REVISION])
			best = &found[i];
	}
	*iodd = best->iodd;
	best->iodd = NULL;
	return 0;
}

int fbus_iodd_load(struct fbus *fb, const char *path, const char *language,
		   struct fbus_iodd **iodd)
{
	struct iodd_found *found = NULL;
	struct iodd_bundle bundle;
	int count, err;

	count = iodd_bundle_read(fb, path, &bundle) ?:
		iodd_build_all(fb, path, &bundle, language, &found);
	iodd_bundle_free(&bundle);
	if (count < 0)
		return count;
	err = take_one(fb, path, found, count, iodd);
	iodd_found_free(found, count);
	return err;
}

// SPDX-License-Identifier: GPL-2.0
/* The folder that a command works in. Each finds the same files there. */
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <unistd.h>
#include <sys/stat.h>
#include <common/file.h>

#include "kernel.h"

#define CATALOGUE	"catalogue"

/* A file without @text is read @from the tree, once. */
static struct {
	const char *name, *in_catalogue, *from;
	char *text;
} files[] = {
	{ "sensor.xml", "4660-658188-1.1.xml", "tools/fbsim/iodd/distance-sensor.xml" },
	{ "valves.xml", "4660-658189-1.1.xml", "tools/fbsim/iodd/valve-block.xml" },
	{ "oven.xml", "4660-100-1.1.xml", "selftests/host/iodd/oven.xml" },
	{ "oven-de.xml", "4660-100-1.1-de.xml", "selftests/host/iodd/oven-de.xml" },
	{ "sensor.ini",
	  .text = "[device]\nformat = 1\nvendor-id = 4660\ndevice-id = 658188\nfunction-id = 0\n"
		  "[parameters]\n64 = 0x01f4\n" },
	{ "values.ini",
	  .text = "[device]\nformat = 1\nvendor-id = 4660\ndevice-id = 658188\n"
		  "[parameters]\nswitch-point = 750 mm\nfilter = Slow\n" },
	{ "press.ini", .text = "[master]\nmode = protected\n[slave 1]\nprofile = S-7.0.E\n" },
};

static bool untouched;
static int top, folder;

/* Whatever changes a file or the catalogue syncs it. */
int __wrap_fsync(int fd)
{
	untouched = false;
	return 0;
}

static void set_up(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(files); i++)
		if (files[i].from)
			assert(file_read(files[i].from, TEXT_FILE_MAX, &files[i].text) > 0);
	top = open(".", O_PATH);
	folder = open(fuzz_folder(), O_PATH);
	setenv("FIELDBUS_IODD_DIR", CATALOGUE, 1);
	unsetenv("FIELDBUS_LANGUAGE");
	setenv("TZ", "UTC0", 1);
}

static int remove_below(const char *path, const struct stat *stat, int type, struct FTW *at)
{
	return at->level ? remove(path) : 0;
}

static void write_file(const char *prefix, const char *name, const char *text)
{
	char path[64];

	snprintf(path, sizeof(path), "%s%s", prefix, name);
	assert(!file_replace(path, text, strlen(text)));
}

void folder_enter(void)
{
	if (!folder)
		set_up();
	assert(!fchdir(folder));
	if (untouched)
		return;

	assert(!nftw(".", remove_below, 4, FTW_DEPTH | FTW_PHYS | FTW_MOUNT));
	assert(!mkdir(CATALOGUE, 0700));
	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		write_file("", files[i].name, files[i].text);
		if (files[i].in_catalogue)
			write_file(CATALOGUE "/", files[i].in_catalogue, files[i].text);
	}
	untouched = true;
}

void folder_leave(void)
{
	assert(!fchdir(top));
}

// SPDX-License-Identifier: GPL-2.0
/* Each allocation of setting a line up and using it fails in turn. Needs the debug kernel. */
#include <fcntl.h>
#include <common/text.h>

#include "buses.h"
#include "harness.h"

#define FAIL_NTH	"/proc/thread-self/fail-nth"
#define DEBUGFS		"/sys/kernel/debug/"

static int write_text(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY), err = write(fd, text, strlen(text)) < 0 ? -errno : 0;

	close(fd);
	return err;
}

/* Only what a module asks for, directly or through a few calls: not each sysfs file of a device. */
static bool aim_at_modules(const char *allocator)
{
	static const char *const settings[][2] = {
		{ "ignore-gfp-wait", "0" }, { "verbose", "0" }, { "stacktrace-depth", "8" },
		{ "require-start", "0xffffffffa0000000" }, { "require-end", "0xffffffffff000000" },
	};
	char path[96];

	for (int i = 0; i < ARRAY_SIZE(settings); i++) {
		snprintf(path, sizeof(path), DEBUGFS "%s/%s", allocator, settings[i][0]);
		if (write_text(path, settings[i][1]))
			return false;
	}
	return true;
}

/* Returns the file that fail_at() and was_reached() take, or -1. */
static int prepare_faults(void)
{
	if (!aim_at_modules("failslab") || !aim_at_modules("fail_page_alloc") ||
	    write_text(DEBUGFS "fail_page_alloc/min-order", "0"))
		return -1;
	return open(FAIL_NTH, O_RDWR);
}

static bool fail_at(int control, int nth)
{
	char text[16];

	return write(control, text, snprintf(text, sizeof(text), "%d", nth)) > 0;
}

static bool was_reached(int control)
{
	char left[16] = "";

	return pread(control, left, sizeof(left), 0) > 0 && fail_at(control, 0) && left[0] == '0';
}

/* This and the next return the first error. */
static int use_socket(struct fbus *fb, int ifindex, const struct bus *bus, int kind)
{
	int fd = fbus_socket(fb, kind, ifindex, bus->station), err = 0;

	if (fd < 0)
		return fd;
	if (kind == FBUS_CYCLIC)
		err = claim(fd, bus->station, 1 << 24, NSEC_PER_SEC, 0);
	else if (kind == FBUS_ACYCLIC)
		err = send_read(fd, bus);
	close(fd);
	return err;
}

static int use_line(struct fbus *fb, int ifindex, const struct bus *bus)
{
	static char state[FIELDBUS_STATE_MAX];
	const struct fbus_image *image;
	struct fbus_line_info line;
	uint64_t generation;
	int ret = fbus_line_start(fb, ifindex);

	for (int kind = FBUS_CYCLIC; !ret && kind <= FBUS_EVENT; kind++)
		ret = use_socket(fb, ifindex, bus, kind);
	ret = ret ?: fbus_map(fb, ifindex, &image);
	if (ret)
		return ret;
	fbus_unmap(image);
	ret = fbus_line_get(fb, ifindex, &line);
	if (!ret && line.has_state)
		ret = fbus_state_get(fb, ifindex, state, &generation);
	return ret < 0 ? ret : fbus_detach(fb, ifindex);
}

FIXTURE(bus) {
	int control;
};

#include "each-bus.h"

FIXTURE_SETUP(bus)
{
	self->control = prepare_faults();
	if (self->control < 0)
		SKIP(return, "this kernel cannot inject faults");
}

FIXTURE_TEARDOWN(bus)
{
}

TEST_F_TIMEOUT(bus, stays_usable_whichever_allocation_fails, 600)
{
	int pty = posix_openpt(O_RDWR | O_NOCTTY), failures = 0, nth = 0, err;
	const struct fbus_attach attach = { ptsname(pty), variant->bus->number, "short" };
	struct fbus *spare = fbus_open();
	bool reached = true;

	ASSERT_EQ(0, unlockpt(pty));
	while (reached) {
		struct fbus *fb = fbus_open();
		int ifindex;

		ASSERT_TRUE(fail_at(self->control, ++nth));
		ifindex = fbus_attach(fb, &attach);
		err = ifindex < 0 ? ifindex : use_line(fb, ifindex, variant->bus);
		reached = was_reached(self->control);
		failures += !!err;
		fbus_close(fb);

		ifindex = if_nametoindex(attach.name);
		if (ifindex)
			ASSERT_EQ(0, fbus_detach(spare, ifindex)) TH_LOG("allocation %d", nth);
	}
	TH_LOG("%d allocations, of which %d are needed", nth - 1, failures);
	EXPECT_EQ(0, err);
	EXPECT_GT(failures, 10);
}

FIXTURE(chip) {
	int control;
};

FIXTURE_VARIANT(chip) {
	const char *driver, *plant;
};

FIXTURE_VARIANT_ADD(chip, max14819) { "max14819", "[port]\nbus=iolink\nphy=max14819\n" };
FIXTURE_VARIANT_ADD(chip, asi4u) { "fieldbus-asi-spi", "[port]\nbus=asi\nphy=asi4u\n" };

FIXTURE_SETUP(chip)
{
	FILE *plant;

	self->control = prepare_faults();
	if (self->control < 0)
		SKIP(return, "this kernel cannot inject faults");
	plant = fopen("/tmp/chip.ini", "w");
	ASSERT_TRUE(plant && fputs(variant->plant, plant) >= 0 && !fclose(plant));
	ASSERT_TRUE(fbsim("start /tmp/chip.ini --reply-allowance 20ms"));
}

FIXTURE_TEARDOWN_PARENT(chip)
{
	plant_stop();
}

TEST_F_TIMEOUT(chip, can_be_probed_again_whichever_allocation_fails, 600)
{
	char *bind = text_format("/sys/bus/spi/drivers/%s/bind", variant->driver);
	char *unbind = text_format("/sys/bus/spi/drivers/%s/unbind", variant->driver);
	char *device = realpath("/sys/class/net/port/device", NULL);
	int failures = 0, nth = 0, err;
	bool reached = true;

	ASSERT_NE(NULL, device);
	device = strrchr(device, '/') + 1;
	for (err = 0; reached; failures += !!err) {
		if (!err)
			ASSERT_EQ(0, write_text(unbind, device));
		ASSERT_EQ(0, if_nametoindex("port"));
		ASSERT_TRUE(fail_at(self->control, ++nth));
		err = write_text(bind, device);
		reached = was_reached(self->control);
	}
	TH_LOG("%d allocations, of which %d are needed", nth - 1, failures);
	EXPECT_EQ(0, err);
	EXPECT_NE(0, if_nametoindex("port"));
	EXPECT_GT(failures, 10);
}

TEST_HARNESS_MAIN

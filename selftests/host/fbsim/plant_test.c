// SPDX-License-Identifier: GPL-2.0
/* Plants as people write and save them. */
#include <ctype.h>
#include <kselftest_harness.h>
#include <sys/mman.h>

#include "../fbsim-command.h"
#include "fbsim/dcon/bus.h"
#include "fbsim/iolink/bus.h"
#include "fbsim/max14819/model.h"

static bool load_octets(const void *data, size_t len)
{
	int fd = memfd_create("plant", 0);
	char path[32];
	bool loaded;

	if (write(fd, data, len) != len)
		abort();
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	sim_plant_free(&plant);
	loaded = sim_plant_load(&plant, path, 0);
	close(fd);
	return loaded;
}

static bool load(const char *text)
{
	return load_octets(text, strlen(text));
}

/* "LINE: cause", or "" if the plant is taken */
static const char *mistake(const char *text)
{
	return load(text) ? "" : strchr(plant.config.error, ':') + 1;
}

static const char four_buses[] =
	"[iol0]\nbus = iolink\nphy = pty\n"
	"[sensor]\nline = iol0\nrate = com3\nfault.isdu = busy\n"
	"param.0x40 = rw u16 500 min=50 max=4000 ds volatile\n"
	"[iol1]\nbus = iolink\nphy = max14819\nphy.miso = high\nphy.spi-errors = always\n"
	"phy.property.flag = yes\n"
	"[asi0]\nbus = asi\n"
	"[left_gripper]\nline = asi0\naddress = 5b\nprofile = s-7.a.5\nparameters = none\n"
	"channels = 0x10, -2\n"
	"[dcon0]\nbus = dcon\n"
	"[meter]\nline = dcon0\naddress = 1a\ntype = frequency\nfault.lose = always after=2\n"
	"[cnet0]\nbus = componet\n"
	"[main_hall]\nline = cnet0\nkind = repeater\n"
	"[drive]\nline = cnet0\nkind = word-mix\nbehind = main_hall\n"
	"attribute.0x64.1.1 = rw 0a 0b ramp=2 len=8\n";

FIXTURE(spelling) {};

FIXTURE_VARIANT(spelling)
{
	bool upper, spaces, crlf, bom, utf16;
};

FIXTURE_VARIANT_ADD(spelling, plain) {};
FIXTURE_VARIANT_ADD(spelling, upper_case) { .upper = true };
FIXTURE_VARIANT_ADD(spelling, stray_spaces) { .spaces = true };
FIXTURE_VARIANT_ADD(spelling, bom_and_crlf) { .bom = true, .crlf = true };
FIXTURE_VARIANT_ADD(spelling, utf16) { .utf16 = true, .crlf = true };

FIXTURE_SETUP(spelling)
{
	char text[8 * sizeof(four_buses)], *end = text;
	uint16_t wide[sizeof(text)] = { 0xfeff };

	end = stpcpy(end, variant->bom ? "\ufeff" : "");
	for (const char *c = four_buses; *c; c++) {
		if (variant->spaces && strchr(" ]\n", *c))
			end = stpcpy(end, "  ");
		if (variant->crlf && *c == '\n')
			*end++ = '\r';
		*end++ = variant->upper ? toupper(*c) : *c;
		if (variant->spaces && strchr("[\n", *c))
			*end++ = '\t';
	}
	for (int i = 0; i < end - text; i++)
		wide[1 + i] = text[i];
	if (variant->utf16)
		load_octets(wide, 2 * (1 + end - text));
	else
		load_octets(text, end - text);
	ASSERT_STREQ("", plant.config.error ?: "");
}

FIXTURE_TEARDOWN(spelling)
{
	sim_plant_free(&plant);
}

TEST_F(spelling, changes_no_value)
{
	struct sim_iol_unit *sensor = sim_plant_device(&plant, "sensor")->model;
	struct sim_dcon_unit *meter = sim_plant_device(&plant, "meter")->model;
	const struct sim_chance *lose = &meter->module->faults.chance[SIM_DCON_LOSE];
	const struct sim_spi *spi = plant.ptys[1].spi;

	EXPECT_EQ(SIM_IOL_COM3, sim_iol_config(sensor->dev)->baud);
	EXPECT_EQ(SIM_IOL_ISDU_BUSY, sim_iol_faults(sensor->dev)->isdu);
	EXPECT_SAYS("param sensor 0x40", "\"data\":\"01f4\"");
	EXPECT_SAYS("teach sensor 0x40 0031", "0x8032");

	EXPECT_TRUE(spi->absent && spi->idle == 0xff && spi->fail_one_in == 1);
	/* The port's "reg" and "label" come first. */
	EXPECT_STREQ("flag", spi->chip.board.properties[2].name);
	EXPECT_EQ(SPI_MOCK_BOOL, spi->chip.board.properties[2].type);

	EXPECT_SAYS("show asi0:Left_Gripper", "\"address\":\"5B\",\"profile\":\"S-7.A.5\"");
	EXPECT_SAYS("show left-gripper", "\"parameters\":\"\"");
	EXPECT_SAYS("analog left-gripper", "\"inputs\":[16,-2],\"outputs\":[null]");

	EXPECT_SAYS("show meter", "\"address\":\"1A\",\"type\":\"frequency\"");
	EXPECT_TRUE(lose->on && !lose->count && lose->skip == 2);

	EXPECT_SAYS("show drive", "\"layer\":2");
	EXPECT_SAYS("param drive 0x64.1.1", "\"data\":\"0a0b0001\"");
}

TEST(a_mistake_is_named_with_its_own_line)
{
	EXPECT_STREQ("3: master.baud: the rates are 1200, 2400, 4800, 9600, 19200, 38400, 57600 and 115200, not 300",
		     mistake("[dcon0]\nbus = dcon\nmaster.baud = 300\n"));
	EXPECT_STREQ("5: fault.lose: the closing quote is missing",
		     mistake("[dcon0]\nbus = dcon\n[a]\nline = dcon0\nfault.lose = \"1\n"));
	EXPECT_STREQ("5: attribute.9.1.1: expected at most 0 octets, not '01'",
		     mistake("[c]\nbus = componet\n[a]\nline = c\n"
			     "attribute.9.1.1 = ramp=65535 01\n"));
	EXPECT_STREQ("5: attribute.9.1.1: expected a number from 1 to 65534, not '65535'",
		     mistake("[c]\nbus = componet\n[a]\nline = c\n"
			     "attribute.9.1.1 = 01 ramp=65535\n"));
	EXPECT_STREQ("3: [a]: 'inputs' is longer than 'input-bits' allows",
		     mistake("[i]\nbus = iolink\n[a]\nline = i\ninputs = 0102\ninput-bits = 8\n"));
}

TEST(a_slave_whose_store_erases_begins_at_its_address)
{
	ASSERT_TRUE(load("[asi0]\nbus = asi\n"
			 "[a]\nline = asi0\naddress = 7\nprofile = S-7.0.E\nstore-erases = yes\n"));
	EXPECT_SAYS("show a", "\"stored_address\":7");
}

TEST(a_second_port_keeps_the_chip_keys_of_the_first)
{
	const struct sim_max *max;

	ASSERT_TRUE(load("[iol0]\nbus = iolink\nphy = max14819\nphy.supply = off\n"
			 "[iol1]\nbus = iolink\nphy = max14819\n"));
	max = plant.ptys[1].spi->chip.priv;
	EXPECT_FALSE(max->supplied);
}

TEST(devices_at_a_new_chip_have_no_power)
{
	ASSERT_TRUE(load("[iol0]\nbus = iolink\nphy = max14819\n[a]\nline = iol0\n"
			 "[iol1]\nbus = iolink\nphy = max14819\n[b]\nline = iol1\n"));
	EXPECT_TRUE(((struct sim_max *)plant.ptys[0].spi->chip.priv)->supplied);
	for (int i = 0; i < 2; i++)
		plant.ptys[i].line.bus->start(&plant.ptys[i].line, 1);
	EXPECT_SAYS("status iol0", "\"mode\":\"off\"");
	EXPECT_SAYS("status iol1", "\"mode\":\"off\"");
}

TEST_HARNESS_MAIN

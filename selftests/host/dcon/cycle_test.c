// SPDX-License-Identifier: GPL-2.0
/* Polling: its rate, absent modules, and replies that are damaged or late */
#include "fixture.h"

/* The default, and the longest exchange at 115200 bit/s */
#define TIMEOUT	(50 * MS + 3 * MS)

static double share_of_wire(ktime_t duration)
{
	struct sim_dcon_traffic traffic;

	sim_dcon_clear(rig.wire);
	rig_run(duration);
	traffic = sim_dcon_traffic(rig.wire, rig.now);
	return (double)traffic.reading_time / traffic.elapsed;
}

static void restart(unsigned int baud, bool echo)
{
	rig_exit();
	rig_init(baud, echo);
}

TEST_F(line, readings_of_32_modules_fill_nine_tenths_of_the_wire)
{
	rig.still = true;
	rig_plant(32);
	EXPECT_LE(900, (int)(1000 * share_of_wire(3 * SECOND)));
	for (int address = 1; address <= 32; address++)
		EXPECT_EQ(0, rig.stations[address].gaps);
	EXPECT_EQ(0, rig.foreign);

	restart(9600, false);
	rig_plant(32);
	EXPECT_LE(900, (int)(1000 * share_of_wire(20 * SECOND)));
}

TEST_F(line, a_dead_module_costs_one_time_out_now_and_then)
{
	u64 cycle;

	rig_plant(32);
	rig_cycles(5);
	cycle = rig.cycle_max;
	sim_dcon_power(rig.modules[7], rig.now, false);
	rig_cycles(2);
	EXPECT_EQ(-1, rig_value(7, 0));
	rig_run(2 * SECOND);
	EXPECT_FALSE(rig.stations[7].present);
	EXPECT_EQ(DCON_FAULT_NO_REPLY, rig.master.modules[7].fault);

	COUNTER(TIMEOUTS) = 0;
	rig.cycle_max = 0;
	rig_run(10 * SECOND);
	EXPECT_LE(COUNTER(TIMEOUTS), 10);
	EXPECT_LE(rig.cycle_max, cycle + TIMEOUT);
	for (int address = 1; address <= 32; address++)
		EXPECT_EQ(address == 7, rig.stations[address].gaps > 0);

	/* It is silent for its self-test, and found soon after. */
	sim_dcon_power(rig.modules[7], rig.now, true);
	rig_run(6900 * MS);
	EXPECT_FALSE(rig.stations[7].present);
	rig_run(1500 * MS);
	EXPECT_EQ(0, rig_value(7, 0));
}

TEST_F(line, many_dead_modules_cost_no_more_than_one)
{
	rig_plant(2);
	for (int address = 3; address <= 32; address++)
		rig_poll(address, DCON_MODEL_NL_2C, true);
	rig_cycles(2);
	COUNTER(TIMEOUTS) = 0;
	rig_run(5 * SECOND);
	EXPECT_LE(COUNTER(TIMEOUTS), 5);
}

TEST_F(line, a_line_that_is_powered_up_is_found_at_once)
{
	rig_plant(8);
	for (int address = 1; address <= 8; address++)
		rig_fault(address, "restart");
	rig_run(6 * SECOND);
	EXPECT_EQ(0, rig.master.present);
	rig_run(1500 * MS);
	EXPECT_EQ(8, rig.master.present);
}

TEST_F(line, damaged_replies_are_counted_and_never_become_values)
{
	static const char *const faults[] = { "digit 1/10", "flip 1/10", "cut 1/10", "extra 1/10" };

	rig.still = true;
	rig_plant(4);
	rig_fault(2, "digit 5");
	rig_run(SECOND);
	EXPECT_EQ(5, COUNTER(CHECKSUM_ERRORS));
	EXPECT_EQ(5, rig.master.module_counters[2][DCON_MODULE_DAMAGED]);

	for (int i = 0; i < 4; i++)
		rig_fault(i + 1, faults[i]);
	rig_run(10 * SECOND);
	EXPECT_EQ(0, rig.foreign);
	EXPECT_LT(100, COUNTER(CHECKSUM_ERRORS));
	EXPECT_LT(1000, COUNTER(READINGS));
	EXPECT_EQ(0, rig.stations[1].losses);
}

/* This is why dconctl warns, and it shows that the test above can fail. */
TEST_F(line, without_checksums_a_wrong_digit_is_a_wrong_value)
{
	rig.still = true;
	rig_plug(1);
	rig_set(1, "checksum", "no");
	rig_poll(1, DCON_MODEL_NL_2C, false);
	rig_cycles(1);
	rig_fault(1, "digit 1/10");
	rig_run(SECOND);
	EXPECT_LT(0, rig.foreign);
}

TEST_F(line, one_damaged_reply_is_repeated_within_the_cycle)
{
	rig_plant(3);
	for (int after = 0; after < 8; after++) {
		char fault[32];

		sprintf(fault, "digit 1 after=%d", after);
		rig_fault(2, fault);
		rig_cycles(6);
	}
	EXPECT_EQ(8, COUNTER(CHECKSUM_ERRORS));
	for (int address = 1; address <= 3; address++)
		EXPECT_EQ(0, rig.stations[address].gaps);
}

/* The step is no multiple of a character, so the reply meets every phase of an exchange. */
static void sweep_late_readings(struct __test_metadata *_metadata, const char *kind,
				const char *neighbour, unsigned int from_us, unsigned int to_us)
{
	for (unsigned int us = from_us; us < to_us; us += 370) {
		char fault[32];

		restart(115200, false);
		rig.still = true;
		rig_plant(3);
		sprintf(fault, "%s %uus 1", kind, us);
		rig_fault(2, fault);
		if (neighbour)
			rig_fault(3, neighbour);
		rig_run(us * NSEC_PER_USEC + 200 * MS);
		EXPECT_EQ(0, rig.foreign) TH_LOG("%s", fault);
		EXPECT_LE(1, COUNTER(TIMEOUTS));
	}
}

TEST_F(line, a_late_reading_is_never_credited_to_another_channel)
{
	sweep_late_readings(_metadata, "held", NULL, 52000, 75000);
	sweep_late_readings(_metadata, "late", NULL, 52000, 75000);
	sweep_late_readings(_metadata, "held", NULL, 300000, 306000);
	sweep_late_readings(_metadata, "late", NULL, 300000, 306000);
}

TEST_F(line, a_reading_that_is_seconds_late_is_not_credited_either)
{
	sweep_late_readings(_metadata, "held", NULL, 2000000, 2012000);
	sweep_late_readings(_metadata, "late", NULL, 2000000, 2012000);
}

TEST_F(line, a_late_reading_is_not_credited_to_a_module_that_has_just_died)
{
	sweep_late_readings(_metadata, "held", "silent", 52000, 75000);
	sweep_late_readings(_metadata, "late", "silent", 52000, 75000);
}

/* Module 3 loses each of its replies in turn, so one late reading has none to displace. */
TEST_F(line, a_late_reading_is_not_credited_to_a_module_whose_reply_is_lost)
{
	for (int after = 0; after < 8; after++) {
		char fault[32];

		sprintf(fault, "deaf 1 after=%d", after);
		sweep_late_readings(_metadata, "held", fault, 52000, 75000);
		sweep_late_readings(_metadata, "late", fault, 52000, 75000);
	}
}

TEST_F(line, a_counter_that_runs_is_read_while_another_reading_is_owed)
{
	s64 before;

	rig_plant(2);
	rig_set(1, "frequency0", "10000");
	sim_dcon_power(rig.modules[2], rig.now, false);
	rig_run(300 * MS);
	before = rig_value(1, 0);
	rig_run(500 * MS);

	/* A cycle takes up to one time-out. */
	EXPECT_LE(4400, rig_value(1, 0) - before);
	EXPECT_GE(5600, rig_value(1, 0) - before);
	EXPECT_EQ(0, rig.stations[1].gaps);
}

TEST_F(line, a_reading_that_nobody_owes_is_not_credited_either)
{
	rig.still = true;
	rig_plant(3);
	for (int i = 0; i < 200; i++) {
		rig_run((i % 2 ? 0 : 1300 * MS) + i * 67 * NSEC_PER_USEC);
		rig_hear(">0000001ED4\r");
		rig_cycles(2);
	}
	EXPECT_EQ(0, rig.foreign);
	EXPECT_LT(100, COUNTER(READINGS_DISCARDED));

	/* The master could not know that the true reply was still to come. */
	sim_dcon_clear(rig.wire);
}

TEST_F(line, a_module_that_is_always_late_gives_no_values_and_spoils_none)
{
	rig.still = true;
	rig_plant(3);
	rig_fault(2, "held 60ms");
	rig_run(5 * SECOND);
	EXPECT_EQ(0, rig.foreign);
	EXPECT_FALSE(rig.stations[2].present);
	EXPECT_EQ(0, rig.stations[1].losses + rig.stations[3].losses);

	rig.master.allowance_ns = 20 * MS;
	rig_run(3 * SECOND);
	EXPECT_EQ(rig_count(2, 1), rig_value(2, 1));
}

TEST_F(line, replies_may_come_in_pieces_and_after_an_echo)
{
	for (int echo = 0; echo < 3; echo++) {
		/* The last port echoes without having been declared to. */
		restart(9600, echo == 1);
		sim_dcon_set_echo(rig.wire, echo);
		rig_plant(2);
		rig_fault(1, "pieces 1");
		rig_fault(2, "pieces 5 15ms");
		rig_run(2 * SECOND);
		EXPECT_EQ(0, rig.stations[1].gaps + rig.stations[2].gaps);
		EXPECT_EQ(0, COUNTER(STRAY_REPLIES) + COUNTER(FORMAT_ERRORS));
		EXPECT_EQ(0, COUNTER(ECHO_ERRORS));
	}
}

TEST_F(line, a_missing_echo_and_a_dead_port_are_named)
{
	restart(115200, true);
	rig_plant(1);
	sim_dcon_set_echo(rig.wire, false);
	rig_run(SECOND);
	EXPECT_EQ(DCON_FAULT_ECHO, rig.master.modules[1].fault);
	EXPECT_FALSE(rig.stations[1].present);

	rig.send_error = -EIO;
	rig_run(SECOND);
	EXPECT_EQ(DCON_FAULT_PHY, rig.master.modules[1].fault);
	EXPECT_GT(50, COUNTER(SEND_ERRORS));
}

TEST_F(line, a_character_that_the_uart_faults_spoils_its_frame)
{
	static const u8 faults[12] = { [4] = 1 };

	rig.script = "$012B7\r";
	rig.scripted = "";
	rig_submit("$012", DCON_REQUEST_CHECKSUM, 0);
	while (!rig.script_hits)
		rig_step();
	dcon_receive(&rig.master, (const u8 *)"!01500640B1\r", faults, 12, rig.now);
	EXPECT_EQ(1, COUNTER(UART_ERRORS));
	EXPECT_FALSE(rig.done);
}

TEST_F(line, a_babbling_line_stops_neither_heartbeat_nor_loss)
{
	u64 before;

	rig_plant(1);
	before = COUNTER(HEARTBEATS);
	for (int i = 0; i < 2000; i++) {
		rig_hear("0123456789");
		rig_run(MS);
	}
	EXPECT_LE(before + 6, COUNTER(HEARTBEATS));
	EXPECT_FALSE(rig.stations[1].present);
	sim_dcon_clear(rig.wire);
}

TEST_F(line, two_modules_at_one_address_are_not_taken_for_none)
{
	rig_plug(2);
	rig_set(2, "address", "01");
	rig_plug(1);
	EXPECT_EQ(FBUS_STATUS_BAD_ANSWER, rig_command("$012", DCON_REQUEST_CHECKSUM));
}

TEST_F(line, a_module_with_other_settings_hears_only_the_probe)
{
	rig_plug(1);
	rig_set(1, "checksum", "no");
	rig_poll(1, DCON_MODEL_NL_2C, true);
	rig_run(SECOND);
	EXPECT_EQ(0, rig_state(1)->requests);
	EXPECT_EQ(FBUS_STATUS_NO_STATION, rig_command("$011L", 0));
}

static void overflow_and_reset(struct __test_metadata *_metadata)
{
	rig_cycles(1);
	EXPECT_REPLY("$013000002000", 0, "!01");
	rig_cycles(2);
	rig_set(1, "pulses0", "5000");
	for (int i = 0; i < 2 && rig_value(1, 0) == rig_count(1, 0); i++)
		rig_cycles(1);
	EXPECT_EQ(-1, rig_value(1, 0));
	EXPECT_EQ(DCON_STATUS_OVERFLOW(0), STATUS(1));
	rig_cycles(20);
	EXPECT_EQ(-1, rig_value(1, 0));
	EXPECT_EQ(rig_count(1, 1), rig_value(1, 1));
	EXPECT_EQ(1, EVENTS(1, OVERFLOW));

	EXPECT_REPLY("$0160", 0, "!01");
	rig_cycles(3);
	EXPECT_EQ(0, rig_value(1, 0));
	EXPECT_EQ(0, STATUS(1));
}

TEST_F(line, an_overflow_makes_the_count_invalid_in_the_same_cycle)
{
	rig_plant(1);
	overflow_and_reset(_metadata);

	restart(115200, false);
	rig_plant(1);
	rig_set(1, "past-maximum", "restart");
	overflow_and_reset(_metadata);

	restart(115200, false);
	rig_plug(1);
	rig_set(1, "model", "adam-4080");
	rig_poll(1, DCON_MODEL_ADAM_4080, true);
	overflow_and_reset(_metadata);
}

TEST_F(line, a_count_is_never_shown_as_a_frequency)
{
	rig_plant(2);
	rig_set(1, "frequency0", "50");
	rig_submit("%0101510A40", 0, 0);
	for (int i = 0; i < 400; i++) {
		rig_cycles(1);
		if (rig_value(1, 0) >= 0)
			EXPECT_EQ(rig_value(1, 0) <= 50, !!(STATUS(1) & DCON_STATUS_FREQUENCY));
	}
	EXPECT_EQ(50, rig_value(1, 0));
}

TEST_F(line, one_channel_can_be_polled_alone)
{
	const struct dcon_module_config config = { DCON_MODEL_NL_2C, BIT(1), true };
	const char *why;

	rig_plant(1);
	ASSERT_EQ(0, dcon_module_set(&rig.master, 1, &config, rig.now, &why));
	rig_cycles(2);
	EXPECT_EQ(-1, rig_value(1, 0));
	EXPECT_EQ(rig_count(1, 1), rig_value(1, 1));
}

TEST_F(line, the_stored_state_has_a_fixed_format_and_is_checked)
{
	static const u8 state[] = {
		1, 3, 0x00, 0x64, 0x01, 0xf4, 0x00, 0x00, 0x4b, 0x00,
		0x01, 0, 3, 1, 2,
		0xa0, 1, 1, 0, 0,
	};
	static const u8 wrong[][2] = {
		{ 0, 2 }, { 1, 11 }, { 3, 0 }, { 9, 1 }, { 11, 2 }, { 12, 0 }, { 12, 4 }, { 13, 2 },
		{ 14, 3 }, { 15, 1 },
	};
	u8 buf[FIELDBUS_STATE_MAX];
	const char *why;

	rig.phy.baud = 0;
	for (size_t i = 0; i < ARRAY_SIZE(wrong); i++) {
		memcpy(buf, state, sizeof(state));
		buf[wrong[i][0]] = wrong[i][1];
		EXPECT_EQ(-EINVAL, dcon_state_load(&rig.master, buf, sizeof(state), rig.now, &why));
	}
	EXPECT_EQ(-EINVAL, dcon_state_load(&rig.master, state, sizeof(state) - 1, rig.now, &why));
	EXPECT_EQ(-EINVAL, dcon_state_load(&rig.master, state, 5, rig.now, &why));
	EXPECT_EQ(0, rig.master.polled);

	ASSERT_EQ(0, dcon_state_load(&rig.master, state, sizeof(state), rig.now, &why));
	EXPECT_EQ(19200, rig.master.settings.baud);
	EXPECT_EQ(DCON_MODEL_ADAM_4080, rig.master.modules[0xa0].config.model);
	ASSERT_EQ(sizeof(state), dcon_state_get(&rig.master, buf));
	EXPECT_EQ(0, memcmp(state, buf, sizeof(state)));

	/* The rate given at attaching wins. */
	restart(1200, false);
	ASSERT_EQ(0, dcon_state_load(&rig.master, state, sizeof(state), rig.now, &why));
	EXPECT_EQ(1200, rig.master.settings.baud);
}

TEST_HARNESS_MAIN

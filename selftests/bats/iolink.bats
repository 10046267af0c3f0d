#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# iolctl, the IO-Link master and its UART PHY, against simulated devices.
# shellcheck disable=SC2154 # the helpers set pid

load helpers
load iolink

setup() {
	cd "$BATS_TEST_TMPDIR" || return
}

teardown() {
	stop_all
}

@test "iolink: status, inputs and parameters of a sensor" {
	start_sensor application-tag=none
	json_is '.line == "iol0" and .state == "operate" and .rate == "COM3" and
		.vendor_id == 4660 and .device_id == 658188 and .serial_number == "S42" and
		.cycle_us >= 2300 and .diagnosis == []' iolctl --json status iol0
	says 'operate*Example Sensors*Distance sensor' iolctl status
	says '{"valid":true,"data":"03e8"}' iolctl --json inputs iol0
	says '{"index":21,"subindex":0,"data":"533432"}' iolctl --json read iol0 21
	says '"Distance sensor"' iolctl read iol0 ProductName
	says 0x12 iolctl read iol0 0.8

	iolctl write iol0 0x40 0x0258
	says '0x0258  600' iolctl read iol0 64
	iolctl write iol0 application-specific-tag 'Press 3'
	says 50726573732033 fbsim param iol0 24
	fbsim report
}

@test "iolink: refusals name their cause" {
	start_sensor
	fails 1 'index 99: the device refused: no such index (0x8011)' iolctl read iol0 99
	fails 1 'value too high (0x8031)' iolctl write iol0 64 u16:5000
	fails 1 'index 3 belongs to the master' iolctl read iol0 3.2
	fails 1 'index 0 cannot be written' iolctl write iol0 0.1 0x98
	fails 2 'u16:500' iolctl write iol0 64 1000
	fails 1 'no outputs' iolctl outputs iol0 0x01
	if [ -z "${FBSIM_PHY:-}" ]; then
		fails 1 'cannot read C/Q' iolctl config iol0 --mode di
		fails 1 'cannot switch L+' iolctl restart iol0 --power-off 1s
	fi
	fails 2 '0.4ms to 132.8ms' iolctl config iol0 --cycle 0.3ms

	says '"valid":true' as_nobody iolctl --json inputs iol0
	fails 1 CAP_NET_RAW as_nobody iolctl read iol0 21
	fails 1 CAP_NET_ADMIN as_nobody iolctl config iol0 --mode deactivated
	iolctl backup iol0 set.ini
	iolctl line iol0 --group 4242
	GROUP=4242 says S42 as_nobody iolctl read iol0 21
	GROUP=4242 fails 1 CAP_NET_ADMIN as_nobody iolctl restore iol0 - <set.ini
}

@test "iolink: a block takes effect whole or not at all" {
	start_sensor
	fails 1 'conflicts' iolctl write iol0 64 u16:2000
	iolctl write iol0 64 u16:2000 65 u16:3000
	fails 1 'nothing was changed; at index 65.0*too few' iolctl write iol0 64 u16:100 65 u8:1
	fails 1 'nothing was changed; at the end*0x8041' iolctl write iol0 64 u16:100 65 u16:99
	says 07d0 fbsim param iol0 64
	says 0bb8 fbsim param iol0 65
}

@test "iolink: several clients each get their own answer" {
	local index pids=()

	start_sensor
	for index in 16 18 21 64 65; do
		iolctl read iol0 "$index" >"answer$index" &
		pids+=($!)
	done
	wait "${pids[@]}"
	says 'Example Sensors*Distance sensor*S42*500*1000' cat answer*
}

@test "iolink: outputs are valid only while somebody holds them" {
	start_valves
	says '"valid":false' fbsim --json outputs iol1
	fails 1 'takes 4 octets' iolctl outputs iol1 0x01

	in_background log iolctl outputs iol1 0x01020304
	eventually says '{"valid":true,"data":"01020304"}' fbsim --json outputs iol1
	fails 1 'another program' iolctl outputs iol1 0x00000000 --for 1s
	kill -KILL "$pid"
	eventually says '"valid":false' fbsim --json outputs iol1

	iolctl outputs iol1 0x00000000 --latch
	eventually says '{"valid":true,"data":"00000000"}' fbsim --json outputs iol1
	iolctl unlatch iol1
	eventually says '"valid":false' fbsim --json outputs iol1
	fbsim report
}

# bats test_tags=tty
@test "iolink: down and detach make outputs safe first, and a hang-up ends cleanly" {
	local ended=0

	start_valves
	# So that only the master's word can make the outputs invalid
	fbsim set iol1 watchdog 600s
	in_background log iolctl outputs iol1 0x01020304
	eventually says '"valid":true' fbsim --json outputs iol1
	ip link set iol1 down
	says '"valid":false' fbsim --json outputs iol1
	# Not with "run", whose subshell cannot wait for it
	wait "$pid" || ended=$?
	[ "$ended" = 1 ]
	says 'down' cat log
	fails 1 'down' iolctl read iol1 16

	iolctl up iol1
	iolctl wait iol1 --timeout 60s
	iolctl outputs iol1 0x01020304 --latch
	eventually says '"valid":true' fbsim --json outputs iol1
	in_background log iolctl inputs iol1 --watch
	eventually test -s log
	iolctl detach iol1
	says '"valid":false' fbsim --json outputs iol1
	eventually says 'the line is gone' cat log

	iolctl attach "$(tty_of iol1)" --name again --reply-allowance 50ms
	iolctl wait again --timeout 60s
	fbsim fault iol1 isdu busy
	iolctl counters again --reset >/dev/null
	in_background log iolctl write again 64 0x01
	eventually json_is '.counters.isdu_requests == 1 and .counters.messages > 10' \
		iolctl --json counters again
	sleep 1
	fbsim hangup iol1
	eventually says 'outcome unknown' cat log
	eventually fails 1 again iolctl status again
}

@test "iolink: a silent device's inputs turn invalid, and it comes back" {
	start_sensor
	in_background log iolctl --json inputs iol0 --watch
	eventually says '"valid":true' cat log
	fbsim fault iol0 silent
	eventually says '{"valid":false,"data":""}' cat log
	fails 1 'no device answers' iolctl wait iol0 --timeout 0
	fails 1 'no device answers' iolctl read iol0 21

	fbsim inputs iol0 0123
	fbsim fault iol0 silent off
	eventually says '{"valid":true,"data":"0123"}' cat log
	says 'communication lost' iolctl events iol0
}

@test "iolink: events have texts, and the diagnosis stands while they do" {
	start_sensor
	in_background log iolctl events iol0 --watch
	fbsim event iol0 warning appears 0x4210
	eventually says 'device  0x4210  warning appears: device too hot' cat log
	says 'warning*device too hot' iolctl status iol0
	fbsim event iol0 warning disappears 0x4210
	eventually says '"diagnosis":\[\]' iolctl --json status iol0
	json_is 'map(select(.code == 16912) | .mode) == ["appears", "disappears"]' \
		iolctl --json events iol0
}

@test "iolink: a wrong device is refused by name until it is adopted" {
	start_sensor
	iolctl config iol0 --vendor-id 4660 --device-id 7
	eventually fails 1 'wrong device ID: found Distance sensor*expected vendor 4660, device 7' \
		iolctl wait iol0 --timeout 0
	says '"valid":false' iolctl --json inputs iol0
	says S42 iolctl read iol0 21

	iolctl config iol0 --adopt --serial-number S43
	eventually fails 1 "found 'S42', expected 'S43'" iolctl wait iol0 --timeout 0
	iolctl config iol0 --serial-number S42 --cycle 100ms
	iolctl wait iol0 --timeout 60s
	says '"cycle_us":100800' iolctl --json status iol0

	iolctl config iol0 --mode deactivated
	eventually says mode=sio fbsim status iol0
	fbsim report
}

# bats test_tags=tty
@test "iolink: a pty has no RTS to wake a device with" {
	port iol0 master.attach=no
	start_plant
	fails 1 'no RTS' iolctl attach "$(tty_of iol0)" --wakeup rts
}

@test "iolink: netlink announces changes and refuses with a sentence; frames can be captured" {
	start_sensor
	/usr/bin/python3 -B "$BATS_TEST_DIRNAME/iolink-netlink.py"
}

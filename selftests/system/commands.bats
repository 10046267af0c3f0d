#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# shellcheck disable=SC2154 # in_background sets pid
# What all commands do alike, the daemon's configuration, and the scripts.

load ../bats/helpers

TOP=$BATS_TEST_DIRNAME/../..

setup() {
	cd "$BATS_TEST_TMPDIR" || return
}

teardown() {
	FBSIM_SOCKET=$BATS_TEST_TMPDIR/socket stop_all
}

@test "every command has help with examples, a version, and status 2 for wrong usage" {
	local main tool

	for main in "$TOP"/tools/*/main.c; do
		tool=$(basename "${main%/*}")
		says "Usage: $tool*--json*Examples:" "$tool" --help
		says "$tool [0-9]*.*" "$tool" --version
		fails 2 "no option --nonsense; see '$tool --help'" "$tool" --nonsense
	done
	fails 2 'no command '\''\\x1b\[2J' iolctl $'\e[2J'
	fails 1 "cannot write the output" sh -c 'iolctl --help >/dev/full'
}

@test "fieldbusd --check names each mistake with its line" {
	local head=$'[iolink iol0]\ntty = /dev/ttyS1\n'

	check() {
		printf '%s\n' "$2" >a.conf
		fails 1 "a.conf:$1" fieldbusd --check --config .
	}
	check "1: a section names a bus" "[iol0]"
	check "1: a line's name" "[asi a/b]"
	check "2: tty must be a device file" $'[asi asi0]\ntty = ttyS1'
	check "2: baud needs a tty" $'[asi asi0]\nbaud = 115200'
	check "3: reply-allowance must be a time" "${head}reply-allowance = 20"
	check "3: wakeup must be char, rts or none" "${head}wakeup = pulse"
	check "3: there is no key 'speed'" "${head}speed = 1"
	check "2: modules must be hexadecimal addresses" $'[dcon dcon0]\nmodules = 1-100'
	check "3: 0A is not among the modules" $'[dcon dcon0]\nmodules = 01-09\nadam-4080 = 0a'
	check "3: baud must be 1200, " $'[dcon dcon0]\ntty = /dev/ttyS1\nbaud = 300'
	check "3: the section of iol0 has" "${head}"$'[asi asi0]\ntty = /dev/ttyS1'

	printf '[IOLink iol0]\r\nTTY = /dev/ttyS1\r\nReply_Allowance = 0,5 ms\r\n' |
		iconv -t UTF-16 >a.conf
	json_is '. == [{line: "iol0", bus: "iolink", tty: "/dev/ttyS1", reply_allowance_us: 500,
		up: true}]' fieldbusd --json --check --config .
}

@test "scripts/vm passes on the streams and the status, and shares only the current folder" {
	# shellcheck disable=SC2016 # expanded in the guest
	run -7 --separate-stderr "$TOP/scripts/vm" -- sh -c \
		'echo "$1"; echo err >&2; echo kept >file; ! touch /usr/file 2>/dev/null && exit 7' \
		- "it's out"
	[ "$output" = "it's out" ]
	[[ $stderr == *err ]]
	[ "$(cat file)" = kept ]
}

@test "scripts/vm fails on a kernel warning" {
	fails 1 "the kernel reported a fault" "$TOP/scripts/vm" -- sh -c \
		'echo "<4>WARNING: planted" >/dev/kmsg'
}

# latch_from_guest: a device that would hold its outputs for ever, on the host's end of a serial
# port, and a guest that drives them and reboots once the file "seen" is there
latch_from_guest() {
	local tty

	printf '[iol0]\nbus = iolink\n[a]\nline = iol0\noutput-bits = 8\nwatchdog = 1h\n' >plant.ini
	fbsim start plant.ini --no-attach --reply-allowance 100ms
	tty=$(fbsim --json status | jq -r '.. | .tty? // empty')
	# A busy host can cost a connection, and with it the latch.
	in_background log env -u FBSIM_SOCKET "$TOP/scripts/vm" --serial "$tty" -- sh -c '
		iolctl attach /dev/ttyS1 --reply-allowance 100ms || exit
		until [ -e seen ]; do
			iolctl wait iol0 --timeout 30s && iolctl outputs iol0 0x5a --latch
			sleep 1
		done
		/run/busybox reboot -f'
	PATIENCE=120 eventually says '"valid":true,"data":"5a"' fbsim --json outputs iol0 && return

	kill "$pid" || true
	wait "$pid" || true
	{ echo "The outputs did not arrive:" && cat log && fbsim status; } | sed 's/^/# /' >&3
	stop_all
	false
}

@test "a reboot sends safe outputs first" {
	export FBSIM_SOCKET=$PWD/socket
	# Only the preparation gets a second try, and not after a fault of the kernel.
	latch_from_guest || { ! grep -q "reported a fault" log && latch_from_guest; }
	touch seen
	wait "$pid" || true
	says "the guest ended before the command did" cat log
	says '"valid":false' fbsim --json outputs iol0
}

@test "scripts/demo runs to its end" {
	says "projected*Distance sensor DS-4000*Distance  250 mm*ON*OFF*ON*kill -KILL*is OFF" \
		"$TOP/scripts/demo"
}

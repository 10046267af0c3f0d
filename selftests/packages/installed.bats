#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# What debian.bats runs in its guest. Each test builds on the one before.

load helpers

# This guest runs by the clock of a host that may be busy.
export PATIENCE=180

setup_file() {
	[ -e /run/job/hidden ] || { echo "this is only for a guest of 'scripts/vm --bare'" && false; }
}

# systemd is the first process of a PID namespace.
booted() {
	nsenter --target "$(pgrep -ox systemd)" --pid --mount "$@"
}

teardown() {
	[ -n "${BATS_TEST_COMPLETED:-}" ] || booted journalctl --no-pager --lines 40 || true
}

@test "the guest has nothing of the project" {
	[ -z "$(ls -A "$FIELDBUS_CHECKOUT")" ]
	run ! command -v iolctl
	run ! modinfo fieldbus
}

@test "the packages install, and DKMS builds the modules" {
	# From memory, the compiler opens the kernel's headers many times as fast as from the host.
	mount -t tmpfs headers "$FIELDBUS_KERNEL_FOLDER/usr"
	tar -C "$FIELDBUS_KERNEL_FOLDER/usr" -xf headers.tar
	mkdir -p "/lib/modules/$(uname -r)"
	ln -s "$FIELDBUS_KERNEL_FOLDER/build" "/lib/modules/$(uname -r)/build"
	# The guest's copies: one would index all manual pages, and a container has the other.
	rm -f /var/lib/man-db/auto-update /usr/sbin/policy-rc.d
	# DKMS strips the debug information anyway, and an emulator is slow to make it.
	KCFLAGS=-g0 dpkg --force-unsafe-io --install ./*.deb ||
		{ cat /var/lib/dkms/fieldbus/*/build/make.log && false; }
	says /updates/dkms/fieldbus.ko modinfo -n fieldbus
	[ -e /usr/share/man/man1/iolctl.1.gz ] || grep -qrs 'path-exclude.*/man/' /etc/dpkg
}

@test "booting loads the modules and starts fieldbusd, but not the gateway" {
	local unit

	says enabled systemctl is-enabled fieldbusd
	fails 1 disabled systemctl is-enabled fbgateway
	# The rest of the host's services stay off.
	for unit in systemd-tmpfiles-setup ldconfig systemd-journal-catalog-update \
		systemd-firstboot systemd-remount-fs systemd-udevd systemd-udev-trigger; do
		ln -sf /dev/null "/etc/systemd/system/$unit.service"
	done
	: >/etc/fstab
	container=other setsid -f unshare --pid --fork --mount-proc \
		/lib/systemd/systemd --unit=fieldbusd.service >/dev/null 2>&1 3>&-
	eventually booted systemctl --quiet is-active fieldbusd
	grep -q '^fieldbus_tty ' /proc/modules
}

@test "the demo plant runs, and its projection is stored" {
	printf '%s\n' '[iolink iol0]' group=dialout '[asi asi0]' group=dialout >/etc/fieldbus/a.conf
	booted systemctl reload fieldbusd
	fbsim start demo --reply-allowance 100ms 3>&-
	iolctl wait iol0 --timeout 180s
	asictl wait asi0 1 --timeout 180s
	says '"valid":true,"data":"03e8"' iolctl --json inputs iol0
	eventually asictl address asi0 0 9
	eventually asictl project asi0
	says asi ls /var/lib/fieldbus
}

# switches OUTPUTS DISTANCE: the example ends if it ever loses its slave, so it is started anew.
switches() {
	local status=0

	fbsim inputs iol0 "$2"
	in_background example.log ./example
	PATIENCE=10 eventually says "\"data\":\"$1\"" fbsim --json outputs asi0:1 || status=$?
	# shellcheck disable=SC2154 # set by in_background
	kill "$pid"
	return "$status"
}

@test "the example compiles against the installed headers, and switches its output" {
	local flags

	read -ra flags < <(pkg-config --cflags --libs libfieldbus)
	gcc -Wall -Werror -o example /usr/share/doc/libfieldbus-dev/examples/distance-switch.c \
		"${flags[@]}"
	says '"data":"00"' fbsim --json outputs asi0:1
	eventually switches 01 0064
	eventually says '"data":"00"' fbsim --json outputs asi0:1
}

lamp_is_switched() {
	says 'Written 1' mbpoll -1 -0 -o 10 -t 0 -r 0 127.0.0.1 1 && sleep 1 &&
		says '"data":"02"' fbsim --json outputs asi0:1
}

@test "the gateway's unit serves an input and drives an output" {
	printf '%s\n' '[input distance]' line=iol0 type=u16 '[output lamp]' line=asi0 station=1 \
		bit=1 '[modbus scada]' listen=502 writable=yes 'input-register 0 = distance' \
		'coil 0 = lamp' >/etc/fieldbus/gateway.map
	fbsim inputs iol0 04d2
	booted systemctl start fbgateway
	eventually says 1234 mbpoll -1 -0 -o 10 -t 3 -r 0 127.0.0.1
	eventually lamp_is_switched
	booted systemctl reload fbgateway
	booted systemctl stop fbgateway
	says success booted systemctl show --property Result fbgateway
}

@test "removing the packages takes the modules and leaves the stored state" {
	fbsim stop
	booted dpkg --force-unsafe-io --remove fieldbus-{dkms,tools} libfieldbus{-dev,1}
	run ! pgrep -x fieldbusd
	run ! ls /lib/modules/*/updates/dkms/fieldbus*
	says asi ls /var/lib/fieldbus
}

#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# The Debian packages: built from a copy of the tree, then installed in a bare guest.

load ../bats/helpers

TOP=$BATS_TEST_DIRNAME/../..

# Debian 12's own kernel
KERNEL=6.1

setup_file() {
	cd "$BATS_FILE_TMPDIR" || return
	mkdir source
	git -C "$TOP" ls-files -z --cached --others --exclude-standard |
		tar -C "$TOP" --null --ignore-failed-read -T - -c | tar -C source -x
}

setup() {
	cd "$BATS_FILE_TMPDIR" || return
}

@test "packages: dkms adds a clone that was never built" {
	local trees=(--dkmstree "$PWD/dkms" --sourcetree "$PWD/src")

	mkdir dkms src
	[ "$(id -u)" = 0 ] || skip "dkms wants root, even for trees of the test's own"
	/usr/sbin/dkms add "${trees[@]}" "$PWD/source"
	says 'fieldbus/*: added' /usr/sbin/dkms status "${trees[@]}"
	diff -r source/drivers src/fieldbus-*/drivers
}

@test "packages: they build, and lintian has no error or warning" {
	(cd source && dpkg-buildpackage --build=binary --no-sign)
	rm -rf source src
	lintian --allow-root --fail-on error,warning ./*.changes
}

@test "packages: installed in a guest, they run a plant under systemd" {
	local status=0

	mkdir guest
	cp ./{fieldbus-dkms,fieldbus-tools,libfieldbus1,libfieldbus-dev}_*.deb \
		"$BATS_TEST_DIRNAME/installed.bats" "$BATS_TEST_DIRNAME/../bats/helpers.bash" guest
	cd guest
	tar -C "$FIELDBUS_KERNELS/$KERNEL/usr" -cf headers.tar .
	FIELDBUS_CHECKOUT=$(realpath "$TOP") FIELDBUS_KERNEL_FOLDER=$FIELDBUS_KERNELS/$KERNEL \
		"$TOP/scripts/vm" --bare --kernel $KERNEL -- bats --tap --timing installed.bats \
		>log 2>&1 || status=$?
	sed 's/^/# /' log >&3
	return "$status"
}

# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The host's half of a guest: its initramfs, its job, its streams and its log.

export GUEST_PACKAGES=(qemu-system-x86 busybox-static cpio iproute2)

FREQUENT_PROGRAMS=(awk basename bash cat date dirname env grep head jq mkdir mktemp modprobe
	readlink rm sed sh sleep tail timeout tr wc)

# What a Debian kernel needs for the host's files and for our modules, in loading order.
copy_boot_modules() {
	local dir=$1 to=$2 file number=10

	[ -d "$dir/lib/modules" ] || return 0
	/sbin/depmod -b "$dir" "$(ls "$dir/lib/modules")" 2>/dev/null
	/sbin/modprobe -d "$dir" -S "$(ls "$dir/lib/modules")" -C /dev/null --show-depends -a \
		virtio_pci virtio_console 9pnet_virtio 9p overlay crc-ccitt |
		awk '$1 == "insmod" && !seen[$2]++ { print $2 }' |
		while read -r file; do
			number=$((number + 1))
			xz -dcf "$file" >"$to/$number.ko"
		done
}

make_boot_archive() {
	local dir=$1 tree

	[ ! -e "$dir/boot.cpio" ] || return 0
	tree=$(mktemp -d)
	mkdir "$tree"/{bin,boot-modules}
	cp /bin/busybox "$tree/bin"
	copy_boot_modules "$dir" "$tree/boot-modules"
	(cd "$tree" && find . | cpio --quiet -o -H newc -R 0:0) >"$dir/boot.cpio.new"
	mv "$dir/boot.cpio.new" "$dir/boot.cpio"
	rm -rf "$tree"
}

# with_links < PATHS: each file, and the links that lead to it
with_links() {
	local path

	while read -r path; do
		while [ -e "$path" ] && cd -P "${path%/*}" && path=$PWD/${path##*/} &&
			echo "$path" && [ -L "$path" ]; do
			path=$(readlink "$path")
			[[ $path == /* ]] || path=$PWD/$path
		done
	done
}

# copy_frequent_files ROOT: each use of a host's file or link costs several 9p requests, so the
# guest gets copies in memory of what nearly every command needs.
copy_frequent_files() {
	local programs

	mapfile -t programs < <(PATH=/usr/sbin:/usr/bin type -P "${FREQUENT_PROGRAMS[@]}")
	{
		printf '%s\n' "${programs[@]}"
		find /etc/{ld.so.cache,localtime} /usr/share/locale/locale.alias /usr/lib/locale/C.utf8 \
			/usr/lib{,exec}/bats-core /usr/lib/*/gconv/gconv-modules.cache ! -type d || true
		ldd "${programs[@]}" "$TOP/build/bin/iolctl" | grep -oE '\s/lib[^ ]+' | sort -u || true
	} 2>/dev/null | with_links | cat - <(find /{,s}bin /lib* -maxdepth 0 -type l) | sort -u |
		cpio --quiet -pdm "$1"
}

# make_initramfs KERNEL WORK: with what is in WORK/initramfs.d
make_initramfs() {
	local dir tree=$2/initramfs.d

	dir=$(kernel_dir "$1")
	locked "kernel-$1" make_boot_archive "$dir"
	cp "$TOP/scripts/lib/guest-init" "$tree/init"
	copy_frequent_files "$tree/frequent"
	(cat "$dir/boot.cpio" && cd "$tree" && find . | cpio --quiet -o -H newc -R 0:0 -C 65536) \
		>"$2/initramfs"
}

# copy_our_tools FOLDER
copy_our_tools() {
	cp -r "$TOP"/build/{bin,lib} "$1"
	strip --strip-debug "$1"/bin/* "$1"/lib/*.so.*
}

# copy_our_modules KERNEL ROOT: laid out for modprobe
copy_our_modules() {
	local built first release modules

	built=$(module_dir "$1")
	first=$built/drivers/fieldbus/core/fieldbus.ko
	release=$(/sbin/modinfo -F vermagic "$first")
	modules=$2/lib/modules/${release%% *}
	mkdir -p "$modules"
	sed 's/\.k\?o$/.ko/; s,.*/\(drivers/fieldbus\|selftests/mock\)/,\1/,' \
		"$built/modules.order" |
		while read -r first; do
			strip --strip-debug -o "$modules/${first##*/}" "$built/$first"
		done
	touch "$modules"/modules.{order,builtin,builtin.modinfo}
	/sbin/depmod -b "$2" "${release%% *}"
}

# write_job DIR VIRTUAL_TIME INTERACTIVE COMMAND...: what guest-init runs.
write_job() {
	local dir=$1 virtual_time=$2 interactive=$3 name

	shift 3
	printf '%s' "$PWD" >"$dir/cwd"
	[ -z "$interactive" ] || touch "$dir/interactive"
	{
		printf 'export PATH=%q\n' \
			"/run/tools/bin:/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"
		printf 'export HOME=/tmp LANG=C.UTF-8 TERM=%q PS1=%q\n' "${TERM:-dumb}" 'guest:\w# '
		for name in ${!FIELDBUS_@} ${!FBSIM_@}; do
			printf 'export %s=%q\n' "$name" "${!name}"
		done
		if [ -n "$virtual_time" ]; then
			echo 'export FIELDBUS_VIRTUAL_TIME=1 FBSIM_REPLY_ALLOWANCE=0'
			printf '%q\n' "$TOP/scripts/lib/tune-tty-workers"
		fi
		[ -z "$interactive" ] || stty size | awk '$1 { print "stty rows", $1, "cols", $2 }'
		printf 'cd %q && exec' "$PWD"
		printf ' %q' "$@"
		echo
	} >"$dir/command"
}

# run_with_streams WORK QEMU...: one virtio port each for stdout and stderr.
run_with_streams() {
	local work=$1 stream ports=() readers=()

	shift
	for stream in 1 2; do
		mkfifo "$work/$stream"
		# The second cat drains the port when our own reader has gone away.
		{ cat >&"$stream" || cat >/dev/null; } <"$work/$stream" &
		readers+=($!)
		ports+=(-chardev "file,id=fd$stream,path=$work/$stream"
			-device "virtserialport,chardev=fd$stream,nr=$stream")
	done
	# Our own handles end the readers even if QEMU never opens its ends.
	exec 8>"$work/1" 9>"$work/2"
	"$@" "${ports[@]}" </dev/null 8>&- 9>&- &
	qemu_pid=$!
	wait "$qemu_pid" || true
	qemu_pid=
	exec 8>&- 9>&-
	wait "${readers[@]}"
}

# check_console FILE: fails, showing why, if the kernel reported a fault.
check_console() {
	local faults='WARNING:|BUG:|Oops|Kernel panic|UBSAN:|general protection fault|Call Trace:'

	faults+='|INFO: task .* blocked|rcu.*(stall|starved)|unregister_netdevice: waiting'
	faults+='|unreferenced object'
	# The allocator adds a trace to some of the failures that uapi/memory asks for.
	sed -Ei '/ memory_test: (vmalloc error|page allocation failure)/,/Call Trace:/s/Call Trace:/Asked for:/' "$1"
	grep -aEq "$faults" "$1" || return 0
	echo "scripts/vm: the kernel reported a fault:" >&2
	grep -aE -m1 -B5 -A150 "$faults" "$1" >&2
	return 1
}

#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# dkms.sh install|remove: through DKMS, for the kernel in KVER or the running one.
# dkms.sh stage ROOT: copy what DKMS needs to ROOT/usr/src.
set -eu

cd "$(dirname "$0")/.."
name=panel-auo-notebook
version=$(sed -n 's/^PACKAGE_VERSION=//p' dkms.conf)
PATH=$PATH:/usr/sbin:/sbin

fail() {
	echo "$name: $*" >&2
	exit 1
}

stage() {
	target=$1/usr/src/$name-$version
	mkdir -p "$target"
	find dkms.conf Kbuild include drivers -type f \
		\( -name '*.[ch]' -o -name '*.sh' -o -name 'Kbuild*' -o -name dkms.conf \) \
		-exec cp --parents -t "$target" {} +
}

check() {
	[ "$(id -u)" = 0 ] || fail "this needs root: run it with sudo"
	command -v dkms > /dev/null || fail "DKMS is missing: install the dkms package"
	! dpkg-query -S "/usr/src/$name-*" > /dev/null 2>&1 ||
		fail "the $name-dkms package is installed: upgrade or remove it with apt"
}

remove() {
	for source in "/usr/src/$name"-[0-9]*; do
		[ -f "$source/dkms.conf" ] || continue
		old=${source##*-}
		[ -z "$(dkms status -m $name -v "$old")" ] || dkms remove -m $name -v "$old" --all
		rm -r "$source"
	done
}

case ${1-} in
stage)
	stage "$2"
	;;
install)
	check
	kernel=${KVER:-$(uname -r)}
	config=/lib/modules/$kernel/build/include/config/auto.conf
	[ -f "$config" ] || fail "no headers for $kernel: install them, or give KVER="
	sh include/check-kernel.sh "$kernel" "$config"
	# The kernels that have it now must not lose it to a reinstall.
	others=$(dkms status -m $name | sed -n 's/^[^ ]* \([^,]*\), .*: installed.*/\1/p')
	remove
	stage ""
	for each in $(printf '%s\n' "$kernel" "$others" | sort -u); do
		dkms install -m $name -v "$version" -k "$each"
	done
	;;
remove)
	check
	remove
	;;
*)
	fail "usage: dkms.sh install | remove | stage ROOT"
	;;
esac

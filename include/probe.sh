#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# probe.sh OUT/NAME.h PROBES.c CC [FLAG...]: write whether the kernel has NAME.
#
# The answer is no only if the compiler objects to the new form and accepts the
# old one. Anything else is a broken build, and guessing would hide it.

out=$1
source=$2
shift 2
name=$(basename "$out" .h)
log=$out.log
mkdir -p "$(dirname "$out")"

set -- "$@" -fsyntax-only -Wno-error -Werror=implicit-function-declaration \
	-Werror=incompatible-pointer-types "-DPROBE_$name" \
	'-DKBUILD_MODNAME="probe"' '-DKBUILD_BASENAME="probe"' "$source"

if LC_ALL=C "$@" -DNEW=1 > "$log" 2>&1; then
	answer=1
elif grep -q 'probes\.c:[0-9]' "$log" && LC_ALL=C "$@" -DNEW=0 >> "$log" 2>&1; then
	answer=0
else
	grep -m 5 -i 'error' "$log" >&2
	echo "panel-auo-notebook: cannot tell whether the kernel has $name:" \
		"check its headers and the compiler against $log" >&2
	exit 1
fi

echo "#define AUO_HAVE_$name $answer" > "$out"

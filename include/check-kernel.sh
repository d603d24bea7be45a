#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# check-kernel.sh VERSION CONFIG: fail with one line if the driver cannot work there.

refuse() {
	echo "panel-auo-notebook: $*" >&2
	exit 1
}

major=${1%%.*}
minor=${1#*.}
[ $((major * 100 + ${minor%%.*})) -ge 510 ] || refuse "Linux $1 is too old: 5.10 or later is needed"

missing=
for option in OF DRM DRM_PANEL BACKLIGHT_CLASS_DEVICE VIDEOMODE_HELPERS; do
	grep -q "^CONFIG_$option=[ym]" "$2" || missing="$missing CONFIG_$option"
done
[ -z "$missing" ] ||
	refuse "this kernel lacks$missing: rebuild it with CONFIG_DRM_PANEL_LVDS and what that needs"

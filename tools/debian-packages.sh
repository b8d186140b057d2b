#!/bin/sh
# Installs those of the named Debian packages that are missing, if it may: as root, or through a
# sudo that asks for no password. APT=no forbids it. Exits with 1 if any stays missing.
set -eu

missing=
for package in "$@"; do
    dpkg-query --show --showformat='${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
        missing="$missing $package"
done
[ -n "$missing" ] || exit 0

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo -n "$@"; fi
}

if [ "${APT:-yes}" != no ] && command -v apt-get >/dev/null && as_root true 2>/dev/null; then
    echo "Installing$missing" >&2
    as_root apt-get update -qq
    # shellcheck disable=SC2086
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends $missing >/dev/null
else
    echo "Not installed:$missing" >&2
    exit 1
fi

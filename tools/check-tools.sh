#!/bin/sh
# Names every prerequisite that is missing, before anything is built.
set -eu

python=${PYTHON:-python3}
cxx=${CXX:-c++}
missing=0
lack() {
    echo "multihop needs $1" >&2
    missing=1
}

oldest=$(sed -n 's/^rust-version = "1\.\(.*\)"/\1/p' "$(dirname "$0")/../Cargo.toml")
if ! version=$(cargo --version 2>/dev/null); then
    lack "Rust, but cargo was not found. Install it from https://rustup.rs."
elif [ "$(echo "$version" | cut -d. -f2)" -lt "$oldest" ]; then
    lack "Rust 1.$oldest or later, but found $version. Run: rustup update"
fi
# CXX may hold a launcher and flags.
# shellcheck disable=SC2086
if ! $cxx --version >/dev/null 2>&1; then
    lack "a C++ compiler, but $cxx was not found. Install g++ 11 or later, or set CXX."
fi
if ! "$python" -c 'import sys; sys.exit(sys.version_info < (3, 9))' 2>/dev/null; then
    lack "Python 3.9 or later, but $python is missing or older. Install it, or set PYTHON."
elif ! "$python" -m pip --version >/dev/null 2>&1; then
    lack "pip, but $python has none. On Debian and Ubuntu it is the package python3-pip."
fi
exit "$missing"

#!/bin/sh
# Runs the bindgen test against the ns-3 of the build folder given.
set -eu

found=$(find /usr/lib /usr/lib64 ${LIBCLANG_PATH:+"$LIBCLANG_PATH"} -maxdepth 3 -name 'libclang*.so*' \
    2>/dev/null || true)
if [ -z "$found" ]; then
    echo "SKIPPED: mirrored_constants_equal_those_of_ns3, since libclang is not installed" >&2
    [ -z "${CI:-}" ]
    exit
fi
NS3_INCLUDE=$(sed -n 's/^NS3_INCLUDE:[A-Z]*=//p' "$1/CMakeCache.txt")
export NS3_INCLUDE
cargo test --locked --package multihop-constants

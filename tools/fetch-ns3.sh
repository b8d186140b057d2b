#!/bin/sh
# Unpacks the pinned ns-3 wheel into the folder given. pip checks its SHA-256.
set -eu

target=$1
python=${PYTHON:-python3}
if [ "$(uname -sm)" != "Linux x86_64" ]; then
    echo "The prebuilt ns-3 is for Linux on x86-64. Build your own, then: make NS3_DIR=/path/to/ns-3" >&2
    exit 1
fi

rm -rf "$target" "$target.part"
# Only the headers and libraries are used, so the wheel's Python version need not be ours.
"$python" -m pip download --quiet --disable-pip-version-check --no-deps --require-hashes \
    --only-binary :all: --python-version 3.11 --platform manylinux_2_28_x86_64 \
    --requirement "$(dirname "$0")/requirements/ns3.txt" --dest "$target.part"
"$python" -m zipfile --extract "$target.part"/*.whl "$target.part"
mv "$target.part/ns3" "$target"
rm -rf "$target.part"

#!/bin/sh
# Unpacks the pinned wheel of a release of ns-3, such as 3.44, into a folder. pip checks its SHA-256.
set -eu

release=$1
target=$2
python=${PYTHON:-python3}
if [ "$(uname -sm)" != "Linux x86_64" ]; then
    echo "The prebuilt ns-3 is for Linux on x86-64. Build your own, then: make NS3_DIR=/path/to/ns-3" >&2
    exit 1
fi

pin=$(grep -F "ns3==$release.post" "$(dirname "$0")/requirements/ns3.txt") || {
    echo "No wheel of ns-$release is pinned in tools/requirements/ns3.txt." >&2
    exit 1
}

rm -rf "$target" "$target.part"
mkdir -p "$target.part"
echo "$pin" >"$target.part/pin.txt"
# Only the headers and libraries are used, so the wheel's Python version need not be ours.
"$python" -m pip download --quiet --disable-pip-version-check --no-deps --require-hashes \
    --only-binary :all: --python-version 3.11 --platform manylinux_2_28_x86_64 \
    --requirement "$target.part/pin.txt" --dest "$target.part"
"$python" -m zipfile --extract "$target.part"/*.whl "$target.part"
# The wheels before 3.44 call themselves ns-3-dev. A source tree has its release in such a file.
echo "$release" >"$target.part/ns3/VERSION"
mv "$target.part/ns3" "$target"
rm -rf "$target.part"

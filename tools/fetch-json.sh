#!/bin/sh
# Unless the compiler has the headers of nlohmann/json, puts them into the folder given. They come
# from the distribution if apt has them, and otherwise from a pinned package on PyPI. Neither needs root.
set -eu

target=$1
python=${PYTHON:-python3}
[ ! -d "$target" ] || exit 0
# CXX may hold a launcher and flags.
# shellcheck disable=SC2086
if echo '#include <nlohmann/json_fwd.hpp>' | ${CXX:-c++} -E -x c++ - >/dev/null 2>&1; then
    exit 0
fi

echo "Installing nlohmann/json into $target" >&2
rm -rf "$target.part"
mkdir -p "$target.part"
if (cd "$target.part" && apt-get download -qq nlohmann-json3-dev) >/dev/null 2>&1; then
    dpkg-deb --extract "$target.part"/*.deb "$target.part"
    mv "$target.part/usr/include" "$target"
else
    "$python" -m pip download --quiet --disable-pip-version-check --no-deps --require-hashes \
        --only-binary :all: --requirement "$(dirname "$0")/requirements/json.txt" --dest "$target.part"
    "$python" -m zipfile --extract "$target.part"/*.whl "$target.part"
    mv "$target.part/nlohmann_json/include" "$target"
fi
rm -rf "$target.part"

#!/usr/bin/env bash
# CPack's tarball of the build tree $1 works wherever it is unpacked, with no .NET in reach.
# shellcheck source=tests/native/packages/common.sh
source "$(dirname "$0")/common.sh"
cpack --config "$1/CPackConfig.cmake" -B packed
mkdir "a new home"
tar -xzf packed/SimCoupledBO-*.tar.gz -C "a new home" --strip-components=1
copy_examples
build_c_project "find_package(SimCoupledBO REQUIRED)" "-DCMAKE_PREFIX_PATH=$PWD/a new home"
if [[ -e $1/scbo ]]; then
    env -i "$PWD/a new home/bin/scbo" info | grep "Native AOT"
fi

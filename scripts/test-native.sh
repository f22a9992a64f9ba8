#!/usr/bin/env bash
# Builds and installs the C library under artifacts/native, then runs the CTest programs against what was installed.
#   scripts/test-native.sh [--all] [CTest arguments]     --all adds the slow tests of packages and of large studies
# SCBO_CMAKE_FLAGS is passed to CMake: "-DSCBO_INSTRUCTION_SETS=avx2 -DSCBO_CLI=OFF" makes the build about four times as quick.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
work=$root/artifacts/native
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}
selection=(--label-exclude slow)
if [[ ${1:-} == --all ]]; then
    selection=()
    shift
fi
read -r -a flags <<<"${SCBO_CMAKE_FLAGS:-}"

# Options of an earlier run are forgotten, so that a partial build never passes for the whole.
cmake -S "$root/native" -B "$work/build" --log-level=WARNING -U 'SCBO_*' -DSCBO_WERROR=ON "${flags[@]}"
cmake --build "$work/build" --parallel "$jobs"
rm -rf "$work/prefix"
cmake --install "$work/build" --prefix "$work/prefix" >/dev/null

cmake -S "$root/tests/native" -B "$work/tests" --log-level=WARNING "-DCMAKE_PREFIX_PATH=$work/prefix" "-DSCBO_BUILD=$work/build"
cmake --build "$work/tests" --parallel "$jobs" >/dev/null
ctest --test-dir "$work/tests" --parallel "$jobs" --timeout 600 --output-on-failure --no-tests=error "${selection[@]}" "$@"

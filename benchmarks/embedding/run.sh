#!/usr/bin/env bash
# The cost of the first call, the memory of a study, and the C library's speed beside the JIT's.
#   benchmarks/embedding/run.sh [PREFIX]     by default, the library that scripts/test-native.sh installed
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
artifacts=$here/../../artifacts
prefix=${1:-$artifacts/native/prefix}
if [[ ! -e $prefix/lib/libscbo.so ]]; then
    echo "There is no library in $prefix: run scripts/test-native.sh first, or give an install prefix." >&2
    exit 2
fi

mkdir -p "$artifacts"
cc -O2 -Wall -Wextra -ffp-contract=off -I"$prefix/include" "$here/host.c" -ldl -o "$artifacts/embedding-host"
dotnet run -c Release --project "$here" -- "$artifacts/embedding-host" "$prefix/lib/libscbo.so"

#!/usr/bin/env bash
# The time and memory of suggestions in the installed library, beside scikit-learn's fit, each on one thread.
#   benchmarks/speed/run.sh [PREFIX [PART]]     by default, every part, with the library that scripts/test-native.sh installed
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
prefix=${1:-$here/../../artifacts/native/prefix}
if [[ ! -e $prefix/lib/libscbo.so ]]; then
    echo "There is no library in $prefix: run scripts/test-native.sh first, or give an install prefix." >&2
    exit 2
fi

"$here/../../scripts/require.sh" python3-sklearn libopenblas0
OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 exec /usr/bin/python3 "$here/speed.py" "$prefix" "${@:2}"

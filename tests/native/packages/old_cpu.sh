#!/usr/bin/env bash
# On emulated older CPUs, the shared library in the prefix $1 falls back, and the builds for AVX2 alone say what is wrong.
# shellcheck source=tests/native/packages/common.sh
source "$(dirname "$0")/common.sh"
copy_examples
cc first.c -I"$1/include" -L"$1/lib" -Wl,-rpath,"$1/lib" -lscbo -lm -o shared
cc first.c -I"$1/include" "$1/lib/libscbo.a" -lm -o static

qemu-x86_64 -cpu Nehalem ./shared | grep "on SSE2"
qemu-x86_64 -cpu Haswell ./shared 2>/dev/null | grep "on AVX2"
for program in ./static "$1/bin/scbo"; do
    status=0
    qemu-x86_64 -cpu Nehalem "$program" info 2>errors || status=$?
    [[ $status == 1 ]]
    grep "This CPU lacks the instruction set avx2" errors
done

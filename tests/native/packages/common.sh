# shellcheck shell=bash
# Sourced by the tests of packages. It moves to an empty folder outside the checkout, which is removed at the end.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset LD_LIBRARY_PATH

expect() { python3 "$root/tests/native/expect.py" "$@"; }
check_c() { expect range 99.085 0.05 -- "$@"; }
check_fortran() { expect best 1 0.01 -- "$@"; }
# The first code block in the language $2 of the page $1.
sample() { awk -v fence="\`\`\`$2" '$0 == fence { on = 1; next } on && /^```/ { exit } on' "$root/docs/$1"; }
copy_examples() { cp "$root/examples/c/first.c" "$root/examples/fortran/first.f90" "$root/examples/cpp/beam.cpp" .; }

# A project in C alone, which gets the library by the lines given, and links it both ways.
build_c_project() {
    cat >CMakeLists.txt <<EOF
cmake_minimum_required(VERSION 3.21)
project(host C)
$1
add_executable(shared first.c)
target_link_libraries(shared PRIVATE SimCoupledBO::scbo m)
add_executable(static first.c)
target_link_libraries(static PRIVATE SimCoupledBO::scbo_static)
EOF
    shift
    cmake -S . -B build "$@"
    cmake --build build
    check_c "$PWD/build/shared"
    check_c "$PWD/build/static"
}

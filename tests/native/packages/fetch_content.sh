#!/usr/bin/env bash
# Another CMake project builds the library from a git URL. The repository is made here, so it holds uncommitted work too.
# shellcheck source=tests/native/packages/common.sh
source "$(dirname "$0")/common.sh"
git init -q -b main upstream
git -C upstream --work-tree="$root" add -A
git -C upstream -c user.name=test -c user.email=test@localhost commit -q -m "The present state"
copy_examples
build_c_project "include(FetchContent)
FetchContent_Declare(SimCoupledBO GIT_REPOSITORY file://$PWD/upstream GIT_TAG main SOURCE_SUBDIR native)
FetchContent_MakeAvailable(SimCoupledBO)" -DSCBO_INSTRUCTION_SETS=baseline

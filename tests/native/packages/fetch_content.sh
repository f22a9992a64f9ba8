#!/usr/bin/env bash
# Another CMake project builds the library from a git URL. The repository is made here, so it holds uncommitted work too.
# shellcheck source=tests/native/packages/common.sh
source "$(dirname "$0")/common.sh"
mkdir "a project"
cd "a project"
git init -q -b main upstream
git -C upstream --work-tree="$root" add -A
git -C upstream -c user.name=test -c user.email=test@localhost commit -q -m "The present state"
copy_examples
build_c_project "$(grep FetchContent "$root/docs/install.md" | grep -E '^(include|Fetch)')" \
    "-DSCBO_URL=file://$PWD/upstream" -DSCBO_INSTRUCTION_SETS=baseline

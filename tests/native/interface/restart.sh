#!/usr/bin/env bash
# The heat example $1 carries on from its journal, and an error without stat ends the program $2 with its message.
# shellcheck source=tests/native/packages/common.sh
source "$(dirname "$0")/../packages/common.sh"
"$1" 4 | grep "runs in the journal = 0"
"$1" 6 | grep "runs in the journal = 4"
"$1" 6 | grep "runs in the journal = 6"

status=0
"$2" >printed 2>errors || status=$?
[[ $status == 1 && $(<printed) == " before" ]]
grep "^scbo: Parameter 'width'" errors

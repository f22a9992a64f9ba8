#!/bin/sh
# The Branin function as a Dakota analysis driver: branin.sh PARAMETERS RESULTS. Its least value is 0.397887.
awk '
    $2 == "x1" { x = $1 }
    $2 == "x2" { y = $1 }
    END {
        pi = atan2(0, -1)
        printf "%.15e branin\n", (y - 5.1 / (4 * pi^2) * x^2 + 5 / pi * x - 6)^2 + 10 * (1 - 1 / (8 * pi)) * cos(x) + 10
    }' "$1" >"$2"

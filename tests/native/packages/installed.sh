#!/usr/bin/env bash
# The commands of the manual work on a copy of the prefix $1 in another place, with examples from outside the checkout.
# shellcheck source=tests/native/packages/common.sh
source "$(dirname "$0")/common.sh"
P=$scratch/moved
cp -a "$1" "$P"
copy_examples
if grep -rIl -e "$1" -e "$root" "$P"; then
    echo "These installed files name the place where they were built." >&2
    exit 1
fi

eval "$(sample c-cpp-fortran.md sh)"
check_c "$PWD/first_c"
check_fortran "$PWD/first_fortran"
check_c "$PWD/static_c"
LD_LIBRARY_PATH=$P/lib expect mass 3.0265 0.03 -- "$PWD/beam"

link=(-I"$P/include" -L"$P/lib" "-Wl,-rpath,$P/lib" -lscbo -o sample)
for language in c:c:cc cpp:cpp:c++ fortran:f90:gfortran; do
    IFS=: read -r name ending compiler <<<"$language"
    sample c-cpp-fortran.md "$name" >"sample.$ending"
    "$compiler" -Wall -Werror "sample.$ending" "${link[@]}"
    expect width 1 0.02 -- "$PWD/sample"
done

build_c_project "$(sample install.md cmake | head -n 1)" -DCMAKE_PREFIX_PATH="$P"

# The library is one file, which works under any name and through a link.
mkdir alone linked
cp "$P/lib/libscbo.so" alone/optimizer.so
ln -s ../alone/optimizer.so linked/libscbo.so
rm -r "$P"
"$2" "$PWD/linked/libscbo.so"

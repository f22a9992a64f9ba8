#!/usr/bin/env bash
# The commands of docs/install.md work on a copy of the prefix $1 in another place, with examples from outside the checkout.
# shellcheck source=tests/native/packages/common.sh
source "$(dirname "$0")/common.sh"
P=$scratch/moved
cp -a "$1" "$P"
copy_examples
if grep -rIl -e "$1" -e "$root" "$P"; then
    echo "These installed files name the place where they were built." >&2
    exit 1
fi

cc first.c -I"$P/include" -L"$P/lib" -Wl,-rpath,"$P/lib" -lscbo -lm -o plain_c
check_c "$PWD/plain_c"
gfortran first.f90 -I"$P/include" -L"$P/lib" -Wl,-rpath,"$P/lib" -lscbo -o plain_fortran
check_fortran "$PWD/plain_fortran"
cc first.c -I"$P/include" "$P/lib/libscbo.a" -lm -o static_c
check_c "$PWD/static_c"
gfortran first.f90 -I"$P/include" "$P/lib/libscbo.a" -o static_fortran
check_fortran "$PWD/static_fortran"

export PKG_CONFIG_PATH=$P/lib/pkgconfig
read -r -a flags <<<"$(pkg-config --cflags --libs scbo)"
c++ -std=c++17 beam.cpp "${flags[@]}" -o by_pkg_config
LD_LIBRARY_PATH=$P/lib expect mass 3.0265 0.03 -- "$PWD/by_pkg_config"

build_c_project "find_package(SimCoupledBO 0.1 REQUIRED)" -DCMAKE_PREFIX_PATH="$P"

# The library is one file, which works under any name and through a link.
mkdir alone linked
cp "$P/lib/libscbo.so" alone/optimizer.so
ln -s ../alone/optimizer.so linked/libscbo.so
rm -r "$P"
"$2" "$PWD/linked/libscbo.so"

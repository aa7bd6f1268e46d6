#!/usr/bin/env bash
# Uses gwplace in one way, as a host outside the checkout would. usage: try.sh WAY BUILD
# BUILD is a tree in which the command is built.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
cp -R "$checkout/tests/packaging/consumer" .
cxx=${CXX:-c++}

copy_source() {
  mkdir "$1"
  cp -R "$checkout"/{CMakeLists.txt,LICENSE,cmake,include,examples,docs,tests,bench} "$1"
}

# Runs CMake as on a machine without CBC, Boost or nlohmann/json.
bare_cmake() {
  PKG_CONFIG_LIBDIR=$work/nowhere PKG_CONFIG_PATH='' cmake --no-warn-unused-cli \
    -DPKG_CONFIG_USE_CMAKE_PREFIX_PATH=OFF \
    -DCMAKE_DISABLE_FIND_PACKAGE_{Boost,nlohmann_json,CLI11,Catch2,benchmark}=ON "$@"
}

# The package is made on a bare machine, and then nothing is left where it was made.
install_and_move() {
  copy_source source
  bare_cmake -S source -B made
  cmake --install made --prefix "$work/first" >/dev/null
  mv first moved
  rm -rf source made
}

prints() {
  local printed
  printed=$("$1")
  [[ $printed == "$2" ]] || { echo "$1 printed '$printed', not '$2'" && false; }
}

links_no_coin() {
  ldd "$1" >libraries
  if grep -iE 'cbc|clp|cgl|osi|coin' libraries; then
    return 1
  fi
}

built_no_library() { [[ -z $(find "$1" -path '*gwplace_compiled*' -name '*.[oa]') ]]; }

# Builds and runs a tutorial's project as the page gives it, and compares any output that it shows.
# usage: tutorial PAGE PROGRAM CMAKE [OPTION...]
tutorial() (
  python3 -B "$checkout/tests/docs/project.py" "docs/start/$1.md" "$1"
  cd "$1"
  "${@:3}" -B build
  cmake --build build
  "build/$2" | tee printed
  [[ ! -e output.txt ]] || diff output.txt printed
  built_no_library build
)

# The option says where gwplace is. The test kit must need nothing but Catch2.
tutorials() {
  tutorial planner planner cmake "$1"
  tutorial experiments experiment cmake "$1"
  tutorial unit-tests unit_tests bare_cmake "$1" -DCMAKE_DISABLE_FIND_PACKAGE_Catch2=OFF
  links_no_coin unit-tests/build/unit_tests
}

case $1 in
include_only)
  "$cxx" -std=c++20 -I"$checkout/include" consumer/plain.cpp -o plain
  prints ./plain 816
  if command -v ldd >/dev/null; then
    links_no_coin plain
  fi
  ;;
find_package)
  install_and_move
  bare_cmake -S consumer/find_package -B host -DCMAKE_PREFIX_PATH="$work/moved"
  cmake --build host
  prints host/plain 816
  links_no_coin host/plain
  built_no_library host
  if bare_cmake -S consumer/find_components -B wanting -DCMAKE_PREFIX_PATH="$work/moved" 2>why; then
    exit 1
  fi
  grep 'gwplace::milp needs CBC' why
  ;;
tutorials_installed)
  install_and_move
  tutorials -DCMAKE_PREFIX_PATH="$work/moved"
  ;;
find_components)
  install_and_move
  cmake -S consumer/find_components -B host -DCMAKE_PREFIX_PATH="$work/moved"
  cmake --build host
  prints host/full 5684.8
  ;;
find_compiled)
  install_and_move
  cmake -S consumer/find_compiled -B host -DCMAKE_PREFIX_PATH="$work/moved"
  cmake --build host
  prints host/service/exact 816
  prints host/tool/full 5684.8
  [[ $(find host -name libgwplace_compiled.a | wc -l) == 1 ]]
  ;;
one_file)
  install_and_move
  export PKG_CONFIG_PATH=$work/moved/share/pkgconfig${PKG_CONFIG_PATH:+:$PKG_CONFIG_PATH}
  cat >gwplace.cpp <<'END'
#define GWPLACE_IMPLEMENTATION
#include <gwplace/gwplace.hpp>
#include <gwplace/milp_solver.hpp>
END
  read -ra flags <<<"$(pkg-config --cflags gwplace-milp)"
  "$cxx" -std=c++20 -c gwplace.cpp "${flags[@]}"
  read -ra flags <<<"$(pkg-config --cflags gwplace) $(pkg-config --libs gwplace-milp)"
  "$cxx" -std=c++20 -DGWPLACE_COMPILED -DGWPLACE_COMPILED_MILP consumer/exact.cpp gwplace.o \
    "${flags[@]}" -o exact
  prints ./exact 816
  ;;
subdirectory)
  copy_source consumer/subdirectory/gwplace
  cmake -S consumer/subdirectory -B host
  cmake --build host
  prints host/full 5684.8
  built_no_library host
  cmake --build host --target help | grep gwplace_compiled_milp
  cmake --install host --prefix "$work/prefix"
  [[ ! -e prefix ]]
  ;;
tutorials_fetched)
  copy_source remote
  git -C remote init -q -b main
  git -C remote add .
  git -C remote -c user.name=test -c user.email=test@example.invalid commit -qm Snapshot
  tutorials -DGWPLACE_URL="file://$work/remote"
  ;;
pkg_config)
  install_and_move
  export PKG_CONFIG_PATH=$work/moved/share/pkgconfig${PKG_CONFIG_PATH:+:$PKG_CONFIG_PATH}
  [[ $(pkg-config --libs gwplace) != *Cbc* ]]
  read -ra flags <<<"$(pkg-config --cflags --libs gwplace-milp gwplace-json)"
  "$cxx" -std=c++20 consumer/full.cpp "${flags[@]}" -o full
  prints ./full 5684.8
  ;;
cpack)
  cpack --config "$2/CPackConfig.cmake" -B archive
  tar -xzf archive/gwplace-*.tar.gz
  cd gwplace-*
  bin/gwplace solve share/gwplace/examples/data/paper-canonical --format json >plan.json
  grep -E '"status": ?"optimal"' plan.json
  grep -E '"cost": ?5684\.(8|79999)' plan.json
  ;;
*) exit 2 ;;
esac

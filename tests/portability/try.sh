#!/usr/bin/env bash
# Builds a header-only host with one toolchain. usage: try.sh WAY
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
flags=(-std=c++20 -Wall -Wextra -Werror -pthread -I"$here/../../include")

case $1 in
gcc)
  read -ra cbc <<<"$(pkg-config --cflags --libs cbc | sed 's/-I/-isystem /g')"
  g++-12 "${flags[@]}" -DWITH_DEPENDENCIES "$here/host.cpp" "${cbc[@]}" -o host && ./host
  ;;
clang) clang++-14 "${flags[@]}" "$here/host.cpp" -o host && ./host ;;
libcxx) clang++-16 -stdlib=libc++ "${flags[@]}" "$here/host.cpp" -o host && ./host ;;
mingw) x86_64-w64-mingw32-g++-posix "${flags[@]}" -S "$here/host.cpp" -o host.s ;; # Its assembler is slow.
fast_math)
  for compiler in g++-12 clang++-14; do
    "$compiler" "${flags[@]}" -O1 -ffast-math "$here/fast_math.cpp" -o host
    timeout 60 ./host
  done
  ;;
wrong_source)
  echo 'gwplace::Instance<> instance({}, {}, [](int, int) { return "far"; });' >wrong.cpp
  if g++-12 "${flags[@]}" -fsyntax-only -include gwplace/instance.hpp wrong.cpp 2>errors; then
    exit 1
  fi
  [[ $(grep -c 'error:' errors) == 1 ]]
  grep 'error:.*latencies and route costs are' errors
  ;;
*) exit 2 ;;
esac

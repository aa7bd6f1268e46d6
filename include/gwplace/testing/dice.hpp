// The random choices behind `random_instance`.
#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>

#include "gwplace/detail/util/linkage.hpp"

namespace gwplace::detail {

/// Draws integers only. Draw one a statement, or in a braced list, so that every platform and
/// compiler gives the same sequence.
GWPLACE_LAZY class Dice {
public:
  explicit Dice(std::uint64_t seed) : state_(seed) {}

  /// SplitMix64 (Steele, Lea and Flood, 2014).
  int between(int least, int most) {
    std::uint64_t z = state_ += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27U)) * 0x94d049bb133111ebU;
    const int span = most - least + 1;
    return least + static_cast<int>((z ^ (z >> 31U)) % static_cast<std::uint64_t>(span));
  }

  bool chance(int percent) { return between(1, 100) <= percent; }

  template <class T> T pick(std::initializer_list<T> list) { return list.begin()[place_in(list)]; }

  template <class List> std::size_t place_in(const List& list) {
    return static_cast<std::size_t>(between(0, static_cast<int>(list.size()) - 1));
  }

private:
  std::uint64_t state_;
};

} // namespace gwplace::detail

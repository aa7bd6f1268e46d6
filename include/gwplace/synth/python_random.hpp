// The draws of CPython's `random.Random`, on Boost's Mersenne Twister.
//
// The distributions of the standard library differ between platforms; these are fixed.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include <boost/random/mersenne_twister.hpp>

#include "gwplace/detail/util/linkage.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class PythonRandom {
public:
  explicit PythonRandom(std::uint64_t seed) {
    const State state = seeded(seed);
    auto first = state.begin();
    engine_.seed(first, state.end());
  }

  /// In [0, 1), with 53 random bits.
  double random() {
    const std::uint64_t high = engine_() >> 5U;
    const std::uint64_t low = engine_() >> 6U;
    return static_cast<double>(high << 26U | low) * 0x1p-53;
  }

  double uniform(double least, double most) {
    // Stored, so that no compiler fuses the product into the sum and rounds it differently.
    const volatile double offset = (most - least) * random();
    return least + offset;
  }

  /// Both ends included.
  int randint(int least, int most) {
    return least + static_cast<int>(below(static_cast<std::uint32_t>(most - least) + 1));
  }

  /// The position that `choice` takes in a list of `count`, which must be positive.
  std::uint32_t below(std::uint32_t count) {
    const int unused_bits = std::countl_zero(count);
    std::uint32_t draw = count;
    while (draw >= count) {
      draw = engine_() >> unused_bits;
    }
    return draw;
  }

private:
  static constexpr std::uint32_t words = boost::random::mt19937::state_size;
  using State = std::array<std::uint32_t, words>;

  /// Matsumoto and Nishimura's seeding by an array. CPython's array is the seed's 32-bit words.
  static State seeded(std::uint64_t seed) {
    const std::array key{static_cast<std::uint32_t>(seed), static_cast<std::uint32_t>(seed >> 32U)};
    const std::uint32_t key_words = key[1] == 0 ? 1 : 2;
    State state{19650218U};
    const auto spread = [&state](std::uint32_t at) { return state[at - 1] ^ state[at - 1] >> 30U; };
    for (std::uint32_t at = 1; at < words; ++at) {
      state[at] = 1812433253U * spread(at) + at;
    }
    std::uint32_t at = 1;
    const auto advance = [&] {
      if (++at == words) {
        state[0] = state[words - 1];
        at = 1;
      }
    };
    for (std::uint32_t step = 0; step < words; ++step, advance()) {
      const std::uint32_t part = step % key_words;
      state[at] = (state[at] ^ spread(at) * 1664525U) + key[part] + part;
    }
    for (std::uint32_t step = 1; step < words; ++step, advance()) {
      state[at] = (state[at] ^ spread(at) * 1566083941U) - at;
    }
    state[0] = 0x80000000U;
    return state;
  }

  boost::random::mt19937 engine_;
};

} // namespace gwplace::detail

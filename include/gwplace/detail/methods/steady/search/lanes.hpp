// A load in a few periods at once, in vector registers. Single precision is enough to steer a
// search, whose plans are then checked in double.
#pragma once

#include <cstddef>
#include <cstring>

#include "gwplace/detail/util/linkage.hpp"

namespace gwplace::detail {

// GCC 12 does not vectorise such short loops at -O2, so the type says it. Other compilers get a
// quarter of the lanes.
#ifdef __GNUC__
using Pack = float __attribute__((vector_size(16)));
#else
using Pack = float;
#endif

GWPLACE_LAZY struct Lanes {
  static constexpr std::size_t width = sizeof(Pack) / sizeof(float);
  static constexpr std::size_t count = 4 * width;

  /// `value(lane)` for each lane.
  template <class Value> static Lanes of(Value value) {
    float values[count];
    for (std::size_t lane = 0; lane < count; ++lane) {
      values[lane] = static_cast<float>(value(lane));
    }
    Lanes lanes;
    std::memcpy(static_cast<void*>(&lanes), values, sizeof values);
    return lanes;
  }

  static Lanes all(float value) {
    const Pack pack = Pack{} + value;
    return {pack, pack, pack, pack};
  }

  float operator[](std::size_t lane) const {
    float values[count];
    std::memcpy(values, this, sizeof values);
    return values[lane];
  }

  Lanes operator+(const Lanes& o) const { return {a + o.a, b + o.b, c + o.c, d + o.d}; }
  Lanes operator-(const Lanes& o) const { return {a - o.a, b - o.b, c - o.c, d - o.d}; }
  Lanes operator*(const Lanes& o) const { return {a * o.a, b * o.b, c * o.c, d * o.d}; }
  Lanes operator/(const Lanes& o) const { return {a / o.a, b / o.b, c / o.c, d / o.d}; }
  Lanes operator*(float by) const { return {a * by, b * by, c * by, d * by}; }

  [[nodiscard]] Lanes max(const Lanes& o) const {
    return {larger(a, o.a), larger(b, o.b), larger(c, o.c), larger(d, o.d)};
  }

  /// To the nearest whole number, for values from 0 to about 4 million: no fraction fits beside
  /// this constant.
  [[nodiscard]] Lanes rounded() const { return (*this + all(0x1.8p23F)) - all(0x1.8p23F); }

  [[nodiscard]] float sum() const {
    return fold((a + b) + (c + d), [](float x, float y) { return x + y; });
  }

  [[nodiscard]] float top() const {
    return fold(larger(larger(a, b), larger(c, d)), [](float x, float y) { return x > y ? x : y; });
  }

  Pack a{};
  Pack b{};
  Pack c{};
  Pack d{};

private:
  static Pack larger(Pack x, Pack y) { return x > y ? x : y; }

  template <class Join> static float fold(Pack pack, Join join) {
#ifdef __GNUC__
    return join(join(pack[0], pack[2]), join(pack[1], pack[3]));
#else
    return pack;
#endif
  }
};

} // namespace gwplace::detail

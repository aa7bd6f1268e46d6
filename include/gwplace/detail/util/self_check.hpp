// The opt-in self-check build: define GWPLACE_SELF_CHECK. See docs/internals/method.md,
// "Self-check".
//
// Every check stands under `if constexpr (self_check)`, so an ordinary build has no code for it.
// Checks use objects of their own and count no work, so a checked run takes the same path.
#pragma once

#include <stdexcept>
#include <string>

#include "gwplace/detail/util/text.hpp"
#include "gwplace/detail/util/tolerances.hpp"

namespace gwplace::detail {

#ifdef GWPLACE_SELF_CHECK
inline constexpr bool self_check = true;
#else
inline constexpr bool self_check = false;
#endif

class SelfCheckFailure : public std::logic_error {
public:
  explicit SelfCheckFailure(const std::string& fault) : std::logic_error("self-check: " + fault) {}
};

GWPLACE_LAZY void check_that(bool holds, const char* fault) {
  if (!holds) {
    throw SelfCheckFailure(fault);
  }
}

/// `magnitude` is that of the numbers from which the two were computed.
GWPLACE_LAZY void check_at_most(double value, double most, double magnitude, const char* fault) {
  if (!(value <= most + self_check_tolerance * magnitude)) {
    throw SelfCheckFailure(std::string(fault) + ": " + exact_text(value) + " against " +
                           exact_text(most));
  }
}

GWPLACE_LAZY void check_equal(double a, double b, double magnitude, const char* fault) {
  check_at_most(a, b, magnitude, fault);
  check_at_most(b, a, magnitude, fault);
}

} // namespace gwplace::detail

// The two large placers, compiled once for all the tests.
#pragma once

#include "gwplace/instance.hpp"

namespace support {

struct ExactPlacer {
  gwplace::MilpOptions options = {};

  [[nodiscard]] gwplace::Result<> solve(const gwplace::Instance<>& instance) const;
  [[nodiscard]] gwplace::Result<> solve(const gwplace::Instance<>& instance,
                                        const gwplace::Plan<>& earlier) const;
};

struct SearchPlacer {
  gwplace::SearchOptions options = {};

  [[nodiscard]] gwplace::Result<> solve(const gwplace::Instance<>& instance) const;
  [[nodiscard]] gwplace::Result<> solve(const gwplace::Instance<>& instance,
                                        const gwplace::Plan<>& earlier) const;
};

inline gwplace::Result<> solve_exact(const gwplace::Instance<>& instance,
                                     const gwplace::MilpOptions& options = {}) {
  return ExactPlacer{options}.solve(instance);
}

inline gwplace::Result<> solve_search(const gwplace::Instance<>& instance,
                                      const gwplace::SearchOptions& options = {}) {
  return SearchPlacer{options}.solve(instance);
}

} // namespace support

// Why a fleet does not fit.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <optional>
#include <string>
#include <vector>

#include "gwplace/model/violation.hpp"

namespace gwplace {

/// Why a fleet does not fit, as `FleetState` tells it. With the kind `capacity`, `regions` may use
/// no cluster but `clusters`, and these carry `shortfall_rps` too little. Under nearest routing,
/// they are the regions that one cluster contends for. With any other kind, the fleet breaks that
/// constraint.
template <class Real = double, class Id = std::string> struct Bottleneck {
  ViolationKind kind;                   ///< `capacity`, or the constraint that is broken.
  std::string message;                  ///< The same, for people.
  std::vector<Id> regions;              ///< Those that cannot all be served.
  std::vector<Id> clusters;             ///< Open or not, but none that is down.
  Real shortfall_rps = 0;               ///< Their demand less what `clusters` can carry.
  std::optional<std::string> period{};  ///< When it happens, if there are periods.
  std::optional<std::string> failure{}; ///< The domain that is down, if any.
  std::optional<std::string> rule{};    ///< The name of the `Rule` that is broken, if any.
};

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"

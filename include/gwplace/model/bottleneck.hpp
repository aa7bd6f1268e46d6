// Why a fleet does not fit.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <optional>
#include <string>
#include <vector>

#include "gwplace/model/violation.hpp"

namespace gwplace {

/// With the kind `capacity`, `regions` may use no cluster but `clusters`, and these carry
/// `shortfall_rps` too little. Under nearest routing, they are the regions that one cluster
/// contends for. With any other kind, the fleet breaks that constraint.
template <class Real = double, class Id = std::string> struct Bottleneck {
  ViolationKind kind;
  std::string message;
  std::vector<Id> regions;
  std::vector<Id> clusters; ///< Open or not, but none that is down.
  Real shortfall_rps = 0;
  std::optional<std::string> period{};
  std::optional<std::string> failure{};
  std::optional<std::string> rule{};
};

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"

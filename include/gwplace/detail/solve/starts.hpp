// What a solve may begin from.
#pragma once

#include <optional>
#include <vector>

#include "gwplace/model/solution.hpp"

namespace gwplace::detail {

struct Starts {
  /// The running fleet first, so that it is kept in a tie; then whatever the instance still knows
  /// of an earlier plan.
  std::vector<Counts> fleets;
  std::optional<Solution> plan; ///< The earlier plan, if it is valid as it stands.
};

} // namespace gwplace::detail

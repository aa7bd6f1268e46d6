// Why a cluster is in a plan or out of it: the price of the opposite choice.
#pragma once

#include <optional>
#include <string>
#include <type_traits>
#include <vector>

#include "gwplace/analysis/difference.hpp"
#include "gwplace/analysis/migration.hpp"
#include "gwplace/model/placer.hpp"

namespace gwplace {

template <class Real = double, class Id = std::string> struct Explanation {
  Id cluster;
  bool open = false;   ///< In the best plan. The alternative is the opposite.
  std::string message; ///< The answer, in plain sentences.
  /// With the cluster pinned the other way. If that cannot be done, see its `diagnosis`.
  Result<Real, Id> alternative;
  /// The alternative's cost less the best plan's. Negative where a pin was holding the cost up.
  std::optional<CostDifference<Real>> extra_cost{};
  std::vector<Change<Id>> changes{};  ///< From the best plan to the alternative.
  std::vector<Id> eligible_regions{}; ///< Those with demand that the cluster may serve.
};

/// `best` is a result for `instance`. Throws `InputError` for an unknown cluster, or if `best`
/// has no valid plan.
template <class Real, class Id, Placer<Instance<Real, Id>> P>
[[nodiscard]] Explanation<Real, Id> why(const Instance<Real, Id>& instance,
                                        const Result<Real, Id>& best,
                                        const std::type_identity_t<Id>& cluster, const P& placer);

} // namespace gwplace

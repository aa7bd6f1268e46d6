// From the fleet that runs now, as `current_replicas` gives it, to a plan.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/analysis/difference.hpp"
#include "gwplace/model/check.hpp"
#include "gwplace/model/options.hpp"

namespace gwplace {

enum class ChangeKind { open, scale, close };

constexpr std::string_view to_string(ChangeKind kind) {
  switch (kind) {
  case ChangeKind::open: return "open";
  case ChangeKind::scale: return "scale";
  case ChangeKind::close: return "close";
  }
  return "unknown";
}

/// Counts are over all sizes, so they are equal where only the mix of sizes changes.
template <class Id = std::string> struct Change {
  ChangeKind kind;
  Id cluster;
  int from_replicas = 0;
  int to_replicas = 0;

  bool operator==(const Change&) const = default;
};

template <class Real = double, class Id = std::string> struct Migration {
  std::vector<Change<Id>> changes; ///< Openings, then scalings, then closings.
  /// The running fleet, routed on today's demand: `feasible`, or `violates` with the list.
  Result<Real, Id> current;
  /// The running fleet's cost less the plan's, which includes the cost of change. Empty if the
  /// routing was stopped.
  std::optional<Real> saving{};
};

template <class Real = double, class Id = std::string> struct Audit {
  /// The running fleet, routed on today's demand; `current.ok()` says that it meets it.
  Result<Real, Id> current;
  std::vector<Change<Id>> changes{}; ///< To reach the best plan.
  /// The running fleet's cost above the optimum. Empty unless both meet every constraint.
  std::optional<CostDifference<Real>> excess{};
};

/// Throws `InputError` if no cluster has `current_replicas`.
template <class Real, class Id>
[[nodiscard]] Migration<Real, Id> migration(const Instance<Real, Id>& instance,
                                            const Plan<Real, Id>& plan,
                                            const StopOptions& options = {});

/// Judges the running fleet against `best`, a result for `instance`. Throws as `migration` does.
template <class Real, class Id>
[[nodiscard]] Audit<Real, Id> audit(const Instance<Real, Id>& instance,
                                    const Result<Real, Id>& best, const StopOptions& options = {});

} // namespace gwplace

// Several placers on one instance, side by side.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

#include "gwplace/analysis/options.hpp"
#include "gwplace/analysis/summary.hpp"
#include "gwplace/model/placer.hpp"

namespace gwplace {

template <class I = Instance<>> struct NamedPlacer {
  std::string name;
  AnyPlacer<I> placer;
};

template <class Real = double, class Id = std::string> struct ComparisonRow {
  std::string name;
  /// `no_plan` after a refusal; `no_plan` and `cancelled` for a placer that was never started.
  Result<Real, Id> result;
  std::optional<std::string> refusal{};       ///< What the placer does not support.
  std::optional<PlanSummary<Real>> summary{}; ///< With a plan, valid or not.
  /// The plan's cost less that of the best valid plan. Negative only for a plan that violates.
  std::optional<Real> extra_cost{};
  std::optional<Real> extra_share{}; ///< `extra_cost` over the best cost, unless that is 0.
};

template <class Real = double, class Id = std::string> struct Comparison {
  std::vector<ComparisonRow<Real, Id>> rows; ///< In the order of the placers.
  std::optional<std::size_t> best{};         ///< The row of the cheapest valid plan.
  bool proved = false;                       ///< Some row proves that `best` is optimal.
};

/// A placer that throws `UnsupportedError` gets a row with a `refusal`. Other errors pass through.
template <class Real, class Id>
[[nodiscard]] Comparison<Real, Id>
compare(const Instance<Real, Id>& instance,
        const std::type_identity_t<std::vector<NamedPlacer<Instance<Real, Id>>>>& placers,
        const AnalysisOptions& options = {});

} // namespace gwplace

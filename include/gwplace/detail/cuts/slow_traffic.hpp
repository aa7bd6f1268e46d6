// Whether a fleet can meet the latency target, and a cut if it cannot.
//
// The least slow traffic of a period is a min-cost flow in which a slow route costs 1. A max flow
// on the fast pairs is not enough: serving the rest can push traffic off its fast routes.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "gwplace/detail/cuts/benders_cut.hpp"
#include "gwplace/detail/fleet/scenario_flows.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class SlowTraffic {
public:
  explicit SlowTraffic(const Problem& problem)
      : problem_(&problem), flow_(problem, problem.target.routes), cuts_(problem),
        periods_(problem.target.allowance.size()) {
    std::iota(periods_.begin(), periods_.end(), std::size_t{0});
  }

  /// Whether periods are so few that all count as binding.
  [[nodiscard]] bool are_few() const { return periods_.size() <= binding; }

  /// Whether a fleet that serves all demand misses the target in some period. `last_cut` says why.
  bool misses(const Point& point, Scope scope = Scope::all) {
    if (periods_.empty()) {
      return false;
    }
    flow_.load(point);
    for (std::size_t k = 0; k < count(scope); ++k) {
      if (misses(k, true)) {
        return true;
      }
    }
    return false;
  }

  /// The period that missed last.
  [[nodiscard]] std::size_t last_period() const { return periods_[0]; }

  /// In requests a second that leave slow routes.
  Row last_cut() {
    const Target& target = problem_->target;
    return cuts_.build(flow_, target.routes.demand[periods_[0]], 0, target.allowance[periods_[0]]);
  }

  /// Appends a cut for each period in which `point` misses the target, and returns whether there is
  /// none. `fits` says that the point's capacities serve all demand.
  bool separate(const std::vector<double>& point, bool fits, Scope scope, List<Row>& out) {
    for (std::size_t j = 0; j < problem_->sites.size(); ++j) {
      fits = fits && (point[j] == 0 || point[j] == 1);
    }
    flow_.load(point);
    std::size_t missed = 0;
    for (std::size_t k = 0; k < count(scope) && missed < 2 * binding; ++k) {
      if (misses(k, fits)) {
        ++missed;
        if (Row row = last_cut(); row.least > 0) {
          out.push_back(std::move(row));
        }
      }
    }
    return missed == 0;
  }

  std::uint64_t take_work() { return flow_.take_work() + cuts_.take_work(); }

private:
  static constexpr std::size_t binding = 4; ///< The periods that missed last.

  [[nodiscard]] std::size_t count(Scope scope) const {
    return scope == Scope::all ? periods_.size() : std::min(periods_.size(), binding);
  }

  /// Tests the period at this position, and moves it to the front if it misses.
  bool misses(std::size_t position, bool fits) {
    const Target& target = problem_->target;
    const auto at = periods_.begin() + static_cast<std::ptrdiff_t>(position);
    if (flow_.solve(target.routes.demand[*at], fits, infinity, {}).cost <= target.allowance[*at]) {
      return false;
    }
    std::rotate(periods_.begin(), at, at + 1);
    return true;
  }

  const Problem* problem_;
  TrafficFlow<> flow_;
  BendersCuts<> cuts_;
  std::vector<std::size_t> periods_; ///< Empty without a target.
};

} // namespace gwplace::detail

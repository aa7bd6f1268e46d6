// Whether a fleet can meet the latency target, and a cut if it cannot.
//
// The least slow traffic of a period is a min-cost flow in which a slow route costs 1. A max flow
// on the fast pairs is not enough: serving the rest can push traffic off its fast routes.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <vector>

#include "gwplace/detail/cuts/benders_cut.hpp"

namespace gwplace::detail {

class SlowTraffic {
public:
  explicit SlowTraffic(const Problem& problem)
      : problem_(&problem), flow_(problem, problem.target.routes), cuts_(problem),
        periods_(problem.target.allowance.size()) {
    std::iota(periods_.begin(), periods_.end(), std::size_t{0});
  }

  /// Whether a fleet that serves all demand misses the target in some period. `last_cut` says why.
  bool misses(const Point& point) {
    if (periods_.empty()) {
      return false;
    }
    flow_.load(point);
    for (auto at = periods_.begin(); at != periods_.end(); ++at) {
      if (flow_.cost(*at) > problem_->target.allowance[*at]) {
        std::rotate(periods_.begin(), at, at + 1); // It is likely to miss next time too.
        return true;
      }
    }
    return false;
  }

  /// In requests a second that leave slow routes.
  Row last_cut() { return cut(periods_.front()); }

  /// Appends a cut for each period in which `point` misses the target, and returns whether there is
  /// none. `fits` says that the point's capacities serve all demand.
  bool separate(const std::vector<double>& point, bool fits, std::vector<Row>& out) {
    for (std::size_t j = 0; j < problem_->sites.size(); ++j) {
      fits = fits && (point[j] == 0 || point[j] == 1);
    }
    flow_.load(point);
    bool met = true;
    for (const std::size_t p : periods_) {
      if (flow_.solve(p, fits, infinity, {}).cost > problem_->target.allowance[p]) {
        met = false;
        if (Row row = cut(p); row.least > 0) {
          out.push_back(std::move(row));
        }
      }
    }
    return met;
  }

  std::uint64_t take_work() { return flow_.take_work() + cuts_.take_work(); }

private:
  Row cut(std::size_t period) {
    return cuts_.build(flow_, period, 0, problem_->target.allowance[period]);
  }

  const Problem* problem_;
  TrafficFlow flow_;
  BendersCuts cuts_;
  std::vector<std::size_t> periods_; ///< Empty without a target.
};

} // namespace gwplace::detail

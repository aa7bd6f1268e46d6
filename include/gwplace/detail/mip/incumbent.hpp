// The best solution so far, and how much cheaper the next one must be.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "gwplace/detail/mip/monitor.hpp"
#include "gwplace/detail/util/tolerances.hpp"

namespace gwplace::detail {

/// Costs may be negative, as those of a period at its dual prices are.
template <class Solution> class Incumbent {
public:
  /// Every cost is a multiple of `step`, unless that is 0. A proof may miss the share `tolerance`.
  explicit Incumbent(double step = 0, double tolerance = cost_tolerance)
      : step_(step), tolerance_(tolerance) {}

  /// Of equal ones, the first stays.
  [[nodiscard]] bool would_take(double cost) const {
    return !best_ || cost < cost_ - cost_tolerance * std::abs(cost_);
  }

  /// Takes a valid solution if it is cheaper.
  template <class Given = Solution> bool offer(Given&& solution, double cost) {
    if (!would_take(cost)) {
      return false;
    }
    best_ = std::forward<Given>(solution);
    cost_ = cost;
    return true;
  }

  [[nodiscard]] const std::optional<Solution>& best() const { return best_; }
  [[nodiscard]] double cost() const { return cost_; }

  /// A solution that is better at all is better by this much. If every price is a multiple of a
  /// cent, that is almost a cent.
  [[nodiscard]] double least_saving() const {
    const double margin = best_ ? tolerance_ * std::abs(cost_) : 0;
    return std::max(margin, step_ * step_share - margin);
  }

  /// A bound of this much rules out anything better.
  [[nodiscard]] double cutoff() const { return cost_ - least_saving(); }
  [[nodiscard]] Standing standing(double bound) const { return {cost_, cutoff(), bound}; }

protected:
  void replace(const Solution& solution, double cost) {
    best_ = solution;
    cost_ = cost;
  }

  /// For another objective, whose values have no step.
  void reprice(double cost) {
    cost_ = cost;
    step_ = 0;
  }

private:
  std::optional<Solution> best_;
  double cost_ = infinity;
  double step_;
  double tolerance_;
};

} // namespace gwplace::detail

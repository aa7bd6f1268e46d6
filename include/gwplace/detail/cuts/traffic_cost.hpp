// What a fleet's traffic costs, and linear lower bounds on that. A cost or a cut takes one min-cost
// flow a period, or a few where the latency target binds.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "gwplace/detail/cuts/benders_cut.hpp"
#include "gwplace/detail/util/self_check.hpp"

namespace gwplace::detail {

class TrafficCost {
public:
  explicit TrafficCost(const Problem& problem)
      : problem_(&problem), flow_(problem, problem.traffic), cuts_(problem) {}

  /// No fleet's traffic costs more in this period.
  [[nodiscard]] double ceiling(std::size_t period) const {
    return problem_->traffic.ceiling(period);
  }

  /// In one period, for a fleet that fits and meets the target.
  double of(const Point& point, std::size_t period) {
    flow_.load(point);
    return solve(period, true, infinity);
  }

  /// The mean over periods.
  double of(const Point& point) {
    double total = 0;
    for (std::size_t p = 0; problem_->has_traffic() && p < problem_->periods(); ++p) {
      total += of(point, p);
    }
    return total / static_cast<double>(problem_->periods());
  }

  /// A cut that holds once the period's traffic cost is added to its left side. `fits` says that
  /// `point` is an integer fleet that serves all demand. With a `budget`, the dearest routes are
  /// taken to be cheaper than they are, so that the right side is at most twice the budget.
  Row cut(const std::vector<double>& point, std::size_t period, bool fits,
          double budget = infinity) {
    flow_.load(point);
    [[maybe_unused]] const double cost = solve(period, fits, budget);
    const double spare = multiplier_ > 0 ? multiplier_ * problem_->target.allowance[period] : 0;
    Row row = cuts_.build(flow_, period, multiplier_, spare);
    if constexpr (self_check) {
      if (fits && budget == infinity) {
        check_equal(row.least - row.activity(point), cost, row.least + spare,
                    "a min-cost flow and its duals give different costs");
      }
    }
    return row;
  }

  std::uint64_t take_work() { return flow_.take_work() + cuts_.take_work(); }

private:
  /// Returns the cost, and leaves the flow solved at `multiplier_`.
  double solve(std::size_t period, bool fits, double budget) {
    const auto at = [&](double multiplier) {
      multiplier_ = multiplier;
      return flow_.solve(period, fits, budget, {1, multiplier});
    };
    const FlowTotals cheapest = at(0);
    if (!problem_->has_target() || cheapest.counted <= problem_->target.allowance[period]) {
      return cheapest.cost;
    }
    // The overflow sink is not slow, and no route is charged more than it at this multiplier.
    const FlowTotals fastest = fits && budget == infinity
                                   ? flow_.solve(period, fits, budget, {0, 1})
                                   : at(5 * flow_.dearest());
    if (fastest.counted >= cheapest.counted) {
      return at(0).cost;
    }
    FlowBracket<FlowTotals> bracket{cheapest, fastest,
                                    std::max(problem_->target.allowance[period], fastest.counted)};
    bracket.narrow(at);
    return bracket.cost();
  }

  const Problem* problem_;
  TrafficFlow flow_;
  BendersCuts cuts_;
  double multiplier_ = 0;
};

} // namespace gwplace::detail

// What a fleet's traffic costs, and linear lower bounds on that. A cost or a cut takes one min-cost
// flow a period, or a few where the latency target binds.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "gwplace/detail/cuts/benders_cut.hpp"
#include "gwplace/detail/fleet/periods.hpp"
#include "gwplace/detail/util/self_check.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class TrafficCost {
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
    return solve(load_of(period), true, infinity);
  }

  /// The mean over periods.
  double of(const Point& point) {
    if (!problem_->has_traffic()) {
      return 0;
    }
    flow_.load(point);
    double total = 0;
    for (std::size_t p = 0; p < problem_->periods(); ++p) {
      total += solve(load_of(p), true, infinity);
    }
    return total / static_cast<double>(problem_->periods());
  }

  /// A lower bound on that mean, which is exact if each group is one period.
  double estimate(const Point& point, const List<PeriodGroup>& groups) {
    if (groups.empty()) {
      return 0;
    }
    flow_.load(point);
    double total = 0;
    for (const PeriodGroup& group : groups) {
      total += group.size() * solve({group.demand, group.allowance}, true, infinity);
    }
    return total / static_cast<double>(problem_->periods());
  }

  /// A cut that holds once the period's traffic cost is added to its left side. `fits` says that
  /// `point` is an integer fleet that serves all demand. With a `budget`, the dearest routes are
  /// taken to be cheaper than they are, so that the right side is at most twice the budget.
  Row cut(const std::vector<double>& point, std::size_t period, bool fits,
          double budget = infinity) {
    flow_.load(point);
    return cut(point, load_of(period), fits, budget);
  }

  /// The same for the sum of a group's costs. Unless it must be `exact`, it is of the mean period.
  Row cut(const std::vector<double>& point, const PeriodGroup& group, bool exact, bool fits,
          double budget = infinity) {
    flow_.load(point);
    if (group.periods.size() == 1) {
      return cut(point, load_of(group.periods[0]), fits, budget);
    }
    Row sum;
    std::vector<double> values(problem_->variables.size());
    const auto add = [&](const Row& row, double times) {
      sum.least += times * row.least;
      for (const auto& [v, value] : row.terms) {
        values[v] += times * value;
      }
    };
    if (exact) {
      for (const std::size_t p : group.periods) {
        add(cut(point, load_of(p), fits, budget / group.size()), 1);
      }
    } else {
      add(cut(point, {group.demand, group.allowance}, false, budget / group.size()), group.size());
    }
    sum.least *= 1 - double_rounding;
    for (std::size_t v = 0; v < values.size(); ++v) {
      if (values[v] > 0) {
        sum.terms.push_back({v, values[v]});
      }
    }
    return sum;
  }

  std::uint64_t take_work() { return flow_.take_work() + cuts_.take_work(); }

private:
  /// Of a period, or of the mean of several.
  struct Load {
    const std::vector<double>& demand;
    double allowance;
  };

  [[nodiscard]] Load load_of(std::size_t period) const {
    return {problem_->traffic.demand[period],
            problem_->has_target() ? problem_->target.allowance[period] : 0};
  }

  Row cut([[maybe_unused]] const std::vector<double>& point, const Load& load, bool fits,
          double budget) {
    [[maybe_unused]] const double cost = solve(load, fits, budget);
    const double spare = multiplier_ * load.allowance;
    Row row = cuts_.build(flow_, load.demand, multiplier_, spare);
    if constexpr (self_check) {
      if (fits && budget == infinity) {
        check_equal(row.least - row.activity(point), cost, row.least + spare,
                    "a min-cost flow and its duals give different costs");
      }
    }
    return row;
  }

  /// Returns the cost, and leaves the flow solved at `multiplier_`.
  double solve(const Load& load, bool fits, double budget) {
    const auto at = [&](double multiplier) {
      multiplier_ = multiplier;
      return flow_.solve(load.demand, fits, budget, {1, multiplier});
    };
    const FlowTotals cheapest = at(0);
    if (cheapest.counted <= load.allowance) {
      return cheapest.cost;
    }
    // The overflow sink is not slow, and no route is charged more than it at this multiplier.
    const FlowTotals fastest = fits && budget == infinity
                                   ? flow_.solve(load.demand, fits, budget, {0, 1})
                                   : at(5 * flow_.dearest());
    if (fastest.counted >= cheapest.counted) {
      return at(0).cost;
    }
    FlowBracket<FlowTotals> bracket{cheapest, fastest, std::max(load.allowance, fastest.counted)};
    bracket.narrow(at);
    return bracket.cost();
  }

  const Problem* problem_;
  TrafficFlow<> flow_;
  BendersCuts<> cuts_;
  double multiplier_ = 0;
};

} // namespace gwplace::detail

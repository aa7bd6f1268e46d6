// The min-cost flow of one period's `Traffic` over a fleet, which may be fractional.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <numeric>
#include <utility>
#include <vector>

#include "gwplace/detail/fleet/problem.hpp"
#include "gwplace/detail/flow/min_cost_flow.hpp"
#include "gwplace/detail/flow/side_row.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class TrafficFlow {
public:
  /// `traffic` is the problem's own, or that of its target.
  TrafficFlow(const Problem& problem, const Traffic& traffic)
      : problem_(&problem), traffic_(&traffic) {
    if (!traffic.options.empty()) {
      order_ = largest_first(traffic.demand[0]);
    }
    for (const List<Term>& options : traffic.options) {
      dearest_ = std::max(dearest_, options.back().value);
    }
  }

  [[nodiscard]] const Traffic& traffic() const { return *traffic_; }
  [[nodiscard]] double dearest() const { return dearest_; }

  [[nodiscard]] double usable_share() const {
    return problem_->networks[0].headroom * (1 + traffic_->slack);
  }

  /// Sets the fleet. A site that is partly open takes at most that part of each source.
  template <class Number> void load(const std::vector<Number>& point) {
    capacity_ = problem_->capacities(point);
    open_.clear();
    for (std::size_t j = 0; j < capacity_.size(); ++j) {
      capacity_[j] *= usable_share();
      open_.push_back(point[j] + support_tolerance);
    }
    capacity_.push_back(std::numeric_limits<double>::max());
  }

  /// What the routes are charged: their cost times `money`, and `slow` more if they are slow.
  struct Charge {
    double money = 1;
    double slow = 0;
  };

  /// Unless the fleet `fits`, what it cannot take goes to an overflow sink, which is dearer than
  /// any route that the budget leaves. Returns the cost and the slow traffic.
  FlowTotals solve(const std::vector<double>& demand, bool fits, double budget, Charge charge) {
    const bool overflows = !fits || budget < infinity;
    const auto sources = static_cast<double>(demand.size());
    const double total = std::accumulate(demand.begin(), demand.end(), 0.0);
    flow_.reset(capacity_);
    arcs_.clear();
    for (const std::size_t s : order_) {
      const double rps = demand[s];
      // A source gets its share of the budget by demand, or an equal one if that is more.
      const double dearest =
          std::min(4 * dearest_, budget / std::max(least_positive, std::min(total, rps * sources)));
      flow_.add_source(rps);
      work_ += traffic_->options[s].size();
      for (const auto& [j, cost] : traffic_->options[s]) {
        if (capacity_[j] > 0 && cost <= dearest) {
          const double slow = traffic_->is_slow(s, j) ? 1 : 0;
          flow_.add_arc(j, charge.money * cost + charge.slow * slow,
                        open_[j] < 1 ? rps * open_[j] : infinity);
          arcs_.push_back({cost, slow});
        }
      }
      if (overflows) {
        flow_.add_arc(capacity_.size() - 1, charge.money * dearest);
        arcs_.push_back({dearest, 0});
      }
    }
    flow_.solve_as_given();
    FlowTotals totals;
    for (std::size_t a = 0; a < arcs_.size(); ++a) {
      totals.cost += flow_.arcs()[a].flow * arcs_[a].cost;
      totals.counted += flow_.arcs()[a].flow * arcs_[a].counted;
    }
    return totals;
  }

  /// The least cost of a fleet that fits, whatever is slow.
  double cost(std::size_t period) {
    return solve(traffic_->demand[period], true, infinity, {}).cost;
  }

  /// The sources, in the order of `source_dual`.
  [[nodiscard]] const std::vector<std::size_t>& order() const { return order_; }
  [[nodiscard]] double source_dual(std::size_t position) const {
    return flow_.source_dual(position);
  }
  [[nodiscard]] bool is_open(std::size_t site) const { return capacity_[site] > 0; }
  [[nodiscard]] double site_dual(std::size_t site) const { return flow_.sink_dual(site); }

  std::uint64_t take_work() { return std::exchange(work_, 0) + 6 * flow_.take_work(); }

private:
  const Problem* problem_;
  const Traffic* traffic_;
  std::vector<std::size_t> order_;
  double dearest_ = 0;
  std::vector<double> capacity_; ///< By site, then the overflow sink.
  std::vector<double> open_;
  List<FlowTotals> arcs_; ///< Of one request a second.
  MinCostFlow<double> flow_;
  std::uint64_t work_ = 0;
};

} // namespace gwplace::detail

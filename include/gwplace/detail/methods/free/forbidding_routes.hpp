// Lets Hall cuts see that a route of forbidding cost is as good as no route.
//
// A fleet that beats the best one can send only a trickle over such a route. So the rest of each
// source's demand is confined to its other routes, and gets the rounded cuts that it would have if
// the dear ones were over the latency limit. docs/internals/method.md, "Forbidding routes", derives
// the trickle.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/fleet/problem.hpp"
#include "gwplace/detail/flow/min_cost_flow.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class ForbiddingRoutes {
public:
  /// Takes one min-cost flow a period, if there are such routes.
  explicit ForbiddingRoutes(const Problem& problem) : problem_(problem) {
    if (!problem.has_traffic() || !has_forbidding_cost()) {
      return;
    }
    std::vector<double> capacity = problem.capacities(problem.fullest());
    for (double& rps : capacity) {
      rps *= problem.networks[0].headroom * (1 + problem.traffic.slack);
    }
    for (const std::vector<double>& demand : problem.traffic.demand) {
      add_period(demand, capacity);
    }
  }

  [[nodiscard]] bool exist() const { return !duals_.empty(); }

  /// What the reduced costs of all routes may add up to, as a mean over periods, in a fleet that
  /// costs at most `best_cost`. Infinite without forbidding routes.
  [[nodiscard]] double room(double best_cost) const {
    return exist() ? std::max(0.0, best_cost - unavoidable_) : infinity;
  }

  /// A network of normal operation that asks more than the problem's own, and that every fleet of
  /// at most `best_cost` can serve. Empty if it would be the same.
  [[nodiscard]] std::optional<Network> network(double best_cost) const {
    const double budget = room(best_cost) * static_cast<double>(duals_.size());
    if (!(budget < infinity)) {
      return std::nullopt;
    }
    const Traffic& traffic = problem_.traffic;
    NetworkBuilder<> builder(duals_.size(), problem_.networks[0].headroom);
    std::vector<std::vector<double>> part(duals_.size(), std::vector<double>(1));
    bool confines = false;
    for (std::size_t p = 0; p < duals_.size(); ++p) {
      const auto add = [&](const Bitset& sites, double rps) {
        part[p][0] = rps;
        builder.add(sites, part, 0);
        part[p][0] = 0;
      };
      for (std::size_t s = 0; s < traffic.options.size(); ++s) {
        const double rps = traffic.demand[p][s];
        const double least = cheapest(s, duals_[p]);
        Bitset all(problem_.sites.size());
        Bitset usual = all;
        double trickle = 0;
        for (const auto& [j, cost] : traffic.options[s]) {
          const double reduced = cost + duals_[p][j] - least;
          all.set(j);
          if (reduced * rps * most_trickle > budget) {
            trickle = std::max({trickle, budget / reduced, least_trickle * rps});
          } else {
            usual.set(j);
          }
        }
        add(usual, rps - trickle);
        add(all, trickle);
        confines = confines || trickle > 0;
      }
    }
    return confines ? std::optional(std::move(builder).finish()) : std::nullopt;
  }

private:
  // As shares of a source's demand. The least is well above rounding.
  static constexpr double least_trickle = 1e-8;
  static constexpr double most_trickle = 0.05;

  /// Whether some route costs a thousand times what it does to serve a request at most sites.
  [[nodiscard]] bool has_forbidding_cost() const {
    double dearest = 0;
    for (const List<Term>& options : problem_.traffic.options) {
      dearest = std::max(dearest, options.back().value);
    }
    std::size_t outweighed = 0;
    for (const Site& site : problem_.sites) {
      const Variable& size = problem_.variables[site.first];
      const double fixed =
          std::max(0.0, problem_.variables[size.site].cost) / std::max(1, size.upper);
      outweighed += dearest * size.rps > 1e3 * (size.cost + fixed) ? 1U : 0U;
    }
    return 2 * outweighed > problem_.sites.size();
  }

  [[nodiscard]] double cheapest(std::size_t source, const std::vector<double>& duals) const {
    double least = infinity;
    for (const auto& [j, cost] : problem_.traffic.options[source]) {
      least = std::min(least, cost + duals[j]);
    }
    return least;
  }

  /// Any duals of at least 0 would be valid. Those of the fullest fleet leave the least room.
  void add_period(const std::vector<double>& demand, const std::vector<double>& capacity) {
    MinCostFlow<double> flow;
    flow.reset(capacity);
    for (std::size_t s = 0; s < demand.size(); ++s) {
      flow.add_source(demand[s]);
      for (const auto& [j, cost] : problem_.traffic.options[s]) {
        flow.add_arc(j, cost);
      }
    }
    flow.solve_as_given();
    std::vector<double>& duals = duals_.emplace_back(capacity.size());
    double rent = 0;
    for (std::size_t j = 0; j < capacity.size(); ++j) {
      duals[j] = std::max(0.0, flow.sink_dual(j));
      rent += duals[j] * capacity[j];
    }
    double paid = 0;
    for (std::size_t s = 0; s < demand.size(); ++s) {
      paid += demand[s] * cheapest(s, duals);
    }
    unavoidable_ +=
        (paid * (1 - 100 * double_rounding) - rent) / static_cast<double>(problem_.periods());
  }

  const Problem& problem_;
  std::vector<std::vector<double>> duals_; ///< By period, then site.
  double unavoidable_ = 0;                 ///< No fleet's traffic costs less.
};

} // namespace gwplace::detail

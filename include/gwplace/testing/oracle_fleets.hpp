// Every fleet that can serve some periods under free or nearest routing, for the oracle.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <map>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/testing/oracle_nearest.hpp"
#include "gwplace/testing/oracle_routing.hpp"
#include "gwplace/testing/oracle_steady.hpp"

namespace gwplace::detail {

/// Which clusters may be open, and what a fleet pays.
struct OracleTariff {
  std::vector<Pin> pins;
  std::vector<double> if_open;   ///< By cluster.
  std::vector<double> if_closed; ///< By cluster.
  std::vector<int> prepaid;      ///< By size: replicas that cost nothing more.
  std::vector<double> each;      ///< By size: the price of every further replica.
};

/// The periods that share one count of replicas: all of them, or under autoscale each alone.
GWPLACE_LAZY class OracleStage {
public:
  /// Gets the fleet's cost, with `start`, and apart from it the cost of the cheapest routing.
  using Visitor = std::function<void(double fleet_cost, double routing_cost)>;

  /// `period` is `none` for all.
  OracleStage(const View& view, std::size_t period, OracleBudget<>& budget)
      : view_(view), budget_(budget), need_(std::size_t{1} << view.clusters.size()), supply_(need_),
        counts_(view.sizes.size()), totals_(view.clusters.size()), capacity_(totals_.size()) {
    for (const Scenario& scenario : view.scenarios()) {
      if (period == none || scenario.period == period) {
        scenarios_.push_back(scenario);
        const auto captive = routers_.emplace_back(view, scenario, budget).captive_demand();
        for (std::size_t set = 0; set < need_.size(); ++set) {
          need_[set] = std::max(need_[set], captive[set]);
        }
      }
    }
    for (std::size_t t = 0; t < counts_.size(); ++t) {
      most_.push_back(most_worth_trying(t));
    }
  }

  /// Visits each fleet that keeps the rules, has a routing, and with `start` costs less than
  /// `cutoff`, which the visitor may lower. Routing counts towards the cost if it is `priced`.
  void walk(const OracleTariff& tariff, double start, const double& cutoff, const Visitor& visit,
            bool priced = true) {
    if (need_[0] > 0) {
      return;
    }
    // Under nearest routing, the largest fleet need not be the easiest or the cheapest to route.
    const double floor = view_.is_nearest() ? 0 : routing_cost(full(tariff.pins), infinity);
    if (floor < infinity) {
      choose_cluster({tariff, cutoff, visit, priced, priced ? floor : 0}, 0, start);
    }
  }

  // Of the fleet that is being visited, or was last.
  [[nodiscard]] const Counts& counts() const { return counts_; }
  [[nodiscard]] const std::vector<double>& capacity() const { return capacity_; }

  [[nodiscard]] int most(std::size_t size) const { return most_[size]; }

  /// By cluster, the capacity of the largest fleet that is tried.
  [[nodiscard]] std::vector<double> full(const std::vector<Pin>& pins) const {
    std::vector<double> capacity(totals_.size());
    for (std::size_t t = 0; t < most_.size(); ++t) {
      const Size& size = view_.sizes[t];
      capacity[size.cluster] += pins[size.cluster] == Pin::closed ? 0 : most_[t] * size.rps;
    }
    return capacity;
  }

  /// Adds the routings of the fleet that is being visited.
  void add_routings(List<ScenarioRouting>& routings) {
    for (std::size_t s = 0; s < scenarios_.size(); ++s) {
      if (auto routed = route(s, capacity_)) {
        routings.push_back({scenarios_[s], std::move(routed->shares)});
      }
    }
  }

private:
  static constexpr std::size_t most_remembered = 100'000;

  struct Walk {
    const OracleTariff& tariff;
    const double& cutoff;
    const Visitor& visit;
    bool priced;
    double routing_floor;
  };

  /// More replicas than all the demand could fill are of use only to a rule.
  [[nodiscard]] int most_worth_trying(std::size_t t) const {
    const Size& size = view_.sizes[t];
    for (const FleetRule& rule : view_.rules) {
      double effect = rule.is_share ? -rule.bound : 0;
      for (const Term& term : rule.terms) {
        effect += term.column == totals_.size() + t ? term.value : 0;
      }
      if (rule.is_cap ? effect < 0 : effect > 0) {
        return view_.most_replicas(size);
      }
    }
    const double useful =
        std::max({1.0, std::ceil(need_.back() / size.rps),
                  static_cast<double>(view_.clusters[size.cluster].min_replicas)});
    const double zones = view_.settings.zones;
    return static_cast<int>(
        std::min<double>(std::ceil(useful / zones) * zones, view_.most_replicas(size)));
  }

  void choose_cluster(const Walk& walk, std::size_t j, double cost) {
    if (j == totals_.size()) {
      consider(walk, cost);
    } else {
      choose_count(walk, j, j, cost);
    }
  }

  /// Tries every count of size `t`, and then of cluster `j`'s later sizes.
  void choose_count(const Walk& walk, std::size_t j, std::size_t t, double cost) {
    while (t < counts_.size() && view_.sizes[t].cluster != j) {
      ++t;
    }
    if (t == counts_.size()) {
      finish_cluster(walk, j, cost);
      return;
    }
    const int total = totals_[j];
    const double capacity = capacity_[j];
    const int most = walk.tariff.pins[j] == Pin::closed ? 0 : most_[t];
    for (int count = 0; count <= most; count += view_.settings.zones) {
      const double paid = cost + std::max(0, count - walk.tariff.prepaid[t]) * walk.tariff.each[t];
      if (paid + walk.routing_floor >= walk.cutoff) {
        break;
      }
      counts_[t] = count;
      totals_[j] = total + count;
      capacity_[j] = capacity + count * view_.sizes[t].rps;
      choose_count(walk, j, t + 1, paid);
    }
    totals_[j] = total;
    capacity_[j] = capacity;
  }

  void finish_cluster(const Walk& walk, std::size_t j, double cost) {
    const bool open = totals_[j] > 0;
    const std::size_t bit = std::size_t{1} << j;
    budget_.spend(bit);
    if (open ? totals_[j] < view_.clusters[j].min_replicas : walk.tariff.pins[j] == Pin::open) {
      return;
    }
    // No routing exists if a set of clusters is short of what its captive regions need.
    for (std::size_t set = bit; set < 2 * bit; ++set) {
      supply_[set] = supply_[set - bit] + capacity_[j];
      if (supply_[set] * (1 + 2 * oracle_slack) < need_[set]) {
        return;
      }
    }
    choose_cluster(walk, j + 1, cost + (open ? walk.tariff.if_open : walk.tariff.if_closed)[j]);
  }

  [[nodiscard]] bool meets(const FleetRule& rule) const {
    const std::size_t m = totals_.size();
    const double bound =
        rule.bound * (rule.is_share ? std::accumulate(counts_.begin(), counts_.end(), 0.0) : 1);
    double sum = rule.constant;
    double magnitude = std::abs(bound);
    for (const auto& [column, value] : rule.terms) {
      const double part = value * (column < m ? std::min(totals_[column], 1) : counts_[column - m]);
      sum += part;
      magnitude += std::abs(part);
    }
    return (rule.is_cap ? sum - bound : bound - sum) <= rule_slack * magnitude;
  }

  void consider(const Walk& walk, double cost) {
    if (cost + walk.routing_floor >= walk.cutoff ||
        !all_of(view_.rules, [&](const FleetRule& rule) { return meets(rule); })) {
      return;
    }
    const double most = walk.priced ? walk.cutoff - cost : infinity;
    if (const double routing = routing_cost(capacity_, most); routing < most) {
      walk.visit(cost, routing);
    }
  }

  /// Infinite without a routing. It may stop adding once the sum reaches `most`.
  double routing_cost(const std::vector<double>& capacity, double most) {
    auto found = known_.find(capacity);
    auto [done, cost] = found != known_.end() ? found->second : std::pair<std::size_t, double>();
    for (; done < scenarios_.size() && cost < most; ++done) {
      const auto routed = route(done, capacity);
      cost += routed ? routed->cost / static_cast<double>(view_.demand.size()) : infinity;
    }
    if (found != known_.end() || (view_.scales() && known_.size() < most_remembered)) {
      known_[capacity] = {done, cost};
    }
    return cost;
  }

  std::optional<OracleRouter<>::Routed> route(std::size_t s, const std::vector<double>& capacity) {
    if (view_.is_nearest()) {
      budget_.spend(view_.regions.size());
      return OracleNearestRouter<>(view_, scenarios_[s]).route(capacity);
    }
    auto routed = routers_[s].route(capacity);
    if (!routed || routers_[s].meets_target(routed->shares)) {
      return routed;
    }
    // The target is no flow. But within one scenario, steady routing and free routing are the same.
    const std::vector<std::vector<double>> by_period{capacity};
    const auto steady = OracleSteadyRouter<>(view_, {scenarios_[s]}, by_period, budget_).cheapest();
    if (!steady) {
      return std::nullopt;
    }
    routed = {steady->cost, {}};
    for (const SteadyRoute& route : steady->routes) {
      routed->shares.push_back({route.region, route.cluster, route.fraction});
    }
    return routed;
  }

  const View& view_;
  OracleBudget<>& budget_;
  List<Scenario> scenarios_;
  List<OracleRouter<>> routers_;
  std::vector<double> need_;   ///< By set of clusters, in the worst scenario.
  std::vector<double> supply_; ///< By set of the clusters chosen so far.
  /// By capacities: how many scenarios have been routed, and at what cost.
  std::map<std::vector<double>, std::pair<std::size_t, double>> known_;
  Counts most_;
  Counts counts_;
  std::vector<int> totals_;
  std::vector<double> capacity_;
};

} // namespace gwplace::detail

#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <map>
#include <numeric>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/model/nearest.hpp"
#include "gwplace/model/stop_token.hpp"
#include "gwplace/testing/oracle.hpp"
#include "gwplace/testing/oracle_fleets.hpp"

namespace gwplace::detail {

/// A fleet of fixed size is one stage. Under autoscale each period is a stage, and every set of
/// open clusters is tried with every number of reservations. Then only steady weights tie the
/// stages.
GWPLACE_LAZY class FleetEnumeration {
public:
  FleetEnumeration(const View& view, StopToken stop_token)
      : view_(view), m_(view.clusters.size()), budget_(std::move(stop_token)), reserved_(m_) {
    if (m_ > most_clusters || view.regions.size() > most_regions) {
      throw UnsupportedError("the oracle takes at most " + std::to_string(most_clusters) +
                             " clusters and " + std::to_string(most_regions) + " regions");
    }
    const std::size_t count = view.scales() ? view.demand.size() : 1;
    stages_.reserve(count);
    for (std::size_t p = 0; p < count; ++p) {
      stages_.emplace_back(view, view.scales() ? p : none, budget_);
    }
    least_.resize(count);
    least_for_replicas_.resize(count);
    for (std::size_t t = 0; t < view.sizes.size(); ++t) {
      tariff_.prepaid.push_back(t < m_ ? view.clusters[t].committed_replicas : 0);
      tariff_.each.push_back(view.sizes[t].cost / static_cast<double>(count));
    }
    tariff_.pins.resize(m_);
    tariff_.if_open.resize(m_);
    tariff_.if_closed.resize(m_);
  }
  FleetEnumeration(const FleetEnumeration&) = delete;
  FleetEnumeration& operator=(const FleetEnumeration&) = delete;
  ~FleetEnumeration() = default;

  /// Seeks the best plan that costs less than `cutoff`. False if it was cancelled.
  bool run(double cutoff = infinity) {
    cutoff_ = cutoff;
    try {
      view_.scales() ? choose_open(0, 0) : choose_fixed_fleet();
    } catch (const OracleBudget<>::Cancelled&) {
      return false;
    }
    return true;
  }

  [[nodiscard]] const std::optional<Solution>& best() const { return best_; }

private:
  using Capacities = std::vector<std::vector<double>>; ///< By stage, then cluster.

  static constexpr std::size_t most_clusters = 16;
  static constexpr std::size_t most_regions = 1000;
  /// A plan must save this share to replace the best, so that rounding does not reopen ties.
  static constexpr double least_saving = 1e-13;

  [[nodiscard]] double site_cost(std::size_t j, bool open) const {
    return (open ? view_.clusters[j].fixed_cost : 0) +
           (open != view_.runs_now(j) ? view_.settings.change_cost : 0);
  }

  /// Replicas that run all month are all reserved, or none is.
  void choose_fixed_fleet() {
    for (std::size_t j = 0; j < m_; ++j) {
      const Cluster<>& cluster = view_.clusters[j];
      tariff_.pins[j] = cluster.pin;
      tariff_.if_open[j] = site_cost(j, true);
      tariff_.if_closed[j] = site_cost(j, false);
      tariff_.each[j] = std::min(tariff_.each[j], cluster.reserved_cost.value_or(infinity));
    }
    choose_counts(0, 0, 0);
  }

  void choose_open(std::size_t j, double cost) {
    if (cost >= cutoff_) {
      return;
    }
    if (j == m_) {
      choose_reserved(0, cost);
      return;
    }
    const Cluster<>& cluster = view_.clusters[j];
    for (const Pin pin : {Pin::closed, Pin::open}) {
      if (cluster.pin == Pin::none || cluster.pin == pin) {
        tariff_.pins[j] = pin;
        tariff_.prepaid[j] = cluster.reserved_cost ? most_of(j) : cluster.committed_replicas;
        choose_open(j + 1, cost + site_cost(j, pin == Pin::open));
      }
    }
  }

  [[nodiscard]] int most_of(std::size_t size) const {
    int most = 0;
    for (const OracleStage<>& stage : stages_) {
      most = std::max(most, stage.most(size));
    }
    return most;
  }

  /// Until its reservations are chosen, a cluster's replicas are free, which gives a lower bound.
  void choose_reserved(std::size_t j, double cost) {
    double bound = cost;
    for (std::size_t s = 0; s < stages_.size() && bound < cutoff_; ++s) {
      bound += least_[s] = least_cost(s, cutoff_ - bound, true);
    }
    if (bound >= cutoff_) {
      return;
    }
    while (j < m_ && !(view_.clusters[j].reserved_cost && tariff_.pins[j] == Pin::open)) {
      ++j;
    }
    if (j == m_) {
      for (std::size_t s = 0; view_.is_steady() && s < stages_.size(); ++s) {
        least_for_replicas_[s] = least_cost(s, infinity, false);
      }
      choose_counts(0, cost, 0);
      return;
    }
    const int committed = view_.clusters[j].committed_replicas;
    const double each = view_.clusters[j].reserved_cost.value_or(0);
    for (int& count = reserved_[j];
         count <= std::max(0, most_of(j) - committed) && bound + count * each < cutoff_; ++count) {
      // Between two counts that can run, the bill is linear in the reservations.
      if (count == 0 || (committed + count) % view_.settings.zones == 0) {
        tariff_.prepaid[j] = committed + count;
        choose_reserved(j + 1, cost + count * each);
      }
    }
    reserved_[j] = 0;
    tariff_.prepaid[j] = most_of(j);
  }

  /// Of one stage alone, with its routing if that is `priced`. Infinite unless it is below `most`.
  double least_cost(std::size_t s, double most, bool priced) {
    double least = infinity;
    const auto visit = [&](double fleet, double routing) {
      if (!view_.is_steady() || steady_cost(capacities(s, s + 1)) < infinity) {
        most = least = fleet + (priced ? routing : 0);
      }
    };
    stages_[s].walk(tariff_, 0, most, visit, priced);
    return least;
  }

  static double sum_after(const std::vector<double>& list, std::size_t s) {
    return std::accumulate(list.begin() + static_cast<std::ptrdiff_t>(s) + 1, list.end(), 0.0);
  }

  /// Tries every fleet of stage `s`. The costs are those of all that was chosen before.
  void choose_counts(std::size_t s, double fleet_cost, double routing_cost) {
    const double others = routing_cost + sum_after(least_, s);
    stages_[s].walk(tariff_, fleet_cost + others, cutoff_, [&](double cost, double routing) {
      const double fleet = cost - others;
      double total = cost + routing;
      // Every steady routing is a free one, so only a fleet that came this far can have a better.
      if (view_.is_steady()) {
        total = fleet + sum_after(least_for_replicas_, s) + steady_cost(capacities(0, s + 1));
      }
      if (total < cutoff_) {
        s + 1 < stages_.size() ? choose_counts(s + 1, fleet, routing_cost + routing) : keep(total);
      }
    });
  }

  /// As chosen in the stages from `first` to before `last`, and as large as can be in the others.
  [[nodiscard]] Capacities capacities(std::size_t first, std::size_t last) const {
    Capacities list;
    list.reserve(stages_.size());
    for (const OracleStage<>& stage : stages_) {
      const bool chosen = list.size() >= first && list.size() < last;
      list.push_back(chosen ? stage.capacity() : stage.full(tariff_.pins));
    }
    return list;
  }

  [[nodiscard]] OracleSteadyRouter<> steady_router(const Capacities& capacity) {
    return {view_, view_.scenarios(), capacity, budget_};
  }

  /// Infinite without a steady routing.
  double steady_cost(const Capacities& capacity) {
    if (const auto found = steady_costs_.find(capacity); found != steady_costs_.end()) {
      return found->second;
    }
    if (is_known_unsteady(capacity)) {
      return infinity;
    }
    if (const auto routed = steady_router(capacity).cheapest()) {
      return steady_costs_[capacity] = routed->cost;
    }
    // Grow the fleet while it still has no routing, to rule out as many others as it can.
    const Capacities full = capacities(0, 0);
    Capacities grown = capacity;
    for (std::size_t s = grown.size(); s-- > 0;) {
      for (std::size_t j = m_; j-- > 0;) {
        grown[s][j] = full[s][j];
        if (grown[s][j] > capacity[s][j] && steady_router(grown).exists()) {
          grown[s][j] = capacity[s][j];
        }
      }
    }
    unsteady_.push_back(std::move(grown));
    return infinity;
  }

  bool is_known_unsteady(const Capacities& capacity) {
    budget_.spend(unsteady_.size() / 4);
    const auto within = [](const std::vector<double>& a, const std::vector<double>& b) {
      return std::equal(a.begin(), a.end(), b.begin(), std::less_equal<>());
    };
    return std::any_of(unsteady_.rbegin(), unsteady_.rend(), [&](const Capacities& larger) {
      return std::equal(capacity.begin(), capacity.end(), larger.begin(), within);
    });
  }

  void keep(double cost) {
    Solution plan = unrouted(view_, stages_[0].counts());
    if (view_.scales()) {
      std::vector<Counts> by_period;
      by_period.reserve(stages_.size());
      for (const OracleStage<>& stage : stages_) {
        by_period.push_back(stage.counts());
      }
      plan = unrouted_by_period(view_, std::move(by_period));
      plan.reserved.assign(reserved_.begin(), reserved_.end());
    }
    if (view_.is_nearest()) {
      plan = steady_solution(view_, std::move(plan),
                             oracle_nearest_routes(view_, stages_[0].capacity()));
    } else if (!view_.is_steady()) {
      for (OracleStage<>& stage : stages_) {
        stage.add_routings(plan.routings);
      }
      // Normal operation first: `none + 1` is 0.
      std::sort(plan.routings.begin(), plan.routings.end(), [](const auto& a, const auto& b) {
        return std::pair(a.scenario.failure + 1, a.scenario.period) <
               std::pair(b.scenario.failure + 1, b.scenario.period);
      });
    } else if (auto routed = steady_router(capacities(0, stages_.size())).cheapest()) {
      plan = steady_solution(view_, std::move(plan), std::move(routed->routes));
    }
    best_ = std::move(plan);
    cutoff_ = cost * (1 - least_saving);
  }

  const View& view_;
  std::size_t m_;
  OracleBudget<> budget_;
  List<OracleStage<>> stages_;
  OracleTariff tariff_;
  std::vector<int> reserved_;
  std::vector<double> least_;              ///< By stage, under `tariff_`, at free routing's cost.
  std::vector<double> least_for_replicas_; ///< The same, without the cost of routing.
  std::map<Capacities, double> steady_costs_;
  std::vector<Capacities> unsteady_; ///< These have no steady routing.
  std::optional<Solution> best_;
  double cutoff_ = infinity;
};

GWPLACE_LAZY Enumerated enumerated_optimum(const View& view, const StopToken& stop_token) {
  Enumerated found;
  std::vector<double> cutoffs{infinity};
  if (view.is_steady()) {
    View freed = view;
    freed.settings.routing = Routing::free;
    const Enumerated free = enumerated_optimum(freed, stop_token);
    if (!free.finished || !free.best) {
      found.finished = free.finished;
      return found;
    }
    const double cost = price(freed, *free.best).total();
    found.free_cost = cost;
    // The steady optimum is seldom far above, and a low cutoff leaves few fleets to route.
    cutoffs = {cost * 1.001, cost * 1.02, cost * 1.05, cost * 1.1, cost * 1.3, infinity};
  }
  FleetEnumeration<> fleets(view, stop_token);
  for (const double cutoff : cutoffs) {
    found.finished = fleets.run(cutoff);
    if (!found.finished || fleets.best()) {
      break;
    }
  }
  found.best = fleets.best();
  return found;
}

GWPLACE_INLINE Enumerated enumerate_fleets(const View& view, const StopToken& stop_token) {
  refuse_overlapping_domains(view);
  if (const std::string limits = view.limits_on_weights(); !limits.empty()) {
    throw UnsupportedError(Refusal{"the oracle", "", limits, ""});
  }
  Enumerated found = enumerated_optimum(view, stop_token);
  if (!found.best) {
    found.free_cost.reset();
  } else if (view.scales()) {
    View fixed = view;
    fixed.settings.autoscale = false;
    if (const Enumerated other = enumerated_optimum(fixed, stop_token);
        other.finished && other.best) {
      found.fixed_size_cost = price(fixed, *other.best).total();
    }
  }
  return found;
}

} // namespace gwplace::detail

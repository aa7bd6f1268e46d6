#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <string>
#include <vector>

#include "gwplace/detail/cuts/slow_traffic.hpp"
#include "gwplace/detail/cuts/traffic_cost.hpp"
#include "gwplace/detail/fleet/formulate.hpp"
#include "gwplace/detail/methods/nearest/open_set.hpp"
#include "gwplace/detail/solve/fleet_tester.hpp"
#include "gwplace/detail/util/wording.hpp"
#include "gwplace/model/checker.hpp"
#include "gwplace/model/nearest.hpp"

namespace gwplace::detail {

GWPLACE_LAZY IndexBottleneck bottleneck_of(const IndexViolation& broken) {
  IndexBottleneck found{broken.kind,   broken.message, {},         {}, 0,
                        broken.period, broken.failure, broken.rule};
  found.regions.assign(broken.region ? 1 : 0, broken.region.value_or(0));
  found.clusters.assign(broken.cluster ? 1 : 0, broken.cluster.value_or(0));
  return found;
}

/// `check`'s own code tests the counts, and the solver's flows test the traffic.
GWPLACE_LAZY class WarmFleetTester final : public FleetTester {
public:
  explicit WarmFleetTester(const View& view)
      : view_(view), problem_(without_rules(view)),
        least_traffic_(view.has_route_costs() ? add_traffic(view, problem_) : 0), flows_(problem_),
        slow_(problem_), traffic_(problem_) {
    for (std::size_t n = 0; n < problem_.networks.size(); ++n) {
      make_network(view, n == 1, &class_of_[n]);
    }
  }

  bool fits(const Counts& counts) override {
    return find_fleet_violations(view_, unrouted(view_, counts)).empty() &&
           !flows_.find_short(raw_capacity(view_, counts)) && !misses_target(counts);
  }

  std::optional<IndexBottleneck> bottleneck(const Counts& counts) override {
    if (const auto broken = find_fleet_violations(view_, unrouted(view_, counts));
        !broken.empty()) {
      return bottleneck_of(broken.front());
    }
    if (const std::optional<Scenario> scenario = flows_.find_short(raw_capacity(view_, counts))) {
      return hall_set(*scenario);
    }
    if (!misses_target(counts)) {
      return std::nullopt;
    }
    IndexBottleneck found{ViolationKind::target, "no routing meets the latency target", {}, {}};
    if (problem_.has_target()) {
      found.message += view_.when({slow_.last_period()});
      found.period = view_.period_name({slow_.last_period()});
    }
    return found;
  }

  double cost(const Counts& counts) override {
    const double fleet = price(view_, unrouted(view_, counts)).total();
    return view_.has_route_costs() && fits(counts)
               ? fleet + least_traffic_ + traffic_.of(problem_.to_point(counts))
               : fleet;
  }

private:
  static Problem without_rules(View view) {
    view.rules.clear();
    return formulate(view);
  }

  /// The only rule left is the one that stands for a target that no fleet meets.
  bool misses_target(const Counts& counts) {
    return !problem_.policy.empty() ||
           (problem_.has_target() && slow_.misses(problem_.to_point(counts)));
  }

  /// The minimum cut of the scenario that was last found short.
  IndexBottleneck hall_set(const Scenario& scenario) {
    MaxFlow<>& flow = flows_.last();
    flow.maximise();
    Bitset full(view_.clusters.size());
    for (const std::size_t source : flow.pending()) {
      full |= flow.reach(source);
    }

    IndexBottleneck found{
        ViolationKind::capacity,     "", {}, {}, flow.shortfall(), view_.period_name(scenario),
        view_.failure_name(scenario)};
    const std::vector<std::size_t>& class_of = class_of_[scenario.is_failure() ? 1 : 0];
    for (std::size_t i = 0; i < class_of.size(); ++i) {
      if (view_.demand[scenario.period][i] > 0 &&
          flows_.network(scenario).eligible[class_of[i]].within(full)) {
        found.regions.push_back(i);
      }
    }
    for (const std::size_t j : full -= flows_.down(scenario)) {
      found.clusters.push_back(j);
    }
    const std::size_t more = found.regions.size() - 1;
    found.message = named("region", view_.regions[found.regions.front()].id) +
                    (more > 0 ? " and " + std::to_string(more) + " more lack " : " lacks ") +
                    words::amount_text(found.shortfall_rps) + " requests a second of capacity" +
                    view_.when(scenario);
    return found;
  }

  const View& view_;
  Problem problem_;
  double least_traffic_;
  ScenarioFlows<> flows_;
  SlowTraffic<> slow_;
  TrafficCost<> traffic_;
  std::array<std::vector<std::size_t>, 2> class_of_; ///< By network, then region.
};

/// The open clusters fix what each one needs, so only opening or closing one takes any work.
GWPLACE_LAZY class NearestFleetTester final : public FleetTester {
public:
  explicit NearestFleetTester(const View& view)
      : view_(view), budget_(deadline_), problem_(view), set_(problem_, budget_) {}

  bool fits(const Counts& counts) override {
    return find_fleet_violations(view_, unrouted(view_, counts)).empty() && carries(counts);
  }

  std::optional<IndexBottleneck> bottleneck(const Counts& counts) override {
    const std::vector<IndexViolation> broken =
        fits(counts) ? std::vector<IndexViolation>()
                     : find_violations(view_, nearest_solution(view_, unrouted(view_, counts)),
                                       capacity_slack);
    if (broken.empty()) {
      return std::nullopt;
    }
    IndexBottleneck found = bottleneck_of(broken.front());
    if (find_fleet_violations(view_, unrouted(view_, counts)).empty() &&
        (found.kind == ViolationKind::capacity || found.kind == ViolationKind::zone)) {
      found.shortfall_rps = broken.front().actual - broken.front().limit;
      const auto* lost =
          find_where(view_.domains, [&](const Domain& one) { return one.name == found.failure; });
      const std::size_t failure =
          found.failure ? static_cast<std::size_t>(lost - view_.domains.begin()) : none;
      for (const Share& draw : NearestRouting<>(view_, counts).draws(failure)) {
        if (draw.cluster == found.clusters.front()) {
          found.regions.push_back(draw.region);
        }
      }
    }
    return found;
  }

  double cost(const Counts& counts) override {
    double total = price(view_, unrouted(view_, counts)).total();
    for (std::size_t r = 0, count = fits(counts) ? problem_.rankings.size() : 0; r < count; ++r) {
      total += problem_.rankings[r].ranks[set_.served(r).first].cost;
    }
    return total;
  }

private:
  bool carries(const Counts& counts) {
    std::vector<char> open(counts.size());
    for (std::size_t j = 0; j < counts.size(); ++j) {
      open[j] = counts[j] > 0 ? 1 : 0;
    }
    if (needed_.empty() || open != set_.flags()) {
      set_.assign(open);
      is_valid_ = set_.first_stranded() == none && set_.target_miss() == 0;
      needed_.assign(counts.size(), 0);
      for (std::size_t j = 0; j < counts.size(); ++j) {
        if (SiteNeed need; counts[j] > 0) {
          set_.find_need(j, need);
          is_valid_ = is_valid_ && need.fits();
          needed_[j] = *std::max_element(need.counts.begin(), need.counts.end());
        }
      }
    }
    return is_valid_ &&
           std::equal(needed_.begin(), needed_.end(), counts.begin(), std::less_equal<>());
  }

  const View& view_;
  Deadline deadline_;
  WorkBudget<> budget_;
  NearestProblem<> problem_;
  OpenSet<> set_;
  Counts needed_;         ///< For `set_`.
  bool is_valid_ = false; ///< With enough replicas.
};

GWPLACE_INLINE std::unique_ptr<FleetTester> make_fleet_tester(const View& view) {
  if (view.is_nearest()) {
    return std::make_unique<NearestFleetTester<>>(view);
  }
  return std::make_unique<WarmFleetTester<>>(view);
}

} // namespace gwplace::detail

// Improves fleets: a first-improvement descent, and ruin and recreate.
//
// Each move is tested on the warm max flows. When it leaves demand short, the flow's minimum cut
// names the only sites at which a replica would help, and the three cheapest are tried. So a pass
// of the descent takes O(sizes in use) warm flows for each scenario that binds.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/cuts/debug_solution.hpp"
#include "gwplace/detail/cuts/traffic_cost.hpp"
#include "gwplace/detail/heuristics/fleet_repair.hpp"
#include "gwplace/detail/heuristics/site_overlap.hpp"
#include "gwplace/detail/mip/incumbent.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class LocalSearch : private FleetRepair<> {
public:
  LocalSearch(const Problem& problem, const Deadline& deadline, std::uint64_t seed)
      : FleetRepair<>(problem, deadline, seed), traffic_(problem),
        groups_(group_periods(problem, 4)) {}

  /// The cost of a fleet, if it is valid.
  std::optional<double> price(const Point& point) {
    if (!problem_.obeys(point) || flows_.find_short(problem_.capacities(point)) ||
        slow_.misses(point)) {
      return std::nullopt;
    }
    return problem_.fleet_cost(point) + traffic_.of(point);
  }

  /// Repairs any point, descends from it, and offers the result. Without rules this
  /// always ends in a valid fleet, even when the deadline has passed.
  bool complete(const Point& point, Incumbent<Point>& incumbent) {
    load(point);
    return rebuild({}, 0, nullptr, incumbent);
  }

  /// One ruin and recreate on the best fleet: closes a site, opens one, or does both to a few.
  bool perturb(Incumbent<Point>& incumbent, const SiteOverlap<>& overlap) {
    load(*incumbent.best());
    const std::size_t centre = random_.below(problem_.sites.size());
    const std::vector<std::size_t> nearby = overlap.around(centre, 24, random_);
    std::vector<std::size_t> banned;
    if (point_[centre] == 0) {
      open(centre);
    }
    std::size_t to_close =
        random_.below(3) + (point_[centre] == (*incumbent.best())[centre] ? 1 : 0);
    int freed = 0;
    for (const std::size_t j : nearby) {
      if (to_close > 0 && (*incumbent.best())[j] == 1 && problem_.variables[j].lower == 0) {
        freed += point_[problem_.sites[j].first];
        close(j);
        banned.push_back(j);
        --to_close;
      }
    }
    if (const std::size_t v = problem_.sites[centre].first; point_[centre] == 1) {
      const int most = problem_.variables[v].upper;
      set(v, std::max(point_[v], freed > 0 ? std::min(freed, most) : most));
    }
    Bitset focus(problem_.sites.size());
    for (const std::size_t j : nearby) {
      focus.set(j);
    }
    return rebuild(banned, 0.2, &focus, incumbent);
  }

  std::uint64_t take_work() {
    return std::exchange(work_, 0) + flows_.take_work() + traffic_.take_work() + slow_.take_work() +
           rules_.take_work();
  }

private:
  /// Repairs, descends and offers. The descent heeds only the scenarios that are known to bind, so
  /// what it finds is repaired against all, and the search goes on from there.
  bool rebuild(const std::vector<std::size_t>& banned, double noise, const Bitset* focus,
               Incumbent<Point>& incumbent) {
    if (!repair(banned, noise, incumbent.best() ? Scope::binding : Scope::all)) {
      return false;
    }
    if (flows_.are_few() && slow_.are_few()) {
      descend(focus);
      return offer(incumbent);
    }
    // Rules can defeat a later repair, and this fleet is valid.
    const bool first = !incumbent.best() && !problem_.policy.empty() && offer(incumbent);
    for (int round = 0; round < 3; ++round) {
      descend(focus);
      const Point found = point_;
      if (cost_ >= incumbent.cost() || !repair(banned, noise, Scope::all)) {
        return first;
      }
      if (point_ == found) {
        break;
      }
    }
    return offer(incumbent) || first;
  }

  bool offer(Incumbent<Point>& incumbent) {
    const bool exact = groups_.empty() || groups_.size() == problem_.periods();
    if (!exact && cost_ >= incumbent.cost()) {
      return false;
    }
    const double cost = exact ? cost_ : problem_.fleet_cost(point_) + traffic_.of(point_);
    if constexpr (self_check) {
      check_that(capacity_ == problem_.capacities(point_), "a site's capacity is out of date");
      const std::optional<PricedFleet> fleet = priced_afresh(problem_, point_);
      check_that(fleet.has_value(), "the local search ended at a fleet that is not valid");
      check_equal(cost, fleet->cost, cost + problem_.base_cost(),
                  "the local search's cost is not that of its fleet");
    }
    return incumbent.offer(point_, cost);
  }

  bool repair(const std::vector<std::size_t>& banned, double noise, Scope scope) {
    if (!make_valid(banned, noise, scope)) {
      return false;
    }
    cost_ = problem_.fleet_cost(point_) + traffic_.estimate(point_, groups_);
    return true;
  }

  /// Keeps `point_`, which serves the binding scenarios, if it is cheaper and otherwise seems
  /// valid.
  bool improves() {
    work_ += 3 * point_.size();
    const double limit = cost_ - cost_tolerance * cost_;
    const double fleet = problem_.fleet_cost(point_);
    if (fleet >= limit || !problem_.obeys(point_) || slow_.misses(point_, Scope::binding)) {
      return false;
    }
    const double cost = fleet + traffic_.estimate(point_, groups_);
    cost_ = cost < limit ? cost : cost_;
    return cost < limit;
  }

  /// Takes `count` replicas of `v` away, and drops them or moves them to a cheaper place.
  bool drop_or_move(std::size_t v, int count) {
    const Variable& from = problem_.variables[v];
    set(v, point_[v] - count);
    const auto scenario = flows_.find_short(capacity_, Scope::binding);
    if (!scenario && improves()) {
      return true;
    }
    const double saved =
        from.cost * count + (point_[from.site] == 0 ? problem_.variables[from.site].cost : 0);
    for (const ReplicaMove& target :
         scenario ? targets(*scenario, v, count, saved) : mends(v, saved)) {
      set(target.variable, point_[target.variable] + target.count);
      if (!flows_.find_short(capacity_, Scope::binding) && improves()) {
        return true;
      }
      set(target.variable, point_[target.variable] - target.count);
    }
    set(v, point_[v] + count);
    return false;
  }

  /// The cheapest ways, if any, to meet a rule or the target again after `v` lost replicas.
  List<ReplicaMove> mends(std::size_t v, double saved) {
    if (rules_.measure(point_) > 0) {
      const ReplicaMove best = rules_.best_mend(point_, 1, v);
      return List<ReplicaMove>(best.variable == none ? 0 : 1, best);
    }
    if (!slow_.misses(point_, Scope::binding)) {
      return {};
    }
    double excess = 0;
    const std::vector<double> relief = reliefs(excess);
    Bitset helpful(relief.size());
    for (std::size_t j = 0; j < relief.size(); ++j) {
      helpful.set(j, relief[j] == excess);
    }
    return cheapest_places(helpful, excess, problem_.networks[0].headroom, v, saved);
  }

  /// The few cheapest places for the capacity that `v` lost.
  List<ReplicaMove> targets(const Scenario& scenario, std::size_t v, int count, double saved) {
    MaxFlow<>& flow = flows_.last();
    const Network& network = flows_.network(scenario);
    Bitset helpful = flow.reach(flow.pending().back());
    helpful -= flows_.down(scenario);
    if (count > 1) {
      flow.maximise();
      for (std::size_t k = 0; k < flow.pending().size() && k < 4; ++k) {
        helpful &= flow.reach(flow.pending()[k]);
      }
    }
    const double missing = count > 1 ? flow.shortfall() : flow.unserved(flow.pending().back());
    return cheapest_places(helpful, missing, network.headroom, v, saved);
  }

  /// Up to three sizes other than `v` that carry `missing` for less than `saved`.
  [[nodiscard]] List<ReplicaMove> cheapest_places(const Bitset& helpful, double missing,
                                                  double headroom, std::size_t v,
                                                  double saved) const {
    List<ReplicaMove> list;
    for (const std::size_t j : helpful) {
      for (std::size_t w = problem_.sites[j].first; w < problem_.sites[j].last; ++w) {
        const Variable& to = problem_.variables[w];
        const double needed = replicas_for(missing, to.rps * headroom);
        const double cost = to.cost * needed + (point_[j] == 0 ? problem_.variables[j].cost : 0);
        if (w != v && needed <= room(w) && cost < saved) {
          list.push_back({cost, w, static_cast<int>(needed)});
        }
      }
    }
    std::sort(list.begin(), list.end(), [](const ReplicaMove& a, const ReplicaMove& b) {
      return a.score != b.score ? a.score < b.score : a.variable < b.variable;
    });
    list.resize(std::min<std::size_t>(list.size(), 3));
    return list;
  }

  /// Drops, moves and swaps, dearest replicas first, until none helps.
  void descend(const Bitset* focus) {
    for (bool again = true; again;) {
      again = false;
      List<Term> order;
      for (std::size_t v = problem_.sites.size(); v < point_.size(); ++v) {
        const Variable& size = problem_.variables[v];
        if (point_[v] > 0 && (focus == nullptr || focus->test(size.site))) {
          order.push_back({v, size.cost / size.rps});
        }
      }
      rank(order);
      for (const Term& entry : order) {
        const std::size_t v = entry.column;
        // The stride doubles while moves succeed, so a million replicas take few steps.
        for (int stride = 1, run = 0; stride > 0 && point_[v] > 0 && !deadline_.passed();) {
          const bool moved = drop_or_move(v, std::min(stride, point_[v]));
          again = again || moved;
          stride = !moved ? stride / 2 : ++run > 3 ? std::min(2 * stride, point_[v]) : 1;
        }
        if (point_[v] > 1 && !deadline_.passed()) {
          again = drop_or_move(v, point_[v]) || again;
        }
      }
    }
  }

  TrafficCost<> traffic_;
  List<PeriodGroup> groups_;
  double cost_ = infinity; ///< With traffic priced by `groups_`.
};

} // namespace gwplace::detail

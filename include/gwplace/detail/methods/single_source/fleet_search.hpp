// Good plans from fleets that nearly fit: replicas are added where packing sticks, and then dropped
// or moved while the fleet still packs.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/fleet/components.hpp"
#include "gwplace/detail/fleet/formulate.hpp"
#include "gwplace/detail/fleet/scenario_flows.hpp"
#include "gwplace/detail/methods/single_source/subproblems.hpp"

namespace gwplace::detail::single {

GWPLACE_LAZY class FleetSearch {
public:
  FleetSearch(const Problem& problem, const RouteTable<>& table, PlanIncumbent<>& best,
              Subproblems<>& subproblems, WorkBudget<>& budget)
      : problem_(problem), table_(table), best_(best), subproblems_(subproblems), budget_(budget),
        flows_(problem), top_(problem.capacities(problem.fullest())) {}

  /// Offers a fleet as it is, if it packs.
  bool attempt(const Point& fleet, Work work) {
    const bool splits = problem_.obeys(fleet) && !flows_.find_short(problem_.capacities(fleet));
    budget_.add(flows_.take_work() + 4 * fleet.size());
    return splits && subproblems_.evaluate(fleet, work, 0).cost < infinity;
  }

  /// Grows a fleet until it packs, and offers it. Only the rules can then keep it from being a
  /// plan.
  void repair(Point fleet) {
    for (std::size_t j = 0; j < top_.size(); ++j) {
      if (fleet[j] == 1 || problem_.variables[j].lower == 1) {
        grow(fleet, j, 0);
      }
    }
    // A site that opens brings in the scenarios in which it fails.
    for (Point before; std::exchange(before, fleet) != fleet;) {
      for (const std::size_t s : subproblems_.order()) {
        const std::vector<double> capacity = problem_.capacities(fleet);
        if (table_.matters(s, capacity) &&
            subproblems_.fit(s, capacity, subproblems_.packing_work()) != Fit::yes &&
            !make_room(s, fleet)) {
          return;
        }
      }
    }
    subproblems_.evaluate(fleet, subproblems_.packing_work(), 0);
  }

  /// Drops a replica of the best plan, or moves it to a cheaper site, while that gives a better
  /// one.
  void descend(Work most_work) {
    const Work end = budget_.work() + most_work;
    for (double before = infinity; best_.cost() < before && !budget_.reached(end);) {
      before = best_.cost();
      List<Term> sizes;
      for (std::size_t v = top_.size(); v < problem_.variables.size(); ++v) {
        sizes.push_back({v, problem_.variables[v].cost});
      }
      rank(sizes);
      for (const Term& from : sizes) {
        while (take_one(from.column, sizes, end)) {
        }
      }
    }
  }

private:
  /// Opens a site, and adds the replicas that are cheapest for what is missing.
  void grow(Point& fleet, std::size_t j, double capacity) const {
    const Site& site = problem_.sites[j];
    fleet[j] = 1;
    while (true) {
      const double missing = capacity - problem_.capacity(fleet, j);
      const long long below_floor = site.least - problem_.replicas(fleet, j);
      std::size_t best = none;
      double least = infinity;
      for (std::size_t v = site.first; v < site.last; ++v) {
        const Variable& size = problem_.variables[v];
        const double rate = size.cost / (missing > 0 ? std::min(missing, size.rps) : 1);
        if (fleet[v] < size.upper && rate < least) {
          least = rate;
          best = v;
        }
      }
      if (best == none || (missing <= 0 && below_floor <= 0)) {
        return;
      }
      const Variable& size = problem_.variables[best];
      const double wanted = missing > 0 ? missing / size.rps : static_cast<double>(below_floor);
      fleet[best] += static_cast<int>(std::clamp<double>(wanted, 1, size.upper - fleet[best]));
    }
  }

  /// Packs a scenario with little overload, first on the open sites and else on all, and grows the
  /// sites to their loads.
  bool make_room(std::size_t s, Point& fleet) {
    for (const bool opening : {false, true}) {
      std::vector<double> most = top_;
      for (std::size_t j = 0; j < most.size(); ++j) {
        most[j] = opening || fleet[j] == 1 ? most[j] : 0;
      }
      const List<Bin> bins = bins_of(most);
      const Packing roomy = subproblems_.build(s, bins, false);
      Packing tight = roomy;
      for (std::size_t b = 0; b < bins.size(); ++b) {
        tight.room[b] *= problem_.capacity(fleet, bins[b].site) / bins[b].capacity;
      }
      std::optional<Assignment> start = subproblems_.carried_over(s, tight, bins);
      if (!start || budget_.stopped()) {
        continue;
      }
      Packer<> squeeze(tight, std::move(*start), budget_.work());
      run_packer(squeeze, subproblems_.packing_work() / 8, budget_);
      Packer<> spread(roomy, squeeze.assignment(), budget_.work());
      if (run_packer(spread, subproblems_.packing_work(), budget_)) {
        subproblems_.keep(s, roomy, bins, spread.assignment());
      } else if (!opening ||
                 subproblems_.fit(
                     s, most, effort::thorough_packing * subproblems_.packing_work()) != Fit::yes) {
        continue;
      }
      const std::vector<double> load = best_.loads(s, subproblems_.last(s));
      for (std::size_t j = 0; j < load.size(); ++j) {
        if (load[j] > 0) {
          grow(fleet, j, load[j]);
        }
      }
      return true;
    }
    return false;
  }

  bool take_one(std::size_t from, const List<Term>& sizes, Work end) {
    const std::optional<RoutedFleet>& plan = best_.best();
    if (!plan || plan->fleet[from] == 0) {
      return false;
    }
    Point fleet = plan->fleet;
    const std::size_t j = problem_.variables[from].site;
    --fleet[from];
    fleet[j] = problem_.replicas(fleet, j) > 0 ? 1 : 0;
    const double before = best_.cost();
    const double fleet_cost = best_.fleet_cost(plan->fleet);
    const auto improves = [&] {
      return !budget_.reached(end) && best_.fleet_cost(fleet) < fleet_cost &&
             attempt(fleet, subproblems_.packing_work()) && best_.cost() < before;
    };
    bool taken = improves();
    for (const Term* to = sizes.end(); !taken && to != sizes.begin();) {
      --to;
      if (fleet[problem_.variables[to->column].site] == 1) {
        ++fleet[to->column];
        taken = improves();
        --fleet[to->column];
      }
    }
    return taken;
  }

  const Problem& problem_;
  const RouteTable<>& table_;
  PlanIncumbent<>& best_;
  Subproblems<>& subproblems_;
  WorkBudget<>& budget_;
  ScenarioFlows<> flows_;
  std::vector<double> top_; ///< By site, its largest capacity.
};

/// What the trees of one solve share. `report` runs after each better plan, and now and then.
GWPLACE_LAZY struct SearchState {
  SearchState(const View& view, const Deadline& deadline, const std::function<void()>& report)
      : problem(usable_part(formulate(view))), table(view, problem), budget(deadline, report),
        best(problem, table, report), subproblems(problem, table, best, budget),
        search(problem, table, best, subproblems, budget) {}

  Problem problem;
  RouteTable<> table;
  WorkBudget<> budget;
  PlanIncumbent<> best;
  Subproblems<> subproblems;
  FleetSearch<> search;
};

} // namespace gwplace::detail::single

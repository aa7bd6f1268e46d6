// A steady solve from start to end: the free optimum for a first fleet and a bound, the search, and
// the final routing.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/fleet/staged_fleet.hpp"
#include "gwplace/detail/methods/steady/steady_router.hpp"
#include "gwplace/detail/methods/steady/steady_search.hpp"
#include "gwplace/model/outcome.hpp"

namespace gwplace::detail {

/// What is known of the same instance under free routing. Every steady plan is a free plan.
struct FreeStart {
  std::optional<Counts> counts;
  double cost = infinity;
  double bound = 0;
};

GWPLACE_LAZY class SteadySolver {
public:
  /// The instance must have demand, and must not be proved infeasible under free routing.
  SteadySolver(const View& view, const SolveLimits& limits, ProgramMaker make_program,
               const Deadline& deadline)
      : view_(view), limits_(limits), make_program_(std::move(make_program)), deadline_(deadline),
        fleet_(staged_fleet(view)), network_(view, fleet_.whole().sites, fleet_.stages()),
        constant_(view.settings.change_cost * count_changes(view, Counts(view.sizes.size()))),
        best_(fleet_, network_, constant_) {}

  /// `starts` need not be valid. Of equally cheap fleets, the earliest start is kept. `known`,
  /// if given, is a valid plan.
  Outcome run(const std::vector<Counts>& starts, const FreeStart& free,
              const Solution* known = nullptr) && {
    bound_ = free.bound;
    SteadySearch<>::Setup setup{make_program_, constant_, 1, limits_.seed};
    for (const double cost : {free.bound, free.cost}) {
      setup.magnitude = cost > 0 && cost < infinity ? cost : setup.magnitude;
    }
    for (const Counts& counts : starts) {
      setup.fleets.push_back(fleet_.to_point(unrouted(view_, counts)));
    }
    setup.site_sets = setup.fleets;
    if (known != nullptr && known->steady) {
      setup.site_sets.push_back(adopt(*known, *known->steady));
    }
    if (free.counts) {
      setup.site_sets.push_back(fleet_.to_point(unrouted(view_, *free.counts)));
    }
    while (!search(setup)) {
      setup.magnitude = best_.cost();
    }
    return conclude();
  }

private:
  /// Offers a plan's routes with its own replicas, and with the fewest that they need.
  Point adopt(const Solution& plan, const List<SteadyRoute>& routes) {
    Point fleet = fleet_.to_point(plan);
    std::vector<double> point(fleet.begin(), fleet.end());
    best_.offer(point, network_.weights(routes));
    std::fill(point.begin() + static_cast<std::ptrdiff_t>(network_.sites()), point.end(), 0);
    best_.offer(point, network_.weights(routes));
    return fleet;
  }

  /// False if the costs turn out to be of another magnitude, so that it must start again.
  bool search(const SteadySearch<>::Setup& setup) {
    SteadySearch<> search(fleet_, network_, best_, setup, bound_, early_);
    while (!search.exhausted() && !monitor_.may_stop(best_.standing(bound_))) {
      search.step();
      bound_ = std::max(bound_, search.bound());
      monitor_.report(best_.standing(bound_));
      if (!suits(setup.magnitude, best_.cost())) {
        return false;
      }
    }
    statistics_ = search.statistics();
    return true;
  }

  Outcome conclude() {
    Outcome outcome;
    outcome.statistics = statistics_;
    monitor_.conclude(best_.standing(bound_), outcome);
    if (const std::optional<SteadyPlan>& plan = best_.best()) {
      outcome.solution =
          steady_solution(view_, fleet_.to_fleet(plan->fleet), network_.routes(plan->weights));
      polish_steady_routes(view_, make_program_, deadline_, outcome);
    }
    return outcome;
  }

  const View& view_;
  const SolveLimits& limits_;
  ProgramMaker make_program_;
  const Deadline& deadline_;
  Deadline early_ = deadline_.shortened(0.96); ///< The rest is for the final routing.
  Monitor<> monitor_{limits_, early_};
  StagedFleet<> fleet_;
  PathNetwork<> network_;
  double constant_;
  SteadyIncumbent<> best_;
  Statistics statistics_;
  double bound_ = 0;
};

} // namespace gwplace::detail

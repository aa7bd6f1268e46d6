// A steady solve from start to end: the search, and the final routing.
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
  /// The instance must have demand, and a cluster that can open. Without `make_program`, the LPs
  /// run on gwplace's own dense simplex.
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
    SteadySearch<>::Setup setup{{make_program_, constant_}, limits_.seed};
    for (const double cost : {free.bound, free.cost}) {
      setup.lp.magnitude = cost > 0 && cost < infinity ? cost : setup.lp.magnitude;
    }
    for (const Counts& counts : starts) {
      setup.starts.push_back(fleet_.to_point(unrouted(view_, counts)));
    }
    if (free.counts) {
      setup.free_fleet = fleet_.to_point(unrouted(view_, *free.counts));
    }
    if (known != nullptr && known->steady && network_.has_sites_of(*known->steady)) {
      best_.offer(std::vector<double>(fleet_.whole().variables.size()),
                  network_.weights(*known->steady));
    }
    search(std::move(setup));
    return conclude();
  }

private:
  void search(SteadySearch<>::Setup setup) {
    WorkBudget<> budget(early_, [this] { monitor_.report(best_.standing(bound_)); });
    // At an effort of 1, about a second for 70 clusters and 60 regions.
    const double usual_work = std::min(5e9, 5e7 + 5e4 * network_.path_count());
    budget.set_limit(std::min(limits_.most_work, limits_.effort * usual_work));
    SteadySearch<> search(view_, fleet_, network_, best_, std::move(setup), budget);
    do {
      const bool settled = search.exhausted() || monitor_.may_stop(best_.standing(bound_));
      if (settled && !search.has_starts_left()) {
        break;
      }
      search.step(settled);
      bound_ = std::max(bound_, search.bound());
      monitor_.report(best_.standing(bound_));
    } while (!budget.stopped());
    statistics_ = search.statistics();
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
  Deadline early_ = deadline_.shortened(0.92); ///< The rest is for the final routing.
  Monitor<> monitor_{limits_, early_};
  StagedFleet<> fleet_;
  PathNetwork<> network_;
  double constant_;
  SteadyIncumbent<> best_;
  Statistics statistics_;
  double bound_ = 0;
};

} // namespace gwplace::detail

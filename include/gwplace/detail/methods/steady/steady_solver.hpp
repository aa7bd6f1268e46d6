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

class SteadySolver {
public:
  /// The instance must have demand, and must not be proved infeasible under free routing.
  SteadySolver(const View& view, const MilpOptions& options, ProgramMaker make_program,
               const Deadline& deadline)
      : view_(view), options_(options), make_program_(std::move(make_program)), deadline_(deadline),
        fleet_(staged_fleet(view)), network_(view, fleet_.whole().sites, fleet_.stages()),
        constant_(view.settings.change_cost * count_changes(view, Counts(view.sizes.size()))),
        best_(fleet_, network_, constant_) {}

  /// `starts` need not be valid. Of equally cheap fleets, the earliest start is kept. `known`,
  /// if given, is a valid plan.
  Outcome run(const std::vector<Counts>& starts, const FreeStart& free,
              const Solution* known = nullptr) && {
    bound_ = free.bound;
    SteadySearch::Setup setup{make_program_, constant_, 1, options_.seed};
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
  Point adopt(const Solution& plan, const std::vector<SteadyRoute>& routes) {
    Point fleet = fleet_.to_point(plan);
    std::vector<double> point(fleet.begin(), fleet.end());
    best_.offer(point, network_.weights(routes));
    std::fill(point.begin() + static_cast<std::ptrdiff_t>(network_.sites()), point.end(), 0);
    best_.offer(point, network_.weights(routes));
    return fleet;
  }

  [[nodiscard]] bool proved() const { return bound_ >= best_.cutoff(); }

  [[nodiscard]] bool within_gap() const {
    return best_.fleet() && options_.gap > 0 &&
           best_.cost() - bound_ <= options_.gap * best_.cost();
  }

  /// False if the costs turn out to be of another magnitude, so that it must start again.
  bool search(const SteadySearch::Setup& setup) {
    SteadySearch search(fleet_, network_, best_, setup, bound_, early_);
    while (!search.exhausted() && !proved() && !within_gap() && !early_.passed()) {
      const std::pair before(best_.cost(), bound_);
      search.step();
      bound_ = std::max(bound_, search.bound());
      if (before != std::pair(best_.cost(), bound_) || deadline_.elapsed() > told_ + 0.2) {
        report();
      }
      if (!suits(setup.magnitude, best_.cost())) {
        return false;
      }
    }
    statistics_ = search.statistics();
    return true;
  }

  void report() {
    told_ = deadline_.elapsed();
    if (options_.on_progress && std::min(bound_, best_.cost()) < infinity) {
      options_.on_progress({best_.fleet() ? std::optional(best_.cost()) : std::nullopt,
                            std::min(bound_, best_.cost()), told_});
    }
  }

  Outcome conclude() {
    Outcome outcome;
    outcome.statistics = statistics_;
    outcome.lower_bound = bound_ < infinity ? bound_ : 0;
    if (proved()) {
      outcome.status = best_.fleet() ? Status::optimal : Status::infeasible;
    } else {
      outcome.status = best_.fleet() ? Status::feasible : Status::no_plan;
      outcome.stop_reason = within_gap()      ? StopReason::gap_limit
                            : early_.passed() ? early_.reason()
                                              : StopReason::work_limit;
    }
    if (const std::optional<Point>& fleet = best_.fleet()) {
      outcome.solution =
          steady_solution(view_, fleet_.to_fleet(*fleet), network_.routes(best_.weights()));
      polish_steady_routes(view_, make_program_, deadline_, outcome);
    }
    return outcome;
  }

  const View& view_;
  const MilpOptions& options_;
  ProgramMaker make_program_;
  const Deadline& deadline_;
  Deadline early_ = deadline_.shortened(0.96); ///< The rest is for the final routing.
  StagedFleet fleet_;
  PathNetwork network_;
  double constant_;
  SteadyIncumbent best_;
  Statistics statistics_;
  double bound_ = 0;
  double told_ = 0;
};

} // namespace gwplace::detail

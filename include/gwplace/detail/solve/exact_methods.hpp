// Runs the method that the table chooses for `MilpSolver`, with the simpler solves that it starts
// from.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/autoscale/autoscale_solver.hpp"
#include "gwplace/detail/methods/nearest/nearest_solver.hpp"
#include "gwplace/detail/methods/steady/steady_solver.hpp"
#include "gwplace/detail/solve/shared_steps.hpp"

namespace gwplace::detail {

/// What needs COIN-OR. detail/cbc/ supplies it.
struct Coin {
  ProgramMaker make_program;
  /// For `Method::cuts_on_cbc` and `Method::paper_on_cbc`.
  Outcome (*solve_freely)(const View&, Method, const SolveLimits&, const Deadline&,
                          const std::vector<Counts>& starts);
  /// For `Method::complete_on_cbc`.
  Outcome (*solve_steadily)(const View&, const SolveLimits&, const Deadline&,
                            std::vector<Counts> starts, const FreeStart&, const Solution* known);
};

GWPLACE_LAZY class ExactMethods {
public:
  ExactMethods(Engine engine, const Coin& coin) : engine_(engine), coin_(coin) {}

  [[nodiscard]] Outcome solve(const View& view, const SolveLimits& limits, const Deadline& deadline,
                              const std::vector<Counts>& starts) const {
    return view.scales() ? solve_with_autoscale(view, limits, deadline, starts)
                         : solve_at_fixed_size(view, limits, deadline, starts);
  }

private:
  /// A view with commitments must autoscale. `fixed` is then a valid plan of fixed size, or null.
  [[nodiscard]] Outcome run(const View& view, const SolveLimits& limits, const Deadline& deadline,
                            const std::vector<Counts>& starts,
                            const Solution* fixed = nullptr) const {
    switch (const Method method = choose_method(engine_, view)) {
    case Method::steady:
    case Method::complete_on_cbc: return run_steady(view, method, limits, deadline, starts, fixed);
    case Method::autoscale: return run_autoscale(view, limits, deadline, fixed);
    case Method::nearest: return solve_nearest(view, limits, deadline, starts, fixed);
    case Method::cuts_on_cbc:
    case Method::paper_on_cbc: return coin_.solve_freely(view, method, limits, deadline, starts);
    default: return solve_with_free_routing(view, limits, deadline, starts);
    }
  }

  [[nodiscard]] Outcome solve_at_fixed_size(const View& view, const SolveLimits& limits,
                                            const Deadline& deadline,
                                            const std::vector<Counts>& starts) const {
    if (view.is_nearest()) { // It prices commitments by itself.
      return run(view, limits, deadline, starts);
    }
    return solve_with_commitments(view, starts, [&](const View& linear, const auto& tiered_starts) {
      return run(linear, limits, deadline, tiered_starts);
    });
  }

  /// A fleet of fixed size comes first: it is a valid plan, and tells what autoscaling saves.
  [[nodiscard]] Outcome solve_with_autoscale(const View& view, const SolveLimits& limits,
                                             const Deadline& deadline,
                                             const std::vector<Counts>& starts) const {
    View unscaled = view;
    unscaled.settings.autoscale = false;
    SolveLimits first = limits;
    first.on_progress = [&](const Progress& progress) {
      if (limits.on_progress) { // Its bound does not hold for a fleet that scales.
        limits.on_progress({progress.cost, 0, progress.seconds});
      }
    };
    const Outcome fixed = solve_at_fixed_size(
        unscaled, first, deadline.shortened(view.is_steady() ? 0.3 : 0.15), starts);
    const Solution* const plan = fixed.solution ? &*fixed.solution : nullptr;
    Outcome outcome = run(view, limits, deadline, starts, plan);
    if (view.settings.single_source && !view.has_fixed_routes()) {
      polish_single_source(view, outcome, deadline);
    }
    if (plan != nullptr) {
      const double cost = price(unscaled, *plan).total();
      outcome.without_autoscaling = {
          cost, fixed.status == Status::optimal ? cost : std::min(cost, fixed.lower_bound)};
    }
    return outcome;
  }

  [[nodiscard]] Outcome run_autoscale(const View& view, const SolveLimits& limits,
                                      const Deadline& deadline, const Solution* fixed) const {
    const auto each = [&](const View& period, double gap, const std::vector<Counts>& starts,
                          const Deadline& until) {
      return solve_period(period, {.gap = gap, .seed = limits.seed}, until, starts);
    };
    Outcome outcome =
        AutoscaleSolver<>(view, limits, each, coin_.make_program(), fixed, deadline).run();
    if (engine_ == Engine::exact_on_cbc) {
      outcome.notes.push_back(info_note(
          "cbc_periods_only", "CBC solved the periods; the bound that ties them is gwplace's own"));
    }
    return outcome;
  }

  [[nodiscard]] PeriodAnswer solve_period(const View& period, const SolveLimits& limits,
                                          const Deadline& deadline,
                                          const std::vector<Counts>& starts) const {
    if (choose_method(engine_, period) == Method::free) {
      // Most fleets are thrown away, so none is routed yet.
      const FleetOutcome fleet = solve_fleet(period, limits, deadline, starts);
      return {fleet.counts ? std::optional(unrouted(period, *fleet.counts)) : std::nullopt,
              fleet.cost, proved_bound(fleet), fleet.statistics.nodes};
    }
    Outcome outcome = run(period, limits, deadline, starts);
    const double cost = outcome.solution ? price(period, *outcome.solution).total() : infinity;
    const double bound = outcome.status == Status::optimal ? cost : proved_bound(outcome);
    return {std::move(outcome.solution), cost, bound, outcome.statistics.nodes};
  }

  /// Solves the free twin of a steady instance on gwplace's own methods, with a share of the time.
  /// Its bound is infinite if it has no plan.
  [[nodiscard]] FreeStart free_start(const View& free, const SolveLimits& limits,
                                     const Deadline& deadline,
                                     const std::vector<Counts>& starts) const {
    FreeStart start;
    const auto note = [&](const Progress& progress) {
      start.cost = progress.cost.value_or(infinity);
      if (limits.on_progress) {
        limits.on_progress({std::nullopt, progress.lower_bound, progress.seconds});
      }
    };
    // The bound matters more than the plan.
    SolveLimits quick{limits.gap * limits.gap, limits.threads, limits.seed, infinity, note};
    const Method method = choose_method(Engine::exact, free);
    const Deadline early = deadline.shortened(method == Method::autoscale ? 0.3 : 0.15);
    if (method == Method::free) {
      quick.most_work = deadline.remaining() < infinity ? infinity : 6e8;
      FleetOutcome fleet = solve_fleet(free, quick, early, starts);
      return {std::move(fleet.counts), fleet.cost, proved_bound(fleet)};
    }
    // The gap of an autoscaled month is slow to close, and small beside the price of steadiness.
    quick.gap = method == Method::autoscale ? std::max(quick.gap, 2e-3) : quick.gap;
    const Outcome outcome = ExactMethods(Engine::exact, coin_).run(free, quick, early, starts);
    start.counts = outcome.solution ? std::optional(outcome.solution->counts) : std::nullopt;
    start.bound = proved_bound(outcome);
    return start;
  }

  /// Where nothing fails and demand does not change, or where there is none, every plan is steady.
  static bool is_steady_anyway(const View& view) {
    bool idle = true;
    for (std::size_t i = 0; i < view.regions.size(); ++i) {
      idle = idle && view.mean_demand(i) == 0;
    }
    return idle || (view.domains.empty() && view.demand.size() == 1);
  }

  /// `free` is the same instance under free routing, and has a routing for period 0.
  static void make_steady(const View& view, Solution& free) {
    List<SteadyRoute> routes;
    for (const Share& share : free.routings.front().shares) {
      routes.push_back({share.region, share.cluster, share.fraction});
    }
    free = steady_solution(view, std::move(free), std::move(routes));
  }

  [[nodiscard]] Outcome run_steady(const View& view, Method method, const SolveLimits& limits,
                                   const Deadline& deadline, const std::vector<Counts>& starts,
                                   const Solution* fixed) const {
    View free = view;
    free.settings.routing = Routing::free;
    Outcome outcome;
    FreeStart start;
    if (is_steady_anyway(view)) {
      outcome = run(free, limits, deadline, starts);
      start.bound = outcome.lower_bound;
      if (outcome.solution) {
        make_steady(view, *outcome.solution);
      }
    } else if ((start = free_start(free, limits, deadline, starts)).bound == infinity) {
      outcome.status = Status::infeasible;
      if (method == Method::complete_on_cbc) {
        outcome.notes.push_back(settled_before_cbc());
      }
    } else if (method == Method::complete_on_cbc) {
      outcome = coin_.solve_steadily(view, limits, deadline, starts, start, fixed);
    } else {
      outcome =
          SteadySolver<>(view, limits, coin_.make_program, deadline).run(starts, start, fixed);
    }
    if (outcome.solution) {
      const double cost = std::min(start.cost, price(view, *outcome.solution).total());
      outcome.free_routing = {cost, std::min(cost, start.bound)};
    }
    return outcome;
  }

  Engine engine_;
  const Coin& coin_;
};

} // namespace gwplace::detail

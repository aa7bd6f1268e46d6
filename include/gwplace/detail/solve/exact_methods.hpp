// Runs the method that the table chooses for `MilpSolver`, with the simpler solves that it starts
// from.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/autoscale/autoscale_solver.hpp"
#include "gwplace/detail/methods/nearest/nearest_solver.hpp"
#include "gwplace/detail/solve/steady_steps.hpp"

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
  /// `known`, if given, is a valid plan.
  ExactMethods(Engine engine, const Coin& coin, const Solution* known = nullptr)
      : engine_(engine), coin_(coin), known_(known) {}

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
    case Method::complete_on_cbc: return run_steady(view, method, limits, deadline, starts);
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
    const Outcome fixed = solve_at_fixed_size(unscaled, first, deadline.shortened(0.15), starts);
    const Solution* const plan = fixed.solution ? &*fixed.solution : nullptr;
    Outcome outcome = run(view, limits, deadline, starts, plan);
    keep_if_cheaper(view, fixed.solution, outcome);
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

  [[nodiscard]] Outcome run_steady(const View& view, Method method, const SolveLimits& limits,
                                   const Deadline& deadline,
                                   const std::vector<Counts>& starts) const {
    const bool is_plain = is_steady_anyway(view);
    bool settled_early = !is_plain;
    Outcome outcome = solve_beside_free_twin(
        view, limits, deadline, starts,
        [&](const View& free, const SolveLimits& its_limits, const Deadline& until) {
          return ExactMethods(is_plain ? engine_ : Engine::exact, coin_)
              .run(free, its_limits, until, starts);
        },
        [&](const FreeStart& free) {
          settled_early = false;
          return method == Method::complete_on_cbc
                     ? coin_.solve_steadily(view, limits, deadline, starts, free, known_)
                     : SteadySolver<>(view, limits, coin_.make_program, deadline)
                           .run(starts, free, known_);
        });
    if (settled_early && method == Method::complete_on_cbc) {
      outcome.notes.push_back(settled_before_cbc());
    }
    return outcome;
  }

  Engine engine_;
  const Coin& coin_;
  const Solution* known_;
};

} // namespace gwplace::detail

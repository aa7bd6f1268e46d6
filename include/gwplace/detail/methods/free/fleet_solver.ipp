#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/cuts/debug_solution.hpp"
#include "gwplace/detail/fleet/components.hpp"
#include "gwplace/detail/fleet/dominance.hpp"
#include "gwplace/detail/fleet/formulate.hpp"
#include "gwplace/detail/methods/free/component_solver.hpp"
#include "gwplace/detail/methods/free/fleet_solver.hpp"
#include "gwplace/detail/util/parallel.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class FleetSolver {
public:
  FleetSolver(const View& view, const SolveLimits& limits, const Deadline& deadline)
      : view_(view), limits_(limits), deadline_(deadline), monitor_(limits, deadline) {}

  FleetOutcome run(const std::vector<Counts>& starts) && {
    if (!prepare()) {
      if constexpr (self_check) {
        check_that(!limits_.debug_solution, "presolve rules out the debug solution");
      }
      return collect({.bound = infinity});
    }
    parallel_for(solvers_.size(), limits_.threads,
                 [&](std::size_t k) { solvers_[k].start(starts); });
    for (Work slice = 4'000;; slice = std::min(slice + slice / 2, longest_slice())) {
      const Standing now = standing();
      monitor_.report(now);
      if (monitor_.may_stop(now) || budget_used_ >= std::min(limits_.most_work, work_budget(now))) {
        return collect(now);
      }
      advance(slice);
    }
  }

private:
  /// Presolve. False if it proves that there is no valid fleet.
  bool prepare() {
    Problem whole = formulate(view_);
    const Point fullest = whole.fullest();
    for (std::size_t j = 0; j < whole.sites.size(); ++j) {
      if (whole.variables[j].lower > fullest[j]) {
        return false;
      }
    }
    if (ScenarioFlows<>(whole).find_short(whole.capacities(fullest))) {
      return false;
    }
    constant_ = view_.has_route_costs() ? add_traffic(view_, whole) : 0;
    apply_dominance(whole);
    for (const Row& row : whole.policy) {
      if (whole.extreme_activity(row, 1) < row.least) {
        return false;
      }
    }
    for (std::size_t j = 0; j < whole.sites.size(); ++j) {
      constant_ += whole.variables[j].upper == 0 ? whole.sites[j].closed_cost : 0;
    }
    components_ = split(whole);
    if constexpr (self_check) {
      if (limits_.debug_solution) {
        attach_debug_solution(whole, *limits_.debug_solution, components_);
      }
    }
    for (const Problem& component : components_) {
      solvers_.emplace_back(component, deadline_, limits_.seed);
    }
    return true;
  }

  /// Threads wait for the one that overshoots most, and one node can be long on a large instance.
  /// But early on, when each round brings better fleets and pseudocosts, they must meet often.
  [[nodiscard]] Work longest_slice() const {
    const auto sites = static_cast<double>(limits_.threads > 1 ? view_.clusters.size() : 0);
    return static_cast<Work>(
        std::clamp(std::min(2000 * sites * sites, 1e8 + work_ / 16), 2e7, 5e8));
  }

  /// It grows with the instance, and with the gap: the more may be gained, the longer the search.
  /// At the paper's size it is about a millisecond, which is enough for most proofs.
  [[nodiscard]] double work_budget(const Standing& now) const {
    const auto sites = static_cast<double>(view_.clusters.size());
    const auto demands = static_cast<double>(view_.regions.size() * view_.demand.size()) *
                         std::sqrt(1 + static_cast<double>(view_.domains.size()));
    const double routing =
        view_.has_route_costs() || view_.has_target() ? 1e6 + 200 * sites * demands : 0;
    const double base = 1e6 + routing * 10 +
                        std::min(0.2 * sites * demands, 100 * std::sqrt(demands)) * sites * sites;
    if (!now.has_solution()) { // The rules left the first construction without a fleet.
      return limits_.effort * (1e7 + 8 * base);
    }
    return limits_.effort * base *
           std::clamp((now.cost - now.bound) / (0.01 * now.cost), 0.25, 8.0);
  }

  /// The bound of a component that is proved is its cost, so the cutoff is the cost too.
  [[nodiscard]] Standing standing() const {
    Standing total{constant_, constant_, constant_};
    for (const auto& solver : solvers_) {
      total.cutoff = total.cost += solver.incumbent().cost();
      total.bound += solver.bound();
    }
    return total;
  }

  /// One round. Threads that have no component of their own join the one with the widest gap for
  /// each of its workers.
  void advance(Work slice) {
    constexpr Work worth_a_thread = 1'000'000;
    const int threads = slice >= worth_a_thread ? limits_.threads : 1;
    List<ComponentSolver<>*> busy;
    List<std::pair<ComponentSolver<>*, std::size_t>> jobs;
    for (auto& solver : solvers_) {
      if (!solver.proved()) {
        busy.push_back(&solver);
        for (std::size_t worker = 0; worker < solver.workers(); ++worker) {
          jobs.emplace_back(&solver, worker);
        }
      }
    }
    const auto need = [](const ComponentSolver<>* solver) {
      return (solver->incumbent().cost() - solver->bound()) /
             static_cast<double>(solver->workers());
    };
    while (jobs.size() < static_cast<std::size_t>(threads)) {
      ComponentSolver<>* neediest = *std::max_element(
          busy.begin(), busy.end(), [&](auto* a, auto* b) { return need(a) < need(b); });
      jobs.emplace_back(neediest, neediest->workers());
      neediest->add_worker();
    }
    std::vector<double> done(jobs.size());
    parallel_for(jobs.size(), threads, [&](std::size_t k) {
      done[k] = static_cast<double>(jobs[k].first->advance(jobs[k].second, slice));
    });
    for (ComponentSolver<>* solver : busy) {
      solver->end_round();
    }
    double total = 0;
    for (std::size_t k = 0; k < jobs.size(); ++k) {
      total += done[k];
      budget_used_ += jobs[k].second == 0 ? done[k] : 0;
    }
    work_ += std::max(total / threads, *std::max_element(done.begin(), done.end()));
  }

  [[nodiscard]] FleetOutcome collect(const Standing& end) const {
    FleetOutcome outcome;
    monitor_.conclude(end, outcome);
    outcome.cost = end.cost;
    if (end.has_solution()) {
      outcome.counts.emplace(view_.sizes.size());
    }
    for (const auto& solver : solvers_) {
      if (outcome.counts) {
        solver.problem().write(*solver.incumbent().best(), *outcome.counts);
      }
      outcome.statistics.variables += solver.problem().variables.size();
      outcome.statistics.rows += solver.rows();
      outcome.statistics.nodes += solver.nodes();
    }
    return outcome;
  }

  const View& view_;
  const SolveLimits& limits_;
  const Deadline& deadline_;
  Monitor<> monitor_;
  double constant_ = 0; ///< What every fleet pays outside the components.
  List<Problem> components_;
  List<ComponentSolver<>> solvers_;
  double budget_used_ = 0; ///< By each component's first worker, so further threads come on top.
  double work_ = 0;        ///< Of threads that run together, the longest counts.
};

GWPLACE_INLINE FleetOutcome solve_fleet(const View& view, const SolveLimits& limits,
                                        const Deadline& deadline,
                                        const std::vector<Counts>& starts) {
  return FleetSolver<>(view, limits, deadline).run(starts);
}

} // namespace gwplace::detail

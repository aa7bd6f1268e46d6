#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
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

class FleetSolver {
public:
  FleetSolver(const View& view, FleetLimits limits, const Deadline& deadline)
      : view_(view), limits_(std::move(limits)), deadline_(deadline) {}

  FleetOutcome run(const std::vector<Counts>& starts) && {
    if (!prepare()) {
      if constexpr (self_check) {
        check_that(!limits_.debug_solution, "presolve rules out the debug solution");
      }
      outcome_.status = Status::infeasible;
      return outcome_;
    }
    parallel_for(solvers_.size(), limits_.threads,
                 [&](std::size_t k) { solvers_[k]->start(starts); });
    for (std::uint64_t slice = 4'000;; slice = std::min(slice + slice / 2, longest_slice())) {
      const std::vector<ComponentSolver*> busy = survey();
      if (busy.empty()) {
        outcome_.status = bound_ < infinity ? Status::optimal : Status::infeasible;
        break;
      }
      if (const auto reason = reason_to_stop()) {
        outcome_.status = cost_ < infinity ? Status::feasible : Status::no_plan;
        outcome_.stop_reason = *reason;
        break;
      }
      advance(busy, slice);
    }
    return collect();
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
    if (ScenarioFlows(whole).find_short(whole.capacities(fullest))) {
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
      solvers_.push_back(std::make_unique<ComponentSolver>(component, deadline_, limits_.seed));
    }
    return true;
  }

  /// Threads wait for the one that overshoots most, and one node can be long on a large instance.
  /// But early on, when each round brings better fleets and pseudocosts, they must meet often.
  [[nodiscard]] std::uint64_t longest_slice() const {
    const auto sites = static_cast<double>(limits_.threads > 1 ? view_.clusters.size() : 0);
    return static_cast<std::uint64_t>(
        std::clamp(std::min(2000 * sites * sites, 1e8 + outcome_.work / 16), 2e7, 5e8));
  }

  /// It grows with the instance, and with the gap: the more may be gained, the longer the search.
  /// At the paper's size it is about a millisecond, which is enough for most proofs.
  [[nodiscard]] double work_budget() const {
    const auto sites = static_cast<double>(view_.clusters.size());
    const auto demands = static_cast<double>(view_.regions.size() * view_.demand.size()) *
                         std::sqrt(1 + static_cast<double>(view_.domains.size()));
    const double routing =
        view_.has_route_costs() || view_.has_target() ? 1e6 + 200 * sites * demands : 0;
    const double base = 1e6 + routing * 10 +
                        std::min(0.2 * sites * demands, 100 * std::sqrt(demands)) * sites * sites;
    if (cost_ == infinity) { // The rules left the first construction without a fleet.
      return limits_.effort * (1e7 + 8 * base);
    }
    return limits_.effort * base * std::clamp((cost_ - bound_) / (0.01 * cost_), 0.25, 8.0);
  }

  /// Totals the components, tells the host, and returns those that are not finished.
  std::vector<ComponentSolver*> survey() {
    const std::pair before(cost_, bound_);
    cost_ = bound_ = constant_;
    std::vector<ComponentSolver*> busy;
    for (const auto& solver : solvers_) {
      cost_ += solver->incumbent().cost();
      bound_ += solver->bound();
      if (!solver->proved()) {
        busy.push_back(solver.get());
      }
    }
    if (bound_ == infinity) {
      return {};
    }
    if (limits_.on_progress &&
        (before != std::pair(cost_, bound_) || deadline_.elapsed() > told_ + 0.2)) {
      told_ = deadline_.elapsed();
      limits_.on_progress({cost_ < infinity ? std::optional(cost_) : std::nullopt, bound_, told_});
    }
    return busy;
  }

  [[nodiscard]] std::optional<StopReason> reason_to_stop() const {
    if (limits_.gap > 0 && cost_ < infinity && cost_ - bound_ <= limits_.gap * cost_) {
      return StopReason::gap_limit;
    }
    if (deadline_.passed()) {
      return deadline_.reason();
    }
    if (budget_used_ >= std::min(limits_.most_work, work_budget())) {
      return StopReason::work_limit;
    }
    return std::nullopt;
  }

  /// One round. Threads that have no component of their own join the one with the widest gap for
  /// each of its workers.
  void advance(const std::vector<ComponentSolver*>& busy, std::uint64_t slice) {
    constexpr std::uint64_t worth_a_thread = 1'000'000;
    const int threads = slice >= worth_a_thread ? limits_.threads : 1;
    std::vector<std::pair<ComponentSolver*, std::size_t>> jobs;
    for (ComponentSolver* solver : busy) {
      for (std::size_t worker = 0; worker < solver->workers(); ++worker) {
        jobs.emplace_back(solver, worker);
      }
    }
    const auto need = [](const ComponentSolver* solver) {
      return (solver->incumbent().cost() - solver->bound()) /
             static_cast<double>(solver->workers());
    };
    while (jobs.size() < static_cast<std::size_t>(threads)) {
      ComponentSolver* neediest = *std::max_element(
          busy.begin(), busy.end(), [&](auto* a, auto* b) { return need(a) < need(b); });
      jobs.emplace_back(neediest, neediest->workers());
      neediest->add_worker();
    }
    std::vector<double> done(jobs.size());
    parallel_for(jobs.size(), threads, [&](std::size_t k) {
      done[k] = static_cast<double>(jobs[k].first->advance(jobs[k].second, slice));
    });
    for (ComponentSolver* solver : busy) {
      solver->end_round();
    }
    double total = 0;
    for (std::size_t k = 0; k < jobs.size(); ++k) {
      total += done[k];
      budget_used_ += jobs[k].second == 0 ? done[k] : 0;
    }
    outcome_.work += std::max(total / threads, *std::max_element(done.begin(), done.end()));
  }

  FleetOutcome collect() {
    outcome_.lower_bound = bound_ < infinity ? bound_ : 0;
    if (outcome_.status == Status::optimal || outcome_.status == Status::feasible) {
      outcome_.counts.emplace(view_.sizes.size());
    }
    for (const auto& solver : solvers_) {
      if (outcome_.counts) {
        solver->problem().write(*solver->incumbent().best(), *outcome_.counts);
      }
      outcome_.statistics.variables += solver->problem().variables.size();
      outcome_.statistics.rows += solver->rows();
      outcome_.statistics.nodes += solver->nodes();
    }
    return outcome_;
  }

  const View& view_;
  FleetLimits limits_;
  const Deadline& deadline_;
  double constant_ = 0; ///< What every fleet pays outside the components.
  std::vector<Problem> components_;
  std::vector<std::unique_ptr<ComponentSolver>> solvers_;
  double budget_used_ = 0; ///< By each component's first worker, so further threads come on top.
  double cost_ = infinity;
  double bound_ = 0;
  double told_ = 0;
  FleetOutcome outcome_;
};

GWPLACE_INLINE FleetOutcome solve_fleet(const View& view, const FleetLimits& limits,
                                        const Deadline& deadline,
                                        const std::vector<Counts>& starts) {
  return FleetSolver(view, limits, deadline).run(starts);
}

} // namespace gwplace::detail

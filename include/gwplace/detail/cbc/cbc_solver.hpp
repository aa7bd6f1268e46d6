// Solves an instance on CBC's tree, with the paper's formulation or the fast one.
//
// CBC is unreliable with cuts added inside its tree, so cuts come in an outer loop: solve, test
// the fleet on the caller's own numbers, add the cuts that it violates, and solve again.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/cbc/cbc_run.hpp"
#include "gwplace/detail/cbc/fleet_model.hpp"
#include "gwplace/detail/formulations/paper_model.hpp"
#include "gwplace/detail/methods/single_source/single_source_solver.hpp"
#include "gwplace/detail/routing/single_source_router.hpp"
#include "gwplace/detail/solve/fleet_placer.hpp"

namespace gwplace::detail {

class CbcSolver {
public:
  CbcSolver(const View& view, const MilpOptions& options, const Deadline& deadline)
      : view_(view), options_(options), deadline_(deadline) {}

  Outcome run(const std::vector<Counts>& starts) && {
    std::optional<LinearModel> paper;
    if (options_.formulation == Formulation::paper) {
      paper = paper_model(view_);
      outcome_.statistics = {paper->columns.size(), paper->constraints.size()};
    }
    if (begin(starts) && !settled()) {
      paper ? solve_paper(*paper) : solve_fast();
    }
    if (imprecise_) {
      finish_on_own_tree(starts);
    }
    return conclude();
  }

private:
  /// Gets a first plan and bound from gwplace's own methods. False if there is proved to be none.
  bool begin(const std::vector<Counts>& starts) {
    FleetLimits limits{options_.gap / 2, options_.threads, options_.seed};
    const Deadline early = deadline_.shortened(0.5);
    if (view_.settings.single_source) {
      limits.effort = 0;
      Outcome first = solve_single_source(view_, limits, early, starts);
      bound_ = first.status == Status::infeasible ? infinity : first.lower_bound;
      if (first.solution) {
        offer(std::move(*first.solution));
      }
      return bound_ < infinity;
    }
    limits.most_work = 0;
    const FleetOutcome split = solve_fleet(view_, limits, early, starts);
    bound_ = split.status == Status::infeasible ? infinity : split.lower_bound;
    if (split.counts) {
      offer_split(*split.counts);
    }
    return bound_ < infinity;
  }

  void offer(Solution solution) {
    const double cost = price(view_, solution).total();
    if (!outcome_.solution || cost < cost_ - cost_tolerance * cost_) {
      cost_ = cost;
      outcome_.solution = std::move(solution);
      report();
    }
  }

  /// For a fleet that has the capacity. CBC's tolerance can still let it miss the target.
  void offer_split(const Counts& counts) {
    Solution solution = routed(view_, counts);
    if (!view_.has_target() || find_violations(view_, solution).empty()) {
      offer(std::move(solution));
    }
  }

  void report() const {
    if (options_.on_progress) {
      options_.on_progress({outcome_.solution ? std::optional(cost_) : std::nullopt,
                            std::min(bound_, cost_), deadline_.elapsed()});
    }
  }

  [[nodiscard]] bool proved() const {
    return outcome_.solution ? bound_ >= cost_ - 2 * cost_tolerance * cost_ : bound_ == infinity;
  }

  [[nodiscard]] bool within_gap() const {
    return outcome_.solution && cost_ - bound_ <= options_.gap * cost_;
  }

  [[nodiscard]] bool settled() const { return proved() || within_gap() || deadline_.passed(); }

  /// Solves for anything cheaper than the best plan, and raises the bound.
  std::optional<std::vector<double>> improve(LinearModel model, double offset) {
    std::vector<double> costs;
    double floor = offset;
    double dearest = 0;
    for (const LinearModel::Column& column : model.columns) {
      costs.push_back(column.cost);
      floor += std::min(0.0, column.cost * column.upper);
      dearest = std::max(dearest, std::abs(column.cost));
    }
    // Caps that no cheaper plan can reach keep forbidding prices out of CBC's arithmetic.
    for (LinearModel::Column& column : model.columns) {
      if (column.integer && column.cost > 0 && outcome_.solution) {
        column.upper = std::clamp(std::floor((cost_ - floor) / column.cost + grid_tolerance),
                                  column.lower, column.upper);
        column.cost = column.upper == 0 ? 0 : column.cost;
      }
    }
    const double magnitude = outcome_.solution ? cost_ : std::max(bound_, dearest);
    const double step = view_.has_route_costs() ? 0 : cbc_step_share * common_step(costs);
    const double exact = std::max(step, cost_tolerance * (outcome_.solution ? cost_ : bound_));
    const double margin = std::max(exact, cbc_gap_share * options_.gap * bound_);
    const double first_margin =
        outcome_.solution ? std::max(exact, cbc_gap_share * options_.gap * cost_) : 0;
    // At a scale set by a forbidding price, CBC cannot tell ordinary ones apart.
    const auto raise_bound = [&](double bound) {
      bound_ =
          bound >= cbc_least_bound * magnitude ? std::max(bound_, std::min(bound, cost_)) : bound_;
    };
    const CbcRequest request{cost_ - offset - first_margin, margin, magnitude > 0 ? magnitude : 1,
                             options_.seed, [&](double bound) {
                               raise_bound(std::min(bound, request.cutoff) + offset);
                               report();
                             }};
    CbcAnswer answer = CbcRun(model, request, deadline_).solve();
    outcome_.statistics.nodes += answer.nodes;
    double bound = std::min(answer.bound, request.cutoff) + offset;
    if (answer.finished && answer.values) {
      bound = offset - (margin > exact ? margin : 0);
      for (std::size_t k = 0; k < costs.size(); ++k) {
        const double value = (*answer.values)[k];
        bound += costs[k] * (model.columns[k].integer ? std::round(value) : value);
      }
    } else if (answer.finished) {
      bound = cost_ - (first_margin > exact ? first_margin : 0);
    }
    raise_bound(bound);
    imprecise_ = !answer.finished && !deadline_.passed();
    return std::move(answer.values);
  }

  void solve_paper(LinearModel model) {
    // A cap far above any need is a big-M that CBC cannot resolve. Lowering it changes no optimum.
    const std::size_t m = view_.clusters.size();
    const Problem problem = formulate(view_);
    for (LinearModel::Constraint& constraint : model.constraints) {
      if (constraint.name.starts_with("most_") && constraint.row.terms[0].value > 1000) {
        const std::size_t j = constraint.row.terms[0].column;
        constraint.row.terms[0].value = model.columns[m + j].upper =
            problem.variables[problem.sites[j].first].upper;
      }
    }
    if (const auto values = improve(std::move(model), 0)) {
      Counts counts(m);
      for (std::size_t j = 0; j < m; ++j) {
        counts[j] = static_cast<int>(std::lround((*values)[m + j]));
      }
      if (!ScenarioFlows(problem).find_short(raw_capacity(view_, counts))) {
        offer(routed(view_, counts));
      }
    }
    imprecise_ = !settled();
  }

  void solve_fast() {
    FleetModel fleet(view_, deadline_);
    if (view_.settings.single_source && !fleet.has_flows({})) {
      fleet.add_flows({});
    }
    while (!settled() && !imprecise_) {
      const std::size_t rows = fleet.model().constraints.size();
      outcome_.statistics.variables = fleet.model().columns.size();
      outcome_.statistics.rows = rows;
      const double cost = cost_;
      const auto values = improve(fleet.model(), fleet.offset());
      if (values) {
        test(fleet, *values);
      }
      const bool new_rows = rows < fleet.model().constraints.size() && values != last_values_;
      imprecise_ = !settled() && (imprecise_ || !(new_rows || cost_ < cost));
      last_values_ = values;
    }
  }

  /// Offers the fleet in `values` if it is valid, and else adds to the model the cuts that it
  /// violates.
  void test(FleetModel& fleet, const std::vector<double>& values) {
    const Counts counts = fleet.counts(values);
    bool fits = fleet.cut_off(counts);
    if (!view_.settings.single_source) {
      if (fits) {
        offer_split(counts);
      }
      return;
    }
    Solution solution = unrouted(view_, counts);
    const bool splits = fits;
    int added = 0;
    for (const Scenario& scenario : scenarios_to_route(view_, counts)) {
      std::optional<std::vector<Share>> shares;
      if (!fleet.has_flows(scenario)) {
        if (splits && added < 3) {
          shares = SingleSourceRouter(view_, counts, scenario).any(deadline_).shares;
        }
        if (!shares && added++ < (splits ? 3 : 1)) {
          fleet.add_flows(scenario);
        }
      } else if (fleet.cut_off_overloads(scenario, values)) {
        shares = fleet.shares(scenario, values);
      }
      fits = fits && shares;
      if (fits) {
        solution.routings.push_back({scenario, std::move(*shares)});
      }
    }
    if (fits) {
      offer(std::move(solution));
    }
  }

  /// CBC's tolerances hid a near-tie, or it gave up. The own tree tests fleets exactly.
  void finish_on_own_tree(std::vector<Counts> starts) {
    if (outcome_.solution) {
      starts.push_back(outcome_.solution->counts);
    }
    const auto forward = [&](const Progress& progress) {
      bound_ = std::max(bound_, progress.lower_bound);
      report();
    };
    const FleetLimits limits{options_.gap, options_.threads, options_.seed, infinity, forward};
    Outcome own = view_.settings.single_source
                      ? solve_single_source(view_, limits, deadline_, starts)
                      : to_outcome(view_, solve_fleet(view_, limits, deadline_, starts));
    bound_ = own.status == Status::infeasible ? infinity : std::max(bound_, own.lower_bound);
    if (own.solution) {
      offer(std::move(*own.solution));
    }
    if (own.status == Status::optimal) {
      bound_ = cost_;
    }
    outcome_.notes.push_back(
        info_note("cbc_unsettled", "CBC's tolerances could not settle this instance, so gwplace's "
                                   "own tree finished it"));
  }

  Outcome conclude() {
    outcome_.lower_bound = bound_ < infinity ? bound_ : 0;
    if (proved()) {
      outcome_.status = outcome_.solution ? Status::optimal : Status::infeasible;
    } else {
      outcome_.status = outcome_.solution ? Status::feasible : Status::no_plan;
      outcome_.stop_reason = within_gap()         ? StopReason::gap_limit
                             : deadline_.passed() ? deadline_.reason()
                                                  : StopReason::work_limit;
    }
    if (view_.settings.single_source) {
      polish_single_source(view_, outcome_, deadline_);
    }
    return std::move(outcome_);
  }

  const View& view_;
  const MilpOptions& options_;
  const Deadline& deadline_;
  Outcome outcome_;
  double cost_ = infinity;
  double bound_ = 0;
  bool imprecise_ = false;
  std::optional<std::vector<double>> last_values_;
};

} // namespace gwplace::detail

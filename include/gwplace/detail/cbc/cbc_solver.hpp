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
#include "gwplace/detail/mip/incumbent.hpp"
#include "gwplace/detail/routing/single_source_router.hpp"
#include "gwplace/detail/solve/shared_steps.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class CbcSolver {
public:
  CbcSolver(const View& view, const SolveLimits& limits, const Deadline& deadline)
      : view_(view), limits_(limits), deadline_(deadline), monitor_(limits, deadline) {}

  Outcome run(Method method, const std::vector<Counts>& starts) && {
    std::optional<LinearModel> paper;
    if (method == Method::paper_on_cbc) {
      paper = paper_model(view_);
      outcome_.statistics = {paper->columns.size(), paper->constraints.size()};
    }
    begin(starts);
    if (!settled()) {
      paper ? solve_paper(*paper) : solve_fast();
    } else if (!deadline_.passed()) {
      outcome_.notes.push_back(settled_before_cbc());
    }
    if (imprecise_) {
      finish_on_own_tree(starts);
    }
    return conclude();
  }

private:
  /// Gets a first plan and bound from gwplace's own methods, without a tree.
  void begin(const std::vector<Counts>& starts) {
    SolveLimits first{limits_.gap / 2, limits_.threads, limits_.seed};
    (view_.settings.single_source ? first.effort : first.most_work) = 0;
    adopt(solve_with_free_routing(view_, first, deadline_.shortened(0.5), starts));
  }

  void adopt(Outcome own) {
    bound_ = std::max(bound_, proved_bound(own));
    if (own.solution) {
      offer(std::move(*own.solution));
    }
    if (own.status == Status::optimal) {
      bound_ = best_.cost();
    }
  }

  void offer(Solution solution) {
    const double cost = price(view_, solution).total();
    best_.offer(std::move(solution), cost);
    report();
  }

  /// For a fleet that has the capacity. CBC's tolerance can still let it miss the target.
  void offer_split(const Counts& counts) {
    Solution solution = routed(view_, counts);
    if (!view_.has_target() || find_violations(view_, solution).empty()) {
      offer(std::move(solution));
    }
  }

  void report() { monitor_.report(best_.standing(bound_)); }
  [[nodiscard]] bool settled() const { return monitor_.may_stop(best_.standing(bound_)); }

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
      if (column.integer && column.cost > 0 && best_.best()) {
        column.upper = std::clamp(std::floor((best_.cost() - floor) / column.cost + grid_tolerance),
                                  column.lower, column.upper);
        column.cost = column.upper == 0 ? 0 : column.cost;
      }
    }
    const double magnitude = best_.best() ? best_.cost() : std::max(bound_, dearest);
    const double step = view_.has_route_costs() ? 0 : cbc_step_share * common_step(costs);
    const double exact = std::max(step, cost_tolerance * (best_.best() ? best_.cost() : bound_));
    const double margin = std::max(exact, cbc_gap_share * limits_.gap * bound_);
    const double first_margin =
        best_.best() ? std::max(exact, cbc_gap_share * limits_.gap * best_.cost()) : 0;
    // At a scale set by a forbidding price, CBC cannot tell ordinary ones apart.
    const auto raise_bound = [&](double bound) {
      bound_ = bound >= cbc_least_bound * magnitude
                   ? std::max(bound_, std::min(bound, best_.cost()))
                   : bound_;
    };
    const CbcRequest request{best_.cost() - offset - first_margin, margin,
                             magnitude > 0 ? magnitude : 1, limits_.seed, [&](double bound) {
                               raise_bound(std::min(bound, request.cutoff) + offset);
                               report();
                             }};
    CbcAnswer answer = CbcRun<>(model, request, deadline_).solve();
    outcome_.statistics.nodes += answer.nodes;
    double bound = std::min(answer.bound, request.cutoff) + offset;
    if (answer.finished && answer.values) {
      bound = offset - (margin > exact ? margin : 0);
      for (std::size_t k = 0; k < costs.size(); ++k) {
        const double value = (*answer.values)[k];
        bound += costs[k] * (model.columns[k].integer ? std::round(value) : value);
      }
    } else if (answer.finished) {
      bound = best_.cost() - (first_margin > exact ? first_margin : 0);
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
      if (!ScenarioFlows<>(problem).find_short(raw_capacity(view_, counts))) {
        offer(routed(view_, counts));
      }
    }
    imprecise_ = !settled();
  }

  void solve_fast() {
    FleetModel<> fleet(view_, deadline_);
    if (view_.settings.single_source && !fleet.has_flows({})) {
      fleet.add_flows({});
    }
    while (!settled() && !imprecise_) {
      const std::size_t rows = fleet.model().constraints.size();
      outcome_.statistics.variables = fleet.model().columns.size();
      outcome_.statistics.rows = rows;
      const double cost = best_.cost();
      const auto values = improve(fleet.model(), fleet.offset());
      if (values) {
        test(fleet, *values);
      }
      const bool new_rows = rows < fleet.model().constraints.size() && values != last_values_;
      imprecise_ = !settled() && (imprecise_ || !(new_rows || best_.cost() < cost));
      last_values_ = values;
    }
  }

  /// Offers the fleet in `values` if it is valid, and else adds to the model the cuts that it
  /// violates.
  void test(FleetModel<>& fleet, const std::vector<double>& values) {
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
      std::optional<List<Share>> shares;
      if (!fleet.has_flows(scenario)) {
        if (splits && added < 3) {
          shares = SingleSourceRouter<>(view_, counts, scenario).any(deadline_).shares;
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
    if (best_.best()) {
      starts.push_back(best_.best()->counts);
    }
    const auto forward = [&](const Progress& progress) {
      bound_ = std::max(bound_, progress.lower_bound);
      report();
    };
    const SolveLimits own{limits_.gap, limits_.threads, limits_.seed, infinity, forward};
    adopt(solve_with_free_routing(view_, own, deadline_, starts));
    outcome_.notes.push_back(
        info_note("cbc_unsettled", "CBC's tolerances could not settle this instance, so gwplace's "
                                   "own tree finished it"));
  }

  Outcome conclude() {
    monitor_.conclude(best_.standing(bound_), outcome_);
    outcome_.solution = best_.best();
    if (view_.settings.single_source) {
      polish_single_source(view_, outcome_, deadline_);
    }
    return std::move(outcome_);
  }

  const View& view_;
  const SolveLimits& limits_;
  const Deadline& deadline_;
  Monitor<> monitor_;
  Outcome outcome_;
  /// CBC is asked to beat the best cost by one tolerance, and may itself be off by another.
  Incumbent<Solution> best_{0, 2 * cost_tolerance};
  double bound_ = 0;
  bool imprecise_ = false;
  std::optional<std::vector<double>> last_values_;
};

GWPLACE_LAZY Outcome solve_freely_on_cbc(const View& view, Method method, const SolveLimits& limits,
                                         const Deadline& deadline,
                                         const std::vector<Counts>& starts) {
  return CbcSolver<>(view, limits, deadline).run(method, starts);
}

} // namespace gwplace::detail

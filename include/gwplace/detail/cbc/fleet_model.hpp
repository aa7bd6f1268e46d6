// The fast formulation as a MILP: fleet variables and rounded Hall cuts. A scenario gets flow
// variables only if its routes cost money, if a latency target applies to it, or if it turns out to
// need single-source routing.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/fleet/components.hpp"
#include "gwplace/detail/fleet/formulate.hpp"
#include "gwplace/detail/lp/linear_model.hpp"
#include "gwplace/detail/methods/free/relaxation.hpp"
#include "gwplace/detail/routing/packing.hpp"
#include "gwplace/detail/routing/split_router.hpp"

namespace gwplace::detail {

/// The instance must have a plan when regions may be split, and a cluster that can open.
GWPLACE_LAZY class FleetModel {
public:
  FleetModel(const View& view, const Deadline& deadline)
      : view_(view), problem_(usable_part(formulate(view))), hall_(problem_, deadline),
        slack_(can_leave_slivers(view) ? capacity_slack : 0) {
    for (const Variable& variable : problem_.variables) {
      model_.columns.push_back({variable.cost, static_cast<double>(variable.lower),
                                static_cast<double>(variable.upper), true,
                                variable.size == none ? 0 : 1});
    }
    add_rows(problem_.link_rows());
    add_rows(problem_.policy);
    WorkBudget<> budget(deadline);
    Relaxation<> root(problem_, budget);
    for (const RuleGroup& group : root.groups()) { // In the same columns as in `root`.
      model_.add(group.link(model_.columns.size(), 1)).equality = true;
      model_.columns.push_back({0, 0, group.upper, true, -1});
    }
    root.tighten(200);
    add_rows(root.rows());
    const bool routes_matter = view.has_route_costs() || view.has_target();
    for (std::size_t p = 0; routes_matter && p < view.demand.size(); ++p) {
      add_flows({p});
    }
  }

  [[nodiscard]] const LinearModel& model() const { return model_; }

  /// What every plan pays beside the model's objective.
  [[nodiscard]] double offset() const {
    return view_.settings.change_cost * count_changes(view_, Counts(view_.sizes.size()));
  }

  [[nodiscard]] Counts counts(const std::vector<double>& values) const {
    Counts counts(view_.sizes.size());
    problem_.write(values, counts);
    return counts;
  }

  /// Adds the cuts that a fleet violates. Returns whether it obeys the rules and serves every
  /// scenario with regions split.
  bool cut_off(const Counts& counts) {
    const Point point = problem_.to_point(counts);
    List<Row> rows;
    const bool fits = hall_.cut({point.begin(), point.end()}, rows);
    add_rows(rows);
    if (const Row* rule = problem_.broken_rule(point)) { // By less than CBC's tolerance.
      add_disjunction({{}, 1}, rule->terms, point);
    }
    return fits && problem_.obeys(point);
  }

  [[nodiscard]] bool has_flows(const Scenario& scenario) const { return find(scenario) != nullptr; }

  void add_flows(const Scenario& scenario) {
    Block& block = blocks_.emplace_back(Block{scenario, {}});
    const double headroom = view_.headroom(scenario.is_failure());
    const std::vector<bool> down = view_.down(scenario);
    const Point fullest = problem_.fullest();
    List<Row> capacity(problem_.sites.size());
    for (std::size_t i = 0; i < view_.regions.size(); ++i) {
      const double rps = view_.demand[scenario.period][i];
      List<Term> options;
      for (std::size_t j = 0; rps > 0 && j < capacity.size(); ++j) {
        const std::size_t cluster = problem_.sites[j].cluster;
        const bool too_big = view_.settings.single_source &&
                             replicas_for(rps, problem_.capacity(fullest, j) * headroom) > 1;
        if (!down[cluster] && !too_big && view_.eligible(i, cluster, scenario.is_failure())) {
          const double share =
              scenario.is_failure() ? 0 : rps / static_cast<double>(view_.demand.size());
          options.push_back({j, share * view_.route_cost(i, cluster)});
        }
      }
      if (rps > 0) {
        add_region(block, i, std::move(options), capacity);
      }
    }
    for (std::size_t j = 0; j < capacity.size(); ++j) {
      for (std::size_t v = problem_.sites[j].first; v < problem_.sites[j].last; ++v) {
        capacity[j].terms.push_back({v, problem_.variables[v].rps * headroom * (1 + slack_)});
      }
      const double unit = capacity[j].terms.back().value;
      model_.add(std::move(capacity[j]), unit);
    }
    add_target_row(block);
  }

  /// The single-source routing in a solution, for a scenario with flows.
  [[nodiscard]] List<Share> shares(const Scenario& scenario,
                                   const std::vector<double>& values) const {
    List<Share> list;
    for (const Arc& arc : find(scenario)->arcs) {
      if (values[arc.column] > 0.5) {
        list.push_back({arc.region, problem_.sites[arc.site].cluster, 1});
      }
    }
    return list;
  }

  /// CBC's tolerance can let a site be slightly overloaded. For each that is, adds a cut: these
  /// regions together need more replicas. Returns whether none is.
  bool cut_off_overloads(const Scenario& scenario, const std::vector<double>& values) {
    const double usable = view_.headroom(scenario.is_failure()) * (1 + capacity_slack);
    const Point point = problem_.to_point(counts(values));
    List<Row> groups(problem_.sites.size());
    for (const Arc& arc : find(scenario)->arcs) {
      if (values[arc.column] > 0.5) {
        groups[arc.site].terms.push_back({arc.column, 1});
        groups[arc.site].least += view_.demand[scenario.period][arc.region] / usable;
      }
    }
    bool fits = true;
    for (std::size_t j = 0; j < groups.size(); ++j) {
      if (groups[j].least > problem_.capacity(point, j)) {
        fits = false;
        add_overload_rows(j, groups[j], point);
      }
    }
    return cut_off_slow_routes(*find(scenario), values) && fits;
  }

private:
  struct Arc {
    std::size_t region;
    std::size_t site;
    std::size_t column;
  };

  struct Block {
    Scenario scenario;
    List<Arc> arcs;
  };

  [[nodiscard]] const Block* find(const Scenario& scenario) const {
    for (const Block& block : blocks_) {
      if (block.scenario == scenario) {
        return &block;
      }
    }
    return nullptr;
  }

  void add_rows(const List<Row>& rows) {
    for (const Row& row : rows) {
      double largest = 0;
      for (const Term& term : row.terms) {
        largest = std::max(largest, std::abs(term.value));
      }
      if (largest > 0) {
        model_.add(row, std::min(largest, 1.0));
      }
    }
  }

  void add_region(Block& block, std::size_t region, List<Term> options, List<Row>& capacity) {
    // "No route to a closed site" tightens the bound most on a region's cheapest routes.
    constexpr std::size_t linked = 16;
    sort_stably(options, [](Term a, Term b) { return a.value < b.value; });
    const double rps = view_.demand[block.scenario.period][region];
    Row cover{{}, 1};
    for (const auto& [j, cost] : options) {
      const std::size_t column = model_.columns.size();
      model_.columns.push_back({cost, 0, 1, view_.settings.single_source, 2});
      block.arcs.push_back({region, j, column});
      capacity[j].terms.push_back({column, -rps});
      if (cost < options.back().value && cover.terms.size() < linked) {
        model_.add({{{j, 1}, {column, -1}}});
      }
      cover.terms.push_back({column, 1});
    }
    model_.add(std::move(cover)).equality = true;
  }

  /// The traffic on an arc that is fully used, if it misses the target.
  [[nodiscard]] double slow_rps(const Block& block, const Arc& arc) const {
    const bool slow = view_.is_slow(arc.region, problem_.sites[arc.site].cluster);
    return slow ? view_.demand[block.scenario.period][arc.region] : 0;
  }

  void add_target_row(const Block& block) {
    const double room = slow_room(view_, block.scenario);
    if (room == infinity) {
      return;
    }
    // Split routes would take all the slack, and the cost would be a sliver too low.
    const std::size_t period = block.scenario.period;
    Row row{{}, view_.settings.single_source ? -room : -view_.slow_allowance(period)};
    for (const Arc& arc : block.arcs) {
      if (const double rps = slow_rps(block, arc); rps > 0) {
        row.terms.push_back({arc.column, -rps});
      }
    }
    if (!row.terms.empty()) {
      model_.add(std::move(row), view_.total_demand(period));
    }
  }

  /// Returns whether the routes in `values` meet the target, and else forbids the slow ones
  /// together.
  bool cut_off_slow_routes(const Block& block, const std::vector<double>& values) {
    Row cover{{}, 1};
    double slow = 0;
    for (const Arc& arc : block.arcs) {
      if (const double rps = slow_rps(block, arc); rps > 0 && values[arc.column] > 0.5) {
        slow += rps;
        cover.terms.push_back({arc.column, -1});
        cover.least -= 1;
      }
    }
    if (slow <= slow_room(view_, block.scenario)) {
      return true;
    }
    model_.add(std::move(cover));
    return false;
  }

  /// If all of `group` is at site `j`, some size there has more replicas than in `point`.
  void add_overload_rows(std::size_t j, const Row& group, const Point& point) {
    Row escape{{}, 1 - static_cast<double>(group.terms.size())};
    for (const Term& term : group.terms) {
      escape.terms.push_back({term.column, -1});
    }
    List<Term> sizes;
    for (std::size_t v = problem_.sites[j].first; v < problem_.sites[j].last; ++v) {
      sizes.push_back({v, 1});
    }
    add_disjunction(std::move(escape), sizes, point);
  }

  /// Adds `row` with one more binary for each of `moves`. It can be 1 only if the variable has left
  /// its value in `point`, in the direction of the term's sign.
  void add_disjunction(Row row, const List<Term>& moves, const Point& point) {
    for (const auto& [v, direction] : moves) {
      const std::size_t moved = model_.columns.size();
      const auto upper = static_cast<double>(problem_.variables[v].upper);
      model_.columns.push_back({0, 0, 1, true, 2});
      row.terms.push_back({moved, 1});
      model_.add(direction > 0 ? Row{{{v, 1}, {moved, -1.0 - point[v]}}}
                               : Row{{{v, -1}, {moved, point[v] - 1 - upper}}, -upper});
    }
    model_.add(std::move(row));
  }

  const View& view_;
  Problem problem_;
  HallSeparator<> hall_;
  double slack_; ///< Of the capacity rows.
  LinearModel model_;
  List<Block> blocks_;
};

} // namespace gwplace::detail

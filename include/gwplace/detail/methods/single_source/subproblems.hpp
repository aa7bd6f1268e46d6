// The subproblems of a logic-based Benders decomposition (Hooker and Ottosson, 2003). Once the
// fleet is given, each scenario is a generalised assignment problem of its own. They route the
// fleet, or prove that it is of no use.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/single_source/cost_search.hpp"
#include "gwplace/detail/methods/single_source/fit_search.hpp"
#include "gwplace/detail/methods/single_source/plan_incumbent.hpp"

namespace gwplace::detail::single {

struct Evaluation {
  /// No plan with this fleet is cheaper. Infinite if there is none.
  double bound = 0;
  /// Of the plan that was found, which may have fewer replicas.
  double cost = infinity;
  std::size_t stuck = none;           ///< A scenario that does not fit, or that was not decided.
  List<Multipliers> multipliers = {}; ///< By period: those of its route cost's bound.
};

GWPLACE_LAZY class Subproblems {
public:
  Subproblems(const Problem& problem, const RouteTable<>& table, PlanIncumbent<>& best,
              WorkBudget<>& budget)
      : problem_(problem), table_(table), best_(best), budget_(budget), search_(budget),
        last_(table.size()), order_(table.size()) {
    std::iota(order_.begin(), order_.end(), std::size_t{0});
  }

  /// The work of one quick attempt to pack a scenario: a flow, and a few passes over its routes.
  [[nodiscard]] Work packing_work() const { return 20'000 + 150 * table_.pairs(); }

  /// The next fleet's routing of a scenario starts from this one. It must use the scenario's own
  /// routes, but need not fit.
  void suggest(std::size_t s, const Sites& sites) {
    last_[s].sites = sites;
    last_[s].meets_target = false;
  }

  /// Scenarios, those that were stuck most recently first.
  [[nodiscard]] const std::vector<std::size_t>& order() const { return order_; }
  [[nodiscard]] const Sites& last(std::size_t s) const { return last_[s].sites; }
  [[nodiscard]] bool has_stuck(std::size_t s) const { return last_[s].has_stuck; }
  [[nodiscard]] std::size_t nodes() const { return nodes_; }

  /// Offers the best plan that it finds. Each scenario gets `work` to fit, and each period
  /// `price_work` to prove its cost: at 0 only a flow bounds it, and at 1 subgradient steps too.
  /// Pricing stops once the fleet cannot beat the best plan.
  Evaluation evaluate(const Point& fleet, Work work, Work price_work) {
    const std::vector<double> capacity = problem_.capacities(fleet);
    Evaluation evaluation{best_.fleet_cost(fleet)};
    for (auto at = order_.begin(); at != order_.end(); ++at) {
      const Fit fits = table_.matters(*at, capacity) ? fit(*at, capacity, work) : Fit::yes;
      if (fits != Fit::yes) {
        evaluation.bound = fits == Fit::no ? infinity : evaluation.bound;
        evaluation.stuck = *at;
        last_[*at].has_stuck = true;
        std::rotate(order_.begin(), at, at + 1);
        return evaluation;
      }
    }
    if (table_.is_priced(0)) {
      price(fleet, price_work, evaluation);
    } else {
      evaluation.cost = offer(fleet);
    }
    return evaluation;
  }

  /// On `yes`, `last(s)` fits.
  Fit fit(std::size_t s, const std::vector<double>& capacity, Work work) {
    if (budget_.stopped()) {
      return Fit::unknown;
    }
    if (still_fits(s, capacity)) {
      return Fit::yes;
    }
    const List<Bin> bins = bins_of(capacity);
    const Packing packing = build(s, bins, false);
    if (std::optional<Assignment> start = carried_over(s, packing, bins)) {
      Packer<> packer(packing, std::move(*start), budget_.work());
      if (run_packer(packer, std::min(work, packing_work()) / 8, budget_)) {
        keep(s, packing, bins, packer.assignment());
        return Fit::yes;
      }
    }
    const Fit fits = search_.run(packing, work);
    if (fits == Fit::yes) {
      keep(s, packing, bins, search_.assignment());
    }
    return fits;
  }

  /// As `fit`, but it leaves the routings as they are.
  Fit test(std::size_t s, const std::vector<double>& capacity, Work work) {
    return search_.run(build(s, bins_of(capacity), false), work);
  }

  Packing build(std::size_t s, const List<Bin>& bins, bool priced) {
    Packing packing = table_.packing(s, bins, priced);
    budget_.add(2 * table_.pairs() + 6 * packing.options.size());
    return packing;
  }

  /// The scenario's last routing, or else that of normal operation, as far as it is allowed. Other
  /// items go where most room is left. Empty if one has no option.
  [[nodiscard]] std::optional<Assignment> carried_over(std::size_t s, const Packing& packing,
                                                       const List<Bin>& bins) const {
    const Sites& before = last(last(s).empty() ? s % table_.periods() : s);
    Assignment assignment(packing.items.size(), none);
    std::vector<double> room = packing.room;
    for (std::size_t o = 0; !before.empty() && o < packing.options.size(); ++o) {
      if (const Packing::Option& option = packing.options[o];
          bins[option.bin].site == before[option.item]) {
        assignment[option.item] = o;
        room[option.bin] -= packing.items[option.item].rps;
      }
    }
    for (std::size_t i = 0; i < assignment.size(); ++i) {
      const Packing::Item& item = packing.items[i];
      if (item.first == item.last) {
        return std::nullopt;
      }
      if (std::size_t& chosen = assignment[i]; chosen == none) {
        chosen = item.first;
        for (std::size_t o = item.first + 1; o < item.last; ++o) {
          chosen = room[packing.options[o].bin] > room[packing.options[chosen].bin] ? o : chosen;
        }
        room[packing.options[chosen].bin] -= item.rps;
      }
    }
    return assignment;
  }

  /// `assignment` must meet the target.
  void keep(std::size_t s, const Packing& packing, const List<Bin>& bins,
            const Assignment& assignment) {
    last_[s].sites.resize(assignment.size());
    last_[s].meets_target = true;
    for (std::size_t i = 0; i < assignment.size(); ++i) {
      last_[s].sites[i] = static_cast<std::uint32_t>(bins[packing.options[assignment[i]].bin].site);
    }
  }

private:
  struct Routing {
    Sites sites;
    bool meets_target = false;
    bool has_stuck = false;
  };

  bool still_fits(std::size_t s, const std::vector<double>& capacity) {
    if (!last_[s].meets_target) {
      return false;
    }
    budget_.add(4 * (last(s).size() + capacity.size()) + 50);
    const std::vector<double> load = best_.loads(s, last(s));
    return std::equal(load.begin(), load.end(), capacity.begin(), std::less_equal<>());
  }

  double offer(const Point& fleet) {
    const std::vector<double> capacity = problem_.capacities(fleet);
    RoutedFleet plan{fleet, std::vector<Sites>(table_.size())};
    for (std::size_t s = 0; s < table_.size(); ++s) {
      if (table_.matters(s, capacity)) {
        plan.sites[s] = last(s);
        budget_.add(6 * (last(s).size() + capacity.size()) +
                    (table_.is_priced(s) ? table_.pairs() : 0));
      }
    }
    return best_.offer(plan);
  }

  /// Takes all periods through each stage before the next, since each one's bound lowers the
  /// others' cutoffs.
  void price(const Point& fleet, Work work, Evaluation& evaluation) {
    const List<Bin> bins = bins_of(problem_.capacities(fleet));
    const double fixed = evaluation.bound;
    const auto periods = static_cast<double>(table_.periods());
    const double least_saving =
        std::max(step_share * table_.step(), cost_tolerance * std::max(0.0, fixed) / periods / 2);
    List<CostSearch<>> searches;
    searches.reserve(table_.periods());
    for (std::size_t p = 0; p < table_.periods(); ++p) {
      Packing packing = build(p, bins, true);
      Assignment known = carried_over(p, packing, bins).value_or(Assignment{});
      searches.emplace_back(std::move(packing), std::move(known), least_saving, budget_);
    }
    evaluation.cost = offer(fleet);
    for (Work stage = 0; stage <= std::min<Work>(work, 2); ++stage) {
      bool cheaper = false;
      for (std::size_t p = 0; p < searches.size() && !budget_.stopped(); ++p) {
        CostSearch<>& search = searches[p];
        const double cost = search.cost();
        const double others = evaluation.bound - search.bound();
        // The margin keeps the sum of the bounds from falling short of the cutoff by rounding.
        const double cutoff = best_.cutoff() - others + double_rounding * std::abs(best_.cost());
        switch (stage) {
        case 0: search.relax(cutoff); break;
        case 1: search.ascend(cutoff); break;
        default: search.branch(cutoff, work);
        }
        evaluation.bound = others + search.bound();
        if (search.cost() < cost) {
          keep(p, search.packing(), bins, search.best());
          cheaper = true;
        }
      }
      evaluation.cost = cheaper ? offer(fleet) : evaluation.cost;
    }
    evaluation.multipliers.reserve(searches.size());
    bool proved = true;
    for (const CostSearch<>& search : searches) {
      evaluation.multipliers.push_back(search.multipliers());
      nodes_ += search.nodes();
      proved = proved && search.bound() >= search.cost();
    }
    if (proved && evaluation.cost < infinity) { // The two sums can differ by rounding.
      evaluation.bound = std::max(evaluation.bound, evaluation.cost);
    }
  }

  const Problem& problem_;
  const RouteTable<>& table_;
  PlanIncumbent<>& best_;
  WorkBudget<>& budget_;
  FitSearch<> search_;
  List<Routing> last_; ///< By scenario.
  std::vector<std::size_t> order_;
  std::size_t nodes_ = 0;
};

} // namespace gwplace::detail::single

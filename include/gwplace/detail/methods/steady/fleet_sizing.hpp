// Small trees that hold a fleet, or only its sites, and settle the rest exactly. They find the last
// cents on routes, and meet the rules that the search only approximates.
#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/steady/steady_cuts.hpp"
#include "gwplace/detail/methods/steady/steady_tree.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class FleetSizing {
public:
  /// `starts` are tried first, as they are. The earliest of them wins a tie with any plan.
  FleetSizing(const StagedFleet<>& fleet, const PathNetwork<>& network,
              SteadyIncumbent<>& incumbent, const LpSetup& setup, const std::vector<Point>& starts,
              WorkBudget<>& budget)
      : fleet_(fleet), network_(network), incumbent_(incumbent), setup_(setup), budget_(budget),
        starts_(starts), suggested_(starts), cuts_(fleet, network, nullptr, budget) {}

  /// For want of any plan, this fleet's sites are worth a try.
  void suggest(Point fleet) { suggested_.push_back(std::move(fleet)); }

  [[nodiscard]] bool has_starts_left() const { return !starts_.empty(); }
  [[nodiscard]] bool has_work() const {
    const std::optional<SteadyPlan>& best = incumbent_.best();
    return tree_ || has_starts_left() ||
           (best ? needs_routing() || !contains(sized_, sites_of(best->fleet))
                 : !suggested_.empty());
  }

  /// One round of one LP. A tree on another plan's sites gives way to a new best plan, or a start.
  void step() {
    if (!tree_ || (!start_ && (incumbent_.cost() < seen_cost_ || has_starts_left()))) {
      begin();
    }
    if (tree_ && !tree_->finished() && tree_->nodes() < (network_.single_source ? 20 : 300)) {
      tree_->step();
      routed_cost_ = incumbent_.cost() < seen_cost_ ? incumbent_.cost() : routed_cost_;
      seen_cost_ = incumbent_.cost();
      return;
    }
    tree_.reset();
    if (start_) {
      incumbent_.prefer(*start_);
      start_.reset();
      starts_.pop_back();
    }
  }

private:
  [[nodiscard]] Point sites_of(const Point& fleet) const {
    return {fleet.begin(), fleet.begin() + static_cast<std::ptrdiff_t>(network_.sites())};
  }

  [[nodiscard]] bool needs_routing() const {
    return incumbent_.cost() < routed_cost_ && network_.has_costs();
  }

  void begin() {
    PathLp<>& lp = lp_ ? *lp_ : lp_.emplace(fleet_, network_, setup_);
    const std::optional<SteadyPlan>& best = incumbent_.best();
    Point held;
    seen_cost_ = incumbent_.cost();
    if (has_starts_left()) {
      held = starts_.back();
      start_.emplace(fleet_, network_, setup_.constant);
    } else if (!best) {
      held = sites_of(suggested_.back());
      suggested_.pop_back();
    } else if (needs_routing()) {
      held = best->fleet;
      routed_cost_ = incumbent_.cost();
    } else {
      held = sized_.emplace_back(sites_of(best->fleet));
    }
    if (best) {
      lp.suggest(best->weights, held);
    }
    List<Limit> limits;
    for (std::size_t v = 0; v < held.size(); ++v) {
      limits.push_back({v, held[v], held[v]});
    }
    SteadyIncumbent<>& taker = start_ ? *start_ : incumbent_;
    const bool sizes = held.size() == network_.sites();
    tree_.emplace(SteadyTree<>::Tools{fleet_, lp, taker, &taker, pseudocosts_,
                                      sizes ? cuts_.separator() : nullptr, budget_},
                  std::move(limits), 0);
  }

  const StagedFleet<>& fleet_;
  const PathNetwork<>& network_;
  SteadyIncumbent<>& incumbent_;
  const LpSetup& setup_;
  WorkBudget<>& budget_;
  std::vector<Point> starts_;
  std::vector<Point> suggested_;
  std::vector<Point> sized_; ///< The sets of sites that have had their tree.
  SteadyCuts<> cuts_;
  Pseudocosts<> pseudocosts_;
  std::optional<PathLp<>> lp_;
  std::optional<SteadyIncumbent<>> start_; ///< The best plan on the start at hand.
  std::optional<SteadyTree<>> tree_;
  double seen_cost_ = infinity;   ///< The incumbent's, after the last step.
  double routed_cost_ = infinity; ///< Of the last plan whose routes an LP has set.
};

} // namespace gwplace::detail

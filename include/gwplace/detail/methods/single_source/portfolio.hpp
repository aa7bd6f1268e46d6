// Shares the work between trees on different layouts of the master.
//
// Without blocks the LP is small, and that proves most instances soonest. With them its bound is
// stronger, which pays where route costs or wasted room make many fleets nearly as good, and where
// sites have too many levels to list. So the likelier layout starts, and the other joins in if
// that takes long.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numeric>
#include <optional>
#include <vector>

#include "gwplace/detail/methods/single_source/master_tree.hpp"

namespace gwplace::detail::single {

GWPLACE_LAZY class Portfolio {
public:
  Portfolio(SearchState<>& state, std::uint64_t seed)
      : state_(state), table_(state.table), best_(state.best), random_(seed) {}

  /// The best of the trees' bounds. It can pass the best plan's cost.
  [[nodiscard]] double bound() const {
    double highest = -infinity;
    for (const auto& tree : trees_) {
      highest = std::max(highest, tree->least_bound());
    }
    return highest;
  }

  /// The size of the latest master, and the nodes of all trees.
  [[nodiscard]] Statistics statistics() const {
    Statistics all{0, 0, earlier_nodes_};
    for (const auto& tree : trees_) {
      const Statistics own = tree->statistics();
      all = {own.variables, own.rows, all.nodes + own.nodes};
    }
    return all;
  }

  /// Works on one node. No plan is cheaper than `bound`. The small trees get an eighth of the work,
  /// and of the other two the one with the higher bound gets most.
  void step(double bound) {
    if (!trees_.empty() && trees_.front()->is_too_coarse()) {
      earlier_nodes_ = statistics().nodes;
      trees_.clear();
      nearby_.reset();
    }
    if (trees_.empty()) {
      blocks_first_ = lacks_levels();
      awaits_second_ = true;
      trees_.push_back(start_tree({most_levels(), blocks_first_ ? blocks() : Scenarios{}}, bound));
    }
    MasterTree<>& first = *trees_.front();
    if (awaits_second_ && first.work() > work_of(effort::first_tree_alone)) {
      awaits_second_ = false;
      // Branching on routes tries the blocks' choices in every combination, which the
      // subproblems avoid.
      if (Scenarios list = blocks(); !list.empty() && (!blocks_first_ || table_.size() > 1)) {
        trees_.push_back(start_tree({most_levels(), blocks_first_ ? Scenarios{} : list}, bound));
      }
    }
    MasterTree<>& second = *trees_.back();
    const double spare =
        static_cast<double>(state_.budget.work()) - work_of(effort::first_tree_alone);
    if (nearby_ || (best_.best() && first.work() > 0 && nearby_work_ < spare / 8)) {
      step_nearby(bound);
    } else if (second.work() <
               (second.least_bound() > first.least_bound() ? 4 : 1.0 / 3) * first.work()) {
      second.advance();
    } else {
      first.advance();
    }
  }

private:
  using Scenarios = std::vector<std::size_t>;

  [[nodiscard]] double work_of(Work effort) const {
    return static_cast<double>(effort * state_.subproblems.packing_work());
  }

  /// Where regions are many, they are small, and capacity is as good as divisible.
  [[nodiscard]] std::size_t most_levels() const {
    return table_.view().regions.size() > 400 ? 1 : 64;
  }

  [[nodiscard]] bool lacks_levels() const {
    std::size_t without = 0;
    for (std::size_t j = 0; j < state_.problem.sites.size(); ++j) {
      without += levels_of(state_.problem, j, most_levels()).empty() ? 1U : 0U;
    }
    return 2 * without > state_.problem.sites.size();
  }

  /// The periods whose routes matter, and then a few scenarios that stuck. The LP's inverse is
  /// dense and has a row for each region of a block, which limits those to 190 in all.
  [[nodiscard]] Scenarios blocks() const {
    const std::size_t regions = std::max<std::size_t>(1, table_.view().regions.size());
    const std::size_t most = regions > 130 ? 0 : 190 / regions;
    Scenarios list;
    if (table_.is_priced(0) || table_.view().has_target()) {
      if (table_.periods() > most) {
        return list;
      }
      list.resize(table_.periods());
      std::iota(list.begin(), list.end(), std::size_t{0});
    }
    const std::size_t wanted = std::min(most, list.size() + 3);
    for (const std::size_t s : state_.subproblems.order()) {
      if (list.size() < wanted && std::count(list.begin(), list.end(), s) == 0 &&
          (list.empty() || state_.subproblems.has_stuck(s))) {
        list.push_back(s);
      }
    }
    return list;
  }

  std::unique_ptr<MasterTree<>> start_tree(const Layout& layout, double bound) {
    return std::make_unique<MasterTree<>>(state_, layout, bound, random_.next());
  }

  /// The best plan's sites, and a few of those that the first tree's LP opens. Chance weighs
  /// heavily, so that one neighbourhood differs from the last.
  Layout neighbourhood() {
    const std::vector<double>& openness = trees_.front()->openness();
    const double highest = *std::max_element(openness.begin(), openness.end()) + least_positive;
    const std::optional<RoutedFleet>& plan = best_.best();
    List<Term> others;
    for (std::size_t j = 0; plan && j < openness.size(); ++j) {
      if (const double luck = random_.unit(); plan->fleet[j] == 0) {
        others.push_back({j, (openness[j] / highest + 0.03) * luck * luck * luck});
      }
    }
    rank(others);
    Layout layout{most_levels(), blocks_first_ ? blocks() : Scenarios{},
                  std::vector<bool>(openness.size())};
    for (std::size_t k = extra_sites_; k < others.size(); ++k) {
      layout.closed[others[k].column] = true;
    }
    return layout;
  }

  /// A small tree near the best plan only looks for plans. It grows if the last one was finished.
  void step_nearby(double bound) {
    if (!nearby_) {
      nearby_ = start_tree(neighbourhood(), bound);
      cost_before_ = best_.cost();
    }
    nearby_->advance();
    if (nearby_->exhausted() ||
        nearby_->work() >
            work_of(effort::neighbourhood + effort::neighbourhood_growth * neighbourhoods_)) {
      extra_sites_ =
          nearby_->exhausted() ? extra_sites_ + 1 : std::max<std::size_t>(extra_sites_, 1) - 1;
      nearby_work_ += (nearby_->work() + work_of(effort::neighbourhood_setup)) *
                      (best_.cost() < cost_before_ ? 0.3 : 1);
      earlier_nodes_ += nearby_->statistics().nodes;
      ++neighbourhoods_;
      nearby_.reset();
    }
  }

  SearchState<>& state_;
  const RouteTable<>& table_;
  const PlanIncumbent<>& best_;
  Random random_;
  List<std::unique_ptr<MasterTree<>>> trees_; ///< One or two, each over all fleets.
  bool blocks_first_ = false;
  bool awaits_second_ = false;
  std::unique_ptr<MasterTree<>> nearby_;
  double cost_before_ = infinity; ///< Of the best plan, when `nearby_` began.
  double nearby_work_ = 0;        ///< Work that found a better plan counts for less.
  Work neighbourhoods_ = 0;
  std::size_t extra_sites_ = 2;
  std::size_t earlier_nodes_ = 0;
};

} // namespace gwplace::detail::single

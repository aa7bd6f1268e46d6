// Branch and cut over fleets, on a `Master`.
//
// A fleet at which the LP arrives goes to the subproblems, whose proofs become cuts. If none cuts
// it off, branching isolates it. One that they could not settle waits, with its bound, for more
// work.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/single_source/block_cuts.hpp"
#include "gwplace/detail/methods/single_source/branching.hpp"
#include "gwplace/detail/methods/single_source/fleet_search.hpp"
#include "gwplace/detail/mip/tree.hpp"

namespace gwplace::detail::single {

GWPLACE_LAZY class MasterTree : private Tree<> {
public:
  /// No plan is cheaper than `bound`.
  MasterTree(SearchState<>& state, const Layout& layout, double bound, std::uint64_t seed)
      : Tree<>({.deepest_of_equals_first = true}), problem_(state.problem), table_(state.table),
        best_(state.best), subproblems_(state.subproblems), search_(state.search),
        budget_(state.budget), master_(problem_, table_, best_, budget_, layout),
        fleet_cuts_(master_, table_, subproblems_, budget_), block_cuts_(master_, table_, budget_),
        random_(seed), openness_(problem_.sites.size()) {
    add_root({}, bound);
  }

  /// In this tree alone.
  [[nodiscard]] double work() const { return work_; }
  /// By site, how far the LP opened it, summed over the nodes.
  [[nodiscard]] const std::vector<double>& openness() const { return openness_; }
  [[nodiscard]] bool exhausted() const { return least_bound() >= cutoff(); }

  /// No plan that beats the best is cheaper.
  [[nodiscard]] double least_bound() const {
    return std::min({ruled_out_ ? infinity : bound(), in_hand_, waiting_.bound()});
  }

  [[nodiscard]] bool is_too_coarse() const { return master_.is_too_coarse_for(best_.cost()); }
  [[nodiscard]] Statistics statistics() const {
    return {master_.columns(), master_.rows().size(), nodes()};
  }

  /// Works on one node, or on one waiting fleet. Those get up to half of the work while they hold
  /// the bound down, and all of it while they are too many to keep.
  void advance() {
    step_start_ = budget_.work();
    ruled_out_ = ruled_out_ || (!is_diving() && !master_.fix_everywhere(cutoff()));
    const bool has_nodes = !ruled_out_ && !finished();
    if (waiting_.has_best_below(cutoff()) &&
        (!has_nodes || waiting_.is_full() ||
         (!is_diving() && waiting_.bound() <= bound() && waiting_work_ < work_ / 2))) {
      retry();
    } else if (has_nodes) {
      step();
    }
    work_ += static_cast<double>(budget_.work() - step_start_) + 1;
  }

private:
  struct Waiting {
    double bound;
    Point fleet;
    Work work; ///< That it had last.

    [[nodiscard]] bool comes_after(const Waiting& other) const { return bound > other.bound; }
  };

  // The most of the tree's work that goes into rounding, and below the root into Fenchel cuts.
  static constexpr double rounding_share = 0.1;
  static constexpr double fenchel_share = 0.4;
  /// Of those that wait, and of those whose bounds are remembered. It bounds the memory.
  static constexpr std::size_t most_fleets = 100'000;

  [[nodiscard]] double cutoff() const override { return best_.cutoff(); }
  void reset_bounds() override { master_.reset_bounds(); }
  bool confine(const List<Limit>& limits) override { return master_.confine(limits); }

  [[nodiscard]] Work work_of(Work effort) const { return effort * subproblems_.packing_work(); }

  void retry() {
    Waiting waiting = waiting_.pop_best();
    in_hand_ = waiting.bound;
    waiting.work = std::min(effort::retry_factor * waiting.work, Work{1} << 50U); // No overflow.
    const Evaluation evaluation = subproblems_.evaluate(waiting.fleet, waiting.work, waiting.work);
    waiting.bound = std::max(waiting.bound, evaluation.bound);
    if (waiting.bound < cutoff() && (evaluation.stuck != none || table_.is_priced(0))) {
      waiting_.push_best(std::move(waiting));
    }
    in_hand_ = infinity;
    waiting_work_ += static_cast<double>(budget_.work() - step_start_);
  }

  /// The LP's fleet, rounded up from `threshold` on.
  [[nodiscard]] Point rounded(double threshold) const {
    Point fleet(problem_.variables.size());
    for (std::size_t v = 0; v < fleet.size(); ++v) {
      fleet[v] = static_cast<int>(std::clamp<double>(std::floor(master_.point()[v] + 1 - threshold),
                                                     master_.lower(v), master_.upper(v)));
    }
    return fleet;
  }

  [[nodiscard]] bool is_at(const Point& fleet) const {
    return std::equal(
        fleet.begin(), fleet.end(), master_.point().begin(),
        [](int count, double at) { return std::abs(at - count) <= integrality_tolerance; });
  }

  Verdict solve(TreeNode& node, bool /*resumed*/) override {
    const std::optional<LpStatus> status = tighten(node);
    if (!status) {
      return {};
    }
    if (budget_.stopped()) {
      node.step.distance = 0;
      return {Verdict::Kind::unfinished};
    }
    MasterBrancher<> brancher(master_);
    Verdict verdict{Verdict::Kind::split, {}, master_.bound()};
    if (*status == LpStatus::optimal) {
      for (std::size_t j = 0; j < openness_.size(); ++j) {
        openness_[j] += master_.point()[j];
      }
      if (node.is_root()) {
        master_.keep_root_costs();
      }
      if (!is_at(rounded(0.5)) && search_work_ <= rounding_share * work_) {
        round_and_repair();
      }
      verdict.fixings = master_.fixings(cutoff());
      if (node.bound >= cutoff() || !master_.confine(verdict.fixings)) {
        return {};
      }
      verdict.branch = brancher.choose(pseudocosts_, cutoff());
    }
    if (const Point fleet = rounded(0.5);
        verdict.branch.column == none &&
        (verdict.branch = brancher.isolate(fleet)).column == none) {
      settle(fleet, node.bound);
      return {};
    }
    return verdict;
  }

  /// Solves and cuts in rounds, and raises the node's bound. Empty if the node is pruned.
  ///
  /// The root's cuts serve the whole tree, so it goes on until eight rounds in a row have closed
  /// next to nothing of its gap. Another node gets one round, and a second for its route costs. The
  /// limit on solves only ends a cycle among pooled cuts.
  std::optional<LpStatus> tighten(TreeNode& node) {
    const bool root = node.is_root();
    int rounds = root ? 100 : master_.has_traffic_columns() ? 2 : 1;
    double mark = -infinity;
    for (int solves = 0, stalled = 0;; ++solves) {
      const LpStatus status = master_.solve(cutoff());
      budget_.add(4 * master_.columns()); // The passes over its point that follow.
      if (solves == 0) {
        pseudocosts_.learn(node.step, std::min(master_.bound(), cutoff()) - node.parent_bound);
      }
      node.bound = std::max(node.bound, master_.bound());
      if (status == LpStatus::cut_off || node.bound >= cutoff()) {
        return std::nullopt;
      }
      if (status != LpStatus::optimal || solves > (root ? 2'000 : 60) || budget_.stopped()) {
        return status;
      }
      if (master_.enforce()) {
        continue;
      }
      const Point fleet = rounded(0.5);
      const bool integral = is_at(fleet);
      bool found = block_cuts_.add_link_cuts();
      const bool deep = may_cut_deeply(root);
      // Below the root, cuts on the fleet add little to blocks.
      const bool cutting = rounds > 0 && (root || master_.blocks().size() < table_.size());
      found = ((integral || cutting) && add_cheap_cuts(root, deep, integral)) || found;
      if (!found && integral) {
        found = examine(fleet);
      }
      if (rounds > 0 && (root || !found)) {
        found = add_dear_cuts(deep) || found;
      }
      if (node.bound >= cutoff()) {
        return std::nullopt;
      }
      if (!found || !master_.enforce()) {
        return status;
      }
      const double gap = std::min(cutoff() - master_.bound(), 0.05 * std::abs(node.bound));
      stalled = master_.bound() > mark + gap / 500 ? 0 : stalled + 1;
      mark = stalled == 0 ? master_.bound() : mark;
      rounds = stalled >= 8 ? 0 : rounds - 1;
    }
  }

  [[nodiscard]] bool may_cut_deeply(bool root) const {
    const double work = work_ + static_cast<double>(budget_.work() - step_start_);
    return work > static_cast<double>(work_of(effort::before_deep_cuts)) &&
           (root || fenchel_work_ <= fenchel_share * work);
  }

  bool add_cheap_cuts(bool root, bool deep, bool integral) {
    bool found = fleet_cuts_.add_hall_cuts(root || (deep && !table_.is_priced(0)),
                                           integral ? 1e-6 : least_pooled_violation);
    found = fleet_cuts_.add_region_cuts() || found;
    return fleet_cuts_.add_traffic_cuts(root ? 30 : 0) || found;
  }

  bool add_dear_cuts(bool deep) {
    bool found = block_cuts_.add_knapsack_cuts();
    const List<Bin> bins = master_.bins();
    const Work before = budget_.work();
    // The scenarios that stuck last are the likeliest to give a cut.
    for (std::size_t k = 0; k < std::min<std::size_t>(table_.size(), 3) && deep; ++k) {
      if (const std::size_t s = subproblems_.order()[k];
          !master_.has_block(s) && subproblems_.has_stuck(s)) {
        found =
            fleet_cuts_.add_fenchel_cuts(s, bins, 1e-4, work_of(effort::fenchel_at_point)) || found;
      }
    }
    fenchel_work_ += static_cast<double>(budget_.work() - before);
    return found;
  }

  /// Gives the subproblems each block's largest routes to start from. Returns whether they are
  /// whole.
  bool suggest_routes() {
    bool whole = !master_.blocks().empty();
    for (const Block& block : master_.blocks()) {
      Sites sites;
      for (const Packing::Item& item : block.packing.items) {
        const auto first = master_.point().begin() + static_cast<std::ptrdiff_t>(block.first);
        const auto most = std::max_element(first + static_cast<std::ptrdiff_t>(item.first),
                                           first + static_cast<std::ptrdiff_t>(item.last));
        whole = whole && *most > 1 - integrality_tolerance;
        sites.push_back(block.packing.options[static_cast<std::size_t>(most - first)].bin);
      }
      subproblems_.suggest(block.scenario, sites);
    }
    return whole;
  }

  void round_and_repair() {
    const Work before = budget_.work();
    const double cost = best_.cost();
    suggest_routes();
    // The threshold varies, and leans towards more replicas, since packing wastes room.
    Point fleet = rounded(0.1 + 0.5 * random_.unit());
    for (std::size_t j = 0; j < problem_.sites.size(); ++j) {
      fleet[j] = fleet[j] == 1 || problem_.replicas(fleet, j) > 0 ? 1 : 0;
    }
    search_.repair(std::move(fleet));
    if (best_.cost() < cost) {
      search_.descend(work_of(effort::descent));
    }
    search_work_ += static_cast<double>(budget_.work() - before);
  }

  /// Hands the LP's fleet to the subproblems. Returns whether that gave a cut.
  bool examine(const Point& fleet) {
    if (!problem_.obeys(fleet)) {
      return false;
    }
    const bool whole = suggest_routes();
    if (seen_.size() > most_fleets) {
      seen_.clear();
    }
    const auto [entry, fresh] = seen_.try_emplace(fleet, 0);
    if (!fresh && !(whole && entry->second < cutoff())) {
      return false;
    }
    const bool by_cuts = master_.has_traffic_columns();
    const Evaluation evaluation =
        subproblems_.evaluate(fleet, work_of(effort::first_evaluation), by_cuts ? 1 : 0);
    entry->second = evaluation.bound;
    bool found = false;
    for (std::size_t p = 0; by_cuts && p < evaluation.multipliers.size(); ++p) {
      found = fleet_cuts_.add_traffic_cut(p, evaluation.multipliers[p], 1e-6) || found;
    }
    const std::size_t s = evaluation.stuck;
    if (s == none || master_.has_block(s) || budget_.stopped()) {
      return found;
    }
    const std::vector<double> capacity = problem_.capacities(fleet);
    return fleet_cuts_.add_fenchel_cuts(s, bins_of(capacity), 1e-6,
                                        work_of(effort::fenchel_at_fleet)) ||
           (evaluation.bound == infinity && fleet_cuts_.add_growth_cut(s, capacity));
  }

  /// For a node that holds one fleet.
  void settle(const Point& fleet, double bound) {
    if (const auto known = seen_.find(fleet); known != seen_.end()) {
      bound = std::max(bound, known->second);
    }
    if (bound < cutoff() && problem_.obeys(fleet)) {
      waiting_.push_best({bound, fleet, work_of(effort::first_evaluation)});
    }
  }

  const Problem& problem_;
  const RouteTable<>& table_;
  PlanIncumbent<>& best_;
  Subproblems<>& subproblems_;
  FleetSearch<>& search_;
  WorkBudget<>& budget_;
  Master<> master_;
  FleetCuts<> fleet_cuts_;
  BlockCuts<> block_cuts_;
  Pseudocosts<> pseudocosts_;
  Random random_;
  std::vector<double> openness_;
  bool ruled_out_ = false; ///< The root's reduced costs leave no better plan.
  NodeQueue<Waiting> waiting_{most_fleets};
  double in_hand_ = infinity;    ///< The bound of the fleet that is being retried.
  std::map<Point, double> seen_; ///< The subproblems' bounds.
  double work_ = 0;
  double search_work_ = 0;
  double fenchel_work_ = 0;
  Work step_start_ = 0;
  double waiting_work_ = 0;
};

} // namespace gwplace::detail::single

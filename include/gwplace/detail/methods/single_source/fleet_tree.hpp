// Branch and cut over fleets: best bound first, with dives.
//
// A fleet at which the LP arrives goes to the judge, whose proofs become cuts. If none cuts it off,
// branching isolates it. One that the judge could not settle waits, with its bound, for more work.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/single_source/block_cuts.hpp"
#include "gwplace/detail/methods/single_source/brancher.hpp"
#include "gwplace/detail/methods/single_source/fleet_search.hpp"

namespace gwplace::detail::single {

class FleetTree {
public:
  /// No plan is cheaper than `bound`.
  FleetTree(const Problem& problem, const RouteTable& table, BestPlan& best, Judge& judge,
            FleetSearch& search, Meter& meter, const Layout& layout, double bound,
            std::uint64_t seed)
      : problem_(problem), table_(table), best_(best), judge_(judge), search_(search),
        meter_(meter), master_(problem, table, best, meter, layout),
        fleet_cuts_(master_, table, judge, meter), block_cuts_(master_, table, meter),
        brancher_(master_), random_(seed), appeal_(problem.sites.size()),
        next_(Node{nullptr, bound}) {}

  /// In this tree alone.
  [[nodiscard]] double work() const { return work_; }
  /// By site, how far the LP opened it, summed over the nodes.
  [[nodiscard]] const std::vector<double>& appeal() const { return appeal_; }
  [[nodiscard]] bool finished() const { return !next_ && open_.empty() && waiting_.empty(); }

  /// No plan that beats the best is cheaper. Infinite once there is none.
  [[nodiscard]] double bound() const {
    double least = std::min(next_ ? next_->bound : infinity, in_hand_);
    least = std::min(least, open_.empty() ? infinity : open_.front().bound);
    return std::min(least, waiting_.empty() ? infinity : waiting_.begin()->first);
  }

  [[nodiscard]] bool is_too_coarse() const { return master_.is_too_coarse_for(best_.cost()); }
  [[nodiscard]] Statistics statistics() const {
    return {master_.columns(), master_.rows(), nodes_};
  }

  /// Works on one node, or on one waiting fleet.
  void step() {
    const Work before = step_start_ = meter_.work();
    drop_hopeless();
    const bool waiting_is_lowest =
        !waiting_.empty() && !next_ &&
        (open_.empty() || waiting_.begin()->first <= open_.front().bound);
    if (waiting_is_lowest && (open_.empty() || waiting_work_ < work_ / 2)) {
      retry();
    } else if (next_ || !open_.empty()) {
      if (!next_) {
        std::pop_heap(open_.begin(), open_.end(), is_later);
        next_ = std::move(open_.back());
        open_.pop_back();
      }
      Node node = *std::exchange(next_, std::nullopt);
      in_hand_ = node.bound;
      process(node);
    }
    in_hand_ = infinity;
    work_ += static_cast<double>(meter_.work() - before) + 1;
  }

private:
  /// The ranges of a node, beyond those of its parent.
  struct Path {
    std::shared_ptr<const Path> parent;
    std::vector<Range> ranges;
  };

  struct Node {
    std::shared_ptr<const Path> path;
    double bound;
    std::size_t depth = 0;
    std::optional<Split> split = {}; ///< That made it.
    std::size_t side = 0;
    double parent_bound = 0; ///< Of the LP alone.
  };

  struct Waiting {
    Point fleet;
    Work work;
  };

  static bool is_later(const Node& a, const Node& b) {
    return a.bound != b.bound ? a.bound > b.bound : a.depth < b.depth;
  }

  void drop_hopeless() {
    if (!open_.empty() && open_.front().bound >= best_.cutoff()) {
      open_.clear();
    }
    waiting_.erase(waiting_.lower_bound(best_.cutoff()), waiting_.end());
    if (next_ && next_->bound >= best_.cutoff()) {
      next_.reset();
    }
  }

  void push(Node node) {
    if (node.bound < best_.cutoff()) {
      open_.push_back(std::move(node));
      std::push_heap(open_.begin(), open_.end(), is_later);
    }
  }

  void retry() {
    const Work before = meter_.work();
    auto entry = waiting_.extract(waiting_.begin());
    in_hand_ = entry.key();
    Waiting& waiting = entry.mapped();
    waiting.work = std::min(4 * waiting.work, Work{1} << 50U);
    const Verdict verdict = judge_.examine(waiting.fleet, waiting.work, waiting.work);
    entry.key() = std::max(entry.key(), verdict.bound);
    if (entry.key() < best_.cutoff() && (verdict.stuck != none || table_.is_priced(0))) {
      waiting_.insert(std::move(entry));
    }
    waiting_work_ += static_cast<double>(meter_.work() - before);
  }

  /// Sets the master's bounds to the node's. False if they leave nothing.
  bool enter(const Node& node) {
    master_.reset_bounds();
    if (best_.cutoff() < fixed_for_) {
      fixed_for_ = best_.cutoff();
      if (!confine(root_slopes_.ranges(fixed_for_))) {
        open_.clear();
        return false;
      }
      master_.keep_bounds();
    }
    bool alive = true;
    for (const Path* path = node.path.get(); alive && path != nullptr; path = path->parent.get()) {
      alive = confine(path->ranges);
    }
    return alive;
  }

  bool confine(const std::vector<Range>& ranges) {
    meter_.add(4 * ranges.size());
    return std::all_of(ranges.begin(), ranges.end(),
                       [&](const Range& range) { return master_.confine(range); });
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

  void process(Node& node) {
    ++nodes_;
    if (!enter(node)) {
      return;
    }
    const std::optional<LpStatus> status = tighten(node);
    if (!status) {
      return;
    }
    if (meter_.stopped()) {
      node.split.reset();
      next_ = std::move(node);
      return;
    }
    std::optional<Split> split;
    std::vector<Range> fixings;
    const Point fleet = rounded(0.5);
    if (*status == LpStatus::optimal) {
      for (std::size_t j = 0; j < appeal_.size(); ++j) {
        appeal_[j] += master_.point()[j];
      }
      if (node.depth == 0) {
        root_slopes_ = master_.slopes();
        fixed_for_ = infinity;
      }
      if (!is_at(fleet) && search_work_ <= work_ / 10) {
        round_and_repair();
      }
      if (node.bound >= best_.cutoff()) {
        return;
      }
      fixings = master_.slopes().ranges(best_.cutoff());
      if (!confine(fixings)) {
        return;
      }
      split = brancher_.choose(best_.cutoff());
    }
    if (const Point within = rounded(0.5); !split && !(split = brancher_.isolate(within))) {
      settle(within, node.bound);
      return;
    }
    branch(node, *split, std::move(fixings));
  }

  /// Solves and cuts in rounds, and raises the node's bound. Empty if the node is pruned.
  std::optional<LpStatus> tighten(Node& node) {
    const bool root = node.depth == 0;
    int rounds = root ? 100 : master_.has_traffic_columns() ? 2 : 1;
    double mark = -infinity;
    for (int solves = 0, stalled = 0;; ++solves) {
      const LpStatus status = master_.solve(best_.cutoff());
      if (solves == 0 && node.split) {
        brancher_.learn(*node.split, node.side,
                        std::min(master_.bound(), best_.cutoff()) - node.parent_bound);
      }
      in_hand_ = node.bound = std::max(node.bound, master_.bound());
      if (status == LpStatus::cut_off || node.bound >= best_.cutoff()) {
        return std::nullopt;
      }
      if (status != LpStatus::optimal || solves > (root ? 2'000 : 60) || meter_.stopped()) {
        return status;
      }
      if (master_.enforce_cuts()) {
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
      if (node.bound >= best_.cutoff()) {
        return std::nullopt;
      }
      if (!found || !master_.enforce_cuts()) {
        return status;
      }
      const double gap = std::min(best_.cutoff() - master_.bound(), 0.05 * std::abs(node.bound));
      stalled = master_.bound() > mark + gap / 500 ? 0 : stalled + 1;
      mark = stalled == 0 ? master_.bound() : mark;
      rounds = stalled >= 8 ? 0 : rounds - 1;
    }
  }

  /// Most trees end before the dearest cuts would pay for themselves.
  [[nodiscard]] bool may_cut_deeply(bool root) const {
    const double work = work_ + static_cast<double>(meter_.work() - step_start_);
    return work > 200 * static_cast<double>(judge_.glance()) &&
           (root || misfit_work_ <= 0.4 * work);
  }

  bool add_cheap_cuts(bool root, bool deep, bool integral) {
    bool found = fleet_cuts_.add_hall_cuts(root || (deep && !table_.is_priced(0)),
                                           integral ? 1e-6 : least_pooled_violation);
    found = fleet_cuts_.add_region_cuts() || found;
    return fleet_cuts_.add_traffic_cuts(root ? 30 : 0) || found;
  }

  bool add_dear_cuts(bool deep) {
    bool found = block_cuts_.add_knapsack_cuts();
    const std::vector<Bin> bins = master_.bins();
    const Work before = meter_.work();
    for (std::size_t k = 0; k < std::min<std::size_t>(table_.size(), 3) && deep; ++k) {
      if (const std::size_t s = judge_.order()[k]; !master_.has_block(s) && judge_.has_stuck(s)) {
        found = fleet_cuts_.add_misfit_cuts(s, bins, 1e-4, 500 * judge_.glance()) || found;
      }
    }
    misfit_work_ += static_cast<double>(meter_.work() - before);
    return found;
  }

  /// Gives the judge each block's largest routes to start from. Returns whether they are whole.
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
      judge_.suggest(block.scenario, std::move(sites));
    }
    return whole;
  }

  void round_and_repair() {
    const Work before = meter_.work();
    const double cost = best_.cost();
    suggest_routes();
    Point fleet = rounded(0.1 + 0.5 * random_.unit());
    for (std::size_t j = 0; j < problem_.sites.size(); ++j) {
      fleet[j] = fleet[j] == 1 || problem_.replicas(fleet, j) > 0 ? 1 : 0;
    }
    search_.repair(std::move(fleet));
    if (best_.cost() < cost) {
      search_.descend(10 * judge_.glance());
    }
    search_work_ += static_cast<double>(meter_.work() - before);
  }

  /// Hands the LP's fleet to the judge. Returns whether that gave a cut.
  bool examine(const Point& fleet) {
    if (!problem_.obeys(fleet)) {
      return false;
    }
    const bool whole = suggest_routes();
    if (seen_.size() > 100'000) {
      seen_.clear();
    }
    const auto [entry, fresh] = seen_.try_emplace(fleet, 0);
    if (!fresh && !(whole && entry->second < best_.cutoff())) {
      return false;
    }
    const bool by_cuts = master_.has_traffic_columns();
    const Verdict verdict = judge_.examine(fleet, 4 * judge_.glance(), by_cuts ? 1 : 0);
    entry->second = verdict.bound;
    bool found = false;
    for (std::size_t p = 0; by_cuts && p < verdict.multipliers.size(); ++p) {
      found = fleet_cuts_.add_traffic_cut(p, verdict.multipliers[p], 1e-6) || found;
    }
    const std::size_t s = verdict.stuck;
    if (s == none || master_.has_block(s) || meter_.stopped()) {
      return found;
    }
    const std::vector<double> capacity = problem_.capacities(fleet);
    return fleet_cuts_.add_misfit_cuts(s, bins_of(capacity), 1e-6, 200 * judge_.glance()) ||
           (verdict.bound == infinity && fleet_cuts_.add_growth_cut(s, capacity));
  }

  /// For a node that holds one fleet.
  void settle(const Point& fleet, double bound) {
    if (const auto known = seen_.find(fleet); known != seen_.end()) {
      bound = std::max(bound, known->second);
    }
    if (bound < best_.cutoff() && problem_.obeys(fleet)) {
      waiting_.emplace(bound, Waiting{fleet, 4 * judge_.glance()});
    }
  }

  void branch(const Node& node, const Split& split, std::vector<Range> fixings) {
    const auto shared = fixings.empty()
                            ? node.path
                            : std::make_shared<const Path>(Path{node.path, std::move(fixings)});
    const double lowest = std::min(node.bound, open_.empty() ? infinity : open_.front().bound);
    for (const std::size_t side : {split.first, 1 - split.first}) {
      Node child{std::make_shared<const Path>(Path{shared, {split.side(side)}}),
                 std::max(node.bound, split.bound[side]),
                 node.depth + 1,
                 split,
                 side,
                 master_.bound()};
      const bool promising =
          child.bound < best_.cutoff() && child.bound - lowest <= (best_.cutoff() - lowest) / 2;
      if (!next_ && promising) {
        next_ = std::move(child);
      } else {
        push(std::move(child));
      }
    }
  }

  const Problem& problem_;
  const RouteTable& table_;
  BestPlan& best_;
  Judge& judge_;
  FleetSearch& search_;
  Meter& meter_;
  Master master_;
  FleetCuts fleet_cuts_;
  BlockCuts block_cuts_;
  Brancher brancher_;
  Random random_;
  std::vector<double> appeal_;
  std::optional<Node> next_;
  std::vector<Node> open_;                 ///< A heap.
  double in_hand_ = infinity;              ///< The bound of what is being worked on.
  std::multimap<double, Waiting> waiting_; ///< By bound.
  std::map<Point, double> seen_;           ///< The judge's bounds.
  Master::Slopes root_slopes_;
  double fixed_for_ = infinity; ///< The cutoff at which `root_slopes_` were last applied.
  std::size_t nodes_ = 0;
  double work_ = 0;
  double search_work_ = 0;
  double misfit_work_ = 0;
  Work step_start_ = 0;
  double waiting_work_ = 0;
};

} // namespace gwplace::detail::single

// The bound for all but small instances: the LP of steady routing without its backups.
//
// Spare cuts stand in for the failures, which leaves a twentieth of the paths. A site is pooled
// with a better one: it keeps its own prices, and borrows that one's reach. Under autoscale,
// similar periods are merged. Each of these steps only relaxes the problem.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/steady/steady_cuts.hpp"
#include "gwplace/detail/methods/steady/steady_tree.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class RouteBound {
public:
  /// `better` is by site, as `better_sites` gives it.
  RouteBound(const View& view, const StagedFleet<>& fleet, const PathNetwork<>& network,
             const List<Bitset>& better, const Incumbent<SteadyPlan>& incumbent,
             const LpSetup& setup, WorkBudget<>& budget)
      : view_(view), fleet_(&fleet), full_(network), better_(better), incumbent_(incumbent),
        setup_(setup), budget_(budget), heads_(network.sites()) {
    for (std::size_t j = 0; j < network.sites(); ++j) {
      heads_.set(j, !better[j].any());
    }
  }

  /// No plan that is under the incumbent's cutoff costs less.
  [[nodiscard]] double bound() const { return bound_; }
  [[nodiscard]] bool can_go_on() const { return !round_ || round_->tree.can_rise(); }
  /// Whether the last half of its steps have gained much.
  [[nodiscard]] bool is_rising() const {
    return bounds_.size() < 40 || bound_ > (1 + least_rise) * bounds_[bounds_.size() / 2];
  }

  /// Of the last node that was solved, or empty.
  [[nodiscard]] const std::vector<double>& point() const { return point_; }

  [[nodiscard]] Statistics statistics() const {
    return round_ ? Statistics{round_->lp.columns(), round_->lp.rows(), round_->tree.nodes()}
                  : Statistics{};
  }

  void step() {
    if (view_.scales() && !month_) {
      fleet_ = &month_.emplace(view_, most_stages, budget_.deadline()).fleet();
    }
    if (!round_) {
      round_.emplace(*this);
    }
    const auto nodes = round_->tree.nodes();
    round_->tree.step();
    if (round_->tree.nodes() > nodes) {
      point_ = round_->lp.point();
    }
    bound_ = std::max(bound_, round_->tree.bound());
    if (bounds_.size() < 10'000) {
      bounds_.push_back(bound_);
    }
    if (nodes == 0 && round_->tree.nodes() > 0 &&
        bound_ > (1 + least_rise) * std::exchange(last_root_, bound_) && split_pools()) {
      round_.reset();
    }
  }

private:
  static constexpr std::size_t most_stages = 10;
  static constexpr double least_rise = 1e-3;

  /// The LP for one way to pool the sites.
  struct Round {
    explicit Round(RouteBound& of)
        : network(of.pooled()),
          cuts(*of.fleet_, network, of.month_ ? &*of.month_ : nullptr, of.budget_),
          lp(*of.fleet_, network, of.setup_),
          tree({*of.fleet_, lp, of.incumbent_, nullptr, pseudocosts, cuts.separator(), of.budget_},
               {}, 0, true) {}

    PathNetwork<> network;
    SteadyCuts<> cuts;
    PathLp<> lp;
    Pseudocosts<> pseudocosts;
    SteadyTree<> tree;
  };

  /// Each site that heads no pool joins that of its nearest better.
  [[nodiscard]] PathNetwork<> pooled() const {
    PathNetwork<> network = full_;
    for (std::size_t j = 0; j < network.sites(); ++j) {
      std::size_t head = none;
      for (const std::size_t a : better_[j]) {
        if (heads_.test(a) && (head == none || better_[a].count() > better_[head].count())) {
          head = a;
        }
      }
      if (!heads_.test(j) && head != none) {
        network.pools[head].push_back(j);
        network.pools[j].clear();
      }
    }
    for (PathNetwork<>::Source& source : network.sources) {
      for (std::vector<std::size_t>* const sites : {&source.primaries, &source.backups}) {
        erase_where(*sites, [&](std::size_t j) { return network.pools[j].empty(); });
      }
    }
    if (month_) {
      network.merge_periods(month_->mean_demands());
    }
    network.drop_backups();
    return network;
  }

  /// Where the root opens more than one site of a pool, its best members get pools of their own.
  bool split_pools() {
    const std::size_t before = heads_.count();
    for (std::size_t j = 0; round_ && j < full_.sites(); ++j) {
      double open = 0;
      List<Term> members;
      for (const std::size_t member : round_->network.pools[j]) {
        open += round_->lp.point()[member];
        members.push_back({member, -static_cast<double>(better_[member].count())});
      }
      rank(members);
      for (std::size_t k = 0;
           open > 1.05 && k < members.size() && static_cast<double>(k) < 1.5 * open; ++k) {
        heads_.set(members[k].column);
      }
    }
    return heads_.count() > before;
  }

  const View& view_;
  const StagedFleet<>* fleet_; ///< Under autoscale, that of `month_`.
  const PathNetwork<>& full_;
  const List<Bitset>& better_;
  const Incumbent<SteadyPlan>& incumbent_;
  const LpSetup& setup_;
  WorkBudget<>& budget_;
  Bitset heads_; ///< The sites that head a pool.
  std::optional<MonthStages<>> month_;
  std::optional<Round> round_;
  std::vector<double> point_;
  std::vector<double> bounds_; ///< After each step.
  double bound_ = 0;
  double last_root_ = 0;
};

} // namespace gwplace::detail

// Which sites to open, by iterated local search. A move opens, closes or swaps one site, and is
// judged by the smooth cost of `WeightDescent`. At a local optimum, a kick shakes the sites near
// one region. Now and then the best set since the last time is turned into a plan.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/steady/search/fleet_rounding.hpp"
#include "gwplace/detail/methods/steady/search/site_moves.hpp"
#include "gwplace/detail/methods/steady/search/whole_search.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class SiteSearch {
public:
  /// It begins from the best of `starts`, or from nothing.
  SiteSearch(const View& view, const PathNetwork<>& network, const FleetTerms<>& terms,
             const List<Bitset>& better, SteadyIncumbent<>& incumbent, std::vector<Point> starts,
             std::uint64_t seed, WorkBudget<>& budget)
      : network_(network), terms_(terms), incumbent_(incumbent), budget_(budget),
        starts_(std::move(starts)), random_(seed), descent_(view, network, terms, budget),
        moves_(network, terms, better, random_, budget) {
    starts_.emplace_back(network.sites());
    if (network.single_source) {
      whole_.emplace(network, terms, better, incumbent, random_, budget);
    }
  }

  /// False if some region has no path at all.
  [[nodiscard]] bool can_go_on() const { return !starts_.empty() || now_.value < infinity; }

  /// Some kicks then go towards the sites that this point of an LP opens.
  void follow(const std::vector<double>& point) { moves_.follow(point); }

  void step() {
    const Work before = budget_.work();
    if (!starts_.empty()) {
      begin();
    } else if (whole_ && whole_->is_cooling()) {
      whole_->step();
      credit_ -= static_cast<double>(budget_.work() - before);
    } else if (credit_ >= 0 && best_.value < infinity) {
      make_plan();
      credit_ -= static_cast<double>(budget_.work() - before);
    } else {
      search();
      credit_ += static_cast<double>(budget_.work() - before) * (whole_ ? 5.0 : 0.4);
    }
  }

private:
  /// A norm with q = 64 is some 5% above the maximum, but much the same for every set of sites.
  static constexpr int squarings = 6;
  static constexpr int most_sweeps = 30;
  static constexpr int sweeps_after_a_move = 4;
  static constexpr std::size_t most_remembered = 64;

  struct State {
    Bitset open;
    Weights weights;
    double value = infinity;
  };

  FleetRounding<> rounding() { return {descent_, terms_, incumbent_, random_, budget_}; }

  [[nodiscard]] double value() {
    if (!terms_.has_rules()) {
      return descent_.value();
    }
    std::vector<double> amounts(network_.sites());
    for (const std::size_t j : descent_.open()) {
      amounts[j] = std::max<double>(terms_[j].least, descent_.sites()[j].peaks().top());
    }
    return descent_.value() + terms_.fine(amounts);
  }

  /// Takes the descent's state, after some more sweeps.
  void accept(Bitset open, int sweeps) {
    for (int k = 0; k < sweeps; ++k) {
      descent_.sweep();
    }
    now_ = {std::move(open), descent_.weights(), value()};
    failures_ = 0;
  }

  void offer_rounded_up() {
    Weights weights = now_.weights;
    std::sort(weights.begin(), weights.end());
    incumbent_.offer(terms_.opening(now_.open), weights);
    budget_.add(incumbent_.work_of(weights));
  }

  void begin() {
    Bitset open(network_.sites());
    for (std::size_t j = 0; j < network_.sites(); ++j) {
      const auto uses = [&](const PathNetwork<>::Source& source) {
        return !source.current.empty() && source.current[j] > 0;
      };
      open.set(j, starts_.back()[j] > 0 ||
                      (network_.most_moved < infinity && any_of(network_.sources, uses)));
    }
    starts_.pop_back();
    open = moves_.covering(std::move(open));
    if (descent_.reset(open, {}, squarings)) {
      State before = std::move(now_);
      accept(std::move(open), sweeps_after_a_move);
      offer_rounded_up();
      if (before.value < now_.value) {
        now_ = std::move(before);
      }
    }
  }

  void search() {
    if (failures_++ < moves_.patience()) {
      const SiteMove move = moves_.next(now_.open, now_.weights, growing_ ? 0.7 : 0.25);
      const bool pays = try_move(move, now_.value - 0.02 * terms_.typical_price());
      growing_ = growing_ && (pays || move.closes != none);
      if (pays && base_.value == infinity) { // The first descent is long, so plans do not wait.
        offer_rounded_up();
        best_ = growing_ ? State{} : now_;
      }
      return;
    }
    descent_.reset(now_.open, now_.weights, squarings);
    accept(now_.open, 10);
    // Rounding is a matter of luck, so a set that has had its turns gives way to the next best.
    double merit = now_.value;
    for (const Bitset& open : rounded_) {
      merit += open == now_.open ? 0.1 * terms_.typical_price() : 0;
    }
    if (merit < best_.value) {
      best_ = {now_.open, now_.weights, merit};
    }
    const double leeway = -0.2 * terms_.typical_price() * std::log(1 - random_.unit());
    now_.value < base_.value + leeway ? base_ = now_ : now_ = base_;
    for (const SiteMove& move : moves_.kick(now_.open)) {
      try_move(move, infinity);
    }
  }

  void make_plan() {
    State set = std::exchange(best_, {});
    credit_ = 0;
    if (whole_) {
      whole_->begin(set.open);
    } else if (descent_.reset(set.open, set.weights, squarings)) {
      network_.stages > 1 ? rounding().round_up() : rounding().round(base_.value < infinity);
    }
    if (rounded_.size() == most_remembered) {
      rounded_.erase(rounded_.begin());
    }
    rounded_.push_back(std::move(set.open));
  }

  /// Makes the move if that brings the value under the threshold.
  bool try_move(const SiteMove& move, double threshold) {
    Bitset open = now_.open;
    Bitset near(network_.sources.size());
    for (const std::size_t j : {move.closes, move.opens}) {
      for (std::size_t s = 0; j != none && s < network_.sources.size(); ++s) {
        open.set(j, j == move.opens);
        near.set(s, near.test(s) || network_.sources[s].reaches(j));
      }
    }
    Weights weights = now_.weights;
    for (Path& path : weights) {
      for (std::size_t* const j : {&path.primary, &path.backup}) {
        *j = *j == move.closes && *j != none && move.opens != none ? move.opens : *j;
      }
    }
    if (open == now_.open || !descent_.reset(open, weights, squarings) ||
        !sinks_below(threshold, near)) {
      return false;
    }
    accept(std::move(open), sweeps_after_a_move);
    return true;
  }

  /// Gives up once the gains, which fall from sweep to sweep, can no longer add up to enough.
  bool sinks_below(double threshold, const Bitset& near) {
    double last = value();
    for (int k = 1; k <= most_sweeps; ++k) {
      descent_.sweep(k < most_sweeps / 3 ? &near : nullptr);
      const double now = value();
      const double gain = std::exchange(last, now) - now;
      if (now < threshold || now - threshold > 1.5 * (k + 2) * gain) {
        return now < threshold;
      }
    }
    return false;
  }

  const PathNetwork<>& network_;
  const FleetTerms<>& terms_;
  SteadyIncumbent<>& incumbent_;
  WorkBudget<>& budget_;
  std::vector<Point> starts_;
  Random random_;
  WeightDescent<> descent_;
  SiteMoves<> moves_;
  std::optional<WholeSearch<>> whole_;
  State now_;
  State base_;           ///< The local optimum from which the last kick went.
  State best_;           ///< Of the local optima since the last plan.
  List<Bitset> rounded_; ///< The sets of the last plans.
  std::size_t failures_ = 0;
  bool growing_ = true; ///< Until opening a site has failed once.
  double credit_ = 0;   ///< The work that may go to plans, in return for that on sets.
};

} // namespace gwplace::detail

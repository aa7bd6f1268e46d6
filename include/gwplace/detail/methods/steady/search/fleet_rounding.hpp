// From a set of sites to a plan: whole replicas, and weights that fit them.
//
// A dive holds one site after another at a whole number, while the rest make up for it. Then
// replicas are taken away or moved, where the sites' prices say that it may pay.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "gwplace/detail/methods/steady/search/weight_descent.hpp"
#include "gwplace/detail/methods/steady/steady_incumbent.hpp"
#include "gwplace/detail/util/random.hpp"

namespace gwplace::detail {

/// It works from the descent's present weights, and offers every plan that it comes by.
GWPLACE_LAZY class FleetRounding {
public:
  FleetRounding(WeightDescent<>& descent, const FleetTerms<>& terms, SteadyIncumbent<>& incumbent,
                Random& random, WorkBudget<>& budget)
      : descent_(descent), sites_(descent.sites()), terms_(terms), incumbent_(incumbent),
        random_(random), budget_(budget) {}

  /// Sharpens the weights, and lets the incumbent round up.
  void round_up() {
    if (descent_.drop_slivers()) {
      settle();
    }
    for (const int squarings : {7, 8}) {
      descent_.sharpen(squarings);
      settle();
      settle();
    }
    fit();
  }

  /// For a fleet of fixed size. Unless it is `thorough`, it ends after the dive.
  void round(bool thorough) {
    round_up();
    if (cost() - 0.001 * incumbent_.cost() > incumbent_.cost()) {
      return;
    }
    while (hold_some() && !budget_.stopped()) {
      settle();
      relieve(hopeless_pressure, 0.1);
    }
    descent_.sharpen(9);
    while (!fit() && relieve(0, 0)) {
    }
    double best = cost();
    for (int failures = 0; thorough && failures < 4 && !budget_.stopped() &&
                           best < incumbent_.cost() + 1.5 * terms_.typical_price();) {
      const double found = exchange(failures, best);
      failures = found < best - 0.05 * terms_.typical_price() ? 0 : failures + 1;
      best = std::min(best, found);
    }
  }

private:
  static constexpr int sweeps_a_round = 3;
  static constexpr double hopeless_pressure = 6; ///< In typical prices.

  /// With the held sites at their limits, and the others at what they need.
  [[nodiscard]] double cost() const {
    double total = incumbent_.cost_without_fleet(descent_.weights());
    for (const std::size_t j : descent_.open()) {
      const double need = std::max(terms_[j].least, needs_[j]);
      total += terms_[j].fixed + terms_[j].cost(sites_[j].is_held() ? sites_[j].limit() : need);
    }
    return total;
  }

  /// In replicas.
  [[nodiscard]] double overload() const {
    double total = 0;
    for (const std::size_t j : sites_.priced()) {
      total += std::max(0.0, needs_[j] - sites_[j].limit());
    }
    return total;
  }

  void steer(double most_pressure) {
    for (const std::size_t j : sites_.priced()) {
      sites_[j].steer(needs_[j], most_pressure);
      sites_.refresh(j);
    }
  }

  /// One round of the method of multipliers.
  void settle() {
    for (int k = 0; k < sweeps_a_round && !budget_.stopped(); ++k) {
      descent_.sweep();
    }
    needs_ = descent_.needs();
    steer(FleetTerms<>::penalty);
    if (overload() == 0) {
      Weights weights = descent_.weights();
      std::sort(weights.begin(), weights.end());
      incumbent_.offer(terms_.opening(descent_.open()), weights);
      budget_.add(incumbent_.work_of(weights));
    }
  }

  /// Goes on while the overload falls. Returns whether it is gone.
  bool fit() {
    double least = infinity;
    for (int idle = 0; overload() > 0 && idle < 3 && !budget_.stopped(); ++idle) {
      settle();
      if (overload() < 0.8 * least) {
        least = overload();
        idle = -1;
      }
    }
    return overload() == 0;
  }

  /// Holds a fifth of the free sites: those nearest to a whole number, and the small before the
  /// large, which can make up for more. False if all were held already.
  bool hold_some() {
    List<Term> free;
    for (const std::size_t j : descent_.open()) {
      if (!sites_[j].is_held()) {
        const double need = std::max(terms_[j].least, needs_[j]);
        free.push_back(
            {j, -std::abs(need - std::round(need)) - 0.1 * random_.unit() - 0.02 * need});
      }
    }
    rank(free);
    for (std::size_t k = 0; k < free.size() && k <= free.size() / 5; ++k) {
      const std::size_t j = free[k].column;
      hold(j, std::round(needs_[j] + (free.size() == 1 ? 0.3 : 0)));
    }
    return !free.empty();
  }

  void hold(std::size_t j, double replicas) {
    sites_[j].hold(std::clamp(replicas, terms_[j].least, terms_[j].most));
    sites_[j].steer(needs_[j]);
    sites_.refresh(j);
  }

  /// Gives a replica to the site that wants it most, of those past this pressure and overload.
  bool relieve(double pressure, double overload) {
    Term worst{none, pressure};
    for (const std::size_t j : descent_.open()) {
      const SiteLoad<>& site = sites_[j];
      if (site.limit() < terms_[j].most && needs_[j] > site.limit() + overload &&
          site.pressure() > worst.value) {
        worst = {j, site.pressure()};
      }
    }
    if (worst.column == none || budget_.stopped()) {
      return false;
    }
    hold(worst.column, sites_[worst.column].limit() + 1);
    steer(1);
    return true;
  }

  /// Takes a replica from a site where it saves little, and gives it to another if need be. Returns
  /// the new cost; if that is above `best`, it goes back.
  double exchange(int failures, double best) {
    settle();
    settle();
    List<Term> idle;
    List<Term> limits;
    for (const std::size_t j : descent_.open()) {
      const double limit = sites_[j].limit();
      limits.push_back({j, limit});
      if (limit >= terms_[j].least + 1) {
        idle.push_back({j, terms_[j].price(limit) / terms_.typical_price() - sites_[j].pressure() +
                               limit - needs_[j] + 0.3 * failures * random_.unit()});
      }
    }
    if (idle.empty()) {
      return infinity;
    }
    rank(idle);
    hold(idle[0].column, sites_[idle[0].column].limit() - 1);
    if (fit() || (relieve(0, 0) && fit())) {
      settle();
      settle();
      if (fit() && cost() <= best) {
        return cost();
      }
    }
    for (const auto& [j, limit] : limits) {
      hold(j, limit);
    }
    steer(1);
    fit();
    return infinity;
  }

  WeightDescent<>& descent_;
  OpenSites<>& sites_;
  const FleetTerms<>& terms_;
  SteadyIncumbent<>& incumbent_;
  Random& random_;
  WorkBudget<>& budget_;
  std::vector<double> needs_; ///< By site, over all periods.
};

} // namespace gwplace::detail

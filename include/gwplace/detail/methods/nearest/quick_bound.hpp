// A bound for a node of the tree that takes one pass over the regions, and no LP.
//
// A cluster that opens pays at least for what it draws in the node's largest set, and more for each
// further region that it comes to serve. That is an uncapacitated facility location problem, and
// one round of dual ascent bounds it (Erlenkotter, 1978).
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "gwplace/detail/methods/nearest/open_set.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class QuickBound {
public:
  QuickBound(const NearestProblem<>& problem, WorkBudget<>& budget)
      : problem_(problem), budget_(budget), sites_(problem.sites.size()) {}

  /// `largest` must be peeled, and serve every region. `is_open` flags those of its clusters that
  /// may no longer close. With `whole`, replicas are rounded up first, and further regions get the
  /// room that this leaves for nothing.
  double find(const OpenSet<>& largest, const std::vector<char>& is_open, bool whole) {
    double bound = 0;
    for (std::size_t j = 0; j < sites_.size(); ++j) {
      const NearestSite& site = problem_.sites[j];
      if (!largest.is_open(j)) {
        bound += site.if_closed;
        continue;
      }
      const double if_open = site.if_open + price_replicas(j, largest.need(j), whole);
      const double least = is_open[j] != 0 ? if_open : std::min(if_open, site.if_closed);
      sites_[j].slack = if_open - least;
      bound += least;
    }
    for (std::size_t r = 0; r < problem_.rankings.size(); ++r) {
      bound += ascend(r, largest, is_open);
    }
    budget_.add(10 * sites_.size());
    return bound;
  }

  /// What the last bound rises by, if a cluster of the largest set opens.
  [[nodiscard]] double slack(std::size_t j) const { return sites_[j].slack; }

private:
  struct Site {
    double slack = 0;
    double per_rps = 0; ///< For a further region, in the busiest period.
    double room = 0;    ///< The part of that which is paid for already.
    std::size_t busiest = 0;
    std::size_t failure = none;
  };

  double price_replicas(std::size_t j, const SiteNeed& need, bool whole) {
    const double price = problem_.month_price(j);
    const double linear = price * (need.replicas - problem_.view.committed(j));
    const double paid = std::max(linear, whole ? need.bill : 0);
    const double rps = std::max(problem_.usable_rps(j, false), problem_.usable_rps(j, true));
    sites_[j] = {0, price / rps, paid - linear, need.busiest, need.failure};
    return paid;
  }

  /// Raises a region's dual value as far as the slacks allow, and returns it.
  double ascend(std::size_t r, const OpenSet<>& largest, const std::vector<char>& is_open) {
    const Ranking& ranking = problem_.rankings[r];
    options_.clear();
    double value = infinity;
    std::size_t k = largest.served(r).first;
    for (; k < ranking.ranks.size(); ++k) {
      const Rank& rank = ranking.ranks[k];
      if (rank.serves && largest.is_open(rank.cluster)) {
        const Site& site = sites_[rank.cluster];
        double rps = problem_.blocks > 1 ? ranking.mean_rps : ranking.demand[site.busiest];
        largest.if_drawn({r, k}, [&](std::size_t failure) {
          // Under autoscale, each period has a worst failure of its own.
          rps = failure == none || failure == site.failure || problem_.blocks > 1 ? 0 : rps;
        });
        options_.push_back(
            {rank.cluster, rank.cost + std::max(0.0, rps * site.per_rps - site.room)});
        value = std::min(value, options_.back().value + site.slack);
      }
      if (is_open[rank.cluster] != 0) {
        break;
      }
    }
    for (const auto& [j, cost] : options_) {
      sites_[j].slack -= std::max(0.0, value - cost);
    }
    budget_.add(10 + 2 * k + 6 * options_.size());
    return value;
  }

  const NearestProblem<>& problem_;
  WorkBudget<>& budget_;
  List<Site> sites_;
  List<Term> options_; ///< Of the region in hand: (cluster, cost).
};

} // namespace gwplace::detail

// A set of open clusters, and all that follows from it: who serves each region, and how many
// replicas each cluster needs.
//
// Closing a cluster never takes a region from another. So a cluster that is over its cap or a limit
// in some set is so in every subset, and `peel` finds the one largest set without such a cluster.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "gwplace/detail/methods/nearest/rankings.hpp"
#include "gwplace/detail/mip/work_budget.hpp"
#include "gwplace/detail/util/bitset.hpp"

namespace gwplace::detail {

/// Positions in a region's ranking.
struct Served {
  std::size_t first = none;
  std::size_t backup = none; ///< The nearest while the domain of the first is down.
  std::size_t reach = none;  ///< No cluster from here on is a contender, open or not.

  [[nodiscard]] bool is_stranded() const { return reach == none; }
};

/// What a cluster needs for the regions that it contends for.
struct SiteNeed {
  std::vector<int> counts;    ///< By block.
  double bill = 0;            ///< For those.
  double replicas = 0;        ///< Before rounding: their mean under autoscale, and else their peak.
  std::size_t busiest = 0;    ///< The period of that peak.
  std::size_t failure = none; ///< After whose loss it draws the most in that period.
  double excess = 0;          ///< The replicas above its cap.
  int too_far = 0;            ///< The regions whose limit it breaks.

  [[nodiscard]] bool fits() const { return excess == 0 && too_far == 0; }
};

GWPLACE_LAZY class OpenSet {
public:
  OpenSet(const NearestProblem<>& problem, WorkBudget<>& budget)
      : problem_(problem), budget_(budget), open_(problem.sites.size()),
        served_(problem.rankings.size()) {}

  [[nodiscard]] const std::vector<char>& flags() const { return open_; }
  [[nodiscard]] bool is_open(std::size_t j) const { return open_[j] != 0; }
  [[nodiscard]] const Served& served(std::size_t r) const { return served_[r]; }

  void assign(const std::vector<char>& open) {
    open_ = open;
    for (std::size_t r = 0; r < served_.size(); ++r) {
      serve(r);
    }
  }

  /// Opens or closes a cluster. `tell(r, after)` is called for each ranking that may change hands:
  /// for all of them before the change, and again after it.
  template <class Tell> void flip(std::size_t j, Tell tell) {
    touched_.clear();
    for (const auto [r, position] : problem_.sites[j].places) {
      if (position < served_[r].reach) {
        touched_.push_back(r);
        tell(r, false);
      }
    }
    open_[j] = is_open(j) ? 0 : 1;
    for (const std::size_t r : touched_) {
      serve(r);
      tell(r, true);
    }
    budget_.add(problem_.sites[j].places.size());
  }

  /// Whether the cluster at a place is a contender, or would be if it opened: `visit(failure)` gets
  /// `none` if so with nothing down, or else the domain after whose loss it is.
  template <class Visit> void if_drawn(const Place& place, Visit visit) const {
    const Served& served = served_[place.ranking];
    if (place.position >= served.reach) {
      return;
    }
    const List<Rank>& ranks = problem_.rankings[place.ranking].ranks;
    if (served.first == none || place.position < ranks[served.first].window) {
      visit(none);
    } else if (ranks[served.first].domain != ranks[place.position].domain) {
      visit(ranks[served.first].domain);
    }
  }

  /// For a closed cluster, what it would need if it opened.
  void find_need(std::size_t j, SiteNeed& need) {
    gather_draws(j);
    size_for_draws(j, need);
  }

  /// Closes each cluster that is over its cap or a limit, until there is none. `closing(j)` is
  /// called before each closes.
  template <class Closing> void peel(Closing closing) {
    needs_.resize(open_.size());
    for (bool changed = true; changed;) {
      changed = false;
      for (std::size_t j = 0; j < open_.size(); ++j) {
        if (!is_open(j)) {
          continue;
        }
        needs_[j] = &recall_need(j);
        if (!needs_[j]->fits()) {
          closing(j);
          flip(j, [](std::size_t, bool) {});
          changed = true;
        }
      }
    }
  }

  void peel() {
    peel([](std::size_t) {});
  }

  /// Of an open cluster, right after `peel`.
  [[nodiscard]] const SiteNeed& need(std::size_t j) const { return *needs_[j]; }

  /// The first ranking that lacks a cluster, with nothing down or after a loss. Else `none`.
  [[nodiscard]] std::size_t first_stranded() const {
    const auto* at = find_where(served_, [](const Served& one) { return one.is_stranded(); });
    return at == served_.end() ? none : static_cast<std::size_t>(at - served_.begin());
  }

  /// By how much the worst period misses the target, as a share of its demand.
  [[nodiscard]] double target_miss() {
    const View& view = problem_.view;
    normal_.assign(view.demand.size(), 0);
    for (std::size_t r = 0; r < served_.size(); ++r) {
      if (served_[r].first != none && problem_.rankings[r].ranks[served_[r].first].is_slow) {
        add_demand(r, normal_);
      }
    }
    double miss = 0;
    for (std::size_t p = 0; p < normal_.size(); ++p) {
      if (normal_[p] > 0) {
        const double share = normal_[p] / view.total_demand(p);
        miss =
            std::max(miss, share - (1 - view.settings.target_share.value_or(0)) - capacity_slack);
        budget_.add(served_.size());
      }
    }
    return miss;
  }

private:
  struct Draw {
    std::size_t ranking;
    std::size_t failure;
    bool too_far;

    bool operator==(const Draw&) const = default;
  };

  struct KnownNeed {
    List<Draw> draws;
    SiteNeed need; ///< It has no counts until it is known.
  };

  /// Sets `draws_`, and returns a hash of them.
  std::uint64_t gather_draws(std::size_t j) {
    std::uint64_t hash = 0;
    draws_.clear();
    for (const Place& place : problem_.sites[j].places) {
      if_drawn(place, [&](std::size_t failure) {
        const Rank& rank = problem_.rankings[place.ranking].ranks[place.position];
        draws_.push_back(
            {place.ranking, failure, !(failure == none ? rank.serves : rank.stands_in)});
        hash += Bitset::mix((std::uint64_t{place.ranking} << 32U) + failure);
      });
    }
    budget_.add(20 + 2 * problem_.sites[j].places.size() + 5 * draws_.size());
    return hash;
  }

  /// A tree meets the same draws again and again, and each takes a pass over the periods.
  const SiteNeed& recall_need(std::size_t j) {
    const std::size_t slots = std::min<std::size_t>(256, 2 * open_.size() * open_.size());
    known_.resize(slots * open_.size());
    KnownNeed& known = known_[j * slots + static_cast<std::size_t>(gather_draws(j) % slots)];
    if (known.need.counts.empty() || known.draws != draws_) {
      known.draws = draws_;
      size_for_draws(j, known.need);
    }
    return known.need;
  }

  /// It uses up `draws_`.
  void size_for_draws(std::size_t j, SiteNeed& need) {
    const NearestSite& site = problem_.sites[j];
    need.too_far = 0;
    normal_.assign(problem_.view.demand.size(), 0);
    erase_where(draws_, [&](const Draw& draw) {
      need.too_far += draw.too_far ? 1 : 0;
      if (draw.failure == none) {
        add_demand(draw.ranking, normal_);
      }
      return draw.failure == none;
    });
    find_worst_failure();
    const double normal_rps = problem_.usable_rps(j, false);
    const double failover_rps = site.outlives_a_failure ? problem_.usable_rps(j, true) : infinity;
    const double cap = problem_.view.sizes[j].max_replicas;
    need.counts.assign(problem_.blocks, site.floor);
    need.excess = 0;
    need.busiest = 0;
    double peak = 0;
    double sum = 0;
    for (std::size_t p = 0; p < normal_.size(); ++p) {
      const double replicas = std::max(normal_[p] / normal_rps, worst_[p] / failover_rps);
      need.busiest = replicas > peak ? p : need.busiest;
      peak = std::max(peak, replicas);
      sum += replicas;
      if (int& count = need.counts[problem_.blocks > 1 ? p : 0]; replicas > count) {
        need.excess = std::max(need.excess, std::ceil(replicas) - cap);
        count = static_cast<int>(std::min(std::ceil(replicas), cap));
      }
    }
    need.bill = problem_.bill(j, need.counts);
    budget_.add((problem_.view.clusters[j].reserved_cost ? 30 : 1) * problem_.blocks);
    need.failure = worst_failure_[need.busiest];
    need.replicas = problem_.blocks > 1 ? sum / static_cast<double>(problem_.blocks) : peak;
    budget_.add(60 + 4 * normal_.size());
  }

  void serve(std::size_t r) {
    const List<Rank>& ranks = problem_.rankings[r].ranks;
    Served served;
    std::size_t k = 0;
    for (; k < ranks.size() && served.reach == none; ++k) {
      if (!is_open(ranks[k].cluster)) {
        continue;
      }
      if (served.first == none) {
        served.first = k;
        served.reach = ranks[k].domain == none ? ranks[k].window : none;
      } else if (ranks[k].domain != ranks[served.first].domain) {
        served.backup = k;
        served.reach = ranks[k].window;
      }
    }
    served_[r] = served;
    budget_.add(20 + 2 * k);
  }

  void add_demand(std::size_t r, std::vector<double>& load) {
    const std::vector<double>& demand = problem_.rankings[r].demand;
    for (std::size_t p = 0; p < load.size(); ++p) {
      load[p] += demand[p];
    }
    budget_.add(10 + load.size() / 2);
  }

  /// Sets `worst_` and `worst_failure_` for each period. It uses up `draws_`.
  void find_worst_failure() {
    worst_failure_.assign(normal_.size(), none);
    worst_ = normal_;
    while (!draws_.empty()) {
      const std::size_t failure = draws_.back().failure;
      load_ = normal_;
      erase_where(draws_, [&](const Draw& one) {
        if (one.failure == failure) {
          add_demand(one.ranking, load_);
        }
        return one.failure == failure;
      });
      for (std::size_t p = 0; p < load_.size(); ++p) {
        worst_failure_[p] = load_[p] > worst_[p] ? failure : worst_failure_[p];
        worst_[p] = std::max(worst_[p], load_[p]);
      }
      budget_.add(20 + load_.size() + 2 * draws_.size());
    }
  }

  const NearestProblem<>& problem_;
  WorkBudget<>& budget_;
  std::vector<char> open_;
  List<Served> served_;
  List<KnownNeed> known_; ///< Some for each cluster.
  List<const SiteNeed*> needs_;
  // Scratch space.
  std::vector<std::size_t> touched_;
  List<Draw> draws_;
  std::vector<double> normal_;
  std::vector<double> worst_;
  std::vector<std::size_t> worst_failure_;
  std::vector<double> load_;
};

/// The clusters that may open.
GWPLACE_LAZY std::vector<char> all_candidates(const NearestProblem<>& problem) {
  std::vector<char> open;
  for (const NearestSite& site : problem.sites) {
    open.push_back(site.may_open ? 1 : 0);
  }
  return open;
}

/// Whether a peeled set serves every region and has every pinned cluster. If not, no subset does.
GWPLACE_LAZY bool is_complete(const NearestProblem<>& problem, const OpenSet<>& set) {
  for (std::size_t j = 0; j < problem.sites.size(); ++j) {
    if (problem.sites[j].must_open && !set.is_open(j)) {
      return false;
    }
  }
  return set.first_stranded() == none;
}

} // namespace gwplace::detail

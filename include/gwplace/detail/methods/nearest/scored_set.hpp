// The cost of an open set, and how far it is from valid, kept up to date as clusters open and
// close.
//
// A flip touches only the regions that change hands. What a cluster needs depends only on who draws
// on it, so it is remembered under a hash of that, and a move takes the same time for any number of
// periods. A clash of hashes could mislead the search, but never make a plan.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "gwplace/detail/methods/nearest/open_set.hpp"
#include "gwplace/detail/methods/nearest/sizing.hpp"

namespace gwplace::detail {

struct Score {
  double cost = 0;
  double faults = 0; ///< About one for each thing that is broken, and more if it is by far.
};

GWPLACE_LAZY class ScoredSet {
public:
  ScoredSet(const NearestProblem<>& problem, WorkBudget<>& budget)
      : problem_(problem), budget_(budget), m_(problem.sites.size()), set_(problem, budget),
        hashes_(m_ + 1), scores_(m_ + 1), is_stale_(m_ + 1),
        memory_(std::bit_ceil(std::clamp<std::size_t>(4 * m_ * m_, 64, 1U << 15U))) {
    for (const Ranking& ranking : problem.rankings) {
      // To leave a region out must not pay, so it is charged for its dearest cluster.
      double dearest = 0;
      const double rps = *std::max_element(ranking.demand.begin(), ranking.demand.end());
      for (const Rank& rank : ranking.ranks) {
        const double replicas = rps / problem.usable_rps(rank.cluster, false);
        dearest =
            std::max(dearest, rank.cost + 2 * replicas * problem.view.sizes[rank.cluster].cost);
      }
      stranded_cost_.push_back(dearest);
    }
  }

  [[nodiscard]] const OpenSet<>& set() const { return set_; }

  void assign(const std::vector<char>& open) {
    set_.assign(open);
    total_ = {};
    for (std::size_t j = 0; j <= m_; ++j) {
      hashes_[j] = Bitset::mix(~j);
      scores_[j] = {};
      mark(j);
    }
    for (std::size_t r = 0; r < problem_.rankings.size(); ++r) {
      count(r, true);
    }
  }

  void flip(std::size_t j) {
    set_.flip(j, [&](std::size_t r, bool after) { count(r, after); });
    mark(j);
  }

  /// Without the rules, which can only add to it.
  Score score() {
    for (const std::size_t j : stale_) {
      const Score now =
          j == m_ || set_.is_open(j) ? recall(j).score : Score{problem_.sites[j].if_closed, 0};
      total_.cost += now.cost - scores_[j].cost;
      total_.faults += now.faults - scores_[j].faults;
      scores_[j] = now;
      is_stale_[j] = 0;
    }
    budget_.add(15 * stale_.size());
    stale_.clear();
    return {total_.cost, total_.faults < 0.5 ? 0 : total_.faults};
  }

  /// What the rules add.
  Score score_of_rules(std::size_t most_nodes) {
    if (problem_.rules.empty()) {
      return {};
    }
    counts_.resize(m_);
    for (std::size_t j = 0; j < m_; ++j) {
      set_.is_open(j) ? void(counts_[j] = recall(j).need.counts) : counts_[j].clear();
    }
    budget_.add(m_ * (20 + problem_.blocks));
    const double before = replica_bill(problem_, counts_);
    const double miss = size_for_rules(problem_, counts_, most_nodes, budget_).miss;
    return {replica_bill(problem_, counts_) - before, miss > 0 ? 1 + miss : 0};
  }

private:
  struct Memory {
    std::uint64_t hash = 0;
    Score score;
    SiteNeed need;
  };

  void mark(std::size_t j) {
    if (is_stale_[j] == 0) {
      is_stale_[j] = 1;
      stale_.push_back(j);
    }
  }

  /// Adds a region's part, or takes it away. The slow regions are hashed as one more cluster's.
  void count(std::size_t r, bool add) {
    const List<Rank>& ranks = problem_.rankings[r].ranks;
    const Served& served = set_.served(r);
    const double sign = add ? 1 : -1;
    total_.cost += sign * (served.is_stranded() ? stranded_cost_[r] : ranks[served.first].cost);
    total_.faults += sign * (served.first == none ? 2 : served.is_stranded() ? 1 : 0);
    const auto draw = [&](std::size_t j, std::size_t failure) {
      hashes_[j] ^= Bitset::mix((std::uint64_t{r} << 32U) + failure + 1);
      mark(j);
    };
    const std::size_t end = std::min(served.reach, ranks.size());
    for (std::size_t k = served.first; k < end; ++k) {
      if (set_.is_open(ranks[k].cluster)) {
        set_.if_drawn({r, k}, [&](std::size_t failure) { draw(ranks[k].cluster, failure); });
      }
    }
    if (served.first != none && ranks[served.first].is_slow) {
      draw(m_, none);
    }
    budget_.add(20 + 2 * (end - std::min(end, served.first)));
  }

  const Memory& recall(std::size_t j) {
    Memory& known = memory_[static_cast<std::size_t>(hashes_[j] & (memory_.size() - 1))];
    if (known.hash == hashes_[j]) {
      return known;
    }
    known.hash = hashes_[j];
    if (j == m_) {
      const double miss = set_.target_miss() * static_cast<double>(problem_.rankings.size());
      known.score = {0, miss > 0 ? 1 + miss : 0};
      return known;
    }
    SiteNeed& need = known.need;
    set_.find_need(j, need);
    const Size& size = problem_.view.sizes[j];
    known.score = {problem_.sites[j].if_open + need.bill + need.excess * size.cost,
                   need.too_far +
                       (need.excess > 0 ? 1 + std::min(3.0, need.excess / size.max_replicas) : 0)};
    budget_.add(100);
    return known;
  }

  const NearestProblem<>& problem_;
  WorkBudget<>& budget_;
  std::size_t m_;
  OpenSet<> set_;
  std::vector<double> stranded_cost_; ///< By ranking.
  std::vector<std::uint64_t> hashes_;
  List<Score> scores_; ///< By cluster, as they are in `total_`.
  std::vector<char> is_stale_;
  std::vector<std::size_t> stale_;
  Score total_;
  List<Memory> memory_;
  Schedule counts_;
};

} // namespace gwplace::detail

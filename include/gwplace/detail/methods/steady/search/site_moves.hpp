// Which site to open, close or swap next. Trying a move takes a thousand times as long as guessing
// its worth, so each is the best of many by a rough guess, some noise, and how often it has failed.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "gwplace/detail/methods/steady/search/site_terms.hpp"
#include "gwplace/detail/mip/work_budget.hpp"
#include "gwplace/detail/util/random.hpp"

namespace gwplace::detail {

/// Either may be `none`.
struct SiteMove {
  std::size_t closes = none;
  std::size_t opens = none;
};

GWPLACE_LAZY class SiteMoves {
public:
  /// `better` is by site, as `better_sites` gives it.
  SiteMoves(const PathNetwork<>& network, const FleetTerms<>& terms, const List<Bitset>& better,
            Random& random, WorkBudget<>& budget)
      : network_(network), terms_(terms), better_(better), random_(random), budget_(budget),
        m_(network.sites()), tries_((m_ + 1) * (m_ + 1)), focus_(m_) {
    for (std::size_t j = 0; j < m_; ++j) {
      focus_.set(j);
    }
  }

  /// Adds sites until every region has a path, if that can be; first those that most regions lack.
  [[nodiscard]] Bitset covering(Bitset open) const {
    for (std::size_t j = 0; j < m_; ++j) {
      open.set(j, open.test(j) || terms_[j].pinned);
    }
    while (true) {
      std::vector<double> wanted(m_);
      for (std::size_t s = 0; s < network_.sources.size(); ++s) {
        for (const std::size_t j : missing_for(s, open)) {
          wanted[j] += 1;
        }
      }
      const std::size_t j = largest_first(wanted).front();
      if (wanted[j] == 0) {
        return open;
      }
      open.set(j);
    }
  }

  /// `point` begins with how far an LP opens each site.
  void follow(const std::vector<double>& point) {
    if (point.size() >= m_) {
      guide_.assign(point.data(), point.data() + m_);
    }
  }

  /// Keeps further moves to the sites near one region, and returns a few that shake them.
  List<SiteMove> kick(const Bitset& open) {
    const PathNetwork<>::Source& centre = some_source();
    focus_ = centre.serves;
    focus_ |= centre.backs;
    for (int tries = 0; tries < 10; ++tries) {
      const PathNetwork<>::Source& other = some_source();
      if (any_of(other.primaries, [&](std::size_t j) { return centre.serves.test(j); })) {
        focus_ |= other.serves;
        break;
      }
    }
    tries_.assign(tries_.size(), 0);
    budget_.add(tries_.size() / 2);
    list_candidates(open);
    if (!guide_.empty() && random_.below(3) == 0) {
      return towards_guide(open);
    }
    List<SiteMove> moves;
    const auto drawn = [&](std::vector<std::size_t>& sites) {
      std::swap(sites[random_.below(sites.size())], sites.back());
      const std::size_t j = sites.back();
      sites.pop_back();
      return j;
    };
    for (std::size_t k = random_.below(3); k > 0 && !closed_.empty(); --k) {
      moves.push_back({none, drawn(closed_)});
      tries({moves.back().opens, none}) = tabu;
    }
    for (std::size_t k = random_.below(4) + (moves.empty() ? 1 : 0); k > 0 && !closable_.empty();
         --k) {
      moves.push_back({drawn(closable_), none});
      for (std::size_t j = 0; j <= m_; ++j) {
        tries({j, moves.back().closes}) = 2 * tabu;
      }
    }
    return moves;
  }

  /// After so many failures in a row, the sites in focus are taken for a local optimum.
  [[nodiscard]] std::size_t patience() const { return 3 + 2 * closable_.size(); }

  /// `opening` is the chance that it only opens a site.
  SiteMove next(const Bitset& open, const Weights& weights, double opening) {
    list_candidates(open);
    best_ = {};
    best_score_ = infinity;
    const double kind = random_.unit();
    if (kind < opening || closable_.empty()) {
      weigh_openings(open, weights);
    } else if (kind < opening + 0.15 || closed_.empty()) {
      for (const std::size_t k : closable_) {
        consider({k, none}, 0);
      }
    } else {
      weigh_swaps(closable_[random_.below(closable_.size())], weights);
    }
    tries(best_) += 1;
    return best_;
  }

private:
  static constexpr double peak_over_mean = 1.5; ///< About, of a region's demand.
  static constexpr float tabu = 3;              ///< The tries that count against undoing a kick.

  /// Large ones more often.
  const PathNetwork<>::Source& some_source() {
    const PathNetwork<>::Source& a = network_.sources[random_.below(network_.sources.size())];
    const PathNetwork<>::Source& b = network_.sources[random_.below(network_.sources.size())];
    return a.mean > b.mean ? a : b;
  }

  /// Rounds the LP's sites in focus at random. Sites open first, so that regions keep a path.
  List<SiteMove> towards_guide(const Bitset& open) {
    List<SiteMove> moves;
    std::vector<std::size_t> closing;
    for (const std::size_t j : focus_) {
      const bool wanted = guide_[j] > 0.2 + 0.6 * random_.unit();
      if (wanted && !open.test(j)) {
        moves.push_back({none, j});
      } else if (!wanted && open.test(j) && !terms_[j].pinned) {
        closing.push_back(j);
      }
    }
    for (const std::size_t j : closing) {
      moves.push_back({j, none});
    }
    return moves;
  }

  void list_candidates(const Bitset& open) {
    closable_.clear();
    closed_.clear();
    for (const std::size_t j : focus_) {
      if (open.test(j) ? !terms_[j].pinned : better_[j].within(open)) {
        (open.test(j) ? closable_ : closed_).push_back(j);
      }
    }
  }

  /// The closed sites that would bring a source without a path nearer to one.
  [[nodiscard]] std::vector<std::size_t> missing_for(std::size_t s, const Bitset& open) const {
    const PathNetwork<>::Source& source = network_.sources[s];
    std::vector<std::size_t> backups;
    std::vector<std::size_t> primaries;
    for (const std::size_t k : source.primaries) {
      if (network_.slow_share <= 0 && network_.is_slow({s, k, none})) {
        continue;
      }
      if (!open.test(k)) {
        primaries.push_back(k);
        continue;
      }
      if (!network_.can_fail(k)) {
        return {};
      }
      backups.clear();
      for (const std::size_t j : source.backups) {
        if (!network_.fails_with[k].test(j)) {
          if (open.test(j)) {
            return {};
          }
          backups.push_back(j);
        }
      }
    }
    return backups.empty() ? primaries : backups;
  }

  float& tries(const SiteMove& move) {
    return tries_[std::min(move.closes, m_) * (m_ + 1) + std::min(move.opens, m_)];
  }

  /// `guess` is what the move adds to the cost.
  void consider(const SiteMove& move, double guess) {
    const double score = guess / terms_.typical_price() + 0.5 * tries(move) + 0.5 * random_.unit();
    if (score < best_score_) {
      best_ = move;
      best_score_ = score;
    }
  }

  /// Of the replicas for all of a source's demand.
  [[nodiscard]] double replica_cost(std::size_t s, std::size_t j) const {
    return peak_over_mean * network_.sources[s].mean * terms_[j].per_rps *
           terms_[j].tiers.back().price;
  }

  /// A region with n + 1 open sites in reach gives the new one an nth of its traffic, and needs
  /// less spare capacity: 1 / (n + 1) of its load in place of 1 / n.
  void weigh_openings(const Bitset& open, const Weights& weights) {
    std::vector<double> pays(network_.sources.size());
    for (const auto& [s, k, backup, weight] : weights) {
      pays[s] += weight * (network_.sources[s].cost[k] + replica_cost(s, k));
    }
    std::vector<double> guesses(m_);
    for (std::size_t s = 0; s < pays.size(); ++s) {
      const PathNetwork<>::Source& source = network_.sources[s];
      double n = -1;
      for (const std::size_t j : source.primaries) {
        n += open.test(j) ? 1 : 0;
      }
      n = std::max(1.0, n);
      for (const std::size_t j : source.primaries) {
        const double own = replica_cost(s, j);
        guesses[j] += std::min(0.0, source.cost[j] + own - pays[s] - own / (n + 1)) / n;
      }
      budget_.add(8 * source.primaries.size());
    }
    for (const std::size_t j : closed_) {
      consider({none, j}, terms_[j].fixed + guesses[j]);
    }
  }

  /// The new site takes over the traffic that it may, and counts for the reach that it wins or
  /// loses. The weights were measured on the countries-* and even-* families.
  void weigh_swaps(std::size_t k, const Weights& weights) {
    std::vector<double> share(network_.sources.size());
    for (const Path& path : weights) {
      share[path.source] += path.primary == k ? path.weight : 0;
    }
    for (const std::size_t j : closed_) {
      double prices = terms_[j].fixed - terms_[k].fixed;
      double reach = 0;
      for (std::size_t s = 0; s < share.size(); ++s) {
        const PathNetwork<>::Source& source = network_.sources[s];
        const bool had = source.serves.test(k);
        const bool has = source.serves.test(j);
        if (had && has) {
          prices += share[s] *
                    (source.cost[j] + replica_cost(s, j) - source.cost[k] - replica_cost(s, k));
        } else if (had || has) {
          reach += replica_cost(s, k) * (had ? 0.04 + 0.2 * share[s] : -0.015);
        }
      }
      consider({k, j}, 0.5 * prices + reach);
    }
    budget_.add(4 * closed_.size() * share.size());
  }

  const PathNetwork<>& network_;
  const FleetTerms<>& terms_;
  const List<Bitset>& better_;
  Random& random_;
  WorkBudget<>& budget_;
  std::size_t m_;
  std::vector<float> tries_; ///< By the site that closes, then that which opens.
  Bitset focus_;
  std::vector<double> guide_; ///< Empty until an LP has been solved.
  std::vector<std::size_t> closable_;
  std::vector<std::size_t> closed_; ///< Those that no closed site is better than.
  SiteMove best_;
  double best_score_ = infinity;
};

} // namespace gwplace::detail

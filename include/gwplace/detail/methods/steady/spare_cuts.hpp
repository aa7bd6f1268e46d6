// Cuts on the spare capacity around a set of regions. docs/internals/steady.md, "Spare cuts", has
// the proof.
//
// Take regions R with a demand of D in one period. Site k has room c_k for them: its capacity less
// the load that other regions put on it, since a failure does not move that. R must fit after the
// loss of any site, so the sum of c less its largest is at least D, and therefore
//
//   sum over k of c_k / (D + c_k) >= 1.
//
// Each term is concave, so it is at most a * x_k + b * c_k for any of its tangents. A site that is
// open by a fifth then counts for a fifth at most, however much room it has.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/steady/path_master.hpp"
#include "gwplace/detail/mip/work_budget.hpp"
#include "gwplace/detail/util/random.hpp"

namespace gwplace::detail {

/// It finds R by local search, from the sets of the last round and from a few new ones.
GWPLACE_LAZY class SpareCuts {
public:
  SpareCuts(const StagedFleet<>& fleet, const PathNetwork<>& network, WorkBudget<>& budget)
      : fleet_(fleet), network_(network), budget_(budget), known_(fleet.stages()), random_(0) {
    for (std::size_t j = 0; j < network.loss_of.size(); ++j) {
      const PathNetwork<>::Loss& loss = network.loss_of[j];
      std::size_t first = 0;
      while (first < j && (loss.alone || network.loss_of[first].domain != loss.domain)) {
        ++first;
      }
      sites_.push_back({first, loss.headroom});
    }
    parts_.resize(sites_.size());
  }

  /// Appends the cuts that the LP's solution breaks most.
  void separate(const std::vector<double>& point, const Weights& weights, List<PathCut>& cuts) {
    if (sites_.empty()) {
      return;
    }
    read(point, weights);
    const std::size_t stages = fleet_.stages();
    for (std::size_t stage = 0; stage < stages && !budget_.deadline().passed(); ++stage) {
      List<Group> found;
      const auto search_from = [&](Bitset regions, std::size_t period) {
        if (Group group = descend(std::move(regions), period); group.breach > 0) {
          found.push_back(std::move(group));
        }
      };
      for (const Group& group : known_[stage]) {
        search_from(group.regions, group.period);
        if (const std::size_t p = tightest_period(group.regions, stage); p != group.period) {
          search_from(group.regions, p);
        }
      }
      for (std::size_t k = 0; stage > 0 && k < known_[stage - 1].size(); ++k) {
        search_from(known_[stage - 1][k].regions, stage);
      }
      for (std::size_t k = 0; k < 1 + new_sets_a_round / stages; ++k) {
        const Bitset regions = some_regions(k % 2 == 1);
        search_from(regions, tightest_period(regions, stage));
      }
      keep_distinct(std::move(found), std::max<std::size_t>(3, cuts_a_round / stages),
                    known_[stage]);
      for (const Group& group : known_[stage]) {
        cuts.push_back(cut_for(group));
      }
    }
  }

private:
  static constexpr std::size_t new_sets_a_round = 24;
  static constexpr std::size_t cuts_a_round = 16;
  static constexpr double least_breach = 2e-3; ///< Of the right side.
  static constexpr double most_shared = 0.8;   ///< Of the demand of two sets in one round.

  struct SiteState {
    std::size_t part; ///< The first of the sites that fail together with it.
    double headroom;
    double open = 0;  ///< At the point, as are the rest.
    double room = 0;  ///< For the set at hand.
    double reach = 0; ///< The set's demand that may go there.

    [[nodiscard]] bool is_full() const { return room >= reach * open; }
  };

  /// Sites that fail together count as one.
  struct Part {
    double open = 0;
    double room = 0;
  };

  struct Group {
    Bitset regions; ///< Sources.
    std::size_t period;
    double breach = 0; ///< Times the demand.
  };

  void read(const std::vector<double>& point, const Weights& weights) {
    support_.clear();
    open_parts_.clear();
    parts_.assign(sites_.size(), {});
    for (std::size_t j = 0; j < sites_.size(); ++j) {
      sites_[j].open = 0;
      for (const std::size_t member : network_.pools[j]) {
        sites_[j].open += point[member];
      }
      if (sites_[j].open > support_tolerance) {
        support_.push_back(j);
        if (parts_[sites_[j].part].open == 0) {
          open_parts_.push_back(sites_[j].part);
        }
        parts_[sites_[j].part].open += sites_[j].open;
      }
    }
    const std::size_t n = network_.sources.size();
    routes_.assign(n, {});
    reach_.assign(n, {});
    spare_.assign(network_.periods * sites_.size(), 0);
    for (std::size_t p = 0; p < network_.periods; ++p) {
      for (const std::size_t j : support_) {
        spare_[p * sites_.size() + j] =
            sites_[j].headroom * pool_capacity(fleet_, network_, point, j, p);
      }
    }
    for (const Path& path : weights) {
      List<Term>& routes = routes_[path.source];
      if (routes.empty() || routes.back().column != path.primary) {
        routes.push_back({path.primary, 0});
      }
      routes.back().value += path.weight;
    }
    for (std::size_t s = 0; s < n; ++s) {
      for (const auto& [j, weight] : routes_[s]) {
        for (std::size_t p = 0; p < network_.periods; ++p) {
          spare_[p * sites_.size() + j] -= weight * network_.sources[s].demand[p];
        }
      }
      for (const std::size_t j : network_.sources[s].backups) {
        if (sites_[j].open > support_tolerance) {
          reach_[s].push_back(j);
        }
      }
      budget_.add(2 * routes_[s].size() * network_.periods);
    }
  }

  /// Those that have no site beyond the reach of one region, or of two that share a site.
  Bitset some_regions(bool of_two) {
    const std::size_t n = network_.sources.size();
    Bitset sites(sites_.size());
    for (int tries = 0, wanted = of_two ? 2 : 1; wanted > 0 && tries < 8; ++tries) {
      const std::vector<std::size_t>& reach = reach_[random_.below(n)];
      if (tries == 0 || any_of(reach, [&](std::size_t j) { return sites.test(j); })) {
        --wanted;
        for (const std::size_t j : reach) {
          sites.set(j);
        }
      }
    }
    Bitset regions(n);
    for (std::size_t s = 0; s < n; ++s) {
      regions.set(s, all_of(reach_[s], [&](std::size_t j) { return sites.test(j); }));
    }
    return regions;
  }

  /// Of the stage's periods, that with the least spare capacity in reach, for its demand.
  std::size_t tightest_period(const Bitset& regions, std::size_t stage) {
    if (fleet_.stages() > 1) {
      return stage;
    }
    Bitset sites(sites_.size());
    std::vector<double> lack(network_.periods);
    for (const std::size_t s : regions) {
      for (const std::size_t j : reach_[s]) {
        sites.set(j);
      }
      for (std::size_t p = 0; p < lack.size(); ++p) {
        lack[p] += 0.15 * network_.sources[s].demand[p]; // About what a set needs to spare.
      }
      budget_.add(lack.size());
    }
    for (const std::size_t j : sites) {
      for (std::size_t p = 0; p < lack.size(); ++p) {
        lack[p] -= spare_[p * sites_.size() + j];
      }
      budget_.add(lack.size());
    }
    return static_cast<std::size_t>(std::max_element(lack.begin(), lack.end()) - lack.begin());
  }

  void count(std::size_t s, double demand) {
    demand_ += demand;
    for (const auto& [j, weight] : routes_[s]) {
      sites_[j].room += weight * demand;
    }
    for (const std::size_t j : reach_[s]) {
      sites_[j].reach += demand;
    }
  }

  void take_up(const Bitset& regions, std::size_t period) {
    demand_ = 0;
    for (std::size_t j = 0; j < sites_.size(); ++j) {
      sites_[j].room = std::max(0.0, spare_[period * sites_.size() + j]);
      sites_[j].reach = 0;
    }
    for (const std::size_t s : regions) {
      count(s, network_.sources[s].demand[period]);
    }
  }

  [[nodiscard]] bool can_fail(std::size_t j) const { return network_.loss_of[j].domain != none; }
  /// A pool of sites that fail alone may count for more than one.
  [[nodiscard]] bool counts_once(std::size_t part) const {
    return !network_.loss_of[part].alone && parts_[part].open >= 1;
  }

  /// Negative if the inequality holds. Of broken ones, those of a large demand count for more.
  double breach(double least_demand) {
    if (demand_ <= least_demand) {
      return -infinity;
    }
    for (const std::size_t part : open_parts_) {
      parts_[part].room = 0;
    }
    for (const std::size_t j : support_) {
      const SiteState& site = sites_[j];
      parts_[site.part].room += std::max(0.0, std::min(site.room, site.reach * site.open));
    }
    double lack = 1 - least_breach;
    for (const std::size_t part : open_parts_) {
      lack -= parts_[part].room / (demand_ + room_when_open(part));
    }
    return lack > 0 ? lack * demand_ : lack;
  }

  /// Where the part's tangent touches.
  [[nodiscard]] double room_when_open(std::size_t part) const {
    return !can_fail(part) ? 0 : parts_[part].room / (counts_once(part) ? 1 : parts_[part].open);
  }

  /// Takes regions in and out while that deepens the breach.
  Group descend(Bitset regions, std::size_t period) {
    take_up(regions, period);
    const double least_demand = least_gain * network_.total_demand[period];
    double best = breach(least_demand);
    const std::size_t n = network_.sources.size();
    for (std::size_t s = 0, idle = 0; idle < n; s = (s + 1) % n, ++idle) {
      const double demand = network_.sources[s].demand[period] * (regions.test(s) ? -1 : 1);
      count(s, demand);
      if (const double now = breach(least_demand); now > best + least_gain * std::abs(now)) {
        best = now;
        regions.set(s, !regions.test(s));
        idle = 0;
      } else {
        count(s, -demand);
      }
      budget_.add(20 + 5 * support_.size());
    }
    return {std::move(regions), period, best};
  }

  void keep_distinct(List<Group> found, std::size_t most, List<Group>& kept) const {
    sort_stably(found, [](const Group& a, const Group& b) { return a.breach > b.breach; });
    kept.clear();
    for (Group& group : found) {
      const auto differs = [&](const Group& other) {
        double both = 0;
        double either = 0;
        for (std::size_t s = 0; s < network_.sources.size(); ++s) {
          const int in = (group.regions.test(s) ? 1 : 0) + (other.regions.test(s) ? 1 : 0);
          both += in == 2 ? network_.sources[s].mean : 0;
          either += in > 0 ? network_.sources[s].mean : 0;
        }
        return both < most_shared * either;
      };
      if (kept.size() < most && all_of(kept, differs)) {
        kept.push_back(std::move(group));
      }
    }
  }

  /// With the tangents at the point. A closed site is taken to open with the others' mean room.
  PathCut cut_for(const Group& group) {
    take_up(group.regions, group.period);
    breach(0);
    double rooms = 0;
    double opens = least_positive;
    for (const std::size_t j : support_) {
      rooms += sites_[j].is_full() ? 0 : sites_[j].room;
      opens += sites_[j].is_full() ? 0 : sites_[j].open;
    }
    // Validity rests on these two alone, so they are added up afresh.
    double demand = 0;
    std::vector<double> reach(sites_.size());
    for (const std::size_t s : group.regions) {
      demand += network_.sources[s].demand[group.period];
      for (const std::size_t j : network_.sources[s].backups) {
        reach[j] += network_.sources[s].demand[group.period];
      }
    }
    const double typical = std::max(0.0, rooms / opens);
    PathCut cut{{{}, 1 - 10 * steady_load_slack},
                group.period,
                group.regions,
                std::vector<double>(sites_.size())};
    for (std::size_t j = 0; j < sites_.size(); ++j) {
      const SiteState& site = sites_[j];
      const double at = parts_[site.part].open > 0  ? room_when_open(site.part)
                        : !can_fail(j)              ? 0
                        : network_.loss_of[j].alone ? std::min(typical, reach[j])
                                                    : typical;
      const double flat = at * at / ((demand + at) * (demand + at));
      const double slope = demand / ((demand + at) * (demand + at));
      const bool is_full = site.open > support_tolerance ? site.is_full() : typical >= reach[j];
      cut.fleet.least -= j == site.part && counts_once(j) ? flat : 0;
      for (std::size_t k = 0; reach[j] > 0 && k < network_.pools[j].size(); ++k) {
        cut.fleet.terms.push_back({network_.pools[j][k], (counts_once(site.part) ? 0 : flat) +
                                                             (is_full ? slope * reach[j] : 0)});
      }
      if (!is_full && reach[j] > 0) {
        cut.per_rps[j] = slope;
        for (const auto& [v, rps] : pool_sizes(fleet_, network_, j, group.period)) {
          cut.fleet.terms.push_back({v, slope * site.headroom * rps});
        }
      }
    }
    budget_.add(30 * sites_.size());
    return cut;
  }

  const StagedFleet<>& fleet_;
  const PathNetwork<>& network_;
  WorkBudget<>& budget_;
  List<SiteState> sites_;
  List<List<Group>> known_; ///< By stage, the sets of the last round.
  Random random_;

  // At the point.
  std::vector<std::size_t> support_;
  List<Part> parts_; ///< By their first site.
  std::vector<std::size_t> open_parts_;
  List<List<Term>> routes_;                     ///< By source: (primary, weight).
  std::vector<std::vector<std::size_t>> reach_; ///< By source, its backups in the support.
  std::vector<double> spare_;                   ///< By period, then site.
  double demand_ = 0;                           ///< Of the set at hand.
};

} // namespace gwplace::detail

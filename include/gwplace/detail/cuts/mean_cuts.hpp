// Hall cuts on the mean replica counts of a group of periods. Each is the mean of one rounded cut a
// period. Rounding the mean demand instead would be wrong, since the mean counts are no integers.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <unordered_set>
#include <utility>
#include <vector>

#include "gwplace/detail/cuts/hall_separator.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class MeanCuts {
public:
  /// `group` has the periods, and `mean` their mean demand, on the same variables.
  MeanCuts(Problem group, const Problem& mean, const Deadline& deadline)
      : group_(std::move(group)), mean_(mean), finder_(mean, deadline),
        can_fail_(mean.sites.size()) {
    for (const Bitset& domain : mean.domains) {
      can_fail_ |= domain;
    }
    finder_.seed();
  }

  /// Cuts that the point may violate. The flows that find new sets run only when the known give
  /// few.
  List<Row> separate(const std::vector<double>& point) {
    List<Row> cuts;
    scan(0, point, cuts);
    if (cuts.size() < 3) {
      List<Row> of_the_mean;
      finder_.probe(point, of_the_mean);
      finder_.cut(point, of_the_mean);
      scan(sets_.size(), point, cuts);
    }
    return cuts;
  }

private:
  struct MeanSet {
    HallSet set;        ///< At the mean demand.
    double largest = 0; ///< Of its replicas.
    double need = 0;
    double replicas = 0;
    double fewest_sites = 0;
    /// (open sites, replicas): the corners of the lower convex hull of what surviving a loss takes.
    std::vector<std::pair<double, double>> spread{};
  };

  void scan(std::size_t first, const std::vector<double>& point, List<Row>& out) {
    for (seen_ = std::min(seen_, finder_.set_count()); seen_ < finder_.set_count(); ++seen_) {
      const HallSet& found = finder_.set_at(seen_);
      add(found.sites, found.failure ? Pairs::failover : Pairs::normal);
      if (!found.failure && mean_.has_target() && group_.has_target()) {
        add(found.sites, Pairs::fast);
      }
    }
    const std::vector<double> capacity = mean_.capacities(point);
    for (std::size_t k = first; k < sets_.size(); ++k) {
      const MeanSet& known = sets_[k];
      if (!known.set.failure) {
        cover(known, nullptr, point, out);
      } else if (const Bitset* down = worst_loss(known.set.sites, capacity)) {
        cover(known, down, point, out);
      }
      spread(known, point, out);
    }
  }

  void add(const Bitset& sites, Pairs pairs) {
    if (!known_[static_cast<std::size_t>(pairs)].insert(sites).second) {
      return;
    }
    MeanSet known{hall_set(mean_, sites, pairs)};
    double fullest = 0;
    for (const std::size_t j : known.set.sites) {
      double room = 0;
      for (std::size_t v = mean_.sites[j].first; v < mean_.sites[j].last; ++v) {
        known.largest = std::max(known.largest, mean_.variables[v].rps);
        room += mean_.variables[v].upper;
      }
      fullest = std::max(fullest, room);
    }
    if (fullest == 0) {
      return;
    }
    std::vector<double> replicas;
    const auto periods = static_cast<double>(group_.periods());
    for (const double need : needs(known.set.sites, pairs)) {
      replicas.push_back(std::ceil(need / known.largest));
      known.need += need / periods;
      known.replicas += replicas.back() / periods;
    }
    const double most = *std::max_element(replicas.begin(), replicas.end());
    known.fewest_sites = std::ceil(most / fullest);
    if (most > 0 && known.set.failure && known.set.sites.within(can_fail_)) {
      known.fewest_sites += 1;
      known.spread = spread_hull(replicas, known.fewest_sites,
                                 std::min(static_cast<double>(known.set.sites.count()), most + 1));
    }
    if (most > 0) {
      sets_.push_back(std::move(known));
    }
  }

  /// By period, the raw capacity that only these sites can give.
  [[nodiscard]] std::vector<double> needs(const Bitset& sites, Pairs pairs) const {
    const Network& network = network_of(group_, pairs);
    std::vector<double> need(group_.periods());
    for (std::size_t c = 0; c < network.eligible.size(); ++c) {
      const bool inside = network.eligible[c].within(sites);
      for (std::size_t p = 0; inside && p < need.size(); ++p) {
        need[p] += network.demand[p][c];
      }
    }
    for (std::size_t p = 0; p < need.size(); ++p) {
      const double spare = pairs == Pairs::fast ? group_.target.allowance[p] : 0;
      need[p] = std::max(0.0, need[p] - spare) / network.usable_share();
    }
    return need;
  }

  /// If any one of k open sites can fail and R replicas must remain, there are R + ceil(R / (k -
  /// 1)).
  static std::vector<std::pair<double, double>> spread_hull(const std::vector<double>& replicas,
                                                            double fewest, double most) {
    std::vector<std::pair<double, double>> hull;
    for (auto open = static_cast<int>(fewest); open <= std::max(fewest, most); ++open) {
      const double k = open;
      double total = 0;
      for (const double remain : replicas) {
        total += (remain + std::ceil(remain / (k - 1))) / static_cast<double>(replicas.size());
      }
      for (std::size_t n = hull.size(); n >= 2; --n) {
        const auto [k0, total0] = hull[n - 2];
        const auto [k1, total1] = hull[n - 1];
        if ((total1 - total0) * (k - k0) < (total - total0) * (k1 - k0)) {
          break;
        }
        hull.pop_back();
      }
      hull.emplace_back(k, total);
    }
    return hull;
  }

  [[nodiscard]] const Bitset* worst_loss(const Bitset& sites,
                                         const std::vector<double>& capacity) const {
    const Bitset* worst = nullptr;
    double most = -1;
    for (const Bitset& domain : mean_.domains) {
      double lost = 0;
      for (const std::size_t j : domain) {
        lost += sites.test(j) ? capacity[j] : 0;
      }
      if (lost > most) {
        most = lost;
        worst = &domain;
      }
    }
    return worst;
  }

  /// Two cuts: in whole replicas, and in capacity, which is stronger where sizes differ. A site
  /// enters by its replicas or by its open flag, whichever is smaller at the point.
  void cover(const MeanSet& known, const Bitset* down, const std::vector<double>& point,
             List<Row>& out) const {
    for (const bool whole : {true, false}) {
      Row row{{}, whole ? known.replicas : known.need / known.largest};
      std::size_t k = 0;
      for (const std::size_t j : known.set.sites) {
        const double by_flag =
            std::min(row.least, known.set.reach[k++] / known.largest + (whole ? 1 : 0));
        if (down != nullptr && down->test(j)) {
          continue;
        }
        const std::size_t first = row.terms.size();
        double by_replicas = 0;
        for (std::size_t v = mean_.sites[j].first; v < mean_.sites[j].last; ++v) {
          row.terms.push_back({v, whole ? 1 : mean_.variables[v].rps / known.largest});
          by_replicas += row.terms.back().value * point[v];
        }
        if (by_replicas > by_flag * point[j] + support_tolerance) {
          row.terms.resize(first);
          row.terms.push_back({j, by_flag});
        }
      }
      if (row.activity(point) < row.least - least_candidate_violation) {
        out.push_back(std::move(row));
        return;
      }
    }
  }

  void spread(const MeanSet& known, const std::vector<double>& point, List<Row>& out) const {
    double sites = 0;
    double replicas = 0;
    for (const std::size_t j : known.set.sites) {
      sites += point[j];
      replicas += replicas_at(point, j);
    }
    const auto emit = [&](double per_site, double per_replica, double least) {
      if (per_site * sites + per_replica * replicas > least - least_candidate_violation) {
        return;
      }
      Row& row = out.emplace_back(Row{{}, least});
      for (const std::size_t j : known.set.sites) {
        row.terms.push_back({j, per_site});
        for (std::size_t v = mean_.sites[j].first; per_replica > 0 && v < mean_.sites[j].last;
             ++v) {
          row.terms.push_back({v, per_replica});
        }
      }
    };
    emit(1, 0, known.fewest_sites);
    for (std::size_t n = 0; n < known.spread.size(); ++n) {
      const auto [k, total] = known.spread[n];
      if (n + 1 == known.spread.size()) {
        emit(0, 1, total);
      } else if (const auto [next, less] = known.spread[n + 1]; sites <= next) {
        const double slope = (total - less) / (next - k);
        emit(slope, 1, total + slope * k);
        return;
      }
    }
  }

  [[nodiscard]] double replicas_at(const std::vector<double>& point, std::size_t j) const {
    double total = 0;
    for (std::size_t v = mean_.sites[j].first; v < mean_.sites[j].last; ++v) {
      total += point[v];
    }
    return total;
  }

  Problem group_;
  const Problem& mean_;
  HallSeparator<> finder_; ///< Only its sets are used.
  Bitset can_fail_;
  List<MeanSet> sets_;
  std::array<std::unordered_set<Bitset, Bitset::Hash>, 3> known_; ///< By `Pairs`.
  std::size_t seen_ = 0;
};

} // namespace gwplace::detail

// Cuts that know that a Hall set must survive the loss of each domain, not just of one.
//
// Let z_d be the replicas of domain d that can serve the set, and N the replicas that it needs.
// Then the sum of z less its largest is at least N. A relaxation meets that by spreading replicas
// over sites that it barely opens. Against it stands
//
//   sum over d of f_d(z_d) >= least,      f_d(z) = sum over m of w_dm min(z, m) / m,   w >= 0,
//
// where min(z_d, m) takes at most m x_j from site j. The f_d are concave, so `least` is reached
// where some domains hold the same number M and one holds the rest, and is found by trying those.
// A small linear program picks the w that the point violates most: a Fenchel cut.
// Validity rests on `least` alone. docs/internals/scenarios.md, "Survival cuts", has more.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "gwplace/detail/cuts/hall_set.hpp"
#include "gwplace/detail/lp/dual_simplex.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class SurvivalCuts {
public:
  explicit SurvivalCuts(const Problem& problem)
      : problem_(problem), domain_of_(problem.sites.size(), none) {
    if (problem.domains.empty()) {
      return;
    }
    // Where domains overlap, a site counts in its largest. Losing part of a domain asks no more.
    std::vector<double> sizes;
    sizes.reserve(problem.domains.size());
    for (const Bitset& domain : problem.domains) {
      sizes.push_back(static_cast<double>(domain.count()));
    }
    for (const std::size_t d : largest_first(sizes)) {
      for (const std::size_t j : problem.domains[d]) {
        domain_of_[j] = domain_of_[j] == none ? d : domain_of_[j];
      }
    }
    std::vector<double> rps;
    for (std::size_t v = problem.sites.size(); v < problem.variables.size(); ++v) {
      rps.push_back(problem.variables[v].rps);
    }
    if (!rps.empty()) {
      // Any unit is valid, since sizes are rounded up to it. One that divides them loses nothing.
      const auto [least, most] = std::minmax_element(rps.begin(), rps.end());
      unit_ = *least == *most ? *most : std::max(common_step(rps), *least / 64);
    }
    for (const double size : rps) {
      units_.push_back(std::ceil(size / unit_ * (1 - double_rounding)));
    }
  }

  /// Appends a cut if it finds one that `point` violates. `set` must be one of a failure.
  void separate(const HallSet& set, const std::vector<double>& point, List<Row>& out) {
    need_ = std::ceil(set.need / unit_ * (1 - 2 * double_rounding));
    if (need_ < 2 || need_ > 1e9 || !is_close(set, point) || !collect(set, point)) {
      return;
    }
    choose_levels();
    if (const double least = solve(); least > 0) {
      out.push_back(build(least));
    }
  }

  std::uint64_t take_work() { return std::exchange(work_, 0); }

private:
  static constexpr double least_violation = 1e-3; ///< Of a cut whose right side is 1.
  static constexpr double weight_charge = 1e-4;

  struct Member {
    std::size_t site;
    std::size_t part;
    double most;  ///< Units that it can add to the set.
    double open;  ///< At the point.
    double units; ///< At the point.
  };

  /// A domain's sites within the set.
  struct Part {
    double most = 0;
    std::size_t sites = 0;
  };

  /// `count` parts hold `level` units each, and one more holds `rest`.
  struct Spread {
    double level;
    double count;
    double rest;
  };

  [[nodiscard]] double units_of(std::size_t v) const { return units_[v - problem_.sites.size()]; }

  [[nodiscard]] double units_at(const std::vector<double>& point, std::size_t j) const {
    double total = 0;
    for (std::size_t v = problem_.sites[j].first; v < problem_.sites[j].last; ++v) {
      total += units_of(v) * point[v];
    }
    return total;
  }

  /// A quick guess by one cut of the family, f(z) = z / (N + z) with a right side of 1. False
  /// also if a site of the set cannot fail.
  bool is_close(const HallSet& set, const std::vector<double>& point) {
    double total = 0;
    std::size_t k = 0;
    for (const std::size_t j : set.sites) {
      const double reach = set.reach[k++];
      if (domain_of_[j] == none) {
        return false;
      }
      if (point[j] > support_tolerance) {
        const double each =
            std::min({units_at(point, j) / point[j], std::ceil(reach / unit_), need_});
        total += point[j] * each / (need_ + each);
      }
    }
    work_ += 4 * k;
    return total < 1.3 + 0.5 / need_;
  }

  /// A few parts, such as providers, each get a function of their own. Many share one, so that the
  /// cut also holds off those that the point leaves closed. False if the set cannot survive at all.
  bool collect(const HallSet& set, const std::vector<double>& point) {
    members_.clear();
    parts_.clear();
    part_of_.assign(problem_.domains.size(), none);
    std::size_t k = 0;
    for (const std::size_t j : set.sites) {
      std::size_t& part = part_of_[domain_of_[j]];
      if (part == none) {
        part = parts_.size();
        parts_.emplace_back();
      }
      double room = 0;
      for (std::size_t v = problem_.sites[j].first; v < problem_.sites[j].last; ++v) {
        room += units_of(v) * problem_.variables[v].upper;
      }
      const double most = std::min({room, need_, std::ceil(set.reach[k++] / unit_)});
      members_.push_back({j, part, most, point[j], units_at(point, j)});
      parts_[part].most += most;
      ++parts_[part].sites;
    }
    work_ += 20 * k;
    kinds_ = parts_.size() <= 6 ? parts_.size() : 1;
    double highest = 0;
    for (const Part& part : parts_) {
      highest = std::max(highest, std::min(need_, part.most));
    }
    list_spreads(highest);
    return !spreads_.empty();
  }

  /// Among the spreads with the same count, the least of a concave sum is at the first or the last.
  void list_spreads(double highest) {
    spreads_.clear();
    const auto parts = static_cast<double>(parts_.size());
    for (double level = highest; level >= 1;) {
      const double others = std::floor(need_ / level);
      const double lowest = std::floor(need_ / (others + 1)) + 1;
      for (const double at : {level, lowest}) {
        const double rest = need_ - others * at;
        if (others + (rest > 0 ? 2 : 1) <= parts &&
            (spreads_.empty() || spreads_.back().level > at)) {
          spreads_.push_back({at, others + 1, rest});
        }
      }
      level = others + 1 < parts ? lowest - 1 : 0;
    }
  }

  /// The functions bend only where the narrower spreads put their parts.
  void choose_levels() {
    levels_.assign(1, 1);
    for (const Spread& spread : spreads_) {
      if (spread.count <= spreads_.front().count + 7) {
        levels_.push_back(spread.level);
        levels_.push_back(std::max(1.0, spread.rest));
      }
    }
    std::sort(levels_.begin(), levels_.end());
    levels_.erase(std::unique(levels_.begin(), levels_.end()), levels_.end());
  }

  /// By part, min(z, level) as the relaxation sees it, before the cap of `level` on the whole part.
  void total_parts(double level) {
    totals_.assign(parts_.size(), 0);
    for (const Member& member : members_) {
      if (member.open > 0) {
        totals_[member.part] += std::min(member.units, std::min(level, member.most) * member.open);
      }
    }
    work_ += 2 * members_.size();
  }

  [[nodiscard]] double value(std::size_t kind, double units) const {
    double total = 0;
    for (const Term& weight : weights_[kind]) {
      total += weight.value * std::min(1.0, units / levels_[weight.column]);
    }
    return total;
  }

  [[nodiscard]] std::size_t kind_of(std::size_t part) const { return kinds_ == 1 ? 0 : part; }

  /// The least sum of the functions over one spread. `held_` gets who holds what: (kind, units).
  double cheapest(const Spread& spread) {
    held_.clear();
    if (kinds_ == 1) {
      held_.assign(static_cast<std::size_t>(spread.count), {0, spread.level});
      held_.push_back({0, spread.rest});
      work_ += 20;
      return spread.count * value(0, spread.level) + value(0, spread.rest);
    }
    order_.clear();
    for (std::size_t k = 0; k < kinds_; ++k) {
      order_.push_back({k, -value(k, spread.level)});
    }
    rank(order_);
    // The cheapest parts hold the level. If one of them holds the rest, the next takes its place.
    const auto count = static_cast<std::size_t>(spread.count);
    double total = 0;
    for (std::size_t k = 0; k < count; ++k) {
      held_.push_back({order_[k].column, spread.level});
      total -= order_[k].value;
    }
    work_ += 40 * kinds_;
    if (spread.rest == 0) {
      return total;
    }
    Term best{none, infinity};
    for (std::size_t k = 0; k < kinds_; ++k) {
      const double extra = value(order_[k].column, spread.rest) +
                           (k < count ? order_[k].value - order_[count].value : 0);
      best = extra < best.value ? Term{k, extra} : best;
    }
    if (best.column < count) {
      held_[best.column].column = order_[count].column;
    }
    held_.push_back({order_[best.column].column, spread.rest});
    return total + best.value;
  }

  /// The functions sum to at least 1 at `held_`.
  [[nodiscard]] Row held_row() const {
    std::vector<double> values(kinds_ * levels_.size());
    for (const auto& [kind, units] : held_) {
      for (std::size_t l = 0; l < levels_.size(); ++l) {
        values[kind * levels_.size() + l] += std::min(1.0, units / levels_[l]);
      }
    }
    Row row{{}, 1};
    for (std::size_t c = 0; c < values.size(); ++c) {
      if (values[c] > 0) {
        row.terms.push_back({c, values[c]});
      }
    }
    return row;
  }

  /// Finds `weights_` and returns their right side, or 0 if the point violates no such cut.
  double solve() {
    std::vector<double> costs(kinds_ * levels_.size());
    for (std::size_t l = 0; l < levels_.size(); ++l) {
      total_parts(levels_[l]);
      for (std::size_t d = 0; d < parts_.size(); ++d) {
        // The small charge keeps the weights of closed parts down.
        costs[kind_of(d) * levels_.size() + l] +=
            std::min(1.0, totals_[d] / levels_[l]) + weight_charge / std::sqrt(levels_[l]);
      }
    }
    DualSimplex lp(costs);
    for (std::size_t c = 0; c < costs.size(); ++c) {
      lp.set_bounds(c, 0, 1);
    }
    weights_.assign(kinds_, {});
    for (int round = 0; round < 30; ++round) {
      double least = infinity;
      for (const Spread& spread : spreads_) {
        const double total = cheapest(spread);
        least = std::min(least, total);
        if (total < 1 - least_candidate_violation &&
            (round > 0 || spread.count <= spreads_.front().count + 4)) {
          lp.add_row(held_row());
        }
      }
      if (least >= 1 - least_candidate_violation) {
        return least * (1 - rounding_slack);
      }
      const LpStatus status = lp.solve(1 - least_violation, 200);
      work_ += lp.take_work() + 10 * costs.size();
      if (status != LpStatus::optimal) {
        break;
      }
      for (std::size_t k = 0; k < kinds_; ++k) {
        weights_[k].clear();
        for (std::size_t l = 0; l < levels_.size(); ++l) {
          if (const double weight = lp.values()[k * levels_.size() + l];
              weight > support_tolerance) {
            weights_[k].push_back({l, weight});
          }
        }
      }
    }
    return 0;
  }

  /// Each min(z, level) enters by whichever bound is smallest at the point. A closed site is taken
  /// to open with as many replicas as the open ones have.
  Row build(double least) {
    double open = least_positive;
    double units = 0;
    for (const Member& member : members_) {
      open += member.open;
      units += member.units;
    }
    Row row{{}, least};
    std::vector<std::pair<double, double>> sums(members_.size()); // By flag, and by unit.
    for (std::size_t k = 0; k < kinds_; ++k) {
      for (const auto& [l, weight] : weights_[k]) {
        const double level = levels_[l];
        total_parts(level);
        const auto is_full = [&](std::size_t d) {
          return parts_[d].sites > 1 && totals_[d] > level;
        };
        for (std::size_t d = 0; d < parts_.size(); ++d) {
          row.least -= kind_of(d) == k && is_full(d) ? weight : 0;
        }
        for (std::size_t s = 0; s < members_.size(); ++s) {
          const Member& member = members_[s];
          if (kind_of(member.part) == k && !is_full(member.part)) {
            const double most = std::min(level, member.most);
            const double each =
                member.open > support_tolerance ? member.units / member.open : units / open;
            sums[s].first += most <= each ? weight * most / level : 0;
            sums[s].second += most <= each ? 0 : weight / level;
          }
        }
      }
    }
    for (std::size_t s = 0; s < members_.size(); ++s) {
      const Site& site = problem_.sites[members_[s].site];
      row.terms.push_back({members_[s].site, sums[s].first});
      for (std::size_t v = site.first; v < site.last; ++v) {
        row.terms.push_back({v, sums[s].second * units_of(v)});
      }
    }
    return row;
  }

  const Problem& problem_;
  std::vector<std::size_t> domain_of_; ///< By site.
  double unit_ = 1;                    ///< Of raw capacity.
  std::vector<double> units_;          ///< Of each size.
  std::uint64_t work_ = 0;

  // The set at hand.
  double need_ = 0;
  List<Member> members_;
  List<Part> parts_;
  std::vector<std::size_t> part_of_; ///< By domain.
  std::size_t kinds_ = 0;            ///< Of functions.
  List<Spread> spreads_;             ///< Highest level first.
  std::vector<double> levels_;       ///< The m, in ascending order.
  List<List<Term>> weights_;         ///< By kind: (position in `levels_`, w).
  std::vector<double> totals_;
  List<Term> held_;
  List<Term> order_;
};

} // namespace gwplace::detail

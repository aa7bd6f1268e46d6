// Rounds a Hall cut so that a relaxation cannot buy fractions of replicas or of clusters.
//
// The cut is: sum over sites j of min(sum of u_t y_t, reach_j x_j) >= need. Mixed-integer rounding
// (Nemhauser and Wolsey, 1990) applies one subadditive function to every coefficient and to the
// right side. It is applied twice: by a replica's capacity, then by a full site's. Each site then
// enters the cut by its replicas or by its open flag, whichever is smaller at the point.
//
// At most 7 x 7 pairs of divisors are tried, each in time linear in the set's open sites.
// docs/internals/method.md, "Rounding" and "Spread cuts", derives each step.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "gwplace/detail/cuts/hall_set.hpp"

namespace gwplace::detail {

/// Mixed-integer rounding of `... >= need` by a divisor d. With n = ceil(need / d) and
/// r = need - (n - 1) d, it is
///
///   F(a) = min(n, floor(a / d) + min(1, (a mod d) / r)),   and F(need) = n.
///
/// It is subadditive. Write k(e) = min(1, e / r), and take remainders e and e'. If e + e' < d, the
/// concavity of k suffices. Otherwise 1 + k(e + e' - d) <= k(e) + k(e') is needed. If e >= r, that
/// follows from e + e' - d < e', and likewise for e'. If both are below r, it follows from d >= r.
///
/// A divisor of 0 stands for F(a) = min(need, a).
GWPLACE_LAZY class Rounding {
public:
  /// `tolerance` keeps a `need` that was itself computed from being rounded up by an error.
  Rounding(double need, double divisor, double tolerance = 0) : divisor_(divisor), least_(need) {
    if (divisor > 0) {
      least_ = std::max(1.0, std::ceil(need / divisor - tolerance));
      rest_ = std::min(divisor, need - (least_ - 1) * divisor);
    }
  }

  [[nodiscard]] double least() const { return least_; }

  [[nodiscard]] double operator()(double value) const {
    if (divisor_ == 0) {
      return std::min(value, least_);
    }
    const double quotient = std::floor(value / divisor_);
    const double over = value - quotient * divisor_;
    return std::min(least_, quotient + (over >= rest_ ? 1 : std::max(0.0, over) / rest_));
  }

private:
  double divisor_;
  double least_;
  double rest_ = 1;
};

GWPLACE_LAZY class RoundedCuts {
public:
  explicit RoundedCuts(const Problem& problem) : problem_(problem) {
    std::vector<double> sizes;
    for (std::size_t v = problem.sites.size(); v < problem.variables.size(); ++v) {
      sizes.push_back(problem.variables[v].rps);
      equal_sizes_ = equal_sizes_ && sizes.back() == sizes.front();
    }
    step_ = equal_sizes_ ? 0 : common_step(sizes);
    can_fail_ = Bitset(problem.sites.size());
    for (const Bitset& domain : problem.domains) {
      can_fail_ |= domain;
    }
  }

  /// Appends the roundings of `set` that `point` violates most.
  void separate(const HallSet& set, const std::vector<double>& point, List<Row>& out) {
    if (set.need == 0) {
      return;
    }
    if (!set.failure) {
      separate_without(set, nullptr, point, out);
      return;
    }
    // Only the three failures that take the most capacity from this point are tried.
    List<Term> losses;
    for (std::size_t d = 0; d < problem_.domains.size(); ++d) {
      double lost = 0;
      for (const std::size_t j : problem_.domains[d]) {
        lost += set.sites.test(j) ? problem_.capacity(point, j) : 0;
      }
      if (lost > 0 || d == 0) {
        losses.push_back({d, lost});
      }
    }
    work_ += 4 * problem_.domains.size();
    rank(losses);
    for (std::size_t k = 0; k < losses.size() && k < 3; ++k) {
      separate_without(set, &problem_.domains[losses[k].column], point, out);
    }
    if (set.sites.within(can_fail_)) {
      separate_spread(set, point, out);
    }
  }

  std::uint64_t take_work() { return std::exchange(work_, 0); }

private:
  struct Member {
    std::size_t site;
    double reach;
  };

  struct Choice {
    double violation = least_candidate_violation;
    double first = -1;
    double second = 0;
  };

  static void add_distinct(std::vector<double>& list, double value) {
    if (list.size() < 6 && !contains(list, value)) {
      list.push_back(value);
    }
  }

  /// What a site can add to the cut at most, after the first rounding.
  [[nodiscard]] double most(const Member& member, const Rounding<>& first) const {
    double total = 0;
    for (std::size_t v = problem_.sites[member.site].first; v < problem_.sites[member.site].last;
         ++v) {
      total += first(problem_.variables[v].rps) * problem_.variables[v].upper;
    }
    return std::min(total, first(stepped(member.reach)));
  }

  /// Capacity comes in multiples of `step_`, so a need can be raised to the next one.
  [[nodiscard]] double stepped(double need) const {
    return step_ > 0 ? std::ceil(need / step_) * step_ * (1 - double_rounding) : need;
  }

  void separate_without(const HallSet& set, const Bitset* down, const std::vector<double>& point,
                        List<Row>& out) {
    members_.clear();
    support_.clear();
    std::size_t k = 0;
    for (const std::size_t j : set.sites) {
      const Member member{j, set.reach[k++]};
      if (down == nullptr || !down->test(j)) {
        members_.push_back(member);
        if (point[j] > support_tolerance || point[problem_.sites[j].first] > support_tolerance) {
          support_.push_back(member);
        }
      }
    }
    work_ += 3 * k;
    if (members_.empty()) {
      return;
    }
    divisors_.clear();
    for (const Member& member : support_.empty() ? members_ : support_) {
      for (std::size_t v = problem_.sites[member.site].first; v < problem_.sites[member.site].last;
           ++v) {
        add_distinct(divisors_, problem_.variables[v].rps);
      }
    }
    if (!equal_sizes_) {
      divisors_.push_back(0);
    }
    const double need = stepped(set.need);
    Choice once;
    Choice twice;
    for (const double divisor : divisors_) {
      try_roundings(need, divisor, point, once, twice);
    }
    for (const Choice& choice : {once, twice}) {
      if (choice.first >= 0) {
        out.push_back(build(need, choice, point));
      }
    }
  }

  void try_roundings(double need, double divisor, const std::vector<double>& point, Choice& once,
                     Choice& twice) {
    const Rounding<> first(need, divisor);
    seconds_.assign(1, 0);
    most_.clear();
    for (const Member& member : support_) {
      most_.push_back(most(member, first));
      if (divisor > 0 && most_.back() > 1 && point[member.site] < 1 - integrality_tolerance) {
        add_distinct(seconds_, most_.back());
      }
    }
    if (support_.empty() && divisor > 0) {
      add_distinct(seconds_, most(members_[0], first));
    }
    for (const double second_divisor : seconds_) {
      const Rounding<> second(first.least(), second_divisor, quotient_tolerance);
      double activity = 0;
      for (std::size_t k = 0; k < support_.size(); ++k) {
        const std::size_t j = support_[k].site;
        activity += std::min(by_replicas(j, first, second, point), second(most_[k]) * point[j]);
      }
      work_ += 20 * support_.size();
      Choice& choice = second_divisor == 0 ? once : twice;
      const double violation = (second.least() - activity) / (divisor == 0 ? divisors_[0] : 1);
      if (violation > choice.violation) {
        choice = {violation, divisor, second_divisor};
      }
    }
  }

  [[nodiscard]] double by_replicas(std::size_t j, const Rounding<>& first, const Rounding<>& second,
                                   const std::vector<double>& point) const {
    double total = 0;
    for (std::size_t v = problem_.sites[j].first; v < problem_.sites[j].last; ++v) {
      total += second(first(problem_.variables[v].rps)) * point[v];
    }
    return total;
  }

  Row build(double need, const Choice& choice, const std::vector<double>& point) {
    const Rounding<> first(need, choice.first);
    const Rounding<> second(first.least(), choice.second, quotient_tolerance);
    Row row{{}, second.least()};
    row.terms.reserve(members_.size());
    for (const Member& member : members_) {
      const std::size_t j = member.site;
      const double by_flag = second(most(member, first));
      const double lead = by_replicas(j, first, second, point) - by_flag * point[j];
      // In a tie, a cut that was rounded by sites takes the open flag, and any other the replicas.
      const double one = second(first(problem_.variables[problem_.sites[j].first].rps));
      if (std::abs(lead) > support_tolerance ? lead > 0 : (choice.second > 0 || by_flag <= one)) {
        row.terms.push_back({j, by_flag});
        continue;
      }
      for (std::size_t v = problem_.sites[j].first; v < problem_.sites[j].last; ++v) {
        row.terms.push_back({v, second(first(problem_.variables[v].rps))});
      }
    }
    work_ += 40 * members_.size();
    return row;
  }

  /// If any one of k open sites can fail and R replicas must remain, there are at least
  /// R + ceil(R / (k - 1)). The cuts are the edges of the lower convex hull of these points.
  void separate_spread(const HallSet& set, const std::vector<double>& point, List<Row>& out) {
    double largest = 0;
    double fullest = 0;
    double sites = 0;
    double replicas = 0;
    for (const std::size_t j : set.sites) {
      double room = 0;
      for (std::size_t v = problem_.sites[j].first; v < problem_.sites[j].last; ++v) {
        largest = std::max(largest, problem_.variables[v].rps);
        room += problem_.variables[v].upper;
        replicas += point[v];
      }
      fullest = std::max(fullest, room);
      sites += point[j];
    }
    const auto emit = [&](double per_site, double per_replica, double least) {
      if (per_site * sites + per_replica * replicas > least - least_candidate_violation) {
        return;
      }
      Row& row = out.emplace_back(Row{{}, least});
      for (const std::size_t j : set.sites) {
        row.terms.push_back({j, per_site});
        for (std::size_t v = problem_.sites[j].first; per_replica > 0 && v < problem_.sites[j].last;
             ++v) {
          row.terms.push_back({v, per_replica});
        }
      }
    };
    const double remain = std::ceil(set.need / largest);
    const auto total = [&](double k) { return remain + std::ceil(remain / (k - 1)); };
    const auto count = static_cast<double>(set.reach.size());
    double k = 1 + std::ceil(remain / fullest);
    emit(1, 0, k);
    while (k < count && total(k) > remain + 1) {
      double next = k + 1;
      for (auto open = static_cast<int>(k) + 2; open <= std::min(count, remain + 1); ++open) {
        const double far = open;
        if ((total(k) - total(far)) * (next - k) >= (total(k) - total(next)) * (far - k)) {
          next = far;
        }
      }
      if (sites <= next) {
        const double drop = total(k) - total(next);
        emit(drop, next - k, drop * k + (next - k) * total(k));
        return;
      }
      k = next;
    }
    emit(0, 1, total(std::max(k, count)));
  }

  const Problem& problem_;
  bool equal_sizes_ = true;
  double step_ = 0;
  Bitset can_fail_;
  List<Member> members_;
  List<Member> support_;
  std::vector<double> divisors_;
  std::vector<double> seconds_;
  std::vector<double> most_;
  std::uint64_t work_ = 0;
};

} // namespace gwplace::detail

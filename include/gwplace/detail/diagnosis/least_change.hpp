// The bound nearest to a policy's own at which a plan exists.
//
// Easing a bound never removes a plan, so bisection on an oracle finds it. A count takes
// O(log change) questions. For a real sum, each plan that is found moves the search to a value that
// a fleet attains, and a question just beyond that value then proves it the least.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <optional>
#include <vector>

#include "gwplace/detail/fleet/problem.hpp"

namespace gwplace::detail {

struct LeastChange {
  double bound; ///< A plan exists with it.
  bool proved;  ///< False if a question about a smaller change went unanswered.

  /// Ends the sentence of a fix.
  [[nodiscard]] const char* caveat() const { return proved ? "" : " (a smaller change may do)"; }
};

/// Whether a rule's sum moves in steps of 1.
GWPLACE_LAZY bool moves_by_one(const FleetRule& rule) {
  return !rule.is_share &&
         all_of(rule.terms, [](const Term& term) { return std::abs(term.value) == 1; });
}

/// Empty for a share of no replicas.
GWPLACE_LAZY std::optional<double> rule_sum(const View& view, const FleetRule& rule,
                                            const Counts& counts) {
  const std::vector<long long> totals = cluster_totals(view, counts);
  double sum = rule.constant;
  for (const auto& [column, value] : rule.terms) {
    const std::size_t m = totals.size();
    sum += value * (column >= m ? counts[column - m] : totals[column] > 0 ? 1 : 0);
  }
  const double all = rule.is_share ? std::accumulate(counts.begin(), counts.end(), 0.0) : 1;
  return all > 0 ? std::optional(sum / all) : std::nullopt;
}

/// For a sum that is an integer. There is no plan at `bound`, and there is one at `lifted`.
/// `works(bound)` says whether a plan exists with that bound, or nothing if that is not known.
template <class Works> LeastChange least_count(double bound, double lifted, const Works& works) {
  const double sign = lifted < bound ? -1 : 1;
  const double start = sign * std::floor(sign * bound);
  double fails = 0;
  double holds = sign * (lifted - start);
  bool proved = true;
  // Questions near one that stayed open are hard too, so then within a quarter is near enough.
  while (holds - fails > (proved ? 1 : std::max(1.0, std::floor(holds / 4)))) {
    // Most fixes are small, so steps double before they halve.
    const double step = std::min(2 * fails + 1, std::floor((fails + holds) / 2));
    const std::optional<bool> answer = works(start + sign * step);
    (answer == true ? holds : fails) = step;
    proved = answer == true ? proved : answer.has_value();
  }
  return {start + sign * holds + 0.0, proved}; // Adding 0 turns a negative zero into 0.
}

/// As `least_count`, for a share, in steps of a thousandth.
template <class Works> LeastChange least_share(double bound, double lifted, const Works& works) {
  constexpr double steps = 1000;
  const LeastChange change = least_count(bound * steps, lifted * steps,
                                         [&](double count) { return works(count / steps); });
  return {change.bound / steps, change.proved};
}

/// For any other sum. Inside, bounds are multiplied by `sign_`, so that higher is looser.
template <class Works> class LeastAmount {
public:
  LeastAmount(const FleetRule& rule, double lifted, const Works& works)
      : works_(works), sign_(rule.is_cap ? 1 : -1), start_(sign_ * rule.bound), fails_(start_),
        holds_(as_printed(sign_ * lifted)) {
    std::vector<double> values;
    values.reserve(rule.terms.size());
    for (const Term& term : rule.terms) {
      values.push_back(term.value);
      smallest_ = std::min(smallest_, std::abs(term.value));
    }
    smallest_ = values.empty() ? 1 : smallest_;
    step_ = rule.is_share ? 0 : common_step(values);
  }

  /// `find_sum(tight, loose)` is the sum of some fleet that could be a plan, between those bounds.
  template <class FindSum> LeastChange run(const FindSum& find_sum) && {
    for (bool just_below = true;; just_below = !just_below) {
      if (!attained_) {
        try_sum(find_sum(sign_ * (fails_ + resolution() / 10), sign_ * holds_));
      }
      const double near_enough = std::max(resolution(), proved_ ? 0 : (holds_ - start_) / 4);
      if (holds_ - fails_ <= 1.01 * near_enough) {
        return {sign_ * holds_ + 0.0, proved_};
      }
      // Every other question halves the interval, so many close sums cannot make it slow.
      ask(attained_ && just_below ? holds_ - resolution() : (fails_ + holds_) / 2);
    }
  }

private:
  /// What a message shows, so that a user who copies it gets the bound that was tested.
  static double as_printed(double bound) { return parse_double(number_text(bound), bound); }

  /// Sums closer than this are not told apart.
  [[nodiscard]] double resolution() const {
    return std::max(0.75 * step_, fix_resolution * std::max(std::abs(holds_), smallest_));
  }

  /// The highest sum within `bound` that the coefficients' step allows.
  [[nodiscard]] double on_grid(double bound) const {
    const bool coarse = step_ > fix_resolution * std::abs(bound);
    return as_printed(coarse ? std::floor(bound / step_ + grid_tolerance) * step_ : bound);
  }

  bool ask(double bound) {
    const std::optional<bool> answer = works_(sign_ * as_printed(bound));
    if (answer != true) {
      fails_ = bound;
      proved_ = answer.has_value();
      return false;
    }
    holds_ = on_grid(bound);
    attained_ = false;
    return true;
  }

  void try_sum(const std::optional<double>& sum) {
    if (!sum) {
      return;
    }
    const double bound = on_grid(sign_ * *sum);
    attained_ = bound >= holds_ || (bound > fails_ && ask(bound));
  }

  const Works& works_;
  double sign_;
  double start_;
  double fails_;
  double holds_;
  double smallest_ = infinity; ///< Coefficient.
  double step_ = 0;
  bool attained_ = false; ///< Some fleet's sum is `holds_`.
  bool proved_ = true;
};

} // namespace gwplace::detail

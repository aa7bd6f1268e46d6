// Where a fleet stands against each rule, quota and bound on clusters or changes.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cmath>
#include <cstddef>
#include <numeric>
#include <string>
#include <type_traits>
#include <vector>

#include "gwplace/detail/util/wording.hpp"
#include "gwplace/model/translate.hpp"

namespace gwplace {

/// Where a fleet stands against one bound.
enum class RuleState {
  slack, ///< It has room to spare.
  tight, ///< It is at the bound.
  broken ///< It is past the bound.
};

/// One bound of a rule, a quota or the settings. The texts are for people.
struct RuleUse {
  std::string name;                   ///< `the max of rule 'carbon'`
  std::string sum;                    ///< `25 replicas`
  std::string bound;                  ///< `at most 30`
  RuleState state = RuleState::slack; ///< Within the tolerance of `check`.
};

namespace detail::output {

/// A rule's sum in one period, and how far that is from breaking it.
struct RuleStanding {
  double sum = 0;
  double spare = infinity; ///< Stays so for a share of no replicas.
  double noise = 0;
};

/// `totals` are the peaks by cluster.
GWPLACE_LAZY RuleStanding rule_standing(const FleetRule& rule, const Solution& fleet,
                                        const std::vector<long long>& totals,
                                        const Counts& counts) {
  const std::size_t m = totals.size();
  double sum = rule.constant;
  double magnitude = 0;
  for (const auto& [column, value] : rule.terms) {
    // As in `check`, a cluster without replicas is open only where that counts against the plan.
    const bool idle_counts = rule.counts_idle && (value > 0) == rule.is_cap;
    const bool open = column < m && (totals[column] > 0 || (fleet.open[column] && idle_counts));
    const double term = column >= m ? value * counts[column - m] : open ? value : 0;
    sum += term;
    magnitude += std::abs(term);
  }
  if (rule.is_share) {
    const double replicas = std::accumulate(counts.begin(), counts.end(), 0.0);
    if (replicas == 0) {
      return {};
    }
    sum /= replicas;
    magnitude = 1;
  }
  return {sum, rule.is_cap ? rule.bound - sum : sum - rule.bound,
          check_tolerance * (magnitude + std::abs(rule.bound))};
}

GWPLACE_LAZY std::vector<RuleUse> rule_sums(const View& view, const Solution& fleet) {
  const std::vector<long long> totals = cluster_totals(view, fleet.counts);
  std::vector<RuleUse> sums;
  sums.reserve(view.rules.size());
  for (const FleetRule& rule : view.rules) {
    RuleStanding worst = rule_standing(rule, fleet, totals, fleet.counts_in(0));
    for (std::size_t p = 1; p < fleet.by_period.size(); ++p) {
      const RuleStanding now = rule_standing(rule, fleet, totals, fleet.by_period[p]);
      worst = now.spare < worst.spare ? now : worst;
    }
    const auto text = [&](double value) {
      return rule.is_share ? words::amount_text(100 * value) + "%" : words::amount_text(value);
    };
    sums.push_back({rule.origin.name, text(worst.sum) + " " + rule.origin.things,
                    (rule.is_cap ? "at most " : "at least ") + text(rule.bound),
                    worst.spare > worst.noise    ? RuleState::slack
                    : worst.spare < -worst.noise ? RuleState::broken
                                                 : RuleState::tight});
  }
  return sums;
}

} // namespace detail::output

/// Where a fleet stands against each bound. Under `autoscale`, of the period that is closest to
/// breaking it.
template <class Real, class Id>
[[nodiscard]] std::vector<RuleUse> rule_use(const Instance<Real, Id>& instance,
                                            const std::type_identity_t<Fleet<Id>>& fleet) {
  return detail::output::rule_sums(detail::view_of(instance), detail::to_solution(instance, fleet));
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"

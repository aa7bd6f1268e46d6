// Groups of sizes that a rule cannot tell apart, such as those inside a share and those outside.
//
// Branching on one size only moves a fraction to the next in its group, and the tree then tries
// every way to share out one total. So each group's total gets an integer column of its own.
// Finding the groups is linear in the rules' terms, for each group that is found.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/fleet/problem.hpp"

namespace gwplace::detail {

struct RuleGroup {
  Row total;                      ///< Its replica variables, each with a coefficient of 1.
  double upper;                   ///< Of the total.
  std::vector<std::size_t> rules; ///< The rows of `Problem::policy` that have this group.

  /// `total - column >= 0`; with a `sign` of -1, the other direction.
  GWPLACE_LAZY [[nodiscard]] Row link(std::size_t column, double sign) const {
    Row row = total;
    row.terms.push_back({column, -1});
    for (Term& term : row.terms) {
      term.value *= sign;
    }
    return row;
  }
};

/// A rule with one coefficient on replicas needs no groups, since its right side is rounded. One
/// with many has little symmetry to break.
GWPLACE_LAZY List<RuleGroup> rule_groups(const Problem& problem) {
  constexpr std::size_t most_coefficients = 4;
  List<RuleGroup> groups;
  for (std::size_t r = 0; r < problem.policy.size(); ++r) {
    List<Term> terms = problem.policy[r].terms;
    erase_where(terms, [&](const Term& term) { return term.column < problem.sites.size(); });
    List<Row> totals;
    for (const std::vector<std::size_t>& columns : columns_by_value(std::move(terms))) {
      Row& total = totals.emplace_back();
      for (const std::size_t v : columns) {
        total.terms.push_back({v, 1});
      }
    }
    if (totals.size() < 2 || totals.size() > most_coefficients) {
      continue;
    }
    for (Row& total : totals) {
      const double upper = problem.extreme_activity(total, 1);
      const auto known = find_where(
          groups, [&](const RuleGroup& group) { return group.total.terms == total.terms; });
      if (known != groups.end()) {
        known->rules.push_back(r);
      } else if (total.terms.size() > 1 && upper < 1e9) { // The total must fit an `int`.
        groups.push_back({std::move(total), upper, {r}});
      }
    }
  }
  return groups;
}

} // namespace gwplace::detail

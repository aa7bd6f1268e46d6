// Turns each `FleetRule` into a row over a `Problem`'s variables.
//
// The row is the whole test of the rule: a fleet obeys it if and only if `activity >= least`, with
// no further tolerance. So the LP, the heuristics and `Problem::obeys` cannot disagree. See
// docs/internals/method.md, "Rules". All of it is linear in the rules' terms.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/fleet/problem.hpp"

namespace gwplace::detail {

/// The rules as they were given, without the terms of variables that can only be 0.
GWPLACE_LAZY List<Row> rule_rows(const View& view, const Problem& problem) {
  const std::size_t m = view.clusters.size();
  List<Row> rows;
  std::vector<std::size_t> variable_of(view.rules.empty() ? 0 : m + view.sizes.size(), none);
  for (std::size_t v = 0; !view.rules.empty() && v < problem.variables.size(); ++v) {
    if (const Variable& variable = problem.variables[v]; variable.upper > 0) {
      variable_of[variable.size == none ? v : m + variable.size] = v;
    }
  }
  rows.reserve(view.rules.size());
  for (const FleetRule& rule : view.rules) {
    Row& row = rows.emplace_back(rule.row(m, view.sizes.size()));
    for (Term& term : row.terms) {
      term.column = variable_of[term.column];
    }
    erase_where(row.terms, [](const Term& term) { return term.column == none; });
  }
  return rows;
}

/// Raises `useful`, a cap for each variable, where a rule rewards more replicas: to the count that
/// meets the rule whatever the other variables are. `problem` has the instance's own caps.
GWPLACE_LAZY void raise_caps_for_rules(const List<Row>& rows, const Problem& problem,
                                       std::vector<double>& useful) {
  std::vector<double> most = useful;
  for (const Row& row : rows) {
    for (const auto& [v, value] : row.terms) {
      most[v] = value > 0 ? problem.variables[v].upper : most[v];
    }
  }
  for (const Row& row : rows) {
    double missing = row.least;
    for (const auto& [v, value] : row.terms) {
      missing -= std::min(0.0, value) * most[v];
    }
    for (const auto& [v, value] : row.terms) {
      useful[v] = value > 0 ? std::max(useful[v], std::ceil(missing / value)) : useful[v];
    }
  }
}

/// Builds `rule_slack` into a row, and scales its largest coefficient into [1, 2).
///
/// Where the coefficients share a step that the slack cannot bridge, they become integers and the
/// right side is rounded up, which is exact and stronger. Any other row is loosened term by term.
/// `upper(v)` is the most that a column can be.
template <class Upper> Row with_slack(Row row, Upper upper) {
  std::vector<double> values;
  values.reserve(row.terms.size());
  double magnitude = std::abs(row.least);
  for (const auto& [v, value] : row.terms) {
    values.push_back(value);
    magnitude += std::abs(value) * upper(v);
  }
  const double step = common_step(values);
  if (step > 2 * rule_slack * magnitude) {
    row.least = std::ceil((row.least - 2 * rule_slack * std::abs(row.least)) / step);
    for (Term& term : row.terms) {
      term.value = std::round(term.value / step);
    }
  } else {
    row.least -= rule_slack * std::abs(row.least);
    for (Term& term : row.terms) {
      term.value += rule_slack * std::abs(term.value);
    }
  }
  row.normalise();
  return row;
}

/// Fills `Problem::policy`. A row that cannot bind is left out: it would only keep independent
/// components together.
GWPLACE_LAZY void add_policy(List<Row> rows, Problem& problem) {
  for (Row& given : rows) {
    Row row =
        with_slack(std::move(given), [&](std::size_t v) { return problem.variables[v].upper; });
    if (problem.extreme_activity(row, -1) < row.least) {
      problem.policy.push_back(std::move(row));
    }
  }
}

} // namespace gwplace::detail

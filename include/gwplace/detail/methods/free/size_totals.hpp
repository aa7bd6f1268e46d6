// Totals of replicas of one capacity, for the tree to branch on.
//
// Where sizes have the same capacity and about the same price, branching on one only moves the
// fraction to the next, and the tree tries every way to share out one total. Branching on the total
// settles them all at once. docs/internals/method.md, "Branching on totals", has an example.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/free/relaxation.hpp"

namespace gwplace::detail {

/// Each is a list of replica variables, in order.
using SizeTotals = std::vector<std::vector<std::size_t>>;

/// With equal capacities and no traffic, the rounded Hall cuts already count replicas.
GWPLACE_LAZY bool may_need_totals(const Problem& problem) {
  return problem.has_traffic() || any_of(problem.variables, [&](const Variable& v) {
           return v.size != none && v.rps != problem.variables.back().rps;
         });
}

/// The sizes of each capacity; of each capacity and price; and of each capacity within a tight row.
/// `relaxation` must be solved with the bounds that hold everywhere.
GWPLACE_LAZY SizeTotals size_totals(const Problem& problem, const Relaxation<>& relaxation) {
  constexpr std::size_t most_totals = 40; // Each adds two rows to every LP.
  SizeTotals totals;
  const auto add_classes = [&](const List<Term>& marks) {
    List<Term> by_capacity;
    std::vector<double> mark_of(problem.variables.size());
    for (const auto& [v, mark] : marks) {
      if (v >= problem.sites.size() && v < problem.variables.size() &&
          relaxation.lower(v) < relaxation.upper(v)) {
        by_capacity.push_back({v, problem.variables[v].rps});
        mark_of[v] = mark;
      }
    }
    for (const std::vector<std::size_t>& equal : columns_by_value(std::move(by_capacity))) {
      List<Term> by_mark;
      for (const std::size_t v : equal) {
        by_mark.push_back({v, mark_of[v]});
      }
      for (std::vector<std::size_t>& members : columns_by_value(std::move(by_mark))) {
        std::sort(members.begin(), members.end());
        if (members.size() > 1 && totals.size() < most_totals && !contains(totals, members)) {
          totals.push_back(std::move(members));
        }
      }
    }
  };
  List<Term> marks(problem.variables.size());
  for (const bool by_price : {false, true}) {
    for (std::size_t v = 0; v < marks.size(); ++v) {
      marks[v] = {v, by_price ? problem.variables[v].cost : 0};
    }
    add_classes(marks);
  }
  for (const Row& row : relaxation.rows()) {
    if (row.activity(relaxation.point()) <= row.least + primal_tolerance) {
      add_classes(row.terms);
    }
  }
  return totals;
}

/// Gives the relaxation of `problem` a column for each total. It makes one for each group of sizes
/// with the same coefficient in a rule, so each total becomes a rule that every fleet meets:
/// `total + 2 * (its first member) >= 0`.
GWPLACE_LAZY void add_total_columns(const SizeTotals& totals, Problem& problem) {
  for (const std::vector<std::size_t>& members : totals) {
    Row& row = problem.policy.emplace_back(Row{{{members.front(), 2}}});
    for (const std::size_t v : members) {
      row.terms.push_back({v, 1});
    }
  }
}

} // namespace gwplace::detail

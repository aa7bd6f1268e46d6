// One linear inequality on the fleet. Every rule, quota and bound on clusters or changes is one.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "gwplace/detail/util/row.hpp"
#include "gwplace/model/diagnosis.hpp"
#include "gwplace/model/violation.hpp"

namespace gwplace::detail {

/// Where a `FleetRule` came from, for `check`, the diagnosis and refusals.
struct RuleOrigin {
  ViolationKind violation;
  FixKind fix;
  std::string feature; ///< `provider quotas`
  std::string name;    ///< `the replica quota of provider 'aws'`
  // A violation reads: SUBJECT has 3 THINGS; BOUND is 2.
  std::string subject;
  std::string things;
  std::string bound;
  std::optional<std::string> provider{};
  std::optional<std::string> rule{};
};

/// `constant` plus the sum of `terms` is at most `bound`, or at least it. With m clusters, column
/// j < m is cluster j's open flag, and column m + t counts the replicas of size t.
struct FleetRule {
  RuleOrigin origin;
  bool is_cap = true;
  double bound = 0;
  List<Term> terms{}; ///< In the order of their columns, and none is zero.
  double constant = 0;
  bool is_share = false; ///< The sum is divided by the number of all replicas.
  /// Whether a cluster that is paid for but idle is open, where that counts against the plan.
  bool counts_idle = true;

  /// The same inequality in the form `... >= least`.
  GWPLACE_LAZY [[nodiscard]] Row row(std::size_t clusters, std::size_t sizes) const {
    const double sign = is_cap ? -1 : 1;
    Row result{{}, is_share ? 0 : sign * (bound - constant)};
    for (std::size_t t = 0; is_share && t < sizes; ++t) {
      result.terms.push_back({clusters + t, -sign * bound});
    }
    for (const Term& term : terms) {
      if (is_share) {
        result.terms[term.column - clusters].value += sign * term.value;
      } else {
        result.terms.push_back({term.column, sign * term.value});
      }
    }
    erase_where(result.terms, [](const Term& term) { return term.value == 0; });
    return result;
  }
};

} // namespace gwplace::detail

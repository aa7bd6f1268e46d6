// `<<` for statuses, plans, fleets, results, violations and diagnoses. Catch2 finds it too.
//
// The text is for people, and may change. Programs should read the members, or the JSON.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <ostream>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "gwplace/detail/util/text.hpp"
#include "gwplace/model/bottleneck.hpp"
#include "gwplace/model/result.hpp"

namespace gwplace {

template <class Real, class Id> struct CheckReport;

namespace detail {

template <class Items, class Text>
std::string joined(const Items& items, const char* separator, Text text) {
  std::string all;
  for (std::size_t k = 0; k < items.size(); ++k) {
    all.append(k > 0 ? separator : "").append(text(items[k]));
  }
  return all;
}

/// `3, 1, 2`
GWPLACE_LAZY std::string counts_text(const std::vector<int>& counts) {
  return joined(counts, ", ", [](int count) { return std::to_string(count); });
}

/// `cost 816: east 3`
template <class Real, class Id> std::string cost_and_fleet(const Plan<Real, Id>& plan) {
  return "cost " + number_text(widen(plan.cost())) + (plan.clusters().empty() ? "" : ": ") +
         joined(plan.clusters(), ", ", [](const auto& open) {
           return label(open.id) + " " + std::to_string(open.replicas);
         });
}

template <class Kind>
requires(std::is_same_v<Kind, Status> || std::is_same_v<Kind, StopReason> ||
         std::is_same_v<Kind, ViolationKind> || std::is_same_v<Kind, ConflictKind> ||
         std::is_same_v<Kind, FixKind>) std::string printed(Kind kind) {
  return std::string(to_string(kind));
}

/// `east large 3 (by period 3, 1)`
template <class Id> std::string printed(const Replicas<Id>& entry) {
  return label(entry.cluster) + (entry.type ? " " + *entry.type : "") + " " +
         std::to_string(entry.count) +
         (entry.by_period ? " (by period " + counts_text(*entry.by_period) + ")" : "") +
         (entry.reserved ? " (" + std::to_string(*entry.reserved) + " reserved)" : "");
}

template <class Id> std::string printed(const Fleet<Id>& fleet) {
  return "{" + joined(fleet, ", ", [](const auto& entry) { return printed(entry); }) + "}";
}

template <class Real, class Id> std::string printed(const Plan<Real, Id>& plan) {
  return "plan (" + cost_and_fleet(plan) + ")";
}

template <class Real, class Id> std::string printed(const Violation<Real, Id>& violation) {
  return printed(violation.kind) + ": " + violation.message;
}

/// A line each. A week can have thousands, so only the first few are shown.
template <class Real, class Id>
std::string printed(const std::vector<Violation<Real, Id>>& violations) {
  constexpr std::size_t most = 10;
  std::string text = violations.empty() ? "no violations" : "";
  for (std::size_t k = 0; k < violations.size() && k < most; ++k) {
    text.append(k > 0 ? "\n" : "").append(printed(violations[k]));
  }
  return violations.size() > most
             ? text + "\nand " + std::to_string(violations.size() - most) + " more"
             : text;
}

template <class Real, class Id> std::string printed(const Bottleneck<Real, Id>& bottleneck) {
  return printed(bottleneck.kind) + ": " + bottleneck.message;
}

template <class Real, class Id> std::string printed(const Fix<Real, Id>& fix) {
  return fix.message;
}

template <class Real, class Id> std::string printed(const Conflict<Real, Id>& conflict) {
  return printed(conflict.kind) + ": " + conflict.message +
         joined(conflict.fixes, "", [](const auto& fix) { return "\n  fix: " + fix.message; });
}

template <class Real, class Id> std::string printed(const Diagnosis<Real, Id>& diagnosis) {
  return diagnosis.conflicts.empty()
             ? "no conflicts"
             : joined(diagnosis.conflicts, "\n", [](const auto& one) { return printed(one); });
}

template <class Real, class Id> std::string printed(const CheckReport<Real, Id>& report) {
  return report.ok() ? "valid (cost " + number_text(widen(report.cost.total())) + ")"
                     : printed(report.violations);
}

/// The outcome on one line; then the violations, the conflicts and the notes, if there are any.
template <class Real, class Id> std::string printed(const Result<Real, Id>& result) {
  std::string text = printed(result.status);
  text += result.plan ? " (" + cost_and_fleet(*result.plan) + ")" : "";
  if (result.status != Status::optimal && result.lower_bound > 0) {
    text += ", lower bound " + number_text(widen(result.lower_bound));
  }
  if (result.stop_reason != StopReason::completed) {
    text += ", stopped: " + printed(result.stop_reason);
  }
  text += result.violations.empty() ? "" : "\n" + printed(result.violations);
  text += result.diagnosis ? "\n" + printed(*result.diagnosis) : "";
  return text + joined(result.notes, "", [](const std::string& note) { return "\n" + note; });
}

/// Reaching it takes a conversion, so any `<<` of the host's own is the better match.
GWPLACE_LAZY struct AnyStream {
  AnyStream(std::ostream& given) : out(given) {}
  std::ostream& out;
};

} // namespace detail

/// Prints a status, fleet, plan, result, violation, diagnosis, `Bottleneck` or `CheckReport`, as in
/// `optimal (cost 816: east 3)`. An overload of the host's own is preferred to this one.
template <class Value, class = decltype(detail::printed(std::declval<const Value&>()))>
std::ostream& operator<<(detail::AnyStream<> stream, const Value& value) {
  return stream.out << detail::printed(value);
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"

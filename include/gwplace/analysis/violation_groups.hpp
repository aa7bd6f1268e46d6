// Violations by cause. One fault of a plan shows in every period and after every failure.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cmath>
#include <cstddef>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/detail/util/constants.hpp"
#include "gwplace/detail/util/numbers.hpp"
#include "gwplace/detail/util/sequences.hpp"
#include "gwplace/detail/util/text.hpp"
#include "gwplace/detail/util/wording.hpp"
#include "gwplace/model/violation.hpp"

namespace gwplace {

/// The violations of one kind by one item. The item is a region where the fault is in its routes, a
/// cluster where it is in its load or replicas, a rule, a provider, or the whole plan. The lists
/// have each name once, in the order of the violations.
template <class Real = double, class Id = std::string> struct ViolationGroup {
  ViolationKind kind;        ///< That of them all.
  std::string item;          ///< Such as `cluster 'east'`. Empty for the whole plan.
  std::size_t count = 0;     ///< Of its violations; at least 1.
  Violation<Real, Id> worst; ///< The first of those that are furthest from their limit.
  /// The sentence of `worst`, followed by how often and when the others occur.
  std::string message = {};
  std::vector<Id> regions{};           ///< Those that are concerned.
  std::vector<Id> clusters{};          ///< Those that are concerned.
  std::vector<std::string> periods{};  ///< In which some occur.
  std::vector<std::string> failures{}; ///< After which some occur.
  bool in_normal_operation = false;    ///< Some occur with nothing down.
};

namespace detail {

template <class Real, class Id> std::string item_at_fault(const Violation<Real, Id>& violation) {
  if (violation.rule) {
    return named("rule", *violation.rule);
  }
  if (violation.region && !(violation.kind == ViolationKind::cluster_down && violation.cluster)) {
    return named("region", label(*violation.region));
  }
  if (violation.cluster) {
    return named("cluster", label(*violation.cluster)) +
           (violation.type ? named(" type", *violation.type) : "");
  }
  return violation.provider ? named("provider", *violation.provider) : "";
}

/// Comparable within a kind.
template <class Real, class Id> double severity(const Violation<Real, Id>& violation) {
  const double limit = violation.kind == ViolationKind::unserved ? 0 : widen(violation.limit);
  const double excess = std::abs(widen(violation.actual) - limit);
  return is_nan(excess) ? infinity : excess;
}

/// `the worst of 12, in 4 periods, in normal operation and after the loss of 'a' or 'b'`
template <class Real, class Id> std::string extent_of(const ViolationGroup<Real, Id>& group) {
  std::string text = "the worst of " + words::grouped(static_cast<double>(group.count));
  if (group.periods.size() > 1) {
    text += ", in " + words::counted(group.periods.size(), "period");
  }
  const std::size_t losses = group.failures.size();
  if (losses > 1 || (losses == 1 && group.in_normal_operation)) {
    text += group.in_normal_operation ? ", in normal operation and after " : ", after ";
    text += losses > 2 ? words::counted(losses, "failure")
                       : named("the loss of", group.failures.front()) +
                             (losses == 2 ? named(" or", group.failures.back()) : "");
  }
  return text;
}

} // namespace detail

/// Groups violations by cause. They come in the order of `ViolationKind`, and within a kind the
/// worst first.
template <class Real, class Id>
[[nodiscard]] std::vector<ViolationGroup<Real, Id>>
group_violations(const std::vector<Violation<Real, Id>>& violations) {
  std::vector<ViolationGroup<Real, Id>> groups;
  std::map<std::pair<ViolationKind, std::string>, std::size_t> positions;
  std::vector<std::set<std::pair<char, std::string>>> listed;
  for (const Violation<Real, Id>& violation : violations) {
    const auto place =
        positions.try_emplace({violation.kind, detail::item_at_fault(violation)}, groups.size());
    if (place.second) {
      groups.push_back({violation.kind, place.first->first.second, 0, violation});
      listed.emplace_back();
    }
    ViolationGroup<Real, Id>& group = groups[place.first->second];
    ++group.count;
    if (detail::severity(violation) > detail::severity(group.worst)) {
      group.worst = violation;
    }
    const auto add = [&](char tag, auto& list, const auto& name) {
      if (name && listed[place.first->second].emplace(tag, detail::label(*name)).second) {
        list.push_back(*name);
      }
    };
    add('r', group.regions, violation.region);
    add('c', group.clusters, violation.cluster);
    add('p', group.periods, violation.period);
    add('f', group.failures, violation.failure);
    group.in_normal_operation = group.in_normal_operation || !violation.failure;
  }
  for (ViolationGroup<Real, Id>& group : groups) {
    group.message = group.worst.message;
    if (group.count > 1) {
      group.message.append(" (").append(detail::extent_of(group)).append(")");
    }
  }
  detail::sort_stably(groups, [](const auto& a, const auto& b) {
    return a.kind != b.kind ? a.kind < b.kind
                            : detail::severity(a.worst) > detail::severity(b.worst);
  });
  return groups;
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"

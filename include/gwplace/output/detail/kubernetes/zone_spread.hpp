// What makes Kubernetes spread a workload's pods evenly over zones.
//
// An export does not know the pods' own labels, so it adds one to select them by.
#pragma once

#include <string>

#include "gwplace/output/detail/export_text.hpp"

namespace gwplace::detail::output {

inline constexpr const char* spread_label = "gwplace/spread";

/// The pods' further labels, as YAML on one line.
GWPLACE_LAZY std::string spread_labels(const std::string& workload) {
  return "{" + in_quotes(spread_label) + ": " + in_quotes(workload) + "}";
}

/// Their `topologySpreadConstraints`, likewise. Each revision is spread by itself, or a rolling
/// update would end uneven. Tainted nodes do not count, or a lost zone would keep the others from
/// starting any pod.
GWPLACE_LAZY std::string spread_constraints(const std::string& workload) {
  return R"([{maxSkew: 1, topologyKey: "topology.kubernetes.io/zone", )"
         R"(whenUnsatisfiable: "DoNotSchedule", nodeTaintsPolicy: "Honor", )"
         R"(matchLabelKeys: ["pod-template-hash"], labelSelector: {matchLabels: )" +
         spread_labels(workload) + "}}]";
}

GWPLACE_LAZY Note spread_note(int zones) {
  return info_note("zones_spread", "pods are spread evenly over zones. That needs Kubernetes 1.27, "
                                   "and nodes in at least " +
                                       std::to_string(zones) + " zones in each cluster");
}

} // namespace gwplace::detail::output

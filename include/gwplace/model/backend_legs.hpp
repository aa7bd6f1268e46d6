// Joins backends to clusters, and adds up the latency of whole routes.
#pragma once

#include <cmath>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/model/validate.hpp"

namespace gwplace::detail {

GWPLACE_LAZY std::string leg_name(const BackendLatency<>& leg) {
  return named("cluster", leg.cluster) + named(" to backend", leg.backend);
}

/// A price that is left out must not pass for 0.
GWPLACE_LAZY void validate_transfer(const PlainRecords& records, const View& view,
                                    Faults<>& faults) {
  for (const BackendLatency<>& leg : records.backend_latency) {
    if (!leg.transfer_per_gb) {
      faults.add(leg_name(leg), "transfer_per_gb", "",
                 "transfer_per_gb is missing, though other legs have one; give 0 if it is free");
    }
  }
  for (const Region<>& region : view.regions) {
    if (!region.response_kb && !view.has_egress()) {
      faults.add(named("region", region.id), "response_kb", "",
                 "response_kb is missing, and transfer_per_gb needs it; give 0 if it sends none");
    }
  }
}

GWPLACE_LAZY void join_backends(const PlainRecords& records, const Index<>& clusters, View& view,
                                Faults<>& faults) {
  view.backends = std::vector(records.backends);
  view.legs.resize(view.backends.empty() ? 0 : view.clusters.size());
  const Index<> backends(view.backends);
  std::vector<bool> reached(view.backends.size());
  for (const BackendLatency<>& leg : records.backend_latency) {
    validate_fields(
        leg, [&] { return leg_name(leg); }, faults);
    const std::size_t j = clusters.find(leg.cluster, "cluster", "backend latency", faults);
    const std::size_t b = backends.find(leg.backend, "backend", "backend latency", faults);
    if (j == none || b == none) {
      continue;
    }
    List<Leg>& own = view.legs[j];
    if (any_of(own, [&](const Leg& had) { return had.backend == b; })) {
      faults.add(leg_name(leg), "latency_ms", "", "its latency is repeated");
    } else if (latency_range.holds(leg.latency_ms)) {
      own.push_back({b, leg.latency_ms, leg.transfer_per_gb.value_or(0), leg.estimated});
    }
    reached[b] = true;
    view.has_transfer = view.has_transfer || leg.transfer_per_gb.value_or(0) > 0;
  }
  for (List<Leg>& own : view.legs) {
    sort_stably(own, [](const Leg& a, const Leg& b) {
      return a.ms != b.ms                             ? a.ms < b.ms
             : a.transfer_per_gb != b.transfer_per_gb ? a.transfer_per_gb < b.transfer_per_gb
                                                      : a.backend < b.backend;
    });
  }
  std::vector<std::string> ids;
  for (std::size_t b = 0; b < view.backends.size(); ++b) {
    ids.push_back(view.backends[b].id);
    validate_place("backend", view.backends[b], faults);
    if (!reached[b]) {
      faults.add(named("backend", ids.back()), "id", ids.back(), "no cluster has a latency to it");
    }
  }
  faults.require_distinct("backend", std::move(ids));
  if (view.has_transfer) {
    validate_transfer(records, view, faults);
  }
}

/// 3 x 33.3 + 0.1 is 99.99999999999999 in binary. Thirteen digits give back the sum that was meant.
GWPLACE_LAZY double as_decimal(double ms) {
  if (ms < 1e-9 || ms > 1e12) {
    return ms;
  }
  const double scale = std::pow(10.0, 12 - std::floor(std::log10(ms)));
  return std::round(ms * scale) / scale;
}

/// A pair is unusable if its cluster reaches no backend that its region allows.
GWPLACE_LAZY std::shared_ptr<const PairTable> route_latencies(const View& view) {
  const PairTable& client = *view.client_latency;
  if (view.backends.empty() && view.settings.client_round_trips == 1) {
    return view.client_latency;
  }
  auto whole = std::make_shared<PairTable>(view.regions.size(), view.clusters.size());
  for (std::size_t i = 0; i < view.regions.size(); ++i) {
    for (std::size_t j = 0; j < view.clusters.size(); ++j) {
      const Leg* const leg = view.leg(i, j);
      if (const auto ms = client.get(i, j); ms && (leg != nullptr || view.backends.empty())) {
        const double sum = view.settings.client_round_trips * *ms + (leg != nullptr ? leg->ms : 0);
        whole->set(i, j, as_decimal(sum),
                   client.estimated(i, j) || (leg != nullptr && leg->estimated));
      }
    }
  }
  return whole;
}

} // namespace gwplace::detail

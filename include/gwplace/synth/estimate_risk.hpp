// How far a plan on estimated latencies can be trusted, and what to measure first.
// docs/how-to/latency.md has the method and its accuracy.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <iosfwd>
#include <optional>
#include <string>
#include <vector>

#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/model/instance.hpp"
#include "gwplace/model/result.hpp"

namespace gwplace {

namespace detail {

/// The part of a region's demand that a plan sends to a cluster.
struct PairShare {
  std::size_t region;
  std::size_t cluster;
  double fraction;
  std::optional<std::string> period;
  bool is_backup; ///< It is sent only while another cluster is down.
};

/// Ids are positions in the view.
GWPLACE_INLINE std::optional<EstimateRisk<double, std::size_t>>
estimate_risk_of(const View& view, const List<PairShare>& shares);

GWPLACE_INLINE void write_pairs(std::ostream& out, const std::vector<PairToMeasure<>>& pairs);

} // namespace detail

/// The expected share of the plan's traffic whose true latency is over its limit, and the pairs
/// whose measurement would settle most of that: at most ten, backups included. Empty if the plan
/// uses no estimate. Throws `InputError` if the plan has an id or a period that the instance lacks.
template <class Real, class Id>
[[nodiscard]] std::optional<EstimateRisk<Real, Id>>
estimate_risk(const Instance<Real, Id>& instance, const Plan<Real, Id>& plan) {
  detail::List<detail::PairShare> shares;
  shares.reserve(plan.routes().size());
  for (const Route<Real, Id>& route : plan.routes()) {
    const std::size_t region = instance.region_index(route.region);
    const double fraction = detail::widen(route.fraction);
    shares.push_back(
        {region, instance.cluster_index(route.cluster), fraction, route.period, false});
    if (route.backups) {
      for (const Backup<Real, Id>& backup : *route.backups) {
        shares.push_back({region, instance.cluster_index(backup.cluster),
                          fraction * detail::widen(backup.fraction), route.period, true});
      }
    }
  }
  const auto plain = detail::estimate_risk_of(detail::view_of(instance), shares);
  if (!plain) {
    return std::nullopt;
  }
  EstimateRisk<Real, Id> risk{static_cast<Real>(plain->share_over_limit), {}};
  risk.to_measure.reserve(plain->to_measure.size());
  for (const auto& pair : plain->to_measure) {
    risk.to_measure.push_back({instance.regions()[pair.region].id,
                               instance.clusters()[pair.cluster].id, static_cast<Real>(pair.rps),
                               static_cast<Real>(pair.chance_over_limit)});
  }
  return risk;
}

/// Writes `region cluster latency_ms rps chance_over_limit` as CSV, with `latency_ms` left empty.
/// Filled in and saved as `measured.csv` in the instance's folder, it replaces those estimates.
template <class Real, class Id>
void write_pairs_to_measure(std::ostream& out, const EstimateRisk<Real, Id>& risk) {
  std::vector<PairToMeasure<>> pairs;
  pairs.reserve(risk.to_measure.size());
  for (const PairToMeasure<Real, Id>& pair : risk.to_measure) {
    pairs.push_back({detail::label(pair.region), detail::label(pair.cluster),
                     detail::widen(pair.rps), detail::widen(pair.chance_over_limit)});
  }
  detail::write_pairs(out, pairs);
}

} // namespace gwplace

#ifndef GWPLACE_COMPILED
#include "gwplace/synth/estimate_risk.ipp"
#endif

#include "gwplace/detail/util/restore_macros.inc"

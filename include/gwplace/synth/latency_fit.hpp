// Fits a distance model to measured round trips, and estimates the pairs that were not measured.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/model/instance.hpp"
#include "gwplace/synth/latency_model.hpp"

namespace gwplace {

/// One measurement, for `fit_latency`.
struct LatencySample {
  double km;         ///< Along the great circle.
  double latency_ms; ///< The round trip.
};

namespace detail {

/// Empty unless both have coordinates.
template <class Real, class Id>
std::optional<double> distance_km(const Region<Real, Id>& from, const Cluster<Real, Id>& to) {
  if (!from.lat || !from.lon || !to.lat || !to.lon) {
    return std::nullopt;
  }
  return great_circle_km(widen(*from.lat), widen(*from.lon), widen(*to.lat), widen(*to.lon));
}

} // namespace detail

/// The line on or under which the share `quantile` of the samples lies. Its base is never negative
/// and it is never faster than light in fibre, so nearby measurements cannot make a far cluster
/// look close. Throws `InputError` for too few samples, or samples at one distance only.
[[nodiscard]] GWPLACE_API LatencyLine fit_latency(const std::vector<LatencySample>& samples,
                                                  double quantile = fitted_quantile);

/// Fits the instance's own measured pairs, of those regions and clusters that have coordinates.
template <class Real, class Id>
[[nodiscard]] LatencyLine fit_latency(const Instance<Real, Id>& instance,
                                      double quantile = fitted_quantile) {
  std::vector<LatencySample> samples;
  for (std::size_t i = 0; i < instance.regions().size(); ++i) {
    for (std::size_t j = 0; j < instance.clusters().size(); ++j) {
      const auto ms = instance.latency().get(i, j);
      if (!ms || instance.latency().estimated(i, j)) {
        continue;
      }
      if (const auto km = detail::distance_km(instance.regions()[i], instance.clusters()[j])) {
        samples.push_back({*km, *ms});
      }
    }
  }
  return fit_latency(samples, quantile);
}

namespace detail {

/// `estimate` takes the latitude and longitude of a region, then those of a cluster.
template <class Real, class Id, class Estimate>
Instance<Real, Id> fill_latency_by(const Instance<Real, Id>& instance, const Estimate& estimate) {
  Faults<> faults;
  PairTable table = instance.latency();
  std::vector<bool> region_named(instance.regions().size());
  std::vector<bool> cluster_named(instance.clusters().size());
  const auto require_place = [&](const char* kind, const auto& place, auto&& is_named) {
    if (!place.lat && !is_named) {
      is_named = true;
      faults.add(named(kind, label(place.id)), "lat", "",
                 "lat and lon are missing, and estimating its latency needs them");
    }
  };
  for (std::size_t i = 0; i < instance.regions().size(); ++i) {
    const auto& from = instance.regions()[i];
    for (std::size_t j = 0; j < instance.clusters().size(); ++j) {
      const auto& to = instance.clusters()[j];
      if (table.get(i, j) && !table.estimated(i, j)) {
        continue;
      }
      if (from.lat && from.lon && to.lat && to.lon) {
        table.set(i, j,
                  estimate(widen(*from.lat), widen(*from.lon), widen(*to.lat), widen(*to.lon)),
                  true);
      } else {
        require_place("region", from, region_named[i]);
        require_place("cluster", to, cluster_named[j]);
      }
    }
  }
  faults.throw_if_any();
  return instance.with_latency(std::move(table));
}

/// Passes over a leg that lacks coordinates, or lacks a price where others have one.
template <class Real, class Id>
Instance<Real, Id> fill_legs(const Instance<Real, Id>& instance, LatencyModel model) {
  std::vector<BackendLatency<Real, Id>> legs = instance.backend_latency();
  std::map<std::pair<std::size_t, std::string>, std::size_t> given;
  for (const auto& leg : legs) {
    given.emplace(std::pair{instance.cluster_index(leg.cluster), leg.backend}, given.size());
  }
  for (std::size_t j = 0; j < instance.clusters().size(); ++j) {
    const auto& from = instance.clusters()[j];
    for (const auto& to : instance.backends()) {
      if (!from.lat || !from.lon || !to.lat || !to.lon) {
        continue;
      }
      const auto ms = static_cast<Real>(estimate_leg_ms(model, widen(*from.lat), widen(*from.lon),
                                                        widen(*to.lat), widen(*to.lon)));
      const auto had = given.find({j, to.id});
      if (had == given.end() && !view_of(instance).has_transfer) {
        legs.push_back({from.id, to.id, ms, std::nullopt, true});
      } else if (had != given.end() && legs[had->second].estimated) {
        legs[had->second].latency_ms = ms;
      }
    }
  }
  return legs.empty() ? instance : instance.with_backends(instance.backends(), std::move(legs));
}

} // namespace detail

/// Gives every pair without a measurement a new estimate, marked as such. Throws `InputError` for
/// each region or cluster that has such a pair and no coordinates.
template <class Real, class Id>
[[nodiscard]] Instance<Real, Id> fill_latency(const Instance<Real, Id>& instance,
                                              const LatencyLine& line) {
  detail::Faults<> faults;
  faults.require("latency line", "", "base_ms", line.base_ms, detail::latency_range);
  faults.require("latency line", "", "km_per_ms", line.km_per_ms, detail::capacity_range);
  faults.throw_if_any();
  return detail::fill_latency_by(instance, [&](auto... places) {
    return estimate_latency_ms(line, great_circle_km(places...));
  });
}

/// The same by a model, which also estimates legs to backends. A fitted line does not: it holds the
/// users' last mile.
template <class Real, class Id>
[[nodiscard]] Instance<Real, Id> fill_latency(const Instance<Real, Id>& instance,
                                              LatencyModel model) {
  return detail::fill_latency_by(detail::fill_legs(instance, model), [&](auto... places) {
    return estimate_latency_ms(model, places...);
  });
}

} // namespace gwplace

#ifndef GWPLACE_COMPILED
#include "gwplace/synth/latency_fit.ipp"
#endif

#include "gwplace/detail/util/restore_macros.inc"

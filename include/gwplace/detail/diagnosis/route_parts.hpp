// What round trips and backends do to a route: in words, and under a wider `allowed`.
#pragma once

#include <cstddef>
#include <numeric>
#include <optional>
#include <string>
#include <vector>

#include "gwplace/detail/diagnosis/phrases.hpp"
#include "gwplace/model/backend_legs.hpp"

namespace gwplace::detail {

/// The name by which a fix allows a cluster or a backend.
template <class Site> const std::optional<std::string>& place_of(const Site& site) {
  return site.country ? site.country : site.provider;
}

/// The cluster's nearest backend that an `allowed` list can name. Null if there is none.
GWPLACE_LAZY const BackendSite<>* nameable_backend(const View& view, std::size_t j) {
  for (std::size_t k = 0; !view.legs.empty() && k < view.legs[j].size(); ++k) {
    if (const BackendSite<>& site = view.backends[view.legs[j][k].backend]; place_of(site)) {
      return &site;
    }
  }
  return nullptr;
}

/// The round trips alone. Infinite for an unusable pair.
GWPLACE_LAZY double client_ms(const View& view, std::size_t i, std::size_t j) {
  return view.settings.client_round_trips * view.client_latency->get(i, j).value_or(infinity);
}

/// The latency from region `i` through cluster `j`, were the region's record `changed`. Infinite
/// where it allows either no such cluster, or none of its backends.
GWPLACE_LAZY double allowed_route_ms(const View& view, const Region<>& changed, std::size_t i,
                                     std::size_t j) {
  if (!allows(changed, view.clusters[j])) {
    return infinity;
  }
  if (view.backends.empty()) {
    return view.latency_ms(i, j);
  }
  for (const Leg& leg : view.legs[j]) {
    if (allows(changed, view.backends[leg.backend])) {
      return as_decimal(client_ms(view, i, j) + leg.ms);
    }
  }
  return infinity;
}

/// ` (3 round trips of 20 ms, plus 70 ms to backend 'db')`, or nothing for one plain round trip.
GWPLACE_LAZY std::string route_sum_text(const View& view, std::size_t i, std::size_t j) {
  const double trips = view.settings.client_round_trips;
  const Leg* const leg = view.leg(i, j);
  if (leg == nullptr && trips == 1) {
    return "";
  }
  std::string text = " (" + (trips == 1 ? "" : number_text(trips, 6) + " round trips of ") +
                     number_text(view.client_latency->get(i, j).value_or(0), 6) + " ms";
  if (leg != nullptr) {
    text += (trips == 1 ? " to the cluster, plus " : ", plus ") + number_text(leg->ms, 6) +
            named(" ms to backend", view.backends[leg->backend].id);
    if (const Leg& first = view.legs[j].front(); first.ms < leg->ms) {
      text += named("; the nearer backend", view.backends[first.backend].id) + " is not allowed";
    }
  }
  return text + ")";
}

GWPLACE_LAZY bool allows_no_backend(const View& view, std::size_t i) {
  return !view.backends.empty() && !any_of(view.backends, [&](const BackendSite<>& site) {
    return allows(view.regions[i], site);
  });
}

/// `; it allows no backend...` if that is so, and else nothing.
GWPLACE_LAZY std::string no_backend_text(const View& view, std::size_t i) {
  if (!allows_no_backend(view, i)) {
    return "";
  }
  std::vector<std::size_t> all(view.backends.size());
  std::iota(all.begin(), all.end(), std::size_t{0});
  return named_all("; it allows no backend: its allowed list has no country or provider of backend",
                   view.backends, all);
}

} // namespace gwplace::detail

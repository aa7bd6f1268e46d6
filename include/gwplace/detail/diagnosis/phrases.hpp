// Words for explanations, and the limits that they suggest.
#pragma once

#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include "gwplace/detail/util/wording.hpp"
#include "gwplace/model/view.hpp"

namespace gwplace::detail {

using words::amount_text;
using words::and_list;
using words::counted;

/// `region 'a'`, or `regions 'a' and 'b'`.
template <class Record>
std::string named_all(std::string kind, const std::vector<Record>& records,
                      const std::vector<std::size_t>& chosen) {
  std::vector<std::string> ids;
  ids.reserve(chosen.size());
  for (const std::size_t k : chosen) {
    ids.push_back("'" + records[k].id + "'");
  }
  return kind.append(chosen.size() == 1 ? " " : "s ").append(and_list(ids));
}

/// `raise NAME from 2 to 3`, or `lower`.
GWPLACE_LAZY std::string change_text(const std::string& name, double from, double to) {
  return (to < from ? "lower " : "raise ") + name + " from " + number_text(from) + " to " +
         number_text(to);
}

/// The limit that an `sla_ms` gives, rounded as `View::refresh` rounds it.
GWPLACE_LAZY double limit_for(const Settings<>& settings, double sla_ms, bool failure) {
  for (const double scale : {settings.sla_scale, failure ? settings.failover_sla_scale : 1}) {
    sla_ms = scale == 1 ? sla_ms : parse_double(number_text(sla_ms * scale, 15), sla_ms * scale);
  }
  return sla_ms;
}

/// The number of six digits nearest to `value` if that `will_do`, and else the next one up or down,
/// as `direction` is 1 or -1. Six is what a `float` keeps.
template <class Test> double six_digits(double value, double direction, Test will_do) {
  const double nearest = parse_double(number_text(value, 6), value);
  if (will_do(nearest)) {
    return nearest;
  }
  const double next = nearest + direction * std::pow(10.0, std::floor(std::log10(value)) - 5);
  return parse_double(number_text(next, 6), next);
}

/// Down, unless only rounding keeps `value` below the number above it.
GWPLACE_LAZY double six_digits_down(double value) {
  return six_digits(value, -1, [&](double rounded) { return rounded <= value * (1 + 1e-12); });
}

/// The least `sla_ms` of six digits whose limit admits `ms`.
GWPLACE_LAZY double sla_to_admit(const View& view, double ms, bool failure) {
  const Settings<>& settings = view.settings;
  return six_digits(ms / settings.sla_scale / (failure ? settings.failover_sla_scale : 1), 1,
                    [&](double sla_ms) { return limit_for(settings, sla_ms, failure) >= ms; });
}

/// Follows an amount of demand.
GWPLACE_LAZY std::string demand_scale_text(const View& view) {
  const double scale = view.settings.demand_scale;
  return scale == 1 ? "" : " at a demand_scale of " + number_text(scale);
}

/// The `max_replicas` of a cluster that can run no replica.
GWPLACE_LAZY std::string no_room_text(const View& view) {
  const int zones = view.settings.zones;
  return zones == 1 ? "0" : "less than zones (" + std::to_string(zones) + ")";
}

/// Follows what clusters can carry.
GWPLACE_LAZY std::string zones_text(const View& view) {
  const int zones = view.settings.zones;
  return zones == 1 ? "" : " with " + std::to_string(zones) + " zones";
}

/// The least latency of a region's pairs that would be usable but for a missing route cost. Its
/// limit must stay below that. Infinite if there is none.
GWPLACE_LAZY double first_unpriced_ms(const View& view, std::size_t region) {
  double least = infinity;
  for (std::size_t j = 0; view.route_costs && j < view.clusters.size(); ++j) {
    const double ms = view.latency_ms(region, j);
    if (ms < least && !view.route_costs->get(region, j) && view.allowed(region, j)) {
      least = ms;
    }
  }
  return least;
}

/// Whether the instance stays valid with this `sla_ms` for the region.
GWPLACE_LAZY bool is_priced_up_to(const View& view, std::size_t region, double sla_ms) {
  return !view.route_costs ||
         limit_for(view.settings, sla_ms, false) < first_unpriced_ms(view, region);
}

} // namespace gwplace::detail

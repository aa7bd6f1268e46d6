// A pair's chance of being over its limit comes from where it lies, and not from its estimate. So
// it holds whichever model made the estimate, and however hard the optimiser pressed on the limit.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <ostream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/synth/detail/round_trip.hpp"
#include "gwplace/synth/estimate_risk.hpp"

namespace gwplace::detail {

/// Empty unless both have coordinates.
template <class From, class To>
std::optional<double> median_round_trip_ms(const From& from, const To& to) {
  if (!from.lat || !from.lon || !to.lat || !to.lon) {
    return std::nullopt;
  }
  return median_round_trip_ms(*from.lat, *from.lon, *to.lat, *to.lon);
}

/// How much slower than usual the instance's own measurements are, as with a slow last mile. A few
/// measurements move it only part of the way.
GWPLACE_LAZY double measured_slowdown(const View& view) {
  constexpr double pairs_for_half_the_way = 10;
  // A latency this far out was put in to forbid its pair.
  constexpr double absurd_ratio = 20;
  std::vector<double> ratios;
  for (std::size_t i = 0; i < view.regions.size(); ++i) {
    for (std::size_t j = 0; j < view.clusters.size(); ++j) {
      const auto ms = view.client_latency->get(i, j);
      if (!ms || *ms <= 0 || view.client_latency->estimated(i, j)) {
        continue;
      }
      const auto usual = median_round_trip_ms(view.regions[i], view.clusters[j]);
      if (usual && *ms < absurd_ratio * *usual) {
        ratios.push_back(*ms / *usual);
      }
    }
  }
  if (ratios.empty()) {
    return 1;
  }
  const auto middle = ratios.begin() + static_cast<std::ptrdiff_t>(ratios.size() / 2);
  std::nth_element(ratios.begin(), middle, ratios.end());
  const auto count = static_cast<double>(ratios.size());
  return std::pow(*middle, count / (count + pairs_for_half_the_way));
}

/// The chance that a whole route is over `limit_ms`. Its measured parts come off the limit. If both
/// parts are estimates they are taken to err together, which is the cautious reading.
GWPLACE_LAZY double chance_of_late_route(const View& view, std::size_t i, std::size_t j,
                                         double limit_ms, double slowdown) {
  const double trips = view.settings.client_round_trips;
  const double given = view.client_latency->get(i, j).value_or(0);
  const bool client_estimated = view.client_latency->estimated(i, j);
  // Without coordinates, the host's own estimate is all that is known.
  double median_ms = 0;
  if (client_estimated) {
    const auto usual = median_round_trip_ms(view.regions[i], view.clusters[j]);
    median_ms = trips * (usual ? *usual * slowdown : given);
  } else {
    limit_ms -= trips * given;
  }
  if (const Leg* const leg = view.leg(i, j); leg != nullptr && leg->estimated) {
    median_ms +=
        median_round_trip_ms(view.clusters[j], view.backends[leg->backend]).value_or(leg->ms);
  } else if (leg != nullptr) {
    limit_ms -= leg->ms;
  }
  // A stray delay is paid on each of the client's round trips.
  const double repeats = client_estimated ? trips : 1;
  return limit_ms < 0 ? 1 : chance_over(limit_ms / repeats, median_ms / repeats);
}

struct PairTraffic {
  double rps = 0;        ///< In normal operation.
  double backup_rps = 0; ///< If the clusters that it backs up are down.
};

using TrafficByPair = std::map<std::pair<std::size_t, std::size_t>, PairTraffic>;

/// The mean over the periods, on each estimated pair that the plan uses.
GWPLACE_LAZY TrafficByPair traffic_on_estimates(const View& view, const List<PairShare>& shares) {
  std::map<std::string_view, std::size_t> periods;
  for (const std::string& name : view.periods) {
    periods.emplace(name, periods.size());
  }
  TrafficByPair traffic;
  for (const PairShare& share : shares) {
    const auto period = share.period ? periods.find(*share.period) : periods.end();
    if (share.period && period == periods.end()) {
      throw InputError(named("period", *share.period) + " is unknown");
    }
    if (share.fraction <= 0 || !view.latency->estimated(share.region, share.cluster)) {
      continue;
    }
    const double demand = share.period ? view.demand[period->second][share.region] /
                                             static_cast<double>(view.demand.size())
                                       : view.mean_demand(share.region);
    PairTraffic& pair = traffic[{share.region, share.cluster}];
    (share.is_backup ? pair.backup_rps : pair.rps) += share.fraction * demand;
  }
  return traffic;
}

GWPLACE_INLINE std::optional<EstimateRisk<double, std::size_t>>
estimate_risk_of(const View& view, const List<PairShare>& shares) {
  constexpr std::size_t most_to_measure = 10;
  // A slow backup hurts only during a failure.
  constexpr double backup_weight = 0.25;

  const TrafficByPair traffic = traffic_on_estimates(view, shares);
  if (traffic.empty()) {
    return std::nullopt;
  }
  struct Candidate {
    PairToMeasure<double, std::size_t> pair;
    double doubtful_rps;
  };
  List<Candidate> candidates;
  candidates.reserve(traffic.size());
  const double slowdown = measured_slowdown(view);
  double rps_over_limit = 0;
  for (const auto& [pair, sent] : traffic) {
    const auto [i, j] = pair;
    const double chance = chance_of_late_route(view, i, j, view.limit(i, false), slowdown);
    const double backup_chance = chance_of_late_route(view, i, j, view.limit(i, true), slowdown);
    rps_over_limit += sent.rps * chance;
    if (!view.client_latency->estimated(i, j)) {
      continue; // Only its leg is in doubt, which measuring the pair would not settle.
    }
    const bool only_backup = sent.rps == 0 && sent.backup_rps > 0;
    candidates.push_back(
        {{i, j, only_backup ? sent.backup_rps : sent.rps, only_backup ? backup_chance : chance},
         sent.rps * chance + backup_weight * sent.backup_rps * backup_chance});
  }
  sort_stably(candidates,
              [](const auto& a, const auto& b) { return a.doubtful_rps > b.doubtful_rps; });
  candidates.resize(std::min(candidates.size(), most_to_measure));

  double total_rps = 0;
  for (std::size_t i = 0; i < view.regions.size(); ++i) {
    total_rps += view.mean_demand(i);
  }
  EstimateRisk<double, std::size_t> risk{total_rps > 0 ? rps_over_limit / total_rps : 0, {}};
  risk.to_measure.reserve(candidates.size());
  for (const Candidate& candidate : candidates) {
    risk.to_measure.push_back(candidate.pair);
  }
  return risk;
}

/// In quotes, so that no id reads as a blank or a sum, and after an apostrophe where a spreadsheet
/// would see a formula.
GWPLACE_LAZY std::string quoted_id(std::string_view id) {
  const std::size_t first = id.find_first_not_of("' ");
  const bool formula = first != std::string_view::npos && id.find_first_of("=+-@#\t\r\n") == first;
  std::string cell = formula ? "\"'" : "\"";
  for (const char c : id) {
    cell.append(c == '"' ? 2 : 1, c);
  }
  return cell += '"';
}

GWPLACE_INLINE void write_pairs(std::ostream& out, const std::vector<PairToMeasure<>>& pairs) {
  out << "region,cluster,latency_ms,rps,chance_over_limit\n";
  for (const PairToMeasure<>& pair : pairs) {
    out << quoted_id(pair.region) << ',' << quoted_id(pair.cluster) << ",,"
        << number_text(pair.rps, 6) << ',' << number_text(pair.chance_over_limit, 2) << '\n';
  }
}

} // namespace gwplace::detail

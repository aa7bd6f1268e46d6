// Clusters that share a city, and so may share a power cut, a flood or a cable.
#pragma once

#include <cmath>
#include <cstddef>
#include <numbers>
#include <string>
#include <vector>

#include "gwplace/model/note.hpp"
#include "gwplace/model/solution.hpp"

namespace gwplace::detail {

/// Within 50 km, over which the earth is flat enough.
GWPLACE_LAZY bool in_one_city(double lat1, double lon1, double lat2, double lon2) {
  constexpr double city_km = 50;
  constexpr double km_a_degree = 111.2;
  const double east = std::remainder(lon2 - lon1, 360) * std::cos(lat1 * std::numbers::pi / 180);
  return km_a_degree * std::hypot(lat2 - lat1, east) <= city_km;
}

GWPLACE_LAZY bool in_one_city(const Cluster<>& a, const Cluster<>& b) {
  return a.lat && a.lon && b.lat && b.lon && in_one_city(*a.lat, *a.lon, *b.lat, *b.lon);
}

/// A cluster, and one that takes some of its traffic when it is lost.
struct BackupPair {
  std::size_t cluster;
  std::size_t backup;
};

/// Each pair once, whichever way round.
GWPLACE_LAZY List<BackupPair> backups_in_same_city(const View& view, const Solution& solution) {
  List<BackupPair> pairs;
  if (!solution.steady) {
    return pairs;
  }
  for (const SteadyRoute& route : *solution.steady) {
    for (const Term& backup : route.backups) {
      const std::size_t j = route.cluster;
      const std::size_t b = backup.column;
      const auto is_same = [&](const BackupPair& had) {
        return (had.cluster == j && had.backup == b) || (had.cluster == b && had.backup == j);
      };
      if (b != j && route.fraction * backup.value > 0 &&
          in_one_city(view.clusters[j], view.clusters[b]) && !any_of(pairs, is_same)) {
        pairs.push_back({j, b});
      }
    }
  }
  return pairs;
}

GWPLACE_LAZY std::vector<Note> city_cautions(const View& view, const Solution& solution) {
  const List<BackupPair> pairs = backups_in_same_city(view, solution);
  if (pairs.empty()) {
    return {};
  }
  const std::string& cluster = view.clusters[pairs[0].cluster].id;
  const std::string& backup = view.clusters[pairs[0].backup].id;
  const std::size_t more = pairs.size() - 1;
  std::string text = named("cluster", cluster) + named(" has its backup", backup) +
                     " in the same city, where one outage may take both";
  if (more > 0) {
    text += ", and so " + (more == 1 ? "does 1 more" : "do " + std::to_string(more) + " more");
  }
  text += "; to survive that, give each city's clusters a row in failure_domains.csv, or rename "
          "failure_domains.csv.example to that in a drafted folder";
  if (view.is_nearest()) {
    text += "; nearest routing then needs survive none, and a row for each other cluster too";
  }
  return {warning_note("backup_in_same_city", text)};
}

} // namespace gwplace::detail

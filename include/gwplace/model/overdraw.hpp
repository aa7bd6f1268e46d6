// What keeps one cluster from taking all that nearest routing sends it.
#pragma once

#include <cstddef>
#include <string>

#include "gwplace/detail/util/wording.hpp"
#include "gwplace/model/nearest.hpp"

namespace gwplace::detail {

struct Overdraw {
  std::size_t cluster;
  Scenario scenario{};
  double rps = 0;                ///< In the scenario that fills it most.
  double usable_rps = 0;         ///< At its caps.
  std::size_t far_region = none; ///< One that it draws from beyond that region's limit.

  [[nodiscard]] bool is_too_much() const {
    return far_region != none || rps > usable_rps * (1 + capacity_slack);
  }

  /// Follows the cluster's name.
  GWPLACE_LAZY [[nodiscard]] std::string text(const View& view) const {
    if (far_region == none) {
      return "would draw " + words::amount_text(rps) + " requests a second" + view.when(scenario) +
             ", but carries " + words::amount_text(usable_rps) + " at its max_replicas";
    }
    const double ms = view.latency_ms(far_region, cluster);
    return named("would draw region", view.regions[far_region].id) + view.when(scenario) +
           (ms == infinity
                ? ", but reaches no backend for it"
                : ", at " + number_text(ms) + " ms against a limit of " +
                      number_text(view.limit(far_region, scenario.is_failure())) + " ms");
  }
};

/// With the cluster open beside those that have a replica in `counts`.
GWPLACE_LAZY Overdraw find_overdraw(const View& view, Counts counts, std::size_t cluster) {
  counts[cluster] = 1;
  const Size& size = view.sizes[cluster];
  Overdraw worst{cluster};
  double fullest = 0;
  for (const auto& [scenario, shares] : NearestRouting<>(view, counts).all_draws()) {
    double rps = 0;
    for (const Share& share : shares) {
      const double sent = share.cluster == cluster ? view.demand[scenario.period][share.region] : 0;
      if (sent > 0 && !view.eligible(share.region, cluster, scenario.is_failure())) {
        return {cluster, scenario, 0, 0, share.region};
      }
      rps += sent;
    }
    const double headroom = view.headroom(scenario.is_failure());
    if (rps / headroom > fullest) {
      fullest = rps / headroom;
      worst = {cluster, scenario, rps, view.most_replicas(size) * size.rps * headroom};
    }
  }
  return worst;
}

} // namespace gwplace::detail

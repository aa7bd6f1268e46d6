// The part of `check` for what an operator asks of the weights: `min_share` and `max_moved`. It
// holds a plan of any routing to them.
#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/model/moved.hpp"
#include "gwplace/model/translate.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class WeightChecker {
public:
  WeightChecker(const View& view, const Solution& solution, double tolerance,
                std::vector<IndexViolation>& found)
      : view_(view), solution_(solution), tolerance_(tolerance), found_(found) {}

  void run() {
    if (view_.settings.min_share > 0) {
      solution_.steady ? check_fixed_routes(*solution_.steady) : check_free_routes();
    }
    if (view_.settings.max_moved) {
      check_moved(*view_.settings.max_moved);
    }
  }

private:
  [[nodiscard]] bool is_sliver(const Share& share) const {
    return share.fraction > 0 && share.fraction < view_.settings.min_share - tolerance_;
  }

  /// `context` follows the name of the cluster that gets the share.
  IndexViolation& add_sliver(const Share& share, const std::string& context) {
    const double least = view_.settings.min_share;
    found_.push_back({ViolationKind::min_share,
                      named("region", view_.regions[share.region].id) + " sends a share of " +
                          number_text(share.fraction) +
                          named(" to cluster", view_.clusters[share.cluster].id) + context +
                          "; min_share is " + number_text(least),
                      share.fraction, least, share.region, share.cluster});
    return found_.back();
  }

  void check_fixed_routes(const List<SteadyRoute>& routes) {
    for (const Share& weight : mean_weights(view_, solution_)) {
      if (is_sliver(weight) && view_.mean_demand(weight.region) > 0) {
        add_sliver(weight, "");
      }
    }
    for (const SteadyRoute& route : routes) {
      List<Share> backups;
      for (const auto& [j, fraction] : route.backups) {
        backups.push_back({route.region, j, fraction});
      }
      for (const Share& backup : merged(std::move(backups))) {
        if (is_sliver(backup) && route.fraction > 0 && view_.mean_demand(route.region) > 0) {
          add_sliver(backup, named(" as the backup of cluster", view_.clusters[route.cluster].id));
        }
      }
    }
  }

  /// A free plan has no backups, so only its normal routes can be slivers.
  void check_free_routes() {
    for (const auto& [scenario, shares] : solution_.routings) {
      for (const Share& share : scenario.is_failure() ? List<Share>() : merged(shares)) {
        if (is_sliver(share) && view_.demand[scenario.period][share.region] > 0) {
          add_sliver(share, view_.when(scenario)).period = view_.period_name(scenario);
        }
      }
    }
  }

  void check_moved(double most) {
    if (const double moved = moved_share(view_, solution_); moved > most + tolerance_) {
      found_.push_back({ViolationKind::max_moved,
                        "a share of " + number_text(moved) +
                            " of all traffic leaves its current routes; max_moved is " +
                            number_text(most),
                        moved, most});
    }
  }

  const View& view_;
  const Solution& solution_;
  double tolerance_;
  std::vector<IndexViolation>& found_;
};

} // namespace gwplace::detail

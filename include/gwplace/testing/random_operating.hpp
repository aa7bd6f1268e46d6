// Random backends, latency targets and commitments for `random_instance`.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "gwplace/testing/dice.hpp"
#include "gwplace/testing/editable_instance.hpp"

namespace gwplace::detail {

/// The draft and the dice of the generator. Each `draw_` member adds one feature to a valid draft.
GWPLACE_LAZY class OperatingDrawer : protected Dice<> {
protected:
  /// `narrowed` rounds to the host's precision.
  OperatingDrawer(std::uint64_t seed, double (*narrowed)(double), double price_scale)
      : Dice<>(seed), narrowed_(narrowed), price_scale_(price_scale) {}

  /// Limits grow too, but often by less, and stay on the grid of whole routes.
  void draw_round_trips() {
    const double trips = draft_.settings.client_round_trips = pick({2.0, 3.0, 3.0, 1.5});
    for (Region<>& region : draft_.regions) {
      region.sla_ms = trips * (region.sla_ms - pick({0, 0, 10, 20}));
    }
  }

  /// Each backend stands beside a cluster. Some legs are missing, and many tie.
  void draw_backends() {
    const bool billed = chance(50);
    for (int b = 0, count = between(1, 3); b < count; ++b) {
      const Cluster<>& home = draft_.clusters[place_in(draft_.clusters)];
      draft_.backends.push_back({"b" + std::to_string(b), home.provider, home.country});
      for (const Cluster<>& cluster : draft_.clusters) {
        if (&cluster != &home && chance(10)) {
          continue;
        }
        BackendLatency<> leg{cluster.id, draft_.backends.back().id,
                             &cluster == &home ? 0 : 10.0 * between(1, 5)};
        if (billed) {
          leg.transfer_per_gb = narrowed_(money(between(0, 12))) / traffic_unit_;
        }
        draft_.backend_latency.push_back(leg);
      }
    }
    for (Region<>& region : draft_.regions) {
      region.sla_ms += 10 * between(1, 3);
      if (billed && !region.response_kb) {
        region.response_kb = pick({0, 10, 50, 100, 200}) / 100.0;
      }
      if (region.allowed && chance(70)) {
        region.allowed->push_back(*draft_.backends[place_in(draft_.backends)].country);
      }
    }
  }

  /// Half the time the stated demand shrinks to match, so that it still fills replicas exactly.
  void draw_demand_scale() {
    if (chance(50)) {
      draft_.settings.demand_scale = pick({50, 75, 110, 125, 150}) / 100.0;
      return;
    }
    draft_.settings.demand_scale = pick({0.5, 2.0, 4.0});
    multiply_demand(1 / draft_.settings.demand_scale);
  }

  /// The target is some region's nearest route. Its share is at or below what could be fast with
  /// every cluster open and unbounded, and now and then above.
  void draw_target() {
    const Instance<> instance = draft_.build();
    const View& view = view_of(instance);
    std::vector<double> nearest(view.regions.size(), infinity);
    std::vector<double> choices;
    for (std::size_t i = 0; i < nearest.size(); ++i) {
      for (std::size_t j = 0; j < view.clusters.size(); ++j) {
        const Cluster<>& cluster = view.clusters[j];
        if (view.eligible(i, j) && cluster.pin != Pin::closed && cluster.max_replicas > 0) {
          nearest[i] = std::min(nearest[i], view.latency_ms(i, j));
        }
      }
      choices.push_back(nearest[i] < infinity ? nearest[i] : 10);
    }
    const double ms =
        chance(50) ? *std::max_element(choices.begin(), choices.end()) : choices[place_in(choices)];
    double reach = 1;
    for (std::size_t p = 0; p < view.demand.size(); ++p) {
      double fast = 0;
      for (std::size_t i = 0; i < nearest.size(); ++i) {
        fast += nearest[i] <= ms ? view.demand[p][i] : 0;
      }
      reach = view.total_demand(p) > 0 ? std::min(reach, fast / view.total_demand(p)) : reach;
    }
    const int part = pick({100, 100, 95, 90, 90, 80, 70, 50, 110});
    const bool on_the_edge = chance(50) && part == 100 && narrowed_(reach) == reach;
    draft_.settings.target_ms = ms;
    draft_.settings.target_share =
        on_the_edge ? reach : std::clamp(std::floor(reach * part + 1e-9), 1.0, 100.0) / 100;
  }

  /// From a tie-break to about a replica for each 5 ms.
  void draw_latency_price() {
    const int most = pick({100, 1000, 3000});
    draft_.settings.latency_price = money(between(1, most));
  }

  /// Some commitments are above the cap.
  void draw_committed() {
    for (Cluster<>& cluster : draft_.clusters) {
      cluster.committed_replicas = chance(50) ? between(1, cluster.max_replicas + 1) : 0;
    }
  }

  /// At half price, a replica that runs in one period of two is a tie. Some prices never pay.
  void draw_reserved() {
    for (Cluster<>& cluster : draft_.clusters) {
      if (chance(60)) {
        cluster.reserved_cost =
            cluster.replica_cost * pick({0, 30, 40, 50, 50, 60, 60, 70, 90, 100, 120}) / 100;
      }
    }
  }

  /// Counts and demand grow to match, so that a replica in each zone does about what one did.
  void draw_zones() {
    const int zones = draft_.settings.zones = pick({2, 3, 3});
    const auto raise = [&](int& count) { count = count * zones + between(0, zones - 1); };
    const auto lower = [&](int& count) {
      count = std::max(0, count * zones - between(0, zones - 1));
    };
    for (Cluster<>& cluster : draft_.clusters) {
      raise(cluster.max_replicas);
      lower(cluster.min_replicas);
      lower(cluster.committed_replicas);
      if (cluster.current_replicas) {
        lower(*cluster.current_replicas);
      }
    }
    for (ReplicaType<>& type : draft_.replica_types) {
      raise(type.max_replicas);
    }
    for (Quota& quota : draft_.quotas) {
      if (quota.max_replicas) {
        raise(*quota.max_replicas);
      }
    }
    multiply_demand(zones - 1);
  }

  void multiply_demand(double factor) {
    for (Region<>& region : draft_.regions) {
      region.rps *= factor;
    }
    for (Period<>& period : draft_.periods) {
      for (Demand<>& demand : period.demand) {
        demand.rps *= factor;
      }
    }
  }

  [[nodiscard]] double money(int cents) const { return cents / 100.0 * price_scale_; }

  EditableInstance<Instance<>> draft_;
  double (*narrowed_)(double);
  double price_scale_;
  double traffic_unit_ = 1; ///< Divides prices of traffic, to keep it about as dear as replicas.
};

} // namespace gwplace::detail

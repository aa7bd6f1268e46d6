// One seed's draw of a synthetic instance. The order of the draws is part of the output.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/model/instance.hpp"
#include "gwplace/model/stop_token.hpp"
#include "gwplace/synth/catalogue.hpp"
#include "gwplace/synth/latency_model.hpp"
#include "gwplace/synth/python_random.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class InstanceDraw {
public:
  /// Draws places, demand and latency. One of the `draw_..._limits` members completes it.
  InstanceDraw(std::size_t clusters, std::size_t regions, std::uint64_t seed,
               const StopToken& stop_token)
      : random_(seed), latency_(regions, clusters) {
    for (std::size_t j = 0; j < clusters; ++j) {
      add_cluster(j);
    }
    for (std::size_t i = 0; i < regions; ++i) {
      add_region(i);
    }
    for (Region<>& region : regions_) {
      region.rps = random_.randint(200, 4000);
    }
    for (std::size_t i = 0; i < regions; ++i) {
      if (stop_token.stop_requested()) {
        throw Error("the generator was stopped");
      }
      draw_latencies(i);
    }
  }

  /// The paper's rule, which can leave a region without a cluster.
  void draw_paper_limits() {
    for (Region<>& region : regions_) {
      region.sla_ms = limits_ms[random_.below(limits_ms.size())];
    }
  }

  /// Draws among the limits that the nearest cluster meets, and raises the replica cap until every
  /// region fits on its nearest cluster. So a plan exists.
  void draw_reachable_limits() {
    std::vector<double> load_rps(clusters_.size());
    for (std::size_t i = 0; i < regions_.size(); ++i) {
      std::size_t nearest = 0;
      for (std::size_t j = 1; j < clusters_.size(); ++j) {
        nearest = ms(i, j) < ms(i, nearest) ? j : nearest;
      }
      const auto met = static_cast<std::uint32_t>(
          limits_ms.end() - std::lower_bound(limits_ms.begin(), limits_ms.end(), ms(i, nearest)));
      regions_[i].sla_ms = met > 0 ? limits_ms[limits_ms.size() - met + random_.below(met)]
                                   : 50 * std::ceil(ms(i, nearest) / 50);
      load_rps[nearest] += regions_[i].rps;
    }
    const double busiest_rps = *std::max_element(load_rps.begin(), load_rps.end());
    for (Cluster<>& cluster : clusters_) {
      cluster.max_replicas =
          std::max(max_replicas, static_cast<int>(std::ceil(busiest_rps / usable_rps)));
    }
  }

  /// Hall's condition over every set of regions, so for the catalogue's ten at most.
  [[nodiscard]] bool has_plan() const {
    std::vector<unsigned> serves(clusters_.size());
    for (std::size_t i = 0; i < regions_.size(); ++i) {
      for (std::size_t j = 0; j < clusters_.size(); ++j) {
        serves[j] |= ms(i, j) <= regions_[i].sla_ms ? 1U << i : 0U;
      }
    }
    for (unsigned group = 1; group < 1U << regions_.size(); ++group) {
      double unmet_rps = 0;
      for (std::size_t i = 0; i < regions_.size(); ++i) {
        unmet_rps += (group >> i & 1U) != 0 ? regions_[i].rps : 0;
      }
      for (std::size_t j = 0; j < clusters_.size() && unmet_rps > 0; ++j) {
        unmet_rps -= (serves[j] & group) != 0 ? max_replicas * usable_rps : 0;
      }
      if (unmet_rps > 0) {
        return false;
      }
    }
    return true;
  }

  [[nodiscard]] Instance<> instance() && {
    return {std::move(clusters_), std::move(regions_), std::move(latency_)};
  }

private:
  static constexpr std::array<double, 4> limits_ms{50, 75, 100, 150};
  static constexpr double replica_rps = 1200;
  static constexpr double usable_rps = replica_rps * Settings<>{}.headroom;
  static constexpr int max_replicas = 20;

  /// The `k`th place beyond the catalogue lies near a demand centre; the centres take turns.
  DemandCentre draw_place(std::size_t k) {
    DemandCentre place = demand_centres[k % demand_centres.size()];
    place.lat = (std::round(place.lat * 100) + random_.randint(-800, 800)) / 100;
    place.lon = (std::round(place.lon * 100) + random_.randint(-1200, 1200)) / 100;
    return place;
  }

  void add_cluster(std::size_t j) {
    constexpr std::array providers{"aws", "gcp", "azure"};
    CloudSite site{};
    std::string id;
    if (j < cloud_sites.size()) {
      site = cloud_sites[j];
      id = site.id;
    } else {
      const DemandCentre place = draw_place(j - cloud_sites.size());
      site = {{}, providers[j % providers.size()], place.lat, place.lon, random_.randint(85, 120)};
      id = "site-" + std::to_string(j + 1);
    }
    clusters_.push_back({.id = std::move(id),
                         .fixed_cost = 72.0 * site.price_percent / 100,
                         .replica_cost = 248.0 * site.price_percent / 100,
                         .replica_rps = replica_rps,
                         .max_replicas = max_replicas,
                         .provider = std::string(site.provider),
                         .lat = site.lat,
                         .lon = site.lon});
  }

  void add_region(std::size_t i) {
    const std::size_t round = i / demand_centres.size();
    const DemandCentre place = round == 0 ? demand_centres[i] : draw_place(i);
    std::string id(place.id);
    if (round > 0) {
      id.append("-").append(std::to_string(round + 1));
    }
    regions_.push_back(
        {.id = std::move(id), .rps = 0, .sla_ms = 0, .lat = place.lat, .lon = place.lon});
  }

  void draw_latencies(std::size_t i) {
    const Region<>& from = regions_[i];
    for (std::size_t j = 0; j < clusters_.size(); ++j) {
      const Cluster<>& to = clusters_[j];
      const double km = great_circle_km(from.lat.value_or(0), from.lon.value_or(0),
                                        to.lat.value_or(0), to.lon.value_or(0));
      const double exact =
          estimate_latency_ms(LatencyModel::paper, km) * random_.uniform(0.9, 1.15);
      // Rounding also hides the last digits, in which the sines of two platforms can differ.
      latency_.set(i, j, std::round(exact * 100) / 100);
    }
  }

  [[nodiscard]] double ms(std::size_t i, std::size_t j) const {
    return latency_.get(i, j).value_or(infinity);
  }

  PythonRandom<> random_;
  std::vector<Cluster<>> clusters_;
  std::vector<Region<>> regions_;
  PairTable latency_;
};

} // namespace gwplace::detail

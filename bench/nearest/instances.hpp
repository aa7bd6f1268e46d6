// Further instances of a family: a part of a given one, with its numbers drawn again.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <random>
#include <utility>
#include <vector>

#include "gwplace/instance.hpp"

namespace bench {

using gwplace::Instance;

/// The limit is widened, where it must be, so that a region keeps a backup at another provider.
inline double limit_with_a_backup(const Instance<>& instance, const gwplace::Region<>& region,
                                  std::vector<gwplace::Latency<>> pairs) {
  std::sort(pairs.begin(), pairs.end(),
            [](const auto& a, const auto& b) { return a.latency_ms < b.latency_ms; });
  const auto provider = [&](const auto& pair) { return instance.cluster(pair.cluster).provider; };
  const auto backup = std::find_if(pairs.begin(), pairs.end(), [&](const auto& pair) {
    return provider(pair) != provider(pairs.front());
  });
  return backup == pairs.end() ? region.sla_ms : std::max(region.sla_ms, backup->latency_ms + 6);
}

/// A random choice of `clusters`, and the first `regions`. Prices move by up to 20%, each region's
/// demand by up to 50%, and each latency by up to 10%. A part of the clusters drops `allowed`.
inline Instance<> redrawn(const Instance<>& instance, std::uint64_t seed,
                          std::size_t clusters = SIZE_MAX, std::size_t regions = SIZE_MAX) {
  std::mt19937_64 random(seed); // Its distributions differ between libraries, so none is used.
  const auto factor = [&](double spread) {
    return 1 + spread * (static_cast<double>(random() >> 11U) * 0x1p-52 - 1);
  };
  std::vector<gwplace::Cluster<>> sites = instance.clusters();
  while (sites.size() > clusters) {
    sites.erase(sites.begin() + static_cast<std::ptrdiff_t>(random() % sites.size()));
  }
  for (auto& site : sites) {
    site.fixed_cost *= factor(0.2);
    site.replica_cost *= factor(0.2);
  }
  std::vector<gwplace::Region<>> sources = instance.regions();
  sources.resize(std::min(regions, sources.size()));
  std::vector<gwplace::Period<>> periods = instance.periods();
  for (auto& period : periods) {
    std::erase_if(period.demand, [&](const auto& one) {
      return instance.region_index(one.region) >= sources.size();
    });
  }
  std::vector<gwplace::Latency<>> latency;
  for (std::size_t i = 0; i < sources.size(); ++i) {
    gwplace::Region<>& region = sources[i];
    const double growth = factor(0.5);
    region.rps *= growth;
    for (auto& period : periods) {
      for (auto& one : period.demand) {
        one.rps *= one.region == region.id ? growth : 1;
      }
    }
    std::vector<gwplace::Latency<>> pairs;
    for (const auto& site : sites) {
      if (const auto ms = instance.latency().get(i, instance.cluster_index(site.id))) {
        pairs.push_back({region.id, site.id, *ms * factor(0.1)});
      }
    }
    latency.insert(latency.end(), pairs.begin(), pairs.end());
    region.sla_ms = limit_with_a_backup(instance, region, std::move(pairs));
    if (sites.size() < instance.clusters().size()) {
      region.allowed.reset();
    }
  }
  return Instance<>(sites, sources, latency, instance.settings()).with_periods(periods);
}

} // namespace bench

// Warnings about backends and commitments that are valid, but unlikely to be meant.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/io/detail/assembly/instance_draft.hpp"
#include "gwplace/io/detail/review/plausibility.hpp"

namespace gwplace::detail {

/// One warning for all the clusters of which `describe` says something, at the first one's line.
template <class Describe>
void warn_of_clusters(const char* code, const View& view, InstanceDraft<>& draft,
                      const std::string& head, Describe describe) {
  Examples<> found;
  std::string first;
  for (const Cluster<>& cluster : view.clusters) {
    if (const std::string text = describe(cluster); !text.empty()) {
      first = first.empty() ? item_of(cluster) : first;
      found.add([&] { return item_of(cluster) + text; });
    }
  }
  if (found.count() > 0) {
    draft.warn_at(code, first, head + ": " + found.text());
  }
}

GWPLACE_LAZY void review_commitments(const View& view, InstanceDraft<>& draft) {
  constexpr double steepest_discount = 20;
  const auto prices = [](const Cluster<>& c) {
    return " has " + exact_text(c.reserved_cost.value_or(0)) + " against " +
           exact_text(c.replica_cost);
  };
  warn_of_clusters(
      "doubtful_reserved_cost", view, draft,
      "reserved_cost is not below replica_cost, so nothing is reserved",
      [&](const Cluster<>& c) { return c.reserved_cost >= c.replica_cost ? prices(c) : ""; });
  warn_of_clusters(
      "doubtful_reserved_cost", view, draft,
      "reserved_cost is far below replica_cost; it is a replica's whole price for a month, and "
      "empty where none can be reserved",
      [&](const Cluster<>& c) {
        return c.reserved_cost && steepest_discount * *c.reserved_cost < c.replica_cost ? prices(c)
                                                                                        : "";
      });
  warn_of_clusters("commitment_above_max", view, draft,
                   "committed_replicas is above max_replicas, so some can never run",
                   [](const Cluster<>& c) {
                     return c.committed_replicas > c.max_replicas
                                ? " has " + std::to_string(c.committed_replicas) + " against " +
                                      std::to_string(c.max_replicas)
                                : "";
                   });
}

GWPLACE_LAZY void review_backends(const View& view, InstanceDraft<>& draft) {
  if (view.backends.empty() || view.regions.empty()) {
    return;
  }
  std::vector<bool> wanted(view.backends.size());
  std::vector<std::string_view> stranded;
  for (const Region<>& region : view.regions) {
    bool any = false;
    for (std::size_t b = 0; b < wanted.size(); ++b) {
      if (allows(region, view.backends[b])) {
        any = true;
        wanted[b] = true;
      }
    }
    if (!any) {
      stranded.push_back(region.id);
    }
  }
  std::vector<std::string_view> unwanted;
  for (std::size_t b = 0; b < wanted.size(); ++b) {
    if (!wanted[b]) {
      unwanted.push_back(view.backends[b].id);
    }
  }
  std::vector<std::string_view> cut_off;
  for (std::size_t j = 0; j < view.clusters.size(); ++j) {
    if (view.legs[j].empty()) {
      cut_off.push_back(view.clusters[j].id);
    }
  }
  const std::string advice = "; allowed is held against a backend's country and provider";
  if (!stranded.empty()) {
    draft.warn_at("no_backend_allowed", named("region", stranded[0]),
                  "no backend is allowed for " + how_many(stranded.size(), "region") + ", " +
                      listed(stranded) + advice);
  }
  if (!unwanted.empty()) {
    draft.warn_at("backend_unused", named("backend", unwanted[0]),
                  "no region allows " + how_many(unwanted.size(), "backend") + ", " +
                      listed(unwanted) + advice);
  }
  if (!cut_off.empty()) {
    draft.log.warn("backend_unreachable", draft.leg_file,
                   how_many(cut_off.size(), "cluster") +
                       " can reach no backend, and so serve no region: " + listed(cut_off));
  }
}

} // namespace gwplace::detail

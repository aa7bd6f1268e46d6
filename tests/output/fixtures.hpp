// A small instance with everything that an export reads, and a plan for it that was worked by hand.
#pragma once

#include <map>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "gwplace/model/check.hpp"
#include "gwplace/output/export.hpp"
#include "support/catch.hpp"

namespace fixtures {

using Names = std::vector<std::string>;

/// Replicas carry 1,000 requests a second. `old` runs now, and `spare` never did.
inline gwplace::Instance<> shop() {
  const auto cluster = [](const char* id, const char* country, int now, const char* endpoint) {
    gwplace::Cluster<> made{id, 50, 100, 1250, 9};
    made.country = country;
    made.current_replicas = now;
    made.endpoint = endpoint;
    return made;
  };
  return {{cluster("east", "US", 2, "192.0.2.1"), cluster("west", "US", 0, "192.0.2.2"),
           cluster("no", "NO", 0, "192.0.2.3"), cluster("old", "US", 4, "192.0.2.4"),
           cluster("spare", "US", 0, "192.0.2.5")},
          {{.id = "boston",
            .rps = 1000,
            .sla_ms = 80,
            .cidrs = Names{"10.1.0.0/16"},
            .geo_codes = Names{"US-MA"}},
           {.id = "oslo",
            .rps = 500,
            .sla_ms = 40,
            .cidrs = Names{"2001:db8::/32"},
            .geo_codes = Names{"NO", "continent:EU"}}},
          std::vector<std::vector<double>>{{10, 70, 90, 12, 14}, {95, 150, 5, 99, 99}}};
}

inline gwplace::Plan<> shop_plan(const gwplace::Instance<>& instance) {
  return gwplace::make_plan(instance, {{"east", 3}, {"west", 1}, {"no", 1}},
                            {{"boston", "east", 0.7}, {"boston", "west", 0.3}, {"oslo", "no", 1}});
}

template <class Change>
gwplace::Instance<> with_cluster(const gwplace::Instance<>& instance, const char* id,
                                 Change change) {
  auto cluster = instance.cluster(id);
  change(cluster);
  return instance.with_cluster(cluster);
}

template <class Change>
gwplace::Instance<> with_region(const gwplace::Instance<>& instance, const char* id,
                                Change change) {
  auto region = instance.region(id);
  change(region);
  return instance.with_region(region);
}

/// One region, or several, split evenly over clusters with one replica each.
inline std::pair<gwplace::Instance<>, gwplace::Plan<>> even_split(const Names& cluster_ids,
                                                                  const Names& region_ids) {
  std::vector<gwplace::Cluster<>> clusters;
  std::vector<gwplace::Region<>> regions;
  gwplace::Fleet<> fleet;
  std::vector<gwplace::Route<>> routes;
  for (const std::string& id : cluster_ids) {
    clusters.push_back({id, 1, 1, 1000, 1});
    clusters.back().endpoint = "192.0.2." + std::to_string(clusters.size());
    fleet.push_back({id, 1});
  }
  for (const std::string& id : region_ids) {
    regions.push_back({id, 1, 10});
    regions.back().cidrs = Names{"10." + std::to_string(regions.size()) + ".0.0/16"};
    for (const std::string& cluster : cluster_ids) {
      routes.push_back({id, cluster, 1 / static_cast<double>(cluster_ids.size())});
    }
  }
  const gwplace::Instance<> instance{
      clusters, regions,
      std::vector<std::vector<double>>(regions.size(), std::vector<double>(clusters.size(), 1))};
  return {instance, gwplace::make_plan(instance, fleet, routes)};
}

inline Names numbered(const std::string& stem, int count) {
  Names names;
  for (int k = 0; k < count; ++k) {
    names.push_back(stem + std::to_string(k));
  }
  return names;
}

inline std::string file(const gwplace::Export& made, const std::string& path) {
  for (const gwplace::OutputFile& entry : made.files) {
    if (entry.path == path) {
      return entry.text;
    }
  }
  return "";
}

/// The pods that `rollout.sh grow` waits for in a cluster; 0 in one that it does not know.
inline int grown(const gwplace::Export& made, const std::string& cluster) {
  const std::string script = file(made, "rollout.sh");
  const std::string row = "\n" + cluster + ":gateway:";
  const auto at = script.find(row);
  return at == std::string::npos ? 0 : std::stoi(script.substr(at + row.size()));
}

using Weights = std::map<std::string, int>;

/// By set identifier, the weights that a region's name leads to in Route 53 batches.
inline Weights weights_of(const gwplace::Export& made, const std::string& region) {
  std::multimap<std::string, nlohmann::json> records;
  for (const gwplace::OutputFile& entry : made.files) {
    const auto batch = nlohmann::json::parse(entry.text);
    for (const auto& change : batch.at("Changes")) {
      records.emplace(change.at("ResourceRecordSet").at("Name"), change.at("ResourceRecordSet"));
    }
  }
  Weights weights;
  if (const auto entry = records.find(region + ".gw.gwplace.example."); entry != records.end()) {
    const auto set = records.equal_range(entry->second.at("AliasTarget").at("DNSName"));
    for (auto at = set.first; at != set.second; ++at) {
      weights[at->second.at("SetIdentifier")] = at->second.at("Weight");
    }
  }
  return weights;
}

inline std::string joined(const Names& lines) {
  std::string text;
  for (const std::string& line : lines) {
    text += line + "\n";
  }
  return text;
}

inline int occurrences(const std::string& text, const std::string& part) {
  int count = 0;
  for (auto at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) {
    ++count;
  }
  return count;
}

template <class Call> std::string refusal(Call call) {
  return support::message_of<gwplace::InputError>(call);
}

} // namespace fixtures

// A plan's routing as Route 53 change batches: weighted records for each region, and geolocation
// aliases that point at them. See docs/export.md.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "gwplace/output/detail/geo_codes.hpp"
#include "gwplace/output/dns.hpp"

namespace gwplace {

struct Route53Options {
  DnsOptions dns{};
  std::string zone_id = "ZPLACEHOLDER"; ///< Of the hosted zone, which the aliases must name.
  /// Further clusters to set to weight 0, beside those that have `current_replicas`.
  std::vector<std::string> drain{};
};

namespace detail::output {

template <class Deferred = void> class Route53Writer {
public:
  Route53Writer(const Deployment<Deferred>& deployment, const Route53Options& options)
      : deployment_(deployment), view_(deployment.view), options_(options),
        weights_(deployment, options.dns, 255) {}

  Export run() && {
    weights_.read_endpoints(true);
    validate();
    read_locations();
    weights_.faults.throw_if_any();

    for (std::size_t i = 0; i < view_.regions.size(); ++i) {
      if (!weights_.regions[i].empty()) {
        add_set(view_.regions[i].id, weights_.regions[i]);
      }
    }
    if (default_ == none) {
      add_set(unmatched, weights_.spread([](std::size_t) { return true; }, most_weighted));
    }
    for (const auto& [key, alias] : aliases_) {
      add_alias(key, alias.json, view_.regions[alias.region].id);
    }
    add_alias("default", R"("CountryCode": "*")",
              default_ == none ? unmatched : view_.regions[default_].id);
    finish_batch();

    Export& result = weights_.result;
    if (result.files.size() > 1) {
      result.notes.push_back("the changes need " + std::to_string(result.files.size()) +
                             " batches; apply them in order");
    }
    if (records_ > 10'000) {
      result.warnings.push_back(counted(static_cast<double>(records_), "record") +
                                " are more than a hosted zone's default quota of 10,000");
    }
    return std::move(result);
  }

private:
  // A request takes 1,000 records and 32,000 characters of values, and an UPSERT counts twice.
  static constexpr std::size_t most_changes = 500;
  static constexpr std::size_t most_characters = 16'000;
  static constexpr std::size_t most_weighted = 100;

  struct Alias {
    std::string json;
    std::size_t region;
  };

  void validate() {
    Faults& faults = weights_.faults;
    const std::string& zone = options_.zone_id;
    if (zone.empty() || zone.size() > 32 ||
        zone.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789") != std::string::npos) {
      faults.add(named("the zone id", zone), "zone_id", zone,
                 "it must be 1 to 32 capital letters and digits");
    } else if (zone == "ZPLACEHOLDER") {
      weights_.result.warnings.push_back(named("the zone id", zone) +
                                         " is a placeholder; give your own");
    }
    for (const std::size_t j : deployment_.clusters) {
      const std::string& endpoint = weights_.endpoints[j];
      set_characters_ += endpoint.size();
      if (in_zone(endpoint, weights_.host)) {
        faults.add(named("cluster", view_.clusters[j].id), "endpoint", endpoint,
                   named("its endpoint is under", weights_.host) + ", which the export takes over");
      }
    }
    const std::string count = std::to_string(deployment_.clusters.size());
    if (deployment_.clusters.size() > most_weighted) {
      faults.add("the plan", "", count,
                 "it opens or drops " + count +
                     " clusters, and Route 53 takes at most 100 weighted records a name");
    } else if (set_characters_ > most_characters) {
      faults.add("the plan", "endpoint", "",
                 "its endpoints are over the 16,000 characters that one batch can set");
    }
  }

  void read_locations() {
    default_ = weights_.default_region;
    std::vector<std::string> unplaced;
    for (std::size_t i = 0; i < view_.regions.size(); ++i) {
      const Region<>& region = view_.regions[i];
      if (weights_.regions[i].empty()) {
        continue;
      }
      const auto codes = region.geo_codes.value_or(std::vector<std::string>{});
      if (codes.empty() && i != default_) {
        unplaced.push_back(region.id);
      }
      for (const std::string& code : codes) {
        if (const std::string fault = claim(code, i); !fault.empty()) {
          weights_.faults.add(named("region", region.id), "geo_codes", code,
                              named("the code", code) + fault);
        }
      }
    }
    if (!unplaced.empty()) {
      weights_.result.warnings.push_back("without geo_codes, so that the planned split holds only "
                                         "for clients that ask for REGION." +
                                         weights_.host + ": " + some_of(unplaced));
    }
  }

  /// What is wrong with the code, if anything.
  std::string claim(const std::string& code, std::size_t region) {
    std::size_t owner = none;
    if (code == "*") {
      owner = default_ = default_ == none ? region : default_;
    } else {
      const Location location = read_location<Deferred>(code);
      if (!location.fault.empty()) {
        return location.fault;
      }
      owner = aliases_.emplace(location.key, Alias{location.json, region}).first->second.region;
    }
    return owner == region ? "" : named(" is already given to region", view_.regions[owner].id);
  }

  /// UPSERT removes nothing, so every cluster gets a record: one that served the region under an
  /// earlier plan must fall to 0. A set stays in one batch, which is applied whole.
  void add_set(const std::string& label, const WeightSet& set) {
    make_room(deployment_.clusters.size(), set_characters_);
    for (const std::size_t j : deployment_.clusters) {
      const auto at =
          std::find_if(set.begin(), set.end(), [j](const Weight& w) { return w.cluster == j; });
      add_change(label + "." + weights_.host, view_.clusters[j].id,
                 "\"Weight\": " + std::to_string(at == set.end() ? 0 : at->weight) +
                     ", \"TTL\": " + std::to_string(options_.dns.ttl_seconds) +
                     R"(, "ResourceRecords": [{"Value": )" + in_quotes(weights_.endpoints[j]) +
                     "}]");
    }
  }

  void add_alias(const std::string& key, const std::string& location, const std::string& label) {
    make_room(1, 0);
    add_change(weights_.host, key,
               "\"GeoLocation\": {" + location + R"(}, "AliasTarget": {"HostedZoneId": )" +
                   in_quotes(options_.zone_id) +
                   ", \"DNSName\": " + in_quotes(label + "." + weights_.host + ".") +
                   ", \"EvaluateTargetHealth\": false}");
  }

  void add_change(const std::string& name, const std::string& id, const std::string& members) {
    batch_ += std::string(batch_.empty() ? "" : ",\n") +
              R"(    {"Action": "UPSERT", "ResourceRecordSet": {"Name": )" + in_quotes(name + ".") +
              ", \"Type\": " + in_quotes(weights_.record_type) +
              ", \"SetIdentifier\": " + in_quotes(id) + ", " + members + "}}";
  }

  void make_room(std::size_t changes, std::size_t characters) {
    if (changes_ + changes > most_changes || characters_ + characters > most_characters) {
      finish_batch();
    }
    changes_ += changes;
    records_ += changes;
    characters_ += characters;
  }

  void finish_batch() {
    auto& files = weights_.result.files;
    files.push_back(
        {files.empty() ? "batch.json" : "batch-" + std::to_string(files.size() + 1) + ".json",
         "{\n  \"Comment\": " + in_quotes(export_mark) + ",\n  \"Changes\": [\n" + batch_ +
             "\n  ]\n}\n"});
    batch_.clear();
    changes_ = characters_ = 0;
  }

  const Deployment<Deferred>& deployment_;
  const View& view_;
  const Route53Options& options_;
  DnsWeights<Deferred> weights_;
  std::map<std::string, Alias> aliases_;
  std::size_t default_ = none;
  std::size_t set_characters_ = 0;
  std::string batch_;
  std::size_t changes_ = 0;
  std::size_t characters_ = 0;
  std::size_t records_ = 0;
};

} // namespace detail::output

/// `batch.json`, then `batch-2.json` and so on if one request cannot hold it all; from the
/// clusters' `endpoint` and the regions' `geo_codes`. Throws `InputError` for a plan that fails
/// `check`, and for names, codes and sizes beyond Route 53's documented limits.
template <class Real, class Id>
[[nodiscard]] Export export_route53(const Instance<Real, Id>& instance, const Plan<Real, Id>& plan,
                                    const Route53Options& options = {}) {
  const detail::output::Deployment<Real> deployment(instance, plan, options.drain);
  return detail::output::Route53Writer<Real>(deployment, options).run();
}

} // namespace gwplace

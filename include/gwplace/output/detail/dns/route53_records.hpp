// A plan's routing as Route 53 records, for the change batch and for Terraform alike.
//
//   gw                              an alias for each location, to its region
//   REGION.gw                       an alias to the same, for whoever asks
//   REGION.V.gw                     weighted: the region's routes, and at weight 0 its last resort
//   CLUSTER.REGION.V.gw             a failover pair: the cluster, and its backups
//   backup.CLUSTER.REGION.V.gw      weighted: the backups, if there are several
//
// V is a digest of the region's records. A changed region is thus built under new names and then
// switched to, and nothing that an earlier export left can mix into it, deleted or not.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/output/detail/dns/dns_export.hpp"
#include "gwplace/output/detail/dns/dns_rounding.hpp"
#include "gwplace/output/detail/dns/geo_places.hpp"

namespace gwplace::detail::output {

/// Names have no final dot here.
struct Route53Record {
  std::string name{};
  std::string type{};
  std::string id{}; ///< The set identifier, of a record that has a routing policy.
  std::optional<int> weight{};
  std::string failover{}; ///< `PRIMARY` or `SECONDARY`
  std::optional<Location> location{};
  std::string target{}; ///< Of an alias.
  bool evaluates_target = false;
  std::string value{}; ///< Of any other record.
  std::string health_check{};
};

/// The set identifier of the record at `REGION.NAME.DOMAIN`.
inline constexpr std::string_view entry_id = "gwplace";

inline constexpr std::size_t digest_digits = 10;

GWPLACE_LAZY bool is_digest(std::string_view label) {
  return label.size() == digest_digits + 1 && label[0] == 'v' &&
         label.find_first_not_of("0123456789abcdef", 1) == std::string_view::npos;
}

GWPLACE_LAZY class Route53Records {
public:
  /// `checks` is by cluster: the id of its health check, or nothing. Throws `dns.faults`.
  Route53Records(DnsExport<>& dns, const std::string& zone_id, std::vector<std::string> checks)
      : dns_(dns), view_(dns.view), zone_id_(zone_id), checks_(std::move(checks)),
        type_(dns.has_names ? "CNAME" : dns.address_type), trees_(view_.regions.size()),
        places_(dns, "Route 53", [](const Location& place) { return place.supported; }),
        default_(places_.default_region) {
    validate();
    warn_of_untold();
    dns_.faults.throw_if_any();
    grow_trees();
    dns_.faults.throw_if_any();
    Route53Rounding<>(dns_.routing, trees_).run();
    add_records();
    dns_.faults.throw_if_any();
    dns_.routing.tell_of_reserves();
    ReplayVerdict<>(dns_.routing, dns_.result).run(trees_);
  }

  /// As a change batch has it.
  [[nodiscard]] std::string json(const Route53Record& record) const {
    std::string text = "{\"Name\": " + in_quotes(record.name + ".");
    const auto add = [&](const char* key, const std::string& value) {
      text += value.empty() ? "" : ", " + in_quotes(key) + ": " + in_quotes(value);
    };
    add("Type", record.type);
    add("SetIdentifier", record.id);
    text += record.weight ? ", \"Weight\": " + std::to_string(*record.weight) : "";
    add("Failover", record.failover);
    if (const auto& place = record.location) {
      text += ", \"GeoLocation\": {" + (place->continent.empty()
                                            ? "\"CountryCode\": " + in_quotes(place->country)
                                            : "\"ContinentCode\": " + in_quotes(place->continent));
      add("SubdivisionCode", place->state);
      text += "}";
    }
    if (record.target.empty()) {
      text += ", \"TTL\": " + std::to_string(dns_.ttl_seconds) +
              R"(, "ResourceRecords": [{"Value": )" + in_quotes(record.value) + "}]";
    } else {
      text += R"(, "AliasTarget": {"HostedZoneId": )" + in_quotes(zone_id_);
      add("DNSName", record.target + ".");
      text.append(", \"EvaluateTargetHealth\": ")
          .append(record.evaluates_target ? "true}" : "false}");
    }
    add("HealthCheckId", record.health_check);
    return text + "}";
  }

  /// `held` counts every record that the zone has at once.
  void warn_of_quota(std::size_t held) const {
    if (held > 10'000) {
      add_note(dns_.result,
               warning_note("record_quota",
                            words::counted(held, "record") +
                                " are more than a hosted zone's default quota of 10,000"));
    }
  }

  /// Those with a digest in their names. A target comes before the aliases to it.
  List<Route53Record> inner;
  /// Those that clients ask for, which switch to the new plan.
  List<Route53Record> entries;

private:
  using Kind = Choice::Kind;

  static constexpr std::size_t most_in_reserve = 3;

  void validate() {
    if (zone_id_.empty() || zone_id_.size() > 32 ||
        zone_id_.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789") != std::string::npos) {
      dns_.faults.add(named("the zone id", zone_id_), "zone_id", zone_id_,
                      "it must be 1 to 32 capital letters and digits");
    } else if (zone_id_ == "ZPLACEHOLDER") {
      add_note(dns_.result,
               warning_note("placeholder_option",
                            named("the zone id", zone_id_) + " is a placeholder; give your own"));
    }
    for (const std::size_t j : dns_.routing.running) {
      const std::string& endpoint = dns_.endpoints[j].value;
      if (in_zone(endpoint, dns_.host)) {
        dns_.faults.add(named("cluster", view_.clusters[j].id), "endpoint", endpoint,
                        named("its endpoint is under", dns_.host) +
                            ", which the export takes over");
      }
    }
  }

  void warn_of_untold() {
    std::vector<std::string> unplaced;
    for (const std::size_t i : places_.untold) {
      if (dns_.routing.regions[i].is_served()) {
        unplaced.push_back(view_.regions[i].id);
      }
    }
    tell_of(dns_.result,
            warning_note(
                "geo_codes_missing",
                "without geo_codes, so that the planned split and the replay hold only for clients "
                "that ask for REGION." +
                    dns_.host),
            unplaced);
  }

  [[nodiscard]] Choice answer(const Portion& portion) const {
    return dns_.answer(portion, !checks_[portion.cluster].empty());
  }

  Choice weighted(const std::string& label, const Split& split, const std::string& item) {
    if (split.size() > most_route53_records) {
      dns_.faults.add(item, "", std::to_string(split.size()),
                      "it is split over " + std::to_string(split.size()) +
                          " clusters, and Route 53 takes at most 100 weighted records a name");
    }
    Choice set{Kind::weighted, label};
    for (const Portion& portion : split) {
      set.options.push_back(answer(portion));
    }
    return set;
  }

  Choice region_tree(std::size_t region) {
    const RegionRouting& routing = dns_.routing.regions[region];
    const std::string item = named("region", view_.regions[region].id);
    Choice tree = weighted(dns_.region_labels[region], routing.normal, item);
    bool can_fail = true;
    for (Choice& route : tree.options) {
      can_fail = can_fail && route.checked;
      const auto found = routing.backups.find(route.cluster);
      if (route.checked && found != routing.backups.end()) {
        const Split& backups = found->second;
        Choice pair{.kind = Kind::ordered, .label = route.label, .share = route.share};
        pair.options = {route, backups.size() == 1 ? answer(backups[0])
                                                   : weighted("backup", backups, item)};
        route = std::move(pair);
      }
    }
    if (can_fail && tree.options.size() + most_in_reserve <= most_route53_records) {
      for (const Portion& portion : largest_of(dns_.routing.reserve(region), most_in_reserve)) {
        tree.options.push_back(answer({portion.cluster, 0}));
      }
    }
    return tree;
  }

  void grow_trees() {
    for (std::size_t i = 0; i < view_.regions.size(); ++i) {
      if (dns_.routing.regions[i].is_served()) {
        trees_[i] = region_tree(i);
      }
    }
    if (default_ == none) {
      default_ = trees_.size();
      const Split split = largest_of(dns_.routing.unmatched(places_.untold), most_route53_records);
      trees_.push_back(weighted(unmatched_label, split, ""));
    }
    dns_.warn_of_residency(places_.untold, trees_[default_]);
  }

  /// Adds the records that `make(name, list)` puts under a name, and returns that name.
  template <class Make> std::string add_under_digest(const std::string& label, const Make& make) {
    List<Route53Record> trial;
    make(label, trial);
    std::uint64_t hash = 0xCBF29CE484222325; // FNV-1a
    for (const Route53Record& record : trial) {
      for (const char c : json(record)) {
        hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001B3;
      }
    }
    std::string name = label + ".v";
    for (std::size_t k = 0; k < digest_digits; ++k, hash <<= 4U) {
      name += std::string_view("0123456789abcdef")[hash >> 60U];
    }
    name += "." + dns_.host;
    make(name, inner);
    return name;
  }

  void add_tree(const std::string& name, const Choice& set, List<Route53Record>& list) {
    for (const Choice& option : set.options) {
      if (!option.is_cluster()) {
        add_tree(option.label + "." + name, option, list);
      }
    }
    for (const Choice& option : set.options) {
      Route53Record record{name, type_};
      if (option.is_cluster()) {
        record.value = values_[option.cluster];
        record.health_check = checks_[option.cluster];
      } else {
        record.target = option.label + "." + name;
        record.evaluates_target = true;
      }
      if (set.kind == Kind::ordered) {
        record.failover = &option == set.options.begin() ? "PRIMARY" : "SECONDARY";
        record.id = lower_cased(record.failover);
        list.push_back(record);
        continue;
      }
      int left = option.weight;
      for (std::size_t k = 0; k < records_for(option.weight); ++k, left -= most_route53_weight) {
        record.id = k == 0 ? option.label : option.label + "_" + std::to_string(k + 1);
        record.weight = std::min(left, most_route53_weight);
        list.push_back(record);
      }
    }
  }

  /// The records of a name share one type, so beside a host name an address gets a name too.
  void name_addresses() {
    values_.resize(view_.clusters.size());
    for (const std::size_t j : dns_.routing.running) {
      const Endpoint& endpoint = dns_.endpoints[j];
      const auto make = [&](const std::string& name, List<Route53Record>& list) {
        list.push_back({.name = name, .type = endpoint.type, .value = endpoint.value});
      };
      values_[j] =
          endpoint.type == type_ ? endpoint.value : add_under_digest(dns_.cluster_labels[j], make);
    }
  }

  /// An alias that evaluated its target would hand an unhealthy region's clients to a larger
  /// location, whose clusters the region may not allow.
  [[nodiscard]] Route53Record located(const std::string& name, const Location& location,
                                      const std::string& target) const {
    return {
        .name = name, .type = type_, .id = location.key, .location = location, .target = target};
  }

  /// A name holds 100 locations. Past that, its default leads on to a further name, and the
  /// smaller places come first, so that none is hidden by a larger one.
  void add_locations(const std::vector<std::string>& targets) {
    List<List<const Place*>> pages(1);
    for (const auto& entry : places_.places) {
      if (pages.back().size() + 1 == most_route53_records) {
        pages.emplace_back();
      }
      pages.back().push_back(&entry.second);
    }
    std::string next = targets[default_];
    const auto make = [&](const std::string& name, List<Route53Record>& list) {
      for (const Place* place : pages.back()) {
        list.push_back(located(name, place->location, targets[place->region]));
      }
      list.push_back(located(name, {.key = "default", .country = "*"}, next));
    };
    for (; pages.size() > 1; pages.pop_back()) {
      next = add_under_digest("locations", make);
    }
    make(dns_.host, entries);
  }

  void add_records() {
    name_addresses();
    std::vector<std::string> targets(trees_.size());
    for (std::size_t k = 0; k < trees_.size(); ++k) {
      if (!trees_[k].options.empty()) {
        targets[k] = add_under_digest(trees_[k].label,
                                      [&](const std::string& name, List<Route53Record>& list) {
                                        add_tree(name, trees_[k], list);
                                      });
      }
    }
    add_locations(targets);
    for (std::size_t k = 0; k < trees_.size(); ++k) {
      if (!targets[k].empty()) { // Weighted, since earlier releases have weighted records here.
        entries.push_back({.name = trees_[k].label + "." + dns_.host,
                           .type = type_,
                           .id = std::string(entry_id),
                           .weight = most_route53_weight,
                           .target = targets[k]});
      }
    }
    for (const Route53Record& record : inner) {
      dns_.require_name_fits(record.name);
    }
  }

  DnsExport<>& dns_;
  const View& view_;
  const std::string& zone_id_;
  std::vector<std::string> checks_;
  std::string type_;
  List<Choice> trees_; ///< By region, then that of the unmatched clients, if any.
  GeoPlaces<> places_;
  std::size_t default_;             ///< Of `trees_`.
  std::vector<std::string> values_; ///< By cluster: what a record answers with.
};

} // namespace gwplace::detail::output

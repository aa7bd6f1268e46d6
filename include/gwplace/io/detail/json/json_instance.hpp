// Reads a JSON instance in one pass, whatever the order of its keys.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <istream>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/io/detail/assembly/demand_grid.hpp"
#include "gwplace/io/detail/assembly/instance_assembly.hpp"
#include "gwplace/io/detail/assembly/references.hpp"
#include "gwplace/io/detail/json/json_fields.hpp"
#include "gwplace/io/detail/meaning/matrix_kinds.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class JsonInstanceReader {
public:
  JsonInstanceReader(std::string file, const ReadOptions& options)
      : file_(std::move(file)), draft_(options) {}

  Loaded read(std::istream& in) {
    require_sound(draft_.options);
    const JsonNode root =
        JsonTree<>(in, file_, draft_.options, [&](const auto& open, const JsonNode& element) {
          if (open.size() == 2) {
            require_known_format(open[0], file_);
            take(open[1].key, element);
          }
          return open.size() == 2;
        }).parse();
    require_known_format(root, file_);
    if (root.find("regions") == nullptr && root.find("routes") != nullptr) {
      refuse_input(file_, 0, "it holds a plan, and an instance is needed");
    }
    read_root(root);
    if (log().ok() || (!lost_ids_ && root.find("clusters") && root.find("regions"))) {
      join(root);
    }
    return assemble(draft_);
  }

private:
  using Kind = JsonNode::Kind;

  /// A number for two labels, kept until all the ids are known.
  struct Entry {
    std::uint32_t region;
    std::uint32_t cluster;
    std::uint32_t line;
    bool estimated;
    bool failed;
    double value;
  };

  struct Pairs {
    Labels<> regions;
    Labels<> clusters;
    std::deque<Entry> entries;
  };

  struct Legs {
    Labels<> clusters;
    Labels<> backends;
    List<std::pair<MatrixEntry, std::size_t>> entries; ///< By label, each with its line.
  };

  ReadLog<>& log() { return draft_.log; }

  void take(const std::string& key, const JsonNode& element) {
    auto& records = draft_.records;
    if (log().full(file_)) {
      lost_ids_ = true; // The rest is only parsed, since a later format would explain it all.
      return;
    }
    if (key == "latency") {
      take_pair(element, latency_matrix, latency_);
    } else if (key == "measured") {
      take_pair(element, latency_matrix, measured_);
    } else if (key == "route_cost") {
      take_pair(element, route_cost_matrix, route_costs_);
    } else if (key == "demand") {
      take_period(element);
    } else if (key == "clusters") {
      take_record(element, key, records.clusters);
    } else if (key == "regions") {
      take_record(element, key, records.regions);
    } else if (key == "replica_types") {
      take_record(element, key, records.replica_types);
    } else if (key == "quotas") {
      take_record(element, key, records.quotas);
    } else if (key == "failure_domains") {
      take_record(element, key, records.failure_domains);
    } else if (key == "rules") {
      take_record(element, key, records.rules);
    } else if (key == "rule_terms") {
      take_record(element, key, draft_.terms);
    } else if (key == "backends") {
      take_record(element, key, records.backends);
    } else if (key == "backend_latency") {
      take_leg(element);
    } else if (key == "current_routes") {
      take_record(element, key, records.current_routes);
    }
  }

  template <class Record>
  void take_record(const JsonNode& node, const std::string& key, std::vector<Record>& list) {
    Record record{};
    std::string item = "an entry of " + key;
    JsonObject<> object(node, item, file_, log());
    bool identified = false;
    bool first = true;
    for_each_column(record, [&](Field field, auto& value) {
      if constexpr (std::is_same_v<Record, Region<>>) {
        if (field.name == "rps") {
          field.need = Need::optional;
          record.rps = node.find("rps") != nullptr ? 0 : rps_from_periods;
        }
      }
      object.get(field, value);
      identified = identified || (std::exchange(first, false) && object.ok());
      item = identified ? item_of(record) : item;
    });
    if constexpr (std::is_same_v<Record, Cluster<>>) {
      for (const JsonNode& member : node.children) {
        std::optional<double> amount;
        if (member.key.starts_with(measure_prefix) &&
            object.get({member.key, Need::optional, "", measure_field.range}, amount)) {
          add_measure(record, member.key.substr(measure_prefix.size()), amount.value_or(0));
        }
      }
    }
    object.refuse_other_keys();
    lost_ids_ = lost_ids_ || !identified;
    if (identified) {
      draft_.add(list, std::move(record), {file_, node.line});
    }
  }

  void require_labels_in_limit(std::size_t labels, std::size_t line) const {
    if (const std::size_t most = draft_.options.limits.max_records; labels > most) {
      refuse_past(file_, line, "labels", most, "max_records");
    }
  }

  void take_pair(const JsonNode& node, const MatrixKind& kind, Pairs& pairs) {
    const bool latency = &kind == &latency_matrix;
    const std::string item = latency ? "a latency" : "a route cost";
    JsonObject<> object(node, item, file_, log());
    std::string region;
    std::string cluster;
    object.get(kind.rows.field, region);
    object.get(kind.columns.field, cluster);
    Entry pair{static_cast<std::uint32_t>(pairs.regions.add(region)),
               static_cast<std::uint32_t>(pairs.clusters.add(cluster)),
               static_cast<std::uint32_t>(node.line),
               false,
               false,
               0};
    require_labels_in_limit(std::max(pairs.regions.size(), pairs.clusters.size()), node.line);
    const std::optional<double> value = object.number_or_null(kind.value.field, pair.failed);
    pair.value = value.value_or(0);
    if (latency) {
      object.get({"estimated"}, pair.estimated);
    }
    object.refuse_other_keys();
    if (pairs.entries.size() >= draft_.options.limits.max_pairs) {
      refuse_past(file_, node.line, "pairs", draft_.options.limits.max_pairs, "max_pairs");
    }
    if (object.ok() && (value || pair.failed)) {
      pairs.entries.push_back(pair);
    }
  }

  void take_leg(const JsonNode& node) {
    std::string item = "an entry of backend_latency";
    JsonObject<> object(node, item, file_, log());
    BackendLatency<> leg{};
    object.get(leg_matrix.rows.field, leg.cluster);
    object.get(leg_matrix.columns.field, leg.backend);
    item = object.ok() ? leg_name(leg) : item;
    MatrixEntry entry{legs_.clusters.add(leg.cluster), legs_.backends.add(leg.backend), {}, false};
    entry.value = object.number_or_null(leg_matrix.value.field, entry.failed);
    object.get(leg_matrix.price.field, entry.price);
    object.get({"estimated"}, entry.estimated);
    object.refuse_other_keys();
    if (const std::size_t most = draft_.options.limits.max_records; legs_.entries.size() >= most) {
      refuse_past(file_, node.line, "records", most, "max_records");
    }
    if (object.ok()) {
      legs_.entries.emplace_back(entry, node.line);
    }
  }

  void take_period(const JsonNode& node) {
    std::string item = "an entry of demand";
    JsonObject<> object(node, item, file_, log());
    std::string name;
    if (object.get(demand_matrix.columns.field, name)) {
      item = named("period", name);
    }
    const JsonNode* const demand = object.child("rps", Kind::object, Need::required);
    object.refuse_other_keys();
    if (!object.ok() || demand == nullptr || !draft_.locate(item, {file_, node.line})) {
      return;
    }
    const std::size_t p = demand_.periods.add(name);
    for (const JsonNode& member : demand->children) {
      const std::size_t i = demand_.add_region(member.key, member.line);
      require_labels_in_limit(demand_.regions.size(), member.line);
      demand_.require_in_limit(demand_.regions.size(), file_, member.line, draft_.options.limits);
      demand_.rps[i].resize(p, no_demand);
      if (const std::string fault =
              assign_json(member, demand_matrix.value.field, demand_.rps[i].emplace_back());
          !fault.empty()) {
        object.problem(
            member, "the rps of " + shown(member.key) + " is " + member.described() + "; " + fault,
            "rps");
      }
    }
  }

  void read_root(const JsonNode& root) {
    const std::string item;
    JsonObject<> object(root, item, file_, log());
    int format = 0;
    object.get({"format", Need::required}, format);
    object.child("clusters", Kind::list, Need::required);
    object.child("regions", Kind::list, Need::required);
    for (const char* key : {"latency", "measured", "route_cost", "demand", "replica_types",
                            "quotas", "failure_domains", "rules", "rule_terms", "backends",
                            "backend_latency", "current_routes"}) {
      object.child(key, Kind::list);
    }
    if (const JsonNode* const given = object.child("settings", Kind::object)) {
      const std::string name = "settings";
      JsonObject<> settings(*given, name, file_, log());
      draft_.for_each_setting([&](const Field& field, auto& value) {
        settings.get(field, value);
        draft_.locate(std::string(field.name), {file_, given->line});
      });
      settings.refuse_other_keys();
    }
    const auto require = [&](const std::string& key) {
      if (root.find(key) == nullptr && !draft_.latency_model()) {
        object.problem(root, key + " is missing" + without_latency, key);
      }
    };

    require("latency");
    if (draft_.backends.size() > 0) {
      require("backend_latency");
    }
    object.refuse_other_keys();
  }

  PairTable to_table(Pairs& pairs, std::vector<std::size_t>& lines) {
    const bool latency = &pairs != &route_costs_;
    PairStore<> store(draft_.empty_table(file_),
                      latency ? draft_.options.repeats_percentile : std::nullopt);
    JsonSide<> regions(pairs.regions, draft_.regions, "region");
    JsonSide<> clusters(pairs.clusters, draft_.clusters, "cluster");
    lines.assign(draft_.regions.size(), 0);
    for (; !pairs.entries.empty() && !log().full(file_); pairs.entries.pop_front()) {
      const Entry& pair = pairs.entries.front();
      const std::size_t i = regions.id_of(pair.region, file_, pair.line, log());
      const std::size_t j = clusters.id_of(pair.cluster, file_, pair.line, log());
      if (i == none || j == none) {
        continue;
      }
      lines[i] = lines[i] == 0 ? pair.line : lines[i];
      if (!store.add({i, j, pair.value, pair.estimated, {}, pair.failed})) {
        const std::string item = pair_name(draft_.regions[i], draft_.clusters[j]);
        log().add(
            {item + ": the pair is repeated, with another value" + (latency ? about_repeats : ""),
             item, latency ? "latency_ms" : "cost", exact_text(pair.value), file_, pair.line});
      }
    }
    regions.remark(file_, log());
    clusters.remark(file_, log());
    PairTable table = store.finish(file_, log());
    append(draft_.failed_probes, store.failed);
    return table;
  }

  DraftLegs to_legs() {
    LegStore<> store(draft_, file_);
    JsonSide<> clusters(legs_.clusters, draft_.clusters, "cluster");
    JsonSide<> backends(legs_.backends, draft_.backends, "backend");
    for (auto& [entry, line] : legs_.entries) {
      entry.row = clusters.id_of(entry.row, file_, line, log());
      entry.column = backends.id_of(entry.column, file_, line, log());
      if (entry.row != none && entry.column != none && !store.add(entry, line)) {
        const std::string item =
            leg_name({draft_.clusters[entry.row], draft_.backends[entry.column], 0});
        log().add({item + ": the pair is repeated, with another value" + about_repeats, item,
                   "latency_ms", "", file_, line});
      }
    }
    clusters.remark(file_, log());
    backends.remark(file_, log());
    return store.finish(file_, log());
  }

  void require_rps() {
    for (const auto& region : draft_.records.regions) {
      if (region.rps == rps_from_periods) {
        draft_.add_located({item_of(region) + ": rps is missing", item_of(region), "rps"});
      }
    }
  }

  void warn_of_bare(const Labels<>& ids, std::string_view kind) {
    const PairTable& table = *draft_.latency;
    const bool regions = &ids == &draft_.regions;
    std::vector<std::string_view> bare;
    for (std::size_t k = 0; k < ids.size(); ++k) {
      bool any = false;
      for (std::size_t n = 0; !any && n < (regions ? table.cluster_count() : table.region_count());
           ++n) {
        any = (regions ? table.get(k, n) : table.get(n, k)).has_value();
      }
      if (!any) {
        bare.push_back(ids[k]);
      }
    }
    if (!bare.empty()) {
      log().warn("labels_absent", file_,
                 "it has no latency for " + how_many(bare.size(), kind) + ", " + listed(bare));
    }
  }

  void join(const JsonNode& root) {
    References<>(draft_).resolve();
    if (demand_.periods.size() > 0) {
      join_demand(std::move(demand_), file_, draft_);
    } else if (!draft_.options.demand_follows) {
      require_rps();
    }
    draft_.latency_file = draft_.route_cost_file = draft_.leg_file = file_;
    if (root.find("backend_latency") != nullptr) {
      draft_.legs = to_legs();
    }
    if (root.find("latency") != nullptr) {
      std::vector<std::size_t> lines;
      draft_.latency = to_table(latency_, lines);
      if (!draft_.latency_model()) {
        warn_of_bare(draft_.regions, "region");
        warn_of_bare(draft_.clusters, "cluster");
      }
    }
    if (!measured_.entries.empty()) {
      std::vector<std::size_t> lines;
      draft_.measured = to_table(measured_, lines);
    }
    if (root.find("route_cost") != nullptr) {
      draft_.route_costs = to_table(route_costs_, draft_.route_cost_lines);
    }
  }

  std::string file_;
  InstanceDraft<> draft_;

  bool lost_ids_ = false;
  Pairs latency_;
  Pairs measured_;
  Pairs route_costs_;
  Legs legs_;
  DemandGrid demand_;
};

} // namespace gwplace::detail

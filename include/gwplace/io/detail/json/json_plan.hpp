// Reads a JSON plan: a whole result, or as little as clusters and their replicas.
#pragma once

#include <algorithm>
#include <cstddef>
#include <istream>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/io/detail/json/json_fields.hpp"
#include "gwplace/io/detail/json/json_outcome.hpp"
#include "gwplace/io/detail/meaning/labels.hpp"
#include "gwplace/io/loaded.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class JsonPlanReader {
public:
  JsonPlanReader(std::string file, const ReadOptions& options)
      : file_(std::move(file)), options_(options) {}

  LoadedPlan read(std::istream& in) {
    const JsonNode root =
        JsonTree<>(in, file_, options_, [&](const auto& open, const JsonNode& element) {
          return take(open, element);
        }).parse();
    require_known_format(root, file_);
    refuse_other_documents(root);
    const std::string item;
    JsonObject<> object(root, item, file_, log_);
    object.child("clusters", Kind::list, Need::required);
    object.child("failovers", Kind::list);
    const bool has_routes = object.child("routes", Kind::list) != nullptr;
    std::optional<double> cost;
    object.get({"cost"}, cost);
    CostBreakdown<> breakdown;
    const JsonNode* const parts = object.child("cost_breakdown", Kind::object);
    if (parts != nullptr) {
      JsonObject<> costs(*parts, parts->key, file_, log_);
      costs.get({"fixed"}, breakdown.fixed);
      costs.get({"replica"}, breakdown.replica);
      costs.get({"traffic"}, breakdown.traffic);
      costs.get({"change"}, breakdown.change);
      costs.get({"latency"}, breakdown.latency);
      costs.refuse_misspelt_keys();
    }
    object.refuse_misspelt_keys();
    log_.throw_if_any();
    return {
        Plan<>(std::move(clusters_), std::move(routes_), std::move(failovers_), breakdown, cost),
        has_routes, cost.has_value() || parts != nullptr, saved_outcome(root, std::move(listed_))};
  }

private:
  using Kind = JsonNode::Kind;

  void refuse_other_documents(const JsonNode& root) const {
    if (root.find("regions") != nullptr && root.find("routes") == nullptr && !log_.ok()) {
      refuse_input(file_, 0, "it holds an instance, and a plan is needed");
    }
    const JsonNode* const status = root.find("status");
    if (status != nullptr && clusters_.empty() && is_one_of(status->text, "infeasible no_plan")) {
      refuse_input(file_, status->line, "it holds no plan: its status is " + shown(status->text),
                   "status");
    }
  }

  bool take(const List<JsonNode>& open, const JsonNode& element) {
    const std::string& key = open.size() > 1 ? open[1].key : open[0].key;
    if (open.size() == 4 && key == "failovers" && open[3].key == "routes") {
      take_route(element, failover_routes_);
      return true;
    }
    if (open.size() != 2) {
      return false;
    }
    require_known_format(open[0], file_);
    if (key == "clusters") {
      take_cluster(element);
    } else if (key == "routes") {
      take_route(element, routes_);
      if (routes_.back().backups.has_value() != routes_.front().backups.has_value()) {
        log_.add({"some routes have backups and some have none; in a steady plan each has the "
                  "key, with [] if its cluster cannot fail",
                  "a route", "backups", "", file_, element.line});
      }
    } else if (key == "failovers") {
      take_failover(element);
    } else if (key == "notes" && element.kind == Kind::text) {
      count_entry(element);
      listed_.notes.push_back(element.text);
    } else if (key == "coded_notes") {
      count_entry(element);
      take_coded_note(element, listed_.coded_notes);
    }
    return true;
  }

  void count_entry(const JsonNode& node) {
    if (++entries_ > options_.limits.max_samples) {
      refuse_past(file_, node.line, "entries", options_.limits.max_samples, "max_samples");
    }
  }

  template <class Counted>
  static void get_counts(JsonObject<>& object, const JsonNode& node, Counted& counted) {
    object.get({"replicas", Need::required, "", &count_range}, counted.replicas);
    object.get({"replicas_by_period", Need::optional, "", &count_range},
               counted.replicas_by_period);
    if (const auto& counts = counted.replicas_by_period; counts && object.ok()) {
      if (const int peak = *std::max_element(counts->begin(), counts->end());
          peak != counted.replicas) {
        object.problem(node,
                       "replicas is " + std::to_string(counted.replicas) +
                           ", but replicas_by_period peaks at " + std::to_string(peak),
                       "replicas");
      }
    }
  }

  /// Sizes need not peak together, so they are added up period by period.
  static std::string fault_in_types(const OpenCluster<>& open) {
    const std::vector<int> all = open.replicas_by_period.value_or(std::vector{open.replicas});
    std::vector<long long> totals(all.size());
    for (const TypeCount& part : open.types.value_or(std::vector<TypeCount>{})) {
      const auto& counts = part.replicas_by_period;
      if (counts && (!open.replicas_by_period || counts->size() != all.size())) {
        return named("type", part.type) + " has replicas for " +
               how_many(counts->size(), "period") +
               ", so the cluster's replicas_by_period needs as many";
      }
      for (std::size_t p = 0; p < all.size(); ++p) {
        totals[p] += counts ? (*counts)[p] : part.replicas;
      }
    }
    for (std::size_t p = 0; p < all.size(); ++p) {
      if (totals[p] > all[p]) {
        return "its types have " + std::to_string(totals[p]) + " replicas, but " +
               (open.replicas_by_period
                    ? "entry " + std::to_string(p + 1) + " of replicas_by_period"
                    : "replicas") +
               ", which counts all sizes, is " + std::to_string(all[p]);
      }
    }
    return "";
  }

  void take_cluster(const JsonNode& node) {
    count_entry(node);
    std::string item = "an entry of clusters";
    JsonObject<> object(node, item, file_, log_);
    OpenCluster<> open{};
    if (object.get({"id", Need::required}, open.id) && object.ok()) {
      item = named("cluster", open.id);
      if (const std::size_t before = ids_.size(); ids_.add(open.id) < before) {
        object.problem(node, "it is repeated", "id");
      }
    }
    get_counts(object, node, open);
    object.get({"load_rps"}, open.load_rps);
    object.get({"reserved", Need::optional, "", &count_range}, open.reserved);
    if (const JsonNode* const types = object.child("types", Kind::list)) {
      bool sound = true;
      for (const JsonNode& entry : types->children) {
        TypeCount& part = (open.types ? *open.types : open.types.emplace()).emplace_back();
        JsonObject<> type(entry, item, file_, log_);
        type.get({"type", Need::required}, part.type);
        get_counts(type, entry, part);
        type.refuse_misspelt_keys();
        sound = sound && type.ok();
      }
      if (const std::string fault = sound && object.ok() ? fault_in_types(open) : "";
          !fault.empty()) {
        object.problem(*types, fault, "types");
      }
    }
    object.refuse_misspelt_keys();
    clusters_.push_back(std::move(open));
  }

  void take_route(const JsonNode& node, std::vector<Route<>>& routes) {
    count_entry(node);
    const std::string item = "a route";
    JsonObject<> object(node, item, file_, log_);
    Route<>& route = routes.emplace_back();
    object.get({"region", Need::required}, route.region);
    object.get({"cluster", Need::required}, route.cluster);
    object.get({"fraction", Need::required}, route.fraction);
    if (!object.get({"latency_ms"}, route.latency_ms)) {
      for (const JsonNode& member : node.children) { // JSON has no infinity, so it is null.
        if (member.key == "latency_ms") {
          route.latency_ms = infinity;
        }
      }
    }
    object.get({"period"}, route.period);
    object.get({"backend"}, route.backend);
    object.get({"estimated"}, route.estimated);
    if (const JsonNode* const backups = object.child("backups", Kind::list)) {
      auto& list = route.backups.emplace();
      for (const JsonNode& entry : backups->children) {
        count_entry(entry);
        const std::string name = "a backup";
        JsonObject<> backup(entry, name, file_, log_);
        backup.get({"cluster", Need::required}, list.emplace_back().cluster);
        backup.get({"fraction", Need::required}, list.back().fraction);
      }
      if (route.period) {
        object.problem(node, "it has backups, so it holds in every period and can have no period",
                       "period");
      }
    }
    object.refuse_misspelt_keys();
  }

  void take_failover(const JsonNode& node) {
    count_entry(node);
    const std::string item = "a failover";
    JsonObject<> object(node, item, file_, log_);
    Failover<>& failover = failovers_.emplace_back();
    object.get({"failure", Need::required}, failover.failure);
    object.child("routes", Kind::list, Need::required);
    failover.routes = std::exchange(failover_routes_, {});
  }

  std::string file_;
  const ReadOptions& options_;
  ReadLog<> log_;
  Labels<> ids_;
  std::size_t entries_ = 0;
  SavedOutcome listed_; ///< Its notes alone.
  std::vector<OpenCluster<>> clusters_;
  std::vector<Route<>> routes_;
  std::vector<Route<>> failover_routes_;
  std::vector<Failover<>> failovers_;
};

} // namespace gwplace::detail

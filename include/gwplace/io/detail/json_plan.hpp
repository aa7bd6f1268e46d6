// Reads a JSON plan: a whole result, or as little as clusters and their replicas.
#pragma once

#include <cstddef>
#include <istream>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/io/detail/json_fields.hpp"
#include "gwplace/io/detail/labels.hpp"
#include "gwplace/model/plan.hpp"

namespace gwplace {

struct LoadedPlan {
  Plan<> plan;
  bool has_routes = false; ///< If not, `route(instance, plan.fleet())` routes and prices it.
  bool has_cost = false;   ///< If not, `make_plan` prices it; until then its cost is 0.
};

namespace detail {

template <class P = Plan<>> class JsonPlanReader {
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
    JsonObject object(root, item, file_, findings_);
    object.child("clusters", Kind::list, Need::required);
    object.child("failovers", Kind::list);
    const bool has_routes = object.child("routes", Kind::list) != nullptr;
    std::optional<double> cost;
    object.get({"cost"}, cost);
    CostBreakdown<> breakdown;
    const JsonNode* const parts = object.child("cost_breakdown", Kind::object);
    if (parts != nullptr) {
      JsonObject costs(*parts, parts->key, file_, findings_);
      costs.get({"fixed"}, breakdown.fixed);
      costs.get({"replica"}, breakdown.replica);
      costs.get({"traffic"}, breakdown.traffic);
      costs.get({"change"}, breakdown.change);
      costs.refuse_misspelt_keys();
    }
    object.refuse_misspelt_keys();
    findings_.throw_if_any();
    return {P(std::move(clusters_), std::move(routes_), std::move(failovers_), breakdown, cost),
            has_routes, cost.has_value() || parts != nullptr};
  }

private:
  using Kind = JsonNode::Kind;

  void refuse_other_documents(const JsonNode& root) const {
    if (root.find("regions") != nullptr && root.find("routes") == nullptr && !findings_.ok()) {
      refuse_input(file_, 0, "it holds an instance, and a plan is needed");
    }
    const JsonNode* const status = root.find("status");
    if (status != nullptr && clusters_.empty() && is_one_of(status->text, "infeasible no_plan")) {
      refuse_input(file_, status->line, "it holds no plan: its status is " + shown(status->text),
                   "status");
    }
  }

  bool take(const std::vector<JsonNode>& open, const JsonNode& element) {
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
    } else if (key == "failovers") {
      take_failover(element);
    }
    return true;
  }

  void count_entry(const JsonNode& node) {
    if (++entries_ > options_.limits.max_samples) {
      refuse_input(file_, node.line,
                   past_limit("entries", options_.limits.max_samples, "max_samples"));
    }
  }

  void take_cluster(const JsonNode& node) {
    count_entry(node);
    std::string item = "an entry of clusters";
    JsonObject object(node, item, file_, findings_);
    OpenCluster<> open{};
    if (object.get({"id", Need::required}, open.id) && object.ok()) {
      item = named("cluster", open.id);
      if (const std::size_t before = ids_.size(); ids_.add(open.id) < before) {
        object.problem(node, "it is repeated", "id");
      }
    }
    object.get({"replicas", Need::required, "", &count_range}, open.replicas);
    object.get({"load_rps"}, open.load_rps);
    if (const JsonNode* const types = object.child("types", Kind::list)) {
      long long total = 0;
      for (const JsonNode& entry : types->children) {
        TypeCount& part = (open.types ? *open.types : open.types.emplace()).emplace_back();
        JsonObject type(entry, item, file_, findings_);
        type.get({"type", Need::required}, part.type);
        type.get({"replicas", Need::required, "", &count_range}, part.replicas);
        total += part.replicas;
      }
      if (total > open.replicas && object.ok()) {
        object.problem(*types,
                       "its types have " + std::to_string(total) + " replicas, but replicas, " +
                           "which counts all sizes, is " + std::to_string(open.replicas),
                       "types");
      }
    }
    object.refuse_misspelt_keys();
    clusters_.push_back(std::move(open));
  }

  void take_route(const JsonNode& node, std::vector<Route<>>& routes) {
    count_entry(node);
    const std::string item = "a route";
    JsonObject object(node, item, file_, findings_);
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
    object.get({"estimated"}, route.estimated);
    object.refuse_misspelt_keys();
  }

  void take_failover(const JsonNode& node) {
    count_entry(node);
    const std::string item = "a failover";
    JsonObject object(node, item, file_, findings_);
    Failover<>& failover = failovers_.emplace_back();
    object.get({"failure", Need::required}, failover.failure);
    object.child("routes", Kind::list, Need::required);
    failover.routes = std::exchange(failover_routes_, {});
  }

  std::string file_;
  const ReadOptions& options_;
  Findings findings_;
  Labels<> ids_;
  std::size_t entries_ = 0;
  std::vector<OpenCluster<>> clusters_;
  std::vector<Route<>> routes_;
  std::vector<Route<>> failover_routes_;
  std::vector<Failover<>> failovers_;
};

} // namespace detail
} // namespace gwplace

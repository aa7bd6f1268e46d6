// JSON documents that the readers and the schemas must agree on.
#pragma once

#include <limits>
#include <string>
#include <vector>

#include "io/folders.hpp"

namespace io_test {

inline constexpr const char* small_json = R"({"latency": [
  {"region": "boston", "cluster": "east", "latency_ms": 9},
  {"region": "boston", "cluster": 7, "latency_ms": null}],
 "format": 1, "comment": "keys may come in any order",
 "regions": [{"id": "boston", "rps": 2500, "sla_ms": 50, "lat": null}],
 "clusters": [
  {"id": "east", "fixed_cost": 72, "replica_cost": 248, "replica_rps": 1200, "max_replicas": 20},
  {"id": 7, "fixed_cost": 60, "replica_cost": 210, "replica_rps": 1200, "max_replicas": 2.0}]})";

inline constexpr const char* bare_plan = R"({"clusters": [{"id": "east", "replicas": 3}]})";

struct BadDocument {
  std::string text;
  std::string message;
};

inline std::vector<BadDocument> bad_instances() {
  const auto with = [](const char* from, const char* to) { return replaced(small_json, from, to); };
  return {
      {with("\"format\": 1", "\"format\": 2"),
       "input:4: its format is 2, but this gwplace reads format 1"},
      {with("\"format\": 1,", ""), "format is missing"},
      {with("72", "null"), "input:7: cluster 'east': fixed_cost is missing"},
      {with("72", "\"72\""), "fixed_cost is '72'; it must be a number"},
      {with("72", "-1"), "fixed_cost is -1; it must be 0, or"},
      {with("2.0", "2.5"), "input:8: cluster '7': max_replicas is 2.5; it must be a whole number"},
      {with("\"rps\": 2500,", ""), "input:5: region 'boston': rps is missing"},
      {with("\"lat\"", "\"alowed\""),
       "the key 'alowed' is unknown; the nearest known key is 'allowed'"},
      {with("\"lat\": null", "\"allowed\": []"), "it must be a list of names that is not empty"},
      {with("\"comment\"", "\"quotas\""), "it must be a list"},
      {with("\"format\"", R"("settings": {"survive": "all"}, "format")"), "survive is 'all'"},
      {with("\"format\"", R"("settings": {"headroom": 0}, "format")"), "headroom is 0"},
      {"[]", "a JSON object is needed"},
      {bare_plan, "regions is missing"}};
}

inline std::vector<BadDocument> bad_plans() {
  return {
      {"{}", "clusters is missing"},
      {R"({"format": 3, "clusters": []})", "it needs a newer gwplace"},
      {replaced(bare_plan, "3", "-3"), "cluster 'east': replicas is -3"},
      {replaced(bare_plan, "replicas", "replica"), "did you mean 'replicas'?"},
      {R"({"clusters": [], "routes": [{"region": "a", "cluster": "b"}]})", "fraction is missing"},
      {replaced(bare_plan, "3", R"(3, "replicas_by_period": [3, -1])"), "entry 2 is -1"},
      {replaced(bare_plan, "3", R"(3, "replicas_by_period": 3)"), "it must be a list of counts"},
      {replaced(bare_plan, "3", R"(3, "reserved": 0.5)"), "cluster 'east': reserved is 0.5"},
      {small_json, "it holds an instance, and a plan is needed"}};
}

/// Not a consistent result, but one with something in every field.
inline Result<> crowded_result() {
  constexpr double infinite = std::numeric_limits<double>::infinity();
  Result<> result;
  result.status = Status::violates;
  result.stop_reason = StopReason::time_limit;
  result.plan =
      Plan<>({{"east", 3, 2500.5, std::vector<TypeCount>{{"large", 1}}}, {"007", 1}},
             {{"boston", "east", 1.0 / 3, 9, "day", true}, {"boston", "007", 2.0 / 3, infinite}},
             {{"east", {{"boston", "007", 1, 70}}}, {"007", {}}}, {72, 744, 0.1, 25});
  result.lower_bound = 800;
  result.violations = {{ViolationKind::latency, "too far", infinite, 50, "boston", "007", "aws",
                        "large", "day", "east"}};
  result.diagnosis = {{{ConflictKind::capacity,
                        "too few",
                        {"boston"},
                        {"east"},
                        {{FixKind::raise_max_replicas, "add one", 4, {}, "east"}},
                        100,
                        "day",
                        "east"}}};
  result.notes = {"a note"};
  result.statistics = {1, 2, 3};
  result.solve_seconds = 0.25;
  return result;
}

/// With all that steady routing and estimates add.
inline Result<> steady_result() {
  using Backups = std::vector<Backup<>>;
  Result<> result;
  result.status = Status::violates;
  result.plan =
      Plan<>({{"east", 3}, {"west", 1}, {"north", 1}},
             {{"boston", "east", 0.75, 9, {}, false, Backups{{"west", 0.25}, {"north", 0.75}}},
              {"boston", "west", 0.25, 70, {}, true, Backups{}}},
             {}, {});
  result.violations = {
      {.kind = ViolationKind::rule, .message = "too few", .rule = "two in the EU"}};
  result.free_routing = {800, 790};
  result.estimates = {0.125, {{"boston", "west", 625, 0.5}}};
  return result;
}

/// With all that backends and autoscaling add. Its two sizes peak apart.
inline Result<> autoscaled_result() {
  using Counts = std::vector<int>;
  Result<> result;
  result.status = Status::feasible;
  result.plan = Plan<>(
      {{"east", 4, 9, std::vector<TypeCount>{{"big", 3, Counts{3, 0}}, {"huge", 2, Counts{0, 2}}},
        Counts{4, 3}, 1}},
      {{"boston", "east", 1, 9, "day", false, {}, "db-us"}}, {}, {1, 2, 3, 4, 5});
  result.without_autoscaling = {20, 19};
  return result;
}

} // namespace io_test

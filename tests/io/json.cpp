#include "gwplace/model/check.hpp"
#include "io/documents.hpp"

namespace io_test {
namespace {

Loaded instance_from(const std::string& text, const ReadOptions& options = {}) {
  return read_json_instance(std::istringstream(text), options);
}

LoadedPlan plan_from(const std::string& text) { return read_json_plan(std::istringstream(text)); }

TEST_CASE("A hand-written JSON instance is read, with a byte-order mark too") {
  const Instance<> expected{{{"east", 72, 248, 1200, 20}, {"7", 60, 210, 1200, 2}},
                            {{"boston", 2500, 50}},
                            {{"boston", "east", 9}}};
  require_same(instance_from(small_json).instance, expected);
  require_same(instance_from(std::string("\xEF\xBB\xBF") + small_json).instance, expected);
  CHECK_THAT(instance_from(small_json).notes.at(0),
             contains("warning: input: it has no latency for 1 cluster, '7'"));
}

TEST_CASE("Bad JSON instances and plans are refused with the line and the cause") {
  for (const BadDocument& bad : bad_instances()) {
    CHECK_THROWS_WITH(instance_from(bad.text), contains(bad.message));
  }
  for (const BadDocument& bad : bad_plans()) {
    CHECK_THROWS_WITH(plan_from(bad.text), contains(bad.message));
  }
}

TEST_CASE("What a schema cannot see is refused too") {
  const auto with = [](const char* from, const char* to) {
    return support::message_of<InputError>(
        [&] { return instance_from(replaced(small_json, from, to)); });
  };
  CHECK_THAT(with("\"lat\": null", "\n\"rps\": 1"),
             contains("input:6: the key 'rps' is repeated; it is first on line 5"));
  CHECK_THAT(with("\"cluster\": \"east\"", "\"cluster\": \"eats\""),
             contains("input:2: cluster 'eats' is unknown; the nearest known id is 'east'"));
  CHECK_THAT(with("7, \"latency_ms\": null", "\"east\", \"latency_ms\": 1"),
             contains("input:3: region 'boston' to cluster 'east': the pair is repeated"));
  CHECK_THAT(with("\"lat\": null", "\"lat\": 1"),
             contains("input:5: region 'boston': lat and lon"));
  CHECK_THAT(with("\"format\"", R"("demand": [{"period": "day", "rps": {}}], "format")"),
             contains("region 'boston' has no demand in period 'day'"));
  CHECK_THAT(with("72", "NaN"), contains("input:7: it is not valid JSON"));
  CHECK_THAT(with("72", "1e999"), contains("it is not valid JSON: number overflow"));
  CHECK_THAT(with("}]}", "}]} x"), contains("it is not valid JSON"));
  CHECK_THROWS_WITH(instance_from(to_json(crowded_result()).dump()), contains("it holds a plan"));
}

TEST_CASE("A later format is the only thing that is said of a file, wherever the key stands") {
  std::string text = R"({"clusters": [)";
  for (int k = 0; k < 50; ++k) {
    text += "{},";
  }
  CHECK_THROWS_WITH(
      instance_from(text + R"({}], "format": 2})"),
      "input:1: its format is 2, but this gwplace reads format 1; it needs a newer gwplace");
}

TEST_CASE("Deep nesting and huge values are refused at their limits") {
  CHECK_THROWS_WITH(plan_from(std::string(1'000'000, '[')), contains("max_depth"));
  CHECK_THROWS_WITH(
      instance_from("{\"a\": \"" + std::string(300'000, 'x'), {.limits = {.max_row_bytes = 100}}),
      contains("max_row_bytes"));
  CHECK_THROWS_WITH(instance_from(small_json, {.limits = {.max_pairs = 1}}), contains("max_pairs"));
}

TEST_CASE("A result has the documented keys, at full precision") {
  const Instance<> instance = instance_from(small_json).instance;
  Result<> result = evaluate(instance, make_plan(instance, {{"east", 3}}, {{"boston", "east", 1}}));
  result.lower_bound = 408;
  CHECK(
      to_json(result).dump() ==
      R"({"format":1,"status":"feasible","stop_reason":"completed","cost":816.0,"lower_bound":408.0,)"
      R"("gap":0.5,"solve_seconds":0.0,)"
      R"("cost_breakdown":{"fixed":72.0,"replica":744.0,"traffic":0.0,"change":0.0},)"
      R"("clusters":[{"id":"east","replicas":3,"load_rps":2500.0}],)"
      R"("routes":[{"region":"boston","cluster":"east","fraction":1.0,"latency_ms":9.0}],)"
      R"("failovers":[],"violations":[],"diagnosis":null,"notes":[],"coded_notes":[],)"
      R"("statistics":{"variables":0,"rows":0,"nodes":0}})");
  const auto crowded = to_json(crowded_result());
  CHECK(
      crowded["violations"][0].dump() ==
      R"({"kind":"latency","message":"too far","region":"boston","cluster":"007","provider":"aws",)"
      R"("type":"large","period":"day","failure":"east","actual":null,"limit":50.0})");
  CHECK(crowded["diagnosis"]["conflicts"][0]["fixes"][0].dump() ==
        R"({"kind":"raise_max_replicas","message":"add one","cluster":"east","value":4.0})");
}

TEST_CASE("A streamed document has the bytes of a dumped one") {
  using Json = nlohmann::ordered_json;
  Result<> large; // More numbers and text than the writer holds at once, and ids to escape.
  std::vector<Route<>> routes{{"a\"b\\c\n\x7F", "caf\xC3\xA9", 0.0, -0.0, "caf\xE9"}};
  for (int k = 1; k < 70'000; ++k) {
    routes.push_back({"boston", "east", 1.0 / k, 9});
  }
  large.plan = Plan<>({}, routes, {}, {});
  JsonWriter<> writer;
  for (const Result<>& result :
       {Result<>{}, crowded_result(), steady_result(), autoscaled_result(), large}) {
    const auto around = [](const Json& inner) {
      return Json{{"sets", {{{"result", inner}}, Json::object()}}, {"\t", true}};
    };
    std::ostringstream out;
    writer.write(out, around(writer.outline(result)));
    const bool same =
        out.str() ==
        around(to_json(result)).dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
    CHECK(same);
  }

  const Instance<> instance = instance_from(small_json).instance;
  const Result<> routed =
      evaluate(instance, make_plan(instance, {{"east", 3}}, {{"boston", "east", 1}}));
  std::ostringstream out;
  write_json_result(out, instance, routed);
  CHECK(out.str() == to_json(instance, routed).dump(2) + "\n");
}

TEST_CASE("A result or a plan opens as the same plan, whatever else was added to it") {
  const Result<> result = crowded_result();
  auto extended = to_json(result);
  extended["changes"] = {{"routes", {1, 2}}};
  for (const auto& json : {extended, to_json(result.plan.value())}) {
    const LoadedPlan loaded = plan_from(json.dump(2));
    CHECK((loaded.plan == result.plan));
    CHECK(loaded.has_routes);
    CHECK(loaded.has_cost);
  }
}

TEST_CASE("A plan of only clusters says that it lacks routes and a cost") {
  const LoadedPlan loaded = plan_from(bare_plan);
  CHECK(loaded.plan.replicas("east") == 3);
  CHECK_FALSE(loaded.has_routes);
  CHECK_FALSE(loaded.has_cost);
  CHECK(plan_from(R"({"clusters": [], "routes": [], "cost": 0})").has_routes);
}

TEST_CASE("A result without a plan does not open as an empty fleet, nor a slip as a bare one") {
  CHECK_THROWS_WITH(plan_from(to_json(Result<>{}).dump()),
                    contains("it holds no plan: its status is 'no_plan'"));
  CHECK_THROWS_WITH(plan_from(R"({"clusters": [], "route": []})"),
                    contains("did you mean 'routes'?"));
  CHECK_THROWS_WITH(
      plan_from(replaced(bare_plan, "3", R"(3, "types": [{"type": "big", "replicas": 4}])")),
      contains("its types have 4 replicas"));
}

} // namespace
} // namespace io_test

// Notes as data: from the readers, and through a saved result.
#include <sstream>

#include "folders.hpp"
#include "gwplace/io/json.hpp"
#include "gwplace/io/prometheus.hpp"

namespace io_test {
namespace {

Instance<> one_pair() {
  return {{{"east", 72, 248, 1200, 20}}, {{"boston", 2500, 50}}, {{"boston", "east", 9.0}}};
}

Result<> one_route(const Instance<>& instance) {
  return evaluate(instance, make_plan(instance, {{"east", 3}}, {{"boston", "east", 1}}));
}

Result<> reopened(const nlohmann::ordered_json& json) {
  const LoadedPlan saved = read_json_plan(std::istringstream(json.dump()));
  return restore_outcome(one_pair(), saved, evaluate(one_pair(), saved.plan));
}

TEST_CASE("A reader's strings are its coded notes, with the warnings first") {
  Loaded loaded = load(edited("clusters.csv", "replicas\n", "replicas,team,min_replics\n"));
  REQUIRE(loaded.coded_notes.size() == loaded.notes.size());
  for (std::size_t k = 0; k < loaded.notes.size(); ++k) {
    CHECK(loaded.notes[k] == to_string(loaded.coded_notes[k]));
  }
  CHECK(loaded.coded_notes.at(0).code == "column_misspelt");
  CHECK(loaded.coded_notes.at(0).severity == Severity::warning);
  CHECK(loaded.coded_notes.at(1).code == "column_ignored");
  CHECK(loaded.coded_notes.at(1).severity == Severity::info);
  auto& [instance, notes] = loaded;
  CHECK(&instance == &loaded.instance);
  CHECK(&notes == &loaded.notes);
}

TEST_CASE("A saved result keeps its coded notes, and strings that were added alone") {
  Result<> result = one_route(one_pair());
  result.notes.emplace_back("warning: by hand");
  const Note own{"freeze", Severity::info, "the placeholder image ships on Friday"};
  add_note(result, own);
  const auto json = to_json(one_pair(), result);
  CHECK(json["coded_notes"][0].dump() ==
        R"({"code":"uncoded","severity":"warning","text":"by hand"})");
  CHECK(reopened(json).notes == result.notes);
  CHECK(reopened(json).coded_notes ==
        std::vector<Note>{{"uncoded", Severity::warning, "by hand"}, own});
}

TEST_CASE("A result with strings alone, or with faulty coded notes, opens whole") {
  auto json = to_json(one_pair(), one_route(one_pair()));
  json["notes"] = {"warning: old", "placeholders stand for rps in 1 of 1 clusters", "plain"};
  json.erase("coded_notes");
  for (const char* coded :
       {"null", "7", R"([1, {"code": "a", "severity": "fatal", "text": "plain"}])"}) {
    const LoadedPlan saved = read_json_plan(std::istringstream(json.dump()));
    CHECK(saved.outcome.value().notes.size() == 3);
    CHECK(saved.outcome.value().coded_notes.at(1).code == "placeholders");
    // The instance has no placeholders now.
    CHECK(reopened(json).coded_notes == std::vector<Note>{{"uncoded", Severity::warning, "old"},
                                                          {"uncoded", Severity::info, "plain"}});
    json["coded_notes"] = nlohmann::ordered_json::parse(coded);
  }
  CHECK(reopened(json).notes == std::vector<std::string>{"warning: old", "plain"});
  CHECK(reopened(json).coded_notes.at(1).code == "uncoded");
}

TEST_CASE("A series hands its notes on") {
  DemandSeries series{{"boston"}, {0}, {{5.0}}, {"from our cache"}};
  add_note(series, {"stale", Severity::warning, "a day old"});
  const Loaded loaded = with_period_demand(one_pair(), series);
  REQUIRE(loaded.coded_notes.size() == 3);
  CHECK(loaded.coded_notes[0].code == "stale");
  CHECK(loaded.notes[1] == "from our cache");
  CHECK(loaded.coded_notes[2].code == "demand_source");
}

TEST_CASE("A plan's labels take the instance's spelling") {
  LoadedPlan saved =
      read_json_plan(std::istringstream(R"({"clusters": [{"id": "EAST", "replicas": 3}]})"));
  CHECK(match_labels(one_pair(), saved).at(0).code == "label_matched");
  CHECK(saved.plan.replicas("east") == 3);
}

TEST_CASE("A passed limit is named as data, and in what()") {
  try {
    (void)load(clean_files(), {.limits = {.max_pairs = 1}});
    FAIL("it was read");
  } catch (const InputError& error) {
    CHECK(error.problems().at(0).limit == "max_pairs");
    CHECK(error.problems().at(0).message == "there are over 1 pairs, which is the limit");
    CHECK_THAT(error.what(), contains("which is the limit (max_pairs)"));
  }
}

} // namespace
} // namespace io_test

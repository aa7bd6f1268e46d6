// What a host needs for pages of its own: rows, cautions and wording.
#include "fixtures.hpp"
#include "gwplace/analysis/compare.hpp"
#include "gwplace/output/review.hpp"
#include "gwplace/output/route53.hpp"
#include "gwplace/output/route_use.hpp"
#include "gwplace/output/rule_use.hpp"
#include "gwplace/output/wording.hpp"
#include "gwplace/search_placer.hpp"

namespace row_tests {

using namespace gwplace;

TEST_CASE("A route's share is of the requests of all periods") {
  const Instance<> instance = fixtures::shop().with_periods(
      {{"day", {{"boston", 900}, {"oslo", 0}}}, {"night", {{"boston", 100}, {"oslo", 0}}}});
  const auto uses = route_use(
      instance, make_plan(instance, {{"east", 1}, {"west", 1}},
                          {{"boston", "west", 1, 0, "day"}, {"boston", "east", 1, 0, "night"}}));
  REQUIRE(uses.size() == 2);
  CHECK(uses[0].cluster == "west");
  CHECK(uses[0].fraction == Approx(0.9));
  CHECK(uses[0].region_peak_rps == 900);
  CHECK(uses[1].latency_ms == 10);
}

TEST_CASE("A fleet is slack, tight or broken against each bound") {
  const Instance<> instance = fixtures::shop().with_setting(&Settings<>::max_clusters, 2);
  CHECK(rule_use(instance, {{"east", 1}}).at(0).state == RuleState::slack);
  CHECK(rule_use(instance, {{"east", 1}, {"no", 1}}).at(0).state == RuleState::tight);
  const RuleUse broken = rule_use(instance, fixtures::shop_plan(instance).fleet()).at(0);
  CHECK(broken.state == RuleState::broken);
  CHECK(broken.bound == "at most 2");
}

TEST_CASE("A review finds idle settings, changing weights and estimates") {
  const Instance<> instance = fixtures::shop();
  Result<> result = evaluate(instance, fixtures::shop_plan(instance));
  CHECK(review(instance).empty());
  CHECK(review(instance, result).empty());
  CHECK(review(instance.with_autoscale()).at(0).code == "idle_setting");
  CHECK(review(instance.with_survival(Survive::cluster), result).at(0).code == "weights_change");
  result.estimates = {0.25, {}};
  CHECK_THAT(review(instance, result).at(0).text, support::contains("25.0%"));
}

TEST_CASE("An export's two lists of strings are its coded notes") {
  const Export made = export_route53(fixtures::shop(), fixtures::shop_plan(fixtures::shop()));
  fixtures::Names warnings;
  fixtures::Names notes;
  for (const Note& note : made.coded_notes) {
    (note.severity == Severity::warning ? warnings : notes).push_back(note.text);
  }
  CHECK(made.coded_notes.at(0).code == "placeholder_option");
  CHECK(warnings == made.warnings);
  CHECK(notes == made.notes);
  CHECK(made.files.at(0).text.substr(0, 100).find(export_mark) != std::string::npos);
  CHECK(route53_batch_name("dns.json", 1) == "dns-2.json");
}

TEST_CASE("A refusal is worded for C++ and for a planner") {
  Settings<> settings = fixtures::shop().settings();
  settings.autoscale = true;
  const auto scaling = fixtures::shop().with_settings(settings).with_periods(
      {{"day", {{"boston", 1000}, {"oslo", 500}}}, {"night", {{"boston", 100}, {"oslo", 50}}}});
  const auto row = compare(scaling, {{"search", SearchPlacer<>{}}}).rows.at(0);
  CHECK(row.refusal == "SearchPlacer does not support autoscale; the exact solver does");
  CHECK(row.plain_refusal == "the search solver does not support autoscale; the exact solver does");
  CHECK(UnsupportedError("no").plain_message() == "no");
}

TEST_CASE("A range is rounded outward, and a hint is only for a slip") {
  CHECK(wording::money_range(CostDifference<>{5, 1.239, 12.401, false}, "$") ==
        "from $1.23 to $12.41");
  CHECK(wording::spelling_hint("eats", fixtures::Names{"east", "north"}) ==
        "; the nearest known id is 'east'");
  CHECK(wording::spelling_hint("tokyo", fixtures::Names{"east"}).empty());
}

} // namespace row_tests

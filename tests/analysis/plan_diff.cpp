#include "gwplace/analysis/plan_diff.hpp"

#include "analysis/common.hpp"
#include "analysis/three_sites.hpp"

namespace analysis_tests {
namespace {

std::string moves_of(const PlanDiff<>& found) {
  std::string text;
  for (const auto& move : found.moves) {
    text += move.region + ":" + move.from + ">" + move.to + "=" +
            std::to_string(std::lround(move.rps)) + " ";
  }
  return text;
}

TEST_CASE("a diff prices both plans today, and says whose traffic moves where") {
  const auto then = three_sites(0, 0, 0);
  const Plan<> old_plan = make_plan(then, {{"a", 1}}, {{"x", "a", 1}, {"y", "a", 1}});
  const auto today = then.with_demand_scale(2).with_cluster({"a", 10, 150, 1000, 9});
  const Plan<> new_plan = make_plan(today, {{"a", 2}, {"b", 1}, {"c", 1}},
                                    {{"x", "a", 0.9}, {"x", "c", 0.1}, {"y", "b", 1}});
  const PlanDiff<> found = diff(today, old_plan, new_plan);
  CHECK(found.before.status == Status::violates);
  CHECK(found.before.plan->cost() == 160);
  CHECK(found.after.ok());
  CHECK(found.after.plan->cost() == 530);
  CHECK((found.changes == std::vector<Change<>>{{ChangeKind::open, "b", 0, 1},
                                                {ChangeKind::open, "c", 0, 1},
                                                {ChangeKind::scale, "a", 1, 2}}));
  CHECK(moves_of(found) == "y:a>b=800 x:a>c=120 ");
  CHECK(found.moved_share.value() == Approx(920.0 / 2000));
  CHECK(evaluate(with_current_plan(today, old_plan).instance, new_plan).moved_share.value() ==
        Approx(920.0 / 2000));
  CHECK(diff(today, new_plan, new_plan).moved_share == 0);
}

TEST_CASE("a cluster that has gone is closed and its traffic moves, but a new region's does not") {
  const auto today = three_sites(0, 0, 0);
  const Plan<> old_plan({{"a", 1}, {"c", 1}, {"old", 4}},
                        {{"x", "a", 0.25}, {"x", "old", 0.75}, {"w", "old", 1}}, {}, {});
  const Plan<> new_plan = make_plan(today, {{"b", 1}, {"c", 1}}, {{"x", "b", 1}, {"y", "c", 1}});
  const PlanDiff<> found = diff(today, old_plan, new_plan);
  CHECK(moves_of(found) == "x:old>b=450 x:a>b=150 ");
  CHECK(found.moved_share.value() == Approx(0.6));
  CHECK((found.changes.back() == Change<>{ChangeKind::close, "old", 4, 0}));
  CHECK(found.before.ok());
  CHECK(has_note(found.before.coded_notes, "earlier_plan_differs"));
  CHECK_THROWS_AS(diff(today, new_plan, old_plan), InputError);
}

TEST_CASE("a diff takes a host's own types") {
  const Instance<float, int> instance{
      {{1, 1, 1, 10, 9}, {2, 1, 1, 10, 9}}, {{7, 10, 50}}, {{7, 1, 5.0F}, {7, 2, 6.0F}}};
  const auto before = make_plan(instance, {{1, 1}, {2, 1}}, {{7, 1, 0.3F}, {7, 2, 0.7F}});
  const auto found = diff(instance, before, make_plan(instance, {{1, 2}}, {{7, 1, 1.0F}}));
  CHECK(found.before.ok());
  CHECK(found.moves.at(0).from == 2);
  CHECK(found.moved_share.value() == Approx(0.7));
}

} // namespace
} // namespace analysis_tests

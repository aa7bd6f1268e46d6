// Slips that a host's author can make in C++, and that must not pass in silence.
#include <charconv>
#include <random>

#include "gwplace/instance.hpp"
#include "gwplace/search_placer.hpp"
#include "support/catch.hpp"

namespace trap_tests {

using namespace gwplace;
using Notes = std::vector<std::string>;

Instance<> boston() {
  return {{{"east", 72, 248, 1200, 20}, {"west", 60, 210, 1200, 20}},
          {{"boston", 2500, 80}},
          {{"boston", "east", 9.0}, {"boston", "west", 70.0}}};
}

TEST_CASE("with_setting changes one setting, keeps the others, and validates it") {
  const Instance<> safe = boston().with_survival(Survive::cluster).with_headroom(0.5);
  CHECK(safe.with_setting(&Settings<>::max_clusters, 5).settings() ==
        Settings<>{.headroom = 0.5, .survive = Survive::cluster, .max_clusters = 5});
  CHECK(safe.with_setting(&Settings<>::max_clusters, 5)
            .with_setting(&Settings<>::max_clusters, {})
            .settings() == safe.settings());
  CHECK_THROWS_WITH(safe.with_setting(&Settings<>::headroom, 2),
                    support::contains("headroom is 2"));
}

TEST_CASE("A field that was left at 0 is a warning in every result") {
  CHECK(SearchPlacer<>{}.solve(boston()).notes.empty());
  const Instance<> idle = boston().with_region({"boston", 0, 80});
  CHECK(SearchPlacer<>{}.solve(idle).notes ==
        Notes{"warning: rps is 0 for region 'boston', so nothing is planned for its traffic"});
  CHECK(SearchPlacer<>{}.solve(idle.with_periods({{"day", {{"boston", 5}}}})).notes.empty());

  const Instance<> free =
      boston().with_clusters({{"east", 72, 0, 1200, 20}, {"west", 60, 0, 1200, 20}});
  const Result<> result = SearchPlacer<>{}.solve(free);
  CHECK(result.notes == Notes{"warning: replica_cost is 0 for cluster 'east' and 1 more, so its "
                              "replicas count as free"});
  CHECK(evaluate(free, *result.plan).notes == result.notes);
  CHECK(SearchPlacer<>{}.solve(boston().with_cluster({"west", 60, 210, 1200, 0})).notes ==
        Notes{"warning: max_replicas is 0 for cluster 'west', so it can run no replica"});
}

TEST_CASE("Without a period, a fraction is the mean over the periods that have demand") {
  const Instance<> instance = boston().with_periods(
      {{"a", {{"boston", 9}}}, {"b", {{"boston", 5}}}, {"idle", {{"boston", 0}}}});
  const Plan<> plan = make_plan(instance, {{"east", 1}, {"west", 1}},
                                {{"boston", "east", 1, 0, "a"},
                                 {"boston", "east", 0.5, 0, "b"},
                                 {"boston", "west", 0.5, 0, "b"}});
  CHECK(plan.fraction("boston", "east") == 0.75);
  CHECK(plan.fraction("boston", "west") == 0.25);
  CHECK(plan.fraction("boston", "west", "b") == 0.5);
  CHECK(plan.fraction("boston", "east", "idle") == 0);
}

#ifdef __cpp_lib_to_chars
TEST_CASE("The stand-in for from_chars reads every text as from_chars does") {
  std::vector<std::string> texts{"inf",
                                 "-Infinity",
                                 "infix",
                                 "NaN",
                                 "1e400",
                                 "1e-400",
                                 "0e999999999999",
                                 "-0",
                                 "4.9406564584124654e-324",
                                 "1.7976931348623157e308",
                                 "9007199254740993",
                                 "0x10",
                                 " 1"};
  std::mt19937 random(1);
  for (int k = 0; k < 50'000; ++k) {
    std::string& text = texts.emplace_back();
    while (text.size() < 30 && random() % 12 != 0) {
      text += "01234567890123456789..eE-+,"[random() % 27];
    }
  }
  for (const std::string& text : texts) {
    double ours = 7;
    double theirs = 7;
    const auto read = detail::read_double_with_strtod(text, ours);
    const auto truth = std::from_chars(text.data(), text.data() + text.size(), theirs);
    if (read != truth || detail::exact_text(ours) != detail::exact_text(theirs)) {
      FAIL("'" << text << "' is read as " << ours << ", not " << theirs);
    }
  }
  SUCCEED();
}
#endif

} // namespace trap_tests

// What `<<` prints, on a stream and in Catch2's failures.
#include <sstream>

#include "gwplace/instance.hpp"
#include "gwplace/search_placer.hpp"
#include "support/catch.hpp"

namespace print_tests {

using namespace gwplace;

template <class T> std::string shown(const T& value) {
  std::ostringstream out;
  out << value;
  CHECK(Catch::StringMaker<T>::convert(value) == out.str());
  return out.str();
}

Instance<> boston(double sla_ms) {
  return {{{"east", 72, 248, 1200, 20}}, {{"boston", 2500, sla_ms}}, {{"boston", "east", 9.0}}};
}

TEST_CASE("Statuses, plans and results print") {
  Result<> result = SearchPlacer<>{}.solve(boston(50));
  CHECK(shown(result.status) == "optimal");
  CHECK(shown(*result.plan) == "plan (cost 816: east 3)");
  CHECK(shown(result) == "optimal (cost 816: east 3)");
  CHECK(shown(check(boston(50), *result.plan)) == "valid (cost 816)");
  result.status = Status::feasible;
  result.stop_reason = StopReason::time_limit;
  result.lower_bound = 800;
  result.notes = {"a remark"};
  CHECK(shown(result) ==
        "feasible (cost 816: east 3), lower bound 800, stopped: time_limit\na remark");
}

TEST_CASE("Fleets print, with any type of id") {
  std::ostringstream out;
  out << Fleet<int>{{7, 3}, {8, 2, "large", std::vector{2, 1}}};
  CHECK(out.str() == "{7 3, 8 large 2 (by period 2, 1)}");
  CHECK_THAT(Catch::StringMaker<Fleet<>>::convert({{"east", 3}}), support::contains("east 3"));
}

TEST_CASE("Violations and diagnoses print with their items") {
  const Result<> late =
      evaluate(boston(5), make_plan(boston(5), {{"east", 3}}, {{"boston", "east", 1}}));
  const std::string fault =
      "latency: region 'boston' goes to cluster 'east' at 9 ms, over its limit of 5 ms";
  CHECK(shown(late.violations.at(0)) == fault);
  CHECK(shown(late) == "violates (cost 816: east 3)\n" + fault);

  Result<> many = late;
  many.violations.resize(7435, late.violations[0]);
  CHECK(shown(many).ends_with(fault + "\nand 7425 more"));

  const Result<> none = SearchPlacer<>{}.solve(boston(5));
  CHECK(shown(none) == "infeasible\n" + shown(none.diagnosis.value()));
  CHECK_THAT(shown(none), support::contains("no_eligible_cluster: region 'boston'") &&
                              support::contains("\n  fix: "));
}

} // namespace print_tests

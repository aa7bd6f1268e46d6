// Instances that are hard on the arithmetic. Each optimum is from HiGHS on the textbook model.
#include <cstddef>
#include <string>
#include <vector>

#include "gwplace/io/json.hpp"
#include "midsize/instances.hpp"
#include "support/catch.hpp"
#include "support/solvers.hpp"

namespace hard_cases {

using namespace gwplace;

Instance<> load(const std::string& name) {
  return read_instance(support::source_dir() / "tests/placers/cases" / (name + ".json")).instance;
}

/// Each backend proves the optimum, in several orders of the rows. A stall shows as many nodes; the
/// time limit only ends it.
void expect_proof(const std::string& name, double optimum,
                  const std::vector<Backend>& backends = {Backend::automatic, Backend::cbc}) {
  const Instance<> given = load(name);
  for (std::size_t way = 0; way < 4; ++way) {
    const Instance<> instance = way == 0 ? given : midsize::shuffled(given, way);
    for (const Backend backend : backends) {
      INFO(name << " in order " << way << (backend == Backend::cbc ? " on CBC" : ""));
      const Result<> result =
          support::solve_exact(instance, {.time_limit = Seconds{60}, .backend = backend});
      REQUIRE(result.status == Status::optimal);
      CHECK(result.plan->cost() == Approx(optimum).epsilon(2e-10));
      CHECK(result.statistics.nodes < (backend == Backend::cbc ? 20'000U : 2000U));
    }
  }
}

TEST_CASE("A Hall set of a failure is not mistaken for one of normal operation") {
  expect_proof("hash-clash-small", 184582);
  expect_proof("hash-clash", 578865);
}

TEST_CASE("A sliver that feasibility forgives is neither priced nor routed on a dear route") {
  expect_proof("false-optimal-sliver", 2573.7558);
}

TEST_CASE("A tiny region beside a forbidding price hides no cheaper plan from CBC") {
  expect_proof("false-optimal-on-cbc", 1000000826.647);
}

TEST_CASE("Routes of forbidding cost neither stall the tree nor leave it without a plan") {
  expect_proof("dear-routes-small", 2900.64);
  expect_proof("dear-routes", 9133.3056);
  expect_proof("dear-routes-no-plan", 325000000009017.6);
}

TEST_CASE(
    "Sizes of one capacity and price do not make the tree share out their total in every way") {
  expect_proof("tied-prices", 11477.654, {Backend::automatic});
  expect_proof("many-replicas", 1996520.0817, {Backend::automatic});
}

} // namespace hard_cases

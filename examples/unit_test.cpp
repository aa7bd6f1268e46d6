// Unit tests for placement logic, in Catch2 2 or 3. gwplace/testing.hpp suits any framework.
#include <gwplace/catch2_matchers.hpp>
#include <gwplace/testing.hpp>
#if __has_include(<catch2/catch_all.hpp>)
#include <catch2/catch_all.hpp>
#endif

#include "nearest_placer.hpp"

using namespace gwplace::testing;

TEST_CASE("Regions that are far apart each get their own cluster") {
  const auto instance = Builder()
                            .cluster("east", 70, 200) // Fixed cost, and cost of a replica.
                            .cluster("west", 70, 200)
                            .region("boston", 1500, 40, {10, 70}) // rps, limit, latencies.
                            .region("seattle", 700, 40, {70, 10})
                            .build();
  const auto result = NearestPlacer{}.solve(instance);
  CHECK_THAT(result, is_optimal_for(instance));
  CHECK_THAT(result, costs(740));
  CHECK_THAT(result, runs("east", 2));
  CHECK_THAT(result, serves("seattle", {"west"}));
}

TEST_CASE("Too much demand for the nearest cluster is reported") {
  const auto instance = Builder().cluster("east", 70, 200, 1000, 2).region("boston", 5000).build();
  CHECK_THAT(NearestPlacer{}.solve(instance),
             breaks(instance, gwplace::ViolationKind::max_replicas));
}

TEST_CASE("On random instances, the placer never claims more than is true") {
  const auto report = check_conformance(NearestPlacer{}, {.promise = Promise::honest});
  INFO(report.message()); // On failure: the smallest instance that fails, as C++.
  CHECK(report.ok());
}

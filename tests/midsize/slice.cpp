// The first few mid-size cases of each group. bench/midsize runs any number, and times them.
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <utility>
#include <vector>

#include "midsize/trial.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"

namespace midsize {

/// A stall shows as many nodes; the limit on time only ends it.
Claim expect_proof(const Instance<>& instance) {
  const Claim claim = solve_within(instance, 60);
  REQUIRE(claim.proved());
  CHECK(claim.nodes < 5000);
  return claim;
}

bool has_peer() {
  if (CbcProgram::is_installed()) {
    return true;
  }
  if (const char* required = std::getenv("GWPLACE_REQUIRE_TOOLS");
      required != nullptr && *required != '\0') {
    FAIL("cbc is not installed, and GWPLACE_REQUIRE_TOOLS is set");
  }
  WARN("skipped in part: cbc is not installed");
  return false;
}

TEST_CASE("Mid-size optima hold under shuffled rows, and cbc finds nothing cheaper") {
  const bool peer = has_peer();
  std::size_t with_plan = 0;
  const std::uint64_t seeds = support::cases(2);
  for (std::size_t g = 0; g < group_names.size(); ++g) {
    for (std::uint64_t k = 0; k < seeds; ++k) {
      const std::uint64_t seed = support::first_seed() + k;
      INFO(group_names[g] << ", seed " << seed);
      const Instance<> instance = draw_case(static_cast<Group>(g), seed).instance;
      const Claim claim = expect_proof(instance);
      CHECK(disagreement(claim, expect_proof(shuffled(instance, seed))).empty());
      with_plan += claim.cost < no_cost ? 1U : 0U;
      if (peer && k % 2 == 0) {
        CHECK(review(instance, claim, CbcProgram(instance), 0.1).finding != Finding::refuted);
      }
    }
  }
  CHECK(2 * with_plan > group_names.size() * seeds);
}

TEST_CASE("Many replicas at tied or nearly tied prices do not stall the tree") {
  for (const auto& [group, seed] : {std::pair(Group::periods, 54U), std::pair(Group::floors, 59U),
                                    std::pair(Group::traffic, 55U)}) {
    const Instance<> instance = draw_case(group, seed).instance;
    CHECK(disagreement(expect_proof(instance), expect_proof(shuffled(instance, 1))).empty());
  }
}

TEST_CASE("Commitments are no cliff, and those of whole caps are replicas that cost nothing") {
  const Instance<> instance = draw_case(Group::periods, 54).instance;
  std::vector<Cluster<>> committed = instance.clusters();
  std::vector<Cluster<>> free = instance.clusters();
  for (std::size_t j = 0; j < committed.size(); j += 3) {
    committed[j].committed_replicas = committed[j].max_replicas;
    free[j].replica_cost = 0;
  }
  CHECK(disagreement(expect_proof(instance.with_clusters(committed)),
                     expect_proof(instance.with_clusters(free)))
            .empty());
  for (Cluster<>& cluster : committed) {
    cluster.committed_replicas = cluster.max_replicas / 10;
  }
  expect_proof(instance.with_clusters(committed));
}

TEST_CASE("An optimum that pays for forbidding routes is proved in few nodes") {
  for (const std::uint64_t seed : {43U, 87U}) {
    const Instance<> instance =
        with_forbidding_routes(draw_case(Group::plain, seed).instance, seed);
    const Claim claim = expect_proof(instance);
    CHECK(claim.cost > 1e12);
    CHECK(disagreement(claim, expect_proof(shuffled(instance, 1))).empty());
  }
}

TEST_CASE("The trial catches a false optimum and a false claim that there is no plan") {
  const Instance<> instance = draw_case(Group::plain, 0).instance;
  const Claim truth = expect_proof(instance);
  for (const double cost : {1.2 * truth.cost, no_cost}) {
    const Claim wrong{cost, cost};
    CHECK_FALSE(disagreement(wrong, truth).empty());
    if (has_peer()) {
      CHECK(review(instance, wrong, CbcProgram(instance), 1).finding == Finding::refuted);
    }
  }
}

TEST_CASE("Shuffling moves the rows and keeps each pair's latency") {
  const Instance<> given = draw_case(Group::traffic, 0).instance;
  const Instance<> moved = shuffled(given, 1);
  CHECK(moved.clusters() != given.clusters());
  CHECK(moved.regions() != given.regions());
  CHECK(moved.latency_ms("r3", "c5") == given.latency_ms("r3", "c5"));
}

} // namespace midsize

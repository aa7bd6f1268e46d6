// Shared trees and forbidding routes, in the engine's self-check build.
#include <cstddef>
#include <cstdint>

#include "gwplace/detail/methods/free/fleet_solver.hpp"
#include "gwplace/testing/oracle.hpp"
#include "gwplace/testing/random_instance.hpp"
#include "midsize/instances.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"

namespace checked_tree {

using namespace gwplace;
using namespace gwplace::detail;

static_assert(self_check);

const testing::Features features{
    .survival = true, .egress = true, .min_replicas = true, .latency_target = true};

/// Three workers must find the optimum of one. Returns how many rounds they took.
std::size_t rounds_when_shared(const Instance<>& instance, std::uint64_t seed) {
  const Deadline never;
  const View& view = view_of(instance);
  const auto best = solve_fleet(view, {}, never).counts;
  if (!best) {
    return 0;
  }
  Problem whole = formulate(view);
  if (view.has_route_costs()) {
    add_traffic(view, whole);
  }
  Problem problem = usable_part(whole);
  problem.debug_solution = priced_afresh(problem, problem.to_point(*best));
  ComponentSolver<> solver(problem, never, seed);
  std::size_t rounds = 0;
  for (; !solver.proved(); ++rounds) {
    while (solver.workers() < 3) {
      solver.add_worker();
    }
    for (std::size_t worker = 0; worker < solver.workers(); ++worker) {
      solver.advance(worker, 5000);
    }
    solver.end_round();
  }
  CHECK(solver.incumbent().cost() == Approx(problem.debug_solution.value().cost).epsilon(1e-9));
  return rounds;
}

TEST_CASE("Workers that share nodes and cuts in short rounds lose no optimum") {
  std::size_t rounds = 0;
  std::size_t priced_rounds = 0;
  for (std::uint64_t k = 0; k < support::cases(8); ++k) {
    const std::uint64_t seed = support::first_seed() + k;
    CAPTURE(seed);
    rounds += rounds_when_shared(midsize::draw_case(midsize::Group::plain, seed).instance, seed);
    const auto priced = testing::random_instance(seed, {14, 16, 12, features, 0.5});
    priced_rounds += rounds_when_shared(priced, seed);
    priced_rounds += rounds_when_shared(midsize::with_forbidding_routes(priced, seed), seed);
  }
  CHECK(rounds > 10 * support::cases(8));
  CHECK(priced_rounds > 10 * support::cases(8));
}

TEST_CASE("Confining demand to routes that are not forbidding keeps the optimum") {
  for (std::uint64_t k = 0; k < support::cases(60); ++k) {
    const std::uint64_t seed = support::first_seed() + k;
    CAPTURE(seed);
    const auto instance = midsize::with_forbidding_routes(
        testing::random_instance(seed, {.features = features, .feature_chance = 0.3}), seed);
    if (const auto best = enumerate_fleets(view_of(instance), {}).best) {
      const FleetOutcome outcome =
          solve_fleet(view_of(instance), {.debug_solution = best->counts}, Deadline());
      CHECK(outcome.status == Status::optimal);
      CHECK(outcome.lower_bound == Approx(price(view_of(instance), *best).total()).epsilon(1e-8));
    }
  }
}

} // namespace checked_tree

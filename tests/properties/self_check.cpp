// The engine in its self-check build. Each cut, bound and fixing is tested against a known optimum,
// and each incremental cost and warm flow against a recomputed one.
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "gwplace/detail/methods/free/fleet_solver.hpp"
#include "gwplace/testing/builder.hpp"
#include "gwplace/testing/oracle.hpp"
#include "gwplace/testing/random_instance.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"

namespace {

using namespace gwplace;
using namespace gwplace::detail;
using support::contains;

static_assert(self_check);

/// Every feature that the branch and cut handles itself.
testing::Features split_features() {
  testing::Features features = testing::Features::latest();
  features.latency_target = features.latency_price = true;
  features.single_source = features.steady = features.nearest = features.autoscale = false;
  features.committed_replicas = features.reserved_cost = false; // These reach it as sizes.
  features.zones = false;                                       // And these as larger replicas.
  return features;
}

FleetOutcome solve_checked(const View& view, const Counts& optimum, std::uint64_t seed) {
  return solve_fleet(view, {.seed = seed, .debug_solution = optimum}, Deadline());
}

/// Each region asks for up to half its demand, in each of 40 to 100 periods.
Instance<> with_many_periods(const Instance<>& instance, std::uint64_t seed) {
  Random random(seed);
  std::vector<Period<>> periods(40 + random.below(61));
  for (std::size_t p = 0; p < periods.size(); ++p) {
    periods[p].name = std::to_string(p);
    for (const Region<>& region : instance.regions()) {
      periods[p].demand.push_back({region.id, std::round(region.rps * random.unit() / 2)});
    }
  }
  return instance.with_periods(periods);
}

/// The demand needs three replicas, and the optimum has them all at `a`.
Problem small_problem() {
  const auto instance =
      testing::Builder{}.cluster("a", 10, 100).cluster("b", 5, 120).region("r", 2000).build();
  Problem problem = formulate(view_of(instance));
  problem.debug_solution = priced_afresh(problem, problem.to_point({3, 0}));
  return problem;
}

std::string fault_at_root(const Problem& problem) {
  const Deadline never;
  WorkBudget<> budget(never);
  return support::message_of<SelfCheckFailure>([&] { Relaxation<>(problem, budget).tighten(10); });
}

} // namespace

TEST_CASE("Nothing rules out the optimum that enumeration finds") {
  std::size_t cuts = 0;
  for (std::uint64_t k = 0; k < support::cases(600); ++k) {
    const std::uint64_t seed = support::first_seed() + k;
    CAPTURE(seed);
    const auto instance =
        testing::random_instance(seed, {.features = split_features(),
                                        .feature_chance = 0.1 * static_cast<double>(seed % 4),
                                        .near_ties = seed % 5 == 0});
    if (const auto best = enumerate_fleets(view_of(instance), {}).best) {
      const FleetOutcome outcome = solve_checked(view_of(instance), best->counts, seed);
      REQUIRE(outcome.status == Status::optimal);
      cuts += outcome.statistics.rows;
    }
  }
  CHECK(cuts > support::cases(600));
}

TEST_CASE("In deeper trees, nothing rules out the optimum of a run with another seed") {
  std::size_t nodes = 0;
  for (std::uint64_t k = 0; k < support::cases(60); ++k) {
    const std::uint64_t seed = support::first_seed() + k;
    CAPTURE(seed);
    const auto instance = testing::random_instance(seed, {14, 16, 12, split_features(), 0.15});
    if (const auto best = solve_fleet(view_of(instance), {}, Deadline()).counts) {
      nodes += solve_checked(view_of(instance), *best, seed + 1).statistics.nodes;
    }
  }
  CHECK(nodes > support::cases(60));
}

TEST_CASE("Dominance keeps an optimum beside floors, egress, failures and a target") {
  const testing::Features features{
      .survival = true, .egress = true, .min_replicas = true, .latency_target = true};
  std::size_t pairs = 0;
  for (std::uint64_t k = 0; k < support::cases(600); ++k) {
    const std::uint64_t seed = support::first_seed() + k;
    CAPTURE(seed);
    // Wide limits make many sites comparable.
    const auto instance =
        testing::random_instance(seed, {5, 3, 5, features, 0.6}).with_sla_scale(4);
    const View& view = view_of(instance);
    if (const auto best = enumerate_fleets(view, {}).best) {
      REQUIRE(solve_checked(view, best->counts, seed).lower_bound ==
              Approx(price(view, *best).total()).epsilon(1e-8).margin(1e-9));
      Problem problem = formulate(view);
      add_traffic(view, problem);
      apply_dominance(problem);
      pairs += problem.has_traffic() ? problem.dominance.size() : 0;
    }
  }
  CHECK(pairs > support::cases(600) / 30);
}

TEST_CASE("With more periods than are tested or priced at once, the optimum is still found") {
  std::size_t solved = 0;
  for (std::uint64_t k = 0; k < support::cases(40); ++k) {
    const std::uint64_t seed = support::first_seed() + k;
    CAPTURE(seed);
    const auto instance =
        with_many_periods(testing::random_instance(seed, {4, 4, 4, split_features(), 0.3}), seed);
    const View& view = view_of(instance);
    if (const auto best = enumerate_fleets(view, {}).best) {
      const FleetOutcome outcome = solve_checked(view, best->counts, seed);
      REQUIRE(outcome.status == Status::optimal);
      REQUIRE(outcome.lower_bound == Approx(price(view, *best).total()).epsilon(1e-8));
      ++solved;
    } else {
      REQUIRE(solve_fleet(view, {}, Deadline()).status == Status::infeasible);
    }
  }
  CHECK(solved > support::cases(40) / 4);
}

TEST_CASE("The self-check catches a bad cut") {
  Problem problem = small_problem();
  const Deadline never;
  WorkBudget<> budget(never);
  CHECK_NOTHROW(Relaxation<>(problem, budget).tighten(10));
  problem.networks[0].demand[0][0] = 2401; // The separator now asks for a fourth replica.
  CHECK_THAT(fault_at_root(problem), contains("a cut rules out the debug solution"));
}

TEST_CASE("The self-check catches a bad bound, a bad fixing and a bad dominance pair") {
  Problem dearer = small_problem();
  dearer.variables[2].cost += 1;
  CHECK_THAT(fault_at_root(dearer), contains("bound is above the cost of the debug solution"));

  const Problem problem = small_problem();
  const Deadline never;
  WorkBudget<> budget(never);
  Relaxation<> relaxation(problem, budget);
  CHECK_THAT(support::message_of<SelfCheckFailure>([&] {
               relaxation.fix({{0, 0, 0}}, 400);
             }),
             contains("reduced-cost fixing"));
  relaxation.reset_bounds();
  CHECK(relaxation.fix({{0, 0, 0}}, 300)); // Only cheaper fleets need to be kept.

  Problem wrong = small_problem();
  wrong.dominance.emplace_back(1, 0);
  List<Problem> components;
  CHECK_THAT(support::message_of<SelfCheckFailure>([&] {
               attach_debug_solution(wrong, {3, 0}, components);
             }),
             contains("dominance made the debug solution dearer"));
}

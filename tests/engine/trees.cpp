// Each layout of the master by itself, with no first plan or bound to hide a fault behind.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

#include "gwplace/detail/fleet/zone_groups.hpp"
#include "gwplace/detail/methods/free/fleet_solver.hpp"
#include "gwplace/detail/methods/single_source/portfolio.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"
#include "support/single_source.hpp"

namespace trees {

using namespace gwplace;
using namespace gwplace::detail;

/// The cost that a tree proves, which is infinite without a plan.
double prove(const View& view, std::size_t most_levels, bool blocks, double optimum) {
  const Deadline never;
  single::SearchState<> state(view, never, [] {});
  const std::size_t count = std::min(state.table.size(), state.table.periods() + 1);
  single::Layout layout{most_levels, std::vector<std::size_t>(blocks ? count : 0)};
  std::iota(layout.blocks.begin(), layout.blocks.end(), std::size_t{0});
  single::MasterTree<> tree(state, layout, 0, 0);
  for (int steps = 0; !tree.exhausted(); ++steps) {
    tree.advance();
    if (steps > 5'000 ||
        std::min(tree.least_bound(), state.best.cost()) > optimum * (1 + 1e-9) + 1e-9) {
      FAIL("after " << steps << " steps, the bound is " << tree.least_bound());
    }
  }
  return state.best.cost();
}

TEST_CASE("A tree proves the optimum with or without levels, and with or without blocks") {
  testing::Features features = single_source_tests::free_features();
  features.committed_replicas = features.reserved_cost = false; // They reach it as sizes.
  int proved = 0;
  for (std::uint64_t k = 0; k < support::cases(120); ++k) {
    const std::uint64_t seed = support::first_seed() + k;
    const Instance<> instance = single_source_tests::draw(seed, features);
    const View view = in_zone_groups(view_of(instance));
    if (solve_fleet(view, {.gap = 1}, Deadline{}).status == Status::infeasible) {
      continue;
    }
    const Result<> truth = testing::Oracle{}.solve(instance);
    const double optimum = truth.plan ? truth.plan->cost() : infinity;
    for (const std::size_t most_levels : {1U, 64U}) {
      for (const bool blocks : {false, true}) {
        CAPTURE(seed, most_levels, blocks);
        const double cost = prove(view, most_levels, blocks, optimum);
        REQUIRE((cost == optimum || cost == Approx(optimum).epsilon(1e-9).margin(1e-9)));
        ++proved;
      }
    }
  }
  CHECK(proved > static_cast<int>(support::cases(120)) * 5 / 6);
}

// A period of an autoscaled month can have such a cost, at its dual prices.
TEST_CASE("Trees whose best cost is negative do not restart for ever") {
  testing::Features features = single_source_tests::free_features();
  features.committed_replicas = features.reserved_cost = false;
  int branched = 0;
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    const Instance<> instance = single_source_tests::draw(seed, features);
    const Result<> truth = testing::Oracle{}.solve(instance);
    if (!truth.plan || truth.plan->clusters().empty()) {
      continue;
    }
    View view = in_zone_groups(view_of(instance));
    const double rebate = 2 * truth.plan->cost() + 100;
    view.clusters[instance.cluster_index(truth.plan->clusters()[0].id)].fixed_cost -= rebate;
    const Deadline never;
    single::SearchState<> state(view, never, [] {});
    single::Portfolio<> trees(state, seed);
    for (int steps = 0; trees.bound() < state.best.cutoff(); ++steps) {
      REQUIRE(steps < 5'000);
      branched += state.best.cost() < 0 ? 1 : 0;
      trees.step(-infinity);
    }
    CHECK(state.best.cost() == Approx(truth.plan->cost() - rebate).epsilon(1e-9));
  }
  CHECK(branched > 5);
}

} // namespace trees

// The kit for trees, on problems that have nothing to do with gateways.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "covering_tree.hpp"
#include "gwplace/detail/util/random.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"

namespace kit {

using namespace gwplace;
using namespace gwplace::detail;

/// Some costs are negative, and some programs have no solution.
covering::Program draw(std::uint64_t seed) {
  Random random(seed);
  const auto whole = [&](std::size_t range) { return static_cast<double>(random.below(range)); };
  covering::Program program{std::vector<double>(6), 3, List<Row>(4)};
  for (double& cost : program.costs) {
    cost = whole(40) - (seed % 2 == 0 ? 0 : 25);
  }
  for (Row& row : program.rows) {
    for (std::size_t c = 0; c < program.costs.size(); ++c) {
      row.terms.push_back({c, whole(19) - 7});
    }
    row.least = whole(25);
  }
  return program;
}

double by_enumeration(const covering::Program& program) {
  double least = infinity;
  for (unsigned code = 0; code < 4096; ++code) {
    std::vector<double> point;
    double cost = 0;
    for (std::size_t c = 0; c < program.costs.size(); ++c) {
      cost += program.costs[c] * point.emplace_back((code >> (2 * c)) & 3U);
    }
    if (all_of(program.rows, [&](const Row& row) { return row.activity(point) >= row.least; })) {
      least = std::min(least, cost);
    }
  }
  return least;
}

struct Ending {
  Status status = Status::violates;
  StopReason stop_reason = StopReason::cancelled;
  double lower_bound = -1;
};

Ending ending_of(const Standing& standing, double gap, const Deadline& deadline = Deadline()) {
  const SolveLimits limits{.gap = gap};
  Ending ending;
  Monitor<>(limits, deadline).conclude(standing, ending);
  return ending;
}

TEST_CASE(
    "A tree proves what enumeration finds, paused or not, and however few nodes it may hold") {
  int infeasible = 0;
  int negative = 0;
  std::size_t nodes = 0;
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    CAPTURE(seed);
    const covering::Program program = draw(seed);
    const double least = by_enumeration(program);
    const Deadline never;
    WorkBudget<> budget(never);
    covering::CoveringTree tree(program, budget, {seed % 3 == 0 ? 1U : 1000U, seed % 5 == 0});
    while (!tree.finished()) {
      tree.step();
      if (seed % 4 == 0) {
        tree.pause();
      }
      REQUIRE(std::min(tree.standing().bound, tree.standing().cost) <= least + 1e-6);
    }
    REQUIRE(tree.standing().cost == least);
    CHECK(ending_of(tree.standing(), 0).status ==
          (least < infinity ? Status::optimal : Status::infeasible));
    infeasible += least == infinity ? 1 : 0;
    negative += least < 0 ? 1 : 0;
    nodes += tree.nodes();
  }
  CHECK(infeasible > 3);
  CHECK(negative > 20);
  CHECK(nodes > 300);
}

TEST_CASE("A full queue goes depth first, and still knows its least bound") {
  NodeQueue<TreeNode> queue(2);
  for (const double bound : {5.0, 4.0, 1.0, 9.0}) {
    queue.push({bound, nullptr});
  }
  CHECK(queue.bound() == 1);
  for (const double bound : {9.0, 1.0, 4.0, 5.0}) {
    CHECK(queue.pop().bound == bound);
  }
  CHECK(queue.bound() == infinity);
}

TEST_CASE("An incumbent asks for a real saving, whatever the sign of its cost") {
  for (const double cost : {100.0, -100.0}) {
    Incumbent<int> best;
    CHECK(best.offer(1, cost));
    CHECK_FALSE(best.offer(2, cost));
    CHECK(best.cutoff() < cost);
    CHECK(best.offer(3, cost - 1e-6));
    Incumbent<int> in_cents(0.01);
    in_cents.offer(1, cost);
    CHECK(in_cents.cutoff() == Approx(cost - 0.00999));
  }
}

TEST_CASE("Only a bound that reaches the cutoff gives optimal or infeasible") {
  const auto is = [](const Ending& ending, Status status, StopReason reason, double bound) {
    return ending.status == status && ending.stop_reason == reason && ending.lower_bound == bound;
  };
  const Deadline passed({}, Seconds{0});
  CHECK(is(ending_of({100, 99, 99}, 0, passed), Status::optimal, StopReason::completed, 100));
  CHECK(is(ending_of({.bound = infinity}, 0), Status::infeasible, StopReason::completed, 0));
  CHECK(is(ending_of({100, 99, 98}, 0.02, passed), Status::feasible, StopReason::gap_limit, 98));
  CHECK(is(ending_of({100, 99, 98}, 0.01, passed), Status::feasible, StopReason::time_limit, 98));
  CHECK(is(ending_of({.bound = 1e300}, 1), Status::no_plan, StopReason::work_limit, 1e300));
}

} // namespace kit

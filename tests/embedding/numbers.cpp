// Inputs on which CBC, left to itself, aborts the process or gives a wrong answer.
#include <limits>

#include "embedding/paths.hpp"

using namespace embedding;

namespace {

void check_every_path(const Instance<>& plain) {
  for (const Path path : paths) {
    const Instance<> instance = on(path, plain);
    INFO("path " << static_cast<int>(path) << '\n' << to_cpp(instance));
    CHECK_THAT(support::solve_exact(instance, on(path, MilpOptions{})),
               conforms_on(instance, Promise::exact));
  }
}

} // namespace

TEST_CASE("The smallest instances solve on every path") {
  check_every_path(Builder{}.build());
  check_every_path(Builder{}.cluster("a", 1, 1).build());
  check_every_path(Builder{}.region("x", 1).build());
  for (const double rps : {0.0, 1.0, 800.0, 801.0, 8000.0, 8001.0}) {
    check_every_path(Builder{}.cluster("a", 72, 248).region("x", rps).build());
    check_every_path(Builder{}.cluster("a", 0, 0).region("x", rps).build());
    check_every_path(Builder{}.cluster("a", 7, 2).cluster("b", 1, 3).region("x", rps).build());
  }
}

TEST_CASE("The ends of the stated ranges solve on every path") {
  for (const double price : {1e-18, 1e-7, 1e14}) {
    for (const double rps : {1e-9, 1.0, 1e14}) {
      check_every_path(Builder{}
                           .cluster("a", 3 * price, 2 * price, 2 * rps)
                           .cluster("b", price, 3 * price, 3 * rps)
                           .cluster("c", 10 * price, price, rps)
                           .region("x", 7 * rps, {"a", "b"})
                           .region("y", 4 * rps, {"a", "b", "c"})
                           .build());
    }
  }
}

TEST_CASE("A tiny region beside a huge one is still served, and a tiny price still counts") {
  check_every_path(Builder{}
                       .cluster("a", 10, 10, 1e9)
                       .cluster("b", 20, 10, 1e9)
                       .cluster("c", 30, 10, 1e9)
                       .region("huge", 2e9, {"a"})
                       .region("tiny", 1e-3, {"b", "c"})
                       .build());
  check_every_path(Builder{}
                       .cluster("never", 1e15, 1e15)
                       .cluster("a", 2e-3, 2e-3)
                       .cluster("b", 3e-3, 1e-3)
                       .region("x", 2000)
                       .build());
}

TEST_CASE("A cap that means no cap solves on every path") {
  constexpr int no_cap = std::numeric_limits<int>::max();
  check_every_path(Builder{}
                       .cluster("a", 500, 10, 1000, no_cap)
                       .cluster("b", 20, 30, 900, no_cap)
                       .region("x", 9000)
                       .region("y", 1, {"a", "b"})
                       .build());
}

TEST_CASE("A price that would abort CBC is refused by name before it gets there") {
  using Limits = std::numeric_limits<double>;
  for (const double price : {1e25, Limits::infinity(), Limits::quiet_NaN()}) {
    CHECK_THROWS_WITH(Builder{}.cluster("a", price, 1).region("x", 1).build(),
                      support::contains("cluster 'a': fixed_cost is"));
  }
}

TEST_CASE("A start that is invalid, or from another instance, gives no false infeasible") {
  for (const Job& job : jobs()) {
    const Plan<> foreign({{"c0", 1000}, {"elsewhere", 1}}, {{"r0", "elsewhere", 1}}, {}, {});
    for (const Plan<>& start : {Plan<>{}, make_plan(job.instance, {{"c0", 1}}, {}), foreign}) {
      const support::ExactPlacer solver{on(job.path, MilpOptions{})};
      CHECK(job.faults(solver.solve(job.instance, start), Promise::exact) == no_faults);
    }
  }
}

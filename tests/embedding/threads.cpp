// Threads that share one tree.
#include <thread>

#include "midsize/instances.hpp"
#include "paths.hpp"

namespace embedding {

TEST_CASE("Threads that share a tree prove the same optimum, and repeat their run", "[threads]") {
  const Instance<> instance = midsize::draw_case(midsize::Group::periods, 54).instance;
  const Result<> alone = support::solve_exact(instance);
  REQUIRE(alone.status == Status::optimal);
  const auto caller = std::this_thread::get_id();
  for (const int threads : {2, 3}) {
    CAPTURE(threads);
    const MilpOptions options{.threads = threads, .on_progress = [&](const Progress& progress) {
                                CHECK(std::this_thread::get_id() == caller);
                                CHECK(progress.lower_bound <= alone.lower_bound + 1e-6);
                              }};
    const Result<> shared = support::solve_exact(instance, options);
    REQUIRE(find_faults(instance, shared, alone, Promise::exact) == no_faults);
    CHECK(shared.statistics.nodes != alone.statistics.nodes); // The others did take part.
    const Result<> again = support::solve_exact(instance, options);
    REQUIRE(again.status == Status::optimal);
    CHECK(again.statistics.nodes == shared.statistics.nodes);
    CHECK(again.plan->fleet() == shared.plan->fleet());
  }
}

} // namespace embedding

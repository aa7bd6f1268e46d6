// The progress callback is host code that runs in the middle of a solve.
#include <atomic>
#include <limits>
#include <thread>

#include "embedding/paths.hpp"

using namespace embedding;

namespace {

/// No `std::exception`, so that nothing on the way can take it for one of its own.
struct HostsException {
  int call;
};

/// Throws from the first, a middle and the last call that a whole run makes.
template <class Solve> void check_that_exceptions_arrive(Solve solve) {
  int calls = 0;
  (void)solve([&](const Progress&) { ++calls; });
  for (const int fatal : {1, (calls + 1) / 2, calls}) {
    int made = 0;
    int caught = 0;
    try {
      (void)solve([&](const Progress&) {
        if (++made == fatal) {
          throw HostsException{made};
        }
      });
    } catch (const HostsException& error) {
      caught = error.call;
    }
    // Calls that the clock paces may be fewer this time.
    CHECK(caught == (made >= fatal ? fatal : 0));
    CHECK(made <= fatal);
  }
}

} // namespace

TEST_CASE("An exception from the callback reaches the host, which can solve again", "[threads]") {
  for (const Job& job : jobs()) {
    CAPTURE(&job - jobs().data());
    const int threads = &job - jobs().data() < 6 ? 1 : 2;
    check_that_exceptions_arrive([&](const ProgressCallback& callback) {
      return job.solve({.threads = threads, .on_progress = callback});
    });
    if (job.path != Path::single_source) {
      check_that_exceptions_arrive([&](const ProgressCallback& callback) {
        return support::solve_search(job.instance, {.threads = threads, .on_progress = callback});
      });
    }
    CHECK(job.faults(job.solve(), Promise::exact) == no_faults);
  }
}

TEST_CASE("Progress is true, only improves, and arrives on the caller's thread", "[threads]") {
  for (const Job& job : jobs()) {
    CAPTURE(&job - jobs().data());
    std::vector<Progress> seen;
    const auto caller = std::this_thread::get_id();
    std::atomic<bool> elsewhere = false;
    (void)job.solve({.threads = 2, .on_progress = [&](const Progress& progress) {
                       elsewhere = elsewhere || std::this_thread::get_id() != caller;
                       seen.push_back(progress);
                     }});
    CHECK_FALSE(elsewhere);
    REQUIRE(job.truth.ok());
    CHECK_FALSE(seen.empty());
    const double optimum = job.truth.plan->cost();
    constexpr double no_cost = std::numeric_limits<double>::infinity();
    Progress last;
    for (const Progress& now : seen) {
      CHECK(now.lower_bound <= optimum + 1e-6);
      CHECK(now.cost.value_or(no_cost) >= optimum - 1e-6);
      CHECK(now.lower_bound >= last.lower_bound - 1e-6);
      CHECK(now.cost.value_or(no_cost) <= last.cost.value_or(no_cost) + 1e-6);
      CHECK(now.seconds >= last.seconds);
      last = now;
    }
  }
}

TEST_CASE("Cancelling from the callback returns the plan that it was told of") {
  for (const Job& job : jobs()) {
    CAPTURE(&job - jobs().data());
    std::stop_source stop;
    std::optional<double> told;
    const Result<> result =
        job.solve({.stop_token = stop.get_token(), .on_progress = [&](const Progress& progress) {
                     if (progress.cost && stop.request_stop()) {
                       told = progress.cost;
                     }
                   }});
    CHECK(job.faults(result, Promise::complete) == no_faults);
    REQUIRE((told && result.plan));
    CHECK(result.plan->cost() <= *told + 1e-6);
  }
}

TEST_CASE("A callback may itself solve, without deadlock") {
  for (std::size_t k = 0; k < std::size(paths); ++k) {
    const Job& job = jobs()[k];
    std::optional<Result<>> inner;
    const Result<> outer =
        job.solve({.on_progress = [&](const Progress&) { inner = inner ? inner : job.solve(); }});
    REQUIRE(inner);
    CHECK(job.faults(*inner, Promise::exact) == no_faults);
    CHECK(job.faults(outer, Promise::exact) == no_faults);
  }
}

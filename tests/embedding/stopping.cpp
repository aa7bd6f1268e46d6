// A run that is cut short says only what it knows.
#include <atomic>
#include <map>
#include <random>
#include <thread>

#include "embedding/paths.hpp"

using namespace embedding;

namespace {

/// Ends `solve(options)` after `delay`, by the clock or from another thread.
template <class Options, class Solve>
Result<> cut_short(Seconds delay, bool by_token, Solve solve) {
  if (!by_token) {
    return solve(Options{.time_limit = delay});
  }
  std::stop_source stop;
  const std::jthread canceller([&] {
    std::this_thread::sleep_for(delay);
    stop.request_stop();
  });
  return solve(Options{.stop_token = stop.get_token()});
}

} // namespace

TEST_CASE("Runs stopped at random moments give no false status, bound or plan", "[threads]") {
  std::mt19937_64 engine(support::first_seed());
  std::map<Path, int> interrupted;
  const std::uint64_t runs = std::max<std::uint64_t>(support::cases(1000), 100);
  for (std::uint64_t run = 0; run < runs; ++run) {
    const Job& job = jobs()[run % jobs().size()];
    const bool by_token = engine() % 2 == 0;
    const Seconds delay(std::uniform_real_distribution(0.0, job.truth.solve_seconds)(engine));
    const Result<> result =
        cut_short<MilpOptions>(delay, by_token, [&](const auto& o) { return job.solve(o); });
    CAPTURE(run, by_token, delay.count());
    const bool completed = result.stop_reason == StopReason::completed;
    REQUIRE(job.faults(result, completed ? Promise::exact : Promise::honest) == no_faults);
    REQUIRE((completed ||
             result.stop_reason == (by_token ? StopReason::cancelled : StopReason::time_limit)));
    interrupted[job.path] += completed ? 0 : 1;
  }
  for (const Path path : paths) {
    CHECK(interrupted[path] > 0);
  }
}

TEST_CASE("Searches stopped at random moments give no false status, bound or plan", "[threads]") {
  std::mt19937_64 engine(support::first_seed());
  for (const Job& job : jobs()) {
    if (job.path == Path::single_source) {
      continue;
    }
    const auto solve = [&](const SearchOptions& o) {
      return support::solve_search(job.instance, o);
    };
    std::uniform_real_distribution moment(0.0, solve({}).solve_seconds);
    for (int run = 0; run < 12; ++run) {
      const Result<> result =
          cut_short<SearchOptions>(Seconds(moment(engine)), run % 2 == 0, solve);
      REQUIRE(job.faults(result) == no_faults);
    }
  }
}

TEST_CASE("A run that is cancelled before it starts, or has no time, claims nothing false") {
  std::stop_source stop;
  stop.request_stop();
  for (const Job& job : jobs()) {
    const Result<> cancelled = job.solve({.stop_token = stop.get_token()});
    CHECK(job.faults(cancelled) == no_faults);
    CHECK((cancelled.stop_reason == StopReason::cancelled || cancelled.status == job.truth.status));
    CHECK(job.faults(job.solve({.time_limit = Seconds(0)})) == no_faults);
  }
}

TEST_CASE("A stop at a gap is optimal only if the bound meets the cost") {
  for (const Job& job : jobs()) {
    const Result<> result = job.solve({.gap = 0.3});
    CHECK(job.faults(result, Promise::complete) == no_faults);
    CHECK((result.status != Status::feasible || result.stop_reason == StopReason::gap_limit));
  }
}

/// Left to itself, single-source routing proves these large instances without CBC.
static MilpOptions briefly_on_cbc(Path path, double seconds) {
  MilpOptions options = on(path, {.time_limit = Seconds(seconds)});
  options.backend = path == Path::single_source ? Backend::cbc : options.backend;
  return options;
}

TEST_CASE("A limit that falls inside the first relaxation gives no false infeasible or bound") {
  const Instance<> large = scattered(80, 600, 1);
  // Whole routing can cost more than this, so only the other paths are held to it.
  const Result<> valid = support::solve_search(large, {.effort = 0.01});
  REQUIRE(valid.ok());
  for (const Path path : paths) {
    const Instance<> instance = on(path, large);
    const Result<> result = support::solve_exact(instance, briefly_on_cbc(path, 0.2));
    CHECK(result.status != Status::infeasible);
    CHECK((splits_fast(path) || result.stop_reason == StopReason::time_limit));
    CHECK((path == Path::single_source || result.lower_bound <= valid.plan->cost()));
    CHECK((!result.plan || check(instance, *result.plan).ok()));
  }
}

TEST_CASE("Busy host threads do not use up the time limit") {
  const auto spin = [](const std::stop_token& stop) {
    while (!stop.stop_requested()) {
    }
  };
  const std::jthread busy[] = {std::jthread(spin), std::jthread(spin), std::jthread(spin)};
  for (const Path path : {Path::paper, Path::single_source}) {
    const Result<> result =
        support::solve_exact(on(path, scattered(80, 600, 1)), briefly_on_cbc(path, 0.4));
    // A limit in processor time would end the run early; a slow machine only makes it later.
    CHECK(result.stop_reason == StopReason::time_limit);
    CHECK(result.solve_seconds >= 0.3);
  }
}

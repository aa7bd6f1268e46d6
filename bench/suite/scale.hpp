// Real fleets with many scenarios, the hard cases, threads, and the incremental fleet state.
#pragma once

#include <chrono>
#include <cstdio>
#include <filesystem>
#include <functional>
#include <random>
#include <string>

#include <sys/resource.h>

#include "gwplace/io/json.hpp"
#include "gwplace/milp_solver.hpp"
#include "gwplace/placers/fleet_state.hpp"
#include "gwplace/placers/routing.hpp"

namespace suite {

/// The peak is the whole process's, so run this group alone to read it.
inline void time_scenarios(const std::function<gwplace::Instance<>(const std::string&)>& load) {
  using namespace gwplace;
  std::printf("%-19s %9s %9s | %10s %9s %9s\n", "instance", "to 0.1%", "gap", "cost", "to proof",
              "gap");
  for (const char* name : {"countries-flat", "countries-day", "countries-week",
                           "countries-provider", "cities-survive", "cities-day"}) {
    const Instance<> instance = load(name);
    const Result<> close = MilpSolver<>{{.time_limit = Seconds{10}, .gap = 0.001}}.solve(instance);
    const Result<> best = MilpSolver<>{{.time_limit = Seconds{10}}}.solve(instance);
    std::printf("%-19s %8.3fs %8.3f%% | %10.2f %8.3fs %8.3f%%\n", name, close.solve_seconds,
                100 * close.gap().value_or(1), best.plan ? best.plan->cost() : 0,
                best.solve_seconds, 100 * best.gap().value_or(1));
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  std::printf("peak memory of this process: %ld MB\n", usage.ru_maxrss / 1024);
}

/// Returns how many are left unproved.
inline int time_hard_cases(const std::filesystem::path& folder) {
  using namespace gwplace;
  int unproved = 0;
  for (const auto& file : std::filesystem::directory_iterator(folder)) {
    const Result<> result =
        MilpSolver<>{{.time_limit = Seconds{10}}}.solve(read_instance(file.path()).instance);
    std::printf("%-24s %-10s %8.4fs %8zu nodes\n", file.path().stem().string().c_str(),
                std::string(to_string(result.status)).c_str(), result.solve_seconds,
                result.statistics.nodes);
    unproved += result.stop_reason == StopReason::completed ? 0 : 1;
  }
  return unproved;
}

inline void time_threads(const gwplace::Instance<>& instance) {
  using namespace gwplace;
  double alone = 0;
  for (const int threads : {1, 2}) {
    const Result<> result =
        MilpSolver<>{{.time_limit = Seconds{120}, .threads = threads}}.solve(instance);
    alone = threads == 1 ? result.solve_seconds : alone;
    std::printf("%d threads: %s in %.2f s, %.2f times as fast as one\n", threads,
                std::string(to_string(result.status)).c_str(), result.solve_seconds,
                alone / result.solve_seconds);
  }
}

/// Each move takes a replica from an open cluster of the optimum and gives it to any cluster. A
/// move that fits is kept. Returns on how many the state and `route` disagree.
inline int time_fleet_state(const gwplace::Instance<>& instance) {
  using namespace gwplace;
  using Clock = std::chrono::steady_clock;
  FleetState state(instance, MilpSolver<>{{.gap = 0.001}}.solve(instance).plan.value().fleet());
  std::mt19937 random(1);
  Seconds incremental{0};
  Seconds afresh{0};
  int disagreements = 0;
  constexpr int moves = 2000;
  for (int move = 0; move < moves; ++move) {
    const Fleet<> before = state.fleet();
    const std::string& from = before[random() % before.size()].cluster;
    const std::string& to = instance.clusters()[random() % instance.clusters().size()].id;

    const auto start = Clock::now();
    state.set(from, state.replicas(from) - 1);
    state.set(to, state.replicas(to) + 1);
    const bool fits = state.fits();
    const double cost = state.cost();
    incremental += Clock::now() - start;

    const Result<> routed = route(instance, state.fleet());
    afresh += Seconds{routed.solve_seconds};
    disagreements +=
        fits != routed.ok() || std::abs(cost - routed.plan.value().cost()) > 0.005 ? 1 : 0;
    if (!fits) {
      state.undo();
      state.undo();
    }
  }
  std::printf("a move, its test and its cost: %.1f us; route: %.0f us; %.0f times as fast\n",
              1e6 * incremental.count() / moves, 1e6 * afresh.count() / moves,
              afresh / incremental);
  return disagreements;
}

} // namespace suite

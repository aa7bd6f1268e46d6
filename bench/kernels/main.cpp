// The inner steps of a solve, on generated instances of (clusters, regions).
#include <cstddef>
#include <vector>

#include <benchmark/benchmark.h>

#include "gwplace/detail/fleet/components.hpp"
#include "gwplace/detail/fleet/formulate.hpp"
#include "gwplace/detail/methods/free/relaxation.hpp"
#include "gwplace/greedy_placer.hpp"
#include "gwplace/search_placer.hpp"
#include "gwplace/synth/generator.hpp"

namespace {

using namespace gwplace;
using namespace gwplace::detail;

/// An instance with a good plan: a tight fleet is the hard case for both flows.
struct Case {
  explicit Case(const benchmark::State& state)
      : instance(generate({.clusters = static_cast<std::size_t>(state.range(0)),
                           .regions = static_cast<std::size_t>(state.range(1)),
                           .seed = 1})
                     .instance),
        plan(SearchPlacer<>{}.solve(instance).plan.value()),
        problem(usable_part(formulate(view_of(instance)))),
        capacity(problem.capacities(problem.to_point(to_solution(instance, plan).counts))) {}

  Instance<> instance;
  Plan<> plan;
  Problem problem;
  std::vector<double> capacity;
};

template <class Step> void measure(benchmark::State& state, Step step) {
  while (state.KeepRunning()) {
    auto result = step();
    benchmark::DoNotOptimize(result);
  }
}

void demand_classes(benchmark::State& state) {
  const Case c(state);
  measure(state, [&] { return make_network(view_of(c.instance), false); });
}

void cold_max_flow(benchmark::State& state) {
  const Case c(state);
  measure(state, [&] { return ScenarioFlows<>(c.problem).find_short(c.capacity); });
}

void warm_max_flow(benchmark::State& state) {
  const Case c(state);
  ScenarioFlows<> flows(c.problem);
  std::size_t site = 0;
  measure(state, [&] {
    std::vector<double> capacity = c.capacity;
    do {
      site = (site + 1) % capacity.size();
    } while (capacity[site] == 0);
    capacity[site] /= 2;
    return flows.find_short(capacity);
  });
}

void root_relaxation(benchmark::State& state) {
  const Case c(state);
  const Deadline never;
  measure(state, [&] {
    WorkBudget<> budget(never);
    Relaxation<> relaxation(c.problem, budget);
    relaxation.tighten(20);
    return relaxation.bound();
  });
}

void routing(benchmark::State& state) {
  const Case c(state);
  measure(state, [&] { return route(c.instance, c.plan); });
}

void checking(benchmark::State& state) {
  const Case c(state);
  measure(state, [&] { return check(c.instance, c.plan); });
}

void greedy(benchmark::State& state) {
  const Case c(state);
  measure(state, [&] { return GreedyPlacer<>{}.solve(c.instance); });
}

void sizes(benchmark::internal::Benchmark* kernel) {
  kernel->Args({12, 10})->Args({70, 200})->Args({200, 2000})->Unit(benchmark::kMicrosecond);
}

} // namespace

BENCHMARK(demand_classes)->Apply(sizes);
BENCHMARK(cold_max_flow)->Apply(sizes);
BENCHMARK(warm_max_flow)->Apply(sizes);
BENCHMARK(root_relaxation)->Apply(sizes);
BENCHMARK(routing)->Apply(sizes);
BENCHMARK(checking)->Apply(sizes);
BENCHMARK(greedy)->Apply(sizes);
BENCHMARK_MAIN();

// A host that uses every component.
#include <gwplace/io/json.hpp>
#include <gwplace/milp_solver.hpp>
#include <gwplace/synth/generator.hpp>

#include <cstdio>

int main() try {
  const auto canonical = gwplace::generate({.clusters = 10, .regions = 10, .seed = 777}).instance;
  const auto json = gwplace::to_json(gwplace::MilpSolver<>{}.solve(canonical));
  std::printf("%g\n", json.at("cost").get<double>());
} catch (const std::exception& error) {
  std::puts(error.what());
  return 1;
}

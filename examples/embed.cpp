// Linking gwplace into a planner: describe the problem, get a proved plan or the reason for none.
// Link `gwplace::milp`.
#include <chrono>
#include <exception>
#include <iostream>

#include <gwplace/instance.hpp>
#include <gwplace/milp_solver.hpp>

int main() try {
  const gwplace::Instance<> instance{
      {{.id = "east",
        .fixed_cost = 72,
        .replica_cost = 248,
        .replica_rps = 1200,
        .max_replicas = 20},
       {.id = "west",
        .fixed_cost = 60,
        .replica_cost = 210,
        .replica_rps = 1200,
        .max_replicas = 20}},
      {{.id = "boston", .rps = 2500, .sla_ms = 50}, {.id = "denver", .rps = 1200, .sla_ms = 50}},
      {{"boston", "east", 9.0},
       {"boston", "west", 70.0},
       {"denver", "east", 42.0},
       {"denver", "west", 28.0}}};

  const gwplace::MilpSolver<> solver{{.time_limit = std::chrono::seconds{5}}};
  const auto result = solver.solve(instance);
  if (!result.ok() || !result.plan) {
    std::cerr << "no plan: " << to_string(result.status) << '\n';
    return 1;
  }
  std::cout << to_string(result.status) << ", " << result.plan->cost() << " a month\n";
  for (const auto& cluster : result.plan->clusters()) {
    std::cout << "  run " << cluster.replicas << " replicas in " << cluster.id << '\n';
  }
  for (const auto& route : result.plan->routes()) {
    std::cout << "  send " << 100 * route.fraction << "% of " << route.region << " to "
              << route.cluster << '\n';
  }

  // An instance never changes; a what-if is a copy. This one has no plan, and says why.
  const auto strict = solver.solve(instance.with_sla_scale(0.5));
  if (!strict.diagnosis) {
    return 1;
  }
  for (const auto& conflict : strict.diagnosis->conflicts) {
    std::cout << "with half the limits: " << conflict.message << '\n';
  }
  return result.plan->replicas("east") == 4 ? 0 : 1;
} catch (const std::exception& error) { // gwplace::InputError names the item that is wrong.
  std::cerr << error.what() << '\n';
  return 1;
}

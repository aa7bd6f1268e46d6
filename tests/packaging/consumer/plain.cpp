// A host that needs only the standard library.
#include <gwplace/greedy_placer.hpp>

#include <cstdio>

int main() try {
  const gwplace::Instance<> instance{
      {{"east", 72, 248, 1200, 20}}, {{"boston", 2500, 50}}, {{"boston", "east", 9.0}}};
  std::printf("%g\n", gwplace::GreedyPlacer<>{}.solve(instance).plan.value().cost());
} catch (const std::exception& error) {
  std::puts(error.what());
  return 1;
}

// With -ffast-math, a NaN or an infinity is still refused, wherever it stands, and solves end.
#include <gwplace/search_placer.hpp>
#include <gwplace/testing/random_instance.hpp>

#include <cstdio>
#include <cstdlib>
#include <string>

int main() try {
  for (const char* text : {"nan", "-nan", "inf"}) {
    for (std::size_t bad = 0; bad < 7; ++bad) {
      std::vector<double> v{72, 248, 1200, 2500, 50, 9, 0.8};
      v[bad] = std::strtod(text, nullptr);
      try {
        const gwplace::Instance<> instance{{{"east", v[0], v[1], v[2], 20}},
                                           {{"boston", v[3], v[4]}},
                                           {{"boston", "east", v[5]}},
                                           {v[6]}};
        std::printf("%s passed as value %zu\n", text, bad);
        return 1;
      } catch (const gwplace::InputError& error) {
        if (std::string(error.what()).find(text) == std::string::npos) {
          throw;
        }
      }
    }
  }

  for (std::uint64_t seed = 0; seed < 300; ++seed) { // Seed 235 needs infinity to be honoured.
    if (gwplace::SearchPlacer<>{}.solve(gwplace::testing::random_instance(seed)).status ==
        gwplace::Status::no_plan) {
      return 1;
    }
  }

  const gwplace::Instance<> instance{
      {{"east", 72, 248, 1200, 20}}, {{"boston", 2500, 50}}, {{"boston", "east", 9.0}}};
  const auto plan =
      make_plan(instance, {{"east", 3}}, {{"boston", "east", std::strtod("nan", nullptr)}});
  return check(instance, plan).ok() ? 1 : 0;
} catch (const std::exception& error) {
  std::puts(error.what());
  return 1;
}

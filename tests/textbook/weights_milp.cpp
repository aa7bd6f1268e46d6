// `min_share` and `max_moved` against a textbook MILP that stock `cbc` solves.
#include <cstdint>
#include <vector>

#include "textbook/milp.hpp"
#include "textbook/steady_instances.hpp"
#include "textbook/stock_cbc.hpp"

namespace textbook {
namespace {

/// Today's weights are those of the same instance on other limits, so some can no longer stay.
std::vector<CurrentRoute<>> routes_of_today(const Instance<>& instance, std::uint64_t seed) {
  const Result<> before = MilpSolver<>{{.gap = 0.3}}.solve(
      instance.with_demand_scale(0.6).with_latency_price(seed % 3 == 0 ? 0 : 50));
  std::vector<CurrentRoute<>> routes;
  for (std::size_t k = 0; before.ok() && k < before.plan->routes().size(); ++k) {
    const Route<>& route = before.plan->routes()[k];
    if (instance.region_index(route.region) != seed % 8) {
      routes.push_back({route.region, route.cluster, route.fraction});
    }
  }
  return routes;
}

Instance<> with_limits_on_weights(std::uint64_t seed) {
  const Instance<> instance = steady_instance(seed, {5, 5, 8});
  Settings<> settings = instance.settings();
  settings.single_source = settings.single_source && seed % 5 == 0;
  settings.autoscale = seed % 7 == 0 && instance.periods().size() == 2;
  const auto routes = routes_of_today(instance.with_settings(settings), seed);
  const double least_shares[] = {0, 0.15, 0.3, 0.45, 0.5};
  const double most_moved[] = {0, 0.02, 0.1, 0.3};
  settings.min_share = least_shares[seed % 5];
  if (seed % 5 == 0 || seed % 2 == 1) {
    settings.max_moved = most_moved[seed / 2 % 4];
  }
  return instance.with_settings(settings).with_current_routes(routes);
}

TEST_CASE("Plans with min_share and max_moved agree with the textbook MILP", "[steady]") {
  if (!has_cbc()) {
    return;
  }
  SecondOpinion opinion;
  std::uint64_t binding = 0;
  holds_on(100, with_limits_on_weights, [&](const Instance<>& instance, std::uint64_t seed) {
    if (instance.settings().routing != Routing::steady) {
      return std::string();
    }
    std::string fault = opinion.fault(instance, seed, Milp(instance).text(), "lp");
    if (!fault.empty() || instance.settings().autoscale) {
      return fault;
    }
    const Result<> best = exact().solve(instance);
    const auto unlimited = instance.with_current_routes({}).with_setting(&Settings<>::min_share, 0);
    binding += cost_of(best) > cost_of(exact().solve(unlimited)) + 1e-6 ? 1U : 0U;
    return dispute(bracket_of(search().solve(instance)), bracket_of(best));
  });
  WARN("the limits raise the cost of " << binding << " cases");
  CHECK(binding >= support::cases(100) / 10);
  opinion.conclude();
}

} // namespace
} // namespace textbook

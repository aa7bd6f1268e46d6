// `route` and `check` against enumeration.
#include <algorithm>
#include <array>
#include <numeric>

#include "gwplace/placers/routing.hpp"
#include "gwplace/testing/oracle_lp.hpp"
#include "properties/property.hpp"

using namespace property;

namespace {

/// The instance on which `fleet` is the only one; its floors are raised, never lowered.
std::optional<Instance<>> only(const Instance<>& instance, const Fleet<>& fleet) {
  auto clusters = instance.clusters();
  const auto plan = make_plan(instance, fleet, {});
  for (auto& cluster : clusters) {
    const int count = plan.replicas(cluster.id);
    if (cluster.pin == (count > 0 ? Pin::closed : Pin::open) ||
        (count > 0 && count < cluster.min_replicas)) {
      return std::nullopt;
    }
    cluster.min_replicas = cluster.max_replicas = count;
    cluster.pin = count > 0 ? Pin::open : Pin::closed;
  }
  return instance.with_clusters(clusters).with_replica_types({});
}

/// What a routing of one period is judged by, in order.
using Merits = std::array<double, 3>; // Slow traffic above the allowance, route cost, latency.

Merits merits_of(const detail::View& view, std::size_t i, std::size_t j) {
  return {view.is_slow(i, j) ? 1.0 : 0.0, view.route_cost(i, j), view.latency_ms(i, j)};
}

/// By one linear program for each merit. Empty if the fleet cannot serve the period.
std::optional<Merits> best_merits(const detail::View& view, const detail::Counts& counts,
                                  std::size_t period) {
  using Numbers = detail::OracleLp<>::Numbers;
  const std::size_t m = view.clusters.size();
  const std::size_t pairs = view.regions.size() * m;
  const auto row = [&](auto value) {
    Numbers list(pairs);
    for (std::size_t k = 0; k < pairs; ++k) {
      list[k] = view.eligible(k / m, k % m) ? value(k / m, k % m) : 0;
    }
    return list;
  };
  const std::vector<double>& demand = view.demand[period];
  const std::vector<double> capacity = detail::raw_capacity(view, counts);
  Merits best{};
  for (std::size_t level = 0; level < best.size(); ++level) {
    const auto merit = [&](std::size_t which, double scale) {
      return row([&](auto i, auto j) { return scale * demand[i] * merits_of(view, i, j)[which]; });
    };
    detail::OracleBudget<> budget({});
    const Numbers costs = merit(level, 1);
    detail::OracleLp<> lp(costs, budget);
    for (std::size_t r = 0; r < demand.size(); ++r) {
      lp.require(row([&](auto i, auto) { return i == r ? 1 : 0; }), demand[r] > 0 ? -1 : 0);
    }
    for (std::size_t c = 0; c < m; ++c) {
      const double usable = capacity[c] * view.headroom(false);
      lp.require(row([&](auto i, auto j) { return j == c ? -demand[i] / (1 + usable) : 0; }),
                 usable / (1 + usable));
    }
    for (std::size_t earlier = 0; earlier < level; ++earlier) {
      lp.require(merit(earlier, -1 / (1 + best[earlier])), best[earlier] / (1 + best[earlier]));
    }
    const std::optional<Numbers> fractions = lp.solve();
    if (!fractions) {
      return std::nullopt;
    }
    best[level] = static_cast<double>(
        std::inner_product(costs.begin(), costs.end(), fractions->begin(), 0.0L));
    best[0] = std::max(best[0], view.slow_allowance(period));
  }
  return best;
}

/// With a target at the latency of one of its pairs.
Instance<> with_some_target(const Instance<>& instance, std::uint64_t seed) {
  const double ms =
      instance.latency()
          .get(seed % instance.regions().size(), seed / 7 % instance.clusters().size())
          .value_or(40);
  return instance.with_target(ms, 0.1 * static_cast<double>(1 + seed / 3 % 10));
}

} // namespace

TEST_CASE("Routes come nearest to the target, then cost least, then have the least latency") {
  std::size_t binding = 0;
  const RandomOptions options{6, 8, 7, {.periods = true, .route_costs = true, .egress = true}, 0.6};
  holds(1000, options, [&](const Instance<>& plain, std::uint64_t seed) {
    const Instance<> instance = with_some_target(plain, seed);
    const detail::View& view = detail::view_of(instance);
    const detail::Counts counts =
        detail::to_solution(instance, arbitrary_fleet(plain, seed)).counts;
    const detail::Solution free = detail::routed(detail::view_of(plain), counts);
    std::string faults;
    for (const auto& [scenario, shares] : detail::routed(view, counts).routings) {
      const auto merits = [&, p = scenario.period](const detail::List<detail::Share>& list) {
        Merits sum{};
        for (const auto& [i, j, fraction] : list) {
          for (std::size_t k = 0; k < sum.size(); ++k) {
            sum[k] += fraction * view.demand[p][i] * merits_of(view, i, j)[k];
          }
        }
        sum[0] = std::max(sum[0], view.slow_allowance(p));
        return sum;
      };
      if (const std::optional<Merits> best = best_merits(view, counts, scenario.period)) {
        const Merits found = merits(shares);
        faults += same(found[0], (*best)[0], "slow traffic") + same(found[1], (*best)[1], "cost") +
                  same(found[2], (*best)[2], "latency");
        binding += merits(free.routings[scenario.period].shares)[0] > found[0] + 1 ? 1U : 0U;
      }
    }
    return faults;
  });
  CHECK(binding > support::cases(1000) / 20);
}

TEST_CASE("Routing any fleet passes check exactly when enumeration does, at the same cost") {
  holds(1000, support::mixed_features, [](const Instance<>& instance, std::uint64_t seed) {
    const Fleet<> fleet = arbitrary_fleet(instance, seed);
    const auto fixed = only(instance, fleet);
    return same(cost_of(route(instance, fleet)),
                cost_of(fixed ? Oracle{}.solve(*fixed) : Result<>{}), "route against enumeration");
  });
}

TEST_CASE("check refuses an optimal plan once a paid replica is taken away") {
  holds(1000, support::mixed_features,
        [](const Instance<>& instance, std::uint64_t) -> std::string {
          const auto best = Oracle{}.solve(instance).plan;
          for (std::size_t k = 0; best && k < best->fleet().size(); ++k) {
            Fleet<> fleet = best->fleet();
            fleet[k].count -= fleet[k].count > 0 ? 1 : 0;
            std::erase_if(fleet, [](const auto& entry) { return entry.count == 0; });
            const auto less = make_plan(instance, fleet, best->routes(), best->failovers());
            if (less.cost() < best->cost() - 1e-6 && check(instance, less).ok()) {
              return "a plan below the optimum passes";
            }
          }
          return "";
        });
}

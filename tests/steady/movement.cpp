// Free routing moves no more traffic than it must.
#include <algorithm>
#include <memory>

#include "gwplace/detail/lp/dense_program.hpp"
#include "properties/property.hpp"
#include "steady/fleets.hpp"

namespace steady {
namespace {

using detail::ScenarioRouting;
using detail::View;

double share_of(const ScenarioRouting& routing, std::size_t region, std::size_t cluster) {
  double total = 0;
  for (const auto& share : routing.shares) {
    total += share.region == region && share.cluster == cluster ? share.fraction : 0;
  }
  return total;
}

struct Totals {
  double money = 0;
  double ms = 0;
  double moved = 0;
};

Totals totals(const View& view, const ScenarioRouting& now, const ScenarioRouting& before) {
  Totals sum;
  for (const auto& [i, j, fraction] : now.shares) {
    const double rps = view.demand[now.scenario.period][i];
    sum.money += rps * fraction * view.route_cost(i, j);
    sum.ms += rps * fraction * view.latency_ms(i, j);
    sum.moved += rps * std::max(0.0, fraction - share_of(before, i, j));
  }
  return sum;
}

/// The least traffic that any routing of this scenario moves, by an LP. In normal operation, it may
/// cost no more money and latency than `now`.
double least_moved(const View& view, const detail::Counts& counts, const ScenarioRouting& now,
                   const ScenarioRouting& before) {
  const bool failure = now.scenario.is_failure();
  const Totals most = totals(view, now, before);
  detail::List<detail::LinearProgram::Column> columns;
  detail::List<detail::Row> rows;
  for (const double rps : detail::raw_capacity(view, counts)) {
    rows.push_back({{}, -rps * view.headroom(failure) * (1 + 1e-9)});
  }
  detail::Row money{{}, -most.money * (1 + 1e-11)};
  detail::Row ms{{}, -most.ms * (1 + 1e-11)};
  for (std::size_t i = 0; i < view.regions.size(); ++i) {
    const double rps = view.demand[now.scenario.period][i];
    detail::Row cover{{}, rps > 0 ? 1.0 : 0.0};
    for (std::size_t j = 0; j < view.clusters.size(); ++j) {
      for (const bool moves : {false, true}) {
        if (view.eligible(i, j, failure) && !view.down(now.scenario)[j]) {
          cover.terms.push_back({columns.size(), 1});
          rows[j].terms.push_back({columns.size(), -rps});
          money.terms.push_back({columns.size(), -rps * view.route_cost(i, j)});
          ms.terms.push_back({columns.size(), -rps * view.latency_ms(i, j)});
          columns.push_back({moves ? rps : 0, 0, moves ? 1 : share_of(before, i, j)});
        }
      }
    }
    rows.push_back(cover);
  }
  if (!failure) {
    rows.push_back(money);
    rows.push_back(ms);
  }
  for (detail::Row& row : rows) {
    row.normalise();
  }
  detail::DenseProgram<> lp;
  lp.add_columns(columns);
  lp.add_rows(rows, true);
  REQUIRE(lp.solve(detail::Deadline{}));
  double moved = 0;
  for (std::size_t k = 0; k < columns.size(); ++k) {
    moved += columns[k].cost * lp.values()[k];
  }
  return moved;
}

} // namespace

TEST_CASE("Losing a cluster that carries nothing moves nothing") {
  // Cheap egress draws both regions to b, though a and c are nearer.
  const auto instance = chain()
                            .with_routing(Routing::free)
                            .with_route_costs([](const std::string&, const std::string& cluster) {
                              return cluster == "b" ? 0.0 : 1.0;
                            });
  for (const bool single_source : {false, true}) {
    auto settings = instance.settings();
    settings.single_source = single_source;
    const auto changed = instance.with_settings(settings);
    for (const auto& result :
         {route(changed, {{"a", 2}, {"b", 4}, {"c", 2}}), MilpSolver<>{}.solve(changed)}) {
      REQUIRE(result.ok());
      REQUIRE(result.plan->failovers()[0].failure == "a");
      CHECK(result.plan->failovers()[0].routes == result.plan->routes());
    }
  }
}

TEST_CASE("A failover, and a period at equal cost and latency, move the least that an LP can") {
  testing::RandomOptions options{.features = testing::Features::all(), .feature_chance = 0.5};
  options.features.single_source = false;
  property::holds(1000, options, [](const Instance<>& drawn, std::uint64_t seed) -> std::string {
    // Equal latencies make ties, which is where a period has a choice.
    const auto instance =
        seed % 2 == 0
            ? drawn
            : drawn.without_route_costs().with_latency(
                  [&](const std::string& region, const std::string& cluster) {
                    return drawn.eligible(region, cluster) ? std::optional(0.1) : std::nullopt;
                  });
    const auto result = MilpSolver<>{}.solve(instance);
    if (!result.ok()) {
      return "";
    }
    const View& view = detail::view_of(instance);
    const detail::Solution solution = detail::to_solution(instance, *result.plan);
    for (const ScenarioRouting& now : solution.routings) {
      if (now.shares.empty() || now.scenario == detail::Scenario{}) {
        continue;
      }
      const ScenarioRouting& before =
          solution.routings[now.scenario.period - (now.scenario.is_failure() ? 0 : 1)];
      if (totals(view, now, before).moved >
          least_moved(view, solution.counts, now, before) + 1e-2) {
        return "too much moves" + view.when(now.scenario);
      }
    }
    return "";
  });
}

} // namespace steady

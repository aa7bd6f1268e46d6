// Zones against the oracle and the textbook MILP; and the written model's rows for `min_share` and
// `max_moved` against the textbook's.
#include <sstream>

#include "gwplace/io/lp.hpp"
#include "textbook/milp.hpp"
#include "textbook/operating_instances.hpp"
#include "textbook/steady_instances.hpp"
#include "textbook/stock_cbc.hpp"

namespace textbook {
namespace {

/// Always with zones. The seed's last digits choose the routing, autoscaling and commitments, so
/// every combination of those comes in turn.
Instance<> zoned_instance(std::uint64_t seed) {
  Features features{.survival = seed % 5 < 2, .periods = true, .zones = true};
  features.steady = seed % 3 == 1;
  features.nearest = seed % 3 == 2;
  features.autoscale = seed % 2 == 1;
  features.committed_replicas = seed % 8 < 6;
  features.reserved_cost = seed % 8 >= 2;
  features.min_replicas = seed % 7 < 2;
  features.single_source = seed % 11 < 2;
  features.rules = features.quotas = seed % 13 < 4;
  features.replica_types = seed % 17 < 4;
  features.migration = seed % 19 < 4;
  features.route_costs = seed % 23 < 6;
  return random_instance(seed, {4, 4, 4, features});
}

std::string as_written(const Instance<>& instance) {
  std::ostringstream out;
  write_lp(out, instance);
  return out.str();
}

TEST_CASE("With zones, the placers keep their promises under each routing", "[zones]") {
  std::uint64_t planned = 0;
  holds_on(240, zoned_instance, [&](const Instance<>& instance, std::uint64_t seed) {
    const Result<> best = exact().solve(instance);
    planned += best.ok() ? 1U : 0U;
    auto faults = find_faults(instance, best, Promise::exact);
    if (faults.empty() && !instance.settings().autoscale) {
      faults = find_faults(instance, search().solve(instance), Promise::honest);
    }
    std::string fault = faults.empty() ? "" : faults[0];
    if (seed % 5 == 0 && instance.settings().routing != Routing::nearest) {
      fault += same(cost_of(best), cost_of(fast_on_cbc().solve(instance)), "on CBC");
    }
    if (best.plan) {
      fault +=
          same(cost_of(best), cost_of(MilpSolver<>().solve(instance, *best.plan)), "restarted");
    }
    return fault;
  });
  CHECK(planned >= support::cases(240) / 3);
}

TEST_CASE("With zones, MilpSolver, the textbook MILP and the written model agree", "[zones]") {
  if (!has_cbc()) {
    return;
  }
  holds_on(72, zoned_instance, [](const Instance<>& instance, std::uint64_t) {
    const Bracket ours = bracket_of(exact().solve(instance));
    const auto against = [&](const std::string& model) {
      return dispute(ours, ask_cbc(model, "lp", ours).bracket);
    };
    return (instance.settings().routing == Routing::nearest ? "" : against(Milp(instance).text())) +
           (instance.clusters().empty() ? "" : against(as_written(instance)));
  });
}

TEST_CASE("So they do on 10 clusters, 8 regions and 4 periods", "[zones]") {
  if (!has_cbc()) {
    return;
  }
  const auto make = [](std::uint64_t seed) {
    Features features{.periods = true, .committed_replicas = true, .reserved_cost = true};
    features.steady = seed % 3 == 1;
    features.autoscale = seed % 2 == 1;
    const Instance<> plain = operating_instance(seed, features);
    std::vector<Cluster<>> clusters = plain.clusters();
    for (Cluster<>& cluster : clusters) {
      cluster.max_replicas *= 2;
      cluster.committed_replicas *= 2;
    }
    return plain.with_clusters(clusters)
        .with_setting(&Settings<>::zones, 3)
        .with_routing(seed % 3 == 2 ? Routing::nearest : plain.settings().routing);
  };
  SecondOpinion opinion;
  holds_on(6, make, [&](const Instance<>& instance, std::uint64_t seed) {
    const bool nearest = instance.settings().routing == Routing::nearest;
    return opinion.fault(instance, seed, nearest ? as_written(instance) : Milp(instance).text(),
                         "lp");
  });
  opinion.conclude();
}

/// Today, each region but the first is split evenly over two clusters, whether or not they suit it.
Instance<> with_split_routes(std::uint64_t seed) {
  const Instance<> instance = steady_instance(seed, {4, 4, 4});
  const auto& clusters = instance.clusters();
  std::vector<CurrentRoute<>> today;
  for (std::size_t i = 1; i < instance.regions().size() && clusters.size() > 1; ++i) {
    for (const std::size_t k : {i, i + 1}) {
      today.push_back({instance.regions()[i].id, clusters[k % clusters.size()].id, 0.5});
    }
  }
  Settings<> settings = instance.settings();
  settings.min_share = seed % 3 == 0 ? 0 : 0.4;
  settings.max_moved = seed % 3 == 1 ? std::nullopt : std::optional(0.25);
  return instance.with_settings(settings).with_current_routes(today);
}

TEST_CASE("The written model states min_share and max_moved as the textbook does", "[written]") {
  const auto free = with_split_routes(1).with_settings({.min_share = 0.1});
  CHECK(support::message_of<UnsupportedError>([&] { return as_written(free); }) ==
        "free routing does not support min_share; steady routing does");
  if (!has_cbc()) {
    return;
  }
  std::uint64_t bound = 0;
  holds_on(60, with_split_routes, [&](const Instance<>& instance, std::uint64_t) {
    if (instance.settings().routing != Routing::steady || instance.clusters().empty()) {
      return std::string(); // As it may be, once shrunk.
    }
    const std::string written = as_written(instance);
    const Bracket ours = ask_cbc(written, "lp", {}).bracket.value();
    const Bracket theirs = ask_cbc(Milp(instance).text(), "lp", ours).bracket.value();
    const Instance<> loose =
        instance.with_setting(&Settings<>::min_share, 0).with_current_routes({});
    bound += theirs.least > cost_of(exact().solve(loose)) + 1e-4 ? 1U : 0U;
    return dispute(theirs, ask_cbc(written, "lp", theirs).bracket);
  });
  CHECK(bound >= support::cases(60) / 6); // Or the limits would have changed nothing.
}

} // namespace
} // namespace textbook

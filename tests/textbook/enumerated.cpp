// Steady routing against the oracle: solving, routing a given fleet, and diagnosing.
#include "gwplace/analysis/fixes.hpp"
#include "gwplace/milp_solver.hpp"
#include "properties/property.hpp"
#include "textbook/steady_instances.hpp"

namespace textbook {
namespace {

using namespace property;

void holds_when_steady(std::uint64_t cases, const RandomOptions& sizes, const Fault& fault) {
  holds_on(
      cases, [&](std::uint64_t seed) { return steady_instance(seed, sizes); }, fault);
}

void is_exact_when_steady(const Solve& placer, std::uint64_t cases, const RandomOptions& sizes) {
  holds_when_steady(cases, sizes, [&](const Instance<>& instance, std::uint64_t) {
    const auto faults = find_faults(instance, placer.solve(instance), Promise::exact);
    return faults.empty() ? "" : faults[0];
  });
}

TEST_CASE("MilpSolver proves the oracle's steady optimum", "[steady]") {
  is_exact_when_steady(exact(), 150, {});
}

TEST_CASE("So does its CBC backend", "[steady]") { is_exact_when_steady(fast_on_cbc(), 60, {}); }

TEST_CASE("Near-ties and far scales leave the steady optimum right", "[steady]") {
  is_exact_when_steady(exact(), 60, {.max_clusters = 4, .near_ties = true});
  is_exact_when_steady(exact(), 30, {.max_clusters = 4, .price_scale = 1e-7, .traffic_scale = 1e6});
  is_exact_when_steady(exact(), 30, {.max_clusters = 4, .price_scale = 1e6, .traffic_scale = 1e-4});
}

/// The best free fleet, which is on the edge of having a steady routing, or one replica more.
Fleet<> marginal_fleet(const Instance<>& instance, std::uint64_t seed) {
  const auto best = Oracle{}.solve(instance.with_routing(Routing::free)).plan;
  Fleet<> fleet = best ? best->fleet() : arbitrary_fleet(instance, seed);
  if (!fleet.empty() && seed % 3 == 0) {
    Replicas<>& grown = fleet[seed / 3 % fleet.size()];
    ++grown.count;
    grown.reserved.reset(); // A router keeps a stated number, where the oracle would choose anew.
  }
  return fleet;
}

/// The instance with rules that leave no other fleet.
Instance<> only(const Instance<>& instance, const Fleet<>& fleet) {
  const Plan<> plan = make_plan(instance, fleet, {});
  std::vector<Rule<>> rules = instance.rules();
  const auto fix = [&](const std::string& cluster, const std::string& type) {
    const double count = plan.replicas(cluster, type);
    rules.push_back({.name = cluster + " " + type,
                     .min = count,
                     .max = count,
                     .terms = std::vector<RuleTerm<>>{{cluster, 0, 1, type}}});
  };
  for (const Cluster<>& cluster : instance.clusters()) {
    fix(cluster.id, "");
  }
  for (const ReplicaType<>& type : instance.replica_types()) {
    fix(type.cluster, type.type);
  }
  return instance.with_rules(rules);
}

TEST_CASE("Both routers route a steady fleet exactly when the oracle does, at its cost",
          "[steady]") {
  holds_when_steady(150, {4, 6, 5}, [](const Instance<>& instance, std::uint64_t seed) {
    const Fleet<> fleet = marginal_fleet(instance, seed);
    const double truth = cost_of(Oracle{}.solve(only(instance, fleet)));
    const auto fault = [&](const Result<>& routed, const std::string& who) {
      return routed.plan ? same(cost_of(routed), truth, who) : who + " gave no plan";
    };
    return fault(route(instance, fleet), "route") +
           fault(MilpSolver<>{}.route(instance, fleet), "MilpSolver::route");
  });
}

std::string fault_in(const Conflict<>& conflict, const Instance<>& instance) {
  const bool blames_steadiness = conflict.kind == ConflictKind::steady;
  if (blames_steadiness && conflict.fixes.empty()) {
    return "there is no fix";
  }
  for (const Fix<>& fix : conflict.fixes) {
    const Instance<> fixed = apply(instance, fix);
    if (blames_steadiness && !Oracle{}.solve(fixed).ok()) {
      return "there is still no plan after this: " + fix.message;
    }
    const auto after = exact().solve(fixed).diagnosis.value_or(Diagnosis<>{});
    for (const Conflict<>& left : after.conflicts) {
      if (left.message == conflict.message) {
        return "it is still there after this: " + fix.message;
      }
    }
  }
  return "";
}

std::string fault_in_diagnosis(const Instance<>& instance, std::uint64_t /*seed*/) {
  for (const auto& conflict : exact().solve(instance).diagnosis.value_or(Diagnosis<>{}).conflicts) {
    if (const std::string fault = fault_in(conflict, instance); !fault.empty()) {
      return conflict.message + ": " + fault;
    }
  }
  return "";
}

TEST_CASE("Each fix in a steady diagnosis removes its conflict", "[steady]") {
  holds_when_steady(120, {.max_clusters = 4}, fault_in_diagnosis);
}

TEST_CASE("Where only steadiness stands in the way, the diagnosis has a fix that gives a plan",
          "[steady]") {
  // Few seeds are like that by chance. A budget between the two optima makes one, and so does
  // capping each cluster at the best free fleet.
  const auto squeezed = [](std::uint64_t seed) {
    for (std::uint64_t draw = seed * 1000;; ++draw) {
      const auto instance = random_instance(
          draw, {4, 6, 6, {.survival = draw % 3 == 0, .periods = true, .steady = true}});
      const auto best = Oracle{}.solve(instance);
      if (!best.ok() || best.plan->cost() < best.free_routing->cost + 0.005) {
        continue;
      }
      if (seed % 2 == 0) {
        return instance.with_rule(
            {"budget", std::vector<std::string>{"*"}, "cost", {}, best.free_routing->cost});
      }
      const Plan<> free = *Oracle{}.solve(instance.with_routing(Routing::free)).plan;
      std::vector<Cluster<>> clusters = instance.clusters();
      for (Cluster<>& cluster : clusters) {
        cluster.max_replicas = free.replicas(cluster.id);
      }
      return instance.with_clusters(clusters);
    }
  };
  holds_on(12, squeezed, [](const Instance<>& instance, std::uint64_t seed) -> std::string {
    if (Oracle{}.solve(instance).ok() ||
        !Oracle{}.solve(instance.with_routing(Routing::free)).ok()) {
      return "";
    }
    bool works = false;
    for (const auto& conflict :
         exact().solve(instance).diagnosis.value_or(Diagnosis<>{}).conflicts) {
      for (const Fix<>& fix : conflict.fixes) {
        works = works || Oracle{}.solve(apply(instance, fix)).ok();
      }
    }
    return works ? fault_in_diagnosis(instance, seed) : "no fix gives a plan";
  });
}

} // namespace
} // namespace textbook

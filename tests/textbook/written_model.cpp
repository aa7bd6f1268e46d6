// The files of `write_lp` and `write_mps`, solved by stock `cbc`.
#include <sstream>

#include "gwplace/io/lp.hpp"
#include "nearest/instances.hpp"
#include "textbook/stock_cbc.hpp"

namespace textbook {
namespace {

std::string written(const Instance<>& instance, const std::string& format) {
  std::ostringstream out;
  format == "lp" ? write_lp(out, instance) : write_mps(out, instance);
  return out.str();
}

Instance<> with_10_to_25_clusters(std::uint64_t seed) {
  for (std::uint64_t draw = seed * 1000;; ++draw) {
    auto instance = random_instance(draw, {25, 8, 5, Features::latest(), 0.2});
    if (instance.clusters().size() >= 10) {
      return instance;
    }
  }
}

TEST_CASE("The written model has MilpSolver's optimum on 10 to 25 clusters", "[written]") {
  if (!has_cbc()) {
    return;
  }
  SecondOpinion opinion;
  holds_on(30, with_10_to_25_clusters, [&](const Instance<>& instance, std::uint64_t seed) {
    return instance.clusters().empty()
               ? ""
               : opinion.fault(instance, seed, written(instance, "lp"), "lp");
  });
  opinion.conclude();
}

TEST_CASE("Both formats have the oracle's optimum, with many features at once", "[oracle]") {
  if (!has_cbc()) {
    return;
  }
  holds(40, {4, 4, 4, Features::latest(), 0.5}, [](const Instance<>& instance, std::uint64_t) {
    const Bracket truth = bracket_of(Oracle{}.solve(instance));
    std::string fault;
    for (const char* format : {"lp", "mps"}) {
      if (fault.empty() && !instance.clusters().empty()) {
        fault = dispute(truth, ask_cbc(written(instance, format), format, truth).bracket);
      }
    }
    return fault;
  });
}

TEST_CASE("So it has under nearest routing", "[oracle]") {
  if (!has_cbc()) {
    return;
  }
  const auto make = [](std::uint64_t seed) { return nearest::drawn(seed); };
  holds_on(60, make, [](const Instance<>& instance, std::uint64_t) {
    const Bracket truth = bracket_of(Oracle{}.solve(instance));
    return instance.clusters().empty()
               ? ""
               : dispute(truth, ask_cbc(written(instance, "lp"), "lp", truth).bracket);
  });
}

/// Every feature that has names of its own.
Instance<> named_parts() {
  return Builder{}
      .cluster({.id = "a",
                .fixed_cost = 10,
                .replica_cost = 100,
                .replica_rps = 1000,
                .max_replicas = 5,
                .current_replicas = 1})
      .cluster("b", 20, 110)
      .region("x", 0)
      .at_most("few", 9, "replicas")
      .build({.change_cost = 5})
      .with_replica_types({{"b", "large", 400, 2000, 2}})
      .with_periods({{"day", {{"x", 700}}}})
      .with_failure_domains({{"rack", {"a"}}});
}

TEST_CASE("The written model has the names that the manual gives, and a legend") {
  const std::string free = written(named_parts(), "lp");
  for (const char* part : {"\\ type 0: large\n", "\\ period 0: day\n", "\\ failure 0: rack\n",
                           "\\ rule 0: the max of rule 'few'\n", " x_1\n", " y_1\n", " y_1_0\n",
                           " z_0_0_p0\n", " z_0_1_p0_f0\n", " cover_0_p0_f0:", " capacity_1_p0_f0:",
                           " most_1_0:", " least_1:", " used_1:", " rule_0:", "+ 5 one\n"}) {
    CHECK_THAT(free, support::contains(part));
  }
  const std::string steady = written(named_parts().with_routing(Routing::steady), "lp");
  for (const char* part : {" w_0_0\n", " b_0_0_1\n", " cover_0:", " backup_0_0:", " link_0_1:"}) {
    CHECK_THAT(steady, support::contains(part));
  }
  const std::string tied = written(named_parts().with_routing(Routing::nearest), "lp");
  for (const char* part :
       {" z_0_1_f0\n", " t_0_1\n", " cover_0_f0:", " closest_0_0:", " drawn_0_1:"}) {
    CHECK_THAT(tied, support::contains(part));
  }
}

TEST_CASE("So it has for a target, counts by period and reservations") {
  Cluster<> reserving = named_parts().cluster("b");
  reserving.reserved_cost = 60;
  const auto instance = named_parts()
                            .with_cluster(reserving)
                            .with_periods({{"day", {{"x", 700}}}, {"night", {{"x", 70}}}})
                            .with_latency({{"x", "a", 50}, {"x", "b", 10}})
                            .with_target(20, 0.5)
                            .with_autoscale();
  const std::string scaled = written(instance, "lp");
  for (const char* part : {" y_1_p1\n", " y_1_0_p1\n", " r_1\n", " o_1_p1\n", " paid_1_p1:",
                           " target_p1:", " least_1_p1:", " most_1_0_p1:", " rule_0_p1:"}) {
    CHECK_THAT(scaled, support::contains(part));
  }
  CHECK_THAT(written(instance.with_autoscale(false), "lp"), support::contains(" paid_1:"));
}

TEST_CASE("A row that a user adds to the written model counts", "[oracle]") {
  if (!has_cbc()) {
    return;
  }
  std::string model = written(named_parts(), "lp");
  CHECK(run_cbc(model, "lp").value().most == Approx(140));
  model.insert(model.find("Bounds"), " mine: y_1_0 >= 1\n");
  CHECK(run_cbc(model, "lp").value().most == Approx(430));
}

TEST_CASE("A vast cap does not let the written model skip a fixed cost", "[oracle]") {
  if (!has_cbc()) {
    return;
  }
  const auto instance = Builder{}
                            .cluster("a", 1000, 1, 1000, 2'000'000'000)
                            .cluster("b", 10, 5, 1000, 2'000'000'000)
                            .region("x", 500)
                            .build({.max_clusters = 2});
  CHECK(run_cbc(written(instance, "lp"), "lp").value().most == Approx(15));
}

} // namespace
} // namespace textbook

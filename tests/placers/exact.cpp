#include <cstdint>
#include <fstream>
#include <string>
#include <utility>
#include <vector>

#include <CbcModel.hpp>
#include <OsiClpSolverInterface.hpp>
#include <unistd.h>

#include "canonical.hpp"
#include "gwplace/catch2_matchers.hpp"
#include "gwplace/io/lp.hpp"
#include "gwplace/testing.hpp"
#include "support/solvers.hpp"

using namespace gwplace;
using testing::Builder;
using testing::costs;
using testing::runs;

namespace {

std::vector<MilpOptions> exact_paths() {
  return {{}, {.formulation = Formulation::paper}, {.backend = Backend::cbc}};
}

} // namespace

TEST_CASE("The canonical instance has the published optimum at each scale of its limits") {
  struct Row {
    double scale;
    double cost;
    std::size_t clusters;
  };
  for (const Row row : {Row{0.5, 6545.60, 5}, Row{0.75, 6480.48, 4}, Row{1, 5684.80, 3},
                        Row{1.5, 5595.20, 2}, Row{2, 5562.96, 2}, Row{3, 5458.00, 2}}) {
    for (const Backend backend : {Backend::automatic, Backend::cbc}) {
      const auto result =
          support::solve_exact(canonical().with_sla_scale(row.scale), {.backend = backend});
      CHECK(result.status == Status::optimal);
      CHECK_THAT(result, costs(row.cost));
      CHECK(result.plan->clusters().size() == row.clusters);
      CHECK(result.lower_bound == result.plan->cost());
    }
  }
}

TEST_CASE("The paper's formulation has the paper's variables and rows") {
  const Instance<> instance = canonical();
  std::size_t pairs = 0;
  for (const auto& region : instance.regions()) {
    for (const auto& cluster : instance.clusters()) {
      pairs += instance.eligible(region.id, cluster.id) ? 1U : 0U;
    }
  }
  const auto result = support::solve_exact(instance, {.formulation = Formulation::paper});
  CHECK_THAT(result, costs(5684.80) && runs("aws-ap-south-1", 17));
  CHECK(result.statistics.variables == 2 * instance.clusters().size() + pairs);
  CHECK(result.statistics.rows == 10 + 3 * 10);
}

TEST_CASE("The LP and MPS files give the optimum in CBC's own readers") {
  const Instance<> instance = canonical().with_sla_scale(0.5);
  for (const std::string format : {"lp", "mps"}) {
    const auto file = std::filesystem::temp_directory_path() /
                      ("gwplace-model-" + std::to_string(getpid()) + "." + format);
    {
      std::ofstream out(file);
      format == "lp" ? write_lp(out, instance) : write_mps(out, instance);
    }
    OsiClpSolverInterface lp;
    lp.messageHandler()->setLogLevel(0);
    CHECK((format == "lp" ? lp.readLp(file.c_str()) : lp.readMps(file.c_str(), "")) == 0);
    std::filesystem::remove(file);
    CbcModel model(lp);
    model.setLogLevel(0);
    model.branchAndBound();
    CHECK(model.getObjValue() == Approx(6545.60));
  }
}

TEST_CASE("Zeros mean what the manual says, on every path") {
  const auto base = Builder<>{}.cluster("a", 10, 100).cluster("b", 20, 200);
  for (const MilpOptions& options : exact_paths()) {
    const auto solve = [&](const Builder<>& builder) {
      auto result = support::solve_exact(builder.build(), options);
      CHECK(result.status == Status::optimal);
      return result;
    };
    CHECK(solve(base).plan->clusters().empty());
    CHECK_THAT(solve(Builder<>{}), costs(0));
    const auto idle = solve(Builder(base).region("unreachable", 0, 1, {5, 5}));
    CHECK_THAT(idle, costs(0));
    CHECK(idle.plan->routes().empty());
    CHECK_THAT(solve(Builder(base).cluster("free", 0, 0).region("r", 900)),
               costs(0) && runs("free", 2));
    CHECK_THAT(solve(Builder(base).cluster("shut", 0, 0, 1000, 0).region("r", 800)), costs(110));
    CHECK(support::solve_exact(Builder<>{}.region("r", 1).build(), options).status ==
          Status::infeasible);
  }
}

TEST_CASE("A demand of exactly two replicas takes two, and one request more takes three") {
  const auto base = Builder<>{}.cluster("a", 0, 1, 7'000'000);
  for (const MilpOptions& options : exact_paths()) {
    for (const int extra : {0, 1}) {
      const auto instance = Builder(base).region("r", 9'800'000 + extra).build({.headroom = 0.7});
      CHECK_THAT(support::solve_exact(instance, options), runs("a", 2 + extra));
    }
  }
}

TEST_CASE("Of equally cheap fleets, the running one stays") {
  for (const std::string running : {"a", "b", "c"}) {
    for (const int now : {1, 2, 3}) {
      const Instance<> fresh = Builder<>{}
                                   .cluster("a", 5, 9)
                                   .cluster("b", 5, 9)
                                   .cluster("c", 5, 9)
                                   .region("r", 1500)
                                   .build();
      Cluster<> cluster = fresh.cluster(running);
      cluster.current_replicas = now;
      for (const MilpOptions& options : exact_paths()) {
        CHECK_THAT(support::solve_exact(fresh.with_cluster(cluster), options), runs(running, 2));
      }
      CHECK_THAT(support::solve_search(fresh.with_cluster(cluster)), runs(running, 2));
    }
  }
}

TEST_CASE("A running cluster stays in a tie with one that could serve more") {
  Cluster<> narrow{"narrow", 5, 9, 1000, 10};
  narrow.current_replicas = 2;
  const auto instance = Builder<>{}.cluster("wide", 5, 9, 1100).cluster(narrow).region("r", 1500);
  CHECK_THAT(support::solve_exact(instance.build()), runs("narrow", 2));
}

TEST_CASE("Rounding sends no sliver down a route of forbidding cost") {
  const auto instance = Builder<>{}
                            .cluster("a", 0, 10, 1300, 5)
                            .cluster("b", 0, 10, 1300, 5)
                            .region("fills_a", 910)
                            .region("other", 100)
                            .build({.headroom = 0.7})
                            .with_route_costs(std::vector<std::vector<double>>{{0, 1e15}, {1, 0}});
  for (const Backend backend : {Backend::automatic, Backend::cbc}) {
    CHECK_THAT(support::solve_exact(instance, {.backend = backend}), costs(20));
  }
}

TEST_CASE("A forbidding change cost or price hides no cheaper plan") {
  const testing::RandomOptions options{.features = {.single_source = true,
                                                    .cluster_counts = true,
                                                    .quotas = true,
                                                    .migration = true},
                                       .feature_chance = 0.6};
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    Instance<> instance = testing::random_instance(seed, options);
    const double never = seed % 4 < 2 ? 1e15 : 1e11;
    if (seed % 2 == 0) {
      Settings<> settings = instance.settings();
      settings.change_cost = never;
      instance = instance.with_settings(settings);
    } else {
      Cluster<> cluster = instance.clusters()[seed % instance.clusters().size()];
      cluster.fixed_cost = never;
      instance = instance.with_cluster(cluster);
    }
    for (const Backend backend : {Backend::automatic, Backend::cbc}) {
      INFO("seed " << seed << (backend == Backend::cbc ? " on CBC" : ""));
      REQUIRE_THAT(support::solve_exact(instance, {.backend = backend}),
                   testing::conforms_on(instance, testing::Promise::exact));
    }
  }
}

TEST_CASE("Bad options are refused by name") {
  const auto message = [](const MilpOptions& options) {
    return support::message_of<InputError>(
        [&] { (void)support::solve_exact(canonical(), options); });
  };
  CHECK_THAT(message({.time_limit = Seconds{-1}}), support::contains("time_limit is -1"));
  CHECK_THAT(message({.gap = 2}), support::contains("gap is 2"));
  CHECK_THAT(message({.threads = 0}), support::contains("threads is 0"));
}

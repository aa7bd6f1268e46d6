// The way between two plans, against a trial of every mix of their regions.
#include <algorithm>
#include <cmath>
#include <random>

#include "fixtures.hpp"
#include "gwplace/output/helm.hpp"
#include "gwplace/output/kustomize.hpp"

namespace transition_test {
namespace {

using fixtures::grown;
using fixtures::Names;
using gwplace::Instance;
using gwplace::Plan;
using support::contains;
using Routes = std::vector<gwplace::Route<>>;

constexpr std::size_t cluster_count = 4;
constexpr std::size_t region_count = 5;

struct Trial {
  std::mt19937 random;
  bool steady;
  bool by_provider;
  Names periods{"day", "night"};
  Names ids = fixtures::numbered("c", cluster_count);

  /// Clusters that are lost together have the same group.
  [[nodiscard]] std::size_t group(const std::string& cluster) const {
    const auto j = static_cast<std::size_t>(cluster[1] - '0');
    return by_provider ? j / 2 : j;
  }

  Instance<> instance(int max_replicas) {
    std::vector<gwplace::Cluster<>> clusters;
    for (const std::string& id : ids) {
      clusters.push_back({id, 1, 1, 1000, max_replicas});
      clusters.back().provider = "p" + std::to_string(group(id));
    }
    std::vector<gwplace::Region<>> regions;
    std::vector<gwplace::Period<>> demand{{periods[0], {}}, {periods[1], {}}};
    for (const std::string& id : fixtures::numbered("r", region_count)) {
      regions.push_back({id, 1, 9});
      for (gwplace::Period<>& period : demand) {
        period.demand.push_back({id, static_cast<double>(100 + random() % 3000)});
      }
    }
    gwplace::Settings<> settings;
    if (steady) {
      settings.survive = by_provider ? gwplace::Survive::provider : gwplace::Survive::cluster;
      settings.failover_headroom = 0.9;
    }
    return Instance<>{clusters, regions,
                      std::vector(region_count, std::vector<double>(cluster_count, 1)), settings}
        .with_periods(demand);
  }

  Routes routes() {
    Routes list;
    for (const std::string& region : fixtures::numbered("r", region_count)) {
      for (std::size_t p = 0; p < (steady ? 1 : periods.size()); ++p) {
        std::shuffle(ids.begin(), ids.end(), random);
        const double first = static_cast<double>(1 + random() % 4) / 4;
        for (std::size_t k = 0; k < (first < 1 ? 2U : 1U); ++k) {
          list.push_back({region, ids[k], k == 0 ? first : 1 - first});
          if (steady) {
            const auto other = std::find_if(ids.rbegin(), ids.rend(), [&](const std::string& id) {
              return group(id) != group(ids[k]);
            });
            list.back().backups = {{*other, 1}};
          } else {
            list.back().period = periods[p];
          }
        }
      }
    }
    std::sort(ids.begin(), ids.end());
    return list;
  }

  /// The replicas that a cluster needs when the regions in `switched` follow `after`.
  [[nodiscard]] int needed(const Instance<>& on, const std::string& cluster, const Routes& before,
                           const Routes& after, unsigned switched) const {
    double most = 0;
    for (const gwplace::Period<>& period : on.periods()) {
      for (std::size_t lost = steady ? 0 : cluster_count; lost <= cluster_count; ++lost) {
        double load = 0;
        for (const Routes* routes : {&before, &after}) {
          for (const gwplace::Route<>& route : *routes) {
            const auto i = static_cast<std::size_t>(route.region[1] - '0');
            const std::string& taker =
                group(route.cluster) == lost ? route.backups.value()[0].cluster : route.cluster;
            if (taker == cluster && ((switched >> i & 1U) != 0) == (routes == &after) &&
                (steady || route.period == period.name)) {
              load += route.fraction * period.demand[i].rps;
            }
          }
        }
        most = std::max(most, load / (lost == cluster_count ? 800 : 900));
      }
    }
    return static_cast<int>(std::ceil(most - 1e-9));
  }

  [[nodiscard]] Plan<> plan(const Instance<>& on, const Routes& list) const {
    gwplace::Fleet<> fleet;
    for (const std::string& id : ids) {
      if (const int count = needed(on, id, list, {}, 0); count > 0) {
        fleet.push_back({id, count});
      }
    }
    return make_plan(on, fleet, list);
  }
};

TEST_CASE("No mix of two random plans passes the headroom on the grown fleet, or it is said") {
  int beyond_both = 0;
  int refused = 0;
  for (unsigned seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    Trial trial{std::mt19937(seed), seed % 3 != 0, seed % 2 == 0};
    const Instance<> yesterday = trial.instance(99);
    const Plan<> earlier = trial.plan(yesterday, trial.routes());
    Instance<> today = seed % 4 == 0 ? yesterday : trial.instance(99);
    const Plan<> next = trial.plan(today, trial.routes());
    for (const std::string& id : trial.ids) {
      today = fixtures::with_cluster(today, id.c_str(), [&](auto& cluster) {
        cluster.max_replicas = std::max(earlier.replicas(id), next.replicas(id)) +
                               static_cast<int>(trial.random() % 12);
      });
    }
    const auto made = export_kustomize(today, next, {}, earlier);
    bool fits = true;
    bool grows = false;
    for (const std::string& id : trial.ids) {
      CAPTURE(id);
      const int larger = std::max(earlier.replicas(id), next.replicas(id));
      int needed = larger;
      for (unsigned switched = 0; switched < 1U << region_count; ++switched) {
        needed =
            std::max(needed, trial.needed(today, id, earlier.routes(), next.routes(), switched));
      }
      const int cap = today.cluster(id).max_replicas;
      CHECK(grown(made, id) == std::min(needed, cap));
      CHECK(fixtures::occurrences(fixtures::joined(made.warnings), "cluster '" + id + "'") ==
            (needed > cap ? 1 : 0));
      fits = fits && needed <= cap;
      grows = grows || needed > larger;
    }
    CHECK(made.holds == fits);
    beyond_both += grows ? 1 : 0;
    refused += fits ? 0 : 1;
  }
  CHECK(beyond_both > 50);
  CHECK((refused > 10 && refused < 60));
}

/// Boston's 1,000 requests a second and Oslo's 500 swap clusters, and each has one replica.
struct Swap {
  Instance<> instance = fixtures::shop().with_sla_scale(9);
  Plan<> earlier = plan("east", "west");
  Plan<> next = plan("west", "east");

  [[nodiscard]] Plan<> plan(const char* boston, const char* oslo) const {
    return make_plan(instance, {{"east", 1}, {"west", 1}},
                     {{"boston", boston, 1}, {"oslo", oslo, 1}});
  }
};

TEST_CASE("A quota that the grown fleet breaks is not safe, and a count of clusters is only told") {
  Swap swap;
  for (const char* id : {"east", "west"}) {
    swap.instance = fixtures::with_cluster(swap.instance, id, [](auto& c) { c.provider = "aws"; });
  }
  const auto under = [&](int quota) {
    return export_kustomize(swap.instance.with_quotas({{"aws", quota}}), swap.next, {},
                            swap.earlier);
  };
  CHECK(under(4).holds);
  CHECK_THAT(fixtures::joined(under(4).notes), contains("1 in 'east' and 1 in 'west'"));
  CHECK(!under(3).holds);
  CHECK_THAT(fixtures::joined(under(3).warnings),
             contains("quota of provider 'aws'") && contains("4 replicas"));

  const auto single = swap.instance.with_settings({.sla_scale = 9, .max_clusters = 1});
  const auto moved =
      export_helm(single, make_plan(single, {{"no", 2}}, {{"boston", "no", 1}, {"oslo", "no", 1}}),
                  {}, swap.earlier);
  CHECK(moved.holds);
  CHECK_THAT(fixtures::joined(moved.notes), contains("it has 3 open clusters"));
}

TEST_CASE("An earlier plan of other clusters, regions and periods counts as far as it can") {
  const Swap swap;
  const Plan<> earlier{{{"east", 1}, {"gone", 2}},
                       {{"boston", "east", 0.2, 0, "monday"},
                        {"boston", "gone", 0.8, 0, "monday"},
                        {"boston", "east", 1, 0, "tuesday"},
                        {"lima", "east", 1, 0, "monday"}},
                       {},
                       {}};
  const auto made = export_kustomize(swap.instance, swap.next, {}, earlier);
  CHECK(grown(made, "east") == 2);
  CHECK_THAT(fixtures::file(made, "gone/kustomization.yaml"), contains("count: 0"));
  CHECK_THAT(fixtures::joined(made.warnings),
             contains("'gone'") && contains("'lima'") && contains("new ones: 'oslo'"));

  const auto refusal = [&](const Plan<>& plan) {
    return fixtures::refusal([&] { (void)export_kustomize(swap.instance, swap.next, {}, plan); });
  };
  CHECK_THAT(refusal({{{"east", 1}}, {}, {}, {}}), contains("no route from any region"));
  CHECK_THAT(refusal({{{"east", 1}}, {{"oslo", "east", 7}}, {}, {}}), contains("from 0 to 1"));
  CHECK_THAT(refusal({{{"$(id)", 1}}, {{"oslo", "east", 1}}, {}, {}}),
             contains("cluster '$(id)': to be exported"));
}

TEST_CASE("A loss counts if only the earlier plan provides for it") {
  const Swap swap;
  const Plan<> earlier{swap.next.clusters(),
                       swap.next.routes(),
                       {{"west", {{"boston", "east", 1}, {"oslo", "east", 1}}}},
                       {}};
  const auto made = export_kustomize(swap.instance, swap.next, {}, earlier);
  CHECK(grown(made, "east") == 2);
  CHECK(grown(made, "west") == 1);
}

} // namespace
} // namespace transition_test

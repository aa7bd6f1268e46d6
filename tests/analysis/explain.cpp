#include "analysis/common.hpp"
#include "gwplace/analysis/limit_costs.hpp"
#include "gwplace/analysis/period_saving.hpp"
#include "gwplace/analysis/why.hpp"

namespace analysis_tests {
namespace {

Explanation<> ask(const Instance<>& instance, const std::string& cluster) {
  return why(instance, support::solve_exact(instance), cluster, support::ExactPlacer{});
}

Instance<> with_sla(const Instance<>& instance, const std::string& id, double sla_ms) {
  Region<> region = instance.region(id);
  region.sla_ms = sla_ms;
  return instance.with_region(region);
}

TEST_CASE("why prices the opening of a closed cluster, and lists what would change") {
  const auto found = ask(near_and_far().with_sla_scale(2), "near");
  CHECK_FALSE(found.open);
  CHECK(found.extra_cost->amount == 150);
  CHECK(found.extra_cost->proved);
  CHECK(found.changes ==
        std::vector<Change<>>{{ChangeKind::open, "near", 0, 1}, {ChangeKind::scale, "far", 3, 2}});
  CHECK(found.message == "Cluster 'near' is closed, though 2 regions may use it. Opening it would "
                         "cost 150.00 more a month: 460.00 against 310.00.");
}

TEST_CASE("why gives the reason when a cluster cannot be closed or opened") {
  const auto needed = ask(near_and_far(), "near");
  CHECK(needed.alternative.status == Status::infeasible);
  CHECK_FALSE(needed.extra_cost);
  CHECK_THAT(needed.message, contains("It cannot be closed: region 'home' has no usable cluster"));
  CHECK_THAT(needed.message, contains("cluster 'near' would be closed"));
  const auto& fixes = needed.alternative.diagnosis->conflicts.at(0).fixes;
  REQUIRE(fixes.size() == 1);
  CHECK(fixes[0].kind == FixKind::raise_sla);

  const auto capped = near_and_far().with_sla_scale(2).with_cluster({"near", 50, 200, 1000, 0});
  CHECK_THAT(ask(capped, "near").message, contains("its max_replicas is 0"));
}

TEST_CASE("why groups the digits of large amounts") {
  const auto dear = near_and_far().with_sla_scale(2).with_cluster({"near", 1234567, 100, 1000, 9});
  CHECK_THAT(ask(dear, "near").message, contains("1,234,867.00 against 310.00"));
}

TEST_CASE("why shows what a pin costs") {
  const auto found = ask(near_and_far().with_sla_scale(2).with_pin("near", Pin::open), "near");
  CHECK(found.extra_cost->amount == -150);
  CHECK_THAT(found.message, contains("is pinned open, with 1 replica. Closing it would save 150"));
}

TEST_CASE("why does not pass off an unproved figure or a failed search as fact") {
  const auto loose = near_and_far().with_sla_scale(2);
  const auto found = why(loose, Unsure{}.solve(loose), "near", Unsure{});
  CHECK(found.extra_cost->least == 0);
  CHECK(found.extra_cost->most == 460 - 155);
  CHECK_THAT(found.message, contains("not proved"));
  CHECK_THAT(why(near_and_far(), Unsure{}.solve(near_and_far()), "near", Unsure{}).message,
             contains("though one may exist"));
  CHECK_THROWS_AS(why(loose, Result<>{}, "near", Unsure{}), InputError);
  CHECK_THROWS_AS(ask(loose, "nowhere"), InputError);
}

TEST_CASE("each limit's cost equals that of lifting it alone, and needed_ms earns all of it",
          "[threads]") {
  int costly = 0;
  for (std::uint64_t seed = 0; seed < 250; ++seed) {
    CAPTURE(seed);
    const auto instance = testing::random_instance(seed, support::mixed_features);
    const auto best = testing::Oracle{}.solve(instance);
    for (const auto& entry : limit_costs(instance, best, testing::Oracle{}, {.threads = 2})) {
      REQUIRE(entry.saving.has_value() == best.ok());
      if (!best.ok()) {
        continue;
      }
      const double lifted = true_cost(with_sla(instance, entry.region, 1e6)).value();
      REQUIRE(entry.saving->proved);
      REQUIRE(entry.saving->amount == Approx(best.plan->cost() - lifted).margin(1e-7));
      if (entry.needed_ms) {
        ++costly;
        const double sla = *entry.needed_ms / instance.settings().sla_scale * (1 + 1e-12);
        REQUIRE(true_cost(with_sla(instance, entry.region, sla)).value() == Approx(lifted));
      }
    }
  }
  CHECK(costly > 25);
}

TEST_CASE("limits that cost nothing are settled in groups") {
  Builder builder;
  builder.cluster("near", 50, 200).cluster("far", 10, 100).cluster("dear", 900, 900);
  builder.region("home", 800, 50, {10, 80, 90});
  for (int i = 0; i < 63; ++i) {
    builder.region("r" + std::to_string(i), 10, 50, {20, 20, 90});
  }
  const auto instance = builder.build();
  std::atomic<int> solves = 0;
  const auto costs = limit_costs(instance, testing::Oracle{}.solve(instance), Counting{&solves});
  CHECK(costs[0].saving->amount == 150);
  CHECK(costs[0].needed_ms == 80);
  CHECK(costs[40].saving->amount == 0);
  CHECK(solves == 13);
}

TEST_CASE("limit costs say when they are capped, unproved or stopped") {
  const auto priced = near_and_far().with_route_costs({{"home", "near", 0}, {"away", "far", 0}});
  CHECK(limit_costs(priced, testing::Oracle{}.solve(priced), Unsure{})[0].capped);

  const auto instance = near_and_far();
  const auto best = testing::Oracle{}.solve(instance);
  const auto unsure = limit_costs(instance, best, Unsure{})[0].saving.value();
  CHECK(unsure.least == 250);
  CHECK(unsure.most == 560 - 155);
  CHECK_FALSE(unsure.proved);

  std::stop_source source;
  source.request_stop();
  CHECK_FALSE(limit_costs(instance, best, Unsure{}, {1, source.get_token()})[0].saving);
}

Instance<> day_and_night() {
  return Builder{}
      .cluster("hub", 10, 100)
      .region("east", 0)
      .region("west", 0)
      .build()
      .with_periods(
          {{"day", {{"east", 2400}, {"west", 0}}}, {"night", {{"east", 800}, {"west", 1600}}}});
}

TEST_CASE("regions that peak at different hours save against the sum of the peaks") {
  const auto instance = day_and_night();
  const auto found =
      period_saving(instance, support::solve_exact(instance), support::ExactPlacer{});
  CHECK(found.busiest_period_rps == 2400);
  CHECK(found.sum_of_peaks_rps == 4000);
  CHECK(found.peak_sized.plan->replicas("hub") == 5);
  CHECK(found.saving->amount == 200);
  CHECK(found.saving->proved);
  CHECK_THROWS_AS(period_saving(near_and_far(), Result<>{}, Unsure{}), InputError);
}

TEST_CASE("traffic that never flows is no saving of periods") {
  const auto instance = day_and_night().with_route_costs({{"east", "hub", 1}, {"west", "hub", 1}});
  const auto found = period_saving(instance, testing::Oracle{}.solve(instance), testing::Oracle{});
  CHECK(found.saving->amount == Approx(200));
  CHECK(check(instance, *found.peak_sized.plan).ok());
}

TEST_CASE("there is no saving to state where no fleet could carry all the peaks") {
  const auto instance = day_and_night().with_cluster({"hub", 10, 100, 1000, 3});
  const auto found = period_saving(instance, testing::Oracle{}.solve(instance), testing::Oracle{});
  CHECK(found.peak_sized.status == Status::infeasible);
  CHECK_FALSE(found.saving);
}

} // namespace
} // namespace analysis_tests

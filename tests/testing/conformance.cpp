#include <functional>
#include <stdexcept>
#include <string>

#include "gwplace/testing.hpp"
#include "support/catch.hpp"
#include "support/features.hpp"

using namespace gwplace;
using namespace gwplace::testing;

namespace {

/// The oracle, with a fault put in.
struct Tampered {
  std::function<void(const Instance<>&, Result<>&)> tamper;

  [[nodiscard]] Result<> solve(const Instance<>& instance) const {
    Result<> result = Oracle{}.solve(instance);
    tamper(instance, result);
    return result;
  }
};

std::string first_fault(const Tampered& placer, Promise promise = Promise::honest) {
  const auto report = check_conformance(placer, {.promise = promise, .cases = 40});
  return report.counterexample ? report.counterexample->faults.at(0) : "";
}

} // namespace

TEST_CASE("A right placer conforms, and the report counts its cases") {
  const auto report = check_conformance(
      Oracle{}, {.promise = Promise::exact, .cases = 100, .instances = support::mixed_features});
  CHECK(report.ok());
  CHECK(report.cases == 100);
  CHECK(report.infeasible > 5);
  CHECK(report.infeasible < 40);
}

TEST_CASE("Conformance catches each kind of false claim") {
  using support::contains;
  CHECK_THAT(first_fault({[](auto&, auto& r) { r.lower_bound += 1; }}), contains("lower bound is"));
  CHECK_THAT(first_fault({[](auto&, auto& r) { r.lower_bound = 0; }}), contains("is only 0"));
  CHECK_THAT(first_fault({[](auto&, auto& r) { r.plan.reset(); }}), contains("there is no plan"));
  CHECK_THAT(first_fault({[](auto&, auto& r) { r.plan = r.plan ? Plan<>{} : r.plan; }}),
             contains("but region 'r"));
  CHECK_THAT(first_fault({[](auto&, auto& r) { r.status = Status::violates; }}),
             contains("the plan is valid"));
  CHECK_THAT(first_fault({[](auto& instance, auto& r) {
               r = evaluate(instance, Plan<>{});
               r.violations.clear();
             }}),
             contains("does not list that region"));
  CHECK_THAT(first_fault({[](auto&, auto& r) {
               r = {};
               r.status = Status::infeasible;
             }}),
             contains("infeasible, but the optimum is"));
  CHECK_THAT(first_fault({[](auto& instance, auto& r) {
               if (auto dearer = Oracle{}.solve(instance.with_headroom(0.4)); dearer.ok()) {
                 r.plan = dearer.plan;
               }
             }}),
             contains("optimal at a cost of"));
  CHECK(first_fault({[](auto&, auto&) { throw std::runtime_error("oops"); }}) == "it threw: oops");
}

TEST_CASE("A stronger promise turns giving up, or not proving, into a fault") {
  const Tampered gives_up{[](auto&, auto& r) { r = {}; }};
  CHECK(first_fault(gives_up).empty());
  CHECK_FALSE(first_fault(gives_up, Promise::complete).empty());

  const Tampered modest{[](auto&, auto& r) { r.status = r.plan ? Status::feasible : r.status; }};
  CHECK(first_fault(modest, Promise::complete).empty());
  CHECK_FALSE(first_fault(modest, Promise::exact).empty());
}

TEST_CASE("A refusal passes only where it is allowed, and a cancelled run does not pass") {
  const Tampered refuses{[](auto&, auto&) { throw UnsupportedError("no"); }};
  CHECK_FALSE(check_conformance(refuses, {.cases = 3}).ok());
  CHECK(check_conformance(refuses, {.cases = 3, .may_refuse = true}).refused == 3);

  std::stop_source stop;
  const Tampered stops{[&](auto&, auto&) { stop.request_stop(); }};
  const auto report = check_conformance(stops, {.stop_token = stop.get_token()});
  CHECK(report.cancelled);
  CHECK_FALSE(report.ok());
}

TEST_CASE("A dropped constraint shrinks to one cluster, with that feature alone") {
  const Tampered ignores_quotas{
      [](auto& instance, auto& r) { r = Oracle{}.solve(instance.with_quotas({})); }};
  const auto report = check_conformance(ignores_quotas, {.instances = support::mixed_features});
  REQUIRE(report.counterexample);
  const Instance<>& small = report.counterexample->instance;
  CHECK(small.clusters().size() == 1);
  CHECK(small.regions().size() <= 1);
  CHECK(small.quotas().size() == 1);
  CHECK(small.periods().size() + small.failure_domains().size() <= 1);
  CHECK_THAT(report.message(), support::contains("provider '") && support::contains(to_cpp(small)));
}

TEST_CASE("Shrinking rounds numbers, and refuses an instance that does not fail") {
  const auto instance =
      Builder{}.cluster("a", 12.34, 56.78).region("x", 1234.5).region("y", 7).build();
  const auto heavy = [](const Instance<>& i) {
    return i.find_region("x") && i.region("x").rps > 1100;
  };
  const auto small = shrink(instance, heavy);
  CHECK(small.clusters().empty());
  CHECK(small.regions() == std::vector<Region<>>{{"x", 1200, 100}});
  CHECK_THROWS_AS(shrink(small.with_region({"x", 1, 1}), heavy), InputError);
}

TEST_CASE("A dropped rule shrinks to that rule alone, and to the one term that matters") {
  const Tampered ignores_rules{
      [](auto& instance, auto& r) { r = Oracle{}.solve(instance.with_rules({})); }};
  RandomOptions instances = support::latest_features;
  instances.features.migration =
      false; // Or a limit on changes may be what keeps a replica running.
  const auto report = check_conformance(ignores_rules, {.instances = instances});
  REQUIRE(report.counterexample);
  const Instance<>& small = report.counterexample->instance;
  INFO(report.message());
  REQUIRE(small.rules().size() == 1);
  CHECK(small.clusters().size() <= 1);
  CHECK(small.rules()[0].terms.value_or(std::vector<RuleTerm<>>()).size() <= 1);
  CHECK(small.settings() == Settings<>{.headroom = 1});
}

TEST_CASE(
    "Conformance catches a free plan for a steady instance, and a false price of steadiness") {
  const auto fault = [](const Tampered& placer) {
    const auto report = check_conformance(
        placer, {.cases = 20, .instances = {3, 3, 3, {.periods = true, .steady = true}}});
    return report.counterexample ? report.counterexample->faults.at(0) : "";
  };
  using support::contains;
  CHECK(fault({[](auto&, auto&) {}}).empty());
  CHECK_THAT(fault({[](auto& i, auto& r) { r = Oracle{}.solve(i.with_routing(Routing::free)); }}),
             contains("routed freely"));
  CHECK_THAT(fault({[](auto&, auto& r) {
               r.free_routing = {1e9, 1e9};
             }}),
             contains("lower bound under free routing is"));
  CHECK_THAT(fault({[](auto&, auto& r) {
               r.free_routing = {0, 0};
             }}),
             contains("no free plan costs less"));
}

namespace {

struct SiteNumber {
  explicit SiteNumber(int given) : number(given) {}
  bool operator==(const SiteNumber&) const = default;
  int number;
};

std::string to_string(SiteNumber site) { return std::to_string(site.number); }

} // namespace

TEST_CASE("Shrinking clears coordinates, and keeps ids that have no default value") {
  using I = Instance<float, SiteNumber>;
  const I instance = Builder<I>{}
                         .cluster(SiteNumber(1), 5, 5)
                         .cluster({.id = SiteNumber(2),
                                   .fixed_cost = 5,
                                   .replica_cost = 0.123F,
                                   .replica_rps = 10,
                                   .max_replicas = 3,
                                   .lat = 1,
                                   .lon = 2})
                         .build();
  const I small = shrink(instance, [](const I& i) {
    return i.find_cluster(SiteNumber(2)) && i.cluster(SiteNumber(2)).replica_cost > 0.11F;
  });
  REQUIRE(small.clusters().size() == 1);
  CHECK(small.clusters()[0].replica_cost == 0.12F);
  CHECK_FALSE(small.clusters()[0].lat);
}

TEST_CASE("A placer that refuses everything, or never finds a plan, does not conform") {
  const auto refusing = check_conformance(
      [](const Instance<>&) -> Result<> { throw UnsupportedError("no"); }, {.may_refuse = true});
  CHECK_FALSE(refusing.ok());
  CHECK(refusing.refused == 200);
  CHECK_THAT(refusing.message(), support::contains("all were refused"));

  const auto idle = check_conformance([](const Instance<>&) { return Result<>{}; });
  CHECK_FALSE(idle.ok());
  CHECK(idle.no_plan + idle.infeasible == 200);
  CHECK_THAT(idle.message(), support::contains("none was solved"));

  const auto exact = check_conformance([](const Instance<>& one) { return Oracle{}.solve(one); });
  CHECK(exact.ok());
  CHECK(exact.solved == idle.no_plan);
  CHECK(exact.no_plan == 0);
}

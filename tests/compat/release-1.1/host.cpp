// A host written against what gwplace 1.1 added, with files that 1.1 wrote. Both are frozen: add to
// them, but a change that needs an existing line edited would break users too.
#include <gwplace/gwplace.hpp>
#include <gwplace/io/json.hpp>
#include <gwplace/milp_solver.hpp>

#include <cmath>
#include <cstdio>
#include <filesystem>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

#define EXPECT(...) expect(static_cast<bool>(__VA_ARGS__), #__VA_ARGS__)

// Before 1.1 a host had to print for itself, and its own overload must go on winning.
template <class Reason>
requires std::is_same_v<Reason, gwplace::StopReason> std::ostream& operator<<(std::ostream& out,
                                                                              Reason /*reason*/) {
  return out << "own";
}

namespace host {

std::string reason_text() {
  std::ostringstream out;
  out << gwplace::StopReason::completed;
  return out.str();
}

namespace fs = std::filesystem;
using namespace gwplace;
using Names = std::vector<std::string>;

void expect(bool holds, const char* claim) {
  if (!holds) {
    throw std::logic_error(std::string("no longer true: ") + claim);
  }
}

/// For names that only have to go on existing.
template <class... T> void exist(const T&... /*names*/) {}

bool near(double a, double b) { return std::abs(a - b) < 0.005; }

Instance<> boston() {
  return {{{"east", 72, 248, 1200, 20}, {"west", 60, 210, 1200, 20}},
          {{"boston", 2500, 50}},
          {{"boston", "east", 9.0}, {"boston", "west", 70.0}}};
}

/// The instance of files/. The fields are given by position, which freezes their order.
Instance<> everything() {
  const std::vector<PerReplica<>> carbon{{"carbon", 2.5}};
  return Instance<>{
      {{"east", 72, 248, 1200, 6, "aws", "US", 38.9, -77.4, 0, Pin::none, 3, 0.09, "192.0.2.1",
        "check-1", carbon, Names{"fixed_cost"}, 1, 150},
       {"west",
        60,
        210,
        1200,
        6,
        "gcp",
        "US",
        45.8,
        -119.7,
        0,
        Pin::none,
        0,
        0.08,
        "192.0.2.2",
        "check-2",
        carbon,
        {},
        0,
        130}},
      {{"boston", 2500, 300, 42.4, -71.1, 0.5, {}, Names{"198.51.100.0/24"}, Names{"US"}}},
      {{"boston", "east", 9.0}, {"boston", "west", 70.0}},
      {0.8,
       1,
       Survive::cluster,
       1,
       {},
       false,
       0,
       {},
       0,
       {},
       Routing::steady,
       2,
       50,
       0.9,
       3,
       true,
       1.1}}
      .with_periods({{"00:00", {{"boston", 700}}}, {"12:00", {{"boston", 2500}}}})
      .with_backends({{"db", "aws", "US", 39.0, -77.5}},
                     {{"east", "db", 2, 0, false}, {"west", "db", 60, 0.02, true}})
      .with_quotas({{"aws", 6, 1, 1, 1}})
      .with_rules(
          {{"green", Names{"*"}, "carbon", {}, 20},
           {"pair", {}, {}, 0, {}, std::vector<RuleTerm<>>{{"east", 1, 0}, {"west", -1, 0}}}});
}

/// 132 fixed; 248 for east's replicas and 130 + 210 for west's; 208.14 of egress; 60 for 20 ms.
constexpr double cost_of_everything = 988.1376;

void expect_everything(const Instance<>& read) {
  const Instance<> built = everything();
  EXPECT(read.clusters() == built.clusters() && read.regions() == built.regions());
  EXPECT(read.settings() == built.settings() && read.periods() == built.periods());
  EXPECT(read.backends() == built.backends() && read.backend_latency() == built.backend_latency());
  EXPECT(read.quotas() == built.quotas() && read.rules() == built.rules());
}

void use_the_model(const Result<>& result) {
  const Instance<> instance = everything();
  EXPECT(instance.route_ms("boston", "east") == 20 && instance.backend("boston", "west") == "db");
  exist(boston()
            .with_routing(Routing::free)
            .with_client_round_trips(2)
            .with_target(30, 0.5)
            .with_latency_price(1)
            .with_autoscale()
            .with_demand_scale(2)
            .with_rule({"few", Names{"*"}, "clusters", {}, 1}));
  EXPECT(instance.with_setting(&Settings<>::max_clusters, 5).settings().autoscale);

  const Plan<>& plan = result.plan.value();
  EXPECT(near(plan.cost(), cost_of_everything) && plan.is_steady() && result.free_routing &&
         result.without_autoscaling);
  EXPECT(plan.replicas_in("east", 0) == 1 && plan.replicas_in("east", 1) == 3 &&
         plan.reserved("west") == 1);
  EXPECT(plan.routes().at(0).backups.value().at(0).cluster == "west" &&
         plan.routes()[0].backend == "db");
  EXPECT(plan.cost_breakdown().latency > 0 && plan.fleet().at(0).by_period);
  EXPECT(MilpSolver<>{}.route(instance, plan.fleet()).ok());
  static_assert(RoutingPlacer<MilpSolver<>>);
  exist(ViolationKind::rule, ViolationKind::steady, ViolationKind::target, ViolationKind::autoscale,
        ViolationKind::reserved, ConflictKind::steady, ConflictKind::target,
        FixKind::raise_rule_max, FixKind::allow_free_routing, FixKind::lower_target_share,
        FixKind::raise_target_ms, FixKind::allow_backend, FixKind::lower_demand_scale);

  std::ostringstream out;
  out << result.status << result << plan << plan.fleet() << check(instance, plan)
      << result.violations << Diagnosis<>{};
  EXPECT(out.str().starts_with("optimal") && reason_text() == "own");

  StopSource source;
  const StopToken token = source.get_token();
  source.request_stop();
  EXPECT(GreedyPlacer<>{{token}}.solve(boston()).stop_reason == StopReason::cancelled);
}

void use_the_fleet_state() {
  FleetState state(boston(), {{"east", 3}});
  EXPECT(state.fits() && state.cost() == 816);
  state.set("east", 2);
  const Bottleneck<> found = state.bottleneck().value();
  EXPECT(found.kind == ViolationKind::capacity && near(found.shortfall_rps, 580));
  EXPECT(found.regions == Names{"boston"} && found.clusters == Names{"east"});
  exist(found.message, found.period, found.failure, found.rule);
  EXPECT(state.undo() && state.replicas("east") == 3 && state.fleet().size() == 1);
  state.keep();
}

void use_the_analyses(const Result<>& result) {
  const Instance<> instance = everything();
  const Plan<>& plan = result.plan.value();
  const MilpSolver<> exact;

  const Alternatives<> others = alternatives(boston(), exact, {.count = 3, .within = 0.5});
  EXPECT(others.proved && others.shared == Names{"east"} && others.sets.at(1).extra_cost == 270);
  exist(others.first, others.others_lower_bound, others.stop_reason, others.sets[0].clusters,
        others.sets[0].plan, others.sets[0].lower_bound);

  const Growth<> room = growth(boston(), Fleet<>{{"east", 3}});
  EXPECT(near(room.rerouted.scale, 2880.0 / 2500) && room.same_weights &&
         room.clusters.at(0).cluster == "east");
  const Budget<> bought = within_budget(boston(), 816, exact, {.tighten = Tighten::limits});
  EXPECT(bought.proved && near(bought.bought.value().scale, 9.0 / 50));
  EXPECT(why_region(instance, result, "boston", exact, {.max_solves = 0}).routes.at(0).backend ==
         "db");
  EXPECT(losses(instance, plan).at(0).moves.at(0).to == "west");
  EXPECT(idle_clusters(instance, plan).at(0).reasons.at(0).kind == IdleReasonKind::backup);
  EXPECT(cluster_use(instance, plan).at(0).committed == 1);
  const PlanSummary<> summary = summarize(instance, plan);
  EXPECT(summary.p50_latency_ms == 20 && summary.p95_latency_ms == 20 &&
         summary.p99_latency_ms == 20 && summary.meets_target);
  EXPECT(group_violations(check(instance.with_demand_scale(9), plan).violations).at(0).count > 1);
  exist(estimate_risk(instance, plan));
  EXPECT(find_country("IE") != nullptr && find_cloud_region("us-east-1")->provider == "aws");
}

void use_the_files(const fs::path& frozen, const fs::path& written) {
  expect_everything(read_instance(frozen / "folder").instance);
  expect_everything(read_instance(frozen / "instance.json").instance);
  const LoadedPlan saved = read_json_plan(frozen / "plan.json");
  EXPECT(check(everything(), saved.plan).ok() && near(saved.plan.cost(), cost_of_everything));
  EXPECT(saved.plan.is_steady() && saved.plan.reserved("west") == 1 &&
         saved.plan.replicas_in("east", 0) == 1);
  const Result<> restored =
      restore_outcome(everything(), saved, evaluate(everything(), saved.plan));
  EXPECT(restored.status == Status::optimal && restored.free_routing &&
         restored.without_autoscaling);

  fs::remove_all(written);
  write_csv_instance(written / "folder", everything());
  expect_everything(read_instance(written / "folder").instance);
  const auto now = to_json(everything(), restored);
  for (const char* key : {"free_routing", "without_autoscaling", "mean_latency_ms",
                          "p50_latency_ms", "p95_latency_ms", "p99_latency_ms", "max_latency_ms",
                          "share_within_target", "instance_digest"}) {
    expect(now.contains(key), key);
  }
}

void use_the_outputs(const Plan<>& plan) {
  const DnsOptions dns{.domain = "example.com"};
  for (const Export& made :
       {export_kustomize(
            everything(), plan,
            {.scaling = {.by = Scaling::schedule, .lead_minutes = 10, .time_zone = "UTC"}}),
        export_gdnsd(everything(), plan, {.dns = dns, .health_port = 443, .detect_seconds = 30}),
        export_route53(everything(), plan,
                       {.dns = dns, .zone_id = "Z1", .drain = {}, .previous = {}}),
        export_terraform(everything(), plan, {.dns = dns, .zone_id = "Z1"})}) {
    EXPECT(!made.files.at(0).text.empty());
  }
}

void use_the_test_kit() {
  EXPECT(near(testing::Oracle{}.solve(everything()).plan.value().cost(), cost_of_everything));
  exist(testing::random_instance(1, {.features = testing::Features::latest()}),
        testing::Features{.rules = true,
                          .steady = true,
                          .backends = true,
                          .latency_target = true,
                          .autoscale = true});
}

} // namespace host

int main(int argc, char** argv) try {
  using namespace host;
  EXPECT(argc == 3);
  const Result<> result = MilpSolver<>{}.solve(everything());
  use_the_model(result);
  use_the_fleet_state();
  use_the_analyses(result);
  use_the_files(argv[1], argv[2]);
  use_the_outputs(result.plan.value());
  use_the_test_kit();
} catch (const std::exception& error) {
  std::puts(error.what());
  return 1;
}

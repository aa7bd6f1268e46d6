// A host written against what gwplace 1.2 added, with files that 1.2 wrote. Both are frozen: add to
// them, but a change that needs an existing line edited would break users too.
#include <gwplace/gwplace.hpp>
#include <gwplace/ids.hpp>
#include <gwplace/io/json.hpp>
#include <gwplace/io/trace.hpp>
#include <gwplace/milp_solver.hpp>

#include <cmath>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

#define EXPECT(...) expect(static_cast<bool>(__VA_ARGS__), #__VA_ARGS__)

namespace host {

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

bool has_code(const std::vector<Note>& notes, const std::string& code) {
  for (const Note& note : notes) {
    if (note.code == code) {
      return true;
    }
  }
  return false;
}

Instance<> boston(const Settings<>& settings = {}) {
  return {{{"east", 72, 248, 1200, 12, "aws", {}, {}, {}, 0, Pin::none, 4, {}, "192.0.2.1"},
           {"west", 60, 210, 1200, 12, "gcp", {}, {}, {}, 0, Pin::none, 4, {}, "192.0.2.2"}},
          {{"boston", 2400, 100, {}, {}, {}, {}, Names{"198.51.100.0/24"}, Names{"US"}}},
          {{"boston", "east", 9.0}, {"boston", "west", 70.0}},
          settings};
}

/// The instance of files/. The fields are given by position, which freezes their order.
Instance<> everything() {
  return boston({0.8,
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
                 1,
                 {},
                 {},
                 0,
                 false,
                 1,
                 5,
                 2,
                 0.1,
                 0.5})
      .with_current_routes({CurrentRoute<>{"boston", "east", 1}});
}

Instance<> nearest() {
  return boston({.survive = Survive::cluster, .routing = Routing::nearest, .nearest_margin_ms = 5});
}

/// Either cluster must carry all. That takes three replicas, or four in two zones.
constexpr double cost_of_nearest = 132 + 3 * (248 + 210);
constexpr double cost_of_everything = 132 + 4 * (248 + 210);

/// The only plan of least cost, since nearest routing leaves no choice of routes.
Plan<> nearest_plan() { return MilpSolver<>{}.solve(nearest()).plan.value(); }

void use_the_model(const Result<>& result) {
  const Settings<> settings = everything().settings();
  EXPECT(settings.nearest_margin_ms == 5 && settings.zones == 2 && settings.min_share == 0.1 &&
         settings.max_moved == 0.5 && everything().current_routes().at(0).fraction == 1);
  EXPECT(result.status == Status::optimal && near(result.plan.value().cost(), cost_of_everything));
  EXPECT(result.moved_share.value() > 0.199 && result.moved_share.value() < 0.501);
  EXPECT(near(nearest_plan().cost(), cost_of_nearest) &&
         nearest_plan().fraction("boston", "east") == 1);
  EXPECT(SearchPlacer<>{}.solve(nearest()).ok() && SearchPlacer<>{}.solve(everything()).ok());
  EXPECT(to_string(Routing::nearest) == "nearest" && to_string(ViolationKind::zone) == "zone");
  exist(ViolationKind::nearest, ViolationKind::min_share, ViolationKind::max_moved,
        ConflictKind::nearest, FixKind::lower_nearest_margin, FixKind::lower_min_share,
        FixKind::raise_max_moved, FixKind::lower_zones, InputProblem{}.limit);
}

void use_the_notes() {
  Result<> result;
  add_note(result, Note{"mine", Severity::warning, "look"});
  const Note& note = result.coded_notes.at(0);
  EXPECT(result.notes == Names{"warning: look"} && to_string(note) == "warning: look");
  EXPECT(to_json(note).at("code") == "mine" && to_string(Severity::info) == "info");
  exist(note.severity, note.text, review(boston()), review(boston(), result));

  const UnsupportedError error(Refusal{"Mine", "my placer", "zones", "the exact solver"});
  EXPECT(error.refusal().feature == "zones" && !error.plain_message().empty());
}

void use_the_analyses(const Result<>& result) {
  const Instance<> instance = everything();
  const Plan<>& plan = result.plan.value();

  // Without one of its two zones, east cannot carry all that it gets today.
  const Result<> today = evaluate_current(instance);
  EXPECT(today.status == Status::violates && evaluate_current(instance, plan).ok());
  EXPECT(near(migration_routed(instance, plan, today).saving.value(), 0) &&
         audit_routed(instance, result, today).changes.empty());
  const WithCurrent<> running = with_current_plan(boston(), nearest_plan());
  EXPECT(running.instance.cluster("east").current_replicas == 3 &&
         running.instance.current_routes().size() == 1);

  const Plan<> cheapest = MilpSolver<>{}.solve(boston()).plan.value();
  const PlanDiff<> change = diff(boston(), nearest_plan(), cheapest);
  const TrafficMove<>& move = change.moves.at(0);
  EXPECT(move.region == "boston" && move.from == "east" && move.to == "west" &&
         near(move.fraction, 1) && near(move.rps, 2400) && near(change.moved_share.value(), 1));
  EXPECT(change.before.ok() && change.after.ok() && change.changes.size() == 1);

  const MilpSolver<> exact;
  const std::vector<RoutingPrice<>> prices =
      compare_routings(nearest(), exact.solve(nearest()), exact);
  EXPECT(prices.at(2).routing == Routing::nearest && prices[2].result.ok() && !prices[2].refusal &&
         near(prices[2].extra_cost.value().amount, 0));
  const NearestUtilisation<> full = nearest_utilisation(instance, plan.fleet());
  const NearestPeak<> peak = full.normal.value();
  EXPECT(peak.cluster == "east" && near(peak.utilisation, 0.5) && full.after_loss);
  exist(running.notes, peak.period, peak.failure);
}

void use_the_backtest(const fs::path& written) {
  std::ofstream(written / "trace.csv") << "time,Hub (rps)\n2026-03-02,2400\n2026-03-03,2400\n"
                                          "2026-03-04,4500\n2026-03-05,2400\n";
  const DemandTable trace =
      read_trace(nearest(), written / "trace.csv", TraceOptions{{}, {}, {{"Hub", "boston"}}});
  const Backtest<> replay =
      backtest(nearest(), nearest_plan(), trace, BacktestOptions{1, "UTC", "monday", {}});
  const Strain<>& normal = replay.normal;
  EXPECT(replay.samples() == 4 && normal.over_headroom == 0.25 && normal.over_capacity == 0.25);
  EXPECT(near(normal.peak_utilisation, 1.25) && normal.peak_cluster == "east" &&
         normal.peak_time == replay.times.at(2) && normal.unserved_share == 0);
  const ClusterStrain<>& east = replay.clusters.at(0);
  EXPECT(east.id == "east" && replay.after_loss && !replay.after_zone_loss);
  exist(normal.peak_failure, east.normal, east.after_loss, replay.utilisation,
        replay.utilisation_after_loss, replay.notes, replay.coded_notes);

  const WalkForward<> walk = walk_forward(nearest(), trace, MilpSolver<>{},
                                          WalkOptions{"2 samples", {1, 2}, 0.01, 8, 336, 1, 1});
  const Margin<>& margin = walk.margins.at(walk.recommended.value());
  EXPECT(margin.demand_scale == 2 && near(margin.bill, 132 + 5 * (248 + 210)) && margin.replay);
  EXPECT(walk.windows == 1 && margin.windows_without_plan == 0 && !advice(walk, "$").empty());
  exist(margin.gap, margin.why_no_plan, walk.windows_left_out, walk.windows_stopped,
        walk.tolerated_share, walk.notes, walk.coded_notes);
  const ReportFindings<> findings;
  exist(findings.routings, findings.growth, findings.backtest, findings.walk_forward);
}

void use_the_draft() {
  const Draft draft =
      draft_instance({.traffic = DemandTable{{"US", "Other"}, {"peak"}, {{900}, {100}}},
                      .traffic_name = "traffic",
                      .aliases = {CountryAlias{"Other", "US"}},
                      .spread_unplaced = false,
                      .max_periods = 24,
                      .sla_ms = 150,
                      .providers = {"aws"},
                      .clusters = {"aws-us-east-1", "aws-us-west-2"},
                      .replica_rps = 500,
                      .max_replicas = 12,
                      .prices = {},
                      .instance_types = {},
                      .price_column = {},
                      .price_per = {},
                      .decimal_mark = {},
                      .replica_cost = 100,
                      .fixed_cost = 50,
                      .egress_per_gb = 0.09,
                      .response_kb = 2,
                      .survive = Survive::cluster,
                      .latency_model = LatencyModel::fitted,
                      .option_name = nullptr,
                      .price_where = {},
                      .headroom = 0.5,
                      .failover_headroom = 0.7,
                      .zones = 2,
                      .min_share = 0.1,
                      .latency_price = 1,
                      .time_limit = 20,
                      .gap = 0.02,
                      .city_domains = false});
  EXPECT(draft.instance.clusters().size() == 2 && draft.instance.settings().zones == 2 &&
         near(draft.peak_rps, 1000) && draft.solve_defaults == SolveDefaults{20, 0.02});
  EXPECT(!draft.files.empty() && has_code(review(draft.instance), "placeholders"));
  exist(draft.notes, draft.coded_notes, PricePer::hour, PricePer::month);
  try {
    exist(draft_instance({.clusters = {"nowhere"}}));
    expect(false, "an unknown cloud region is refused");
  } catch (const DraftError& error) {
    exist(error.problems(), error.coded_notes());
  }
}

void use_own_ids() {
  enum class Site { east, west };
  using Mine = Instance<double, EitherId<Site, int>>;
  const Mine mine = with_ids<Mine>(
      nearest(), [](const std::string& id) { return id == "east" ? Site::east : Site::west; },
      [](const std::string& /*id*/) { return 7; });
  const auto plan = plan_with_ids(nearest(), nearest_plan(), mine);
  EXPECT(plan.replicas(Site::west) == 3 && plan.routes().at(0).region.region() == 7 &&
         plan.routes()[0].cluster.cluster() == Site::east);
  EXPECT(with_ids<Instance<>>(boston(), [](const std::string& id) {
           return id + "-1";
         }).find_cluster("east-1"));
}

void use_the_experiments() {
  const auto boastful = [](const Instance<>& instance) {
    Result<> result = route(instance, Fleet<>{{"east", 12}});
    result.status = Status::optimal;
    return result;
  };
  const Metric<> replicas{"east", [](const Instance<>& /*instance*/, const Result<>& result) {
                            return result.plan.value().replicas("east");
                          }};
  const Experiment experiment = run_experiment(
      [](InstanceSize /*size*/, std::uint64_t /*seed*/) { return boston(); },
      {{"exact", MilpSolver<>{}}, {"boastful", boastful}},
      {.sizes = {{2, 1}}, .seeds = {1}, .on_throw = [](const std::string& /*where*/) {}},
      {replicas});
  EXPECT(!experiment.trials.at(0).refuted && experiment.trials.at(1).refuted &&
         experiment.trials[1].metrics.at("east") == 12 && experiment.metrics == Names{"east"});
  const TrialSummary& summary = experiment.summaries.at(1);
  EXPECT(summary.refuted == 1 && summary.share_proved == 0 &&
         summary.metrics.at("east").mean == 12);
  std::ostringstream out;
  write_csv_trials(out, experiment);
  EXPECT(out.str().find(",refuted") != std::string::npos);
  EXPECT(AnyPlacer<>{boastful}.solve(boston()).ok());
  exist(ComparisonRow<>{}.refuted, ComparisonRow<>{}.plain_refusal);
}

void use_the_test_kit() {
  const auto idle = testing::check_conformance(
      [](const Instance<>& /*instance*/) { return Result<>{}; }, {.cases = 10});
  EXPECT(idle.is_vacuous() && !idle.ok() && idle.solved == 0 &&
         idle.no_plan + idle.infeasible == 10);
  EXPECT(near(testing::Oracle{}.solve(nearest()).plan.value().cost(), cost_of_nearest));
  exist(testing::Features{.nearest = true, .zones = true, .mostly_feasible = true});
}

void expect_everything(const Loaded& read) {
  const Instance<> built = everything();
  EXPECT(read.instance.clusters() == built.clusters() &&
         read.instance.regions() == built.regions());
  EXPECT(read.instance.settings() == built.settings() &&
         read.instance.current_routes() == built.current_routes());
  EXPECT(read.solve_defaults.time_limit == 600 && read.solve_defaults.gap == 0);
  exist(read.coded_notes);
}

void use_the_frozen_files(const fs::path& frozen) {
  expect_everything(read_instance(frozen / "folder"));
  expect_everything(read_instance(frozen / "instance.json"));
  EXPECT(read_instance(frozen / "nearest.json").instance.settings() == nearest().settings());
  EXPECT(is_instance_file("current_routes.csv") && !is_instance_file("plan.json"));

  LoadedPlan saved = read_json_plan(frozen / "plan.json");
  exist(match_labels(everything(), saved), match_known_labels(everything(), saved));
  const Result<> restored =
      restore_outcome(everything(), saved, evaluate_saved(everything(), saved));
  EXPECT(restored.status == Status::optimal && near(saved.plan.cost(), cost_of_everything));
  EXPECT(near(saved.outcome.value().moved_share.value(), 0.2));
  const LoadedPlan other = read_json_plan(frozen / "nearest-plan.json");
  EXPECT(evaluate_saved(nearest(), other).ok() &&
         has_code(other.outcome.value().coded_notes, "placeholders"));
}

void use_the_writers(const Result<>& result, const fs::path& written) {
  write_csv_instance(written / "folder", everything(), {600, 0});
  write_json_instance(written / "instance.json", everything(), {600, 0});
  expect_everything(read_instance(written / "folder"));
  expect_everything(read_instance(written / "instance.json"));

  write_json_result(written / "plan.json", everything(), result);
  EXPECT(check(everything(), read_json_plan(written / "plan.json").plan).ok());
  std::stringstream whole;
  write_json_result(whole, everything(), result);
  const auto json = nlohmann::ordered_json::parse(whole);
  EXPECT(json.contains("coded_notes") && json.contains("moved_share"));

  JsonWriter<> writer;
  std::stringstream own;
  writer.write(own, {{"a", writer.outline(result)}, {"b", writer.outline(everything(), result)}});
  EXPECT(nlohmann::ordered_json::parse(own).at("b") == json && csv_text("a,b") == "\"a,b\"");
}

void use_the_readers(const fs::path& written) {
  std::ofstream(written / "demand.csv") << "time,region,stat,rps\n"
                                           "01/02/2026 09:00,boston,max,900\n"
                                           "01/02/2026 09:00,boston,min,100\n"
                                           "01/02/2026 10:00,boston,max,800\n"
                                           "01/02/2026 10:00,boston,min,200\n";
  const DemandTable table =
      read_demand_table(written / "demand.csv",
                        {.time_zone = "+09:00", .day_first = true, .where = {{"stat", "max"}}});
  EXPECT(table.rps.at(0) == std::vector<double>{900, 800});
  exist(table.coded_notes, LatencyTable{}.coded_notes);

  const InputSummary input = summarise_input(boston());
  EXPECT(input.regions == 1 && input.clusters == 2 && input.peak_rps == 2400);
  EXPECT(input.min_fixed_cost == 60 && input.max_fixed_cost == 72 && input.min_latency_ms == 9 &&
         input.max_latency_ms == 70 && input.min_replica_cost == 210 &&
         input.max_replica_cost == 248);
  exist(input.periods, input.first_period, input.last_period, input.span_seconds, input.text);
}

void use_the_exports() {
  const Instance<> instance = nearest();
  const Plan<> plan = nearest_plan();
  const DnsOptions dns{.domain = "example.com"};
  const HealthCheck health{HealthProtocol::https, "/healthz", "gw.example.com"};
  const HelmOptions helm{"replicas", "hpa.on", "hpa.min", "hpa.max", "hpa.cpu", false,
                         {},         {},       {},        "spread",  "labels"};
  for (const Export& made :
       {export_helm(instance, plan), export_helm(instance, plan, helm, plan),
        export_kustomize(instance, plan, {.scaling = {.cpu_trigger = false}}, plan),
        export_gdnsd(instance, plan, {.dns = dns, .health = health}),
        export_terraform(instance, plan,
                         {.dns = dns, .zone_id = "Z1", .health = health, .previous = {}}),
        export_cloudflare(
            instance, plan,
            CloudflareOptions{
                dns, std::string(32, 'a'), std::string(32, 'b'), 443, 30, health, {"WEU"}, {}})}) {
    EXPECT(made.holds && made.files.at(0).text.find(export_mark) < 100);
    exist(made.coded_notes);
  }
  EXPECT(route53_batch_name("batch.json", 1) == "batch-2.json");
  exist(HealthProtocol::tcp, HealthProtocol::http);
}

/// The texts are for people, so only the names are held.
void use_the_parts_of_pages(const Result<>& result) {
  const Plan<> plan = nearest_plan();
  const RouteUse use = route_use(nearest(), plan).at(0);
  EXPECT(use.region == "boston" && use.cluster == "east" && near(use.fraction, 1) &&
         use.region_peak_rps == 2400 && use.latency_ms == 9);
  const Taker taker = takers_of(losses(nearest(), plan).at(0)).at(0);
  EXPECT(taker.cluster == "west" && near(taker.rps, 2400));
  const RuleUse rule = rule_use(boston({.max_clusters = 2}), plan.fleet()).at(0);
  EXPECT(rule.state == RuleState::tight);
  exist(use.estimated, use.backend, use.backend_ms, use.backups, taker.regions, rule.name, rule.sum,
        rule.bound, RuleState::slack, RuleState::broken);

  using namespace wording;
  exist(grouped(1.5, 2), quantity(1.5), amount_text(1.5), money(1.5, "$"), money_down(1.5),
        money_up(1.5), money_range(CostDifference<>{}), money_bounds(CostDifference<>{}),
        percent(0.5, 1), gap_percent(0.5), percent_over(result, result), scale_up(1.5),
        milliseconds(1.5), milliseconds_up(1.5), duration(1.5), and_list(Names{"a", "b"}, 1),
        capitalised("a"), sentence("a"), tally(result.violations),
        spelling_hint("eats", Names{"east"}));
}

} // namespace host

int main(int argc, char** argv) try {
  using namespace host;
  EXPECT(argc == 3);
  const fs::path written = argv[2];
  fs::remove_all(written);
  fs::create_directories(written);
  const Result<> result = MilpSolver<>{}.solve(everything());
  use_the_model(result);
  use_the_notes();
  use_the_analyses(result);
  use_the_backtest(written);
  use_the_draft();
  use_own_ids();
  use_the_experiments();
  use_the_test_kit();
  use_the_frozen_files(argv[1]);
  use_the_writers(result, written);
  use_the_readers(written);
  use_the_exports();
  use_the_parts_of_pages(result);
} catch (const std::exception& error) {
  std::puts(error.what());
  return 1;
}

// A host written against gwplace 1.0, with the files of format 1 beside it. Both are frozen: add to
// them, but a change that needs an existing line edited would break users too.
#include <gwplace/gwplace.hpp>
#include <gwplace/io/json.hpp>
#include <gwplace/io/prometheus.hpp>
#include <gwplace/milp_solver.hpp>
#include <gwplace/synth/generator.hpp>

#include <cmath>
#include <cstdio>
#include <filesystem>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

#define EXPECT(...) expect(static_cast<bool>(__VA_ARGS__), #__VA_ARGS__)

namespace {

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
bool costs(const Result<>& result, double cost) { return near(result.plan.value().cost(), cost); }

Instance<> boston() {
  return {{{.id = "east",
            .fixed_cost = 72,
            .replica_cost = 248,
            .replica_rps = 1200,
            .max_replicas = 20},
           {"west", 60, 210, 1200, 20}},
          {{.id = "boston", .rps = 2500, .sla_ms = 50}},
          {{"boston", "east", 9.0}, {"boston", "west", 70.0}},
          {.headroom = 0.8}};
}

/// The instance of format-1/. The fields are given by position, which freezes their order.
Instance<> everything() {
  return Instance<>{
      {{"east", 72, 248, 1200, 6, "aws", "US", 38.9, -77.4, 2, Pin::open, 3, 0.09, "192.0.2.1"},
       {"west", 60, 210, 1200, 6, "gcp", "US", 45.8, -119.7, 0, Pin::none, 0, 0.08, "192.0.2.2"},
       {"dublin", 80, 260, 1500, 4, "azure", "IE", 53.3, -6.3, 0, Pin::none, 1, 0.05, "192.0.2.3"},
       {"mumbai", 10, 20, 1200, 6, "aws", "IN", 19.1, 72.9, 0, Pin::closed, 0, 0.11, "192.0.2.4"}},
      {{"boston", 2500, 50, 42.4, -71.1, 0.5, Names{"US"}, Names{"198.51.100.0/24"}, Names{"US"}},
       {"london",
        900,
        90,
        51.5,
        -0.1,
        1,
        {},
        Names{"203.0.113.0/24", "2001:db8::/32"},
        Names{"GB"}}},
      std::vector<std::vector<std::optional<double>>>{{9, 70, 75, {}}, {80, 135, 12, 110}},
      {0.8, 1, Survive::provider, 2, 1, false, 0, {}, 15, 2}}
      .with_route_costs(
          {{"boston", "east", 0.01}, {"london", "east", 0.03}, {"london", "dublin", 0}})
      .with_periods({{"day", {{"boston", 2500}, {"london", 300}}},
                     {"night", {{"boston", 400}, {"london", 900}}}})
      .with_replica_types({{"east", "large", 400, 2400, 1}})
      .with_quotas({{"aws", 5, 1}, {"gcp", 4}})
      .with_failure_domains({{"atlantic", {"dublin"}}});
}

constexpr double cost_of_everything = 1785.889;

void use_the_model() {
  const Instance<> instance = boston();
  EXPECT(instance.cluster("west") == instance.clusters()[instance.cluster_index("west")]);
  EXPECT(instance.region("boston") == instance.regions()[instance.region_index("boston")]);
  EXPECT(instance.find_cluster("west") == 1U && !instance.find_region("paris"));
  EXPECT(instance.latency_ms("boston", "east") == 9 && instance.limit_ms("boston") == 50);
  EXPECT(instance.with_sla_scale(2).eligible("boston", "west"));
  EXPECT(instance.with_latency([](const Region<>&, const Cluster<>&) { return 1.0; })
             .eligible("boston", "west"));
  EXPECT(everything().without_route_costs().route_costs() == nullptr);
  exist(instance.with_headroom(1), instance.with_settings(instance.settings()),
        instance.with_survival(Survive::cluster), instance.with_pin("east", Pin::open),
        instance.with_cluster(instance.cluster("east")),
        instance.with_clusters(instance.clusters()),
        instance.with_region(instance.region("boston")), instance.with_regions(instance.regions()));

  PairTable table(1, 2);
  table.set(0, 0, 9, true);
  table.erase(0, 1);
  EXPECT(table.get(0, 0) == 9 && table.estimated(0, 0) && table.cluster_count() == 2);
  EXPECT(instance.with_latency(table).latency().region_count() == 1);

  const Plan<> far = make_plan(instance, Fleet<>{{"west", 3}}, {{"boston", "west", 1}});
  const CheckReport<> report = check(instance, far);
  const Violation<>& late = report.violations.at(0);
  EXPECT(!report.ok() && report.cost.total() == 690 && to_string(late.kind) == "latency");
  EXPECT(late.actual == 70 && late.limit == 50 && late.region == "boston" &&
         late.cluster == "west");
  exist(late.message, late.provider, late.type, late.period, late.failure);
  EXPECT(evaluate(instance, far).status == Status::violates);
  EXPECT(current_fleet(everything()) == Fleet<>{{"east", 3}, {"dublin", 1}});

  static_assert(std::is_base_of_v<Error, UnsupportedError> &&
                std::is_base_of_v<Error, SolverError>);
  try {
    exist(instance.with_headroom(2));
    EXPECT(false);
  } catch (const InputError& error) {
    const InputProblem& problem = error.problems().at(0);
    EXPECT(problem.column == "headroom" && problem.value == "2");
    exist(problem.message, problem.item, problem.file, problem.line);
  }
}

void use_the_placers() {
  const Instance<> instance = boston();
  const std::stop_token token;
  const ProgressCallback progress = [](const Progress& p) {
    exist(p.cost, p.lower_bound, p.seconds);
  };
  const MilpSolver<> exact{{.time_limit = std::chrono::seconds{60},
                            .gap = 0,
                            .threads = 1,
                            .seed = 1,
                            .formulation = Formulation::paper,
                            .backend = Backend::cbc,
                            .stop_token = token,
                            .on_progress = progress}};
  const SearchPlacer<> search{{.time_limit = Seconds{60},
                               .gap = 0,
                               .threads = 1,
                               .seed = 1,
                               .effort = 1,
                               .stop_token = token,
                               .on_progress = progress}};
  static_assert(Placer<GreedyPlacer<>> && WarmPlacer<MilpSolver<>> && WarmPlacer<SearchPlacer<>>);

  const ResultFor<Instance<>> result = exact.solve(instance);
  const PlanFor<Instance<>> plan = result.plan.value();
  EXPECT(result.ok() && result.status == Status::optimal && result.lower_bound == 816);
  EXPECT(result.stop_reason == StopReason::completed && result.gap() == 0);
  EXPECT(plan.cost_breakdown() ==
         CostBreakdown<>{.fixed = 72, .replica = 744, .traffic = 0, .change = 0});
  EXPECT(plan.replicas("east") == 3 && plan.replicas("east", "") == 3 &&
         plan.total_replicas() == 3);
  EXPECT(plan.is_open("east") && plan.load_rps("east") == 2500 &&
         plan.fraction("boston", "east") == 1);
  EXPECT(plan.clusters().at(0) == OpenCluster<>{"east", 3, 2500} && plan.failovers().empty());
  EXPECT(plan.routes().at(0) == Route<>{"boston", "east", 1, 9, {}, false});
  exist(result.notes, result.solve_seconds, result.statistics.variables, result.statistics.rows,
        result.statistics.nodes, Failover<>{"east", {}}, TypeCount{"large", 1}, Status::no_plan,
        StopReason::time_limit, StopReason::gap_limit, StopReason::work_limit,
        StopReason::cancelled);

  EXPECT(costs(AnyPlacer<>(search).solve(instance, plan), 816));
  EXPECT(costs(GreedyPlacer<>{{.stop_token = token}}.solve(instance), 816));
  EXPECT(costs(Baseline<FullReplication>{}.solve(instance), 876));
  EXPECT(Baseline<SingleCheapest>{}.solve(instance).status == Status::violates);
  EXPECT(costs(route(instance, plan), 816) && costs(route(instance, plan.fleet()), 816));

  const Instance<> stuck = instance.with_sla_scale(0.1);
  const Conflict<> conflict = MilpSolver<>{}.solve(stuck).diagnosis.value().conflicts.at(0);
  const Fix<>& fix = conflict.fixes.at(0);
  EXPECT(conflict.kind == ConflictKind::no_eligible_cluster && fix.kind == FixKind::raise_sla);
  EXPECT(conflict.regions == Names{"boston"} && search.solve(apply(stuck, fix)).ok());
  exist(conflict.message, conflict.clusters, conflict.shortfall_rps, conflict.period,
        conflict.failure, fix.message, fix.value, fix.region, fix.cluster, fix.provider, fix.type);
}

void use_the_analyses() {
  const Instance<> instance = boston();
  const AnyPlacer<> exact = MilpSolver<>{};
  const Result<> best = exact.solve(instance);
  const Plan<>& plan = best.plan.value();
  const StepCallback step = [](std::size_t /*done*/, std::size_t /*total*/) {};

  const Comparison<> methods =
      compare(instance, paper_methods(exact), {.threads = 1, .on_step = step});
  EXPECT(methods.rows.size() == 4 && methods.proved &&
         methods.rows.at(methods.best.value()).result.ok());
  EXPECT(costs(sweep(instance, exact, {.scales = {2}}).at(0).result, 690));
  const Frontier<> curve = frontier(instance, exact, {.min_scale = 0, .max_scale = 2});
  EXPECT(curve.exact && curve.steps.size() == 2 && curve.end == FrontierEnd::infeasible);
  EXPECT(near(limit_costs(instance, best, exact).at(0).saving.value().amount, 126));
  EXPECT(near(why(instance, best, "west", exact).extra_cost.value().amount, 270));
  EXPECT(failure_impacts(instance, plan).at(0).stranded_regions == Names{"boston"});
  EXPECT(summarize(instance, plan).max_latency_ms == 9);
  EXPECT(describe(std::vector{1.0, 2.0, 6.0}).value().median == 2);

  const Result<> full = exact.solve(everything());
  EXPECT(migration(everything(), full.plan.value()).changes.at(0).kind == ChangeKind::open);
  EXPECT(audit(everything(), full).current.status == Status::violates);
  EXPECT(period_saving(everything(), full, exact).sum_of_peaks_rps == 3400);

  const auto make = [](InstanceSize size, std::uint64_t seed) {
    return generate({.clusters = size.clusters, .regions = size.regions, .seed = seed}).instance;
  };
  const Experiment experiment =
      run_experiment(make, {{"exact", exact}}, {.sizes = {{10, 10}}, .seeds = {777}});
  EXPECT(near(experiment.trials.at(0).cost.value(), 5684.80));
  EXPECT(experiment.summaries.at(0).share_proved == 1 && generate().attempts == 3);
  std::ostringstream csv;
  write_csv_trials(csv, experiment);
  write_csv_summaries(csv, experiment);
}

void use_the_latency_models() {
  EXPECT(estimate_latency_ms(LatencyModel::paper, 1000) == 15);
  EXPECT(near(great_circle_km(0, 0, 0, 1), 111.195));
  const LatencyLine line = fit_latency({{100, 3}, {200, 5}, {300, 7}, {400, 9}, {500, 11}});
  EXPECT(near(line.base_ms, 1) && near(line.km_per_ms, 50));
  EXPECT(fill_latency(everything(), LatencyModel::fitted).latency().estimated(0, 3));
  exist(latency_line(LatencyModel::fitted), fitted_quantile, cloud_sites, demand_centres);
}

void expect_everything(const Instance<>& read) {
  const Instance<> built = everything();
  EXPECT(read.clusters() == built.clusters() && read.regions() == built.regions());
  EXPECT(read.latency() == built.latency() && *read.route_costs() == *built.route_costs());
  EXPECT(read.settings() == built.settings() && read.periods() == built.periods());
  EXPECT(read.replica_types() == built.replica_types() && read.quotas() == built.quotas());
  EXPECT(read.failure_domains() == built.failure_domains());
}

void use_the_files(const fs::path& frozen, const fs::path& written) {
  const Loaded loaded =
      read_csv_instance(frozen / "folder", {.latency_model = {}, .decimal_mark = '.'});
  expect_everything(loaded.instance);
  expect_everything(read_json_instance(frozen / "instance.json").instance);
  EXPECT(read_latency_table(frozen / "folder/latency.csv").clusters.size() == 4);

  const LoadedPlan saved = read_json_plan(frozen / "plan.json", ReadLimits{});
  EXPECT(saved.has_routes && saved.has_cost && check(everything(), saved.plan).ok());
  EXPECT(near(saved.plan.cost(), cost_of_everything));
  const Result<> result = MilpSolver<>{}.solve(loaded.instance);
  EXPECT(costs(result, cost_of_everything));

  fs::remove_all(written);
  write_folder(written, {{"notes/a.txt", "a"}});
  write_csv_instance(written / "folder", everything());
  write_json_instance(written / "instance.json", everything());
  write_file(written / "plan.json", to_json(result).dump());
  expect_everything(read_instance(written / "folder").instance);
  expect_everything(read_instance(written / "instance.json").instance);
  EXPECT(read_json_plan(written / "plan.json").plan == result.plan);
  EXPECT(to_json(everything()).at("format") == 1 && to_json(saved.plan).contains("routes"));
  const auto now = to_json(result);
  for (const char* key : {"format", "status", "stop_reason", "cost", "lower_bound", "solve_seconds",
                          "clusters", "routes", "violations"}) {
    expect(now.contains(key), key);
  }

  const DemandSeries series = read_prometheus(frozen / "demand.json", {.label = "region"});
  const Instance<> steady = everything().with_periods({});
  EXPECT(with_percentile_demand(steady, series, 100).instance.region("boston").rps == 300);
  EXPECT(with_period_demand(steady, series, {.keep_missing = false}).instance.periods().size() ==
         2);

  std::ostringstream out;
  write_csv_plan(out, saved.plan);
  write_lp(out, boston());
  write_mps(out, boston());
}

void use_the_outputs() {
  const Instance<> instance = everything();
  const Result<> result = MilpSolver<>{}.solve(instance);
  const Plan<>& plan = result.plan.value();
  const DnsOptions dns{.domain = "example.com", .name = "gw", .ttl_seconds = 30, .period = "day"};
  for (const Export& made : {export_kustomize(instance, plan, {.workload = Workload::deployment}),
                             export_gdnsd(instance, plan, {.dns = dns}),
                             export_route53(instance, plan, {.dns = dns, .zone_id = "Z1"})}) {
    EXPECT(!made.files.at(0).text.empty());
    exist(made.warnings, made.notes, made.rounding_error);
  }
  const auto timed = [](Seconds limit) { return AnyPlacer<>(MilpSolver<>{{.time_limit = limit}}); };
  const ReportFindings<> findings =
      investigate(instance, result, timed, {.time_limit = Seconds{60}});
  EXPECT(to_html(instance, result, findings, {.title = "Frozen"}).find("Frozen") !=
         std::string::npos);
  EXPECT(to_svg(LineChart{.series = {{.name = "a", .points = {{1, 2}}}}}).starts_with("<svg"));
  EXPECT(to_svg(BarChart{.bars = {{"a", 1}}}, ChartSize{320, 200}).starts_with("<svg"));
  EXPECT(to_svg(BoxPlot{.samples = {{"a", {1, 2}}}}).starts_with("<svg"));
}

void use_the_test_kit() {
  using namespace gwplace::testing;
  const Result<> truth = Oracle<>{}.solve(everything());
  EXPECT(costs(truth, cost_of_everything) &&
         find_faults(everything(), truth, Promise::exact).empty());
  const ConformanceReport<> report = check_conformance(
      GreedyPlacer<>{}, {.promise = Promise::honest, .cases = 5, .may_refuse = true});
  EXPECT(report.ok() && report.cases == 5 && !report.counterexample);
  const Instance<> drawn = random_instance(1, {.max_clusters = 3, .features = Features::all()});
  EXPECT(shrink(drawn, [](const Instance<>&) { return true; }).clusters().empty());
  EXPECT(!to_cpp(Builder<>{}.cluster("a", 1, 2).region("x", 3).build()).empty());
}

} // namespace

int main(int argc, char** argv) try {
  EXPECT(argc == 3);
  use_the_model();
  use_the_placers();
  use_the_analyses();
  use_the_latency_models();
  use_the_files(argv[1], argv[2]);
  use_the_outputs();
  use_the_test_kit();
} catch (const std::exception& error) {
  std::puts(error.what());
  return 1;
}

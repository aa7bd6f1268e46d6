#include "trace_flags.hpp"

#include <algorithm>
#include <cstddef>
#include <filesystem>

#include "console.hpp"
#include "gwplace/io/trace.hpp"
#include "wording.hpp"

namespace planner {
namespace {

/// A steady solve may never end by itself, and a walk has dozens.
constexpr double seconds_for_a_window = 10;

/// Whether an entry of `--column` is for a table of demand.
bool is_demand_column(const std::string& entry) {
  return entry.starts_with("region=") || entry.starts_with("period=") || entry.starts_with("rps=");
}

/// The sum of each region's peak.
double peak_rps(const gwplace::DemandTable& trace) {
  double sum = 0;
  for (const std::vector<double>& row : trace.rps) {
    sum += *std::max_element(row.begin(), row.end());
  }
  return sum;
}

double peak_rps(const Instance& instance) {
  double most = 0;
  for (const auto& region : instance.regions()) {
    most += instance.periods().empty() ? region.rps : 0;
  }
  for (const auto& period : instance.periods()) {
    double sum = 0;
    for (const auto& demand : period.demand) {
      sum += demand.rps;
    }
    most = std::max(most, sum);
  }
  return most;
}

/// `init` takes such numbers for counts, so the same export must mean the same here.
bool looks_counted(const gwplace::DemandTable& trace, const Instance& instance) {
  return find_note(trace.coded_notes, "unit_missing") &&
         peak_rps(trace) > std::max(500'000.0, 30 * peak_rps(instance));
}

} // namespace

Option TraceFlags::add_to(Command command) {
  const Option trace =
      command.option("--trace", "FILE", file, "Traffic over time: a table, or from Prometheus");
  const auto add = [&](const char* name, const char* value, auto& target, const char* help) {
    command.option(name, value, target, help).needs(trace);
  };
  add("--trace-scale", "M", scale, "Multiply the trace; --demand-scale does not");
  add("--alias", "LABEL=REGION,...", aliases, "Add a label's traffic to a region's");
  add("--train", "LENGTH", train, "Walk forward in such windows, as in 7days or 168samples");
  add("--margins", "M,...", margins, "The demand scales to try; default 1,1.1,1.2,1.3,1.5,2");
  add("--tolerate", "SHARE", tolerate, "Of samples over the headroom; default under 1%");
  add("--max-windows", "N", max_windows, "Plan on at most so many, spread evenly; default 8");
  add("--time-zone,--timezone", "ZONE", time_zone, "Of an autoscaled plan's periods; default UTC");
  add("--first-day", "DAY", first_day, "Of numbered hours; default monday");
  add("--period-minutes", "N", period_minutes,
      "Periods of any name run from midnight, so long each");
  return trace;
}

InstanceFlags TraceFlags::left_for(InstanceFlags flags) const {
  if (!file && !flags.prometheus && (flags.prometheus_label || flags.skip_non_finite)) {
    throw UsageError(std::string(flags.skip_non_finite ? "--skip-non-finite" : "--label") +
                     " requires --prometheus or --trace");
  }
  if (file) {
    const TableFlags all = flags.tables;
    flags.tables = {};
    flags.tables.decimal_mark =
        std::filesystem::is_directory(flags.path) ? all.decimal_mark : std::nullopt;
    flags.tables.allow_partial = all.allow_partial;
    flags.tables.counts_per = flags.prometheus ? all.counts_per : std::nullopt;
    flags.tables.columns = all.columns;
    std::erase_if(flags.tables.columns, is_demand_column);
  }
  return flags;
}

std::optional<gwplace::DemandTable> TraceFlags::read(const Instance& instance,
                                                     const InstanceFlags& flags) const {
  if (!file) {
    return std::nullopt;
  }
  TableFlags tables = flags.tables;
  std::erase_if(tables.columns, [](const std::string& entry) { return !is_demand_column(entry); });
  gwplace::TraceOptions options{
      tables.options(),
      {.label = flags.prometheus_label.value_or("region"),
       .skip_non_finite = flags.skip_non_finite},
      assignments(aliases, "--alias", "a label, '=' and a region, as in Other=US")};
  show_progress("Reading " + *file);
  gwplace::DemandTable trace = gwplace::read_trace(instance, *file, options);
  if (looks_counted(trace, instance)) {
    const std::string why =
        printable(*file) +
        ": its whole numbers have no unit, and as rates they would be far above "
        "the instance's demand, so they are read as counts for each period; --counts-per second "
        "reads them as rates";
    options.table.counts_per = "period";
    trace = gwplace::read_trace(instance, *file, options);
    add_note(trace, {"counts_assumed", gwplace::Severity::warning, why});
  }
  relay(trace.coded_notes);
  return trace;
}

gwplace::Backtest<> TraceFlags::replay(const Instance& instance, const Plan& plan,
                                       const gwplace::DemandTable& trace) const {
  gwplace::BacktestOptions options;
  options.trace_scale = scale ? scale->value : options.trace_scale;
  options.time_zone = time_zone.value_or(options.time_zone);
  options.first_day = first_day.value_or(options.first_day);
  options.period_minutes = period_minutes;
  show_progress("Replaying the plan");
  gwplace::Backtest<> found = gwplace::backtest(instance, plan, trace, options);
  relay(found.coded_notes);
  return found;
}

gwplace::WalkForward<> TraceFlags::walk(const Instance& instance, const gwplace::DemandTable& trace,
                                        SolverFlags solver,
                                        std::optional<double> whole_limit) const {
  if (max_windows.value_or(1) < 1) {
    throw UsageError("--max-windows must be 1 or more");
  }
  if (tolerate && !(tolerate->value >= 0 && tolerate->value < 1)) {
    throw UsageError("--tolerate must be a share from 0 to below 1, or a percentage such as 1%");
  }
  gwplace::WalkOptions options;
  options.train = train.value_or(options.train);
  if (!margins.empty()) {
    options.margins.clear();
  }
  for (const Ratio margin : margins) {
    options.margins.push_back(margin.value);
  }
  options.tolerated_share = tolerate ? tolerate->value : options.tolerated_share;
  options.max_windows = max_windows ? static_cast<std::size_t>(*max_windows) : options.max_windows;
  options.trace_scale = scale ? scale->value : options.trace_scale;

  const double each = solver.time_limit.value_or(seconds_for_a_window);
  solver.time_limit = whole_limit;
  const Schedule schedule = solver.schedule(instance);
  const gwplace::AnalysisOptions steps = solver.analysis("Planning windows and margins", schedule);
  Allotment share;
  options.threads = steps.threads;
  options.stop_token = steps.stop_token;
  options.on_step = [&](std::size_t done, std::size_t total) {
    if (done == 0) {
      share = schedule.evenly(total, steps.threads);
    }
    steps.on_step(done, total);
  };
  const Placer placer =
      solver.step_placer(solver.solver).within([&] { return share().value_or(each); });
  gwplace::WalkForward<> found = gwplace::walk_forward(instance, trace, placer, options);
  relay(found.coded_notes);
  return found;
}

void TraceFlags::add_findings(gwplace::ReportFindings<>& findings, const Instance& instance,
                              const Result& result, const gwplace::DemandTable& trace,
                              const SolverFlags& solver) const {
  if (result.plan) {
    findings.backtest = replay(instance, *result.plan, trace);
  } else {
    warn("there is no plan to replay on --trace");
  }
  if (asks_for_walk()) {
    findings.walk_forward = walk(instance, trace, solver, std::nullopt);
  }
}

} // namespace planner

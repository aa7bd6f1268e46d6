// gwplace report: a plan and the case for it, as one HTML file.
#include "gwplace/output/report.hpp"

#include <algorithm>
#include <filesystem>
#include <memory>

#include "console.hpp"
#include "estimates.hpp"
#include "files.hpp"
#include "output_flags.hpp"
#include "result_page.hpp"
#include "solver_flags.hpp"
#include "subcommands.hpp"
#include "trace_flags.hpp"

namespace planner {
namespace {

struct ReportFlags {
  InstanceFlags instance;
  SolverFlags solver;
  TraceFlags trace;
  std::string output;
  std::optional<std::string> plan;
  std::optional<std::string> title;
  std::string currency;
  double analysis_seconds = gwplace::InvestigateOptions{}.time_limit.count();
};

std::string instance_name(const std::string& path) {
  const auto full = std::filesystem::absolute(path).lexically_normal();
  const auto last = full.has_filename() ? full : full.parent_path();
  return (std::filesystem::is_directory(last) ? last.filename() : last.stem()).string();
}

auto timed(const SolverFlags& flags, const std::string& name) {
  return [flags, name](gwplace::Seconds time) {
    SolverFlags limited = flags;
    limited.time_limit = std::min(time.count(), flags.time_limit.value_or(time.count()));
    return limited.placer(name);
  };
}

gwplace::ReportFindings<> findings_for(const ReportFlags& flags, const Input& input,
                                       const Result& result) {
  const Instance& instance = input.instance;
  const std::string& solver = flags.solver.solver;
  std::vector<gwplace::NamedTimedPlacer<>> rivals;
  for (const char* name : {"exact", "search"}) {
    if (flags.plan || solver != name) {
      rivals.push_back({name, timed(flags.solver, name)});
    }
  }
  // A baseline has no answer to tighter limits, so it cannot draw their curve.
  const std::string variants = solver == "search" || solver == "greedy" ? solver : "exact";
  auto findings =
      gwplace::investigate(instance, result, timed(flags.solver, variants),
                           {gwplace::Seconds{flags.analysis_seconds}, interrupt_token()}, rivals);
  // The instance has the weights of the plan that runs, but not its backups.
  if (input.running && result.plan && findings.migration && !instance.current_routes().empty()) {
    const Placer router =
        timed(flags.solver, "exact")(gwplace::Seconds{flags.analysis_seconds / 5});
    findings.migration = gwplace::migration_routed(instance, *result.plan,
                                                   route_running(instance, input.running, router));
  }
  return findings;
}

Exit run_report(ReportFlags& flags) {
  if (!(flags.analysis_seconds > 0)) {
    throw UsageError("--analysis-time must be above 0");
  }
  require_writable(flags.output);
  const Input input = load_input(flags.trace.left_for(flags.instance));
  const Instance& instance = input.instance;
  flags.solver.take(input.defaults);
  const Placer placer = flags.solver.placer();
  const auto trace = flags.trace.read(instance, flags.instance);
  if (trace && !flags.plan && instance.settings().routing == gwplace::Routing::free) {
    throw UsageError("--trace does not support free routing; give --routing steady or nearest");
  }
  const Result result =
      with_estimates(instance, flags.plan      ? read_saved_result(instance, *flags.plan)
                               : input.running ? placer.solve(instance, *input.running)
                                               : placer.solve(instance));
  show_progress("Analysing the result");
  const gwplace::ReportOptions options{
      flags.title.value_or("Gateway placement: " + instance_name(flags.instance.path)),
      flags.currency};
  gwplace::ReportFindings<> findings = findings_for(flags, input, result);
  if (trace) {
    flags.trace.add_findings(findings, instance, result, *trace, flags.solver);
  }
  emit(gwplace::to_html(instance, result, findings, options), flags.output);
  tell_outcome(result);
  tell_cautions(instance, result);
  note("wrote " + flags.output);
  return exit_for(result.status);
}

} // namespace

void add_report(Command app) {
  const auto flags = std::make_shared<ReportFlags>();
  Command command = app.subcommand("report", "Solve, and write the case for the plan as HTML");
  command.option("--output,-o", "FILE.html", flags->output, "The page to write").required();
  command.option("--plan", "PLAN.json", flags->plan, "Show this plan instead of solving");
  command.option("--title", "TEXT", flags->title, "Default: from the instance's name");
  command.option("--currency", "SYMBOL", flags->currency, "Put before each amount of money");
  command.option("--analysis-time", "SECONDS", flags->analysis_seconds,
                 "For the comparison, the curve and the failures together; default 20");
  flags->trace.add_to(command.group("Backtest"));
  flags->instance.add_to(command, true);
  flags->solver.add_to(command);
  command.example("gwplace report examples/data/paper-canonical --output plan.html");
  command.on_run([flags] { return run_report(*flags); });
}

} // namespace planner

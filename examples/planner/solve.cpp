// gwplace solve: the cheapest plan, and what it means for the running fleet.
#include <algorithm>
#include <memory>
#include <utility>

#include "budget_page.hpp"
#include "console.hpp"
#include "estimates.hpp"
#include "files.hpp"
#include "gwplace/analysis/budget.hpp"
#include "gwplace/analysis/migration.hpp"
#include "gwplace/analysis/period_saving.hpp"
#include "gwplace/io/summary.hpp"
#include "loss_page.hpp"
#include "output_flags.hpp"
#include "plan_tables.hpp"
#include "result_page.hpp"
#include "skipped.hpp"
#include "solver_flags.hpp"
#include "subcommands.hpp"
#include "wording.hpp"

namespace planner {
namespace {

struct SolveFlags {
  InstanceFlags instance;
  SolverFlags solver;
  OutputFlags output;
  std::optional<std::string> start;
  std::optional<std::string> to_measure;
  std::optional<double> budget;
  std::optional<std::string> tighten;
};

struct Answer {
  Instance instance; ///< With the latency that a budget has bought.
  Result result;
  std::optional<gwplace::Budget<>> budget{}; ///< Its result has moved to `result`.
  std::optional<gwplace::Migration<>> migration{};
  std::optional<gwplace::PeriodSaving<>> peaks{};
  Skipped skipped{};
};

Allotment time_for_plan(const Instance& instance, const Schedule& schedule, bool compares) {
  if (!compares) {
    return schedule.share(1);
  }
  return schedule.leaving(
      has_current_fleet(instance)
          ? seconds_for_routes(instance, gwplace::current_fleet(instance).size())
          : 0);
}

Answer find_plan(const SolveFlags& flags, const Input& given, const Placer& placer,
                 const Schedule& schedule, bool compares) {
  const Instance& instance = given.instance;
  if (!flags.budget) {
    const Placer timed = placer.within(time_for_plan(instance, schedule, compares));
    const std::optional<Plan> start = flags.start ? read_plan(*flags.start) : given.running;
    return {instance, start ? timed.solve(instance, *start) : timed.solve(instance)};
  }
  const gwplace::AnalysisOptions run = flags.solver.analysis("Solves for the budget", schedule);
  const gwplace::Tighten tighten = !flags.tighten              ? gwplace::Tighten::automatic
                                   : flags.tighten == "target" ? gwplace::Tighten::target
                                                               : gwplace::Tighten::limits;
  gwplace::Budget<> budget = gwplace::within_budget(
      instance, *flags.budget, placer.within(schedule.share(0.6), schedule.share(0.2)),
      {tighten, run.stop_token, run.on_step});
  Result result = std::exchange(budget.result, {});
  result.stop_reason = true_reason(result.stop_reason);
  return {instance.with_settings(budget.settings), std::move(result), std::move(budget)};
}

/// Plans for the losses that `whole` must survive, but leaves their routes out.
struct WithoutFailovers {
  Placer placer;
  const Instance* whole;

  [[nodiscard]] Result solve(const Instance& instance) const {
    Result result = placer.solve(instance.with_survival(whole->settings().survive)
                                     .with_failure_domains(whole->failure_domains()));
    if (const std::optional<Plan>& plan = result.plan) {
      result.plan =
          Plan(plan->clusters(), plan->routes(), {}, plan->cost_breakdown(), plan->cost());
    }
    return result;
  }
};

gwplace::PeriodSaving<> compare_with_peaks(const Instance& instance, const Result& result,
                                           const Placer& placer, const gwplace::StopOptions& stop) {
  if (instance.settings().routing != gwplace::Routing::free || count_failures(instance) == 0) {
    return gwplace::period_saving(instance, result, placer, stop);
  }
  // A fleet for the peaks survives in every period, and only normal operation has a price. Routing
  // each loss in each period would take as much time and memory again as the plan did.
  return gwplace::period_saving(
      instance.with_survival(gwplace::Survive::none).with_failure_domains({}), result,
      WithoutFailovers{placer, &instance}, stop);
}

/// These are only comparisons, so they may not keep the user waiting for long.
void add_comparisons(Answer& answer, const std::optional<Plan>& running, const Placer& placer,
                     const Schedule& schedule) {
  const Instance& instance = answer.instance;
  const Result& result = answer.result;
  const gwplace::StopOptions stop{alarm_token(schedule.end())};
  if (result.plan && has_current_fleet(instance)) {
    show_progress("Routing the running fleet");
    const Placer router = placer.within(schedule.share(0.5));
    answer.migration = instance.current_routes().empty()
                           ? gwplace::migration(instance, *result.plan, router, stop)
                           : gwplace::migration_routed(instance, *result.plan,
                                                       route_running(instance, running, router));
    Result& current = answer.migration->current;
    current.stop_reason = true_reason(current.stop_reason);
    if (!current.plan && current.stop_reason != gwplace::StopReason::work_limit) {
      answer.skipped.add("the cost of the running fleet");
    }
  }
  if (!result.ok() || instance.periods().size() < 2) {
    return;
  }
  if (schedule.is_over() || stop.stop_token.stop_requested()) {
    answer.skipped.add("the comparison with a fleet for every peak at once");
    return;
  }
  show_progress("Sizing for every peak at once");
  const double patience = std::max(2.0, result.solve_seconds);
  answer.peaks = compare_with_peaks(
      instance, result,
      placer.within(schedule.end() ? schedule.share(0.5) : [patience] { return patience; }), stop);
}

void add_migration(Page& page, const gwplace::Migration<>& migration, const Result& result) {
  page.heading("From the running fleet");
  if (migration.changes.empty()) {
    if (result.moved_share.value_or(0) < least_moved_share) {
      page.line("No change is needed.");
      return;
    }
    page.line("The replicas stay as they are; only weights change.");
  }
  page.table(change_table(migration.changes), true);
  if (migration.current.plan && migration.saving) {
    page.gap();
    page.line("The running fleet costs " + money(migration.current.plan->cost()) +
              " a month. This plan " +
              (*migration.saving >= 0 ? "saves " + money(*migration.saving)
                                      : "adds " + money(-*migration.saving)) +
              " a month.");
    if (result.plan && migration.current.plan->cost_breakdown().latency > 0) {
      page.line("That counts the price of latency. The bill goes from " +
                money(gwplace::monthly_bill(*migration.current.plan)) + " to " +
                money(gwplace::monthly_bill(*result.plan)) + ".");
    }
  }
  if (migration.current.status == gwplace::Status::violates) {
    page.line("The running fleet violates " +
              counted(migration.current.violations.size(), "constraint") +
              "; 'gwplace check' with the same rules lists them.");
  }
}

void add_peaks(Page& page, const gwplace::PeriodSaving<>& peaks) {
  page.heading("Against sizing for every peak at once");
  page.line("The busiest period needs " + quantity(peaks.busiest_period_rps) +
            " requests a second; the regions' peaks add up to " + quantity(peaks.sum_of_peaks_rps) +
            ".");
  if (peaks.saving && peaks.peak_sized.plan) {
    page.line("A fleet for that sum costs " + money(peaks.peak_sized.plan->cost()) +
              ", so planning by period saves " + monthly(*peaks.saving) + ".");
  } else if (const auto& broken = peaks.peak_sized.violations;
             !broken.empty() && broken.front().kind == gwplace::ViolationKind::target) {
    page.line("The fleet for that sum would miss the latency target in a real period.");
  } else {
    page.line(peaks.peak_sized.status == gwplace::Status::infeasible
                  ? "No fleet could carry that sum."
                  : "No fleet for that sum was found.");
  }
}

bool is_over_budget(const Answer& answer) {
  return answer.budget && answer.budget->stated &&
         answer.budget->stated->status != gwplace::Status::infeasible;
}

/// A budget's proof holds at the latency that it bought, and not at the instance's own.
std::string scope_of(const Answer& answer) {
  return answer.result.ok() && answer.budget ? " at this latency" : "";
}

Page solve_page(const SolveFlags& flags, const Answer& answer) {
  const Instance& instance = answer.instance;
  const Result& result = answer.result;
  Page page = flags.output.page();
  if (is_over_budget(answer)) {
    page.heading(result.status == gwplace::Status::infeasible
                     ? "Infeasible: no plan is within the budget"
                     : "No plan found within the budget, though one may exist",
                 Tone::bad);
    page.line(budget_text(*answer.budget));
    page.line(standing(result));
    return page;
  }
  page.heading(headline(result), tone_of(result));
  if (answer.budget) {
    page.line(budget_text(*answer.budget));
  }
  add_standing(page, result, scope_of(answer));
  add_dns_caution(page, instance, result);
  if (flags.solver.formulation == "paper") {
    page.line("The paper's model has " + counted(result.statistics.variables, "variable") +
              " and " + counted(result.statistics.rows, "row") + ".");
  }
  add_faults(page, result);
  if (result.plan) {
    add_fleet(page, instance, *result.plan);
    add_moved_share(page, instance, result);
    add_rules(page, instance, *result.plan);
    if (answer.migration) {
      add_migration(page, *answer.migration, result);
    }
    if (answer.peaks) {
      add_peaks(page, *answer.peaks);
    }
    add_routing(page, instance, *result.plan);
    add_losses(page, instance, *result.plan);
    add_estimates(page, instance, result);
  }
  return page;
}

Json input_json(const gwplace::InputSummary& input) {
  const auto range = [](double least, double most) { return Json{{"min", least}, {"max", most}}; };
  return {{"regions", input.regions},
          {"clusters", input.clusters},
          {"periods", input.periods},
          {"first_period", input.periods > 0 ? Json(input.first_period) : Json()},
          {"last_period", input.periods > 0 ? Json(input.last_period) : Json()},
          {"span_seconds", or_null(input.span_seconds)},
          {"peak_rps", input.peak_rps},
          {"fixed_cost", range(input.min_fixed_cost, input.max_fixed_cost)},
          {"replica_cost", range(input.min_replica_cost, input.max_replica_cost)},
          {"latency_ms", range(input.min_latency_ms, input.max_latency_ms)},
          {"text", input.text}};
}

Json solve_json(const SolveFlags& flags, const Answer& answer, const gwplace::InputSummary& input) {
  const Instance& instance = answer.instance;
  Json json = answer_json(instance, answer.result);
  json["input"] = input_json(input);
  if (answer.budget) {
    json["budget"] = budget_json(*answer.budget, flags.budget.value_or(0));
  }
  if (const auto price = gwplace::steadiness_cost(answer.result)) {
    json["steadiness_cost"] = difference_json(price);
  }
  if (answer.result.plan) {
    for (const auto& idle : gwplace::idle_clusters(instance, *answer.result.plan)) {
      json["idle_clusters"].push_back(idle_json(idle));
    }
  }
  if (const auto& migration = answer.migration) {
    json["migration"] = {{"current", outcome_json(migration->current)},
                         {"saving", or_null(migration->saving)},
                         {"changes", change_table(migration->changes).json()}};
  }
  if (const auto& peaks = answer.peaks) {
    json["period_saving"] = {{"busiest_period_rps", peaks->busiest_period_rps},
                             {"sum_of_peaks_rps", peaks->sum_of_peaks_rps},
                             {"peak_sized", outcome_json(peaks->peak_sized)},
                             {"saving", difference_json(peaks->saving)}};
  }
  return json;
}

Exit run_solve(SolveFlags& flags) {
  if (flags.start && flags.solver.solver != "exact" && flags.solver.solver != "search") {
    throw UsageError("--start needs the exact solver or search");
  }
  if (flags.to_measure == flags.output.file.value_or("-")) {
    throw UsageError("--to-measure needs a file of its own, apart from the result");
  }
  if (flags.budget.value_or(0) < 0) {
    throw UsageError("--budget must be 0 or more");
  }
  const Format format = flags.output.choose();
  if (flags.to_measure) {
    vet_pairs_file(*flags.to_measure);
  }
  const Input given = load_input(flags.instance);
  const Instance& stated = given.instance;
  flags.solver.take(given.defaults);
  const gwplace::InputSummary input = gwplace::summarise_input(stated);
  note("read " + input.text);
  const Placer placer = flags.solver.placer();
  const Schedule schedule = flags.solver.schedule(stated);
  const bool compares =
      format != Format::csv && (has_current_fleet(stated) || stated.periods().size() > 1);
  Answer answer = find_plan(flags, given, placer, schedule, compares);
  const Instance& instance = answer.instance;
  answer.result = with_estimates(instance, std::move(answer.result));
  const Result& result = answer.result;
  if (const auto limit = flags.solver.note_on(result.stop_reason)) {
    add_note(answer.result, *limit);
  }
  relay(result.coded_notes);
  if (compares) {
    add_comparisons(answer, given.running, placer, schedule);
  }
  show_progress("Writing the result");
  switch (format) {
  case Format::table:
    flags.output.write(answer.skipped.added_to(solve_page(flags, answer)), instance);
    break;
  case Format::json:
    flags.output.write(answer.skipped.added_to(solve_json(flags, answer, input)), instance);
    break;
  case Format::csv:
    emit([&](std::ostream& out) { write_plan_csv(out, result); }, flags.output.file);
    break;
  }
  if (format == Format::csv || flags.output.file.value_or("-") != "-") {
    if (!is_over_budget(answer)) {
      tell_outcome(result, scope_of(answer));
    }
    if (answer.budget) {
      note(budget_text(*answer.budget));
    }
  }
  if (format != Format::table) {
    tell_cautions(instance, result);
  }
  if (flags.to_measure) {
    write_pairs_file(*flags.to_measure, result);
  }
  return exit_for(result.status);
}

} // namespace

void add_solve(Command app) {
  const auto flags = std::make_shared<SolveFlags>();
  Command command = app.subcommand("solve", "Find the cheapest fleet, and route the traffic");
  flags->solver.add_to(command);
  const Option start = command.group("Solver").option(
      "--start", "PLAN.json", flags->start,
      "Start from an earlier plan, which need not fit; default: that of --current");
  const Option budget = command
                            .option("--budget", "SUM", flags->budget,
                                    "Find the tightest latency that this monthly bill buys")
                            .excludes(start);
  command
      .choice("--tighten", {"limits", "target"}, flags->tighten,
              "Default: the target, if there is one")
      .needs(budget);
  flags->output.add_to(command);
  command.group("Output").option(
      "--to-measure", "FILE.csv", flags->to_measure,
      "Write the estimated pairs to measure first; never over filled-in rows");
  flags->instance.add_to(command);
  command.example("gwplace solve examples/data/storefront --survive cluster --routing steady "
                  "--time-limit 10 -o plan.json");
  command.on_run([flags] { return run_solve(*flags); });
}

} // namespace planner

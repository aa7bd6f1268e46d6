// gwplace check: whether a plan, or the running fleet, meets the instance.
#include <memory>
#include <utility>

#include "console.hpp"
#include "estimates.hpp"
#include "files.hpp"
#include "gwplace/analysis/migration.hpp"
#include "gwplace/model/check.hpp"
#include "loss_page.hpp"
#include "output_flags.hpp"
#include "plan_tables.hpp"
#include "result_page.hpp"
#include "routing_page.hpp"
#include "solver_flags.hpp"
#include "subcommands.hpp"
#include "wording.hpp"

namespace planner {
namespace {

struct CheckFlags {
  InstanceFlags instance;
  SolverFlags solver;
  OutputFlags output;
  std::optional<std::string> plan;
  bool reroute = false;

  [[nodiscard]] bool assumes_routes() const { return !plan || reroute; }
};

Page verdict_page(const CheckFlags& flags, const Instance& instance, const Result& result) {
  const std::string subject = flags.plan ? "The plan" : "The running fleet";
  Page page = flags.output.page();
  if (!result.plan) {
    page.heading(subject + " could not be routed, though a routing may exist", Tone::bad);
    page.line(standing(result));
    add_faults(page, result);
    return page;
  }
  page.heading(subject +
                   (result.ok() ? " meets every constraint"
                                : " violates " + counted(result.violations.size(), "constraint")) +
                   ": " + cost_text(*result.plan),
               tone_of(result));
  if (flags.assumes_routes()) {
    add_assumed_routing(page, instance, result);
  }
  add_dns_caution(page, instance, result);
  add_faults(page, result);
  add_fleet(page, instance, *result.plan);
  add_rules(page, instance, *result.plan);
  add_losses(page, instance, *result.plan);
  add_estimates(page, instance, result);
  return page;
}

Json verdict_json(const CheckFlags& flags, const Instance& instance, const Result& result) {
  Json json = answer_json(instance, result);
  if (flags.assumes_routes()) {
    add_assumed_routing(json, instance, result);
  }
  return json;
}

void add_optimum(Page& page, const Result& best, const gwplace::Audit<>& audit) {
  page.heading(headline(best));
  add_standing(page, best);
  add_faults(page, best);
  if (audit.excess) {
    page.line("The running fleet's excess over the optimum is " + monthly(*audit.excess) + ".");
  }
  page.gap();
  page.table(change_table(audit.changes), true);
}

Table violation_table(const Result& result) {
  Table table({{"kind", ""},
               {"region", ""},
               {"cluster", ""},
               {"provider", ""},
               {"type", ""},
               {"period", ""},
               {"failure", ""},
               {"actual", ""},
               {"limit", ""},
               {"message", ""},
               {"rule", ""}});
  for (const auto& v : result.violations) {
    table.add({to_string(v.kind), or_null(v.region), or_null(v.cluster), or_null(v.provider),
               or_null(v.type), or_null(v.period), or_null(v.failure), v.actual, v.limit, v.message,
               or_null(v.rule)});
  }
  return table;
}

/// For a plan file, and for CSV, which holds the violations alone.
Exit check_alone(const CheckFlags& flags, Format format, const Instance& instance) {
  if (flags.solver != SolverFlags{}) {
    warn(std::string("the solver's flags do nothing: check solves nothing ") +
         (flags.plan ? "when it is given a plan" : "with --format csv"));
  }
  const Result result = with_estimates(
      instance, flags.plan ? check_plan_file(instance, *flags.plan, flags.reroute)
                           : route_fleet(instance, gwplace::current_fleet(instance)));
  relay(result.coded_notes);
  switch (format) {
  case Format::table: flags.output.write(verdict_page(flags, instance, result), instance); break;
  case Format::json: flags.output.write(verdict_json(flags, instance, result)); break;
  case Format::csv: flags.output.write(violation_table(result).csv()); break;
  }
  return exit_for(result.status);
}

Exit check_against_optimum(const CheckFlags& flags, Format format, const Instance& instance) {
  const Placer placer = flags.solver.placer();
  const Schedule schedule = flags.solver.schedule(instance);
  // The verdict is the answer, so it comes first, and has a second even under a limit of 0.
  show_progress("Routing the running fleet");
  Result current =
      placer.within(schedule.share(0.8, 1)).route(instance, gwplace::current_fleet(instance));
  show_progress("");
  const Result best = placer.within(schedule.share(1)).solve(instance);
  gwplace::Audit<> audit = gwplace::audit_routed(instance, best, std::move(current));
  audit.current = with_estimates(instance, audit.current);
  relay(best.coded_notes);
  if (format == Format::json) {
    Json json = verdict_json(flags, instance, audit.current);
    json["best"] = outcome_json(best);
    json["excess"] = difference_json(audit.excess);
    json["changes"] = change_table(audit.changes).json();
    flags.output.write(json);
  } else {
    Page page = verdict_page(flags, instance, audit.current);
    add_optimum(page, best, audit);
    flags.output.write(page, instance);
  }
  return exit_for(audit.current.status);
}

Exit run_check(CheckFlags& flags) {
  const Format format = flags.output.choose();
  const bool solves = !flags.plan && format != Format::csv;
  const Instance instance =
      solves ? load_with_warning(flags.instance, flags.solver) : load_with_warning(flags.instance);
  if (!flags.plan && !has_current_fleet(instance)) {
    throw UsageError("nothing to check: name a plan file, or give the clusters current_replicas");
  }
  return solves ? check_against_optimum(flags, format, instance)
                : check_alone(flags, format, instance);
}

} // namespace

void add_check(Command app) {
  const auto flags = std::make_shared<CheckFlags>();
  Command command =
      app.subcommand("check", "Check a plan, or the running fleet and its distance from the best");
  flags->output.add_to(command);
  flags->instance.add_to(command);
  const Option plan =
      command.option("PLAN", "PLAN.json", flags->plan, "Default: the fleet in current_replicas");
  command.flag("--reroute", flags->reroute, "Keep the plan's fleet, but route it anew").needs(plan);
  flags->solver.add_to(command);
  command.example("gwplace check examples/data/storefront plan.json --survive cluster");
  command.on_run([flags] { return run_check(*flags); });
}

} // namespace planner

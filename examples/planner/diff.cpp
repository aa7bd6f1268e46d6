// gwplace diff: from one plan to another, with both priced on today's data.
#include <cmath>
#include <memory>

#include "console.hpp"
#include "files.hpp"
#include "gwplace/analysis/plan_diff.hpp"
#include "gwplace/analysis/summary.hpp"
#include "output_flags.hpp"
#include "plan_tables.hpp"
#include "result_page.hpp"
#include "subcommands.hpp"
#include "wording.hpp"

namespace planner {
namespace {

struct DiffFlags {
  InstanceFlags instance;
  OutputFlags output;
  std::string old_plan;
  std::string new_plan;
};

/// One measure of both plans.
struct DiffFigure {
  std::string key;
  std::string name; ///< Empty to leave it out of the table.
  std::string (*show)(double);
  double before;
  double after;
};

/// `counted` has the old plan's clusters that have gone, too.
std::vector<DiffFigure> diff_figures(const Instance& instance, const Plan& counted,
                                     const Plan& before, const Plan& after) {
  const auto was = gwplace::summarize(instance, before);
  const auto is = gwplace::summarize(instance, after);
  const auto number = [](auto count) { return static_cast<double>(count); };
  const bool priced = instance.settings().latency_price > 0;
  return {
      {"clusters", "Clusters", quantity, number(counted.clusters().size()), number(is.clusters)},
      {"replicas", "Replicas", quantity, number(counted.total_replicas()), number(is.replicas)},
      {"bill", "Bill a month", money, gwplace::monthly_bill(before), gwplace::monthly_bill(after)},
      {"cost", priced ? "With the price of latency" : "", money, before.cost(), after.cost()},
      {"mean_latency_ms", "Mean ms", milliseconds, was.mean_latency_ms, is.mean_latency_ms},
      {"p50_latency_ms", "p50 ms", milliseconds, was.p50_latency_ms, is.p50_latency_ms},
      {"p95_latency_ms", "p95 ms", milliseconds, was.p95_latency_ms, is.p95_latency_ms},
      {"p99_latency_ms", "p99 ms", milliseconds, was.p99_latency_ms, is.p99_latency_ms},
      {"max_latency_ms", "Worst ms", milliseconds, was.max_latency_ms, is.max_latency_ms}};
}

Table figure_table(const std::vector<DiffFigure>& figures) {
  Table table({{"", "Of"}, {"", "Old", quantity}, {"", "New", quantity}, {"", "Change", quantity}});
  for (const auto& [key, name, show, before, after] : figures) {
    if (!name.empty()) {
      const std::string size = show(std::abs(after - before));
      const bool told = std::isfinite(after - before) && size != show(0);
      table.add({name, show(before), show(after),
                 told ? Json((after > before ? "+" : "-") + size) : Json()});
    }
  }
  return table;
}

Table traffic_move_table(const Instance& instance, const gwplace::PlanDiff<>& diff) {
  const auto ms = [&](const std::string& region, const std::string& cluster) {
    return instance.find_cluster(cluster) ? or_null(instance.route_ms(region, cluster)) : Json();
  };
  Table table({{"region", "Region"},
               {"from", "From"},
               {"to", "To"},
               {"fraction", "Share", percent},
               {"rps", instance.periods().empty() ? "Rps" : "Mean rps", quantity},
               {"from_latency_ms", "From ms", milliseconds},
               {"to_latency_ms", "To ms", milliseconds}});
  for (const auto& [region, from, to, fraction, rps] : diff.moves) {
    table.add({region, from, to, fraction, rps, ms(region, from), ms(region, to)});
  }
  return table;
}

/// The new plan's notes are on the instance, and the old one's repeat them.
const std::vector<gwplace::Note>& diff_notes(const gwplace::PlanDiff<>& diff) {
  return diff.before.coded_notes;
}

std::string verdict_text(const Result& result) {
  return result.ok() ? "meets every constraint"
                     : "violates " + counted(result.violations.size(), "constraint");
}

Page diff_page(Page page, const Instance& instance, const gwplace::PlanDiff<>& diff,
               const std::vector<DiffFigure>& figures) {
  page.heading("The new plan " +
               (diff.changes.empty() ? "keeps every cluster as it is"
                                     : "changes " + counted(diff.changes.size(), "cluster")) +
               ", and moves " + moved_text(diff.moved_share.value_or(0)));
  page.line("Both plans are priced and judged on today's data. The old one " +
            verdict_text(diff.before) + ", and the new one " + verdict_text(diff.after) + ".");
  page.gap();
  page.table(figure_table(figures), true);
  if (!diff.changes.empty()) {
    page.heading("Clusters");
    page.table(change_table(diff.changes), true);
  }
  if (!diff.moves.empty()) {
    page.heading("Whose traffic moves where");
    page.table(traffic_move_table(instance, diff));
  }
  add_violations(page, "What the old plan violates today", diff.before.violations);
  add_violations(page, "What the new plan violates", diff.after.violations);
  return page;
}

Json diff_json(const Instance& instance, const gwplace::PlanDiff<>& diff,
               const std::vector<DiffFigure>& figures) {
  Json json{{"format", 1},
            {"moved_share", or_null(diff.moved_share)},
            {"old", {{"status", to_string(diff.before.status)}}},
            {"new", {{"status", to_string(diff.after.status)}}}};
  for (const DiffFigure& figure : figures) {
    json["old"][figure.key] = figure.before;
    json["new"][figure.key] = figure.after;
    json["change"][figure.key] = figure.after - figure.before;
  }
  json["old"]["violation_groups"] = violation_groups_json(diff.before.violations);
  json["new"]["violation_groups"] = violation_groups_json(diff.after.violations);
  json["changes"] = change_table(diff.changes).json();
  json["moves"] = traffic_move_table(instance, diff).json();
  json["notes"] = diff.before.notes;
  json["coded_notes"] = Json::array();
  for (const gwplace::Note& note : diff_notes(diff)) {
    json["coded_notes"].push_back(note_json(note));
  }
  return json;
}

Exit run_diff(const DiffFlags& flags) {
  const Format format = flags.output.choose();
  const Instance instance = load_with_warning(flags.instance);
  const Plan old_plan = read_earlier_plan(instance, flags.old_plan);
  const Plan new_plan = read_plan(instance, flags.new_plan, false);
  if (old_plan.routes().empty()) {
    note(flags.old_plan +
         " has no routes, so its fleet is routed anew, and no traffic counts as moved");
  }
  if (new_plan.routes().empty()) {
    note(flags.new_plan + " has no routes, so its fleet is routed anew");
  }
  const gwplace::PlanDiff<> diff = gwplace::diff(instance, old_plan, new_plan, {interrupt_token()});
  relay(diff_notes(diff));
  if (!diff.before.plan || !diff.after.plan) {
    complain((diff.before.plan ? flags.new_plan : flags.old_plan) +
             " could not be routed, though a routing may exist");
    return Exit::no_plan;
  }
  const auto figures = diff_figures(instance, old_plan, *diff.before.plan, *diff.after.plan);
  switch (format) {
  case Format::table:
    flags.output.write(diff_page(flags.output.page(), instance, diff, figures), instance);
    break;
  case Format::json: flags.output.write(diff_json(instance, diff, figures), instance); break;
  case Format::csv: flags.output.write(traffic_move_table(instance, diff).csv()); break;
  }
  return Exit::ok;
}

} // namespace

void add_diff(Command app) {
  const auto flags = std::make_shared<DiffFlags>();
  Command command =
      app.subcommand("diff", "Show what changes from one plan to another, and whose traffic moves");
  flags->output.add_to(command);
  flags->instance.add_to(command);
  command.option("OLD", "OLD.json", flags->old_plan, "The earlier plan, which need not fit")
      .required();
  command.option("NEW", "NEW.json", flags->new_plan, "A plan for this instance").required();
  command.example("gwplace diff examples/data/storefront last-month.json plan.json");
  command.on_run([flags] { return run_diff(*flags); });
}

} // namespace planner

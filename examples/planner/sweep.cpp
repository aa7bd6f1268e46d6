// gwplace sweep: what the latency limits cost, at chosen scales, at all of them, or by region; or
// what one setting costs.
#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "console.hpp"
#include "gwplace/analysis/frontier.hpp"
#include "gwplace/analysis/limit_costs.hpp"
#include "gwplace/analysis/sweep.hpp"
#include "output_flags.hpp"
#include "result_page.hpp"
#include "skipped.hpp"
#include "solver_flags.hpp"
#include "subcommands.hpp"
#include "summary_cells.hpp"

namespace planner {
namespace {

struct SweepFlags {
  InstanceFlags instance;
  SolverFlags solver;
  OutputFlags output;
  std::vector<double> scales = gwplace::SweepOptions{}.scales;
  bool frontier = false;
  gwplace::FrontierOptions range;
  bool limit_costs = false;
  std::optional<std::string> vary;
  std::vector<std::string> values;
};

std::string times(double scale) { return "x " + number_text(scale, 6); }

std::string from_times(double scale) { return "x " + words::scale_up(scale); }

/// A sweep's answer in every format.
struct Rows {
  Table table;
  Page page;
  Json json; ///< The rows go under `key`.
  std::string key;
  Skipped skipped;
};

void deliver(const OutputFlags& output, Format format, const Instance& instance, Rows rows) {
  rows.json[rows.key] = rows.table.json();
  switch (format) {
  case Format::table: output.write(rows.skipped.added_to(rows.page), instance); break;
  case Format::json: output.write(rows.skipped.added_to(rows.json), instance); break;
  case Format::csv: output.write(rows.table.csv()); break;
  }
}

/// `--vary` takes a setting's name as its flag or its file spells it.
std::string varied_setting(const SweepFlags& flags) {
  std::string name = flags.vary.value_or("");
  std::replace(name.begin(), name.end(), '-', '_');
  return name;
}

std::vector<double> varied_values(const SweepFlags& flags) {
  std::vector<double> values;
  values.reserve(flags.values.size());
  for (const std::string& text : flags.values) {
    Ratio number{text == "on" ? 1.0 : 0.0};
    try {
      if (text != "on" && text != "off") {
        parse(text, number);
      }
    } catch (const UsageError& error) {
      throw UsageError(std::string("--values: ") + error.what());
    }
    values.push_back(number.value);
  }
  return values;
}

/// `labels` has one for each point. Each cost is set against that at x 1, or at the first value.
Table point_table(const SweepFlags& flags, const std::vector<gwplace::SweepPoint<>>& points,
                  const std::vector<std::string>& labels) {
  double base_cost = 0;
  const Result* base = nullptr;
  for (const auto& point : points) {
    if ((flags.vary ? &point == &points.front() : point.scale == 1) && point.result.ok() &&
        point.result.plan) {
      base_cost = point.result.plan->cost();
      base = &point.result;
    }
  }
  Table table(with_summary({{flags.vary ? "value" : "scale", ""},
                            {"", flags.vary ? varied_setting(flags) : "Limits", quantity},
                            {"status", ""},
                            {"", "Status"},
                            {"stop_reason", ""},
                            {"cost", "Cost a month", money},
                            {"lower_bound", ""},
                            {"extra_share", ""},
                            {"", flags.vary ? "Over first" : "Over x 1", percent},
                            {"gap", "Gap", gap_percent}},
                           {{"solve_seconds", "Time", duration}, {"refusal", ""}}));
  for (const auto& [scale, result, refusal, summary] : points) {
    const bool unproved = result.status == gwplace::Status::feasible && result.lower_bound > 0;
    const std::string status(refusal ? "unsupported" : to_string(result.status));
    const bool compares =
        base != nullptr && (&result != base || result.status == gwplace::Status::optimal);
    const std::string over = compares ? words::percent_over(result, *base) : "";
    table.add(with_summary(
        {scale, labels[table.size()], status, was_skipped(result) ? "skipped" : status,
         to_string(true_reason(result.stop_reason)), cost_json(result), result.lower_bound,
         result.plan && base_cost > 0 ? Json(result.plan->cost() / base_cost - 1) : Json(),
         over.empty() ? Json() : Json(over), unproved ? or_null(result.gap()) : Json()},
        summary, plan_of(result), {result.solve_seconds, or_null(refusal)}));
  }
  return table;
}

Exit sweep_points(const SweepFlags& flags, Format format, const Instance& instance) {
  const std::string subject = flags.vary ? varied_setting(flags) : "limits";
  std::vector<std::string> labels = flags.values;
  if (!flags.vary) {
    labels.resize(flags.scales.size());
    std::transform(flags.scales.begin(), flags.scales.end(), labels.begin(), times);
  }
  const Schedule schedule = flags.solver.schedule(instance);
  const auto run = flags.solver.analysis(flags.vary ? "Values" : "Scales", schedule);
  const Placer placer = flags.solver.step_placer(flags.solver.solver)
                            .within(schedule.evenly(labels.size(), run.threads));
  const auto points =
      flags.vary ? gwplace::sweep_setting(instance, subject, varied_values(flags), placer, run)
                 : gwplace::sweep(instance, placer,
                                  {flags.scales, run.threads, run.stop_token, run.on_step});
  Rows rows{point_table(flags, points, labels), flags.output.page(), {{"format", 1}}, "points", {}};
  std::size_t last = 0; // The loosest scale; of a setting, the first value that is not refuted.
  bool any_valid = false;
  std::vector<std::string> unsolved;
  for (std::size_t k = 0; k < points.size(); ++k) {
    const bool refuted = points[last].result.status == gwplace::Status::infeasible;
    last = (flags.vary ? refuted : points[k].scale > points[last].scale) ? k : last;
    any_valid = any_valid || points[k].result.ok();
    if (const auto& refusal = points[k].refusal) {
      warn(subject + " " + labels[k] + ": " + *refusal);
    } else if (was_skipped(points[k].result)) {
      unsolved.push_back(labels[k]);
    }
  }
  if (!unsolved.empty()) {
    rows.skipped.add(subject + " " + listed(unsolved));
  }
  rows.page.heading(flags.vary ? "Cost as " + subject + " varies"
                               : "Cost as every latency limit is scaled");
  rows.page.gap();
  rows.page.table(rows.table, true);
  if (flags.vary) {
    rows.json["setting"] = subject;
  }
  if (!any_valid) {
    rows.page.heading("At " + subject + " " + labels[last] + ". " + headline(points[last].result),
                      Tone::bad);
    add_faults(rows.page, points[last].result);
  }
  deliver(flags.output, format, instance, std::move(rows));
  return any_valid ? Exit::ok : exit_for(points[last].result.status);
}

std::string below_frontier(const gwplace::Frontier<>& frontier) {
  const std::string where = frontier.steps.empty() ? "at any scale" : "with tighter limits";
  switch (frontier.end) {
  case gwplace::FrontierEnd::infeasible: return "No plan exists " + where + ".";
  case gwplace::FrontierEnd::no_plan: return "No plan was found " + where + "; one may exist.";
  case gwplace::FrontierEnd::min_scale: return "Limits below --min-scale were not tried.";
  case gwplace::FrontierEnd::max_solves: return "--max-solves ended the walk to tighter limits.";
  case gwplace::FrontierEnd::cancelled: return "The walk to tighter limits was cut short.";
  }
  return "";
}

Exit sweep_frontier(const SweepFlags& flags, Format format, const Instance& instance) {
  gwplace::FrontierOptions options = flags.range;
  const Schedule schedule = flags.solver.schedule(instance);
  const auto run = flags.solver.analysis("Breakpoints", schedule);
  options.stop_token = run.stop_token;
  options.on_step = run.on_step;
  const auto frontier = gwplace::frontier(
      instance, flags.solver.placer(flags.solver.solver).within(schedule.open_ended()), options);
  const bool cut_short = frontier.end == gwplace::FrontierEnd::cancelled;
  Skipped skipped;
  if (cut_short) {
    skipped.add(frontier.steps.empty() ? "every scale"
                                       : "limits below " + from_times(frontier.steps[0].scale));
  }
  relay(frontier.coded_notes);

  Table table(
      with_summary({{"scale", "From limits", from_times},
                    {"cost", "Cost a month", money},
                    {"lower_bound", ""},
                    {"", frontier.exact ? "" : "Bound", money_down},
                    {"proved", ""}},
                   {{"region", "Set by region"}, {"cluster", "To cluster"}, {"latency_ms", ""}}));
  for (const auto& step : frontier.steps) {
    const auto& route = step.binding;
    table.add(with_summary({step.scale, step.plan.cost(), step.lower_bound,
                            step.proved ? Json("proved") : Json(step.lower_bound), step.proved},
                           step.summary, &step.plan,
                           route
                               ? std::vector<Json>{route->region, route->cluster, route->latency_ms}
                               : std::vector<Json>(3)));
  }
  Page page = flags.output.page();
  page.heading(std::string(frontier.exact ? "The exact" : "An unproved") +
               " frontier of cost against latency: " + counted(table.size(), "step"));
  if (!frontier.steps.empty()) {
    page.line("Each cost holds up to the next scale" +
              (std::isfinite(frontier.max_scale)
                   ? ", and the last up to " + times(frontier.max_scale)
                   : "") +
              ".");
  }
  page.line(below_frontier(frontier));
  page.gap();
  page.table(table, true);
  const Json json{{"format", 1},
                  {"exact", frontier.exact},
                  {"end", cut_short ? to_string(true_reason(gwplace::StopReason::cancelled))
                                    : to_string(frontier.end)},
                  {"max_scale", frontier.max_scale},
                  {"solves", frontier.solves}};
  deliver(flags.output, format, instance, {table, page, json, "steps", skipped});
  if (!frontier.steps.empty()) {
    return Exit::ok;
  }
  return frontier.end == gwplace::FrontierEnd::infeasible ? Exit::infeasible : Exit::no_plan;
}

/// The dearest first.
Table limit_table(std::vector<gwplace::LimitCost<>> limits) {
  const auto amount = [](const auto& limit) { return limit.saving ? limit.saving->amount : -1; };
  std::stable_sort(limits.begin(), limits.end(),
                   [&](const auto& a, const auto& b) { return amount(a) > amount(b); });
  const bool proved = std::all_of(limits.begin(), limits.end(), [](const auto& limit) {
    return !limit.saving || limit.saving->proved;
  });
  const bool capped =
      std::any_of(limits.begin(), limits.end(), [](const auto& limit) { return limit.capped; });
  Table table({{"region", "Region"},
               {"limit_ms", "Limit ms", milliseconds},
               {"saving", proved ? "Costs a month" : "", money},
               {"least", proved ? "" : "At least", money_down},
               {"most", proved ? "" : "At most", money_up},
               {"needed_ms", "Saved at ms", words::milliseconds_up},
               {"capped", capped ? "Capped by route costs" : ""}});
  for (const auto& [region, limit_ms, saving, needed_ms, is_capped] : limits) {
    table.add({region, limit_ms, saving ? Json(saving->amount) : Json(),
               saving ? Json(saving->least) : Json(), saving ? Json(saving->most) : Json(),
               or_null(needed_ms), is_capped});
  }
  return table;
}

Exit sweep_regions(const SweepFlags& flags, Format format, const Instance& instance) {
  const SolverFlags& solver = flags.solver;
  const Schedule schedule = solver.schedule(instance);
  const Result best = solver.placer(solver.solver).within(schedule.share(0.3)).solve(instance);
  Page page = flags.output.page();
  page.heading(headline(best), tone_of(best));
  add_standing(page, best);
  add_faults(page, best);
  const auto run = solver.analysis("Regions", schedule);
  const auto limits = gwplace::limit_costs(
      instance, best, solver.step_placer(solver.solver).within(schedule.open_ended()), run);
  const Table table = limit_table(limits);
  if (best.ok()) {
    page.heading("What lifting each limit alone would save");
    page.table(table);
  }
  Skipped skipped;
  const auto unpriced =
      std::count_if(limits.begin(), limits.end(), [](const auto& limit) { return !limit.saving; });
  if (best.ok() && unpriced > 0 && (schedule.is_over() || run.stop_token.stop_requested())) {
    skipped.add("the limits of " + counted(unpriced, "region"));
  }
  const Json json{{"format", 1}, {"best", outcome_json(best)}};
  deliver(flags.output, format, instance, {table, page, json, "regions", skipped});
  if (format != Format::table && !best.ok()) {
    tell_outcome(best);
  }
  return exit_for(best.status);
}

/// A target has two halves, and the instance needs both. The one that is varied starts at its first
/// value.
InstanceFlags with_whole_target(const SweepFlags& flags) {
  InstanceFlags whole = flags.instance;
  for (const auto& [name, flag] : flags.instance.settings) {
    if (name == varied_setting(flags) &&
        (flag.number || flag.ratio || flag.count || flag.on || flag.off)) {
      throw UsageError("--vary " + flags.vary.value_or("") + " excludes the flag of that name");
    }
  }
  SettingFlag& ms = whole.settings["target_ms"];
  SettingFlag& share = whole.settings["target_share"];
  if (varied_setting(flags) == "target_ms" && share.ratio) {
    ms.number = varied_values(flags).front();
  } else if (varied_setting(flags) == "target_share" && ms.number) {
    share.ratio = Ratio{varied_values(flags).front()};
  }
  return whole;
}

Exit run_sweep(SweepFlags& flags) {
  const Format format = flags.output.choose();
  const Instance instance = load_with_warning(with_whole_target(flags), flags.solver);
  flags.solver.vet({flags.solver.solver}, !flags.frontier);
  if (flags.vary && varied_setting(flags).starts_with("failover_") &&
      count_failures(instance) == 0 &&
      (varied_setting(flags) != "failover_headroom" || instance.settings().zones == 1)) {
    throw UsageError("--vary " + *flags.vary +
                     " applies during a failure, and none is planned for; add --survive");
  }
  if (flags.frontier) {
    return sweep_frontier(flags, format, instance);
  }
  return flags.limit_costs ? sweep_regions(flags, format, instance)
                           : sweep_points(flags, format, instance);
}

} // namespace

void add_sweep(Command app) {
  const auto flags = std::make_shared<SweepFlags>();
  Command command = app.subcommand("sweep", "Show what the latency limits cost, or any setting");
  const Option scales = command.option("--scales", "A,B,...", flags->scales,
                                       "Multiply the limits by each; default 0.5,0.75,1,1.5,2,3");
  const Option frontier =
      command.flag("--frontier", flags->frontier, "Find every scale at which the cost changes")
          .excludes(scales);
  command.option("--min-scale", "M", flags->range.min_scale, "Where the frontier starts")
      .needs(frontier);
  command.option("--max-scale", "M", flags->range.max_scale, "Where the frontier ends")
      .needs(frontier);
  command.option("--max-solves", "N", flags->range.max_solves, "Most solves for the frontier")
      .needs(frontier);
  const Option limits =
      command.flag("--limit-costs", flags->limit_costs, "Price each region's limit")
          .excludes(scales)
          .excludes(frontier);
  Option vary =
      command
          .option("--vary", "SETTING", flags->vary, "Such as target-ms, demand-scale or autoscale")
          .excludes(scales)
          .excludes(frontier)
          .excludes(limits);
  vary.needs(
      command.option("--values", "A,B,...", flags->values, "Numbers, or off,on").needs(vary));
  flags->solver.add_to(command);
  flags->output.add_to(command);
  flags->instance.add_to(command);
  command.example("gwplace sweep examples/data/paper-canonical --frontier");
  command.on_run([flags] { return run_sweep(*flags); });
}

} // namespace planner

// gwplace backtest: how a plan would have fared on a trace, or what margin plans need on it.
#include <algorithm>
#include <memory>

#include "console.hpp"
#include "files.hpp"
#include "output_flags.hpp"
#include "skipped.hpp"
#include "subcommands.hpp"
#include "trace_flags.hpp"
#include "wording.hpp"

namespace planner {
namespace {

using Strain = gwplace::Strain<>;

struct BacktestFlags {
  InstanceFlags instance;
  TraceFlags trace;
  SolverFlags solver;
  OutputFlags output;
  std::optional<std::string> plan;
};

Json strain_json(const Strain& strain) {
  return {{"over_headroom", strain.over_headroom},
          {"over_capacity", strain.over_capacity},
          {"peak_utilisation", strain.peak_utilisation},
          {"peak_time", or_null(strain.peak_time)},
          {"peak_cluster", or_null(strain.peak_cluster)},
          {"peak_failure", or_null(strain.peak_failure)},
          {"unserved_share", strain.unserved_share}};
}

Json cluster_strain_json(const Strain& strain) {
  Json json = strain_json(strain);
  json.erase("peak_cluster");
  json.erase("unserved_share");
  return json;
}

/// Without a replay, the same keys have no values.
void add_replay_keys(Json& json, const gwplace::Backtest<>* replay) {
  const gwplace::Backtest<> nothing;
  const gwplace::Backtest<>& found = replay != nullptr ? *replay : nothing;
  json["samples"] = found.samples();
  const Json normal = strain_json(found.normal);
  for (const auto& entry : normal.items()) {
    json[entry.key()] = replay != nullptr ? entry.value() : Json();
  }
  json["after_loss"] = found.after_loss ? strain_json(*found.after_loss) : Json();
  json["after_zone_loss"] = found.after_zone_loss ? strain_json(*found.after_zone_loss) : Json();
  Json& clusters = json["clusters"] = Json::array();
  for (const auto& cluster : found.clusters) {
    Json& entry = clusters.emplace_back(Json{{"id", cluster.id}});
    entry.update(cluster_strain_json(cluster.normal));
    entry["after_loss"] = cluster.after_loss ? cluster_strain_json(*cluster.after_loss) : Json();
  }
}

template <class Findings> Json with_note_keys(Json json, const Findings& findings) {
  json["notes"] = findings.notes;
  json["coded_notes"] = Json::array();
  for (const gwplace::Note& one : findings.coded_notes) {
    json["coded_notes"].push_back(note_json(one));
  }
  return json;
}

Json figure_of(const std::optional<Strain>& strain, double Strain::*figure) {
  return strain ? Json((*strain).*figure) : Json();
}

Table situation_table(const Instance& instance, const gwplace::Backtest<>& replay) {
  Table table({{"", "With"},
               {"", "Headroom", percent},
               {"", "Over it", percent},
               {"", "Over 100%", percent},
               {"", "Unserved", percent},
               {"", "Peak", percent},
               {"", "In cluster"},
               {"", "At"}});
  const auto add = [&](const char* name, double headroom, const Strain& strain) {
    table.add({name, headroom, strain.over_headroom, strain.over_capacity,
               strain.unserved_share > 0 ? Json(strain.unserved_share) : Json(),
               strain.peak_utilisation, or_null(strain.peak_cluster), or_null(strain.peak_time)});
  };
  const gwplace::Settings<>& settings = instance.settings();
  const double failover = settings.failover_headroom.value_or(settings.headroom);
  add("nothing down", settings.headroom, replay.normal);
  if (replay.after_loss) {
    add("the worst loss", failover, *replay.after_loss);
  }
  if (replay.after_zone_loss) {
    add("a zone down", failover, *replay.after_zone_loss);
  }
  return table;
}

/// The fullest first.
Table strain_table(const gwplace::Backtest<>& replay) {
  Table table({{"id", "Cluster"},
               {"over_headroom", "Over headroom", percent},
               {"over_capacity", "Over 100%", percent},
               {"peak_utilisation", "Peak", percent},
               {"peak_time", "At"},
               {"after_loss_over_headroom", ""},
               {"after_loss_over_capacity", ""},
               {"after_loss_peak_utilisation", "After a loss", percent},
               {"after_loss_peak_failure", "Of"}});
  auto clusters = replay.clusters;
  std::stable_sort(clusters.begin(), clusters.end(), [](const auto& a, const auto& b) {
    return a.normal.peak_utilisation > b.normal.peak_utilisation;
  });
  for (const auto& [id, normal, after_loss] : clusters) {
    table.add({id, normal.over_headroom, normal.over_capacity, normal.peak_utilisation,
               or_null(normal.peak_time), figure_of(after_loss, &Strain::over_headroom),
               figure_of(after_loss, &Strain::over_capacity),
               figure_of(after_loss, &Strain::peak_utilisation),
               after_loss ? or_null(after_loss->peak_failure) : Json()});
  }
  return table;
}

Page replay_page(Page page, const Instance& instance, const gwplace::Backtest<>& replay) {
  const Strain& normal = replay.normal;
  const std::string peak = " of samples, and peaks at " + percent(normal.peak_utilisation);
  if (normal.over_capacity > 0) {
    page.heading("The plan passes 100% in " + percent(normal.over_capacity) + peak, Tone::bad);
  } else if (normal.over_headroom > 0) {
    page.heading("The plan passes its headroom in " + percent(normal.over_headroom) + peak);
  } else if (normal.unserved_share > 0) {
    page.heading("The plan has no route for " + percent(normal.unserved_share) + " of requests",
                 Tone::bad);
  } else {
    page.heading("The plan stays within its headroom, and peaks at " +
                     percent(normal.peak_utilisation),
                 Tone::good);
  }
  page.line("Replayed " + counted(replay.samples(), "sample") + ", from " + replay.times.front() +
            " to " + replay.times.back() + ".");
  if (replay.after_loss && replay.after_loss->over_capacity > 0 &&
      replay.after_loss->peak_failure) {
    page.line("The loss of " + *replay.after_loss->peak_failure +
              " at the worst time would have taken it to " +
              percent(replay.after_loss->peak_utilisation) + ".");
  }
  page.gap();
  page.table(situation_table(instance, replay));
  page.heading("Each cluster");
  page.table(strain_table(replay));
  return page;
}

Exit run_replay(const BacktestFlags& flags, Format format, const Instance& instance,
                const std::string& path) {
  const Plan plan = read_plan(instance, path, false);
  if (plan.routes().empty()) {
    throw UsageError(path + " has no routes to replay; 'gwplace check --format json' gives its "
                            "fleet some");
  }
  const gwplace::Backtest<> replay =
      flags.trace.replay(instance, plan, flags.trace.read(instance, flags.instance).value());
  if (format == Format::table) {
    flags.output.write(replay_page(flags.output.page(), instance, replay), instance);
  } else if (format == Format::json) {
    Json json{{"format", 1}};
    add_replay_keys(json, &replay);
    flags.output.write(with_note_keys(json, replay), instance);
  } else {
    flags.output.write(strain_table(replay).csv());
  }
  return replay.normal.over_capacity > 0 ? Exit::violates : Exit::ok;
}

Table margin_table(const gwplace::WalkForward<>& walk) {
  Table table({{"demand_scale", "Demand scale", [](double scale) { return number_text(scale); }},
               {"over_headroom", "Over headroom", percent},
               {"over_capacity", "Over 100%", percent},
               {"peak_utilisation", "Peak", percent},
               {"after_loss_over_headroom", ""},
               {"after_loss_over_capacity", ""},
               {"after_loss_peak_utilisation", "After a loss", percent},
               {"after_zone_loss_peak_utilisation", "Zone down", percent},
               {"bill", "Bill a month", money},
               {"windows_without_plan", ""},
               {"recommended", ""},
               {"", "Remark"}});
  const gwplace::Backtest<> nothing;
  for (const auto& margin : walk.margins) {
    const gwplace::Backtest<>& replay = margin.replay ? *margin.replay : nothing;
    const auto known = [&](double value) { return margin.replay ? Json(value) : Json(); };
    const bool best = table.size() == walk.recommended;
    const std::size_t lacking = margin.windows_without_plan;
    table.add({margin.demand_scale, known(replay.normal.over_headroom),
               known(replay.normal.over_capacity), known(replay.normal.peak_utilisation),
               figure_of(replay.after_loss, &Strain::over_headroom),
               figure_of(replay.after_loss, &Strain::over_capacity),
               figure_of(replay.after_loss, &Strain::peak_utilisation),
               figure_of(replay.after_zone_loss, &Strain::peak_utilisation), known(margin.bill),
               lacking, best,
               best          ? Json("recommended")
               : lacking > 0 ? Json(counted(lacking, "window") + " without a plan")
                             : Json()});
  }
  return table;
}

Page walk_page(Page page, const gwplace::WalkForward<>& walk) {
  if (walk.recommended) {
    page.heading("Plan with --demand-scale " +
                     number_text(walk.margins[*walk.recommended].demand_scale),
                 Tone::good);
  } else {
    page.heading("No margin that was tried will do", Tone::bad);
  }
  page.line(advice(walk));
  if (walk.windows == 0) {
    return page;
  }
  page.gap();
  page.table(margin_table(walk), true);
  page.gap();
  double gap = 0;
  std::size_t samples = 0;
  for (const auto& margin : walk.margins) {
    gap = std::max(gap, margin.gap);
    samples = std::max(samples, margin.replay ? margin.replay->samples() : 0);
  }
  page.line(
      "Planned on " + counted(walk.windows, "window") +
      (walk.windows_left_out > 0
           ? " of " + std::to_string(walk.windows + walk.windows_stopped + walk.windows_left_out)
           : "") +
      ", and replayed " + counted(samples, "later sample") + "." +
      (gap >= 1  ? " The plans are not proved to be the cheapest."
       : gap > 0 ? " Each plan is proved to a gap of at most " + gap_percent(gap) + "."
                 : ""));
  for (const auto& margin : walk.margins) {
    if (margin.windows_without_plan > 0) {
      page.line("No plan at " + number_text(margin.demand_scale) + ": " + margin.why_no_plan + "." +
                (margin.replay ? " Its figures are of the other windows." : ""));
    }
  }
  return page;
}

Json walk_json(const gwplace::WalkForward<>& walk) {
  Json margins = Json::array();
  for (const auto& margin : walk.margins) {
    Json& entry = margins.emplace_back(
        Json{{"demand_scale", margin.demand_scale},
             {"bill", margin.replay ? Json(margin.bill) : Json()},
             {"gap", margin.replay ? Json(margin.gap) : Json()},
             {"windows_without_plan", margin.windows_without_plan},
             {"why_no_plan", margin.windows_without_plan > 0 ? Json(margin.why_no_plan) : Json()}});
    add_replay_keys(entry, margin.replay ? &*margin.replay : nullptr);
  }
  const Json json{{"format", 1},
                  {"recommended_demand_scale",
                   walk.recommended ? Json(walk.margins[*walk.recommended].demand_scale) : Json()},
                  {"advice", advice(walk)},
                  {"tolerated_share", walk.tolerated_share},
                  {"windows", walk.windows},
                  {"windows_left_out", walk.windows_left_out + walk.windows_stopped},
                  {"margins", margins}};
  return with_note_keys(json, walk);
}

Exit run_walk(const BacktestFlags& flags, Format format, const Instance& instance,
              std::optional<double> whole_limit) {
  const gwplace::WalkForward<> walk = flags.trace.walk(
      instance, flags.trace.read(instance, flags.instance).value(), flags.solver, whole_limit);
  Skipped skipped;
  if (walk.windows_stopped > 0) {
    skipped.add(counted(walk.windows_stopped, "window"));
  }
  if (format == Format::table) {
    flags.output.write(skipped.added_to(walk_page(flags.output.page(), walk)), instance);
  } else if (format == Format::json) {
    flags.output.write(skipped.added_to(walk_json(walk)), instance);
  } else {
    flags.output.write(margin_table(walk).csv());
  }
  return Exit::ok;
}

void vet_backtest(const BacktestFlags& flags) {
  const TraceFlags& trace = flags.trace;
  if (flags.plan && trace.asks_for_walk()) {
    throw UsageError("--train, --margins, --tolerate and --max-windows are for a walk forward, "
                     "which makes its own plans; leave out the plan file");
  }
  if (!flags.plan && (trace.time_zone || trace.first_day || trace.period_minutes)) {
    throw UsageError("--time-zone, --first-day and --period-minutes place the periods of a given "
                     "plan; name its file");
  }
  flags.solver.vet({flags.solver.solver}, true);
  SolverFlags idle;
  idle.progress = flags.solver.progress;
  if (flags.plan && flags.solver != idle) {
    warn("the solver's flags do nothing with a plan file, which is only replayed");
  }
  if (flags.instance.settings.at("demand_scale").ratio) {
    warn(std::string("--demand-scale does nothing here; --trace-scale multiplies the trace") +
         (flags.plan ? "" : ", and --margins chooses the scales to plan for"));
  }
}

Exit run_backtest(BacktestFlags& flags) {
  const Format format = flags.output.choose();
  vet_backtest(flags);
  // The flag is for the whole command. An instance's own limit was chosen for one solve.
  const std::optional<double> whole_limit = flags.solver.time_limit;
  const Instance instance = load_with_warning(flags.trace.left_for(flags.instance), flags.solver);
  return flags.plan ? run_replay(flags, format, instance, *flags.plan)
                    : run_walk(flags, format, instance, whole_limit);
}

} // namespace

void add_backtest(Command app) {
  const auto flags = std::make_shared<BacktestFlags>();
  Command command =
      app.subcommand("backtest", "Replay a plan on a trace, or find the margin that plans need");
  flags->trace.add_to(command).required();
  flags->output.add_to(command);
  flags->instance.add_to(command, true);
  command.option("PLAN", "PLAN.json", flags->plan,
                 "Without it, walk forward; default --train 7days");
  flags->solver.add_to(command);
  command.example("gwplace backtest edge plan.json --trace last-month.csv");
  command.on_run([flags] { return run_backtest(*flags); });
}

} // namespace planner

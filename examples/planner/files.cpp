#include "files.hpp"

#include <list>
#include <sstream>
#include <utility>

#include "console.hpp"
#include "gwplace/io/json.hpp"
#include "gwplace/io/lp.hpp"
#include "gwplace/io/prometheus.hpp"
#include "gwplace/model/check.hpp"
#include "json.hpp"
#include "solver_flags.hpp"

namespace planner {
namespace {

gwplace::JsonWriter<>& json_writer() {
  static gwplace::JsonWriter<> shared;
  return shared;
}

Instance with_notes_shown(const gwplace::Loaded& loaded) {
  relay(loaded.coded_notes);
  return loaded.instance;
}

double percentile_named(const std::string& text) {
  double percentile = text == "median" ? 50 : 100;
  try {
    if (text != "median" && text != "worst" && text != "max") {
      parse(text.substr(text.starts_with('p') ? 1 : 0), percentile);
    }
  } catch (const UsageError&) {
    throw UsageError("--repeats: '" + text + "' is not worst, median or a percentile such as p95");
  }
  return percentile;
}

Instance with_prometheus(const Instance& instance, const std::string& path,
                         const InstanceFlags& flags) {
  gwplace::PrometheusOptions options;
  options.label = flags.prometheus_label.value_or(options.label);
  options.allow_partial = flags.tables.allow_partial;
  options.counts_per = flags.tables.counts_per;
  options.skip_non_finite = flags.skip_non_finite;
  const auto series = gwplace::read_prometheus(path, options);
  const gwplace::DemandOptions demand{.keep_missing = flags.keep_missing};
  return with_notes_shown(flags.periods
                              ? gwplace::with_period_demand(instance, series, demand)
                              : gwplace::with_percentile_demand(
                                    instance, series, flags.percentile.value_or(100), demand));
}

gwplace::LoadedPlan load_plan(const Instance& instance, const std::string& path, bool reroute) {
  gwplace::LoadedPlan file = gwplace::read_json_plan(path);
  relay(gwplace::match_labels(instance, file, path, !reroute));
  return file;
}

Result check_loaded(const Instance& instance, const gwplace::LoadedPlan& file,
                    const std::string& path, bool reroute) {
  const Plan& stated = file.plan;
  if (reroute || !file.has_routes) {
    if (!reroute) {
      note(path + " has no routes, so its fleet is routed anew");
    }
    return route_fleet(instance, stated.fleet());
  }
  Result result = gwplace::evaluate_saved(instance, file);
  if (!result.ok()) {
    add_note(result, {"own_routes_judged", gwplace::Severity::info,
                      "this judges the file's own routes and cost; 'gwplace check "
                      "--reroute' asks whether its fleet would do with other routes"});
  }
  return result;
}

} // namespace

Input read_instance(const InstanceFlags& flags) {
  gwplace::ReadOptions options = flags.tables.options();
  if (flags.latency_model) {
    options.latency_model = chosen<gwplace::LatencyModel>(*flags.latency_model);
  }
  if (flags.latency_column) {
    options.columns["latency_ms"] = *flags.latency_column;
  }
  if (flags.repeats) {
    options.repeats_percentile = percentile_named(*flags.repeats);
  }
  options.diagonal_ms = flags.diagonal_ms;
  if (flags.prometheus) {
    options.counts_per.reset();
    options.demand_follows = !flags.keep_missing;
  }
  if (options.decimal_mark && std::filesystem::is_regular_file(flags.path)) {
    warn("--decimal-mark does nothing with a JSON file");
  }
  gwplace::Loaded loaded = gwplace::read_instance(flags.path, options);
  // `--percentile` heeds the warning of a spike. Flags may yet change the settings and the periods,
  // so `load` warns of those.
  std::erase_if(loaded.coded_notes, [&](const gwplace::Note& one) {
    return (flags.percentile && one.code == "demand_spike") || one.code == "idle_setting";
  });
  Instance instance = with_notes_shown(loaded);
  if (flags.percentile && !flags.prometheus && instance.periods().empty()) {
    throw UsageError("--percentile needs demand over time: give --prometheus, or add demand.csv");
  }
  if (flags.prometheus) {
    instance = with_prometheus(instance, *flags.prometheus, flags);
  } else if (flags.percentile) {
    instance = with_notes_shown(gwplace::with_percentile_demand(instance, *flags.percentile));
  }
  return {instance, loaded.solve_defaults};
}

Result check_plan_file(const Instance& instance, const std::string& path, bool reroute) {
  return check_loaded(instance, load_plan(instance, path, reroute), path, reroute);
}

Result read_saved_result(const Instance& instance, const std::string& path) {
  const gwplace::LoadedPlan file = load_plan(instance, path, false);
  return gwplace::restore_outcome(instance, file, check_loaded(instance, file, path, false));
}

Result check_plan_to_export(const Instance& instance, const std::string& path) {
  const gwplace::LoadedPlan file = load_plan(instance, path, false);
  Result result = check_loaded(instance, file, path, false);
  if (result.ok() && result.plan && !file.plan.routes().empty() &&
      instance.settings().survive == gwplace::Survive::none) {
    const Plan& checked = *result.plan;
    result.plan = Plan(checked.clusters(), checked.routes(), file.plan.failovers(),
                       checked.cost_breakdown(), checked.cost());
  }
  return result;
}

Plan read_plan(const std::string& path) { return gwplace::read_json_plan(path).plan; }

Plan read_plan(const Instance& instance, const std::string& path, bool reroute) {
  return load_plan(instance, path, reroute).plan;
}

Plan read_earlier_plan(const Instance& instance, const std::string& path) {
  gwplace::LoadedPlan file = gwplace::read_json_plan(path);
  relay(gwplace::match_known_labels(instance, file, path));
  return std::move(file.plan);
}

std::string instance_text(const Input& input, const std::string& format) {
  std::ostringstream text;
  text.exceptions(std::ios::badbit); // Or running out of memory would cut the text short unseen.
  if (format == "lp") {
    gwplace::write_lp(text, input.instance);
  } else if (format == "mps") {
    gwplace::write_mps(text, input.instance);
  } else {
    gwplace::write_json_instance(text, input.instance, input.defaults);
  }
  return std::move(text).str();
}

void write_instance_folder(const std::string& folder, const Input& input) {
  gwplace::write_csv_instance(folder, input.instance, input.defaults);
}

void write_plan_csv(std::ostream& out, const Result& result) {
  const Plan none;
  gwplace::write_csv_plan(out, result.plan ? *result.plan : none);
}

Json note_json(const gwplace::Note& note) { return gwplace::to_json(note); }

Json result_json(const Result& result) { return json_writer().outline(result); }

Json result_json(Result&& result) {
  static std::list<Result> kept;
  return result_json(kept.emplace_back(std::move(result)));
}

Json result_json(const Instance& instance, const Result& result) {
  return json_writer().outline(instance, result);
}

void write_json(std::ostream& out, const Json& json) { json_writer().write(out, json); }

} // namespace planner

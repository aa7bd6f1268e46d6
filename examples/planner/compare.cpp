// gwplace compare: every method on one instance.
#include <algorithm>
#include <memory>
#include <numeric>
#include <utility>

#include "console.hpp"
#include "gwplace/analysis/compare.hpp"
#include "output_flags.hpp"
#include "result_page.hpp"
#include "routing_page.hpp"
#include "skipped.hpp"
#include "solver_flags.hpp"
#include "subcommands.hpp"
#include "summary_cells.hpp"

namespace planner {
namespace {

struct CompareFlags {
  InstanceFlags instance;
  SolverFlags solver;
  OutputFlags output;
  std::vector<std::string> solvers = solver_names();
  bool no_routings = false;
};

/// Steady and nearest routing may never be proved, so without `--time-limit` each gets this long.
constexpr double seconds_a_routing = 3;

/// The solver that prices the other routings. Empty if they are left out.
std::string routing_solver(const CompareFlags& flags, Format format) {
  for (const char* name : {"exact", "search"}) {
    if (!flags.no_routings && format != Format::csv &&
        std::find(flags.solvers.begin(), flags.solvers.end(), name) != flags.solvers.end()) {
      return name;
    }
  }
  return "";
}

Table method_table(const gwplace::Comparison<>& comparison) {
  Table table(with_summary({{"solver", "Method"},
                            {"status", ""},
                            {"", "Status"},
                            {"stop_reason", ""},
                            {"cost", "Cost a month", money},
                            {"lower_bound", ""},
                            {"extra_cost", ""},
                            {"extra_share", "Over best", fine_percent}},
                           {{"late_regions", ""},
                            {"violations", "Violations", quantity},
                            {"solve_seconds", "Time", duration},
                            {"refusal", ""}}));
  for (const auto& row : comparison.rows) {
    const Result& result = row.result;
    const std::string status(row.refusal ? "unsupported" : to_string(result.status));
    table.add(with_summary({row.name, status, was_skipped(result) ? "skipped" : status,
                            to_string(true_reason(result.stop_reason)), cost_json(result),
                            result.lower_bound, or_null(row.extra_cost), or_null(row.extra_share)},
                           row.summary, plan_of(result),
                           {row.summary ? Json(row.summary->late_regions) : Json(),
                            result.plan ? Json(result.violations.size()) : Json(),
                            row.refusal ? Json() : Json(result.solve_seconds),
                            row.refusal ? Json(row.plain_refusal) : Json()}));
  }
  return table;
}

/// What the table has no room for; empty if there is nothing to say.
std::string remark_on(const gwplace::ComparisonRow<>& row) {
  const Result& result = row.result;
  if (row.refusal) {
    return row.plain_refusal;
  }
  if (result.status == gwplace::Status::violates) {
    const std::size_t causes = gwplace::group_violations(result.violations).size();
    return "Breaks constraints: " + words::tally(result.violations) +
           (causes < result.violations.size() ? ", from " + counted(causes, "cause") : "") + ".";
  }
  const bool cut_short = result.stop_reason != gwplace::StopReason::completed;
  const std::string ending = cut_short && !was_skipped(result) ? standing(result) : "";
  const std::string saving = autoscaling(result);
  return ending + (ending.empty() || saving.empty() ? "" : " ") + saving;
}

const Result* proof_of_infeasibility(const gwplace::Comparison<>& comparison) {
  for (const auto& row : comparison.rows) {
    if (row.result.status == gwplace::Status::infeasible) {
      return &row.result;
    }
  }
  return nullptr;
}

Page compare_page(Page page, const gwplace::Comparison<>& comparison) {
  const Result* const infeasible = proof_of_infeasibility(comparison);
  if (comparison.best) {
    const auto& best = comparison.rows[*comparison.best];
    page.heading("Best: " + cost_text(best.result.plan.value_or(Plan{})) + ", by " + best.name +
                     (comparison.proved ? ", proved optimal" : ", not proved optimal"),
                 Tone::good);
  } else {
    page.heading(infeasible != nullptr ? headline(*infeasible) : "No method found a valid plan",
                 Tone::bad);
  }
  page.gap();
  page.table(method_table(comparison), true);
  std::vector<std::string> remarks;
  for (const auto& row : comparison.rows) {
    if (const std::string remark = remark_on(row); !remark.empty()) {
      remarks.push_back(row.name + ": " + remark);
    }
  }
  if (!remarks.empty()) {
    page.gap();
    page.bullets(remarks);
  }
  if (infeasible != nullptr) {
    add_faults(page, *infeasible);
  }
  return page;
}

Json compare_json(const gwplace::Comparison<>& comparison) {
  Json json{{"format", 1},
            {"best", comparison.best ? Json(comparison.rows[*comparison.best].name) : Json()},
            {"proved", comparison.proved},
            {"methods", method_table(comparison).json()}};
  for (std::size_t k = 0; k < comparison.rows.size(); ++k) {
    const Result& result = comparison.rows[k].result;
    if (!result.violations.empty()) {
      json["methods"][k]["violation_groups"] = violation_groups_json(result.violations);
    }
    if (const auto saving = gwplace::autoscaling_saving(result)) {
      json["methods"][k]["autoscaling_saving"] = difference_json(saving);
    }
  }
  if (const Result* const infeasible = proof_of_infeasibility(comparison)) {
    json["diagnosis"] = result_json(*infeasible)["diagnosis"];
  }
  return json;
}

/// One method at a time, each with all the threads, so that their times can be compared. The quick
/// ones run first, which leaves the exact solver its `share` of the time that they do not use.
gwplace::Comparison<> run_methods(const CompareFlags& flags, const Instance& instance,
                                  double share) {
  const auto turn = [&](std::size_t k) {
    return flags.solvers[k] == "exact" ? 2 : flags.solvers[k] == "search" ? 1 : 0;
  };
  std::vector<std::size_t> order(flags.solvers.size());
  std::iota(order.begin(), order.end(), std::size_t{0});
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return turn(a) < turn(b); });
  const Schedule schedule = flags.solver.schedule(instance);
  const Allotment part = schedule.evenly(order.size() + 1, 1); // The last one has two parts.
  std::vector<gwplace::NamedPlacer<>> placers;
  placers.reserve(order.size());
  for (const std::size_t k : order) {
    const Allotment time = k == order.back() ? schedule.share(share) : part;
    placers.push_back({flags.solvers[k], flags.solver.placer(flags.solvers[k]).within(time)});
  }
  flags.solver.vet(flags.solvers);
  gwplace::AnalysisOptions options = flags.solver.analysis("Methods", schedule);
  options.threads = 1;
  gwplace::Comparison<> ran = gwplace::compare(instance, placers, options);
  gwplace::Comparison<> comparison;
  comparison.rows.resize(order.size());
  for (std::size_t k = 0; k < order.size(); ++k) {
    comparison.rows[order[k]] = std::move(ran.rows[k]);
  }
  comparison.proved = ran.proved;
  // Of equally cheap plans, the best is the first that was asked for.
  for (std::size_t k = comparison.rows.size(); k-- > 0;) {
    if (comparison.rows[k].result.ok() && comparison.rows[k].extra_cost == 0) {
      comparison.best = k;
    }
  }
  return comparison;
}

/// Empty unless some method has a plan, or the instance's own routing is what leaves none.
std::vector<gwplace::RoutingPrice<>> price_routings(const CompareFlags& flags,
                                                    const std::string& solver,
                                                    const Instance& instance,
                                                    const gwplace::Comparison<>& comparison) {
  const Result* own = comparison.best ? &comparison.rows[*comparison.best].result
                                      : proof_of_infeasibility(comparison);
  if (solver.empty() || own == nullptr ||
      (!own->ok() && instance.settings().routing == gwplace::Routing::free)) {
    return {};
  }
  Result best = *own;
  for (const auto& row : comparison.rows) {
    best.lower_bound = std::max(best.lower_bound, row.result.lower_bound);
  }
  best.status = comparison.proved ? gwplace::Status::optimal : best.status;
  SolverFlags limits = flags.solver;
  limits.formulation = limits.backend = std::nullopt; // Neither takes every routing.
  const Allotment time = limits.time_limit ? limits.schedule(instance).evenly(2, 1)
                                           : [] { return std::optional(seconds_a_routing); };
  show_progress("Pricing the other routings");
  auto prices = gwplace::compare_routings(instance, best, limits.placer(solver).within(time),
                                          {interrupt_token()});
  show_progress("");
  return prices;
}

Exit run_compare(CompareFlags& flags) {
  const Format format = flags.output.choose();
  const Instance instance = load_with_warning(flags.instance, flags.solver);
  const std::string solver = routing_solver(flags, format);
  const gwplace::Comparison<> comparison = run_methods(flags, instance, solver.empty() ? 1 : 0.6);
  const auto routings = price_routings(flags, solver, instance, comparison);
  Skipped skipped;
  for (const auto& row : comparison.rows) {
    if (was_skipped(row.result)) {
      skipped.add(row.name);
    }
  }
  if (format == Format::table) {
    Page page = compare_page(flags.output.page(), comparison);
    add_routings(page, routings);
    flags.output.write(skipped.added_to(page), instance);
  } else if (format == Format::json) {
    Json json = compare_json(comparison);
    if (!routings.empty()) {
      json["routings"] = routings_json(routings);
    }
    flags.output.write(skipped.added_to(json), instance);
  } else {
    flags.output.write(method_table(comparison).csv());
  }
  if (comparison.best) {
    return Exit::ok;
  }
  return proof_of_infeasibility(comparison) != nullptr ? Exit::infeasible : Exit::no_plan;
}

} // namespace

void add_compare(Command app) {
  const auto flags = std::make_shared<CompareFlags>();
  Command command = app.subcommand("compare", "Set the methods, and the routings, side by side");
  command.group("Solver").option("--solvers", "A,B,...", flags->solvers,
                                 "Default: " + listed(solver_names()));
  command.flag("--no-routings", flags->no_routings,
               "Leave out the price of each routing, which takes two more solves");
  flags->solver.add_limits_to(command);
  flags->output.add_to(command);
  flags->instance.add_to(command);
  command.example("gwplace compare examples/data/paper-canonical");
  command.on_run([flags] { return run_compare(*flags); });
}

} // namespace planner

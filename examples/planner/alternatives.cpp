// gwplace alternatives: the cheapest distinct sets of clusters, and what all of them share.
#include <algorithm>
#include <memory>

#include "console.hpp"
#include "gwplace/analysis/alternatives.hpp"
#include "output_flags.hpp"
#include "result_page.hpp"
#include "skipped.hpp"
#include "solver_flags.hpp"
#include "subcommands.hpp"
#include "wording.hpp"

namespace planner {
namespace {

struct AlternativesFlags {
  InstanceFlags instance;
  SolverFlags solver;
  OutputFlags output;
  std::optional<std::size_t> count;
  std::optional<double> within;
};

/// Those of `ids` that are not among `others`, with `separator` between them.
std::string ids_outside(std::vector<std::string> ids, const std::vector<std::string>& others,
                        const char* separator) {
  std::erase_if(
      ids, [&](const std::string& id) { return std::count(others.begin(), others.end(), id) > 0; });
  std::string text;
  for (const std::string& id : ids) {
    text.append(text.empty() ? "" : separator).append(id);
  }
  return text;
}

Table set_table(const gwplace::Alternatives<>& found) {
  Table table({{"rank", "#", quantity},
               {"cost", "Cost", money},
               {"extra_cost", "Extra", money},
               {"lower_bound", ""},
               {"replicas", "Replicas", quantity},
               {"clusters", ""},
               {"", "Opens"},
               {"", "Closes"}});
  for (const gwplace::Alternative<>& set : found.sets) {
    const std::vector<std::string>& best = found.sets.front().clusters;
    table.add({table.size() + 1, set.plan.cost(), set.extra_cost, set.lower_bound,
               set.plan.total_replicas(), ids_outside(set.clusters, {}, ";"),
               ids_outside(set.clusters, best, ", "), ids_outside(best, set.clusters, ", ")});
  }
  return table;
}

Page alternatives_page(Page page, const gwplace::Alternatives<>& found) {
  if (found.sets.empty()) {
    page.heading(headline(found.first), Tone::bad);
    add_faults(page, found.first);
    return page;
  }
  const std::vector<std::string>& best = found.sets.front().clusters;
  page.heading(counted(found.sets.size(), "set") + " of clusters, cheapest first",
               found.proved ? Tone::good : Tone::neutral);
  if (!found.proved) {
    page.line("The list is not proved: a set may be missing, or cost less than is shown.");
  }
  page.line(found.others_lower_bound ? "Any other set costs at least " +
                                           money_down(*found.others_lower_bound) + " a month."
                                     : "No other set has a valid plan.");
  page.gap();
  page.line("The cheapest opens " +
            (best.empty() ? "no cluster" : listed(best, page.shown(best.size()))) + ".");
  page.line(found.shared.empty() ? "No cluster is in all of them."
                                 : "All of them open " +
                                       listed(found.shared, page.shown(found.shared.size())) + ".");
  page.gap();
  page.table(set_table(found));
  return page;
}

Json alternatives_json(const gwplace::Alternatives<>& found) {
  Json sets = set_table(found).json();
  for (std::size_t k = 0; k < found.sets.size(); ++k) {
    const gwplace::Alternative<>& set = found.sets[k];
    sets[k]["clusters"] = set.clusters;
    // Only the first can be the optimum, and the bounds of the others hold for their own set alone.
    Result result = found.first;
    result.status = k == 0 && result.plan == set.plan ? result.status : gwplace::Status::feasible;
    result.plan = set.plan;
    result.free_routing = result.without_autoscaling = std::nullopt;
    sets[k]["result"] = result_json(std::move(result));
  }
  return {{"format", 1},
          {"proved", found.proved},
          {"stop_reason", to_string(true_reason(found.stop_reason))},
          {"others_lower_bound", or_null(found.others_lower_bound)},
          {"shared", found.shared},
          {"sets", sets},
          {"first", found.sets.empty() ? result_json(found.first) : outcome_json(found.first)}};
}

Exit run_alternatives(AlternativesFlags& flags) {
  const Format format = flags.output.choose();
  if (flags.solver.solver != "exact" && flags.solver.solver != "search") {
    throw UsageError("--solver " + flags.solver.solver +
                     " cannot be asked for another set; use exact or search");
  }
  if (flags.count == 0U || flags.within.value_or(0) < 0) {
    throw UsageError(flags.count == 0U ? "--count must be 1 or more"
                                       : "--within must be 0 or more");
  }
  const Instance instance = load_with_warning(flags.instance, flags.solver);
  const Placer placer = flags.solver.placer();
  const Schedule schedule = flags.solver.schedule(instance);
  constexpr std::size_t usual_count = 5; // What `alternatives` finds unless it is told.
  const Allotment time =
      flags.within ? schedule.open_ended() : schedule.evenly(flags.count.value_or(usual_count), 1);
  const auto on_step = [](std::size_t done, std::size_t /*total*/) {
    show_progress("Set " + std::to_string(done + 1));
  };
  auto found =
      gwplace::alternatives(instance, placer.within(time),
                            {flags.count, flags.within, alarm_token(schedule.end()), on_step});

  found.first.stop_reason = true_reason(found.first.stop_reason);
  relay(found.first.coded_notes);
  Skipped skipped;
  if (found.stop_reason == gwplace::StopReason::cancelled) {
    skipped.add("the further sets");
  }
  if (found.sets.empty() && format != Format::table) {
    tell_outcome(found.first);
  }
  switch (format) {
  case Format::table:
    flags.output.write(skipped.added_to(alternatives_page(flags.output.page(), found)), instance);
    break;
  case Format::json:
    flags.output.write(skipped.added_to(alternatives_json(found)), instance);
    break;
  case Format::csv: flags.output.write(set_table(found).csv()); break;
  }
  return exit_for(found.first.status);
}

} // namespace

void add_alternatives(Command app) {
  const auto flags = std::make_shared<AlternativesFlags>();
  Command command = app.subcommand("alternatives", "List the cheapest distinct sets of clusters");
  flags->solver.add_to(command);
  flags->output.add_to(command);
  flags->instance.add_to(command);
  command.option("-k,--count", "N", flags->count,
                 "At most this many sets; 5 unless --within is given");
  command.option("--within", "SHARE", flags->within,
                 "Every set within this margin of the cheapest: 0.02 is 2%");
  command.example("gwplace alternatives examples/data/paper-canonical --within 0.02");
  command.on_run([flags] { return run_alternatives(*flags); });
}

} // namespace planner

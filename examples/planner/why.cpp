// gwplace why: what opening or closing a cluster would cost, or moving a region nearer.
#include <algorithm>
#include <memory>

#include "console.hpp"
#include "files.hpp"
#include "gwplace/analysis/why.hpp"
#include "loss_page.hpp"
#include "output_flags.hpp"
#include "plan_tables.hpp"
#include "region_page.hpp"
#include "result_page.hpp"
#include "skipped.hpp"
#include "solver_flags.hpp"
#include "subcommands.hpp"
#include "wording.hpp"

namespace planner {
namespace {

struct WhyFlags {
  InstanceFlags instance;
  SolverFlags solver;
  OutputFlags output;
  std::string id;
  bool cluster = false;
  bool region = false;
  std::optional<std::string> plan;
  std::optional<std::size_t> max_solves;
};

Page why_page(Page page, const gwplace::Explanation<>& answer) {
  page.heading(answer.cluster + (answer.open ? " is in the plan" : " is not in the plan"));
  page.line(answer.message);
  if (answer.idle) {
    page.line("It carries no traffic: " + answer.idle->message + ".");
  }
  if (!answer.eligible_regions.empty()) {
    const std::size_t count = answer.eligible_regions.size();
    page.gap();
    page.line("It may serve " + counted(count, "region") + ": " +
              listed(answer.eligible_regions, page.shown(count)) + ".");
  }
  if (const std::size_t count = answer.failover_regions.size(); count > 0) {
    page.gap();
    page.line("Only during a failure may it serve " + counted(count, "region") + ": " +
              listed(answer.failover_regions, page.shown(count)) + ".");
  }
  if (!answer.changes.empty()) {
    page.heading(answer.open ? "The best fleet without it" : "The best fleet with it");
    page.table(change_table(answer.changes), true);
  }
  if (!answer.alternative.ok()) {
    page.heading(answer.open ? "Without it" : "With it");
    page.line(headline(answer.alternative) + ".");
    add_faults(page, answer.alternative);
  }
  return page;
}

Json why_json(const Result& best, const gwplace::Explanation<>& answer) {
  return {{"format", 1},
          {"cluster", answer.cluster},
          {"open", answer.open},
          {"message", answer.message},
          {"extra_cost", difference_json(answer.extra_cost)},
          {"eligible_regions", answer.eligible_regions},
          {"failover_regions", answer.failover_regions},
          {"draws_too_much", answer.draws_too_much},
          {"idle", answer.idle ? idle_json(*answer.idle) : Json()},
          {"changes", change_table(answer.changes).json()},
          {"best", outcome_json(best)},
          {"alternative", result_json(answer.alternative)}};
}

/// One row, so that the answers for several clusters can be stacked.
std::string why_csv(const std::optional<gwplace::Explanation<>>& answer) {
  Table table({{"cluster", ""},
               {"open", ""},
               {"status", ""},
               {"cost", ""},
               {"extra_cost", ""},
               {"proved", ""},
               {"message", ""}});
  if (answer) {
    const auto& extra = answer->extra_cost;
    table.add({answer->cluster, answer->open, to_string(answer->alternative.status),
               cost_json(answer->alternative), extra ? Json(extra->amount) : Json(),
               extra ? Json(extra->proved) : Json(), answer->message});
  }
  return table.csv();
}

/// An id that is both means the cluster, unless `--region` says otherwise.
bool asks_about_region(const WhyFlags& flags, const Instance& instance) {
  const bool cluster = !flags.region && instance.find_cluster(flags.id);
  const bool region = !flags.cluster && instance.find_region(flags.id);
  if (cluster && region) {
    note("'" + flags.id + "' is both a cluster and a region; this explains the cluster, and " +
         "--region the region");
  }
  if (cluster || region) {
    return !cluster;
  }
  std::vector<std::string> ids;
  for (std::size_t j = 0; !flags.region && j < instance.clusters().size(); ++j) {
    ids.push_back(instance.clusters()[j].id);
  }
  for (std::size_t i = 0; !flags.cluster && i < instance.regions().size(); ++i) {
    ids.push_back(instance.regions()[i].id);
  }
  const char* const kind = flags.region    ? "region"
                           : flags.cluster ? "cluster"
                                           : "region or cluster";
  throw UsageError(std::string(kind) + " '" + flags.id + "' is unknown" +
                   words::spelling_hint(flags.id, ids));
}

Exit explain_region(const WhyFlags& flags, Format format, const Instance& instance,
                    const Result& best, const Schedule& schedule) {
  const Placer placer = flags.solver.step_placer(flags.solver.solver);
  const auto count_unsolved = [](const gwplace::RegionExplanation<>& answer) {
    return static_cast<std::size_t>(
        std::count_if(answer.nearer.begin(), answer.nearer.end(),
                      [](const auto& nearer) { return !nearer.forbidden && !nearer.status; }));
  };
  const std::size_t all =
      count_unsolved(gwplace::why_region(instance, best, flags.id, placer, {.max_solves = 0}));
  const std::size_t solves = std::min(all, flags.max_solves.value_or(all));
  const auto run = flags.solver.analysis("Nearer clusters", schedule);
  const auto answer = gwplace::why_region(instance, best, flags.id,
                                          placer.within(schedule.evenly(solves, run.threads)),
                                          {solves, run.threads, run.stop_token, run.on_step});
  Skipped skipped;
  if (const std::size_t missed = count_unsolved(answer) - (all - solves); missed > 0) {
    skipped.add("pricing " + counted(missed, "nearer cluster"));
  }
  if (format == Format::table) {
    Page page = flags.output.page();
    add_region(page, instance, answer);
    flags.output.write(skipped.added_to(page), instance);
  } else if (format == Format::json) {
    Json json = region_json(instance, answer);
    json["best"] = outcome_json(best);
    flags.output.write(skipped.added_to(json), instance);
  } else {
    flags.output.write(region_csv(answer));
  }
  return Exit::ok;
}

Exit run_why(WhyFlags& flags) {
  const Format format = flags.output.choose();
  const Instance instance = load_with_warning(flags.instance, flags.solver);
  const bool region = asks_about_region(flags, instance);
  if (flags.max_solves && !region) {
    warn("--max-solves does nothing for a cluster, which takes one more solve");
  }
  flags.solver.vet({flags.solver.solver}, region);
  const Placer placer = flags.solver.placer(flags.solver.solver);
  const Schedule schedule = flags.solver.schedule(instance);
  const Result best = flags.plan
                          ? read_saved_result(instance, *flags.plan)
                          : placer.within(schedule.share(region ? 0.3 : 0.5)).solve(instance);
  relay(best.coded_notes);
  if (!best.ok()) {
    note("there is no valid plan to explain");
    tell_outcome(best);
    if (format == Format::json) {
      flags.output.write(Json{{"format", 1}, {"best", result_json(best)}}, instance);
    } else if (format == Format::csv) {
      flags.output.write(region ? region_csv({}) : why_csv({}));
    } else {
      Page page = flags.output.page();
      page.heading(headline(best), Tone::bad);
      flags.output.write(page, instance);
    }
    return exit_for(best.status);
  }
  if (region) {
    return explain_region(flags, format, instance, best, schedule);
  }
  show_progress("The other choice");
  const auto answer = gwplace::why(instance, best, flags.id, placer.within(schedule.share(1)));
  switch (format) {
  case Format::table: flags.output.write(why_page(flags.output.page(), answer), instance); break;
  case Format::json: flags.output.write(why_json(best, answer), instance); break;
  case Format::csv: flags.output.write(why_csv(answer)); break;
  }
  // A proof that it cannot be done is an answer; a search that came back empty is not.
  return answer.alternative.status == gwplace::Status::no_plan ? Exit::no_plan : Exit::ok;
}

} // namespace

void add_why(Command app) {
  const auto flags = std::make_shared<WhyFlags>();
  Command command =
      app.subcommand("why", "Explain a cluster's place in the plan, or a region's routes");
  flags->solver.add_to(command);
  flags->output.add_to(command);
  flags->instance.add_to(command);
  command.option("ID", "ID", flags->id, "A cluster to open or close, or a region to move")
      .required();
  const Option cluster =
      command.flag("--cluster", flags->cluster, "ID is a cluster; the default if it is both");
  command.flag("--region", flags->region, "ID is a region").excludes(cluster);
  command.option("--plan", "PLAN.json", flags->plan,
                 "Explain this plan instead of solving for one");
  command.option("--max-solves", "N", flags->max_solves,
                 "Price at most this many nearer clusters, open ones first; 0 gives only reasons");
  command.example("gwplace why examples/data/paper-canonical aws-eu-west-1");
  command.on_run([flags] { return run_why(*flags); });
}

} // namespace planner

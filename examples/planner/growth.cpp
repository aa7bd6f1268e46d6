// gwplace growth: how much more demand a fleet carries, and which cluster fills first.
#include "gwplace/analysis/growth.hpp"

#include <cmath>
#include <memory>

#include "console.hpp"
#include "files.hpp"
#include "output_flags.hpp"
#include "result_page.hpp"
#include "skipped.hpp"
#include "solver_flags.hpp"
#include "subcommands.hpp"
#include "wording.hpp"

namespace planner {
namespace {

struct GrowthFlags {
  InstanceFlags instance;
  SolverFlags solver;
  OutputFlags output;
  std::optional<std::string> plan;
  bool reroute = false;
};

/// `x 1.234 (23.4% more)`, rounded down, so that the fleet carries what is printed.
std::string demand_text(double scale) {
  const double shown = std::floor(scale * 1000 + 1e-7) / 1000;
  return "x " + words::grouped(shown, 3) + " (" +
         (shown == 1
              ? "no more"
              : words::grouped(100 * std::abs(shown - 1), 1) + (shown > 1 ? "% more" : "% less")) +
         ")";
}

std::string limit_text(const gwplace::GrowthLimit<>& limit) {
  if (limit.proved) {
    return demand_text(limit.scale) + ". " + (limit.scale > 0 ? "Then " : "At any demand, ") +
           limit.message + ".";
  }
  return "at least " + demand_text(limit.scale) + "; that is not proved to be the most. By x " +
         words::scale_up(limit.most) + ", " + limit.message + ".";
}

Table filling_table(const gwplace::Growth<>& growth) {
  Table table({{"cluster", "Cluster"},
               {"scale", ""},
               {"", "Fills at demand"},
               {"period", "In period"},
               {"failure", "After the loss of"}});
  for (const auto& one : growth.clusters) {
    table.add({one.cluster, one.scale, std::isfinite(one.scale) ? demand_text(one.scale) : "never",
               or_null(one.period), or_null(one.failure)});
  }
  return table;
}

Page growth_page(const GrowthFlags& flags, const Instance& instance,
                 const gwplace::Growth<>& growth, bool own_weights) {
  const std::string subject = flags.plan ? "The plan's fleet" : "The running fleet";
  const gwplace::GrowthLimit<>& best = growth.rerouted;
  Page page = flags.output.page();
  if (!std::isfinite(best.most)) {
    page.heading("There is no demand to grow");
    return page;
  }
  page.heading(subject + " carries " + (best.proved ? "" : "at least ") + "today's demand " +
                   demand_text(best.scale),
               best.scale >= 1 ? Tone::good : Tone::bad);
  const std::string kept =
      own_weights ? "With the plan's weights kept: " : "With today's best weights kept: ";
  const bool steady = instance.settings().routing == gwplace::Routing::steady;
  const bool nearest = instance.settings().routing == gwplace::Routing::nearest;
  if (nearest) {
    page.line("Under nearest routing: " + limit_text(best));
  } else {
    page.line(kept + (growth.same_weights ? limit_text(*growth.same_weights)
                                          : "no answer, since they do not serve today's demand."));
    page.line((steady ? "With new steady weights: " : "With rerouting: ") + limit_text(best));
  }
  page.line(std::string("Every region grows alike, and no replica is added") +
            (instance.settings().autoscale ? " to those that the fleet has in each period" : "") +
            ". A cluster is full at its headroom.");
  if (!growth.clusters.empty()) {
    page.heading(std::string("Which cluster fills first") +
                 (nearest ? "" : ", with the weights kept"));
    page.table(filling_table(growth));
  }
  add_violations(page, "What it breaks today", growth.violations);
  return page;
}

Json limit_json(const gwplace::GrowthLimit<>& limit) {
  return {{"scale", limit.scale},
          {"most", limit.most},
          {"proved", limit.proved},
          {"kind", to_string(limit.kind)},
          {"clusters", limit.clusters},
          {"regions", limit.regions},
          {"period", or_null(limit.period)},
          {"failure", or_null(limit.failure)},
          {"message", limit.message}};
}

std::string growth_csv(const gwplace::Growth<>& growth) {
  Table table({{"routing", ""},
               {"scale", ""},
               {"most", ""},
               {"proved", ""},
               {"kind", ""},
               {"clusters", ""},
               {"period", ""},
               {"failure", ""},
               {"message", ""}});
  const auto add = [&](const char* routing, const gwplace::GrowthLimit<>& limit) {
    std::string clusters;
    for (const std::string& id : limit.clusters) {
      clusters.append(clusters.empty() ? "" : "|").append(id);
    }
    table.add({routing, limit.scale, limit.most, limit.proved, to_string(limit.kind), clusters,
               or_null(limit.period), or_null(limit.failure), limit.message});
  };
  if (growth.same_weights) {
    add("same_weights", *growth.same_weights);
  }
  add("rerouted", growth.rerouted);
  return table.csv();
}

Exit run_growth(GrowthFlags& flags) {
  const Format format = flags.output.choose();
  const Input input = load_input(flags.instance);
  const Instance& instance = input.instance;
  flags.solver.take({.time_limit = input.defaults.time_limit}); // It has no use for a gap.
  const Placer router = flags.solver.placer();
  if (!flags.plan && !has_current_fleet(instance)) {
    throw UsageError("there is no fleet: name a plan file, or give the clusters current_replicas");
  }
  const Schedule schedule = flags.solver.schedule(instance);
  const Placer placer = router.within(schedule.share(1));
  const gwplace::StopOptions stop{alarm_token(schedule.end())};
  const Plan plan = flags.plan ? read_plan(instance, *flags.plan, flags.reroute) : Plan();
  const bool own_weights = !plan.routes().empty() && !flags.reroute;
  show_progress("Routing the fleet at higher demand");
  const gwplace::Growth<> growth =
      own_weights
          ? gwplace::growth(instance, plan, placer, stop)
          : gwplace::growth(instance, flags.plan ? plan.fleet() : gwplace::current_fleet(instance),
                            placer, stop);
  Skipped skipped;
  if (!growth.rerouted.proved && (schedule.is_over() || stop.stop_token.stop_requested())) {
    skipped.add("narrowing the growth with rerouting");
  }
  if (format == Format::table) {
    flags.output.write(skipped.added_to(growth_page(flags, instance, growth, own_weights)),
                       instance);
  } else if (format == Format::json) {
    const Json json{
        {"format", 1},
        {"same_weights", growth.same_weights ? limit_json(*growth.same_weights) : Json()},
        {"rerouted", limit_json(growth.rerouted)},
        {"clusters", filling_table(growth).json()},
        {"violation_groups", violation_groups_json(growth.violations)}};
    flags.output.write(skipped.added_to(json), instance);
  } else {
    flags.output.write(growth_csv(growth));
  }
  if (growth.rerouted.scale >= 1) {
    return Exit::ok;
  }
  return growth.rerouted.most < 1 || growth.rerouted.proved ? Exit::violates : Exit::no_plan;
}

} // namespace

void add_growth(Command app) {
  const auto flags = std::make_shared<GrowthFlags>();
  Command command =
      app.subcommand("growth", "Show how much more demand a fleet carries, and what fills first");
  flags->output.add_to(command);
  flags->instance.add_to(command);
  const Option plan =
      command.option("PLAN", "PLAN.json", flags->plan, "Default: the fleet in current_replicas");
  command.flag("--reroute", flags->reroute, "Keep the plan's fleet, but not its weights")
      .needs(plan);
  flags->solver.add_time_to(command);
  command.example("gwplace growth examples/data/storefront plan.json");
  command.on_run([flags] { return run_growth(*flags); });
}

} // namespace planner

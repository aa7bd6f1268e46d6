// gwplace export kustomize, and helm: a plan's replicas.
#include <algorithm>
#include <memory>

#include "export.hpp"
#include "files.hpp"
#include "gwplace/output/helm.hpp"
#include "gwplace/output/kustomize.hpp"
#include "output_flags.hpp"

namespace planner {
namespace {

namespace fs = std::filesystem;
using gwplace::Severity;

constexpr const char* autoscaling_file = "autoscaling.yaml";

struct FleetFlags {
  std::optional<std::string> previous_plan;
  std::vector<std::string> drain;
  std::string scaling_by = "auto";
  std::optional<Ratio> tolerance;
  bool no_cpu_trigger = false;
  gwplace::ScalingOptions scaling;
  std::string workload = "deployment";
  std::optional<std::string> base;
  gwplace::KustomizeOptions kustomize;
  gwplace::HelmOptions helm;

  template <class Options> [[nodiscard]] Options added_to(Options options) const {
    using gwplace::Scaling;
    options.drain = drain;
    options.scaling = scaling;
    options.scaling.by = scaling_by == "schedule" ? Scaling::schedule
                         : scaling_by == "load"   ? Scaling::load
                         : scaling_by == "peak"   ? Scaling::peak
                                                  : Scaling::automatic;
    options.scaling.tolerance = tolerance ? tolerance->value : scaling.tolerance;
    options.scaling.cpu_trigger = !no_cpu_trigger;
    return options;
  }
};

/// Only the base's own files are read, and not those that it refers to.
void vet_base(const fs::path& base, const gwplace::KustomizeOptions& options,
              gwplace::Export& made) {
  if (!fs::is_directory(base)) {
    add_note(made,
             {"base_missing", Severity::warning,
              "the overlays build on " + base.string() + ", which does not exist yet; see --base"});
  }
  const bool adds_scalers = std::any_of(made.files.begin(), made.files.end(), [](const auto& file) {
    return file.path.filename() == autoscaling_file;
  });
  for (const fs::path& file : entries_of(base)) {
    const std::string text = fs::is_regular_file(file) ? read_whole(file).text : "";
    const auto warn_of = [&](const char* part, const char* consequence) {
      if (text.find(part) != std::string::npos) {
        add_note(made, {"base_conflict", Severity::warning, file.string() + consequence});
      }
    };
    if (options.workload == gwplace::Workload::deployment) {
      warn_of("HorizontalPodAutoscaler",
              " has a HorizontalPodAutoscaler; if it scales the gateway it will override these "
              "replicas, so use --workload autoscaler");
    }
    warn_of("ScaledObject", " has a ScaledObject; if it scales the gateway, take it out");
    if (adds_scalers && options.name_space.empty()) {
      warn_of("namespace:", " sets a namespace; if it is the gateway's, give it with --namespace, "
                            "or the autoscalers will not find their Deployments");
    }
    for (const char* key : {"namePrefix", "nameSuffix"}) {
      if (adds_scalers) {
        warn_of(key, " renames its resources; give the Deployment's final name with --name");
      }
    }
  }
}

/// KEDA cannot follow a schedule in a zone that it does not know.
void vet_time_zone(const std::string& zone, gwplace::Export& made) {
  const fs::path zones = "/usr/share/zoneinfo";
  if (zone != "UTC" && fs::exists(zones / "Europe") && !fs::is_regular_file(zones / zone)) {
    made.holds = false;
    add_note(made,
             {"unknown_time_zone", Severity::warning,
              "the time zone '" + zone + "' is not in " + zones.string() + "; check its spelling"});
  }
}

Prepared to_kustomize(const FleetFlags& flags, const fs::path& output, const Instance& instance,
                      const Plan& plan) {
  using gwplace::Workload;
  gwplace::KustomizeOptions options = flags.added_to(flags.kustomize);
  options.workload = flags.workload == "autoscaler"         ? Workload::autoscaler
                     : flags.workload == "envoy-gateway"    ? Workload::envoy_gateway
                     : flags.workload == "envoy-autoscaler" ? Workload::envoy_autoscaler
                                                            : Workload::deployment;
  const fs::path folder = fs::weakly_canonical(fs::absolute(output));
  if (flags.base) {
    options.base =
        fs::weakly_canonical(fs::absolute(*flags.base)).lexically_relative(folder).generic_string();
  }
  Prepared prepared{{}, output};
  for (const fs::path& overlay : entries_of(output)) {
    if (is_exported(overlay / "kustomization.yaml")) {
      options.previous.push_back(read_whole(overlay / "kustomization.yaml"));
    }
    prepared.earlier.push_back(overlay / autoscaling_file);
  }
  prepared.made = flags.previous_plan ? gwplace::export_kustomize(instance, plan, options,
                                                                  read_plan(*flags.previous_plan))
                                      : gwplace::export_kustomize(instance, plan, options);
  vet_base((folder / options.base).lexically_normal(), options, prepared.made);
  vet_time_zone(options.scaling.time_zone, prepared.made);
  return prepared;
}

Prepared to_helm(const FleetFlags& flags, const fs::path& output, const Instance& instance,
                 const Plan& plan) {
  gwplace::HelmOptions options = flags.added_to(flags.helm);
  for (const fs::path& file : entries_of(output)) {
    if (file.extension() == ".yaml" && is_exported(file)) {
      options.previous.push_back({file.filename(), read_whole(file).text});
    }
  }
  return {flags.previous_plan
              ? gwplace::export_helm(instance, plan, options, read_plan(*flags.previous_plan))
              : gwplace::export_helm(instance, plan, options),
          output, entries_of(output / "grow")};
}

/// Returns the group of the flags for scaling.
Command add_fleet_flags(Command& command, FleetFlags& flags, const char* scaling_help) {
  command.option("--previous-plan", "PLAN.json", flags.previous_plan,
                 "The plan that runs today: grow for every mix of the two");
  command.option("--drain", "ID,...", flags.drain, drain_help);
  Command group = command.group("Following an autoscaled plan");
  group.choice("--scaling", {"auto", "schedule", "load", "peak"}, flags.scaling_by, scaling_help);
  group.option("--hpa-tolerance", "SHARE", flags.tolerance,
               "The change that your autoscalers ignore; default 10%");
  group.option("--full-load-cpu", "PERCENT", flags.scaling.full_load_cpu,
               "Of its request, that a full replica uses; default 100");
  return group;
}

void add_schedule_flags(Command command, FleetFlags& flags) {
  gwplace::ScalingOptions& scaling = flags.scaling;
  command.option("--lead-time", "MINUTES", scaling.lead_minutes,
                 "Ask for replicas this early; default 5");
  command.option("--time-zone,--timezone", "ZONE", scaling.time_zone,
                 "Of periods that name none; default UTC");
  command.option("--first-day", "DAY", scaling.first_day, "Of numbered hours; default monday");
  command.option("--period-minutes", "N", scaling.period_minutes,
                 "Periods of any name run from midnight, each this long");
  command.flag("--no-cpu-trigger", flags.no_cpu_trigger, "A schedule that does not react to load");
}

} // namespace

void add_fleet_targets(Command& parent) {
  const auto flags = std::make_shared<FleetFlags>();

  Command kustomize =
      add_target(parent, "kustomize", "An overlay for each cluster, and a script that applies them",
                 "The folder for the overlays",
                 [flags](const auto&... given) { return to_kustomize(*flags, given...); });
  kustomize.choice("--workload", {"deployment", "autoscaler", "envoy-gateway", "envoy-autoscaler"},
                   flags->workload, "What sets the replicas; default: deployment");
  kustomize.option("--name", "NAME", flags->kustomize.name,
                   "Of that resource, with any prefix that the base adds; default: gateway");
  kustomize.option("--namespace", "NAME", flags->kustomize.name_space, "If the base sets one");
  kustomize.option("--base", "FOLDER", flags->base, "Default: the folder base beside --output");
  add_schedule_flags(
      add_fleet_flags(
          kustomize, *flags,
          "Default: a KEDA schedule if periods are times, else load; peak does not scale"),
      *flags);
  kustomize.example("gwplace export kustomize INSTANCE plan.json --output deploy/overlays");

  Command helm = add_target(parent, "helm", "A values file for each cluster",
                            "The folder for the values files",
                            [flags](const auto&... given) { return to_helm(*flags, given...); });
  gwplace::HelmOptions& keys = flags->helm;
  helm.option("--replicas-key", "KEY", keys.replicas_key, "Default: " + keys.replicas_key);
  helm.option("--autoscaling-key", "KEY", keys.autoscaling_key,
              "Default: " + keys.autoscaling_key + "; '' if there is none");
  helm.option("--min-key", "KEY", keys.min_key, "Default: " + keys.min_key);
  helm.option("--max-key", "KEY", keys.max_key, "Default: " + keys.max_key);
  helm.option("--cpu-key", "KEY", keys.cpu_key, "Default: " + keys.cpu_key);
  helm.option("--spread-key", "KEY", keys.spread_key, "With zones; default: " + keys.spread_key);
  helm.option("--pod-labels-key", "KEY", keys.pod_labels_key,
              "With zones; default: " + keys.pod_labels_key);
  helm.flag("--autoscaler", keys.autoscaler, "Make the plan the floor of the chart's autoscaler");
  add_fleet_flags(helm, *flags, "Default: load; a chart has no schedule");
  helm.example(
      "gwplace export helm INSTANCE plan.json --replicas-key gateway.replicas --output values");
}

} // namespace planner

// gwplace export: a plan as Kustomize overlays, or as DNS for gdnsd, Route 53 or Terraform.
#include <algorithm>
#include <filesystem>
#include <fstream>
#include <memory>
#include <sstream>

#include "console.hpp"
#include "files.hpp"
#include "gwplace/output/gdnsd.hpp"
#include "gwplace/output/kustomize.hpp"
#include "gwplace/output/route53.hpp"
#include "gwplace/output/terraform.hpp"
#include "output_flags.hpp"
#include "result_page.hpp"
#include "subcommands.hpp"

namespace planner {
namespace {

namespace fs = std::filesystem;
using gwplace::Severity;

constexpr const char* autoscaling_file = "autoscaling.yaml";

struct ExportFlags {
  InstanceFlags instance;
  std::string plan;
  std::string output;
  bool strict = false;
  std::string workload = "deployment";
  std::string scaling = "auto";
  std::optional<Ratio> tolerance;
  std::optional<std::string> base;
  std::vector<std::string> previous;
  gwplace::KustomizeOptions kustomize;
  gwplace::GdnsdOptions gdnsd;
  gwplace::Route53Options route53;
  gwplace::TerraformOptions terraform;
};

/// An export, and what it does to the disk.
struct Prepared {
  gwplace::Export made;
  fs::path folder;
  std::vector<fs::path> obsolete{}; ///< Files of an earlier export that the new one lacks.
};

using Exporter = Prepared (*)(const ExportFlags&, const Instance&, const Plan&);

bool is_exported(const fs::path& file) {
  std::string start(100, '\0');
  if (fs::is_regular_file(file)) {
    std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
  }
  return start.find(gwplace::export_mark) != std::string::npos;
}

gwplace::OutputFile read_whole(const fs::path& file) {
  const std::ifstream in(file, std::ios::binary);
  if (!in || fs::is_directory(file)) {
    throw UsageError(file.string() + " is not a file that can be read");
  }
  std::ostringstream text;
  text << in.rdbuf();
  return {file, std::move(text).str()};
}

/// In the order of their names; none if the folder is absent.
std::vector<fs::path> entries_of(const fs::path& folder) {
  std::error_code absent;
  std::vector<fs::path> entries(fs::directory_iterator(folder, absent), {});
  std::sort(entries.begin(), entries.end());
  return entries;
}

fs::path folder_of(const fs::path& file) {
  return file.has_parent_path() ? file.parent_path() : ".";
}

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

Prepared to_kustomize(const ExportFlags& flags, const Instance& instance, const Plan& plan) {
  using gwplace::Workload;
  gwplace::KustomizeOptions options = flags.kustomize;
  options.workload = flags.workload == "autoscaler"         ? Workload::autoscaler
                     : flags.workload == "envoy-gateway"    ? Workload::envoy_gateway
                     : flags.workload == "envoy-autoscaler" ? Workload::envoy_autoscaler
                                                            : Workload::deployment;
  using gwplace::Scaling;
  options.scaling.by = flags.scaling == "schedule" ? Scaling::schedule
                       : flags.scaling == "load"   ? Scaling::load
                       : flags.scaling == "peak"   ? Scaling::peak
                                                   : Scaling::automatic;
  options.scaling.tolerance = flags.tolerance ? flags.tolerance->value : options.scaling.tolerance;
  const fs::path folder = fs::weakly_canonical(fs::absolute(flags.output));
  if (flags.base) {
    options.base =
        fs::weakly_canonical(fs::absolute(*flags.base)).lexically_relative(folder).generic_string();
  }
  for (const fs::path& overlay : entries_of(flags.output)) {
    if (is_exported(overlay / "kustomization.yaml")) {
      options.previous.push_back(read_whole(overlay / "kustomization.yaml"));
    }
  }
  Prepared prepared{gwplace::export_kustomize(instance, plan, options), flags.output};
  vet_base((folder / options.base).lexically_normal(), options, prepared.made);
  vet_time_zone(options.scaling.time_zone, prepared.made);
  const auto& files = prepared.made.files;
  for (const fs::path& overlay : entries_of(flags.output)) {
    const fs::path scalers = overlay.filename() / autoscaling_file;
    if (is_exported(prepared.folder / scalers) &&
        std::none_of(files.begin(), files.end(),
                     [&](const auto& file) { return file.path == scalers; })) {
      prepared.obsolete.push_back(prepared.folder / scalers);
    }
  }
  return prepared;
}

// gdnsd loads every file in zones/, and fails on one that names a resource which is gone.
Prepared to_gdnsd(const ExportFlags& flags, const Instance& instance, const Plan& plan) {
  Prepared prepared{gwplace::export_gdnsd(instance, plan, flags.gdnsd), flags.output};
  for (const fs::path& zone : entries_of(prepared.folder / "zones")) {
    if (is_exported(zone) && zone.filename() != prepared.made.files.back().path.filename()) {
      prepared.obsolete.push_back(zone);
    }
  }
  return prepared;
}

Prepared to_route53(const ExportFlags& flags, const Instance& instance, const Plan& plan) {
  gwplace::Route53Options options = flags.route53;
  fs::path first = flags.output;
  if (!first.has_filename() || fs::is_directory(first)) {
    first /= options.file;
  }
  options.file = first.filename().string();
  const fs::path folder = folder_of(first);
  const auto batch = [&](std::size_t k) {
    return folder / gwplace::route53_batch_name(options.file, k);
  };
  std::vector<fs::path> earlier;
  while (is_exported(batch(earlier.size()))) {
    earlier.push_back(batch(earlier.size()));
  }
  const std::vector<fs::path> given(flags.previous.begin(), flags.previous.end());
  for (const fs::path& file : given.empty() ? earlier : given) {
    options.previous.push_back(read_whole(file));
  }
  Prepared prepared{gwplace::export_route53(instance, plan, options), folder};
  if (given.empty() && !earlier.empty()) {
    add_note(prepared.made,
             {"earlier_export_assumed", Severity::info,
              "the zone is taken to hold the earlier " + first.string() +
                  "; if that was never applied, give --previous the output of 'aws route53 "
                  "list-resource-record-sets'"});
  }
  for (std::size_t k = prepared.made.files.size(); k < earlier.size(); ++k) {
    prepared.obsolete.push_back(earlier[k]);
  }
  return prepared;
}

Prepared to_terraform(const ExportFlags& flags, const Instance& instance, const Plan& plan) {
  Prepared prepared{gwplace::export_terraform(instance, plan, flags.terraform), flags.output};
  if (const fs::path file = flags.output; file.has_extension() && !fs::is_directory(file)) {
    prepared.folder = folder_of(file);
    prepared.made.files[0].path = file.filename();
    if (!flags.output.ends_with(".tf.json")) {
      add_note(prepared.made,
               {"terraform_file_name", Severity::warning,
                "Terraform will not read " + flags.output + " until its name ends in .tf.json"});
    }
  }
  return prepared;
}

void tell_steps(const Prepared& prepared) {
  std::string text = "To apply, in " + printable(prepared.folder.string()) + ":\n";
  int number = 0;
  for (const gwplace::ApplyStep& step : prepared.made.steps) {
    text += "  " + std::to_string(++number) + ". " + printable(step.what) + "\n";
    for (const std::string& command : step.commands) {
      text += "       " + printable(command) + "\n";
    }
  }
  tell(text);
}

Exit write_prepared(const Prepared& prepared, bool strict) {
  const auto& [made, folder, obsolete] = prepared;
  for (const gwplace::OutputFile& file : made.files) {
    const fs::path path = folder / file.path;
    if (fs::is_regular_file(path) && !fs::is_empty(path) && !is_exported(path)) {
      throw UsageError(path.string() + " exists and is not an earlier export; move it, or choose "
                                       "another --output");
    }
  }
  std::for_each(made.notes.begin(), made.notes.end(), note);
  std::for_each(made.warnings.begin(), made.warnings.end(), warn);
  if (strict && !made.holds) {
    complain("nothing was exported: --strict is given, and the files would not hold to the plan");
    return Exit::violates;
  }
  gwplace::write_folder(folder, made.files);
  for (const fs::path& file : obsolete) {
    if (std::error_code error; fs::remove(file, error)) {
      note("removed " + file.string() + " of the earlier export; remove your copies of it too");
    } else {
      warn(file.string() + " is left from an earlier export; remove it");
    }
  }
  note("wrote " + (made.files.size() == 1
                       ? (folder / made.files[0].path).lexically_normal().string()
                       : std::to_string(made.files.size()) + " files in " + folder.string()));
  tell_steps(prepared);
  return Exit::ok;
}

Exit run_export(const ExportFlags& flags, Exporter exporter) {
  if (flags.output.empty()) {
    throw UsageError("--output is empty");
  }
  const Instance instance = load_with_warning(flags.instance);
  const Result checked = check_plan_to_export(instance, flags.plan);
  if (checked.ok() && checked.plan) {
    return write_prepared(exporter(flags, instance, *checked.plan), flags.strict);
  }
  tell_outcome(checked);
  complain("nothing was exported: the plan fails `gwplace check`. Give the same instance flags as "
           "it was solved with");
  return exit_for(checked.status);
}

Command add_target(Command& parent, const std::shared_ptr<ExportFlags>& flags, const char* name,
                   const char* description, const char* output, Exporter exporter) {
  Command command = parent.subcommand(name, description);
  command.option("--output,-o", "PATH", flags->output, output).required();
  command.flag("--strict", flags->strict,
               "Fail if the files would overload a cluster or miss a failover");
  flags->instance.add_to(command);
  command.option("PLAN", "PLAN.json", flags->plan, "From solve --format json").required();
  command.on_run([flags, exporter] { return run_export(*flags, exporter); });
  return command;
}

void add_dns_flags(Command& command, gwplace::DnsOptions& dns) {
  command.option("--domain", "ZONE", dns.domain, "Clients ask for NAME.ZONE");
  command.option("--name", "NAME", dns.name, "Default: gw");
  command.option("--ttl", "SECONDS", dns.ttl_seconds, "Default 60");
  command.option("--period", "NAME", dns.period, "This period of a free plan; default: the mean");
  command.option("--failure", "NAME", dns.failure, "The routing after this loss");
  command.option("--default-region", "REGION", dns.default_region,
                 "Serve unmatched clients as this one; default: spread them by capacity");
}

void add_scaling_flags(Command command, ExportFlags& flags) {
  gwplace::ScalingOptions& scaling = flags.kustomize.scaling;
  command.choice("--scaling", {"auto", "schedule", "load", "peak"}, flags.scaling,
                 "Default: a KEDA schedule if periods are times, else load");
  command.option("--lead-time", "MINUTES", scaling.lead_minutes,
                 "Ask for replicas this early; default 5");
  command.option("--time-zone,--timezone", "ZONE", scaling.time_zone,
                 "Of periods that name none; default UTC");
  command.option("--first-day", "DAY", scaling.first_day, "Of numbered hours; default monday");
  command.option("--period-minutes", "N", scaling.period_minutes,
                 "Periods of any name run from midnight, each this long");
  command.option("--hpa-tolerance", "SHARE", flags.tolerance,
                 "The change that your autoscalers ignore; default 10%");
  command.option("--full-load-cpu", "PERCENT", scaling.full_load_cpu,
                 "Of its request, that a full replica uses; default 100");
}

} // namespace

void add_export(Command app) {
  const auto flags = std::make_shared<ExportFlags>();
  const char* const drain = "Clusters to drain, beside those with current_replicas";
  const char* const detect = "Drop a dead cluster within this time; default 30";
  Command parent =
      app.subcommand("export", "Write a plan for Kustomize, gdnsd, Route 53 or Terraform");

  Command kustomize = add_target(parent, flags, "kustomize", "An overlay for each cluster",
                                 "The folder for the overlays", to_kustomize);
  kustomize.choice("--workload", {"deployment", "autoscaler", "envoy-gateway", "envoy-autoscaler"},
                   flags->workload, "What sets the replicas; default: deployment");
  kustomize.option("--name", "NAME", flags->kustomize.name, "Of that resource; default: gateway");
  kustomize.option("--namespace", "NAME", flags->kustomize.name_space, "If the base sets one");
  kustomize.option("--base", "FOLDER", flags->base, "Default: the folder base beside --output");
  kustomize.option("--drain", "ID,...", flags->kustomize.drain, drain);
  add_scaling_flags(kustomize.group("Following an autoscaled plan"), *flags);
  kustomize.example("gwplace export kustomize INSTANCE plan.json --output deploy/overlays");

  Command gdnsd = add_target(parent, flags, "gdnsd", "Weighted answers by client subnet",
                             "The folder for config and zones/", to_gdnsd);
  add_dns_flags(gdnsd, flags->gdnsd.dns);
  gdnsd.option("--name-servers", "HOST,...", flags->gdnsd.name_servers, "The zone's NS records");
  gdnsd.option("--health-port", "PORT", flags->gdnsd.health_port,
               "Test this TCP port; default: 443 if the plan has failovers");
  gdnsd.option("--detect", "SECONDS", flags->gdnsd.detect_seconds, detect);
  gdnsd.example("gwplace export gdnsd INSTANCE plan.json --domain edge.example.com --output dns");

  Command route53 = add_target(parent, flags, "route53", "Change batches for a hosted zone",
                               "The change batch; further ones get -2, -3", to_route53);
  add_dns_flags(route53, flags->route53.dns);
  route53.option("--zone-id", "ID", flags->route53.zone_id, "Of the hosted zone");
  route53.option("--previous", "FILE,...", flags->previous,
                 "A listing of the zone, or the applied batches; default: those at --output");
  route53.option("--drain", "ID,...", flags->route53.drain, drain);
  route53.example("gwplace export route53 INSTANCE plan.json --domain example.com --zone-id Z123 "
                  "--output batch.json");

  Command terraform = add_target(parent, flags, "terraform", "Route 53 with its health checks",
                                 "A .tf.json file, or a folder for gwplace.tf.json", to_terraform);
  add_dns_flags(terraform, flags->terraform.dns);
  terraform.option("--zone-id", "ID", flags->terraform.zone_id, "Of the hosted zone");
  terraform.option("--health-port", "PORT", flags->terraform.health_port,
                   "Test this TCP port; default 443");
  terraform.option("--detect", "SECONDS", flags->terraform.detect_seconds, detect);
  terraform.example("gwplace export terraform INSTANCE plan.json --domain example.com --zone-id "
                    "Z123 --output dns.tf.json");
}

} // namespace planner

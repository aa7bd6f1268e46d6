// gwplace export: a plan as Kustomize overlays, gdnsd configuration or a Route 53 change batch.
#include <filesystem>
#include <fstream>
#include <functional>
#include <memory>

#include "console.hpp"
#include "files.hpp"
#include "gwplace/output/gdnsd.hpp"
#include "gwplace/output/kustomize.hpp"
#include "gwplace/output/route53.hpp"
#include "result_page.hpp"
#include "subcommands.hpp"

namespace planner {
namespace {

namespace fs = std::filesystem;

struct ExportFlags {
  InstanceFlags instance;
  std::string plan;
  std::string output;
  std::string workload = "deployment";
  std::optional<std::string> base;
  gwplace::KustomizeOptions kustomize;
  gwplace::GdnsdOptions gdnsd;
  gwplace::Route53Options route53;
};

using Exporter = void (*)(const ExportFlags&, const Instance&, const Plan&);

bool is_exported(const fs::path& file) {
  std::string start(100, '\0');
  std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
  return start.find(gwplace::detail::output::export_mark) != std::string::npos;
}

void keep_if_foreign(const fs::path& file) {
  if (fs::is_regular_file(file) && !fs::is_empty(file) && !is_exported(file)) {
    throw UsageError(file.string() + " exists and is not an earlier export; move it, or choose "
                                     "another --output");
  }
}

void write_all(const fs::path& folder, const gwplace::Export& made) {
  for (const gwplace::OutputFile& file : made.files) {
    keep_if_foreign(folder / file.path);
  }
  gwplace::write_folder(folder, made.files);
  for (const std::string& warning : made.warnings) {
    warn(warning);
  }
  relay(made.notes);
  note("wrote " + (made.files.size() == 1
                       ? (folder / made.files[0].path).lexically_normal().string()
                       : std::to_string(made.files.size()) + " files in " + folder.string()));
}

/// An overlay of an earlier export would keep its replicas running, so it is drained too.
void drain_earlier_overlays(const fs::path& folder, const Instance& instance, const Plan& plan,
                            std::vector<std::string>& drain) {
  std::error_code absent;
  for (const auto& entry : fs::directory_iterator(folder, absent)) {
    const std::string id = entry.path().filename().string();
    if (!is_exported(entry.path() / "kustomization.yaml") || plan.is_open(id)) {
      continue;
    }
    if (instance.find_cluster(id)) {
      drain.push_back(id);
    } else {
      warn(entry.path().string() + " is left from an earlier export, for a cluster that the "
                                   "instance lacks; drain it yourself");
    }
  }
}

void to_kustomize(const ExportFlags& flags, const Instance& instance, const Plan& plan) {
  using gwplace::Workload;
  gwplace::KustomizeOptions options = flags.kustomize;
  options.workload = flags.workload == "autoscaler"      ? Workload::autoscaler
                     : flags.workload == "envoy-gateway" ? Workload::envoy_gateway
                                                         : Workload::deployment;
  const fs::path folder = fs::weakly_canonical(fs::absolute(flags.output));
  if (flags.base) {
    options.base =
        fs::weakly_canonical(fs::absolute(*flags.base)).lexically_relative(folder).generic_string();
  }
  drain_earlier_overlays(flags.output, instance, plan, options.drain);
  gwplace::Export made = gwplace::export_kustomize(instance, plan, options);
  if (const fs::path base = (folder / options.base).lexically_normal(); !fs::is_directory(base)) {
    made.warnings.push_back("the overlays build on " + base.string() +
                            ", which does not exist yet; see --base");
  }
  write_all(flags.output, made);
}

void to_gdnsd(const ExportFlags& flags, const Instance& instance, const Plan& plan) {
  gwplace::Export made = gwplace::export_gdnsd(instance, plan, flags.gdnsd);
  std::error_code absent;
  for (const auto& entry : fs::directory_iterator(fs::path(flags.output) / "zones", absent)) {
    if (is_exported(entry.path()) && entry.path().filename() != made.files.back().path.filename()) {
      made.warnings.push_back(entry.path().string() +
                              " is left from an earlier export, and gdnsd would load it too");
    }
  }
  write_all(flags.output, made);
}

void to_route53(const ExportFlags& flags, const Instance& instance, const Plan& plan) {
  gwplace::Export made = gwplace::export_route53(instance, plan, flags.route53);
  fs::path first = flags.output;
  if (!first.has_filename() || fs::is_directory(first)) {
    first /= made.files[0].path;
  }
  const fs::path folder = first.has_parent_path() ? first.parent_path() : ".";
  const auto name = [&](std::size_t k) {
    return first.stem().string() + (k == 0 ? "" : "-" + std::to_string(k + 1)) +
           first.extension().string();
  };
  for (std::size_t k = 0; k < made.files.size(); ++k) {
    made.files[k].path = name(k);
  }
  for (std::size_t k = made.files.size(); is_exported(folder / name(k)); ++k) {
    made.warnings.push_back(name(k) + " is left from an earlier export; do not apply it");
  }
  write_all(folder, made);
}

Exit run_export(const ExportFlags& flags, Exporter exporter) {
  if (flags.output.empty()) {
    throw UsageError("--output is empty");
  }
  const Instance instance = flags.instance.load();
  const Result checked = check_plan_file(instance, flags.plan);
  if (checked.ok() && checked.plan) {
    exporter(flags, instance, *checked.plan);
    return Exit::ok;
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
  flags->instance.add_to(command);
  command.option("PLAN", "PLAN.json", flags->plan, "From solve --format json").required();
  command.on_run([flags, exporter] { return run_export(*flags, exporter); });
  return command;
}

void add_dns_flags(Command& command, gwplace::DnsOptions& dns) {
  command.option("--domain", "ZONE", dns.domain, "Clients ask for NAME.ZONE");
  command.option("--name", "NAME", dns.name, "Default: gw");
  command.option("--ttl", "SECONDS", dns.ttl_seconds, "Default 60");
  command.option("--period", "NAME", dns.period, "This period's routing; default: the mean");
  command.option("--failure", "NAME", dns.failure, "The routing after this loss; needs --survive");
  command.option("--default-region", "REGION", dns.default_region,
                 "Serve unmatched clients as this one; default: spread them by capacity");
}

} // namespace

void add_export(Command app) {
  const auto flags = std::make_shared<ExportFlags>();
  const char* const drain = "Clusters to drain, beside those with current_replicas";
  Command parent = app.subcommand("export", "Write a plan for Kustomize, gdnsd or Route 53");

  Command kustomize = add_target(parent, flags, "kustomize", "An overlay for each cluster",
                                 "The folder for the overlays", to_kustomize);
  kustomize.choice("--workload", {"deployment", "autoscaler", "envoy-gateway"}, flags->workload,
                   "What sets the replicas; default: deployment");
  kustomize.option("--name", "NAME", flags->kustomize.name, "Of that resource; default: gateway");
  kustomize.option("--namespace", "NAME", flags->kustomize.name_space, "If the base sets one");
  kustomize.option("--base", "FOLDER", flags->base, "Default: the folder base beside --output");
  kustomize.option("--drain", "ID,...", flags->kustomize.drain, drain);
  kustomize.example("gwplace export kustomize INSTANCE plan.json --output deploy/overlays");

  Command gdnsd = add_target(parent, flags, "gdnsd", "Weighted answers by client subnet",
                             "The folder for config and zones/", to_gdnsd);
  add_dns_flags(gdnsd, flags->gdnsd.dns);
  gdnsd.option("--name-servers", "HOST,...", flags->gdnsd.name_servers, "The zone's NS records");
  gdnsd.option("--health-port", "PORT", flags->gdnsd.health_port,
               "Test this TCP port, and route around dead clusters");
  gdnsd.example("gwplace export gdnsd INSTANCE plan.json --domain edge.example.com --output dns");

  Command route53 = add_target(parent, flags, "route53", "Weighted records by client location",
                               "The change batch; further ones get -2, -3", to_route53);
  add_dns_flags(route53, flags->route53.dns);
  route53.option("--zone-id", "ID", flags->route53.zone_id, "Of the hosted zone");
  route53.option("--drain", "ID,...", flags->route53.drain, drain);
  route53.example("gwplace export route53 INSTANCE plan.json --domain example.com --zone-id Z123 "
                  "--output batch.json");
}

} // namespace planner

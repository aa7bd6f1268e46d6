// gwplace export gdnsd, route53, terraform and cloudflare: a plan's routing.
#include <memory>

#include "export.hpp"
#include "gwplace/output/cloudflare.hpp"
#include "gwplace/output/gdnsd.hpp"
#include "gwplace/output/route53.hpp"
#include "gwplace/output/terraform.hpp"

namespace planner {
namespace {

namespace fs = std::filesystem;
using gwplace::Severity;

struct HealthFlags {
  std::optional<std::string> protocol;
  std::optional<int> port;
  std::optional<int> detect_seconds;
  gwplace::HealthCheck check;

  template <class Options> [[nodiscard]] Options added_to(Options options) const {
    using gwplace::HealthProtocol;
    const bool tls_port = !port || port == 443 || port == 8443;
    const std::string name = protocol.value_or(check.path.empty() && check.host.empty() ? "tcp"
                                               : tls_port                               ? "https"
                                                                                        : "http");
    options.health = check;
    options.health.protocol = name == "https"  ? HealthProtocol::https
                              : name == "http" ? HealthProtocol::http
                                               : HealthProtocol::tcp;
    if (port || name == "http") {
      options.health_port = port.value_or(80);
    }
    if (detect_seconds) {
      options.detect_seconds = *detect_seconds;
    }
    return options;
  }
};

struct DnsFlags {
  HealthFlags health;
  std::vector<std::string> previous;
  gwplace::GdnsdOptions gdnsd;
  gwplace::Route53Options route53;
  gwplace::TerraformOptions terraform;
  gwplace::CloudflareOptions cloudflare;
};

fs::path folder_of(const fs::path& file) {
  return file.has_parent_path() ? file.parent_path() : ".";
}

// gdnsd loads every file in zones/, and fails on one that names a resource which is gone.
Prepared to_gdnsd(const DnsFlags& flags, const fs::path& output, const Instance& instance,
                  const Plan& plan) {
  return {gwplace::export_gdnsd(instance, plan, flags.health.added_to(flags.gdnsd)), output,
          entries_of(output / "zones")};
}

Prepared to_route53(const DnsFlags& flags, const fs::path& output, const Instance& instance,
                    const Plan& plan) {
  gwplace::Route53Options options = flags.route53;
  fs::path first = output;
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
  Prepared prepared{gwplace::export_route53(instance, plan, options), folder, earlier};
  if (given.empty() && !earlier.empty()) {
    add_note(prepared.made,
             {"earlier_export_assumed", Severity::info,
              "the zone is taken to hold the earlier " + first.string() +
                  "; if that was never applied, give --previous the output of 'aws route53 "
                  "list-resource-record-sets'"});
  }
  return prepared;
}

/// `output` is a file, or the folder for one of the usual name. `make` takes the options.
template <class Options, class Make>
Prepared to_terraform_file(const fs::path& output, const char* usual_name, Options options,
                           const Make& make) {
  const fs::path file =
      output.has_extension() && !fs::is_directory(output) ? output : output / usual_name;
  if (is_exported(file)) {
    options.previous.push_back(read_whole(file));
  }
  Prepared prepared{make(options), folder_of(file)};
  prepared.made.files[0].path = file.filename();
  if (!file.string().ends_with(".tf.json")) {
    add_note(prepared.made,
             {"terraform_file_name", Severity::warning,
              "Terraform will not read " + file.string() + " until its name ends in .tf.json"});
  }
  return prepared;
}

Prepared to_terraform(const DnsFlags& flags, const fs::path& output, const Instance& instance,
                      const Plan& plan) {
  return to_terraform_file(
      output, "gwplace.tf.json", flags.health.added_to(flags.terraform),
      [&](const auto& options) { return gwplace::export_terraform(instance, plan, options); });
}

Prepared to_cloudflare(const DnsFlags& flags, const fs::path& output, const Instance& instance,
                       const Plan& plan) {
  return to_terraform_file(
      output, "cloudflare.tf.json", flags.health.added_to(flags.cloudflare),
      [&](const auto& options) { return gwplace::export_cloudflare(instance, plan, options); });
}

void add_dns_flags(Command& command, gwplace::DnsOptions& dns) {
  command.option("--domain", "ZONE", dns.domain, "Clients ask for NAME.ZONE");
  command.option("--name", "NAME", dns.name, "The label that clients ask for; default: gw");
  command.option("--ttl", "SECONDS", dns.ttl_seconds, "From 5 to 86,400; default 60");
  command.option("--period", "NAME", dns.period, "This period of a free plan; default: the mean");
  command.option("--failure", "NAME", dns.failure,
                 "The routing without this cluster, provider or domain, as for maintenance");
  command.option("--default-region", "REGION", dns.default_region,
                 "Serve unmatched clients as this one; default: by the clusters' capacity");
}

void add_health_flags(Command command, HealthFlags& flags, const char* port_help) {
  command.option("--health-path", "PATH", flags.check.path,
                 "Ask for this, and not just connect; healthy under 400, on Cloudflare under 300");
  command.choice(
      "--health-protocol", {"tcp", "http", "https"}, flags.protocol,
      "Default with a path: https on port 443 or 8443, else http; certificates are not verified");
  command.option("--health-port", "PORT", flags.port, port_help);
  command.option("--health-host", "HOST", flags.check.host,
                 "To ask for; in Terraform, only at an address; default: the endpoint");
  command.option("--detect", "SECONDS", flags.detect_seconds,
                 "Drop a dead cluster within this time, caches a TTL later; default 30");
}

} // namespace

void add_dns_targets(Command& parent) {
  const auto flags = std::make_shared<DnsFlags>();
  const auto exporter = [&](auto target) {
    return [flags, target](const auto&... given) { return target(*flags, given...); };
  };
  const char* const health = "Health checks";
  const char* const port = "Default: 443, or 80 for http";

  Command gdnsd = add_target(parent, "gdnsd", "Weighted answers by client subnet",
                             "The folder for config and zones/", exporter(to_gdnsd));
  add_dns_flags(gdnsd, flags->gdnsd.dns);
  gdnsd.option("--name-servers", "HOST,...", flags->gdnsd.name_servers,
               "The zone's NS records, which must lie outside it");
  add_health_flags(gdnsd.group(health), flags->health,
                   "Default: 443 if there are failovers or a path; 80 for http");
  gdnsd.example("gwplace export gdnsd INSTANCE plan.json --domain edge.example.com --output dns");

  Command route53 = add_target(parent, "route53", "Change batches for a hosted zone",
                               "The change batch; further ones get -2, -3", exporter(to_route53));
  add_dns_flags(route53, flags->route53.dns);
  route53.option("--zone-id", "ID", flags->route53.zone_id, "Of the hosted zone");
  route53.option("--previous", "FILE,...", flags->previous,
                 "A listing of the zone, or the applied batches; default: those at --output");
  route53.option("--drain", "ID,...", flags->route53.drain, drain_help);
  route53.example("gwplace export route53 INSTANCE plan.json --domain example.com --zone-id Z123 "
                  "--output batch.json");

  Command terraform =
      add_target(parent, "terraform", "Route 53 with its health checks",
                 "A .tf.json file, or a folder for gwplace.tf.json", exporter(to_terraform));
  add_dns_flags(terraform, flags->terraform.dns);
  terraform.option("--zone-id", "ID", flags->terraform.zone_id, "Of the hosted zone");
  add_health_flags(terraform.group(health), flags->health, port);
  terraform.example("gwplace export terraform INSTANCE plan.json --domain example.com --zone-id "
                    "Z123 --output dns.tf.json");

  Command cloudflare =
      add_target(parent, "cloudflare", "Cloudflare Load Balancing, for one route a region",
                 "A .tf.json file, or a folder for cloudflare.tf.json", exporter(to_cloudflare));
  add_dns_flags(cloudflare, flags->cloudflare.dns);
  cloudflare.option("--account-id", "ID", flags->cloudflare.account_id, "That holds the pools");
  cloudflare.option("--zone-id", "ID", flags->cloudflare.zone_id, "Of the zone");
  add_health_flags(cloudflare.group(health), flags->health, port);
  cloudflare.group(health).option("--check-regions", "CODE,...", flags->cloudflare.check_regions,
                                  "Where Cloudflare tests from; default: ENAM");
  cloudflare.example(
      "gwplace export cloudflare INSTANCE plan.json --domain example.com --output dns");
}

} // namespace planner

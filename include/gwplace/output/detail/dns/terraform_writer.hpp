// Writes Route 53 records and their health checks in Terraform's JSON syntax.
//
// `depends_on` makes Terraform build a region's new records before it switches to them.
#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/output/detail/dns/health_checks.hpp"
#include "gwplace/output/detail/dns/route53_records.hpp"
#include "gwplace/output/detail/dns/terraform_file.hpp"

namespace gwplace::detail::output {

GWPLACE_LAZY class TerraformWriter {
public:
  TerraformWriter(const Deployment& deployment, const TerraformOptions& options)
      : dns_(deployment, options.dns, {}), options_(options),
        test_(options.health, options.health_port, dns_.faults),
        records_(dns_, options.zone_id, health_checks()) {}

  Export run() && {
    TerraformFile<> file;
    for (const std::size_t j : dns_.routing.running) {
      file.add("aws_route53_health_check", check_name(j), health_check(j));
    }
    for (const auto* list : {&records_.inner, &records_.entries}) {
      for (const Route53Record& record : *list) {
        const std::string name = terraform_name(record.name, record.id);
        file.add("aws_route53_record", name, members(record));
        std::string& addresses = addresses_[record.name];
        addresses.append(addresses.empty() ? "" : ", ")
            .append(in_quotes("aws_route53_record." + name));
      }
    }
    const std::size_t records = records_.inner.size() + records_.entries.size();
    records_.warn_of_quota(records);
    tell_of_time(records);
    warn_of_untestable(dns_, true);
    guard_served_name(dns_,
                      {"aws_route53_record", options_.zone_id, dns_.host, records_.entries[0].type},
                      options_.previous);
    Export& result = dns_.result;
    add_note(result, info_note("health_checks",
                               "Route 53 tests " + test_.text() + " of " +
                                   words::counted(dns_.routing.running.size(), "endpoint") +
                                   ", and drops a dead one after about " +
                                   std::to_string(interval() * failures()) + " s"));
    dns_.add_steps({"switch DNS; Terraform deletes the earlier export's records, if it has the "
                    "same state",
                    {"terraform init && terraform apply"}});
    result.files = {{"gwplace.tf.json", file.text()}};
    return std::move(result);
  }

private:
  // Route 53 tests every 10 or every 30 seconds, and counts up to 10 failures.
  [[nodiscard]] int interval() const { return options_.detect_seconds <= 100 ? 10 : 30; }
  [[nodiscard]] int failures() const { return options_.detect_seconds / interval(); }

  [[nodiscard]] std::string check_name(std::size_t cluster) const {
    return terraform_name(dns_.host, dns_.cluster_labels[cluster]);
  }

  std::vector<std::string> health_checks() {
    dns_.faults.require("the health check", "", "detect_seconds", options_.detect_seconds,
                        {10, 300, false, "from 10 to 300"});
    std::vector<std::string> checks(dns_.view.clusters.size());
    for (const std::size_t j : dns_.routing.running) {
      if (dns_.endpoints[j].is_name() && !test_.host.empty()) {
        dns_.faults.add(
            named("cluster", dns_.view.clusters[j].id), "endpoint", dns_.endpoints[j].value,
            "Route 53 tests a host name under that name alone; leave out --health-host");
      }
      checks[j] = "${aws_route53_health_check." + check_name(j) + ".id}";
    }
    return checks;
  }

  // The provider waits until each record has spread, and changes ten at a time.
  void tell_of_time(std::size_t records) {
    constexpr std::size_t records_a_minute = 40;
    if (records > 2 * records_a_minute) {
      add_note(dns_.result,
               info_note("slow_apply",
                         "Terraform waits for each of the " + words::counted(records, "record") +
                             ", so a first apply takes " +
                             words::counted(records / records_a_minute, "minute") +
                             " or more; a later one builds only the regions that changed"));
    }
  }

  [[nodiscard]] std::string health_check(std::size_t cluster) const {
    const Endpoint& endpoint = dns_.endpoints[cluster];
    std::string text = test_.is_tcp()   ? R"("type": "TCP")"
                       : test_.is_tls() ? R"("type": "HTTPS", "enable_sni": true)"
                                        : R"("type": "HTTP")";
    text +=
        (endpoint.is_name() ? ", \"fqdn\": " : ", \"ip_address\": ") + in_quotes(endpoint.value);
    // Beside an address, `fqdn` is only the host that is asked for.
    text += test_.host.empty() ? "" : ", \"fqdn\": " + in_quotes(test_.host);
    text += test_.is_tcp() ? "" : ", \"resource_path\": " + in_quotes(test_.path);
    return text + ", \"port\": " + std::to_string(test_.port) +
           ", \"request_interval\": " + std::to_string(interval()) +
           ", \"failure_threshold\": " + std::to_string(failures()) + R"(, "tags": {"Name": )" +
           in_quotes(dns_.cluster_labels[cluster] + " of " + options_.dns.name) + "}";
  }

  [[nodiscard]] std::string members(const Route53Record& record) const {
    const std::string zone = "\"zone_id\": " + in_quotes(options_.zone_id);
    std::string text = zone;
    const auto add = [&](const char* key, const std::string& value) {
      text += value.empty() ? "" : ", " + in_quotes(key) + ": " + in_quotes(value);
    };
    add("name", record.name);
    add("type", record.type);
    add("set_identifier", record.id);
    if (record.weight) {
      text += R"(, "weighted_routing_policy": {"weight": )" + std::to_string(*record.weight) + "}";
    } else if (!record.failover.empty()) {
      text += R"(, "failover_routing_policy": {"type": )" + in_quotes(record.failover) + "}";
    } else if (const auto& place = record.location) {
      text += ", \"geolocation_routing_policy\": {" +
              (place->continent.empty() ? "\"country\": " + in_quotes(place->country)
                                        : "\"continent\": " + in_quotes(place->continent));
      add("subdivision", place->state);
      text += "}";
    }
    if (record.target.empty()) {
      text += ", \"ttl\": " + std::to_string(dns_.ttl_seconds) + ", \"records\": [" +
              in_quotes(record.value) + "]";
    } else {
      text += ", \"alias\": {" + zone + ", \"name\": " + in_quotes(record.target) +
              ", \"evaluate_target_health\": " + (record.evaluates_target ? "true}" : "false}");
    }
    add("health_check_id", record.health_check);
    if (const auto needed = addresses_.find(record.target.empty() ? record.value : record.target);
        needed != addresses_.end()) {
      text += ", \"depends_on\": [" + needed->second + "]";
    }
    // So that the file can take over from a change batch.
    return text + ", \"allow_overwrite\": true";
  }

  DnsExport<> dns_;
  const TerraformOptions& options_;
  HealthTest<> test_;
  Route53Records<> records_;
  std::map<std::string, std::string> addresses_; ///< By name: its resources so far, as JSON.
};

} // namespace gwplace::detail::output

// Writes Route 53 records and their health checks in Terraform's JSON syntax.
//
// Terraform deletes what an earlier file had and this one lacks. `depends_on` and
// `create_before_destroy` make it build a region's new records, switch to them, and only then
// delete the old ones.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/output/detail/dns/route53_records.hpp"

namespace gwplace::detail::output {

GWPLACE_LAZY class TerraformWriter {
public:
  TerraformWriter(const Deployment& deployment, const TerraformOptions& options)
      : dns_(deployment, options.dns, {}), options_(options),
        records_(dns_, options.zone_id, health_checks()) {}

  Export run() && {
    std::string checks;
    for (const std::size_t j : dns_.routing.running) {
      add_resource(checks, check_name(j), health_check(j));
    }
    std::string records;
    for (const auto* list : {&records_.inner, &records_.entries}) {
      for (const Route53Record& record : *list) {
        const std::string name = resource_name(record.name, record.id);
        add_resource(records, name, members(record));
        std::string& addresses = addresses_[record.name];
        addresses.append(addresses.empty() ? "" : ", ")
            .append(in_quotes("aws_route53_record." + name));
      }
    }
    records_.warn_of_quota(records_.inner.size() + records_.entries.size());
    Export& result = dns_.result;
    add_note(result,
             info_note("health_checks",
                       "Route 53 tests TCP port " + std::to_string(options_.health_port) + " of " +
                           words::counted(dns_.routing.running.size(), "endpoint") +
                           ", and drops a dead one after about " +
                           std::to_string(interval() * failures()) + " s"));
    dns_.add_steps({"switch DNS; Terraform deletes the earlier export's records, if it has the "
                    "same state",
                    {"terraform init && terraform apply"}});
    result.files = {{"gwplace.tf.json", "{\n  \"//\": " + in_quotes(export_mark) +
                                            ",\n  \"resource\": {\n"
                                            "    \"aws_route53_health_check\": {\n" +
                                            checks + "\n    },\n    \"aws_route53_record\": {\n" +
                                            records + "\n    }\n  }\n}\n"}};
    return std::move(result);
  }

private:
  // Route 53 tests every 10 or every 30 seconds, and counts up to 10 failures.
  [[nodiscard]] int interval() const { return options_.detect_seconds <= 100 ? 10 : 30; }
  [[nodiscard]] int failures() const { return options_.detect_seconds / interval(); }

  /// Unique to a name and an id, since no label has an underscore.
  [[nodiscard]] static std::string resource_name(std::string name, const std::string& id) {
    std::replace(name.begin(), name.end(), '.', '_');
    return "gwplace_" + name + (id.empty() ? "" : "__") + id;
  }

  [[nodiscard]] std::string check_name(std::size_t cluster) const {
    return resource_name(dns_.host, dns_.cluster_labels[cluster]);
  }

  std::vector<std::string> health_checks() {
    dns_.faults.require("the health check", "", "health_port", options_.health_port, port_range);
    dns_.faults.require("the health check", "", "detect_seconds", options_.detect_seconds,
                        {10, 300, false, "from 10 to 300"});
    std::vector<std::string> checks(dns_.view.clusters.size());
    for (const std::size_t j : dns_.routing.running) {
      checks[j] = "${aws_route53_health_check." + check_name(j) + ".id}";
    }
    return checks;
  }

  static void add_resource(std::string& list, const std::string& name, const std::string& members) {
    list.append(list.empty() ? "      " : ",\n      ")
        .append(in_quotes(name) + ": {" + members)
        .append(R"(, "lifecycle": {"create_before_destroy": true}})");
  }

  [[nodiscard]] std::string health_check(std::size_t cluster) const {
    const Endpoint& endpoint = dns_.endpoints[cluster];
    return std::string(R"("type": "TCP", )") +
           (endpoint.is_name() ? "\"fqdn\": " : "\"ip_address\": ") + in_quotes(endpoint.value) +
           ", \"port\": " + std::to_string(options_.health_port) +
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
  Route53Records<> records_;
  std::map<std::string, std::string> addresses_; ///< By name: its resources so far, as JSON.
};

} // namespace gwplace::detail::output

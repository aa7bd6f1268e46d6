// A file in Terraform's JSON syntax, and what it does to the name that an earlier one serves.
//
// Terraform deletes what an earlier file had and this one lacks. `create_before_destroy` makes it
// build the new resources, switch to them, and only then delete the old ones.
#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/output/detail/dns/dns_export.hpp"
#include "gwplace/output/detail/dns/route53_zone.hpp"

namespace gwplace::detail::output {

/// Unique to a name and an id, since no label has an underscore.
GWPLACE_LAZY std::string terraform_name(std::string name, const std::string& id) {
  std::replace(name.begin(), name.end(), '.', '_');
  return "gwplace_" + name + (id.empty() ? "" : "__") + id;
}

GWPLACE_LAZY class TerraformFile {
public:
  void add(const char* kind, const std::string& name, const std::string& members) {
    std::string& list = resources_[kind];
    list.append(list.empty() ? "      " : ",\n      ")
        .append(in_quotes(name) + ": {" + members)
        .append(R"(, "lifecycle": {"create_before_destroy": true}})");
  }

  [[nodiscard]] std::string text() const {
    std::string kinds;
    for (const auto& [kind, list] : resources_) {
      kinds.append(kinds.empty() ? "    " : ",\n    ").append(in_quotes(kind));
      kinds.append(": {\n").append(list).append("\n    }");
    }
    return "{\n  \"//\": " + in_quotes(export_mark) + ",\n  \"resource\": {\n" + kinds +
           "\n  }\n}\n";
  }

private:
  std::map<std::string, std::string> resources_; ///< By kind.
};

/// The name that clients ask for in an exported file.
struct ServedName {
  std::string kind{}; ///< Of the resource.
  std::string zone_id{};
  std::string name{}; ///< Empty if the file is damaged.
  std::string type{}; ///< Of a Route 53 record.

  [[nodiscard]] bool is_placeholder() const {
    return in_zone(name, DnsOptions{}.domain) || zone_id == TerraformOptions{}.zone_id ||
           zone_id == CloudflareOptions{}.zone_id;
  }
};

/// All other names lie under it, so it is the shortest.
GWPLACE_LAZY ServedName served_name(std::string_view text) {
  text.remove_prefix(text.starts_with("\xEF\xBB\xBF") ? 3 : 0);
  JsonOutline root;
  ServedName served;
  if (!root.read(text)) {
    return served;
  }
  for (const char* kind : {"aws_route53_record", "cloudflare_load_balancer"}) {
    for (const JsonOutline& resource : root["resource"][kind].parts) {
      const std::string name(resource["name"].string());
      if (served.name.empty() || name.size() < served.name.size()) {
        served = {kind, std::string(resource["zone_id"].string()), name,
                  std::string(resource["type"].string())};
      }
    }
  }
  return served;
}

/// Fails the export if replacing the `previous` files would leave clients without an answer. A new
/// type only makes the apply fail, so that is a warning.
GWPLACE_LAZY void guard_served_name(DnsExport<>& dns, const ServedName& next,
                                    const std::vector<OutputFile>& previous) {
  for (const OutputFile& file : previous) {
    const ServedName earlier = served_name(file.text);
    const bool stays =
        earlier.kind == next.kind && earlier.zone_id == next.zone_id && earlier.name == next.name;
    if (earlier.is_placeholder() || (stays && earlier.type == next.type)) {
      continue;
    }
    std::string text = "the earlier file is damaged, so Terraform may delete a name that it served";
    if (stays) {
      text = "Terraform changes records one by one, and so cannot turn those of " + earlier.name +
             " from " + earlier.type + " into " + next.type;
    } else if (!earlier.name.empty()) {
      text = "Terraform would delete " + earlier.name + named(" from the zone", earlier.zone_id) +
             ", where clients may still ask for it";
    }
    dns.result.holds = dns.result.holds && stays;
    add_note(dns.result,
             warning_note("live_name_changed",
                          text + "; keep " + file.path.string() +
                              " as it was applied, export another --name to another file beside "
                              "it, and delete the first once its clients have moved"));
  }
}

} // namespace gwplace::detail::output

// What the DNS exports share: the routing, the names and endpoints, and the order of the steps.
#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/output/detail/dns/addresses.hpp"
#include "gwplace/output/detail/dns/dns_routing.hpp"

namespace gwplace::detail::output {

/// The label of the set for clients that match no region.
inline constexpr const char* unmatched_label = "unmatched";

struct Endpoint {
  std::string value{}; ///< An address, or a host name without its final dot.
  std::string type{};  ///< `A`, `AAAA` or `CNAME`

  [[nodiscard]] bool is_name() const { return type == "CNAME"; }
};

/// Gathers in `faults` whatever no DNS server would take; the target adds its own, and throws.
GWPLACE_LAZY class DnsExport {
public:
  DnsExport(const Deployment& deployment, const DnsOptions& options,
            const std::vector<std::string>& drain)
      : view(deployment.view), rollout(deployment, drain),
        routing(deployment, rollout, options, result), domain(read_host_name(options.domain)),
        host(options.name + "." + domain), ttl_seconds(options.ttl_seconds),
        region_labels(view.regions.size()), cluster_labels(view.clusters.size()),
        endpoints(view.clusters.size()) {
    read_options(options);
    faults.throw_if_any();
    read_regions();
    read_clusters();
    fail_for_placeholders("endpoint");
    fail_for_shared_endpoints();
  }

  /// A cluster as an answer.
  [[nodiscard]] Choice answer(const Portion& portion, bool checked) const {
    return {Choice::Kind::cluster, cluster_labels[portion.cluster], portion.cluster, checked,
            portion.share};
  }

  void require_name_fits(const std::string& name) {
    if (name.size() > 253 && !std::exchange(name_too_long_, true)) {
      faults.add(named("the domain", domain), "domain", domain,
                 named("it takes the record", name) + " over 253 characters");
    }
  }

  /// If there are any `names`, the files are not safe to apply, for this reason.
  void fail_for(Note warning, const std::vector<std::string>& names) {
    result.holds = result.holds && names.empty();
    tell_of(result, std::move(warning), names);
  }

  /// Fails the export if a running cluster marks this column as a stand-in.
  void fail_for_placeholders(const std::string& column) {
    std::vector<std::string> ids;
    for (const std::size_t j : routing.running) {
      if (any_of(view.clusters[j].placeholder.value_or(std::vector<std::string>{}),
                 [&](const std::string& marked) { return lower_cased(marked) == column; })) {
        ids.push_back(view.clusters[j].id);
      }
    }
    fail_for(warning_note("placeholder_exported",
                          "the files have a placeholder for " + column +
                              "; put in your own, and take it out of the placeholder column of"),
             ids);
  }

  /// Warns of the regions in `untold` whose clients `tree` could send where they may not go.
  void warn_of_residency(const std::vector<std::size_t>& untold, const Choice& tree) {
    std::vector<std::string> ids;
    for (const std::size_t i : untold) {
      if (routing.breaks_residency(i, tree)) {
        ids.push_back(view.regions[i].id);
      }
    }
    fail_for(
        warning_note("residency_broken",
                     "served as unmatched clients, and so also by clusters that they do not allow"),
        ids);
  }

  /// Puts the switch of DNS between growing and shrinking.
  void add_steps(ApplyStep dns) {
    const std::vector<std::string> drained = rollout.drained();
    result.steps = {
        {"grow, as 'gwplace export kustomize' or 'helm' says, and go on only if that succeeds",
         {"sh OVERLAYS/rollout.sh grow"}},
        std::move(dns),
        {"wait until cached answers have expired, and longer if clients keep connections open",
         {"sleep " + std::to_string(2 * ttl_seconds)}},
        {"shrink" + std::string(drained.empty() ? "" : ", and so drain " + some_of(drained)),
         {"sh OVERLAYS/rollout.sh shrink"}}};
  }

  Export result;
  Faults<> faults;
  const View& view;
  Rollout<> rollout;
  DnsRouting<> routing;
  std::string domain;
  std::string host; ///< `NAME.DOMAIN`
  int ttl_seconds;
  std::vector<std::string> region_labels;  ///< Of those that are served.
  std::vector<std::string> cluster_labels; ///< Of those that run.
  List<Endpoint> endpoints;                ///< Likewise.
  std::string address_type;                ///< `A` or `AAAA`; empty if all endpoints are names.
  bool has_names = false;                  ///< Whether any endpoint is a host name.

private:
  void read_options(const DnsOptions& options) {
    if (domain.empty()) {
      faults.add(named("the domain", options.domain), "domain", options.domain,
                 "it is not a full host name");
    } else if (domain == "gwplace.example") {
      add_note(result, warning_note("placeholder_option", named("the domain", domain) +
                                                              " is a placeholder; give your own"));
    }
    require_label(faults, "the name", options.name);
    faults.require("the records", "", "ttl_seconds", options.ttl_seconds,
                   {5, 86'400, false, "from 5 to 86,400"});
  }

  void read_regions() {
    IdLabels<> labels("region");
    for (std::size_t i = 0; i < view.regions.size(); ++i) {
      const std::string& id = view.regions[i].id;
      if (routing.regions[i].is_served()) {
        region_labels[i] = labels.add(id, faults);
      } else if (i == routing.default_region) {
        faults.add(named("region", id), "id", id, "it is the default, but no cluster serves it");
      }
      if (region_labels[i] == unmatched_label) {
        faults.add(named("region", id), "id", id, "this name is kept for clients of no region");
      }
    }
  }

  void read_clusters() {
    IdLabels<> labels("cluster");
    std::string first;
    for (const std::size_t j : routing.running) {
      const Cluster<>& cluster = view.clusters[j];
      const std::string given = cluster.endpoint.value_or("");
      const auto refuse = [&](const std::string& why) {
        faults.add(named("cluster", cluster.id), "endpoint", given, why);
      };
      cluster_labels[j] = labels.add(cluster.id, faults);
      const auto address = read_address(given);
      endpoints[j] = address ? Endpoint{given, address->size() == 32 ? "A" : "AAAA"}
                             : Endpoint{read_host_name(given), "CNAME"};
      if (given.empty()) {
        refuse("endpoint is missing; give an IP address or a host name");
      } else if (endpoints[j].value.empty()) {
        refuse(named("endpoint", given) + " is neither an IP address nor a full host name");
      } else if (!address) {
        has_names = true;
      } else if (first.empty()) {
        first = cluster.id;
        address_type = endpoints[j].type;
      } else if (endpoints[j].type != address_type) {
        refuse(named("endpoint", given) + named(" is of another kind than that of", first) +
               "; a client asks for IPv4 or for IPv6, so one split cannot hold both");
      }
    }
  }

  void fail_for_shared_endpoints() {
    std::map<std::string, std::vector<std::string>> users;
    for (const std::size_t j : routing.running) {
      const std::string& value = endpoints[j].value;
      users[read_address(value).value_or(value)].push_back(view.clusters[j].id);
    }
    for (const auto& endpoint : users) {
      if (endpoint.second.size() > 1) {
        fail_for(warning_note("shared_endpoint",
                              "these clusters have the same endpoint, so DNS can neither split "
                              "traffic between them nor use one as another's backup"),
                 endpoint.second);
      }
    }
  }

  bool name_too_long_ = false;
};

} // namespace gwplace::detail::output

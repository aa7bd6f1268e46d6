// The options of the DNS exports: gdnsd.hpp, route53.hpp, terraform.hpp and cloudflare.hpp. See
// docs/how-to/export.md.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "gwplace/output/export.hpp"

namespace gwplace {

/// What all DNS exports share. Clients ask for `NAME.DOMAIN`; each region's own split is at
/// `REGION.NAME.DOMAIN`.
struct DnsOptions {
  std::string domain = "gwplace.example"; ///< The zone. The default is a placeholder.
  std::string name = "gw";                ///< Within the zone.
  int ttl_seconds = 60;                   ///< Of the answers, from 5 to 86,400.
  /// Export this period of a free plan. Default: the mean of all, weighted by demand.
  std::optional<std::string> period{};
  /// Export the routing after the loss of this failure domain.
  std::optional<std::string> failure{};
  /// Clients that match no region are served as this one. Default: spread by capacity, over the
  /// clusters that every region allows.
  std::optional<std::string> default_region{};
};

/// How a `HealthCheck` reaches an endpoint.
enum class HealthProtocol {
  tcp,  ///< It only opens the port.
  http, ///< It asks for `path`.
  https ///< The same, over TLS.
};

/// How each endpoint is tested. A port stays open behind a load balancer whose gateways are dead,
/// so prefer a path. Certificates are not verified.
struct HealthCheck {
  HealthProtocol protocol = HealthProtocol::tcp; ///< A path needs `http` or `https`.
  std::string path{};                            ///< For HTTP and HTTPS. Default: `/`.
  std::string host{}; ///< The host that is asked for. Default: the endpoint.
};

/// For `export_gdnsd`.
struct GdnsdOptions {
  DnsOptions dns{}; ///< The names, and which routing is exported.
  /// The zone's NS records, outside the zone. Without any, a placeholder is written.
  std::vector<std::string> name_servers{};
  /// The port that gdnsd tests on each endpoint. Default: 443, or 80 for HTTP. By default there are
  /// no TCP tests for a plan that provides for no loss.
  std::optional<int> health_port{};
  /// A dead cluster loses its answers within this time. Default: 30.
  std::optional<int> detect_seconds{};
  HealthCheck health{}; ///< How each endpoint is tested.
};

/// For `export_route53`.
struct Route53Options {
  DnsOptions dns{};                     ///< The names, and which routing is exported.
  std::string zone_id = "ZPLACEHOLDER"; ///< Of the hosted zone, which the aliases must name.
  /// Further clusters for the last step to drain, beside those that have `current_replicas`.
  std::vector<std::string> drain{};
  /// What the zone holds now, so that records of earlier exports can be deleted: the output of
  /// `aws route53 list-resource-record-sets`, or the batches that were applied, in order.
  std::vector<OutputFile> previous{};
  std::string file = "batch.json"; ///< Further batches get `-2`, `-3` before the extension.
};

/// For `export_terraform`.
struct TerraformOptions {
  DnsOptions dns{};                     ///< The names, and which routing is exported.
  std::string zone_id = "ZPLACEHOLDER"; ///< Of the hosted zone.
  int health_port = 443;                ///< The port that Route 53 tests on each endpoint.
  int detect_seconds = 30;              ///< A dead cluster loses its answers within about this.
  HealthCheck health{};                 ///< How each endpoint is tested.
  /// The file that this one replaces. The export does not hold if it takes that one's name away.
  std::vector<OutputFile> previous{};
};

/// For `export_cloudflare`.
struct CloudflareOptions {
  DnsOptions dns{};                              ///< The names, and which routing is exported.
  std::string account_id = std::string(32, '0'); ///< The default is a placeholder.
  std::string zone_id = std::string(32, '0');    ///< Likewise.
  int health_port = 443;   ///< The port that Cloudflare tests on each endpoint.
  int detect_seconds = 30; ///< A dead cluster loses its answers within about this.
  HealthCheck health{};    ///< How each endpoint is tested.
  /// Cloudflare's regions that test the endpoints. Its basic plan has one.
  std::vector<std::string> check_regions{"ENAM"};
  std::vector<OutputFile> previous{}; ///< As in `TerraformOptions`.
};

/// The name of the change batch at this position, from 0. `first` is `Route53Options::file`.
[[nodiscard]] inline std::string route53_batch_name(const std::filesystem::path& first,
                                                    std::size_t position) {
  return first.stem()
      .string()
      .append(position == 0 ? "" : "-" + std::to_string(position + 1))
      .append(first.extension().string());
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"

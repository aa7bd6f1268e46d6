#pragma once

#include "gwplace/output/detail/dns/cloudflare_writer.hpp"
#include "gwplace/output/detail/dns/gdnsd_writer.hpp"
#include "gwplace/output/detail/dns/route53_batches.hpp"
#include "gwplace/output/detail/dns/terraform_writer.hpp"
#include "gwplace/output/dns.hpp"

namespace gwplace::detail::output {

GWPLACE_INLINE Export write_gdnsd(const Deployment& deployment, const GdnsdOptions& options) {
  return GdnsdWriter<>(deployment, options).run();
}

GWPLACE_INLINE Export write_route53(const Deployment& deployment, const Route53Options& options) {
  return BatchWriter<>(deployment, options).run();
}

GWPLACE_INLINE Export write_terraform(const Deployment& deployment,
                                      const TerraformOptions& options) {
  return TerraformWriter<>(deployment, options).run();
}

GWPLACE_INLINE Export write_cloudflare(const Deployment& deployment,
                                       const CloudflareOptions& options) {
  return CloudflareWriter<>(deployment, options).run();
}

} // namespace gwplace::detail::output

// The DNS exports on the plain form of a plan. See docs/how-to/export.md.
#pragma once

#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/output/dns_options.hpp"

namespace gwplace::detail::output {

GWPLACE_INLINE Export write_gdnsd(const Deployment& deployment, const GdnsdOptions& options);
GWPLACE_INLINE Export write_route53(const Deployment& deployment, const Route53Options& options);
GWPLACE_INLINE Export write_terraform(const Deployment& deployment,
                                      const TerraformOptions& options);
GWPLACE_INLINE Export write_cloudflare(const Deployment& deployment,
                                       const CloudflareOptions& options);

} // namespace gwplace::detail::output

#ifndef GWPLACE_COMPILED
#include "gwplace/output/dns.ipp"
#endif

// The sheets of a new folder, with comments for someone who has not read the manual.
#pragma once

#include <sstream>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/draft/draft_options.hpp"
#include "gwplace/io/csv.hpp"

namespace gwplace::detail::draft {

inline constexpr std::string_view clusters_comment =
    R"(# The places where a gateway could run. Delete those that you would not use; add any other.
# fixed_cost: a month for an open cluster. replica_cost: a month for each replica.
# replica_rps: the requests a second that one replica carries. max_replicas: the most there may be.
# endpoint: the address or host name that DNS gives out. Nothing answers at 192.0.2.x.
# For a Route 53 change batch to fail over, add a column named health_check_id.
# placeholder: what still holds stand-ins, here or in regions.csv. Results say so until it is empty.
)";

inline constexpr std::string_view regions_comment =
    R"(# The sources of traffic. Each country stands at its centre of population.
# rps: requests a second at the peak. sla_ms: the longest round trip that it accepts.
# geo_codes: how Route 53 tells its clients. cidrs: how gdnsd does.
# The cidrs are stand-ins that match no client: put in your own before you deploy gdnsd.
# To keep a country's traffic within some countries or providers, add a column named allowed.
)";

inline constexpr std::string_view demand_comment =
    "# Requests a second in each period. These replace the rps in regions.csv.\n";

inline constexpr std::string_view settings_comment =
    R"(# A flag of the same name overrides each of these.
# survive: none, cluster or provider. All traffic is still served after the loss of any one.
# routing: steady has one set of weights with backups, as DNS needs; free changes them at will.
# latency_model: estimates each round trip that measured.csv does not give.
# headroom: the usable share of a replica. It is 0.8 unless you add a row for it.
)";

/// Latency has no sheet: the settings name the model that gives it. `of_limits` has a comment on
/// each country that needs a longer limit.
GWPLACE_LAZY std::vector<OutputFile>
files_of(const DraftOptions& options, const Instance<>& instance, const std::string& of_limits) {
  std::vector<OutputFile> files;
  emit_sheets(records_of(instance), view_of(instance),
              [&](Sheet sheet, bool needed, const SheetWriter& write) {
                if (!needed || sheet == Sheet::latency) {
                  return;
                }
                std::ostringstream text;
                text.exceptions(std::ios::badbit);
                if (sheet == Sheet::regions) {
                  text << regions_comment
                       << (options.traffic ? ""
                                           : "# These three are examples with invented traffic.\n")
                       << of_limits;
                } else {
                  text << (sheet == Sheet::clusters ? clusters_comment
                           : sheet == Sheet::demand ? demand_comment
                                                    : settings_comment);
                }
                write(text);
                if (sheet == Sheet::settings) {
                  text << "latency_model," << to_string(options.latency_model) << '\n';
                }
                files.push_back({file_name(sheet), text.str()});
              });
  return files;
}

} // namespace gwplace::detail::draft

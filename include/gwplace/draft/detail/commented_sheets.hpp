// The sheets of a new folder, with comments for someone who has not read the manual.
#pragma once

#include <sstream>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/draft/detail/defaults.hpp"
#include "gwplace/io/csv.hpp"
#include "gwplace/io/detail/csv/csv_output.hpp"

namespace gwplace::detail::draft {

inline constexpr std::string_view clusters_comment =
    R"(# The places where a gateway could run. Delete those that you would not use; add any other.
# fixed_cost: a month for an open cluster. replica_cost: a month for each replica.
# replica_rps: the requests a second that one replica carries. max_replicas: the most there may be.
# egress_per_gb: the price of a GB sent to clients. It counts with response_kb in regions.csv.
# endpoint: the address or host name that DNS gives out. Nothing answers at 192.0.2.x.
# For a Route 53 change batch to fail over, add a column named health_check_id.
# placeholder: what still holds stand-ins, here or in regions.csv. Results say so until it is empty.
)";

inline constexpr std::string_view regions_comment =
    R"(# The sources of traffic. Each country stands at its centre of population.
# rps: requests a second at the peak. sla_ms: the longest round trip that it accepts.
# response_kb: the mean size of a response. While it is 0, egress is not in the bill.
# geo_codes: how Route 53 tells its clients. cidrs: how gdnsd does.
# The cidrs are stand-ins that match no client: put in your own before you deploy gdnsd.
# To keep a country's traffic within some countries or providers, add a column named allowed.
)";

inline constexpr std::string_view demand_comment =
    "# Requests a second in each period. These replace the rps in regions.csv.\n";

inline constexpr std::string_view domains_comment =
    R"(# The clusters of one city may fail together. Under the name failure_domains.csv, this file
# makes a plan survive the loss of each city, so that no backup is in its cluster's own city.
# If you delete a cluster from clusters.csv, delete it here too.
)";

/// Every default has a row, even where it is the library's own, and a line on why.
GWPLACE_LAZY std::string settings_sheet(const DraftOptions& options, const Settings<>& settings,
                                        double bill) {
  std::string comments = "# A flag of the same name overrides each of these.\n";
  std::string rows = "setting,value\n";
  const auto add = [&](const char* name, std::string_view value, const std::string& why) {
    comments.append("# ").append(name).append(": ").append(why).append("\n");
    rows.append(name).append(",").append(value).append("\n");
  };
  add("survive", words_of(settings.survive)[static_cast<std::size_t>(settings.survive)],
      "none, cluster or provider. All traffic is still served after the loss of any one.");
  add("routing", "steady",
      "steady has one set of weights with backups, as DNS needs; free changes them at will.");
  add("latency_model", to_string(options.latency_model),
      "estimates each round trip that measured.csv does not give.");
  add("headroom", csv_number(settings.headroom),
      "the usable share of a replica. The rest is for peaks above those that were seen.");
  add("failover_headroom", csv_number(settings.failover_headroom.value_or(settings.headroom)),
      "the same after a loss, which is rare and so may use more.");
  add("zones", std::to_string(settings.zones),
      "a cluster has equal replicas in each, and survives the loss of one. 1 means no zones." +
          (normal_headroom(settings) < settings.headroom
               ? "\n#   To leave room for that, normal traffic fills at most " +
                     words::percent(normal_headroom(settings), 0) + " of a replica."
               : std::string()));
  add("min_share", csv_number(settings.min_share),
      "the least weight of a route or a backup, since DNS cannot split traffic finely.");
  add("latency_price", csv_number(settings.latency_price),
      "the monthly worth of 1 ms of mean latency, which keeps traffic near. It is not billed." +
          (options.latency_price ? ""
                                 : "\n#   It is " + words::percent(price_of_a_ms) +
                                       " of a bill of about " + words::quantity(roughly(bill)) +
                                       ". Scale it with the bill when you put in other prices."));
  add("time_limit", csv_cell(solve_defaults_of(options).time_limit),
      "seconds for a solve. A good plan comes quickly, but its proof may never end.");
  add("gap", csv_cell(solve_defaults_of(options).gap),
      "a solve ends once no plan can be cheaper by more than this share.");
  return comments + rows;
}

GWPLACE_LAZY std::string sheet_text(std::string_view comments, const SheetWriter& write) {
  std::ostringstream text;
  text.exceptions(std::ios::badbit);
  text << comments;
  write(text);
  return text.str();
}

/// Latency has no sheet: the settings name the model that gives it. `of_limits` has a comment on
/// each country that needs a longer limit, and `bill` is the estimate behind the price of latency.
GWPLACE_LAZY std::vector<OutputFile> files_of(const DraftOptions& options,
                                              const Instance<>& instance,
                                              const std::string& of_limits, double bill) {
  const std::string of_regions =
      std::string(regions_comment) +
      (options.traffic ? "" : "# These three are examples with invented traffic.\n") + of_limits;
  std::vector<OutputFile> files;
  emit_sheets(records_of(instance), view_of(instance),
              [&](Sheet sheet, bool needed, const SheetWriter& write) {
                if (needed && sheet != Sheet::latency && sheet != Sheet::settings) {
                  const std::string_view comments = sheet == Sheet::clusters  ? clusters_comment
                                                    : sheet == Sheet::regions ? of_regions
                                                    : sheet == Sheet::demand  ? demand_comment
                                                                              : domains_comment;
                  files.push_back({file_name(sheet), sheet_text(comments, write)});
                }
              });
  files.push_back({file_name(Sheet::settings), settings_sheet(options, instance.settings(), bill)});
  return files;
}

/// A sheet that is read once it is renamed.
GWPLACE_LAZY OutputFile example_of(const std::vector<FailureDomain<>>& cities) {
  return {file_name(Sheet::failure_domains) + ".example",
          sheet_text(domains_comment, [&](std::ostream& out) { write_records(out, cities); })};
}

} // namespace gwplace::detail::draft

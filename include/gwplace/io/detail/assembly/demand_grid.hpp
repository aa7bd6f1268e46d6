// Demand under a file's own labels, and how it joins an instance's regions.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/io/detail/assembly/instance_draft.hpp"
#include "gwplace/io/detail/meaning/dimensions.hpp"
#include "gwplace/io/detail/review/plausibility.hpp"

namespace gwplace::detail {

inline constexpr double no_demand = -1;

struct DemandGrid {
  Labels<> regions;
  std::vector<std::size_t> lines; ///< By region: where it first stands.
  Labels<> periods;
  std::vector<std::vector<double>> rps; ///< By region, then period; `no_demand` for a gap.

  GWPLACE_LAZY std::size_t add_region(std::string_view label, std::size_t line) {
    const std::size_t i = regions.add(label);
    lines.resize(regions.size(), line);
    rps.resize(regions.size());
    return i;
  }

  GWPLACE_LAZY void require_in_limit(std::size_t rows, const std::string& file, std::size_t line,
                                     const ReadLimits& limits) const {
    if (periods.size() > 0 && rows > limits.max_samples / periods.size()) {
      refuse_past(file, line, "demands", limits.max_samples, "max_samples");
    }
  }

  GWPLACE_LAZY [[nodiscard]] std::vector<double> totals() const {
    std::vector<double> sums(rps.size());
    for (std::size_t i = 0; i < rps.size(); ++i) {
      for (const double value : rps[i]) {
        sums[i] += std::max(value, 0.0);
      }
    }
    return sums;
  }
};

/// Says how the labels were matched, and how much of the traffic has no region. Returns the labels
/// that have none.
GWPLACE_LAZY std::vector<std::string> remark_on_regions(const std::vector<std::string>& labels,
                                                        const std::vector<double>& totals,
                                                        const std::vector<std::size_t>& positions,
                                                        const Labels<>& ids,
                                                        const std::string& file, ReadLog<>& log) {
  note_loose_matches(labels, positions, ids, "region", file, log);
  std::vector<std::size_t> order;
  double all = 0;
  double lost = 0;
  for (std::size_t k = 0; k < labels.size(); ++k) {
    if (positions[k] == none && names_a_sum(labels[k])) {
      log.note("sum_left_out", file, "left out " + shown(labels[k]) + ", as a sum of the regions");
      continue;
    }
    all += totals[k];
    if (positions[k] == none) {
      lost += totals[k];
      order.push_back(k);
    }
  }
  sort_stably(order, [&](std::size_t a, std::size_t b) { return totals[a] > totals[b]; });
  std::vector<std::string> strangers;
  strangers.reserve(order.size());
  for (const std::size_t k : order) {
    strangers.push_back(labels[k]);
  }
  if (!strangers.empty()) {
    log.warn("demand_left_out", file,
             "left out the demand of " + how_many(strangers.size(), "region") +
                 " that the instance lacks: " + listed(strangers) + "; that is " +
                 words::percent(all > 0 ? lost / all : 0) + " of the traffic" +
                 nearest_hint(strangers[0], ids.names()));
  }
  return strangers;
}

/// A gap is no zero. It is refused, or takes the region's peak if partial data is allowed.
GWPLACE_LAZY void close_gaps(DemandGrid& grid, const std::vector<std::string>& strangers,
                             const std::string& file, const ReadOptions& options, ReadLog<>& log) {
  std::size_t filled = 0;
  for (std::size_t i = 0; i < grid.rps.size(); ++i) {
    std::vector<double>& row = grid.rps[i];
    const double peak = row.empty() ? no_demand : *std::max_element(row.begin(), row.end());
    for (std::size_t p = 0; p < row.size() && !log.full(file); ++p) {
      if (row[p] == no_demand && options.allow_partial && peak != no_demand) {
        row[p] = peak;
        ++filled;
      } else if (row[p] == no_demand) {
        const std::string item = named("region", grid.regions[i]);
        std::string hint = nearest_hint(grid.regions[i], strangers, "unused label");
        if (hint.empty() && !strangers.empty()) {
          hint = ", and is none of the unused labels " + listed(strangers);
        }
        log.add({item + " has no demand in period " + shown(grid.periods[p]) +
                     "; write 0 if it is idle" +
                     (peak != no_demand ? ", or give --allow-partial to take its peak" : hint),
                 item, grid.periods[p], "", file, grid.lines[i]});
        break;
      }
    }
  }
  if (filled > 0) {
    log.warn("gaps_filled", file, "filled " + how_many(filled, "gap") + " with the region's peak");
  }
}

/// Gives the draft its periods. Every region needs a value in every one.
GWPLACE_LAZY void join_demand(DemandGrid given, const std::string& file, InstanceDraft<>& draft) {
  given.require_in_limit(draft.regions.size(), file, 0, draft.options.limits);
  const std::size_t periods = given.periods.size();
  const std::vector<std::size_t> positions = draft.regions.match_all(given.regions.names());
  const auto strangers = remark_on_regions(given.regions.names(), given.totals(), positions,
                                           draft.regions, file, draft.log);
  DemandGrid grid{
      draft.regions, std::vector<std::size_t>(draft.regions.size()), std::move(given.periods), {}};
  grid.rps.assign(draft.regions.size(), std::vector<double>(periods, no_demand));
  for (std::size_t k = 0; k < positions.size(); ++k) {
    const std::size_t i = positions[k];
    for (std::size_t p = 0; i != none && p < given.rps[k].size(); ++p) {
      grid.lines[i] = given.lines[k];
      if (given.rps[k][p] != no_demand &&
          std::exchange(grid.rps[i][p], given.rps[k][p]) != no_demand) {
        const std::string item = named("region", draft.regions[i]);
        draft.log.add({item + " is repeated, as " + shown(given.regions[k]), item, "region",
                       given.regions[k], file, given.lines[k]});
        break;
      }
    }
  }
  close_gaps(grid, strangers, file, draft.options, draft.log);
  review_demand(grid.regions.names(), grid.periods.names(), grid.rps, 100, file, draft.log);
  for (std::size_t p = 0; p < periods; ++p) {
    Period<>& period = draft.records.periods.emplace_back();
    period.name = grid.periods[p];
    if (names_a_sum(period.name)) {
      draft.log.warn(
          "doubtful_period", file,
          shown(period.name) +
              " was read as a period that the fleet must serve; remove it if it sums the others");
    } else if (periods > 1 && periods < 24 && names_a_statistic(period.name)) {
      draft.log.warn("doubtful_period", file,
                     shown(period.name) +
                         " is a statistic, but was read as a period; choose the column that the "
                         "fleet must serve with --demand-column NAME");
    }
    period.demand.reserve(grid.rps.size());
    for (std::size_t i = 0; i < grid.rps.size(); ++i) {
      period.demand.push_back({draft.regions[i], grid.rps[i][p]});
    }
  }
}

/// Without an instance, every label but a sum is a region.
GWPLACE_LAZY DemandTable to_demand_table(const DemandGrid& given, const std::string& file,
                                         const ReadOptions& options, ReadLog<>& log) {
  log.throw_if_any();
  DemandGrid grid{{}, {}, given.periods, {}};
  for (std::size_t k = 0; k < given.rps.size(); ++k) {
    if (names_a_sum(given.regions[k]) && given.rps.size() > 1) {
      log.note("sum_left_out", file,
               "left out " + shown(given.regions[k]) + ", as a sum of the regions");
    } else {
      const std::size_t i = grid.add_region(given.regions[k], given.lines[k]);
      grid.rps[i] = given.rps[k];
    }
  }
  if (grid.rps.empty()) {
    refuse_input(file, 0, "it has no demand");
  }
  close_gaps(grid, {}, file, options, log);
  review_options(options, log);
  log.throw_if_any();
  review_demand(grid.regions.names(), grid.periods.names(), grid.rps, 100, file, log);
  return with_notes(DemandTable{grid.regions.names(), grid.periods.names(), std::move(grid.rps)},
                    log.notes());
}

} // namespace gwplace::detail

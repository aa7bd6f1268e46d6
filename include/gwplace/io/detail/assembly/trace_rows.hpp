// Which of a trace's rows is each region's.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "gwplace/io/detail/assembly/demand_grid.hpp"

namespace gwplace::detail {

GWPLACE_LAZY Labels<> region_labels(const View& view) {
  Labels<> ids;
  for (const Region<>& region : view.regions) {
    ids.add(region.id);
  }
  return ids;
}

/// By region, the position of its label. `totals` is each label's traffic. Throws `InputError`
/// unless each region has exactly one.
GWPLACE_LAZY std::vector<std::size_t> trace_rows(const Labels<>& ids,
                                                 const std::vector<std::string>& labels,
                                                 const std::vector<double>& totals,
                                                 const std::string& file, ReadLog<>& log) {
  const std::vector<std::size_t> positions = ids.match_all(labels);
  const auto strangers = remark_on_regions(labels, totals, positions, ids, file, log);
  std::vector<std::size_t> rows(ids.size(), none);
  for (std::size_t k = 0; k < labels.size(); ++k) {
    const std::size_t i = positions[k];
    if (i != none && rows[i] != none) {
      const std::string item = named("region", ids[i]);
      log.add({"the trace has " + item + " twice, as " + shown(labels[rows[i]]) + " and " +
                   shown(labels[k]),
               item, "region", labels[k], file});
    } else if (i != none) {
      rows[i] = k;
    }
  }
  for (std::size_t i = 0; i < rows.size() && !log.full(file); ++i) {
    if (rows[i] == none) {
      const std::string item = named("region", ids[i]);
      std::string hint = nearest_hint(ids[i], strangers, "unused label");
      if (hint.empty() && !strangers.empty()) {
        hint = ", which is none of the unused labels " + listed(strangers) + "; --alias places one";
      }
      log.add({"the trace lacks " + item + (hint.empty() ? "; give it 0 if it was idle" : hint),
               item, "region", ids[i], file});
    }
  }
  log.throw_if_any();
  return rows;
}

} // namespace gwplace::detail

// Fills a table of pairs from a file's entries, of which some may be repeated measurements.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/detail/util/text.hpp"
#include "gwplace/io/detail/text/names.hpp"
#include "gwplace/io/detail/text/read_log.hpp"
#include "gwplace/model/pair_table.hpp"

namespace gwplace::detail {

/// From 0 to 100. Interpolates between ranks, as Prometheus's `quantile_over_time` does.
GWPLACE_LAZY double percentile_of(std::vector<double> values, double percentile) {
  std::sort(values.begin(), values.end());
  const double rank = percentile * static_cast<double>(values.size() - 1) / 100;
  const auto below = static_cast<std::size_t>(rank);
  return std::lerp(values[below], values[std::min(below + 1, values.size() - 1)],
                   rank - static_cast<double>(below));
}

/// One cell of a matrix, by the ids of its sides.
struct MatrixEntry {
  std::size_t row;
  std::size_t column;
  std::optional<double> value;
  bool estimated;
  std::optional<double> price = {};
  bool failed = false; ///< A probe got no answer.
};

struct FailedProbe {
  std::size_t row;
  std::size_t column;
};

inline constexpr const char* about_repeats =
    "; --repeats worst, or a percentile such as --repeats p95, combines them";

GWPLACE_LAZY class PairStore {
public:
  PairStore() = default;
  /// Without `percentile`, a pair may have only one value.
  PairStore(PairTable empty, std::optional<double> percentile)
      : table_(std::move(empty)), percentile_(percentile) {}

  List<FailedProbe> failed; ///< After `finish`, only of the pairs that have no value.

  /// Returns false if the pair has another value, and may not.
  bool add(const MatrixEntry& entry) {
    const auto earlier = table_.get(entry.row, entry.column);
    if (entry.failed) { // Another probe of the pair may have had an answer.
      failed.push_back({entry.row, entry.column});
      return true;
    }
    if (!earlier && entry.value) {
      table_.set(entry.row, entry.column, *entry.value, entry.estimated);
    } else if (earlier && entry.value && percentile_) {
      repeats_.try_emplace({entry.row, entry.column}, 1, *earlier)
          .first->second.push_back(*entry.value);
    }
    return !earlier || percentile_ || earlier == entry.value;
  }

  PairTable finish(const std::string& file, ReadLog<>& log) {
    const double percentile = percentile_.value_or(100);
    for (auto& [pair, values] : repeats_) {
      table_.set(pair.first, pair.second, percentile_of(std::move(values), percentile),
                 table_.estimated(pair.first, pair.second));
    }
    if (!repeats_.empty()) {
      log.note("repeats_combined", file,
               "took " +
                   (percentile == 100 ? "the worst" : "percentile " + exact_text(percentile)) +
                   " of the repeated measurements of " + how_many(repeats_.size(), "pair"));
    }
    if (!failed.empty()) {
      log.note("probes_failed", file,
               "took " + how_many(failed.size(), "failed probe") + " for no latency");
    }
    erase_where(failed, [&](const FailedProbe& pair) {
      return table_.get(pair.row, pair.column).has_value();
    });
    return std::move(table_);
  }

private:
  PairTable table_;
  std::optional<double> percentile_;
  std::map<std::pair<std::size_t, std::size_t>, std::vector<double>> repeats_;
};

/// Notes the pairs that have no latency.
GWPLACE_LAZY void count_gaps(const PairTable& table, const std::string& file, ReadLog<>& log,
                             std::string_view noun = "pair") {
  std::size_t gaps = 0;
  for (std::size_t i = 0; i < table.region_count(); ++i) {
    for (std::size_t j = 0; j < table.cluster_count(); ++j) {
      gaps += table.get(i, j) ? 0U : 1U;
    }
  }
  if (gaps > 0) {
    log.note("latency_missing", file,
             std::to_string(gaps) + " of " +
                 how_many(table.region_count() * table.cluster_count(), noun) +
                 (gaps == 1 ? " has no latency, and is" : " have no latency, and are") +
                 " unusable");
  }
}

} // namespace gwplace::detail

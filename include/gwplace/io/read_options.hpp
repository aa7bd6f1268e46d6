// What every reader takes.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <iosfwd>
#include <map>
#include <optional>
#include <string>

#include "gwplace/io/loaded.hpp"
#include "gwplace/model/stop_token.hpp"
#include "gwplace/synth/latency_model.hpp"

namespace gwplace {

/// A reader throws `InputError` as soon as its input passes one of these.
struct ReadLimits {
  std::uintmax_t max_file_bytes = 32'000'000'000; ///< Of one file.
  std::size_t max_row_bytes = 64'000'000;         ///< Of one CSV row, or of one JSON string.
  std::size_t max_records = 1'000'000;  ///< Clusters, regions or other records; CSV columns.
  std::size_t max_pairs = 500'000'000;  ///< Regions times clusters.
  std::size_t max_samples = 50'000'000; ///< Regions times periods; routes of a plan.
  std::size_t max_depth = 32;           ///< Of JSON lists and objects.
};

/// How to read files that leave something unsaid. The defaults suit what gwplace writes.
struct ReadOptions {
  /// Estimates from `lat` and `lon` each latency that the files do not give.
  std::optional<LatencyModel> latency_model{};
  /// `.` or `,`. By default each CSV file's own numbers show which it uses.
  std::optional<char> decimal_mark{};
  ReadLimits limits{}; ///< On the size of the input.
  /// A stop request makes the reader throw `Error`.
  StopToken stop_token{};
  /// The header that holds a field, where several fit or none does: `{{"latency_ms", "p95"}}`.
  std::map<std::string, std::string> columns{};
  /// Takes this percentile (100 is the worst) of a pair's repeated latencies, which are else
  /// refused.
  std::optional<double> repeats_percentile{};
  /// The latency of a region to the cluster of the same id, where none is given.
  std::optional<double> diagonal_ms{};
  /// The time over which a table of demand counts requests, where it does not say: `second`,
  /// `hour`, `5 min`, `7 days`, or `period` for the step between its times.
  std::optional<std::string> counts_per{};
  /// A gap in a region's demand takes its peak, with a warning. By default it is refused.
  bool allow_partial = false;
  /// The caller will set the demand, so a region needs no `rps`; without one it has 0.
  bool demand_follows = false;
  /// For traffic without an instance. Whole numbers without a unit are rates, unless their peak
  /// would pass this; they are then counts for each period.
  std::optional<double> counts_above_rps{};
  /// The zone of a CSV file's times, where it names none, or one that is ambiguous or unknown:
  /// `+05:30`, `JST` or `Europe/Paris`.
  std::optional<std::string> time_zone{};
  /// Whether `01/02/2026` in a CSV file is in February.
  std::optional<bool> day_first{};
  /// Of a CSV file with such a column, only the rows with this value are read: `{{"stat", "max"}}`.
  std::map<std::string, std::string> where{};
};

namespace detail {

/// What a reader's `source` is: a stream, or else a path.
struct Input {
  std::istream* stream = nullptr;
  std::filesystem::path path{};
};

GWPLACE_LAZY Input input_of(std::istream& stream) { return {&stream}; }
GWPLACE_LAZY Input input_of(const std::filesystem::path& path) { return {nullptr, path}; }

} // namespace detail
} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"

// What every reader takes and gives.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "gwplace/model/instance.hpp"
#include "gwplace/synth/latency_model.hpp"

namespace gwplace {

/// A reader throws `InputError` as soon as its input passes one of these.
struct ReadLimits {
  std::uintmax_t max_file_bytes = 32'000'000'000;
  std::size_t max_row_bytes = 64'000'000; ///< Of one CSV row, or of one JSON string.
  std::size_t max_records = 1'000'000;    ///< Clusters, regions or other records; CSV columns.
  std::size_t max_pairs = 500'000'000;    ///< Regions times clusters.
  std::size_t max_samples = 50'000'000;   ///< Regions times periods; routes of a plan.
  std::size_t max_depth = 32;             ///< Of JSON lists and objects.
};

struct ReadOptions {
  /// Estimates from `lat` and `lon` each latency that the files do not give.
  std::optional<LatencyModel> latency_model{};
  /// `.` or `,`. By default each CSV file's own numbers show which it uses.
  std::optional<char> decimal_mark{};
  ReadLimits limits{};
  /// A stop request makes the reader throw `Error`.
  std::stop_token stop_token{};
};

struct Loaded {
  Instance<> instance;
  /// What was assumed or passed over. Those that may change the answer come first, and start with
  /// `warning: `.
  std::vector<std::string> notes;
};

} // namespace gwplace

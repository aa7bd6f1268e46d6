// Demand from a saved response of Prometheus's `query` or `query_range`; needs nlohmann/json
// (`gwplace::json`). The query must give requests a second, in series with a region.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <filesystem>
#include <istream>

#include <nlohmann/json.hpp>

#include "gwplace/io/csv.hpp"
#include "gwplace/io/demand_series.hpp"

namespace gwplace {

/// For `with_percentile_demand` and `with_period_demand`.
struct DemandOptions {
  /// A region without a series keeps the instance's `rps`, with a warning. By default it is
  /// refused.
  bool keep_missing = false;
};

namespace detail {
GWPLACE_JSON_INLINE DemandSeries parse_series(const Input& input, const PrometheusOptions& options);
} // namespace detail

/// Reads a saved response of `query` or `query_range`. `source` is a path or a `std::istream`.
/// Throws `InputError`.
template <class Source = std::filesystem::path>
[[nodiscard]] DemandSeries read_prometheus(Source&& source, const PrometheusOptions& options = {}) {
  return detail::parse_series(detail::input_of(source), options);
}

/// Traffic without an instance, from a Prometheus response or else as `read_demand_table` reads it.
/// A response gives a period for each time, as `with_period_demand` does. Series that have
/// just one label are named by it.
[[nodiscard]] GWPLACE_JSON_API DemandTable read_traffic(const std::filesystem::path& file,
                                                        const ReadOptions& table = {},
                                                        const PrometheusOptions& response = {});

/// Sets each region's `rps` to a percentile (0 to 100) of its samples, and drops any periods.
/// Throws `InputError` for a region without a series.
[[nodiscard]] GWPLACE_JSON_API Loaded with_percentile_demand(const Instance<>& instance,
                                                             const DemandSeries& series,
                                                             double percentile,
                                                             const DemandOptions& options = {});

/// The same, of the instance's own periods. Throws `InputError` if it has none.
[[nodiscard]] GWPLACE_JSON_API Loaded with_percentile_demand(const Instance<>& instance,
                                                             double percentile);

/// Replaces the periods with one for each time, named in UTC by its start: a sample ends its
/// period. Where partial data was allowed, a gap takes the region's peak. Throws `InputError` for a
/// region without a series.
[[nodiscard]] GWPLACE_JSON_API Loaded with_period_demand(const Instance<>& instance,
                                                         const DemandSeries& series,
                                                         const DemandOptions& options = {});

} // namespace gwplace

#ifndef GWPLACE_COMPILED_JSON
#include "gwplace/io/prometheus.ipp"
#endif

#include "gwplace/detail/util/restore_macros.inc"

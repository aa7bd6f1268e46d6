// A dense matrix of latencies or route costs.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "gwplace/detail/util/list.hpp"
#include "gwplace/model/errors.hpp"

namespace gwplace {

/// A dense matrix, with a row a region and a column a cluster, in the instance's order. Members
/// throw `InputError` for a cell outside it.
class PairTable {
public:
  PairTable() = default; ///< No rows and no columns.
  /// Every cell starts empty.
  PairTable(std::size_t regions, std::size_t clusters)
      : regions_(regions), clusters_(clusters), values_(regions * clusters),
        states_(regions * clusters, State::empty) {}

  /// The number of rows.
  [[nodiscard]] std::size_t region_count() const noexcept { return regions_; }
  /// The number of columns.
  [[nodiscard]] std::size_t cluster_count() const noexcept { return clusters_; }

  /// Fills a cell. The value is checked only when an `Instance` takes the table.
  void set(std::size_t region, std::size_t cluster, double value, bool estimated = false) {
    const std::size_t at = cell(region, cluster);
    values_[at] = value;
    states_[at] = estimated ? State::estimated : State::given;
  }

  /// Empties a cell. Without a latency, a pair is unusable.
  void erase(std::size_t region, std::size_t cluster) {
    const std::size_t at = cell(region, cluster);
    values_[at] = 0;
    states_[at] = State::empty;
  }

  /// Empty for a cell that was never set, or erased.
  [[nodiscard]] std::optional<double> get(std::size_t region, std::size_t cluster) const {
    const std::size_t at = cell(region, cluster);
    return states_[at] == State::empty ? std::nullopt : std::optional(values_[at]);
  }

  /// Whether the value comes from a model, not from a measurement.
  [[nodiscard]] bool estimated(std::size_t region, std::size_t cluster) const {
    return states_[cell(region, cluster)] == State::estimated;
  }

  bool operator==(const PairTable&) const = default;

private:
  enum class State : std::uint8_t { empty, given, estimated };

  [[nodiscard]] std::size_t cell(std::size_t region, std::size_t cluster) const {
    if (region >= regions_ || cluster >= clusters_) {
      refuse(region, cluster);
    }
    return region * clusters_ + cluster;
  }

  [[noreturn]] void refuse(std::size_t region, std::size_t cluster) const {
    throw InputError("cell (" + std::to_string(region) + ", " + std::to_string(cluster) +
                     ") is outside a table of " + std::to_string(regions_) + " regions by " +
                     std::to_string(clusters_) + " clusters");
  }

  std::size_t regions_ = 0;
  std::size_t clusters_ = 0;
  std::vector<double> values_;
  detail::List<State> states_;
};

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"

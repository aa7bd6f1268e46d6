// Demand classes: regions with the same eligible clusters, merged. Whether a flow exists depends on
// nothing finer. Building them is linear in the number of pairs.
#pragma once

#include <cmath>
#include <cstddef>
#include <unordered_map>
#include <utility>
#include <vector>

#include "gwplace/detail/util/bitset.hpp"
#include "gwplace/model/view.hpp"

namespace gwplace::detail {

/// The fewest replicas of `usable_rps` each that carry `rps`.
GWPLACE_LAZY double replicas_for(double rps, double usable_rps) {
  return std::ceil(rps / (usable_rps * (1 + capacity_slack)));
}

struct Network {
  List<Bitset> eligible;                   ///< By class.
  std::vector<std::vector<double>> demand; ///< By period, then class.
  double headroom = 1;

  /// The share of raw capacity that a flow may use.
  [[nodiscard]] double usable_share() const { return headroom * (1 + capacity_slack); }
};

/// Merges demand into classes as it is added.
GWPLACE_LAZY class NetworkBuilder {
public:
  NetworkBuilder(std::size_t periods, double headroom)
      : network_{{}, std::vector<std::vector<double>>(periods), headroom} {}

  /// Adds column `source` of `demand`. Returns its class, or `none` if it is all zero.
  std::size_t add(const Bitset& eligible, const std::vector<std::vector<double>>& demand,
                  std::size_t source) {
    bool idle = true;
    for (const std::vector<double>& period : demand) {
      idle = idle && period[source] == 0;
    }
    if (idle) {
      return none;
    }
    const std::size_t fresh = network_.eligible.size();
    const std::size_t at = classes_.try_emplace(eligible, fresh).first->second;
    if (at == fresh) {
      network_.eligible.push_back(eligible);
    }
    for (std::size_t p = 0; p < demand.size(); ++p) {
      network_.demand[p].resize(network_.eligible.size());
      network_.demand[p][at] += demand[p][source];
    }
    return at;
  }

  Network finish() && { return std::move(network_); }

private:
  Network network_;
  std::unordered_map<Bitset, std::size_t, Bitset::Hash> classes_;
};

/// The classes of normal operation, or of failures. `class_of` gets each region's class.
GWPLACE_LAZY Network make_network(const View& view, bool failure,
                                  std::vector<std::size_t>* class_of = nullptr) {
  NetworkBuilder<> builder(view.demand.size(), view.headroom(failure));
  Bitset eligible(view.clusters.size());
  for (std::size_t i = 0; i < view.regions.size(); ++i) {
    eligible.clear();
    for (std::size_t j = 0; j < view.clusters.size(); ++j) {
      if (view.eligible(i, j, failure)) {
        eligible.set(j);
      }
    }
    const std::size_t at = builder.add(eligible, view.demand, i);
    if (class_of != nullptr) {
      class_of->push_back(at);
    }
  }
  return std::move(builder).finish();
}

} // namespace gwplace::detail

// The clusters that an export must speak of: those that the plan runs, and those that it drains.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "gwplace/output/detail/export_text.hpp"

namespace gwplace::detail::output {

GWPLACE_LAZY struct Rollout {
  /// Throws `InputError` if a cluster in `drain` is unknown, or runs.
  Rollout(const Deployment& deployment, const std::vector<std::string>& drain)
      : view(deployment.view), capacity(raw_capacity(view, deployment.solution.counts)) {
    Faults<> faults;
    const Index<> index(view.clusters);
    std::vector<bool> listed(view.clusters.size());
    for (const std::string& id : drain) {
      const std::size_t j = index.find(id);
      if (j == none) {
        faults.add(named("cluster", id), "drain", id, "it is to be drained, but is unknown");
      } else if (runs(j)) {
        faults.add(named("cluster", id), "drain", id, "it is to be drained, but the plan uses it");
      } else {
        listed[j] = true;
      }
    }
    faults.throw_if_any();
    for (std::size_t j = 0; j < listed.size(); ++j) {
      if (deployment.solution.open[j] || view.runs_now(j) || listed[j]) {
        clusters.push_back(j);
      }
    }
  }

  [[nodiscard]] bool runs(std::size_t cluster) const { return capacity[cluster] > 0; }

  [[nodiscard]] std::vector<std::string> drained() const {
    std::vector<std::string> ids;
    for (const std::size_t j : clusters) {
      if (!runs(j)) {
        ids.push_back(view.clusters[j].id);
      }
    }
    return ids;
  }

  const View& view;
  std::vector<double> capacity;      ///< By cluster, before headroom.
  std::vector<std::size_t> clusters; ///< Those that the plan opens, and those that it drops.
};

} // namespace gwplace::detail::output

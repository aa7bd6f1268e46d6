// The highest loads that a steady routing puts on each site.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "gwplace/detail/methods/steady/paths.hpp"

namespace gwplace::detail {

/// What a site needs in one scenario.
struct Peak {
  std::size_t site;
  Scenario scenario;
  double need; ///< Capacity before headroom.
};

/// Finds the peaks of a routing, in time linear in its paths times the periods.
GWPLACE_LAZY class PeakFinder {
public:
  explicit PeakFinder(const PathNetwork<>& network)
      : network_(network), slot_(network.domains * network.sites(), none) {}

  /// For a fleet of fixed size, each site's busiest period under each failure that sends it
  /// anything. For one that autoscales, each site's worst failure in each period.
  const List<Peak>& peaks(const Weights& weights) {
    add_up(weights);
    const std::size_t m = network_.sites();
    const std::size_t periods = network_.periods;
    const bool scales = network_.stages > 1;
    peaks_.assign(scales ? m * periods : slots_.size(), {0, {}, -1});
    for (std::size_t s = 0; s < slots_.size(); ++s) {
      const auto [site, failure] = slots_[s];
      const double* const own = &loads_[site * periods];
      const double* const extra = &loads_[s * periods];
      const double headroom = s < m ? network_.headroom : network_.failover_headroom;
      for (std::size_t p = 0; p < periods; ++p) {
        Peak& peak = peaks_[scales ? site * periods + p : s];
        if (const double load = own[p] + (s < m ? 0 : extra[p]); load > peak.need * headroom) {
          peak = {site, {p, failure}, load / headroom};
        }
      }
    }
    return peaks_;
  }

  /// By stage and then site, the capacity that the routing needs.
  std::vector<std::vector<double>> needs(const Weights& weights) {
    std::vector<std::vector<double>> need(network_.stages, std::vector<double>(network_.sites()));
    for (const Peak& peak : peaks(weights)) {
      double& most = need[network_.stages > 1 ? peak.scenario.period : 0][peak.site];
      most = std::max(most, peak.need);
    }
    return need;
  }

  /// Changes the routing of the last `peaks`.
  void carry(const Path& path, double weight) {
    const std::vector<double>& demand = network_.sources[path.source].demand;
    const auto add = [&](std::size_t at) {
      for (std::size_t p = 0; p < demand.size(); ++p) {
        loads_[at * demand.size() + p] += weight * demand[p];
      }
    };
    add(path.primary);
    for (std::size_t k = 0; path.backup != none && k < network_.domains_of[path.primary].size();
         ++k) {
      add(slot(network_.domains_of[path.primary][k], path.backup));
    }
  }

  /// Whether that routing keeps a site within `capacity(period)`, which is before headroom.
  template <class Capacity> [[nodiscard]] bool fits(std::size_t site, Capacity capacity) const {
    const std::size_t periods = network_.periods;
    bool holds = true;
    for (std::size_t p = 0; p < periods && holds; ++p) {
      holds = loads_[site * periods + p] <= capacity(p) * network_.headroom;
    }
    for (std::size_t d = 0; d < network_.domains && holds; ++d) {
      const std::size_t s = slot_[d * network_.sites() + site];
      for (std::size_t p = 0; s != none && p < periods && holds; ++p) {
        holds = loads_[site * periods + p] + loads_[s * periods + p] <=
                capacity(p) * network_.failover_headroom;
      }
    }
    return holds;
  }

private:
  struct Slot {
    std::size_t site;
    std::size_t failure;
  };

  void add_up(const Weights& weights) {
    const std::size_t m = network_.sites();
    for (std::size_t s = m; s < slots_.size(); ++s) {
      slot_[slots_[s].failure * m + slots_[s].site] = none;
    }
    slots_.clear();
    for (std::size_t j = 0; j < m; ++j) {
      slots_.push_back({j, none});
    }
    loads_.assign(m * network_.periods, 0);
    for (const Path& path : weights) {
      carry(path, path.weight);
    }
    for (std::size_t j = 0; network_.failover_headroom < network_.headroom && j < m; ++j) {
      if (const std::size_t d = network_.failure_elsewhere(j); d != none) {
        slot(d, j);
      }
    }
  }

  std::size_t slot(std::size_t failure, std::size_t site) {
    std::size_t& at = slot_[failure * network_.sites() + site];
    if (at == none) {
      at = slots_.size();
      slots_.push_back({site, failure});
      loads_.resize(loads_.size() + network_.periods);
    }
    return at;
  }

  const PathNetwork<>& network_;
  std::vector<std::size_t> slot_; ///< By failure, then site: a position in `slots_`.
  List<Slot> slots_;
  std::vector<double> loads_; ///< By position, then period. A failure's holds only its backups.
  List<Peak> peaks_;
};

} // namespace gwplace::detail

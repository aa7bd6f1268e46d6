// `max_moved` as a smooth cost: its price rises by a factor of e with each q-th of the cap, and is
// that of an overload at the cap and beyond.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "gwplace/detail/methods/steady/search/site_terms.hpp"

namespace gwplace::detail {

/// Money is in units of `FleetTerms::typical_price`.
GWPLACE_LAZY class MovedPrice {
public:
  /// How a step changes the moved share, for each unit of weight, and how far that holds.
  struct Slope {
    double rate = 0;
    double reach = infinity;
  };

  MovedPrice(const PathNetwork<>& network, const FleetTerms<>& terms)
      : network_(network), cap_(network.most_moved),
        highest_(FleetTerms<>::penalty * terms.unit_rps() * terms[0].per_rps) {}

  [[nodiscard]] bool applies() const { return cap_ < infinity; }

  void clear(double q) {
    softness_ = std::max(cap_ / q, steady_load_slack);
    moved_ = 0;
  }

  /// Counts a source's paths in, or with a `sign` of -1, out.
  void count(const Weights& paths, double sign) {
    moved_ += applies() ? sign * network_.moved(all_paths(paths)) : 0;
  }

  [[nodiscard]] double price() const {
    return applies() ? highest_ * std::exp(std::min(0.0, moved_ - cap_) / softness_) : 0;
  }

  [[nodiscard]] double value() const {
    return applies() ? price() * (softness_ + std::max(0.0, moved_ - cap_)) : 0;
  }

  /// Of adding weight to a route; or with a `sign` of -1, of taking it away.
  [[nodiscard]] Slope slope(std::size_t s, const Weights& paths, std::size_t k, double sign) const {
    const PathNetwork<>::Source& source = network_.sources[s];
    if (!applies() || source.current.empty()) {
      return {};
    }
    const double to_go = sign * (source.current[k] - all_paths(paths).on_route(k));
    const bool nears = to_go > least_path_weight;
    return {nears == (sign < 0) ? sign * source.share : 0, nears ? to_go : infinity};
  }

  /// The step at which the price of moving outweighs a `gap` in the other prices.
  [[nodiscard]] double longest_step(double gap, double rate) const {
    if (rate == 0 || gap * rate <= 0) {
      return infinity;
    }
    const double level = cap_ + softness_ * std::log(std::min(1.0, gap / rate / highest_));
    return std::max(0.0, (std::max(0.0, level) - moved_) / rate);
  }

private:
  const PathNetwork<>& network_;
  double cap_;
  double highest_;
  double softness_ = 1;
  double moved_ = 0;
};

} // namespace gwplace::detail

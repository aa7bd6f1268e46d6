// The scales of the latency limits at which some pair becomes eligible. Nothing here is public.
#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/analysis/solves.hpp"
#include "gwplace/detail/diagnosis/phrases.hpp"
#include "gwplace/model/check.hpp"
#include "gwplace/model/ranges.hpp"
#include "gwplace/model/solution.hpp"

namespace gwplace::detail {

/// The scale of the limits that just admits a pair.
GWPLACE_LAZY double limit_ratio(const View& view, std::size_t region, std::size_t cluster,
                                bool failure) {
  const double ms = view.latency_ms(region, cluster);
  return ms == 0 ? 0 : ms / view.limit(region, failure);
}

/// The scale that the plan's routes need, and the route that needs it.
template <class Real, class Id>
std::pair<double, std::optional<Route<Real, Id>>> worst_route(const Instance<Real, Id>& instance,
                                                              const Plan<Real, Id>& plan) {
  double worst = 0;
  std::optional<Route<Real, Id>> found;
  for_each_limit(instance, plan, [&](const Route<Real, Id>& one, bool failure) {
    const double ratio = limit_ratio(view_of(instance), instance.region_index(one.region),
                                     instance.cluster_index(one.cluster), failure);
    if (one.fraction > 0 && ratio > worst) {
      worst = ratio;
      found = one;
    }
  });
  return {worst, std::move(found)};
}

/// 0.704 and not 0.70400000000001, where the plan is valid at that.
template <class Real, class Id>
double round_scale(const Instance<Real, Id>& instance, const Plan<Real, Id>& plan, double safe) {
  const int digits = std::numeric_limits<Real>::digits10 > 6 ? 12 : 5;
  const double round = parse_double(number_text(safe, digits), safe);
  return round < safe && check(scaled(instance, round), plan).ok() ? round : safe;
}

/// Point 0 is the start of the range, and the rest are the breakpoints inside it, rising. Ratios
/// that `Real` could not tell apart, as 50/100 and 75/150 after rounding, are one point.
template <class Real> class Breakpoints {
public:
  Breakpoints(const View& view, double min_scale, double max_scale)
      : view_(view), max_scale_(max_scale) {
    const double base = view.settings.sla_scale;
    const double least = std::max(min_scale, 2 * scale_range.least / base);
    double unpriced = infinity;
    for (std::size_t i = 0; view.route_costs && i < view.regions.size(); ++i) {
      unpriced = std::min(unpriced, first_unpriced_ms(view, i) / view.limit_ms[i]);
    }
    max_scale_ = std::min(max_scale, unpriced);
    const double most = std::min(
        {max_scale * (1 + grain), unpriced * (1 - 4 * grain), scale_range.most / base / 2});
    if (least > most) {
      return;
    }
    std::vector<double> ratios{least};
    for (std::size_t j = 0; j < view.clusters.size(); ++j) {
      each_ratio(j, [&](double ratio) {
        if (ratio > least && ratio <= most) {
          ratios.push_back(ratio);
        }
      });
    }
    std::sort(ratios.begin(), ratios.end());
    for (const double ratio : ratios) {
      if (points_.empty() || ratio > points_.back() * (1 + 4 * grain)) {
        points_.push_back(ratio);
      }
      points_.back() = ratio;
    }
  }

  [[nodiscard]] std::size_t size() const { return points_.size(); }

  /// The end of the range, which is below the one asked for where a pair lacks a route cost.
  [[nodiscard]] double max_scale() const { return max_scale_; }

  /// A hair above the ratio, so that rounding cannot shut its pair out.
  [[nodiscard]] double scale(std::size_t point) const { return points_[point] * (1 + grain); }

  /// The first point that admits a pair of this ratio.
  [[nodiscard]] std::size_t point_of(double ratio) const {
    return static_cast<std::size_t>(std::lower_bound(points_.begin(), points_.end(), ratio) -
                                    points_.begin());
  }

  /// The points up to `last` at which a fleet gains a pair, rising, with 0 and `last` itself.
  [[nodiscard]] std::vector<std::size_t> of_fleet(const Counts& counts, std::size_t last) const {
    std::vector<std::size_t> points{0, last};
    const std::vector<long long> totals = cluster_totals(view_, counts);
    for (std::size_t j = 0; j < totals.size(); ++j) {
      if (totals[j] > 0) {
        each_ratio(j, [&](double ratio) {
          if (ratio <= points_[last]) {
            points.push_back(point_of(ratio));
          }
        });
      }
    }
    std::sort(points.begin(), points.end());
    points.erase(std::unique(points.begin(), points.end()), points.end());
    return points;
  }

private:
  static constexpr double grain =
      std::max(2e-14, 4 * static_cast<double>(std::numeric_limits<Real>::epsilon()));

  template <class Take> void each_ratio(std::size_t cluster, Take take) const {
    const bool differs = !view_.domains.empty() && view_.settings.failover_sla_scale != 1;
    for (std::size_t i = 0; i < view_.regions.size(); ++i) {
      if (view_.allowed(i, cluster)) {
        take(limit_ratio(view_, i, cluster, false));
        if (differs) {
          take(limit_ratio(view_, i, cluster, true));
        }
      }
    }
  }

  const View& view_;
  double max_scale_;
  std::vector<double> points_;
};

} // namespace gwplace::detail

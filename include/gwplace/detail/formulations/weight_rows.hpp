// The rows of the complete model for `min_share` and `max_moved`. docs/reference/lp.md lists them
// by name.
#pragma once

#include <cstddef>
#include <string>
#include <utility>

#include "gwplace/detail/lp/linear_model.hpp"
#include "gwplace/model/view.hpp"

namespace gwplace::detail {

/// Adds nothing for a setting that the view lacks.
GWPLACE_LAZY class WeightRows {
public:
  WeightRows(const View& view, LinearModel& model) : view_(view), model_(model) {}

  /// `weight` is the column of a region's steady route to a cluster.
  void add_route(std::size_t region, std::size_t cluster, std::size_t weight) {
    forbid_sliver(weight, none);
    const double most = view_.moved(region, cluster, 1);
    if (!view_.settings.max_moved || most == 0) {
      return;
    }
    const std::string name = model_.columns[weight].name;
    const std::size_t more = model_.columns.size();
    model_.columns.push_back({0, 0, most, false, 2, "m_" + name});
    model_.add({{{more, 1}, {weight, -1}}, most - 1}, 1, "moves_" + name);
    moved_.terms.push_back({more, -view_.mean_demand(region)});
  }

  /// Column `part` is 0, or at least `min_share` of column `whole`; of 1, if that is `none`.
  void forbid_sliver(std::size_t part, std::size_t whole) {
    const double least = view_.settings.min_share;
    if (least == 0 || view_.settings.single_source) {
      return;
    }
    const std::string name = model_.columns[part].name;
    const std::size_t used = model_.columns.size();
    model_.columns.push_back({0, 0, 1, true, 2, "u_" + name});
    model_.add({{{used, 1}, {part, -1}}, 0}, 1, "uses_" + name);
    Row share{{{part, 1}, {used, -least}}, 0};
    if (whole != none) {
      share.terms.push_back({whole, -least});
      share.least = -least;
    }
    model_.add(std::move(share), 1, "share_" + name);
  }

  /// After every route.
  void add_moved_cap() {
    if (moved_.terms.empty()) {
      return;
    }
    double all_rps = 0;
    for (std::size_t i = 0; i < view_.regions.size(); ++i) {
      all_rps += view_.mean_demand(i);
    }
    moved_.least = -view_.settings.max_moved.value_or(1) * all_rps;
    model_.add(std::move(moved_), all_rps, "moved");
  }

private:
  const View& view_;
  LinearModel& model_;
  Row moved_{};
};

} // namespace gwplace::detail

// One region's choice under nearest routing, with nothing down or after one loss, as rows of a
// MILP.
//
// With z[k] for "k is the nearest", and t[j] for "j is a contender", each live cluster j has
//   sum of z[k] over j and all before it    >=  x[j]
//   t[j] + sum of z[k] over those that j does not contend with  >=  x[j]
// A pair beyond its limit has neither column. Whole values of x leave z no choice.
#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/detail/lp/linear_model.hpp"
#include "gwplace/model/nearest.hpp"

namespace gwplace::detail {

struct NearestArc {
  std::size_t cluster;
  std::size_t nearest;   ///< The column z.
  std::size_t contender; ///< The column t; or z, for a cluster that contends with none before it.
};

/// Column j of `model` is cluster j's open flag. `candidates` has every cluster alive.
GWPLACE_LAZY List<NearestArc> add_nearest_rows(LinearModel& model, const View& view,
                                               const NearestRouting<>& candidates, std::size_t i,
                                               std::size_t failure) {
  const std::string when = failure == none ? "" : "_f" + std::to_string(failure);
  const std::vector<bool> down = view.down({0, failure});
  List<NearestArc> arcs;
  Row cover{{}, 1};
  for (const std::size_t j : candidates.ranking(i)) {
    if (down[j]) {
      continue;
    }
    const std::string pair = "_" + std::to_string(i) + "_" + std::to_string(j) + when;
    const auto add_column = [&](const char* stem, double cost) {
      model.columns.push_back({cost, 0, 1, false, 2, stem + pair});
      return model.columns.size() - 1;
    };
    Row drawn{{{j, -1}}, 0};
    for (const NearestArc& arc : arcs) {
      if (!view.contends(view.client_ms(i, j), view.client_ms(i, arc.cluster))) {
        drawn.terms.push_back({arc.nearest, 1});
      }
    }
    if (!view.eligible(i, j, failure != none)) {
      model.add(std::move(drawn), 1, "drawn" + pair);
      continue;
    }
    const std::size_t z =
        add_column("z", failure == none ? view.mean_demand(i) * view.route_cost(i, j) : 0);
    const bool has_rivals = drawn.terms.size() <= arcs.size();
    arcs.push_back({j, z, has_rivals ? add_column("t", 0) : z});
    if (has_rivals) {
      drawn.terms.push_back({arcs.back().contender, 1});
      model.add(std::move(drawn), 1, "drawn" + pair);
    }
    cover.terms.push_back({z, 1});
    model.add({cover.terms, 0}, 1, "closest" + pair).row.terms.push_back({j, -1});
    model.add({{{j, 1}, {z, -1}}, 0}, 1, "link" + pair);
  }
  model.add(std::move(cover), 1, "cover_" + std::to_string(i) + when).equality = true;
  return arcs;
}

} // namespace gwplace::detail

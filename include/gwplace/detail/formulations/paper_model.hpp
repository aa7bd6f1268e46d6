// The paper's MILP, row for row:
//
//   min  sum f_j x_j + c_j y_j
//   (2)  sum over F_i of z_ij = 1          each region i that has demand
//   (3)  sum d_i z_ij <= rho kappa_j y_j   each cluster j
//   (4)  x_j <= y_j <= rmax_j x_j          each cluster j, as two rows
#pragma once

#include <cstddef>
#include <string>
#include <utility>

#include "gwplace/detail/lp/linear_model.hpp"
#include "gwplace/detail/methods/choose_method.hpp"
#include "gwplace/model/outcome.hpp"

namespace gwplace::detail {

/// Columns are every x, then every y, then z. Names use positions, which any LP reader accepts.
GWPLACE_LAZY LinearModel paper_model(const View& view) {
  choose_method(Engine::paper, view);
  const std::size_t m = view.clusters.size();
  LinearModel model;
  model.columns.resize(2 * m);
  List<Row> capacity(m);
  for (std::size_t i = 0; i < view.regions.size(); ++i) {
    if (view.demand[0][i] == 0) {
      continue;
    }
    Row cover{{}, 1};
    for (std::size_t j = 0; j < m; ++j) {
      if (view.eligible(i, j)) {
        cover.terms.push_back({model.columns.size(), 1});
        capacity[j].terms.push_back({model.columns.size(), -view.demand[0][i]});
        model.columns.push_back(
            {0, 0, 1, false, 0, "z_" + std::to_string(i) + "_" + std::to_string(j)});
      }
    }
    model.add(std::move(cover), 1, "cover_" + std::to_string(i)).equality = true;
  }
  for (std::size_t j = 0; j < m; ++j) {
    const Cluster<>& cluster = view.clusters[j];
    const std::string n = std::to_string(j);
    const double usable = view.settings.headroom * cluster.replica_rps;
    const double most = cluster.pin == Pin::closed ? 0 : cluster.max_replicas;
    model.columns[j] = {cluster.fixed_cost, 0, 1, true, 0, "x_" + n};
    model.columns[m + j] = {cluster.replica_cost, 0, most, true, 1, "y_" + n};
    capacity[j].terms.push_back({m + j, usable});
    model.add(std::move(capacity[j]), usable, "capacity_" + n);
    model.add({{{j, -1}, {m + j, 1}}, 0}, 1, "least_" + n);
    model.add({{{j, most}, {m + j, -1}}, 0}, 1, "most_" + n);
  }
  return model;
}

} // namespace gwplace::detail

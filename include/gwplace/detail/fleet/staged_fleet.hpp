// A fleet whose replica counts change while its sites stay open. A stage is the time in which one
// set of counts runs: each period under `autoscale`, and otherwise the whole month.
//
// Each stage is a `Problem` on the same sites. The whole has each site's open flag once, and then,
// site by site, the counts of every stage. Where a site's own size has commitments, those counts
// are free, and it pays for reservations r and for on-demand replicas o in each stage:
//
//   o + r + committed * x >= group * y
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/fleet/components.hpp"
#include "gwplace/detail/fleet/formulate.hpp"

namespace gwplace::detail {

/// The instance as if this demand held all month.
GWPLACE_LAZY View with_one_period(View view, std::vector<double> demand) {
  view.periods.clear();
  view.demand = {std::move(demand)};
  view.settings.autoscale = false;
  return view;
}

GWPLACE_LAZY class StagedFleet {
public:
  /// Where a row of the whole comes from.
  struct Origin {
    std::size_t stage;
    std::size_t reserving_site = none; ///< For a row that counts on-demand replicas.
  };

  /// `weights` are the stages' shares of the month. Without them, all are equally long.
  StagedFleet(const View& view, List<Problem> stages, std::vector<double> weights = {})
      : view_(view), stages_(std::move(stages)), weights_(std::move(weights)),
        reserved_(stages_[0].sites.size(), none), on_demand_(reserved_) {
    weights_.resize(stages_.size(), 1 / static_cast<double>(stages_.size()));
    whole_.sites = stages_[0].sites;
    for (std::size_t j = 0; j < whole_.sites.size(); ++j) {
      whole_.variables.push_back(stages_[0].variables[j]);
    }
    for (std::size_t j = 0; j < whole_.sites.size(); ++j) {
      add_site(j);
    }
    for (std::size_t s = 0; s < stages_.size(); ++s) {
      add_rows(s);
    }
  }

  /// Its `policy` has every row, links included. It has no networks: those are the stages'.
  [[nodiscard]] const Problem& whole() const { return whole_; }
  [[nodiscard]] const Origin& origin(std::size_t row) const { return origins_[row]; }

  [[nodiscard]] std::size_t stages() const { return stages_.size(); }
  [[nodiscard]] const Problem& stage(std::size_t s) const { return stages_[s]; }
  [[nodiscard]] double weight(std::size_t s) const { return weights_[s]; }
  [[nodiscard]] std::size_t stage_of(std::size_t period) const { return stages() > 1 ? period : 0; }

  /// The variable of a site's reservations, or `none`.
  [[nodiscard]] std::size_t reserved(std::size_t site) const { return reserved_[site]; }

  /// Whether the other variables decide this one, so that branching on it gains nothing.
  [[nodiscard]] bool is_derived(std::size_t v) const {
    return v >= on_demand_[whole_.variables[v].site];
  }

  /// About what one more of a variable costs.
  [[nodiscard]] double price(std::size_t v) const {
    const Variable& variable = whole_.variables[v];
    const bool is_paid_apart =
        variable.size == whole_.sites[variable.site].cluster && on_demand_[variable.site] != none;
    return is_paid_apart ? whole_.variables[on_demand_[variable.site]].cost * view_.group
                         : std::abs(variable.cost);
  }

  /// The whole's variable for a stage's.
  [[nodiscard]] std::size_t column(std::size_t s, std::size_t v) const {
    if (v < whole_.sites.size()) {
      return v;
    }
    const std::size_t j = stages_[s].variables[v].site;
    const Site& site = stages_[s].sites[j];
    return whole_.sites[j].first + s * (site.last - site.first) + (v - site.first);
  }

  [[nodiscard]] Row from_stage(std::size_t s, Row row) const {
    for (Term& term : row.terms) {
      term.column = column(s, term.column);
    }
    return row;
  }

  template <class Number>
  [[nodiscard]] std::vector<Number> in_stage(std::size_t s,
                                             const std::vector<Number>& point) const {
    std::vector<Number> part(stages_[s].variables.size());
    for (std::size_t v = 0; v < part.size(); ++v) {
      part[v] = point[column(s, v)];
    }
    return part;
  }

  /// Before headroom.
  [[nodiscard]] double capacity(const std::vector<double>& point, std::size_t j,
                                std::size_t s) const {
    double total = 0;
    for (std::size_t v = stages_[s].sites[j].first; v < stages_[s].sites[j].last; ++v) {
      total += stages_[s].variables[v].rps * point[column(s, v)];
    }
    return total;
  }

  /// The whole's point for a point of each stage, with the cheapest reservations.
  [[nodiscard]] Point joined(const std::vector<Point>& parts) const {
    Point point(whole_.variables.size());
    for (std::size_t s = 0; s < stages(); ++s) {
      for (std::size_t v = 0; v < parts[s].size(); ++v) {
        point[column(s, v)] = std::max(point[column(s, v)], parts[s][v]);
      }
    }
    for (std::size_t j = 0; j < whole_.sites.size(); ++j) {
      if (on_demand_[j] == none) {
        continue;
      }
      std::vector<int> counts;
      counts.reserve(stages());
      for (std::size_t s = 0; s < stages(); ++s) {
        counts.push_back(parts[s][stages_[s].sites[j].first]);
      }
      const std::size_t cluster = whole_.sites[j].cluster;
      const int reserved = reserved_[j] == none ? 0 : cheapest_reservation(view_, cluster, counts);
      const int prepaid = view_.clusters[cluster].committed_replicas + reserved;
      if (reserved_[j] != none) {
        point[reserved_[j]] = reserved;
      }
      for (std::size_t s = 0; s < stages(); ++s) {
        point[on_demand_[j] + s] = std::max(0, counts[s] * view_.group - prepaid);
      }
    }
    return point;
  }

  /// Any counts will do: they are brought within the bounds.
  [[nodiscard]] Point to_point(const Solution& fleet) const {
    std::vector<Point> parts;
    parts.reserve(stages());
    for (std::size_t s = 0; s < stages(); ++s) {
      parts.push_back(stages_[s].to_point(fleet.counts_in(s)));
    }
    return joined(parts);
  }

  [[nodiscard]] Solution to_fleet(const Point& point) const {
    std::vector<Counts> counts(stages(), Counts(view_.sizes.size()));
    for (std::size_t s = 0; s < stages(); ++s) {
      stages_[s].write(in_stage(s, point), counts[s]);
    }
    return stages() > 1 ? unrouted_by_period(view_, std::move(counts)) : unrouted(view_, counts[0]);
  }

private:
  void add_site(std::size_t j) {
    const Site& site = stages_[0].sites[j];
    const Cluster<>& cluster = view_.clusters[site.cluster];
    const Variable& own = stages_[0].variables[site.first];
    const bool reserves = view_.reserved_price(site.cluster) < own.cost;
    const bool commits =
        own.size == site.cluster && own.cost > 0 && (reserves || cluster.committed_replicas > 0);
    List<Variable>& variables = whole_.variables;
    whole_.sites[j].first = variables.size();
    int most = 0;
    for (std::size_t s = 0; s < stages(); ++s) {
      for (std::size_t v = site.first; v < site.last; ++v) {
        variables.push_back(stages_[s].variables[v]);
        variables.back().cost *= commits && v == site.first ? 0 : weights_[s];
      }
      const int replicas = stages_[s].variables[site.first].upper * view_.group;
      most = std::max(most, replicas - cluster.committed_replicas);
    }
    if (commits && reserves) {
      reserved_[j] = variables.size();
      variables.push_back({cluster.reserved_cost.value_or(0), 0, most, j});
    }
    on_demand_[j] = commits ? variables.size() : none;
    for (std::size_t s = 0; commits && s < stages(); ++s) {
      variables.push_back({own.cost / view_.group * weights_[s], 0, most, j});
    }
    whole_.sites[j].last = variables.size();
  }

  void add_rows(std::size_t s) {
    for (const List<Row>& rows : {stages_[s].link_rows(), stages_[s].policy}) {
      for (const Row& row : rows) {
        whole_.policy.push_back(from_stage(s, row));
        origins_.push_back({s});
      }
    }
    for (std::size_t j = 0; j < whole_.sites.size(); ++j) {
      if (on_demand_[j] == none) {
        continue;
      }
      const double group = view_.group;
      Row row{{{on_demand_[j] + s, 1}, {column(s, stages_[s].sites[j].first), -group}}};
      if (const int committed = view_.clusters[whole_.sites[j].cluster].committed_replicas) {
        row.terms.push_back({j, static_cast<double>(committed)});
      }
      if (reserved_[j] != none) {
        row.terms.push_back({reserved_[j], 1});
      }
      whole_.policy.push_back(std::move(row));
      origins_.push_back({s, j});
    }
  }

  const View& view_;
  List<Problem> stages_;
  std::vector<double> weights_;
  std::vector<std::size_t> reserved_;  ///< By site.
  std::vector<std::size_t> on_demand_; ///< By site: its variable of stage 0, or `none`.
  Problem whole_;
  List<Origin> origins_; ///< By row.
};

/// The fleet of an instance, without route costs, on the sites that can open.
GWPLACE_LAZY StagedFleet<> staged_fleet(const View& view) {
  List<Problem> stages;
  if (!view.scales()) {
    stages.push_back(usable_part(formulate(view)));
  }
  View one = with_one_period(view, {});
  for (std::size_t p = 0; view.scales() && p < view.demand.size(); ++p) {
    one.demand[0] = view.demand[p];
    stages.push_back(usable_part(formulate(one)));
  }
  return {view, std::move(stages)};
}

} // namespace gwplace::detail

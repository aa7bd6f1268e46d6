// The whole problem as one MILP, with every feature and nothing left to be generated later.
// docs/reference/lp.md lists its variables and rows by name.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/detail/formulations/nearest_rows.hpp"
#include "gwplace/detail/formulations/weight_rows.hpp"
#include "gwplace/detail/lp/linear_model.hpp"
#include "gwplace/model/solution.hpp"
#include "gwplace/model/steady.hpp"

namespace gwplace::detail {

/// With m clusters, column j < m is cluster j's open flag, and column m + t counts the replicas of
/// size t, as in a `FleetRule`. Under autoscale that is period 0, and each further period has such
/// a block of its own: see `count_column`. Reservations and the routing's columns follow.
struct CompleteModel {
  /// One region's choice among clusters: in one scenario, or in all under steady routing.
  struct Choice {
    struct Arc {
      std::size_t cluster;
      std::size_t column;
      List<Arc> backups{};
    };

    std::size_t scenario; ///< In `View::scenarios()`; 0 under steady routing.
    std::size_t region;
    List<Arc> arcs{};
  };

  LinearModel model;
  double constant = 0; ///< A plan costs this plus the objective.
  List<Choice> choices;
};

/// How many blocks of replica counts the model has.
GWPLACE_LAZY std::size_t count_blocks(const View& view) {
  return view.scales() ? view.demand.size() : 1;
}

GWPLACE_LAZY std::size_t count_column(const View& view, std::size_t size, std::size_t period) {
  return view.clusters.size() + (view.scales() ? period * view.sizes.size() : 0) + size;
}

GWPLACE_LAZY class CompleteModelBuilder {
public:
  explicit CompleteModelBuilder(const View& view)
      : view_(view), m_(view.clusters.size()), scenarios_(view.scenarios()), domains_of_(m_),
        loads_(scenarios_.size(), List<Row>(m_)), slow_(view.demand.size()), uses_(m_) {
    for (std::size_t d = 0; d < view.domains.size(); ++d) {
      for (const std::size_t j : view.domains[d].clusters) {
        if (!is_in_domain(j, d)) {
          domains_of_[j].push_back(d);
        }
      }
    }
  }

  CompleteModel build() && {
    add_fleet();
    for (std::size_t j = 0; j < m_; ++j) {
      add_commitments(j);
    }
    add_zones();
    if (view_.is_nearest()) {
      add_nearest_choices();
    } else if (view_.is_steady()) {
      for (std::size_t i = 0; i < view_.regions.size(); ++i) {
        add_steady_choice(i);
      }
      weights_.add_moved_cap();
    } else {
      for (std::size_t s = 0; s < scenarios_.size(); ++s) {
        for (std::size_t i = 0; i < view_.regions.size(); ++i) {
          add_free_choice(s, i);
        }
      }
    }
    for (std::size_t j = 0; j < m_; ++j) {
      add_cluster_rows(j);
    }
    for (std::size_t r = 0; r < view_.rules.size(); ++r) {
      add_rule(r);
    }
    for (std::size_t p = 0; p < slow_.size(); ++p) {
      if (Row& row = slow_[p]; !row.terms.empty()) {
        row.least = -view_.slow_allowance(p);
        built_.model.add(std::move(row), view_.total_demand(p), "target" + suffix({p}));
      }
    }
    return std::move(built_);
  }

private:
  using Choice = CompleteModel::Choice;

  template <class... Position> static std::string name(std::string stem, Position... position) {
    (stem.append("_").append(std::to_string(position)), ...);
    return stem;
  }

  [[nodiscard]] std::string size_name(const char* stem, std::size_t t) const {
    return t < m_ ? name(stem, t) : name(stem, view_.sizes[t].cluster, t - m_);
  }

  [[nodiscard]] std::string suffix(const Scenario& scenario) const {
    return (view_.periods.empty() ? "" : "_p" + std::to_string(scenario.period)) +
           (scenario.is_failure() ? "_f" + std::to_string(scenario.failure) : "");
  }

  /// For what belongs to a block of counts.
  [[nodiscard]] std::string block_suffix(std::size_t p) const {
    return view_.scales() ? suffix({p}) : "";
  }

  [[nodiscard]] bool is_prepaid(std::size_t t) const {
    return t < m_ && (view_.clusters[t].committed_replicas > 0 || view_.clusters[t].reserved_cost);
  }

  [[nodiscard]] double block_price(std::size_t t) const {
    return view_.sizes[t].cost / static_cast<double>(count_blocks(view_));
  }

  [[nodiscard]] bool is_in_domain(std::size_t j, std::size_t d) const {
    return contains(domains_of_[j], d);
  }

  void add_fleet() {
    const double change = view_.settings.change_cost;
    for (std::size_t j = 0; j < m_; ++j) {
      // Closing a cluster that runs now costs change * (1 - x).
      const Cluster<>& cluster = view_.clusters[j];
      built_.constant += view_.runs_now(j) ? change : 0;
      built_.model.columns.push_back({cluster.fixed_cost + (view_.runs_now(j) ? -change : change),
                                      cluster.pin == Pin::open ? 1.0 : 0.0,
                                      cluster.pin == Pin::closed ? 0.0 : 1.0, true, 0,
                                      name("x", j)});
    }
    for (std::size_t p = 0; p < count_blocks(view_); ++p) {
      for (std::size_t t = 0; t < view_.sizes.size(); ++t) {
        built_.model.columns.push_back({is_prepaid(t) ? 0 : block_price(t), 0,
                                        static_cast<double>(view_.sizes[t].max_replicas), true, 1,
                                        size_name("y", t) + block_suffix(p)});
      }
    }
  }

  /// Each count is so many replicas in every zone.
  void add_zones() {
    const double zones = view_.settings.zones;
    for (std::size_t p = 0; zones > 1 && p < count_blocks(view_); ++p) {
      for (std::size_t t = 0; t < view_.sizes.size(); ++t) {
        const Row even{{{count_column(view_, t, p), 1}, {built_.model.columns.size(), -zones}}, 0};
        built_.model.columns.push_back({0, 0, view_.most_replicas(view_.sizes[t]) / zones, true, 1,
                                        size_name("g", t) + block_suffix(p)});
        built_.model.add(even, 1, size_name("zones", t) + block_suffix(p)).equality = true;
      }
    }
  }

  /// Each replica is committed, reserved or on demand, and the last two carry the cost.
  void add_commitments(std::size_t j) {
    const Cluster<>& cluster = view_.clusters[j];
    const double group = view_.group;
    const double room = view_.sizes[j].max_replicas * group - cluster.committed_replicas;
    if (!is_prepaid(j) || room <= 0) {
      return;
    }
    auto& columns = built_.model.columns;
    Row prepaid{{}, -static_cast<double>(cluster.committed_replicas)};
    if (cluster.reserved_cost) {
      prepaid.terms.push_back({columns.size(), 1});
      columns.push_back({*cluster.reserved_cost, 0, room, true, 1, name("r", j)});
    }
    for (std::size_t p = 0; p < count_blocks(view_); ++p) {
      Row paid = prepaid;
      paid.terms.push_back({columns.size(), 1});
      paid.terms.push_back({count_column(view_, j, p), -group});
      columns.push_back(
          {block_price(j) / group, 0, room, false, 1, name("o", j) + block_suffix(p)});
      built_.model.add(std::move(paid), 1, name("paid", j) + block_suffix(p));
    }
  }

  /// A share of a region's traffic that `cluster` takes.
  Choice::Arc add_arc(std::size_t cluster, double cost, std::string column_name) {
    const std::size_t column = built_.model.columns.size();
    built_.model.columns.push_back(
        {cost, 0, 1, view_.settings.single_source, 2, std::move(column_name)});
    uses_[cluster].terms.push_back({column, -1});
    return {cluster, column};
  }

  /// `carried` is the column that loads the cluster, where that is not the arc's own.
  void add_load(std::size_t s, std::size_t region, const Choice::Arc& arc,
                std::size_t carried = none) {
    const Scenario& scenario = scenarios_[s];
    if (const double rps = view_.demand[scenario.period][region]; rps > 0) {
      loads_[s][arc.cluster].terms.push_back({carried == none ? arc.column : carried, -rps});
      if (view_.has_target() && !scenario.is_failure() && view_.is_slow(region, arc.cluster)) {
        slow_[scenario.period].terms.push_back({arc.column, -rps});
      }
    }
  }

  static Row sum_of(const List<Choice::Arc>& arcs, double least) {
    Row row{{}, least};
    for (const Choice::Arc& arc : arcs) {
      row.terms.push_back({arc.column, 1});
    }
    return row;
  }

  /// Links, which send no traffic to a closed cluster, follow from the other rows in integers. They
  /// tighten the relaxation where routes cost money or count towards a target.
  void add_choice(Choice choice, const std::string& when, bool linked) {
    built_.model.add(sum_of(choice.arcs, 1), 1, name("cover", choice.region) + when).equality =
        true;
    for (std::size_t k = 0; linked && k < choice.arcs.size(); ++k) {
      const Choice::Arc& arc = choice.arcs[k];
      built_.model.add({{{arc.cluster, 1}, {arc.column, -1}}, 0}, 1,
                       name("link", choice.region, arc.cluster) + when);
    }
    built_.choices.push_back(std::move(choice));
  }

  void add_free_choice(std::size_t s, std::size_t i) {
    const Scenario& scenario = scenarios_[s];
    const double rps = view_.demand[scenario.period][i];
    if (rps == 0) {
      return;
    }
    const bool failure = scenario.is_failure();
    const double paid_rps = failure ? 0 : rps / static_cast<double>(view_.demand.size());
    const std::string when = suffix(scenario);
    Choice choice{s, i};
    bool priced = false;
    for (std::size_t j = 0; j < m_; ++j) {
      if (view_.eligible(i, j, failure) && !is_in_domain(j, scenario.failure)) {
        const double cost = paid_rps * view_.route_cost(i, j);
        priced = priced || cost > 0;
        choice.arcs.push_back(add_arc(j, cost, name("z", i, j) + when));
        add_load(s, i, choice.arcs.back());
      }
    }
    add_choice(std::move(choice), when, priced || (view_.has_target() && !failure));
  }

  void add_steady_choice(std::size_t i) {
    const double rps = view_.mean_demand(i);
    if (rps == 0) {
      return;
    }
    Choice choice{0, i};
    for (std::size_t k = 0; k < m_; ++k) {
      const bool runs_in_a_failure = domains_of_[k].size() < view_.domains.size();
      if (!view_.eligible(i, k) || (runs_in_a_failure && !view_.eligible(i, k, true))) {
        continue;
      }
      Choice::Arc route = add_arc(k, rps * view_.route_cost(i, k), name("w", i, k));
      weights_.add_route(i, k, route.column);
      if (!domains_of_[k].empty()) {
        add_backups(i, route);
      }
      for (std::size_t s = 0; s < scenarios_.size(); ++s) {
        if (!is_in_domain(k, scenarios_[s].failure)) {
          add_load(s, i, route);
          continue;
        }
        for (const Choice::Arc& backup : route.backups) {
          add_load(s, i, backup);
        }
      }
      choice.arcs.push_back(std::move(route));
    }
    add_choice(std::move(choice), "", true);
  }

  /// A choice holds in every period, so only the first scenario of each failure makes one.
  void add_nearest_choices() {
    const NearestRouting<> candidates(view_, Counts(view_.sizes.size(), 1));
    const std::size_t periods = view_.demand.size();
    for (std::size_t s = 0; s < scenarios_.size(); s += periods) {
      for (std::size_t i = 0; i < view_.regions.size(); ++i) {
        if (view_.mean_demand(i) == 0) {
          continue;
        }
        for (const NearestArc& arc :
             add_nearest_rows(built_.model, view_, candidates, i, scenarios_[s].failure)) {
          for (std::size_t p = 0; p < periods; ++p) {
            add_load(s + p, i, {arc.cluster, arc.nearest}, arc.contender);
          }
        }
      }
    }
  }

  void add_backups(std::size_t i, Choice::Arc& route) {
    const std::vector<std::size_t>& own = domains_of_[route.cluster];
    for (std::size_t j = 0; j < m_; ++j) {
      if (view_.eligible(i, j, true) &&
          !any_of(own, [&](std::size_t d) { return is_in_domain(j, d); })) {
        route.backups.push_back(add_arc(j, 0, name("b", i, route.cluster, j)));
        weights_.forbid_sliver(route.backups.back().column, route.column);
      }
    }
    Row split = sum_of(route.backups, 0);
    split.terms.push_back({route.column, -1});
    built_.model.add(std::move(split), 1, name("backup", i, route.cluster)).equality = true;
  }

  void add_cluster_rows(std::size_t j) {
    LinearModel& model = built_.model;
    std::vector<std::size_t> sizes;
    for (std::size_t t = j; t < view_.sizes.size(); ++t) {
      if (view_.sizes[t].cluster == j) {
        sizes.push_back(t);
      }
    }
    for (std::size_t s = 0; s < scenarios_.size(); ++s) {
      if (Row& row = loads_[s][j]; !row.terms.empty()) {
        const double headroom = view_.headroom(scenarios_[s].is_failure());
        for (const std::size_t t : sizes) {
          row.terms.push_back(
              {count_column(view_, t, scenarios_[s].period), headroom * view_.sizes[t].rps});
        }
        model.add(std::move(row), headroom * view_.sizes[j].rps,
                  name("capacity", j) + suffix(scenarios_[s]));
      }
    }
    for (std::size_t p = 0; p < count_blocks(view_); ++p) {
      Row least{{{j, -std::max(1.0, static_cast<double>(view_.clusters[j].min_replicas))}}, 0};
      for (const std::size_t t : sizes) {
        const std::size_t count = count_column(view_, t, p);
        least.terms.push_back({count, 1});
        model.add({{{j, static_cast<double>(view_.sizes[t].max_replicas)}, {count, -1}}, 0}, 1,
                  size_name("most", t) + block_suffix(p));
      }
      model.add(std::move(least), 1, name("least", j) + block_suffix(p));
    }
    // Without this row, a vast cap or a tiny demand lets an open flag hide in a solver's tolerance.
    if (Row& used = uses_[j]; !used.terms.empty()) {
      used.terms.push_back({j, static_cast<double>(used.terms.size())});
      model.add(std::move(used), 1, name("used", j));
    }
  }

  void add_rule(std::size_t r) {
    Row row = view_.rules[r].row(m_, view_.sizes.size());
    double largest = 0;
    for (const Term& term : row.terms) {
      largest = std::max(largest, std::abs(term.value));
    }
    const bool counts_replicas = !row.terms.empty() && row.terms.back().column >= m_;
    for (std::size_t p = 0; p < (counts_replicas ? count_blocks(view_) : 1); ++p) {
      Row own = row;
      for (Term& term : own.terms) {
        term.column = term.column < m_ ? term.column : count_column(view_, term.column - m_, p);
      }
      built_.model.add(std::move(own), largest > 0 ? largest : 1,
                       name("rule", r) + (counts_replicas ? block_suffix(p) : ""));
    }
  }

  const View& view_;
  std::size_t m_;
  List<Scenario> scenarios_;
  std::vector<std::vector<std::size_t>> domains_of_; ///< By cluster.
  List<List<Row>> loads_;                            ///< By scenario, then cluster.
  List<Row> slow_;                                   ///< By period.
  List<Row> uses_;                                   ///< By cluster.
  CompleteModel built_;
  WeightRows<> weights_{view_, built_.model};
};

GWPLACE_LAZY CompleteModel complete_model(const View& view) {
  return CompleteModelBuilder<>(view).build();
}

} // namespace gwplace::detail

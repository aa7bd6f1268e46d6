#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/analysis/losses.hpp"
#include "gwplace/detail/util/wording.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class LossTracer {
public:
  /// `solution` starts with the normal routing of each period.
  LossTracer(const View& view, const Solution& solution, std::size_t failure)
      : view_(view), solution_(solution),
        down_(view.down({0, failure})), loss_{view.domains[failure].name} {
    if (solution.steady) {
      steady_ = steady_shares(*solution.steady, down_);
    }
    for (const ScenarioRouting& routing : solution.routings) {
      if (!routing.scenario.is_failure()) {
        after_.push_back(solution.steady ? &steady_ : &routing.shares);
      } else if (routing.scenario.failure == failure) {
        after_[routing.scenario.period] = &routing.shares;
      }
    }
  }

  Loss<double, std::size_t> run() && {
    const std::size_t period = add_clusters();
    loss_.period = view_.period_name({period});
    if (solution_.steady) {
      add_backups(period);
    } else {
      add_differences(period);
    }
    sort_stably(loss_.moves, [](const auto& a, const auto& b) { return a.rps > b.rps; });
    sort_stably(loss_.survivors,
                [](const auto& a, const auto& b) { return a.utilisation > b.utilisation; });
    return std::move(loss_);
  }

private:
  /// A share this small is rounding, even in a plan that was kept in `float`.
  static constexpr double sliver = 2e-7;

  /// Sorts the open clusters into lost and surviving. Returns the period that displaces the most.
  std::size_t add_clusters() {
    for (std::size_t j = 0; j < down_.size(); ++j) {
      if (solution_.open[j] && down_[j]) {
        loss_.clusters.push_back(j);
      } else if (solution_.open[j]) {
        loss_.survivors.push_back({j, 0, 0, view_.period_name({0})});
      }
    }
    std::size_t worst = 0;
    for (std::size_t p = 0; p < after_.size(); ++p) {
      const std::vector<double> before = loads(view_, solution_.routings[p]);
      const std::vector<double> after = loads(view_, {{p}, *after_[p]});
      const std::vector<double> capacity = raw_capacity(view_, solution_.counts_in(p));
      double displaced = 0;
      for (const std::size_t j : loss_.clusters) {
        displaced += before[j];
      }
      if (displaced > loss_.displaced_rps) {
        loss_.displaced_rps = displaced;
        worst = p;
      }
      for (auto& left : loss_.survivors) {
        const double load = after[left.cluster];
        const double full = capacity[left.cluster];
        const double utilisation = full > 0 ? load / full : infinity;
        if (load > 0 && std::pair(utilisation, load) > std::pair(left.utilisation, left.load_rps)) {
          left = {left.cluster, load, utilisation, view_.period_name({p})};
        }
      }
    }
    return worst;
  }

  void add_move(std::size_t period, std::size_t i, std::size_t from, std::size_t to, double share) {
    const double rps = share * view_.demand[period][i];
    if (to == none || down_[to]) {
      loss_.unserved_rps += down_[from] ? rps : 0;
    } else {
      loss_.moves.push_back({i, from, to, share, rps, view_.latency_ms(i, to), !down_[from]});
    }
  }

  void add_backups(std::size_t period) {
    for (const SteadyRoute& route : *solution_.steady) {
      if (!down_[route.cluster] || route.fraction <= 0) {
        continue;
      }
      double left = 1;
      for (const auto& [to, part] : route.backups) {
        left -= part;
        if (part > 0) {
          add_move(period, route.region, route.cluster, to, route.fraction * part);
        }
      }
      if (left > sliver) {
        add_move(period, route.region, route.cluster, none, route.fraction * left);
      }
    }
  }

  /// A free plan has only the shares before and after. Pairs what falls with what rises.
  void add_differences(std::size_t period) {
    List<Share> change;
    for (const auto& [i, j, fraction] : solution_.routings[period].shares) {
      change.push_back({i, j, -fraction});
    }
    for (const Share& share : *after_[period]) {
      if (!down_[share.cluster]) {
        change.push_back(share);
      }
    }
    List<List<Term>> falls(view_.regions.size());
    List<List<Term>> rises(view_.regions.size());
    for (const auto& [i, j, fraction] : merged(std::move(change))) {
      if (std::abs(fraction) > sliver && view_.demand[period][i] > 0) {
        (fraction < 0 ? falls : rises)[i].push_back({j, std::abs(fraction)});
      }
    }
    for (std::size_t i = 0; i < falls.size(); ++i) {
      rank(rises[i]);
      std::stable_partition(falls[i].begin(), falls[i].end(),
                            [&](const Term& fall) { return down_[fall.column]; });
      for (Term fall : falls[i]) {
        for (Term& rise : rises[i]) {
          if (const double share = std::min(fall.value, rise.value); share > sliver) {
            add_move(period, i, fall.column, rise.column, share);
            fall.value -= share;
            rise.value -= share;
          }
        }
        if (fall.value > 4 * sliver) {
          add_move(period, i, fall.column, none, fall.value);
        }
      }
    }
  }

  const View& view_;
  const Solution& solution_;
  std::vector<bool> down_;
  Loss<double, std::size_t> loss_;
  List<Share> steady_;
  List<const List<Share>*> after_; ///< By period.
};

GWPLACE_INLINE std::vector<Loss<double, std::size_t>> find_losses(const View& view,
                                                                  const Solution& solution) {
  const Solution running = unrouted(view, solution.counts);
  std::vector<Loss<double, std::size_t>> list;
  for (std::size_t d = 0; d < view.domains.size(); ++d) {
    if (runs_in(view.domains[d], running)) {
      list.push_back(LossTracer<>(view, solution, d).run());
    }
  }
  return list;
}

GWPLACE_LAZY class IdleExplainer {
public:
  IdleExplainer(const View& view, const Solution& solution) : view_(view), solution_(solution) {
    // At a fixed size, a survivor's top utilisation is at its top load, which is wanted here.
    Solution fixed = solution;
    fixed.by_period.clear();
    for (std::size_t d = 0; d < view.domains.size(); ++d) {
      losses_.push_back(LossTracer<>(view, fixed, d).run());
    }
  }

  [[nodiscard]] IdleCluster<double, std::size_t> explain(std::size_t j) const {
    IdleCluster<double, std::size_t> idle{j, view_.clusters[j].fixed_cost};
    for (std::size_t t = 0; t < view_.sizes.size(); ++t) {
      idle.cost += view_.sizes[t].cluster == j ? replica_cost(view_, solution_, t) : 0;
    }
    add_backups(idle);
    const auto add = [&](IdleReasonKind kind, const std::string& name, const std::string& clause) {
      idle.reasons.push_back({kind, name});
      idle.message.append(idle.message.empty() ? "" : "; ").append(clause);
    };
    const bool runs = without(j, solution_.counts) != solution_.counts;
    if (runs && view_.clusters[j].pin == Pin::open) {
      add(IdleReasonKind::pin, "", "it is pinned open");
    }
    for (const FleetRule& rule : view_.rules) {
      if (closing_breaks(rule, j)) {
        add(IdleReasonKind::rule, rule.origin.name, "closing it would break " + rule.origin.name);
      }
    }
    const double change = runs && view_.runs_now(j) ? view_.settings.change_cost : 0;
    if (change > 0 && change >= idle.cost * (1 - cost_tolerance)) {
      add(IdleReasonKind::change_cost, "",
          "closing it would cost " + words::money(change) + " to save " + words::money(idle.cost));
    } else if (idle.cost == 0) {
      add(IdleReasonKind::no_cost, "", "it costs nothing");
    }
    if (idle.reasons.empty()) {
      idle.message =
          "the plan does not need it, and it costs " + words::money(idle.cost) + " a month";
    }
    return idle;
  }

private:
  void add_backups(IdleCluster<double, std::size_t>& idle) const {
    std::vector<std::string> names;
    double most = 0;
    for (const auto& loss : losses_) {
      for (const auto& left : loss.survivors) {
        if (left.cluster == idle.cluster && left.load_rps > 0) {
          idle.reasons.push_back({IdleReasonKind::backup, loss.failure, left.load_rps});
          names.push_back("'" + loss.failure + "'");
          most = std::max(most, left.load_rps);
        }
      }
    }
    if (!names.empty()) {
      idle.message = "it takes up to " + words::quantity(most) +
                     " requests a second after the loss of " + (names.size() > 1 ? "any of " : "") +
                     words::and_list(names);
    }
  }

  [[nodiscard]] Counts without(std::size_t j, Counts counts) const {
    for (std::size_t t = 0; t < counts.size(); ++t) {
      counts[t] = view_.sizes[t].cluster == j ? 0 : counts[t];
    }
    return counts;
  }

  /// Rules hold in every period.
  [[nodiscard]] bool closing_breaks(const FleetRule& rule, std::size_t j) const {
    bool breaks = false;
    for (std::size_t p = 0; p < std::max<std::size_t>(1, solution_.by_period.size()); ++p) {
      const Counts& counts = solution_.counts_in(p);
      breaks = breaks || excess(rule, without(j, counts)) > excess(rule, counts);
    }
    return breaks;
  }

  /// By how much a fleet misses the rule, beyond rounding.
  [[nodiscard]] double excess(const FleetRule& rule, const Counts& counts) const {
    const std::vector<bool> open = unrouted(view_, counts).open;
    std::vector<double> point(open.begin(), open.end());
    append(point, counts);
    const Row row = rule.row(open.size(), counts.size());
    double magnitude = std::abs(row.least);
    for (const Term& term : row.terms) {
      magnitude += std::abs(term.value) * point[term.column];
    }
    const double missed = row.least - row.activity(point);
    return missed > check_tolerance * magnitude ? missed : 0;
  }

  const View& view_;
  const Solution& solution_;
  std::vector<Loss<double, std::size_t>> losses_;
};

GWPLACE_INLINE std::vector<IdleCluster<double, std::size_t>>
find_idle_clusters(const View& view, const Solution& solution) {
  const std::vector<double> load = peak_loads(view, solution);
  std::optional<IdleExplainer<>> explainer;
  std::vector<IdleCluster<double, std::size_t>> list;
  for (std::size_t j = 0; j < load.size(); ++j) {
    if (solution.open[j] && load[j] == 0) {
      list.push_back((explainer ? *explainer : explainer.emplace(view, solution)).explain(j));
    }
  }
  return list;
}

} // namespace gwplace::detail

// Turns settings, quotas and a host's rules into `FleetRule`s. Nothing else knows them apart.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/model/faults.hpp"
#include "gwplace/model/plain_records.hpp"
#include "gwplace/model/view.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class FleetRuleBuilder {
public:
  /// `view` has its clusters and sizes, and gets the rules.
  FleetRuleBuilder(View& view, const Index<>& clusters, Faults<>& faults)
      : view_(view), clusters_(clusters), faults_(faults), m_(view.clusters.size()) {}

  void add(const Settings<>& settings) {
    const Sum open = measured("clusters", std::vector<bool>(m_, true), "");
    const auto origin = [](ViolationKind kind, FixKind fix, const char* things) {
      const std::string name(to_string(kind));
      return RuleOrigin{kind, fix, name, name, "the plan", things, name};
    };
    if (settings.min_clusters > 0) {
      add(origin(Kind::min_clusters, FixKind::lower_min_clusters, "running clusters"), false,
          settings.min_clusters, open);
    }
    add(origin(Kind::max_clusters, FixKind::raise_max_clusters, "open clusters"), true,
        settings.max_clusters, open);
    Sum changes = open;
    changes.counts_idle = false;
    for (std::size_t j = 0; j < m_; ++j) {
      if (view_.runs_now(j)) {
        changes.coefficients[j] = -1;
        changes.constant += 1;
      }
    }
    add(origin(Kind::max_changes, FixKind::raise_max_changes, "clusters to open or close"), true,
        settings.max_changes, changes);
  }

  void add(const Quota& quota) {
    std::vector<bool> chosen;
    for (const Cluster<>& cluster : view_.clusters) {
      chosen.push_back(cluster.provider == quota.provider);
    }
    const std::string provider = named("provider", quota.provider);
    const auto add_side = [&](Kind kind, FixKind fix, bool is_cap, std::optional<int> bound) {
      const bool replicas = kind == Kind::quota_replicas;
      const std::string side = is_cap ? "quota" : "floor";
      const char* const clusters = is_cap ? "open clusters" : "running clusters";
      add({kind, fix, "provider quotas",
           (replicas ? "the replica " : "the cluster ") + side + " of " + provider, provider,
           replicas ? "replicas" : clusters, "its " + side, quota.provider},
          is_cap, bound, measured(replicas ? "replicas" : "clusters", chosen, ""));
    };
    add_side(Kind::quota_replicas, FixKind::raise_quota_replicas, true, quota.max_replicas);
    add_side(Kind::quota_clusters, FixKind::raise_quota_clusters, true, quota.max_clusters);
    add_side(Kind::quota_replicas, FixKind::lower_quota_replicas, false, quota.min_replicas);
    add_side(Kind::quota_clusters, FixKind::lower_quota_clusters, false, quota.min_clusters);
  }

  void add(const Rule<>& rule) {
    const std::string item = named("rule", rule.name);
    Sum sum{std::vector<double>(m_ + view_.sizes.size())};
    if (rule.measure && rule.clusters) {
      sum = measured(*rule.measure, chosen_by(*rule.clusters, item), item);
    }
    for (const RuleTerm<>& term : rule.terms.value_or(std::vector<RuleTerm<>>())) {
      add_term(term, item, sum);
    }
    const std::string things = rule.terms ? "in all" : unit_of(rule.measure.value_or(""));
    for (const bool is_cap : {false, true}) {
      const std::string side = is_cap ? "max" : "min";
      add({Kind::rule, is_cap ? FixKind::raise_rule_max : FixKind::lower_rule_min, "rules",
           (is_cap ? "the max of " : "the min of ") + item, item, things, "its " + side,
           std::nullopt, rule.name},
          is_cap, is_cap ? rule.max : rule.min, sum);
    }
  }

  /// A rule that more replicas help to meet can draw a plan up to any cap, however large.
  void require_finite_caps() {
    std::vector<bool> reported(view_.sizes.size());
    for (const FleetRule& rule : view_.rules) {
      const Row row = rule.row(m_, view_.sizes.size());
      double most_needed = row.least;
      for (const auto& [column, value] : row.terms) {
        if (value < 0) {
          most_needed += column < m_ ? -value : infinity;
        }
      }
      for (const auto& [column, value] : row.terms) {
        if (column < m_ || value < 0 || reported[column - m_]) {
          continue;
        }
        const Size& size = view_.sizes[column - m_];
        if (size.max_replicas > most_useful_replicas &&
            most_needed > value * most_useful_replicas) {
          reported[column - m_] = true;
          faults_.add(view_.size_name(size), "max_replicas", std::to_string(size.max_replicas),
                      "max_replicas is " + std::to_string(size.max_replicas) + " and " +
                          rule.origin.name + " could ask for over 1,000,000; cap it at 1,000,000");
        }
      }
    }
  }

private:
  using Kind = ViolationKind;

  struct Sum {
    std::vector<double> coefficients; ///< By column.
    double constant = 0;
    bool is_share = false;
    bool counts_idle = true;
  };

  static std::string unit_of(const std::string& measure) {
    return measure == "capacity"        ? "requests a second of capacity"
           : measure == "cost"          ? "in cost a month"
           : measure == "replica_share" ? "of all replicas"
                                        : measure;
  }

  void add(RuleOrigin origin, bool is_cap, std::optional<double> bound, const Sum& sum) {
    if (!bound) {
      return;
    }
    FleetRule rule{std::move(origin), is_cap,       *bound,         {},
                   sum.constant,      sum.is_share, sum.counts_idle};
    for (std::size_t column = 0; column < sum.coefficients.size(); ++column) {
      if (sum.coefficients[column] != 0) {
        rule.terms.push_back({column, sum.coefficients[column]});
      }
    }
    view_.rules.push_back(std::move(rule));
  }

  std::vector<bool> chosen_by(const std::vector<std::string>& entries, const std::string& item) {
    std::vector<bool> chosen(m_);
    for (const std::string& entry : entries) {
      bool known = entry == "*" || !members_of(entry).empty();
      for (std::size_t j = 0; j < m_; ++j) {
        if (entry == "*" || entry == view_.clusters[j].id || is_in(view_.clusters[j], entry)) {
          chosen[j] = known = true;
        }
      }
      if (!known) {
        faults_.add(item, "clusters", entry,
                    named("no cluster has the id, provider or country", entry));
      }
    }
    return chosen;
  }

  Sum measured(const std::string& measure, const std::vector<bool>& chosen,
               const std::string& item) {
    Sum sum{std::vector<double>(m_ + view_.sizes.size()), 0, measure == "replica_share"};
    for (std::size_t t = 0; t < view_.sizes.size(); ++t) {
      const Size& size = view_.sizes[t];
      if (!chosen[size.cluster]) {
        continue;
      }
      double& open = sum.coefficients[size.cluster];
      double& replica = sum.coefficients[m_ + t];
      if (measure == "clusters") {
        open = 1;
      } else if (measure == "replicas" || sum.is_share) {
        replica = 1;
      } else if (measure == "capacity") {
        replica = size.rps;
      } else if (measure == "cost") {
        open = view_.clusters[size.cluster].fixed_cost;
        replica = size.cost;
      } else if (const auto amount = per_replica(view_.clusters[size.cluster], measure)) {
        replica = *amount;
      } else {
        faults_.add(item, "measure", measure,
                    named("the measure", measure) +
                        " is none of clusters, replicas, capacity, cost and replica_share, and " +
                        named("cluster", view_.clusters[size.cluster].id) + " has no per_replica_" +
                        measure);
        break;
      }
    }
    return sum;
  }

  static std::optional<double> per_replica(const Cluster<>& cluster, const std::string& measure) {
    for (std::size_t k = 0; cluster.per_replica && k < cluster.per_replica->size(); ++k) {
      if ((*cluster.per_replica)[k].name == measure) {
        return (*cluster.per_replica)[k].amount;
      }
    }
    return std::nullopt;
  }

  void add_term(const RuleTerm<>& term, const std::string& item, Sum& sum) {
    const std::size_t j = clusters_.find(term.cluster, "cluster", item, faults_);
    if (j == none) {
      return;
    }
    sum.coefficients[j] += term.open;
    bool found = false;
    for (std::size_t t = j; t < view_.sizes.size(); ++t) {
      if (view_.sizes[t].cluster == j && (!term.type || *term.type == view_.sizes[t].type)) {
        sum.coefficients[m_ + t] += term.replicas;
        found = true;
      }
    }
    if (!found) {
      const std::string type = term.type.value_or("");
      faults_.add(item, "type", type, named("cluster", term.cluster) + named(" has no type", type));
    }
  }

  View& view_;
  const Index<>& clusters_;
  Faults<>& faults_;
  std::size_t m_;
};

} // namespace gwplace::detail

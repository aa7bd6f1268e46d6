// The whole problem, with every feature, as a textbook would state it, in LP format.
//
// It is written from the manual, and reads only an instance's records. It shares nothing with the
// library's own models, its view of an instance, its sums of latency, or its expansion of rules.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "textbook/facts.hpp"
#include "textbook/lp_text.hpp"

namespace textbook {

class Milp : public LpText, Facts {
public:
  explicit Milp(const gwplace::Instance<>& instance) : Facts(instance) {
    list_sizes();
    list_failures();
    for (const Cluster& cluster : instance.clusters()) {
      state_fleet(cluster);
    }
    for (std::size_t p = 0; p < fleets(); ++p) {
      state_counts(p);
      for (const gwplace::Rule<>& rule : instance.rules()) {
        state_rule(rule, p);
      }
    }
    for (const Region& region : instance.regions()) {
      steady() ? state_steady_routes(region) : state_free_routes(region);
    }
    if (steady() && settings_.max_moved) {
      state_moved(*settings_.max_moved);
    }
    for (std::size_t p = 0; p < periods(); ++p) {
      state_target(p);
      for (std::size_t f = 0; f <= failures_.size(); ++f) {
        state_capacity(p, f);
      }
    }
  }

private:
  using Size = gwplace::ReplicaType<>;

  [[nodiscard]] std::string at(const std::string& cluster) const {
    return "_" + std::to_string(instance_.cluster_index(cluster));
  }
  [[nodiscard]] std::string open(const std::string& cluster) const { return "open" + at(cluster); }
  [[nodiscard]] std::string pair(const Region& i, const Cluster& k) const {
    return std::to_string(instance_.region_index(i.id)) + at(k.id);
  }
  /// Failure `f` is 0 in normal operation, and else one more than its place in `failures_`.
  [[nodiscard]] std::string weight(const Region& i, const Cluster& k, std::size_t period = 0,
                                   std::size_t f = 0) const {
    return "w" + pair(i, k) +
           (steady() ? "" : "_" + std::to_string(period) + "_" + std::to_string(f));
  }
  [[nodiscard]] std::string backup(const Region& i, const Cluster& k, const Cluster& j) const {
    return "b" + pair(i, k) + at(j.id);
  }
  [[nodiscard]] std::string count(const Size& size, std::size_t period) const {
    return "n" + at(size.cluster) + "_" + std::to_string(&size - sizes_.at(size.cluster).data()) +
           "_" + std::to_string(period % fleets());
  }

  [[nodiscard]] bool steady() const { return settings_.routing == gwplace::Routing::steady; }
  /// How many counts each size has.
  [[nodiscard]] std::size_t fleets() const { return settings_.autoscale ? periods() : 1; }
  [[nodiscard]] Group down_in(std::size_t f) const { return f == 0 ? Group() : failures_[f - 1]; }

  void list_sizes() {
    for (const Cluster& c : instance_.clusters()) {
      sizes_[c.id].push_back({c.id, "", c.replica_cost, c.replica_rps, c.max_replicas});
    }
    for (const Size& type : instance_.replica_types()) {
      sizes_[type.cluster].push_back(type);
    }
  }

  void list_failures() {
    std::map<std::string, Group> groups;
    for (const Cluster& c : instance_.clusters()) {
      if (settings_.survive != gwplace::Survive::none) {
        groups[settings_.survive == gwplace::Survive::cluster ? c.id : *c.provider].insert(c.id);
      }
    }
    for (const auto& group : groups) {
      failures_.push_back(group.second);
    }
    for (const auto& domain : instance_.failure_domains()) {
      failures_.emplace_back(domain.clusters.begin(), domain.clusters.end());
    }
  }

  void state_fleet(const Cluster& c) {
    const std::string x = open(c.id);
    integers_.push_back(x);
    cost_[x] += c.fixed_cost;
    state_between({{x, 1}}, c.pin == gwplace::Pin::open ? 1 : 0,
                  c.pin == gwplace::Pin::closed ? 0 : 1);
    const std::string reserved = "reserved" + at(c.id);
    integers_.push_back(reserved);
    cost_[reserved] += c.reserved_cost.value_or(0);
    state({{reserved, 1}}, "<=", c.reserved_cost ? c.max_replicas : 0);
    for (std::size_t p = 0; p < fleets(); ++p) {
      Sum above_floor{{x, -std::max(1, c.min_replicas)}};
      for (const Size& size : sizes_[c.id]) {
        const std::string n = count(size, p);
        integers_.push_back(n);
        if (settings_.zones > 1) {
          integers_.push_back("each" + n);
          state({{n, 1}, {"each" + n, -settings_.zones}}, "=", 0);
        }
        above_floor[n] = 1;
        state({{n, 1}, {x, -size.max_replicas}}, "<=", 0);
        const bool prepaid = size.type.empty() && (c.committed_replicas > 0 || c.reserved_cost);
        cost_[prepaid ? "extra" + n : n] += size.replica_cost / static_cast<double>(fleets());
        if (prepaid) {
          state({{n, 1}, {reserved, -1}, {"extra" + n, -1}}, "<=", c.committed_replicas);
        }
      }
      state(above_floor, ">=", 0);
    }

    const std::string changed = "changed" + at(c.id);
    const double runs = c.current_replicas.value_or(0) > 0 ? 1 : 0;
    cost_[changed] += settings_.change_cost;
    changes_[changed] = 1;
    state({{changed, 1}, {x, -1}}, ">=", -runs);
    state({{changed, 1}, {x, 1}}, ">=", runs);
  }

  void add_measure(Sum& sum, std::size_t p, const Cluster& c, const std::string& measure,
                   double factor = 1) {
    sum[open(c.id)] += factor * (measure == "clusters" ? 1 : measure == "cost" ? c.fixed_cost : 0);
    for (const Size& size : sizes_[c.id]) {
      double each = measure == "replicas"   ? 1
                    : measure == "capacity" ? size.replica_rps
                    : measure == "cost"     ? size.replica_cost
                                            : 0;
      for (const auto& own : c.per_replica.value_or(std::vector<gwplace::PerReplica<>>())) {
        each += own.name == measure ? own.amount : 0;
      }
      sum[count(size, p)] += factor * each;
    }
  }

  Sum total(std::size_t p, const std::string& measure,
            const std::optional<std::string>& provider = {}) {
    Sum sum;
    for (const Cluster& c : instance_.clusters()) {
      add_measure(sum, p, c, measure, !provider || c.provider == provider ? 1 : 0);
    }
    return sum;
  }

  void state_counts(std::size_t p) {
    state_between(total(p, "clusters"), settings_.min_clusters, settings_.max_clusters);
    state_between(changes_, std::nullopt, settings_.max_changes);
    for (const gwplace::Quota& quota : instance_.quotas()) {
      state_between(total(p, "clusters", quota.provider), quota.min_clusters, quota.max_clusters);
      state_between(total(p, "replicas", quota.provider), quota.min_replicas, quota.max_replicas);
    }
  }

  void state_rule(const gwplace::Rule<>& rule, std::size_t p) {
    const bool share = rule.measure == "replica_share";
    const auto places = rule.clusters.value_or(std::vector<std::string>());
    Sum sum;
    for (const Cluster& c : instance_.clusters()) {
      const auto names_it = [&](const std::string& place) { return place == "*" || place == c.id; };
      if (belongs(c, places) || std::any_of(places.begin(), places.end(), names_it)) {
        add_measure(sum, p, c, share ? "replicas" : *rule.measure);
      }
    }
    for (const auto& term : rule.terms.value_or(std::vector<gwplace::RuleTerm<>>())) {
      sum[open(term.cluster)] += term.open;
      for (const Size& size : sizes_[term.cluster]) {
        sum[count(size, p)] += !term.type || term.type == size.type ? term.replicas : 0;
      }
    }
    if (!share) {
      state_between(sum, rule.min, rule.max);
      return;
    }
    for (const auto& [bound, relation] : {std::pair{rule.min, ">="}, {rule.max, "<="}}) {
      if (bound) {
        Sum side = sum;
        for (const Cluster& c : instance_.clusters()) {
          add_measure(side, p, c, "replicas", -*bound);
        }
        state(side, relation, 0);
      }
    }
  }

  [[nodiscard]] bool fail_together(const Cluster& k, const Cluster& j) const {
    return std::any_of(failures_.begin(), failures_.end(), [&](const Group& down) {
      return down.contains(k.id) && down.contains(j.id);
    });
  }

  std::string add_share(std::string name) {
    shares_.insert(name);
    if (settings_.single_source) {
      integers_.push_back(name);
    }
    return name;
  }

  void state_free_routes(const Region& i) {
    for (std::size_t p = 0; p < periods(); ++p) {
      for (std::size_t f = 0; f <= failures_.size() && rps(p, i) > 0; ++f) {
        Sum all;
        for (const Cluster& j : instance_.clusters()) {
          if (reaches(i, j, f > 0) && !down_in(f).contains(j.id)) {
            const std::string w = add_share(weight(i, j, p, f));
            all[w] = 1;
            cost_[w] += f > 0 ? 0 : rps(p, i) * price(i, j) / static_cast<double>(periods());
          }
        }
        state(all, "=", 1);
      }
    }
  }

  void state_steady_routes(const Region& i) {
    const double mean = mean_rps(i);
    if (mean == 0) {
      return;
    }
    Sum all;
    for (const Cluster& k : instance_.clusters()) {
      const bool outlives = std::any_of(failures_.begin(), failures_.end(),
                                        [&](const Group& down) { return !down.contains(k.id); });
      if (!reaches(i, k, false) || (outlives && !reaches(i, k, true))) {
        continue;
      }
      const std::string w = add_share(weight(i, k));
      all[w] = 1;
      cost_[w] += mean * price(i, k);
      state_no_sliver(w, "unit");
      if (fail_together(k, k)) {
        Sum split{{w, -1}};
        for (const Cluster& j : instance_.clusters()) {
          if (!fail_together(k, j) && reaches(i, j, true)) {
            split[add_share(backup(i, k, j))] = 1;
            state_no_sliver(backup(i, k, j), w);
          }
        }
        state(split, "=", 0);
      }
    }
    state(all, "=", 1);
  }

  /// `part` is 0, or at least `min_share` of `whole`.
  void state_no_sliver(const std::string& part, const std::string& whole) {
    if (const double least = settings_.min_share; least > 0) {
      const std::string used = "used" + part;
      integers_.push_back(used);
      state({{used, 1}}, "<=", 1);
      state({{part, 1}, {used, -1}}, "<=", 0);
      state({{part, 1}, {whole, -least}, {used, -least}}, ">=", -least);
    }
  }

  void state_moved(double most) {
    std::map<std::string, std::map<std::string, double>> today;
    std::map<std::string, double> stated; // Rounded weights are scaled to add up to 1.
    for (const auto& route : instance_.current_routes()) {
      today[route.region][route.cluster] = route.fraction;
      stated[route.region] += route.fraction;
    }
    Sum moved;
    double all_rps = 0;
    for (const Region& i : instance_.regions()) {
      all_rps += mean_rps(i);
      for (const Cluster& k : instance_.clusters()) {
        if (const std::string w = weight(i, k); today.contains(i.id) && shares_.contains(w)) {
          state({{w, 1}, {"more" + w, -1}}, "<=", today[i.id][k.id] / stated[i.id]);
          moved["more" + w] = mean_rps(i);
        }
      }
    }
    state(moved, "<=", most * all_rps);
  }

  void state_target(std::size_t period) {
    if (!settings_.target_ms || !settings_.target_share) {
      return;
    }
    Sum fast;
    double all_rps = 0;
    for (const Region& i : instance_.regions()) {
      all_rps += rps(period, i);
      for (const Cluster& j : instance_.clusters()) {
        if (shares_.contains(weight(i, j, period)) && within(i, j, *settings_.target_ms)) {
          fast[weight(i, j, period)] = rps(period, i);
        }
      }
    }
    state(fast, ">=", *settings_.target_share * all_rps);
  }

  void state_capacity(std::size_t period, std::size_t f) {
    const Group down = down_in(f);
    const double in_failure = settings_.failover_headroom.value_or(settings_.headroom);
    for (const Cluster& j : instance_.clusters()) {
      if (down.contains(j.id)) {
        continue;
      }
      Sum load;
      for (const Region& i : instance_.regions()) {
        std::vector<std::string> arriving{weight(i, j, period, f)};
        for (const std::string& k : down) {
          arriving.push_back(backup(i, instance_.cluster(k), j));
        }
        for (const std::string& name : arriving) {
          if (shares_.contains(name)) {
            load[name] = rps(period, i);
          }
        }
      }
      const auto hold_to = [&](double share) {
        Sum excess = load;
        add_measure(excess, period, j, "capacity", -share);
        state(excess, "<=", 0);
      };
      hold_to(f > 0 ? in_failure : settings_.headroom);
      if (f == 0 && settings_.zones > 1) {
        hold_to(in_failure * (settings_.zones - 1) / settings_.zones);
      }
    }
  }

  std::map<std::string, std::vector<Size>> sizes_; ///< By cluster.
  std::vector<Group> failures_;
  Sum changes_;
  std::set<std::string> shares_;
};

} // namespace textbook

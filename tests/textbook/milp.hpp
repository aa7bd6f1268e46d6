// The whole problem, with every feature, as a textbook would state it, in LP format.
//
// It is written from the manual, and reads only an instance's records. It shares nothing with the
// library's own models, its view of an instance, its sums of latency, or its expansion of rules.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/instance.hpp"

namespace textbook {

class Milp {
public:
  explicit Milp(const gwplace::Instance<>& instance)
      : instance_(instance), settings_(instance.settings()) {
    rows_.precision(17);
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
    for (std::size_t p = 0; p < periods(); ++p) {
      state_target(p);
      for (std::size_t f = 0; f <= failures_.size(); ++f) {
        state_capacity(p, f);
      }
    }
  }

  [[nodiscard]] std::string text() const {
    std::ostringstream out;
    out.precision(17);
    out << "Minimize\n cost:";
    write(out, cost_);
    out << "\nSubject To\n fixed: unit = 1\n" << rows_.str() << "Generals\n";
    for (const std::string& name : integers_) {
      out << ' ' << name << '\n';
    }
    out << "End\n";
    return out.str();
  }

private:
  using Cluster = gwplace::Cluster<>;
  using Region = gwplace::Region<>;
  using Group = std::set<std::string>;
  /// Coefficients by variable. `unit` is fixed at 1, and carries constants.
  using Sum = std::map<std::string, double>;

  using Size = gwplace::ReplicaType<>;

  /// What a request meets on its way through one cluster.
  struct Journey {
    double ms;
    double transfer_per_gb;
  };

  static void write(std::ostream& out, Sum sum) {
    sum["unit"] += 0;
    for (const auto& [name, value] : sum) {
      out << "\n  " << (value < 0 ? "- " : "+ ") << std::abs(value) << ' ' << name;
    }
  }

  void state(const Sum& sum, const char* relation, double bound) {
    rows_ << " row" << row_count_++ << ':';
    write(rows_, sum);
    rows_ << ' ' << relation << ' ' << bound << '\n';
  }

  void state_between(const Sum& sum, std::optional<double> least, std::optional<double> most) {
    if (least) {
      state(sum, ">=", *least);
    }
    if (most) {
      state(sum, "<=", *most);
    }
  }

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

  template <class Site> static bool belongs(const Site& c, const std::vector<std::string>& places) {
    const Group eu{"AT", "BE", "BG", "CY", "CZ", "DE", "DK", "EE", "ES",
                   "FI", "FR", "GR", "HR", "HU", "IE", "IT", "LT", "LU",
                   "LV", "MT", "NL", "PL", "PT", "RO", "SE", "SI", "SK"};
    return std::any_of(places.begin(), places.end(), [&](const std::string& place) {
      return place == c.provider || place == c.country ||
             (place == "EU" && eu.contains(c.country.value_or("")));
    });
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

  [[nodiscard]] std::size_t periods() const {
    return std::max<std::size_t>(1, instance_.periods().size());
  }

  [[nodiscard]] double rps(std::size_t period, const Region& i) const {
    if (instance_.periods().empty()) {
      return settings_.demand_scale * i.rps;
    }
    const auto& demand = instance_.periods()[period].demand;
    return settings_.demand_scale * std::find_if(demand.begin(), demand.end(), [&](auto& d) {
                                      return d.region == i.id;
                                    })->rps;
  }

  [[nodiscard]] double mean_rps(const Region& i) const {
    double mean = 0;
    for (std::size_t p = 0; p < periods(); ++p) {
      mean += rps(p, i) / static_cast<double>(periods());
    }
    return mean;
  }

  /// The round trips, and the leg to the nearest backend that the region permits; of several, the
  /// cheapest.
  [[nodiscard]] std::optional<Journey> journey(const Region& i, const Cluster& j) const {
    std::set<std::pair<double, double>> legs;
    for (const auto& backend : instance_.backends()) {
      for (const auto& leg : instance_.backend_latency()) {
        if (leg.cluster == j.id && leg.backend == backend.id &&
            (!i.allowed || belongs(backend, *i.allowed))) {
          legs.emplace(leg.latency_ms, leg.transfer_per_gb.value_or(0));
        }
      }
    }
    if (instance_.backends().empty()) {
      legs.emplace(0, 0);
    }
    const auto ms = instance_.latency_ms(i.id, j.id);
    if (!ms || legs.empty()) {
      return std::nullopt;
    }
    return Journey{settings_.client_round_trips * *ms + legs.begin()->first, legs.begin()->second};
  }

  [[nodiscard]] bool within(const Region& i, const Cluster& j, double limit_ms) const {
    const auto way = journey(i, j);
    return way && way->ms <= limit_ms * (1 + 1e-14);
  }

  [[nodiscard]] bool reaches(const Region& i, const Cluster& j, bool failure) const {
    const double scale = settings_.sla_scale * (failure ? settings_.failover_sla_scale : 1);
    return within(i, j, i.sla_ms * scale) && (!i.allowed || belongs(j, *i.allowed));
  }

  /// Of one request a second, all month.
  [[nodiscard]] double price(const Region& i, const Cluster& j) const {
    const gwplace::PairTable* table = instance_.route_costs();
    const Journey way = journey(i, j).value();
    const double gb_a_month = i.response_kb.value_or(0) * 1e3 * 730 * 3600 / 1e9;
    double all_rps = 0;
    for (const Region& region : instance_.regions()) {
      all_rps += mean_rps(region);
    }
    return gb_a_month * (j.egress_per_gb.value_or(0) + way.transfer_per_gb) +
           settings_.latency_price * way.ms / all_rps +
           (table != nullptr
                ? table->get(instance_.region_index(i.id), instance_.cluster_index(j.id)).value()
                : 0);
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
      if (fail_together(k, k)) {
        Sum split{{w, -1}};
        for (const Cluster& j : instance_.clusters()) {
          if (!fail_together(k, j) && reaches(i, j, true)) {
            split[add_share(backup(i, k, j))] = 1;
          }
        }
        state(split, "=", 0);
      }
    }
    state(all, "=", 1);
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
    const double headroom =
        f > 0 ? settings_.failover_headroom.value_or(settings_.headroom) : settings_.headroom;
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
      add_measure(load, period, j, "capacity", -headroom);
      state(load, "<=", 0);
    }
  }

  const gwplace::Instance<>& instance_;
  const gwplace::Settings<>& settings_;
  std::map<std::string, std::vector<Size>> sizes_; ///< By cluster.
  std::vector<Group> failures_;
  Sum cost_;
  Sum changes_;
  std::set<std::string> shares_;
  std::vector<std::string> integers_;
  std::ostringstream rows_;
  int row_count_ = 0;
};

} // namespace textbook

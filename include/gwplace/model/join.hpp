// Joins a host's records by id into a `View`.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "gwplace/model/validate.hpp"
#include "gwplace/model/view.hpp"

namespace gwplace::detail {

/// Positions by label.
class Index {
public:
  Index() = default;
  template <class Record> explicit Index(const std::vector<Record>& records) {
    positions_.reserve(records.size());
    for (std::size_t k = 0; k < records.size(); ++k) {
      positions_.emplace(label(records[k].id), k);
    }
  }

  /// `none` for an unknown id.
  template <class Id> [[nodiscard]] std::size_t find(const Id& id) const {
    const auto found = positions_.find(label(id));
    return found == positions_.end() ? none : found->second;
  }

  /// As `find`, and notes an unknown id as a fault of `user`.
  template <class Id>
  std::size_t find(const Id& id, std::string_view kind, std::string_view user,
                   Faults& faults) const {
    const std::size_t at = find(id);
    if (at == none) {
      faults.add(std::string(user), kind, label(id), named(kind, label(id)) + " is unknown");
    }
    return at;
  }

private:
  std::unordered_map<std::string, std::size_t> positions_;
};

/// Everything that an instance was given.
template <class Real, class Id> struct Records {
  std::vector<Cluster<Real, Id>> clusters;
  std::vector<Region<Real, Id>> regions;
  Settings<Real> settings;
  std::shared_ptr<const PairTable> latency;
  std::shared_ptr<const PairTable> route_costs;
  std::vector<ReplicaType<Real, Id>> replica_types;
  std::vector<Period<Real, Id>> periods;
  std::vector<FailureDomain<Id>> failure_domains;
  std::vector<Quota> quotas;
};

template <class Real> std::optional<double> widen(const std::optional<Real>& value) {
  return value ? std::optional(widen(*value)) : std::nullopt;
}

template <class Real, class Id>
void join_places(const Records<Real, Id>& records, View& view, Faults& faults) {
  std::vector<std::string> ids;
  for (const auto& c : records.clusters) {
    ids.push_back(label(c.id));
    view.sizes.push_back(
        {view.clusters.size(), "", widen(c.replica_cost), widen(c.replica_rps), c.max_replicas});
    view.clusters.push_back({ids.back(), widen(c.fixed_cost), view.sizes.back().cost,
                             view.sizes.back().rps, c.max_replicas, c.provider, c.country,
                             widen(c.lat), widen(c.lon), c.min_replicas, c.pin, c.current_replicas,
                             widen(c.egress_per_gb), c.endpoint});
  }
  faults.require_distinct("cluster", std::exchange(ids, {}));
  for (const auto& r : records.regions) {
    ids.push_back(label(r.id));
    view.regions.push_back({ids.back(), widen(r.rps), widen(r.sla_ms), widen(r.lat), widen(r.lon),
                            widen(r.response_kb), r.allowed, r.cidrs, r.geo_codes});
  }
  faults.require_distinct("region", std::move(ids));
}

template <class Real, class Id>
void join_types(const Records<Real, Id>& records, const Index& clusters, View& view,
                Faults& faults) {
  std::vector<std::vector<std::string>> names(view.clusters.size());
  for (const auto& t : records.replica_types) {
    const std::size_t j = clusters.find(t.cluster, "cluster", named("type", t.type), faults);
    if (j != none) {
      names[j].push_back(t.type);
      view.sizes.push_back(
          {j, t.type, widen(t.replica_cost), widen(t.replica_rps), t.max_replicas});
    }
  }
  for (std::size_t j = 0; j < names.size(); ++j) {
    if (!names[j].empty()) {
      faults.require_distinct(named("cluster", view.clusters[j].id) + " type", names[j]);
    }
  }
}

template <class Real, class Id>
void join_demand(const Records<Real, Id>& records, const Index& regions, View& view,
                 Faults& faults) {
  if (records.periods.empty()) {
    view.demand.emplace_back();
    for (const Region<>& region : view.regions) {
      view.demand.back().push_back(region.rps);
    }
  }
  for (const auto& period : records.periods) {
    const std::string item = named("period", period.name);
    view.periods.push_back(period.name);
    view.demand.emplace_back(view.regions.size());
    std::vector<int> seen(view.regions.size());
    for (const auto& entry : period.demand) {
      if (const std::size_t i = regions.find(entry.region, "region", item, faults); i != none) {
        view.demand.back()[i] = widen(entry.rps);
        ++seen[i];
      }
    }
    for (std::size_t i = 0; i < seen.size(); ++i) {
      if (seen[i] != 1) {
        faults.add(item, "region", view.regions[i].id,
                   named("region", view.regions[i].id) +
                       (seen[i] == 0 ? " has no demand; give 0 if it is idle" : " is repeated"));
      }
    }
  }
  faults.require_distinct("period", view.periods);
}

/// The domains that `Settings::survive` asks for.
inline void add_standard_domains(View& view) {
  const Survive survive = view.settings.survive;
  for (std::size_t j = 0; j < view.clusters.size() && survive != Survive::none; ++j) {
    const Cluster<>& cluster = view.clusters[j];
    const std::string name =
        survive == Survive::cluster ? cluster.id : cluster.provider.value_or("?");
    std::size_t d = survive == Survive::cluster ? j : 0;
    while (d < view.domains.size() && view.domains[d].name != name) {
      ++d;
    }
    if (d == view.domains.size()) {
      view.domains.push_back({name, {}});
    }
    view.domains[d].clusters.push_back(j);
  }
}

template <class Real, class Id>
void join_domains(const Records<Real, Id>& records, const Index& clusters, View& view,
                  Faults& faults) {
  add_standard_domains(view);
  for (const auto& domain : records.failure_domains) {
    const std::string item = named("failure domain", domain.name);
    view.domains.push_back({domain.name, {}});
    if (domain.clusters.empty()) {
      faults.add(item, "clusters", "", "it has no cluster");
    }
    for (const Id& id : domain.clusters) {
      if (const std::size_t j = clusters.find(id, "cluster", item, faults); j != none) {
        view.domains.back().clusters.push_back(j);
      }
    }
  }
  std::vector<std::string> names;
  for (const Domain& domain : view.domains) {
    names.push_back(domain.name);
  }
  faults.require_distinct("failure domain", std::move(names));
}

/// Throws `InputError` with every fault that it finds.
template <class Real, class Id>
View join(const Records<Real, Id>& records, const Index& clusters, const Index& regions) {
  View view;
  Faults faults;
  const Settings<Real>& s = records.settings;
  view.settings = {
      widen(s.headroom),          widen(s.sla_scale), s.survive,      widen(s.failover_sla_scale),
      widen(s.failover_headroom), s.single_source,    s.min_clusters, s.max_clusters,
      widen(s.change_cost),       s.max_changes};
  view.latency = records.latency;
  view.route_costs = records.route_costs;
  view.quotas = records.quotas;
  join_places(records, view, faults);
  join_types(records, clusters, view, faults);
  join_demand(records, regions, view, faults);
  join_domains(records, clusters, view, faults);
  view.refresh();
  validate(view, faults);
  faults.throw_if_any();
  return view;
}

} // namespace gwplace::detail

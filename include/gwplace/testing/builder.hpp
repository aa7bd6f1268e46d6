// Small instances in a few lines.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/model/instance.hpp"

namespace gwplace::testing {

/// Makes a small instance in a few lines. Add the clusters first, then the regions, backends and
/// periods. The `with_...` members of the instance add the rest. A list of the wrong length throws
/// `InputError`.
template <class I = Instance<>> class Builder {
  using Real = typename I::real_type;
  using Id = typename I::id_type;

public:
  /// A cluster with these monthly prices.
  Builder& cluster(Id id, Real fixed_cost, Real replica_cost, Real replica_rps = 1000,
                   int max_replicas = 10) {
    return cluster({std::move(id), fixed_cost, replica_cost, replica_rps, max_replicas});
  }

  /// A cluster with any further fields.
  Builder& cluster(Cluster<Real, Id> record) {
    clusters_.push_back(std::move(record));
    return *this;
  }

  /// A region with a latency to each cluster so far, in their order; `{}` for an unusable pair.
  Builder& region(Id id, Real rps, Real sla_ms,
                  const std::vector<std::optional<Real>>& latency_ms) {
    require_one_each(detail::named("region", detail::label(id)), latency_ms.size(), "latencies",
                     clusters_.size(), "clusters");
    auto ms = latency_ms.begin();
    for (const auto& site : clusters_) {
      if (const std::optional<Real>& value = *ms++) {
        latency_.push_back({id, site.id, *value});
      }
    }
    regions_.push_back({std::move(id), rps, sla_ms});
    return *this;
  }

  /// A region that only these clusters can serve, at 10 ms against a limit of 100 ms.
  Builder& region(Id id, Real rps, const std::vector<Id>& served_by) {
    for (const Id& site : served_by) {
      latency_.push_back({id, site, 10});
    }
    regions_.push_back({std::move(id), rps, 100});
    return *this;
  }

  /// A region that every cluster so far can serve.
  Builder& region(Id id, Real rps) {
    return region(std::move(id), rps, 100,
                  std::vector<std::optional<Real>>(clusters_.size(), Real{10}));
  }

  /// A backend with a latency from each cluster so far, in their order; `{}` where there is no leg.
  Builder& backend(std::string id, const std::vector<std::optional<Real>>& latency_ms) {
    return backend(BackendSite<Real>{std::move(id)}, latency_ms);
  }

  /// The same, for a backend that has a place.
  Builder& backend(BackendSite<Real> record, const std::vector<std::optional<Real>>& latency_ms) {
    require_one_each(detail::named("backend", record.id), latency_ms.size(), "latencies",
                     clusters_.size(), "clusters");
    for (std::size_t j = 0; j < clusters_.size(); ++j) {
      if (const std::optional<Real>& ms = latency_ms[j]) {
        legs_.push_back({clusters_[j].id, record.id, *ms});
      }
    }
    backends_.push_back(std::move(record));
    return *this;
  }

  /// A period with the demand of each region so far, in their order.
  Builder& period(std::string name, const std::vector<Real>& rps) {
    require_one_each(detail::named("period", name), rps.size(), "demands", regions_.size(),
                     "regions");
    periods_.push_back({std::move(name), {}});
    for (std::size_t i = 0; i < rps.size(); ++i) {
      periods_.back().demand.push_back({regions_[i].id, rps[i]});
    }
    return *this;
  }

  /// Any rule, such as one with terms.
  Builder& rule(Rule<Real, Id> record) {
    rules_.push_back(std::move(record));
    return *this;
  }

  /// A rule: `measure`, summed over these ids, providers or countries, is at least `min`.
  Builder& at_least(std::string name, Real min, std::string measure,
                    std::vector<std::string> clusters = {"*"}) {
    return rule({std::move(name), std::move(clusters), std::move(measure), min});
  }

  /// A rule: `measure`, summed over these ids, providers or countries, is at most `max`.
  Builder& at_most(std::string name, Real max, std::string measure,
                   std::vector<std::string> clusters = {"*"}) {
    return rule({std::move(name), std::move(clusters), std::move(measure), std::nullopt, max});
  }

  /// Throws `InputError`, as the constructor of `Instance` does.
  [[nodiscard]] I build(const Settings<Real>& settings = {}) const {
    I instance(clusters_, regions_, latency_, settings);
    instance = backends_.empty() ? instance : instance.with_backends(backends_, legs_);
    instance = periods_.empty() ? instance : instance.with_periods(periods_);
    return rules_.empty() ? instance : instance.with_rules(rules_);
  }

private:
  static void require_one_each(const std::string& item, std::size_t given, const char* values,
                               std::size_t wanted, const char* records) {
    if (given != wanted) {
      throw InputError(item + " has " + std::to_string(given) + " " + values + " for " +
                       std::to_string(wanted) + " " + records);
    }
  }

  std::vector<Cluster<Real, Id>> clusters_;
  std::vector<Region<Real, Id>> regions_;
  std::vector<Latency<Real, Id>> latency_;
  std::vector<Rule<Real, Id>> rules_;
  std::vector<BackendSite<Real>> backends_;
  std::vector<BackendLatency<Real, Id>> legs_;
  std::vector<Period<Real, Id>> periods_;
};

} // namespace gwplace::testing

#include "gwplace/detail/util/restore_macros.inc"

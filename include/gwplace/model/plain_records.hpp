// All that an instance was given, and the same with text ids and doubles.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <type_traits>
#include <vector>

#include "gwplace/detail/util/text.hpp"
#include "gwplace/model/fields.hpp"
#include "gwplace/model/pair_table.hpp"

namespace gwplace::detail {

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
  std::vector<Rule<Real, Id>> rules;
  std::vector<BackendSite<Real>> backends;
  std::vector<BackendLatency<Real, Id>> backend_latency;
  std::vector<CurrentRoute<Real, Id>> current_routes;
};

template <class Real, class Id> struct Fields<Records<Real, Id>> {
  static constexpr std::string_view kind = "instance";

  static void each(auto visit, auto&... r) {
    visit(Field{"clusters", Need::required}, r.clusters...);
    visit(Field{"regions", Need::required}, r.regions...);
    visit(Field{"settings"}, r.settings...);
    visit(Field{"latency", Need::required}, r.latency...);
    visit(Field{"route_costs"}, r.route_costs...);
    visit(Field{"replica_types"}, r.replica_types...);
    visit(Field{"periods"}, r.periods...);
    visit(Field{"failure_domains"}, r.failure_domains...);
    visit(Field{"quotas"}, r.quotas...);
    visit(Field{"rules"}, r.rules...);
    visit(Field{"backends"}, r.backends...);
    visit(Field{"backend_latency"}, r.backend_latency...);
    visit(Field{"current_routes"}, r.current_routes...);
  }
};

using PlainRecords = Records<double, std::string>;

/// Copies any value into its plain twin, field by field.
template <class Plain, class Given> void make_plain(Plain& plain, const Given& given) {
  if constexpr (std::is_same_v<Plain, Given>) {
    plain = given;
  } else if constexpr (std::is_same_v<Plain, std::string>) {
    plain = label(given);
  } else if constexpr (std::is_same_v<Plain, double>) {
    plain = widen(given);
  } else if constexpr (HasFields<Plain>) {
    Fields<Plain>::each([](const Field&, auto& to, const auto& from) { make_plain(to, from); },
                        plain, given);
  } else if constexpr (is_optional<Plain>) {
    if (given) {
      make_plain(plain.emplace(), *given);
    }
  } else {
    plain.resize(given.size());
    for (std::size_t k = 0; k < given.size(); ++k) {
      make_plain(plain[k], given[k]);
    }
  }
}

/// The records themselves, where they are plain already.
GWPLACE_LAZY const PlainRecords& to_plain(const PlainRecords& records) { return records; }

template <class Real, class Id> PlainRecords to_plain(const Records<Real, Id>& records) {
  PlainRecords plain;
  make_plain(plain, records);
  return plain;
}

} // namespace gwplace::detail

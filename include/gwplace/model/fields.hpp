// The one table of each record's fields. Validation, conversion between a host's types, the file
// formats, shrinking and printing as C++ all walk it. docs/internals/extending.md shows how to add
// a field.
//
// `Fields<Record>::each(visit, records...)` calls `visit(field, records.member...)` for each
// member, in the order of declaration. The first field names the record.
#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <type_traits>
#include <vector>

#include "gwplace/model/ranges.hpp"
#include "gwplace/model/records.hpp"

namespace gwplace::detail {

enum class Need { optional, required };

/// What a value measures, which decides the signs that may stand beside it or in its header.
enum class Unit { plain, money, ms, rps, kb, degrees, ratio, any };

struct Field {
  std::string_view name; ///< Of the member, the column and the JSON key.
  Need need = Need::optional;
  std::string_view synonyms = {}; ///< Letters and digits only, with spaces between them.
  const Range* range = nullptr;
  Unit unit = Unit::plain;
  /// Where empty text differs from none: what a CSV cell says for it.
  std::string_view empty_word = {};
};

template <class Record> struct Fields {};

template <class Record>
concept HasFields = requires {
  Fields<Record>::kind;
};

template <class Visit, class... Place> void each_coordinate(Visit& visit, Place&... place) {
  visit(Field{"lat", Need::optional, "latitude", &lat_range, Unit::degrees}, place.lat...);
  visit(Field{"lon", Need::optional, "longitude lng long", &lon_range, Unit::degrees},
        place.lon...);
}

template <class Visit, class... Sized> void each_size_field(Visit& visit, Sized&... size) {
  visit(Field{"replica_cost", Need::required,
              "costperreplica replicaprice priceperreplica perreplicacost", &price_range,
              Unit::money},
        size.replica_cost...);
  visit(Field{"replica_rps", Need::required,
              "rpsperreplica replicacapacity capacityperreplica capacity", &capacity_range,
              Unit::rps},
        size.replica_rps...);
  visit(Field{"max_replicas", Need::required,
              "maximumreplicas replicasmax replicalimit replicacap rmax", &count_range},
        size.max_replicas...);
}

template <class Real> struct Fields<PerReplica<Real>> {
  static constexpr std::string_view kind = "measure";

  static void each(auto visit, auto&... m) {
    visit(Field{"name", Need::required}, m.name...);
    visit(Field{"amount", Need::required, "", &signed_range}, m.amount...);
  }
};

template <class Real, class Id> struct Fields<Cluster<Real, Id>> {
  static constexpr std::string_view kind = "cluster";

  static void each(auto visit, auto&... c) {
    constexpr Need may = Need::optional;
    visit(Field{"id", Need::required, "clusterid cluster clustername name site siteid"}, c.id...);
    visit(Field{"fixed_cost", Need::required, "fixed fixedprice basecost clustercost", &price_range,
                Unit::money},
          c.fixed_cost...);
    each_size_field(visit, c...);
    visit(Field{"provider", may, "cloud cloudprovider vendor"}, c.provider...);
    visit(Field{"country", may, "countrycode"}, c.country...);
    each_coordinate(visit, c...);
    visit(Field{"min_replicas", may, "minimumreplicas replicasmin", &floor_range},
          c.min_replicas...);
    visit(Field{"pin", may, "pinned"}, c.pin...);
    visit(Field{"current_replicas", may, "runningreplicas replicasnow", &count_range},
          c.current_replicas...);
    visit(Field{"egress_per_gb", may, "egressgb egresscostpergb egresspricepergb egressusdgb",
                &price_range, Unit::money},
          c.egress_per_gb...);
    visit(Field{"endpoint", may, "hostname"}, c.endpoint...);
    visit(Field{"health_check_id", may, "healthcheck"}, c.health_check_id...);
    visit(Field{"per_replica"}, c.per_replica...);
    visit(Field{"placeholder", may, "placeholders"}, c.placeholder...);
    visit(Field{"committed_replicas", may, "committed prepaidreplicas", &floor_range},
          c.committed_replicas...);
    visit(
        Field{"reserved_cost", may, "reservedprice reservedreplicacost", &price_range, Unit::money},
        c.reserved_cost...);
  }
};

template <class Real, class Id> struct Fields<Region<Real, Id>> {
  static constexpr std::string_view kind = "region";

  static void each(auto visit, auto&... r) {
    constexpr Need may = Need::optional;
    visit(Field{"id", Need::required, "regionid region regionname name client city"}, r.id...);
    visit(Field{"rps", Need::required, "demand traffic qps requestspersecond requestss reqs",
                &demand_range, Unit::rps},
          r.rps...);
    visit(Field{"sla_ms", Need::required,
                "sla slo latencysla latencyslo latencylimit maxlatency limit", &latency_range,
                Unit::ms},
          r.sla_ms...);
    each_coordinate(visit, r...);
    visit(Field{"response_kb", may, "responsesizekb", &demand_range, Unit::kb}, r.response_kb...);
    visit(Field{"allowed", may,
                "residency dataresidency allowedcountries allowedproviders allowedlocations "
                "allowedin permittedcountries datasovereignty"},
          r.allowed...);
    visit(Field{"cidrs", may, "cidr subnets"}, r.cidrs...);
    visit(Field{"geo_codes", may, "geocode"}, r.geo_codes...);
  }
};

template <class Real> struct Fields<BackendSite<Real>> {
  static constexpr std::string_view kind = "backend";

  static void each(auto visit, auto&... b) {
    visit(Field{"id", Need::required, "backendid backend backendname name"}, b.id...);
    visit(Field{"provider", Need::optional, "cloud cloudprovider vendor"}, b.provider...);
    visit(Field{"country", Need::optional, "countrycode"}, b.country...);
    each_coordinate(visit, b...);
  }
};

template <class Real, class Id> struct Fields<BackendLatency<Real, Id>> {
  static constexpr std::string_view kind = "backend leg";

  static void each(auto visit, auto&... l) {
    visit(Field{"cluster", Need::required, "clusterid clustername site from"}, l.cluster...);
    visit(Field{"backend", Need::required, "backendid backendname to"}, l.backend...);
    visit(Field{"latency_ms", Need::required, "latency rtt rttms", &latency_range, Unit::ms},
          l.latency_ms...);
    visit(Field{"transfer_per_gb", Need::optional, "transfergb transfercostpergb", &price_range,
                Unit::money},
          l.transfer_per_gb...);
    visit(Field{"estimated"}, l.estimated...);
  }
};

template <class Real, class Id> struct Fields<CurrentRoute<Real, Id>> {
  static constexpr std::string_view kind = "current route";

  static void each(auto visit, auto&... r) {
    visit(Field{"region", Need::required, "regionid regionname client from"}, r.region...);
    visit(Field{"cluster", Need::required, "clusterid clustername site to"}, r.cluster...);
    visit(Field{"fraction", Need::required, "share weight", &share_range, Unit::ratio},
          r.fraction...);
  }
};

template <class Real, class Id> struct Fields<ReplicaType<Real, Id>> {
  static constexpr std::string_view kind = "type";

  static void each(auto visit, auto&... t) {
    visit(Field{"cluster", Need::required, "clusterid clustername site"}, t.cluster...);
    visit(Field{"type", Need::required, "replicatype size instancetype"}, t.type...);
    each_size_field(visit, t...);
  }
};

template <class Real, class Id> struct Fields<Demand<Real, Id>> {
  static constexpr std::string_view kind = "demand";

  static void each(auto visit, auto&... d) {
    visit(Field{"region", Need::required}, d.region...);
    visit(Field{"rps", Need::required, "", &demand_range, Unit::rps}, d.rps...);
  }
};

template <class Real, class Id> struct Fields<Period<Real, Id>> {
  static constexpr std::string_view kind = "period";

  static void each(auto visit, auto&... p) {
    visit(Field{"name", Need::required}, p.name...);
    visit(Field{"demand", Need::required}, p.demand...);
  }
};

template <class Id> struct Fields<FailureDomain<Id>> {
  static constexpr std::string_view kind = "failure domain";

  static void each(auto visit, auto&... d) {
    visit(Field{"name", Need::required, "id domain failuredomain"}, d.name...);
    visit(Field{"clusters", Need::required}, d.clusters...);
  }
};

template <> struct Fields<Quota> {
  static constexpr std::string_view kind = "quota";

  static void each(auto visit, auto&... q) {
    constexpr Need may = Need::optional;
    visit(Field{"provider", Need::required, "cloud cloudprovider vendor"}, q.provider...);
    visit(Field{"max_replicas", may, "maximumreplicas replicalimit replicas", &count_range},
          q.max_replicas...);
    visit(Field{"max_clusters", may, "maximumclusters clusterlimit clusters", &count_range},
          q.max_clusters...);
    visit(Field{"min_replicas", may, "minimumreplicas", &floor_range}, q.min_replicas...);
    visit(Field{"min_clusters", may, "minimumclusters", &count_range}, q.min_clusters...);
  }
};

template <class Real, class Id> struct Fields<RuleTerm<Real, Id>> {
  static constexpr std::string_view kind = "term";

  static void each(auto visit, auto&... t) {
    visit(Field{"cluster", Need::required, "clusterid clustername site"}, t.cluster...);
    visit(Field{"open", Need::optional, "", &signed_range}, t.open...);
    visit(Field{"replicas", Need::optional, "", &signed_range}, t.replicas...);
    visit(Field{"type", Need::optional, "replicatype size", nullptr, Unit::plain, "(own)"},
          t.type...);
  }
};

template <class Real, class Id> struct Fields<Rule<Real, Id>> {
  static constexpr std::string_view kind = "rule";

  static void each(auto visit, auto&... r) {
    constexpr Need may = Need::optional;
    visit(Field{"name", Need::required, "id rule"}, r.name...);
    visit(Field{"clusters"}, r.clusters...);
    visit(Field{"measure"}, r.measure...);
    visit(Field{"min", may, "minimum atleast floor", &signed_range, Unit::any}, r.min...);
    visit(Field{"max", may, "maximum atmost cap", &signed_range, Unit::any}, r.max...);
    visit(Field{"terms"}, r.terms...);
  }
};

template <class Real> struct Fields<Settings<Real>> {
  static constexpr std::string_view kind = "settings";

  static void each(auto visit, auto&... s) {
    constexpr Need may = Need::optional;
    visit(Field{"headroom", may, "", &headroom_range, Unit::ratio}, s.headroom...);
    visit(Field{"sla_scale", may, "", &scale_range, Unit::ratio}, s.sla_scale...);
    visit(Field{"survive"}, s.survive...);
    visit(Field{"failover_sla_scale", may, "", &scale_range, Unit::ratio}, s.failover_sla_scale...);
    visit(Field{"failover_headroom", may, "", &headroom_range, Unit::ratio},
          s.failover_headroom...);
    visit(Field{"single_source"}, s.single_source...);
    visit(Field{"min_clusters", may, "", &count_range}, s.min_clusters...);
    visit(Field{"max_clusters", may, "", &count_range}, s.max_clusters...);
    visit(Field{"change_cost", may, "", &price_range, Unit::money}, s.change_cost...);
    visit(Field{"max_changes", may, "", &count_range}, s.max_changes...);
    visit(Field{"routing"}, s.routing...);
    visit(Field{"client_round_trips", may, "", &scale_range}, s.client_round_trips...);
    visit(Field{"target_ms", may, "", &latency_range, Unit::ms}, s.target_ms...);
    visit(Field{"target_share", may, "", &share_range, Unit::ratio}, s.target_share...);
    visit(Field{"latency_price", may, "", &price_range, Unit::money}, s.latency_price...);
    visit(Field{"autoscale"}, s.autoscale...);
    visit(Field{"demand_scale", may, "", &scale_range, Unit::ratio}, s.demand_scale...);
    visit(Field{"nearest_margin_ms", may, "", &latency_range, Unit::ms}, s.nearest_margin_ms...);
    visit(Field{"zones", may, "", &zones_range}, s.zones...);
    visit(Field{"min_share", may, "", &share_range, Unit::ratio}, s.min_share...);
    visit(Field{"max_moved", may, "", &share_range, Unit::ratio}, s.max_moved...);
  }
};

/// Calls `visit(field, member)` for each field of one record.
template <class Record, class Visit> void for_each_field(Record& record, Visit visit) {
  Fields<std::remove_const_t<Record>>::each(visit, record);
}

// The words for each enum's values, in their order. They are also the enumerators' names.
constexpr std::array<std::string_view, 3> words_of(Pin /*value*/) {
  return {"none", "open", "closed"};
}
constexpr std::array<std::string_view, 3> words_of(Survive /*value*/) {
  return {"none", "cluster", "provider"};
}
constexpr std::array<std::string_view, 3> words_of(Routing /*value*/) {
  return {"free", "steady", "nearest"};
}

template <class T> inline constexpr bool is_optional = false;
template <class T> inline constexpr bool is_optional<std::optional<T>> = true;

/// A list of records, or an optional one.
template <class T> inline constexpr bool is_nested = false;
template <class T> inline constexpr bool is_nested<std::vector<T>> = HasFields<T>;
template <class T> inline constexpr bool is_nested<std::optional<T>> = is_nested<T>;

} // namespace gwplace::detail

// The one list of each record's fields, from which CSV and JSON are both read and written.
#pragma once

#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "gwplace/io/detail/names.hpp"
#include "gwplace/io/detail/numerals.hpp"
#include "gwplace/model/records.hpp"
#include "gwplace/model/validate.hpp"

namespace gwplace::detail {

inline constexpr int file_format = 1;

enum class Need { optional, required };

struct Field {
  std::string_view name;
  Need need = Need::optional;
  std::string_view synonyms = {}; ///< Squeezed, with spaces between them.
  const Range* range = nullptr;
  Unit unit = Unit::plain;
};

template <class Record, class Plain>
concept RecordOf = std::same_as<std::remove_const_t<Record>, Plain>;

// Each `for_each_field` calls `visit(field, member)`. The first field names the record.

template <class Place, class Visit> void for_each_coordinate(Place& place, Visit& visit) {
  visit({"lat", Need::optional, "latitude", &lat_range, Unit::degrees}, place.lat);
  visit({"lon", Need::optional, "longitude lng long", &lon_range, Unit::degrees}, place.lon);
}

template <class Sized, class Visit> void for_each_size_field(Sized& size, Visit& visit) {
  visit({"replica_cost", Need::required,
         "costperreplica replicaprice priceperreplica perreplicacost", &price_range, Unit::money},
        size.replica_cost);
  visit({"replica_rps", Need::required, "rpsperreplica replicacapacity capacityperreplica capacity",
         &capacity_range, Unit::rps},
        size.replica_rps);
  visit({"max_replicas", Need::required, "maximumreplicas replicasmax replicalimit replicacap rmax",
         &count_range},
        size.max_replicas);
}

template <RecordOf<Cluster<>> Record, class Visit> void for_each_field(Record& c, Visit visit) {
  visit({"id", Need::required, "clusterid cluster clustername name site siteid"}, c.id);
  visit({"fixed_cost", Need::required, "fixed fixedprice basecost clustercost", &price_range,
         Unit::money},
        c.fixed_cost);
  for_each_size_field(c, visit);
  visit({"provider", Need::optional, "cloud cloudprovider vendor"}, c.provider);
  visit({"country", Need::optional, "countrycode"}, c.country);
  for_each_coordinate(c, visit);
  visit({"min_replicas", Need::optional, "minimumreplicas replicasmin", &count_range},
        c.min_replicas);
  visit({"pin", Need::optional, "pinned"}, c.pin);
  visit({"current_replicas", Need::optional, "runningreplicas replicasnow", &count_range},
        c.current_replicas);
  visit({"egress_per_gb", Need::optional, "egressgb egresscostpergb egresspricepergb egressusdgb",
         &price_range, Unit::money},
        c.egress_per_gb);
  visit({"endpoint", Need::optional, "hostname"}, c.endpoint);
}

template <RecordOf<Region<>> Record, class Visit> void for_each_field(Record& r, Visit visit) {
  visit({"id", Need::required, "regionid region regionname name client city"}, r.id);
  visit({"rps", Need::required, "demand traffic qps requestspersecond requestss reqs",
         &demand_range, Unit::rps},
        r.rps);
  visit({"sla_ms", Need::required, "sla slo latencysla latencyslo latencylimit maxlatency limit",
         &latency_range, Unit::ms},
        r.sla_ms);
  for_each_coordinate(r, visit);
  visit({"response_kb", Need::optional, "responsesizekb", &demand_range, Unit::kb}, r.response_kb);
  visit({"allowed", Need::optional, "residency allowedcountries allowedproviders"}, r.allowed);
  visit({"cidrs", Need::optional, "cidr subnets"}, r.cidrs);
  visit({"geo_codes", Need::optional, "geocode"}, r.geo_codes);
}

template <RecordOf<ReplicaType<>> Record, class Visit> void for_each_field(Record& t, Visit visit) {
  visit({"cluster", Need::required, "clusterid clustername site"}, t.cluster);
  visit({"type", Need::required, "replicatype size instancetype"}, t.type);
  for_each_size_field(t, visit);
}

template <RecordOf<Quota> Record, class Visit> void for_each_field(Record& q, Visit visit) {
  visit({"provider", Need::required, "cloud cloudprovider vendor"}, q.provider);
  visit({"max_replicas", Need::optional, "maximumreplicas replicalimit replicas", &count_range},
        q.max_replicas);
  visit({"max_clusters", Need::optional, "maximumclusters clusterlimit clusters", &count_range},
        q.max_clusters);
}

template <RecordOf<FailureDomain<>> Record, class Visit>
void for_each_field(Record& d, Visit visit) {
  visit({"name", Need::required, "id domain failuredomain"}, d.name);
  visit({"clusters", Need::required}, d.clusters);
}

template <RecordOf<Settings<>> Record, class Visit> void for_each_field(Record& s, Visit visit) {
  constexpr Need may = Need::optional;
  visit({"headroom", may, "", &headroom_range, Unit::ratio}, s.headroom);
  visit({"sla_scale", may, "", &scale_range, Unit::ratio}, s.sla_scale);
  visit({"survive"}, s.survive);
  visit({"failover_sla_scale", may, "", &scale_range, Unit::ratio}, s.failover_sla_scale);
  visit({"failover_headroom", may, "", &headroom_range, Unit::ratio}, s.failover_headroom);
  visit({"single_source"}, s.single_source);
  visit({"min_clusters", may, "", &count_range}, s.min_clusters);
  visit({"max_clusters", may, "", &count_range}, s.max_clusters);
  visit({"change_cost", may, "", &price_range, Unit::money}, s.change_cost);
  visit({"max_changes", may, "", &count_range}, s.max_changes);
}

template <class Record> std::vector<Field> fields_of() {
  std::vector<Field> fields;
  const Record blank{};
  for_each_field(blank, [&](const Field& field, const auto&) { fields.push_back(field); });
  return fields;
}

template <class Fields> std::vector<std::string_view> names_of(const Fields& fields) {
  std::vector<std::string_view> names;
  names.reserve(fields.size());
  for (const Field& field : fields) {
    names.push_back(field.name);
  }
  return names;
}

/// The words for an enum's values, in their order.
template <class Enum> constexpr auto words_of(Enum /*value*/) {
  if constexpr (std::is_same_v<Enum, Pin>) {
    return std::array<std::string_view, 3>{"none", "open", "closed"};
  } else if constexpr (std::is_same_v<Enum, Survive>) {
    return std::array<std::string_view, 3>{"none", "cluster", "provider"};
  } else {
    return std::array{to_string(Enum::paper), to_string(Enum::fitted)};
  }
}

/// Sets `value`, or returns what is wrong with `text`.
template <class Enum> std::string assign_word(std::string_view text, Enum& value) {
  const auto words = words_of(value);
  for (std::size_t k = 0; k < words.size(); ++k) {
    if (same_but_for_case(text, words[k])) {
      value = static_cast<Enum>(k);
      return "";
    }
  }
  return "it must be one of " + listed(words);
}

/// Sets `value`, or returns what is wrong with `number`.
template <class Number>
std::string assign_number(double number, const Field& field, Number& value) {
  if (field.range != nullptr && !field.range->holds(number)) {
    return std::string("it must be ") + field.range->wording;
  }
  if (std::is_integral_v<Number> &&
      (number != std::floor(number) || std::abs(number) > std::numeric_limits<int>::max())) {
    return "it must be a whole number, at most 2147483647";
  }
  value = static_cast<Number>(number);
  return "";
}

template <class T> inline constexpr bool is_optional = false;
template <class T> inline constexpr bool is_optional<std::optional<T>> = true;

/// 2 if a squeezed header is the field's name, 1 if a synonym, else 0. It may end in the field's
/// own unit, but in no other: `latency (s)` and `cost per hour` match nothing.
constexpr int header_match(std::string_view header, std::string_view name, const Field& field) {
  constexpr std::string_view endings[] = {
      "",
      "usd eur gbp monthly month mo permonth usdmonth usdmo usdpermonth eurmonth eurpermonth",
      "ms inms msec millis milliseconds",
      "rps reqs qps",
      "kb",
      "deg degrees",
      ""};
  if (field.unit == Unit::money && header.starts_with("monthly")) {
    header.remove_prefix(7);
  }
  for (std::size_t size = header.size(); size > 0 && size + 12 > header.size(); --size) {
    if (size == header.size() ||
        is_one_of(header.substr(size), endings[static_cast<int>(field.unit)])) {
      if (header.substr(0, size) == name) {
        return 2;
      }
      if (is_one_of(header.substr(0, size), field.synonyms)) {
        return 1;
      }
    }
  }
  return 0;
}

inline int header_match(std::string_view header, const Field& field) {
  return header_match(squeezed(header), squeezed(field.name), field);
}

} // namespace gwplace::detail

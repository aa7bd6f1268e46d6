// Between the text ids of files and a host's own.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <concepts>
#include <cstddef>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#include "gwplace/instance.hpp"
#include "gwplace/model/host_types.hpp"

namespace gwplace {

/// An `Id` for a host whose clusters and regions have ids of different types. Either converts to
/// it.
template <class ClusterId, class RegionId> class EitherId {
public:
  /// A cluster's id.
  EitherId(ClusterId id) : id_(std::in_place_index<0>, std::move(id)) {}
  /// A region's id.
  EitherId(RegionId id) : id_(std::in_place_index<1>, std::move(id)) {}

  /// Throws `std::bad_variant_access` if it is a region's.
  [[nodiscard]] const ClusterId& cluster() const { return std::get<0>(id_); }
  /// Throws `std::bad_variant_access` if it is a cluster's.
  [[nodiscard]] const RegionId& region() const { return std::get<1>(id_); }

  bool operator==(const EitherId&) const = default;

  /// As the id that it holds appears in messages and files.
  friend std::string to_string(const EitherId& id) {
    return id.id_.index() == 0 ? detail::label(id.cluster()) : detail::label(id.region());
  }

private:
  std::variant<ClusterId, RegionId> id_;
};

/// The same instance as an `I`, with `cluster_id(text)` and `region_id(text)` for its ids. Each is
/// called once for an id. Throws `InputError` if two clusters, or two regions, get the same one.
template <class I, std::invocable<const std::string&> ToCluster,
          std::invocable<const std::string&> ToRegion>
[[nodiscard]] I with_ids(const Instance<>& instance, ToCluster cluster_id, ToRegion region_id) {
  using Id = typename I::id_type;
  detail::HostTypes<I> types;
  std::vector<std::string> labels;
  for (const Cluster<>& cluster : instance.clusters()) {
    const Id id = cluster_id(cluster.id);
    types.name_cluster(cluster.id, id);
    labels.push_back(detail::label(id));
  }
  for (const Region<>& region : instance.regions()) {
    types.name_region(region.id, region_id(region.id));
  }
  detail::PlainRecords records = detail::records_of(instance);
  for (Rule<>& rule : records.rules) { // A rule names its clusters by their labels.
    for (std::size_t k = 0; rule.clusters && k < rule.clusters->size(); ++k) {
      if (const auto j = instance.find_cluster((*rule.clusters)[k])) {
        (*rule.clusters)[k] = labels[*j];
      }
    }
  }
  return types.instance(records);
}

/// As above, with one function for both kinds of id.
template <class I, std::invocable<const std::string&> ToId>
[[nodiscard]] I with_ids(const Instance<>& instance, const ToId& id) {
  return with_ids<I>(instance, id, id);
}

/// A plan for `from` as one for `to`, which is the same instance under other ids. So it also takes
/// a plan back to the ids of the files. It is priced afresh.
template <class To, class From>
[[nodiscard]] PlanFor<To> plan_with_ids(const From& from, const PlanFor<From>& plan, const To& to) {
  const detail::View& a = detail::view_of(from);
  const detail::View& b = detail::view_of(to);
  if (a.clusters.size() != b.clusters.size() || a.regions.size() != b.regions.size() ||
      a.sizes.size() != b.sizes.size() || a.periods != b.periods ||
      a.domains.size() != b.domains.size()) {
    throw InputError("plan_with_ids needs one instance under two sets of ids, but these differ in "
                     "their clusters, regions, replica types, periods or failure domains");
  }
  return detail::to_plan(to, detail::to_solution(from, plan));
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"

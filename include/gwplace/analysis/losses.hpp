// What a plan itself does about each loss that it must survive, and why an idle cluster is in it.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/analysis/normal_operation.hpp"

namespace gwplace {

/// Part of a region's traffic that changes cluster.
template <class Real = double, class Id = std::string> struct Move {
  Id region;           ///< Whose traffic it is.
  Id from;             ///< Its cluster in normal operation.
  Id to;               ///< Its cluster after the loss.
  Real share = 0;      ///< Of the region's demand.
  Real rps = 0;        ///< In the period of the `Loss`.
  Real latency_ms = 0; ///< To the new cluster.
  /// `from` is still up, and makes room for others. Only free routing does this.
  bool knock_on = false;
};

/// A cluster that is still up, in the period of its top utilisation after a loss.
template <class Real = double, class Id = std::string> struct Survivor {
  Id cluster;           ///< Its id.
  Real load_rps = 0;    ///< After the loss.
  Real utilisation = 0; ///< Load over capacity, before headroom. Infinite without a replica.
  std::optional<std::string> period{}; ///< Empty without periods.
};

/// What a plan does after the loss of one failure domain.
template <class Real = double, class Id = std::string> struct Loss {
  std::string failure;        ///< The domain's name: a cluster's id, a provider, or the host's own.
  std::vector<Id> clusters{}; ///< The plan's clusters that are down.
  /// The period in which those carry the most. Under free routing, other periods have other moves.
  std::optional<std::string> period{};
  Real displaced_rps = 0; ///< Their load in that period.
  Real unserved_rps = 0;  ///< Of that, what the plan sends nowhere else. 0 in a valid plan.
  std::vector<Move<Real, Id>> moves{};         ///< The largest first.
  std::vector<Survivor<Real, Id>> survivors{}; ///< The highest utilisation first.
};

/// What keeps a cluster without traffic open.
enum class IdleReasonKind {
  backup, ///< It takes traffic after the loss of `name`.
  pin,    ///< It is pinned open.
  rule,   ///< Closing it would break `name`: a rule, a quota floor, or a bound in the settings.
  change_cost, ///< It runs now, and closing it would cost at least what it saves.
  no_cost,     ///< It costs nothing.
};

/// The enumerator's name.
constexpr std::string_view to_string(IdleReasonKind kind) {
  switch (kind) {
  case IdleReasonKind::backup: return "backup";
  case IdleReasonKind::pin: return "pin";
  case IdleReasonKind::rule: return "rule";
  case IdleReasonKind::change_cost: return "change_cost";
  case IdleReasonKind::no_cost: return "no_cost";
  }
  return "unknown";
}

/// One reason for an `IdleCluster`.
template <class Real = double> struct IdleReason {
  IdleReasonKind kind;   ///< It says what `name` holds.
  std::string name = {}; ///< The failure domain, or a phrase such as `the min of rule 'eu'`.
  Real rps = 0;          ///< For a backup: the most that it takes, in any period.
};

/// An open cluster that carries no traffic in any period of normal operation.
template <class Real = double, class Id = std::string> struct IdleCluster {
  Id cluster;                              ///< Its id.
  Real cost = 0;                           ///< Fixed and replica cost a month, as billed.
  std::vector<IdleReason<Real>> reasons{}; ///< Empty if the plan could do without it.
  /// The reasons as a clause: `it takes up to 900 requests a second after the loss of 'east'`.
  std::string message = {};
};

namespace detail {

GWPLACE_INLINE std::vector<Loss<double, std::size_t>> find_losses(const View& view,
                                                                  const Solution& solution);
GWPLACE_INLINE std::vector<IdleCluster<double, std::size_t>>
find_idle_clusters(const View& view, const Solution& solution);

/// With the failovers of a free plan. Those of a steady plan follow from its backups.
template <class Real, class Id>
Solution with_failovers(const Instance<Real, Id>& instance, const Plan<Real, Id>& plan) {
  return are_steady(view_of(instance), plan.routes()) ? normal_operation(instance, plan)
                                                      : to_solution(instance, plan);
}

} // namespace detail

/// Whose traffic goes where after a loss. It has an entry for each of the instance's failure
/// domains in which the plan runs a replica. It reads the plan's own backups or failovers, and
/// routes nothing anew.
template <class Real, class Id>
[[nodiscard]] std::vector<Loss<Real, Id>> losses(const Instance<Real, Id>& instance,
                                                 const Plan<Real, Id>& plan) {
  const auto& clusters = instance.clusters();
  const auto found =
      detail::find_losses(detail::view_of(instance), detail::with_failovers(instance, plan));
  std::vector<Loss<Real, Id>> list;
  list.reserve(found.size());
  for (const auto& one : found) {
    Loss<Real, Id> loss{one.failure, detail::ids_at(clusters, one.clusters), one.period,
                        static_cast<Real>(one.displaced_rps), static_cast<Real>(one.unserved_rps)};
    for (const auto& move : one.moves) {
      loss.moves.push_back({instance.regions()[move.region].id, clusters[move.from].id,
                            clusters[move.to].id, static_cast<Real>(move.share),
                            static_cast<Real>(move.rps), static_cast<Real>(move.latency_ms),
                            move.knock_on});
    }
    for (const auto& left : one.survivors) {
      loss.survivors.push_back({clusters[left.cluster].id, static_cast<Real>(left.load_rps),
                                static_cast<Real>(left.utilisation), left.period});
    }
    list.push_back(std::move(loss));
  }
  return list;
}

/// The open clusters that carry nothing in normal operation, in the instance's order. Each reason
/// alone keeps the cluster in this plan; `why` prices the best plan without it.
template <class Real, class Id>
[[nodiscard]] std::vector<IdleCluster<Real, Id>> idle_clusters(const Instance<Real, Id>& instance,
                                                               const Plan<Real, Id>& plan) {
  const auto found =
      detail::find_idle_clusters(detail::view_of(instance), detail::with_failovers(instance, plan));
  std::vector<IdleCluster<Real, Id>> list;
  list.reserve(found.size());
  for (const auto& one : found) {
    list.push_back(
        {instance.clusters()[one.cluster].id, static_cast<Real>(one.cost), {}, one.message});
    for (const auto& reason : one.reasons) {
      list.back().reasons.push_back({reason.kind, reason.name, static_cast<Real>(reason.rps)});
    }
  }
  return list;
}

} // namespace gwplace

#ifndef GWPLACE_COMPILED
#include "gwplace/analysis/losses.ipp"
#endif

#include "gwplace/detail/util/restore_macros.inc"

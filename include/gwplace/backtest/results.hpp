// What a backtest finds. Utilisation is load over capacity, so 1 is full. See
// docs/how-to/backtest.md.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "gwplace/detail/util/text.hpp"
#include "gwplace/model/note.hpp"

namespace gwplace {

/// How full a fleet, or one cluster, was over a trace. Each sample counts once, however far apart
/// they are.
template <class Real = double, class Id = std::string> struct Strain {
  Real over_headroom = 0;    ///< The share of samples in which a cluster is over its headroom.
  Real over_capacity = 0;    ///< The same, over 100%.
  Real peak_utilisation = 0; ///< The highest load over capacity, so 1 is full.
  std::optional<std::string> peak_time{}; ///< The first sample at the peak. Empty without any load.
  std::optional<Id> peak_cluster{};       ///< The cluster that reached the peak.
  std::optional<std::string> peak_failure{}; ///< The loss that adds to the peak, if any does.
  Real unserved_share = 0; ///< Of a fleet's requests: those without a route, which load no cluster.
};

/// One cluster's part of a `Backtest`.
template <class Real = double, class Id = std::string> struct ClusterStrain {
  Id id;                                        ///< The cluster's.
  Strain<Real, Id> normal{};                    ///< With nothing down.
  std::optional<Strain<Real, Id>> after_loss{}; ///< For the loss that is worst for this cluster.
};

/// A plan, replayed on a trace.
template <class Real = double, class Id = std::string> struct Backtest {
  Strain<Real, Id> normal{}; ///< With nothing down.
  /// For the worst loss at each sample, against the failover headroom. Empty if nothing can fail.
  std::optional<Strain<Real, Id>> after_loss{};
  /// With `zones` above 1: the normal load on the zones that remain, against the failover headroom.
  std::optional<Strain<Real, Id>> after_zone_loss{};
  std::vector<ClusterStrain<Real, Id>> clusters{}; ///< The open ones, in the instance's order.
  std::vector<std::string> times{};                ///< Of the samples, in order.
  std::vector<Real> utilisation{};                 ///< By sample: that of the busiest cluster.
  std::vector<Real> utilisation_after_loss{};      ///< The same, with `after_loss`.
  std::vector<std::string> notes{};                ///< What was assumed or passed over.
  std::vector<Note> coded_notes{};                 ///< `notes` as data.

  /// The number of times in the trace.
  [[nodiscard]] std::size_t samples() const { return times.size(); }
};

/// What came of planning each window for `demand_scale` times its traffic.
template <class Real = double, class Id = std::string> struct Margin {
  double demand_scale = 1; ///< One of `WalkOptions::margins`.
  /// Over the windows that have a plan. Empty if none has.
  std::optional<Backtest<Real, Id>> replay{};
  /// With `replay`: the plans' mean a month. Traffic is billed as it was, without the margin.
  Real bill = 0;
  Real gap = 0;                         ///< With `replay`: the largest `Result::gap` of its plans.
  std::size_t windows_without_plan = 0; ///< With any, it is never recommended.
  std::string why_no_plan{};            ///< For the first of those.
};

/// Plans that were each made on one window of a trace, and replayed on the next.
template <class Real = double, class Id = std::string> struct WalkForward {
  std::vector<Margin<Real, Id>> margins{}; ///< The least first. All have the same windows.
  std::size_t windows = 0;                 ///< That were planned on.
  std::size_t windows_left_out = 0;        ///< For `max_windows`, or for gaps; a note says which.
  std::size_t windows_stopped = 0;         ///< Left out too, since the run was stopped.
  double tolerated_share = 0;              ///< As in the options.
  /// In `margins`: the least that has a plan for every window, and is over the headroom in under
  /// `tolerated_share` of the samples.
  std::optional<std::size_t> recommended{};
  std::vector<std::string> notes{}; ///< What was assumed or passed over.
  std::vector<Note> coded_notes{};  ///< `notes` as data.
};

namespace detail {

/// The same findings in other types. `id_of` translates a cluster.
template <class Real, class Id, class IdOf> struct BacktestAs {
  IdOf id_of;

  template <class T> auto operator()(const std::optional<T>& value) const {
    return value ? std::optional((*this)(*value)) : std::nullopt;
  }

  template <class T> auto operator()(const std::vector<T>& values) const {
    std::vector<decltype((*this)(values[0]))> list;
    list.reserve(values.size());
    for (const T& value : values) {
      list.push_back((*this)(value));
    }
    return list;
  }

  Real operator()(long double number) const { return static_cast<Real>(number); }

  template <class R, class I> Strain<Real, Id> operator()(const Strain<R, I>& s) const {
    const BacktestAs& as = *this;
    return {as(s.over_headroom),
            as(s.over_capacity),
            as(s.peak_utilisation),
            s.peak_time,
            s.peak_cluster ? std::optional<Id>(id_of(*s.peak_cluster)) : std::nullopt,
            s.peak_failure,
            as(s.unserved_share)};
  }

  template <class R, class I>
  ClusterStrain<Real, Id> operator()(const ClusterStrain<R, I>& c) const {
    return {id_of(c.id), (*this)(c.normal), (*this)(c.after_loss)};
  }

  template <class R, class I> Backtest<Real, Id> operator()(const Backtest<R, I>& b) const {
    const BacktestAs& as = *this;
    return {as(b.normal), as(b.after_loss),  as(b.after_zone_loss),        as(b.clusters),
            b.times,      as(b.utilisation), as(b.utilisation_after_loss), b.notes,
            b.coded_notes};
  }

  template <class R, class I> Margin<Real, Id> operator()(const Margin<R, I>& m) const {
    const BacktestAs& as = *this;
    return {m.demand_scale, as(m.replay),           as(m.bill),
            as(m.gap),      m.windows_without_plan, m.why_no_plan};
  }

  template <class R, class I> WalkForward<Real, Id> operator()(const WalkForward<R, I>& w) const {
    return {(*this)(w.margins), w.windows, w.windows_left_out, w.windows_stopped, w.tolerated_share,
            w.recommended,      w.notes,   w.coded_notes};
  }
};

template <class Real, class Id, class Findings, class IdOf>
auto backtest_as(const Findings& findings, IdOf id_of) {
  return BacktestAs<Real, Id, IdOf>{id_of}(findings);
}

} // namespace detail
} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"

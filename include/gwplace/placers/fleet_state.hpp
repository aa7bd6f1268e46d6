// A fleet that changes one count at a time, for local searches of the host's own.
//
// Its flows stay warm, so a question costs about what the last moves displaced. With route costs or
// a latency target, a fleet that fits takes a min-cost flow for each period as well.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/choose_method.hpp"
#include "gwplace/detail/solve/fleet_tester.hpp"
#include "gwplace/model/print.hpp"
#include "gwplace/model/translate.hpp"

namespace gwplace {

/// A fleet that is tested and priced after each change, without being routed afresh. A cluster is
/// open while it has a replica, and runs the same counts in every period. Even the const members
/// move flows, so each thread needs a state of its own.
template <class I = Instance<>> class FleetState {
  using Real = typename I::real_type;
  using Id = typename I::id_type;

public:
  /// Takes the counts of `fleet`. Throws `UnsupportedError` for single source and steady routing,
  /// where no flow can tell whether a fleet fits. Nearest routing needs no flow.
  explicit FleetState(const I& instance, const Fleet<Id>& fleet = {})
      : instance_(instance), counts_(detail::to_solution(instance, fleet).counts) {
    detail::choose_method(detail::Engine::fleet_state, view());
    tester_ = detail::make_fleet_tester(view());
  }

  /// Of one `ReplicaType`, or of the cluster's own size. Throws `InputError` for an unknown one.
  [[nodiscard]] int replicas(const Id& cluster, const std::string& type = "") const {
    return counts_[size_of(cluster, type)];
  }

  /// One move. A count above the cap is taken, and does not fit; a negative one throws
  /// `InputError`.
  void set(const Id& cluster, int replicas, const std::string& type = "") {
    const std::size_t t = size_of(cluster, type);
    if (replicas < 0) {
      throw InputError(view().size_name(view().sizes[t]) + ": replicas is " +
                       std::to_string(replicas) + "; it must be 0 or more");
    }
    moves_.emplace_back(t, counts_[t]);
    counts_[t] = replicas;
  }

  /// Takes back the last move that was not kept. False if there is none.
  bool undo() {
    if (moves_.empty()) {
      return false;
    }
    counts_[moves_.back().first] = moves_.back().second;
    moves_.pop_back();
    return true;
  }

  /// Makes the moves so far final, and frees their record.
  void keep() { moves_.clear(); }

  /// Whether some routing of the fleet passes `check`: in every scenario, within the target, and
  /// with all caps, pins and rules.
  [[nodiscard]] bool fits() const { return tester_->fits(counts_); }

  /// What `route` would make it cost. A fleet that does not fit is priced without its traffic.
  [[nodiscard]] Real cost() const { return static_cast<Real>(tester_->cost(counts_)); }

  /// Empty if the fleet fits. Of several, caps, pins and rules come first.
  [[nodiscard]] std::optional<Bottleneck<Real, Id>> bottleneck() const {
    const std::optional<detail::IndexBottleneck> found = tester_->bottleneck(counts_);
    if (!found) {
      return std::nullopt;
    }
    return Bottleneck<Real, Id>{found->kind,
                                found->message,
                                detail::ids_at(instance_.regions(), found->regions),
                                detail::ids_at(instance_.clusters(), found->clusters),
                                static_cast<Real>(found->shortfall_rps),
                                found->period,
                                found->failure,
                                found->rule};
  }

  /// `route(instance, state.fleet())` makes a result of it.
  [[nodiscard]] Fleet<Id> fleet() const {
    Fleet<Id> list;
    for (std::size_t t = 0; t < counts_.size(); ++t) {
      if (const detail::Size& size = view().sizes[t]; counts_[t] > 0) {
        list.push_back({instance_.clusters()[size.cluster].id, counts_[t],
                        size.type.empty() ? std::nullopt : std::optional(size.type)});
      }
    }
    return list;
  }

private:
  [[nodiscard]] const detail::View& view() const { return detail::view_of(instance_); }

  [[nodiscard]] std::size_t size_of(const Id& cluster, const std::string& type) const {
    const std::size_t t = detail::find_size(view(), instance_.cluster_index(cluster), type);
    if (t == detail::none) {
      throw InputError(detail::named("cluster", detail::label(cluster)) +
                       detail::named(" has no type", type));
    }
    return t;
  }

  I instance_;
  detail::Counts counts_;
  std::vector<std::pair<std::size_t, int>> moves_; ///< (size, its count before)
  std::unique_ptr<detail::FleetTester> tester_;
};

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"

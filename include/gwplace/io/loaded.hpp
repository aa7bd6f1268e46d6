// What the readers give.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "gwplace/model/instance.hpp"
#include "gwplace/model/result.hpp"

namespace gwplace {

namespace detail {
inline constexpr int file_format = 1;
} // namespace detail

/// The rows `time_limit` and `gap` of a file's settings: when a solve of this instance should end,
/// unless its caller says otherwise. They are no part of the instance, and no placer sees them.
struct SolveDefaults {
  std::optional<double> time_limit{}; ///< In seconds.
  std::optional<double> gap{};        ///< As a share.

  bool operator==(const SolveDefaults&) const = default;
};

struct Loaded {
  Instance<> instance;
  /// What was assumed or passed over. Those that may change the answer come first, and start with
  /// `warning: `.
  std::vector<std::string> notes{};
  std::vector<Note> coded_notes{}; ///< `notes` as data.
  SolveDefaults solve_defaults{};  ///< From the file's settings.

  // With these, `auto [instance, notes] = ...` binds the first two members.
  template <std::size_t K> [[nodiscard]] auto& get() {
    return std::get<K>(std::tie(instance, notes));
  }
  template <std::size_t K> [[nodiscard]] auto& get() const {
    return std::get<K>(std::tie(instance, notes));
  }
};

/// What a saved result says of the run that made it.
struct SavedOutcome {
  Status status = Status::feasible;
  StopReason stop_reason = StopReason::completed;
  double lower_bound = 0;
  double solve_seconds = 0;
  Statistics statistics{};
  std::vector<std::string> notes{};
  std::optional<BestKnown<>> free_routing{};
  std::optional<BestKnown<>> without_autoscaling{};
  std::string instance_digest{};   ///< Empty if the file does not say which instance it is for.
  std::vector<Note> coded_notes{}; ///< `notes` as data.
};

struct LoadedPlan {
  Plan<> plan;
  bool has_routes = false; ///< If not, `route(instance, plan.fleet())` routes and prices it.
  bool has_cost = false;   ///< If not, `make_plan` prices it; until then its cost is 0.
  std::optional<SavedOutcome> outcome{}; ///< If the file is a whole result.
};

/// A latency file without an instance: its labels, in the order in which it first gives them.
struct LatencyTable {
  std::vector<std::string> regions;
  std::vector<std::string> clusters;
  PairTable latency_ms;
  std::vector<std::string> notes{};
  std::vector<Note> coded_notes{}; ///< `notes` as data.
};

/// Traffic without an instance, under the file's own labels. It has at least one period.
struct DemandTable {
  std::vector<std::string> regions;
  std::vector<std::string> periods;
  std::vector<std::vector<double>> rps; ///< By region, then period.
  std::vector<std::string> notes{};
  std::vector<Note> coded_notes{}; ///< `notes` as data.
};

} // namespace gwplace

template <> struct std::tuple_size<gwplace::Loaded> : std::integral_constant<std::size_t, 2> {};
template <std::size_t K>
struct std::tuple_element<K, gwplace::Loaded>
    : std::tuple_element<K, std::tuple<gwplace::Instance<>, std::vector<std::string>>> {};

#include "gwplace/detail/util/restore_macros.inc"

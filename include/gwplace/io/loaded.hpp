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

/// An instance, with what its reader has to say. `auto [instance, notes] = ...` binds the first two
/// members.
struct Loaded {
  Instance<> instance; ///< Validated, and ready to solve.
  /// What was assumed or passed over. Those that may change the answer come first, and start with
  /// `warning: `.
  std::vector<std::string> notes{};
  std::vector<Note> coded_notes{}; ///< `notes` as data.
  SolveDefaults solve_defaults{};  ///< From the file's settings.

  /// For structured bindings: 0 is `instance`, and 1 is `notes`.
  template <std::size_t K> [[nodiscard]] auto& get() {
    return std::get<K>(std::tie(instance, notes));
  }
  /// The same, of a const object.
  template <std::size_t K> [[nodiscard]] auto& get() const {
    return std::get<K>(std::tie(instance, notes));
  }
};

/// What a saved result says of the run that made it.
struct SavedOutcome {
  Status status = Status::feasible;               ///< As the file claims it; see `restore_outcome`.
  StopReason stop_reason = StopReason::completed; ///< Why that run ended.
  double lower_bound = 0;           ///< It holds only for the instance of `instance_digest`.
  double solve_seconds = 0;         ///< The wall time of that run.
  Statistics statistics{};          ///< The size of its work.
  std::vector<std::string> notes{}; ///< Its remarks.
  std::optional<BestKnown<>> free_routing{};        ///< As in `Result`.
  std::optional<BestKnown<>> without_autoscaling{}; ///< As in `Result`.
  std::string instance_digest{};       ///< Empty if the file does not say which instance it is for.
  std::vector<Note> coded_notes{};     ///< `notes` as data.
  std::optional<double> moved_share{}; ///< From the routes that were current at the time.
};

/// What `read_json_plan` gives.
struct LoadedPlan {
  Plan<> plan;             ///< Taken on trust: `check` it.
  bool has_routes = false; ///< If not, `route(instance, plan.fleet())` routes and prices it.
  bool has_cost = false;   ///< If not, `make_plan` prices it; until then its cost is 0.
  std::optional<SavedOutcome> outcome{}; ///< If the file is a whole result.
};

/// A latency file without an instance: its labels, in the order in which it first gives them.
struct LatencyTable {
  std::vector<std::string> regions;  ///< The rows of `latency_ms`.
  std::vector<std::string> clusters; ///< Its columns.
  PairTable latency_ms;              ///< Round trips. A pair that the file lacks is empty.
  std::vector<std::string> notes{};  ///< What was assumed or passed over.
  std::vector<Note> coded_notes{};   ///< `notes` as data.
};

/// Traffic without an instance, under the file's own labels. It has at least one period.
struct DemandTable {
  std::vector<std::string> regions;     ///< The rows of `rps`.
  std::vector<std::string> periods;     ///< The names of its columns, which are often times.
  std::vector<std::vector<double>> rps; ///< Requests a second, by region, then period.
  std::vector<std::string> notes{};     ///< What was assumed or passed over.
  std::vector<Note> coded_notes{};      ///< `notes` as data.
};

} // namespace gwplace

template <> struct std::tuple_size<gwplace::Loaded> : std::integral_constant<std::size_t, 2> {};
template <std::size_t K>
struct std::tuple_element<K, gwplace::Loaded>
    : std::tuple_element<K, std::tuple<gwplace::Instance<>, std::vector<std::string>>> {};

#include "gwplace/detail/util/restore_macros.inc"

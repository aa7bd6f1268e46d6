// The INSTANCE argument, and the flags that complete or change the instance.
#pragma once

#include <optional>
#include <string>

#include "command.hpp"
#include "gwplace/model/instance.hpp"
#include "gwplace/model/result.hpp"

namespace planner {

using Instance = gwplace::Instance<>;
using Plan = gwplace::Plan<>;
using Result = gwplace::Result<>;

/// A flag that is not given leaves the file's own setting alone.
struct InstanceFlags {
  std::string path;
  std::optional<std::string> decimal_mark;

  std::optional<double> headroom;
  std::optional<double> sla_scale;
  std::optional<std::string> survive;
  std::optional<double> failover_sla_scale;
  std::optional<double> failover_headroom;
  bool single_source = false;
  bool split = false;
  std::optional<int> min_clusters;
  std::optional<int> max_clusters;
  std::optional<double> change_cost;
  std::optional<int> max_changes;

  std::optional<std::string> latency_model;
  bool fill_latency = false;
  std::optional<double> fill_quantile;

  std::optional<std::string> prometheus;
  std::optional<std::string> prometheus_label;
  std::optional<double> percentile;
  bool periods = false;
  bool allow_partial = false;
  bool skip_non_finite = false;
  bool keep_missing = false;

  /// Declares INSTANCE as the next positional argument, and the flags.
  void add_to(Command command);

  /// Reads the instance and applies the flags. The readers' notes go to stderr.
  [[nodiscard]] Instance load() const;
};

/// Whether any cluster has `current_replicas`.
bool has_current_fleet(const Instance& instance);

} // namespace planner

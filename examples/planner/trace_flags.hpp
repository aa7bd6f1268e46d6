// The flags of a backtest, which `backtest` and `report` share.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "command.hpp"
#include "gwplace/backtest/walk_forward.hpp"
#include "gwplace/output/findings.hpp"
#include "instance_flags.hpp"
#include "solver_flags.hpp"

namespace planner {

struct TraceFlags {
  std::optional<std::string> file;
  std::optional<Ratio> scale;
  std::vector<std::string> aliases; ///< `LABEL=REGION`

  std::optional<std::string> train;
  std::vector<Ratio> margins;
  std::optional<Ratio> tolerate;
  std::optional<int> max_windows;

  std::optional<std::string> time_zone;
  std::optional<std::string> first_day;
  std::optional<int> period_minutes;

  /// Returns `--trace`.
  Option add_to(Command command);

  /// Whether any flag of the walk forward was given.
  [[nodiscard]] bool asks_for_walk() const {
    return train || !margins.empty() || tolerate || max_windows;
  }

  /// The flags with which to read the instance: without those that describe the trace.
  [[nodiscard]] InstanceFlags left_for(InstanceFlags flags) const;

  /// Empty without `--trace`.
  [[nodiscard]] std::optional<gwplace::DemandTable> read(const Instance& instance,
                                                         const InstanceFlags& flags) const;

  // These two give their notes on stderr.
  [[nodiscard]] gwplace::Backtest<> replay(const Instance& instance, const Plan& plan,
                                           const gwplace::DemandTable& trace) const;
  /// The solves share `whole_limit`. Without it, each has the solver's limit, or else a default.
  [[nodiscard]] gwplace::WalkForward<> walk(const Instance& instance,
                                            const gwplace::DemandTable& trace, SolverFlags solver,
                                            std::optional<double> whole_limit) const;

  /// The replay of the result's plan, and the walk forward if it was asked for.
  void add_findings(gwplace::ReportFindings<>& findings, const Instance& instance,
                    const Result& result, const gwplace::DemandTable& trace,
                    const SolverFlags& solver) const;
};

} // namespace planner

// The choice of placer, and how hard it works.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "command.hpp"
#include "gwplace/model/options.hpp"
#include "gwplace/model/placer.hpp"

namespace planner {

using Placer = gwplace::AnyPlacer<>;

struct SolverFlags {
  std::string solver = "exact";
  std::optional<double> time_limit;
  std::optional<double> gap;
  std::optional<int> threads;
  std::optional<std::uint64_t> seed;
  std::optional<std::string> formulation;
  std::optional<double> effort;

  /// Declares `--solver` and the flags of `add_limits_to`.
  void add_to(Command command);
  /// For a command that chooses its own placers.
  void add_limits_to(Command command);

  /// The chosen placer. Refuses, or warns of, each flag that it cannot use.
  [[nodiscard]] Placer placer() const;

  /// The placer called `name` on the command line, with the flags that apply to it. Every placer
  /// made here stops at Ctrl-C and shows the live progress line.
  [[nodiscard]] Placer placer(const std::string& name) const;
};

} // namespace planner

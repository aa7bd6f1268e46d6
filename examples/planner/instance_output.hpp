// Where `generate` and `convert` write an instance.
#pragma once

#include <optional>
#include <string>

#include "command.hpp"
#include "instance_flags.hpp"

namespace planner {

struct InstanceOutput {
  std::optional<std::string> path;
  std::optional<std::string> format;

  /// Declares OUTPUT as the next positional argument, which is also `--output`, and `--format`.
  void add_to(Command command);

  void write(const Input& input) const;
};

} // namespace planner

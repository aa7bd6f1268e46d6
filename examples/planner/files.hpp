// The library's readers and writers, compiled once.
#pragma once

#include <string>

#include "instance_flags.hpp"

namespace planner {

/// A plan as `solve --format json` writes it. It may lack routes.
Plan read_plan(const std::string& path);

} // namespace planner

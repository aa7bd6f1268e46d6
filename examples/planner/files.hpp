// The library's readers and writers, which are slow to compile, and so are compiled once.
#pragma once

#include <iosfwd>
#include <string>

#include "instance_flags.hpp"

namespace planner {

/// With the flags for reading and for Prometheus, but not the rules.
Input read_instance(const InstanceFlags& flags);

/// A plan as `solve --format json` writes it, or only its `clusters`.
Plan read_plan(const std::string& path);

/// The same with its labels matched to the instance. With `reroute`, only those of the fleet must
/// fit.
Plan read_plan(const Instance& instance, const std::string& path, bool reroute);

/// The verdict on a plan file, with the plan at the instance's prices and demand. A file without
/// routes is routed anew.
Result check_plan_file(const Instance& instance, const std::string& path, bool reroute = false);

/// `check_plan_file`, with the file's own status, bound and time where they still hold.
Result read_saved_result(const Instance& instance, const std::string& path);

/// `check_plan_file`, but a valid plan keeps the failovers for losses that the instance does not
/// name. An export carries them out, so that `--survive` need not be repeated.
Result check_plan_to_export(const Instance& instance, const std::string& path);

/// `format` is `json`, `lp` or `mps`.
std::string instance_text(const Input& input, const std::string& format);
void write_instance_folder(const std::string& folder, const Input& input);
void write_plan_csv(std::ostream& out, const Result& result);

} // namespace planner

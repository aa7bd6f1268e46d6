// Where a result goes, and in what form.
#pragma once

#include <optional>
#include <string>

#include "command.hpp"
#include "instance_flags.hpp"
#include "json.hpp"
#include "page.hpp"

namespace planner {

struct SolverFlags;

enum class Format { table, json, csv };

struct OutputFlags {
  std::optional<std::string> format;
  std::optional<std::string> file;
  bool all = false;

  void add_to(Command command);

  /// `--format`, or else the file's extension, or else a table. Call it before the work starts:
  /// it refuses a file that has no folder to go in.
  [[nodiscard]] Format choose() const;

  [[nodiscard]] Page page() const;

  /// These two add what no reader of an answer for `instance` may miss: that it has placeholders.
  void write(Page page, const Instance& instance) const;
  void write(Json json, const Instance& instance) const;

  void write(const std::string& text) const;
  void write(const Page& page) const;
  void write(const Json& json) const;
};

/// The instance, after a warning on stderr if it has placeholders.
Input load_input(const InstanceFlags& flags);
Instance load_with_warning(const InstanceFlags& flags);
/// For a command that solves. `solver` takes the instance's defaults for the flags not given.
Instance load_with_warning(const InstanceFlags& flags, SolverFlags& solver);

/// Refuses a folder, or a file that has no folder to go in.
void require_writable(const std::string& file);

/// The end of `path` after its last dot, in lower case.
std::string extension_of(const std::optional<std::string>& path);

} // namespace planner

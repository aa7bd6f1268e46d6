// What the targets of `gwplace export` share: reading earlier files, and writing the new ones.
#pragma once

#include <filesystem>
#include <functional>
#include <vector>

#include "command.hpp"
#include "gwplace/output/export.hpp"
#include "instance_flags.hpp"

namespace planner {

/// An export, and what it does to the disk.
struct Prepared {
  gwplace::Export made;
  std::filesystem::path folder;
  /// Files of an earlier export. Those that the new one lacks are removed.
  std::vector<std::filesystem::path> earlier{};
};

/// It is given `--output`, and a plan that passed `check`.
using Exporter =
    std::function<Prepared(const std::filesystem::path&, const Instance&, const Plan&)>;

/// Declares a target with the flags that all have. `exporter` must own those that are added.
Command add_target(Command& parent, const char* name, const char* description, const char* output,
                   Exporter exporter);

void add_fleet_targets(Command& parent);
void add_dns_targets(Command& parent);

inline constexpr const char* drain_help = "Clusters to drain, beside those with current_replicas";

bool is_exported(const std::filesystem::path& file);
gwplace::OutputFile read_whole(const std::filesystem::path& file);

/// In the order of their names; none if the folder is absent.
std::vector<std::filesystem::path> entries_of(const std::filesystem::path& folder);

} // namespace planner

// gwplace export: checks a plan, has a target turn it into files, and writes those.
#include "export.hpp"

#include <algorithm>
#include <fstream>
#include <memory>
#include <set>
#include <sstream>

#include "console.hpp"
#include "files.hpp"
#include "output_flags.hpp"
#include "result_page.hpp"
#include "subcommands.hpp"

namespace planner {
namespace {

namespace fs = std::filesystem;

struct ExportFlags {
  InstanceFlags instance;
  std::string plan;
  std::string output;
  bool strict = false;
};

void tell_steps(const Prepared& prepared) {
  const std::string folder = printable(prepared.folder.string());
  std::string text = folder == "." ? "To apply:\n" : "To apply, in " + folder + ":\n";
  int number = 0;
  for (const gwplace::ApplyStep& step : prepared.made.steps) {
    text += "  " + std::to_string(++number) + ". " + printable(step.what) + "\n";
    for (const std::string& command : step.commands) {
      text += "       " + printable(command) + "\n";
    }
  }
  tell(text);
}

Exit write_prepared(const Prepared& prepared, bool strict) {
  const auto& [made, folder, earlier] = prepared;
  for (const gwplace::OutputFile& file : made.files) {
    const fs::path path = folder / file.path;
    if (fs::is_regular_file(path) && !fs::is_empty(path) && !is_exported(path)) {
      throw UsageError(path.string() + " exists and is not an earlier export; move it, or choose "
                                       "another --output");
    }
  }
  std::for_each(made.notes.begin(), made.notes.end(), note);
  std::for_each(made.warnings.begin(), made.warnings.end(), warn);
  if (strict && !made.holds) {
    complain("nothing was exported: --strict is given, and the files are not safe to apply");
    return Exit::violates;
  }
  gwplace::write_folder(folder, made.files);
  std::set<fs::path> written;
  for (const gwplace::OutputFile& file : made.files) {
    written.insert((folder / file.path).lexically_normal());
  }
  for (const fs::path& file : earlier) {
    if (written.contains(file.lexically_normal()) || !is_exported(file)) {
      continue;
    }
    if (std::error_code error; fs::remove(file, error)) {
      note("removed " + file.string() + " of the earlier export; remove your copies of it too");
    } else {
      warn(file.string() + " is left from an earlier export; remove it");
    }
  }
  note("wrote " + (made.files.size() == 1
                       ? (folder / made.files[0].path).lexically_normal().string()
                       : std::to_string(made.files.size()) + " files in " + folder.string()));
  tell_steps(prepared);
  return Exit::ok;
}

Exit run_export(const ExportFlags& flags, const Exporter& exporter) {
  if (flags.output.empty()) {
    throw UsageError("--output is empty");
  }
  const Instance instance = load_with_warning(flags.instance);
  const Result checked = check_plan_to_export(instance, flags.plan);
  if (checked.ok() && checked.plan) {
    if (const auto repriced = find_note(checked.coded_notes, "cost_for_other_data")) {
      relay({*repriced});
    }
    return write_prepared(exporter(flags.output, instance, *checked.plan), flags.strict);
  }
  tell_outcome(checked);
  complain("nothing was exported: the plan fails `gwplace check`. Give the same instance flags as "
           "it was solved with");
  return exit_for(checked.status);
}

} // namespace

bool is_exported(const fs::path& file) {
  std::string start(100, '\0');
  if (fs::is_regular_file(file)) {
    std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
  }
  return start.find(gwplace::export_mark) != std::string::npos;
}

gwplace::OutputFile read_whole(const fs::path& file) {
  const std::ifstream in(file, std::ios::binary);
  if (!in || fs::is_directory(file)) {
    throw UsageError(file.string() + " is not a file that can be read");
  }
  std::ostringstream text;
  text << in.rdbuf();
  return {file, std::move(text).str()};
}

std::vector<fs::path> entries_of(const fs::path& folder) {
  std::error_code absent;
  std::vector<fs::path> entries(fs::directory_iterator(folder, absent), {});
  std::sort(entries.begin(), entries.end());
  return entries;
}

Command add_target(Command& parent, const char* name, const char* description, const char* output,
                   Exporter exporter) {
  const auto flags = std::make_shared<ExportFlags>();
  Command command = parent.subcommand(name, description);
  command.option("--output,-o", "PATH", flags->output, output).required();
  command.flag("--strict", flags->strict, "Fail unless the files are safe to apply");
  flags->instance.add_to(command);
  command.option("PLAN", "PLAN.json", flags->plan, "From solve --format json").required();
  command.on_run([flags, exporter = std::move(exporter)] { return run_export(*flags, exporter); });
  return command;
}

void add_export(Command app) {
  Command parent =
      app.subcommand("export", "Write a plan for Kustomize, Helm, gdnsd, Route 53 or Cloudflare");
  add_fleet_targets(parent);
  add_dns_targets(parent);
}

} // namespace planner

#include "output_flags.hpp"

#include <algorithm>
#include <cctype>
#include <filesystem>

#include "console.hpp"
#include "gwplace/output/review.hpp"
#include "solver_flags.hpp"
#include "wording.hpp"

namespace planner {
namespace {

std::optional<gwplace::Note> placeholders_in(const Instance& instance) {
  return find_note(gwplace::review(instance), "placeholders");
}

} // namespace

Input load_input(const InstanceFlags& flags) {
  Input input = flags.load();
  if (const auto caution = placeholders_in(input.instance)) {
    warn(caution->text);
  }
  return input;
}

Instance load_with_warning(const InstanceFlags& flags) { return load_input(flags).instance; }

Instance load_with_warning(const InstanceFlags& flags, SolverFlags& solver) {
  const Input input = load_input(flags);
  solver.take(input.defaults);
  return input.instance;
}

void require_writable(const std::string& file) {
  const std::filesystem::path folder = std::filesystem::absolute(file).parent_path();
  std::error_code unreadable;
  if (!std::filesystem::is_directory(folder, unreadable)) {
    throw UsageError("cannot write " + file + ": its folder does not exist");
  }
  if (std::filesystem::is_directory(file, unreadable)) {
    throw UsageError("cannot write " + file + ": it is a folder");
  }
}

std::string extension_of(const std::optional<std::string>& path) {
  std::string extension = std::filesystem::path(path.value_or("")).extension().string();
  for (char& letter : extension) {
    letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  }
  return extension.erase(0, 1);
}

void OutputFlags::add_to(Command command) {
  command = command.group("Output");
  command.choice("--format", {"table", "json", "csv"}, format,
                 "Default: by the extension of --output, or else table");
  command.option("--output,-o", "FILE", file, "Write here, whole or not at all, not to stdout");
  command.flag("--all", all, "Do not shorten long tables");
}

Format OutputFlags::choose() const {
  if (file) {
    require_writable(*file);
  }
  const std::string name = format.value_or(extension_of(file));
  if (name != "json" && name != "csv") {
    return Format::table;
  }
  if (all) {
    warn("--all does nothing with --format " + name + ", which is never shortened");
  }
  return name == "json" ? Format::json : Format::csv;
}

Page OutputFlags::page() const { return {use_colour(file), all}; }

void OutputFlags::write(Page page, const Instance& instance) const {
  if (const auto caution = placeholders_in(instance)) {
    page.caution(sentence(caution->text));
  }
  write(page);
}

void OutputFlags::write(Json json, const Instance& instance) const {
  if (const auto caution = placeholders_in(instance)) {
    Json& coded = json["coded_notes"];
    if (std::none_of(coded.begin(), coded.end(),
                     [&](const Json& note) { return note["code"] == caution->code; })) {
      coded.push_back(note_json(*caution));
      json["notes"].push_back(to_string(*caution));
    }
  }
  write(json);
}

void OutputFlags::write(const std::string& text) const { emit(text, file); }

void OutputFlags::write(const Page& page) const { write(page.text()); }

void OutputFlags::write(const Json& json) const {
  emit([&](std::ostream& out) { write_json(out, json); }, file);
}

} // namespace planner

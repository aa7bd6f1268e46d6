// Someone with an empty folder, who runs `gwplace init` in it.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "cli/run.hpp"
#include "gwplace/io/csv.hpp"

namespace init_test {

using cli::Arguments;
using support::contains;

inline Arguments operator+(Arguments first, const Arguments& rest) {
  first.insert(first.end(), rest.begin(), rest.end());
  return first;
}

inline std::string sample(const std::string& name) {
  return support::source_dir() / "tests" / "init" / "cases" / name;
}

class Newcomer {
public:
  cli::Scratch files;
  const std::string folder = files.path("edge");
  std::string said; ///< By the last command, on stderr.

  /// The path of a new file with this text.
  [[nodiscard]] std::string file(const std::string& name, const std::string& text) const {
    files.write(name, text);
    return files.path(name);
  }

  [[nodiscard]] Arguments traffic(const std::string& text) const {
    return {"--traffic", file("traffic.csv", text)};
  }

  /// What a command that must succeed prints.
  std::string run(const Arguments& arguments) {
    const cli::Run done = cli::run(arguments);
    said = done.err;
    CAPTURE(arguments, said);
    REQUIRE(done.exit == 0);
    return done.out;
  }

  /// Writes the folder anew, and reads it as a host would. The reader must find nothing amiss.
  gwplace::Instance<> init(const Arguments& arguments) {
    std::filesystem::remove_all(folder);
    run(Arguments{"init", "--output", folder} + arguments);
    const gwplace::Loaded loaded = gwplace::read_csv_instance(folder);
    for (const std::string& note : loaded.notes) {
      CHECK_THAT(note, !contains("warning"));
    }
    return loaded.instance;
  }

  /// The message of an `init` that must be refused and write nothing.
  [[nodiscard]] std::string refusal(const Arguments& arguments) const {
    const std::string never = files.path("never");
    const cli::Run done = cli::run(Arguments{"init", "--output", never} + arguments);
    CAPTURE(arguments, done.err);
    CHECK(done.exit == 2);
    CHECK_FALSE(std::filesystem::exists(never));
    return done.err;
  }
};

/// The cluster's placeholders, each followed by a space.
inline std::string placeholders(const gwplace::Instance<>& instance, const std::string& cluster) {
  std::string text;
  for (const auto& name : instance.cluster(cluster).placeholder.value_or(Arguments{})) {
    text.append(name).append(" ");
  }
  return text;
}

} // namespace init_test

// Runs the built `gwplace` as a user would. The target must define GWPLACE_PROGRAM.
#pragma once

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <nlohmann/json.hpp>

#include "support/catch.hpp"

namespace cli {

using Arguments = std::vector<std::string>;

inline std::string example(const std::string& name) {
  return support::source_dir() / "examples" / "data" / name;
}

/// A folder that lasts as long as this object.
class Scratch {
public:
  Scratch() : root_(std::filesystem::temp_directory_path() / "gwplace-cli-XXXXXX") {
    if (mkdtemp(root_.data()) == nullptr) {
      throw std::runtime_error("cannot make " + root_);
    }
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    std::error_code ignored;
    std::filesystem::remove_all(root_, ignored);
  }

  [[nodiscard]] const std::string& root() const { return root_; }
  [[nodiscard]] std::string path(const std::string& name) const { return root_ + "/" + name; }

  void write(const std::string& name, const std::string& text) const {
    std::ofstream(path(name)) << text;
  }

  [[nodiscard]] std::string read(const std::string& name) const {
    std::ostringstream text;
    text << std::ifstream(path(name)).rdbuf();
    return text.str();
  }

private:
  std::string root_;
};

struct Run {
  int exit = 0; ///< Minus the signal's number, if one ended the program.
  std::string out;
  std::string err;

  [[nodiscard]] nlohmann::json json() const { return nlohmann::json::parse(out); }
};

inline bool says_only_what_it_read(const Run& done) {
  return done.err.starts_with("note: read ") && done.err.find('\n') + 1 == done.err.size();
}

/// Starts the program with stdout and stderr on the named files.
inline pid_t start(Arguments arguments, const std::string& out, const std::string& err) {
  arguments.insert(arguments.begin(), GWPLACE_PROGRAM);
  std::vector<char*> argv;
  for (std::string& argument : arguments) {
    argv.push_back(argument.data());
  }
  argv.push_back(nullptr);
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  const int mode = O_WRONLY | O_CREAT | O_NOCTTY;
  posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, out.c_str(), mode, 0600);
  posix_spawn_file_actions_addopen(&files, STDERR_FILENO, err.c_str(), mode, 0600);
  pid_t child = 0;
  const int error = posix_spawn(&child, argv[0], &files, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&files);
  if (error != 0) {
    throw std::runtime_error("cannot start " GWPLACE_PROGRAM);
  }
  return child;
}

inline int wait_for(pid_t child) {
  int status = 0;
  waitpid(child, &status, 0);
  return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

inline Run run(const Arguments& arguments) {
  const Scratch streams;
  const int exit = wait_for(start(arguments, streams.path("out"), streams.path("err")));
  return {exit, streams.read("out"), streams.read("err")};
}

/// What the program prints with `--format json`. It must end with `exit`.
inline nlohmann::json run_json(Arguments arguments, int exit = 0) {
  arguments.insert(arguments.end(), {"--format", "json"});
  const Run done = run(arguments);
  CAPTURE(arguments, done.err);
  REQUIRE(done.exit == exit);
  return done.json();
}

} // namespace cli

// Declares subcommands and flags. CLI11 is slow to compile, so only command.cpp includes it.
#pragma once

#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace CLI {
class App;
class Option;
} // namespace CLI

namespace planner {

enum class Exit { ok = 0, failed = 1, bad_input = 2, infeasible = 3, no_plan = 4, violates = 5 };

/// Flags that cannot be honoured. Ends the program with `Exit::bad_input`.
class UsageError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

// Each reads the whole of `text`, in decimal, or throws `UsageError`.
void parse(const std::string& text, std::string& value);
void parse(const std::string& text, double& value);
void parse(const std::string& text, int& value);
void parse(const std::string& text, unsigned long& value);
void parse(const std::string& text, unsigned long long& value);

template <class T> void parse(const std::string& text, std::optional<T>& value) {
  parse(text, value.emplace());
}

/// A list separated by commas.
template <class T> void parse(const std::string& text, std::vector<T>& values) {
  values.clear();
  for (std::size_t from = 0, to = 0; to != std::string::npos; from = to + 1) {
    to = text.find(',', from);
    parse(text.substr(from, to - from), values.emplace_back());
  }
}

class Option {
public:
  explicit Option(CLI::Option* option) : option_(option) {}

  Option& required();
  Option& needs(const Option& other);
  Option& excludes(const Option& other);

private:
  CLI::Option* option_;
};

/// A handle. Every target must live until the action has run: let the action own it.
class Command {
public:
  explicit Command(CLI::App* app, Exit* exit) : app_(app), exit_(exit) {}

  /// A command that has subcommands needs one of them.
  Command subcommand(const std::string& name, const std::string& description);

  /// The same command; its further options are listed under `heading` in the help.
  [[nodiscard]] Command group(const std::string& heading) const;

  /// `target` is left alone unless the option is given. A name without dashes is positional.
  template <class T>
  Option option(const std::string& name, const std::string& value_name, T& target,
                const std::string& help) {
    return add(name, value_name, help, [&target](const std::string& text) { parse(text, target); });
  }

  /// An option that takes one of some words. `target` is a string, or an optional one.
  template <class T>
  Option choice(const std::string& name, const std::vector<std::string>& words, T& target,
                const std::string& help) {
    return add_choice(name, words, help, [&target](const std::string& text) { target = text; });
  }

  Option flag(const std::string& name, bool& target, const std::string& help);

  /// Ends the help.
  void example(const std::string& text);

  void on_run(std::function<Exit()> action);

private:
  using Setter = std::function<void(const std::string&)>;

  Option add(const std::string& name, const std::string& value_name, const std::string& help,
             const Setter& set);
  Option add_choice(const std::string& name, const std::vector<std::string>& words,
                    const std::string& help, const Setter& set);

  CLI::App* app_;
  Exit* exit_;
  std::string heading_ = "Options";
};

/// Parses the arguments and runs the chosen action, or prints the help.
Exit dispatch(int argc, const char* const* argv, const std::function<void(Command)>& declare);

} // namespace planner

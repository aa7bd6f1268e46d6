#include "command.hpp"

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <memory>
#include <sstream>
#include <string_view>
#include <utility>

#include <CLI/CLI.hpp>

#include "console.hpp"

namespace planner {
namespace {

/// As `std::from_chars`, which libc++ lacks for doubles. The command never leaves the C locale.
std::from_chars_result read_decimal(const std::string& text, double& value) {
  if (text.empty() || text[0] == '+' ||
      text.find_first_not_of("0123456789+-.eE") != std::string::npos) {
    return {text.data(), std::errc::invalid_argument};
  }
  char* stop = nullptr;
  errno = 0;
  value = std::strtod(text.c_str(), &stop);
  const bool lost = errno == ERANGE && (value == 0 || std::isinf(value));
  return {stop, lost ? std::errc::result_out_of_range : std::errc{}};
}

// CLI11 would read 010 as eight, and -1 as the largest seed.
template <class Number>
void parse_number(const std::string& text, Number& value, const std::string& kind) {
  const char* const end = text.data() + text.size();
  const auto [stop, error] = [&] {
    if constexpr (std::is_integral_v<Number>) {
      return std::from_chars(text.data(), end, value);
    } else {
      return read_decimal(text, value);
    }
  }();
  if (error == std::errc::result_out_of_range) {
    throw UsageError("'" + text + "' is out of range");
  }
  if (error != std::errc{} || stop != end || !std::isfinite(static_cast<double>(value))) {
    throw UsageError("'" + text + "' is not " + kind);
  }
}

/// Shows an option's value, without the lists of what it needs and excludes.
struct HelpFormatter : CLI::Formatter {
  std::string make_option_opts(const CLI::Option* option) const override {
    if (option->get_expected_max() == 0 || !option->nonpositional()) {
      return "";
    }
    return " " + option->get_type_name() + (option->get_required() ? " (required)" : "");
  }
};

/// The words that reach the deepest subcommand given, such as `gwplace export gdnsd`.
std::string chosen_path(const CLI::App& app) {
  const auto chosen = app.get_subcommands();
  return app.get_name() + (chosen.empty() ? "" : " " + chosen_path(*chosen.front()));
}

} // namespace

void parse(const std::string& text, std::string& value) {
  if (text.empty()) {
    throw UsageError("the value is empty");
  }
  value = text;
}

void parse(const std::string& text, double& value) { parse_number(text, value, "a finite number"); }

void parse(const std::string& text, int& value) { parse_number(text, value, "a whole number"); }

void parse(const std::string& text, unsigned long& value) {
  parse_number(text, value, "a whole number of 0 or more");
}

void parse(const std::string& text, unsigned long long& value) {
  parse_number(text, value, "a whole number of 0 or more");
}

Option& Option::required() {
  option_->required();
  return *this;
}

Option& Option::needs(const Option& other) {
  option_->needs(other.option_);
  return *this;
}

Option& Option::excludes(const Option& other) {
  option_->excludes(other.option_);
  return *this;
}

Command Command::subcommand(const std::string& name, const std::string& description) {
  app_->require_subcommand(1);
  return Command(app_->add_subcommand(name, description)->require_subcommand(0, 0)->footer(""),
                 exit_);
}

Command Command::group(const std::string& heading) const {
  Command same = *this;
  same.heading_ = heading;
  return same;
}

Option Command::flag(const std::string& name, bool& target, const std::string& help) {
  return Option(app_->add_flag_callback(
                        name, [&target] { target = true; }, help)
                    ->disable_flag_override()
                    ->group(heading_));
}

void Command::example(const std::string& text) { app_->footer("Example:\n  " + text); }

void Command::on_run(std::function<Exit()> action) {
  app_->callback([exit = exit_, run = std::move(action)] { *exit = run(); });
}

Option Command::add(const std::string& name, const std::string& value_name, const std::string& help,
                    const Setter& set) {
  const CLI::callback_t read = [name, set](const CLI::results_t& texts) {
    try {
      set(texts.front());
    } catch (const UsageError& error) {
      throw UsageError(name.substr(0, name.find(',')) + ": " + error.what());
    }
    return true;
  };
  return Option(app_->add_option(name, read, help)->type_name(value_name)->group(heading_));
}

Option Command::add_choice(const std::string& name, const std::vector<std::string>& words,
                           const std::string& help, const Setter& set) {
  const std::string listed = CLI::detail::join(words, "|");
  return add(name, listed, help, [words, listed, set](const std::string& text) {
    if (std::find(words.begin(), words.end(), text) == words.end()) {
      throw UsageError("'" + text + "' is not one of " + listed);
    }
    set(text);
  });
}

Exit dispatch(int argc, const char* const* argv, const std::function<void(Command)>& declare) {
  CLI::App app("Places API gateways across clusters at least monthly cost, within latency limits.",
               "gwplace");
  app.formatter(std::make_shared<HelpFormatter>());
  app.get_formatter()->column_width(34);
  app.set_version_flag("--version", "gwplace " GWPLACE_VERSION);
  app.footer("Exit codes: 0 success, 1 internal failure, 2 bad input or usage, 3 proved "
             "infeasible,\n4 no plan found, 5 the plan breaks constraints.");
  Exit exit = Exit::ok;
  declare(Command(&app, &exit));
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    std::ostringstream text;
    app.exit(request, text, text);
    emit(text.str());
  } catch (const CLI::ParseError& error) {
    // CLI11 answers a mistyped subcommand with "A subcommand is required".
    const auto extra = app.remaining(true);
    const bool unknown =
        !extra.empty() && std::string_view(error.what()).starts_with("A subcommand");
    const std::string fault =
        unknown ? "'" + extra.front() + "' is not a subcommand" : error.what();
    throw UsageError(fault + "; see '" + chosen_path(app) + " --help'");
  }
  return exit;
}

} // namespace planner

#include <array>
#include <csignal>

#include "two_coasts.hpp"

using cli::run;
using support::contains;

namespace {

std::vector<std::string> subcommands_in(const std::string& help) {
  std::istringstream lines(help);
  std::vector<std::string> names;
  bool listed = false;
  for (std::string line; std::getline(lines, line);) {
    if (listed && line.starts_with("  ") && !line.starts_with("   ")) {
      names.push_back(line.substr(2, line.find(' ', 2) - 2));
    }
    listed = line == "Subcommands:" || (listed && !line.empty());
  }
  return names;
}

/// A flag's text starts in a fixed column, on the next line if the flag reaches that far.
std::vector<std::string> flags_without_text(const std::string& help) {
  constexpr std::size_t column = 34;
  std::istringstream lines(help);
  std::vector<std::string> bare;
  std::string waiting;
  for (std::string line; std::getline(lines, line);) {
    const bool has_text = line.size() > column && line[column - 1] == ' ' && line[column] != ' ';
    if (!waiting.empty() && !(has_text && line.starts_with("   "))) {
      bare.push_back(waiting);
    }
    waiting = line.starts_with("  -") && !has_text ? line : "";
  }
  return bare;
}

} // namespace

TEST_CASE("Bad usage exits with 2, names the fault and prints no result") {
  const cli::TwoCoasts folder;
  const std::string& at = folder.root();
  const std::vector<std::pair<cli::Arguments, std::string>> cases{
      {{}, "subcommand"},
      {{"slove", at}, "'slove' is not a subcommand"},
      {{"export", "gdns"}, "'gdns' is not a subcommand"},
      {{"solve"}, "INSTANCE"},
      {{"solve", folder.path("nowhere")}, "nowhere"},
      {{"solve", at, "extra"}, "extra"},
      {{"solve", at, "--solver", "magic"}, "exact|search"},
      {{"solve", at, "--headroom", "80"}, "headroom is 80"},
      {{"solve", at, "--headroom", "nan"}, "--headroom"},
      {{"solve", at, "--gap", "5"}, "--gap"},
      {{"solve", at, "--threads", "0"}, "--threads"},
      {{"solve", at, "--seed", "-1"}, "--seed"},
      {{"solve", at, "--time-limit", "5s"}, "--time-limit"},
      {{"solve", at, "--max-clusters", "1.5"}, "whole number"},
      {{"solve", at, "--failover-headroom", "1"}, "--survive"},
      {{"solve", at, "--percentile", "95"}, "--prometheus"},
      {{"solve", at, "--solver", "greedy", "--formulation", "paper"}, "exact"},
      {{"solve", at, "--solver", "greedy", "--start", "plan.json"}, "--start"},
      {{"compare", at, "--solvers", "exact,magic"}, "magic"},
      {{"sweep", at, "--scales", "1,,2"}, "--scales"},
      {{"sweep", at, "--scales", "1", "--frontier"}, "--frontier"},
      {{"sweep", at, "--vary", "autoscale"}, "--values"},
      {{"sweep", at, "--vary", "speed", "--values", "1"}, "demand_scale"},
      {{"sweep", at, "--vary", "headroom", "--values", "1,80"}, "headroom is 80"},
      {{"sweep", at, "--vary", "headroom", "--values", "1", "--headroom", "1"}, "excludes"},
      {{"solve", at, "--budget", "-1"}, "--budget"},
      {{"solve", at, "--budget", "900", "--tighten", "target"}, "no target"},
      {{"solve", at, "--progress", "-1"}, "--progress"},
      {{"why", at, "east", "--region"}, "region 'east' is unknown"},
      {{"convert", at, "--format", "csv"}, "folder"}};
  for (const auto& [arguments, fault] : cases) {
    CAPTURE(arguments);
    const auto done = run(arguments);
    CHECK(done.exit == 2);
    CHECK(done.out.empty());
    CHECK_THAT(done.err, contains(fault));
  }
}

TEST_CASE("A harmless flag that does nothing is warned of") {
  const cli::TwoCoasts folder;
  for (const char* flag : {"--gap", "--seed", "--threads", "--effort"}) {
    const auto done = run({"solve", folder.root(), "--solver", "greedy", flag,
                           flag == std::string("--gap") ? "0.1" : "2"});
    CHECK(done.exit == 0);
    CHECK_THAT(done.err, contains("warning: " + std::string(flag) + " does nothing"));
  }
  CHECK_THAT(run({"solve", folder.root(), "--fill-latency"}).err, contains("does nothing"));
  CHECK_THAT(run({"solve", folder.root(), "--latency-model", "paper"}).err, contains("model"));
}

TEST_CASE("Every subcommand is in the manual") {
  std::ostringstream manual;
  manual << std::ifstream(support::source_dir() / "docs/reference/cli.md").rdbuf();
  const auto names = subcommands_in(run({"--help"}).out);
  REQUIRE(names.size() >= 14);
  for (const std::string& name : names) {
    CHECK_THAT(manual.str(), contains("`" + name + "`"));
  }
}

TEST_CASE("Every flag has a help text") {
  std::vector<cli::Arguments> commands{{"--help"}};
  while (!commands.empty()) {
    const cli::Arguments command = commands.back();
    commands.pop_back();
    const auto help = run(command);
    const auto bare = flags_without_text(help.out);
    CAPTURE(command, bare);
    REQUIRE(help.exit == 0);
    CHECK(bare.empty());
    for (const std::string& name : subcommands_in(help.out)) {
      commands.push_back(command);
      commands.back().insert(commands.back().end() - 1, name);
    }
  }
  CHECK(flags_without_text("  --bare N\n\n").size() == 1);
}

TEST_CASE("A result that cannot be written is an error") {
  const cli::TwoCoasts folder;
  const auto lost = run({"solve", folder.root(), "--output", folder.path("nowhere/plan.json")});
  CHECK(lost.exit == 2);
  CHECK_THAT(lost.err, contains("cannot write"));
  if (std::filesystem::exists("/dev/full")) {
    CHECK(cli::wait_for(cli::start({"solve", folder.root()}, "/dev/full", folder.path("err"))) ==
          2);
    CHECK_THAT(folder.read("err"), contains("cannot write to stdout"));
  }
}

TEST_CASE("A terminal shows progress, and Ctrl-C returns the best plan so far") {
  const cli::Scratch folder;
  REQUIRE(run({"generate", folder.root(), "--clusters", "60", "--regions", "200"}).exit == 0);
  const int terminal = posix_openpt(O_RDWR | O_NOCTTY);
  REQUIRE((terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0));
  setenv("TERM", "xterm", 1);
  // The paper's formulation has a plan at once, and needs far longer for a proof.
  const pid_t child = cli::start({"solve", folder.root(), "--formulation", "paper", "--time-limit",
                                  "120", "--output", folder.path("plan.json")},
                                 folder.path("out"), ptsname(terminal));
  std::string shown;
  bool interrupted = false;
  std::array<char, 256> chunk{};
  for (ssize_t size = 0; (size = read(terminal, chunk.data(), chunk.size())) > 0;) {
    shown.append(chunk.data(), static_cast<std::size_t>(size));
    if (!interrupted && shown.find("gap") != std::string::npos) {
      interrupted = kill(child, SIGINT) == 0;
    }
  }
  close(terminal);
  REQUIRE(cli::wait_for(child) == 0);
  CHECK_THAT(shown, contains("bound") && contains("\r\x1b[K"));
  CHECK(nlohmann::json::parse(folder.read("plan.json"))["stop_reason"] == "cancelled");
  CHECK(run({"check", folder.root(), folder.path("plan.json")}).exit == 0);
}

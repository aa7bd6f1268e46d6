// Time limits and signals. Nothing here depends on how long anything takes.
#include <algorithm>
#include <array>
#include <csignal>

#include "../../examples/planner/schedule.hpp"
#include "two_coasts.hpp"

using cli::run;
using cli::run_json;
using support::contains;

namespace {

/// Sends `signal` once a line on stderr, which is a pipe, has each of `cues`.
cli::Run run_until(cli::Arguments arguments, const std::vector<std::string>& cues, int signal) {
  const cli::Scratch streams;
  std::array<int, 2> ends{};
  REQUIRE(pipe2(ends.data(), O_CLOEXEC) == 0);
  arguments.insert(arguments.end(), {"--progress", "0.02", "--format", "json"});
  const pid_t child =
      cli::start(arguments, streams.path("out"), "/dev/fd/" + std::to_string(ends[1]));
  close(ends[1]);
  std::string shown;
  bool sent = false;
  for (char letter = 0; read(ends[0], &letter, 1) == 1; shown += letter) {
    if (letter == '\n' && !sent && std::all_of(cues.begin(), cues.end(), [&](const auto& cue) {
          return shown.find(cue, shown.rfind('\n') + 1) != std::string::npos;
        })) {
      sent = kill(child, signal) == 0;
    }
  }
  close(ends[0]);
  const int exit = cli::wait_for(child);
  REQUIRE(sent);
  return {exit, streams.read("out"), shown};
}

} // namespace

TEST_CASE("A schedule counts from the start of the command, and keeps time back to finish") {
  double now = 8; // Reading took this long.
  const planner::Schedule schedule(100, 11, [&now] { return now; });
  CHECK(schedule.end() == 88);
  CHECK(schedule.share(0.5)() == 40);
  CHECK(schedule.leaving(6)() == Approx(70.8));
  CHECK(schedule.leaving(60)() == 40);
  CHECK(planner::Schedule(1000, 0, [] { return 0.0; }).leaving(0)() == 986);

  const planner::Allotment four = schedule.evenly(4, 1);
  CHECK(four() == 20);
  now += 5; // What the first leaves goes to the others,
  CHECK(four() == 25);
  now += 35; // and an overrun comes out of their time.
  CHECK(four() == 20);
  CHECK(schedule.evenly(4, 2)() == 20);
  CHECK(schedule.open_ended()() == 10);
  now = 86;
  CHECK(schedule.open_ended()() == 2);
  CHECK_FALSE(schedule.is_over());
  now = 90;
  CHECK(schedule.is_over());
  CHECK(four() == 0);
  CHECK(schedule.share(1, 3)() == 3);

  CHECK(planner::Schedule(4, 10, [] { return 0.0; }).end() == 2);
  const planner::Schedule endless({}, 10, [] { return 1e9; });
  CHECK_FALSE(endless.is_over());
  CHECK_FALSE(endless.evenly(4, 1)());
}

TEST_CASE("With no time left, further solves are skipped, and that is said") {
  const cli::TwoCoasts folder;
  folder.write("demand.csv", "region,day,night\nboston,1600,800\nseattle,400,800\n");
  const auto solved = run_json({"solve", folder.root(), "--solver", "search", "--time-limit", "0"});
  CHECK_FALSE(solved.contains("period_saving"));
  CHECK_THAT(solved["skipped"][0].get<std::string>(), contains("every peak"));

  const auto swept = run({"sweep", folder.root(), "--scales", "1,2", "--time-limit", "0"});
  CHECK(swept.exit == 4);
  CHECK_THAT(swept.out, contains("Skipped for lack of time: limits x 1 and x 2."));
  CHECK_THAT(swept.err, contains("skipped for lack of time"));
  CHECK(run_json({"sweep", folder.root(), "--frontier", "--time-limit", "0"}, 4)["end"] ==
        "time_limit");
  const auto compared = run_json({"compare", folder.root(), "--time-limit", "0"}, 4);
  CHECK(compared["skipped"].size() == 5);
  CHECK(compared["methods"][0]["stop_reason"] == "time_limit");
  CHECK(run_json({"solve", folder.root(), "--budget", "500", "--time-limit", "0"},
                 4)["stop_reason"] == "time_limit");
}

TEST_CASE("Without a terminal there are progress lines, and SIGTERM gives what there is so far") {
  const cli::Scratch folder;
  REQUIRE(run({"generate", folder.root(), "--clusters", "60", "--regions", "200"}).exit == 0);
  // The paper's formulation has a plan at once, and needs far longer for a proof.
  const auto slowly = [&](const char* command, cli::Arguments more) {
    more.insert(more.begin(), {command, folder.root(), "--formulation", "paper"});
    return more;
  };
  const cli::Run solved = run_until(slowly("solve", {}), {"progress: ", "best", "gap"}, SIGTERM);
  REQUIRE(solved.exit == 0);
  CHECK_THAT(solved.err, !contains("\x1b"));
  CHECK(solved.json()["stop_reason"] == "cancelled");
  folder.write("plan.json", solved.out);
  CHECK(run({"check", folder.root(), folder.path("plan.json")}).exit == 0);

  const auto swept =
      run_until(slowly("sweep", {"--scales", "0.001,1,2"}), {"1 of 3", "gap"}, SIGTERM).json();
  CHECK(swept["points"][0]["status"] == "infeasible");
  CHECK(swept["points"][1]["status"] == "feasible");
  CHECK(swept["skipped"] == nlohmann::json{"limits x 2"});

  const auto walked =
      run_until(slowly("sweep", {"--frontier", "--max-scale", "1"}), {"gap"}, SIGINT).json();
  CHECK(walked["end"] == "cancelled");
  CHECK(walked["steps"].size() == 1);
}

// The rows time_limit and gap of an instance's settings.
#include "two_coasts.hpp"

namespace {

using cli::run;
using cli::run_json;
using support::contains;

TEST_CASE("An instance's time_limit and gap are defaults, which a flag overrides") {
  const cli::Scratch scratch;
  const std::string folder = scratch.path("trial");
  REQUIRE(run({"generate", "--clusters", "20", "--regions", "30", "--seed", "1", folder}).exit ==
          0);
  const auto proved = run_json({"solve", folder});
  for (const std::string limit : {"gap", "time_limit"}) {
    CAPTURE(limit);
    const bool gap = limit == "gap";
    scratch.write("trial/settings.csv", "setting,value\n" + limit + (gap ? ",50%\n" : ",0\n"));
    const auto early = run_json({"solve", folder});
    CHECK(early["stop_reason"] == (gap ? "gap_limit" : "time_limit"));
    CHECK_THAT(early["coded_notes"].dump(), contains("limit_from_settings"));
    CHECK(early["instance_digest"] == proved["instance_digest"]);
    const auto whole =
        run_json({"solve", folder, gap ? "--gap" : "--time-limit", gap ? "0" : "600"});
    CHECK(whole["status"] == "optimal");
    CHECK(whole["notes"] == proved["notes"]);
  }
}

TEST_CASE("Each command that solves takes those defaults, and none complains of them") {
  const cli::TwoCoasts folder;
  folder.clusters(",current_replicas", ",2", ",0", ",1");
  folder.write("settings.csv", "setting,value\ntime_limit,600\ngap,1%\n");
  const std::string plan = folder.path("plan.json");
  for (cli::Arguments command :
       std::vector<cli::Arguments>{{"solve", "-o", plan},
                                   {"solve", "--solver", "greedy"},
                                   {"check"},
                                   {"compare"},
                                   {"sweep"},
                                   {"why", "east"},
                                   {"alternatives"},
                                   {"growth"},
                                   {"report", "-o", folder.path("r.html")}}) {
    command.insert(command.begin() + 1, folder.root());
    CAPTURE(command);
    const cli::Run done = run(command);
    CHECK(done.exit == 0);
    CHECK_THAT(done.err, contains("took --time-limit 600 ") && !contains("warning"));
  }
  CHECK(run({"check", folder.root(), plan}).err.empty());
}

TEST_CASE("convert keeps those defaults, and a bad one is refused at its line") {
  const cli::TwoCoasts folder;
  folder.write("settings.csv", "setting,value\nTime limit,2.5\ngap,2%\n");
  const cli::Scratch copy;
  REQUIRE(run({"convert", folder.root(), copy.path("one.json")}).exit == 0);
  REQUIRE(run({"convert", copy.path("one.json"), copy.path("two")}).exit == 0);
  CHECK(copy.read("two/settings.csv") == "setting,value\ntime_limit,2.5\ngap,0.02\n");
  folder.write("settings.csv", "setting,value\ntime_limit,10\ngap,2\n");
  CHECK_THAT(run({"solve", folder.root()}).err,
             contains("settings.csv:3:") && contains("0.01 is 1%"));
}

} // namespace

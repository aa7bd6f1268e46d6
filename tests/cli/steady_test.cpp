// Steady plans, losses and idle clusters, in the table and in the report.
#include "two_coasts.hpp"

using cli::run;
using cli::run_json;
using support::contains;

namespace {

/// One region reaches only `a`, one only `b`, and one both. A replica carries 800. Free routing
/// sends `both` wherever there is room, so a replica each will do: 200. One split for both periods
/// overloads one of them, and takes a third replica: 300.
struct Seesaw : cli::Scratch {
  Seesaw() {
    write("clusters.csv", "id,fixed_cost,replica_cost,replica_rps,max_replicas\n"
                          "a,0,100,1000,4\nb,0,100,1000,4\n");
    write("regions.csv", "id,rps,sla_ms\nleft,0,40\nright,0,40\nboth,0,40\n");
    write("latency.csv", "region,a,b\nleft,10,99\nright,99,10\nboth,10,20\n");
    write("demand.csv", "region,day,night\nleft,800,0\nright,0,800\nboth,800,800\n");
  }
};

} // namespace

TEST_CASE("A steady plan says what steadiness costs over free routing") {
  const Seesaw folder;
  const cli::Arguments solve{"solve", folder.root(), "--routing", "steady"};
  const cli::Run done = run(solve);
  CHECK_THAT(done.out, contains("Optimal plan: 300.00") &&
                           contains("costs 100.00 a month (50.0%) more than free routing") &&
                           contains("Routes, the same in 2 periods") && !contains("DNS"));
  CHECK(says_only_what_it_read(done));
  CHECK(run_json(solve)["steadiness_cost"] ==
        nlohmann::json{{"amount", 100}, {"least", 100}, {"most", 100}, {"proved", true}});
  CHECK_THAT(run({"report", folder.root(), "--routing", "steady", "--output", "-"}).out,
             contains("50.0% more") && contains("Steadiness costs 100.00") && !contains("DNS"));
}

TEST_CASE("Each loss lists whose traffic goes where, and an idle cluster says why it is there") {
  const cli::TwoCoasts folder;
  for (const char* routing : {"free", "steady"}) {
    CAPTURE(routing);
    const cli::Arguments flags{folder.root(), "--survive", "cluster", "--routing", routing};
    const auto with = [&](const char* subcommand, const cli::Arguments& more = {}) {
      cli::Arguments all{subcommand};
      all.insert(all.end(), flags.begin(), flags.end());
      all.insert(all.end(), more.begin(), more.end());
      return all;
    };
    const std::string idle = "takes up to 1,600 requests a second";
    CHECK_THAT(run(with("solve")).out, contains("east     central  1,600  boston") &&
                                           contains("west     central    800  seattle") &&
                                           contains("'central' carries no traffic: it " + idle));
    CHECK(run_json(with("solve"))["idle_clusters"][0]["reasons"][0]["name"] == "east");
    CHECK_THAT(run(with("why", {"central"})).out, contains(idle));
    CHECK_THAT(run(with("report", {"--output", "-"})).out,
               contains("<b>central</b> takes 1,600<span class=\"muted\">: boston") &&
                   contains(idle));
  }
}

TEST_CASE("A steady plan shows its backups, and is checked and routed anew as one") {
  const cli::TwoCoasts folder;
  folder.write("settings.csv", "setting,value\nsurvive,cluster\nrouting,steady\n");
  folder.clusters(",current_replicas", ",2", ",2", ",1");
  CHECK_THAT(run({"solve", folder.root()}).out, contains("Backups") && contains("40.0  central"));
  const std::string plan = folder.path("plan.json");
  REQUIRE(run({"solve", folder.root(), "--output", plan}).exit == 0);
  for (const cli::Arguments& more : {cli::Arguments{plan}, {plan, "--reroute"}, {}}) {
    cli::Arguments check{"check", folder.root()};
    check.insert(check.end(), more.begin(), more.end());
    CHECK(run_json(check)["routes"][0]["backups"][0]["cluster"] == "central");
    CHECK_THAT(run(check).out, contains("meets every constraint: 690.00"));
  }
}

TEST_CASE("A large steady solve without a bound says at once how to give it one") {
  // No plan meets these limits, so each run ends quickly.
  cli::Arguments solve{"solve",       cli::example("storefront"),
                       "--routing",   "steady",
                       "--survive",   "cluster",
                       "--sla-scale", "0.01"};
  CHECK_THAT(run(solve).err, contains("--time-limit") && contains("--gap"));
  solve.insert(solve.end(), {"--gap", "0.05"});
  CHECK_THAT(run(solve).err, !contains("--time-limit"));
}

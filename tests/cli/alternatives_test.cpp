// `gwplace alternatives`, on sets that can be priced by hand.
#include "two_coasts.hpp"

using cli::run;
using cli::run_json;
using support::contains;

TEST_CASE("alternatives lists the cheapest sets, and each can be checked as a plan") {
  const cli::TwoCoasts folder;
  const auto json = run_json({"alternatives", folder.root(), "-k", "9"});
  std::vector<double> costs;
  for (const auto& set : json["sets"]) {
    costs.push_back(set["cost"]);
  }
  CHECK(costs == std::vector<double>{400, 410, 420, 440, 470});
  CHECK(json["proved"] == true);
  CHECK(json["others_lower_bound"].is_null());
  CHECK(json["sets"][1]["clusters"] == nlohmann::json{"central"});
  CHECK(json["sets"][1]["result"]["status"] == "feasible");
  folder.write("second.json", json["sets"][1]["result"].dump());
  CHECK(run({"check", folder.root(), folder.path("second.json")}).exit == 0);

  CHECK_THAT(run({"alternatives", folder.root(), "--within", "0.05"}).out,
             contains("3 sets of clusters") && contains("Any other set costs at least 440.00") &&
                 contains("No cluster is in all of them"));
  CHECK_THAT(run({"alternatives", folder.root(), "-k", "1", "--format", "csv"}).out,
             contains("east;west"));
}

TEST_CASE("alternatives explains an instance without a plan, and refuses what it cannot do") {
  const cli::TwoCoasts folder;
  CHECK(run_json({"alternatives", folder.root(), "--sla-scale", "0.1"}, 3)["sets"].empty());
  CHECK_THAT(run({"alternatives", folder.root(), "--count", "0"}).err, contains("--count must be"));
  CHECK(run({"alternatives", folder.root(), "--solver", "greedy"}).exit == 2);
}

// A plan's stated cost, on the data that it was solved for and on other data.
#include <string>

#include "run.hpp"
#include "two_coasts.hpp"

namespace stated_cost {

using cli::run;
using cli::run_json;
using support::contains;

/// Egress costs 2,400 x 2.628 x 0.01 = 63.072, beside the fleet's 400.
struct Billed : cli::TwoCoasts {
  Billed() {
    price("0.01");
    write("regions.csv", "id,rps,sla_ms,response_kb\nboston,1600,40,1\nseattle,800,40,1\n");
    solved = run_json({"solve", root()});
    save(solved);
  }

  void price(const std::string& per_gb) const {
    clusters(",egress_per_gb", "," + per_gb, "," + per_gb, "," + per_gb);
  }

  void save(const nlohmann::json& json) const { write("plan.json", json.dump()); }

  void save_without(std::initializer_list<const char*> keys) const {
    nlohmann::json json = solved;
    for (const char* key : keys) {
      REQUIRE(json.erase(key) == 1);
    }
    save(json);
  }

  [[nodiscard]] cli::Run check(cli::Arguments flags = {}) const {
    flags.insert(flags.begin(), {"check", root(), path("plan.json")});
    return run(flags);
  }

  nlohmann::json solved;
};

void is_a_note(const cli::Run& done) {
  CAPTURE(done.out, done.err);
  CHECK(done.exit == 0);
  CHECK_THAT(done.err, contains("states a cost of 463.07, for other data or flags"));
}

void is_a_violation(const cli::Run& done) {
  CHECK(done.exit == 5);
  CHECK_THAT(done.out + done.err, contains(" but costs "));
}

TEST_CASE("A cost that was stated for other demand, flags or prices is a note") {
  const Billed folder;
  CHECK_THAT(folder.check().err, !contains("states a cost"));
  is_a_note(folder.check({"--demand-scale", "0.99"}));
  is_a_note(folder.check({"--latency-price", "1"}));
  const auto json = folder.check({"--demand-scale", "0.5", "--format", "json"}).json();
  CHECK(json["cost"].get<double>() == cli::cents(431.536));
  CHECK(json["violations"].empty());

  const auto grown = folder.check({"--demand-scale", "1.01", "--format", "json"});
  CHECK(grown.exit == 5);
  for (const auto& violation : grown.json().at("violations").get<std::vector<nlohmann::json>>()) {
    CHECK(violation["kind"] == "capacity");
  }
  folder.price("0.02");
  is_a_note(folder.check());
}

TEST_CASE("Every subcommand that takes a plan takes one with such a cost") {
  const Billed folder;
  const std::string plan = folder.path("plan.json");
  const auto scaled = [](cli::Arguments arguments) {
    arguments.insert(arguments.end(), {"--demand-scale", "0.99"});
    return run(arguments);
  };
  is_a_note(scaled({"export", "helm", folder.root(), plan, "-o", folder.path("values")}));
  CHECK_THAT(folder.read("values/east.yaml"), contains("replicaCount: 2"));
  CHECK(scaled({"report", folder.root(), "--plan", plan, "-o", folder.path("report.html")}).exit ==
        0);
  CHECK(scaled({"why", folder.root(), "east", "--plan", plan}).exit == 0);
  CHECK(scaled({"growth", folder.root(), plan}).exit == 0);
  CHECK(scaled({"solve", folder.root(), "--start", plan}).exit == 0);
}

TEST_CASE("A wrong cost for the same data is a violation") {
  const Billed folder;
  nlohmann::json wrong = folder.solved;
  wrong["cost"] = 453.072;
  folder.save(wrong);
  is_a_violation(folder.check());
  is_a_violation(folder.check({"--demand-scale", "0.99"})); // It is not the sum of its parts.
  wrong["cost_breakdown"]["fixed"] = 90;
  folder.save(wrong);
  is_a_violation(folder.check());
  is_a_violation(
      run({"export", "helm", folder.root(), folder.path("plan.json"), "-o", folder.path("out")}));
}

TEST_CASE("Without a digest, a whole result or other loads show that the data has changed") {
  const Billed folder;
  folder.save_without({"instance_digest", "status"});
  is_a_note(folder.check({"--demand-scale", "0.99"}));
  folder.price("0.02");
  is_a_violation(folder.check());
  folder.save_without({"instance_digest"});
  is_a_note(folder.check());
}

} // namespace stated_cost

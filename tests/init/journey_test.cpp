// From a traffic export to a report and to deployable files, with no edit to any file.
#include <cmath>
#include <numbers>
#include <set>
#include <sstream>

#include "gwplace/io/json.hpp"
#include "gwplace/synth/countries.hpp"
#include "gwplace/synth/estimate_risk.hpp"
#include "init/newcomer.hpp"

namespace init_test {
namespace {

constexpr int hours_a_week = 168;

std::vector<gwplace::Country> sixty_countries() {
  std::istringstream codes(
      "US IN BR DE GB JP FR ID CA KR MX IT ES AU NL TR PL VN PH TH AR CO SE ZA "
      "NG EG SA AE SG MY TW HK CL PE PK BD UA RO CZ CH AT BE PT IE NO DK FI NZ "
      "IL GR HU KE MA KZ GH CI NA IS MU FJ");
  std::vector<gwplace::Country> countries;
  for (std::string code; codes >> code;) {
    countries.push_back(*gwplace::find_country(code));
  }
  return countries;
}

/// Invented: each country has less than the one before, and peaks in its own afternoon.
long requests_in_hour(const gwplace::Country& country, std::size_t rank, int hour) {
  const double local = hour + country.lon / 15;
  const double daily = 1 + 0.6 * std::cos((local - 15) * std::numbers::pi / 12);
  return std::lround(2e7 / static_cast<double>(rank + 1) * daily * (hour < 120 ? 1 : 0.7));
}

std::string timestamp(int hour) {
  const std::string time = std::to_string(100 + hour % 24).substr(1);
  return "2026-03-0" + std::to_string(2 + hour / 24) + "T" + time + ":00:00Z";
}

/// As a CDN logs it: a row for each hour and country.
std::string week_by_code() {
  const auto countries = sixty_countries();
  std::ostringstream text;
  text << "timestamp,country,requests\n";
  for (int hour = 0; hour < hours_a_week; ++hour) {
    for (std::size_t k = 0; k < countries.size(); ++k) {
      text << timestamp(hour) << ',' << countries[k].code << ','
           << requests_in_hour(countries[k], k, hour) << '\n';
    }
  }
  return text.str();
}

/// The same, with names, and under a dashboard's headers.
std::string week_by_name() {
  const auto countries = sixty_countries();
  std::ostringstream text;
  text << "Country,Hour,Count\n";
  for (std::size_t k = 0; k < countries.size(); ++k) {
    for (int hour = 0; hour < hours_a_week; ++hour) {
      text << '"' << countries[k].name << "\"," << timestamp(hour) << ','
           << requests_in_hour(countries[k], k, hour) << '\n';
    }
  }
  return text.str();
}

/// Solves to the first plan with a bound, and returns the path of the result.
std::string solve(Newcomer& user) {
  std::string plan = user.files.path("plan.json");
  user.run({"solve", user.folder, "--gap", "0.5", "--time-limit", "600", "--format", "json",
            "--output", plan});
  return plan;
}

} // namespace

TEST_CASE(
    "A week of hourly counts for 60 countries reaches a report and a steady Route 53 export") {
  Newcomer user;
  const Arguments flags{"--providers", "aws,gcp", "--sla-ms", "120"};
  user.init(flags + user.traffic(week_by_name()));
  const std::string by_name =
      user.files.read("edge/regions.csv") + user.files.read("edge/demand.csv");
  const auto instance = user.init(flags + user.traffic(week_by_code()));
  CHECK((by_name == user.files.read("edge/regions.csv") + user.files.read("edge/demand.csv")));

  const auto countries = sixty_countries();
  REQUIRE(instance.regions().size() == 60);
  REQUIRE(instance.periods().size() == hours_a_week);
  CHECK(instance.periods()[30].demand[instance.region_index("germany")].rps ==
        Approx(static_cast<double>(requests_in_hour(countries[3], 3, 30)) / 3600));

  const std::string plan = solve(user);
  const auto result = nlohmann::json::parse(user.files.read("plan.json"));
  CHECK_FALSE(result["routes"][0]["backups"].empty());
  CHECK_THAT(result["notes"].dump(), contains("placeholders"));

  user.run({"report", user.folder, "--plan", plan, "--analysis-time", "0.1", "--output",
            user.files.path("report.html")});
  CHECK_THAT(user.files.read("report.html"), contains("laceholders stand for"));

  const std::string batches = user.files.path("route53/");
  user.run({"export", "route53", user.folder, plan, "--output", batches});
  std::set<std::string> located;
  for (const auto& entry : std::filesystem::directory_iterator(batches)) {
    const auto batch = nlohmann::json::parse(std::ifstream(entry.path()), nullptr, false);
    if (!batch.contains("Changes")) {
      continue;
    }
    for (const auto& change : batch["Changes"]) {
      located.insert(change.value("/ResourceRecordSet/GeoLocation/CountryCode"_json_pointer, "*"));
    }
  }
  for (const gwplace::Country& country : countries) {
    CHECK(located.contains(std::string(country.code)));
  }
}

TEST_CASE("The template solves, and exports to every target, as it is") {
  Newcomer user;
  user.init({});
  const std::string plan = solve(user);
  for (const char* target : {"kustomize", "gdnsd", "route53", "terraform"}) {
    const std::string output = user.files.path(target) + "/";
    user.run({"export", target, user.folder, plan, "--output", output});
    CHECK_FALSE(std::filesystem::is_empty(output));
  }
}

TEST_CASE("A country that Route 53 cannot tell does not stop the export") {
  Newcomer user;
  user.init(user.traffic("country,rps\nES,90\nKosovo,5\nWestern Sahara,1\n") +
            Arguments{"--clusters", "eu-south-1,eu-south-2"});
  CHECK_THAT(user.said, contains("Western Sahara has no geo_codes"));
  user.run({"export", "route53", user.folder, solve(user), "--output", user.files.path("a.json")});
  CHECK_THAT(user.said, contains("western-sahara"));
}

TEST_CASE("The pairs to measure, filled in and saved in the folder, replace their estimates") {
  Newcomer user;
  const auto instance = user.init({});
  const auto risk = estimate_risk(instance, gwplace::read_json_plan(solve(user)).plan)
                        .value_or(gwplace::EstimateRisk<>{});
  REQUIRE(risk.to_measure.size() > 1);
  std::ostringstream blank;
  write_pairs_to_measure(blank, risk);
  std::string filled = blank.str();
  user.files.write("edge/measured.csv", filled.insert(filled.find(",,") + 1, "333"));

  const auto measured = gwplace::read_csv_instance(user.folder).instance;
  const auto& first = risk.to_measure[0];
  const auto& second = risk.to_measure[1];
  CHECK(measured.latency_ms(first.region, first.cluster) == 333);
  CHECK_FALSE(measured.eligible(first.region, first.cluster));
  CHECK(measured.latency_ms(second.region, second.cluster) ==
        instance.latency_ms(second.region, second.cluster));
}

} // namespace init_test

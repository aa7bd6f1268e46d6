// Files whose meaning is in their titles, units, zones and further columns. Each folder of `cases`
// states the same fleet, which costs 1,070.
#include "run.hpp"

namespace cli {
namespace {

using support::contains;

std::string folder(const std::string& name) {
  return support::source_dir() / "tests" / "cli" / "cases" / name;
}

std::string refusal(const std::string& name) {
  const Run done = run({"solve", folder(name)});
  CAPTURE(name);
  CHECK(done.exit == 2);
  return done.err;
}

/// The overlay that scales the cluster `east`.
std::string schedule_of(const std::string& instance, const Arguments& flags = {}) {
  const Scratch out;
  const auto succeed = [&](Arguments arguments) {
    arguments.insert(arguments.end(), flags.begin(), flags.end());
    const Run done = run(arguments);
    CAPTURE(arguments, done.err);
    REQUIRE(done.exit == 0);
  };
  succeed({"solve", instance, "--autoscale", "-o", out.path("plan.json")});
  succeed({"export", "kustomize", instance, out.path("plan.json"), "--autoscale", "--lead-time",
           "0", "-o", out.path("overlays")});
  return out.read("overlays/east/autoscaling.yaml");
}

} // namespace

TEST_CASE("Scales, directions, times and further dimensions are read, and a note says how") {
  for (const auto& [name, note] : std::vector<std::pair<std::string, std::string>>{
           {"demand-in-thousands", "'Requests per second (thousands)' gives their unit"},
           {"price-in-cents", "'Prices in cents' gives their unit"},
           {"latency-one-way", "doubled for the round trip"},
           {"latency-failed-probe", "took 1 failed probe"},
           {"further-dimension", "traffic over 'device'"},
           {"monitoring-header-rows", "that of 'Label' names the columns"},
           {"same-instant", "3 periods (2026-03-02T10:00:00Z to 2026-03-02T12:00:00Z)"},
           {"staggered-series", "counts over 5 minutes"},
           {"summer-time-ends", "5 periods"},
           {"time-in-parts", "26 periods (2026-03-02 22:00 to 2026-03-03 23:00)"},
           {"time-as-digits", "3 periods (2026030209 to 2026030211) over 3 hours"}}) {
    const Run done = run({"solve", folder(name), "--format", "json"});
    CAPTURE(name, done.err);
    REQUIRE(done.exit == 0);
    CHECK(done.json()["cost"] == 1070);
    CHECK_THAT(done.err, contains(note) && !contains("warning"));
  }
}

TEST_CASE("Another quantity or a second currency is refused by name") {
  CHECK_THAT(refusal("demand-in-bandwidth"), contains("'Mbps' is no request rate"));
  CHECK_THAT(refusal("price-per-vcpu"), contains("'vCPU'") && contains("size is unknown"));
  CHECK_THAT(refusal("currency-column"), contains("use one currency"));
  CHECK_THAT(refusal("latency-in-km"),
             contains("'km' is no latency") && contains("--latency-model"));
}

TEST_CASE("Following a refusal's advice gives the right answer") {
  CHECK_THAT(refusal("hour-of-day-totals"), contains("give --counts-per '1800 min'"));
  CHECK(run_json({"solve", folder("hour-of-day-totals"), "--counts-per", "1800 min"})["cost"] ==
        1070);
  // A release may have saved this very table, so it opens.
  const Run statistics = run({"solve", folder("statistics-as-periods")});
  CHECK(statistics.exit == 0);
  CHECK_THAT(statistics.err, contains("warning") && contains("'avg' is a statistic") &&
                                 contains("--demand-column"));
  CHECK(run_json({"solve", folder("statistics-as-periods"), "--demand-column", "max"})["cost"] ==
        1070);
}

TEST_CASE("A day of traffic gives one schedule, in whichever zone it is stated") {
  const std::string expected = schedule_of(folder("time-zone-name"));
  CHECK_THAT(expected, contains("timezone: \"UTC\"") && contains("start: \"0 0 * * *\""));

  const Scratch copy;
  std::filesystem::copy(folder("time-zone-name"), copy.root());
  std::vector<std::string> rates; // What follows the time, from 15:00 UTC on the first of March.
  std::istringstream lines(copy.read("demand.csv"));
  for (std::string line; std::getline(lines, line);) {
    rates.push_back(line.substr(line.find(',')));
  }
  const auto stated = [&](const std::string& header, int minutes, const std::string& zone,
                          const Arguments& flags = {}) {
    std::string text = header + rates[0] + "\n";
    for (std::size_t k = 1; k < rates.size(); ++k) {
      const int minute = 15 * 60 + static_cast<int>(k - 1) / 2 * 60 + minutes;
      const auto two = [](int value) { return std::to_string(100 + value).substr(1); };
      text.append("2026-03-" + two(1 + minute / 1440) + " " + two(minute / 60 % 24) + ":" +
                  two(minute % 60));
      text.append(zone).append(rates[k]).append("\n");
    }
    copy.write("demand.csv", text);
    return schedule_of(copy.root(), flags);
  };
  CHECK(stated("time", -300, "-05:00") == expected);
  CHECK(stated("time (Europe/Paris)", 60, "") == expected);
  CHECK(stated("time", 330, " IST", {"--times-in", "Asia/Kolkata"}) == expected);
}

TEST_CASE("A solve says in one line what it read, and in JSON under a key") {
  const Run done = run({"solve", folder("same-instant"), "--format", "json"});
  const nlohmann::json input = done.json()["input"];
  CHECK(input["text"] ==
        "2 regions; 3 periods (2026-03-02T10:00:00Z to 2026-03-02T12:00:00Z) over 3 hours; a peak "
        "of 3,000 requests a second; 2 clusters at 60 to 70 a month, and replicas at 200 to 250; "
        "round trips of 10 to 70 ms");
  CHECK_THAT(done.err, contains("read " + input["text"].get<std::string>() + "\n"));
  CHECK(input["span_seconds"] == 10800);
  CHECK(input["peak_rps"] == 3000);
  CHECK(input["replica_cost"]["max"] == 250);
  CHECK(input["latency_ms"]["min"] == 10);
}

} // namespace cli

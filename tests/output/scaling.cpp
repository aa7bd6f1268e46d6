// Exports of autoscaled plans, replayed by models of KEDA and of the HorizontalPodAutoscaler.
#include <algorithm>
#include <cmath>
#include <random>
#include <sstream>

#include "fixtures.hpp"
#include "gwplace/output/gdnsd.hpp"
#include "gwplace/output/kustomize.hpp"

namespace scaling_test {
namespace {

using fixtures::Names;
using gwplace::Scaling;
using support::contains;
using Counts = std::vector<int>;

constexpr int day = 1440;
constexpr int week = 7 * day;

struct Scaled {
  gwplace::Instance<> instance;
  gwplace::Plan<> plan;

  [[nodiscard]] gwplace::Export overlays(const gwplace::ScalingOptions& scaling = {}) const {
    return export_kustomize(instance, plan, {.scaling = scaling});
  }
  [[nodiscard]] std::string yaml(const gwplace::ScalingOptions& scaling = {}) const {
    return fixtures::file(overlays(scaling), "east/autoscaling.yaml");
  }
};

/// One cluster, whose replicas carry 1,000 requests a second and may take 800.
Scaled scaled(const Names& names, const Counts& counts, const std::vector<double>& rps = {}) {
  std::vector<gwplace::Period<>> periods;
  std::vector<gwplace::Route<>> routes;
  for (std::size_t p = 0; p < names.size(); ++p) {
    periods.push_back({names[p], {{"r", rps.empty() ? 800.0 * counts[p] : rps[p]}}});
    routes.push_back({"r", "east", 1, 0, names[p]});
  }
  const auto instance =
      gwplace::Instance<>{{{"east", 1, 100, 1000, 99}}, {{"r", 1, 9}}, {{"r", "east", 1}}}
          .with_periods(periods)
          .with_autoscale();
  const int peak = *std::max_element(counts.begin(), counts.end());
  return {instance, make_plan(instance, {{"east", peak, {}, counts}}, routes)};
}

Names hours(int count, const std::string& stem = "h", int first = 0) {
  Names names;
  for (int k = first; k < first + count; ++k) {
    names.push_back(stem + std::to_string(1000 + k).substr(1));
  }
  return names;
}

Names values_of(const std::string& yaml, const std::string& key) {
  Names values;
  std::istringstream lines(yaml);
  for (std::string line; std::getline(lines, line);) {
    if (const auto at = line.find(" " + key + ": "); at != std::string::npos) {
      values.push_back(line.substr(at + key.size() + 3));
      std::erase(values.back(), '"');
    }
  }
  return values;
}

int number_of(const std::string& yaml, const std::string& key) {
  return std::stoi(values_of(yaml, key).at(0));
}

/// The minutes at which an expression fires, over two weeks from a Monday.
Counts firings(const std::string& cron) {
  int minute = 0;
  int hour = 0;
  std::string days;
  std::istringstream(cron) >> minute >> hour >> days >> days >> days;
  const int first = days == "*" ? 0 : days.front() - '0';
  const int last = days == "*" ? 6 : days.back() - '0';
  REQUIRE((minute < 60 && hour < 24 && first <= last && last <= 6));
  Counts times;
  for (int d = 0; d < 14; ++d) {
    if ((d + 1) % 7 >= first && (d + 1) % 7 <= last) {
      times.push_back(d * day + hour * 60 + minute);
    }
  }
  return times;
}

/// By minute of the week. KEDA takes a trigger for active unless its next start precedes its next
/// end.
Counts asked_by(const std::string& yaml) {
  Counts asked(week, number_of(yaml, "minReplicaCount"));
  const Names starts = values_of(yaml, "start");
  const Names ends = values_of(yaml, "end");
  const Names counts = values_of(yaml, "desiredReplicas");
  for (std::size_t k = 0; k < starts.size(); ++k) {
    REQUIRE(starts[k] != ends[k]);
    const Counts opening = firings(starts[k]);
    const Counts closing = firings(ends[k]);
    const int count = std::stoi(counts[k]);
    const int* start = opening.data();
    const int* end = closing.data();
    int* const now = asked.data();
    for (int m = 0; m < week; ++m) {
      start += *start <= m ? 1 : 0;
      end += *end <= m ? 1 : 0;
      now[m] = *start >= *end && count > now[m] ? count : now[m];
    }
  }
  return asked;
}

/// Whether each minute has just what its own period, or one within five minutes, needs.
bool is_exact(const Counts& asked, const Counts& counts, int length = 60, int first = 0) {
  const auto needed = [&](int m) {
    return counts[static_cast<std::size_t>((m + week - first) / length) % counts.size()];
  };
  for (int m = 0; m < week; ++m) {
    if (asked[static_cast<std::size_t>(m)] != std::max(needed(m), needed(m + 5))) {
      return false;
    }
  }
  return true;
}

Counts drawn(std::size_t size, unsigned seed, unsigned most) {
  std::mt19937 random(seed);
  Counts counts;
  for (std::size_t p = 0; p < size; ++p) {
    // Most hours repeat the day before, so that windows share triggers.
    counts.push_back(p >= 24 && random() % 16 != 0 ? counts[p - 24]
                                                   : 1 + static_cast<int>(random() % most));
  }
  return counts;
}

TEST_CASE("Cron triggers ask for each period's replicas, from the lead time before it") {
  for (unsigned seed = 0; seed < 24; ++seed) {
    CAPTURE(seed);
    const int size = seed % 3 == 0 ? 24 : 168;
    const Counts counts = drawn(static_cast<std::size_t>(size), seed, 2 + seed % 9);
    CHECK(is_exact(asked_by(scaled(hours(size), counts).yaml()), counts));
  }
  const Counts counts = drawn(168, 1, 6);
  CHECK(is_exact(asked_by(scaled(hours(168), counts).yaml({.first_day = "Sunday"})), counts, 60,
                 6 * day));
}

TEST_CASE("Periods are placed by any name that tells their time") {
  const Counts four{1, 3, 5, 2};
  for (const Names& names :
       {Names{"00:00", "06:00", "12:00", "18:00"},
        Names{"00:00-06:00", "06:00-12:00", "12:00-18:00", "18:00-24:00"},
        Names{"00-05", "06-11", "12-17", "18-23"}, Names{"12am", "6am", "12pm", "6pm"},
        Names{"0", "6", "12", "18"}, Names{"h000", "h006", "h012", "h018"},
        Names{"1709510400", "1709532000", "1709553600", "1709575200"},
        Names{"2024-03-04T01:00+01:00", "2024-03-04T06:00:00Z", "2024-03-04T12:00:00Z",
              "2024-03-04T18:00:00Z"}}) {
    INFO(names[0]);
    CHECK(is_exact(asked_by(scaled(names, four).yaml()), four, 360));
  }
  const Scaled named = scaled({"night", "morning", "day", "evening"}, four);
  CHECK(is_exact(asked_by(named.yaml({.period_minutes = 360})), four, 360));
  const Counts hourly = drawn(24, 1, 6);
  CHECK(is_exact(asked_by(scaled(hours(24, "", 1), hourly).yaml()), hourly));

  const Counts seven{1, 2, 3, 4, 5, 6, 7};
  CHECK(is_exact(asked_by(scaled({"Wed", "Thu", "Fri", "Sat", "Sun", "Mon", "Tue"}, seven).yaml()),
                 seven, day, 2 * day));
  Names dates;
  for (int d = 1; d <= 7; ++d) { // 1 March 2024 was a Friday.
    dates.push_back("2024-03-0" + std::to_string(d));
  }
  CHECK(is_exact(asked_by(scaled(dates, seven).yaml()), seven, day, 4 * day));
}

TEST_CASE("Several days fold into their highest counts, and a gap runs the peak") {
  Counts counts(48, 1);
  counts[3] = 2;
  counts[24 + 3] = 4;
  counts[9] = 3;
  Counts folded(counts.begin(), counts.begin() + 24);
  folded[3] = 4;
  CHECK(is_exact(asked_by(scaled(hours(48), counts).yaml()), folded));
  const Counts most_of_it(folded.begin(), folded.end() - 1);
  folded.back() = 4;
  CHECK(is_exact(asked_by(scaled(hours(23), most_of_it).yaml()), folded));
}

TEST_CASE("No step of a schedule is lost in the autoscaler's tolerance") {
  Counts counts;
  for (int hour = 0; hour < 24; ++hour) {
    counts.push_back(32 - 2 * std::abs(hour - 12) + hour % 2);
  }
  const Scaled ramp = scaled(hours(24), counts);
  const auto shortfall = [&](const gwplace::ScalingOptions& options) {
    const Counts asked = asked_by(ramp.yaml(options));
    int running = 1;
    int most = 0;
    for (std::size_t m = 0; m < asked.size(); ++m) {
      most = std::max(most, m > 0 ? counts[m / 60 % 24] - running : 0);
      running = 10 * std::abs(asked[m] - running) > running ? asked[m] : running;
    }
    return most;
  };
  CHECK(shortfall({}) == 0);
  CHECK(shortfall({.tolerance = 0}) > 0);
  CHECK(is_exact(asked_by(ramp.yaml({.tolerance = 0})), counts));
  CHECK_THAT(fixtures::joined(ramp.overlays().notes), contains("rounded up"));
}

TEST_CASE("An autoscaler's floor and target reach the planned replicas on the normal load alone") {
  std::mt19937 random(1);
  int floors_under_peak = 0;
  for (int trial = 0; trial < 100; ++trial) {
    CAPTURE(trial);
    Counts counts;
    std::vector<double> rps;
    for (int p = 0; p < 4; ++p) {
      rps.push_back(static_cast<double>(random() % 20000));
      counts.push_back(
          1 + static_cast<int>(rps.back() / 800 * (1 + static_cast<double>(random() % 80) / 100)));
    }
    const double cpu = trial % 2 == 0 ? 100 : 65;
    const std::string yaml = scaled({"a", "b", "c", "d"}, counts, rps).yaml({.full_load_cpu = cpu});
    const int floor = number_of(yaml, "minReplicas");
    const double target = number_of(yaml, "averageUtilization");
    CHECK(target <= 0.8 * cpu);
    floors_under_peak += floor < *std::max_element(counts.begin(), counts.end()) ? 1 : 0;
    for (std::size_t p = 0; p < 4; ++p) {
      CHECK(floor >= counts[p] - std::ceil(rps[p] / 800));
      int running = floor; // At worst, the load crept up and replicas came one by one.
      while (std::floor(cpu * rps[p] / 1000 / running) / target > 1.1) {
        ++running;
      }
      CHECK(running >= counts[p]);
    }
  }
  CHECK(floors_under_peak > 80);
}

TEST_CASE("An export says what its scaling assumes and costs, and pins no count against it") {
  const Scaled fleet = scaled({"00:00", "12:00"}, {1, 3});
  const auto made = fleet.overlays({.lead_minutes = 67});
  // Two more replicas for 67 and 5 of 1,440 minutes.
  CHECK_THAT(fixtures::joined(made.notes), contains("67 minutes before") &&
                                               contains("from 00:00 UTC") &&
                                               contains("about 10.00 a month more"));
  CHECK_THAT(fixtures::file(made, "east/kustomization.yaml"),
             contains("replicas: null") && !contains("count:"));
  CHECK(fixtures::grown(made, "east") == 3);
  CHECK(made.top_utilisation == Approx(0.8));

  const auto fixed = export_kustomize(fleet.instance, fleet.plan,
                                      {.previous = made.files, .scaling = {Scaling::peak}});
  CHECK(fixed.files.size() == 2);
  CHECK_THAT(fixed.files[0].text, contains("count: 3"));
  CHECK_THAT(fixtures::file(fixed, "rollout.sh"), contains("east:gateway:3:3:ScaledObject\n"));
  CHECK_THAT(fixtures::joined(fixed.notes), contains("about 100.00 a month more"));
}

TEST_CASE("A schedule has a CPU trigger at the headroom, and each trigger states its metric") {
  const Scaled fleet = scaled({"00:00", "12:00"}, {1, 3});
  CHECK(values_of(fleet.yaml(), "metricType") == Names{"AverageValue", "Utilization"});
  CHECK(values_of(fleet.yaml(), "value").back() == "80");
  CHECK(values_of(fleet.yaml({.full_load_cpu = 60}), "value").back() == "48");
  CHECK(values_of(fleet.yaml({.cpu_trigger = false}), "metricType") == Names{"AverageValue"});
  CHECK_THAT(fixtures::joined(fleet.overlays({.by = Scaling::load, .cpu_trigger = false}).warnings),
             contains("changes nothing"));
}

TEST_CASE("Scaling that cannot be honoured is refused") {
  const auto refusal = [](const Names& names, const gwplace::ScalingOptions& options) {
    return fixtures::refusal([&] { (void)scaled(names, {1, 2}).overlays(options); });
  };
  for (const Names& names : {Names{"day", "night"}, Names{"h000", "h001"}, Names{"1", "2"},
                             Names{"Mon", "Tue"}, Names{"00-08", "08-24"}, Names{"2023", "2024"}}) {
    CHECK_THAT(refusal(names, {Scaling::schedule}), contains("not the times of a whole day"));
    CHECK_THAT(scaled(names, {1, 2}).yaml(), contains("HorizontalPodAutoscaler"));
  }
  CHECK_THAT(refusal({"a", "b"}, {.period_minutes = 60}), contains("do not fill a day"));
  CHECK_THAT(refusal({"a", "b"}, {.time_zone = "CEST"}), contains("IANA"));
  CHECK_THAT(refusal({"a", "b"}, {.first_day = "x"}), contains("day of the week"));
  CHECK_THAT(refusal({"a", "b"}, {.lead_minutes = -1}), contains("lead_minutes"));
  CHECK_THAT(refusal({"2024-03-04T00:00Z", "2024-03-04T12:00Z"}, {.time_zone = "Asia/Tokyo"}),
             contains("a zone of its own"));
}

TEST_CASE("A schedule follows the instants of its periods, or the clock of their own zone") {
  const std::string utc = scaled({"00:00", "12:00"}, {3, 1}).yaml();
  CHECK(scaled({"09:00 JST", "21:00 JST"}, {3, 1}).yaml() == utc);
  CHECK(scaled({"2026-07-01 02:00 Europe/Paris", "2026-07-01 14:00 Europe/Paris"}, {3, 1}).yaml() ==
        utc);
  const gwplace::ScalingOptions kolkata{.time_zone = "Asia/Kolkata"};
  const std::string local = scaled({"00:00", "12:00"}, {3, 1}).yaml(kolkata);
  const Scaled ambiguous = scaled({"2026-03-02 00:00 IST", "2026-03-02 12:00 IST"}, {3, 1});
  CHECK_THAT(fixtures::refusal([&] { (void)ambiguous.overlays(); }),
             contains("'IST'") && contains("--time-zone"));
  CHECK(ambiguous.yaml(kolkata) == local);
  CHECK(scaled({"2026-03-02 00:00+05:30", "2026-03-02 12:00+05:30"}, {3, 1}).yaml(kolkata) ==
        local);
}

/// Boston goes east at midnight and west at noon, and each cluster scales for its own half.
Scaled crossing(const gwplace::Instance<>& base) {
  const auto instance = base.with_autoscale().with_periods(
      {{"00:00", {{"boston", 3000}, {"oslo", 0}}}, {"12:00", {{"boston", 3000}, {"oslo", 3000}}}});
  return {instance,
          make_plan(instance,
                    {{"east", 3, {}, Counts{3, 1}}, {"west", 3, {}, Counts{1, 3}}, {"no", 3}},
                    {{"boston", "east", 1, 0, "00:00"},
                     {"boston", "west", 1, 0, "12:00"},
                     {"oslo", "no", 1, 0, "12:00"}})};
}

TEST_CASE("A lead time that takes a provider over its quota gets a warning") {
  auto instance = fixtures::shop();
  for (const char* id : {"east", "west"}) {
    instance = fixtures::with_cluster(instance, id, [](auto& c) { c.provider = "aws"; });
  }
  CHECK_THAT(fixtures::joined(crossing(instance.with_quotas({{"aws", 4}})).overlays().warnings),
             contains("at times break the replica quota of provider 'aws'") &&
                 contains("until DNS has switched, the fleet breaks the replica quota"));
  CHECK(crossing(instance.with_quotas({{"aws", 6}})).overlays().warnings.empty());
}

TEST_CASE("DNS is replayed against each period's own replicas, and against the latency target") {
  const Scaled fleet = crossing(fixtures::shop());
  const auto mean = export_gdnsd(fleet.instance, fleet.plan);
  CHECK(!mean.holds);
  CHECK(mean.top_utilisation == Approx(1500.0 / 1250));
  CHECK(export_gdnsd(fleet.instance, fleet.plan, {.dns = {.period = "12:00"}}).holds);

  const Scaled less = crossing(fixtures::shop().with_demand_scale(0.5).with_target(50, 0.5));
  CHECK(export_gdnsd(less.instance, less.plan).top_utilisation == Approx(750.0 / 1250));
  CHECK(export_gdnsd(less.instance, less.plan).holds);
  const auto strict = less.instance.with_demand_scale(0.25).with_target(50, 0.75);
  const auto plan = make_plan(strict, less.plan.fleet(),
                              {{"boston", "east", 1, 0, "00:00"},
                               {"boston", "east", 0.5, 0, "12:00"},
                               {"boston", "west", 0.5, 0, "12:00"},
                               {"oslo", "no", 1, 0, "12:00"}});
  CHECK(export_gdnsd(strict, plan).holds);
  // The mean sends three eighths of Boston west, and at midnight it is alone.
  const auto late = strict.with_periods(
      {{"00:00", {{"boston", 1000}, {"oslo", 0}}}, {"12:00", {{"boston", 3000}, {"oslo", 3000}}}});
  const auto missed = export_gdnsd(late, make_plan(late, plan.fleet(), plan.routes()));
  CHECK(!missed.holds);
  CHECK_THAT(fixtures::joined(missed.warnings),
             contains("62.50% of requests are within target_ms in period '00:00'"));
}

} // namespace
} // namespace scaling_test

// Which counts an autoscaled plan runs at the time of each sample.
#include <numeric>

#include "backtest/common.hpp"

namespace backtest_tests {
namespace {

using Texts = std::vector<std::string>;

/// The replicas that run at each of `times`, where the period at position `p` has `p + 1`.
std::vector<long> running(const Texts& periods, const Texts& times,
                          const BacktestOptions& options = {}) {
  std::vector<Period<>> demand;
  for (const std::string& name : periods) {
    demand.push_back({name, {{"boston", 1}}});
  }
  std::vector<int> counts(periods.size());
  std::iota(counts.begin(), counts.end(), 1);
  const auto found =
      backtest(lone_site().with_periods(demand).with_autoscale(),
               lone_plan({"east", counts.back(), 0, {}, counts}),
               {{"boston"}, times, {std::vector<double>(times.size(), 100)}}, options);
  std::vector<long> replicas;
  for (const double used : found.utilisation) {
    replicas.push_back(std::lround(1 / used));
  }
  return replicas;
}

Texts named_hours(int count, const char* form) {
  Texts names;
  for (int k = 0; k < count; ++k) {
    names.push_back(*form == '%' ? time_text(monday + k * hour, form) : form + std::to_string(k));
  }
  return names;
}

TEST_CASE("A sample runs the counts of its time in the schedule") {
  using Counts = std::vector<long>;
  const Texts hours = named_hours(24, "%H:%M");
  CHECK(running(hours, {"2026-05-01 00:59", "2026-05-02 13:00"}) == Counts{1, 14});
  CHECK(running(hours, {"05:30", "23:59"}) == Counts{6, 24});
  CHECK(running(hours, {std::to_string(monday + 2 * hour)}) == Counts{3});
  CHECK(running(hours, {"2026-05-01T09:00:00+09:00"}) == Counts{1});
  CHECK(running(hours, {"2026-01-10T12:00:00Z", "2026-07-10T12:00:00Z"},
                {.time_zone = "Europe/Paris"}) == Counts{14, 15});
  CHECK(running(hours, {"2026-07-10 12:00"}, {.time_zone = "Europe/Paris"}) == Counts{13});

  const Texts week = named_hours(168, "h");
  CHECK(running(week, {"2026-03-10 01:00"}) == Counts{26});
  CHECK(running(week, {"2026-03-10 01:00"}, {.first_day = "tuesday"}) == Counts{2});
  CHECK(running(week, {"h169", "h200"}, {.first_day = "tuesday"}) == Counts{2, 33});

  CHECK(running({"night", "day"}, {"day", "night"}) == Counts{2, 1});
  CHECK(running({"night", "day"}, {"2026-05-01 12:00"}, {.period_minutes = 720}) == Counts{2});
}

TEST_CASE("A sample for which the schedule has no period is refused") {
  const auto refusal = [](const Texts& periods, const Texts& times,
                          const BacktestOptions& options = {}) {
    return message_of<InputError>([&] { running(periods, times, options); });
  };
  const Texts hours = named_hours(23, "%H:%M");
  CHECK_THAT(refusal(hours, {"2026-05-01 23:30"}),
             contains("sample '2026-05-01 23:30': none covers 23:30"));
  CHECK_THAT(refusal(hours, {"peak"}), contains("sample 'peak'"));
  CHECK_THAT(refusal({"night", "day"}, {"2026-05-01 12:00"}), contains("--period-minutes"));
  CHECK_THAT(refusal(named_hours(168, "%a %H:%M"), {"08:00", "09:00"}), contains("names no day"));
  CHECK_THAT(refusal(hours, {"2026-05-01 12:00 IST"}), contains("'IST'"));
  CHECK_THAT(refusal(hours, {"2026-05-01T12:00Z"}, {.time_zone = "Mars/Olympus"}),
             contains("'Mars/Olympus'"));
  CHECK_THAT(refusal(hours, {"08:00"}, {.first_day = "soon"}), contains("'soon'"));
}

} // namespace
} // namespace backtest_tests

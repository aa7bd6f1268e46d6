// The backtest's figures, against a replay that follows the definitions one request at a time.
#include <algorithm>
#include <map>
#include <numeric>
#include <random>
#include <set>

#include "backtest/common.hpp"
#include "gwplace/output/report.hpp"
#include "gwplace/placers/routing.hpp"
#include "support/cases.hpp"

namespace backtest_tests {
namespace {

using Names = std::set<std::string>;
using ByName = std::map<std::string, double>;

/// A random fleet and trace. Periods last six hours, and are named for a day, a week or some dates.
struct Drawn {
  explicit Drawn(std::uint64_t seed) : engine(seed) {
    settings.routing = seed % 2 == 0 ? Routing::steady : Routing::nearest;
    settings.survive = static_cast<Survive>(seed / 2 % 3);
    settings.autoscale = seed / 6 % 4 != 0;
    settings.headroom = between(0.5, 0.8);
    settings.failover_headroom = between(0.7, 1);
    settings.demand_scale = between(1, 2);
    settings.zones = pick(1, 3);
    draw_places();
    draw_periods(seed / 6 % 4);
    draw_fleet();
    for (long long time = monday + 20 * day + pick(0, 999) * 60LL; times.size() < 80;
         time += pick(1, 400) * 60LL) {
      times.push_back(time);
    }
    std::shuffle(times.begin(), times.end(), engine);
    for (const long long time : times) {
      trace.periods.push_back(time_text(time));
    }
    for (const char* id : {"r3", "stranger", "r0", "r2", "r1"}) {
      trace.regions.emplace_back(id);
      auto& row = trace.rps.emplace_back(times.size());
      std::generate(row.begin(), row.end(), [&] { return between(0, 350); });
    }
  }

  int pick(int least, int most) { return std::uniform_int_distribution(least, most)(engine); }
  double between(double a, double b) { return std::uniform_real_distribution(a, b)(engine); }

  void draw_places() {
    for (int j = 0; j < 7; ++j) {
      clusters.push_back({"c" + std::to_string(j), 1, 1, between(80, 160), 99,
                          std::string(1, static_cast<char>('x' + j % 3))});
    }
    for (int i = 0; i < 4; ++i) {
      regions.push_back({"r" + std::to_string(i), 10, 1000});
      latency.emplace_back();
      while (latency.back().size() < clusters.size()) {
        latency.back().push_back(between(1, 100));
      }
    }
  }

  void draw_periods(std::uint64_t kind) {
    const char* const forms[] = {"%H:%M", "%H:%M", "%a %H:%M", "%Y-%m-%d %H:%M"};
    const int days[] = {1, 1, 7, pick(0, 1) == 0 ? 3 : 9};
    cycle = days[kind] < 7 ? day : 7 * day;
    for (long long time = 0; time < days[kind] * day; time += 6 * hour) {
      Period<>& period = periods.emplace_back(Period<>{time_text(monday + time, forms[kind]), {}});
      for (const Region<>& region : regions) {
        period.demand.push_back({region.id, 10});
      }
    }
  }

  /// The last cluster stays closed.
  void draw_fleet() {
    for (std::size_t j = 0; j + 1 < clusters.size(); ++j) {
      std::vector<int> counts(settings.autoscale ? periods.size() : 1);
      std::generate(counts.begin(), counts.end(), [&] { return pick(2, 7); });
      fleet.push_back({clusters[j].id,
                       *std::max_element(counts.begin(), counts.end()),
                       {},
                       settings.autoscale ? std::optional(counts) : std::nullopt});
    }
  }

  /// Up to three open clusters outside `barred`, with shares that add up to 1.
  std::vector<Backup<>> split(const Names& barred) {
    std::shuffle(order.begin(), order.end(), engine);
    std::vector<Backup<>> parts;
    double left = 1;
    const auto most = static_cast<std::size_t>(pick(1, 3));
    for (const std::size_t j : order) {
      if (!barred.contains(clusters[j].id) && parts.size() < most) {
        parts.push_back({clusters[j].id, left * between(0.2, 0.8)});
        left -= parts.back().fraction;
      }
    }
    parts.back().fraction += left;
    return parts;
  }

  Plan<> draw_plan(const Instance<>& instance) {
    if (settings.routing == Routing::nearest) {
      return route(instance, fleet).plan.value();
    }
    for (const Region<>& region : regions) {
      for (const Backup<>& part : split({})) {
        Names together{part.cluster};
        for (const Names& loss : losses()) {
          together = loss.contains(part.cluster) ? loss : together;
        }
        routes.push_back({region.id, part.cluster, part.fraction});
        routes.back().backups = split(together);
      }
    }
    return make_plan(instance, fleet, routes);
  }

  [[nodiscard]] std::vector<Names> losses() const {
    std::map<std::string, Names> domains;
    for (const Cluster<>& c : clusters) {
      domains[settings.survive == Survive::cluster ? c.id : c.provider.value()].insert(c.id);
    }
    std::vector<Names> list;
    for (auto at = domains.begin(); settings.survive != Survive::none && at != domains.end();
         ++at) {
      list.push_back(at->second);
    }
    return list;
  }

  [[nodiscard]] double rps(const std::string& region, std::size_t k) const {
    const auto at = std::find(trace.regions.begin(), trace.regions.end(), region);
    return trace.rps[static_cast<std::size_t>(at - trace.regions.begin())][k];
  }

  /// A time runs the most replicas of any period that falls on it in the cycle.
  [[nodiscard]] int replicas(std::size_t j, std::size_t k) const {
    int most = 0;
    for (std::size_t p = 0; fleet[j].by_period && p < periods.size(); ++p) {
      const bool then =
          (times[k] - monday - static_cast<long long>(p) * 6 * hour) % cycle < 6 * hour;
      most = std::max(most, then ? (*fleet[j].by_period)[p] : 0);
    }
    return fleet[j].by_period ? most : fleet[j].count;
  }

  [[nodiscard]] ByName utilisation(std::size_t k, const Names& down) const {
    ByName load;
    for (const Route<>& one : routes) {
      const std::vector<Backup<>> stays{{one.cluster, 1}};
      for (const Backup<>& to : down.contains(one.cluster) ? one.backups.value() : stays) {
        load[to.cluster] += rps(one.region, k) * one.fraction * to.fraction;
      }
    }
    for (std::size_t i = 0; settings.routing == Routing::nearest && i < regions.size(); ++i) {
      std::map<double, std::string> live;
      for (std::size_t j = 0; j < fleet.size(); ++j) {
        live[down.contains(clusters[j].id) ? 1e9 : latency[i][j]] = clusters[j].id;
      }
      load[live.begin()->second] += rps(regions[i].id, k);
    }
    for (std::size_t j = 0; j < fleet.size(); ++j) {
      load[clusters[j].id] /= replicas(j, k) * clusters[j].replica_rps;
    }
    return load;
  }

  /// By sample, the highest utilisation of one cluster, or of any, under any of `cases`.
  [[nodiscard]] std::vector<double> highest(const std::vector<Names>& cases,
                                            const std::string& only = "") const {
    std::vector<double> series(times.size());
    for (std::size_t k = 0; k < times.size(); ++k) {
      for (const Names& down : cases) {
        for (const auto& [id, used] : utilisation(k, down)) {
          series[k] = std::max(series[k], only.empty() || id == only ? used : 0);
        }
      }
    }
    return series;
  }

  std::mt19937_64 engine;
  Settings<> settings;
  std::vector<Cluster<>> clusters;
  std::vector<Region<>> regions;
  std::vector<std::vector<double>> latency;
  std::vector<Period<>> periods;
  long long cycle = day;
  Fleet<> fleet;
  std::vector<std::size_t> order{0, 1, 2, 3, 4, 5};
  std::vector<Route<>> routes; ///< Only under steady routing.
  std::vector<long long> times;
  DemandTable trace;
};

void check_strain(const Strain<>& found, const std::vector<double>& series, double headroom,
                  const DemandTable& trace) {
  const auto over = [&](double limit) {
    return static_cast<double>(std::count_if(series.begin(), series.end(),
                                             [&](double used) { return used > limit; })) /
           static_cast<double>(series.size());
  };
  const auto peak = std::max_element(series.begin(), series.end());
  CHECK(found.over_headroom == over(headroom));
  CHECK(found.over_capacity == over(1));
  CHECK(found.peak_utilisation == Approx(*peak).epsilon(1e-12));
  CHECK(found.peak_time.value_or("none") ==
        (*peak > 0 ? trace.periods[static_cast<std::size_t>(peak - series.begin())] : "none"));
  CHECK(found.unserved_share == 0);
}

TEST_CASE("A backtest's figures are those of an independent replay") {
  std::size_t telling = 0;
  const std::uint64_t cases = support::cases(240);
  for (std::uint64_t seed = support::first_seed(); seed < support::first_seed() + cases; ++seed) {
    CAPTURE(seed);
    Drawn drawn(seed);
    const Settings<>& settings = drawn.settings;
    const auto instance = Instance<>(drawn.clusters, drawn.regions, drawn.latency, settings)
                              .with_periods(drawn.periods);
    const Plan<> plan = drawn.draw_plan(instance);
    const Backtest<> found = backtest(instance, plan, drawn.trace);
    const std::vector<Names> losses = drawn.losses();
    const double failover = settings.failover_headroom.value();

    REQUIRE(found.samples() == drawn.times.size());
    CHECK(std::is_sorted(found.times.begin(), found.times.end()));
    std::vector<double> normal = drawn.highest({{}});
    check_strain(found.normal, normal, settings.headroom, drawn.trace);
    const auto first = std::min_element(drawn.times.begin(), drawn.times.end());
    CHECK(found.utilisation.front() ==
          Approx(normal[static_cast<std::size_t>(first - drawn.times.begin())]));

    REQUIRE(found.after_loss.has_value() == !losses.empty());
    if (found.after_loss) {
      check_strain(*found.after_loss, drawn.highest(losses), failover, drawn.trace);
    }
    REQUIRE(found.after_zone_loss.has_value() == (settings.zones > 1));
    if (found.after_zone_loss) {
      for (double& used : normal) {
        used /= 1 - 1.0 / settings.zones;
      }
      check_strain(*found.after_zone_loss, normal, failover, drawn.trace);
    }
    REQUIRE(found.clusters.size() == drawn.fleet.size());
    for (const auto& [id, alone, after_loss] : found.clusters) {
      check_strain(alone, drawn.highest({{}}, id), settings.headroom, drawn.trace);
      if (!losses.empty()) {
        check_strain(after_loss.value(), drawn.highest(losses, id), failover, drawn.trace);
      }
    }
    telling += found.normal.over_capacity > 0 && found.normal.over_headroom < 1 ? 1U : 0U;
  }
  CHECK(2 * telling >= cases);
}

/// Each region is near its own cluster, and falls back on the other.
Instance<> two_sites() {
  return {{{"east", 0, 10, 100, 9, "aws"}, {"west", 0, 10, 100, 9, "aws"}},
          {{"boston", 100, 200}, {"reno", 0, 200}},
          std::vector<std::vector<double>>{{10, 70}, {70, 10}},
          {.survive = Survive::cluster, .routing = Routing::nearest}};
}

TEST_CASE("A region that was idle goes to its nearest cluster, and has no steady route") {
  const Plan<> plan = route(two_sites(), Fleet<>{{"east", 2}, {"west", 2}}).plan.value();
  const DemandTable trace{{"boston", "reno"}, {"noon"}, {{100}, {300}}};
  const auto nearest = backtest(two_sites(), plan, trace);
  CHECK(nearest.normal.peak_cluster == "west");
  CHECK(nearest.normal.peak_utilisation == 1.5);
  CHECK(nearest.after_loss.value().peak_utilisation == 2);

  const auto steady = backtest(two_sites().with_routing(Routing::steady), plan, trace);
  CHECK(steady.normal.unserved_share == 0.75);
  CHECK_THAT(said(steady, "trace_unrouted"), contains("'reno'"));
}

TEST_CASE("The losses are the instance's, or else those that the plan lists") {
  const Plan<> plan = route(two_sites(), Fleet<>{{"east", 2}, {"west", 1}}).plan.value();
  const DemandTable trace{{"boston", "reno"}, {"noon"}, {{120}, {0}}};
  const auto listed = backtest(two_sites().with_survival(Survive::none), plan, trace);
  CHECK(listed.after_loss.value().peak_utilisation == 1.2);
  CHECK(listed.after_loss.value().peak_failure == "east");

  const auto harder = backtest(two_sites().with_survival(Survive::provider), plan, trace);
  CHECK(harder.after_loss.value().unserved_share == 1);
  CHECK_THAT(said(harder, "trace_stranded"), contains("'aws'"));
}

TEST_CASE("A load that is exactly at a limit is not over it, and only trace_scale scales it") {
  const auto instance = lone_site().with_headroom(0.7).with_demand_scale(3);
  const auto found = backtest(instance, lone_plan({"east", 3}), boston({210, 300, 0, 301}));
  CHECK(found.normal.over_headroom == 0.5);
  CHECK(found.normal.over_capacity == 0.25);
  CHECK(backtest(instance, lone_plan({"east", 3}), boston({300}), {.trace_scale = 2})
            .normal.peak_utilisation == 2);
}

TEST_CASE("A plan or a trace that cannot be replayed is refused by name") {
  const auto refusal = [](const Plan<>& plan, const DemandTable& trace) {
    return message_of<InputError>([&] { (void)backtest(lone_site(), plan, trace); });
  };
  const Plan<> plan = lone_plan({"east", 1});
  CHECK_THAT(refusal(plan, {{"bostn"}, {"noon"}, {{1}}}), contains("lacks region 'boston'"));
  CHECK_THAT(refusal(plan, {{"boston", "Boston"}, {"noon"}, {{1}, {1}}}), contains("twice"));
  CHECK_THAT(refusal(plan, {{"boston"}, {"noon"}, {{-1}}}), contains("'boston' at 'noon'"));
  CHECK_THAT(refusal(plan, {{"boston"}, {"noon", "night"}, {{1}}}), contains("in each one"));
  CHECK_THAT(refusal(plan, {}), contains("needs a sample"));
  CHECK_THAT(refusal(lone_plan({"east", 0}), boston({1})), contains("cluster 'east'"));

  const auto free = lone_site().with_routing(Routing::free);
  CHECK_THAT(message_of<UnsupportedError>([&] {
               (void)backtest(free, MilpSolver<>{}.solve(free).plan.value(), boston({1}));
             }),
             contains("free routing"));
}

TEST_CASE("A backtest says where the trace has gaps, and which samples the plan has seen") {
  DemandTable trace = boston({1, 2, 3, 4, 5});
  trace.periods.back() = time_text(monday + day);
  const auto instance = lone_site().with_periods(
      {{trace.periods[0], {{"boston", 1}}}, {trace.periods[1], {{"boston", 2}}}});
  const auto found = backtest(instance, lone_plan({"east", 1}), trace);
  CHECK_THAT(said(found, "trace_gaps"), contains("from 2026-03-02T03:00:00Z to 2026-03-03T00"));
  CHECK_THAT(said(found, "trace_seen"), contains("2 of the trace's 5 samples"));
}

TEST_CASE("The report's chart keeps a lone peak among many samples, for a host's own types") {
  using Narrow = Instance<float, int>;
  const Narrow instance({{1, 0, 10, 100, 9}}, {{7, 100, 50}}, {{7, 1, 10.0F}},
                        {.headroom = 1, .routing = Routing::steady});
  DemandTable trace = boston(std::vector<double>(5000, 50));
  trace.regions = {"7"};
  trace.rps[0][3001] = 290;
  const MilpSolver<Narrow> solver;
  const auto result = solver.solve(instance);
  ReportFindings<float, int> findings;
  findings.backtest = backtest(instance, result.plan.value(), trace);
  findings.walk_forward = walk_forward(instance, trace, solver, {.margins = {1}, .max_windows = 1});
  CHECK(findings.backtest->normal.peak_cluster == 1);

  const std::string page = to_html(instance, result, findings);
  const std::string section = page.substr(page.find("id=\"backtest\""));
  CHECK_THAT(section.substr(0, section.find("</svg>")), contains(">300</text>"));
  CHECK_THAT(section, contains("290.0%") && contains("Recommended"));
}

} // namespace
} // namespace backtest_tests

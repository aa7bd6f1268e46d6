#include "gwplace/output/report.hpp"

#include "fixtures.hpp"
#include "gwplace/io/csv.hpp"
#include "gwplace/testing/random_instance.hpp"
#include "page_text.hpp"
#include "support/features.hpp"
#include "support/solvers.hpp"

using fixtures::section_of;
using fixtures::text_of;
using support::contains;

namespace {

gwplace::Instance<> canonical_instance() {
  return gwplace::read_csv_instance(support::source_dir() / "examples/data/paper-canonical")
      .instance;
}

std::string full_report(const gwplace::Instance<>& instance) {
  auto result = support::solve_exact(instance);
  result.solve_seconds = 0.5; // So that two pages can be compared.
  // No solve here comes near its time, so the limit need not be passed on.
  const auto exact = [](gwplace::Seconds) { return support::ExactPlacer{}; };
  return to_html(instance, result, investigate(instance, result, exact, {gwplace::Seconds{3600}}));
}

/// Two towns over four periods. A replica may carry 800 requests a second.
template <class Real> gwplace::Instance<Real> two_towns() {
  gwplace::Cluster<Real> east{"east", 50, 100, 1000, 9, "aws", "US", 39, -77};
  east.committed_replicas = 1;
  east.reserved_cost = 60;
  gwplace::Cluster<Real> spare{"spare", 50, 100, 1000, 9, "aws", "US", 41, -96};
  spare.committed_replicas = 2;
  const auto period = [](const char* name, Real boston, Real seattle) {
    return gwplace::Period<Real>{name, {{"boston", boston}, {"seattle", seattle}}};
  };
  return gwplace::Instance<Real>({east, {"west", 50, 100, 1000, 9, "gcp", "US", 46, -120}, spare},
                                 {{"boston", 0, 100, 42, -71}, {"seattle", 0, 100, 48, -122}},
                                 {{"boston", "east", 10}, {"seattle", "west", 5}},
                                 {.client_round_trips = 3, .latency_price = 2, .autoscale = true})
      .with_periods({period("night", 790, 200), period("dawn", 1210, 200),
                     period("noon", 2800, 200), period("dusk", 1200, 900)})
      .with_backends({{"db", "aws", "US", 39, -77}, {"cold"}},
                     {{"east", "db", 2}, {"west", "db", 60}, {"west", "cold", 70}})
      .with_target(50, Real{1} / 2);
}

template <class Real> gwplace::Plan<Real> two_towns_plan(const gwplace::Instance<Real>& instance) {
  std::vector<gwplace::Route<Real>> routes;
  for (const auto& period : instance.periods()) {
    routes.push_back({"boston", "east", 1, 0, period.name});
    routes.push_back({"seattle", "west", 1, 0, period.name});
  }
  return make_plan(
      instance,
      {{"east", 4, {}, std::vector{1, 2, 4, 2}}, {"west", 2, {}, std::vector{1, 1, 1, 2}}}, routes);
}

} // namespace

TEST_CASE("The report of the canonical instance has the paper's figures", "[threads]") {
  const std::string html = full_report(canonical_instance());
  CHECK_THAT(html.substr(0, html.find("<section")),
             contains("<strong>5,684.80</strong>") && contains("Proved optimal") &&
                 contains("25 replicas in 3 clusters: Mumbai, Council Bluffs and Changhua.") &&
                 !contains("No gap") && !contains("Found in"));
  CHECK_THAT(section_of(html, "proof"), contains("No gap") && contains("24.2% less") &&
                                            contains("Saves 1,816.72 on 7,501.52"));
  CHECK_THAT(section_of(html, "map"), contains("aws-ap-south-1: 17 replicas"));
  CHECK_THAT(section_of(html, "methods"),
             contains("5,697.20") && contains("4,277.20") && contains("3 latency, 1 capacity"));
  CHECK_THAT(section_of(html, "curve"),
             contains("each step is proved") && contains("6,545.60") && contains("5,458.00"));
  CHECK(fixtures::occurrences(section_of(html, "latency"), "<tr") == 11);
  CHECK(fixtures::occurrences(section_of(html, "failures"), "<tr") == 4);
  CHECK_THAT(html, contains("Natural Earth"));
}

TEST_CASE("Nothing unproved is shown as proved, and no gap is rounded down") {
  const auto instance = canonical_instance();
  auto result = gwplace::GreedyPlacer<>{}.solve(instance);
  const auto greedy = [](gwplace::Seconds) { return gwplace::GreedyPlacer<>{}; };
  CHECK_THAT(to_html(instance, result, investigate(instance, result, greedy)),
             contains("A cheaper plan may exist") && contains("not proved least") &&
                 !contains("Proved optimal") && !contains("Least cost"));

  result.lower_bound = 5697.199;
  CHECK_THAT(to_html(instance, result),
             contains("0.01% gap") && contains("is under 5,697.19") && !contains("Proved"));

  result.lower_bound = 0;
  const auto exact = [](gwplace::Seconds) { return support::ExactPlacer{}; };
  CHECK_THAT(to_html(instance, result, investigate(instance, result, greedy, {}, {{"x", exact}})),
             contains("Method 'x' found a plan for 5,684.80") && contains("Gap at most 0.22%"));
  const auto stated = evaluate(instance, support::solve_exact(instance).plan.value());
  CHECK_THAT(to_html(instance, stated, investigate(instance, stated, greedy, {}, {{"x", exact}})),
             contains("No valid plan costs less"));
  CHECK_THAT(to_html(instance, gwplace::Result<>{}),
             contains("a plan may exist") && !contains("No plan exists"));
  const auto stuck = [&](const gwplace::Instance<>& of) {
    return to_html(of, {}, investigate(of, {}, greedy, {}, {{"x", exact}}));
  };
  CHECK_THAT(stuck(instance), contains("No plan found") && contains("found a plan for 5,684.80."));
  CHECK_THAT(stuck(instance.with_sla_scale(0.2)), contains("Why, and what would help"));
  CHECK_THAT(fixtures::refusal([&] { (void)to_html(instance.with_headroom(0.5), result); }),
             contains("not valid for this instance"));
}

TEST_CASE("An infeasible instance gets its diagnosis, and a broken plan its violations") {
  const auto instance =
      fixtures::with_region(fixtures::shop(), "oslo", [](auto& r) { r.sla_ms = 4; });
  const std::string html = full_report(instance);
  CHECK_THAT(html, contains("<strong>No plan exists</strong>") && !contains("id=\"fleet\""));
  CHECK_THAT(section_of(html, "diagnosis"), contains("'oslo'") && contains("<li>"));

  const std::string broken = to_html(instance, evaluate(instance, fixtures::shop_plan(instance)));
  CHECK_THAT(broken, contains("Do not deploy") && !contains("within its latency limit"));
  CHECK_THAT(section_of(broken, "violations"), contains("at 5 ms, over its limit of 4 ms"));
}

TEST_CASE("Without coordinates the report draws flows, and it prices the running fleet") {
  const std::string html = full_report(fixtures::shop());
  CHECK_THAT(section_of(html, "flow"), contains("oslo to no: 500 requests a second"));
  CHECK_THAT(html, !contains("Natural Earth"));
  // Now: 2 clusters and 6 replicas, none near Oslo. Planned: 2 and 2.
  CHECK_THAT(html, contains("Its bill is 700.00 a month, but it breaks constraints") &&
                       !contains("Against today") && !contains("Not comparable") &&
                       !contains("Saves 400.00"));
  CHECK_THAT(section_of(html, "migration"), contains("Open") && contains("Close"));
}

TEST_CASE("The analyses share one time limit, and a stop leaves their parts marked unfinished",
          "[threads]") {
  const auto instance = canonical_instance();
  auto result = support::solve_exact(instance);
  result.solve_seconds = 1e6; // Too slow for the frontier.
  std::vector<double> given;
  const auto placer = [&](gwplace::Seconds time) {
    given.push_back(time.count());
    return support::ExactPlacer{};
  };
  const auto findings = investigate(instance, result, placer, {gwplace::Seconds{5000}});
  REQUIRE(given.size() == 6);
  CHECK(given.front() <= 1000);
  CHECK(given.back() <= 5000);
  CHECK_THAT(section_of(to_html(instance, result, findings), "curve"),
             contains("6,480.48") && contains("only a guide"));

  std::stop_source source;
  source.request_stop();
  const std::string html = to_html(
      instance, result, investigate(instance, result, placer, {.stop_token = source.get_token()}));
  CHECK(given.size() == 7);
  CHECK(fixtures::occurrences(section_of(html, "curve"), "Not finished") == 5);
  CHECK_THAT(html, contains("Not examined in the time allowed: 3 clusters") &&
                       !contains("Against full replication"));
}

TEST_CASE("An alarm stops its token when its time is up", "[threads]") {
  const gwplace::detail::Alarm<> alarm(gwplace::Seconds{0.001}, {});
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any().wait_for(lock, alarm.token(), std::chrono::minutes{1},
                                         [] { return false; });
  CHECK(alarm.token().stop_requested());
}

TEST_CASE("Every mix of features, zeros and empty lists gives a page of real numbers") {
  std::vector<gwplace::Instance<>> instances{
      {{{"free", 0, 0, 10, 3}}, {{"here", 5, 0, 90, 180}}, {{"here", "free", 0}}},
      {{{"a", 1, 1, 10, 3}}, {}, std::vector<gwplace::Latency<>>{}}};
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    instances.push_back(gwplace::testing::random_instance(seed, support::mixed_features));
  }
  for (const auto& instance : instances) {
    CAPTURE(&instance - instances.data());
    const std::string html = full_report(instance);
    for (const char* bad : {">nan", "-nan", " nan", "\"nan", ":nan", ">inf", "\"inf", "inf%"}) {
      REQUIRE(html.find(bad) == std::string::npos);
    }
    REQUIRE(fixtures::occurrences(html, "<section") ==
            fixtures::occurrences(html, "</section>\n") + 1);
  }
}

TEST_CASE("A host's own number and id types give the same page") {
  using Small = gwplace::Instance<float, int>;
  const Small small{{{1, 72, 248, 1200, 20}, {2, 60, 210, 1200, 20}},
                    {{7, 2500, 50}, {8, 500, 80}},
                    {{7, 1, 9}, {7, 2, 70}, {8, 1, 75}, {8, 2, 10}}};
  const gwplace::Instance<> plain{{{"1", 72, 248, 1200, 20}, {"2", 60, 210, 1200, 20}},
                                  {{"7", 2500, 50}, {"8", 500, 80}},
                                  {{"7", "1", 9}, {"7", "2", 70}, {"8", "1", 75}, {"8", "2", 10}}};
  auto result = gwplace::MilpSolver<Small>{}.solve(small);
  result.solve_seconds = 0.5;
  const auto exact = [](gwplace::Seconds) { return gwplace::MilpSolver<Small>{}; };
  CHECK(to_html(small, result, investigate(small, result, exact, {gwplace::Seconds{3600}})) ==
        full_report(plain));
}

TEST_CASE("The report lists every setting by its name, and each rule with its sum and bound") {
  const auto instance =
      canonical_instance()
          .with_settings({.max_clusters = 3, .change_cost = 2.5})
          .with_rule({.name = "aws", .clusters = {{"aws"}}, .measure = "replica_share", .max = 0.9})
          .with_pin("gcp-us-central1", gwplace::Pin::open);
  const std::string basis = section_of(to_html(instance, support::solve_exact(instance)), "basis");
  CHECK_THAT(basis, contains("<dt>headroom</dt><dd>80%") && contains("<dt>routing</dt><dd>free") &&
                        contains("<dt>change_cost</dt><dd>2.50") && contains("pin (1)") &&
                        !contains("max_changes"));
  // The paper's optimum has 3 clusters, and 17 of its 25 replicas on AWS.
  CHECK_THAT(basis, contains("max_clusters</td><td>at most 3</td><td>3 open clusters") &&
                        contains("At its bound") &&
                        contains("rule 'aws'</td><td>at most 90%</td><td>68% of all replicas"));
  CHECK_THAT(section_of(to_html(instance, gwplace::Result<>{}), "basis"),
             contains("at most 90%") && !contains("of all replicas"));
}

TEST_CASE("The price of steadiness is a range while either cost is unproved") {
  const auto instance = fixtures::shop().with_routing(gwplace::Routing::steady);
  auto result = support::solve_exact(instance);
  REQUIRE(result.plan.value().cost() == 300);
  result.free_routing = {250, 250};
  CHECK_THAT(to_html(instance, result), contains("20.0% more") && contains("costs 50.00<"));
  result.free_routing = {250, 239.999};
  CHECK_THAT(to_html(instance, result),
             contains("20.0% to 25.1% more") && contains("costs between 50.00 and 60.01"));
  result.status = gwplace::Status::feasible;
  result.lower_bound = 245;
  result.free_routing = {250, 250};
  CHECK_THAT(to_html(instance, result),
             contains("At most 20.0% more") && contains("costs at most 50.00"));
  result.free_routing = {250, 0};
  CHECK_THAT(to_html(instance, result), !contains("Against free routing"));
}

TEST_CASE("An autoscaled plan shows each period's own capacity, and who pays for each replica") {
  const auto instance = two_towns<double>().with_rule(
      {.name = "floor", .clusters = {{"*"}}, .measure = "replicas", .min = 2});
  auto result = evaluate(instance, two_towns_plan(instance));
  REQUIRE(result.ok());
  result.without_autoscaling = {1000, 900};
  const std::string html = to_html(instance, result);
  // East's second replica runs in 3 of 4 periods, for 75, so it is reserved for 60. Two more run
  // at noon, for 50. West runs 1.25 on average. The mean latency is (6000 x 32 + 1500 x 75) / 7500.
  CHECK_THAT(text_of(html.substr(html.find("<header"))),
             contains("335.00 a month Meets") && contains("price of latency, a cost of 416.20") &&
                 contains("2 to 5 replicas in 2 clusters") &&
                 contains("At least 53.7% less Saves between 483.80 and 1,000.00"));
  // East is fullest at night, with 790 on one replica, and not at its peak of 2,800 on four.
  CHECK_THAT(text_of(section_of(html, "fleet")), contains("east 1 to 4 1 2,800 79% 160.00") &&
                                                     contains("west 1 to 2 1 900 45% 175.00"));
  CHECK_THAT(text_of(section_of(html, "commitments")),
             contains("Reserve 1 replica. That saves 15.00") &&
                 contains("east 1 to 4 1 1 0 to 2 110.00") &&
                 contains("spare closed 2 2 never used"));
  CHECK_THAT(text_of(section_of(html, "cost")),
             contains("Reserved replicas 60.00") && contains("Replicas on demand 175.00") &&
                 contains("aws 160.00") && contains("mean of 40.6 ms, it counts as 81.20"));
  // At their peaks, east would reserve 3 for 180, and west run 2 for 200.
  CHECK_THAT(section_of(html, "time"), contains("at their peaks would add 145.00"));
  // East's sparkline: 1, 2, 4 and 2 replicas, of which 1, 2, 2 and 2 are paid for ahead.
  CHECK_THAT(section_of(html, "time"), contains("from 990 in night to 3,000 in noon") &&
                                           contains("M0 37.5H1V25H2V0H3V25H4V50H0Z") &&
                                           contains("M0 37.5H1V25H4V50H0Z"));
  CHECK_THAT(text_of(section_of(html, "basis")), contains("at least 2 2 replicas At its bound"));

  const auto narrow = two_towns<float>().with_rule(
      {.name = "floor", .clusters = {{"*"}}, .measure = "replicas", .min = 2});
  auto same = evaluate(narrow, two_towns_plan(narrow));
  same.without_autoscaling = {1000, 900};
  CHECK(to_html(narrow, same) == html);
}

TEST_CASE("Latency is told by requests, with the backend's leg and the target's worst period") {
  const auto instance = two_towns<double>();
  const std::string html = to_html(instance, evaluate(instance, two_towns_plan(instance)));
  // Boston sends 80% of all requests, but only 1,200 of 2,100 at dusk.
  CHECK_THAT(text_of(section_of(html, "latency")),
             contains("p50 32.0 ms p95 75.0 ms p99 75.0 ms") &&
                 contains("Within 50 ms 57.1% At worst, in dusk") &&
                 contains("db east (80%), west (20%) 13.6 ms 100.0%") &&
                 contains("cold No cluster") && contains("seattle west then db 20.0% 75.0 ms"));
  CHECK_THAT(section_of(html, "map"), contains("Backend db: 1,875 requests a second") &&
                                          contains("Not shown: 1 backend without coordinates"));
}

TEST_CASE("A fault that shows in every period is listed once") {
  const auto instance = two_towns<double>().with_sla_scale(0.5).with_target(50, 0.6);
  const std::string html = to_html(instance, evaluate(instance, two_towns_plan(instance)));
  const std::string violations = section_of(html, "violations");
  CHECK_THAT(violations, contains("5 violations, from 2 causes") && contains("in 4 periods"));
  CHECK(fixtures::occurrences(violations, "<li>") == 2);
  CHECK_THAT(section_of(html, "latency"), contains(R"(<div class="bad"><dt>Within 50 ms)"));
}

TEST_CASE("A claimed proof gives way to a cheaper valid plan") {
  const auto instance = canonical_instance();
  auto claimed = gwplace::GreedyPlacer<>{}.solve(instance);
  claimed.status = gwplace::Status::optimal;
  claimed.lower_bound = claimed.plan.value().cost();
  const gwplace::ReportFindings<> findings{.comparison =
                                               compare(instance, {{"x", support::ExactPlacer{}}})};
  const std::string html = to_html(instance, claimed, findings);
  CHECK_THAT(html.substr(0, html.find("<section")), !contains("Proved optimal"));
  CHECK_THAT(section_of(html, "proof"), contains("Not the least"));
}

TEST_CASE("In a crowd of clusters, those with the most replicas are the ones named") {
  std::vector<gwplace::Cluster<>> clusters;
  gwplace::Fleet<> fleet;
  for (int k = 1; k <= 40; ++k) {
    clusters.push_back({"site-" + std::to_string(k), 1, 1, 100, 50, {}, {}, 45 + k % 7, k % 11});
    fleet.push_back({clusters.back().id, k});
  }
  const gwplace::Instance<> instance{
      clusters, {{"here", 50, 20, 40, -74}}, {{"here", "site-1", 9}}};
  const std::string map = section_of(
      to_html(instance, evaluate(instance, make_plan(instance, fleet, {{"here", "site-1", 1}}))),
      "map");
  // Once for a desk and once for a phone. The only busy cluster is the smallest.
  CHECK(fixtures::occurrences(map, ">site-40</text>") == 2);
  CHECK(fixtures::occurrences(map, ">site-1</text>") == 0);
}

TEST_CASE("A year of hours keeps its peak in a page of a few hundred steps") {
  std::vector<gwplace::Period<>> periods;
  periods.reserve(8760);
  for (int hour = 0; hour < 8760; ++hour) {
    periods.push_back({std::to_string(hour), {{"here", hour == 5000 ? 900.0 : hour % 97}}});
  }
  const gwplace::Instance<> flat{{{"a", 1, 1, 100, 20}}, {{"here", 0, 20}}, {{"here", "a", 9}}};
  const std::string time =
      section_of(to_html(flat.with_periods(periods), gwplace::Result<>{}), "time");
  CHECK_THAT(time, contains("busiest of 27 periods") && contains(">1,000</text>"));
  CHECK(time.size() < 15000);
}

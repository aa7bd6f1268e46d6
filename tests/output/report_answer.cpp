// What the report tells whoever pays, and what it must not claim.
#include "gwplace/output/report.hpp"
#include "gwplace/output/wording.hpp"
#include "gwplace/synth/cloud_regions.hpp"
#include "gwplace/synth/detail/towns.hpp"
#include "page_text.hpp"
#include "support/catch.hpp"

namespace report_answer_tests {
namespace {

using namespace gwplace;
using fixtures::section_of;
using fixtures::text_of;
using support::contains;

/// Six replicas run in each city today.
Instance<> europe() {
  Cluster<> frankfurt{"aws-eu-central-1", 100, 100, 1000, 9};
  Cluster<> paris{"aws-eu-west-3", 100, 100, 1000, 9};
  frankfurt.current_replicas = paris.current_replicas = 6;
  return {{frankfurt, paris},
          {{"DE", 1200, 50}, {"FR", 800, 50}},
          {{"DE", frankfurt.id, 10},
           {"DE", paris.id, 30},
           {"FR", frankfurt.id, 40},
           {"FR", paris.id, 20}},
          {.headroom = 0.6,
           .survive = Survive::cluster,
           .failover_headroom = 0.8,
           .routing = Routing::steady,
           .latency_price = 10,
           .zones = 3}};
}

/// A bill of 800, at a mean of 14 ms.
Result<> planned(const Instance<>& instance, int replicas = 3) {
  const std::string frankfurt = instance.clusters()[0].id;
  const std::string paris = instance.clusters()[1].id;
  Route<> germany{instance.regions()[0].id, frankfurt, 1};
  Route<> france{instance.regions()[1].id, paris, 1};
  germany.backups = {{{paris, 1}}};
  france.backups = {{{frankfurt, 1}}};
  return evaluate(
      instance, make_plan(instance, {{frankfurt, replicas}, {paris, replicas}}, {germany, france}));
}

std::string first_screen(const std::string& html) {
  const std::size_t from = html.find("<header");
  return text_of(html.substr(from, html.find("<section") - from));
}

Result<> bounded(double cost, double bound) {
  Result<> result;
  result.status = cost == bound ? Status::optimal : Status::feasible;
  result.plan = Plan<>({}, {}, {}, {}, cost);
  result.lower_bound = bound;
  return result;
}

TEST_CASE("The first screen has the bill, the saving, latency, survival and growth, by name") {
  const Instance<> instance = europe();
  Result<> result = planned(instance);
  REQUIRE(result.ok());
  result.lower_bound = 900;
  result.solve_seconds = 2;
  const std::string html = to_html(instance, result,
                                   {.migration = Migration<>{{}, planned(instance, 6)},
                                    .growth = growth(instance, result.plan.value())});
  // After a loss, one cluster carries 2,000 of the 2,400 that it may and the 3,000 that it can.
  CHECK_THAT(first_screen(html),
             contains("800.00 a month") && contains("2 clusters: Frankfurt and Paris.") &&
                 contains("Against today 42.9% less Saves 600.00 on 1,400.00") &&
                 contains("14.0 ms") && contains("the slowest is France, at 20.0 ms") &&
                 contains("Any zone or cluster") && contains("50% until full") &&
                 contains("reaches its headroom after 20.0%"));
  CHECK_THAT(first_screen(html),
             !contains("940") && !contains("gap") && !contains("2.00 s") && !contains("aws-"));
  CHECK_THAT(text_of(section_of(html, "proof")),
             contains("a cost of 940.00") && contains("4.26% gap") && contains("2.00 s"));
  CHECK_THAT(text_of(section_of(html, "fleet")), contains("Frankfurt aws-eu-central-1 3"));
  CHECK_THAT(text_of(section_of(html, "losses")), contains("Paris takes 1,200 : Germany"));
}

TEST_CASE("No saving is claimed against a running fleet that breaks constraints") {
  const Instance<> instance = europe();
  const ReportFindings<> findings{.migration = Migration<>{{}, planned(instance, 1)}};
  CHECK_THAT(first_screen(to_html(instance, planned(instance), findings)),
             contains("400.00 400.00 less, for a fleet that breaks constraints") &&
                 !contains("Against today"));
}

TEST_CASE("Placeholders come before the figures that rest on them") {
  const auto screen = [](const std::vector<std::string>& columns) {
    std::vector<Cluster<>> clusters = europe().clusters();
    clusters[0].placeholder = columns;
    const Instance<> instance = europe().with_clusters(clusters);
    return first_screen(to_html(instance, planned(instance)));
  };
  const std::string text = screen({"replica_cost", "response_kb"});
  CHECK_THAT(text.substr(0, text.find("Latency that users see")),
             contains("With placeholders") && contains("not your bill yet") &&
                 contains("Egress is not in the bill"));
  CHECK_THAT(screen({"endpoint"}), contains("stand for endpoint") && !contains("not your bill"));
}

TEST_CASE("A saving against another solve is claimed only as far as the bounds prove it") {
  const Instance<> instance = europe();
  Result<> result = planned(instance); // It costs 940.
  result.lower_bound = 900;
  const auto against_peaks = [&](double cost, double bound) {
    const ReportFindings<> findings{.period_saving =
                                        PeriodSaving<>{2000, 2100, bounded(cost, bound)}};
    return text_of(section_of(to_html(instance, result, findings), "proof"));
  };
  CHECK_THAT(against_peaks(1100, 930), !contains("all peaks") && !contains("less"));
  CHECK_THAT(against_peaks(1100, 1000),
             contains("At least 6.0% less Saves between 60.00 and 200.00"));
  result.status = Status::optimal;
  CHECK_THAT(against_peaks(1000, 1000), contains("once 6.0% less Saves 60.00 on 1,000.00"));
}

TEST_CASE("A share over another solve is rounded outward from the bounds") {
  using wording::percent_over;
  CHECK(percent_over(bounded(110, 110), bounded(100, 100)) == "10.0%");
  CHECK(percent_over(bounded(110, 105), bounded(100, 90)) == "5.0% to 22.3%");
  CHECK(percent_over(bounded(110, 95), bounded(100, 100)) == "-5.0% to 10.0%");
  CHECK(percent_over(bounded(110, 95), bounded(100, 100), true) == "at most 10.0%");
  CHECK(percent_over(bounded(110, 105), bounded(100, 0)) == "at least 5.0%");
  CHECK(percent_over(bounded(110, 0), bounded(100, 0)).empty());
  CHECK(percent_over(Result<>{}, bounded(100, 100)).empty());
  for (const double one : {95.0, 103.0, 110.0}) { // Savings and costs alike.
    const std::string text = percent_over(bounded(one, 90), bounded(100, 97));
    CHECK(std::stod(text) <= 100 * (90.0 / 100 - 1) + 1e-9);
    CHECK(std::stod(text.substr(text.find("to ") + 3)) >= 100 * (one / 97 - 1));
  }
}

TEST_CASE("A code that may be a state, a continent or an airport keeps its id") {
  const auto regions = [](const std::vector<Region<>>& given) {
    const Instance<> instance{
        {{"a", 1, 1, 100, 9}}, given, {{given[0].id, "a", 9}, {given[1].id, "a", 9}}};
    const auto plan =
        make_plan(instance, {{"a", 1}}, {{given[0].id, "a", 1}, {given[1].id, "a", 1}});
    return text_of(section_of(to_html(instance, evaluate(instance, plan)), "latency"));
  };
  CHECK_THAT(regions({{"CA", 5, 20}, {"JP", 5, 20}}), contains("Canada") && contains("Japan"));
  CHECK_THAT(regions({{"NA", 5, 20}, {"SA", 5, 20}}), !contains("Namibia") && !contains("Saudi"));
  CHECK_THAT(regions({{"FRA", 5, 20, 50, 8}, {"CA", 5, 20, 37, -120}}),
             !contains("France") && !contains("Canada"));
  CHECK_THAT(regions({{"DE", 5, 20, 52, 13}, {"us-east", 5, 20}}), contains("Germany"));
}

TEST_CASE("Every cloud region of the catalogue has a town") {
  for (const CloudRegion& site : cloud_regions()) {
    CAPTURE(site.id());
    CHECK_FALSE(detail::town_at(site.lat, site.lon).empty());
  }
}

} // namespace
} // namespace report_answer_tests

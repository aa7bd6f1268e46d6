// Traces from files.
#include <fstream>
#include <sstream>

#include "backtest/common.hpp"
#include "gwplace/io/trace.hpp"
#include "io/folders.hpp"

namespace backtest_tests {
namespace {

using Rates = std::vector<std::vector<double>>;

DemandTable trace_in(const std::string& text, const TraceOptions& options = {}) {
  const Instance<> instance({{"east", 0, 10, 100, 9}}, {{"germany", 1, 50}, {"japan", 1, 50}},
                            std::vector<std::vector<double>>{{10}, {10}});
  const io_test::Scratch folder(io_test::Files{{"trace", text}});
  return read_trace(instance, folder.path / "trace", options);
}

TEST_CASE("Every form of a trace gives the instance's regions their rates") {
  const std::string text =
      GENERATE("time,JP,Germany,mars\n2026-03-02 09:00,3,1,9\n2026-03-02 10:00,4,2,\n",
               "region,2026-03-02 09:00,2026-03-02 10:00,Total\ngermany,1,2,3\njapan,3,4,7\n",
               "time,country,requests\n2026-03-02 09:00,DE,3600\n2026-03-02 09:00,JP,10800\n"
               "2026-03-02 10:00,DE,7200\n2026-03-02 10:00,JP,14400\n",
               R"({"status":"success","data":{"resultType":"matrix","result":[
          {"metric":{"country":"JP"},"values":[[1772445600,"3"],[1772449200,"4"]]},
          {"metric":{"country":"DE"},"values":[[1772445600,"1"],[1772449200,"2"]]}]}})");
  CAPTURE(text);
  const DemandTable trace = trace_in(text);
  CHECK(trace.regions == std::vector<std::string>{"germany", "japan"});
  CHECK(trace.rps == Rates{{1, 2}, {3, 4}});
  CHECK_THAT(trace.periods.at(0), contains("2026-03-02") && contains("09:00"));
}

TEST_CASE("A trace's further labels are left out with a warning, or placed by an alias") {
  const std::string text = "period,DE,tokyo,osaka,Other\nday,5,1,2,2\n";
  const DemandTable trace = trace_in(text, {.aliases = {{"tokyo", "JP"}, {"osaka", "japan"}}});
  CHECK(trace.rps == Rates{{5}, {3}});
  CHECK_THAT(said(trace, "demand_left_out"), contains("'Other'") && contains("20.0%"));
  CHECK(trace_in(text, {.aliases = {{"tokyo", "JP"}, {"Other", "DE"}}}).rps == Rates{{7}, {1}});

  const auto refusal = [&](const TraceOptions& options) {
    return message_of<InputError>([&] { trace_in(text, options); });
  };
  CHECK_THAT(refusal({}), contains("lacks region 'japan'"));
  CHECK_THAT(refusal({.aliases = {{"kyoto", "JP"}}}), contains("'kyoto' is unknown"));
  CHECK_THAT(refusal({.aliases = {{"tokyo", "mars"}}}), contains("region 'mars' is unknown"));
}

TEST_CASE("Beside other countries, a column TZ is Tanzania, unless it holds offsets") {
  const DemandTable trace = trace_in("time,DE,TZ,JP\n2026-03-02 09:00,1,5,4\n");
  CHECK(trace.periods.at(0) == "2026-03-02 09:00");
  CHECK_THAT(said(trace, "demand_left_out"), contains("'TZ'"));
  CHECK_THAT(trace_in("time,DE,TZ,JP\n2026-03-02 09:00,1,+05:00,4\n").periods.at(0),
             contains("+05:00"));
}

TEST_CASE("A gap in a region's trace is refused, or takes its peak") {
  const std::string text = "region,a,b,c\ngermany,1,,2\njapan,3,4,5\n";
  CHECK_THAT(message_of<InputError>([&] { trace_in(text); }),
             contains("region 'germany' has no demand in period 'b'"));
  CHECK(trace_in(text, {.table = {.allow_partial = true}}).rps[0] == std::vector<double>{1, 2, 2});
}

TEST_CASE("Wikimedia's traffic is read as it is") {
  const auto data = support::data_dir();
  if (!data) {
    return;
  }
  const auto file = *data / "data" / "wikimedia" / "requests.csv";
  std::vector<Region<>> regions;
  std::vector<Route<>> routes;
  for (const char* id :
       {"us-west-1", "us-east-2", "us-east-1", "eu-west-3", "eu-central-1", "ap-southeast-2"}) {
    regions.push_back({id, 1, 50});
    routes.push_back({id, "east", 1, 0, {}, false, std::vector<Backup<>>()});
  }
  const Instance<> instance({{"east", 0, 10, 1000, 99}}, regions, Rates(6, {10}),
                            {.routing = Routing::steady});
  const auto found =
      backtest(instance, Plan<>({{"east", 35}}, routes, {}, {}), read_trace(instance, file));

  std::ifstream in(file);
  std::string line;
  std::getline(in, line);
  std::size_t hours = 0;
  for (; std::getline(in, line); ++hours) {
    std::istringstream cells(line);
    double total = 0;
    int column = 0;
    for (std::string cell; std::getline(cells, cell, ',');) {
      total += ++column > 2 ? std::stod(cell) : 0;
    }
    REQUIRE(found.utilisation.at(hours) == Approx(total / 35'000));
    REQUIRE(found.times.at(hours) == time_text(std::stoll(line)));
  }
  CHECK(found.samples() == hours);
  CHECK(hours >= 1200);
}

} // namespace
} // namespace backtest_tests

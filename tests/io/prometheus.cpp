#include "gwplace/io/prometheus.hpp"
#include "io/folders.hpp"

namespace io_test {
namespace {

/// A sample an hour; an empty value is a gap.
std::string series_json(const std::string& region, const std::vector<std::string>& values) {
  nlohmann::json series{{"metric", {{"geo", region}}}, {"values", nlohmann::json::array()}};
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (!values[k].empty()) {
      series["values"].push_back({1700000000 + 3600 * k, values[k]});
    }
  }
  return series.dump();
}

std::string response(const std::string& result, const std::string& more = "") {
  return R"({"status":"success",)" + more + R"("data":{"resultType":"matrix","result":[)" + result +
         "]}}";
}

std::string three_regions(const std::vector<std::string>& lima) {
  return series_json("boston", {"40", "10", "30", "20"}) + "," +
         series_json("paris", {"0", "1e-17", "0", "1.5e2"}) + "," + series_json("lima", lima);
}

DemandSeries series_from(const std::string& text, PrometheusOptions options = {}) {
  options.label = "geo";
  return read_prometheus(std::istringstream(text), options);
}

TEST_CASE("A percentile interpolates between samples, and replaces rps and periods") {
  const DemandSeries series = series_from(response(three_regions({"1", "1", "1", "1"})));
  const Instance<> hourly = with_period_demand(clean_instance(), series).instance;
  for (const auto& [percentile, rps] :
       std::map<double, double>{{0, 10}, {50, 25}, {95, 38.5}, {100, 40}}) {
    const Instance<> instance = with_percentile_demand(hourly, series, percentile).instance;
    CHECK(instance.region("boston").rps == Approx(rps));
    CHECK(instance.periods().empty());
  }
  CHECK_THROWS_WITH(with_percentile_demand(hourly, series, 101), contains("from 0 to 100"));
  CHECK_THAT(with_percentile_demand(clean_instance(), series, 0.95).notes.at(0),
             contains("close to the least"));
  CHECK_THROWS_AS(with_period_demand(hourly, {{"boston"}, {1}, {}, {}}), InputError);
}

TEST_CASE("Gaps are refused, or else aligned by time and filled with the peak") {
  const std::string text = response(three_regions({"5", "", "7", "6"}));
  CHECK_THROWS_WITH(series_from(text),
                    contains("region 'lima' has 3 of 4 samples, and none at 2023-11-14T23:13:20Z"));
  const Loaded loaded =
      with_period_demand(clean_instance(), series_from(text, {.allow_partial = true}));
  CHECK(loaded.instance.periods().at(0).name == "2023-11-14T21:13:20Z");
  CHECK(detail::view_of(loaded.instance).demand ==
        std::vector<std::vector<double>>{{40, 0, 5}, {10, 0, 7}, {30, 0, 7}, {20, 150, 6}});
  CHECK_THAT(joined(loaded.notes), contains("the data is partial"));
  CHECK_THROWS_WITH(series_from(response(series_json("a", {"1", "1", "", "", "1", "1"}))),
                    contains("no series has a sample between"));
}

TEST_CASE("Warnings and non-finite samples are refused unless they are allowed") {
  const std::string warned = response(series_json("a", {"1"}), R"("warnings":["store down"],)");
  CHECK_THROWS_WITH(series_from(warned), contains("store down"));
  CHECK_THAT(series_from(warned, {.allow_partial = true}).notes.at(0), contains("store down"));
  for (const char* value : {"NaN", "+Inf", "-Inf"}) {
    const std::string text = response(series_json("a", {"1", value}));
    CHECK_THROWS_WITH(series_from(text, {.allow_partial = true}),
                      contains("it must be a finite number"));
    CHECK_FALSE(series_from(text, {.skip_non_finite = true}).rps.at(0).at(1));
  }
  CHECK_THROWS_WITH(series_from(response(series_json("a", {"-1"}))), contains("is -1"));
  CHECK_THROWS_WITH(series_from(response(series_json("a", {"1x"}))), contains("which '1x' is not"));
}

TEST_CASE("A region without a series is not idle") {
  const DemandSeries series =
      series_from(response(replaced(three_regions({"1", "1", "1", "1"}), "lima", "lyma")));
  CHECK_THROWS_WITH(with_percentile_demand(clean_instance(), series, 50),
                    contains("region 'lima' has no series, which does not mean that it is idle; "
                             "the nearest unused series is 'lyma'"));
  const Loaded kept = with_period_demand(clean_instance(), series, {.keep_missing = true});
  CHECK(kept.instance.periods().at(3).demand.at(2).rps == 10);
  CHECK_THAT(joined(kept.notes),
             contains("left out the demand of 1 region that the instance lacks: 'lyma'"));
}

TEST_CASE("A response that is not one series of rates a region is refused with the remedy") {
  const std::string one = series_json("a", {"1"});
  CHECK_THROWS_WITH(series_from(response(one + "," + one)), contains("query sum by (geo)"));
  CHECK_THROWS_WITH(series_from(response(replaced(one, "geo", "zone"))),
                    contains("their labels are 'zone'"));
  CHECK_THROWS_WITH(
      series_from(response(replaced(one, "\"geo", R"("__name__":"hits_total","geo)"))),
      contains("is a counter"));
  CHECK_THROWS_WITH(series_from(response("")), contains("the result is empty"));
  CHECK_THROWS_WITH(series_from("{}"), contains("not the response"));
  CHECK_THROWS_WITH(
      series_from(response(series_json("a", {"1", "1"})), {.limits = {.max_samples = 1}}),
      contains("max_samples"));
}

TEST_CASE("A mark of partial data is heeded, and a mere remark is none") {
  const std::string one = series_json("a", {"1"});
  for (const char* mark : {R"("isPartial":true,)", R"("isPartial":"true",)",
                           R"("warnings":["PromQL warning: mixed"],)",
                           R"("warnings":["PromQL info: odd","store down"],)"}) {
    CHECK_THROWS_WITH(series_from(response(one, mark)), contains("--allow-partial"));
    CHECK_THAT(warnings_in(series_from(response(one, mark), {.allow_partial = true}).notes),
               contains("partial"));
  }
  for (const char* remark :
       {R"("isPartial":false,)", R"("warnings":["PromQL info: odd"],)", R"("infos":["odd"],)"}) {
    CHECK(warnings_in(series_from(response(one, remark)).notes).empty());
  }
}

TEST_CASE("Every kind of counter is refused, but a rule's result or a gauge is read") {
  const auto named = [](const std::string& name, const Texts& values) {
    return response(
        replaced(series_json("a", values), "\"geo", R"("__name__":")" + name + R"(","geo)"));
  };
  for (const char* name :
       {"hits_total", "request_seconds_count", "request_seconds_sum", "request_seconds_bucket"}) {
    CHECK_THROWS_WITH(series_from(named(name, {"5", "9", "2", "6"})), contains("is a counter"));
  }
  CHECK(series_from(named("geo:requests_count:rate5m", {"5"})).rps[0][0] == 5);
  CHECK(series_from(named("request_count", {"5", "3", "6", "2", "4"})).rps[0][1] == 3);
}

TEST_CASE("promtool's bare list is read, of ranges or of instants") {
  CHECK(series_from("[" + series_json("a", {"1", "2"}) + "]").rps[0][1] == 2);
  CHECK(series_from(R"([{"metric": {"Geo": "a"}, "value": [1700000000, "7"]}])").rps[0][0] == 7);
  CHECK_THROWS_WITH(series_from("[]"), contains("the result is empty"));
}

TEST_CASE("Series are matched as any label is, and those left out give their share") {
  const std::string text =
      response(series_json("BOSTON", {"60"}) + "," + series_json("Paris (FR)", {"20"}) + "," +
               series_json("Lima", {"10"}) + "," + series_json("oslo", {"10"}));
  const Loaded loaded = with_percentile_demand(clean_instance(), series_from(text), 100);
  CHECK(loaded.instance.region("boston").rps == 60);
  CHECK(loaded.instance.region("paris").rps == 20);
  CHECK_THAT(warnings_in(loaded.notes), contains("'oslo'; that is 10.0% of the traffic"));
  CHECK_THROWS_WITH(
      with_percentile_demand(clean_instance(), series_from(replaced(text, "oslo", "LIMA")), 100),
      contains("region 'lima' has no series"));
}

TEST_CASE("A spike is warned of until a percentile avoids it, and so are series that only rise") {
  Texts flat(20, "100");
  Texts spiked = flat;
  spiked[7] = "900";
  const auto warnings = [](const Texts& boston, const Texts& others, double percentile) {
    const DemandSeries series =
        series_from(response(series_json("boston", boston) + "," + series_json("paris", others) +
                             "," + series_json("lima", others)));
    return warnings_in(with_percentile_demand(clean_instance(), series, percentile).notes);
  };
  CHECK_THAT(warnings(spiked, flat, 100),
             contains("region 'boston' has 900 rps at 2023-11-15T05:13:20Z") &&
                 contains("--percentile 94"));
  CHECK(warnings(spiked, flat, 94).empty());
  CHECK_THAT(warnings({"1", "2", "3"}, {"5", "7", "9"}, 100), contains("only rises"));
  CHECK(warnings({"1", "2", "3"}, {"5", "9", "7"}, 100).empty());
}

TEST_CASE("Traffic is read from a response or from a table, whatever the file is called") {
  const Scratch folder({{"a.txt", " " + response(series_json("DE", {"3600", "1800"}))},
                        {"b.json", "country,rps\nDE,5\n"}});
  const DemandTable table = read_traffic(folder.path / "a.txt", {.counts_per = "period"});
  CHECK(table.regions == Texts{"DE"});
  CHECK(table.periods == Texts{"2023-11-14T21:13:20Z", "2023-11-14T22:13:20Z"});
  CHECK(table.rps == std::vector<std::vector<double>>{{1, 0.5}});
  CHECK(read_traffic(folder.path / "b.json").rps == std::vector<std::vector<double>>{{5}});
}

TEST_CASE("A region's series are aligned and summed, unless they are no parts of its requests") {
  const auto series = [](const std::string& labels, int late) {
    return R"({"metric":{"geo":"a",)" + labels + R"(},"values":[[)" + std::to_string(600 + late) +
           R"(,"60"],[)" + std::to_string(660 + late) + R"(,"120"]]})";
  };
  const DemandSeries pods =
      series_from(response(series(R"("pod":"x")", 0) + "," + series(R"("pod":"y")", 7)));
  CHECK((pods.rps.at(0) == std::vector<std::optional<double>>{120, 240}));
  CHECK_THAT(joined(pods.notes), contains("over 'pod'"));
  CHECK_THROWS_WITH(
      series_from(response(series(R"("le":"1")", 0) + "," + series(R"("le":"5")", 0))),
      contains("query one value of 'le'"));
  CHECK_THROWS_WITH(series_from(response(series(R"("__name__":"geo:request_bytes:rate5m")", 0))),
                    contains("'bytes' is no request rate"));
  CHECK(series_from(response(series(R"("__name__":"requests_per_minute")", 0))).rps.at(0).at(1) ==
        2);
}

TEST_CASE("Responses of a real Prometheus are read, or refused with their cause") {
  const auto data = support::data_dir();
  if (!data) {
    return;
  }
  const fs::path folder = *data / "data/prometheus";
  const DemandSeries instant = read_prometheus(folder / "instant.json");
  CHECK(instant.regions == std::vector<std::string>{"ap", "eu", "idle", "us"});
  CHECK(instant.rps.at(1).at(0) == 120.5);
  CHECK(read_traffic(folder / "instant.json").periods == Texts{"2023-11-14T23:13:19.750Z"});
  const DemandSeries range = read_prometheus(folder / "range.json", {.allow_partial = true});
  CHECK((range.rps.at(0) == std::vector<std::optional<double>>{40, {}, {}, {}, 40, 40}));
  for (const auto& [name, cause] : Files{{"empty", "matched no series"},
                                         {"error", "unclosed left parenthesis"},
                                         {"error-too-many-points", "11,000 points"},
                                         {"exponent", "no series has the label"},
                                         {"inf", "finite"},
                                         {"nan", "NaN"},
                                         {"neginf", "no series has the label"},
                                         {"instant-matrix", "is a counter"},
                                         {"range", "partial"},
                                         {"scalar", "'scalar'"},
                                         {"warnings", "store down"}}) {
    CHECK_THROWS_WITH(read_prometheus(folder / (name + ".json")), contains(cause));
  }
}

} // namespace
} // namespace io_test

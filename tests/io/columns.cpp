// Which column has which role, and what is said of those that have none.
#include "io/folders.hpp"

namespace io_test {
namespace {

/// The clean latencies, with `before` and `after` in each row.
Files long_table(const std::string& header, const std::string& before, const std::string& after) {
  std::string text = header + "\n";
  for (const char* row : {"boston,east,9", "boston,zürich,95.25", "paris,east,80",
                          "paris,zürich,12.5", "lima,east,110"}) {
    text.append(before).append(row).append(after).append("\n");
  }
  return with_latency(text);
}

TEST_CASE("A statistic may name the latency column, and the note says which was taken") {
  for (const std::string& value :
       Texts{"mean", "avg", "median", "p95", "P50 (ms)", "avg_ms", "mean_rtt", "rtt_p99",
             "Average latency", "95th percentile", "medianRttMs", "response time"}) {
    INFO(value);
    const Files files = long_table("src,dst," + value + ",std,mdev,loss", "", ",1,1,0");
    require_clean(files);
    CHECK_THAT(notes_on(files),
               contains("'" + value + "' as latency_ms") && contains("ignored 3 columns"));
  }
}

TEST_CASE("The sides of a long table may have other names, or none that is known") {
  require_clean(long_table("timestamp,from_cloud,probe_city,target_dc,avg,bitrate",
                           "2024-03-01T10:00Z,aws,", ",5"));
  require_clean(long_table("run,source_location,dest_location,rtt_avg", "7,", ""));
  const Files unnamed = long_table("region1,region2,mean,std", "", ",1");
  require_clean(unnamed);
  CHECK_THAT(notes_on(unnamed), contains("'region1' as region, 'region2' as cluster"));
  const Files three = long_table("tier,a,b,mean", "premium,", "");
  CHECK_THAT(refusal(three),
             contains("several columns could be region") && contains("--column region=NAME"));
  require_same(load(three, {.columns = {{"region", "a"}, {"cluster", "b"}}}).instance,
               clean_instance());
}

TEST_CASE("Where several columns fit, none is picked until an option chooses") {
  for (const std::string& header : Texts{"min,avg,max", "p50,avg,p99", "mean (ms),avg,worst"}) {
    const Files files = long_table("source,destination," + header, "", ",200,300");
    CHECK_THAT(refusal(files), contains("several columns could be latency_ms") &&
                                   contains("'avg' (column 4)") &&
                                   contains("--latency-column NAME"));
    CHECK(load(files, {.columns = {{"latency_ms", "AVG"}}}).instance.latency_ms("lima", "east") ==
          200);
    CHECK_THAT(refusal(files, {.columns = {{"latency_ms", "agv"}}}),
               contains("the choice was 'agv'"));
  }
  const Files named = long_table("region,cluster,latency_ms,slow (s)", "", ",0.3");
  require_clean(named);
  CHECK(
      load(named, {.columns = {{"latency_ms", "slow (s)"}}}).instance.latency_ms("lima", "east") ==
      300);
  CHECK_THAT(refusal(named, {.columns = {{"latency_ms", "p95"}}}),
             contains("'p95' was chosen for 'latency_ms', but no CSV file"));
  require_same(
      load(edited("clusters.csv", "fixed_cost", "rent"), {.columns = {{"fixed_cost", "rent"}}})
          .instance,
      clean_instance());
}

TEST_CASE("Repeated measurements are refused, or give their worst or a percentile") {
  const Files rows =
      with_latency("src,dst,rtt\nboston,east,10\nboston,east,40\nboston,east,\nboston,east,20\n");
  const Files labels = with_latency("region,east,east\nboston,10,40\nboston,20,\n");
  for (const Files& files : {rows, labels}) {
    CHECK_THAT(refusal(files), contains("--repeats worst"));
    for (const auto& [percentile, ms] : std::map<double, double>{{100, 40}, {50, 20}, {75, 30}}) {
      CHECK(load(files, {.repeats_percentile = percentile}).instance.latency_ms("boston", "east") ==
            ms);
    }
  }
  CHECK_THAT(refusal(rows, {.repeats_percentile = 101}), contains("from 0 to 100"));
  auto json = to_json(clean_instance());
  json["latency"].push_back({{"region", "boston"}, {"cluster", "east"}, {"latency_ms", 12}});
  CHECK(read_json_instance(std::istringstream(json.dump()), {.repeats_percentile = 100})
            .instance.latency_ms("boston", "east") == 12);
}

TEST_CASE("A table that has lost its row labels says so") {
  for (const char* text : {"east,zürich\n9,95.25\n80,12.5\n110,\n", "EAST;Zurich\n9,5;95,25\n",
                           "9,95.25\n80,12.5\n", "boston,paris,lima\n9,80,110\n"}) {
    CHECK_THAT(refusal(with_latency(text)), contains("its rows have no labels"));
  }
  CHECK_THAT(refusal(clean_files({{"demand.csv", "boston,paris,lima\n1,2,3\n"}})),
             contains("its rows have no labels"));
  const Scratch folder(Files{{"alone.csv", "DE,FR\n3.5,11\n12,2.5\n"}});
  CHECK_THROWS_WITH(read_latency_table(folder.path / "alone.csv"),
                    contains("its rows have no labels"));
}

TEST_CASE(
    "A dropped column or file that may hold a constraint is a warning, and others are notes") {
  for (const std::string& column :
       Texts{"gdpr", "Must stay in", "excluded_providers", "maxDistanceKm", "blocked countries",
             "min_sites", "jurisdiction"}) {
    CHECK_THAT(warnings_on(edited("regions.csv", "sla_ms", "sla_ms," + column)),
               contains("may hold a constraint") && contains("'" + column + "'"));
  }
  CHECK(warnings_on(edited("regions.csv", "sla_ms", "sla_ms,team,population,terminal")).empty());
  Files files = ruled_files();
  files["quotas.csv"] = "provider,max_replicas,vcpus,notes\naws,5,64,from finance\n";
  CHECK_THAT(warnings_on(files), contains("will not keep to: 'vcpus';"));
  for (const std::string& name :
       Texts{"constraints.csv", "Budget 2025.xlsx", "backend_limits.csv"}) {
    CHECK_THAT(warnings_on(clean_files({{name, "x"}})),
               contains("the file '" + name + "' is ignored"));
  }
  CHECK(warnings_on(clean_files({{"routes.csv", "x"}, {"to_measure.csv", "x"}})).empty());
  for (const std::string& column : Texts{"data_residency", "Data Residency", "allowed locations"}) {
    files = ruled_files();
    files["regions.csv"] = "id,rps,sla_ms," + column + "\nboston,1,1,US\nparis,1,1,\nlima,1,1,\n";
    CHECK((load(files).instance.region("boston").allowed == Texts{"US"}));
  }
}

TEST_CASE("A folder with only a workbook says so, and nothing else") {
  for (const std::string& name : Texts{"fleet.xlsx", "Plan.XLS", "clusters.ods", "fleet.numbers"}) {
    const std::string message = refusal({{name, "PK"}});
    CHECK_THAT(message, contains(name + ": it is a workbook") && !contains("\n"));
  }
}

TEST_CASE("An optional file of nothing but comments is as good as absent") {
  require_clean(clean_files({{"rules.csv", "# Limits on the fleet, a row each.\n# "
                                           "name,clusters,measure,min,max\n# two,EU,clusters,2,\n"},
                             {"settings.csv", "# Nothing yet\n"}}));
  CHECK_THAT(refusal(clean_files({{"quotas.csv", ""}})), contains("it is empty"));
}

} // namespace
} // namespace io_test

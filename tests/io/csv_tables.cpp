// Latency, route costs and demand in their several shapes.
#include "io/folders.hpp"

namespace io_test {
namespace {

constexpr const char* long_rows =
    "lima,east,110\nparis,zürich,12.5\nboston,east,9\nparis,east,80\nboston,zürich,95.25\n";

Files with_coordinates() {
  return clean_files(
      {{"clusters.csv", "id,fixed_cost,replica_cost,replica_rps,max_replicas,lat,lon\n"
                        "east,1,1,1,1,0,0\nzürich,1,1,1,1,0,90\n"},
       {"regions.csv", "id,rps,sla_ms,lat,lon\nboston,1,1,0,0\nparis,1,1,0,0\nlima,1,1,0,0\n"}});
}

TEST_CASE("A latency table may be wide, long or transposed, in any order") {
  require_clean(with_latency(",zürich,east\nlima,,110\nboston,95.25,9\nparis,12.5,80\n"));
  require_clean(with_latency("east,region,zürich\n9,boston,95.25\n80,paris,12.5\n110,lima,\n"));
  for (const std::string& corner : Texts{"cluster", "region", "", "ms"}) {
    require_clean(with_latency(corner + ",lima,paris,boston\neast,110,80,9\nzürich,,12.5,95.25\n"));
  }
  for (const std::string& header :
       Texts{"region,cluster,latency_ms", "src,dst,RTT (ms)", "a,b,latency",
             "sending_region,receiving_region,milliseconds", "to,from,ms"}) {
    require_clean(with_latency(header + "\n" + long_rows));
  }
  require_clean(
      with_latency(std::string("region,cluster,latency_ms\nlima,east,110\n") + long_rows));
}

TEST_CASE("A table of more places is cut down, and says so") {
  const Files files =
      with_latency("from,east,oslo,zürich,boston\nboston,9,1,95.25,0\noslo,1,x,1,1\n"
                   "paris,80,1,12.5,1\nlima,110,1,,1\neast,0,1,1,7\n");
  require_clean(files);
  CHECK_THAT(notes_on(files),
             contains("ignored 2 clusters that the instance lacks: 'oslo', 'boston'"));
}

TEST_CASE("Where regions and clusters share ids, the corner decides, or else rows are regions") {
  const auto read = [](const std::string& corner) {
    return load({{"clusters.csv",
                  "id,fixed_cost,replica_cost,replica_rps,max_replicas\n1,1,1,1,1\n2,1,1,1,1"},
                 {"regions.csv", "id,rps,sla_ms\n1,1,1\n2,1,1"},
                 {"latency.csv", corner + ",1,2\n1,1,2\n2,30,1"}});
  };
  CHECK(read("region").instance.latency_ms("1", "2") == 2);
  CHECK(read("region").notes.empty());
  CHECK(read("cluster").instance.latency_ms("1", "2") == 30);
  CHECK(read("").instance.latency_ms("1", "2") == 2);
  CHECK_THAT(joined(read("").notes), contains("its rows were read as regions"));
}

TEST_CASE("Empty, N/A and - latencies are unusable, never zero, and are counted") {
  for (const std::string& gap :
       Texts{"", "N/A", "n/a", "-", "\u2014", "#N/A", "NA", "nan", "inf", "\"\""}) {
    const Files files = edited("latency.csv", "110,", "110," + gap);
    require_clean(files);
    CHECK_THAT(notes_on(files), contains("1 of 6 pairs has no latency, and is unusable"));
  }
}

TEST_CASE("A misspelt label is refused with the id that it resembles") {
  CHECK_THAT(refusal(edited("latency.csv", "east", "eats")),
             contains("latency.csv:1: cluster 'eats' is unknown; the nearest known id is 'east'"));
  CHECK_THAT(
      refusal(edited("latency.csv", "paris", "oslo,1,1\nrome,1,1\npariss")),
      contains("latency.csv:5: region 'pariss' is unknown; the nearest known id is 'paris'"));
  CHECK_THAT(refusal(edited("latency.csv", "paris", "CDG")), contains("region 'CDG' is unknown"));
  CHECK_THAT(
      refusal(with_latency("region,cluster,ms\n" + replaced(long_rows, "paris,e", "prais,e"))),
      contains("latency.csv:5: region 'prais' is unknown; the nearest known id is 'paris'"));
}

TEST_CASE("A place that the table lacks gets the first note") {
  const Loaded loaded = load(edited("latency.csv", "lima,110,", "quito,1,1\nbogota,1,1"));
  CHECK_FALSE(loaded.instance.latency_ms("lima", "east"));
  CHECK(loaded.notes.at(0).starts_with("warning: "));
  CHECK_THAT(loaded.notes[0], contains("no entry for 1 region, 'lima'; those pairs are unusable") &&
                                  !contains("nearest"));
}

TEST_CASE("Repeated labels and rows that are out of step are refused") {
  CHECK_THAT(refusal(edited("latency.csv", "zürich\n", "east\n")),
             contains("the label 'east' is repeated, in columns 2 and 3"));
  CHECK_THAT(refusal(edited("latency.csv", "lima", "paris,1,1\nlima")),
             contains("the label 'paris' is repeated, on lines 3 and 4"));
  CHECK_THAT(refusal(with_latency(std::string("region,cluster,ms\nlima,east,1\n") + long_rows)),
             contains(":3: region 'lima' to cluster 'east': latency_ms (column 3) is '110'; the "
                      "pair is repeated"));
  CHECK_THAT(refusal(edited("latency.csv", "80,12.5", "12.5")),
             contains("has 2 cells, but the header has 3"));
  CHECK_THAT(refusal(edited("latency.csv", "12.5", "12,5")), contains("has '5' in column 4"));
  CHECK_THAT(refusal(with_latency("region,cluster,km\n")), contains("'km' is no latency"));
  CHECK_THAT(refusal(with_latency("region,cluster,score\n")), contains("'latency_ms' is missing"));
}

TEST_CASE("A latency model fills only the gaps, and marks them") {
  const Loaded loaded = load(with_coordinates(), {.latency_model = LatencyModel::paper});
  // A quarter of the equator is 10,007.54 km.
  CHECK(loaded.instance.latency_ms("lima", "zürich").value() == Approx(105.0754));
  CHECK(loaded.instance.latency().estimated(2, 1));
  CHECK(loaded.instance.latency_ms("lima", "east") == 110);
  CHECK_FALSE(loaded.instance.latency().estimated(2, 0));
  CHECK_THAT(joined(loaded.notes), contains("the paper latency model filled 1 gap with estimates"));
  CHECK_THAT(joined(load(clean_files(), {.latency_model = LatencyModel::paper}).notes),
             contains("left 1 pair unusable, for want of lat and lon"));
}

TEST_CASE("Without a latency file, a model must be chosen, and every place needs coordinates") {
  Files files = with_coordinates();
  files.erase("latency.csv");
  CHECK_THAT(refusal(files),
             contains("latency.csv: it is missing; add it, or choose a latency model"));
  files["settings.csv"] = "Setting,Value\nLatency model,Fitted\nheadroom,70%\n";
  CHECK(load(files).instance.latency_ms("lima", "east") ==
        estimate_latency_ms(LatencyModel::fitted, 0));
  CHECK(load(files).instance.settings().headroom == 0.7);
  CHECK(load(files, {.latency_model = LatencyModel::paper}).instance.latency_ms("lima", "east") ==
        5);
  files["regions.csv"] += "oslo,1,1,,\n";
  CHECK_THAT(refusal(files), contains("regions.csv:5: region 'oslo': it needs lat and lon"));
}

TEST_CASE("Demand may be wide, long or transposed, and makes rps optional") {
  for (const char* text :
       {"region,0,1\nlima,5,6\nboston,1,2\nparis,4,3\n",
        "0,1,region\n5,6,lima\n1,2,boston\n4,3,paris\n",
        "region,0,1,Notes\nlima,5,6,new\nboston,1,2,\nparis,4,3,\n",
        "hour,boston,paris,lima\n0,1,4,5\n1,2,3,6\n",
        "region,boston,paris,lima\n0,1,4,5\n1,2,3,6\n",
        "period,region,rps\n0,boston,1\n0,paris,4\n0,lima,5\n1,boston,2\n1,paris,3\n1,lima,6\n"}) {
    INFO(text);
    const Instance<> instance =
        load(clean_files(
                 {{"demand.csv", text}, {"regions.csv", "id,sla_ms\nboston,1\nparis,1\nlima,1"}}))
            .instance;
    CHECK(detail::view_of(instance).periods == std::vector<std::string>{"0", "1"});
    CHECK(detail::view_of(instance).demand ==
          std::vector<std::vector<double>>{{1, 4, 5}, {2, 3, 6}});
    CHECK(instance.region("paris").rps == 4);
  }
}

TEST_CASE("No demand is taken for zero") {
  const auto demand = [](const std::string& rows) {
    return refusal(clean_files({{"demand.csv", "region,day,night\nboston,1,2\n" + rows}}));
  };
  CHECK_THAT(demand("paris,1,\nlima,1,1"),
             contains(":3: region 'paris' has no demand in period 'night'"));
  CHECK_THAT(demand("paris,1,1"), contains("region 'lima' has no demand"));
  CHECK_THAT(demand("paris,1,1\nlyma,1,1"), contains("the nearest unused label is 'lyma'"));
}

TEST_CASE("A table alone is read again when a late number shows the decimal mark") {
  const Scratch folder(Files{{"points.csv", "region;a;b\nx;1.125;2.5\n"}});
  CHECK(read_latency_table(folder.path / "points.csv").latency_ms.get(0, 0) == 1.125);
}

TEST_CASE("A latency table can be read alone, with its labels") {
  const Scratch folder({{"wide.csv", "RTT\n\n;a;b\nx;1,5;\ny;~2;3\n"},
                        {"long.csv", "src,dst,rtt,estimated\nx,a,1.5,\ny,a,2,yes\ny,b,3,no\n"},
                        {"turned.csv", "cluster,x,y\na,1.5,~2\nb,-,3\n"}});
  PairTable expected(2, 2);
  expected.set(0, 0, 1.5);
  expected.set(1, 0, 2, true);
  expected.set(1, 1, 3);
  for (const char* name : {"wide.csv", "long.csv", "turned.csv"}) {
    const LatencyTable table = read_latency_table(folder.path / name);
    CHECK(table.regions == std::vector<std::string>{"x", "y"});
    CHECK(table.clusters == std::vector<std::string>{"a", "b"});
    CHECK((table.latency_ms == expected));
  }
  CHECK_THROWS_WITH(read_latency_table(folder.path / "long.csv", {.limits = {.max_pairs = 3}}),
                    contains("max_pairs"));
}

} // namespace
} // namespace io_test

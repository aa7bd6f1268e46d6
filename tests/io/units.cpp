// Units in headers, corners, labels and cells.
#include "io/folders.hpp"

namespace io_test {
namespace {

constexpr const char* in_seconds =
    ",east,zürich\nboston,0.009,0.09525\nparis,0.08,0.0125\nlima,0.11,\n";
constexpr const char* in_micros =
    ",east,zürich\nboston,9000,95250\nparis,80000,12500\nlima,110000,\n";

TEST_CASE("A latency table's corner or title gives its unit, and the values are exact") {
  for (const std::string& corner :
       Texts{"RTT (s)", "rtt_s", "seconds", "s", "Latency [sec]", "latency in seconds",
             "region (s)", "RTT (s) from / to", "rttSeconds", "RTT \uFF08s\uFF09", "RTT (S)"}) {
    INFO(corner);
    require_clean(with_latency(corner + in_seconds));
    CHECK_THAT(notes_on(with_latency(corner + in_seconds)),
               contains("converted its numbers to milliseconds"));
  }
  for (const std::string& corner : Texts{"RTT (\u00B5s)", "RTT (\u03BCs)", "rtt_us", "RTT_US",
                                         "microseconds", "rttMicroSeconds", "ping (usec)"}) {
    INFO(corner);
    require_clean(with_latency(corner + in_micros));
  }
  require_clean(with_latency(std::string("Round trips in seconds\n\nregion") + in_seconds));
  require_clean(with_latency(std::string("# unit: microseconds\nregion") + in_micros));
}

TEST_CASE("A place in brackets is no unit, even after a label in capitals") {
  require_clean(edited("latency.csv", "east", "EAST (US)"));
  require_clean(edited("latency.csv", "boston", "Boston (NS)"));
}

TEST_CASE("A table alone takes its unit from the corner too") {
  const Scratch folder(Files{{"alone.csv", std::string("RTT (s)") + in_seconds}});
  CHECK((read_latency_table(folder.path / "alone.csv").latency_ms == clean_instance().latency()));
}

TEST_CASE("Words that only look like a unit convert nothing") {
  for (const std::string& corner :
       Texts{"Regions (US)", "US", "RTT (ms)", "rttMilliSeconds", "RTT (milli seconds)", "rttmS",
             "from/to", "sources", "Ping every 30 seconds\nregion"}) {
    INFO(corner);
    require_clean(edited("latency.csv", "region", corner));
  }
}

TEST_CASE("A cell's unit wins over its label's, and that over the corner's") {
  require_clean(with_latency(
      "RTT (s),east (us),zürich\nboston,9000,0.09525\nparis,0.08 s,12.5ms\nlima,110 ms,\n"));
  require_clean(with_latency(
      "region,east,zürich\nboston (s),0.009,0.09525\nparis,80000\u00B5s,.0125s\nlima,1.1e8 ns,\n"));
  for (const char* cell : {"95 m", "95 km", "1 min", "95 ms+", "95 ms (old)", "95K"}) {
    CHECK_THAT(refusal(edited("latency.csv", "95.25", cell)),
               contains("not a number of milliseconds"));
  }
}

TEST_CASE("A long table's unit is in its header, or in a column of its own") {
  const std::string rows = "\nboston,east,0.009\nboston,zürich,0.09525\nparis,east,0.08\nparis,"
                           "zürich,0.0125\nlima,east,0.11\n";
  for (const std::string& value :
       Texts{"latency_s", "RTT (seconds)", "rtt_sec", "seconds", "p95 (s)", "RTT (s) avg"}) {
    INFO(value);
    require_clean(with_latency(("src,dst," + value).append(rows)));
  }
  const std::string own = "src,dst,value,unit\n" + replaced(rows.substr(1), "\n", ",s\n");
  require_clean(with_latency(own));
  CHECK_THAT(refusal(with_latency(replaced(own, "0.11,s", "0.11,km"))),
             contains("its unit, 'km', cannot be converted"));
}

TEST_CASE("Rates a minute, an hour or a day, and in thousands or millions, become rates a second") {
  const auto rps = [](const std::string& header, const std::string& cell) {
    return load(clean_files({{"regions.csv", "id," + header + ",sla_ms\nboston," + cell +
                                                 ",1\nparis,0,1\nlima,0,1\n"}}))
        .instance.region("boston")
        .rps;
  };
  for (const auto& [header, cell] :
       std::vector<std::pair<std::string, std::string>>{{"requests/min", "72000"},
                                                        {"rpm", "72000"},
                                                        {"Requests per minute", "72K"},
                                                        {"requestsPerMinute", "72000"},
                                                        {"req/h", "4.32M"},
                                                        {"hourly requests", "4320000"},
                                                        {"Traffic (requests a day)", "103680000"},
                                                        {"daily_requests (millions)", "103.68"},
                                                        {"requests_5m", "360000"},
                                                        {"demand (K)", "1.2"},
                                                        {"krps", "1.2"},
                                                        {"rps", "1.20K req/s"},
                                                        {"rps", "1.2k"},
                                                        {"rps", "72000 req/min"},
                                                        {"rps", "4.32 Mil/h"},
                                                        {"rpm", "1200 rps"},
                                                        {"rps", "1.2 K ops/s"},
                                                        {"qps", "72000/min"}}) {
    INFO(header << ": " << cell);
    CHECK(rps(header, cell) == 1200);
  }
  CHECK_THROWS_WITH(rps("rps", "500m"), contains("it is not a number, or a rate"));
  CHECK_THROWS_WITH(rps("rps", "5 req/fortnight"), contains("it is not a number, or a rate"));
  CHECK_THROWS_WITH(rps("requests", "5"), contains("the column 'rps' is missing"));
}

TEST_CASE("A figure or a word in a title is a scale only where it qualifies the numbers") {
  for (const std::string& title :
       Texts{"Cost centre 1000", "Budget $1,000", "Baseline 1000 rps", "Small nodes (1000 rps)",
             "Annual cost review", "Prices updated daily", "ThousandEyes export",
             "Traffic of 5 million users", "Plan K"}) {
    INFO(title);
    require_clean(edited("clusters.csv", "id,", title + "\nid,"));
  }
  CHECK_THAT(refusal(edited("clusters.csv", "id,", "In thousands\nid,")),
             contains("which columns"));
  for (const std::string& title :
       Texts{"Prices in minor units", "Prices in credits", "Cost (points)"}) {
    CHECK_THAT(warnings_on(edited("clusters.csv", "id,", title + "\nid,")),
               contains("is not understood"));
  }
  CHECK_THAT(warnings_on(edited("clusters.csv", "zürich", "# in thousands\nzürich")),
             contains("put it above the header"));
  Files signed_cents = edited("clusters.csv", "1072.5", "$1072.5");
  signed_cents["clusters.csv"].insert(0, "Prices in cents\n");
  CHECK_THAT(refusal(signed_cents), contains("stands under a minor unit"));
  const Instance<> both =
      load(edited("clusters.csv", "id,", "Prices in cents, capacity in thousands\nid,")).instance;
  CHECK(both.cluster("east").replica_cost == 2.48);
  CHECK(both.cluster("east").replica_rps == 1.2e6);
}

TEST_CASE("A failed probe leaves its pair unusable, though a model or another table has a value") {
  const Files files =
      clean_files({{"measured.csv", "region,cluster,latency_ms\nparis,east,timeout\n"}});
  CHECK_FALSE(load(files).instance.latency().get(1, 0));
  auto json = to_json(clean_instance());
  json["latency"][0]["latency_ms"] = -1;
  for (const char* list : {"clusters", "regions"}) {
    for (auto& place : json[list]) {
      place["lat"] = place["lon"] = 0;
    }
  }
  const Instance<> estimated =
      read_json_instance(std::istringstream(json.dump()), {.latency_model = LatencyModel::paper})
          .instance;
  CHECK_FALSE(estimated.latency().get(0, 0));
  CHECK(estimated.latency().get(2, 1));
}

TEST_CASE("Limits, prices, capacities and sizes are converted too, with a note") {
  const Loaded loaded = load(clean_files(
      {{"clusters.csv",
        "id,Fixed cost ($/year),hourly replica cost,capacity (req/min),max_replicas,egress_per_gb\n"
        "east,12K,0.5,60000,1,0\nzürich,$2/day,100 USD/month,1,1,0\n"},
       {"regions.csv",
        "id,rps,SLA (s),response_bytes\nboston,1,0.07,1500\nparis,1,70 ms,2 KiB\nlima,1,1,1 MB\n"},
       {"settings.csv", "setting,value\nchange cost ($/hour),2\n"}}));
  const Instance<>& in = loaded.instance;
  CHECK(in.cluster("east").fixed_cost == 1000);
  CHECK(in.cluster("east").replica_cost == 365);
  CHECK(in.cluster("east").replica_rps == 1000);
  CHECK(in.cluster("zürich").fixed_cost == Approx(2 * 730.0 / 24));
  CHECK(in.cluster("zürich").replica_cost == 100);
  CHECK(in.region("boston").sla_ms == 70);
  CHECK(in.region("paris").sla_ms == 70);
  CHECK(in.region("boston").response_kb == 1.5);
  CHECK(in.region("paris").response_kb == 2.048);
  CHECK(in.region("lima").response_kb == 1000);
  CHECK(in.settings().change_cost == 1460);
  CHECK_THAT(joined(loaded.notes), contains("'SLA (s)' as sla_ms (converted to milliseconds)"));
  CHECK_THAT(
      refusal(edited("clusters.csv", "fixed_cost,replica_cost", "fixed_cost_eur,replica_cost_usd")),
      contains("use one currency"));
}

} // namespace
} // namespace io_test

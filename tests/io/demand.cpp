// Traffic as CDNs and dashboards export it, in an instance and alone.
#include <array>

#include "gwplace/io/detail/meaning/times.hpp"
#include "io/folders.hpp"

namespace io_test {
namespace {

using Rates = std::vector<std::vector<double>>;

Files with_demand(const std::string& text) {
  return clean_files({{"regions.csv", "id,sla_ms\nDE,50\nFR,50\n"},
                      {"latency.csv", "region,east,zürich\nDE,90,9\nFR,80,12\n"},
                      {"demand.csv", text}});
}

DemandTable alone(const std::string& text, const ReadOptions& options = {}) {
  return read_demand_table(Scratch(Files{{"traffic.csv", text}}).path / "traffic.csv", options);
}

/// `expected` is by region, then period. Returns the warnings.
std::string require_rates(const std::string& text, const Rates& expected,
                          const ReadOptions& options = {}) {
  INFO(text);
  CAPTURE(refusal(with_demand(text), options));
  const Loaded loaded = load(with_demand(text), options);
  Rates rates(2);
  for (const Period<>& period : loaded.instance.periods()) {
    rates[0].push_back(period.demand.at(0).rps);
    rates[1].push_back(period.demand.at(1).rps);
  }
  CHECK(rates == expected);
  CHECK(alone(text, options).rps == expected);
  const Scratch copy;
  write_csv_instance(copy.path, loaded.instance);
  require_same(read_instance(copy.path).instance, loaded.instance);
  return warnings_in(loaded.notes);
}

/// Counts over two periods, which are `{{2, 1}, {0.5, 3}}` a second if those last an hour.
std::string counted(const std::string& header, const std::string& first,
                    const std::string& second) {
  return header + "\n" + first + ",DE,7200\n" + first + ",FR,1800\n" + second + ",DE,3600\n" +
         second + ",FR,10800\n";
}

const Rates hourly_rates{{2, 1}, {0.5, 3}};

TEST_CASE("A column of times is no demand, whatever it and the others are called") {
  for (const char* text :
       {"region,Time,Value #A\nDE,1700000000000,1200\nFR,1700000000000,300\n",
        "Time,Metric,Value\n2024-03-01 10:00:00,DE,1200\n2024-03-01 10:00:00,FR,300\n",
        "timestamp,country,edge\n1700000000,DE,1200\n1700000000,FR,300\n",
        "region,when,A-series\nDE,2024-03-01T10:00Z,1200\nFR,2024-03-01T10:00Z,300\n",
        "region,rps,scraped_time\nDE,1200,2024-03-01 10:00\nFR,300,2024-03-01 10:00\n",
        "Time,DE,FR\n1700000000000,1200,300\n", "DE,FR,date\n1200,300,2024-03-01\n",
        "Time,DE,FR\n2024-03-01 10:00:00,1.20K req/s,300 req/s\n",
        (R"(Time,"{region=""DE""}","rps{job=""api"", country=""FR""}")"
         "\n1700000000000,1200,300\n"),
        "region,rps,bytes,share (%)\nDE,1200,9000000,80\nFR,300,4000000,20\n"}) {
    CHECK(require_rates(text, {{1200}, {300}}).empty());
  }
}

TEST_CASE("Counts cover their own range, step or month") {
  require_rates(counted("time,region,requests", "08:00-09:00", "09:00-10:00"), hourly_rates);
  require_rates(counted("minute,region,requests", "0", "60"), hourly_rates);
  require_rates("date,region,requests\n2023-01-01,DE,2678400\n2023-01-01,FR,0\n2023-02-01,DE,"
                "2419200\n2023-02-01,FR,0\n",
                {{1, 1}, {0, 0}});
}

TEST_CASE("A rate under a period such as month_end is no spreadsheet date") {
  require_rates("region,normal,month_end\nDE,20000,40000\nFR,100,50000\n",
                {{20000, 40000}, {100, 50000}});
}

TEST_CASE("A rate's unit may stand in the header, the corner, a label or a title") {
  for (const char* text :
       {"region,requests/min\nDE,12000\nFR,6000\n",
        "country,Requests per hour\nDE,720000\nFR,360K\n", "region,peak (rpm)\nDE,12000\nFR,6000\n",
        "req/min,peak\nDE,12000\nFR,6000\n", "Time,DE (req/min),FR req/h\n10:00,12000,360000\n",
        "Time (requests a minute),DE,FR\n10:00,12000,6000\n",
        "Requests per minute\nregion,peak\nDE,12000\nFR,6000\n",
        "region,period,rpm\nDE,peak,12000\nFR,peak,6000\n",
        "region,hour,value,unit\nDE,1,12000,req/min\nFR,1,100,rps\n", "'000,peak\nDE,0.2\nFR,0.1\n",
        "region,peak x1000\nDE,0.2\nFR,0.1\n",
        "Tens of thousands of requests a second\nregion,peak\nDE,0.02\nFR,0.01\n",
        "region,daily requests (M)\nDE,17.28\nFR,8.64\n"}) {
    CHECK(require_rates(text, {{200}, {100}}).empty());
  }
}

TEST_CASE("Periods that only look like other columns stay periods") {
  for (const std::string& names :
       Texts{"day,night", "hour,slot", "peak_rps,night", "day,peak_rps", "plan A,plan B",
             "hourly,daily", "time,other", "rps,peak (rps)"}) {
    CHECK(require_rates("region," + names + "\nDE,1,2\nFR,4,3\n", {{1, 2}, {4, 3}}).empty());
  }
}

TEST_CASE("A period that may be another measure is kept, with a warning") {
  CHECK_THAT(require_rates("region,day,GB evening\nDE,1,2\nFR,4,3\n", {{1, 2}, {4, 3}}),
             contains("'GB evening' was read as a period"));
  CHECK_THAT(require_rates("region,mean_rps,peak_rps\nDE,1,2\nFR,4,3\n", {{1, 2}, {4, 3}}),
             contains("'mean_rps' is a statistic"));
}

TEST_CASE("Counts become rates by the step between the times, in any usual form") {
  for (const auto& [first, second] :
       Files{{"2024-03-01T10:00:00Z", "2024-03-01T11:00:00Z"},
             {"2024-03-01 23:00", "2024-03-02 00:00"},
             {"2024-03-31T01:00:00+01:00", "2024-03-31T03:00:00+02:00"},
             {"2024-03-01T10", "2024-03-01T11"},
             {"1709287200", "1709290800"},
             {"1709287200000", "1709290800000"},
             {"2024030123", "2024030200"},
             {"3/1/2024 11:00 AM", "3/1/2024 12:00 PM"},
             {"29/02/2024 23:00", "01/03/2024 00:00"},
             {"01.03.2024 10:00", "01.03.2024 11:00"},
             {"\"Mar 1, 2024 10:00\"", "\"Mar 1, 2024 11:00\""},
             {"45352.41667", "45352.45833"},
             {"10:00", "11:00"},
             {"Mon 23:00", "Tue 00:00"}}) {
    CHECK(
        require_rates(counted("timestamp,country,requests", first, second), hourly_rates).empty());
  }
  for (const std::string& header :
       Texts{"datetime,clientCountryName,count", "Time,Country code,Total requests",
             "hour,geo,request_count", "bucket,location,hits", "date,market,sum(requests)"}) {
    CHECK(require_rates(counted(header, "2024-03-01 10:00", "2024-03-01 11:00"), hourly_rates)
              .empty());
  }
  require_rates(counted("hour,country,requests", "10", "11"), hourly_rates);
  require_rates(counted("date,hour,country,requests", "2024-03-01,23", "2024-03-02,0"),
                hourly_rates);
  require_rates(counted("time,date,country,requests", "23:00,2024-03-01", "00:00,2024-03-02"),
                hourly_rates);
  require_rates("requests,2024-03-01 10:00,2024-03-01 "
                "11:00,Total\nDE,7200,3600,10800\nFR,1800,10800,12600\nTotal,9000,14400,23400\n",
                hourly_rates);
  require_rates("Time,DE requests,FR requests\n10:00,7200,3600\n11:00,3600,10800\n",
                {{2, 1}, {1, 3}});
  require_rates("start,end,country,requests\n2024-03-01 10:00,2024-03-01 10:05,DE,600\n2024-03-01 "
                "10:00,2024-03-01 10:05,FR,300\n",
                {{2}, {1}});
}

TEST_CASE("Two spellings of a region are one region, and a row of totals is no period") {
  const std::string text = counted("time,country,requests", "10:00", "11:00");
  CHECK(require_rates(replaced(text, "11:00,DE", "11:00,de"), hourly_rates).empty());
  for (const char* other : {"11:00,Germany", "11:00,DE."}) {
    require_same(load(with_demand(replaced(text, "11:00,DE", other))).instance,
                 load(with_demand(text)).instance);
  }
  CHECK(require_rates("Time,DE,FR\n10:00,2,0.5\n11:00,1,3\nTotal,3,3.5\n", hourly_rates).empty());
}

TEST_CASE("Counts are put in order of time, an absent one is 0, and long periods are warned of") {
  const std::string text = "time,country,requests\n2024-03-01 11:00,DE,3600\n2024-03-01 "
                           "10:00,FR,1800\n2024-03-01 11:00,FR,10800\n";
  CHECK_THAT(require_rates(text, {{0, 1}, {0.5, 3}}), contains("took 1 absent count for 0"));
  CHECK_THAT(require_rates("date,country,requests\n2024-03-01,DE,86400\n2024-03-01,FR,0\n2024-03-"
                           "02,DE,0\n2024-03-02,FR,172800\n",
                           {{1, 0}, {0, 2}}),
             contains("a mean over 1 day hides the busiest hour"));
  CHECK_THAT(joined(alone("requests,DE\n2024-03-01 10:00,1\n2024-03-01 11:00,2\n2024-03-01 "
                          "12:00,1\n2024-03-01 15:00,1\n")
                        .notes),
             contains("'2024-03-01 12:00' and '2024-03-01 15:00' are not 1 hour apart"));
}

TEST_CASE("Where nothing gives a unit or a length of time, that is said, and an option gives it") {
  const std::string bare = "Time,DE,FR\n2024-03-01 10:00,7200,1800\n2024-03-01 11:00,3600,10800\n";
  CHECK_THAT(require_rates(bare, {{7200, 3600}, {1800, 10800}}), contains("--counts-per period"));
  for (const char* per : {"period", "hour", "60 min", "3600s"}) {
    CHECK(require_rates(bare, hourly_rates, {.counts_per = per}).empty());
  }
  CHECK(require_rates(bare, {{7200, 3600}, {1800, 10800}}, {.counts_per = "second"}).empty());
  const std::string timeless = "Country,Requests,Bandwidth\nGermany,7200,5\nFrance,1800,9\n";
  CHECK_THROWS_WITH(alone(timeless), contains("nothing in it shows over how long"));
  CHECK_THAT(warnings_on(with_demand(timeless)), contains("nothing in it shows over how long"));
  require_rates(timeless, {{2}, {0.5}}, {.counts_per = "hour"});
  CHECK_THROWS_WITH(alone("region,Page views\nDE,7200\nFR,1800\n"),
                    contains("nothing in it shows over how long"));
  CHECK_THROWS_WITH(alone(counted("date,country,requests", "01/03/2024", "02/03/2024")),
                    contains("--counts-per"));
  CHECK_THAT(refusal(with_demand(bare), {.counts_per = "fortnight"}), contains("cannot be read"));
  CHECK_THAT(warnings_on(clean_files(), {.counts_per = "hour"}), contains("changes nothing"));
}

TEST_CASE("Of several columns that could be the demand, an option chooses") {
  const std::string text = "region,Time,Value #A,Value #B\nDE,10:00,1,2\nFR,10:00,3,4\n";
  CHECK_THAT(refusal(with_demand(text)),
             contains("several columns could be rps") && contains("--demand-column"));
  require_rates(text, {{2}, {4}}, {.columns = {{"rps", "Value #B"}}});
  require_rates("time,country_code,country_name,requests,bytes,cached "
                "requests\n10:00,DE,Germany,60,9,1\n10:00,FR,France,120,9,1\n"
                "10:01,DE,Germany,60,9,1\n10:01,FR,France,0,9,1\n",
                {{1, 1}, {2, 0}});
}

TEST_CASE("A further dimension is summed, as a column or a tag, in any shape") {
  for (const char* text :
       {"time,country,host,rps\n10:00,DE,a,5\n10:00,DE,b,5\n10:00,FR,a,3\n",
        "region,device,rps\nDE,phone,4\nDE,tv,6\nFR,tv,3\n",
        "time,region,status,rps\n10:00,DE,200,9\n10:00,DE,500,1\n10:00,FR,200,3\n",
        "region,device,peak\nDE,phone,4\nDE,tv,6\nFR,tv,3\n",
        "time,\"country:DE,os:a\",\"country:DE,os:b\",\"country:FR,os:a\"\n10:00,4,6,3\n"}) {
    CHECK(require_rates(text, {{10}, {3}}).empty());
  }
}

TEST_CASE("Times, statistics, metrics and totals are never summed, and an option chooses") {
  for (const auto& [column, one, other] :
       std::vector<std::array<std::string, 3>>{{"stat", "max", "avg"},
                                               {"device", "all", "tv"},
                                               {"when", "Mon", "Tue"},
                                               {"scenario", "a", "b"},
                                               {"datum", "Mar 2", "Mar 3"},
                                               {"kind", "actual", "forecast"}}) {
    const std::string text =
        replaced(replaced(replaced("time,region,@,rps\n10:00,DE,<,5\n10:00,DE,>,2\n10:00,FR,<,3\n",
                                   "@", column),
                          "<", one),
                 ">", other);
    CHECK_THAT(refusal(with_demand(text)),
               contains(("--where '" + column).append("=").append(one)));
    require_rates(text, {{5}, {3}}, {.where = {{column, one}}});
  }
  CHECK_THAT(refusal(with_demand("time,region,stat,rps\n10:00,DE,min,1\n10:00,DE,avg,2\n"
                                 "10:00,DE,max,5\n10:00,FR,max,3\n")),
             contains("--where 'stat=max'"));
  CHECK_THAT(refusal(with_demand("Country,min,avg,max\nDE,1,2,5\nFR,1,2,3\n")),
             contains("are statistics, and not periods") && contains("--demand-column 'max'"));
  CHECK(load(with_demand("region,min,avg,max\nDE,1,2,5\nFR,1,2,3\n")).instance.periods().size() ==
        3);
  CHECK_THAT(refusal(with_demand("week,hour,region,rps\n1,9,DE,1\n2,9,DE,2\n1,9,FR,1\n")),
             contains("its full date") && !contains("sum"));
  CHECK_THAT(refusal(clean_files(), {.where = {{"os", "linux"}}}),
             contains("no CSV file has such a column"));
}

TEST_CASE("An ambiguous zone or order of a date is named, and an option settles it") {
  const std::string zones = "time,region,rps\n2026-03-02 15:30 IST,DE,2\n2026-03-02 10:00Z,FR,1\n";
  CHECK_THAT(refusal(with_demand(zones)), contains("'IST'") && contains("--times-in"));
  require_rates(zones, {{2}, {1}}, {.time_zone = "Asia/Kolkata"});
  CHECK_THAT(refusal(with_demand(zones), {.time_zone = "CST"}), contains("ambiguous or unknown"));
  CHECK_THAT(require_rates("time,DE,FR\n2026-03-02 15:30 America/Santiago,2,1\n", {{2}, {1}}),
             contains("'America/Santiago'"));
  const std::string dates = "date,DE,FR\n01/03/2026,2,0.5\n02/03/2026,1,3\n";
  CHECK_THAT(require_rates(dates, hourly_rates), contains("--date-order"));
  CHECK(alone(dates, {.day_first = false}).periods ==
        Texts{"2026-01-03T00:00:00", "2026-02-03T00:00:00"});
}

TEST_CASE("An hour may come twice only where the clocks go back") {
  const auto night = [](const std::string& time) {
    return "time,DE,FR\n" + time + ",2,0.5\n" + time + ",1,3\n";
  };
  require_rates(night("2026-11-01 01:00"), hourly_rates);
  require_rates(night("2026-04-05 02:00 Australia/Sydney"), hourly_rates);
  for (const char* time :
       {"2026-11-02 01:00", "2026-11-01 01:00Z", "2026-11-01 01:00 Europe/Paris"}) {
    CHECK_THAT(refusal(with_demand(night(time))), contains("is repeated"));
  }
}

TEST_CASE("Regions that the instance lacks are left out with their share, in any shape") {
  for (const char* text : {"region,peak\nDE,60\nFR,30\nCH,4\nAT,6\nTotal,100\n",
                           "Time,Germany,France,CH,AT\n10:00,60,30,4,6\n",
                           "region,period,rps\nDE,a,60\nFR,a,30\nCH,a,4\nAT,a,6\n"}) {
    CHECK_THAT(
        warnings_on(with_demand(text)),
        contains("2 regions that the instance lacks: 'AT', 'CH'; that is 10.0% of the traffic"));
  }
  auto json = to_json(load(with_demand("region,peak\nDE,60\nFR,30\n")).instance);
  json["demand"][0]["rps"] = {{"de", 60}, {"France", 30}, {"CH", 10}};
  CHECK_THAT(warnings_in(read_json_instance(std::istringstream(json.dump())).notes),
             contains("'CH'; that is 10.0%"));
}

TEST_CASE("A gap in a rate is refused, or takes the region's peak") {
  const std::string text = "Time,DE,FR\n10:00,5.5,\n11:00,2,3\n";
  CHECK_THROWS_WITH(alone(text), contains("region 'FR' has no demand in period '10:00'") &&
                                     contains("--allow-partial"));
  CHECK_THAT(require_rates(text, {{5.5, 2}, {3, 3}}, {.allow_partial = true}),
             contains("filled 1 gap"));
}

TEST_CASE("Regions need no rps when the caller will bring the demand") {
  Files files = with_demand("");
  files.erase("demand.csv");
  CHECK_THAT(refusal(files), contains("'rps' is missing"));
  auto json = to_json(load(files, {.demand_follows = true}).instance);
  json["regions"][0].erase("rps");
  CHECK(read_json_instance(std::istringstream(json.dump()), {.demand_follows = true})
            .instance.region("DE")
            .rps == 0);
}

TEST_CASE("A time is read as the instant that it names") {
  for (const char* text :
       {"2023-11-14T22:13:20Z", "2023-11-14 23:13:20+01:00", "2023-11-14 17:13:20 -0500",
        "14 Nov 2023 22:13:20 GMT", "11/14/2023 10:13:20 PM", "20231114221320", "1700000000",
        "1.7e12", "2023-11-15 07:13:20 JST", "2023-11-14 23:13:20 Europe/Paris",
        "2023-11-15 09:13:20 Australia/Sydney", "2023-11-14 5:13:20 PM ET", "20231114T221320Z",
        "2023-11-15 03:43:20 GMT+0530 (India Standard Time)", "2023-11-14 17:13:20 Etc/GMT+5"}) {
    INFO(text);
    CHECK(detail::parse_time(text).value().seconds == 1700000000);
  }
  for (const char* text :
       {"2023-02-30", "25:00", "1200", "h000", "May", "us-east-1", "1.20K", "12.5"}) {
    INFO(text);
    CHECK_FALSE(detail::parse_time(text));
  }
}

} // namespace
} // namespace io_test

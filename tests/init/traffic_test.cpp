#include "init/newcomer.hpp"

namespace init_test {

TEST_CASE("Labels of one country add up, and a total is not counted twice") {
  Newcomer user;
  const auto instance = user.init(
      user.traffic("country,rps\nUK,10\nGB,30\nNA,5\n\"Korea, Republic of\",55\nAll,100\n"));
  REQUIRE(instance.regions().size() == 3);
  CHECK(instance.regions()[0].id == "south-korea");
  CHECK(instance.region("united-kingdom").rps == 40);
  CHECK(instance.region("namibia").geo_codes == Arguments{"country:NA"});
  CHECK(instance.periods().empty());
  CHECK_THAT(user.said, contains("'GB' is added"));
  CHECK_THAT(user.said, contains("'All' is left out as a sum of the other labels"));
}

TEST_CASE("Traffic without a country is named with its share, then spread, dropped or placed") {
  Newcomer user;
  const Arguments traffic = user.traffic("country,rps\nUS,60\nDE,20\nOther,15\nXX,4\nT1,1\n");
  const auto spread = user.init(traffic);
  CHECK(spread.region("united-states").rps == 75);
  CHECK(spread.region("germany").rps == 25);
  CHECK_THAT(user.said, contains("20.0% of the traffic has no country: 'Other' (15.0%), "
                                 "'XX' (4.0%) and 'T1' (1.0%)"));
  CHECK(user.init(traffic + Arguments{"--unplaced", "drop"}).region("germany").rps == 20);
  CHECK_THAT(user.said, contains("left out"));
  CHECK(
      user.init(traffic + Arguments{"--alias", "other=Brazil,XX=de,T1=DE"}).region("brazil").rps ==
      15);
  CHECK_THAT(user.said, !contains("no country"));
  CHECK_THAT(user.refusal(traffic + Arguments{"--alias", "Rest=US"}), contains("names no label"));
  CHECK_THAT(user.refusal(traffic + Arguments{"--alias", "Other=Mars"}), contains("'Other=Mars'"));
}

TEST_CASE("Spreading keeps the total of a period in which no country has traffic") {
  Newcomer user;
  const auto instance = user.init(user.traffic("country,day,night\nUS,30,0\nDE,10,0\nXX,0,8\n"));
  REQUIRE(instance.periods().size() == 2);
  CHECK(instance.periods()[1].demand[0].rps == 6);
  CHECK(instance.periods()[1].demand[1].rps == 2);
}

TEST_CASE("Continents, states and cities are not taken for the countries that they resemble") {
  const Newcomer user;
  CHECK_THAT(user.refusal(user.traffic("region,rps\nNA,50\nEU,20\nAS,20\nSA,10\n")),
             contains("look like continents"));
  CHECK_THAT(user.refusal(user.traffic("region,rps\nCA,900\nIL,40\nGA,30\nTX,9\nNY,8\nFL,7\n")),
             contains("does not look like traffic by country"));
  CHECK_THAT(user.refusal(user.traffic("region,rps\nBoston,9\nSingapore,1\n")),
             contains("'Boston' (90.0%)"));
  CHECK_THAT(user.refusal(user.traffic("country,rps\nUS,0\n")), contains("no traffic"));
}

TEST_CASE("Too many periods merge into runs that keep each country's peak") {
  Newcomer user;
  const auto instance = user.init(user.traffic("country,a,b,c,d,e\nUS,1,9,4,3,7\nDE,5,2,1,6,2\n") +
                                  Arguments{"--max-periods", "3"});
  std::vector<double> rates;
  for (const auto& period : instance.periods()) {
    rates.insert(rates.end(), {period.demand[0].rps, period.demand[1].rps});
  }
  CHECK(rates == std::vector<double>{9, 5, 4, 6, 7, 2});
  CHECK_THAT(user.said, contains("5 periods are merged into 3"));
}

TEST_CASE("Counts become rates, and an hour that a log leaves out had no requests") {
  Newcomer user;
  const auto hourly =
      user.init(user.traffic("time,country,requests\n2026-03-02 09:00,US,7200\n"
                             "2026-03-02 09:00,FJ,360\n2026-03-02 10:00,US,3600\n"));
  REQUIRE(hourly.periods().size() == 2);
  CHECK(hourly.periods()[1].demand[0].rps == 1);
  CHECK(hourly.periods()[1].demand[1].rps == 0);
  CHECK_THAT(user.said, contains("1 absent count"));
  CHECK(user.init(user.traffic("Country,Requests\nPeru,604800\n") +
                  Arguments{"--counts-per", "7 days"})
            .region("peru")
            .rps == 1);
}

TEST_CASE("Bare whole numbers are counts where as rates they would be absurd, with a warning") {
  Newcomer user;
  const auto table = [&](const std::string& number) {
    return user.traffic("Time,Peru,Chile\n2026-03-02 09:00," + number + ",7200\n2026-03-02 10:00," +
                        number + ",3600\n");
  };
  CHECK(user.init(table("36000000")).region("chile").rps == 2);
  CHECK_THAT(user.said, contains("read as counts for each period"));
  CHECK(user.init(table("36000000") + Arguments{"--counts-per", "second"}).region("chile").rps ==
        7200);
  CHECK(user.init(table("9000")).region("chile").rps == 7200);
  CHECK_THAT(user.said, contains("--counts-per period"));
}

TEST_CASE("A Prometheus response gives a period for each time") {
  Newcomer user;
  const std::string response = user.file("range.json", R"({"status": "success", "data":
    {"resultType": "matrix", "result": [
      {"metric": {"geo": "fr"}, "values": [[1767225600, "12.5"], [1767229200, "10"]]},
      {"metric": {"geo": "jp"}, "values": [[1767225600, "30"], [1767229200, "20"]]}]}})");
  const auto instance = user.init({"--traffic", response, "--label", "geo"});
  REQUIRE(instance.periods().size() == 2);
  CHECK(instance.region("france").rps == 12.5);
  CHECK(instance.periods()[1].demand[0].rps == 20);
}

TEST_CASE("Beside other countries, a column ID is Indonesia") {
  Newcomer user;
  const auto instance =
      user.init({"--providers", "aws", "--traffic", sample("indonesia/traffic.csv")});
  CHECK(instance.regions().size() == 3);
  CHECK(instance.region("indonesia").rps == 1000);
}

} // namespace init_test

// One instance, stated at random in other scales, units, zones, layouts and further dimensions.
#include <array>
#include <cmath>

#include "gwplace/io/detail/meaning/times.hpp"
#include "gwplace/placers/search_placer.hpp"
#include "io/folders.hpp"

namespace io_test {
namespace {

constexpr int hours = 5;
constexpr std::array<const char*, 2> region_ids{"lyon", "oslo"};
constexpr std::array<std::array<double, hours>, 2> true_rates{
    {{800, 2400, 4000, 1600, 400}, {2000, 400, 1200, 2800, 800}}};

/// Words, and what they make of a number. Those with a `cause` must be refused with it.
struct Saying {
  std::string words;
  double factor = 1;
  std::string cause = {};
};

class Restater {
public:
  explicit Restater(unsigned seed) : random_(seed) {}

  Texts causes; ///< For which the files may be refused.

  Files files() {
    return {{"clusters.csv", clusters()},
            {"regions.csv", "id,sla_ms\nlyon,50\noslo,50\n"},
            {"latency.csv", latency()},
            {"demand.csv", demand()}};
  }

private:
  std::size_t below(std::size_t count) { return random_() % count; }

  Saying any(const std::vector<Saying>& choices) {
    const Saying& saying = choices[below(choices.size())];
    if (!saying.cause.empty()) {
      causes.push_back(saying.cause);
    }
    return saying;
  }

  static std::string number(double value) { return detail::number_text(value, 12); }
  static std::string quoted(const std::string& text) { return "\"" + text + "\""; }

  std::string clusters() {
    const Saying unit = any({{"USD"},
                             {"JPY per month"},
                             {"cents", 100},
                             {"EUR cents per hour", 100.0 / 730},
                             {"thousands of CAD", 1e-3},
                             {"kEUR per year", 12e-3},
                             {"$'000", 1e-3},
                             {"pence", 100},
                             {"USD/day", 24.0 / 730},
                             {"USD per vCPU", 0.25, "vCPU"}});
    const std::size_t place = below(3);
    const std::string suffix = place == 1 ? " (" + unit.words + ")" : "";
    std::string text = place == 0 ? "Prices in " + unit.words + "\n" : "";
    text += "id,fixed_cost" + suffix + ",replica_cost" + suffix + ",replica_rps,max_replicas" +
            (place == 2 ? ",price_unit\n" : "\n");
    const auto row = [&](const std::string& id, double fixed, double replica) {
      return id + "," + number(fixed * unit.factor) + "," + number(replica * unit.factor) +
             ",1000,20" + (place == 2 ? "," + unit.words : "") + "\n";
    };
    return text + row("east", 70, 250) + row("west", 60, 200);
  }

  std::string latency() {
    const Saying unit = any({{"RTT (ms)"},
                             {"Latency in seconds", 1e-3},
                             {"rtt_us", 1e3},
                             {"One-way latency (ms)", 0.5},
                             {"one way delay in microseconds", 500},
                             {"oneway_ms", 0.5},
                             {"RTT (ms)"},
                             {"distance (miles)", 1, "miles"}});
    const std::string far =
        any({{number(70 * unit.factor)}, {"-1"}, {"timeout"}, {"Unavailable"}}).words;
    const auto ms = [&](double value) { return number(value * unit.factor); };
    const std::string rows =
        ",east,west\nlyon," + ms(10) + "," + far + "\noslo," + ms(40) + "," + ms(30) + "\n";
    switch (below(4)) {
    case 0: return unit.words + rows;
    case 1: return unit.words + "\nregion" + rows;
    case 2:
      return unit.words + "\ncluster,lyon,oslo\neast," + ms(10) + "," + ms(40) + "\nwest," + far +
             "," + ms(30) + "\n";
    default:
      return "src,dst," + unit.words + "\nlyon,west," + far + "\nlyon,east," + ms(10) +
             "\noslo,east," + ms(40) + "\noslo,west," + ms(30) + "\n";
    }
  }

  /// From 23:00 UTC on the night in which Europe's clocks go back.
  static std::string time_text(int hour, const Saying& zone, std::size_t form, int late) {
    const double offset = zone.words == " Europe/Paris" ? (hour < 2 ? 2 : 1) : zone.factor;
    const double instant = 1792882800 + 3600.0 * hour + late;
    const std::string iso = detail::utc_text(instant + 3600 * offset);
    const std::string date = iso.substr(0, 10);
    const std::string clock = iso.substr(11, 8);
    return form == 0   ? date + " " + clock + zone.words
           : form == 1 ? iso.substr(8, 2) + " Oct 2026 " + clock + zone.words
           : form == 2 ? number(instant)
           : form == 3 ? replaced(date, "-", "") + replaced(clock, ":", "")
                       : replaced(date, "-", ",") + "," + replaced(clock, ":", ",");
  }

  std::string demand() {
    const Saying unit = any({{"requests per second"},
                             {"requests/min", 60},
                             {"requests per hour", 3600},
                             {"rpm", 60},
                             {"rps"},
                             {"traffic (Gbps)", 1, "Gbps"}});
    const Saying scale = any({{""},
                              {" (thousands)", 1e-3},
                              {" ('000)", 1e-3},
                              {" x1000", 1e-3},
                              {" in 1,000s", 1e-3},
                              {" (M)", 1e-6},
                              {" in millions", 1e-6},
                              {" (k)", 1e-3}});
    const std::vector<Saying> zones{
        {"Z", 0},           {" JST", 9},          {"-05:00", -5},
        {" GMT+5:30", 5.5}, {" Europe/Paris", 0}, {" America/New_York", -4}};
    const std::size_t layout = below(3); // Long, a row a time, a row a region.
    const std::size_t form = below(layout == 2 ? 4 : 5);
    const Saying zone = any(zones);
    const Saying other = layout == 0 && form < 2 ? any(zones) : zone;
    const int late = layout == 0 && below(2) == 0 ? 7 : 0;
    const Texts devices = below(2) == 0 ? Texts{""} : Texts{",phone", ",desktop"};
    const std::string device = devices.size() > 1 ? ",device" : "";
    const std::string times = form == 4 ? "year,month,day,hour,minute,second" : "time";
    const bool counts = layout == 0 && unit.factor == 3600 && below(2) == 0;
    const std::string heading = quoted((counts ? "requests" : unit.words) + scale.words);
    const auto value = [&](std::size_t i, int hour) {
      const double share =
          true_rates[i][static_cast<std::size_t>(hour)] / static_cast<double>(devices.size());
      return "," + number(share * unit.factor * scale.factor);
    };
    std::string text =
        form > 2 ? "Time zone: " + (zone.words[0] == '-' ? "UTC" + zone.words : zone.words) + "\n"
                 : "";
    if (layout == 0) {
      text += times + ",region" + device + "," + heading + "\n";
    } else {
      text += heading + "\n" + (layout == 1 ? times + device + ",lyon,oslo" : "region" + device);
      for (int hour = 0; layout == 2 && hour < hours; ++hour) {
        text += "," + time_text(hour, zone, form, 0);
      }
      text += "\n";
    }
    for (const std::string& part : devices) {
      for (int hour = 0; hour < hours && layout < 2; ++hour) {
        const std::string time = time_text(hour, zone, form, 0);
        text.append(time).append(layout == 0 ? ",lyon" : "").append(part).append(value(0, hour));
        if (layout == 0) {
          text.append("\n").append(time_text(hour, other, form, late)).append(",oslo").append(part);
        }
        text.append(value(1, hour)).append("\n");
      }
      for (std::size_t i = 0; i < 2 && layout == 2; ++i) {
        text += region_ids[i] + part;
        for (int hour = 0; hour < hours; ++hour) {
          text += value(i, hour);
        }
        text += "\n";
      }
    }
    return text;
  }

  std::mt19937 random_;
};

double cost_of(const Instance<>& instance) {
  return SearchPlacer<>{}.solve(instance).plan.value().cost();
}

TEST_CASE("However an instance is stated, it has the same cost, or is refused with the cause") {
  const double expected = cost_of(
      load({{"clusters.csv", "id,fixed_cost,replica_cost,replica_rps,max_replicas\neast,70,250,"
                             "1000,20\nwest,60,200,1000,20\n"},
            {"regions.csv", "id,sla_ms\nlyon,50\noslo,50\n"},
            {"latency.csv", "region,east,west\nlyon,10,70\noslo,40,30\n"},
            {"demand.csv",
             "region,a,b,c,d,e\nlyon,800,2400,4000,1600,400\noslo,2000,400,1200,2800,800\n"}})
          .instance);
  int read = 0;
  for (unsigned seed = 0; seed < 300; ++seed) {
    Restater restater(seed);
    const Files files = restater.files();
    const std::string refused = refusal(files);
    CAPTURE(seed, files.at("clusters.csv"), files.at("latency.csv"), files.at("demand.csv"),
            refused);
    CHECK(refused.empty() == restater.causes.empty());
    if (!refused.empty()) {
      CHECK(detail::any_of(restater.causes, [&](const std::string& cause) {
        return refused.find("'" + cause + "'") != std::string::npos;
      }));
      continue;
    }
    ++read;
    const Instance<> instance = load(files).instance;
    CHECK(cost_of(instance) == Approx(expected).epsilon(1e-9));
    REQUIRE(instance.periods().size() == hours);
    for (std::size_t p = 0; p < hours; ++p) {
      for (std::size_t i = 0; i < region_ids.size(); ++i) {
        CHECK(instance.periods()[p].demand.at(i).rps == Approx(true_rates[i][p]));
      }
      const double start = detail::parse_time(instance.periods()[p].name).value().seconds;
      CHECK(std::abs(start - (1792882800 + 3600.0 * static_cast<double>(p))) <= 7);
    }
  }
  CHECK(read > 150);
}

} // namespace
} // namespace io_test

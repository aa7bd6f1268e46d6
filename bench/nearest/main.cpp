// The targets of nearest routing, on one thread. It needs GWPLACE_DATA_DIR.
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <exception>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <stop_token>
#include <string>
#include <vector>

#include <CLI/CLI.hpp>

#include "gwplace/io/csv.hpp"
#include "gwplace/milp_solver.hpp"
#include "gwplace/search_placer.hpp"
#include "instances.hpp"

namespace {

using namespace gwplace;

double processor_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

/// Its `solve_seconds` are the processor's, and so is the limit: a busy machine changes nothing.
template <template <class> class Solver = MilpSolver>
Result<> solve_for(const Instance<>& instance, double seconds, std::uint64_t seed = 0) {
  const double start = processor_seconds();
  std::stop_source stop;
  const auto watch = [&](const Progress&) {
    if (processor_seconds() - start > seconds) {
      stop.request_stop();
    }
  };
  Result<> result =
      Solver<Instance<>>({.seed = seed, .stop_token = stop.get_token(), .on_progress = watch})
          .solve(instance);
  result.solve_seconds = processor_seconds() - start;
  return result;
}

double cost_of(const Result<>& result) { return result.plan ? result.plan->cost() : HUGE_VAL; }

struct Bench {
  std::filesystem::path folder;
  std::uint64_t seeds = 1;
  int missed = 0;

  [[nodiscard]] Instance<> read(const std::string& name, double margin_ms = 0) const {
    return read_csv_instance(folder / name)
        .instance.with_routing(Routing::nearest)
        .with_setting(&Settings<>::nearest_margin_ms, margin_ms);
  }

  void print(const std::string& name, const Result<>& result, const char* measure, double value,
             double target) {
    const bool met = value <= target;
    missed += met ? 0 : 1;
    std::printf("%-40s %-10s %10.2f  gap %5.2f%% %7.3f s   %-9s %7.3f <= %-5g%s\n", name.c_str(),
                std::string(to_string(result.status)).c_str(), cost_of(result),
                100 * result.gap().value_or(1), result.solve_seconds, measure, value, target,
                met ? "" : " MISSED");
  }

  static std::string title(const std::string& name, double margin_ms) {
    return name + ", margin " + std::to_string(static_cast<int>(margin_ms));
  }

  void run_proofs() {
    for (const auto& [size, target] : {std::pair(10U, 0.1), std::pair(30U, 10.0)}) {
      for (const char* name :
           {"countries-flat", "countries-day", "countries-week", "countries-provider"}) {
        for (std::uint64_t seed = 0; seed < 2 * seeds; ++seed) {
          const double margin_ms = seed % 2 == 0 ? 0 : 5;
          const auto result = solve_for(
              bench::redrawn(read(name, margin_ms), seed, size, size == 10 ? 60 : 30), 3 * target);
          print(std::to_string(size) + " of " + title(name, margin_ms), result, "seconds",
                result.stop_reason == StopReason::completed ? result.solve_seconds : HUGE_VAL,
                target);
        }
      }
    }
  }

  template <class Visit> void for_each_row(Visit visit) const {
    std::ifstream in(folder / "nearest.csv");
    std::string line;
    for (std::getline(in, line); std::getline(in, line);) {
      std::istringstream cells(line);
      std::string name;
      double margin_ms = 0;
      double best = 0;
      std::getline(cells, name, ',') >> margin_ms;
      cells.ignore() >> best;
      visit(title(name, margin_ms), read(name, margin_ms), best);
    }
  }

  void print_excess(const std::string& name, const Result<>& result, double best) {
    print(name, result, "% above", 100 * (cost_of(result) / best - 1), 0.3);
  }

  void run_group(const std::string& group) {
    std::printf("%s\n", group.c_str());
    std::uint64_t row = 0;
    if (group == "proofs") {
      run_proofs();
    } else if (group == "bound") {
      const auto result = solve_for(read("countries-flat"), 30);
      print("countries-flat", result, "% gap", 100 * result.gap().value_or(1), 5);
    } else if (group == "cities") {
      const auto result = solve_for(read("cities-day"), 2.5);
      print("cities-day", result, "seconds", result.ok() ? result.solve_seconds : HUGE_VAL, 3);
    } else {
      for_each_row([&](const std::string& name, const Instance<>& instance, double best) {
        for (std::uint64_t seed = 0; seed < seeds; ++seed) {
          if (group == "redrawn") {
            const Instance<> other = bench::redrawn(instance, 100 + row++);
            print_excess(name, solve_for(other, 3), cost_of(solve_for(other, 20, 1)));
          } else {
            print_excess(name,
                         group == "search" ? solve_for<SearchPlacer>(instance, 3, seed)
                                           : solve_for(instance, 3, seed),
                         best);
          }
        }
      });
    }
  }
};

int run(int argc, char** argv) {
  const std::vector<std::string> groups{"proofs", "known", "search", "redrawn", "bound", "cities"};
  std::vector<std::string> chosen = groups;
  Bench bench;
  CLI::App app{"Measures nearest routing against its targets. Exits with 1 if one is missed."};
  app.add_option("groups", chosen, "What to run; by default, everything")
      ->check(CLI::IsMember(groups));
  app.add_option("--seeds", bench.seeds, "Repeats of each row (1)")->check(CLI::PositiveNumber);
  CLI11_PARSE(app, argc, argv);
  const char* const data = std::getenv("GWPLACE_DATA_DIR");
  if (data == nullptr || *data == '\0') {
    std::printf("skipped, since GWPLACE_DATA_DIR is not set\n");
    return 0;
  }
  bench.folder = std::filesystem::path(data) / "instances";
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  for (const std::string& group : chosen) {
    bench.run_group(group);
  }
  return bench.missed == 0 ? 0 : 1;
}

} // namespace

int main(int argc, char** argv) {
  try {
    return run(argc, argv);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "bench_nearest: %s\n", error.what());
    return 2;
  }
}

// Times single-source solves on one thread, in processor seconds. Mid-size instances are in
// bench/midsize. All groups but `cases` need GWPLACE_DATA_DIR.
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <exception>
#include <filesystem>
#include <optional>
#include <stop_token>
#include <string>
#include <utility>
#include <vector>

#include <CLI/CLI.hpp>

#include "gwplace/io/json.hpp"
#include "gwplace/milp_solver.hpp"
#include "gwplace/search_placer.hpp"
#include "support/published.hpp"

namespace {

using namespace gwplace;

double processor_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

struct Bench {
  double seconds = 10;
  bool search = false;
  int wrong = 0;

  /// The limit is on processor time, so that a busy machine does not change the outcome.
  void run(const std::string& name, const Instance<>& instance, std::optional<double> optimum,
           double gap = 0) {
    const double start = processor_seconds();
    std::stop_source stop;
    const auto watch = [&](const Progress&) {
      if (processor_seconds() - start > seconds) {
        stop.request_stop();
      }
    };
    const std::stop_token token = stop.get_token();
    const Result<> result =
        search
            ? SearchPlacer<>{{.stop_token = token, .on_progress = watch}}.solve(instance)
            : MilpSolver<>{{.gap = gap, .stop_token = token, .on_progress = watch}}.solve(instance);
    const double used = processor_seconds() - start;
    const double cost = result.plan ? result.plan->cost() : HUGE_VAL;
    // Published optima have two decimals.
    const bool refuted =
        optimum && (result.status == Status::infeasible || result.lower_bound > *optimum + 0.01 ||
                    cost < *optimum - 0.01);
    wrong += refuted ? 1 : 0;
    std::printf("%-26s %-10s %14.2f %8.4f%% %9zu %8.3f%s\n", name.c_str(),
                std::string(to_string(result.status)).c_str(), cost,
                100 * result.gap().value_or(HUGE_VAL), result.statistics.nodes, used,
                refuted ? "  WRONG" : "");
  }

  void run_cases() {
    const std::filesystem::path folder = GWPLACE_CASES_DIR;
    for (const auto& [name, optimum] :
         {std::pair("single-source-cluster", 1827.65), std::pair("single-source-floor", 13542.39),
          std::pair("single-source-floor-2", 3295.57),
          std::pair("single-source-provider", 14159.27)}) {
      run(name, read_instance(folder / (std::string(name) + ".json")).instance, optimum);
    }
  }

  void run_fleets(const std::filesystem::path& data) {
    for (const char* name :
         {"measured-loose", "measured-tight", "measured-mixed", "world-200-loose",
          "world-200-tight", "world-1000-loose", "world-5000"}) {
      const Instance<> instance = support::suite_instance(data, name);
      run(name, instance.with_setting(&Settings<>::single_source, true), std::nullopt, 0.001);
    }
  }

  void run_group(const std::string& group) {
    const char* const data = std::getenv("GWPLACE_DATA_DIR");
    if (group == "cases") {
      run_cases();
    } else if (data == nullptr || *data == '\0') {
      std::printf("%s: skipped, since GWPLACE_DATA_DIR is not set\n", group.c_str());
    } else if (group == "fleets") {
      run_fleets(data);
    } else {
      for (const support::Published& problem :
           group == "holmberg" ? support::holmberg(data)
                               : support::published(data, "single-source", group == "capa")) {
        run(problem.name(), problem.instance(), problem.optimum);
      }
    }
  }
};

int run(int argc, char** argv) {
  const std::vector<std::string> groups{"cases", "holmberg", "cap", "capa", "fleets"};
  std::vector<std::string> chosen = groups;
  Bench bench;
  CLI::App app{"Times single-source solves; `fleets` stop at a gap of 0.1%. Exits with 1 if an "
               "answer is wrong."};
  app.add_option("groups", chosen, "What to run; by default, everything")
      ->check(CLI::IsMember(groups));
  app.add_option("--seconds", bench.seconds, "The limit for each solve (10)")
      ->check(CLI::PositiveNumber);
  app.add_flag("--search", bench.search, "Run SearchPlacer in place of the exact solver");
  CLI11_PARSE(app, argc, argv);
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  std::printf("%-26s %-10s %14s %9s %9s %8s\n", "instance", "status", "cost", "gap", "nodes",
              "seconds");
  for (const std::string& group : chosen) {
    bench.run_group(group);
  }
  return bench.wrong == 0 ? 0 : 1;
}

} // namespace

int main(int argc, char** argv) {
  try {
    return run(argc, argv);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "bench_single_source: %s\n", error.what());
    return 2;
  }
}

// Records the status, cost, nodes and processor time of every method, for compare.py. It is built
// against earlier revisions too.
//
// Without an argument it lists the instances. Else it solves those whose names are on its input,
// a line each, so that two builds can take turns.
#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <exception>
#include <filesystem>
#include <functional>
#include <iostream>
#include <map>
#include <string>
#include <vector>

#include "gwplace/io/json.hpp"
#include "gwplace/milp_solver.hpp"
#include "midsize/instances.hpp"
#include "suite/operating.hpp"
#include "support/published.hpp"

namespace {

using namespace gwplace;

struct Job {
  std::function<Instance<>()> make;
  double gap = 0;
  Backend backend = Backend::automatic;
};

/// By `family/instance`.
using Jobs = std::map<std::string, Job>;

void add_drawn(Jobs& jobs) {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    for (std::size_t g = 0; g < midsize::group_names.size(); ++g) {
      const auto group = static_cast<midsize::Group>(g);
      const std::string family = group == midsize::Group::single_source ? "mid-single/" : "mid/";
      jobs[family + midsize::name_of(group) + "-" + std::to_string(seed)] = {
          [=] { return midsize::draw_case(group, seed).instance; }};
    }
    jobs["on-cbc/" + std::to_string(seed)] = {
        [=] { return midsize::draw_case(midsize::Group::plain, seed).instance; }, 0, Backend::cbc};
  }
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    const Instance<> mix = textbook::operating_combination(seed);
    const Settings<>& settings = mix.settings();
    const std::string family = std::string("mix") + (settings.single_source ? "-single" : "") +
                               (settings.routing == Routing::steady ? "-steady" : "") +
                               (settings.autoscale ? "-scaled/" : "/");
    jobs[family + std::to_string(seed)] = {[=] { return Instance<>(mix); }};
  }
  for (const auto& file : std::filesystem::directory_iterator(GWPLACE_CASES_DIR)) {
    jobs["cases/" + file.path().stem().string()] = {
        [=] { return read_instance(file.path()).instance; }};
  }
}

void add_from_data(const std::filesystem::path& data, Jobs& jobs) {
  const auto add = [&](const std::string& family, const std::string& name, double gap,
                       suite::Change change = nullptr) {
    const auto make = [=] {
      const Instance<> instance = support::suite_instance(data, name);
      return change != nullptr ? change(instance) : instance;
    };
    jobs[family + "/" + name] = {make, gap};
  };
  for (int k = 1; k <= 20; ++k) {
    add("small", (k < 10 ? "small-0" : "small-") + std::to_string(k), 0);
  }
  for (const char* name :
       {"measured-loose", "measured-tight", "measured-mixed", "world-200-loose", "world-200-tight",
        "world-200-mixed", "world-1000-loose", "world-1000-tight", "world-5000", "countries-flat",
        "countries-day", "countries-week", "countries-provider", "cities-survive"}) {
    add("fleets", name, 0);
  }
  for (const char* name : {"measured-loose", "measured-tight", "world-200-loose", "world-200-tight",
                           "world-1000-loose", "world-5000"}) {
    add("fleets-single", name, 0.001, [](const Instance<>& instance) {
      return instance.with_setting(&Settings<>::single_source, true);
    });
  }
  add("fleets-steady", "countries-flat", 0.025, suite::steadied);
  add("fleets-steady", "countries-day", 0.05, suite::steadied);
  add("fleets-scaled", "countries-day", 0.01, suite::autoscaled);
  const auto add_published = [&](const std::string& family, const auto& problems) {
    for (const support::Published& problem : problems) {
      jobs[family + "/" + problem.name()] = {[=] { return problem.instance(); }};
    }
  };
  for (const char* variant : {"weighted-set-cover", "split", "single-source"}) {
    add_published(variant, support::published(data, variant));
  }
  add_published("holmberg", support::holmberg(data));
}

/// A short solve is repeated, and gives its least time.
void record(const Job& job, Seconds limit) {
  const Instance<> instance = job.make();
  const MilpSolver<> solver{{.time_limit = limit, .gap = job.gap, .backend = job.backend}};
  Result<> result;
  double least = limit.count();
  for (double total = 0; total < 0.03;) {
    const std::clock_t start = std::clock();
    result = solver.solve(instance);
    const double seconds = static_cast<double>(std::clock() - start + 1) / CLOCKS_PER_SEC;
    least = std::min(least, seconds);
    total += seconds;
  }
  std::printf("%s %s %.17g %zu %.6f\n", std::string(to_string(result.status)).c_str(),
              std::string(to_string(result.stop_reason)).c_str(),
              result.plan ? result.plan->cost() : 0, result.statistics.nodes, least);
  std::fflush(stdout);
}

void run(bool solves) {
  Jobs jobs;
  add_drawn(jobs);
  if (const char* const data = std::getenv("GWPLACE_DATA_DIR"); data != nullptr && *data != '\0') {
    add_from_data(data, jobs);
  }
  if (!solves) {
    for (const auto& job : jobs) {
      std::puts(job.first.c_str());
    }
  }
  for (std::string name; solves && std::getline(std::cin, name);) {
    record(jobs.at(name), Seconds{name.starts_with("mi") ? 1.5 : 20});
  }
}

} // namespace

int main(int argc, char** /*argv*/) {
  try {
    run(argc > 1);
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "bench_record: %s\n", error.what());
    return 2;
  }
}

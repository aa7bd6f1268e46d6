// Times the placers beside stock CBC and HiGHS in one run. docs/reference/performance.md has the
// figures.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <exception>
#include <filesystem>
#include <fstream>
#include <map>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include <CLI/CLI.hpp>
#include <sys/resource.h>

#include "gwplace/io/lp.hpp"
#include "gwplace/milp_solver.hpp"
#include "gwplace/search_placer.hpp"
#include "operating.hpp"
#include "peers.hpp"
#include "scale.hpp"
#include "steady.hpp"
#include "support/published.hpp"
#include "variants.hpp"

namespace suite {

using namespace gwplace;

double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

double sum(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

double geometric_mean(std::vector<double> values) {
  std::transform(values.begin(), values.end(), values.begin(),
                 [](double v) { return std::log(v); });
  return std::exp(sum(values) / static_cast<double>(values.size()));
}

double cost_of(const Result<>& result) { return result.plan ? result.plan->cost() : std::nan(""); }
double gap_percent(const Result<>& result) { return 100 * result.gap().value_or(std::nan("")); }

/// Short solves are repeated for a quarter of a second, and report their median time.
template <class P> Result<> timed(const P& placer, const Instance<>& instance) {
  Result<> result = placer.solve(instance);
  std::vector<double> seconds{result.solve_seconds};
  while (sum(seconds) < 0.25 && seconds.size() < 201) {
    seconds.push_back(placer.solve(instance).solve_seconds);
  }
  result.solve_seconds = median(seconds);
  return result;
}

Result<> exact(const Instance<>& instance, double seconds = 60, double gap = 0) {
  return timed(MilpSolver<>{{.time_limit = Seconds{seconds}, .gap = gap}}, instance);
}

class Suite {
public:
  Suite(std::filesystem::path data, double peer_seconds, std::uint64_t seed)
      : data_(std::move(data)), peers_(peer_seconds), seed_(seed) {
    std::printf("%s; %g s for each\n", peers_.versions().c_str(), peer_seconds);
  }

  [[nodiscard]] int disagreements() const { return disagreements_; }

  void small() {
    std::vector<std::string> names;
    for (int k = 1; k <= 20; ++k) {
      names.push_back((k < 10 ? "small-0" : "small-") + std::to_string(k));
    }
    race(names);
  }

  void fleets() {
    race({"measured-loose", "measured-tight", "measured-mixed", "world-200-loose",
          "world-200-tight", "world-200-mixed"});
  }

  void large() {
    std::printf("%-17s %10s %9s %9s %9s | %8s %7s | %8s %8s | %8s %9s\n", "instance", "cost",
                "gap 10 s", "gap 60 s", "seconds", "search", "over", "CBC gap", "HiGHS",
                "1 s limit", "gap");
    for (const char* name : {"world-1000-loose", "world-1000-tight", "world-5000", "edge-5000"}) {
      const Instance<> instance = load(name);
      const Result<> soon = exact(instance, 10);
      const Result<> best = soon.status == Status::optimal ? soon : exact(instance);
      const Result<> search = timed(SearchPlacer<>{}, instance);
      const Result<> rushed = exact(instance, 1);
      const auto [cbc, highs] = run_peers(instance, best);
      std::printf("%-17s %10.2f %8.3f%% %8.3f%% %9.3f | %7.3fs %6.3f%% | %7.2f%% %7.2f%% | %8.3fs "
                  "%8.3f%%\n",
                  name, cost_of(best), gap_percent(soon), gap_percent(best), best.solve_seconds,
                  search.solve_seconds, 100 * (cost_of(search) / cost_of(best) - 1), gap_of(cbc),
                  gap_of(highs), rushed.solve_seconds, gap_percent(rushed));
    }
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    std::printf("peak memory of this process: %ld MB\n", usage.ru_maxrss / 1024);
  }

  void features() {
    const Instance<> plain = load("measured-loose");
    std::printf("%-32s %10s %9s %9s %9s\n", "measured-loose", "cost", "to 1%", "to proof", "gap");
    for (const auto& [name, instance] : std::vector<std::pair<const char*, Instance<>>>{
             {"plain", plain},
             {"survive cluster", plain.with_survival(Survive::cluster)},
             {"24 periods", hourly(plain)},
             {"single source", plain.with_setting(&Settings<>::single_source, true)}}) {
      const Result<> best = exact(instance);
      std::printf("%-32s %10.2f %8.3fs %8.3fs %8.3f%%\n", name, cost_of(best),
                  exact(instance, 60, 0.01).solve_seconds, best.solve_seconds, gap_percent(best));
    }
  }

  void published() {
    for (const char* variant : {"weighted-set-cover", "lscp", "split", "single-source"}) {
      std::vector<double> seconds;
      int right = 0;
      for (const support::Published& problem : support::published(data_, variant)) {
        const Result<> result = exact(problem.instance());
        seconds.push_back(result.solve_seconds);
        right += problem.optimum ? result.status == Status::optimal &&
                                       std::abs(cost_of(result) - *problem.optimum) <= 0.01
                                 : result.status == Status::infeasible;
      }
      disagreements_ += static_cast<int>(seconds.size()) - right;
      std::printf("%-20s %d of %zu proved at the published answer, %.3f s in all\n", variant, right,
                  seconds.size(), sum(seconds));
    }
    for (const bool strong : {false, true}) {
      double seconds = 0;
      for (const support::Published& problem : support::published(data_, "split")) {
        std::ofstream out(peers_.file("lp"));
        write_textbook_model(out, problem.instance(), strong);
        out.close();
        seconds += peers_.cbc(peers_.file("lp")).seconds;
      }
      std::printf("stock CBC on the %s textbook model of split: %.3f s in all\n",
                  strong ? "strong" : "weak", seconds);
    }
  }

  void steady() { disagreements_ += race_steady(data_, seed_); }

  void operating() { disagreements_ += race_operating(data_, seed_); }

  void proofs() { time_small_proofs(seed_); }

  void scenarios() {
    time_scenarios([&](const std::string& name) { return load(name); });
  }

  void cases() {
    disagreements_ += time_hard_cases(GWPLACE_SUITE_DIR "/../../tests/placers/cases");
  }

  void threads() { time_threads(load("edge-5000")); }

  void moves() { disagreements_ += time_fleet_state(load("world-1000-tight")); }

  void capa() {
    for (const char* variant : {"split", "single-source"}) {
      for (const support::Published& problem : support::published(data_, variant, true)) {
        const Result<> result = exact(problem.instance());
        std::printf("%-20s %-14s %8.3f s, gap %.4f%%, %.4f%% over the published answer\n",
                    problem.name().c_str(), variant, result.solve_seconds, gap_percent(result),
                    100 * (cost_of(result) / problem.optimum.value_or(0) - 1));
      }
    }
  }

private:
  [[nodiscard]] Instance<> load(const std::string& name) const {
    const Instance<> instance = support::suite_instance(data_, name);
    return seed_ == 0 ? instance : redrawn(instance, seed_ + std::hash<std::string>{}(name));
  }

  static double gap_of(const PeerRun& run) {
    return run.proved ? 0 : 100 * (1 - run.bound.value_or(0) / run.cost.value_or(std::nan("")));
  }

  /// Each side's cost must respect the other's bound.
  std::pair<PeerRun, PeerRun> run_peers(const Instance<>& instance, const Result<>& ours) {
    std::ofstream out(peers_.file("mps"));
    write_mps(out, instance);
    out.close();
    const std::pair runs{peers_.cbc(peers_.file("mps")), peers_.highs(peers_.file("mps"))};
    for (const PeerRun& run : {runs.first, runs.second}) {
      const double bound = (run.proved ? run.cost : run.bound).value_or(0);
      if (run.cost.value_or(ours.lower_bound) < ours.lower_bound - 0.005 ||
          cost_of(ours) < bound - 0.005) {
        std::printf("DISAGREES with a peer: its cost is %.2f, its bound %.2f\n",
                    run.cost.value_or(0), bound);
        ++disagreements_;
      }
    }
    return runs;
  }

  void race(const std::vector<std::string>& names) {
    std::printf("%-16s %9s %9s | %8s %8s %9s %9s | %9s %7s | %10s\n", "instance", "cost",
                "exact ms", "CBC s", "HiGHS s", "x CBC", "x HiGHS", "search ms", "over",
                "on CBC ms");
    std::map<std::string, std::vector<double>> all;
    for (const std::string& name : names) {
      const Instance<> instance = load(name);
      const Result<> best = exact(instance);
      const Result<> search = timed(SearchPlacer<>{}, instance);
      const Result<> second =
          timed(MilpSolver<>{{.time_limit = Seconds{10}, .backend = Backend::cbc}}, instance);
      const auto [cbc, highs] = run_peers(instance, best);
      disagreements_ += best.status != Status::optimal ||
                        second.lower_bound > cost_of(best) + 0.005 ||
                        cost_of(second) < cost_of(best) - 0.005;
      all["exact"].push_back(1e3 * best.solve_seconds);
      all["search"].push_back(1e3 * search.solve_seconds);
      all["cbc"].push_back(cbc.seconds / best.solve_seconds);
      all["highs"].push_back(highs.seconds / best.solve_seconds);
      all["search/cbc"].push_back(cbc.seconds / search.solve_seconds);
      all["over"].push_back(100 * (cost_of(search) / cost_of(best) - 1));
      all["second"].push_back(second.solve_seconds / best.solve_seconds);
      std::printf("%-16s %9.2f %9.3f | %7.2f%c %7.2f%c %9.0f %9.0f | %9.3f %6.3f%% | %9.1f%c\n",
                  name.c_str(), cost_of(best), all["exact"].back(), cbc.seconds,
                  cbc.proved ? ' ' : '*', highs.seconds, highs.proved ? ' ' : '*',
                  all["cbc"].back(), all["highs"].back(), all["search"].back(), all["over"].back(),
                  1e3 * second.solve_seconds, second.status == Status::optimal ? ' ' : '*');
    }
    const auto least = [&](const char* key) {
      return *std::min_element(all[key].begin(), all[key].end());
    };
    std::printf("* unproved at the limit\n"
                "exact: median %.3f ms, %.3f ms in all; against CBC median %.0fx, least %.0fx; "
                "against HiGHS geometric mean %.0fx; against Backend::cbc geometric mean %.0fx\n"
                "search: median %.3f ms, %.3f ms in all; mean %.3f%% over the optimum; against CBC "
                "least %.0fx\n",
                median(all["exact"]), sum(all["exact"]), median(all["cbc"]), least("cbc"),
                geometric_mean(all["highs"]), geometric_mean(all["second"]), median(all["search"]),
                sum(all["search"]), sum(all["over"]) / static_cast<double>(names.size()),
                least("search/cbc"));
  }

  std::filesystem::path data_;
  Peers peers_;
  std::uint64_t seed_;
  int disagreements_ = 0;
};

int run(int argc, char** argv) {
  const std::map<std::string, void (Suite::*)()> groups{
      {"small", &Suite::small},         {"fleets", &Suite::fleets},
      {"large", &Suite::large},         {"features", &Suite::features},
      {"published", &Suite::published}, {"capa", &Suite::capa},
      {"steady", &Suite::steady},       {"operating", &Suite::operating},
      {"proofs", &Suite::proofs},       {"scenarios", &Suite::scenarios},
      {"cases", &Suite::cases},         {"threads", &Suite::threads},
      {"moves", &Suite::moves}};
  std::vector<std::string> chosen{"small", "fleets",  "large",     "features", "published",
                                  "capa",  "steady",  "operating", "proofs",   "scenarios",
                                  "cases", "threads", "moves"};
  std::string data;
  double peer_seconds = 60;
  std::uint64_t seed = 0;
  CLI::App app{"Times gwplace beside stock CBC and HiGHS. Exits with 1 if any answers disagree."};
  app.add_option("groups", chosen, "What to run; by default, everything")
      ->check(CLI::IsMember(groups));
  app.add_option("--data", data, "The folder with instances/ and data/")
      ->envname("GWPLACE_DATA_DIR");
  app.add_option("--peer-seconds", peer_seconds, "The limit for each run of a peer (60)")
      ->check(CLI::PositiveNumber);
  app.add_option("--seed", seed, "Redraw the demands, limits and prices of the suite's instances");
  CLI11_PARSE(app, argc, argv);
  if (data.empty()) {
    std::puts("skipped: GWPLACE_DATA_DIR is not set");
    return 0;
  }
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  Suite suite(data, peer_seconds, seed);
  for (const std::string& group : chosen) {
    std::printf("\n== %s\n", group.c_str());
    (suite.*groups.at(group))();
  }
  std::printf("\ndisagreements: %d\n", suite.disagreements());
  return suite.disagreements() == 0 ? 0 : 1;
}

} // namespace suite

int main(int argc, char** argv) {
  try {
    return suite::run(argc, argv);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "bench_suite: %s\n", error.what());
    return 2;
  }
}

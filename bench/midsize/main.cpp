// Holds the exact solver against stock CBC and HiGHS on seeded mid-size instances, and measures
// `SearchPlacer` at the paper's size. docs/internals/method.md, "Mid-size trials", explains the
// columns.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <exception>
#include <fstream>
#include <map>
#include <optional>
#include <sstream>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include <CLI/CLI.hpp>

#include "gwplace/search_placer.hpp"
#include "gwplace/synth/generator.hpp"
#include "highs_program.hpp"
#include "midsize/trial.hpp"

namespace midsize {

struct Options {
  std::uint64_t first = 0;
  std::uint64_t count = 100;
  double seconds = 5;
  double review_seconds = 0.1;
  std::string log;
};

/// What became of one case: a line of the log.
struct Record {
  std::string group;
  std::uint64_t seed = 0;
  bool wrong = false;
  bool proved = false;
  bool has_plan = false;
  int finding = static_cast<int>(Finding::nothing_better);
  bool beaten = false;
  std::size_t nodes = 0;
  double seconds = 0;

  template <class Self, class Visit> static void each(Self& r, Visit visit) {
    visit(r.group, r.seed, r.wrong, r.proved, r.has_plan, r.finding, r.beaten, r.nodes, r.seconds);
  }
};

class Trials {
public:
  explicit Trials(Options options) : options_(std::move(options)) {
    std::ifstream in(options_.log);
    for (std::string line; std::getline(in, line);) {
      std::istringstream cells(line);
      Record record;
      Record::each(record, [&](auto&... field) { (cells >> ... >> field); });
      if (cells) {
        logged_[{record.group, record.seed}] = record;
      }
    }
  }

  /// Prints the group's row, and returns its number of wrong answers.
  std::size_t run(Group group) {
    std::vector<Record> records;
    records.reserve(options_.count);
    for (std::uint64_t seed = options_.first; seed < options_.first + options_.count; ++seed) {
      const auto known = logged_.find({name_of(group), seed});
      records.push_back(known != logged_.end() ? known->second : try_and_log(group, seed));
    }
    const auto count = [&](auto holds) {
      return static_cast<std::size_t>(std::count_if(records.begin(), records.end(), holds));
    };
    const auto found = [&](Finding finding) {
      return count([&](const Record& r) { return r.finding == static_cast<int>(finding); });
    };
    std::sort(records.begin(), records.end(),
              [](const Record& a, const Record& b) { return a.seconds < b.seconds; });
    const std::size_t wrong = count([](const Record& r) { return r.wrong; });
    const auto beaten = static_cast<double>(count([](const Record& r) { return r.beaten; }));
    std::printf("%-14s %6zu %6zu %8zu %8zu | %9zu %9zu %7zu | %7.2f%% | %9.2f %9.1f\n",
                name_of(group).c_str(), records.size(), wrong,
                count([](const Record& r) { return !r.proved; }),
                count([](const Record& r) { return r.proved && !r.has_plan; }),
                found(Finding::confirmed), found(Finding::nothing_better),
                found(Finding::peer_faulty), 100 * beaten / static_cast<double>(records.size()),
                1e3 * records[records.size() / 2].seconds,
                1e3 * records[records.size() * 98 / 100].seconds);
    return wrong;
  }

  static void print_header() {
    std::printf("%-14s %6s %6s %8s %8s | %9s %9s %7s | %8s | %9s %9s\n", "group", "cases", "wrong",
                "unproved", "no plan", "confirmed", "unrefuted", "faulty", "beaten", "median ms",
                "98% ms");
  }

private:
  Record try_and_log(Group group, std::uint64_t seed) {
    Record record{name_of(group), seed};
    const Case drawn = draw_case(group, seed);
    std::string remarks;
    try {
      remarks = try_case(drawn.instance, record);
    } catch (const Error& error) {
      record.wrong = true;
      remarks = std::string(" WRONG: it threw: ") + error.what() + ";";
    }
    if (!remarks.empty()) {
      for (const std::string& trait : drawn.traits) {
        remarks.append(" ").append(trait);
      }
      std::fprintf(stderr, "%s %llu: %zu nodes, %.3f s;%s\n", record.group.c_str(),
                   static_cast<unsigned long long>(seed), record.nodes, record.seconds,
                   remarks.c_str());
    }
    if (!options_.log.empty()) {
      std::ofstream out(options_.log, std::ios::app);
      Record::each(record, [&](const auto&... field) { ((out << field << ' '), ...); });
      if (!(out << '\n' << std::flush)) {
        throw std::runtime_error("cannot write " + options_.log);
      }
    }
    return record;
  }

  /// Returns what is worth a remark.
  std::string try_case(const Instance<>& instance, Record& record) {
    const Claim claim = solve_within(instance, options_.seconds);
    record.proved = claim.proved();
    record.has_plan = claim.cost < no_cost;
    record.nodes = claim.nodes;
    record.seconds = claim.seconds;
    std::string remarks = claim.proved() ? "" : " unproved at " + claim.text() + ";";
    const Claim other = solve_within(shuffled(instance, record.seed),
                                     options_.seconds * (claim.proved() ? 1 : 0.1));
    if (const std::string fault = disagreement(claim, other); !fault.empty()) {
      record.wrong = true;
      remarks += " WRONG: " + fault + ";";
    }
    if (options_.review_seconds == 0) {
      return remarks;
    }
    const CbcProgram cbc(instance);
    const auto [finding, answer] = review(instance, claim, cbc, options_.review_seconds);
    record.finding = static_cast<int>(finding);
    if (finding == Finding::refuted || finding == Finding::peer_faulty) {
      record.wrong = record.wrong || finding == Finding::refuted;
      remarks += (finding == Finding::refuted ? " WRONG: " : " cbc is faulty: ") + claim.text() +
                 " against cbc's " + detail::exact_text(answer.cost) + ";";
    }
    const std::string winner = race(cbc, claim, answer);
    record.beaten = !winner.empty();
    return remarks + winner;
  }

  /// Each peer gets as long as we took, and no cutoff. Says who was faster, if either was.
  std::string race(const CbcProgram& cbc, const Claim& claim, const PeerAnswer& with_cutoff) {
    if (claim.seconds < 0.003) { // Too short for a peer's timer, and for a user to notice.
      return "";
    }
    if (!highs_) {
      highs_.emplace();
    }
    if (const double seconds = highs_->seconds_to_prove(cbc.model(), claim.seconds);
        seconds < claim.seconds) {
      return " HiGHS takes " + std::to_string(seconds) + " s;";
    }
    if (!with_cutoff.finished && options_.review_seconds > 2 * claim.seconds) {
      return ""; // It was slower even with our answer to help it.
    }
    const double overhead = cbc.overhead();
    const PeerAnswer answer = cbc.solve(overhead + claim.seconds);
    const double seconds = answer.seconds - overhead;
    // A false answer wins no race.
    const bool right = answer.cost <= claim.cost * (1 + 1e-6) && answer.finished;
    return right && seconds < claim.seconds ? " cbc takes " + std::to_string(seconds) + " s;" : "";
  }

  Options options_;
  std::map<std::pair<std::string, std::uint64_t>, Record> logged_;
  std::optional<HighsProgram> highs_;
};

/// `SearchPlacer` against the optimum, on distinct instances of the paper's generator.
void measure_search(const Options& options) {
  for (const std::size_t clusters : {10U, 12U, 30U}) {
    double worst = 0;
    std::size_t exact = 0;
    std::vector<double> seconds;
    seconds.reserve(options.count);
    for (std::uint64_t seed = options.first; seconds.size() < options.count; ++seed) {
      const Generated drawn = generate({.clusters = clusters, .seed = seed});
      seed = drawn.seed;
      const double optimum = solve_within(drawn.instance, options.seconds).bound;
      const Result<> result = SearchPlacer<>{}.solve(drawn.instance);
      const double over = (result.plan ? result.plan->cost() : no_cost) / optimum - 1;
      worst = std::max(worst, over);
      exact += over < 1e-9 ? 1U : 0U;
      seconds.push_back(result.solve_seconds);
    }
    std::sort(seconds.begin(), seconds.end());
    std::printf("search, %zu x 10: exact on %zu of %zu, at worst %.3f%% over; median %.3f ms\n",
                clusters, exact, seconds.size(), 100 * worst, 1e3 * seconds[seconds.size() / 2]);
  }
}

int run(int argc, char** argv) {
  std::vector<std::string> parts(group_names.begin(), group_names.end());
  parts.emplace_back("search");
  std::vector<std::string> chosen = parts;
  Options options;
  CLI::App app{"Tries the exact solver on mid-size instances. Exits with 1 if an answer is wrong."};
  app.add_option("groups", chosen, "What to run; by default, everything")
      ->check(CLI::IsMember(parts));
  app.add_option("--first", options.first, "The first seed (0)");
  app.add_option("--count", options.count, "The number of seeds in each group (100)")
      ->check(CLI::PositiveNumber);
  app.add_option("--seconds", options.seconds, "The limit for our own solve (5)")
      ->check(CLI::PositiveNumber);
  app.add_option("--review-seconds", options.review_seconds,
                 "The time that cbc gets to refute an answer (0.1); 0 runs no peer at all")
      ->check(CLI::NonNegativeNumber);
  app.add_option("--log", options.log, "A file that keeps each case, so that a run can be resumed");
  CLI11_PARSE(app, argc, argv);
  if (options.review_seconds > 0 && !CbcProgram::is_installed()) {
    throw std::runtime_error("the `cbc` program is missing; Debian has it in coinor-cbc");
  }
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  Trials trials(options);
  Trials::print_header();
  std::size_t wrong = 0;
  for (const std::string& name : chosen) {
    if (name == "search") {
      measure_search(options);
    } else {
      wrong += trials.run(
          static_cast<Group>(std::find(parts.begin(), parts.end(), name) - parts.begin()));
    }
  }
  return wrong == 0 ? 0 : 1;
}

} // namespace midsize

int main(int argc, char** argv) {
  try {
    return midsize::run(argc, argv);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "bench_midsize: %s\n", error.what());
    return 2;
  }
}

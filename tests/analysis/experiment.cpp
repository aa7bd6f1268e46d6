#include "gwplace/analysis/experiment.hpp"

#include <sstream>
#include <stdexcept>
#include <string>

#include "analysis/common.hpp"
#include "gwplace/greedy_placer.hpp"
#include "gwplace/io/experiment_csv.hpp"

namespace analysis_tests {
namespace {

Instance<> make_tiny(InstanceSize size, std::uint64_t seed) {
  return testing::random_instance(seed, {.max_clusters = static_cast<int>(size.clusters),
                                         .max_regions = static_cast<int>(size.regions)});
}

Experiment run_tiny(int threads) {
  return run_experiment(make_tiny, {{"exact", testing::Oracle{}}, {"greedy", GreedyPlacer<>{}}},
                        {{{3, 3}, {5, 4}}, {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12}, threads});
}

TEST_CASE("the figures of a sample are those of a spreadsheet") {
  const Distribution found = describe(std::vector<double>{9, 2, 4, 4, 5, 4, 5, 7}).value();
  CHECK(found.count == 8);
  CHECK(found.mean == 5);
  CHECK(found.median == 4.5);
  CHECK(found.deviation == Approx(2.138089935));
  CHECK(found.p90 == Approx(7.6));
  CHECK(found.min == 2);
  CHECK(found.max == 9);
  CHECK(describe(std::vector<double>{3})->deviation == 0);
  CHECK_FALSE(describe(std::vector<double>{}));
}

TEST_CASE("each trial holds what the placer gives on that instance, on any number of threads",
          "[threads]") {
  const Experiment one = run_tiny(1);
  const Experiment four = run_tiny(4);
  REQUIRE(one.trials.size() == 48);
  REQUIRE(four.trials.size() == 48);
  CHECK(one.complete);
  double valid = 0;
  double gaps = 0;
  for (std::size_t k = 0; k < 48; ++k) {
    const Trial& trial = one.trials[k];
    CHECK(std::tie(trial.seed, trial.placer, trial.cost, trial.gap) ==
          std::tie(four.trials[k].seed, four.trials[k].placer, four.trials[k].cost,
                   four.trials[k].gap));
    const auto instance = make_tiny(trial.size, trial.seed);
    const auto greedy = GreedyPlacer<>{}.solve(instance);
    if (trial.placer == "exact") {
      CHECK(trial.cost == true_cost(instance));
    } else if (greedy.ok() && k >= 24) {
      const double best = true_cost(instance).value();
      valid += 1;
      gaps += best > 0 ? greedy.plan->cost() / best - 1 : 0;
    }
  }
  REQUIRE(one.summaries.size() == 4);
  CHECK(one.summaries[2].share_proved == 1);
  CHECK(one.summaries[3].share_proved == 0);
  CHECK(one.summaries[3].share_valid == valid / 12);
  CHECK(gaps > 0);
  CHECK(one.summaries[3].gap->mean == Approx(gaps / valid));
}

TEST_CASE("a stopped experiment keeps whole instances only, and says that it is incomplete") {
  std::atomic<int> solves = 0;
  std::stop_source source;
  const Counting placer{&solves, &source, 3};
  const auto found = run_experiment(make_tiny, {{"a", placer}, {"b", placer}},
                                    {{{3, 3}}, {1, 2, 3}, 1, source.get_token()});
  CHECK_FALSE(found.complete);
  CHECK(found.trials.size() == 2);
  CHECK(found.summaries.at(0).trials == 1);
}

TEST_CASE("an experiment refuses two placers of one name, and passes on the maker's exception") {
  CHECK_THROWS_AS(run_experiment(make_tiny, {{"a", Unsure{}}, {"a", Unsure{}}}, {}), InputError);
  CHECK_THROWS_AS(run_experiment(make_tiny, {{"a", Unsure{}}}, {{{0, 0}}, {1, 2}, 2}), InputError);
}

TEST_CASE("the CSV files have a cell for every column, empty where there is no figure") {
  const auto pinned = [](InstanceSize, std::uint64_t) {
    return near_and_far().with_pin("far", Pin::open);
  };
  Experiment found = run_experiment(
      pinned, {{"=mine", testing::Oracle{}}, {"greedy", GreedyPlacer<>{}}}, {{{2, 2}}, {7}});
  found.trials[0].seconds = 0.5;
  found.trials[0].summary->mean_latency_ms = 12;
  found.summaries[0].seconds = describe(std::vector<double>{0.5});
  std::ostringstream trials;
  write_csv_trials(trials, found);
  CHECK_THAT(trials.str(),
             contains("violations,refusal,refuted\n"
                      "2,2,7,'=mine,optimal,completed,560,560,0,true,0.5,2,3,12,15,0,,false\n"
                      "2,2,7,greedy,no_plan,completed,,0,,true,0,,,,,0,\""));
  std::ostringstream summaries;
  write_csv_summaries(summaries, found);
  CHECK_THAT(summaries.str(),
             contains("seconds_min,seconds_max,refuted\n"
                      "2,2,'=mine,1,1,1,560,560,0,560,560,560,0,0,0,0,0,0,0.5,0.5,0,0.5,0.5,0.5,0\n"
                      "2,2,greedy,1,0,0,,,,,,,,,,,,,,,,,,,0\n"));
}

Instance<> always_near_and_far(InstanceSize /*size*/, std::uint64_t /*seed*/) {
  return near_and_far();
}

TEST_CASE("a proof that another placer's plan refutes is marked, and counts for nothing") {
  const auto dear = [](Status status, double bound_share) {
    return [=](const Instance<>& instance) {
      Result<> result = route(instance, Fleet<>{{"near", 4}, {"far", 4}});
      result.status = status;
      result.lower_bound = bound_share * result.plan->cost();
      return result;
    };
  };
  const auto hopeless = [](const Instance<>&) {
    Result<> result;
    result.status = Status::infeasible;
    return result;
  };
  const auto modest = [](const Instance<>& instance) {
    return route(instance, testing::Oracle{}.solve(instance).plan->fleet());
  };
  const Experiment found = run_experiment(always_near_and_far,
                                          {{"boastful", dear(Status::optimal, 1)},
                                           {"hopeless", hopeless},
                                           {"high bound", dear(Status::feasible, 0.99)},
                                           {"honest", dear(Status::feasible, 0)},
                                           {"modest", modest}},
                                          {{{2, 2}}, {1}});
  for (std::size_t k = 0; k < 5; ++k) {
    CAPTURE(found.trials[k].placer);
    CHECK(found.trials[k].refuted == (k < 3));
    CHECK(found.summaries[k].refuted == (k < 3 ? 1 : 0));
    CHECK(found.summaries[k].share_proved == 0);
    CHECK_FALSE(found.trials[k].best_proved);
  }
}

TEST_CASE("an exception says which placer, size and seed, and keeps its type") {
  struct Overheated : std::runtime_error {
    using std::runtime_error::runtime_error;
    int degrees = 90;
  };
  std::string told;
  const auto run_with = [&](auto thrown) {
    const auto failing = [&](const Instance<>&) -> Result<> { throw thrown; }; // NOLINT
    return run_experiment(
        always_near_and_far, {{"fine", testing::Oracle{}}, {"mine", failing}},
        {.sizes = {{2, 3}}, .seeds = {77}, .threads = 2, .on_throw = [&](const std::string& where) {
           told = where;
         }});
  };
  CHECK(support::message_of<Overheated>([&] { (void)run_with(Overheated("too hot")); }) ==
        "placer 'mine' at 2 x 3, seed 77: too hot");
  CHECK(support::message_of<std::out_of_range>([&] { (void)run_with(std::out_of_range("far")); }) ==
        "placer 'mine' at 2 x 3, seed 77: far");
  told.clear();
  CHECK(run_with(UnsupportedError("not today")).trials.at(1).refusal == "not today");
  CHECK(told.empty());
  CHECK_THROWS_AS(run_with(7), int);
  CHECK(told == "placer 'mine' at 2 x 3, seed 77");
}

TEST_CASE("a host's metric is recorded for each plan, and summed up over the valid ones") {
  const auto by_seed = [](InstanceSize, std::uint64_t seed) {
    return near_and_far().with_demand_scale(static_cast<double>(seed) / 2);
  };
  const auto nothing = [](const Instance<>&) { return Result<>{}; };
  const auto scale = [](const Instance<>& instance, const Result<>&) {
    return instance.settings().demand_scale;
  };
  const Experiment found =
      run_experiment(by_seed, {{"exact", testing::Oracle{}}, {"none", nothing}}, {{{2, 2}}, {1, 2}},
                     {{"scale", scale}});
  CHECK(found.trials[2].metrics.at("scale") == 1);
  CHECK(found.trials[3].metrics.empty());
  CHECK(found.summaries[0].metrics.at("scale").mean == 0.75);
  std::ostringstream text;
  write_csv_trials(text, found);
  CHECK_THAT(text.str(),
             contains(",refuted,scale\n") && contains(",false,0.5\n") && contains(",false,\n"));
  write_csv_summaries(text, found);
  CHECK_THAT(text.str(), contains(",refuted,scale_mean,") && contains(",0,0.75,0.75,"));
  CHECK_THROWS_AS(run_experiment(by_seed, {}, {}, {{"a", scale}, {"a", scale}}), InputError);
}

} // namespace
} // namespace analysis_tests

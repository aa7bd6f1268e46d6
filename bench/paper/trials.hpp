// The tables and figures of the repeated trials: the greedy's gap, and the time of each method.
#pragma once

#include <chrono>
#include <cstdint>
#include <sstream>
#include <string>
#include <vector>

#include "gwplace/greedy_placer.hpp"
#include "gwplace/io/experiment_csv.hpp"
#include "gwplace/milp_solver.hpp"
#include "gwplace/synth/generator.hpp"
#include "study.hpp"

namespace paper {

using gwplace::Experiment;
using gwplace::InstanceSize;
using gwplace::TrialSummary;
using Placers = std::vector<gwplace::NamedPlacer<>>;

/// The greedy; the default exact path; and, unless `quick`, the model that the paper timed.
inline Placers methods(bool quick) {
  const std::chrono::seconds limit{60};
  Placers placers{{"greedy", gwplace::GreedyPlacer<>{}},
                  {"exact", gwplace::MilpSolver<>{{.time_limit = limit}}}};
  if (!quick) {
    placers.push_back(
        {"paper-model",
         gwplace::MilpSolver<>{{.time_limit = limit, .formulation = gwplace::Formulation::paper}}});
  }
  return placers;
}

inline Experiment run_trials(const std::string& name, const Placers& placers,
                             const std::vector<InstanceSize>& sizes, std::uint64_t count,
                             const Output& out) {
  gwplace::ExperimentOptions options{.sizes = sizes, .seeds = {}, .on_step = progress(name)};
  // The generator moves on to the next seed after a draw without a plan, so seeds stand far apart.
  for (std::uint64_t k = 1; k <= count; ++k) {
    options.seeds.push_back(k * 10'000);
  }
  const auto make = [](InstanceSize size, std::uint64_t seed) {
    return gwplace::generate({size.clusters, size.regions, seed}).instance;
  };
  Experiment experiment = gwplace::run_experiment(make, placers, options);
  std::ostringstream trials;
  gwplace::write_csv_trials(trials, experiment);
  out.file(name + "-trials.csv", trials.str());
  std::ostringstream summaries;
  gwplace::write_csv_summaries(summaries, experiment);
  out.file(name + "-summaries.csv", summaries.str());
  return experiment;
}

inline std::string size_name(InstanceSize size) {
  return std::to_string(size.clusters) + "c/" + std::to_string(size.regions) + "d";
}

inline double median_ms(const TrialSummary& summary) {
  return 1e3 * summary.seconds.value().median;
}

/// The median time of each exact method by clusters, with a bar up to the 90th percentile.
inline gwplace::LineChart time_chart(const std::string& title, const Experiment& experiment,
                                     const Placers& placers) {
  gwplace::LineChart chart{title, {"Candidate clusters"}, {"Solve time (ms)", true}};
  for (std::size_t p = 1; p < placers.size(); ++p) {
    chart.series.push_back({placers[p].name});
    chart.x.ticks.clear();
    for (std::size_t k = p; k < experiment.summaries.size(); k += placers.size()) {
      const TrialSummary& summary = experiment.summaries[k];
      chart.x.ticks.push_back(static_cast<double>(summary.size.clusters));
      chart.series.back().points.push_back(
          {.x = chart.x.ticks.back(), .y = median_ms(summary), .high = 1e3 * summary.seconds->p90});
    }
  }
  return chart;
}

/// Adds, for each exact method, its median time, that over the greedy's, and its share proved.
/// `rows` has a header, then a row a size.
inline void add_times(std::vector<Row>& rows, const Experiment& experiment,
                      const Placers& placers) {
  for (std::size_t p = 1; p < placers.size(); ++p) {
    for (const char* figure : {"_ms", "_ratio", "_proved"}) {
      rows[0].push_back(placers[p].name + figure);
    }
    for (std::size_t r = 1; r < rows.size(); ++r) {
      const TrialSummary& greedy = experiment.summaries[(r - 1) * placers.size()];
      const TrialSummary& exact = experiment.summaries[(r - 1) * placers.size() + p];
      rows[r].insert(rows[r].end(),
                     {fixed(median_ms(exact), 3), fixed(median_ms(exact) / median_ms(greedy), 1),
                      fixed(exact.share_proved, 2)});
    }
  }
}

inline void greedy_gap(const Placers& placers, const Output& out) {
  const Experiment experiment =
      run_trials("gap", placers, {{3, 4}, {5, 6}, {8, 8}, {10, 10}, {12, 10}}, 30, out);
  std::vector<Row> rows{{"size", "greedy_plans", "gap_mean_%", "gap_median_%", "gap_max_%",
                         "gap_deviation_%", "greedy_ms"}};
  gwplace::BoxPlot boxes{"The greedy's gap over 30 instances a size",
                         "Clusters / demand regions",
                         {"Cost above the optimum (%)"}};
  for (std::size_t k = 0; k < experiment.summaries.size(); k += placers.size()) {
    const TrialSummary& greedy = experiment.summaries[k];
    const gwplace::Distribution& gap = greedy.gap.value();
    rows.push_back({size_name(greedy.size), std::to_string(gap.count), fixed(100 * gap.mean, 2),
                    fixed(100 * gap.median, 2), fixed(100 * gap.max, 2),
                    fixed(100 * gap.deviation, 2), fixed(median_ms(greedy), 3)});
    boxes.samples.push_back({size_name(greedy.size)});
    for (const gwplace::Trial& trial : experiment.trials) {
      if (trial.size == greedy.size && trial.placer == greedy.placer && trial.gap) {
        boxes.samples.back().values.push_back(100 * *trial.gap);
      }
    }
  }
  add_times(rows, experiment, placers);
  out.table("table-3-gap", rows);
  out.figure("figure-1-gap", boxes);
  out.figure("figure-2a-exact-time",
             time_chart("Median and p90 solve time, 30 instances a size", experiment, placers));
}

inline void exact_scaling(const Placers& placers, const Output& out) {
  const Experiment experiment = run_trials(
      "exact-scale", placers, {{12, 10}, {16, 10}, {20, 10}, {25, 10}, {30, 10}}, 5, out);
  std::vector<Row> rows{{"clusters"}};
  for (std::size_t k = 0; k < experiment.summaries.size(); k += placers.size()) {
    rows.push_back({std::to_string(experiment.summaries[k].size.clusters)});
  }
  add_times(rows, experiment, placers);
  out.table("figure-2b-exact-scale", rows);
  out.figure("figure-2b-exact-scale",
             time_chart("Median and p90 solve time, 5 instances a size", experiment, placers));
}

/// The paper only times the greedy here. The exact path is quick enough to give its gap too.
inline void greedy_scaling(const Output& out) {
  const Placers placers = methods(true);
  const Experiment experiment = run_trials(
      "greedy-scale", placers, {{12, 10}, {20, 10}, {30, 10}, {50, 10}, {80, 10}}, 10, out);
  std::vector<Row> rows{{"clusters", "median_ms", "max_ms", "gap_mean_%"}};
  for (std::size_t k = 0; k < experiment.summaries.size(); k += placers.size()) {
    const TrialSummary& greedy = experiment.summaries[k];
    rows.push_back({std::to_string(greedy.size.clusters), fixed(median_ms(greedy), 3),
                    fixed(1e3 * greedy.seconds->max, 3), fixed(100 * greedy.gap.value().mean, 2)});
  }
  add_times(rows, experiment, placers);
  out.table("table-4-greedy-time", rows);
}

} // namespace paper

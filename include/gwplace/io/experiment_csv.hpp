// An experiment's trials and summaries as CSV. A figure that does not exist is an empty cell.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include "gwplace/analysis/experiment.hpp"
#include "gwplace/io/csv_writer.hpp"

namespace gwplace {
namespace detail {

template <class Record, class Field>
std::string csv_field(const std::optional<Record>& record, Field Record::*field) {
  return record ? csv_number(static_cast<double>((*record).*field)) : "";
}

} // namespace detail

/// A row a trial.
template <class Traits>
void write_csv_trials(std::basic_ostream<char, Traits>& out, const Experiment& experiment) {
  using detail::csv_field, detail::csv_number, detail::csv_text, std::to_string;
  using Summary = PlanSummary<>;
  out << "clusters,regions,seed,placer,status,stop_reason,cost,lower_bound,gap,best_proved,seconds,"
         "open_clusters,replicas,mean_latency_ms,max_latency_ms,violations,refusal,refuted";
  for (const std::string& name : experiment.metrics) {
    out << ',' << csv_text(name);
  }
  out << '\n';
  for (const Trial& t : experiment.trials) {
    std::vector<std::string> cells{to_string(t.size.clusters),
                                   to_string(t.size.regions),
                                   to_string(t.seed),
                                   csv_text(t.placer),
                                   std::string(gwplace::to_string(t.status)),
                                   std::string(gwplace::to_string(t.stop_reason)),
                                   t.cost ? csv_number(*t.cost) : "",
                                   csv_number(t.lower_bound),
                                   t.gap ? csv_number(*t.gap) : "",
                                   t.best_proved ? "true" : "false",
                                   csv_number(t.seconds),
                                   csv_field(t.summary, &Summary::clusters),
                                   csv_field(t.summary, &Summary::replicas),
                                   csv_field(t.summary, &Summary::mean_latency_ms),
                                   csv_field(t.summary, &Summary::max_latency_ms),
                                   to_string(t.violations),
                                   t.refusal ? csv_text(*t.refusal) : "",
                                   t.refuted ? "true" : "false"};
    for (const std::string& name : experiment.metrics) {
      cells.push_back(t.metrics.contains(name) ? csv_number(t.metrics.at(name)) : "");
    }
    out << detail::csv_line(cells);
  }
}

/// A row for each size and placer.
template <class Traits>
void write_csv_summaries(std::basic_ostream<char, Traits>& out, const Experiment& experiment) {
  using D = Distribution;
  out << "clusters,regions,placer,trials,share_valid,share_proved";
  const auto add_headings = [&](const std::string& measure) {
    for (const char* figure : {"_mean", "_median", "_deviation", "_p90", "_min", "_max"}) {
      out << ',' << detail::csv_text(measure + figure);
    }
  };
  for (const char* measure : {"cost", "gap", "seconds"}) {
    add_headings(measure);
  }
  out << ",refuted";
  for (const std::string& name : experiment.metrics) {
    add_headings(name);
  }
  out << '\n';
  for (const TrialSummary& s : experiment.summaries) {
    std::vector<std::string> cells{
        std::to_string(s.size.clusters),   std::to_string(s.size.regions),
        detail::csv_text(s.placer),        std::to_string(s.trials),
        detail::csv_number(s.share_valid), detail::csv_number(s.share_proved)};
    const auto add_figures = [&](const std::optional<D>& measure) {
      for (const auto figure : {&D::mean, &D::median, &D::deviation, &D::p90, &D::min, &D::max}) {
        cells.push_back(detail::csv_field(measure, figure));
      }
    };
    for (const std::optional<D>& measure : {s.cost, s.gap, s.seconds}) {
      add_figures(measure);
    }
    cells.push_back(std::to_string(s.refuted));
    for (const std::string& name : experiment.metrics) {
      add_figures(s.metrics.contains(name) ? std::optional(s.metrics.at(name)) : std::nullopt);
    }
    out << detail::csv_line(cells);
  }
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"

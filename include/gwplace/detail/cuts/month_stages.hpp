// The stages of the month's LP: groups of similar periods, and the cuts that hold for each.
//
// A stage's variables are the mean counts of its periods. Each of its rows is the mean of rows that
// hold in those periods, so the LP is a relaxation whose size does not grow with their number.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/cuts/cut_round.hpp"
#include "gwplace/detail/cuts/mean_cuts.hpp"
#include "gwplace/detail/cuts/traffic_cost.hpp"
#include "gwplace/detail/fleet/period_groups.hpp"
#include "gwplace/detail/fleet/staged_fleet.hpp"

namespace gwplace::detail {

/// Points and rows are on the whole fleet's variables.
GWPLACE_LAZY class MonthStages {
public:
  MonthStages(const View& view, std::size_t most_stages, const Deadline& deadline)
      : groups_(view, most_stages), fleet_(view, formulate_stages(view), groups_.weights()) {
    tools_.reserve(fleet_.stages());
    for (std::size_t s = 0; s < fleet_.stages(); ++s) {
      Tools& tools = tools_.emplace_back(fleet_.stage(s));
      if (members_[s].periods() > 1) {
        tools.mean.emplace(std::move(members_[s]), fleet_.stage(s), deadline);
      } else {
        tools.hall.emplace(fleet_.stage(s), deadline).seed();
      }
    }
    constant_ += view.settings.change_cost * count_changes(view, Counts(view.sizes.size()));
  }

  [[nodiscard]] const StagedFleet<>& fleet() const { return fleet_; }
  [[nodiscard]] std::size_t stage_of(std::size_t period) const { return groups_.group_of(period); }
  [[nodiscard]] const std::vector<std::vector<double>>& mean_demands() const {
    return groups_.mean_demands();
  }
  /// What every plan pays.
  [[nodiscard]] double constant() const { return constant_; }
  [[nodiscard]] double traffic_ceiling(std::size_t s) const {
    return fleet_.stage(s).has_traffic() ? tools_[s].traffic.ceiling(0) : 0;
  }

  List<Row> capacity_cuts(std::size_t s, const std::vector<double>& point, std::size_t most) {
    const std::vector<double> part = fleet_.in_stage(s, point);
    List<Row> cuts;
    if (std::optional<MeanCuts<>>& mean = tools_[s].mean) {
      cuts = mean->separate(part);
    } else if (std::optional<HallSeparator<>>& hall = tools_[s].hall) {
      cuts = hall_cuts(*hall, part);
    }
    cuts = deepest_cuts(std::move(cuts), part, most);
    for (Row& cut : cuts) {
      cut = fleet_.from_stage(s, std::move(cut));
    }
    return cuts;
  }

  /// It holds once the stage's traffic cost is added to its left side.
  Row traffic_cut(std::size_t s, const std::vector<double>& point, double budget) {
    Row cut = tools_[s].traffic.cut(fleet_.in_stage(s, point), 0, false, budget);
    for (Term& term : cut.terms) {
      // A coefficient that was lowered to the right side holds only for an integer, as the flag is.
      if (tools_[s].mean && term.value >= cut.least) {
        term.column = fleet_.stage(s).variables[term.column].site;
      }
    }
    cut.terms = summed(std::move(cut.terms));
    return fleet_.from_stage(s, std::move(cut));
  }

private:
  struct Tools {
    explicit Tools(const Problem& stage) : traffic(stage) {}

    TrafficCost<> traffic;
    std::optional<HallSeparator<>> hall; ///< For a single period.
    std::optional<MeanCuts<>> mean;      ///< For several.
  };

  static List<Term> summed(List<Term> terms) {
    std::sort(terms.begin(), terms.end(), [](Term a, Term b) { return a.column < b.column; });
    List<Term> sums;
    for (const Term& term : terms) {
      if (sums.empty() || sums.back().column != term.column) {
        sums.push_back({term.column, 0});
      }
      sums.back().value += term.value;
    }
    return sums;
  }

  List<Problem> formulate_stages(const View& view) {
    List<Problem> stages;
    View part = with_one_period(view, {});
    for (std::size_t s = 0; s < groups_.weights().size(); ++s) {
      part.demand = groups_.demands(s);
      const Problem& group = members_.emplace_back(usable_part(formulate(part)));
      part.demand = {groups_.mean_demands()[s]};
      Problem mean = formulate(part);
      constant_ += view.has_route_costs() ? groups_.weights()[s] * add_traffic(part, mean) : 0;
      Problem& stage = stages.emplace_back(usable_part(mean));
      if (group.periods() > 1) { // Caps and tolerances must suit each period.
        stage.variables = group.variables;
        stage.policy = group.policy;
        stage.traffic.slack = capacity_slack;
      }
    }
    return stages;
  }

  double constant_ = 0;
  List<Problem> members_; ///< By stage, with all its periods.
  PeriodGroups<> groups_;
  StagedFleet<> fleet_;
  List<Tools> tools_; ///< By stage.
};

} // namespace gwplace::detail

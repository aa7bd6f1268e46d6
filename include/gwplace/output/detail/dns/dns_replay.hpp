// Replays the trees that an export writes through every period and failure, and judges the loads.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <set>
#include <string>
#include <vector>

#include "gwplace/output/detail/dns/dns_routing.hpp"

namespace gwplace::detail::output {

/// How far whole weights may take a cluster past the headroom, as a share of its capacity. An
/// optimal plan fills clusters exactly, so no rounding is free. The plan's own shares get none.
inline constexpr double rounding_allowance = 5e-4;

/// One cluster in one scenario.
struct ClusterLoad {
  Scenario scenario{};
  std::size_t cluster = none;
  bool down = false;
  double rps = 0; ///< With the weights as they are written.
  double unrounded_rps = 0;
  double capacity_rps = 1;
  double usable_rps = 0;

  [[nodiscard]] double utilisation() const { return rps / capacity_rps; }
  /// As a share of the capacity.
  [[nodiscard]] double excess() const { return (rps - usable_rps) / capacity_rps; }
  GWPLACE_LAZY [[nodiscard]] bool overloaded_unrounded() const {
    return unrounded_rps > usable_rps * (1 + load_noise);
  }
};

/// Calls `visit` for each running cluster in each scenario that the export is meant for, failure
/// by failure. `trees` is by region.
template <class Visit>
void replay(const DnsRouting<>& routing, const List<Choice>& trees, const Visit& visit) {
  const View& view = routing.view;
  std::vector<std::size_t> failures{routing.failure};
  for (std::size_t d = 0; d < view.domains.size() && routing.failure == none; ++d) {
    failures.push_back(d);
  }
  for (const std::size_t failure : failures) {
    const std::vector<bool> down = view.down({0, failure});
    ScenarioRouting rounded;
    ScenarioRouting unrounded;
    for (std::size_t i = 0; i < view.regions.size(); ++i) {
      for (const Portion& portion : trees[i].answers(down, true)) {
        rounded.shares.push_back({i, portion.cluster, portion.share});
      }
      for (const Portion& portion : trees[i].answers(down, false)) {
        unrounded.shares.push_back({i, portion.cluster, portion.share});
      }
    }
    for (std::size_t p = 0; p < view.demand.size(); ++p) {
      if (routing.period != none && routing.period != p) {
        continue;
      }
      rounded.scenario = unrounded.scenario = {p, failure};
      const std::vector<double> load = loads(view, rounded);
      const std::vector<double> unrounded_load = loads(view, unrounded);
      const std::vector<double>& capacity = routing.capacity_in(p);
      for (const std::size_t j : routing.running) {
        visit(ClusterLoad{rounded.scenario, j, down[j], load[j], unrounded_load[j], capacity[j],
                          capacity[j] * view.headroom(failure != none)});
      }
    }
  }
}

/// Sets what an `Export` says of its weights: `top_utilisation`, `holds` and `rounding_error`.
GWPLACE_LAZY class ReplayVerdict {
public:
  ReplayVerdict(const DnsRouting<>& routing, Export& result)
      : routing_(routing), view_(routing.view), result_(result), worst_(view_.clusters.size()) {}

  void run(const List<Choice>& trees) && {
    replay(routing_, trees, [this](const ClusterLoad& load) { weigh(load); });
    tell_of_rounding(trees);
    tell_of_top();
    warn_of_dead_answers();
    warn_of_overloads();
    warn_of_missed_target(trees);
  }

private:
  static constexpr std::size_t most_warnings = 10;

  void weigh(const ClusterLoad& load) {
    if (load.down) {
      if (load.rps > 0) {
        unhandled_.insert(load.scenario.failure);
        dead_ = load.rps > dead_.rps ? load : dead_;
      }
      return;
    }
    if (top_.cluster == none || load.utilisation() > top_.utilisation()) {
      top_ = load;
    }
    ClusterLoad& worst = worst_[load.cluster];
    const double allowance = load.overloaded_unrounded() ? 0 : rounding_allowance;
    if (load.excess() > allowance && load.excess() > worst.excess()) {
      worst = load;
    }
  }

  [[nodiscard]] std::string cluster_when(const ClusterLoad& load) const {
    return named("cluster", view_.clusters[load.cluster].id) + view_.when(load.scenario);
  }

  /// Whether the room for the loss of a zone is the tighter limit.
  [[nodiscard]] bool zones_bind(const ClusterLoad& load) const {
    return !load.scenario.is_failure() && view_.headroom(false) < view_.settings.headroom;
  }

  [[nodiscard]] std::string headroom_of(const ClusterLoad& load) const {
    return (zones_bind(load) ? "the loss of a zone allows " : "the headroom allows ") +
           words::amount_text(100 * view_.headroom(load.scenario.is_failure())) + "%";
  }

  void tell_of_rounding(const List<Choice>& trees) {
    for (std::size_t i = 0; i < view_.regions.size(); ++i) {
      Choice::each(trees[i], [this](const Choice& set) {
        double total = 0;
        for (const Choice& option : set.options) {
          total += option.weight;
        }
        for (std::size_t k = 0; k < set.options.size() && total > 0; ++k) {
          const Choice& option = set.options[k];
          result_.rounding_error =
              std::max(result_.rounding_error, std::abs(option.weight / total - option.share));
        }
      });
    }
    const double points = std::ceil(result_.rounding_error * 1e6 - 1e-3) / 1e4;
    add_note(result_,
             info_note("weights_rounded",
                       points <= 0 ? "whole weights hold every share exactly"
                                   : "rounding to whole weights moves no share by more than " +
                                         words::quantity(points) + " percentage points"));
  }

  void tell_of_top() {
    const std::size_t periods = routing_.period == none ? view_.demand.size() : 1;
    const std::size_t failures = routing_.failure == none ? view_.domains.size() : 1;
    result_.top_utilisation = top_.utilisation();
    add_note(result_,
             info_note("replayed", "replayed through " + words::counted(periods, "period") +
                                       " and " + words::counted(failures, "failure") +
                                       ", the top utilisation is " +
                                       words::percent(top_.utilisation(), 2) + ", of " +
                                       cluster_when(top_) + "; " + headroom_of(top_)));
  }

  void warn_of_dead_answers() {
    if (unhandled_.empty()) {
      return;
    }
    result_.holds = false;
    add_note(result_, warning_note("dead_cluster_answered",
                                   "a dead cluster keeps its answers in " +
                                       words::counted(unhandled_.size(), "failure") +
                                       "; at worst, " + words::quantity(dead_.rps) +
                                       " requests a second go to " + cluster_when(dead_)));
  }

  void warn_of_overloads() {
    erase_where(worst_, [](const ClusterLoad& load) { return load.cluster == none; });
    sort_stably(worst_, [](const ClusterLoad& a, const ClusterLoad& b) {
      return a.utilisation() > b.utilisation();
    });
    result_.holds = result_.holds && worst_.empty();
    std::vector<std::string> others;
    for (std::size_t k = 0; k < worst_.size(); ++k) {
      if (k < most_warnings) {
        add_note(result_, warning_note("cluster_overloaded", overload(worst_[k])));
      } else {
        others.push_back(view_.clusters[worst_[k].cluster].id);
      }
    }
    tell_of(result_, warning_note("cluster_overloaded", "also overloaded, by less"), others);
  }

  /// One set of weights stands for all periods, so it may miss a target that the plan meets.
  void warn_of_missed_target(const List<Choice>& trees) {
    if (!view_.has_target() || routing_.failure != none) {
      return;
    }
    const std::vector<bool> down(view_.clusters.size());
    std::vector<double> slow(view_.regions.size());
    for (std::size_t i = 0; i < slow.size(); ++i) {
      for (const Portion& portion : trees[i].answers(down, true)) {
        slow[i] += view_.is_slow(i, portion.cluster) ? portion.share : 0;
      }
    }
    double worst = 1;
    Scenario when;
    for (std::size_t p = 0; p < view_.demand.size(); ++p) {
      const double total = view_.total_demand(p);
      const double late =
          std::inner_product(slow.begin(), slow.end(), view_.demand[p].begin(), 0.0);
      if ((routing_.period == none || routing_.period == p) && late > (1 - worst) * total) {
        worst = 1 - late / total;
        when.period = p;
      }
    }
    if (const double wanted = view_.settings.target_share.value_or(0);
        worst < wanted - rounding_allowance) {
      result_.holds = false;
      add_note(result_,
               warning_note("target_missed",
                            "with these weights, " + words::percent(worst, 2) +
                                " of requests are within target_ms" + view_.when(when) +
                                ", where target_share is " + words::amount_text(100 * wanted) +
                                "%; " +
                                (routing_.is_mean() ? "solve with --routing steady"
                                                    : "solve with a little more --target-share")));
    }
  }

  [[nodiscard]] std::string overload(const ClusterLoad& load) const {
    const bool failover = load.scenario.failure != routing_.failure;
    const bool rounding = !load.overloaded_unrounded();
    std::string text = rounding                          ? "rounding"
                       : !failover && routing_.is_mean() ? "the mean of the periods"
                                                         : "DNS failover";
    // As many decimals as it takes to show the excess.
    const int decimals = load.excess() > 1e-3 ? 1 : 4;
    text += " overloads " + cluster_when(load) + " by " +
            words::quantity(load.rps - load.usable_rps) + " requests a second, to " +
            words::percent(load.utilisation(), decimals) + " of its capacity where " +
            headroom_of(load);
    if (rounding) {
      return text + "; solve with a little less " +
             (zones_bind(load) ? "--failover-headroom" : "--headroom");
    }
    if (!routing_.is_steady()) {
      return text + "; solve with --routing steady";
    }
    return routing_.has_implied_losses()
               ? text + "; if the plan was solved with --failover-headroom, give that and --survive"
               : text;
  }

  const DnsRouting<>& routing_;
  const View& view_;
  Export& result_;
  ClusterLoad top_;
  ClusterLoad dead_;                ///< The most traffic that a dead cluster gets.
  List<ClusterLoad> worst_;         ///< By cluster, where it is overloaded.
  std::set<std::size_t> unhandled_; ///< The failures in which a dead cluster gets traffic.
};

} // namespace gwplace::detail::output

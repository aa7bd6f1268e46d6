// Finds the cheapest autoscaled fleet under free routing, or the best that the limits allow.
//
// The tree branches only on what ties the periods together: open clusters, then reservations. The
// `MonthLp` bounds each node. Where its clusters are whole, a `PeriodPass` at the LP's prices adds
// what whole replicas cost. Once a node has decided everything, that bound is exact.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/autoscale/month_lp.hpp"
#include "gwplace/detail/methods/autoscale/period_pass.hpp"
#include "gwplace/detail/mip/incumbent.hpp"
#include "gwplace/detail/mip/node_queue.hpp"
#include "gwplace/detail/mip/pseudocosts.hpp"
#include "gwplace/detail/routing/fleet_routing.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class AutoscaleSolver {
public:
  /// `fixed`, if given, is a valid plan of fixed size. It is kept in a tie.
  AutoscaleSolver(const View& view, const SolveLimits& limits, PeriodSolver solver,
                  std::unique_ptr<LinearProgram> lp, const Solution* fixed,
                  const Deadline& deadline)
      : view_(view), limits_(limits), deadline_(deadline),
        passes_(view, std::move(solver), limits.threads, early_), root_(open_choices(view)),
        lp_(view, std::move(lp), magnitude(view, fixed), most_stages, early_) {
    if (fixed != nullptr) {
      best_.offer(*fixed, price(view_, *fixed).total());
    }
  }

  Outcome run() && {
    open_.push({0, root_});
    if (const std::optional<Solution>& plan =
            best_.best()) { // Whatever the time limit, the same clusters soon get to scale.
      complete(on_clusters({plan->open.begin(), plan->open.end()}), 1);
    }
    while (open_.bound() < cutoff() && !early_.passed()) {
      explore(open_.pop());
      current_ = infinity;
      report();
    }
    return conclude();
  }

private:
  struct Node {
    double bound;
    MonthlyChoices choices;
    bool exact = false; ///< Whether its periods are solved to a gap of 0.
    BranchStep step{};  ///< If the LP branched on a cluster to make it.

    [[nodiscard]] bool comes_after(const Node& other) const { return bound > other.bound; }
  };

  /// On countries-*, 12 stages raise the bound by 0.1% over 8, and double the time of an LP.
  static constexpr std::size_t most_stages = 8;
  static constexpr int root_cut_rounds = 200;
  static constexpr int node_cut_rounds = 1;
  static constexpr std::size_t nodes_between_dives = 10;
  /// Of the gap that is left, the share that the periods' own gaps may take.
  static constexpr double period_gap_share = 0.1;
  static constexpr double widest_period_gap = 1e-3;

  [[nodiscard]] double cutoff() const {
    return best_.cost() * (1 - std::max(steady_cost_tolerance, step_share * limits_.gap));
  }

  [[nodiscard]] double bound() const {
    return std::min({best_.cost(), open_.bound(), dropped_, current_});
  }

  [[nodiscard]] PeriodPrices<> flat_prices() const { return {root_.size(), view_.demand.size()}; }

  void report() { monitor_.report(best_.standing(bound())); }

  /// Offers the pass as a plan, if it is one.
  PeriodPass pass(const MonthlyChoices& choices, PeriodPrices<>& prices, bool exact,
                  double time_share) {
    const double gap =
        best_.best() ? std::min(widest_period_gap, period_gap_share * (1 - bound() / best_.cost()))
                     : widest_period_gap;
    PeriodPass done = passes_.run(choices, prices, exact || best_.cost() == 0 ? 0 : gap, time_share,
                                  best_.best() ? &*best_.best() : nullptr);
    period_nodes_ += done.nodes;
    if (done.agree()) {
      Solution plan = done.joined(view_);
      const CostBreakdown<> cost = price(view_, plan);
      best_.offer(std::move(plan), cost.fixed + cost.replica + cost.change + done.traffic);
    }
    report();
    return done;
  }

  /// Whether the LP found a point.
  bool relax(const MonthlyChoices& choices, int rounds) {
    return lp_.solve(choices, rounds, best_.cost(), early_.within(Seconds{early_.remaining() / 3}));
  }

  /// About what a plan costs.
  static double magnitude(const View& view, const Solution* fixed) {
    std::vector<double> costs;
    for (const Cluster<>& cluster : view.clusters) {
      costs.push_back(10 * (cluster.fixed_cost + cluster.replica_cost));
    }
    const double cost = fixed != nullptr ? price(view, *fixed).total()
                        : costs.empty()  ? 0
                                         : costs[largest_first(costs)[costs.size() / 2]];
    return cost > 0 ? cost : 1;
  }

  /// Opens the clusters that are at least half open, and closes the others.
  [[nodiscard]] MonthlyChoices on_clusters(const std::vector<double>& open) const {
    MonthlyChoices choices = root_;
    for (std::size_t j = 0; j < choices.size(); ++j) {
      choices[j].pin = open[j] >= 0.5 ? Pin::open : Pin::closed;
    }
    return choices;
  }

  /// Looks for a better plan on the clusters that `choices` opens. Counts and reservations take
  /// turns.
  void complete(MonthlyChoices choices, int turns = 3) {
    PeriodPrices<> prices = flat_prices();
    for (; turns > 0 && cutoff() > bound() && !contains(tried_, choices); --turns) {
      tried_.push_back(choices);
      const double before = best_.cost();
      if (!pass(choices, prices, false, 0.2).agree() || !best_.best() || best_.cost() == before) {
        return;
      }
      for (std::size_t j = 0; j < choices.size(); ++j) {
        choices[j].least_reserved = choices[j].most_reserved =
            reserved_replicas(view_, *best_.best(), j);
      }
    }
  }

  /// Decides one partly open cluster after another, each the way that the LP finds cheaper, and
  /// completes the result. The LP must be solved for `choices`.
  void dive(MonthlyChoices choices) {
    for (bool solved = true; solved && !early_.passed() && lp_.bound() < best_.cost();) {
      const std::vector<double> open = lp_.open();
      const double before = lp_.bound();
      std::size_t next = none;
      for (std::size_t j = 0; j < open.size(); ++j) {
        if (std::min(open[j], 1 - open[j]) < integrality_tolerance) {
          choices[j].pin = open[j] > 0.5 || choices[j].pin == Pin::open ? Pin::open : Pin::closed;
        } else if (next == none || open[j] > open[next]) {
          next = j;
        }
      }
      if (next == none) {
        complete(lp_.rounded(choices));
        return;
      }
      const auto attempt = [&](Pin pin) {
        choices[next].pin = pin;
        solved = relax(choices, 1);
        const double gain = solved ? std::min(lp_.bound(), best_.cost()) - before : infinity;
        pseudocosts_.learn(branch_at(next, open[next]).step(pin == Pin::open), gain);
        return gain;
      };
      if (const double closing = attempt(Pin::closed); closing < attempt(Pin::open)) {
        choices[next].pin = Pin::closed;
        solved = relax(choices, 0);
      }
    }
  }

  void explore(Node node) {
    const bool is_root = nodes_++ == 0;
    current_ = node.bound;
    const bool solved = relax(node.choices, is_root ? root_cut_rounds : node_cut_rounds);
    if (solved) {
      pseudocosts_.learn(node.step, std::min(lp_.bound(), best_.cost()) - node.bound);
    }
    node.step = {};
    current_ = node.bound = std::max(node.bound, std::min(lp_.bound(), best_.cost()));
    if (node.bound >= cutoff()) {
      drop(node);
      return;
    }
    lp_.fix_by_reduced_costs(node.choices, best_.cost());
    const std::vector<double> open = lp_.open();
    if (const std::size_t j = solved ? most_promising(open, node.choices) : none; j != none) {
      if (nodes_ >= next_dive_) {
        next_dive_ = 4 * nodes_ + nodes_between_dives;
        dive(node.choices);
      }
      split_open(std::move(node), branch_at(j, open[j]));
      return;
    }
    if (solved) {
      complete(lp_.rounded(node.choices));
    }
    if (node.bound >= cutoff()) {
      drop(node);
    } else {
      decompose(std::move(node), solved ? lp_.prices() : flat_prices());
    }
  }

  /// Where the LP has no cluster to branch on, the periods' own optima give a bound and a branch.
  void decompose(Node node, PeriodPrices<> prices) {
    const PeriodPass at = pass(node.choices, prices, node.exact, 0.5);
    current_ = node.bound = std::max(node.bound, at.bound);
    if (node.bound >= cutoff()) {
      drop(node);
    } else {
      branch(std::move(node), at, prices);
    }
  }

  void drop(const Node& node) { dropped_ = std::min(dropped_, node.bound); }

  /// The partly open cluster whose two branches are expected to gain most.
  [[nodiscard]] std::size_t most_promising(const std::vector<double>& open,
                                           const MonthlyChoices& choices) const {
    Term best{none, 0};
    for (std::size_t j = 0; j < open.size(); ++j) {
      if (choices[j].pin == Pin::none && std::min(open[j], 1 - open[j]) > integrality_tolerance) {
        const auto [down, up] = pseudocosts_.damped_gains(
            branch_at(j, open[j]), view_.clusters[j].fixed_cost + view_.clusters[j].replica_cost);
        best = down * up > best.value ? Term{j, down * up} : best;
      }
    }
    return best.column;
  }

  /// The cluster on which the periods disagree most, by its price.
  [[nodiscard]] std::size_t most_disputed(const PeriodPass& at) const {
    const std::vector<double> open = at.open();
    Term best{none, 0};
    for (std::size_t j = 0; j < open.size(); ++j) {
      const Cluster<>& cluster = view_.clusters[j];
      const double score =
          open[j] * (1 - open[j]) * (cluster.fixed_cost + cluster.replica_cost + least_positive);
      best = score > best.value ? Term{j, score} : best;
    }
    return best.column;
  }

  /// The cluster whose replicas the prices undercharge most, with its cheapest reservation.
  [[nodiscard]] std::pair<std::size_t, int> most_undercharged(const MonthlyChoices& choices,
                                                              const PeriodPass& at,
                                                              const PeriodPrices<>& prices) const {
    const Solution month = at.joined(view_);
    std::pair<std::size_t, int> best{none, 0};
    double most = cost_tolerance * at.bound;
    for (std::size_t j = 0; j < choices.size(); ++j) {
      if (!choices[j].has_open_reservations()) {
        continue;
      }
      const MonthlyChoice& choice = choices[j];
      const int reserved = std::clamp(reserved_replicas(view_, month, j), choice.least_reserved,
                                      choice.most_reserved);
      const int extra = reserved - choice.least_reserved;
      double loss = extra * view_.clusters[j].reserved_cost.value_or(0);
      for (std::size_t p = 0; p < at.periods.size(); ++p) {
        const int taken = passes_.views().reservable(j, choice, at.periods[p].counts[j]);
        loss += (std::max(0, taken - extra) * view_.clusters[j].replica_cost -
                 taken * prices.reserved[j][p]) /
                static_cast<double>(at.periods.size());
      }
      if (loss > most) {
        most = loss;
        best = {j, reserved};
      }
    }
    return best;
  }

  void branch(Node node, const PeriodPass& at, const PeriodPrices<>& prices) {
    if (!at.periods.empty()) {
      if (const std::size_t j = most_disputed(at); j != none) {
        split_open(std::move(node), {j});
        return;
      }
      if (const auto [j, reserved] = most_undercharged(node.choices, at, prices); j != none) {
        split_reserved(std::move(node), j, reserved);
        return;
      }
    }
    // The periods agree, so only their own gaps can keep the bound from their cost.
    if (!std::exchange(node.exact, true) || at.hurried) {
      open_.push(std::move(node));
    } else {
      drop(node);
    }
  }

  void split_open(Node node, const Branch& branch) {
    for (const bool up : {true, false}) {
      node.choices[branch.column].pin = up ? Pin::open : Pin::closed;
      node.step = branch.step(up);
      open_.push(node);
    }
  }

  void split_reserved(Node node, std::size_t j, int reserved) {
    Node more = node;
    node.choices[j].most_reserved = std::min(reserved, node.choices[j].most_reserved - 1);
    more.choices[j].least_reserved = node.choices[j].most_reserved + 1;
    more.choices[j].pin = Pin::open; // No optimum reserves replicas in a closed cluster.
    open_.push(std::move(node));
    open_.push(std::move(more));
  }

  Outcome conclude() {
    Outcome outcome;
    if (const std::optional<Solution>& plan = best_.best(); plan && plan->routings.empty()) {
      // A plan is of no use without routes, whatever the time.
      outcome = complete_routing(view_, *plan, Deadline());
    } else {
      outcome.solution = plan;
    }
    monitor_.conclude(best_.standing(bound()), outcome);
    outcome.statistics = lp_.size();
    outcome.statistics.nodes = nodes_ + period_nodes_;
    return outcome;
  }

  const View& view_;
  const SolveLimits& limits_;
  const Deadline& deadline_;
  /// The rest is for the final routing.
  Deadline early_ = leaving_time_to_route(view_, deadline_.shortened(0.99));
  Monitor<> monitor_{limits_, early_};
  PeriodPasses<> passes_;
  MonthlyChoices root_;
  MonthLp<> lp_;
  Pseudocosts<> pseudocosts_;
  NodeQueue<Node> open_{20'000};
  List<MonthlyChoices> tried_;
  Incumbent<Solution> best_{0, steady_cost_tolerance};
  double current_ = infinity; ///< The bound of the node in hand.
  double dropped_ = infinity; ///< The least bound of the nodes that were given up.
  std::size_t nodes_ = 0;
  std::size_t next_dive_ = 1;
  std::size_t period_nodes_ = 0;
};

} // namespace gwplace::detail

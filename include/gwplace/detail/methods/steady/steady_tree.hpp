// Branch, cut and price over a `PathLp`: best bound first, with a dive from each node taken.
//
// It branches on sites, then on replicas, then with a single source on a region's primary and
// backup. A node is dropped only on a Lagrangian bound. One that the LP cannot settle keeps its
// bound in the tree's, so numerical trouble can cost a proof but never an answer.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/free/node_queue.hpp"
#include "gwplace/detail/methods/free/pseudocosts.hpp"
#include "gwplace/detail/methods/steady/path_lp.hpp"
#include "gwplace/detail/methods/steady/steady_incumbent.hpp"

namespace gwplace::detail {

/// Confines a variable; or, with a `source`, says whether site `index` has `role` for it.
struct Decision {
  std::size_t index;
  int least;
  int most;
  std::size_t source = none;
  PathFilter::Role role = PathFilter::Role::primary;
};

class SteadyTree {
public:
  /// What outlives one tree on an LP.
  struct Tools {
    const StagedFleet& fleet;
    PathLp& lp;
    SteadyIncumbent& incumbent;
    Pseudocosts& pseudocosts;
    PathLp::Separator separator;
    const Deadline& deadline;
  };

  /// Searches the plans that obey `decisions`, of which none costs less than `bound`. No other tree
  /// may use the LP until this one is given up. One that `proves` works harder at its root.
  SteadyTree(Tools tools, std::vector<Decision> decisions, double bound, bool proves = false)
      : tools_(std::move(tools)), proves_(proves) {
    open_.push({bound, std::move(decisions)});
  }

  /// No plan in the tree that beats the incumbent costs less.
  [[nodiscard]] double bound() const {
    return std::min({unsettled_, open_.bound(), current_ ? current_->bound : infinity});
  }

  [[nodiscard]] bool exhausted() const {
    return !current_ && open_.bound() >= tools_.incumbent.cutoff();
  }

  [[nodiscard]] std::size_t nodes() const { return nodes_; }

  /// One round of one node's LP.
  void step() {
    if (!current_ && !begin(open_.pop())) {
      return;
    }
    PathLp& lp = tools_.lp;
    const PathLp::State state = lp.step(tools_.incumbent.cutoff(), tools_.deadline);
    current_->bound = std::max(current_->bound, lp.bound());
    if (state != PathLp::State::cut_off) {
      tools_.incumbent.offer(lp.point(), lp.weights());
    }
    const double cutoff = tools_.incumbent.cutoff();
    if (current_->bound < cutoff && (state == PathLp::State::running || tools_.deadline.passed())) {
      return;
    }
    if (nodes_ == 0 && proves_ && current_->bound < cutoff && lp.admit_use_rows()) {
      lp.start(tools_.separator, root_cut_rounds);
      return;
    }
    Node node = *std::exchange(current_, std::nullopt);
    ++nodes_;
    if (node.distance > 0 && std::min(node.bound, cutoff) < infinity) {
      tools_.pseudocosts.learn(node.decisions.back().index, node.up,
                               (std::min(lp.bound(), cutoff) - node.parent_bound) / node.distance);
    }
    if (node.bound < cutoff) {
      branch(std::move(node), state == PathLp::State::optimal);
    }
  }

private:
  struct Node {
    double bound;
    std::vector<Decision> decisions;
    double distance = 0; ///< From the parent's point; 0 if there is nothing to learn.
    double parent_bound = 0;
    bool up = false;
  };

  /// The lower side allows at most `decision.most`, and the upper at least one more.
  struct Split {
    Decision decision;
    double fraction = 0;
    bool up_first = true;
  };

  static constexpr int root_cut_rounds = 200;

  /// False if the node holds nothing.
  bool begin(Node node) {
    PathLp& lp = tools_.lp;
    lp.reset();
    bool alive = node.bound < tools_.incumbent.cutoff();
    for (const Decision& decision : node.decisions) {
      if (decision.source != none) {
        lp.filter().decide(decision.source, decision.role, decision.index, decision.least == 1);
      } else {
        alive = alive && lp.confine(decision.index, decision.least, decision.most);
      }
    }
    if (alive) {
      lp.start(tools_.separator, tools_.separator && nodes_ == 0 ? root_cut_rounds : 0);
      current_ = std::move(node);
    }
    return alive;
  }

  [[nodiscard]] std::optional<Split> split_variables(std::size_t first, std::size_t last) const {
    std::optional<Split> best;
    double best_score = 0;
    for (std::size_t v = first; v < last; ++v) {
      const double value = tools_.lp.point()[v];
      const double fraction = value - std::floor(value);
      if (std::min(fraction, 1 - fraction) <= integrality_tolerance || tools_.fleet.is_derived(v)) {
        continue;
      }
      const double prior = 0.3 * tools_.fleet.price(v) + least_positive;
      const double down = tools_.pseudocosts.rate(v, false, prior) * fraction;
      const double up = tools_.pseudocosts.rate(v, true, prior) * (1 - fraction);
      if (!best || down * up > best_score) {
        best = Split{{v, 0, static_cast<int>(std::floor(value))},
                     fraction,
                     up <= down || !tools_.incumbent.fleet()};
        best_score = down * up;
      }
    }
    return best;
  }

  /// The split region with the most demand, on its heaviest path.
  [[nodiscard]] std::optional<Split> split_region() const {
    const Weights& weights = tools_.lp.weights();
    std::optional<Split> best;
    double most = 0;
    for (auto first = weights.begin(), last = first; first != weights.end(); first = last) {
      last = std::find_if(first, weights.end(),
                          [&](const Path& path) { return path.source != first->source; });
      const auto heaviest = std::max_element(
          first, last, [](const Path& a, const Path& b) { return a.weight < b.weight; });
      for (auto other = first; other != last; ++other) {
        const bool primary = other->primary != heaviest->primary;
        const double merit = tools_.lp.network().sources[first->source].mean * (primary ? 2 : 1);
        if (other != heaviest && merit > most) {
          most = merit;
          best = Split{{primary ? heaviest->primary : heaviest->backup, 0, 0, first->source,
                        primary ? PathFilter::Role::primary : PathFilter::Role::backup}};
        }
      }
    }
    return best;
  }

  /// Where the LP gives no lead, any split that shrinks the node is progress.
  [[nodiscard]] std::optional<Split> split_anything() const {
    const PathLp& lp = tools_.lp;
    std::optional<Split> best;
    double farthest = -1;
    for (std::size_t v = 0; v < lp.point().size(); ++v) {
      const double value = lp.point()[v];
      const double distance = std::abs(value - std::round(value));
      if (lp.lower(v) < lp.upper(v) && distance > farthest) {
        farthest = distance;
        const int nearest = static_cast<int>(std::lround(value));
        const int most = value > nearest || nearest == lp.lower(v) ? nearest : nearest - 1;
        best = Split{{v, 0, std::clamp(most, lp.lower(v), lp.upper(v) - 1)}};
      }
    }
    return best;
  }

  [[nodiscard]] std::optional<Split> choose_split(bool solved) const {
    const std::size_t m = tools_.fleet.whole().sites.size();
    std::optional<Split> split = solved ? split_variables(0, m) : std::nullopt;
    if (!split && solved) {
      split = split_variables(m, tools_.fleet.whole().variables.size());
    }
    if (!split && tools_.lp.network().single_source) {
      split = split_region();
    }
    return split ? split : split_anything();
  }

  /// The limits that reduced costs put on every plan that beats the incumbent.
  void fix_by_reduced_costs(Node& node) const {
    const PathLp& lp = tools_.lp;
    const double room = tools_.incumbent.cutoff() - lp.bound();
    for (std::size_t v = 0; room < infinity && v < lp.point().size(); ++v) {
      const double cost = lp.reduced_cost(v);
      const double steps =
          cost == 0 ? infinity : std::floor(room / std::abs(cost) + integrality_tolerance);
      if (steps < lp.upper(v) - lp.lower(v)) {
        const int reach = static_cast<int>(steps);
        node.decisions.push_back(cost > 0 ? Decision{v, 0, lp.lower(v) + reach}
                                          : Decision{v, lp.upper(v) - reach, lp.upper(v)});
      }
    }
  }

  void branch(Node node, bool solved) {
    const std::optional<Split> split = choose_split(solved);
    if (!split) {
      const std::vector<double>& point = tools_.lp.point();
      if (tools_.fleet.whole().obeys(Point(point.begin(), point.end()))) {
        unsettled_ = std::min(unsettled_, node.bound);
      }
      return;
    }
    fix_by_reduced_costs(node);
    const auto child = [&](bool up) {
      Node next{node.bound, node.decisions, 0, tools_.lp.bound(), up};
      Decision& decision = next.decisions.emplace_back(split->decision);
      if (up) {
        decision.least = decision.most + 1;
        decision.most = std::numeric_limits<int>::max();
      }
      next.distance = split->fraction == 0 ? 0 : up ? 1 - split->fraction : split->fraction;
      return next;
    };
    Node first = child(split->up_first);
    open_.push(child(!split->up_first));
    if (open_.worth_diving(first, tools_.incumbent.cutoff())) {
      begin(std::move(first));
    } else {
      open_.push(std::move(first));
    }
  }

  Tools tools_;
  bool proves_;
  std::optional<Node> current_;
  NodeQueue<Node> open_{50'000};
  double unsettled_ = infinity;
  std::size_t nodes_ = 0;
};

} // namespace gwplace::detail

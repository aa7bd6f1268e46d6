// Solves one component in rounds of counted work, with one worker or several.
//
// During a round the workers share nothing that changes. Between rounds, on one thread, they pool
// their best fleet, pseudocosts, cuts and best nodes. So no result depends on timing.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "gwplace/detail/methods/free/worker.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class ComponentSolver {
public:
  ComponentSolver(const Problem& problem, const Deadline& deadline, std::uint64_t seed)
      : seed_(seed) {
    workers_.push_back(std::make_unique<TreeWorker<>>(problem, deadline, seed));
  }

  void start(const std::vector<Counts>& starts) { first().start(starts); }

  [[nodiscard]] std::size_t workers() const { return workers_.size(); }

  void add_worker() {
    workers_.push_back(std::make_unique<TreeWorker<>>(first(), Bitset::mix(seed_ + workers())));
    copy_best(first(), *workers_.back());
  }

  /// One worker's part of a round, which may run beside the others'. Returns the work that it did.
  Work advance(std::size_t worker, Work slice) {
    TreeWorker<>& chosen = *workers_[worker];
    const Work before = chosen.state().work();
    chosen.advance(slice, workers());
    return chosen.state().work() - before;
  }

  /// Call after each round.
  void end_round() {
    if (workers() > 1) {
      pool();
    }
    restarts_ = first().restarts();
    if constexpr (self_check) {
      if (const auto& known = problem().debug_solution) {
        check_at_most(bound(), known->cost, known->cost + problem().base_cost(),
                      "a component's bound is above the cost of the debug solution");
      }
    }
  }

  /// Whether the incumbent is optimal, or no fleet is valid.
  [[nodiscard]] bool proved() const { return first().bound() >= incumbent().cutoff(); }
  /// Infinite if the component is proved to have no valid fleet.
  [[nodiscard]] double bound() const { return proved() ? incumbent().cost() : first().bound(); }
  [[nodiscard]] const Problem& problem() const { return first().state().problem; }
  [[nodiscard]] const Incumbent<Point>& incumbent() const { return first().state().incumbent; }

  [[nodiscard]] std::size_t nodes() const {
    std::size_t total = earlier_nodes_;
    for (const auto& worker : workers_) {
      total += worker->nodes();
    }
    return total;
  }

  [[nodiscard]] std::size_t rows() const {
    const auto& relaxation = first().state().relaxation;
    return relaxation ? relaxation->pooled_cuts() : 0;
  }

private:
  [[nodiscard]] TreeWorker<>& first() const { return *workers_.front(); }

  static void copy_best(const TreeWorker<>& from, TreeWorker<>& to) {
    if (const Incumbent<Point>& incumbent = from.state().incumbent; incumbent.best()) {
      to.state().incumbent.offer(*incumbent.best(), incumbent.cost());
    }
  }

  /// Around a ring, so that no pool is flooded however many workers there are.
  void pass_cuts_on() {
    for (std::size_t k = 0; k < workers(); ++k) {
      const auto& from = workers_[k]->state().relaxation;
      auto& to = workers_[(k + 1) % workers()]->state().relaxation;
      if (from && to) {
        to->adopt_cuts(*from);
      }
    }
  }

  void pool() {
    for (const auto& worker : workers_) {
      copy_best(*worker, first());
      first().raise_bound(worker->bound());
    }
    if (first().restarts() != restarts_) { // The others' nodes are of a tree that was given up.
      earlier_nodes_ = nodes() - first().nodes();
      workers_.resize(1);
      return;
    }
    List<Pseudocosts<>*> pseudocosts;
    List<Tree<>*> trees;
    pseudocosts.reserve(workers());
    double least = infinity;
    for (const auto& worker : workers_) {
      copy_best(first(), *worker);
      pseudocosts.push_back(&worker->state().pseudocosts);
      if (Tree<>* tree = worker->tree()) {
        trees.push_back(tree);
        least = std::min(least, tree->bound());
      }
    }
    Pseudocosts<>::share(pseudocosts);
    pass_cuts_on();
    if (first().tree() != nullptr) {
      first().raise_bound(least);
      Tree<>::share(trees);
    }
  }

  std::uint64_t seed_;
  List<std::unique_ptr<TreeWorker<>>> workers_;
  std::size_t restarts_ = 0;      ///< Of the first worker, when the round began.
  std::size_t earlier_nodes_ = 0; ///< Of workers that are gone.
};

} // namespace gwplace::detail

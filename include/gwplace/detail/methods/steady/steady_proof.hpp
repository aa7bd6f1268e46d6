// The tree over the whole steady problem. A small instance has its columns listed. Column
// generation takes a larger one, and whatever the listed tree's tolerances left unsettled.
#pragma once

#include <algorithm>
#include <optional>

#include "gwplace/detail/methods/steady/listed_tree.hpp"
#include "gwplace/detail/methods/steady/steady_tree.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class SteadyProof {
public:
  SteadyProof(const StagedFleet<>& fleet, const PathNetwork<>& network,
              SteadyIncumbent<>& incumbent, const LpSetup& setup, WorkBudget<>& budget)
      : fleet_(fleet), network_(network), incumbent_(incumbent), setup_(setup), budget_(budget) {}

  /// Beyond this, the dense simplex is no faster than column generation.
  [[nodiscard]] bool is_small() const {
    return network_.path_count() <= 2000 && fleet_.whole().variables.size() <= 400;
  }

  [[nodiscard]] bool has_begun() const { return listed_ || generated_; }
  [[nodiscard]] bool finished() const { return generated_ && generated_->tree.finished(); }
  [[nodiscard]] double bound() const {
    return std::max(listed_ ? listed_->bound() : 0, generated_ ? generated_->tree.bound() : 0);
  }

  [[nodiscard]] Statistics statistics() const {
    return listed_ ? listed_->statistics() : generated_ ? generated_->statistics() : Statistics{};
  }

  void step() {
    if (is_small() && !listed_) {
      listed_.emplace(fleet_, network_, incumbent_, setup_, budget_);
    }
    if (listed_ && !listed_->finished()) {
      listed_->step();
      return;
    }
    if (!generated_) {
      generated_.emplace(*this);
    }
    generated_->tree.step();
  }

private:
  struct Generated {
    explicit Generated(SteadyProof& of)
        : cuts(of.fleet_, of.network_, nullptr, of.budget_), lp(of.fleet_, of.network_, of.setup_),
          tree({of.fleet_, lp, of.incumbent_, &of.incumbent_, pseudocosts, cuts.separator(),
                of.budget_},
               {}, 0, true) {
      if (const std::optional<SteadyPlan>& best = of.incumbent_.best()) {
        lp.suggest(best->weights, best->fleet);
      }
    }

    [[nodiscard]] Statistics statistics() const { return {lp.columns(), lp.rows(), tree.nodes()}; }

    SteadyCuts<> cuts;
    PathLp<> lp;
    Pseudocosts<> pseudocosts;
    SteadyTree<> tree;
  };

  const StagedFleet<>& fleet_;
  const PathNetwork<>& network_;
  SteadyIncumbent<>& incumbent_;
  const LpSetup& setup_;
  WorkBudget<>& budget_;
  std::optional<ListedTree<>> listed_;
  std::optional<Generated> generated_;
};

} // namespace gwplace::detail

// A warm max flow for each scenario of a `Problem`.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "gwplace/detail/max_flow.hpp"
#include "gwplace/placers/search/problem.hpp"

namespace gwplace::detail {

class ScenarioFlows {
public:
  explicit ScenarioFlows(const Problem& problem)
      : problem_(&problem), nobody_(problem.sites.size()) {
    for (std::size_t f = 0; f <= problem.domains.size(); ++f) {
      for (std::size_t p = 0; p < problem.periods(); ++p) {
        scenarios_.push_back({p, f == 0 ? none : f - 1});
      }
    }
    // Past about 60 MB, failures share flows: any flow of the same period can be retargeted.
    const std::size_t bytes =
        64 * (problem.networks.back().eligible.size() + 2 * problem.sites.size() + 8);
    slots_ = std::clamp<std::size_t>(60'000'000 / bytes / problem.periods(), 1,
                                     std::max<std::size_t>(1, problem.domains.size()));
    flows_.resize((slots_ + 1) * problem.periods());
  }

  [[nodiscard]] const std::vector<Scenario>& scenarios() const { return scenarios_; }

  [[nodiscard]] const Network& network(const Scenario& scenario) const {
    return problem_->networks[scenario.is_failure() ? 1 : 0];
  }

  [[nodiscard]] const Bitset& down(const Scenario& scenario) const {
    return scenario.is_failure() ? problem_->domains[scenario.failure] : nobody_;
  }

  /// The loss of nothing, under limits no tighter, asks no more than normal operation.
  [[nodiscard]] bool matters(const Scenario& scenario, const std::vector<double>& capacity) const {
    bool lost = !scenario.is_failure() || problem_->tighter_in_failure;
    for (const std::size_t j : down(scenario)) {
      lost = lost || capacity[j] > 0;
    }
    return lost;
  }

  /// The scenario's flow with these raw capacities, not yet augmented.
  MaxFlow& load(const Scenario& scenario, const std::vector<double>& capacity) {
    const std::size_t slot = scenario.is_failure() ? 1 + scenario.failure % slots_ : 0;
    std::optional<MaxFlow>& flow = flows_[slot * problem_->periods() + scenario.period];
    if (!flow) {
      flow.emplace(network(scenario), scenario.period, capacity.size());
      // A failure starts from the last one's flow, which differs in few places.
      if (slot > 0 && last_ != none && last_ >= problem_->periods() &&
          last_ % problem_->periods() == scenario.period) {
        *flow = *flows_[last_];
      }
    }
    collect_work();
    last_ = slot * problem_->periods() + scenario.period;
    const double usable = network(scenario).headroom * (1 + capacity_slack);
    const Bitset& lost = down(scenario);
    for (std::size_t j = 0; j < capacity.size(); ++j) {
      flow->set_capacity(j, lost.test(j) ? 0 : capacity[j] * usable);
    }
    work_ += capacity.size();
    return *flow;
  }

  /// A scenario that these capacities cannot serve; its flow is then `last()`.
  std::optional<Scenario> find_short(const std::vector<double>& capacity) {
    for (auto at = scenarios_.begin(); at != scenarios_.end(); ++at) {
      if (matters(*at, capacity) && !load(*at, capacity).feasible()) {
        std::rotate(scenarios_.begin(), at, at + 1); // It is likely to be short next time too.
        return scenarios_.front();
      }
    }
    return std::nullopt;
  }

  MaxFlow& last() { return *flows_[last_]; }

  std::uint64_t take_work() {
    collect_work();
    return std::exchange(work_, 0);
  }

private:
  void collect_work() { work_ += last_ == none ? 0 : 3 * last().take_work(); }

  const Problem* problem_;
  Bitset nobody_;
  std::vector<Scenario> scenarios_;
  std::size_t slots_ = 1;
  std::vector<std::optional<MaxFlow>> flows_;
  std::size_t last_ = none;
  std::uint64_t work_ = 0;
};

} // namespace gwplace::detail

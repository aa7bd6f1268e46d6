// Warm max flows for the scenarios of a `Problem`: the exact test of whether a fleet is enough.
//
// Few of thousands of scenarios ever bind. Those that were lately short keep a flow of their own
// and are tested first. The others share one flow a period, from which each failure in turn is
// knocked out, so that only the lost sites' load has to move.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/fleet/periods.hpp"
#include "gwplace/detail/flow/max_flow.hpp"

namespace gwplace::detail {

/// What a test covers: all that there is, or only what has been found to bind, which proves
/// nothing.
enum class Scope : std::uint8_t { binding, all };

GWPLACE_LAZY class ScenarioFlows {
public:
  explicit ScenarioFlows(const Problem& problem)
      : problem_(&problem), nobody_(problem.sites.size()),
        shared_(problem.networks.size() * problem.periods()) {
    for (std::size_t f = 0; f <= problem.domains.size(); ++f) {
      for (std::size_t p = 0; p < problem.periods(); ++p) {
        scenarios_.push_back({p, f == 0 ? none : f - 1});
      }
    }
    slot_of_.assign(scenarios_.size(), none);
    if (scenarios_.size() > most_slots / 2) {
      peaks_ = peak_periods(problem);
    }
    for (std::size_t s = 0; peaks_.empty() && s < scenarios_.size(); ++s) {
      slot_of_[s] = s;
      order_.push_back(s);
      slots_.push_back({scenarios_[s], std::nullopt});
    }
  }

  [[nodiscard]] const List<Scenario>& scenarios() const { return scenarios_; }

  /// Whether scenarios are so few that all count as binding.
  [[nodiscard]] bool are_few() const { return peaks_.empty(); }
  [[nodiscard]] std::size_t binding_count() const { return order_.size(); }
  /// The one that was short last comes first.
  [[nodiscard]] Scenario binding(std::size_t k) const { return slots_[order_[k]].scenario; }

  [[nodiscard]] const Network& network(const Scenario& scenario) const {
    return problem_->networks[scenario.is_failure() ? 1 : 0];
  }

  [[nodiscard]] const Bitset& down(const Scenario& scenario) const {
    return scenario.is_failure() ? problem_->domains[scenario.failure] : nobody_;
  }

  /// A failure of closed sites, under limits no tighter, asks no more than normal operation.
  [[nodiscard]] bool matters(const Scenario& scenario, const std::vector<double>& capacity) const {
    bool lost = !scenario.is_failure() || problem_->tighter_in_failure;
    for (const std::size_t j : down(scenario)) {
      lost = lost || capacity[j] > 0;
    }
    return lost;
  }

  /// The scenario's flow with these raw capacities, not yet augmented.
  MaxFlow<>& load(const Scenario& scenario, const std::vector<double>& capacity) {
    std::optional<MaxFlow<>>& flow = select(scenario);
    if (!flow) {
      flow.emplace(network(scenario), scenario.period, capacity.size());
    }
    flow->set_capacities(capacity, network(scenario).usable_share(), down(scenario));
    work_ += 3 * capacity.size();
    return *flow;
  }

  /// Loads the binding scenarios, and then the others of up to `periods` periods, and hands each to
  /// `test` with its flow. That says whether the scenario is short, and `stop` whether to end
  /// there.
  template <class Test, class Stop>
  void visit(const std::vector<double>& capacity, std::size_t periods, Test test, Stop stop) {
    for (std::size_t k = 0; k < order_.size(); ++k) {
      const Scenario scenario = binding(k);
      if (matters(scenario, capacity) && test(scenario, load(scenario, capacity))) {
        const auto at = order_.begin() + static_cast<std::ptrdiff_t>(k);
        std::rotate(order_.begin(), at, at + 1); // It is likely to be short next time too.
        if (stop()) {
          return;
        }
      }
    }
    if (are_few() || periods == 0) {
      return;
    }
    failures_.assign(1, none);
    for (std::size_t f = 0; f < problem_->domains.size(); ++f) {
      if (matters({0, f}, capacity)) {
        failures_.push_back(f);
      }
    }
    for (std::size_t k = 0; k < std::min(periods, peaks_.size()); ++k) {
      if (!visit_period(peaks_[turn_++ % peaks_.size()], capacity, test, stop)) {
        return;
      }
    }
  }

  /// A scenario that these capacities cannot serve; its flow is then `last()`.
  std::optional<Scenario> find_short(const std::vector<double>& capacity,
                                     Scope scope = Scope::all) {
    bool found = false;
    visit(
        capacity, scope == Scope::all ? none : 0,
        [&](const Scenario&, MaxFlow<>& flow) { return found = !flow.feasible(); },
        [] { return true; });
    return found ? std::optional(binding(0)) : std::nullopt;
  }

  MaxFlow<>& last() { return *flow_of(*last_); }

  std::uint64_t take_work() {
    collect_work();
    return std::exchange(work_, 0);
  }

private:
  static constexpr std::size_t most_slots = 64;

  /// A binding scenario.
  struct Slot {
    Scenario scenario;
    std::optional<MaxFlow<>> flow;
  };

  [[nodiscard]] std::size_t index_of(const Scenario& scenario) const {
    return (scenario.is_failure() ? scenario.failure + 1 : 0) * problem_->periods() +
           scenario.period;
  }

  std::optional<MaxFlow<>>& flow_of(const Scenario& scenario) {
    const std::size_t slot = slot_of_[index_of(scenario)];
    return slot != none
               ? slots_[slot].flow
               : shared_[(scenario.is_failure() ? problem_->periods() : 0) + scenario.period];
  }

  std::optional<MaxFlow<>>& select(const Scenario& scenario) {
    collect_work();
    last_ = scenario;
    return flow_of(scenario);
  }

  /// False if it was stopped. Only the first short scenario of a period starts to count as binding,
  /// since the others often lack the same replicas.
  template <class Test, class Stop>
  bool visit_period(std::size_t period, const std::vector<double>& capacity, Test& test,
                    Stop& stop) {
    const Bitset* lost = nullptr; // From the period's shared flow, once that has these capacities.
    bool promoted = false;
    for (const std::size_t failure : failures_) {
      const Scenario scenario{period, failure};
      if (slot_of_[index_of(scenario)] != none) {
        continue;
      }
      MaxFlow<>& flow = lost == nullptr ? load(scenario, capacity) : *select(scenario);
      if (lost != nullptr) {
        for (const std::size_t j : *lost) {
          flow.set_capacity(j, capacity[j] * network(scenario).usable_share());
        }
        for (const std::size_t j : down(scenario)) {
          flow.set_capacity(j, 0);
        }
      }
      lost = scenario.is_failure() ? &down(scenario) : nullptr;
      if (test(scenario, flow)) {
        if (!std::exchange(promoted, true)) {
          promote(scenario, flow);
        }
        if (stop()) {
          return false;
        }
      }
    }
    return true;
  }

  /// Takes the place of the scenario that has gone longest without being short, if there is no
  /// other.
  void promote(const Scenario& scenario, const MaxFlow<>& flow) {
    collect_work();
    if (slots_.size() < most_slots) {
      order_.push_back(slots_.size());
      slots_.emplace_back();
    } else {
      slot_of_[index_of(slots_[order_.back()].scenario)] = none;
    }
    std::rotate(order_.begin(), order_.end() - 1, order_.end());
    slot_of_[index_of(scenario)] = order_.front();
    slots_[order_.front()].scenario = scenario;
    slots_[order_.front()].flow = flow;
    work_ += 30 * problem_->sites.size();
  }

  void collect_work() { work_ += last_ ? 3 * last().take_work() : 0; }

  const Problem* problem_;
  Bitset nobody_;
  List<Scenario> scenarios_;
  std::vector<std::size_t> peaks_; ///< The periods that need testing; empty if scenarios are few.
  List<std::optional<MaxFlow<>>> shared_; ///< By network, then period.
  List<Slot> slots_;
  std::vector<std::size_t> order_;   ///< Of `slots_`.
  std::vector<std::size_t> slot_of_; ///< By scenario.
  std::vector<std::size_t> failures_;
  std::optional<Scenario> last_;
  std::size_t turn_ = 0;
  std::uint64_t work_ = 0;
};

} // namespace gwplace::detail

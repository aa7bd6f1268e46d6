// Every cut that a steady relaxation takes: spare cuts, and the Hall cuts of free routing.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/cuts/month_stages.hpp"
#include "gwplace/detail/methods/steady/path_lp.hpp"
#include "gwplace/detail/methods/steady/spare_cuts.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class SteadyCuts {
public:
  /// `month` is given if the fleet's stages are its groups of periods.
  SteadyCuts(const StagedFleet<>& fleet, const PathNetwork<>& network, MonthStages<>* month,
             WorkBudget<>& budget)
      : fleet_(fleet), month_(month), budget_(budget), spare_(fleet, network, budget),
        hall_(fleet.stages()) {}

  List<PathCut> separate(const std::vector<double>& point, const Weights& weights) {
    const std::size_t most = std::max(fewest_a_stage, hall_cuts_a_round / fleet_.stages());
    List<PathCut> cuts;
    for (std::size_t s = 0; s < fleet_.stages() && !budget_.deadline().passed(); ++s) {
      for (Row& cut : month_ != nullptr ? month_->capacity_cuts(s, point, most)
                                        : hall_cuts_of(s, point, most)) {
        cuts.push_back({std::move(cut)});
      }
    }
    spare_.separate(point, weights, cuts);
    budget_.add(month_ != nullptr ? 2000 * point.size() : 0);
    return cuts;
  }

  [[nodiscard]] PathLp<>::Separator separator() {
    return [this](const auto& point, const auto& weights) { return separate(point, weights); };
  }

private:
  static constexpr std::size_t hall_cuts_a_round = 16;
  static constexpr std::size_t fewest_a_stage = 4;

  /// Every steady plan is a free plan, so these hold.
  List<Row> hall_cuts_of(std::size_t s, const std::vector<double>& point, std::size_t most) {
    std::optional<HallSeparator<>>& hall = hall_[s];
    if (!hall) {
      hall.emplace(fleet_.stage(s), budget_.deadline()).seed();
    }
    const std::vector<double> part = fleet_.in_stage(s, point);
    List<Row> cuts = deepest_cuts(hall_cuts(*hall, part), part, most);
    for (Row& cut : cuts) {
      cut = fleet_.from_stage(s, std::move(cut));
    }
    budget_.add(hall->take_work());
    return cuts;
  }

  const StagedFleet<>& fleet_;
  MonthStages<>* month_;
  WorkBudget<>& budget_;
  SpareCuts<> spare_;
  List<std::optional<HallSeparator<>>> hall_; ///< By stage.
};

} // namespace gwplace::detail

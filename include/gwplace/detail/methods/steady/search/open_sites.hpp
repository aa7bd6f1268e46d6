// The loads of a set of open sites, and the prices that they put on paths.
//
// Each site watches only the periods that fit its lanes. All start with the same ones, and then
// swap in those in which they turn out to be busiest.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "gwplace/detail/fleet/period_groups.hpp"
#include "gwplace/detail/methods/steady/peak_finder.hpp"
#include "gwplace/detail/methods/steady/search/busiest_periods.hpp"
#include "gwplace/detail/methods/steady/search/site_load.hpp"
#include "gwplace/detail/mip/work_budget.hpp"

namespace gwplace::detail {

/// Prices are in units of `FleetTerms::typical_price`.
GWPLACE_LAZY class OpenSites {
public:
  OpenSites(const View& view, const PathNetwork<>& network, const FleetTerms<>& terms,
            WorkBudget<>& budget)
      : network_(network), terms_(terms), budget_(budget), m_(network.sites()), finder_(network),
        row_of_(network.domains * m_) {
    if (network.stages > 1) {
      take_mean_periods(view);
    } else {
      common_periods_ = busiest_periods(network, Lanes<>::count);
      common_ = demands_in(common_periods_, false);
    }
    for (std::size_t j = 0; j < m_; ++j) {
      sites_.push_back(
          {SiteLoad<>(terms[j], terms.typical_price(), terms.unit_rps() * terms[j].per_rps,
                      network.stages > 1 ? &month_ : nullptr)});
    }
    sites_.push_back({SiteLoad<>(terms[m_], terms.typical_price(), terms[m_].most, nullptr)});
  }

  /// Opens these sites, each paying for what it needs. `sends_to` has, by site, those that may back
  /// it up. Loads are then to be cleared.
  void reset(const std::vector<std::size_t>& open, const List<Bitset>& sends_to) {
    priced_ = open;
    for (const std::size_t j : open) {
      sites_[j].load.release();
      sites_[j].rows = 1;
      sites_[j].periods = common_periods_;
      sites_[j].demands = common_.begin();
    }
    const auto each_failure = [&](auto visit) {
      for (const std::size_t k : open) {
        for (const std::size_t d : network_.domains_of[k]) {
          for (const std::size_t j : open) {
            visit(row_of_[d * m_ + j], k, j);
          }
        }
      }
    };
    each_failure([](std::uint32_t& row, std::size_t, std::size_t) { row = 0; });
    each_failure([&](std::uint32_t& row, std::size_t k, std::size_t j) {
      if (row == 0 && sends_to[k].test(j) && !network_.fails_with[k].test(j)) {
        row = sites_[j].rows++;
      }
    });
    if (network_.target_ms < infinity && network_.slow_share > 0) {
      priced_.push_back(m_);
      sites_[m_].load.release();
      if (sites_[m_].periods.empty()) {
        watch(m_, busiest_periods(network_, Lanes<>::count));
      }
    }
    budget_.add(10 * open.size() * open.size());
  }

  /// The open sites; and last the target's allowance, if there is one.
  [[nodiscard]] const std::vector<std::size_t>& priced() const { return priced_; }
  [[nodiscard]] SiteLoad<>& operator[](std::size_t j) { return sites_[j].load; }
  [[nodiscard]] const SiteLoad<>& operator[](std::size_t j) const { return sites_[j].load; }
  /// The highest load of a source.
  [[nodiscard]] double peak(std::size_t s) const { return common_[s].top(); }
  [[nodiscard]] const Sharpness<>& sharpness() const { return sharpness_; }

  void clear(int squarings) {
    sharpness_ = Sharpness<>(squarings);
    for (const std::size_t j : priced_) {
      sites_[j].load.clear(sites_[j].rows);
    }
  }

  /// Prices stay as they are until `refresh`.
  void carry(const Path& path, double weight) {
    const auto load = [&](std::size_t j) {
      return sites_[j].demands[path.source] * static_cast<float>(weight);
    };
    sites_[path.primary].load.add_own(load(path.primary));
    for (const std::size_t d : network_.domains_of[path.primary]) {
      sites_[path.backup].load.add_extra(row_of_[d * m_ + path.backup], load(path.backup));
    }
    if (network_.is_slow(path)) {
      sites_[m_].load.add_own(load(m_));
    }
  }

  void refresh(std::size_t j) {
    sites_[j].load.refresh(sharpness_);
    budget_.add((network_.stages > 1 ? 400 : 80) + 20 * sites_[j].rows);
  }

  /// After weight has gone from one path to the other.
  void refresh(const Path& from, const Path& to) {
    const bool same = from.primary == to.primary && from.backup != to.backup;
    const bool slow = network_.is_slow(from) || network_.is_slow(to);
    const std::size_t touched[] = {from.backup, to.backup, same ? none : from.primary,
                                   same ? none : to.primary, slow && !same ? m_ : none};
    for (const std::size_t& j : touched) {
      if (j != none && std::find(touched, &j, j) == &j) {
        refresh(j);
      }
    }
  }

  [[nodiscard]] double as_primary(std::size_t s, std::size_t k) const {
    const auto own = [&](std::size_t j) {
      return (sites_[j].load.own_prices() * sites_[j].demands[s]).sum();
    };
    return own(k) + (network_.is_slow({s, k, none}) ? own(m_) : 0);
  }

  [[nodiscard]] double as_backup(std::size_t s, std::size_t k, std::size_t j) const {
    float total = 0;
    for (const std::size_t d : network_.domains_of[k]) {
      total += (sites_[j].load.prices(row_of_[d * m_ + j]) * sites_[j].demands[s]).sum();
    }
    return total;
  }

  /// About how fast a path's price rises with its weight.
  [[nodiscard]] double curvature(const Path& path, bool with_primary) const {
    double total = 0;
    for (const std::size_t d : network_.domains_of[path.primary]) {
      const Open& site = sites_[path.backup];
      const Lanes<>& demand = site.demands[path.source];
      total += (site.load.prices(row_of_[d * m_ + path.backup]) * demand * demand).sum() /
               site.load.softness();
    }
    for (const std::size_t j : {path.primary, network_.is_slow(path) ? m_ : none}) {
      if (with_primary && j != none) {
        // A load that is the same in every lane raises them all alike, and changes no price.
        const SiteLoad<>& load = sites_[j].load;
        const Lanes<>& demand = sites_[j].demands[path.source];
        const Lanes<> priced = load.own_prices() * demand;
        const double mean = priced.sum() / (load.own_prices().sum() + least_positive);
        const double variance = (priced * demand).sum() - mean * priced.sum();
        total += variance / load.softness() * (network_.stages > 1 ? 0.1 : 1) +
                 load.stiffness() * mean * mean;
      }
    }
    return total;
  }

  /// By site, the replicas that these weights need in the busiest of all periods. Sites then watch
  /// those periods, so loads are to be cleared.
  std::vector<double> needs(const Weights& weights) {
    List<Peak> peaks = finder_.peaks(weights);
    budget_.add(2 * (weights.size() + peaks.size()) * network_.periods);
    const std::vector<double> slow = network_.slow_demand(weights);
    for (std::size_t p = 0; priced_.back() == m_ && p < slow.size(); ++p) {
      peaks.push_back({m_, {p}, terms_[m_].most * slow[p] / allowance(p)});
    }
    erase_where(peaks, [](const Peak& peak) { return peak.need <= 0; });
    sort_stably(peaks, [](const Peak& a, const Peak& b) { return a.need > b.need; });
    std::vector<double> needs(m_ + 1);
    std::vector<std::vector<std::size_t>> busiest(m_ + 1);
    for (const auto& [j, scenario, capacity] : peaks) {
      const double need = capacity / terms_[j].rps;
      needs[j] = std::max(needs[j], need);
      if (need > sites_[j].load.peaks().top() * (1 - 2 / sharpness_.q)) {
        busiest[j].push_back(scenario.period);
      }
    }
    for (const std::size_t j : priced_) {
      swap_in(j, busiest[j]);
    }
    return needs;
  }

private:
  struct Open {
    SiteLoad<> load;
    std::uint32_t rows = 1;
    std::vector<std::size_t> periods{}; ///< By lane. Empty if the lanes are means.
    const Lanes<>* demands = nullptr;   ///< By source: the common ones, or `own_demands`.
    List<Lanes<>> own_demands{};
  };

  /// Under autoscale every period counts, so each lane is the mean of a group of them.
  void take_mean_periods(const View& view) {
    const PeriodGroups<> groups(view, Lanes<>::count);
    const std::size_t count = groups.weights().size();
    month_ = Lanes<>::of([&](std::size_t g) { return g < count ? groups.weights()[g] : 0; });
    for (const PathNetwork<>::Source& source : network_.sources) {
      common_.push_back(Lanes<>::of([&](std::size_t g) {
        return g < count ? groups.mean_demands()[g][source.region] / terms_.unit_rps() : 0;
      }));
    }
  }

  [[nodiscard]] double allowance(std::size_t period) const {
    return network_.slow_share * network_.total_demand[period] + least_positive;
  }

  [[nodiscard]] List<Lanes<>> demands_in(const std::vector<std::size_t>& periods,
                                         bool of_allowance) const {
    List<Lanes<>> demands;
    for (const PathNetwork<>::Source& source : network_.sources) {
      demands.push_back(Lanes<>::of([&](std::size_t lane) {
        return lane >= periods.size()
                   ? 0
                   : source.demand[periods[lane]] /
                         (of_allowance ? allowance(periods[lane]) : terms_.unit_rps());
      }));
    }
    return demands;
  }

  void watch(std::size_t j, const std::vector<std::size_t>& periods) {
    Open& site = sites_[j];
    site.periods = periods;
    site.own_demands = demands_in(site.periods, j == m_);
    site.demands = site.own_demands.begin();
    budget_.add(40 * site.own_demands.size());
  }

  /// The `wanted` periods take the lanes with the lowest loads, as far as there are any.
  void swap_in(std::size_t j, const std::vector<std::size_t>& wanted) {
    std::vector<std::size_t> periods = sites_[j].periods;
    List<Term> spare;
    for (std::size_t lane = 0; lane < periods.size(); ++lane) {
      if (!contains(wanted, periods[lane])) {
        spare.push_back({lane, sites_[j].load.peaks()[lane]});
      }
    }
    rank(spare);
    for (const std::size_t period : wanted) {
      if (!spare.empty() && !contains(periods, period)) {
        periods[spare.back().column] = period;
        spare.pop_back();
      }
    }
    if (periods != sites_[j].periods) {
      watch(j, periods);
    }
  }

  const PathNetwork<>& network_;
  const FleetTerms<>& terms_;
  WorkBudget<>& budget_;
  std::size_t m_;
  PeakFinder<> finder_;
  Lanes<> month_; ///< Under autoscale, each lane's share of the month.
  std::vector<std::size_t> common_periods_;
  List<Lanes<>> common_; ///< By source, its demand in the lanes with which every site starts.
  List<Open> sites_;
  std::vector<std::size_t> priced_;
  std::vector<std::uint32_t> row_of_; ///< By domain, then site.
  Sharpness<> sharpness_{0};
};

} // namespace gwplace::detail

// Steady routing with a single source: simulated annealing over ruin and recreate (Christiaens and
// Vanden Berghe, 2020). A move takes some regions off their paths, and puts each back where it adds
// least.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/steady/search/busiest_periods.hpp"
#include "gwplace/detail/methods/steady/search/whole_loads.hpp"
#include "gwplace/detail/methods/steady/steady_incumbent.hpp"
#include "gwplace/detail/util/random.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class WholeSearch {
public:
  WholeSearch(const PathNetwork<>& network, const FleetTerms<>& terms, const List<Bitset>& better,
              SteadyIncumbent<>& incumbent, Random& random, WorkBudget<>& budget)
      : network_(network), terms_(terms), better_(better), incumbent_(incumbent), random_(random),
        budget_(budget), m_(network.sites()), loads_(network, terms, budget), finder_(network),
        kept_(m_),
        periods_(busiest_periods(network, network.stages > 1 ? network.periods : Lanes<>::count)) {}

  /// Begins a cooling from these sites, twice as long as the last. Under rules it keeps to them.
  void begin(const Bitset& sites) {
    const std::size_t n = network_.sources.size();
    for (std::size_t j = 0; j < m_; ++j) {
      kept_.set(j,
                terms_[j].pinned || (sites.test(j) && (terms_.has_rules() || terms_[j].fixed < 0)));
    }
    length_ = std::clamp(2 * length_, 20 * n, 500 * n);
    loads_.reset(periods_, kept_);
    paths_.clear();
    for (std::size_t s = 0; s < n; ++s) {
      paths_.push_back({s, none, none});
    }
    taken_ = paths_;
    gifts_ = sites;
    barred_ = none;
    if (recreate(infinity)) {
      moves_left_ = length_;
      best_cost_ = infinity;
      accept();
      offer();
    }
  }

  [[nodiscard]] bool is_cooling() const { return moves_left_ > 0; }

  void step() {
    for (int k = 0; k < moves_a_step && moves_left_ > 0; ++k, --moves_left_) {
      try_move();
    }
    offer();
    if (++steps_ % 8 == 0) {
      add_up();
    }
    loads_.tune_reservations();
    now_ = total().guide;
  }

private:
  static constexpr int moves_a_step = 128;

  /// Afresh, which clears rounding errors.
  void add_up() {
    loads_.reset(periods_, kept_);
    for (const Path& path : paths_) {
      loads_.carry(path, 1);
    }
    while (loads_.tune_reservations()) {
    }
  }

  WholeLoads<>::Price total() {
    WholeLoads<>::Price price = loads_.total();
    if (terms_.has_rules()) {
      std::vector<double> amounts(m_);
      for (std::size_t j = 0; j < m_; ++j) {
        amounts[j] = loads_.replicas(j);
      }
      const double fine = terms_.fine(amounts);
      price.cost += fine;
      price.guide += fine;
    }
    return price;
  }

  void accept() {
    const WholeLoads<>::Price price = total();
    now_ = price.guide;
    if (price.cost < best_cost_) {
      best_cost_ = price.cost;
      best_ = paths_;
    }
  }

  /// Offers the best since the last offer. Its busiest periods are watched from then on.
  void offer() {
    if (best_.empty()) {
      return;
    }
    incumbent_.offer(terms_.opening(kept_), best_);
    List<Peak> highest(m_, {none, {none}, 0});
    for (const Peak& peak : finder_.peaks(best_)) {
      highest[peak.site] = peak.need > highest[peak.site].need ? peak : highest[peak.site];
    }
    std::vector<std::size_t> busiest = network_.periods_off_target(best_, 0);
    for (const Peak& peak : highest) {
      busiest.push_back(peak.scenario.period);
    }
    budget_.add(2 * incumbent_.work_of(best_));
    best_.clear();
    const std::size_t watched = periods_.size();
    for (const std::size_t period : busiest) {
      if (period != none && !contains(periods_, period)) {
        periods_.push_back(period);
      }
    }
    if (periods_.size() > watched) {
      add_up();
      best_cost_ = infinity;
      accept();
    }
  }

  void take(std::size_t s) {
    taken_.push_back(paths_[s]);
    loads_.carry(paths_[s], -1);
    paths_[s].primary = none;
  }

  /// Of the regions that use the site, or with `in_reach` of all that could.
  void take_from(std::size_t j, std::size_t most, bool in_reach) {
    pool_.clear();
    for (const auto& [s, primary, backup, weight] : paths_) {
      if (primary != none &&
          (in_reach ? network_.sources[s].reaches(j) : primary == j || backup == j)) {
        pool_.push_back(s);
      }
    }
    budget_.add(3 * paths_.size());
    for (; most > 0 && !pool_.empty(); --most) {
      std::swap(pool_[random_.below(pool_.size())], pool_.back());
      take(pool_.back());
      pool_.pop_back();
    }
  }

  /// A closed site in the source's reach that no closed site is better than, or `none`.
  std::size_t site_to_open(std::size_t s) {
    const std::vector<std::size_t>& reach = network_.sources[s].primaries;
    const auto is_open = [&](std::size_t j) { return loads_.is_open(j); };
    for (int tries = 0; tries < 8; ++tries) {
      if (const std::size_t j = reach[random_.below(reach.size())];
          !is_open(j) && all_of(better_[j], is_open)) {
        return j;
      }
    }
    return none;
  }

  void ruin() {
    const auto some = [&] { return 1 + random_.below(6); };
    const Path seed = paths_[random_.below(paths_.size())];
    const std::size_t site =
        seed.backup == none || random_.below(2) == 0 ? seed.primary : seed.backup;
    if (terms_.has_rules() || random_.unit() >= 0.1) {
      gifts_.set(seed.primary);
      gifts_.set(site);
      take(seed.source);
      take_from(site, some(), false);
      take_from(site, random_.below(2) * some(), true);
      return;
    }
    const std::size_t kind = random_.below(4); // It closes, opens, or twice as often does both.
    const std::size_t fresh = kind != 0 ? site_to_open(seed.source) : none;
    if (kind != 1) {
      take_from(barred_ = site, none, false);
    }
    if (fresh != none) {
      gifts_.set(fresh);
      take_from(fresh, some(), true);
    }
  }

  void try_move() {
    taken_.clear();
    gifts_ = Bitset(m_);
    barred_ = none;
    ruin();
    const double cooled = 1 - static_cast<double>(moves_left_) / static_cast<double>(length_);
    const double heat = terms_.typical_price() * 0.3 * std::pow(0.07, cooled);
    const double threshold = now_ - heat * std::log(1 - random_.unit());
    if (recreate(threshold) && total().guide < threshold) {
      accept();
      return;
    }
    for (const Path& old : taken_) {
      if (paths_[old.source].primary != none) {
        loads_.carry(paths_[old.source], -1);
      }
      loads_.carry(paths_[old.source] = old, 1);
    }
  }

  /// Mostly the largest regions first. False once the cost is past the threshold.
  bool recreate(double threshold) {
    const bool is_move = threshold < infinity;
    const bool by_size = !is_move || random_.unit() > 0.3;
    order_.clear();
    for (const Path& path : taken_) {
      const double size = by_size ? network_.sources[path.source].mean : 1;
      order_.push_back({path.source, size * (0.5 + random_.unit())});
    }
    rank(order_);
    double guide = loads_.total().guide;
    for (const Term& next : order_) {
      Path path = cheapest(next.column, false, is_move);
      if (path.primary == none && !terms_.has_rules()) {
        path = cheapest(next.column, true, false);
      }
      if (path.primary == none || (guide += std::exchange(path.weight, 1)) > threshold) {
        return false;
      }
      loads_.carry(paths_[path.source] = path, 1);
    }
    return true;
  }

  /// With at most what it adds as its weight. One that `blinks` overlooks a primary now and then.
  Path cheapest(std::size_t s, bool anywhere, bool blinks) {
    const PathNetwork<>::Source& source = network_.sources[s];
    const double noise = 0.03 * terms_.typical_price();
    const auto usable = [&](std::size_t j) {
      return j != barred_ && (anywhere || loads_.is_open(j) || gifts_.test(j));
    };
    const auto discount = [&](std::size_t j) {
      const bool is_gift = !loads_.is_open(j) && gifts_.test(j);
      return noise * random_.unit() +
             (is_gift ? terms_[j].fixed + terms_[j].cost(terms_[j].least) / 2 : 0);
    };
    pool_.clear();
    for (const std::size_t j : source.backups) {
      if (usable(j)) {
        pool_.push_back(j);
      }
    }
    budget_.add(100 + 6 * (source.backups.size() + source.primaries.size()));
    Path best{s, none, none, infinity};
    for (const std::size_t k : source.primaries) {
      if (!usable(k) || (blinks && random_.unit() < 0.05)) {
        continue;
      }
      const double own = loads_.as_primary(s, k) - discount(k);
      if (own < best.weight && !network_.can_fail(k)) {
        best = {s, k, none, own};
      }
      for (std::size_t at = 0;
           own < best.weight + noise && network_.can_fail(k) && at < pool_.size(); ++at) {
        if (const std::size_t j = pool_[at]; !network_.fails_with[k].test(j)) {
          const double price = own + loads_.as_backup(s, k, j) - discount(j);
          best = price < best.weight ? Path{s, k, j, price} : best;
        }
      }
    }
    return best;
  }

  const PathNetwork<>& network_;
  const FleetTerms<>& terms_;
  const List<Bitset>& better_;
  SteadyIncumbent<>& incumbent_;
  Random& random_;
  WorkBudget<>& budget_;
  std::size_t m_;
  WholeLoads<> loads_;
  PeakFinder<> finder_;
  Bitset kept_;  ///< The sites that stay open while idle.
  Bitset gifts_; ///< Closed sites that this move may open as if that cost little.
  std::size_t barred_ = none;
  std::vector<std::size_t> periods_;
  Weights paths_; ///< By source.
  Weights taken_;
  Weights best_;
  double now_ = infinity;
  double best_cost_ = infinity;
  std::size_t length_ = 0; ///< Of this cooling, in moves.
  std::size_t moves_left_ = 0;
  std::size_t steps_ = 0;
  List<Term> order_;
  std::vector<std::size_t> pool_;
};

} // namespace gwplace::detail

// The loads and the cost of a routing in which each region has one path, kept up to date as
// regions come and go.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "gwplace/detail/methods/steady/search/lanes.hpp"
#include "gwplace/detail/methods/steady/search/site_terms.hpp"
#include "gwplace/detail/mip/work_budget.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class WholeLoads {
public:
  WholeLoads(const PathNetwork<>& network, const FleetTerms<>& terms, WorkBudget<>& budget)
      : network_(network), terms_(terms), budget_(budget), m_(network.sites()), sites_(m_),
        row_of_(network.domains * m_) {}

  /// Empties it, and has it watch these periods. The `kept` sites are open even while idle.
  void reset(const std::vector<std::size_t>& periods, const Bitset& kept) {
    constexpr std::size_t count = Lanes<>::count;
    blocks_ = (periods.size() + count - 1) / count;
    const auto by_lane = [&](List<Lanes<>>& out, auto value) {
      for (std::size_t first = 0; first < periods.size(); first += count) {
        out.push_back(Lanes<>::of([&](std::size_t lane) {
          return first + lane < periods.size() ? value(periods[first + lane]) : 0;
        }));
      }
    };
    demands_.clear();
    month_.clear();
    allowed_.clear();
    for (const PathNetwork<>::Source& source : network_.sources) {
      by_lane(demands_, [&](std::size_t p) { return source.demand[p] / terms_.unit_rps(); });
    }
    by_lane(month_, [&](std::size_t) { return 1 / static_cast<double>(periods.size()); });
    by_lane(allowed_, [&](std::size_t p) {
      return network_.slow_share * network_.total_demand[p] / terms_.unit_rps();
    });
    slow_.assign(blocks_, {});
    row_of_.assign(row_of_.size(), 0);
    route_cost_ = 0;
    for (std::size_t j = 0; j < m_; ++j) {
      sites_[j] = {kept.test(j) ? 1U : 0U, List<Lanes<>>(blocks_), List<Lanes<>>(blocks_),
                   List<Lanes<>>(blocks_), std::max(terms_[j].least, terms_[j].committed)};
      reprice(j);
    }
    budget_.add(200 * m_ + 50 * demands_.size());
  }

  /// `sign` is 1 for a path that comes, and -1 for one that goes.
  void carry(const Path& path, int sign) {
    const Lanes<>* const demand = &demands_[path.source * blocks_];
    const auto add = [&](Lanes<>* load) {
      for (std::size_t b = 0; b < blocks_; ++b) {
        load[b] = load[b] + demand[b] * static_cast<float>(sign);
      }
    };
    route_cost_ += sign * network_.sources[path.source].cost[path.primary];
    if (network_.is_slow(path)) {
      add(slow_.begin());
    }
    add(sites_[path.primary].own.begin());
    sites_[path.primary].users += static_cast<unsigned>(sign);
    reprice(path.primary);
    if (path.backup == none) {
      return;
    }
    Load& site = sites_[path.backup];
    for (const std::size_t d : network_.domains_of[path.primary]) {
      std::uint32_t& row = row_of_[d * m_ + path.backup];
      if (row == 0) {
        row = static_cast<std::uint32_t>(site.extra.size());
        site.extra.resize(site.extra.size() + blocks_);
      }
      add(&site.extra[row]);
    }
    for (std::size_t b = 0; b < blocks_; ++b) {
      Lanes<> highest;
      for (std::size_t at = b; at < site.extra.size(); at += blocks_) {
        highest = highest.max(site.extra[at]);
      }
      site.highest[b] = highest;
    }
    site.users += static_cast<unsigned>(sign);
    budget_.add(20 + 6 * site.extra.size());
    reprice(path.backup);
  }

  /// What it would add to the guide, if the source had this primary.
  [[nodiscard]] double as_primary(std::size_t s, std::size_t k) {
    const Lanes<>* const demand = &demands_[s * blocks_];
    const Load& site = sites_[k];
    const auto normal = static_cast<float>(terms_[k].in_normal);
    const double slower = network_.is_slow({s, k, none}) ? slowness(demand) - slowness() : 0;
    return price(k,
                 [&](std::size_t b) {
                   const Lanes<> own = site.own[b] + demand[b];
                   return (own + site.highest[b]).max(own * normal);
                 })
               .guide -
           site.price.guide + network_.sources[s].cost[k] + slower;
  }

  [[nodiscard]] double as_backup(std::size_t s, std::size_t k, std::size_t j) {
    const Lanes<>* const demand = &demands_[s * blocks_];
    const Load& site = sites_[j];
    const auto normal = static_cast<float>(terms_[j].in_normal);
    return price(j,
                 [&](std::size_t b) {
                   Lanes<> highest = site.highest[b];
                   for (const std::size_t d : network_.domains_of[k]) {
                     highest = highest.max(site.extra[row_of_[d * m_ + j] + b] + demand[b]);
                   }
                   return (site.own[b] + highest).max(site.own[b] * normal);
                 })
               .guide -
           site.price.guide;
  }

  struct Price {
    double cost = 0;  ///< With penalties.
    double guide = 0; ///< It also rewards room that saves no whole replica yet.
    double replicas = 0;
  };

  /// Of all that is not the same for every plan.
  [[nodiscard]] Price total() {
    const double rest = route_cost_ + slowness();
    Price sum{rest, rest};
    for (const Load& site : sites_) {
      sum.cost += site.price.cost;
      sum.guide += site.price.guide;
    }
    budget_.add(2 * m_);
    return sum;
  }

  [[nodiscard]] double replicas(std::size_t j) const { return sites_[j].price.replicas; }
  [[nodiscard]] bool is_open(std::size_t j) const { return sites_[j].users > 0; }

  /// Under autoscale, moves each site's reservations by a step that pays. False if there is none.
  bool tune_reservations() {
    bool moved = false;
    for (std::size_t j = 0; network_.stages > 1 && j < m_; ++j) {
      Load& site = sites_[j];
      for (const double step : {1.0, -1.0}) {
        const double before = site.price.cost;
        if (is_open(j) && site.level + step >= std::max(terms_[j].least, terms_[j].committed)) {
          site.level += step;
          reprice(j);
          const bool pays = site.price.cost < before - caution * terms_[j].on_demand;
          moved = moved || pays;
          site.level -= pays ? 0 : step;
          reprice(j);
        }
      }
    }
    return moved;
  }

private:
  static constexpr double penalty = FleetTerms<>::penalty;
  static constexpr float caution = 1e-4F; ///< In replicas: the rounding error of a sum of loads.

  struct Load {
    unsigned users = 0;
    List<Lanes<>> own{};     ///< By block of periods.
    List<Lanes<>> extra{};   ///< By failure, then block. The first failure sends nothing.
    List<Lanes<>> highest{}; ///< Of `extra`.
    double level = 0;        ///< Under autoscale, the replicas that are paid all month.
    Price price{};
  };

  template <class Need> Price price(std::size_t j, Need need) {
    const SiteTerms& terms = terms_[j];
    const auto scale = static_cast<float>(terms_.unit_rps() * terms.per_rps);
    const bool scales = network_.stages > 1;
    const Lanes<> level = Lanes<>::all(static_cast<float>(sites_[j].level));
    Lanes<> top;
    Lanes<> whole;
    Lanes<> exact;
    for (std::size_t b = 0; b < blocks_; ++b) {
      const Lanes<> replicas = need(b) * scale;
      top = top.max(replicas);
      if (scales) {
        const Lanes<> up = (replicas + Lanes<>::all(0.5F - caution)).rounded();
        whole = whole + (up - level).max({}) * month_[b];
        exact = exact + (replicas + Lanes<>::all(0.5F) - level).max({}) * month_[b];
      }
    }
    budget_.add(30 + (scales ? 24 : 12) * blocks_);
    const double most = top.top();
    const double count = std::max(terms.least, std::min(terms.most, std::ceil(most - caution)));
    const double base =
        terms.fixed + penalty * terms_.typical_price() * std::max(0.0, most - terms.most);
    double cost = terms.cost(count);
    double loose = terms.cost(most + 0.5);
    if (scales) {
      const double all_month = terms.all_month * (sites_[j].level - terms.committed);
      cost = all_month + terms.on_demand * whole.sum();
      loose = all_month + terms.on_demand * exact.sum();
    }
    return {base + cost, base + cost + 0.6 * (loose - cost), count};
  }

  void reprice(std::size_t j) {
    const Load& site = sites_[j];
    const auto normal = static_cast<float>(terms_[j].in_normal);
    const auto need = [&](std::size_t b) {
      return (site.own[b] + site.highest[b]).max(site.own[b] * normal);
    };
    sites_[j].price = is_open(j) ? price(j, need) : Price{};
  }

  /// The penalty for missing the latency target, with `more` on slow routes.
  [[nodiscard]] double slowness(const Lanes<>* more = nullptr) const {
    Lanes<> over;
    for (std::size_t b = 0; network_.target_ms < infinity && b < blocks_; ++b) {
      over = over.max((more != nullptr ? slow_[b] + more[b] : slow_[b]) - allowed_[b]);
    }
    const double replicas = over.top() * terms_.unit_rps() * terms_[0].per_rps;
    return replicas > caution ? penalty * terms_.typical_price() * (1 + replicas) : 0;
  }

  const PathNetwork<>& network_;
  const FleetTerms<>& terms_;
  WorkBudget<>& budget_;
  std::size_t m_;
  std::size_t blocks_ = 0;
  List<Lanes<>> demands_; ///< By source, then block.
  List<Lanes<>> month_;
  List<Lanes<>> allowed_; ///< On slow routes.
  List<Lanes<>> slow_;
  List<Load> sites_;
  std::vector<std::uint32_t> row_of_; ///< By domain, then site: a position in `extra`.
  double route_cost_ = 0;
};

} // namespace gwplace::detail
